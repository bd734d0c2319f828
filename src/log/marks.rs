//! Finds what usually goes wrong in a log.

use rayon::prelude::*;
use trackball_viewer::rotation::Convention;

use super::{Log, time};

/// A jump is a step of more than this, at this many times the speed of the steps around it.
const JUMP_FROM_DEG: f64 = 3.0;
const JUMP_RATIO: f64 = 10.0;

/// A gap is this many times the usual step.
const GAP_RATIO: f64 = 4.5;

const NEAR_LOCK_DEG: f64 = 5.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum MarkKind {
    SignFlip,
    Jump,
    Gap,
    Backwards,
    NotUnit,
    NearLock,
}

impl MarkKind {
    pub const ALL: [Self; 6] = [Self::SignFlip, Self::Jump, Self::Gap, Self::Backwards, Self::NotUnit, Self::NearLock];

    pub fn name(self) -> &'static str {
        ["sign flip", "jump", "gap", "time backwards", "not unit length", "near gimbal lock"][self as usize]
    }
}

/// A row, or a run of rows, with one kind of trouble.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mark {
    pub kind: MarkKind,
    pub first_row: usize,
    pub last_row: usize,
}

/// In the order of their first rows.
pub fn find(log: &Log, usual_step_s: f64) -> Vec<Mark> {
    let order = log.about.convention.unwrap_or(Convention::OpenGl).euler().order();
    let [outer, _, inner] = order.outermost_first().map(|place| order.axes()[place].index());
    let (still_cosine, lock_cosine) = ((JUMP_FROM_DEG / 2.0).to_radians().cos(), NEAR_LOCK_DEG.to_radians().cos());
    let step_s = |row: usize| log.times_s[row] - log.times_s[row - 1];
    let speed =
        |row: usize| log.rotations[row - 1].angle_to(log.rotations[row]).degrees() / step_s(row).max(usual_step_s);
    let is_jump = |row: usize| {
        let mut around: Vec<f64> =
            (row.saturating_sub(4).max(1)..log.len().min(row + 5)).filter(|&other| other != row).map(speed).collect();
        around.sort_by(f64::total_cmp);
        around
            .get(around.len().saturating_sub(1) / 2)
            .is_some_and(|usual| speed(row) > JUMP_RATIO * usual.max(0.1 / usual_step_s))
    };
    let kinds_of = |row: usize| {
        let dot = if row == 0 { 1.0 } else { log.rotations[row - 1].dot(log.rotations[row]) };
        let stamp_step_s =
            log.stamps_ns.get(row.wrapping_sub(1)..=row).map_or(0.0, |pair| time::seconds_between(pair[0], pair[1]));
        let holds = [
            log.about.has_signs && dot < 0.0,
            dot.abs() < still_cosine && is_jump(row),
            stamp_step_s > GAP_RATIO * usual_step_s,
            stamp_step_s < 0.0,
            log.off_unit[row],
            // At the lock, the innermost axis is turned onto the outermost.
            log.rotations[row].matrix()[outer][inner].abs() > lock_cosine,
        ];
        MarkKind::ALL.into_iter().filter(|&kind| holds[kind as usize]).fold(0_u8, |set, kind| set | 1 << kind as u8)
    };
    let sets: Vec<u8> = (0..log.len()).into_par_iter().with_min_len(1 << 16).map(kinds_of).collect();

    let mut marks: Vec<Mark> = Vec::new();
    let mut last_of_kind: [Option<usize>; 6] = [None; 6];
    for (row, set) in sets.into_iter().enumerate().filter(|&(_, set)| set != 0) {
        for kind in MarkKind::ALL.into_iter().filter(|&kind| set & 1 << kind as u8 != 0) {
            // A state lasts; an event happens anew each time.
            let lasts = matches!(kind, MarkKind::NotUnit | MarkKind::NearLock);
            match last_of_kind[kind as usize]
                .map(|place| &mut marks[place])
                .filter(|mark| lasts && mark.last_row + 1 == row)
            {
                Some(mark) => mark.last_row = row,
                None => {
                    last_of_kind[kind as usize] = Some(marks.len());
                    marks.push(Mark { kind, first_row: row, last_row: row });
                }
            }
        }
    }
    marks
}
