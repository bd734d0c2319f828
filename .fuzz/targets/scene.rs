//! Scenes and settings.

#![no_main]

trackball_fuzz::target!(|bytes| trackball_fuzz::texts::try_stored(bytes));
