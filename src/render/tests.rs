use std::sync::Arc;

use glam::DVec3;
use image::RgbaImage;
use wgpu::naga;

use super::*;
use crate::job::Progress;
use crate::lod::Levels;
use crate::mesh::{Attribute, Mesh, Model};
use crate::picture::{self, Purpose};
use crate::state::{Action, CameraAction, Settings, State};
use crate::testing::{self, hpr};

const SIZE: TargetSize = TargetSize { pixels: [640, 640], pixels_per_point: 1.0 };

#[test]
fn the_shaders_are_valid_and_agree_with_our_uniform() {
    for source in [pipelines::MESH_SHADER, pipelines::LINE_SHADER] {
        let module = naga::front::wgsl::parse_str(source).unwrap();
        naga::valid::Validator::new(naga::valid::ValidationFlags::all(), naga::valid::Capabilities::empty())
            .validate(&module)
            .unwrap();
        for (_, instance) in module.types.iter().filter(|(_, each)| each.name.as_deref() == Some("Instance")) {
            assert_eq!(instance.inner.size(module.to_ctx()) as usize, size_of::<pipelines::InstanceUniform>());
        }
    }
}

/// The picture at rest and the one in motion, on a clear background.
fn both_pictures(model: Model, zoom: f64) -> [RgbaImage; 2] {
    let mut renderer = Renderer::new(Gpu::headless().unwrap(), wgpu::TextureFormat::Rgba8Unorm);
    let (mut uploaded, progress) = (renderer.new_model(), Progress::default());
    let levels = Levels::new(&model.mesh, model.fit, &progress);
    levels
        .whole(&mut |piece| uploaded.add(piece))
        .and_then(|()| levels.reduced(&mut |piece| uploaded.add(piece)))
        .unwrap();

    let mut state = State::default();
    state.update(Action::ShowModel { model: Arc::new(model), path: None });
    state.update(Action::SetSettings(Settings { show_axes: false, ..Settings::default() }));
    state.update(Action::SetReadout(hpr([25.0, -55.0, 10.0])));
    state.update(Action::Camera(CameraAction::Zoom { factor: zoom, towards: glam::DVec2::new(0.45, 0.0) }));
    let list = picture::compose(
        &state,
        egui::Rect::from_min_size(egui::Pos2::ZERO, [640.0; 2].into()),
        Purpose::TransparentFile,
    )
    .list;
    [Detail::Whole, Detail::Budget(crate::lod::COARSEST_TRIANGLES)].map(|detail| {
        let mut still = Still::new(&renderer, SIZE, Smoothing::Multisampling);
        assert_eq!(still.begin(&mut renderer, &list, &uploaded, detail).is_reduced, detail != Detail::Whole);
        while !still.is_done() {
            still.advance(&renderer, 20_000);
        }
        renderer.gpu.read_pixels(still.picture.texture()).unwrap()
    })
}

/// The share of the outline that two pictures have in common, and their mean difference inside it, out of 255.
fn likeness([whole, reduced]: &[RgbaImage; 2]) -> (f64, f64) {
    let pairs = || whole.pixels().zip(reduced.pixels());
    let common: Vec<_> = pairs().filter(|(a, b)| a[3] > 127 && b[3] > 127).collect();
    let difference: f64 =
        common.iter().map(|(a, b)| f64::from((0..3).map(|i| a[i].abs_diff(b[i])).max().unwrap())).sum();
    (
        common.len() as f64 / pairs().filter(|(a, b)| a[3] > 127 || b[3] > 127).count() as f64,
        difference / common.len() as f64,
    )
}

#[test]
#[ignore = "needs a graphics driver"]
fn in_motion_a_scan_a_part_and_a_thin_wall_keep_their_outline_and_light() {
    let part = [(1.0, 0.0), (1.0, 0.15), (0.5, 0.15), (0.5, 0.9), (0.42, 1.0), (0.3, 1.0), (0.3, 0.0)];
    let wall = (0..=60).map(|i| f64::from(i) / 60.0).map(|share| (0.5 + 0.5 * share * share, share));
    let wall: Vec<(f64, f64)> =
        wall.clone().chain(wall.rev().map(|(radius, height)| (radius - 0.003, height))).collect();
    let shapes: [&dyn Fn() -> Model; 3] =
        [&|| testing::bumpy_torus(240_000), &|| testing::lathed(6000, &part), &|| testing::lathed(500, &wall)];
    for (index, shape) in shapes.into_iter().enumerate() {
        for zoom in [1.0, 3.0] {
            let (overlap, difference) = likeness(&both_pictures(shape(), zoom));
            assert!(
                overlap >= 0.98 && difference < 14.0,
                "shape {index} at zoom {zoom}: overlap {overlap}, difference {difference}"
            );
        }
    }
}

#[test]
#[ignore = "needs a graphics driver"]
fn in_motion_a_coloured_mesh_and_a_cloud_keep_their_colours() {
    let torus = testing::bumpy_torus(400_000).mesh;
    let colours = Attribute::PerVertex(
        torus
            .positions
            .iter()
            .map(|at| if at.x * at.y > 0.0 { [230, 40, 40, 255] } else { [40, 40, 230, 255] })
            .collect(),
    );
    let positions: Vec<DVec3> = torus.positions.iter().map(|position| position.as_dvec3()).collect();
    for (triangles, least_overlap) in [(torus.triangles, 0.98), (Vec::new(), 0.9)] {
        let mesh = Mesh { positions: positions.clone(), triangles, colours: colours.clone(), ..Mesh::default() };
        let (overlap, difference) = likeness(&both_pictures(testing::model(mesh), 1.0));
        assert!(overlap >= least_overlap && difference < 14.0, "overlap {overlap}, difference {difference}");
    }
}

#[test]
#[ignore = "needs a graphics driver"]
fn a_lost_device_is_noticed_and_gives_an_error() {
    let mut renderer = Renderer::new(Gpu::headless().unwrap(), wgpu::TextureFormat::Rgba8Unorm);
    let (mut snapshots, model) = (Snapshots::new(&renderer, SIZE).unwrap(), renderer.new_model());
    let picture = picture::compose(
        &State::default(),
        egui::Rect::from_min_size(egui::Pos2::ZERO, [640.0; 2].into()),
        Purpose::File,
    );
    renderer.gpu.device.destroy();
    assert!(snapshots.take(&mut renderer, &picture.list, &picture.marks, &model).is_err() && renderer.gpu.is_lost());
}
