//! A soft contact shadow on the ground, computed from points sampled on the model's surface.

use glam::{DAffine3, DMat3, DVec3, Vec3Swizzles};
use trackball_mesh::Model;

use crate::render::Shadow;

/// Half the width of the square grid on which the shadow is computed, in model radii.
const HALF_WIDTH: f64 = 1.25;

/// The number of vertices along each side of the shadow's grid.
const SIDE: usize = 40;
const SPACING: f64 = 2.0 * HALF_WIDTH / (SIDE - 1) as f64;

/// Points that are higher above the ground than this, in model radii, cast no shadow.
const CASTING_HEIGHT: f64 = 0.9;

/// The shadow's opacity where the model touches the ground.
const OPACITY: f32 = 0.5;

/// Computes the model's shadow on the ground. The ground is the plane y = `height` in the room frame, which is the
/// world frame rotated so that y is up.
pub fn cast(model: &Model, room_from_model: DAffine3, world_from_room: DMat3, height: f64) -> Shadow {
    let mut darkness = vec![0.0; SIDE * SIDE];
    for &point in model.scattered_points() {
        darken(&mut darkness, room_from_model.transform_point3(point), height);
    }
    for stride in [1, SIDE, 1, SIDE] {
        darkness = blurred(&darkness, stride);
    }
    Shadow {
        corner: world_from_room * DVec3::new(-HALF_WIDTH, height, -HALF_WIDTH),
        steps: [world_from_room.x_axis * SPACING, world_from_room.z_axis * SPACING],
        side: SIDE,
        opacities: darkness.into_iter().map(|fraction| (255.0 * OPACITY * fraction) as u8).collect(),
    }
}

/// Darkens the grid vertex under `point`. The lowest point above a vertex decides its darkness. The grid's border is
/// left clear, so that the blur has room to spread.
#[inline]
fn darken(darkness: &mut [f32], point: DVec3, ground_height: f64) {
    let [column, row] = ((point.xz() + HALF_WIDTH) / SPACING + 0.5).to_array().map(|coordinate| coordinate as usize);
    if (2..SIDE - 2).contains(&column) && (2..SIDE - 2).contains(&row) {
        let nearness = (1.0 - (point.y - ground_height) / CASTING_HEIGHT).clamp(0.0, 1.0) as f32;
        let vertex = &mut darkness[row * SIDE + column];
        *vertex = vertex.max(nearness * nearness);
    }
}

fn blurred(values: &[f32], stride: usize) -> Vec<f32> {
    let at = |index: Option<usize>| index.and_then(|index| values.get(index)).copied().unwrap_or(0.0);
    (0..values.len())
        .map(|index| (at(index.checked_sub(stride)) + values[index] + at(Some(index + stride))) / 3.0)
        .collect()
}
