//! Nominates lags between two logs from their angular speeds, which no fixed turn changes.
//!
//! The speeds have gaps, so they are correlated as in Padfield, "Masked object registration in the Fourier domain" (2012).

use rayon::prelude::*;
use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;

use super::track::{Track, Tracks};

/// The longer log is cut into about so many steps. It gets up to the second number if the shorter would get too few.
const USUAL_STEPS: f64 = 50_000.0;
const MOST_STEPS: f64 = 500_000.0;
const LEAST_STEPS: f64 = 200.0;

/// A speed is taken over so many steps: few for a quick movement, and many for a slow one in noise.
const WINDOWS: [usize; 2] = [2, 16];

/// Logs must overlap by this share of the shorter one.
pub const LEAST_OVERLAP_SHARE: f64 = 0.1;

/// So many of the highest peaks are nominated for each window.
const HIGHEST_PEAKS: usize = 8;

/// So are so many that are nearest to where the stamps agree, of those that have this share of the highest's height.
const NEAREST_PEAKS: usize = 2;
const NEARLY_HIGHEST: f64 = 0.8;

pub struct Nominations {
    pub lags_s: Vec<f64>,
    /// They are no finer than this.
    pub step_s: f64,
}

/// The times that hold nearly all of a track's rows. One stray stamp must not stretch the search.
pub fn core_s(track: Track<'_>) -> [f64; 2] {
    let [start_s, end_s] = track.span_s();
    let margin = track.len().div_ceil(100);
    match track.times_s().get(margin..track.len().saturating_sub(margin)) {
        Some(&[first_s, .., last_s]) if end_s - start_s > 10.0 * (last_s - first_s) => [first_s, last_s],
        _ => [start_s, end_s],
    }
}

pub fn nominate(tracks: Tracks<'_>) -> Nominations {
    let both = [tracks.first, tracks.second];
    let cores_s = both.map(core_s);
    let [one_s, other_s] = cores_s.map(|[start_s, end_s]| end_s - start_s);
    let (shorter_s, longer_s) = (one_s.min(other_s), one_s.max(other_s));
    let step_s = (longer_s / USUAL_STEPS).min(shorter_s / LEAST_STEPS).max(longer_s / MOST_STEPS);
    let step_s = step_s.max(tracks.first.timing.step_s).max(tracks.second.timing.step_s);
    let sampled = |side: usize| -> Vec<_> {
        let [start_s, end_s] = cores_s[side];
        let count = ((end_s - start_s) / step_s) as usize + 1;
        (0..count).into_par_iter().map(|step| both[side].at(start_s + step as f64 * step_s, 0).ok()).collect()
    };
    let samples = [sampled(0), sampled(1)];
    let lags_for = |&window: &usize| {
        // The root keeps a few wild speeds from outweighing all the others.
        let speeds = samples.each_ref().map(|samples| {
            let ends = samples.iter().zip(samples.iter().skip(window));
            ends.map(|(&from, &to)| Some(from?.angle_to(to?).degrees().sqrt())).collect::<Vec<_>>()
        });
        let first_lag_s = cores_s[1][0] - cores_s[0][0] - (speeds[0].len() as f64 - 1.0) * step_s;
        let scores = scores(&speeds[0], &speeds[1]);
        let nearest = (tracks.stamps_lag_s() - first_lag_s) / step_s;
        peaks(&scores, window, nearest).into_iter().map(move |place| first_lag_s + place as f64 * step_s)
    };
    Nominations { lags_s: WINDOWS.par_iter().flat_map_iter(lags_for).collect(), step_s }
}

/// The correlation at each shift, weighed by the overlap. It begins where the first's end meets the second's start.
fn scores(first: &[Option<f64>], second: &[Option<f64>]) -> Vec<f64> {
    if first.is_empty() || second.is_empty() {
        return Vec::new();
    }
    let count = first.len() + second.len() - 1;
    let length = count.next_power_of_two();
    let mut planner = FftPlanner::new();
    let (forward, inverse) = (planner.plan_fft_forward(length), planner.plan_fft_inverse(length));
    let spectra = |values: Vec<Option<f64>>| {
        [0, 1, 2].map(|power| {
            let mut buffer: Vec<Complex64> =
                values.iter().map(|value| value.map_or(0.0, |value| value.powi(power)).into()).collect();
            buffer.resize(length, Complex64::ZERO);
            forward.process(&mut buffer);
            buffer
        })
    };
    let (of_first, of_second) = (spectra(first.iter().rev().copied().collect()), spectra(second.to_vec()));
    let sums = |[first_power, second_power]: [usize; 2]| -> Vec<f64> {
        let mut product: Vec<_> =
            of_first[first_power].iter().zip(&of_second[second_power]).map(|(a, b)| a * b).collect();
        inverse.process(&mut product);
        product[..count].iter().map(|sum| sum.re / length as f64).collect()
    };
    let [n, x, y, xx, yy, xy] = [[0, 0], [1, 0], [0, 1], [2, 0], [0, 2], [1, 1]].map(sums);
    let most = n.iter().copied().fold(0.0, f64::max);
    let score = |at: usize| {
        let variances = (xx[at] - x[at] * x[at] / n[at]) * (yy[at] - y[at] * y[at] / n[at]);
        let correlation = (xy[at] - x[at] * y[at] / n[at]) / variances.sqrt();
        let is_sound = n[at] > (LEAST_OVERLAP_SHARE * most).max(3.5) && correlation.is_finite();
        // Fisher's transform lets a close match over a short overlap stand out from chance ones over a long.
        if is_sound { correlation.clamp(0.0, 0.99).atanh() * n[at].sqrt() } else { 0.0 }
    };
    (0..count).map(score).collect()
}

/// The places of the peaks that are worth trying. A peak is the highest score within `reach` of it.
fn peaks(scores: &[f64], reach: usize, nearest: f64) -> Vec<usize> {
    let is_peak = |&place: &usize| {
        let (before, after) =
            (&scores[place.saturating_sub(reach)..place], &scores[place..scores.len().min(place + reach + 1)]);
        scores[place] > 0.0
            && before.iter().all(|&other| other < scores[place])
            && after.iter().all(|&other| other <= scores[place])
    };
    let mut all: Vec<usize> = (0..scores.len()).filter(is_peak).collect();
    all.sort_by(|&one, &other| scores[other].total_cmp(&scores[one]));
    let mut chosen: Vec<usize> = all.iter().take(HIGHEST_PEAKS).copied().collect();
    all.retain(|&place| scores[place] > NEARLY_HIGHEST * scores[chosen[0]]);
    all.sort_by(|&one, &other| (one as f64 - nearest).abs().total_cmp(&(other as f64 - nearest).abs()));
    chosen.extend(all.into_iter().take(NEAREST_PEAKS));
    chosen
}
