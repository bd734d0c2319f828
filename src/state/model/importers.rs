//! Where each engine's importer puts a file's vertices, as data in one table.
//!
//! The manual's page on axes names the source that each row was checked against.

use glam::{DMat3, DVec3};
use trackball_viewer::rotation::{Axis, Convention, Direction};

use super::ModelFile;
use crate::mesh::Format;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Importer {
    /// Says how the model lies, as in "as Unity imports it".
    pub description: &'static str,
    /// The engine's x, y and z, each as a direction of the file.
    axes: [Direction; 3],
    /// What the user must know to get the same picture there.
    pub caveat: Option<&'static str>,
}

const X: Direction = Direction::Plus(Axis::X);
const Y: Direction = Direction::Plus(Axis::Y);
const Z: Direction = Direction::Plus(Axis::Z);
const MINUS_X: Direction = Direction::Minus(Axis::X);
const MINUS_Y: Direction = Direction::Minus(Axis::Y);
const MINUS_Z: Direction = Direction::Minus(Axis::Z);

const UNCHANGED: [Direction; 3] = [X, Y, Z];
const Z_UP_TO_Y_UP: [Direction; 3] = [X, Z, MINUS_Y];
const Y_UP_TO_Z_UP: [Direction; 3] = [X, MINUS_Z, Y];

impl Importer {
    /// The engine's usual importer for a file, with its default settings.
    #[rustfmt::skip]
    pub fn of(engine: Convention, file: &ModelFile) -> Option<Self> {
        let up = file.usual_frame().up();
        use {Convention::*, Format::*};
        const BLENDER: &str = "as Blender imports it";
        const ROS: &str = "as a URDF’s mesh";
        Some(match (engine, file.format) {
            (ThreeJs, Off | Las | Laz | Pts) => return None,
            (ThreeJs, Fbx | Collada) if up == Z  => Self::new("as three.js loads it", Z_UP_TO_Y_UP).beware(
                "three.js stands the loaded scene up by its own rotation. Set yours on a group that holds it"),
            (ThreeJs, _)                         => Self::new("as three.js loads it", UNCHANGED),
            (Godot, Gltf | Glb | Obj)            => Self::new("as Godot imports it", UNCHANGED),
            (Blender, BinaryStl | TextStl | Ply) => Self::new(BLENDER, UNCHANGED),
            (Blender, Gltf | Glb)                => Self::new(BLENDER, Y_UP_TO_Z_UP),
            (Blender, Obj)                       => Self::new(BLENDER, Y_UP_TO_Z_UP).beware(
                "Blender stands an OBJ up by a rotation of 90° about x. Apply that (Ctrl+A) before you set another"),
            (Blender, Fbx | Collada) if up == Z  => Self::new(BLENDER, UNCHANGED),
            (Blender, Fbx | Collada) if up == Y  => Self::new(BLENDER, Y_UP_TO_Z_UP).beware(
                "Blender stands this file up by a rotation of 90° about x. Apply that (Ctrl+A) before you set another"),
            (Godot, Fbx | Collada) if up == Y    => Self::new("as Godot imports it", UNCHANGED),
            (Godot, Fbx | Collada) if up == Z    => Self::new("as Godot imports it", Z_UP_TO_Y_UP),
            (Unity, Fbx | Collada) if up == Y    => Self::new("as Unity imports it", [MINUS_X, Y, Z]),
            (Unity, Fbx | Collada) if up == Z    => Self::new("as Unity imports it", [MINUS_X, Z, MINUS_Y]).beware(
                "Unity stands this file up by a rotation of −90° about x. Set yours on a parent"),
            (Unreal, Fbx) if up == Y             => Self::new("as Unreal imports it", [X, Z, Y]),
            (Unreal, Fbx) if up == Z             => Self::new("as Unreal imports it", [X, MINUS_Y, Z]),
            (Unity, Gltf | Glb | Obj)            => Self::new("as Unity imports it", [MINUS_X, Y, Z]),
            (Unreal, Gltf | Glb)                 => Self::new("as Unreal imports it", [X, Z, Y]),
            (Unreal, Obj)                        => Self::new("as Unreal imports it", [X, MINUS_Y, Z]),
            (Unreal, BinaryStl | TextStl | ThreeMf) => Self::new("as Unreal would import it from an OBJ", [X, MINUS_Y, Z])
                .beware("Unreal has no importer for this format, so this holds for a copy with the same vertices"),
            (MuJoCo, BinaryStl | TextStl | Obj)  => Self::new("as MuJoCo loads it", UNCHANGED),
            (Ros | Enu, BinaryStl | TextStl | Obj | Ply) => Self::new(ROS, UNCHANGED),
            (Ros | Enu, Collada)                 => Self::new(ROS, UNCHANGED),
            (Ros | Enu, Gltf | Glb)              => Self::new(ROS, UNCHANGED).beware(
                "Gazebo and RViz up to Kilted leave a glTF as it is. Later RViz turns it by 90° about x"),
            _ => return None,
        })
    }

    /// The engine's other way to import a format, where it has two in common use.
    pub fn other_of(engine: Convention, format: Format) -> Option<Self> {
        match (engine, format) {
            (Convention::Blender, Format::Obj) => Some(Self::new("as in Blender with no rotation applied", UNCHANGED)),
            (Convention::Ros | Convention::Enu, Format::Gltf | Format::Glb) => {
                Some(Self::new("as RViz loads it after Kilted", Y_UP_TO_Z_UP))
            }
            _ => None,
        }
    }

    fn new(description: &'static str, axes: [Direction; 3]) -> Self {
        Self { description, axes, caveat: None }
    }

    fn beware(self, caveat: &'static str) -> Self {
        Self { caveat: Some(caveat), ..self }
    }

    /// Whether a file with this up stands upright in the engine.
    pub(super) fn stands_up(self, files_up: Direction, engine: Convention) -> bool {
        (self.engine_from_file() * DVec3::from(files_up.vector())).to_array() == engine.body().up().vector()
    }

    /// It is a mirror for a left-handed engine.
    pub(super) fn engine_from_file(self) -> DMat3 {
        DMat3::from_cols_array_2d(&self.axes.map(Direction::vector)).transpose()
    }
}
