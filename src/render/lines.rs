//! Widens lines into strips of triangles. Graphics APIs draw lines one pixel wide only.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};

use super::{Line, View};

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct LineVertex {
    device: [f32; 3],
    colour: [u8; 4],
    /// Pixels from the middle of the line, and half its width.
    across: [f32; 2],
}

/// Appends two triangles for each segment.
pub fn widen(line: &Line, opacity: f32, view: &View, pixels_per_point: f32, out: &mut Vec<LineVertex>) {
    let pixels_per_device = Vec2::new(view.rect.width(), view.rect.height()) * pixels_per_point / 2.0;
    let half_width = line.width * pixels_per_point / 2.0;
    let mut colour = line.colour.to_srgba_unmultiplied();
    colour[3] = (f32::from(colour[3]) * opacity) as u8;

    let project = |&point: &glam::DVec3| {
        let clip = view.clip_from_world * point.extend(1.0);
        (clip.w > 1e-3).then(|| (clip.truncate() / clip.w).as_vec3())
    };
    let points: Vec<Option<Vec3>> = line.points.iter().map(project).collect();
    let direction =
        |i: usize| Some((((*points.get(i + 1)?)? - points[i]?).truncate() * pixels_per_device).normalize_or_zero());
    for i in 0..points.len().saturating_sub(1) {
        let (Some(from), Some(to), Some(along)) = (points[i], points[i + 1], direction(i)) else { continue };
        // Where the line bends gently, both segments end on one slanted edge, and leave no gap or overlap.
        let side = |neighbour: Option<Vec2>| {
            neighbour.filter(|other| other.dot(along) > 0.5).map_or(along, |other| (other + along).normalize()).perp()
        };
        let sides = [side(i.checked_sub(1).and_then(direction)), side(direction(i + 1))];
        out.extend([(0, -1.0), (0, 1.0), (1, -1.0), (1, -1.0), (0, 1.0), (1, 1.0)].map(|(end, sign): (usize, f32)| {
            let reach = sign * (half_width + 0.75);
            let device = [from, to][end] + (sides[end] * reach / pixels_per_device).extend(0.0);
            LineVertex { device: device.to_array(), colour, across: [reach, half_width] }
        }));
    }
}
