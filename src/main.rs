//! The `trackball` program. Its layers are listed in `docs/architecture.md`; the mathematics is the library.

// A double click must not open a console. `platform::console` attaches to the parent's, if there is one.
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
    // Without this variable there is no Wayland, and Mesa's device selection layer prints errors about it.
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        #[expect(unsafe_code, reason = "no other thread exists yet, so none can be reading the environment")]
        unsafe {
            std::env::set_var("NODEVICE_SELECT", "1");
        }
    }
    platform::console::attach();
    // The libraries log many harmless warnings, so logging is off unless `RUST_LOG` is set.
    env_logger::init_from_env(env_logger::Env::new().default_filter_or("off"));
    cli::run()
}
