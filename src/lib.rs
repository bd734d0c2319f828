//! The mathematics behind the Trackball viewer, as a library.
//!
//! Everything is in [`rotation`]. Depend on this package with `default-features = false` to get it
//! without the window's libraries.

pub mod rotation;

/// Runs the example in the manual as a test.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;
