//! The materials of an OBJ.

#![no_main]

trackball_fuzz::target!(|bytes| trackball_fuzz::models::try_materials(bytes));
