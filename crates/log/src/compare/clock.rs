//! Finds the time lag between two logs. Each candidate lag is refined on the orientations, refitting world and mount.

use rayon::prelude::*;

use super::correlation::{self, MIN_OVERLAP_FRACTION, core_s};
use super::hand_eye::{self, FixedRotations, Freedoms, Pair};
use super::track::{Probe, Track, Tracks};

/// Numbers of sample times used to score a candidate lag, and to refine the best one.
const ROUGH_PROBES: usize = 300;
const FINE_PROBES: usize = 4000;

/// Minimum number of pairs needed to score a lag.
const MIN_PAIRS: usize = 8;

/// Final step sizes of the search: a fraction of the correlation step for candidates, and a time for the best lag.
const ROUGH_FRACTION: f64 = 1.0 / 50.0;
const FINEST_S: f64 = 2e-7;
const MAX_ITERATIONS: usize = 60;

/// Thresholds on the ratio of residual to movement: for agreement, and for clear agreement.
pub const AGREE_BELOW: f64 = 0.6;
const PLAINLY_BELOW: f64 = 0.05;

/// Unrelated smooth movements were not seen to reach 6 by chance. Below `SURE_EVIDENCE`, a match is doubtful.
const MIN_EVIDENCE: f64 = 7.0;
const SURE_EVIDENCE: f64 = 12.0;

/// High-frequency motion is the rotation over `QUICK_PROBES` probes. It agrees if its residual ratio is below the
/// limit.
const QUICK_PROBES: usize = 9;
const QUICK_AGREE_BELOW: f64 = 0.4;

/// A lag is loose if shifting it by the longer of this time and these steps raises the residual by less than the ratio.
const LOOSE_SHIFT_S: f64 = 0.25;
const LOOSE_SHIFT_STEPS: f64 = 5.0;
const LOOSE_BELOW_RATIO: f64 = 1.1;

/// Two residuals are alike if they are within this factor plus this angle.
const ALIKE_RATIO: f64 = 1.4;
const ALIKE_DEG: f64 = 0.01;

/// Shifts, as fractions of the overlap, that test whether the lag matters at all.
const TRIAL_SHIFTS: [f64; 4] = [0.013, -0.047, 0.11, -0.19];

pub enum Finding {
    Found {
        lag_s: f64,
    },
    /// Nearby lags fit almost as well, or the match is short.
    Loose {
        lag_s: f64,
    },
    /// The movement repeats, so other lags fit as well. This one is the nearest to where the timestamps agree.
    OneOfSeveral {
        lag_s: f64,
    },
    /// Every lag fits as well as any other.
    Flat,
    NoAgreement,
}

/// The assumed relation between the two logs while a lag is tried.
#[derive(Clone, Copy)]
struct Model {
    freedoms: Freedoms,
    /// Inversion also covers any swap of two components, which differs from it only by fixed rotations.
    is_inverted: bool,
}

#[derive(Clone, Copy)]
struct Trial {
    lag_s: f64,
    residual_deg: f64,
    movement_deg: f64,
    /// Log odds against a chance match. Each further matching stroke of the movement multiplies the odds.
    evidence: f64,
}

impl Trial {
    fn residual_ratio(self) -> f64 {
        (self.residual_deg + ALIKE_DEG) / self.movement_deg
    }
}

pub fn is_alike(residual_deg: f64, best_deg: f64) -> bool {
    residual_deg <= ALIKE_RATIO * best_deg + ALIKE_DEG
}

pub fn find(tracks: Tracks<'_>, freedoms: Freedoms) -> Finding {
    let [first, second] = [tracks.first, tracks.second].map(Track::without_spikes);
    let [first, second] = [Track { timing: &first, ..tracks.first }, Track { timing: &second, ..tracks.second }];
    let tracks = Tracks { first, second, ..tracks };
    let correlation::Candidates { mut lags_s, step_s } = correlation::candidate_lags(tracks);
    lags_s.extend([tracks.stamps_lag_s(), 0.0]);
    lags_s.sort_by(f64::total_cmp);
    lags_s.dedup_by(|later, earlier| *later - *earlier < step_s);

    // The lag can be found even if the requested rotations are not enough, so more general models are tried too.
    let wider = [false, true].map(|is_inverted| Model { freedoms: Freedoms::ALL, is_inverted });
    let mut chosen: Option<(Search<'_>, Vec<Trial>)> = None;
    for model in [Model { freedoms, is_inverted: false }].into_iter().chain(wider) {
        let search = Search { tracks, model, step_s };
        let mut trials: Vec<Trial> = lags_s.par_iter().filter_map(|&lag_s| search.rough_trial(lag_s)).collect();
        trials.sort_by(|one, other| other.evidence.total_cmp(&one.evidence));
        let Some(&best) = trials.first() else { continue };
        if chosen.as_ref().is_none_or(|(_, earlier)| best.evidence > ALIKE_RATIO * earlier[0].evidence) {
            chosen = Some((search, trials));
        }
        if best.residual_ratio() < PLAINLY_BELOW && best.evidence > 5.0 * MIN_EVIDENCE {
            break;
        }
    }
    chosen.map_or(Finding::NoAgreement, |(search, trials)| search.conclude(&trials))
}

#[derive(Clone, Copy)]
struct Search<'a> {
    tracks: Tracks<'a>,
    model: Model,
    step_s: f64,
}

impl Search<'_> {
    fn pairs(self, probes: &[Probe], lag_s: f64) -> Vec<Pair> {
        let mut pairs = self.tracks.pairs(probes, lag_s);
        if pairs.len() < MIN_PAIRS.max(probes.len() / 4) {
            pairs.clear();
        }
        if self.model.is_inverted {
            for Pair { first, .. } in &mut pairs {
                *first = first.inverse();
            }
        }
        pairs
    }

    fn residual_deg(self, probes: &[Probe], lag_s: f64) -> f64 {
        hand_eye::fit(&self.pairs(probes, lag_s), self.model.freedoms).map_or(f64::INFINITY, |fit| fit.residual_deg)
    }

    /// The path length is reduced by what the fitted rotations could match by chance.
    fn evidence(self, path: f64, residual_ratio: f64, agree_below: f64) -> f64 {
        (path - self.model.freedoms.count() as f64).max(0.0) * (agree_below / residual_ratio).ln().max(0.0)
    }

    /// Evidence from high-frequency motion. A slow sweep is only one stroke, but the tremors on it are many.
    fn quick_evidence(self, pairs: &[Pair], rotations: FixedRotations) -> f64 {
        let delta_between = |(from, to): (&Pair, &Pair)| Pair {
            first: rotations.apply(from.first).inverse() * rotations.apply(to.first),
            second: from.second.inverse() * to.second,
        };
        let quick: Vec<Pair> = pairs.iter().zip(pairs.iter().skip(QUICK_PROBES)).map(delta_between).collect();
        let residual_deg = hand_eye::residual_deg(&quick, FixedRotations::default()) + ALIKE_DEG;
        let movement_deg = hand_eye::movement_deg(&quick);
        let path = hand_eye::path_length(&quick, movement_deg.max(8.0 * residual_deg));
        self.evidence(path, residual_deg / movement_deg, QUICK_AGREE_BELOW)
    }

    /// Minimises the residual by a line search, whose step grows after a success and shrinks after a failure.
    fn descend(self, probes: &[Probe], mut lag_s: f64, mut stride_s: f64, finest_s: f64) -> f64 {
        let mut least_deg = self.residual_deg(probes, lag_s);
        for _ in 0..MAX_ITERATIONS {
            let (ahead_deg, behind_deg) = rayon::join(
                || self.residual_deg(probes, lag_s + stride_s),
                || self.residual_deg(probes, lag_s - stride_s),
            );
            if ahead_deg.min(behind_deg) < least_deg {
                least_deg = ahead_deg.min(behind_deg);
                lag_s += if ahead_deg < behind_deg { stride_s } else { -stride_s };
                stride_s *= 1.5;
            } else if stride_s > finest_s {
                stride_s /= 4.0;
            } else {
                break;
            }
        }
        lag_s
    }

    fn rough_trial(self, candidate_s: f64) -> Option<Trial> {
        let probes = self.tracks.probes_between_rows(candidate_s, ROUGH_PROBES);
        let lag_s = self.descend(&probes, candidate_s, 4.0 * self.step_s, ROUGH_FRACTION * self.step_s);
        let probes = self.tracks.probes_between_rows(lag_s, 3 * ROUGH_PROBES);
        let [one_s, other_s] =
            [self.tracks.first, self.tracks.second].map(core_s).map(|[start_s, end_s]| end_s - start_s);
        let fraction = (self.overlap_s(lag_s) / one_s.min(other_s)).min(1.0);
        let pairs = self.pairs(&probes, lag_s);
        let fit = hand_eye::fit(&pairs, self.model.freedoms)?;
        let movement_deg = hand_eye::movement_deg(&pairs);
        let mut trial = Trial { lag_s, residual_deg: fit.residual_deg, movement_deg, evidence: 0.0 };
        let whole = self.evidence(hand_eye::path_length(&pairs, movement_deg), trial.residual_ratio(), AGREE_BELOW);
        trial.evidence = whole.max(self.quick_evidence(&pairs, fit.rotations));
        (fraction >= MIN_OVERLAP_FRACTION).then_some(trial)
    }

    fn overlap_s(self, lag_s: f64) -> f64 {
        let [start_s, end_s] = self.tracks.overlap_s(lag_s);
        let [core_start_s, core_end_s] = core_s(self.tracks.first);
        end_s.min(core_end_s) - start_s.max(core_start_s)
    }

    /// `trials` must be sorted, best first.
    fn conclude(self, trials: &[Trial]) -> Finding {
        let best = trials[0];
        let is_moving = trials.iter().any(|trial| trial.movement_deg > super::alignment::STILL_BELOW_DEG);
        if best.evidence < MIN_EVIDENCE {
            return if is_moving { Finding::NoAgreement } else { Finding::Flat };
        }
        // Allow for the rough lag's remaining error, so that it cannot separate equally good lags.
        let probes = self.tracks.probes_between_rows(best.lag_s, ROUGH_PROBES);
        let rough_deg = self.residual_deg(&probes, best.lag_s + ROUGH_FRACTION * self.step_s).max(best.residual_deg);
        let shifted_deg =
            TRIAL_SHIFTS.map(|fraction| self.residual_deg(&probes, best.lag_s + fraction * self.overlap_s(best.lag_s)));
        if shifted_deg
            .into_iter()
            .filter(|residual| residual.is_finite())
            .all(|residual_deg| is_alike(residual_deg, rough_deg))
        {
            return Finding::Flat;
        }
        let is_rival = |trial: &&Trial| {
            let is_ridge_at = |fraction: f64| {
                !is_alike(self.residual_deg(&probes, best.lag_s + fraction * (trial.lag_s - best.lag_s)), rough_deg)
            };
            let is_as_good = is_alike(trial.residual_deg, rough_deg) && 2.0 * trial.evidence > best.evidence;
            is_as_good && [0.382, 0.5, 0.707].into_iter().any(is_ridge_at)
        };
        let rivals: Vec<&Trial> = trials.iter().filter(is_rival).collect();
        let off_stamps_s = |trial: &Trial| (trial.lag_s - self.tracks.stamps_lag_s()).abs();
        let nearest = rivals
            .iter()
            .fold(&best, |nearest, &rival| if off_stamps_s(rival) < off_stamps_s(nearest) { rival } else { nearest });
        let probes = self.tracks.probes_between_rows(nearest.lag_s, FINE_PROBES);
        let lag_s = self.descend(&probes, nearest.lag_s, self.step_s, FINEST_S);
        let shift_s = LOOSE_SHIFT_S
            .max(LOOSE_SHIFT_STEPS * self.tracks.first.timing.step_s.min(self.tracks.second.timing.step_s));
        if !rivals.is_empty() {
            Finding::OneOfSeveral { lag_s }
        } else if best.evidence < SURE_EVIDENCE
            || self.residual_deg(&probes, lag_s + shift_s) < LOOSE_BELOW_RATIO * self.residual_deg(&probes, lag_s)
        {
            Finding::Loose { lag_s }
        } else {
            Finding::Found { lag_s }
        }
    }
}
