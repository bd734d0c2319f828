//! A log as text, both as a file and as a live stream.

#![no_main]

trackball_fuzz::target!(|bytes| trackball_fuzz::logs::try_text(bytes));
