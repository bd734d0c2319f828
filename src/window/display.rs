//! The window's surface, and what reaches it: a quick picture while things move, and the whole one at rest.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, anyhow};
use egui::epaint::ClippedShape;
use wgpu::{CurrentSurfaceTexture, TextureFormat, TextureUsages};
use winit::event_loop::OwnedDisplayHandle;
use winit::window::Window;

use super::backdrop::{self, Backdrop};
use super::pacing::Pacer;
use crate::render::{
    Attachments, Detail, DrawList, Edges, Gpu, GpuModel, Overlay, Renderer, Smoothing, Still, TargetSize,
};

/// How long the picture must have been unchanged before the whole is drawn: after a single change, and in a drag.
const REST_AFTER: [Duration; 2] = [Duration::from_millis(60), Duration::from_millis(250)];

/// A quick picture of more triangles than this is not much quicker than the finished one.
const MOST_QUICK: usize = 100_000;

/// What a frame shows under egui's shapes.
pub struct Scene {
    pub list: DrawList,
    /// In points, from the window's top-left corner.
    pub viewport: egui::Rect,
    pub is_moving: bool,
    pub wants_full_detail: bool,
}

/// What the off-screen picture holds, for the list that is shown.
#[derive(Clone, Copy, PartialEq)]
enum Held {
    Nothing,
    /// A smooth picture of a reduced model.
    Reduced,
    /// Part of the whole: the triangles that it has in all, and the time that it has taken so far.
    Drawing(usize, Duration),
    Whole,
}

pub struct Display {
    window: Arc<Window>,
    surface: wgpu::Surface<'static>,
    configuration: wgpu::SurfaceConfiguration,
    pub renderer: Renderer,
    overlay: Overlay,
    pub model: GpuModel,
    pacer: Pacer,
    size: TargetSize,
    /// These three are made when they are first needed at this size.
    depth: Option<wgpu::TextureView>,
    still: Option<Still>,
    backdrop: Option<Backdrop>,
    /// The size of the part of the window that the list covers.
    view_size: TargetSize,
    /// For surfaces that cannot be copied to, as GL's.
    blitter: Option<wgpu::util::TextureBlitter>,
    list: Option<DrawList>,
    held: Held,
    rests_at: Instant,
    /// The shapes on the screen, or `None` if the picture under them is out of date.
    presented: Option<Vec<ClippedShape>>,
    is_reduced: bool,
    redraw: Option<Redraw>,
}

/// Why a redraw was requested. One that nobody requested means that the window's contents were lost.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Redraw {
    /// Something may have changed. If nothing has, the picture on the screen stays.
    IfChanged,
    /// The contents may have been lost. The system's own request would merge with ours, and go unnoticed.
    Always,
}

impl Display {
    pub fn new(window: Arc<Window>, handle: OwnedDisplayHandle) -> anyhow::Result<Self> {
        let describe = || wgpu::InstanceDescriptor::new_with_display_handle(Box::new(handle.clone()));
        let (gpu, surface) = Gpu::open(describe, |instance| instance.create_surface(window.clone()).map(Some))?;
        let surface = surface.context("the window has no surface")?;
        let capabilities = surface.get_capabilities(&gpu.adapter);
        let usable = [TextureFormat::Bgra8Unorm, TextureFormat::Rgba8Unorm];
        let format = capabilities.formats.iter().copied().find(|format| usable.contains(format));
        let format = format
            .ok_or_else(|| anyhow!("the graphics driver offers no 8-bit colour for windows; try WGPU_BACKEND=gl"))?;
        let can_copy = capabilities.usages.contains(TextureUsages::COPY_DST);
        let configuration = wgpu::SurfaceConfiguration {
            usage: TextureUsages::RENDER_ATTACHMENT | (capabilities.usages & TextureUsages::COPY_DST),
            format,
            color_space: Default::default(),
            width: 0,
            height: 0,
            // A software driver's frames are too few to wait for a refresh.
            present_mode: if gpu.is_software() { wgpu::PresentMode::AutoNoVsync } else { wgpu::PresentMode::AutoVsync },
            desired_maximum_frame_latency: 1,
            alpha_mode: wgpu::CompositeAlphaMode::Auto,
            view_formats: Vec::new(),
        };
        let renderer = Renderer::new(gpu, format);
        Ok(Self {
            overlay: Overlay::new(&renderer),
            model: renderer.new_model(),
            pacer: Pacer::new(renderer.gpu.is_software()),
            blitter: (!can_copy).then(|| wgpu::util::TextureBlitter::new(&renderer.gpu.device, format)),
            size: TargetSize { pixels: [0; 2], pixels_per_point: 1.0 },
            rests_at: Instant::now(),
            held: Held::Nothing,
            depth: None,
            still: None,
            backdrop: None,
            view_size: TargetSize { pixels: [0; 2], pixels_per_point: 1.0 },
            list: None,
            presented: None,
            is_reduced: false,
            redraw: None,
            window,
            surface,
            configuration,
            renderer,
        })
    }

    pub fn request(&mut self, redraw: Redraw) {
        self.redraw = self.redraw.max(Some(redraw));
        self.window.request_redraw();
    }

    pub fn set_model(&mut self, model: GpuModel) {
        self.model = model;
        self.pacer.forget_model();
        self.invalidate(Duration::ZERO);
    }

    pub fn pixels_per_point(&self) -> f32 {
        self.size.pixels_per_point
    }

    /// Whether what is on the screen has fewer than all the triangles.
    pub fn is_reduced(&self) -> bool {
        self.is_reduced
    }

    /// Whether the last frame could not be shown.
    pub fn needs_retry(&self) -> bool {
        self.presented.is_none() && self.configuration.width == 0 && !self.size.pixels.contains(&0)
    }

    fn invalidate(&mut self, rest_after: Duration) {
        (self.held, self.presented, self.rests_at) = (Held::Nothing, None, Instant::now() + rest_after);
    }

    /// When to call [`refine`](Self::refine), if there is anything left to draw.
    pub fn refine_at(&self) -> Option<Instant> {
        let is_shown = self.presented.is_some() && !self.size.pixels.contains(&0);
        (self.held != Held::Whole && self.model.is_whole() && is_shown).then_some(self.rests_at)
    }

    /// Draws one more slice of the whole picture, and gives whether it is done.
    pub fn refine(&mut self) -> bool {
        let (triangles, time) = match self.held {
            Held::Drawing(triangles, time) => (triangles, time),
            _ => (self.begin_still(Detail::Whole).0, Duration::ZERO),
        };
        let time = time + self.advance_still(self.pacer.slice_triangles());
        self.held = Held::Drawing(triangles, time);
        if self.still.as_ref().is_some_and(Still::is_done) {
            self.pacer.record_whole(triangles, time);
            (self.held, self.presented, self.is_reduced) = (Held::Whole, None, false);
        }
        self.held == Held::Whole
    }

    /// Gives the triangles that it will draw, and whether that is fewer than all.
    fn begin_still(&mut self, detail: Detail) -> (usize, bool) {
        let smoothing = if self.renderer.gpu.is_software() { Smoothing::Filter } else { Smoothing::Multisampling };
        // A blit fills its target, but a copy need not, and multisampled buffers are large.
        let size = if self.blitter.is_some() { self.size } else { self.view_size };
        self.still.take_if(|still| still.size != size);
        let still = self.still.get_or_insert_with(|| Still::new(&self.renderer, size, smoothing));
        let plan = self.list.as_ref().map(|list| still.begin(&mut self.renderer, list, &self.model, detail));
        plan.map_or((0, false), |plan| (plan.cost(), plan.is_reduced))
    }

    fn advance_still(&mut self, triangles: usize) -> Duration {
        let began = Instant::now();
        self.still.iter_mut().for_each(|still| still.advance(&self.renderer, triangles));
        began.elapsed()
    }

    /// Shows a frame, unless it is the one that is on the screen.
    pub fn show(&mut self, scene: Scene, context: &egui::Context, mut output: egui::FullOutput) {
        let Scene { list, viewport, is_moving, wants_full_detail } = scene;
        let background = list.background;
        let has_new_glyphs = !output.textures_delta.is_empty();
        self.overlay.update_textures(&mut output.textures_delta);
        let most = self.renderer.gpu.device.limits().max_texture_dimension_2d;
        let size = TargetSize {
            pixels: <[u32; 2]>::from(self.window.inner_size()).map(|side| side.min(most)),
            pixels_per_point: output.pixels_per_point,
        };
        if size != self.size {
            (self.size, self.depth, self.backdrop, self.configuration.width) = (size, None, None, 0);
            self.invalidate(if self.list.is_some() { REST_AFTER[0] } else { Duration::ZERO });
        }
        let corner = viewport.max * size.pixels_per_point;
        let pixels = [(corner.x, size.pixels[0]), (corner.y, size.pixels[1])]
            .map(|(edge, most)| (edge.round() as u32).min(most).max(1));
        self.view_size = TargetSize { pixels, ..size };
        if self.list.as_ref() != Some(&list) {
            // A new model's first picture is refined at once.
            let is_new = self.presented.is_none() && self.rests_at <= Instant::now() && !is_moving;
            self.invalidate(if is_new { Duration::ZERO } else { REST_AFTER[usize::from(is_moving)] });
            self.list = Some(list);
        }
        let is_current = self.redraw.take() == Some(Redraw::IfChanged)
            && !has_new_glyphs
            && self.presented.as_ref() == Some(&output.shapes);
        // A minimised window has a size of zero, which a surface must not be given.
        if is_current || size.pixels.contains(&0) {
            return;
        }
        let (detail, edges) = self.pacer.for_motion(wants_full_detail);
        let is_only_whole =
            !is_moving && !wants_full_detail && self.model.is_whole() && self.model.least_cost() > MOST_QUICK;
        if self.held == Held::Nothing && (edges == Edges::Smooth || is_only_whole) {
            self.draw_smooth(detail);
        }
        self.presented = None;
        let Some(frame) = self.acquire() else { return };
        let target = frame.texture.create_view(&Default::default());
        let mut encoder = self.renderer.gpu.encoder();
        self.draw_picture(&mut encoder, &target, detail);
        // The backdrop is drawn afresh for each movement, so that it holds all that is steady in that one.
        let is_worth_keeping = is_moving && edges == Edges::Jagged && self.blitter.is_none();
        let shapes = if is_worth_keeping {
            let backdrop = self.backdrop.get_or_insert_with(|| Backdrop::new(&self.renderer, size));
            let parts = backdrop::Frame {
                renderer: &self.renderer,
                overlay: &mut self.overlay,
                context,
                encoder: &mut encoder,
                target: &frame.texture,
                size,
            };
            backdrop.draw(parts, &output.shapes, viewport, background)
        } else {
            self.backdrop = None;
            output.shapes.clone()
        };
        self.overlay.draw(&mut encoder, &target, None, size, &context.tessellate(shapes, size.pixels_per_point));
        self.renderer.gpu.queue.submit([encoder.finish()]);
        self.window.pre_present_notify();
        self.renderer.gpu.queue.present(frame);
        self.presented = Some(output.shapes);
    }

    /// On a graphics card every frame goes this way, and is timed apart from any wait for the screen.
    fn draw_smooth(&mut self, detail: Detail) {
        let (triangles, is_reduced) = self.begin_still(detail);
        let time = self.advance_still(usize::MAX);
        self.is_reduced = is_reduced;
        if is_reduced || !self.model.is_whole() {
            self.pacer.record_reduced(triangles, time);
            self.held = Held::Reduced;
        } else {
            self.pacer.record_whole(triangles, time);
            self.held = Held::Whole;
        }
    }

    fn draw_picture(&mut self, encoder: &mut wgpu::CommandEncoder, target: &wgpu::TextureView, detail: Detail) {
        let is_held = matches!(self.held, Held::Reduced | Held::Whole);
        match (self.still.as_ref().filter(|_| is_held), &self.blitter, &self.list) {
            (Some(still), Some(blitter), _) => blitter.copy(&self.renderer.gpu.device, encoder, &still.picture, target),
            (Some(still), None, Some(list)) => {
                crate::render::flat_pass(encoder, target, Some(list.background));
                let picture = still.picture.texture();
                encoder.copy_texture_to_texture(
                    picture.as_image_copy(),
                    target.texture().as_image_copy(),
                    picture.size(),
                );
            }
            (None, _, Some(list)) => {
                let plan = self.renderer.plan(list, &self.model, self.size, detail, Edges::Jagged);
                let depth =
                    self.depth.get_or_insert_with(|| self.renderer.depth_buffer(self.size.pixels, Edges::Jagged));
                plan.draw(encoder, &Attachments { colour: target, depth, resolve: None }, 0, usize::MAX);
                self.is_reduced = plan.is_reduced;
            }
            (.., None) => {}
        }
    }

    fn acquire(&mut self) -> Option<wgpu::SurfaceTexture> {
        let gpu = &self.renderer.gpu;
        if [self.configuration.width, self.configuration.height] != self.size.pixels {
            [self.configuration.width, self.configuration.height] = self.size.pixels;
            self.surface.configure(&gpu.device, &self.configuration);
        }
        match self.surface.get_current_texture() {
            CurrentSurfaceTexture::Success(frame) | CurrentSurfaceTexture::Suboptimal(frame) => return Some(frame),
            // A hidden window is asked to draw again when it is uncovered.
            CurrentSurfaceTexture::Occluded => return None,
            CurrentSurfaceTexture::Lost => self.surface = gpu.instance.create_surface(self.window.clone()).ok()?,
            CurrentSurfaceTexture::Timeout | CurrentSurfaceTexture::Outdated | CurrentSurfaceTexture::Validation => {}
        }
        self.configuration.width = 0;
        None
    }
}
