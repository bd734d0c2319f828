//! Finds the lag between two logs. Each nominated one is refined on the rotations themselves, with the turns fitted anew.

use rayon::prelude::*;

use super::correlation::{self, LEAST_OVERLAP_SHARE, core_s};
use super::track::{Probe, Track, Tracks};
use super::turns::{self, Freedoms, Pair, Turns};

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

/// Unrelated smooth movements were not seen to reach 6 by chance. Below the second figure a match is in doubt.
const LEAST_EVIDENCE: f64 = 7.0;
const SURE_EVIDENCE: f64 = 12.0;

/// The quick part of a movement is its turns over so many probes. It counts if less than this share of it is left over.
const QUICK_PROBES: usize = 9;
const QUICK_AGREE_BELOW: f64 = 0.4;

/// A lag is loose if a shift by this time, and by so many steps, raises the misfit by less than this factor.
const LOOSE_SHIFT_S: f64 = 0.25;
const LOOSE_SHIFT_STEPS: f64 = 5.0;
const LOOSE_BELOW_RATIO: f64 = 1.1;

/// Two misfits are alike within this factor and this angle.
const ALIKE_RATIO: f64 = 1.4;
const ALIKE_DEG: f64 = 0.01;

/// To see whether the lag matters at all, it is changed by these shares of the overlap.
const TRIAL_SHIFTS: [f64; 4] = [0.013, -0.047, 0.11, -0.19];

pub enum Finding {
    Found {
        lag_s: f64,
    },
    /// Others nearby fit almost as well, or the match is short.
    Loose {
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
    /// Each further stroke that matches multiplies the odds against chance, and this is their logarithm.
    evidence: f64,
}

impl Trial {
    fn left_over(self) -> f64 {
        (self.misfit_deg + ALIKE_DEG) / self.movement_deg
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
        trials.sort_by(|one, other| other.evidence.total_cmp(&one.evidence));
        let Some(&best) = trials.first() else { continue };
        if chosen.as_ref().is_none_or(|(_, earlier)| best.evidence > ALIKE_RATIO * earlier[0].evidence) {
            chosen = Some((search, trials));
        }
        if best.left_over() < PLAINLY_BELOW && best.evidence > 5.0 * LEAST_EVIDENCE {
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
        if pairs.len() < LEAST_PAIRS.max(probes.len() / 4) {
            pairs.clear();
        }
        if self.model.is_inverted {
            for Pair { first, .. } in &mut pairs {
                *first = first.inverse();
            }
        }
        pairs
    }

    fn misfit_deg(self, probes: &[Probe], lag_s: f64) -> f64 {
        turns::fit(&self.pairs(probes, lag_s), self.model.freedoms).map_or(f64::INFINITY, |fit| fit.misfit_deg)
    }

    /// What the free turns could match by chance is taken off the length of the path.
    fn evidence(self, path: f64, left_over: f64, agree_below: f64) -> f64 {
        (path - self.model.freedoms.count() as f64).max(0.0) * (agree_below / left_over).ln().max(0.0)
    }

    /// A slow sweep is only one stroke, but the tremors on it are many.
    fn quick_evidence(self, pairs: &[Pair], turns: Turns) -> f64 {
        let turn_between = |(from, to): (&Pair, &Pair)| Pair {
            first: turns.apply(from.first).inverse() * turns.apply(to.first),
            second: from.second.inverse() * to.second,
        };
        let quick: Vec<Pair> = pairs.iter().zip(pairs.iter().skip(QUICK_PROBES)).map(turn_between).collect();
        let misfit_deg = turns::misfit_deg(&quick, Turns::default()) + ALIKE_DEG;
        let movement_deg = turns::movement_deg(&quick);
        let path = turns::path_length(&quick, movement_deg.max(8.0 * misfit_deg));
        self.evidence(path, misfit_deg / movement_deg, QUICK_AGREE_BELOW)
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
        let lag_s = self.descend(&probes, nominated_s, 4.0 * self.step_s, ROUGH_SHARE * self.step_s);
        let probes = self.tracks.probes_between_rows(lag_s, 3 * ROUGH_PROBES);
        let [one_s, other_s] =
            [self.tracks.first, self.tracks.second].map(core_s).map(|[start_s, end_s]| end_s - start_s);
        let share = (self.overlap_s(lag_s) / one_s.min(other_s)).min(1.0);
        let pairs = self.pairs(&probes, lag_s);
        let fit = turns::fit(&pairs, self.model.freedoms)?;
        let movement_deg = turns::movement_deg(&pairs);
        let mut trial = Trial { lag_s, misfit_deg: fit.misfit_deg, movement_deg, evidence: 0.0 };
        let whole = self.evidence(turns::path_length(&pairs, movement_deg), trial.left_over(), AGREE_BELOW);
        trial.evidence = whole.max(self.quick_evidence(&pairs, fit.turns));
        (share >= LEAST_OVERLAP_SHARE).then_some(trial)
    }

    fn overlap_s(self, lag_s: f64) -> f64 {
        let [start_s, end_s] = self.tracks.overlap_s(lag_s);
        let [core_start_s, core_end_s] = core_s(self.tracks.first);
        end_s.min(core_end_s) - start_s.max(core_start_s)
    }

    /// The trials come in order, the best first.
    fn conclude(self, trials: &[Trial]) -> Finding {
        let best = trials[0];
        let is_moving = trials.iter().any(|trial| trial.movement_deg > super::alignment::STILL_BELOW_DEG);
        if best.evidence < LEAST_EVIDENCE {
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
            let is_ridge_at = |share: f64| {
                !is_alike(self.misfit_deg(&probes, best.lag_s + share * (trial.lag_s - best.lag_s)), rough_deg)
            };
            let is_as_good = is_alike(trial.misfit_deg, rough_deg) && 2.0 * trial.evidence > best.evidence;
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
            || self.misfit_deg(&probes, lag_s + shift_s) < LOOSE_BELOW_RATIO * self.misfit_deg(&probes, lag_s)
        {
            Finding::Loose { lag_s }
        } else {
            Finding::Found { lag_s }
        }
    }
}
