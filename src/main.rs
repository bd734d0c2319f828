//! The `trackball` program. Its layers are listed in `docs/architecture.md`; the mathematics is the library.

mod cli;
mod files;
mod job;
mod lod;
mod log;
mod mesh;
mod open;
mod picture;
mod render;
mod state;
mod store;
mod studio;
#[cfg(test)]
mod testing;
mod text;
mod ui;
mod vocabulary;
mod window;

fn main() -> std::process::ExitCode {
    // Without this folder there is no Wayland, and Mesa's layer for choosing a device prints errors about it.
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        #[expect(unsafe_code, reason = "no other thread exists yet, so none can be reading the environment")]
        unsafe {
            std::env::set_var("NODEVICE_SELECT", "1");
        }
    }
    cli::run()
}
