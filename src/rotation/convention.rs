//! Each engine's axes, component order and Euler angles, as data in one table.

use std::fmt;
use std::str::FromStr;

use glam::{DMat3, DQuat, DVec3};

use super::matrix::to_rows;
use super::{Angle, Axis, Direction, EulerAngles, EulerFrame, EulerOrder, Form, Rotation, UnknownName};

/// Which axes of a frame point right, up and forward.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    right: Direction,
    up: Direction,
    forward: Direction,
}

impl Frame {
    /// OpenGL's axes, which every other frame is described in: x right, y up, and forward along −z.
    pub const OPENGL: Self = frame(PX, PY, MZ);

    /// The earlier name of [`OPENGL`](Self::OPENGL).
    #[deprecated(note = "use `Frame::OPENGL`: these axes do not follow the camera")]
    pub const VIEW: Self = Self::OPENGL;

    /// The right-handed frame with this up and forward, or `None` if the two lie on one axis.
    pub fn right_handed(up: Direction, forward: Direction) -> Option<Self> {
        let right = DVec3::from(forward.vector()).cross(up.vector().into());
        Direction::ALL
            .into_iter()
            .find(|each| DVec3::from(each.vector()) == right)
            .map(|right| frame(right, up, forward))
    }

    /// The direction that points right.
    pub fn right(self) -> Direction {
        self.right
    }

    /// The direction that points up.
    pub fn up(self) -> Direction {
        self.up
    }

    /// The direction that points forward, into the screen.
    pub fn forward(self) -> Direction {
        self.forward
    }

    /// Whether x × y is z when the frame is seen in the view.
    pub fn is_right_handed(self) -> bool {
        self.opengl_from_frame().determinant() > 0.0
    }

    /// A vector of this frame, in OpenGL's axes.
    pub fn vector_to_opengl(self, vector: [f64; 3]) -> [f64; 3] {
        (self.opengl_from_frame() * DVec3::from(vector)).to_array()
    }

    /// The earlier name of [`vector_to_opengl`](Self::vector_to_opengl).
    #[deprecated(note = "use `vector_to_opengl`: the result does not follow the camera")]
    pub fn vector_to_view(self, vector: [f64; 3]) -> [f64; 3] {
        self.vector_to_opengl(vector)
    }

    fn opengl_from_frame(self) -> DMat3 {
        let [right, up, forward] = [self.right, self.up, self.forward].map(|each| DVec3::from(each.vector()));
        DMat3::from_cols(right, up, -forward).transpose()
    }
}

/// How a tool lists three Euler angles: in what sequence, under what names and with what signs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EulerListing {
    order: EulerOrder,
    names: [&'static str; 3],
    /// The direction that each listed angle turns about, with the angle's place in `order`.
    turns: [(Direction, usize); 3],
}

impl EulerListing {
    /// The angles in the sequence of the order's letters, each named by its axis.
    pub fn plain(order: EulerOrder) -> Self {
        let names = match (order.is_proper(), order.axes[0]) {
            (false, _) => order.axes.map(Axis::name),
            (true, Axis::X) => ["x₁", order.axes[1].name(), "x₂"],
            (true, Axis::Y) => ["y₁", order.axes[1].name(), "y₂"],
            (true, Axis::Z) => ["z₁", order.axes[1].name(), "z₂"],
        };
        Self { order, names, turns: [0, 1, 2].map(|place| (Direction::Plus(order.axes[place]), place)) }
    }

    /// The order of the turns.
    pub fn order(self) -> EulerOrder {
        self.order
    }

    /// The tool's names for the listed angles.
    pub fn names(self) -> [&'static str; 3] {
        self.names
    }

    /// The direction that each listed angle turns about.
    pub fn directions(self) -> [Direction; 3] {
        self.turns.map(|(direction, _)| direction)
    }

    /// Each listed angle's place in [`EulerAngles::angles`].
    pub fn places(self) -> [usize; 3] {
        self.turns.map(|(_, place)| place)
    }

    /// The angles that a list of the tool's stands for.
    pub fn read(self, listed: [Angle; 3]) -> EulerAngles {
        let mut angles = [Angle::ZERO; 3];
        for ((direction, place), angle) in self.turns.into_iter().zip(listed) {
            angles[place] = signed(direction, angle);
        }
        EulerAngles { order: self.order, angles }
    }

    /// The tool's list for angles of this listing's order, each in (−180°, 180°].
    pub fn list(self, euler: EulerAngles) -> [Angle; 3] {
        self.turns.map(|(direction, place)| signed(direction, euler.angles[place]).wrapped())
    }
}

fn signed(direction: Direction, angle: Angle) -> Angle {
    if matches!(direction, Direction::Plus(_)) { angle } else { -angle }
}

/// An engine's or a field's way of describing an attitude.
///
/// ```
/// use trackball_viewer::rotation::{Convention, Rotation};
/// // Level flight to the north is the identity in NED, and a yaw of 90° in ENU.
/// let north = Convention::Ned.convert(Rotation::IDENTITY, Convention::Enu);
/// assert!((north.axis_angle().1.degrees() - 90.0).abs() < 1e-12);
/// assert_eq!(north.axis_angle().0, [0.0, 0.0, 1.0]);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Convention {
    /// The view's own axes, with head, pitch and roll.
    #[default]
    OpenGl,
    /// three.js and glTF.
    ThreeJs,
    /// Godot.
    Godot,
    /// Blender.
    Blender,
    /// Unity, left-handed.
    Unity,
    /// Unreal, left-handed.
    Unreal,
    /// ROS, with x forward, y left and z up in both world and body.
    Ros,
    /// A ROS body in an east-north-up world.
    Enu,
    /// North-east-down, as in PX4 and aerospace.
    Ned,
    /// OpenCV's camera.
    OpenCv,
    /// MuJoCo.
    MuJoCo,
    /// CSS transforms, left-handed.
    Css,
}

/// What three unlabelled numbers are in a tool's own code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NativeTriple {
    Degrees,
    Radians,
    RotationVector,
}

struct Row {
    convention: Convention,
    name: &'static str,
    title: &'static str,
    world: Frame,
    body: Frame,
    quaternion: Form,
    euler: EulerListing,
    triple: NativeTriple,
}

const PX: Direction = Direction::Plus(Axis::X);
const PY: Direction = Direction::Plus(Axis::Y);
const PZ: Direction = Direction::Plus(Axis::Z);
const MX: Direction = Direction::Minus(Axis::X);
const MY: Direction = Direction::Minus(Axis::Y);
const MZ: Direction = Direction::Minus(Axis::Z);

const fn frame(right: Direction, up: Direction, forward: Direction) -> Frame {
    Frame { right, up, forward }
}

const fn listing(frame: EulerFrame, names: [&'static str; 3], turns: [(Direction, usize); 3]) -> EulerListing {
    let mut axes = [Axis::X; 3];
    let mut i = 0;
    while i < 3 {
        axes[turns[i].1] = turns[i].0.axis();
        i += 1;
    }
    EulerListing { order: EulerOrder { frame, axes }, names, turns }
}

#[rustfmt::skip]
static TABLE: [Row; 12] = {
    use {Convention::*, EulerFrame::*, Form::{Wxyz, Xyzw}, NativeTriple::*};
    const XYZ: [&str; 3] = ["x", "y", "z"];
    const HPR: EulerListing = listing(Extrinsic, ["head", "pitch", "roll"], [(PY, 0), (PX, 1), (PZ, 2)]);
    const RPY: EulerListing = listing(Extrinsic, ["roll", "pitch", "yaw"], [(PX, 0), (PY, 1), (PZ, 2)]);
    const ROTATOR: EulerListing = listing(Intrinsic, ["pitch", "yaw", "roll"], [(MY, 1), (PZ, 0), (MX, 2)]);
    const RX_RY_RZ: EulerListing = listing(Intrinsic, XYZ, [(PX, 0), (PY, 1), (PZ, 2)]);
    const RZ_RY_RX: EulerListing = listing(Extrinsic, XYZ, [(PX, 0), (PY, 1), (PZ, 2)]);
    const RY_RX_RZ: EulerListing = listing(Intrinsic, XYZ, [(PX, 1), (PY, 0), (PZ, 2)]);
    const fn row(
        convention: Convention, name: &'static str, title: &'static str,
        axes: Frame, quaternion: Form, euler: EulerListing, triple: NativeTriple,
    ) -> Row {
        Row { convention, name, title, world: axes, body: axes, quaternion, euler, triple }
    }
    [
        //                                  right, up, forward
        row(OpenGl,  "opengl",  "OpenGL",   frame(PX, PY, MZ), Wxyz, HPR,      Degrees),
        row(ThreeJs, "threejs", "three.js", frame(PX, PY, MZ), Xyzw, RX_RY_RZ, Radians),
        row(Godot,   "godot",   "Godot",    frame(PX, PY, MZ), Xyzw, RY_RX_RZ, Radians),
        row(Blender, "blender", "Blender",  frame(PX, PZ, PY), Wxyz, RZ_RY_RX, Radians),
        row(Unity,   "unity",   "Unity",    frame(PX, PY, PZ), Xyzw, RY_RX_RZ, Degrees),
        row(Unreal,  "unreal",  "Unreal",   frame(PY, PZ, PX), Xyzw, ROTATOR,  Degrees),
        row(Ros,     "ros",     "ROS",      frame(MY, PZ, PX), Xyzw, RPY,      Radians),
        Row { world: frame(PX, PZ, PY), ..
        row(Enu,     "enu",     "ENU",      frame(MY, PZ, PX), Xyzw, RPY,      Radians) },
        row(Ned,     "ned",     "NED",      frame(PY, MZ, PX), Wxyz, RPY,      Radians),
        row(OpenCv,  "opencv",  "OpenCV",   frame(PX, MY, PZ), Wxyz, RZ_RY_RX, RotationVector),
        row(MuJoCo,  "mujoco",  "MuJoCo",   frame(MY, PZ, PX), Wxyz, RX_RY_RZ, Degrees),
        row(Css,     "css",     "CSS",      frame(PX, MY, MZ), Xyzw, RX_RY_RZ, Degrees),
    ]
};

impl Convention {
    /// Every convention, the default first.
    pub fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|row| row.convention)
    }

    /// Its name for people, such as `three.js`. [`Display`](fmt::Display) gives the one for options, `threejs`.
    pub fn title(self) -> &'static str {
        self.row().title
    }

    /// The axes of its world.
    pub fn world(self) -> Frame {
        self.row().world
    }

    /// The axes of a body in it. They are the world's in all but [`Enu`](Self::Enu).
    pub fn body(self) -> Frame {
        self.row().body
    }

    /// [`Form::Wxyz`] or [`Form::Xyzw`].
    pub fn quaternion_form(self) -> Form {
        self.row().quaternion
    }

    /// Its Euler angles.
    pub fn euler(self) -> EulerListing {
        self.row().euler
    }

    /// The attitude that `rotation` describes in this convention, as `target` describes it.
    ///
    /// The quaternion's sign carries over, so a smooth series stays smooth.
    pub fn convert(self, rotation: Rotation, target: Self) -> Rotation {
        if self == target {
            return rotation;
        }
        let target_from_source = target.world().opengl_from_frame().transpose() * self.world().opengl_from_frame();
        let turn = rotation * self.forward_attitude().inverse();
        // An axis of rotation is a pseudovector: a change of hand reverses it.
        let axis = target_from_source * turn.0.xyz() * target_from_source.determinant();
        Rotation(DQuat::from_vec4(axis.extend(turn.0.w))) * target.forward_attitude()
    }

    /// Its own rotation for a body that is level and faces forward.
    fn forward_attitude(self) -> Rotation {
        if self.world() == self.body() {
            return Rotation::IDENTITY;
        }
        let world_from_body = self.world().opengl_from_frame().transpose() * self.body().opengl_from_frame();
        Rotation::from_matrix(to_rows(world_from_body)).unwrap_or_default()
    }

    pub(super) fn native_triple(self) -> NativeTriple {
        self.row().triple
    }

    pub(super) fn from_name(name: &str) -> Option<Self> {
        const ALIASES: [(&str, Convention); 2] = [("gltf", Convention::ThreeJs), ("px4", Convention::Ned)];
        let names = TABLE.iter().flat_map(|row| [(row.name, row.convention), (row.title, row.convention)]);
        names.chain(ALIASES).find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, convention)| convention)
    }

    fn row(self) -> &'static Row {
        &TABLE[self as usize]
    }
}

impl fmt::Display for Convention {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.row().name)
    }
}

impl FromStr for Convention {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        Self::from_name(name).ok_or_else(|| UnknownName::new("convention", name, Self::all()))
    }
}
