//! The window's surface: configuring it, acquiring frames and presenting them.

use std::sync::Arc;
use std::time::{Duration, Instant};

use wgpu::{CurrentSurfaceTexture, TextureFormat, TextureUsages};
use winit::window::Window;

use super::FrameResult;
use crate::render::{Candidate, Fault, Gpu, ProvenLevel};

/// The accepted surface formats. None is sRGB, since the shaders and egui do their own sRGB encoding.
const USABLE_FORMATS: [TextureFormat; 2] = [TextureFormat::Bgra8Unorm, TextureFormat::Rgba8Unorm];

/// The device is marked as failed after this many consecutive surface errors, once they have also lasted for
/// `RETRY_TIMEOUT`.
const MAX_FAILURES: u32 = 5;
const RETRY_TIMEOUT: Duration = Duration::from_secs(2);

pub struct Surface {
    window: Arc<Window>,
    surface: wgpu::Surface<'static>,
    format: TextureFormat,
    usage: TextureUsages,
    /// The size that the surface is configured for, or `None` if it has to be reconfigured.
    configured_pixels: Option<[u32; 2]>,
    failures: Option<Failures>,
    /// Whether the previous frame was suboptimal. The surface is reconfigured only for the first such frame in a row,
    /// since some drivers report every frame as suboptimal.
    was_suboptimal: bool,
}

struct Failures {
    since: Instant,
    count: u32,
}

impl Surface {
    /// Creates a device and a surface, if the adapter reports that it can present to the window.
    pub fn open(candidate: &Candidate, window: &Arc<Window>) -> Result<(Gpu, Self), Fault> {
        let surface = candidate.instance.create_surface(window.clone()).map_err(|error| unfit(&error.to_string()))?;
        let capabilities = surface.get_capabilities(&candidate.adapter);
        if capabilities.formats.is_empty() {
            return Err(unfit("it is not connected to this display"));
        }
        let format = capabilities.formats.iter().copied().find(|format| USABLE_FORMATS.contains(format));
        let surface = Self {
            window: window.clone(),
            format: format.ok_or_else(|| unfit("it has no 8-bit colour format"))?,
            usage: TextureUsages::RENDER_ATTACHMENT | (capabilities.usages & TextureUsages::COPY_DST),
            surface,
            configured_pixels: None,
            failures: None,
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

    /// The window's size, clamped to the device's texture limit. A minimised window may have a size of zero.
    pub fn size_pixels(&self, gpu: &Gpu) -> [u32; 2] {
        let max_side = gpu.device.limits().max_texture_dimension_2d;
        <[u32; 2]>::from(self.window.inner_size()).map(|side| side.min(max_side))
    }

    /// Acquires the next surface texture, or returns why there is none. The size must not be zero.
    pub fn acquire(&mut self, gpu: &Gpu, pixels: [u32; 2]) -> Result<wgpu::SurfaceTexture, FrameResult> {
        if self.configured_pixels != Some(pixels)
            && let Err(fault) = self.configure(gpu, pixels)
        {
            // Configuring may fail once during a resize. A failure before the first frame is permanent.
            if gpu.health.proof() == ProvenLevel::Nothing {
                gpu.health.mark_failed(fault.clone());
            }
            return Err(self.record_failure(gpu, fault));
        }
        let (frame, is_suboptimal) = match self.surface.get_current_texture() {
            CurrentSurfaceTexture::Success(frame) => (frame, false),
            CurrentSurfaceTexture::Suboptimal(frame) => (frame, true),
            CurrentSurfaceTexture::Occluded => return Err(FrameResult::Hidden),
            // A compositor may hold on to the swapchain's images while the window is hidden.
            CurrentSurfaceTexture::Timeout if gpu.health.proof() > ProvenLevel::Nothing && !self.window.has_focus() => {
                return Err(FrameResult::Hidden);
            }
            CurrentSurfaceTexture::Lost => {
                if let Ok(surface) = gpu.instance.create_surface(self.window.clone()) {
                    self.surface = surface;
                }
                return Err(self.record_failure(gpu, unfit("its surface keeps being lost")));
            }
            CurrentSurfaceTexture::Timeout | CurrentSurfaceTexture::Outdated | CurrentSurfaceTexture::Validation => {
                return Err(self.record_failure(gpu, unfit("no frame can be acquired from its surface")));
            }
        };
        if is_suboptimal && !self.was_suboptimal {
            self.configured_pixels = None;
        }
        self.was_suboptimal = is_suboptimal;
        self.failures = None;
        Ok(frame)
    }

    fn record_failure(&mut self, gpu: &Gpu, fault: Fault) -> FrameResult {
        self.configured_pixels = None;
        let failures = self.failures.get_or_insert(Failures { since: Instant::now(), count: 0 });
        failures.count += 1;
        if failures.count >= MAX_FAILURES && failures.since.elapsed() > RETRY_TIMEOUT {
            gpu.health.mark_failed(fault);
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
            // Every driver has this mode, and it never tears. wgpu's `AutoVsync` tears whenever a frame is late.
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
