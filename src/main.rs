//! The `trackball` program. Its layers are listed in `docs/architecture.md`; the mathematics is the library.

mod cli;
mod detail;
mod figures;
mod files;
mod log;
mod mesh;
mod picture;
mod progress;
mod readout;
mod render;
mod report;
mod state;
mod store;
mod text_stream;
mod ui;
mod window;

fn main() -> std::process::ExitCode {
    cli::run()
}
