//! Widens lines into strips of triangles. Graphics APIs draw lines one pixel wide only.

use bytemuck::{Pod, Zeroable};
use glam::{DVec3, Vec2, Vec3};

use super::plan::BACK_DEPTH;
use super::{Line, Shadow, View};

/// A point whose clip w is below this lies at the eye or behind it, and has no place on the screen.
const LEAST_CLIP_W: f64 = 1e-3;

/// A strip reaches so many pixels beyond its line's edge, which leaves the shader room to soften that edge.
const FRINGE_PIXELS: f32 = 0.75;

/// A bend is gentle if its cosine is above this, which makes it less than 60°.
const GENTLE_BEND_COSINE: f32 = 0.5;

/// This is the input of `line_vertex` in `line.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct LineVertex {
    /// Its place in normalised device coordinates.
    device: [f32; 3],
    colour: [u8; 4],
    pixels_from_middle: f32,
    half_width_pixels: f32,
}

impl LineVertex {
    /// Keeps its place on the screen, and goes behind everything else, so that it shows only over the background.
    pub fn send_to_back(&mut self) {
        self.device[2] = BACK_DEPTH;
    }
}

/// A straight piece of a line, in normalised device coordinates.
#[derive(Clone, Copy)]
struct Segment {
    from: Vec3,
    to: Vec3,
    /// Its direction on the screen, as a unit vector in pixels. It is zero if the segment is seen end-on.
    direction: Vec2,
}

impl Segment {
    /// The direction across the strip at the end where it meets this neighbour.
    ///
    /// Where the line bends gently, both segments end on one slanted edge, and leave no gap or overlap.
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
    // Device coordinates run from −1 to 1 across the view.
    let pixels_per_device = Vec2::new(view.rect.width(), view.rect.height()) * pixels_per_point / 2.0;
    let half_width_pixels = line.width * pixels_per_point / 2.0;
    let reach = half_width_pixels + FRINGE_PIXELS;
    let [red, green, blue, alpha] = line.colour.to_srgba_unmultiplied();
    let colour = [red, green, blue, (f32::from(alpha) * opacity) as u8];
    let vertex = |middle: Vec3, across: Vec2, pixels_from_middle: f32| {
        let device = middle + (across * pixels_from_middle / pixels_per_device).extend(0.0);
        LineVertex { device: device.to_array(), colour, pixels_from_middle, half_width_pixels }
    };

    let segments = segments(line, view, pixels_per_device);
    for (index, &segment) in segments.iter().enumerate() {
        let Some(segment) = segment else { continue };
        let previous = if index > 0 { segments[index - 1] } else { None };
        let next = if index + 1 < segments.len() { segments[index + 1] } else { None };
        let across_start = segment.across(previous);
        let across_end = segment.across(next);

        let start_right = vertex(segment.from, across_start, -reach);
        let start_left = vertex(segment.from, across_start, reach);
        let end_right = vertex(segment.to, across_end, -reach);
        let end_left = vertex(segment.to, across_end, reach);
        out.extend([start_right, start_left, end_right]);
        out.extend([end_right, start_left, end_left]);
    }
}

/// Appends two triangles for each cell of a shadow that is not clear.
pub fn fill(shadow: &Shadow, view: &View, out: &mut Vec<LineVertex>) {
    let side = shadow.side;
    let vertex = |knot: usize| {
        let world = shadow.corner + shadow.steps[0] * (knot % side) as f64 + shadow.steps[1] * (knot / side) as f64;
        let device = device_position(view, world)?.to_array();
        let colour = [0, 0, 0, shadow.opacities[knot]];
        Some(LineVertex { device, colour, pixels_from_middle: 0.0, half_width_pixels: 1.0 })
    };
    for first in (0..side * (side - 1)).filter(|knot| knot % side < side - 1) {
        let knots = [first, first + 1, first + side, first + side + 1];
        if knots.iter().any(|&knot| shadow.opacities[knot] > 0)
            && let [Some(a), Some(b), Some(c), Some(d)] = knots.map(vertex)
        {
            out.extend([a, b, c, c, b, d]);
        }
    }
}

/// The line's segments, with `None` for each that has an end behind the eye.
fn segments(line: &Line, view: &View, pixels_per_device: Vec2) -> Vec<Option<Segment>> {
    let segment = |ends: &[DVec3]| {
        let from = device_position(view, ends[0])?;
        let to = device_position(view, ends[1])?;
        Some(Segment { from, to, direction: ((to - from).truncate() * pixels_per_device).normalize_or_zero() })
    };
    line.points.windows(2).map(segment).collect()
}

fn device_position(view: &View, world: DVec3) -> Option<Vec3> {
    let clip = view.clip_from_world * world.extend(1.0);
    if clip.w > LEAST_CLIP_W { Some((clip.truncate() / clip.w).as_vec3()) } else { None }
}
