//! Finds a graphics adapter that works, and opens it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use wgpu::{Backends, DeviceType, Features};

#[derive(Debug, thiserror::Error)]
#[error(
    "no graphics driver works{}\n\
     Install one; Mesa's needs no graphics card. On Debian or Ubuntu: sudo apt install mesa-vulkan-drivers libvulkan1",
    if .causes.is_empty() { String::new() } else { format!(" ({})", .causes.join("; ")) }
)]
pub struct NoDriver {
    causes: Vec<String>,
}

#[derive(Clone)]
pub struct Gpu {
    pub instance: wgpu::Instance,
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    is_lost: Arc<AtomicBool>,
}

impl Gpu {
    /// For drawing without a window.
    pub fn headless() -> Result<Self, NoDriver> {
        Self::open(wgpu::InstanceDescriptor::new_without_display_handle, |_| Ok(None)).map(|(gpu, _)| gpu)
    }

    /// Tries each adapter in turn, the best first. `WGPU_BACKEND` narrows the choice.
    pub fn open(
        describe: impl Fn() -> wgpu::InstanceDescriptor,
        make_surface: impl Fn(&wgpu::Instance) -> Result<Option<wgpu::Surface<'static>>, wgpu::CreateSurfaceError>,
    ) -> Result<(Self, Option<wgpu::Surface<'static>>), NoDriver> {
        let mut causes = Vec::new();
        // Starting GL as well costs 40 ms, so it waits until the others have failed.
        for backends in
            [Backends::PRIMARY, Backends::GL].map(|tier| tier & Backends::from_env().unwrap_or(Backends::all()))
        {
            let flags = wgpu::InstanceFlags::empty().with_env();
            let instance = wgpu::Instance::new(wgpu::InstanceDescriptor { backends, flags, ..describe() });
            let mut adapters = pollster::block_on(instance.enumerate_adapters(backends));
            if adapters.is_empty() {
                continue;
            }
            let Ok(surface) = make_surface(&instance).map_err(|error| causes.push(error.to_string())) else { continue };
            adapters.retain(|adapter| surface.as_ref().is_none_or(|surface| adapter.is_surface_supported(surface)));
            // An integrated adapter is awake already, and ample.
            let preference =
                [DeviceType::IntegratedGpu, DeviceType::DiscreteGpu, DeviceType::VirtualGpu, DeviceType::Other];
            adapters.sort_by_key(|adapter| {
                preference.iter().position(|&kind| kind == adapter.get_info().device_type).unwrap_or(9)
            });
            for adapter in adapters {
                match Self::start(&instance, &adapter) {
                    Ok(gpu) => return Ok((gpu, surface)),
                    Err(error) => causes.push(format!("{}: {error}", adapter.get_info().name)),
                }
            }
        }
        Err(NoDriver { causes })
    }

    fn start(instance: &wgpu::Instance, adapter: &wgpu::Adapter) -> Result<Self, wgpu::RequestDeviceError> {
        let mut wanted = Features::POLYGON_MODE_LINE;
        // Where the adapter's memory is the computer's, a staging copy would only double it.
        wanted.set(Features::MAPPABLE_PRIMARY_BUFFERS, adapter.get_info().device_type == DeviceType::Cpu);
        let (device, queue) = pollster::block_on(adapter.request_device(&wgpu::DeviceDescriptor {
            required_features: wanted & adapter.features(),
            required_limits: adapter.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        }))?;
        let is_lost = Arc::new(AtomicBool::new(false));
        let (on_loss, on_error) = (is_lost.clone(), is_lost.clone());
        device.set_device_lost_callback(move |_, _| on_loss.store(true, Relaxed));
        // wgpu's own handler panics. Running out of memory, say, is handled like a lost device.
        device.on_uncaptured_error(Arc::new(move |error| {
            if !on_error.swap(true, Relaxed) {
                crate::text::terminal::warn(format_args!("the graphics device failed: {error}"));
            }
        }));
        Ok(Self { instance: instance.clone(), adapter: adapter.clone(), device, queue, is_lost })
    }

    /// Whether the device has failed, so that everything on it must be made again.
    pub fn is_lost(&self) -> bool {
        self.is_lost.load(Relaxed)
    }

    /// Whether a write to this buffer can be queued. If not, the device counts as lost.
    pub(super) fn can_stage(&self, buffer: &wgpu::Buffer) -> bool {
        let staged =
            wgpu::BufferSize::new(buffer.size()).and_then(|size| self.queue.write_buffer_with(buffer, 0, size));
        !self.is_lost.fetch_or(staged.is_none(), Relaxed) && staged.is_some()
    }

    pub fn is_software(&self) -> bool {
        self.adapter.get_info().device_type == DeviceType::Cpu
    }

    pub fn can_draw_wireframe(&self) -> bool {
        self.device.features().contains(Features::POLYGON_MODE_LINE)
    }

    pub fn encoder(&self) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&Default::default())
    }

    /// Submits work, and waits until it is done.
    pub fn finish(&self, encoder: wgpu::CommandEncoder) {
        self.queue.submit([encoder.finish()]);
        if self.device.poll(wgpu::PollType::wait_indefinitely()).is_err() {
            self.is_lost.store(true, Relaxed);
        }
    }

    /// A texture's pixels of four bytes, as it stores them. A lost device gives `None`.
    pub(super) fn read_pixels(&self, texture: &wgpu::Texture) -> Option<image::RgbaImage> {
        let (width, height) = (texture.width(), texture.height());
        let row_bytes = (4 * width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let (size, usage) =
            (u64::from(row_bytes) * u64::from(height), wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ);
        let buffer =
            self.device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false });
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row_bytes), ..Default::default() };
        let mut encoder = self.encoder();
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
            texture.size(),
        );
        // A failure shows below, as a buffer that is not mapped.
        encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., drop);
        self.finish(encoder);
        let mapped = buffer.get_mapped_range(..).ok()?;
        let rows: Vec<&[u8]> = mapped.chunks(row_bytes as usize).map(|row| &row[..4 * width as usize]).collect();
        image::RgbaImage::from_raw(width, height, rows.concat())
    }

    pub(super) fn buffer(&self, contents: &[u8], mut usage: wgpu::BufferUsages) -> wgpu::Buffer {
        usage.set(wgpu::BufferUsages::MAP_WRITE, self.device.features().contains(Features::MAPPABLE_PRIMARY_BUFFERS));
        let size = contents.len().max(1).next_multiple_of(4) as u64;
        let buffer =
            self.device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: true });
        // On a lost device the mapping fails, and the loss is dealt with elsewhere.
        if let Ok(mut mapped) = buffer.get_mapped_range_mut(..) {
            mapped.slice(..contents.len()).copy_from_slice(contents);
            drop(mapped);
            buffer.unmap();
        }
        buffer
    }
}
