//! The soft shadow where the model comes near the ground. It is worked out from a sample of the model's surface.

use glam::{DMat3, DVec3, Vec3Swizzles};

use crate::mesh::Model;
use crate::render::Shadow;

/// The shadow is a square that reaches so many of the model's radii each way, with so many knots along a side.
const REACH: f64 = 1.25;
const SIDE: usize = 40;
const SPACING: f64 = 2.0 * REACH / (SIDE - 1) as f64;

/// What is higher above the ground than this casts nothing.
const CASTING_HEIGHT: f64 = 0.9;

/// The shadow has this opacity where the model touches.
const OPACITY: f32 = 0.5;

/// So many triangles or points are looked at, and a large triangle at up to so many places along a side.
const SAMPLES: usize = 8000;
const MOST_STEPS: f64 = 48.0;

/// The ground lies at `height` along the room's y.
pub fn cast(model: &Model, room_from_model: DMat3, world_from_room: DMat3, height: f64) -> Shadow {
    let mesh = &model.mesh;
    let in_room = |position| room_from_model * model.fit.fitted(position);
    let mut darkness = vec![0.0; SIDE * SIDE];
    for element in (0..mesh.element_count()).step_by(mesh.element_count().div_ceil(SAMPLES).max(1)) {
        if mesh.is_cloud() {
            darken(&mut darkness, in_room(mesh.positions[element]), height);
            continue;
        }
        let [a, b, c] = mesh.corners(mesh.triangles[element]).map(in_room);
        let steps_to = |corner: DVec3| ((corner - a).xz().length() / SPACING).ceil().clamp(1.0, MOST_STEPS);
        let (steps_to_b, steps_to_c) = (steps_to(b), steps_to(c));
        for towards_b in (0..=steps_to_b as u32).map(|step| f64::from(step) / steps_to_b) {
            let steps = (steps_to_c * (1.0 - towards_b)) as u32;
            for towards_c in (0..=steps).map(|step| f64::from(step) / steps_to_c) {
                darken(&mut darkness, a + (b - a) * towards_b + (c - a) * towards_c, height);
            }
        }
    }
    for stride in [1, SIDE, 1, SIDE] {
        darkness = blurred(&darkness, stride);
    }
    Shadow {
        corner: world_from_room * DVec3::new(-REACH, height, -REACH),
        steps: [world_from_room.x_axis * SPACING, world_from_room.z_axis * SPACING],
        side: SIDE,
        opacities: darkness.into_iter().map(|share| (255.0 * OPACITY * share) as u8).collect(),
    }
}

/// A knot is as dark as the lowest point over it makes it. Those at the rim are left clear for the blur.
#[inline]
fn darken(darkness: &mut [f32], point: DVec3, ground_height: f64) {
    let [column, row] = ((point.xz() + REACH) / SPACING + 0.5).to_array().map(|place| place as usize);
    if (2..SIDE - 2).contains(&column) && (2..SIDE - 2).contains(&row) {
        let nearness = (1.0 - (point.y - ground_height) / CASTING_HEIGHT).clamp(0.0, 1.0) as f32;
        let knot = &mut darkness[row * SIDE + column];
        *knot = knot.max(nearness * nearness);
    }
}

fn blurred(values: &[f32], stride: usize) -> Vec<f32> {
    let at = |place: Option<usize>| place.and_then(|place| values.get(place)).copied().unwrap_or(0.0);
    (0..values.len())
        .map(|place| (at(place.checked_sub(stride)) + values[place] + at(Some(place + stride))) / 3.0)
        .collect()
}
