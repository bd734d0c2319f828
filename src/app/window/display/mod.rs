//! Draws into the window: a reduced picture during motion, and the full-detail picture at rest.
//!
//! In motion, the `pacer` chooses the best picture that the GPU can draw in time: one drawn off screen at full quality,
//! or else the fast path in `software`. Once motion stops, the finest picture is drawn in slices.

mod offscreen;
mod pacer;
mod refinement;
mod software;
mod surface;

use std::sync::Arc;
use std::time::Instant;

use egui::epaint::ClippedShape;
use trackball_mesh::lod::Piece;
use winit::event_loop::OwnedDisplayHandle;
use winit::window::Window;

use self::offscreen::Offscreen;
use self::pacer::{Pacer, Sample, Tier, Tuning};
use self::refinement::{Cause, Completeness, Refinement};
use self::software::{FastPath, Target};
pub use self::surface::Surface;
use crate::render::{
    Adapters, Candidate, Detail, DrawList, Gpu, GpuModel, GpuTimer, NoAdapter, Overlay, ProvenLevel, Renderer,
    Sampling, Slicer, TargetSize, Work,
};

/// The 3D content of a frame, over which egui's shapes are drawn.
pub struct Content {
    pub list: DrawList,
    pub is_moving: bool,
    pub wants_full_detail: bool,
    /// False while the window is minimised or covered, in which case nothing is drawn.
    pub is_visible: bool,
}

/// Why the program requested a redraw. A redraw that it did not request means that the window's contents were lost.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Redraw {
    /// Something may have changed. If nothing has, the frame is skipped.
    IfChanged,
    /// Draw the frame even if nothing has changed, since the window's contents may have been lost. The system's own
    /// redraw request cannot be relied on to show this, because winit merges it with the program's.
    Always,
}

/// The outcome of showing a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrameResult {
    OnScreen,
    /// The window is minimised or covered, so nothing was drawn.
    Hidden,
    /// The surface has to be reconfigured, so the frame must be retried.
    TryAgain,
}

/// Whether the window shows the latest picture.
enum OnScreen {
    /// A newer picture exists, or none has been shown yet.
    Outdated,
    /// The latest picture is shown, with these egui shapes over it.
    Current(Vec<ClippedShape>),
}

impl OnScreen {
    fn is_current(&self) -> bool {
        matches!(self, Self::Current(_))
    }

    fn is_current_with(&self, shapes: &[ClippedShape]) -> bool {
        matches!(self, Self::Current(shown) if shown == shapes)
    }
}

pub struct Display {
    /// The adapter filter and failure history, as they were when this device was created.
    adapters: Adapters,
    surface: Surface,
    renderer: Renderer,
    overlay: Overlay,
    model: GpuModel,
    /// The picture for motion. It stays on the screen while the picture at rest is being drawn.
    moving: Offscreen,
    is_moving_picture_current: bool,
    still: Offscreen,
    refinement: Refinement,
    slicer: Slicer,
    pacer: Pacer,
    timer: GpuTimer,
    /// The frame whose time `timer` is measuring.
    timed: Option<(Tier, Work)>,
    fast_path: FastPath,
    size: TargetSize,
    /// The last frame's content, kept for progressive refinement.
    content: Option<Content>,
    on_screen: OnScreen,
    is_reduced: bool,
    redraw: Option<Redraw>,
}

fn new_pacer(gpu: &Gpu, size: TargetSize) -> Pacer {
    Pacer::new(if gpu.is_software() { Tuning::SOFTWARE } else { Tuning::GRAPHICS_CARD }, size)
}

impl Display {
    pub fn new(window: &Arc<Window>, handle: &OwnedDisplayHandle, adapters: &mut Adapters) -> Result<Self, NoAdapter> {
        let describe = || wgpu::InstanceDescriptor::new_with_display_handle(Box::new(handle.clone()));
        let adapters_before = adapters.clone();
        let start = |candidate: &Candidate| {
            let (gpu, surface) = Surface::open(candidate, window)?;
            gpu.health.clone().guard(|| Self::with_device(gpu, surface, adapters_before.clone()))
        };
        let display = adapters.open(&describe, start)?;
        Ok(Self { adapters: adapters.clone(), ..display })
    }

    fn with_device(gpu: Gpu, surface: Surface, adapters: Adapters) -> Self {
        let renderer = Renderer::new(gpu, surface.format());
        let size = TargetSize { pixels: [0; 2], pixels_per_point: 1.0 };
        Self {
            adapters,
            overlay: Overlay::new(&renderer),
            model: renderer.new_model(),
            moving: Offscreen::default(),
            is_moving_picture_current: false,
            still: Offscreen::default(),
            refinement: Refinement::new(Instant::now()),
            slicer: Slicer::new(&renderer.gpu),
            pacer: new_pacer(&renderer.gpu, size),
            timer: GpuTimer::new(renderer.gpu.clone()),
            timed: None,
            fast_path: FastPath::default(),
            size,
            content: None,
            on_screen: OnScreen::Outdated,
            is_reduced: false,
            redraw: None,
            surface,
            renderer,
        }
    }

    pub fn adapters(&self) -> &Adapters {
        &self.adapters
    }

    pub fn renderer(&self) -> &Renderer {
        &self.renderer
    }

    pub fn gpu(&self) -> &Gpu {
        &self.renderer.gpu
    }

    /// Whether the screen shows a reduced LOD.
    pub fn is_reduced(&self) -> bool {
        self.is_reduced
    }

    pub fn window(&self) -> &Window {
        self.surface.window()
    }

    pub fn request(&mut self, redraw: Redraw) {
        self.redraw = self.redraw.max(Some(redraw));
        self.surface.window().request_redraw();
    }

    /// Draws and presents a frame, unless it is identical to the one on the screen.
    pub fn show(&mut self, content: Content, context: &egui::Context, output: egui::FullOutput) -> FrameResult {
        let health = self.gpu().health.clone();
        health.guard(|| self.show_unguarded(content, context, output)).unwrap_or(FrameResult::TryAgain)
    }

    fn show_unguarded(
        &mut self,
        content: Content,
        context: &egui::Context,
        mut output: egui::FullOutput,
    ) -> FrameResult {
        let has_new_glyphs = !output.textures_delta.is_empty();
        self.overlay.update_textures(&mut output.textures_delta);
        self.detect_changes(&content, output.pixels_per_point);
        let may_have_lost_contents = match self.redraw.take() {
            Some(Redraw::IfChanged) => false,
            Some(Redraw::Always) | None => true,
        };
        let shown = if self.size.pixels.contains(&0) || !content.is_visible {
            self.on_screen = OnScreen::Outdated;
            FrameResult::Hidden
        } else if self.on_screen.is_current_with(&output.shapes) && !has_new_glyphs && !may_have_lost_contents {
            FrameResult::OnScreen
        } else if self.gpu().health.has_failed() {
            FrameResult::TryAgain
        } else {
            self.draw(&content, context, output.shapes)
        };
        self.content = Some(content);
        shown
    }

    fn detect_changes(&mut self, content: &Content, pixels_per_point: f32) {
        let size = TargetSize { pixels: self.surface.size_pixels(self.gpu()), pixels_per_point };
        if size != self.size {
            self.size = size;
            self.fast_path = FastPath::default();
            self.restart_pacing();
            self.invalidate(if self.content.is_some() { Cause::Change } else { Cause::NewModel });
        }
        if self.content.as_ref().is_some_and(|last| last.list == content.list) {
            return;
        }
        // A new model also changes the draw list, but that must not delay its first picture.
        let is_first_picture = !self.on_screen.is_current() && self.refinement.is_resting(Instant::now());
        self.invalidate(if content.is_moving {
            Cause::Motion
        } else if is_first_picture {
            Cause::NewModel
        } else {
            Cause::Change
        });
    }

    fn invalidate(&mut self, cause: Cause) {
        self.refinement.restart(cause, Instant::now());
        self.is_moving_picture_current = false;
        self.on_screen = OnScreen::Outdated;
    }

    fn restart_pacing(&mut self) {
        self.pacer = new_pacer(self.gpu(), self.size);
        self.timed = None;
    }

    fn draw(&mut self, content: &Content, context: &egui::Context, shapes: Vec<ClippedShape>) -> FrameResult {
        self.take_measurement();
        let tier = self.pacer.tier();
        let detail = if content.wants_full_detail { Detail::Whole } else { self.pacer.detail() };
        // This is submitted before the surface's image is acquired, so the GPU draws while the display is waited for.
        if !self.is_refined() && !self.is_moving_picture_current && tier > Tier::Quick {
            let sampling = if tier == Tier::Native { Sampling::Native } else { Sampling::Supersampled };
            let picture = self.moving.sized(&self.renderer, self.size);
            let work = picture.begin(&mut self.renderer, &content.list, &self.model, detail, sampling);
            let commands = picture.record(&mut self.renderer);
            self.submit_model(commands, tier, work);
            self.is_moving_picture_current = true;
        }

        self.on_screen = OnScreen::Outdated;
        let frame = match self.surface.acquire(&self.renderer.gpu, self.size.pixels) {
            Ok(frame) => frame,
            Err(result) => return result,
        };
        let mut encoder = self.renderer.gpu.encoder("window frame");
        let descriptor = wgpu::TextureViewDescriptor { label: Some("window surface view"), ..Default::default() };
        let view = frame.texture.create_view(&descriptor);
        let mut shapes_left = shapes.clone();
        if self.is_refined() || self.is_moving_picture_current {
            let offscreen = if self.is_refined() { &mut self.still } else { &mut self.moving };
            let picture = offscreen.sized(&self.renderer, self.size).picture.clone();
            self.renderer.copy(&mut encoder, &picture, &view);
        } else {
            let plan = self.renderer.quick_plan(&content.list, &self.model, self.size, detail);
            let Self { renderer, overlay, fast_path, .. } = self;
            let mut target = Target { view: &view, size: self.size, renderer, overlay, context };
            if content.is_moving {
                // Memory is saved by not holding both the outdated picture and the backdrop.
                if self.refinement.completeness == Completeness::Blank {
                    self.still = Offscreen::default();
                }
                shapes_left = fast_path.lay_backdrop(&mut target, &content.list, &shapes);
            } else {
                fast_path.lay_background(&mut target, content.list.background);
            }
            let commands = fast_path.draw_model(&target, &plan);
            self.submit_model(commands, tier, plan.work());
        }

        let meshes = context.tessellate(shapes_left, self.size.pixels_per_point);
        self.overlay.draw(&mut encoder, &view, self.size, &meshes);
        self.surface.present(&self.renderer.gpu, encoder, frame);
        self.gpu().health.prove(if self.model.coarsest_cost() > 0 {
            ProvenLevel::Model
        } else {
            ProvenLevel::EmptyWindow
        });
        self.on_screen = OnScreen::Current(shapes);
        FrameResult::OnScreen
    }

    /// Submits the commands that draw the model in motion, and times them if the pacer wants to know.
    fn submit_model(&mut self, commands: wgpu::CommandEncoder, tier: Tier, work: Work) {
        self.is_reduced = work.is_reduced;
        if self.timer.is_free() && self.pacer.wants_sample(Instant::now()) && self.model.is_whole() {
            self.timer.submit(commands);
            self.timed = Some((tier, work));
        } else {
            self.gpu().queue.submit([commands.finish()]);
        }
    }

    fn take_measurement(&mut self) {
        if let Some(time) = self.timer.take()
            && let Some((tier, work)) = self.timed.take()
        {
            log::trace!("{tier:?} frame of {} primitives: {time:.1?}", work.primitives);
            self.pacer.record(Sample { tier, work, time_s: time.as_secs_f64() }, Instant::now());
        }
    }

    /// Whether the GPU has been unable for a while to draw the moving model in full.
    pub fn is_too_slow(&self) -> bool {
        self.pacer.is_too_slow()
    }
}

/// Progressive refinement.
impl Display {
    /// When to call [`refine`](Self::refine), if there is anything left to draw.
    pub fn refine_at(&self) -> Option<Instant> {
        if self.on_screen.is_current() && self.model.is_whole() { self.refinement.due_at() } else { None }
    }

    /// Draws one more slice of the picture at rest, and requests a frame after the last.
    pub fn refine(&mut self) {
        let Some(content) = &self.content else { return };
        if self.refinement.completeness == Completeness::Blank {
            // Motion has ended, so free the fast path's buffers before allocating more. This lowers peak memory use.
            self.fast_path = FastPath::default();
            let picture = self.still.sized(&self.renderer, self.size);
            picture.begin(&mut self.renderer, &content.list, &self.model, Detail::Whole, Sampling::SupersampledInTiles);
            self.refinement.completeness = Completeness::InSlices;
        }
        let picture = self.still.sized(&self.renderer, self.size);
        self.slicer.advance(picture, &mut self.renderer);
        if picture.is_done() {
            self.refinement.completeness = Completeness::Whole;
            self.on_screen = OnScreen::Outdated;
            self.is_reduced = false;
            self.request(Redraw::IfChanged);
        }
    }

    /// Whether the picture at rest is complete.
    pub fn is_refined(&self) -> bool {
        self.refinement.completeness == Completeness::Whole
    }
}

/// The displayed model.
impl Display {
    pub fn new_model(&self) -> GpuModel {
        self.renderer.new_model()
    }

    pub fn model(&self) -> &GpuModel {
        &self.model
    }

    pub fn model_mut(&mut self) -> &mut GpuModel {
        &mut self.model
    }

    pub fn set_model(&mut self, model: GpuModel) {
        self.model = model;
        self.restart_pacing();
        self.invalidate(Cause::NewModel);
    }

    /// Adds geometry to the displayed model. The full-detail LOD appears at the next refinement, and the other LODs are
    /// used during motion.
    pub fn add_piece(&mut self, piece: Piece) {
        let was_empty = self.model.coarsest_cost() == 0;
        self.model.add(piece);
        if was_empty && self.model.coarsest_cost() > 0 {
            self.invalidate(Cause::NewModel);
            self.request(Redraw::IfChanged);
        }
    }
}
