//! The topics and CDR messages of a ROS 2 bag.

#![no_main]

trackball_fuzz::target!(|bytes| trackball_fuzz::logs::try_recording(bytes, &[b"\x89MCAP"]));
