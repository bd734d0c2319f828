//! Finds how a sensor is turned on its body, from two poses: level, and then nose up.
//!
//! Only the direction of up in each pose is used, as in the TRIAD method, so a heading that drifts does no harm.

use glam::DVec3;
use trackball_rotation::{Convention, Rotation};

/// A smaller tilt shows too little of where the nose is, and so does one that is this near to upside down.
const LEAST_TILT_DEG: f64 = 15.0;

/// The whole turn between the poses may be so many times the tilt.
const MOST_TURN_RATIO: f64 = 1.2;

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum MountError {
    #[error("it has tilted by only {0:.0}°; raise the nose by 30° to 90°")]
    TooLittle(f64),
    #[error("it is nearly upside down; raise the nose by 30° to 90°")]
    TooFar,
    #[error("it has also turned about the vertical; raise only the nose, or see that Axes names the sensor’s up")]
    TransformedModel,
}

/// The poses are the sensor's own. Following each by the inverse of the mount gives the body's.
pub fn mount_from_poses(level: Rotation, nose_up: Rotation, convention: Convention) -> Result<Rotation, MountError> {
    let in_opengl = |pose: Rotation| convention.convert(pose, Convention::OpenGl);
    let [up, tilted_up] = [level, nose_up].map(|pose| DVec3::from(in_opengl(pose).inverse().apply(DVec3::Y.into())));
    let tilt_deg = up.angle_between(tilted_up).to_degrees();
    let turn_deg = level.angle_to(nose_up).degrees();
    if turn_deg > LEAST_TILT_DEG && turn_deg > MOST_TURN_RATIO * tilt_deg {
        return Err(MountError::TransformedModel);
    } else if tilt_deg < LEAST_TILT_DEG {
        return Err(MountError::TooLittle(tilt_deg));
    } else if tilt_deg > 180.0 - LEAST_TILT_DEG {
        return Err(MountError::TooFar);
    }
    // With the nose raised, up leans towards it.
    let forward = tilted_up.reject_from(up).normalize();
    let body_from_sensor = Rotation::from_matrix([forward.cross(up), up, -forward].map(Into::into)).unwrap_or_default();
    let level_body = Convention::OpenGl.convert(in_opengl(level) * body_from_sensor.inverse(), convention);
    Ok((level_body.inverse() * level).aligned_with(Rotation::IDENTITY))
}
