//! Finds a graphics adapter that works, and opens it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use image::RgbaImage;
use wgpu::{Backends, BufferUsages, DeviceType, Features};

use crate::text::terminal;

/// The pictures that are read and written have a byte each for three colours and opacity.
const PIXEL_BYTES: u32 = 4;

#[derive(Debug, thiserror::Error)]
#[error(
    "no graphics driver works{}\n\
     Install one; Mesa's needs no graphics card. On Debian or Ubuntu: sudo apt install mesa-vulkan-drivers libvulkan1",
    in_brackets(.causes)
)]
pub struct NoDriver {
    causes: Vec<String>,
}

fn in_brackets(causes: &[String]) -> String {
    if causes.is_empty() { String::new() } else { format!(" ({})", causes.join("; ")) }
}

/// An open device. Its clones are the same device.
#[derive(Clone)]
pub struct Gpu {
    pub instance: wgpu::Instance,
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    is_lost: Arc<AtomicBool>,
}

impl Gpu {
    /// Opens a device for drawing without a window.
    pub fn headless() -> Result<Self, NoDriver> {
        let (gpu, _no_surface) = Self::open(wgpu::InstanceDescriptor::new_without_display_handle, |_| Ok(None))?;
        Ok(gpu)
    }

    /// Tries each adapter in turn, the best first. `WGPU_BACKEND` narrows the choice.
    ///
    /// Each family of back ends needs an instance of its own, which `describe` describes, and a surface of its own.
    /// The result has the surface that belongs with the device, if `make_surface` makes any.
    pub fn open(
        describe: impl Fn() -> wgpu::InstanceDescriptor,
        make_surface: impl Fn(&wgpu::Instance) -> Result<Option<wgpu::Surface<'static>>, wgpu::CreateSurfaceError>,
    ) -> Result<(Self, Option<wgpu::Surface<'static>>), NoDriver> {
        let mut causes = Vec::new();
        let allowed = Backends::from_env().unwrap_or(Backends::all());
        // Starting GL as well costs 40 ms, so it waits until the others have failed.
        for backends in [Backends::PRIMARY & allowed, Backends::GL & allowed] {
            let flags = wgpu::InstanceFlags::empty().with_env();
            let instance = wgpu::Instance::new(wgpu::InstanceDescriptor { backends, flags, ..describe() });
            let mut adapters = pollster::block_on(instance.enumerate_adapters(backends));
            if adapters.is_empty() {
                continue;
            }
            let surface = match make_surface(&instance) {
                Ok(surface) => surface,
                Err(error) => {
                    causes.push(error.to_string());
                    continue;
                }
            };
            if let Some(surface) = &surface {
                adapters.retain(|adapter| adapter.is_surface_supported(surface));
            }
            adapters.sort_by_key(|adapter| order_of_trial(adapter.get_info().device_type));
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
        if adapter.get_info().device_type == DeviceType::Cpu {
            wanted |= Features::MAPPABLE_PRIMARY_BUFFERS;
        }
        let (device, queue) = pollster::block_on(adapter.request_device(&wgpu::DeviceDescriptor {
            required_features: wanted & adapter.features(),
            required_limits: adapter.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        }))?;
        let is_lost = watch_for_loss(&device);
        Ok(Self { instance: instance.clone(), adapter: adapter.clone(), device, queue, is_lost })
    }

    /// Whether the device has failed, so that everything on it must be made again.
    pub fn is_lost(&self) -> bool {
        self.is_lost.load(Relaxed)
    }

    /// Whether a write to this buffer can be queued. If not, the device counts as lost.
    pub(super) fn can_stage(&self, buffer: &wgpu::Buffer) -> bool {
        let size = wgpu::BufferSize::new(buffer.size());
        let is_staged = size.is_some_and(|size| self.queue.write_buffer_with(buffer, 0, size).is_some());
        if !is_staged {
            self.is_lost.store(true, Relaxed);
        }
        !self.is_lost()
    }

    /// The adapter's name, and that of the interface that it is used through.
    pub fn description(&self) -> String {
        let info = self.adapter.get_info();
        format!("{}, through {:?}", info.name, info.backend)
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

    /// Reads a texture's pixels, with the channels in the order in which it stores them. A lost device gives `None`.
    pub(super) fn read_pixels(&self, texture: &wgpu::Texture) -> Option<RgbaImage> {
        let row_bytes = PIXEL_BYTES * texture.width();
        let padded_row_bytes = row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: u64::from(padded_row_bytes) * u64::from(texture.height()),
            usage: BufferUsages::COPY_DST | BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(padded_row_bytes), ..Default::default() };
        let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
        let mut encoder = self.encoder();
        encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
        // The callback ignores a failure, which shows below as a buffer that is not mapped.
        encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., |_outcome| {});
        self.finish(encoder);

        let mapped = buffer.get_mapped_range(..).ok()?;
        let rows: Vec<&[u8]> = mapped.chunks(padded_row_bytes as usize).map(|row| &row[..row_bytes as usize]).collect();
        RgbaImage::from_raw(texture.width(), texture.height(), rows.concat())
    }

    /// Fills one of a texture's mipmaps from an image of the same size.
    pub(super) fn write_pixels(&self, texture: &wgpu::Texture, mip_level: u32, image: &RgbaImage) {
        let row_bytes = PIXEL_BYTES * image.width();
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row_bytes), ..Default::default() };
        let size = wgpu::Extent3d { width: image.width(), height: image.height(), depth_or_array_layers: 1 };
        self.queue.write_texture(
            wgpu::TexelCopyTextureInfo { mip_level, ..texture.as_image_copy() },
            image,
            layout,
            size,
        );
    }

    /// Makes a buffer that holds these bytes.
    pub(super) fn buffer(&self, contents: &[u8], mut usage: BufferUsages) -> wgpu::Buffer {
        if self.device.features().contains(Features::MAPPABLE_PRIMARY_BUFFERS) {
            usage |= BufferUsages::MAP_WRITE;
        }
        // A mapped buffer must be a whole number of words long, and not empty.
        let size = (contents.len() as u64).max(1).next_multiple_of(wgpu::COPY_BUFFER_ALIGNMENT);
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

/// An integrated adapter is tried first, because it is awake already, and ample.
fn order_of_trial(device_type: DeviceType) -> u8 {
    match device_type {
        DeviceType::IntegratedGpu => 0,
        DeviceType::DiscreteGpu => 1,
        DeviceType::VirtualGpu => 2,
        DeviceType::Other => 3,
        DeviceType::Cpu => 4,
    }
}

/// Gives a flag that is set once the device fails.
fn watch_for_loss(device: &wgpu::Device) -> Arc<AtomicBool> {
    let is_lost = Arc::new(AtomicBool::new(false));

    let flag = Arc::clone(&is_lost);
    device.set_device_lost_callback(move |_reason, _message| flag.store(true, Relaxed));

    // wgpu's own handler panics. Ours treats any error, such as running out of memory, as a lost device.
    let flag = Arc::clone(&is_lost);
    device.on_uncaptured_error(Arc::new(move |error| {
        let was_lost = flag.swap(true, Relaxed);
        if !was_lost {
            terminal::warn(format_args!("the graphics device failed: {error}"));
        }
    }));
    is_lost
}
