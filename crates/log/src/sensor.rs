//! The sensors whose attitude some data sets log, and how each sits on the body that carries it.

use trackball_rotation::{Axis, Convention, Direction, Frame, Rotation};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sensor {
    /// The body is a camera's optical frame.
    Camera,
    /// The body is the IMU of the EuRoC data set's drone, which is mounted at a slight slant.
    EuRoCImu,
}

impl Sensor {
    /// Says what the body is. Estimators write TUM's layout for other bodies too.
    pub fn description(self) -> &'static str {
        match self {
            Self::Camera => "in this layout the body is usually a camera, which looks along z with y down",
            Self::EuRoCImu => "the body is the drone’s IMU, which has z forward and x nearly up",
        }
    }

    /// How it is turned on a body of this convention, if it is turned at all.
    pub fn mount(self, convention: Convention) -> Option<Rotation> {
        let own_axes = match self {
            Self::Camera => Convention::OpenCv.body(),
            Self::EuRoCImu => Frame::right_handed(Direction::Plus(Axis::X), Direction::Plus(Axis::Z))?,
        };
        if own_axes == convention.body() { None } else { convention.body().rotation_from(own_axes) }
    }
}
