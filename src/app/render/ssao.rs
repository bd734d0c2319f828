//! Parameters for the screen-space ambient occlusion (SSAO) and crease lines in `ssao.wgsl`.

use bytemuck::{Pod, Zeroable};
use trackball_mesh::lod::{FINE_SCAN_CREASE_DEG, Level, Primitive};

use super::filters::Filter;
use super::{TargetSize, View};

/// Canvas pixels per texel of the occlusion buffer, along each axis. Must match `OCCLUSION_TEXEL` in `ssao.wgsl`.
pub const OCCLUSION_TEXEL: u32 = 2;

/// The SSAO sampling radius, in model radii.
const SAMPLE_RADIUS: f64 = 0.11;

/// Upper limit on the SSAO sampling radius, as a fraction of the image's shorter side.
const MAX_RADIUS_FRACTION: f32 = 0.045;

/// Minimum and maximum SSAO sampling radius, in pixels. Applied after [`MAX_RADIUS_FRACTION`].
const RADIUS_RANGE_PIXELS: [f32; 2] = [4.0, 96.0];

/// The fraction by which a crease line darkens the surface.
const LINE_STRENGTH: f32 = 0.42;

/// Bound on the rounding error of depths near the model. A smaller depth step is not a crease.
const DEPTH_ROUNDING: f32 = 1e-6;

/// Mirrors `Ssao` in `ssao.wgsl`, which documents the fields.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct SsaoUniform {
    pixels_per_depth: f32,
    radius: f32,
    min_chord: f32,
    min_kink: f32,
    line_step: f32,
    point_step: f32,
    line_strength: f32,
    padding: f32,
}

/// The primitive and LOD that the model is drawn with, which determine the SSAO settings.
#[derive(Clone, Copy)]
pub struct SsaoView {
    pub primitive: Primitive,
    pub level: Level,
}

impl SsaoView {
    pub fn filter(self) -> Filter {
        if self.primitive == Primitive::Triangles { Filter::Surface } else { Filter::Cloud }
    }

    /// Computes the shader's parameters. All views of a picture have the same scale, so `view` can be any of them.
    pub fn uniform(self, view: &View, size: TargetSize, supersampling: u32) -> SsaoUniform {
        let supersampling = supersampling as f32;
        let pixels_per_point = size.pixels_per_point * supersampling;
        let pixels_per_depth = (view.points_per_unit / view.depth_per_unit) as f32 * pixels_per_point;
        let angle_deg = self.level.crease_angle_deg;
        SsaoUniform {
            pixels_per_depth,
            radius: radius_pixels(view, size) * supersampling,
            min_chord: 2.0 * (angle_deg.to_radians() / 2.0).sin(),
            // A dense scan gets lines only at depth steps of a pixel or more.
            min_kink: (angle_deg / FINE_SCAN_CREASE_DEG).powi(3).max(DEPTH_ROUNDING * pixels_per_depth),
            line_step: (pixels_per_point / 2.0).round().clamp(1.0, 4.0),
            point_step: (1.5 * pixels_per_point).min(8.0),
            line_strength: LINE_STRENGTH,
            padding: 0.0,
        }
    }
}

/// The SSAO sampling radius, in output pixels.
pub fn radius_pixels(view: &View, size: TargetSize) -> f32 {
    let [min, max] = RADIUS_RANGE_PIXELS;
    let shorter_side = size.pixels[0].min(size.pixels[1]) as f32;
    let unclamped = (SAMPLE_RADIUS * view.points_per_unit) as f32 * size.pixels_per_point;
    unclamped.min(MAX_RADIUS_FRACTION * shorter_side).clamp(min, max)
}
