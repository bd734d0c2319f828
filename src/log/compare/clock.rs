//! Finds the lag between two logs. Each nominated one is refined on the rotations themselves, with the turns fitted anew.

use rayon::prelude::*;

use super::correlation::{self, LEAST_OVERLAP_SHARE, core_s};
use super::track::{Probe, Track, Tracks};
use super::turns::{self, Freedoms, Pair};

/// So many moments are used to judge a lag, and so many to refine the best.
const ROUGH_PROBES: usize = 300;
const FINE_PROBES: usize = 4000;

/// Fewer pairs than this say nothing of a clock.
const LEAST_PAIRS: usize = 8;

/// A rough lag is refined to this share of the correlation's step, and the best to this time.
const ROUGH_SHARE: f64 = 1.0 / 50.0;
const FINEST_S: f64 = 2e-7;
const MOST_MOVES: usize = 60;

/// The logs agree if less than this share of their movement is left over, and plainly if less than this.
pub const AGREE_BELOW: f64 = 0.6;
const PLAINLY_BELOW: f64 = 0.05;

/// Two misfits are alike within this factor and this angle.
const ALIKE_RATIO: f64 = 1.4;
const ALIKE_DEG: f64 = 0.01;

/// To see whether the lag matters at all, it is changed by these shares of the overlap.
const TRIAL_SHIFTS: [f64; 4] = [0.013, -0.047, 0.11, -0.19];

pub enum Finding {
    Found {
        lag_s: f64,
    },
    /// The movement repeats, so others fit as well. This is the nearest to where the stamps agree.
    OneOfSeveral {
        lag_s: f64,
    },
    /// Every lag fits as well as any other.
    Flat,
    NoAgreement,
}

/// How the rotations are taken to differ, while a lag is tried.
#[derive(Clone, Copy)]
struct Model {
    freedoms: Freedoms,
    /// This also covers any swap of two components, which differs from it by fixed turns.
    is_inverted: bool,
}

#[derive(Clone, Copy)]
struct Trial {
    lag_s: f64,
    misfit_deg: f64,
    movement_deg: f64,
    /// This is the overlap's share of the shorter log.
    share: f64,
}

impl Trial {
    fn left_over(self) -> f64 {
        (self.misfit_deg + ALIKE_DEG) / self.movement_deg
    }

    /// The turns can absorb much of a short overlap, so a long one counts for more.
    fn badness(self) -> f64 {
        self.left_over() / self.share
    }
}

pub fn is_alike(misfit_deg: f64, best_deg: f64) -> bool {
    misfit_deg <= ALIKE_RATIO * best_deg + ALIKE_DEG
}

pub fn find(tracks: Tracks<'_>, freedoms: Freedoms) -> Finding {
    let [first, second] = [tracks.first, tracks.second].map(Track::without_spikes);
    let [first, second] = [Track { timing: &first, ..tracks.first }, Track { timing: &second, ..tracks.second }];
    let tracks = Tracks { first, second, ..tracks };
    let correlation::Nominations { mut lags_s, step_s } = correlation::nominate(tracks);
    lags_s.extend([tracks.stamps_lag_s(), 0.0]);
    lags_s.sort_by(f64::total_cmp);
    lags_s.dedup_by(|later, earlier| *later - *earlier < step_s);

    // The clocks can be found even if the turns that were asked for are not enough. Then more are allowed for.
    let wider = [false, true].map(|is_inverted| Model { freedoms: Freedoms::ALL, is_inverted });
    let mut chosen: Option<(Search<'_>, Vec<Trial>)> = None;
    for model in [Model { freedoms, is_inverted: false }].into_iter().chain(wider) {
        let search = Search { tracks, model, step_s };
        let mut trials: Vec<Trial> = lags_s.par_iter().filter_map(|&lag_s| search.rough_trial(lag_s)).collect();
        trials.sort_by(|one, other| one.badness().total_cmp(&other.badness()));
        let Some(&best) = trials.first() else { continue };
        if chosen.as_ref().is_none_or(|(_, earlier)| 2.0 * best.badness() < earlier[0].badness()) {
            chosen = Some((search, trials));
        }
        if best.badness() < PLAINLY_BELOW {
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
    fn misfit_deg(self, probes: &[Probe], lag_s: f64) -> f64 {
        let mut pairs = self.tracks.pairs(probes, lag_s);
        if pairs.len() < LEAST_PAIRS.max(probes.len() / 4) {
            return f64::INFINITY;
        }
        if self.model.is_inverted {
            for Pair { first, .. } in &mut pairs {
                *first = first.inverse();
            }
        }
        turns::fit(&pairs, self.model.freedoms).map_or(f64::INFINITY, |fit| fit.misfit_deg)
    }

    /// Walks downhill, with strides that grow while they help and shrink when they do not.
    fn descend(self, probes: &[Probe], mut lag_s: f64, mut stride_s: f64, finest_s: f64) -> f64 {
        let mut least_deg = self.misfit_deg(probes, lag_s);
        for _ in 0..MOST_MOVES {
            let (ahead_deg, behind_deg) =
                rayon::join(|| self.misfit_deg(probes, lag_s + stride_s), || self.misfit_deg(probes, lag_s - stride_s));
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

    fn rough_trial(self, nominated_s: f64) -> Option<Trial> {
        let probes = self.tracks.probes_between_rows(nominated_s, ROUGH_PROBES);
        let lag_s = self.descend(&probes, nominated_s, self.step_s, ROUGH_SHARE * self.step_s);
        let probes = self.tracks.probes_between_rows(lag_s, 3 * ROUGH_PROBES);
        let [one_s, other_s] =
            [self.tracks.first, self.tracks.second].map(core_s).map(|[start_s, end_s]| end_s - start_s);
        let share = (self.overlap_s(lag_s) / one_s.min(other_s)).min(1.0);
        let movement_deg = turns::movement_deg(&self.tracks.pairs(&probes, lag_s));
        let trial = Trial { lag_s, misfit_deg: self.misfit_deg(&probes, lag_s), movement_deg, share };
        (trial.misfit_deg.is_finite() && share >= LEAST_OVERLAP_SHARE).then_some(trial)
    }

    fn overlap_s(self, lag_s: f64) -> f64 {
        let [start_s, end_s] = self.tracks.overlap_s(lag_s);
        let [core_start_s, core_end_s] = core_s(self.tracks.first);
        end_s.min(core_end_s) - start_s.max(core_start_s)
    }

    /// The trials come in order, the best first.
    fn conclude(self, trials: &[Trial]) -> Finding {
        let best = trials[0];
        let is_moving = best.movement_deg > super::alignment::STILL_BELOW_DEG;
        if best.left_over() > AGREE_BELOW {
            return if is_moving { Finding::NoAgreement } else { Finding::Flat };
        }
        // What is left of a rough lag's error must not tell equals apart.
        let probes = self.tracks.probes_between_rows(best.lag_s, ROUGH_PROBES);
        let rough_deg = self.misfit_deg(&probes, best.lag_s + ROUGH_SHARE * self.step_s).max(best.misfit_deg);
        let shifted_deg =
            TRIAL_SHIFTS.map(|share| self.misfit_deg(&probes, best.lag_s + share * self.overlap_s(best.lag_s)));
        if shifted_deg.into_iter().filter(|misfit| misfit.is_finite()).all(|misfit_deg| is_alike(misfit_deg, rough_deg))
        {
            return Finding::Flat;
        }
        let is_rival = |trial: &&Trial| {
            let is_apart = (trial.lag_s - best.lag_s).abs() > 2.0 * self.step_s;
            let is_other_dip = || !is_alike(self.misfit_deg(&probes, trial.lag_s.midpoint(best.lag_s)), rough_deg);
            let is_as_good = is_alike(trial.misfit_deg, rough_deg)
                && trial.left_over() < AGREE_BELOW
                && 2.0 * trial.share > best.share;
            is_apart && is_as_good && (is_other_dip() || (trial.lag_s - best.lag_s).abs() > 50.0 * self.step_s)
        };
        let rivals: Vec<&Trial> = trials.iter().filter(is_rival).collect();
        let off_stamps_s = |trial: &Trial| (trial.lag_s - self.tracks.stamps_lag_s()).abs();
        let nearest = rivals
            .iter()
            .fold(&best, |nearest, &rival| if off_stamps_s(rival) < off_stamps_s(nearest) { rival } else { nearest });
        let probes = self.tracks.probes_between_rows(nearest.lag_s, FINE_PROBES);
        let lag_s = self.descend(&probes, nearest.lag_s, self.step_s / 10.0, FINEST_S);
        if rivals.is_empty() { Finding::Found { lag_s } } else { Finding::OneOfSeveral { lag_s } }
    }
}
