//! The mathematics behind the Trackball viewer, as a library.
//!
//! Everything is in [`rotation`]. Depend on this package with `default-features = false` to get it
//! without the window's libraries.

pub mod rotation;
