//! PLY, with its packed splats.

#![no_main]

trackball_fuzz::target!(|bytes| trackball_fuzz::models::try_file("a.ply", bytes));
