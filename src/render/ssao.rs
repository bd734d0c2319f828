//! The numbers by which `ssao.wgsl` brings out a model's shape.

use bytemuck::{Pod, Zeroable};
use trackball_mesh::lod::{FINE_SCAN_CREASE_DEG, Level, Primitive};

use super::filters::Filter;
use super::{TargetSize, View};

/// Hollows are looked for within this share of the model's radius.
const REACH_RADII: f64 = 0.11;

/// The reach is at most this share of the picture's shorter side, and lies within these pixels.
const MOST_REACH_SHARE: f32 = 0.045;
const REACH_PIXELS: [f32; 2] = [4.0, 96.0];

/// A crease keeps 1 less this of its brightness.
const LINE_STRENGTH: f32 = 0.42;

/// Depths near the model are rounded by less than this, and so a lesser step is no crease.
const DEPTH_ROUNDING: f32 = 1e-6;

/// This is `Ssao` in `ssao.wgsl`, which explains the fields.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct SsaoUniform {
    pixels_per_depth: f32,
    reach: f32,
    supersampling: f32,
    least_chord: f32,
    least_kink: f32,
    line_step: f32,
    point_step: f32,
    line_strength: f32,
}

/// What the model is drawn as, in a picture that shows its relief.
#[derive(Clone, Copy)]
pub struct SsaoView {
    pub primitive: Primitive,
    pub level: Level,
}

impl SsaoView {
    pub fn filter(self) -> Filter {
        if self.primitive == Primitive::Triangles { Filter::Surface } else { Filter::Cloud }
    }

    /// A picture's views all have one scale, so any will do.
    pub fn uniform(self, view: &View, size: TargetSize, supersampling: u32) -> SsaoUniform {
        let supersampling = supersampling as f32;
        let pixels_per_point = size.pixels_per_point * supersampling;
        let pixels_per_depth = (view.points_per_unit / view.depth_per_unit) as f32 * pixels_per_point;
        let angle_deg = self.level.crease_angle_deg;
        SsaoUniform {
            pixels_per_depth,
            reach: reach_pixels(view, size) * supersampling,
            supersampling,
            least_chord: 2.0 * (angle_deg.to_radians() / 2.0).sin(),
            // A fine scan has lines only at steps of a pixel or more.
            least_kink: (angle_deg / FINE_SCAN_CREASE_DEG).powi(3).max(DEPTH_ROUNDING * pixels_per_depth),
            line_step: (pixels_per_point / 2.0).round().clamp(1.0, 4.0),
            point_step: (1.5 * pixels_per_point).min(8.0),
            line_strength: LINE_STRENGTH,
        }
    }
}

/// How far the occlusion looks from each pixel of the picture.
pub fn reach_pixels(view: &View, size: TargetSize) -> f32 {
    let [least, most] = REACH_PIXELS;
    let shorter_side = size.pixels[0].min(size.pixels[1]) as f32;
    let wanted = (REACH_RADII * view.points_per_unit) as f32 * size.pixels_per_point;
    wanted.min(MOST_REACH_SHARE * shorter_side).clamp(least, most)
}
