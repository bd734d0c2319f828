//! XYZ and PTS.

#![no_main]

trackball_fuzz::target!(|bytes| trackball_fuzz::models::try_file("a.xyz", bytes));
