//! The three rings of the Euler angles, with their axles and pivots.

use glam::DVec3;

use super::Stage;
use crate::render::Occlusion;
use crate::state::Grip;

/// Where the outer ring's axle is held, in model radii.
const MOUNT_RADIUS: f64 = 1.2;

pub fn draw(stage: &mut Stage<'_>) {
    let (state, gimbal) = (stage.state, stage.state.gimbal());
    let held =
        state.drag.as_ref().and_then(|drag| if let Grip::Ring(listed) = drag.grip { Some(listed) } else { None });
    let nearness = gimbal.nearness();
    let mut bearing_radius = MOUNT_RADIUS;
    for (depth, ring) in gimbal.rings.into_iter().enumerate() {
        let own = stage.palette.axis(ring.colour);
        let is_lining_up = depth != 1 && nearness > 0.0;
        let mut colour =
            if is_lining_up { own.lerp_to_gamma(stage.palette.warning, 0.35 + 0.65 * nearness as f32) } else { own };
        let is_pointed_at = held.or(state.hovered_ring) == Some(ring.listed);
        if is_pointed_at {
            colour = colour.lerp_to_gamma(egui::Color32::WHITE, 0.45);
        }
        stage.ring(ring.axis, ring.radius, if is_pointed_at || is_lining_up { 2.0 } else { 1.3 }, colour);

        // The axle runs through the centre, to a pivot at each end in the ring outside.
        stage.line(
            [-ring.axis * bearing_radius, ring.axis * bearing_radius],
            1.5,
            own.gamma_multiply(0.85),
            Occlusion::Hidden,
        );
        for end in [ring.axis, -ring.axis] {
            stage.rod(end * (bearing_radius - 0.085), end * (bearing_radius + 0.045), 0.034, own);
        }
        bearing_radius = ring.radius;

        // An arrowhead shows which way the angle grows, and that the ring turns.
        let around = 0.55 + 0.5 * depth as f64;
        stage.cone(ring.point(around), ring.point(around + 0.11), 0.047, own);
        let on_screen = |around: &f64| {
            stage.lens.project(ring.point(*around)).distance(stage.lens.project(DVec3::ZERO))
                + 0.3 * stage.nearness(ring.point(*around))
        };
        let label_at =
            [around, around + std::f64::consts::PI].into_iter().max_by(|a, b| on_screen(a).total_cmp(&on_screen(b)));
        stage.label(ring.point(label_at.unwrap_or(around) - 0.12), ring.name, own);
    }
    if nearness > 0.0 {
        let (lost, colour) =
            (gimbal.lost_axis() * 1.27, stage.palette.text.gamma_multiply(0.45 + 0.55 * nearness as f32));
        stage.dashes(-lost, lost, 3.0, colour);
        let upper = if stage.lens.project(lost).y < stage.lens.project(-lost).y { -lost } else { lost };
        stage.label(upper, if gimbal.looks_locked() { "lost axis" } else { "nearly lost" }, colour);
    }
}
