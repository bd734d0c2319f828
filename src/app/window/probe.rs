//! Tests which adapters can present to a window. A window stays invisible, unless the system presents only to visible
//! ones.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::window::{Window, WindowId};

use super::display::{FrameResult, Surface};
use super::no_display;
use crate::render::{self, Adapters, Candidate, Fault, Gpu};

const SIZE_PIXELS: [u32; 2] = [320, 240];

/// How long an adapter has to present its frame, and how often it is asked to meanwhile.
const TIME_LIMIT: Duration = Duration::from_secs(4);
const RETRY_INTERVAL: Duration = Duration::from_millis(20);

/// Is told of each adapter's trial.
pub trait Examiner {
    /// Called before the adapter is touched, since its driver may crash.
    fn begin(&mut self, candidate: &Candidate);

    /// Called with the device, if that has presented a frame.
    fn end(&mut self, outcome: Result<Gpu, Fault>);
}

/// Tries each adapter in turn. Returns an error if there is no display.
pub fn probe(examiner: &mut dyn Examiner) -> anyhow::Result<()> {
    let mut probe = Probe { examiner, waiting: VecDeque::new(), trial: None, outcome: Ok(()) };
    super::new_event_loop()?.run_app(&mut probe)?;
    probe.outcome
}

struct Probe<'a> {
    examiner: &'a mut dyn Examiner,
    waiting: VecDeque<Candidate>,
    trial: Option<Trial>,
    outcome: anyhow::Result<()>,
}

struct Trial {
    gpu: Gpu,
    surface: Surface,
    began: Instant,
}

impl ApplicationHandler<super::Woken> for Probe<'_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let describe =
            || wgpu::InstanceDescriptor::new_with_display_handle(Box::new(event_loop.owned_display_handle()));
        self.waiting = Adapters::list(&describe).into();
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, _: WindowEvent) {}

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        event_loop.set_control_flow(ControlFlow::wait_duration(RETRY_INTERVAL));
        if let Some(mut trial) = self.trial.take() {
            match trial.gpu.health.clone().guard(|| trial.present()).flatten() {
                Ok(FrameResult::OnScreen) => self.examiner.end(Ok(trial.gpu)),
                Ok(FrameResult::Hidden | FrameResult::TryAgain) => self.trial = Some(trial),
                Err(fault) => {
                    self.examiner.end(Err(fault));
                    // Dropping a failed surface may panic, which is harmless.
                    let _ = render::catching(|| drop(trial));
                }
            }
        } else if let Some(candidate) = self.waiting.pop_front() {
            self.outcome = self.begin(event_loop, &candidate);
        } else {
            event_loop.exit();
        }
    }
}

impl Probe<'_> {
    fn begin(&mut self, event_loop: &ActiveEventLoop, candidate: &Candidate) -> anyhow::Result<()> {
        let size = PhysicalSize::<u32>::from(SIZE_PIXELS);
        let attributes = Window::default_attributes().with_title("Trackball").with_visible(false).with_inner_size(size);
        let window = event_loop.create_window(attributes).inspect_err(|_| self.waiting.clear());
        let window = Arc::new(window.map_err(|error| no_display(&error))?);
        self.examiner.begin(candidate);
        match render::catching(|| Surface::open(candidate, &window)).flatten() {
            Ok((gpu, surface)) => self.trial = Some(Trial { gpu, surface, began: Instant::now() }),
            Err(fault) => self.examiner.end(Err(fault)),
        }
        Ok(())
    }
}

impl Trial {
    fn present(&mut self) -> Result<FrameResult, Fault> {
        let Self { gpu, surface, began } = self;
        let result = match surface.acquire(gpu, surface.size_pixels(gpu)) {
            Ok(frame) => {
                let mut encoder = gpu.encoder("probe frame");
                let descriptor =
                    wgpu::TextureViewDescriptor { label: Some("probe surface view"), ..Default::default() };
                let view = frame.texture.create_view(&descriptor);
                render::colour_pass(&mut encoder, "clear background", &view, Some(egui::Color32::BLACK));
                surface.present(gpu, encoder, frame);
                gpu.wait();
                FrameResult::OnScreen
            }
            Err(result) => result,
        };
        if result == FrameResult::Hidden {
            surface.window().set_visible(true);
        }
        match gpu.health.failure() {
            Some(fault) => Err(fault),
            None if result != FrameResult::OnScreen && began.elapsed() > TIME_LIMIT => {
                Err(Fault::Unfit("it presented no frame, even to a visible window".to_owned()))
            }
            None => Ok(result),
        }
    }
}
