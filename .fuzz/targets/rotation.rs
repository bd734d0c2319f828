//! A rotation or a transform as text.

#![no_main]

trackball_fuzz::target!(|bytes| trackball_fuzz::texts::try_rotation(bytes));
