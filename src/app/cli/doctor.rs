//! `trackball doctor`: tests each graphics adapter, and prints the details that a bug report needs.

use std::io::{self, Write};

use trackball_io::job::Progress;
use trackball_io::text::terminal;

use super::inputs::Inputs;
use super::render::open_all;
use super::setup::Setup;
use crate::headless::{Framing, Stage};
use crate::open::Opening;
use crate::picture::{ImageOptions, Paper};
use crate::render::{self, Adapters, Candidate, Fault, Gpu, Identity};
use crate::state::State;
use crate::store::preferences;
use crate::window::{self, Examiner};

/// Prefixes of the environment variables that affect the display or the driver.
const VARIABLES: [&str; 17] = [
    "DISPLAY",
    "DRI_PRIME",
    "GALLIUM_",
    "LIBGL_",
    "MESA_",
    "MTL_",
    "RUST_LOG",
    "VK_",
    "WAYLAND_DISPLAY",
    "WGPU_",
    "WINIT_",
    "XDG_CURRENT_DESKTOP",
    "XDG_SESSION_TYPE",
    "__EGL_",
    "__GLX_",
    "__NV_",
    "force_gl_",
];

const TRIAL_SIDE_PIXELS: u32 = 128;

pub fn run(out: &mut dyn Write) -> anyhow::Result<()> {
    let setup = Setup { state: State::default(), openings: vec![Opening::placeholder()], live: None };
    let state = open_all(setup, &mut Inputs::default())?;
    let mut report = Report { out, written: Ok(()), state, success: "works", tried: Vec::new(), working: Vec::new() };
    report.print_line(format!("Trackball {}", env!("CARGO_PKG_VERSION")));
    report.print_line(format!("system:   {}, {}", os_info::get(), std::env::consts::ARCH));
    if let Some(path) = preferences::default_path() {
        report.print_line(format!("settings: {}{}", path.display(), if path.exists() { "" } else { " (none yet)" }));
    }
    for variable in variables() {
        report.print_line(format!("variable: {variable}"));
    }

    if let Err(error) = window::probe(&mut report) {
        report.success = "works for `render`";
        report.print_line(format!("window:   {}", error.to_string().replace('\n', "\n          ")));
        for candidate in Adapters::list(&wgpu::InstanceDescriptor::new_without_display_handle) {
            report.begin(&candidate);
            report.end(render::catching(|| Gpu::start(&candidate)).flatten());
        }
    }
    for interface in render::interfaces_without(&report.tried) {
        report.print_line(format!("\n{interface} gives no adapter: its driver is missing, or has failed to start."));
        report.print_line("  RUST_LOG=wgpu=debug says why.".to_owned());
    }
    report.written?;
    let adapters = Adapters::new(None);
    if report.working.is_empty() {
        return Err(adapters.none_works().into());
    }
    Ok(adapters.check_filter(&report.tried, &report.working)?)
}

struct Report<'a> {
    out: &'a mut dyn Write,
    written: io::Result<()>,
    state: State,
    /// What a passed trial is called.
    success: &'static str,
    tried: Vec<Identity>,
    working: Vec<Identity>,
}

impl Report<'_> {
    /// Prints and flushes a line, since a driver may crash in the next step.
    fn print_line(&mut self, line: String) {
        if self.written.is_ok() {
            self.written = writeln!(self.out, "{}", terminal::printable(line)).and_then(|()| self.out.flush());
        }
    }
}

impl Examiner for Report<'_> {
    fn begin(&mut self, candidate: &Candidate) {
        self.tried.push(candidate.identity.clone());
        self.print_line(format!("\nadapter {}: {}", self.tried.len(), candidate.identity));
        self.print_line(format!("  driver: {}", candidate.identity.driver()));
    }

    fn end(&mut self, opened: Result<Gpu, Fault>) {
        match render::catching(|| draw_aircraft(opened?, &self.state)).flatten() {
            Ok(()) => {
                self.working.extend(self.tried.last().cloned());
                self.print_line(format!("  trial:  {}", self.success));
            }
            Err(fault) => self.print_line(format!("  trial:  failed: {fault}")),
        }
    }
}

fn variables() -> Vec<String> {
    let all = std::env::vars_os().map(|(name, value)| format!("{}={}", name.display(), value.display()));
    let mut relevant: Vec<String> = all.filter(|text| VARIABLES.iter().any(|start| text.starts_with(start))).collect();
    relevant.sort();
    relevant
}

/// Renders the built-in aircraft model and checks that it covers the centre pixel, since a driver may fail by drawing
/// nothing without reporting an error.
fn draw_aircraft(gpu: Gpu, state: &State) -> Result<(), Fault> {
    let look = ImageOptions { paper: Paper::ClearForAnyPage, has_caption: false, has_numbers: false, has_plot: false };
    let framing = Framing::new([TRIAL_SIDE_PIXELS; 2], TRIAL_SIDE_PIXELS as f32, look);
    let draw = || anyhow::Ok(Stage::new(gpu, state, framing, &Progress::default())?.render_image(state, framing)?);
    let picture = draw().map_err(|error| Fault::Unfit(error.to_string()))?;
    let [.., opacity] = picture[(TRIAL_SIDE_PIXELS / 2, TRIAL_SIDE_PIXELS / 2)].0;
    if opacity == u8::MAX { Ok(()) } else { Err(Fault::Unfit("the test image is blank".to_owned())) }
}
