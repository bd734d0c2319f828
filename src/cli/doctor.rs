//! `trackball doctor`: what a bug report needs, with a trial of each graphics adapter.

use std::io::Write;

use anyhow::ensure;

use super::inputs::Inputs;
use super::render::open_all;
use super::setup::Setup;
use crate::job::Progress;
use crate::open::Opening;
use crate::picture::{FileLook, Paper};
use crate::platform::Platform;
use crate::render::{self, Adapters, Fault, Gpu};
use crate::state::State;
use crate::store::preferences;
use crate::studio::{Framing, Stage};
use crate::text::terminal;
use crate::window;

/// Variables whose names begin so have a say in the display or the driver.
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
    // Each line goes out at once, since the next step may be the one in which a driver crashes.
    let mut say = |line: String| writeln!(out, "{}", terminal::printable(line)).and_then(|()| out.flush());
    say(format!("Trackball {}", env!("CARGO_PKG_VERSION")))?;
    say(format!("system:   {}, {}", os_info::get(), std::env::consts::ARCH))?;
    if let Some(path) = preferences::usual_path() {
        say(format!("settings: {}{}", path.display(), if path.exists() { "" } else { " (none yet)" }))?;
    }
    for variable in variables() {
        say(format!("variable: {variable}"))?;
    }

    let setup = Setup { state: State::default(), openings: vec![Opening::placeholder()], live: None };
    let state = open_all(setup, &mut Inputs::default())?;
    let try_device = |gpu| draw_aircraft(gpu, &state);
    let (findings, success) = match window::probe(&try_device) {
        Ok(findings) => (findings, "works"),
        Err(error) => {
            say(format!("window:   {}", error.to_string().replace('\n', "\n          ")))?;
            let mut findings = Vec::new();
            for candidate in Adapters::list(&wgpu::InstanceDescriptor::new_without_display_handle) {
                let outcome = render::catching(|| try_device(Gpu::start(&candidate)?)).flatten();
                findings.push((candidate.identity, outcome));
            }
            (findings, "works for `render`")
        }
    };
    for (number, (identity, outcome)) in (1..).zip(&findings) {
        say(format!("\nadapter {number}: {identity}\n  driver: {}", identity.driver()))?;
        match outcome {
            Ok(()) => say(format!("  trial:  {success}"))?,
            Err(fault) => say(format!("  trial:  failed: {fault}"))?,
        }
    }
    let any_works = findings.iter().any(|(_, outcome)| outcome.is_ok());
    ensure!(any_works, "no graphics driver works\n{}", Platform::HERE.driver_advice());
    Ok(())
}

fn variables() -> Vec<String> {
    let all = std::env::vars_os().map(|(name, value)| format!("{}={}", name.display(), value.display()));
    let mut relevant: Vec<String> = all.filter(|text| VARIABLES.iter().any(|start| text.starts_with(start))).collect();
    relevant.sort();
    relevant
}

/// A driver may also fail by drawing nothing.
fn draw_aircraft(gpu: Gpu, state: &State) -> Result<(), Fault> {
    let look = FileLook { paper: Paper::ClearForAnyPage, has_caption: false, has_numbers: false, has_plot: false };
    let framing = Framing::new([TRIAL_SIDE_PIXELS; 2], TRIAL_SIDE_PIXELS as f32, look);
    let draw = || anyhow::Ok(Stage::new(gpu, state, framing, &Progress::default())?.shoot(state, framing)?);
    let picture = draw().map_err(|error| Fault::Unfit(error.to_string()))?;
    let [.., opacity] = picture[(TRIAL_SIDE_PIXELS / 2, TRIAL_SIDE_PIXELS / 2)].0;
    if opacity == u8::MAX { Ok(()) } else { Err(Fault::Unfit("its picture has no model in it".to_owned())) }
}
