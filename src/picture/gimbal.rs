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
        let is_pointed_at = held.or(state.hovered_ring) == Some(ring.listed);
        let colour = if is_pointed_at { own.lerp_to_gamma(egui::Color32::WHITE, 0.45) } else { own };
        stage.ring(ring.axis, ring.radius, if is_pointed_at { 2.2 } else { 1.4 }, colour);
        if is_lining_up {
            // A glow, so that each keeps its own colour.
            let glow = stage.palette.warning.gamma_multiply(0.25 + 0.55 * nearness as f32);
            let width = (0.06 * stage.view.points_per_unit as f32).min(24.0);
            stage.line(
                Stage::arc(DVec3::ZERO, ring.axis, ring.point(0.0), std::f64::consts::TAU),
                width,
                glow,
                Occlusion::Hidden,
            );
        }

        // The axle runs through the centre, to a pivot at each end in the ring outside.
        stage.line(
            [-ring.axis * bearing_radius, ring.axis * bearing_radius],
            1.5,
            own.gamma_multiply(0.85),
            Occlusion::Hidden,
        );
        for end in [ring.axis, -ring.axis] {
            stage.rod(end * (bearing_radius - 0.085), end * (bearing_radius + 0.045), 0.028, own);
        }
        bearing_radius = ring.radius;

        // An arrowhead shows which way the angle grows, and that the ring turns.
        let around = 0.55 + 0.5 * depth as f64;
        stage.cone(ring.point(around), ring.point(around + 0.11), 0.04, own);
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
        let name = if gimbal.looks_locked() { "lost axis" } else { "nearly lost" };
        stage.text(
            stage.view.project(upper * 0.68) + egui::vec2(12.0, 0.0),
            egui::Align2::LEFT_CENTER,
            name,
            15.0,
            stage.palette.text,
        );
    }
}
