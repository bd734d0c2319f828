//! The `trackball` program. Its layers are listed in `docs/architecture.md`; the mathematics is the library.

// A double click must open no console. `platform::console` finds the one that a command was typed into.
#![cfg_attr(not(test), windows_subsystem = "windows")]

mod cli;
mod headless;
mod open;
mod picture;
mod platform;
mod render;
mod state;
mod store;
mod ui;
mod window;

fn main() -> std::process::ExitCode {
    // Without this folder there is no Wayland, and Mesa's layer for choosing a device prints errors about it.
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        #[expect(unsafe_code, reason = "no other thread exists yet, so none can be reading the environment")]
        unsafe {
            std::env::set_var("NODEVICE_SELECT", "1");
        }
    }
    platform::console::attach();
    // The libraries warn of much that is no cause for worry, so they are heard only on request.
    env_logger::init_from_env(env_logger::Env::new().default_filter_or("off"));
    cli::run()
}
