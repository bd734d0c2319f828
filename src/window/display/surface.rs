//! The window's surface: setting it up, getting a frame from it, and giving that back.

use std::sync::Arc;

use anyhow::Context;
use wgpu::{CurrentSurfaceTexture, TextureFormat, TextureUsages};
use winit::event_loop::OwnedDisplayHandle;
use winit::window::Window;

use super::{FrameResult, Tuning};
use crate::render::Gpu;

/// The shaders and egui encode their colours themselves, so the format must not be sRGB.
const USABLE_FORMATS: [TextureFormat; 2] = [TextureFormat::Bgra8Unorm, TextureFormat::Rgba8Unorm];

pub struct Surface {
    window: Arc<Window>,
    surface: wgpu::Surface<'static>,
    format: TextureFormat,
    usage: TextureUsages,
    /// The size that it is set up for. There is none when it has to be set up again.
    configured_pixels: Option<[u32; 2]>,
}

impl Surface {
    /// Finds an adapter that can draw into the window.
    pub fn open(window: Arc<Window>, handle: OwnedDisplayHandle) -> anyhow::Result<(Gpu, Self)> {
        let describe = || wgpu::InstanceDescriptor::new_with_display_handle(Box::new(handle.clone()));
        let (gpu, surface) = Gpu::open(describe, |instance| instance.create_surface(window.clone()).map(Some))?;
        let surface = surface.context("the window has no surface")?;
        let capabilities = surface.get_capabilities(&gpu.adapter);
        let format = capabilities.formats.iter().copied().find(|format| USABLE_FORMATS.contains(format));
        let format = format.context("the graphics driver offers no 8-bit colour for windows; try WGPU_BACKEND=gl")?;
        let usage = TextureUsages::RENDER_ATTACHMENT | (capabilities.usages & TextureUsages::COPY_DST);
        Ok((gpu, Self { window, surface, format, usage, configured_pixels: None }))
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
        if self.configured_pixels != Some(pixels) {
            self.configure(gpu, pixels);
        }
        match self.surface.get_current_texture() {
            CurrentSurfaceTexture::Success(frame) | CurrentSurfaceTexture::Suboptimal(frame) => return Ok(frame),
            CurrentSurfaceTexture::Occluded => return Err(FrameResult::Hidden),
            CurrentSurfaceTexture::Lost => match gpu.instance.create_surface(self.window.clone()) {
                Ok(surface) => self.surface = surface,
                Err(_) => return Err(FrameResult::Hidden),
            },
            CurrentSurfaceTexture::Timeout | CurrentSurfaceTexture::Outdated | CurrentSurfaceTexture::Validation => {}
        }
        self.configured_pixels = None;
        Err(FrameResult::TryAgain)
    }

    pub fn present(&self, gpu: &Gpu, encoder: wgpu::CommandEncoder, frame: wgpu::SurfaceTexture) {
        gpu.queue.submit([encoder.finish()]);
        self.window.pre_present_notify();
        gpu.queue.present(frame);
    }

    fn configure(&mut self, gpu: &Gpu, pixels: [u32; 2]) {
        let [width, height] = pixels;
        let configuration = wgpu::SurfaceConfiguration {
            usage: self.usage,
            format: self.format,
            color_space: Default::default(),
            width,
            height,
            present_mode: Tuning::of(gpu).present_mode,
            desired_maximum_frame_latency: 1,
            alpha_mode: wgpu::CompositeAlphaMode::Auto,
            view_formats: Vec::new(),
        };
        self.surface.configure(&gpu.device, &configuration);
        self.configured_pixels = Some(pixels);
    }
}
