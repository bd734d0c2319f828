//! The one pose that every readout is derived from, and the ways to set it.

use glam::{DMat3, DVec3};
use trackball_viewer::rotation::{Angle, Axis, Convention, EulerAngles, EulerListing, Rotation};

use super::{Control, State, Step};

/// A rotation's matrix, for geometry.
pub fn matrix(rotation: Rotation) -> DMat3 {
    DMat3::from_cols_array_2d(&rotation.matrix()).transpose()
}

/// What three listed angles mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scheme {
    pub convention: Convention,
    pub listing: EulerListing,
}

impl Scheme {
    /// In the view's axes.
    pub fn rotation(self, angles: [Angle; 3]) -> Rotation {
        self.convention.convert(self.listing.read(angles).rotation(), Convention::OpenGl)
    }

    pub fn canonical_angles(self, in_view: Rotation) -> [Angle; 3] {
        self.listing.list(EulerAngles::of(Convention::OpenGl.convert(in_view, self.convention), self.listing.order()))
    }

    /// An axis of the convention's world as one of the view's, pointing so that a positive turn stays positive.
    pub fn axis_in_view(self, axis: [f64; 3]) -> DVec3 {
        let world = self.convention.world();
        DVec3::from(world.vector_to_opengl(axis)) * if world.is_right_handed() { 1.0 } else { -1.0 }
    }

    /// The listed angle that a drag about one of the screen's axes changes, and its sign.
    pub(super) fn driven_angle(self, about: Axis) -> (usize, f64) {
        let along = self.listing.directions().map(|direction| self.axis_in_view(direction.vector())[about.index()]);
        let driven = match self.listing.order().is_proper() {
            true => [1, 0, 2][about.index()],
            false => along.iter().position(|&share| share != 0.0).unwrap_or(0),
        };
        (driven, if along[driven] < 0.0 { -1.0 } else { 1.0 })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pose {
    Quaternion(Rotation),
    /// The angles are the state, and are not extracted again, so that pitch passes through 90° smoothly.
    Euler {
        scheme: Scheme,
        angles: [Angle; 3],
        /// Keeps the quaternion's sign when control is switched, and when an angle wraps round.
        is_negated: bool,
    },
}

impl Default for Pose {
    fn default() -> Self {
        Self::Quaternion(Rotation::IDENTITY)
    }
}

impl Pose {
    /// Angles, with the quaternion's sign nearer to `near`.
    pub fn euler(scheme: Scheme, angles: [Angle; 3], near: Rotation) -> Self {
        let angles = angles.map(Angle::wrapped);
        Self::Euler { scheme, angles, is_negated: scheme.rotation(angles).dot(near) < 0.0 }
    }

    /// In the view's axes.
    pub fn rotation(self) -> Rotation {
        match self {
            Self::Quaternion(rotation) => rotation,
            Self::Euler { scheme, angles, is_negated: false } => scheme.rotation(angles),
            Self::Euler { scheme, angles, is_negated: true } => -scheme.rotation(angles),
        }
    }
}

impl State {
    /// The Euler angles as the panel lists them.
    pub fn angles(&self) -> [Angle; 3] {
        match self.document.pose {
            Pose::Euler { angles, .. } => angles,
            Pose::Quaternion(rotation) => self.settings.scheme().canonical_angles(rotation),
        }
    }

    /// The same angles, in the order of their letters.
    pub fn euler(&self) -> EulerAngles {
        self.settings.scheme().listing.read(self.angles())
    }

    /// Stops whatever else moves the model, because the user does.
    pub(super) fn take_control(&mut self) {
        (self.spin, self.timeline.is_playing, self.timeline.drives_pose) = (None, false, false);
    }

    /// The user sets the orientation, in the view's axes.
    pub(super) fn place(&mut self, rotation: Rotation) {
        self.take_control();
        self.set_orientation(rotation);
        self.regrip();
    }

    pub(super) fn place_angles(&mut self, angles: [Angle; 3]) {
        self.take_control();
        self.set_angles(angles);
    }

    pub(super) fn set_orientation(&mut self, rotation: Rotation) {
        let scheme = self.settings.scheme();
        self.document.pose = match self.settings.control {
            Control::Quaternion => Pose::Quaternion(rotation),
            Control::Euler => Pose::euler(scheme, scheme.canonical_angles(rotation), rotation),
        };
    }

    pub(super) fn set_angles(&mut self, angles: [Angle; 3]) {
        let pose = Pose::euler(self.settings.scheme(), angles, self.orientation());
        self.document.pose =
            if self.settings.control == Control::Euler { pose } else { Pose::Quaternion(pose.rotation()) };
    }

    /// Makes the pose the kind that the settings ask for, without moving the model.
    pub(super) fn conform_pose(&mut self) {
        match (self.document.pose, self.settings.control) {
            (Pose::Euler { scheme, .. }, Control::Euler) if scheme == self.settings.scheme() => {}
            (pose, _) => self.set_orientation(pose.rotation()),
        }
    }

    pub(super) fn step(&mut self, Step { about, angle }: Step) {
        if self.settings.control == Control::Euler {
            let (driven, sign) = self.settings.scheme().driven_angle(about);
            let mut angles = self.angles();
            angles[driven] = angles[driven] + angle * sign;
            self.place_angles(angles);
            self.regrip();
        } else {
            self.place(self.camera.in_world(Rotation::about(about, angle)) * self.orientation());
        }
    }
}
