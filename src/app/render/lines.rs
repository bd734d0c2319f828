//! Widens lines into strips of triangles. Graphics APIs draw lines one pixel wide only.

use bytemuck::{Pod, Zeroable};
use glam::{DVec3, Vec2, Vec3};

use super::{Line, Shadow, View};

/// A point whose clip w is below this is at or behind the eye, and cannot be projected.
const MIN_CLIP_W: f64 = 1e-3;

/// How far a strip extends beyond its line's edge, to give the shader room for anti-aliasing.
const FRINGE_PIXELS: f32 = 0.75;

/// Two segments get a mitred joint if the cosine of the angle between their directions is above this value, which means
/// a bend of less than 60°.
const GENTLE_BEND_COSINE: f32 = 0.5;

/// The input of `line_vertex` in `line.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct LineVertex {
    /// Position in normalised device coordinates.
    ndc: [f32; 3],
    colour: [u8; 4],
    pixels_from_middle: f32,
    half_width_pixels: f32,
}

/// A straight piece of a line, in normalised device coordinates.
#[derive(Clone, Copy)]
struct Segment {
    from: Vec3,
    to: Vec3,
    /// Unit direction in pixel space, or zero if the segment is seen end-on.
    direction: Vec2,
}

impl Segment {
    /// The unit vector across the line's width, at the end where this segment joins `neighbour`.
    ///
    /// At a bend of less than 60° the two segments share a mitred edge, which leaves no gap or overlap.
    fn across(self, neighbour: Option<Self>) -> Vec2 {
        match neighbour {
            Some(other) if other.direction.dot(self.direction) > GENTLE_BEND_COSINE => {
                (other.direction + self.direction).normalize().perp()
            }
            _ => self.direction.perp(),
        }
    }
}

/// Appends two triangles for each segment of the line.
pub fn widen(line: &Line, opacity: f32, view: &View, pixels_per_point: f32, out: &mut Vec<LineVertex>) {
    // Normalised device coordinates run from −1 to 1 across the view.
    let pixels_per_ndc = Vec2::new(view.rect.width(), view.rect.height()) * pixels_per_point / 2.0;
    let half_width_pixels = line.width * pixels_per_point / 2.0;
    let half_extent = half_width_pixels + FRINGE_PIXELS;
    let [red, green, blue, alpha] = line.colour.to_srgba_unmultiplied();
    let colour = [red, green, blue, (f32::from(alpha) * opacity) as u8];
    let vertex = |middle: Vec3, across: Vec2, pixels_from_middle: f32| {
        let ndc = middle + (across * pixels_from_middle / pixels_per_ndc).extend(0.0);
        LineVertex { ndc: ndc.to_array(), colour, pixels_from_middle, half_width_pixels }
    };

    let segments = segments(line, view, pixels_per_ndc);
    for (index, &segment) in segments.iter().enumerate() {
        let Some(segment) = segment else { continue };
        let previous = if index > 0 { segments[index - 1] } else { None };
        let next = if index + 1 < segments.len() { segments[index + 1] } else { None };
        let across_start = segment.across(previous);
        let across_end = segment.across(next);

        let start_right = vertex(segment.from, across_start, -half_extent);
        let start_left = vertex(segment.from, across_start, half_extent);
        let end_right = vertex(segment.to, across_end, -half_extent);
        let end_left = vertex(segment.to, across_end, half_extent);
        out.extend([start_right, start_left, end_right]);
        out.extend([end_right, start_left, end_left]);
    }
}

/// Appends two triangles for each cell of the shadow's grid that is not fully transparent.
pub fn fill(shadow: &Shadow, view: &View, out: &mut Vec<LineVertex>) {
    let side = shadow.side;
    let vertex = |index: usize| {
        let world = shadow.corner + shadow.steps[0] * (index % side) as f64 + shadow.steps[1] * (index / side) as f64;
        let ndc = ndc_position(view, world)?.to_array();
        let colour = [0, 0, 0, shadow.opacities[index]];
        Some(LineVertex { ndc, colour, pixels_from_middle: 0.0, half_width_pixels: 1.0 })
    };
    for first in (0..side * (side - 1)).filter(|index| index % side < side - 1) {
        let corners = [first, first + 1, first + side, first + side + 1];
        if corners.iter().any(|&index| shadow.opacities[index] > 0)
            && let [Some(a), Some(b), Some(c), Some(d)] = corners.map(vertex)
        {
            out.extend([a, b, c, c, b, d]);
        }
    }
}

/// The line's segments, with `None` for each that has an end behind the eye.
fn segments(line: &Line, view: &View, pixels_per_ndc: Vec2) -> Vec<Option<Segment>> {
    let segment = |ends: &[DVec3]| {
        let from = ndc_position(view, ends[0])?;
        let to = ndc_position(view, ends[1])?;
        Some(Segment { from, to, direction: ((to - from).truncate() * pixels_per_ndc).normalize_or_zero() })
    };
    line.points.windows(2).map(segment).collect()
}

fn ndc_position(view: &View, world: DVec3) -> Option<Vec3> {
    let clip = view.clip_from_world * world.extend(1.0);
    if clip.w > MIN_CLIP_W { Some((clip.truncate() / clip.w).as_vec3()) } else { None }
}
