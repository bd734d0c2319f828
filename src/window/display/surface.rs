//! The window's surface: setting it up, getting a frame from it, and giving that back.

use std::sync::Arc;
use std::time::{Duration, Instant};

use wgpu::{CurrentSurfaceTexture, TextureFormat, TextureUsages};
use winit::window::Window;

use super::FrameResult;
use crate::render::{Candidate, Fault, Gpu, Proof};

/// The shaders and egui encode their colours themselves, so the format must not be sRGB.
const USABLE_FORMATS: [TextureFormat; 2] = [TextureFormat::Bgra8Unorm, TextureFormat::Rgba8Unorm];

/// A surface that refuses so many frames in a row, over so long, will not come round.
const MOST_REFUSALS: u32 = 5;
const PATIENCE: Duration = Duration::from_secs(2);

pub struct Surface {
    window: Arc<Window>,
    surface: wgpu::Surface<'static>,
    format: TextureFormat,
    usage: TextureUsages,
    /// The size that it is set up for. There is none when it has to be set up again.
    configured_pixels: Option<[u32; 2]>,
    refusals: Option<Refusals>,
    /// Some drivers call every frame suboptimal, however often their surface is set up again.
    was_suboptimal: bool,
}

struct Refusals {
    since: Instant,
    count: u32,
}

impl Surface {
    /// Opens an adapter, if it says that it can draw into the window.
    pub fn open(candidate: &Candidate, window: &Arc<Window>) -> Result<(Gpu, Self), Fault> {
        let surface = candidate.instance.create_surface(window.clone()).map_err(|error| unfit(&error.to_string()))?;
        let capabilities = surface.get_capabilities(&candidate.adapter);
        if capabilities.formats.is_empty() {
            return Err(unfit("it is not connected to this display"));
        }
        let format = capabilities.formats.iter().copied().find(|format| USABLE_FORMATS.contains(format));
        let surface = Self {
            window: window.clone(),
            format: format.ok_or_else(|| unfit("it offers no 8-bit colour"))?,
            usage: TextureUsages::RENDER_ATTACHMENT | (capabilities.usages & TextureUsages::COPY_DST),
            surface,
            configured_pixels: None,
            refusals: None,
            was_suboptimal: false,
        };
        Ok((Gpu::start(candidate)?, surface))
    }

    pub fn window(&self) -> &Window {
        &self.window
    }

    pub fn format(&self) -> TextureFormat {
        self.format
    }

    /// GL's surfaces can only be drawn into.
    pub fn can_be_copied_to(&self) -> bool {
        self.usage.contains(TextureUsages::COPY_DST)
    }

    /// The window's size, as far as the device can draw. A minimised window may have a size of zero.
    pub fn size_pixels(&self, gpu: &Gpu) -> [u32; 2] {
        let most = gpu.device.limits().max_texture_dimension_2d;
        <[u32; 2]>::from(self.window.inner_size()).map(|side| side.min(most))
    }

    /// Gets the next frame to draw into, or says why there is none. The size must not be zero.
    pub fn acquire(&mut self, gpu: &Gpu, pixels: [u32; 2]) -> Result<wgpu::SurfaceTexture, FrameResult> {
        if self.configured_pixels != Some(pixels)
            && let Err(fault) = self.configure(gpu, pixels)
        {
            // A window that is being resized may be refused once. One that never had a frame is refused for good.
            if gpu.health.proof() == Proof::Nothing {
                gpu.health.condemn(fault.clone());
            }
            return Err(self.refused(gpu, fault));
        }
        let (frame, is_suboptimal) = match self.surface.get_current_texture() {
            CurrentSurfaceTexture::Success(frame) => (frame, false),
            CurrentSurfaceTexture::Suboptimal(frame) => (frame, true),
            CurrentSurfaceTexture::Occluded => return Err(FrameResult::Hidden),
            // A compositor may keep its frames for as long as the window is out of sight.
            CurrentSurfaceTexture::Timeout if gpu.health.proof() > Proof::Nothing && !self.window.has_focus() => {
                return Err(FrameResult::Hidden);
            }
            CurrentSurfaceTexture::Lost => {
                if let Ok(surface) = gpu.instance.create_surface(self.window.clone()) {
                    self.surface = surface;
                }
                return Err(self.refused(gpu, unfit("its surface keeps being lost")));
            }
            CurrentSurfaceTexture::Timeout | CurrentSurfaceTexture::Outdated | CurrentSurfaceTexture::Validation => {
                return Err(self.refused(gpu, unfit("its surface gives no frames")));
            }
        };
        if is_suboptimal && !self.was_suboptimal {
            self.configured_pixels = None;
        }
        self.was_suboptimal = is_suboptimal;
        self.refusals = None;
        Ok(frame)
    }

    fn refused(&mut self, gpu: &Gpu, fault: Fault) -> FrameResult {
        self.configured_pixels = None;
        let refusals = self.refusals.get_or_insert(Refusals { since: Instant::now(), count: 0 });
        refusals.count += 1;
        if refusals.count >= MOST_REFUSALS && refusals.since.elapsed() > PATIENCE {
            gpu.health.condemn(fault);
        }
        FrameResult::TryAgain
    }

    pub fn present(&self, gpu: &Gpu, encoder: wgpu::CommandEncoder, frame: wgpu::SurfaceTexture) {
        gpu.queue.submit([encoder.finish()]);
        self.window.pre_present_notify();
        gpu.queue.present(frame);
    }

    fn configure(&mut self, gpu: &Gpu, pixels: [u32; 2]) -> Result<(), Fault> {
        let [width, height] = pixels;
        let configuration = wgpu::SurfaceConfiguration {
            usage: self.usage,
            format: self.format,
            color_space: Default::default(),
            width,
            height,
            // Every driver has this mode, and it never tears. wgpu's `AutoVsync` does whenever a frame is late.
            present_mode: wgpu::PresentMode::Fifo,
            desired_maximum_frame_latency: 1,
            alpha_mode: wgpu::CompositeAlphaMode::Auto,
            view_formats: Vec::new(),
        };
        let errors = gpu.device.push_error_scope(wgpu::ErrorFilter::Validation);
        self.surface.configure(&gpu.device, &configuration);
        if let Some(Fault::Invalid(cause)) = pollster::block_on(errors.pop()).map(Fault::from) {
            return Err(unfit(&cause));
        }
        if let Some(failure) = gpu.health.failure() {
            return Err(failure);
        }
        self.configured_pixels = Some(pixels);
        Ok(())
    }
}

fn unfit(cause: &str) -> Fault {
    Fault::Unfit(format!("it cannot draw into a window: {cause}"))
}
