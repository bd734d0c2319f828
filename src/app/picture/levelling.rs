//! Draws the points clicked with the levelling tool (which rests the model on a chosen face), and highlights what the
//! next click would pick.
//!
//! The highlight is a 2D overlay, so that moving the pointer never redraws the model.

use std::f64::consts::TAU;

use egui::Pos2;
use glam::DVec3;
use trackball_mesh::pick::PATCH_RADIUS;

use super::Canvas;
use super::canvas::arc;
use crate::render::{Mark, Occlusion};
use crate::state::{Levelling, Lit};

const FILL_OPACITY: f32 = 0.4;
const RIM_WIDTH: f32 = 1.5;
const EDGE_WIDTH: f32 = 4.0;
const POINT_RADIUS: f32 = 5.0;

pub fn draw(canvas: &mut Canvas<'_>, levelling: &Levelling) {
    let drawn_from_model = canvas.state.drawn_from_model();
    let points: Vec<DVec3> = levelling.points().iter().map(|&point| drawn_from_model.transform_point3(point)).collect();
    for &point in &points {
        canvas.bead(point, POINT_RADIUS.into(), canvas.palette.warning);
    }
    canvas.line(points, 2.0, canvas.palette.warning, Occlusion::Faint);
    if let Some(lit) = levelling.lit() {
        let marks = highlight(lit, canvas.palette.warning, |point| {
            canvas.view.project(drawn_from_model.transform_point3(point))
        });
        canvas.marks.extend(marks);
    }
}

fn highlight(lit: &Lit, colour: egui::Color32, on_screen: impl Fn(DVec3) -> Pos2) -> Vec<Mark> {
    let fill = colour.gamma_multiply(FILL_OPACITY);
    match *lit {
        Lit::Face(ref face) => {
            let triangles = face.triangles.iter().map(|triangle| triangle.map(&on_screen));
            let fills = triangles.map(|[hub, second, third]| Mark::Fan { hub, rim: vec![second, third], colour: fill });
            let rim =
                face.rim.iter().map(|side| Mark::Segment { ends: side.map(&on_screen), width: RIM_WIDTH, colour });
            fills.chain(rim).collect()
        }
        Lit::Patch { centre, normal } => {
            let start = centre + normal.any_orthonormal_vector() * PATCH_RADIUS;
            let rim: Vec<Pos2> = arc(centre, normal, start, TAU).map(&on_screen).collect();
            vec![
                Mark::Fan { hub: on_screen(centre), rim: rim.clone(), colour: fill },
                Mark::Curve { points: rim, width: RIM_WIDTH, colour },
            ]
        }
        Lit::Edge(ends) => vec![Mark::Segment { ends: ends.map(on_screen), width: EDGE_WIDTH, colour }],
        Lit::Point(point) => vec![Mark::Circle { centre: on_screen(point), radius: POINT_RADIUS, colour }],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_patch_is_as_large_as_the_part_of_the_scan_that_is_fitted() {
        let lit = Lit::Patch { centre: DVec3::new(0.5, 0.2, 0.0), normal: DVec3::Z };
        let marks = highlight(&lit, egui::Color32::WHITE, |point| egui::pos2(point.x as f32, point.y as f32));
        let Mark::Fan { hub, rim, .. } = &marks[0] else { panic!("the patch is not filled") };
        for corner in rim {
            assert!((f64::from(corner.distance(*hub)) - PATCH_RADIUS).abs() < 1e-6, "{corner}");
        }
    }
}
