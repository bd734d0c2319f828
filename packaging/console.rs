//! `trackball.com`, which lies beside `trackball.exe` in the Windows archive.
//!
//! A shell does not wait for a program that is marked as having windows, as that one is. It prefers this one, by its
//! extension, and waits for it as for any command.

use std::process::{Command, exit};

fn main() {
    let run =
        || Command::new(std::env::current_exe()?.with_extension("exe")).args(std::env::args_os().skip(1)).status();
    match run() {
        Ok(status) => exit(status.code().unwrap_or(1)),
        Err(error) => {
            eprintln!("error: cannot start trackball.exe, which must be in the same folder: {error}");
            exit(1);
        }
    }
}
