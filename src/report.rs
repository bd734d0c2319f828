//! Messages on standard error.

use std::fmt::Display;
use std::io::Write;

/// Unlike `eprintln!`, it does not panic if nobody is listening.
pub fn say(message: impl Display) {
    let _ = writeln!(std::io::stderr(), "{message}");
}

pub fn note(message: impl Display) {
    say(format_args!("note: {message}"));
}

pub fn warn(message: impl Display) {
    say(format_args!("warning: {message}"));
}
