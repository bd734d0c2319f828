//! Finds what usually goes wrong in a log.

use rayon::prelude::*;
use trackball_viewer::rotation::{Convention, Rotation};

use super::time::seconds_between;

/// A jump is a step of more than this angle.
const JUMP_FROM_DEG: f64 = 3.0;

/// It is also more than this many times as fast as the steps around it usually are.
const JUMP_RATIO: f64 = 10.0;

/// So many steps on each side count as being around it.
const JUMP_NEIGHBOURS: usize = 4;

/// Steps around it that are smaller than this count as this, since a body at rest has no speed to compare with.
const RESTING_STEP_DEG: f64 = 0.1;

/// A gap is longer than this many usual steps. It is not a whole number, so that jitter does not decide.
const GAP_RATIO: f64 = 4.5;

/// Within this of gimbal lock, the first and third angles swing more than ten times as far as the body does.
const NEAR_LOCK_DEG: f64 = 5.0;

/// Fewer rows than this are not worth another core.
const ROWS_PER_TASK: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::IntoStaticStr)]
pub enum MarkKind {
    #[strum(to_string = "sign flip")]
    SignFlip,
    #[strum(to_string = "jump")]
    Jump,
    #[strum(to_string = "gap")]
    Gap,
    #[strum(to_string = "time backwards")]
    Backwards,
    #[strum(to_string = "not unit length")]
    NotUnit,
    #[strum(to_string = "near gimbal lock")]
    NearLock,
}

impl MarkKind {
    pub const ALL: [Self; 6] = [Self::SignFlip, Self::Jump, Self::Gap, Self::Backwards, Self::NotUnit, Self::NearLock];

    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// A row, or a run of rows, with one kind of trouble.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mark {
    pub kind: MarkKind,
    pub first_row: usize,
    pub last_row: usize,
}

/// The kinds of trouble at one row, a bit each, so that a long log needs only a byte a row.
#[derive(Clone, Copy, Default)]
struct KindSet {
    bits: u8,
}

impl KindSet {
    fn bit(kind: MarkKind) -> u8 {
        1 << kind as u8
    }

    fn insert(&mut self, kind: MarkKind) {
        self.bits |= Self::bit(kind);
    }

    fn contains(self, kind: MarkKind) -> bool {
        self.bits & Self::bit(kind) != 0
    }

    fn is_empty(self) -> bool {
        self.bits == 0
    }
}

/// The parts of a log that its marks are found from.
pub struct MarkFinder<'a> {
    pub rotations: &'a [Rotation],
    /// The list is empty for a log without times.
    pub stamps_ns: &'a [i64],
    pub times_s: &'a [f64],
    pub off_unit: &'a [bool],
    pub usual_step_s: f64,
    /// Gimbal lock is that of this convention's Euler angles.
    pub convention: Convention,
    /// Whether the quaternions' signs are the file's own.
    pub has_signs: bool,
}

/// The thresholds, in the forms in which each row can be tested without trigonometry.
struct Limits {
    /// Two quaternions whose dot product is smaller than this are far enough apart for a jump.
    jump_dot: f64,
    /// At the lock, the innermost axis is turned onto the outermost.
    /// The matrix's entry in this row and column is the cosine between them.
    outer_axis: usize,
    inner_axis: usize,
    lock_cosine: f64,
}

impl Limits {
    fn new(convention: Convention) -> Self {
        let order = convention.euler().order();
        let [outer_axis, _, inner_axis] = order.outermost_first().map(|place| order.axes()[place].index());
        Self {
            jump_dot: (JUMP_FROM_DEG / 2.0).to_radians().cos(),
            outer_axis,
            inner_axis,
            lock_cosine: NEAR_LOCK_DEG.to_radians().cos(),
        }
    }
}

impl MarkFinder<'_> {
    /// All the marks, in the order of their first rows.
    pub fn find(&self) -> Vec<Mark> {
        let limits = Limits::new(self.convention);
        let rows = (0..self.rotations.len()).into_par_iter().with_min_len(ROWS_PER_TASK);
        let kinds_by_row: Vec<KindSet> = rows.map(|row| self.kinds_at(row, &limits)).collect();
        marks_of(&kinds_by_row)
    }

    fn kinds_at(&self, row: usize, limits: &Limits) -> KindSet {
        let mut kinds = KindSet::default();
        let rotation = self.rotations[row];
        if self.off_unit[row] {
            kinds.insert(MarkKind::NotUnit);
        }
        if rotation.matrix()[limits.outer_axis][limits.inner_axis].abs() > limits.lock_cosine {
            kinds.insert(MarkKind::NearLock);
        }
        // The other kinds lie in the step from the row before.
        if row == 0 {
            return kinds;
        }
        let dot = self.rotations[row - 1].dot(rotation);
        if self.has_signs && dot < 0.0 {
            kinds.insert(MarkKind::SignFlip);
        }
        if dot.abs() < limits.jump_dot && self.is_much_faster_than_neighbours(row) {
            kinds.insert(MarkKind::Jump);
        }
        if let Some(&[before_ns, now_ns]) = self.stamps_ns.get(row - 1..=row) {
            let step_s = seconds_between(before_ns, now_ns);
            if step_s > GAP_RATIO * self.usual_step_s {
                kinds.insert(MarkKind::Gap);
            } else if step_s < 0.0 {
                kinds.insert(MarkKind::Backwards);
            }
        }
        kinds
    }

    fn is_much_faster_than_neighbours(&self, row: usize) -> bool {
        let first = row.saturating_sub(JUMP_NEIGHBOURS).max(1);
        let last = (row + JUMP_NEIGHBOURS).min(self.rotations.len() - 1);
        let neighbours = (first..=last).filter(|&other| other != row);
        let mut speeds: Vec<f64> = neighbours.map(|other| self.speed_deg_per_s(other)).collect();
        if speeds.is_empty() {
            return false;
        }
        speeds.sort_by(f64::total_cmp);
        let median = speeds[(speeds.len() - 1) / 2];
        self.speed_deg_per_s(row) > JUMP_RATIO * median.max(RESTING_STEP_DEG / self.usual_step_s)
    }

    /// The speed of the step to a row. Rows may come in bursts, so no step counts as shorter than the usual one.
    fn speed_deg_per_s(&self, row: usize) -> f64 {
        let step_s = self.times_s[row] - self.times_s[row - 1];
        self.rotations[row - 1].angle_to(self.rotations[row]).degrees() / step_s.max(self.usual_step_s)
    }
}

/// Makes a mark for each event, and one for each run of rows that are in the same state.
fn marks_of(kinds_by_row: &[KindSet]) -> Vec<Mark> {
    let mut marks = Vec::new();
    for (row, kinds) in kinds_by_row.iter().enumerate() {
        if kinds.is_empty() {
            continue;
        }
        for kind in MarkKind::ALL.into_iter().filter(|&kind| kinds.contains(kind)) {
            let is_state = matches!(kind, MarkKind::NotUnit | MarkKind::NearLock);
            if !is_state {
                marks.push(Mark { kind, first_row: row, last_row: row });
            } else if row == 0 || !kinds_by_row[row - 1].contains(kind) {
                let run_length = kinds_by_row[row..].iter().take_while(|later| later.contains(kind)).count();
                marks.push(Mark { kind, first_row: row, last_row: row + run_length - 1 });
            }
        }
    }
    marks
}
