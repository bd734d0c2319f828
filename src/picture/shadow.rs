//! The soft shadow where the model comes near the ground. It is worked out from a sample of the model's surface.

use glam::{DMat3, DVec3, Vec3Swizzles};
use trackball_mesh::Model;

use crate::render::Shadow;

/// The shadow is a square that reaches so many of the model's radii each way, with so many knots along a side.
const REACH: f64 = 1.25;
const SIDE: usize = 40;
const SPACING: f64 = 2.0 * REACH / (SIDE - 1) as f64;

/// What is higher above the ground than this casts nothing.
const CASTING_HEIGHT: f64 = 0.9;

/// The shadow has this opacity where the model touches.
const OPACITY: f32 = 0.5;

/// The ground lies at `height` along the room's y.
pub fn cast(model: &Model, room_from_model: DMat3, world_from_room: DMat3, height: f64) -> Shadow {
    let mut darkness = vec![0.0; SIDE * SIDE];
    for &point in model.scattered_points() {
        darken(&mut darkness, room_from_model * point, height);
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
