//! Rotations in three dimensions, and each engine's conventions.
//!
//! Other programs use this crate through `trackball_viewer::rotation`, whose documentation states the conventions.
//! Items hidden from the documentation serve `trackball-rotation-text`, and may change in any release.

#![warn(missing_docs)]

mod angle;
mod axis;
mod convention;
mod error;
mod euler;
mod euler_listing;
mod form;
mod form_numbers;
mod form_text;
mod frame;
mod interpolation;
mod length;
mod listed_matrix;
mod look_at;
mod matrix;
mod quaternion;
mod trackball;
mod transform;
mod vector;

pub use angle::{Angle, AngleUnit};
pub use axis::{Axis, Direction};
pub use convention::Convention;
pub use error::{RotationError, UnknownName};
pub use euler::{EulerAngles, EulerFrame, EulerOrder};
pub use euler_listing::EulerListing;
pub use form::Form;
pub use form_text::write_numbers;
pub use frame::Frame;
pub use interpolation::{Curve, CurveError, Key, Method, Sample};
pub use length::LengthUnit;
pub use quaternion::Rotation;
pub use trackball::{BallMapping, ball_coordinates};
pub use transform::RigidTransform;

#[doc(hidden)]
pub mod internal {
    pub use crate::convention::NativeTriple;
    pub use crate::error::{require_finite, truncated};
    pub use crate::listed_matrix::ListedMatrix;
    pub use crate::vector::{largest_magnitude, length, without_negative_zero};
}
