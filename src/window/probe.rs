//! Lends a window that is never shown, to find out which adapters could draw into one.

use std::sync::Arc;

use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;
use winit::window::{Window, WindowId};

use super::display::Surface;
use super::no_display;
use crate::render::{Adapters, Candidate, Fault, Gpu, Identity, catching};

const SIZE_PIXELS: [u32; 2] = [320, 240];

/// What became of each adapter's trial.
pub type Findings = Vec<(Identity, Result<(), Fault>)>;

/// Each device that can fill a window is given to `try_device`. It fails if there is no desktop.
pub fn probe(try_device: Trial<'_>) -> anyhow::Result<Findings> {
    let event_loop = super::new_event_loop()?;
    let mut probe = Probe { try_device, findings: Ok(Vec::new()) };
    event_loop.run_app(&mut probe)?;
    probe.findings
}

type Trial<'a> = &'a dyn Fn(Gpu) -> Result<(), Fault>;

struct Probe<'a> {
    try_device: Trial<'a>,
    findings: anyhow::Result<Findings>,
}

impl ApplicationHandler<super::Woken> for Probe<'_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        self.findings = try_each(event_loop, self.try_device);
        event_loop.exit();
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, _: WindowEvent) {}
}

fn try_each(event_loop: &ActiveEventLoop, try_device: Trial<'_>) -> anyhow::Result<Findings> {
    let describe = || wgpu::InstanceDescriptor::new_with_display_handle(Box::new(event_loop.owned_display_handle()));
    let mut findings = Vec::new();
    for candidate in Adapters::list(&describe) {
        let attributes = Window::default_attributes()
            .with_visible(false)
            .with_inner_size(winit::dpi::PhysicalSize::<u32>::from(SIZE_PIXELS));
        let window = Arc::new(event_loop.create_window(attributes).map_err(|error| no_display(&error))?);
        findings.push((candidate.identity.clone(), catching(|| try_one(&candidate, &window, try_device)).flatten()));
    }
    Ok(findings)
}

fn try_one(candidate: &Candidate, window: &Arc<Window>, try_device: Trial<'_>) -> Result<(), Fault> {
    let (gpu, mut surface) = Surface::open(candidate, window)?;
    surface.configure(&gpu, SIZE_PIXELS)?;
    try_device(gpu)
}
