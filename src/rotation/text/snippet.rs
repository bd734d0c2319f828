//! A rotation as source code for another tool.

use std::fmt;
use std::str::FromStr;

use super::writing::write_numbers;
use crate::rotation::vector::without_negative_zero;
use crate::rotation::{AngleUnit, Convention, Form, Rotation, UnknownName};

/// A matrix in LaTeX is for people to read, and is rounded to one part in this many.
const LATEX_RESOLUTION: f64 = 1e6;

/// A language or library to write a rotation for. A [`Reader`](super::Reader) reads every snippet back.
///
/// ```
/// use trackball_viewer::rotation::{Convention, Rotation, Snippet};
/// let code = Snippet::ThreeJs.write(Rotation::IDENTITY, Convention::OpenGl);
/// assert_eq!(code, "new THREE.Quaternion(0.0, 0.0, 0.0, 1.0)");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(test, derive(strum::VariantArray))]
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

/// How the code for one target is written.
struct Target {
    /// The name in options.
    name: &'static str,
    /// The name for people.
    title: &'static str,
    /// The axes that the target has of its own. A maths library has none.
    convention: Option<Convention>,
    form: Form,
    /// Each `@` stands for the next number.
    template: &'static str,
}

#[rustfmt::skip]
const ALL: [Snippet; 14] = {
    use Snippet::*;
    [Glam, Nalgebra, Glm, Eigen, SciPy, ThreeJs, Unity, Unreal, Godot, Blender, Ros, Urdf, Css, Latex]
};

/// The table of targets. A new one also needs its place in [`ALL`].
#[rustfmt::skip]
fn target(snippet: Snippet) -> Target {
    use {Convention as C, Form::*, Snippet::*};
    let library = |name, title, form, template| Target { name, title, convention: None, form, template };
    let engine = |name, title, axes, form, template| Target { name, title, convention: Some(axes), form, template };
    match snippet {
        Glam     => library("glam",     "glam",     Xyzw, "glam::Quat::from_xyzw(@, @, @, @)"),
        Nalgebra => library("nalgebra", "nalgebra", Wxyz,
            "nalgebra::UnitQuaternion::from_quaternion(nalgebra::Quaternion::new(@, @, @, @))"),
        Glm      => library("glm",      "GLM",      Wxyz, "glm::dquat(@, @, @, @)"),
        Eigen    => library("eigen",    "Eigen",    Wxyz, "Eigen::Quaterniond(@, @, @, @)"),
        SciPy    => library("scipy",    "SciPy",    Xyzw, "Rotation.from_quat([@, @, @, @])"),
        Latex    => library("latex",    "LaTeX",    Matrix,
            "\\begin{bmatrix} @ & @ & @ \\\\ @ & @ & @ \\\\ @ & @ & @ \\end{bmatrix}"),

        ThreeJs  => engine("threejs", "three.js", C::ThreeJs, Xyzw, "new THREE.Quaternion(@, @, @, @)"),
        Unity    => engine("unity",   "Unity",    C::Unity,   Xyzw, "new UnityEngine.Quaternion(@f, @f, @f, @f)"),
        Unreal   => engine("unreal",  "Unreal",   C::Unreal,  Xyzw, "FQuat(@, @, @, @)"),
        Godot    => engine("godot",   "Godot",    C::Godot,   Xyzw, "Quaternion(@, @, @, @)  # Godot"),
        Blender  => engine("blender", "Blender",  C::Blender, Wxyz, "mathutils.Quaternion((@, @, @, @))"),
        Ros      => engine("ros",     "ROS",      C::Ros,     Xyzw, "geometry_msgs.msg.Quaternion(x=@, y=@, z=@, w=@)"),
        Urdf     => engine("urdf",    "URDF",     C::Ros,     Euler, "<origin xyz=\"0 0 0\" rpy=\"@ @ @\"/>"),
        Css      => engine("css",     "CSS",      C::Css,     AxisAngle, "transform: rotate3d(@, @, @, @deg);"),
    }
}

impl Snippet {
    /// Every target.
    pub fn all() -> impl Iterator<Item = Self> {
        ALL.into_iter()
    }

    /// Its name for people. [`Display`](fmt::Display) gives the one for options.
    pub fn title(self) -> &'static str {
        target(self).title
    }

    /// The code for the attitude that `rotation` describes in `convention`.
    ///
    /// An engine gets it in its own axes. A maths library has none, and gets the numbers as they are.
    pub fn write(self, rotation: Rotation, convention: Convention) -> String {
        let target = target(self);
        let target_convention = target.convention.unwrap_or(convention);
        let converted = convention.convert(rotation, target_convention);
        let unit = if self == Self::Urdf { AngleUnit::Radians } else { AngleUnit::Degrees };
        let mut numbers = target.form.numbers(converted, target_convention, unit).unwrap_or_default().into_iter();

        let mut code = String::new();
        for part in target.template.split('@') {
            code.push_str(part);
            if let Some(number) = numbers.next() {
                self.write_number(&mut code, number);
            }
        }
        code
    }

    fn write_number(self, code: &mut String, number: f64) {
        if self == Self::Latex {
            let rounded = (number * LATEX_RESOLUTION).round() / LATEX_RESOLUTION;
            code.push_str(&without_negative_zero(rounded).to_string());
        } else if number.fract() == 0.0 {
            // Rust and ROS messages refuse a whole number where a float belongs.
            code.push_str(&format!("{:.1}", without_negative_zero(number)));
        } else {
            write_numbers(code, &[number], "");
        }
    }
}

impl fmt::Display for Snippet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(target(*self).name)
    }
}

impl FromStr for Snippet {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        for snippet in ALL {
            let known = target(snippet);
            if known.name.eq_ignore_ascii_case(name) || known.title.eq_ignore_ascii_case(name) {
                return Ok(snippet);
            }
        }
        Err(UnknownName::new("code target", name, ALL))
    }
}

#[cfg(test)]
mod tests {
    use strum::VariantArray;

    use super::*;

    #[test]
    fn every_target_is_listed() {
        assert_eq!(ALL, Snippet::VARIANTS);
    }
}
