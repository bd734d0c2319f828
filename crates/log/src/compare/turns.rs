//! Fits the world's turn and the mount to pairs of rotations.
//!
//! The sum of `second · (world · first · mount⁻¹)` is linear in each of the two quaternions, so the best are the first
//! singular vectors of one 4 × 4 matrix. That is the closed form of Dornaika and Horaud, "Simultaneous robot-world and
//! hand-eye calibration" (1998). Here either quaternion may be held to a subspace, and wild pairs are dropped by degrees.

use glam::{DMat4, DQuat, DVec3, DVec4};
use trackball_rotation::Rotation;

use super::track::GOLDEN_RATIO;
use super::{eigen, median};

/// In each pass, a pair is dropped if it is further off than this angle, and than so many times the median.
const DROPPED_FROM_DEG: [f64; 5] = [180.0, 60.0, 20.0, 6.0, 2.0];
const WILD_RATIO: f64 = 6.0;

/// No more than one in so many is dropped. In a log that mostly stands still, the others are all that tells anything.
const PAIRS_PER_WILD: usize = 10;

/// An estimator that loses tracking spoils a long stretch. One in this many pairs is then dropped, if the rest suffice.
const PAIRS_PER_LOST: usize = 3;

/// Tracking counts as lost from this error on.
const LOST_FROM_DEG: f64 = 2.0;

const TRIMMING_PASSES: usize = 3;

/// In a misfit, angles beyond this count for less and less.
const SOFT_FROM_DEG: f64 = 5.0;

/// A movement of less than this is no movement, however exact the logs are.
const LEAST_MOVEMENT_DEG: f64 = 0.05;

/// The worst turn of those in question must add so many times the mean square of the error that does not average out,
/// for the best to count as determined, and so many for it to be firm.
const LOOSE_FROM_RATIO: f64 = 3.0;
const FIRM_FROM_RATIO: f64 = 50.0;

/// Two logs at one moment, both in the first's convention.
#[derive(Clone, Copy, Debug)]
pub struct Pair {
    pub first: Rotation,
    pub second: Rotation,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Turns {
    pub world: Rotation,
    pub mount: Rotation,
}

impl Turns {
    pub fn apply(self, first: Rotation) -> Rotation {
        self.world * first * self.mount.inverse()
    }

    pub fn undo(self, second: Rotation) -> Rotation {
        self.world.inverse() * second * self.mount
    }
}

/// What one of the two turns may be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Freedom {
    Fixed(Rotation),
    LogMetadata([f64; 3]),
    Any,
}

impl Freedom {
    pub const NONE: Self = Self::Fixed(Rotation::IDENTITY);

    /// The projection onto the quaternions that are allowed.
    fn projection(self) -> DMat4 {
        let onto = |unit: DVec4| outer(unit, unit);
        match self {
            Self::Fixed(rotation) => onto(vector(rotation)),
            Self::LogMetadata(axis) => onto(DVec4::W) + onto(DVec3::from(axis).extend(0.0)),
            Self::Any => DMat4::IDENTITY,
        }
    }

    fn settle(self, fitted: DVec4) -> Rotation {
        match self {
            Self::Fixed(rotation) => rotation,
            _ => Rotation::from_xyzw(fitted.into()).unwrap_or_default().aligned_with(Rotation::IDENTITY),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Freedoms {
    pub world: Freedom,
    pub mount: Freedom,
}

impl Freedoms {
    pub const ALL: Self = Self { world: Freedom::Any, mount: Freedom::Any };

    /// The count of turns that are fitted.
    pub fn count(self) -> usize {
        [self.world, self.mount].iter().filter(|freedom| !matches!(freedom, Freedom::Fixed(_))).count()
    }
}

/// How well a movement tells the world's turn from the mount.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Firmness {
    Firm,
    Loose,
    /// A turn about its one axis can be put into either.
    Open,
}

#[derive(Clone, Copy, Debug)]
pub struct Fit {
    pub turns: Turns,
    /// These are the mean squares of the angles that are left, and that the worst turn along the weakest direction leaves.
    squares_deg2: [f64; 2],
    /// This is a mean of the angles that are left, in which wild ones count for little.
    pub misfit_deg: f64,
}

impl Fit {
    /// It is for a fit of both turns to these pairs. Noise averages out over many rows, but an error that lasts does not.
    pub fn firmness(&self, pairs: &[Pair]) -> Firmness {
        let [best, rival] = self.squares_deg2;
        let error_of = |pair: &Pair| {
            let radians = (pair.second.inverse() * self.turns.apply(pair.first)).rotation_vector();
            DVec3::from(radians).clamp_length_max(3.0 * best.sqrt().to_radians())
        };
        let errors: Vec<DVec3> = pairs.iter().map(error_of).collect();
        let lasting: f64 = errors.array_windows().map(|[one, next]| one.dot(*next)).sum();
        let whole: f64 = errors.iter().map(|error| error.length_squared()).sum();
        let share = ((lasting / whole).max(0.0) + 10.0 / (pairs.len() as f64).sqrt()).min(1.0);
        match (rival - best) / (share * best + LEAST_MOVEMENT_DEG.powi(2)) {
            FIRM_FROM_RATIO.. => Firmness::Firm,
            LOOSE_FROM_RATIO.. => Firmness::Loose,
            _ => Firmness::Open,
        }
    }
}

fn vector(rotation: Rotation) -> DVec4 {
    rotation.xyzw().into()
}

fn outer(column: DVec4, row: DVec4) -> DMat4 {
    DMat4::from_cols(column * row.x, column * row.y, column * row.z, column * row.w)
}

/// Twice the chord between two unit quaternions with this dot product. It is within a tenth of their angle.
fn apart_deg(dot: f64) -> f64 {
    (8.0 * (1.0 - dot.abs())).max(0.0).sqrt().to_degrees()
}

fn soft_mean_deg(dots: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = dots.len().max(1) as f64;
    let sum: f64 = dots.map(|dot| (apart_deg(dot) / SOFT_FROM_DEG).ln_1p()).sum();
    SOFT_FROM_DEG * (sum / count).exp_m1()
}

pub fn misfit_deg(pairs: &[Pair], turns: Turns) -> f64 {
    soft_mean_deg(pairs.iter().map(|pair| turns.apply(pair.first).dot(pair.second)))
}

/// The misfit that the log which moves less has with itself at other moments. A fit must be well below it to mean anything.
pub fn movement_deg(pairs: &[Pair]) -> f64 {
    let partner = |place: usize| pairs[((place as f64 * GOLDEN_RATIO).fract() * pairs.len() as f64) as usize];
    let of = |side: fn(Pair) -> Rotation| {
        soft_mean_deg((0..pairs.len()).map(|place| side(pairs[place]).dot(side(partner(place)))))
    };
    of(|pair| pair.first).min(of(|pair| pair.second))
}

/// How far the log that moves less travels, in units of `movement_deg`. Steps of half of that are counted, which noise is not.
pub fn path_length(pairs: &[Pair], movement_deg: f64) -> f64 {
    let of = |side: fn(&Pair) -> Rotation| {
        let mut rotations = pairs.iter().map(side);
        let mut last = rotations.next().unwrap_or_default();
        let mut step_count = 0;
        for rotation in rotations {
            if 2.0 * apart_deg(last.dot(rotation)) > movement_deg {
                step_count += 1;
                last = rotation;
            }
        }
        f64::from(step_count) / 2.0
    };
    of(|pair| pair.first).min(of(|pair| pair.second))
}

/// Gives `None` if there are no pairs.
pub fn fit(pairs: &[Pair], freedoms: Freedoms) -> Option<Fit> {
    // The signs of the quaternions are not known yet. But one fixed map takes all the first to the second, and keeps
    // their dot products with any one pair. Several are tried, since one may be wild.
    let start_from = |reference: &Pair| {
        let weight = |pair: &Pair| pair.first.dot(reference.first) * pair.second.dot(reference.second);
        let (turns, _) = solve(pairs.iter().map(|pair| (weight(pair), pair)), freedoms);
        (turns, misfit_deg(pairs, turns))
    };
    let starts = [1, 3, 5].map(|sixths| pairs.get(pairs.len() * sixths / 6).map(start_from));
    let (start, _) = starts.into_iter().flatten().min_by(|(_, one), (_, other)| one.total_cmp(other))?;

    let cautious = refine(pairs, start, freedoms, PAIRS_PER_WILD, &DROPPED_FROM_DEG);
    let of_best_pairs = trimmed(pairs, cautious.turns, freedoms);
    if !has_lost_stretch(pairs, of_best_pairs) {
        return Some(cautious);
    }
    let bold = refine(pairs, of_best_pairs, freedoms, PAIRS_PER_LOST, &[LOST_FROM_DEG; 2]);
    // The dropped pairs may be all the movement of a log that mostly stands still, and only that tells two turns apart.
    let [best, rival] = bold.squares_deg2;
    let is_determined = freedoms.count() < 2 || rival - best > FIRM_FROM_RATIO * (best + LEAST_MOVEMENT_DEG.powi(2));
    Some(if is_determined && bold.misfit_deg < cautious.misfit_deg { bold } else { cautious })
}

/// Fits again and again without the wild pairs, of which there is at most one in `pairs_per_dropped`.
fn refine(pairs: &[Pair], start: Turns, freedoms: Freedoms, pairs_per_dropped: usize, passes_deg: &[f64]) -> Fit {
    let mut turns = start;
    let mut squares_deg2 = [0.0; 2];
    for &least_deg in passes_deg {
        let dots: Vec<f64> = pairs.iter().map(|pair| turns.apply(pair.first).dot(pair.second)).collect();
        let mut angles_deg: Vec<f64> = dots.iter().map(|&dot| apart_deg(dot)).collect();
        let (_, &mut most_kept_deg, _) =
            angles_deg.select_nth_unstable_by(pairs.len() - 1 - pairs.len() / pairs_per_dropped, f64::total_cmp);
        let limit_deg = least_deg.max(most_kept_deg).max(WILD_RATIO * median(&mut angles_deg));
        let kept = dots.iter().zip(pairs).filter(|&(&dot, _)| apart_deg(dot) <= limit_deg);
        (turns, squares_deg2) = solve(kept.map(|(dot, pair)| (dot.signum(), pair)), freedoms);
    }
    Fit { turns, squares_deg2, misfit_deg: misfit_deg(pairs, turns) }
}

/// Fits to the two thirds of the pairs that agree best. This is Rousseeuw's least trimmed squares (1984).
fn trimmed(pairs: &[Pair], start: Turns, freedoms: Freedoms) -> Turns {
    let mut turns = start;
    for _ in 0..TRIMMING_PASSES {
        let dots: Vec<f64> = pairs.iter().map(|pair| turns.apply(pair.first).dot(pair.second)).collect();
        let mut closeness: Vec<f64> = dots.iter().map(|dot| dot.abs()).collect();
        let (_, &mut least_kept, _) = closeness.select_nth_unstable_by(pairs.len() / PAIRS_PER_LOST, f64::total_cmp);
        let kept = dots.iter().zip(pairs).filter(|(dot, _)| dot.abs() >= least_kept);
        (turns, _) = solve(kept.map(|(dot, pair)| (dot.signum(), pair)), freedoms);
    }
    turns
}

/// Whether more pairs are far off than a fit drops as single wild ones.
fn has_lost_stretch(pairs: &[Pair], turns: Turns) -> bool {
    let mut angles_deg: Vec<f64> =
        pairs.iter().map(|pair| apart_deg(turns.apply(pair.first).dot(pair.second))).collect();
    let limit_deg = (WILD_RATIO * median(&mut angles_deg)).max(LOST_FROM_DEG);
    angles_deg.iter().filter(|&&angle_deg| angle_deg > limit_deg).count() > pairs.len() / PAIRS_PER_WILD
}

/// Each pair comes with its weight, which has the sign that its quaternions need.
fn solve<'a>(weighted: impl Iterator<Item = (f64, &'a Pair)>, freedoms: Freedoms) -> (Turns, [f64; 2]) {
    let mut moments = DMat4::ZERO;
    let mut total = f64::MIN_POSITIVE;
    for (weight, pair) in weighted {
        moments += outer(vector(pair.second) * weight, vector(pair.first));
        total += weight.abs();
    }
    let basis = DVec4::AXES.map(DQuat::from_vec4);
    let entry = |world: DQuat, mount: DQuat| {
        let terms = (0..4).map(|part| moments.col(part).dot((world * basis[part] * mount.conjugate()).into()));
        terms.sum::<f64>() / total
    };
    let agreement = DMat4::from_cols_array_2d(&basis.map(|mount| basis.map(|world| entry(world, mount))));
    let allowed = freedoms.world.projection() * agreement * freedoms.mount.projection();
    let (squares, world) = eigen::decompose(allowed * allowed.transpose());
    let world = freedoms.world.projection() * world;
    let turns =
        Turns { world: freedoms.world.settle(world), mount: freedoms.mount.settle(allowed.transpose() * world) };

    // A singular value is the mean dot product that its vectors leave. The second is the worst along the weakest direction.
    (turns, [0, 1].map(|place| apart_deg(squares[place].max(0.0).sqrt().min(1.0)).powi(2)))
}
