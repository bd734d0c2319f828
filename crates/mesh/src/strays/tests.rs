use std::f64::consts::TAU;

use glam::{DMat3, DVec3};
use trackball_io::job::Progress;

use crate::write::tests::export;
use crate::write::{Pivot, TransformedModel};
use crate::{Mesh, Model, pick};

/// A torus about 2.8 across, as a reader would return it.
fn torus(triangles: u32) -> Mesh<DVec3> {
    let model = crate::samples::bumpy_torus(triangles);
    let positions = model.mesh.positions.iter().map(|&position| model.in_file(position)).collect();
    Mesh { positions, triangles: model.mesh.triangles, ..Mesh::default() }
}

fn with_vertex_at(mut mesh: Mesh<DVec3>, vertex: usize, position: DVec3) -> Mesh<DVec3> {
    mesh.positions[vertex] = position;
    mesh
}

fn with_quad(mut mesh: Mesh<DVec3>, corners: [[f64; 3]; 4]) -> Mesh<DVec3> {
    let first = mesh.positions.len() as u32;
    mesh.positions.extend(corners.map(DVec3::from));
    mesh.triangles.extend([[first, first + 1, first + 2], [first, first + 2, first + 3]]);
    mesh
}

fn ground(half: f64) -> [[f64; 3]; 4] {
    [[-half, -half, -1.0], [half, -half, -1.0], [half, half, -1.0], [-half, half, -1.0]]
}

#[track_caller]
fn assert_fitted_to_the_torus(model: &Model, stray_count: usize) {
    assert_eq!(model.strays.len(), stray_count);
    assert_eq!(model.warnings.len(), 1, "{:?}", model.warnings);
    let radius = model.fit.radius * model.scale;
    assert!((1.3..1.6).contains(&radius), "the radius is {radius}");
}

#[track_caller]
fn assert_fitted_whole(mesh: Mesh<DVec3>) {
    let model = crate::samples::model(mesh);
    assert_eq!(model.warnings, Vec::<String>::new());
    assert_eq!(model.fit.centre, (model.bounds.centre() - model.origin) / model.scale);
    for &position in &model.mesh.positions {
        let distance = model.fit.fitted(position).length();
        assert!(distance < 1.0 + 1e-12, "a vertex is {distance} radii out");
    }
}

#[test]
fn one_far_vertex_is_named_and_left_out_of_the_fit_but_not_of_the_bounds() {
    for triangles in [200, 5000, 100_000] {
        let model = crate::samples::model(with_vertex_at(torus(triangles), 7, DVec3::new(0.0, 0.0, -1e6)));
        assert_fitted_to_the_torus(&model, 1);
        assert_eq!(model.bounds.min.z, -1e6);
        let warning = &model.warnings[0];
        assert!(warning.starts_with("1 stray vertex lies 1000000 away"), "{warning}");
        assert!(warning.ends_with("the view is fitted to the rest"), "{warning}");
    }
}

#[test]
fn a_few_far_points_of_a_cloud_are_strays() {
    let mut cloud = Mesh { triangles: Vec::new(), ..torus(20_000) };
    cloud.positions.extend([DVec3::X * 500.0, DVec3::Y * -2000.0, DVec3::Z * 50.0]);
    let model = crate::samples::model(cloud);
    assert_fitted_to_the_torus(&model, 3);
    assert!(model.warnings[0].starts_with("3 stray points lie up to "), "{:?}", model.warnings);
}

#[test]
fn a_far_crumb_and_a_triangle_of_damaged_numbers_are_strays() {
    let crumb = [[1e4, 0.0, 0.0], [1e4, 1.0, 0.0], [1e4, 1.0, 1.0], [1e4, 0.0, 1.0]];
    let damaged = [[1e20, 0.0, 0.0], [0.0, 1e20, 0.0], [0.0, 0.0, -1e20], [5e19, 3e12, 1e20]];
    for corners in [crumb, damaged] {
        assert_fitted_to_the_torus(&crate::samples::model(with_quad(torus(5000), corners)), 4);
    }
}

#[test]
fn however_far_a_stray_is_every_area_is_finite_and_the_bulk_keeps_its_own() {
    for far in [1e6, 1e30, 3e38, f64::MAX] {
        let model = crate::samples::model(with_vertex_at(torus(5000), 7, DVec3::new(far, -far, far)));
        assert_fitted_to_the_torus(&model, 1);
        for &triangle in &model.mesh.triangles {
            let area = model.mesh.area_normal(triangle).length();
            assert!(area.is_finite(), "an area is {area} with a stray at {far}");
            assert!(triangle.contains(&7) || area > 1e-4, "an area is {area} with a stray at {far}");
        }
    }
}

#[test]
fn a_survey_keeps_its_millimetres_beside_a_stray_at_zero() {
    let mut survey = torus(5000);
    for position in &mut survey.positions {
        *position += DVec3::new(500_000.0, 5_000_000.0, 10.0);
    }
    let survey = with_vertex_at(survey, 7, DVec3::ZERO);
    let model = crate::samples::model(survey.clone());
    assert_fitted_to_the_torus(&model, 1);
    for (vertex, &position) in survey.positions.iter().enumerate() {
        let error = model.vertex_in_file(vertex).distance(position);
        assert!(error < 1e-6, "vertex {vertex} moved by {error}");
    }
}

#[test]
fn an_export_has_the_stray_where_the_file_had_it() {
    let far = f64::from(1e25_f32);
    let model = crate::samples::model(with_vertex_at(torus(5000), 7, DVec3::X * far));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved.ply");
    export(&TransformedModel::new(&model, DMat3::IDENTITY, Pivot::Origin, DVec3::Y), &path).unwrap();
    let saved = crate::load(&path, &Progress::default()).unwrap();
    assert_eq!(saved.bounds, model.bounds);
}

#[test]
fn a_stray_costs_the_rest_of_a_turned_model_neither_its_place_nor_its_digits() {
    let folder = tempfile::tempdir().unwrap();
    let rotation = DMat3::from_rotation_z(0.5);
    for offset in [DVec3::ZERO, DVec3::splat(5e6)] {
        let mut mesh = torus(5000);
        mesh.positions.iter_mut().for_each(|position| *position += offset);
        let clean = crate::samples::model(Mesh {
            positions: mesh.positions.clone(),
            triangles: mesh.triangles.clone(),
            ..Mesh::default()
        });
        let strayed = crate::samples::model(with_vertex_at(mesh, 7, DVec3::splat(-1e7)));
        for name in ["saved.ply", "saved.obj", "saved.glb"] {
            for pivot in [Pivot::Centre, Pivot::Origin, Pivot::Ground] {
                let [expected, found] = [&clean, &strayed].map(|model| {
                    let path = folder.path().join(name);
                    export(&TransformedModel::new(model, rotation, pivot, DVec3::Y), &path).unwrap();
                    crate::load(&path, &Progress::default()).unwrap().bulk_bounds
                });
                assert!(found.min.abs_diff_eq(expected.min, 1e-3), "{name}, {pivot:?}: {found:?}, {expected:?}");
                assert!(found.max.abs_diff_eq(expected.max, 1e-3), "{name}, {pivot:?}: {found:?}, {expected:?}");
            }
        }
    }
}

#[test]
fn a_model_with_no_area_says_so() {
    let mut mesh = torus(5000);
    mesh.positions.iter_mut().for_each(|position| *position *= DVec3::X);
    assert_eq!(
        crate::samples::model(mesh).warnings,
        ["none of its triangles has an area, so there is no surface to show"]
    );
}

#[test]
fn the_ground_ignores_strays() {
    let model = crate::samples::model(with_vertex_at(torus(5000), 7, DVec3::NEG_Z * 1e6));
    let extent = pick::extent(&model, DVec3::Z);
    assert!((-0.4..-0.2).contains(&extent.least), "{extent:?}");
    assert!((0.2..0.4).contains(&extent.most), "{extent:?}");
}

#[test]
fn an_object_on_a_large_ground_has_no_strays() {
    for half in [20.0, 1000.0, 50_000.0] {
        assert_fitted_whole(with_quad(torus(20_000), ground(half)));
    }
}

#[test]
fn long_thin_models_have_no_strays() {
    let mut stretched = torus(5000);
    for position in &mut stretched.positions {
        position.x *= 1e6;
    }
    assert_fitted_whole(stretched);

    let blade = [[0.0, -1.0, 0.0], [500.0, -1.0, 0.0], [500.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
    assert_fitted_whole(with_quad(torus(5000), blade));

    let rim = 500;
    let on_rim = |i: u32| glam::DVec2::from_angle(TAU * f64::from(i) / f64::from(rim)).extend(0.0);
    let positions = (0..rim).map(on_rim).chain([DVec3::Z * 5000.0]).collect();
    let triangles = (0..rim).map(|i| [i, (i + 1) % rim, rim]).collect();
    assert_fitted_whole(Mesh { positions, triangles, ..Mesh::default() });
}

#[test]
fn far_points_that_are_many_or_that_are_all_there_is_to_see_are_no_strays() {
    let mut two_places = Mesh { triangles: Vec::new(), ..torus(20_000) };
    for position in two_places.positions.iter_mut().step_by(60) {
        position.x += 1e5;
    }
    assert_fitted_whole(two_places);

    // A depth camera writes zeros wherever it saw nothing.
    let mut positions = vec![DVec3::ZERO; 1000];
    positions.extend([DVec3::X, DVec3::Y]);
    assert_fitted_whole(Mesh { positions, ..Mesh::default() });
}
