//! `trackball benchmark`: times the GPU's frames at 1080p and at 4K, with no window.

use std::f64::consts::TAU;
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Context;
use glam::{DQuat, DVec3};
use trackball_io::job::Progress;
use trackball_io::text::figures::grouped;
use trackball_mesh::{Format, Mesh, Model};

use super::inputs::Inputs;
use super::render::open_all;
use super::setup::Setup;
use crate::headless::{Framing, uploaded};
use crate::open::Opening;
use crate::picture::ImageOptions;
use crate::render::{
    Adapters, Detail, DrawList, Gpu, GpuModel, GpuTimer, ProgressiveFrame, Renderer, Sampling, TargetSize,
};
use crate::state::{Action, Arrival, ModelFile, State};

const SIZES: [TargetSize; 2] = [
    TargetSize { pixels: [1920, 1080], pixels_per_point: 1.0 },
    TargetSize { pixels: [3840, 2160], pixels_per_point: 2.0 },
];

/// Each column's title, and how its frames are sampled. `None` is the single pass for a slow GPU.
const COLUMNS: [(&str, Option<Sampling>); 4] = [
    ("quick", None),
    ("shaded", Some(Sampling::Native)),
    ("supersampled", Some(Sampling::Supersampled)),
    ("at rest", Some(Sampling::SupersampledInTiles)),
];

const LEGEND: &str = "\
Each figure is the GPU's median time for one frame, with every triangle or point.
A drag runs at 60 frames a second if a frame takes at most 14 ms.
  quick         Lighting only. A drag uses it if the GPU is too slow for the next.
  shaded        With ambient occlusion and creases. A drag uses it on a dense display.
  supersampled  With four samples for each pixel. A drag uses it on other displays.
  at rest       The finished picture, which is drawn once, a slice at a time.
If even a quick frame takes too long, a moving model is simplified.";

const GENERATED_TRIANGLES: [u32; 3] = [5_000, 1_000_000, 10_000_000];

/// Frames of one kind are drawn for this long, and at least twice, because the first may compile shaders.
const TIME_PER_FIGURE: Duration = Duration::from_millis(700);

#[derive(clap::Args)]
pub struct Arguments {
    /// The model to draw [default: a torus of 5,000, 1 million and, on a graphics card, 10 million triangles]
    #[arg(value_name = "MODEL")]
    model: Option<PathBuf>,
    /// The graphics adapter, by its number or by words from its line in `doctor`
    #[arg(long, value_name = "NAME")]
    adapter: Option<String>,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> anyhow::Result<()> {
    let given = arguments.model.clone().map(|path| {
        let opening = Opening::opened_model(ModelFile::new(path.clone(), Format::likely(&path)));
        open_all(Setup { state: State::default(), openings: vec![opening], live: None }, &mut Inputs::default())
    });
    let given = given.transpose()?;
    let gpu = Gpu::headless(&mut Adapters::new(arguments.adapter.as_deref()))?;
    let mut bench = Bench {
        timer: GpuTimer::new(gpu.clone()),
        renderer: Renderer::new(gpu.clone(), wgpu::TextureFormat::Rgba8Unorm),
    };
    writeln!(out, "adapter: {}\ndriver:  {}", gpu.identity, gpu.identity.driver())?;
    writeln!(out, "\n{LEGEND}\n")?;
    writeln!(out, "{:>10} {:>10}{}", "triangles", "pixels", COLUMNS.map(|(title, _)| format!("{title:>14}")).concat())?;
    if let Some(state) = given {
        return bench.print_rows(&state, out);
    }
    // A software driver would take minutes over the largest.
    for triangles in GENERATED_TRIANGLES.into_iter().take(if gpu.is_software() { 2 } else { 3 }) {
        let mut state = State::default();
        let file = ModelFile::new("torus.obj".into(), Format::Obj);
        state.update(Action::ShowModel { model: Arc::new(torus(triangles)?), arrival: Arrival::Opened(file) });
        bench.print_rows(&state, out)?;
    }
    Ok(())
}

struct Bench {
    renderer: Renderer,
    timer: GpuTimer,
}

impl Bench {
    fn print_rows(&mut self, state: &State, out: &mut dyn Write) -> anyhow::Result<()> {
        let source = state.loaded_model().model().context("there is no model")?;
        let model = uploaded(&self.renderer, source, &Progress::default())?;
        for size in SIZES {
            let list = Framing { size, look: ImageOptions::default() }.compose(state).list;
            let [width, height] = size.pixels;
            write!(out, "{:>10} {:>10}", grouped(source.mesh.element_count()), format!("{width}x{height}"))?;
            for (_, sampling) in COLUMNS {
                let health = self.renderer.gpu.health.clone();
                let time = health.guard(|| self.median_time(&list, &model, size, sampling))?;
                if let Some(fault) = health.failure() {
                    return Err(fault.into());
                }
                write!(out, "{:>11.2} ms", 1000.0 * time.context("the driver gave no times")?.as_secs_f64())?;
                out.flush()?;
            }
            writeln!(out)?;
        }
        Ok(())
    }

    fn median_time(
        &mut self,
        list: &DrawList,
        model: &GpuModel,
        size: TargetSize,
        sampling: Option<Sampling>,
    ) -> Option<Duration> {
        let Self { renderer, timer } = self;
        let mut frame = ProgressiveFrame::new(renderer, size);
        let depth = renderer.depth_buffer(size.pixels);
        let mut times = Vec::new();
        let began = Instant::now();
        for _ in (0..).take_while(|&index| index < 2 || began.elapsed() < TIME_PER_FIGURE) {
            let commands = if let Some(sampling) = sampling {
                frame.begin(renderer, list, model, Detail::Whole, sampling);
                frame.record(renderer)
            } else {
                let mut encoder = renderer.gpu.encoder("quick frame");
                renderer.fill_background(&mut encoder, &frame.picture, list.background, size.pixels_per_point);
                renderer.quick_plan(list, model, size, Detail::Whole).draw(&mut encoder, &frame.picture, &depth);
                encoder
            };
            timer.submit(commands);
            renderer.gpu.wait();
            times.extend(timer.take());
        }
        times.sort();
        times.get(times.len().saturating_sub(1) / 2).copied()
    }
}

/// A bumpy torus of about this many triangles, tilted towards the viewer.
fn torus(triangles: u32) -> anyhow::Result<Model> {
    let tube_steps = (triangles / 8).isqrt();
    let ring_steps = triangles / (2 * tube_steps);
    let vertex = |ring: u32, tube: u32| (ring % ring_steps) * tube_steps + tube % tube_steps;
    let mut mesh = Mesh::default();
    for ring in 0..ring_steps {
        let ring_rad = TAU * f64::from(ring) / f64::from(ring_steps);
        let rotation = DQuat::from_rotation_x(-0.8) * DQuat::from_rotation_z(ring_rad);
        for tube in 0..tube_steps {
            let tube_rad = TAU * f64::from(tube) / f64::from(tube_steps);
            let radius = 0.4 + 0.03 * (9.0 * ring_rad).sin() * (4.0 * tube_rad).sin();
            mesh.positions.push(rotation * DVec3::new(1.0 + radius * tube_rad.cos(), 0.0, radius * tube_rad.sin()));
            mesh.triangles.push([vertex(ring, tube), vertex(ring + 1, tube), vertex(ring + 1, tube + 1)]);
            mesh.triangles.push([vertex(ring, tube), vertex(ring + 1, tube + 1), vertex(ring, tube + 1)]);
        }
    }
    Ok(Model::new(mesh, Format::Obj, Vec::new())?)
}
