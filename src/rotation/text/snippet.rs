//! A rotation as source code for another tool.

use std::fmt;
use std::str::FromStr;

use super::write_numbers;
use crate::rotation::{AngleUnit, Convention, Form, Rotation, UnknownName};

/// A language or library to write a rotation for. A [`Reader`](super::Reader) reads every snippet back.
///
/// ```
/// use trackball_viewer::rotation::{Convention, Rotation, Snippet};
/// let code = Snippet::ThreeJs.write(Rotation::IDENTITY, Convention::OpenGl);
/// assert_eq!(code, "new THREE.Quaternion(0.0, 0.0, 0.0, 1.0)");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Snippet {
    /// Rust, with glam.
    Glam,
    /// Rust, with nalgebra.
    Nalgebra,
    /// C++, with GLM.
    Glm,
    /// C++, with Eigen.
    Eigen,
    /// Python, with `Rotation` from `scipy.spatial.transform`.
    SciPy,
    /// JavaScript, with three.js.
    ThreeJs,
    /// C#, in Unity.
    Unity,
    /// C++, in Unreal.
    Unreal,
    /// GDScript, in Godot.
    Godot,
    /// Python, in Blender.
    Blender,
    /// Python, as a ROS message.
    Ros,
    /// A URDF `origin` element.
    Urdf,
    /// A CSS declaration.
    Css,
    /// A LaTeX matrix, to six decimals. It needs `amsmath`.
    Latex,
}

struct Row {
    snippet: Snippet,
    name: &'static str,
    title: &'static str,
    /// The axes that the target has of its own. A maths library has none.
    convention: Option<Convention>,
    form: Form,
    /// Each `@` stands for the next number.
    template: &'static str,
}

#[rustfmt::skip]
static TABLE: [Row; 14] = {
    use {Convention as C, Form::*, Snippet::*};
    const fn row(
        snippet: Snippet, name: &'static str, title: &'static str,
        convention: Option<Convention>, form: Form, template: &'static str,
    ) -> Row {
        Row { snippet, name, title, convention, form, template }
    }
    [
        row(Glam,     "glam",     "glam",     None,             Xyzw, "glam::Quat::from_xyzw(@, @, @, @)"),
        row(Nalgebra, "nalgebra", "nalgebra", None,             Wxyz,
            "nalgebra::UnitQuaternion::from_quaternion(nalgebra::Quaternion::new(@, @, @, @))"),
        row(Glm,      "glm",      "GLM",      None,             Wxyz, "glm::dquat(@, @, @, @)"),
        row(Eigen,    "eigen",    "Eigen",    None,             Wxyz, "Eigen::Quaterniond(@, @, @, @)"),
        row(SciPy,    "scipy",    "SciPy",    None,             Xyzw, "Rotation.from_quat([@, @, @, @])"),
        row(ThreeJs,  "threejs",  "three.js", Some(C::ThreeJs), Xyzw, "new THREE.Quaternion(@, @, @, @)"),
        row(Unity,    "unity",    "Unity",    Some(C::Unity),   Xyzw, "new UnityEngine.Quaternion(@f, @f, @f, @f)"),
        row(Unreal,   "unreal",   "Unreal",   Some(C::Unreal),  Xyzw, "FQuat(@, @, @, @)"),
        row(Godot,    "godot",    "Godot",    Some(C::Godot),   Xyzw, "Quaternion(@, @, @, @)  # Godot"),
        row(Blender,  "blender",  "Blender",  Some(C::Blender), Wxyz, "mathutils.Quaternion((@, @, @, @))"),
        row(Ros,      "ros",      "ROS",      Some(C::Ros),     Xyzw, "geometry_msgs.msg.Quaternion(x=@, y=@, z=@, w=@)"),
        row(Urdf,     "urdf",     "URDF",     Some(C::Ros),     Euler, "<origin xyz=\"0 0 0\" rpy=\"@ @ @\"/>"),
        row(Css,      "css",      "CSS",      Some(C::Css),     AxisAngle, "transform: rotate3d(@, @, @, @deg);"),
        row(Latex,    "latex",    "LaTeX",    None,             Matrix,
            "\\begin{bmatrix} @ & @ & @ \\\\ @ & @ & @ \\\\ @ & @ & @ \\end{bmatrix}"),
    ]
};

impl Snippet {
    /// Every target.
    pub fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|row| row.snippet)
    }

    /// Its name for people. [`Display`](fmt::Display) gives the one for options.
    pub fn title(self) -> &'static str {
        TABLE[self as usize].title
    }

    /// The code for the attitude that `rotation` describes in `convention`.
    ///
    /// An engine gets it in its own axes. A maths library has none, and gets the numbers as they are.
    pub fn write(self, rotation: Rotation, convention: Convention) -> String {
        let row = &TABLE[self as usize];
        let target = row.convention.unwrap_or(convention);
        let unit = if self == Self::Urdf { AngleUnit::Radians } else { AngleUnit::Degrees };
        let mut numbers = row.form.numbers(convention.convert(rotation, target), target, unit).into_iter().flatten();
        let mut code = String::new();
        for part in row.template.split('@') {
            code.push_str(part);
            match numbers.next() {
                Some(number) if self == Self::Latex => code.push_str(&((number * 1e6).round() / 1e6 + 0.0).to_string()),
                // Rust and ROS messages refuse a whole number where a float belongs.
                Some(number) if number.fract() == 0.0 => code.push_str(&format!("{:.1}", number + 0.0)),
                Some(number) => write_numbers(&mut code, &[number], ""),
                None => {}
            }
        }
        code
    }
}

impl fmt::Display for Snippet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(TABLE[*self as usize].name)
    }
}

impl FromStr for Snippet {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        let row = TABLE.iter().find(|row| row.name.eq_ignore_ascii_case(name) || row.title.eq_ignore_ascii_case(name));
        row.map(|row| row.snippet).ok_or_else(|| UnknownName::new("code target", name, Self::all()))
    }
}
