//! Tests of exact rotations, the pivot and **Look at**.

use super::*;

#[test]
fn exact_rotations_add_up_about_the_conventions_own_axes() {
    let start = hpr([20.0, -35.0, 50.0]);
    let turn = Rotation::about(Axis::X, Angle::from_degrees(30.1));
    for convention in Convention::all() {
        for (space, wanted) in [(Space::World, turn * start), (Space::Body, start * turn)] {
            let mut state = after([engine(convention), Action::SetReadout(start)]);
            apply(
                &mut state,
                [30.0, 0.1].map(Angle::from_degrees).map(|angle| Action::RotateBy { axis: Axis::X, space, angle }),
            );
            assert_same(state.readout(), wanted);
        }
    }
}

#[test]
fn look_at_aims_the_models_front_and_keeps_its_top_up_for_every_format_and_engine() {
    let direction = [3.0, 1.0, 2.0];
    for format in [Format::Glb, Format::BinaryStl] {
        for convention in [None].into_iter().chain(Convention::all().map(Some)) {
            for action in
                [Action::LookAt(LookAtAction::Direction(direction)), paste("look at (3, 1, 2)", PasteTarget::Pose)]
            {
                let state = after([Action::Prefer(Setting::Convention(convention)), open_as(format), action]);
                let placement = state.placement();
                let [nose, top] = [placement.nose(), placement.top()].map(|axis| matrix(state.orientation()) * axis);
                let wanted = DVec3::from(state.convention().world().vector_to_opengl(direction)).normalize();
                assert!(nose.abs_diff_eq(wanted, 1e-12), "{format:?} in {convention:?}: {nose}");
                assert!(
                    nose.cross(top).dot(placement.world_up()).abs() < 1e-12,
                    "{format:?} in {convention:?} is banked"
                );
                assert!(top.dot(placement.world_up()) > 0.0, "{format:?} in {convention:?} is upside down");
            }
        }
    }
}

#[test]
fn a_click_aims_the_front_at_the_pointer_as_one_undo_step() {
    let mut state = after([Action::Camera(CameraAction::LookFromThreeQuarters), Action::LookAt(LookAtAction::Begin)]);
    for at in [DVec2::new(0.3, 0.4), DVec2::new(-1.2, -0.5)] {
        drag_with(&mut state, Grip::LookAt, DragModifiers::default(), &[[0.0, 0.0], at.to_array()]);
        let nose = state.view_projection().project(matrix(state.orientation()) * state.placement().nose());
        assert!(nose.normalize().abs_diff_eq(at.normalize(), 1e-9), "{nose}");
        state.update(Action::Undo);
        assert_eq!(state.orientation(), Rotation::IDENTITY);
    }
}

#[test]
fn about_its_origin_a_model_keeps_that_point_still_stays_in_view_and_can_be_picked() {
    let Model { mut mesh, format, .. } = trackball_mesh::samples::brick(DVec3::ONE, Rotation::IDENTITY);
    mesh.positions.iter_mut().for_each(|position| position.y += 1.5);
    let cube = Arc::new(Model::new(mesh, format, Vec::new()).unwrap());
    let mut state = after([open_model(cube.clone(), file("cube.obj")), Action::Prefer(Setting::Pivot(Pivot::Origin))]);
    state.update(Action::SetReadout(hpr([0.0, 0.0, 70.0])));
    assert_same(state.readout(), hpr([0.0, 0.0, 70.0]));
    let drawn = |point: DVec3| state.drawn_from_model().transform_point3(point);
    assert!(drawn(cube.fitted_origin()).length() < 1e-12);
    let furthest =
        cube.mesh.positions.iter().map(|&corner| drawn(cube.fit.fitted(corner)).length()).fold(0.0, f64::max);
    assert!((furthest - 1.0).abs() < 1e-9, "{furthest}");

    let on_front = DVec3::new(0.3, -0.2, 1.0 / 3_f64.sqrt());
    let hit = state.picking_view().unwrap().pick(state.view_projection().project(drawn(on_front))).unwrap();
    assert!(hit.point.abs_diff_eq(on_front, 1e-6), "{}", hit.point);
}

#[test]
fn a_pinned_reference_keeps_its_numbers_when_another_model_is_opened() {
    let named = |name: &str, format| ModelFile::new(name.into(), format);
    let mut state = after([engine(Convention::ThreeJs), open_model(brick(), file("a.obj"))]);
    state.update(Action::SetReference(Some(state.document().attitude())));
    let stl = Model {
        format: trackball_mesh::Format::BinaryStl,
        ..trackball_mesh::samples::brick(DVec3::ONE, Rotation::IDENTITY)
    };
    state.update(open_model(Arc::new(stl), named("b.stl", trackball_mesh::Format::BinaryStl)));
    assert_same(state.reference().unwrap(), state.orientation());
}
