//! The virtual trackball: from pointer positions to turns.
//!
//! Besides the plain hemisphere there are Gavin Bell's mapping (1988) and the arcball of Shoemake,
//! "ARCBALL: a user interface for specifying three-dimensional orientation using a mouse" (1992).

use std::fmt;
use std::str::FromStr;

use glam::{DVec2, DVec3};

use super::{Angle, Rotation, UnknownName};

/// How the pointer is lifted onto the ball, and how two lifted points make a turn.
///
/// ```
/// use trackball_viewer::rotation::{BallMapping, ball_coordinates};
/// let ball = BallMapping::Hemisphere;
/// let [from, to] = [400.0, 600.0].map(|i| ball.lift(ball_coordinates([i, 400.0], [800.0, 800.0])));
/// let (axis, angle) = ball.turn(from, to).axis_angle();
/// assert_eq!(axis, [0.0, 1.0, 0.0]);
/// assert!((angle.degrees() - 30.0).abs() < 1e-12);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BallMapping {
    /// The point under the pointer follows it; outside the rim a drag rolls.
    #[default]
    Hemisphere,
    /// A sphere that runs out into a hyperbolic sheet, so that the rim has no edge.
    Bell,
    /// Twice the angle. Measured from where the drag began, it leaves no twist after a closed path.
    Arcball,
}

impl fmt::Display for BallMapping {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["hemisphere", "bell", "arcball"][*self as usize])
    }
}

impl FromStr for BallMapping {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        UnknownName::find("mapping", name, Self::all)
    }
}

impl BallMapping {
    /// Every mapping.
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::Hemisphere, Self::Bell, Self::Arcball].into_iter()
    }

    /// The unit vector, in the view's frame, for a pointer at these [`ball_coordinates`].
    pub fn lift(self, xy: [f64; 2]) -> [f64; 3] {
        let xy = DVec2::from(xy);
        let radius_squared = xy.length_squared();
        let z = match self {
            Self::Bell if radius_squared > 0.5 => 0.5 / radius_squared.sqrt(),
            _ => (1.0 - radius_squared).max(0.0).sqrt(),
        };
        xy.extend(z).normalize_or(DVec3::Z).to_array()
    }

    /// The turn, in the view's frame, for a drag between two lifted points.
    ///
    /// Equal points give no turn. Opposite points both lie on the rim, and give a roll.
    pub fn turn(self, from: [f64; 3], to: [f64; 3]) -> Rotation {
        let (from, to) = (DVec3::from(from), DVec3::from(to));
        let normal = from.cross(to);
        let angle = Angle::from_radians(normal.length().atan2(from.dot(to)));
        Rotation::about_unit(normal.normalize_or(DVec3::Z), if self == Self::Arcball { angle * 2.0 } else { angle })
    }
}

/// A pointer's place on the ball: x right and y up from the viewport's centre, with the rim at distance 1.
///
/// `pointer` is measured right and down from the viewport's top-left corner, in the same unit as `viewport_size`.
pub fn ball_coordinates(pointer: [f64; 2], viewport_size: [f64; 2]) -> [f64; 2] {
    let [width, height] = viewport_size;
    let side = width.min(height);
    if side > 0.0 { [(2.0 * pointer[0] - width) / side, (height - 2.0 * pointer[1]) / side] } else { [0.0; 2] }
}
