//! Measures the time that the GPU itself spends on some work: no shader compiling, and no wait for the display.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use wgpu::{BufferUsages, CommandEncoder, Features};

use super::Gpu;

pub(super) const TIMESTAMP_FEATURES: Features =
    Features::TIMESTAMP_QUERY.union(Features::TIMESTAMP_QUERY_INSIDE_ENCODERS);

const TIMESTAMP_COUNT: u32 = 2;
const TIMESTAMP_BYTES: u64 = TIMESTAMP_COUNT as u64 * wgpu::QUERY_SIZE as u64;

/// After this many useless readings in a row, the driver's timestamps are given up.
const MAX_BAD_READINGS: u32 = 3;

/// Times one submission at a time.
///
/// With timestamp queries the result arrives a frame or two later, and nothing blocks. Without them, the submission is
/// timed by waiting for it, so time only a few frames.
pub struct GpuTimer {
    gpu: Gpu,
    queries: Option<Queries>,
    bad_readings: u32,
    measurement: Option<Measurement>,
}

struct Queries {
    set: wgpu::QuerySet,
    resolved: wgpu::Buffer,
    readback: wgpu::Buffer,
}

enum Measurement {
    /// The flag is set once the timestamps have been read back, or have failed to be.
    InFlight(Arc<AtomicBool>),
    Done(Duration),
}

impl GpuTimer {
    pub fn new(gpu: Gpu) -> Self {
        let queries = gpu.device.features().contains(TIMESTAMP_FEATURES).then(|| Queries::new(&gpu.device));
        Self { gpu, queries, bad_readings: 0, measurement: None }
    }

    /// Whether the last submission's time has been taken, so that another can be timed.
    pub fn is_free(&self) -> bool {
        self.measurement.is_none()
    }

    /// Submits the work, and starts timing it. The timer must be [free](Self::is_free).
    pub fn submit(&mut self, work: CommandEncoder) {
        let work = work.finish();
        let Some(Queries { set, resolved, readback }) = &self.queries else {
            // Earlier work may still be waiting for the display.
            self.gpu.wait();
            let began = Instant::now();
            self.gpu.queue.submit([work]);
            self.gpu.wait();
            self.measurement = Some(Measurement::Done(began.elapsed()));
            return;
        };
        let mut before = self.gpu.encoder("first timestamp");
        before.write_timestamp(set, 0);
        let mut after = self.gpu.encoder("second timestamp");
        after.write_timestamp(set, 1);
        after.resolve_query_set(set, 0..TIMESTAMP_COUNT, resolved, 0);
        after.copy_buffer_to_buffer(resolved, 0, readback, 0, TIMESTAMP_BYTES);
        let has_arrived = Arc::new(AtomicBool::new(false));
        self.measurement = Some(Measurement::InFlight(has_arrived.clone()));
        after.map_buffer_on_submit(readback, wgpu::MapMode::Read, .., move |_| {
            has_arrived.store(true, Ordering::Release)
        });
        self.gpu.queue.submit([before.finish(), work, after.finish()]);
    }

    /// Takes the last submission's time, if it is known by now. Never blocks.
    pub fn take(&mut self) -> Option<Duration> {
        if let Measurement::InFlight(has_arrived) = self.measurement.as_ref()? {
            self.gpu.device.poll(wgpu::PollType::Poll).ok()?;
            if !has_arrived.load(Ordering::Acquire) {
                return None;
            }
        }
        match self.measurement.take()? {
            Measurement::Done(time) => Some(time),
            Measurement::InFlight(_) => self.accept(self.read_timestamps()),
        }
    }

    /// Some drivers offer timestamps, and then write only zeros. They would seem infinitely fast.
    fn accept(&mut self, reading: Option<Duration>) -> Option<Duration> {
        let time = reading.filter(|time| !time.is_zero());
        self.bad_readings = if time.is_some() { 0 } else { self.bad_readings + 1 };
        if self.bad_readings == MAX_BAD_READINGS {
            log::info!("the driver's timestamps do not advance, so frames are timed by waiting for them");
            self.queries = None;
        }
        time
    }

    fn read_timestamps(&self) -> Option<Duration> {
        let readback = &self.queries.as_ref()?.readback;
        let [first, second]: [u64; 2] = bytemuck::pod_read_unaligned(&readback.get_mapped_range(..).ok()?);
        readback.unmap();
        // A counter may be reset in between, as when the card changes its power state.
        let ticks = second.checked_sub(first)?;
        Duration::try_from_secs_f64(ticks as f64 * f64::from(self.gpu.queue.get_timestamp_period()) * 1e-9).ok()
    }
}

impl Queries {
    fn new(device: &wgpu::Device) -> Self {
        let label = Some("frame timestamps");
        let buffer = |usage| {
            device.create_buffer(&wgpu::BufferDescriptor {
                label,
                size: TIMESTAMP_BYTES,
                usage,
                mapped_at_creation: false,
            })
        };
        let descriptor = wgpu::QuerySetDescriptor { label, ty: wgpu::QueryType::Timestamp, count: TIMESTAMP_COUNT };
        Self {
            set: device.create_query_set(&descriptor),
            resolved: buffer(BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC),
            readback: buffer(BufferUsages::COPY_DST | BufferUsages::MAP_READ),
        }
    }
}
