//! The words that mean the same in pasted text and in a log's header.

pub const DEGREES: &[&str] = &["deg", "degs", "degree", "degrees"];
pub const RADIANS: &[&str] = &["rad", "rads", "radian", "radians"];

/// Names for a quaternion's components.
pub const SCALAR: &[&str] = &["w", "real", "scalar"];
pub const ALONG_X: &[&str] = &["x", "i", "ix", "x_axis", "xaxis"];
pub const ALONG_Y: &[&str] = &["y", "j", "iy", "y_axis", "yaxis"];
pub const ALONG_Z: &[&str] = &["z", "k", "iz", "z_axis", "zaxis"];

pub const HEAD: &[&str] = &["head"];
pub const YAW: &[&str] = &["yaw", "heading"];
pub const PITCH: &[&str] = &["pitch"];
pub const ROLL: &[&str] = &["roll", "bank"];

/// Abbreviations that name three angles and their order.
pub const ROLL_PITCH_YAW: &[&str] = &["rpy", "roll-pitch-yaw", "roll_pitch_yaw", "rollpitchyaw"];
pub const YAW_PITCH_ROLL: &[&str] = &["ypr", "yaw-pitch-roll", "yaw_pitch_roll", "yawpitchroll"];
pub const PITCH_YAW_ROLL: &[&str] = &["pyr", "pitch_yaw_roll", "pitchyawroll"];

/// Headings that mark numbers as a rotation, without giving their order.
pub const QUATERNION: &[&str] = &["q", "quat", "quaternion"];
pub const ROTATION: &[&str] = &["rotation", "rot", "orientation", "attitude", "euler", "angles"];
