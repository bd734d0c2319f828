//! DataFlash, as binary or text.

#![no_main]

trackball_fuzz::target!(|bytes| trackball_fuzz::logs::try_recording(bytes, &[b"\xA3\x95", b"FMT"]));
