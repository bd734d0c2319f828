//! An open graphics device. `candidate` lists the adapters, `choice` picks one, `health` tracks its faults, and
//! `timer` times its work.

mod candidate;
mod choice;
mod health;
mod timer;

use std::time::Instant;

use image::RgbaImage;
use wgpu::{BufferUsages, Features};

pub use self::candidate::{Candidate, Identity, interfaces_without};
pub use self::choice::{Adapters, NoAdapter};
pub use self::health::{Fault, Health, ProvenLevel, catching};
pub use self::timer::GpuTimer;

/// Textures are read and written with four 8-bit channels.
const PIXEL_BYTES: u32 = 4;

const MISBINDS_RESOURCES: &str = "its OpenGL context is older than 4.2, so colours would be drawn wrongly";

/// Whether wgpu 30 would bind all of a shader's textures and uniforms to slot 0, as on NVIDIA's OpenGL 3.3 context.
///
/// wgpu assumes that GLSL has `layout(binding)` if compute shaders exist, but emits that qualifier only from GLSL 4.20.
fn misbinds_resources(adapter: &wgpu::Adapter) -> bool {
    let info = adapter.get_info();
    let has_compute = adapter.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS);
    // A desktop context's version string begins with its number, and an ES context's with "OpenGL ES".
    let is_before_4_2 = ["3.", "4.0", "4.1"].iter().any(|version| info.driver_info.starts_with(version));
    info.backend == wgpu::Backend::Gl && has_compute && is_before_4_2
}

/// An open wgpu device, with its queue and its fault status. Clones refer to the same device.
#[derive(Clone)]
pub struct Gpu {
    pub instance: wgpu::Instance,
    pub identity: Identity,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub health: Health,
}

impl Gpu {
    /// Opens a device for drawing without a window. Sleeps while a driver restarts.
    pub fn headless(adapters: &mut Adapters) -> Result<Self, NoAdapter> {
        loop {
            match adapters.open(&wgpu::InstanceDescriptor::new_without_display_handle, Self::start) {
                Err(NoAdapter::NotYet(time)) => std::thread::sleep(time.saturating_duration_since(Instant::now())),
                outcome => return outcome,
            }
        }
    }

    pub fn start(Candidate { instance, adapter, identity }: &Candidate) -> Result<Self, Fault> {
        if misbinds_resources(adapter) {
            return Err(Fault::Unfit(MISBINDS_RESOURCES.to_owned()));
        }
        let mut optional_features = Features::POLYGON_MODE_LINE | timer::TIMESTAMP_FEATURES;
        // A software adapter uses main memory, so a staging copy would only double the memory use.
        if identity.is_software() {
            optional_features |= Features::MAPPABLE_PRIMARY_BUFFERS;
        }
        let request = adapter.request_device(&wgpu::DeviceDescriptor {
            label: Some("Trackball device"),
            required_features: optional_features & adapter.features(),
            required_limits: adapter.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        });
        let (device, queue) = pollster::block_on(request).map_err(|error| Fault::Unfit(error.to_string()))?;
        let health = Health::watch(&device);
        Ok(Self { instance: instance.clone(), identity: identity.clone(), device, queue, health })
    }

    pub fn is_software(&self) -> bool {
        self.identity.is_software()
    }

    pub fn can_draw_wireframe(&self) -> bool {
        self.device.features().contains(Features::POLYGON_MODE_LINE)
    }

    pub fn encoder(&self, label: &str) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some(label) })
    }

    /// Submits work, and waits until it is done.
    pub fn finish(&self, encoder: wgpu::CommandEncoder) {
        if self.health.guard(|| self.queue.submit([encoder.finish()])).is_ok() {
            self.wait();
        }
    }

    /// Waits until all submitted work is done.
    pub fn wait(&self) {
        if let Ok(Err(_)) = self.health.guard(|| self.device.poll(wgpu::PollType::wait_indefinitely())) {
            self.health.mark_failed(Fault::Lost);
        }
    }

    /// Reads back a texture's pixels, in its own channel order. Returns `None` if the device has failed.
    pub(super) fn read_pixels(&self, texture: &wgpu::Texture) -> Option<RgbaImage> {
        let row_bytes = PIXEL_BYTES * texture.width();
        let padded_row_bytes = row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("pixel readback"),
            size: u64::from(padded_row_bytes) * u64::from(texture.height()),
            usage: BufferUsages::COPY_DST | BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(padded_row_bytes), ..Default::default() };
        let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
        let mut encoder = self.encoder("pixel readback");
        encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
        // The callback ignores a mapping error, since `get_mapped_range` below then fails too.
        encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., |_outcome| {});
        self.finish(encoder);

        let mapped = buffer.get_mapped_range(..).ok()?;
        let rows: Vec<&[u8]> = mapped.chunks(padded_row_bytes as usize).map(|row| &row[..row_bytes as usize]).collect();
        RgbaImage::from_raw(texture.width(), texture.height(), rows.concat())
    }

    /// Uploads one mip level from an image of the same size.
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

    /// Creates a buffer initialised with `contents`.
    pub(super) fn buffer(&self, label: &str, contents: &[u8], mut usage: BufferUsages) -> wgpu::Buffer {
        if self.device.features().contains(Features::MAPPABLE_PRIMARY_BUFFERS) {
            usage |= BufferUsages::MAP_WRITE;
        }
        // A mapped buffer's size must be a non-zero multiple of four bytes.
        let size = (contents.len() as u64).max(1).next_multiple_of(wgpu::COPY_BUFFER_ALIGNMENT);
        let descriptor = wgpu::BufferDescriptor { label: Some(label), size, usage, mapped_at_creation: true };
        let buffer = self.device.create_buffer(&descriptor);
        // Mapping fails on a failed device, which `Health` reports.
        if let Ok(mut mapped) = buffer.get_mapped_range_mut(..) {
            mapped.slice(..contents.len()).copy_from_slice(contents);
            drop(mapped);
            buffer.unmap();
        }
        buffer
    }
}
