//! The orientation in the form that the controls edit, a quaternion or Euler angles, and the functions that change it.

use glam::{DMat3, DVec3};
use trackball_rotation::{Angle, Axis, Convention, EulerAngles, EulerListing, EulerOrder, Form, Rotation};
use trackball_rotation_text::Reading;

use super::{Camera, Control, Gimbal, HeldAngles, Settings, Step};

/// Two axes count as the same if the sine of the angle between them is below this.
const SAME_AXIS_SINE: f64 = 1e-12;

/// Rounds an angle to the nearest multiple of `step`.
pub(super) fn snapped(angle: Angle, step: Angle) -> Angle {
    Angle::from_degrees((angle.degrees() / step.degrees()).round() * step.degrees())
}

/// Converts a rotation to a glam matrix.
pub fn matrix(rotation: Rotation) -> DMat3 {
    DMat3::from_cols_array_2d(&rotation.matrix()).transpose()
}

/// The convention and the Euler order that give three angles their meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scheme {
    pub convention: Convention,
    pub listing: EulerListing,
}

/// The Euler angle that changes when the user rotates the model about one of the screen's axes.
pub(super) struct DrivenAngle {
    /// The angle's index, in the order that the panel lists the angles.
    pub listed: usize,
    /// −1 if the angle decreases under a positive rotation, and otherwise 1.
    pub sign: f64,
}

impl Scheme {
    /// Whether the angles are aviation's yaw, pitch and roll. They are if the order is `EulerOrder::PILOT` and the body
    /// frame has the nose along −z and y up.
    pub fn is_pilots(self) -> bool {
        self.listing == EulerListing::plain(EulerOrder::PILOT) && self.convention.body() == Convention::OpenGl.body()
    }

    /// Returns the names of the three angles, in the order that the panel lists them.
    pub fn names(self) -> [&'static str; 3] {
        if self.is_pilots() { ["yaw", "pitch", "roll"] } else { self.listing.names() }
    }

    pub fn to_opengl(self, in_convention: Rotation) -> Rotation {
        self.convention.convert(in_convention, Convention::OpenGl)
    }

    pub fn to_convention(self, in_opengl: Rotation) -> Rotation {
        Convention::OpenGl.convert(in_opengl, self.convention)
    }

    /// The form that names this scheme's angles.
    pub fn form(self) -> Form {
        let names_listing = |form: &Form| form.euler_listing(self.convention) == Some(self.listing);
        [Form::Euler, Form::Hpr].into_iter().find(names_listing).unwrap_or(Form::Ordered(self.listing.order()))
    }

    /// Converts three Euler angles, in the order that the panel lists them, to an orientation in OpenGL's axes.
    pub fn rotation(self, angles: [Angle; 3]) -> Rotation {
        self.to_opengl(self.listing.read(angles).rotation())
    }

    pub fn canonical_angles(self, in_opengl: Rotation) -> [Angle; 3] {
        self.listing.list(EulerAngles::of(self.to_convention(in_opengl), self.listing.order()))
    }

    /// Of all the angles that give an orientation, returns those nearest to `near`.
    pub(super) fn angles_near(self, in_opengl: Rotation, near: [Angle; 3]) -> [Angle; 3] {
        let canonical = EulerAngles::of(self.to_convention(in_opengl), self.listing.order());
        let [first, second] = [canonical, canonical.other_solution()].map(|euler| {
            let angles = self.listing.list(euler);
            [0, 1, 2].map(|i| (angles[i] - near[i]).wrapped())
        });
        let size = |changes: [Angle; 3]| changes.iter().map(|change| change.degrees().abs()).sum::<f64>();
        let changes = if size(second) < size(first) { second } else { first };
        [0, 1, 2].map(|i| near[i] + changes[i])
    }

    /// Converts a rotation axis from the convention's world axes to OpenGL's. The result is negated for a left-handed
    /// convention, so that a positive angle still gives the same rotation.
    pub(super) fn axis_in_opengl(self, axis: [f64; 3]) -> DVec3 {
        let world = self.convention.world();
        let direction = DVec3::from(world.vector_to_opengl(axis));
        if world.is_right_handed() { direction } else { -direction }
    }

    /// Chooses the Euler angle to change for a rotation about the screen axis `about`: the angle whose axis, at the
    /// identity, is nearest to that screen axis. A proper Euler order such as zxz has no angle for one of the axes, so
    /// its three angles are simply assigned to the screen's y, x and z.
    pub(super) fn driven_angle(self, about: Axis, camera: Camera) -> DrivenAngle {
        let screens_axis = matrix(camera.square_view()).row(about.index()).round();
        let along =
            self.listing.directions().map(|direction| self.axis_in_opengl(direction.vector()).dot(screens_axis));
        let listed = if self.listing.order().is_proper() {
            match about {
                Axis::Y => 0,
                Axis::X => 1,
                Axis::Z => 2,
            }
        } else {
            along.iter().position(|&fraction| fraction != 0.0).unwrap_or(0)
        };
        DrivenAngle { listed, sign: if along[listed] < 0.0 { -1.0 } else { 1.0 } }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pose {
    Quaternion(Rotation),
    /// The angles are stored directly and never extracted from the rotation again, so that pitch passes smoothly
    /// through 90°, and a typed 270° stays 270°.
    Euler {
        scheme: Scheme,
        angles: [Angle; 3],
        /// Whether to negate the angles' quaternion. This preserves the quaternion's sign when the control mode changes
        /// or an angle wraps around.
        is_negated: bool,
    },
}

impl Pose {
    /// Creates a pose from Euler angles. Of its two quaternions, q and −q, the pose uses the one closer to `near`.
    fn euler(scheme: Scheme, angles: [Angle; 3], near: Rotation) -> Self {
        Self::Euler { scheme, angles, is_negated: scheme.rotation(angles).dot(near) < 0.0 }
    }

    /// Creates a pose from the stored angles in `held` if they still give `orientation`, and otherwise from that alone.
    pub(super) fn holding(held: Option<HeldAngles>, orientation: Rotation, settings: Settings) -> Self {
        match held.filter(|held| held.scheme == settings.scheme() && held.gives(orientation)) {
            Some(HeldAngles { scheme, angles }) => Self::euler(scheme, angles, orientation),
            None => Self::Quaternion(orientation),
        }
    }

    /// Returns the pose after a rotation has taken it to `orientation`. Stored angles change as little as they can, so
    /// that 350° does not become −10°.
    fn moved_to(self, orientation: Rotation) -> Self {
        match self {
            Self::Quaternion(_) => Self::Quaternion(orientation),
            Self::Euler { scheme, angles, .. } => {
                Self::euler(scheme, scheme.angles_near(orientation, angles), orientation)
            }
        }
    }

    pub(super) fn held_angles(self) -> Option<HeldAngles> {
        match self {
            Self::Euler { scheme, angles, .. } => Some(HeldAngles { scheme, angles }),
            Self::Quaternion(_) => None,
        }
    }

    /// Creates the pose for a parsed rotation text, whose rotation has already been converted to `orientation`.
    ///
    /// Angles in the displayed convention and order are kept as they were typed. Extracting them from the rotation
    /// would change them at gimbal lock, and beyond ±180°.
    pub(super) fn of_reading(reading: &Reading, orientation: Rotation, settings: Settings) -> Self {
        Self::holding(HeldAngles::of_reading(reading, settings.scheme()), orientation, settings)
    }

    /// The orientation, in OpenGL's axes.
    pub fn rotation(self) -> Rotation {
        match self {
            Self::Quaternion(rotation) => rotation,
            Self::Euler { scheme, angles, is_negated: false } => scheme.rotation(angles),
            Self::Euler { scheme, angles, is_negated: true } => -scheme.rotation(angles),
        }
    }

    /// Returns the pose's stored Euler angles if they are in the `wanted` scheme. Otherwise extracts the canonical
    /// angles from the rotation.
    pub(super) fn angles(self, wanted: Scheme) -> [Angle; 3] {
        match self {
            Self::Euler { scheme, angles, .. } if scheme == wanted => angles,
            _ => wanted.canonical_angles(self.rotation()),
        }
    }

    /// Returns the pose with the given Euler angles, choosing the quaternion's sign to be closest to this pose's.
    pub(super) fn with_angles(self, angles: [Angle; 3], settings: Settings) -> Self {
        Self::euler(settings.scheme(), angles, self.rotation())
    }

    /// Adds to the Euler angle with this index in the panel.
    pub(super) fn with_angle_added(self, listed: usize, change: Angle, settings: Settings) -> Self {
        let scheme = settings.scheme();
        let before = self.angles(scheme);
        let mut angles = before;
        angles[listed] = angles[listed] + change;
        // The quaternion keeps its sign relative to that of the angles, so it is continuous beyond 180° too.
        Self::Euler { scheme, angles, is_negated: scheme.rotation(before).dot(self.rotation()) < 0.0 }
    }

    /// Rotates about a unit axis in world coordinates. If that is the axis of one of the Euler angles, only that angle
    /// changes, so it stays exact and can pass ±180°.
    pub(super) fn turned(self, axis: DVec3, angle: Angle, settings: Settings) -> Self {
        let gimbal = Gimbal::new(settings.scheme(), self.angles(settings.scheme()));
        for (ring, listed) in gimbal.rings.into_iter().zip(gimbal.listed).rev() {
            if ring.axis.cross(axis).length() < SAME_AXIS_SINE {
                return self.with_angle_added(listed, angle * ring.axis.dot(axis).signum(), settings);
            }
        }
        self.moved_to(Rotation::about_unit(axis, angle) * self.rotation())
    }

    /// Returns the pose with each Euler angle rounded to the nearest multiple of `step`.
    pub(super) fn snapped(self, step: Angle, settings: Settings) -> Self {
        self.with_angles(self.angles(settings.scheme()).map(|angle| snapped(angle, step)), settings)
    }

    /// Rotates the model about the world's up axis. A positive angle moves the side nearest the viewer to the right.
    pub(super) fn spun(self, up: DVec3, angle: Angle, camera: Camera) -> Self {
        let is_upside_down = DVec3::from(camera.orbit.apply(up.into())).y < -f64::from(f32::EPSILON);
        let turn = Rotation::about_unit(up, if is_upside_down { -angle } else { angle });
        self.moved_to(turn * self.rotation())
    }

    pub(super) fn stepped(self, step: Step, settings: Settings, camera: Camera) -> Self {
        match settings.control {
            Control::Quaternion => {
                Self::Quaternion(camera.in_world(Rotation::about(step.about, step.angle)) * self.rotation())
            }
            Control::Euler => {
                let DrivenAngle { listed, sign } = settings.scheme().driven_angle(step.about, camera);
                self.with_angle_added(listed, step.angle * sign, settings)
            }
        }
    }
}
