//! ULog.

#![no_main]

trackball_fuzz::target!(|bytes| trackball_fuzz::logs::try_recording(bytes, &[b"ULog"]));
