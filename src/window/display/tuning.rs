//! The numbers and choices in which a graphics card and a software driver differ.

use std::time::Duration;

use super::software;
use crate::render::{Gpu, Quality};

#[derive(Clone, Copy)]
pub struct Tuning {
    /// The quality in motion, unless measured times say otherwise.
    pub usual_quality: Quality,
    /// The time that a frame in motion may spend on triangles.
    pub motion_time: Duration,
    /// A cautious guess at the time of one triangle, until something has been measured.
    pub first_triangle_time_s: f64,
}

pub const GRAPHICS_CARD: Tuning =
    Tuning { usual_quality: Quality::Fine, motion_time: Duration::from_millis(10), first_triangle_time_s: 4e-9 };

impl Tuning {
    pub fn of(gpu: &Gpu) -> Self {
        if gpu.is_software() { software::TUNING } else { GRAPHICS_CARD }
    }
}
