use glam::DVec3;
use trackball_viewer::rotation::Rotation;

use super::*;
use crate::mesh::Model;
use crate::testing;

/// Each level, with its batches.
fn levels(model: &Model) -> Vec<(Level, Vec<Batch>)> {
    let (mut levels, mut batches, progress) = (Vec::new(), Vec::new(), Progress::default());
    let mut sink = |piece| match piece {
        Piece::Batches(more) => batches.extend(more),
        Piece::Done(level) => levels.push((level, std::mem::take(&mut batches))),
    };
    let maker = Levels::new(&model.mesh, model.fit, &progress);
    maker.whole(&mut sink).and_then(|()| maker.reduced(&mut sink)).unwrap();
    levels
}

fn triangle_count(batches: &[Batch]) -> usize {
    batches.iter().map(|batch| batch.indices.len() / 3).sum()
}

#[test]
fn the_whole_level_has_every_triangle_and_the_coarsest_few() {
    let torus = testing::bumpy_torus(120_000);
    let levels = levels(&torus);
    assert_eq!(triangle_count(&levels[0].1), torus.mesh.triangles.len());
    let (coarsest, batches) = levels.last().unwrap();
    // The ridges keep a few more than were asked for.
    assert!(triangle_count(batches) <= 3 * COARSEST_TRIANGLES / 2, "{} triangles", triangle_count(batches));
    assert!(coarsest.error < 0.02, "an error of {}", coarsest.error);
    assert!(coarsest.is_solid);
}

#[test]
fn a_part_has_crisp_edges_and_round_sides() {
    let washer = testing::lathed(48, &[(2.0, 0.0), (2.0, 1.0), (1.0, 1.0), (1.0, 0.0)]);
    let vertices = &levels(&washer)[0].1[0].vertices;
    // Each corner has one normal for its flat face and one for its round face.
    assert!(vertices.iter().all(|vertex| matches!(vertex.normal[2], -127 | 0 | 127)));
    assert!(vertices.len() < 2 * washer.mesh.positions.len() + 8);
}

#[test]
fn only_closed_meshes_that_face_outwards_are_solid() {
    let brick = || testing::brick(DVec3::ONE, Rotation::IDENTITY).mesh;
    assert!(solid::is_solid(&brick()));

    let mut open = brick();
    open.triangles.pop();
    assert!(!solid::is_solid(&open));

    let mut with_inverted_twin = brick();
    with_inverted_twin.positions.extend(brick().positions.iter().map(|&position| position * 0.5 + 3.0));
    with_inverted_twin.triangles.extend(brick().triangles.iter().map(|&[a, b, c]| [a + 8, c + 8, b + 8]));
    assert!(!solid::is_solid(&with_inverted_twin));
}
