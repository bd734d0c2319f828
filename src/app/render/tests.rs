use egui::{Color32, Pos2, Rect};
use glam::{DAffine3, DMat3, DMat4, DVec3, DVec4, Vec3};
use image::{Rgba, RgbaImage};
use trackball_io::job::Progress;
use trackball_mesh::lod::{COARSEST_TRIANGLES, Levels, Shading};
use trackball_mesh::samples::Magnitude;
use trackball_mesh::{Attribute, Mesh, Model};
use trackball_testing::hpr;

use super::*;

const SIDE: u32 = 640;
const SIZE: TargetSize = TargetSize { pixels: [SIDE; 2], pixels_per_point: 1.0 };

/// Limit on the mean difference between the images in motion and at rest, out of 255.
const MAX_DIFFERENCE: f64 = 14.0;

/// Validates a shader, and returns the size of one of its structs.
fn size_in_shader(source: &str, name: &str) -> usize {
    let module = naga::front::wgsl::parse_str(source).unwrap();
    let mut validator =
        naga::valid::Validator::new(naga::valid::ValidationFlags::all(), naga::valid::Capabilities::empty());
    validator.validate(&module).unwrap();
    let (_, found) = module.types.iter().find(|(_, each)| each.name.as_deref() == Some(name)).unwrap();
    found.inner.size(module.to_ctx()) as usize
}

#[test]
fn the_shaders_are_valid_and_agree_with_our_uniforms() {
    assert_eq!(size_in_shader(pipelines::MESH_SHADER, "Instance"), size_of::<pipelines::InstanceUniform>());
    assert_eq!(size_in_shader(pipelines::MESH_SHADER, "Surface"), size_of::<textures::SurfaceUniform>());
    assert_eq!(size_in_shader(filters::SSAO_SHADER, "Ssao"), size_of::<ssao::SsaoUniform>());
    assert_eq!(size_in_shader(filters::RESOLVE_SHADER, "Resolve"), size_of::<canvas::ResolveUniform>());
    assert_ne!(size_in_shader(pipelines::LINE_SHADER, "Strip"), 0);
}

/// Translates one entry point as wgpu would for Direct3D and for Metal, with every `override` constant set to `value`.
fn translate_for_direct3d_and_metal(module: &naga::Module, entry: &naga::EntryPoint, value: f64) {
    use naga::back::{hlsl, msl, pipeline_constants::process_overrides};
    use naga::valid::{Capabilities, ValidationFlags, Validator};

    let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(module).unwrap();
    let constants = module.overrides.iter().map(|(_, each)| (each.name.clone().unwrap(), value)).collect();
    let (module, info) = process_overrides(module, &info, Some((entry.stage, &entry.name)), &constants).unwrap();
    let entry_point = Some((entry.stage, entry.name.clone()));

    let mut source = String::new();
    let (options, pipeline) = (hlsl::Options::default(), hlsl::PipelineOptions { entry_point: entry_point.clone() });
    let written = hlsl::Writer::new(&mut source, &options, &pipeline).write(&module, &info, None).unwrap();
    assert!(matches!(written.entry_point_names[..], [Ok(_)]), "{} in HLSL", entry.name);

    // An invariant position needs Metal 2.1, which every Mac that wgpu supports has.
    let options = msl::Options { lang_version: (2, 1), ..Default::default() };
    let pipeline = msl::PipelineOptions { entry_point, ..Default::default() };
    let (_, written) = msl::write_string(&module, &info, &options, &pipeline).unwrap();
    assert!(matches!(written.entry_point_names[..], [Ok(_)]), "{} in MSL", entry.name);
}

#[test]
fn every_shader_translates_to_hlsl_and_msl() {
    let sources = [pipelines::MESH_SHADER, pipelines::LINE_SHADER, filters::SSAO_SHADER, filters::RESOLVE_SHADER];
    for module in sources.map(|source| naga::front::wgsl::parse_str(source).unwrap()) {
        for entry in &module.entry_points {
            for value in [0.0, 1.0, 2.0, 3.0] {
                translate_for_direct3d_and_metal(&module, entry, value);
            }
        }
    }
}

/// The rotated model on a transparent background, seen by the default camera zoomed towards its right side.
fn list_of_the_model(zoom: f64) -> DrawList {
    const FITTED_RADIUS: f64 = 0.86;
    const EYE_DISTANCE: f64 = 6.0;
    const DEPTH_REACH: f64 = 4.5;
    const ZOOM_CENTRE_X: f64 = 0.45;

    let scale = FITTED_RADIUS * zoom;
    let w = DVec4::new(0.0, 0.0, -1.0 / EYE_DISTANCE, 1.0);
    let x = DVec4::X * scale + w * ZOOM_CENTRE_X * (1.0 - zoom);
    let y = DVec4::Y * scale;
    let z = DVec4::new(0.0, 0.0, -1.0, DEPTH_REACH) * (1.0 + DEPTH_REACH / EYE_DISTANCE) / (2.0 * DEPTH_REACH);
    let rotation = DMat3::from_cols_array_2d(&hpr([25.0, -55.0, 10.0]).matrix()).transpose();
    let view = View {
        rect: Rect::from_min_size(Pos2::ZERO, egui::Vec2::splat(SIDE as f32)),
        clip_from_world: DMat4::from_cols(x, y, z, w).transpose(),
        view_from_world: DMat3::IDENTITY,
        points_per_unit: scale * f64::from(SIDE) / 2.0,
        instances: vec![Instance {
            mesh: MeshId::Model,
            world_from_mesh: DAffine3::from_mat3(rotation),
            tint: Tint::Own,
        }],
        depth_per_unit: (1.0 - (DEPTH_REACH / EYE_DISTANCE).powi(2)) / (2.0 * DEPTH_REACH),
        lines: Vec::new(),
        shadow: None,
    };
    DrawList { background: Background::plain(Color32::TRANSPARENT), shading: Shading::Smooth, views: vec![view] }
}

fn headless_renderer() -> Renderer {
    Renderer::new(Gpu::headless(&mut super::Adapters::new(None)).unwrap(), wgpu::TextureFormat::Rgba8Unorm)
}

/// A renderer with a model's full and reduced LODs uploaded.
struct TestRenderer {
    renderer: Renderer,
    model: GpuModel,
}

impl TestRenderer {
    fn new(model: &Model) -> Self {
        let renderer = headless_renderer();
        let mut uploaded = renderer.new_model();
        let progress = Progress::default();
        let levels = Levels::new(&model.mesh, model.fit, &progress);
        levels.whole(&mut |piece| uploaded.add(piece)).unwrap();
        levels.reduced(&mut |piece| uploaded.add(piece)).unwrap();
        Self { renderer, model: uploaded }
    }

    fn at_rest(&mut self, zoom: f64) -> RgbaImage {
        self.picture(zoom, Detail::Whole)
    }

    fn in_motion(&mut self, zoom: f64) -> RgbaImage {
        self.picture(zoom, Detail::Budget(COARSEST_TRIANGLES))
    }

    fn picture(&mut self, zoom: f64, detail: Detail) -> RgbaImage {
        let mut frame = ProgressiveFrame::new(&self.renderer, SIZE);
        let work = frame.begin(
            &mut self.renderer,
            &list_of_the_model(zoom),
            &self.model,
            detail,
            Sampling::SupersampledInTiles,
        );
        assert_eq!(work.is_reduced, detail != Detail::Whole);
        while !frame.is_done() {
            frame.advance(&mut self.renderer, 20_000);
        }
        self.renderer.gpu.read_pixels(frame.picture.texture()).unwrap()
    }

    /// Number of triangles drawn at rest.
    fn cost(&mut self, zoom: f64) -> usize {
        self.renderer.quick_plan(&list_of_the_model(zoom), &self.model, SIZE, Detail::Whole).work().primitives
    }
}

/// Asserts that two silhouettes overlap by at least `min_overlap`, and have nearly the same colours inside.
#[track_caller]
fn assert_alike(first: &RgbaImage, second: &RgbaImage, min_overlap: f64, case: &str) {
    let is_covered = |pixel: &Rgba<u8>| pixel[3] > 127;
    let mut in_either = 0.0;
    let mut in_both = 0.0;
    let mut total_difference = 0.0;
    for (a, b) in first.pixels().zip(second.pixels()) {
        if is_covered(a) || is_covered(b) {
            in_either += 1.0;
        }
        if is_covered(a) && is_covered(b) {
            in_both += 1.0;
            total_difference += f64::from((0..3).map(|channel| a[channel].abs_diff(b[channel])).max().unwrap());
        }
    }
    let overlap = in_both / in_either;
    let difference = total_difference / in_both;
    assert!(overlap >= min_overlap, "{case}: an overlap of {overlap}");
    assert!(difference < MAX_DIFFERENCE, "{case}: a difference of {difference}");
}

fn flanged_part() -> Model {
    trackball_mesh::samples::lathed(
        6000,
        &[(1.0, 0.0), (1.0, 0.15), (0.5, 0.15), (0.5, 0.9), (0.42, 1.0), (0.3, 1.0), (0.3, 0.0)],
    )
}

fn thin_walled_vase() -> Model {
    let mut outside = Vec::new();
    let mut inside = Vec::new();
    for step in 0..=60 {
        let height = f64::from(step) / 60.0;
        let radius = 0.5 + 0.5 * height * height;
        outside.push((radius, height));
        inside.push((radius - 0.003, height));
    }
    inside.reverse();
    trackball_mesh::samples::lathed(500, &[outside, inside].concat())
}

#[test]
#[ignore = "needs a graphics driver"]
fn in_motion_a_scan_a_part_and_a_thin_wall_keep_their_outline_and_light() {
    for (name, model) in [
        ("scan", trackball_mesh::samples::bumpy_torus(240_000)),
        ("part", flanged_part()),
        ("wall", thin_walled_vase()),
    ] {
        let mut renderer = TestRenderer::new(&model);
        for zoom in [1.0, 3.0] {
            assert_alike(
                &renderer.at_rest(zoom),
                &renderer.in_motion(zoom),
                0.98,
                &format!("the {name} at zoom {zoom}"),
            );
        }
    }
}

#[test]
#[ignore = "needs a graphics driver"]
fn in_motion_a_coloured_mesh_and_a_cloud_keep_their_colours() {
    let torus = trackball_mesh::samples::bumpy_torus(400_000).mesh;
    let colour_at = |at: &Vec3| if at.x * at.y > 0.0 { [230, 40, 40, 255] } else { [40, 40, 230, 255] };
    let colours = Attribute::PerVertex(torus.positions.iter().map(colour_at).collect());
    let positions: Vec<DVec3> = torus.positions.iter().map(|position| position.as_dvec3()).collect();
    let cloud = Mesh { positions, colours, ..Mesh::default() };
    let mesh = Mesh { triangles: torus.triangles, ..cloud.clone() };
    for (name, mesh, min_overlap) in [("the mesh", mesh, 0.98), ("the cloud", cloud, 0.9)] {
        let mut renderer = TestRenderer::new(&trackball_mesh::samples::model(mesh));
        // Eye-dome lighting outlines each point, and the two LODs have different points, so blur the outlines away.
        let [at_rest, in_motion] =
            [renderer.at_rest(1.0), renderer.in_motion(1.0)].map(|picture| image::imageops::blur(&picture, 3.0));
        assert_alike(&at_rest, &in_motion, min_overlap, name);
    }
}

#[test]
#[ignore = "needs a graphics driver"]
fn a_stray_vertex_leaves_the_bulk_drawn_and_culled_as_before() {
    let torus = trackball_mesh::samples::bumpy_torus(60_000);
    let mut intact = TestRenderer::new(&torus);
    let expected = intact.at_rest(1.0);
    for distance in [1e6, 1e30] {
        for magnitude in [Magnitude::UnitBulk, Magnitude::UnitStray] {
            let case = format!("a stray at {distance} with {magnitude:?}");
            let mut strayed = TestRenderer::new(&trackball_mesh::samples::with_stray(&torus, distance, magnitude));
            // At full detail, a thin spike of triangles extends to the outlier vertex, so the overlap is smaller.
            assert_alike(&expected, &strayed.at_rest(1.0), 0.97, &case);
            assert_alike(&expected, &strayed.in_motion(1.0), 0.98, &case);

            assert_eq!(strayed.cost(1.0), torus.mesh.triangles.len(), "{case}");
            let enlarged_cost = strayed.cost(20.0);
            assert!(enlarged_cost < torus.mesh.triangles.len() / 2, "{case}: {enlarged_cost} triangles are drawn");
        }
    }
}

#[test]
#[ignore = "needs a graphics driver"]
fn a_frame_without_supersampling_or_tiles_looks_like_the_picture_at_rest_and_can_be_timed() {
    let mut tested = TestRenderer::new(&flanged_part());
    let at_rest = tested.at_rest(1.0);
    let TestRenderer { mut renderer, model } = tested;
    let mut timer = GpuTimer::new(renderer.gpu.clone());
    for sampling in [Sampling::Native, Sampling::Supersampled] {
        let mut frame = ProgressiveFrame::new(&renderer, SIZE);
        let work = frame.begin(&mut renderer, &list_of_the_model(1.0), &model, Detail::Whole, sampling);
        assert_eq!(work.primitives, model.finest_cost());
        let began = std::time::Instant::now();
        timer.submit(frame.record(&mut renderer));
        let picture = renderer.gpu.read_pixels(frame.picture.texture()).unwrap();
        assert_alike(&at_rest, &picture, 0.99, &format!("{sampling:?}"));
        let time = timer.take().unwrap();
        assert!(!time.is_zero() && time <= began.elapsed(), "{time:?}");
    }
}

#[test]
#[ignore = "needs a graphics driver"]
fn a_deep_stack_of_transparent_sheets_is_drawn_in_pieces_and_looks_the_same_in_motion() {
    let mut mesh = Mesh::default();
    for sheet in 0..100 {
        let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
        mesh.positions.extend(corners.map(|[x, y]| DVec3::new(x, y, f64::from(sheet) / 500.0)));
        mesh.triangles.extend([[0, 1, 2], [0, 2, 3]].map(|triangle| triangle.map(|corner| 4 * sheet + corner)));
    }
    mesh.colours = Attribute::PerVertex(vec![[200, 60, 40, 10]; mesh.positions.len()]);
    let mut tested = TestRenderer::new(&trackball_mesh::samples::model(mesh));
    let at_rest = tested.at_rest(1.0);
    // A hundred layers of 4% leave 2% of the background, apart from rounding.
    assert!((235..=253).contains(&at_rest[(SIDE / 2, SIDE / 2)][3]), "{:?}", at_rest[(SIDE / 2, SIDE / 2)]);

    let TestRenderer { mut renderer, model } = tested;
    let plan = renderer.quick_plan(&list_of_the_model(1.0), &model, SIZE, Detail::Whole);
    assert!(plan.call_count() > 2);
    let (colour, depth) = (renderer.colour_buffer(SIZE.pixels), renderer.depth_buffer(SIZE.pixels));
    let mut encoder = renderer.gpu.encoder("quick frame");
    plan.draw(&mut encoder, &colour, &depth);
    renderer.gpu.finish(encoder);
    assert_alike(&at_rest, &renderer.gpu.read_pixels(colour.texture()).unwrap(), 0.98, "the stack");
}

#[test]
#[ignore = "needs a graphics driver"]
fn a_lost_device_is_noticed_and_gives_an_error() {
    let mut renderer = headless_renderer();
    let mut snapshots = Snapshots::new(&renderer, SIZE).unwrap();
    let model = renderer.new_model();

    // An arrow with a label needs every kind of buffer.
    let colour = Color32::RED;
    let mut list = list_of_the_model(1.0);
    let view = &mut list.views[0];
    view.instances.push(Instance {
        mesh: MeshId::Cone,
        world_from_mesh: DAffine3::IDENTITY,
        tint: Tint::Solid(colour),
    });
    view.lines.push(Line { points: vec![DVec3::X, DVec3::ZERO], colour, width: 2.0, occlusion: Occlusion::Faint });
    let at = view.project(DVec3::X);
    let label =
        Mark::Label { at, anchor: egui::Align2::CENTER_CENTER, text: "x".into(), size: 15.0, colour, halo: colour };

    renderer.gpu.device.destroy();
    assert!(snapshots.take(&mut renderer, &list, &[label], Backing::Outline, &model, &Progress::default()).is_err());
    assert_eq!(renderer.gpu.health.failure(), Some(super::Fault::Lost));
}
