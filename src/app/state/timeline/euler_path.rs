//! Euler interpolation of keyframes that keep their angles as they were typed or dragged, as engines do. From 0° to
//! 270° it goes the long way, and from 0° to 360° it makes a full turn.

use trackball_rotation::{Angle, Rotation};

use crate::state::{HeldAngles, Keyframe, Placement, Scheme};

#[derive(Clone)]
pub struct EulerPath {
    scheme: Scheme,
    keys: Vec<AngleKey>,
    /// Whether the angles' quaternions are negated, to have the first keyframe's sign.
    is_negated: bool,
}

#[derive(Clone, Copy)]
struct AngleKey {
    time_s: f64,
    angles: [Angle; 3],
    /// Whether the keyframe stores these angles. Otherwise they were extracted from its rotation.
    is_held: bool,
}

impl EulerPath {
    /// Returns `None` if no keyframe stores angles that are valid in `scheme`. A keyframe without any is reached the
    /// short way from the one before it.
    pub fn new(keyframes: &[Keyframe], scheme: Scheme, placement: Placement) -> Option<Self> {
        let mut keys: Vec<AngleKey> = Vec::new();
        for keyframe in keyframes {
            let orientation = placement.orientation(keyframe.rotation);
            let held = keyframe.angles.and_then(|held| held.in_scheme(scheme, orientation));
            let canonical = scheme.canonical_angles(orientation);
            let angles = match (held, keys.last()) {
                (Some(angles), _) => angles,
                (None, Some(last)) => [0, 1, 2].map(|i| last.angles[i] + (canonical[i] - last.angles[i]).wrapped()),
                (None, None) => canonical,
            };
            keys.push(AngleKey { time_s: keyframe.time, angles, is_held: held.is_some() });
        }
        let first = placement.orientation(keyframes.first()?.rotation);
        let is_negated = scheme.rotation(keys[0].angles).dot(first) < 0.0;
        keys.iter().any(|key| key.is_held).then_some(Self { scheme, keys, is_negated })
    }

    pub fn angles_at(&self, time_s: f64) -> HeldAngles {
        let next = self.keys.partition_point(|key| key.time_s <= time_s);
        let from = self.keys[next.saturating_sub(1)];
        let mut angles = from.angles;
        if let Some(to) = self.keys.get(next)
            && next > 0
        {
            let fraction = (time_s - from.time_s) / (to.time_s - from.time_s);
            angles = [0, 1, 2].map(|i| from.angles[i] + (to.angles[i] - from.angles[i]) * fraction);
        }
        HeldAngles { scheme: self.scheme, angles }
    }

    /// Returns the stored angles of the keyframe at exactly this time, if there is one.
    pub fn held_at(&self, time_s: f64) -> Option<HeldAngles> {
        let key = self.keys.iter().find(|key| key.time_s == time_s && key.is_held)?;
        Some(HeldAngles { scheme: self.scheme, angles: key.angles })
    }

    /// Returns the rotation in the convention's axes.
    pub fn rotation_at(&self, time_s: f64) -> Rotation {
        let rotation = self.scheme.listing.read(self.angles_at(time_s).angles).rotation();
        if self.is_negated { -rotation } else { rotation }
    }
}
