//! A rotation, or a whole transform, as source code for another tool.

use std::fmt;
use std::str::FromStr;

use trackball_rotation::{AngleUnit, Convention, Form, RigidTransform, Rotation, UnknownName};

use super::template::{self, Notation, Values};

/// A language or library to write a rotation for. A [`Reader`](super::Reader) reads every snippet back.
///
/// ```
/// use trackball_rotation::{Convention, Rotation};
/// use trackball_rotation_text::Snippet;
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
    /// A ROS 2 `static_transform_publisher` command, with `parent` and `child` for the frames' names.
    Tf,
    /// C#, in Unity, with the Inspector's angles.
    UnityEuler,
    /// C++, in Unreal, with the Details panel's angles.
    UnrealRotator,
    /// The text that Unreal's Details panel takes as a pasted rotation.
    UnrealDetails,
    /// GDScript, in Godot, with the Inspector's angles.
    GodotEuler,
    /// JavaScript, with a three.js `Euler`.
    ThreeJsEuler,
    /// Python, in Blender, with an XYZ `Euler`.
    BlenderEuler,
}

/// How the code for one target is written. The `template` module lists the placeholders.
struct Target {
    /// The name in options.
    name: &'static str,
    /// The display name.
    title: &'static str,
    /// The target's own convention. A maths library has none.
    convention: Option<Convention>,
    form: Form,
    template: &'static str,
    /// The template for a whole transform, if it needs a separate one. Its `{}` is replaced by `template`.
    transform_template: Option<&'static str>,
}

#[rustfmt::skip]
const ALL: [Snippet; 21] = {
    use Snippet::*;
    [
        Glam, Nalgebra, Glm, Eigen, SciPy, ThreeJs, Unity, Unreal, Godot, Blender, Ros, Urdf, Css, Latex,
        Tf, UnityEuler, UnrealRotator, UnrealDetails, GodotEuler, ThreeJsEuler, BlenderEuler,
    ]
};

/// The table of targets. A new target must also be added to [`ALL`].
#[rustfmt::skip]
fn target(snippet: Snippet) -> Target {
    use {Convention as C, Form::*, Snippet::*};
    const UNITY_POSE: &str = "new UnityEngine.Pose(position: new UnityEngine.Vector3(%f, %f, %f), rotation: {})";
    const UNREAL_TRANSFORM: &str = "FTransform({}, FVector(%, %, %))";
    let library = |name, title, form, template| Target { name, title, convention: None, form, template, transform_template: None };
    let engine = |name, title, axes, form, template| Target { convention: Some(axes), ..library(name, title, form, template) };
    match snippet {
        Glam => library("glam", "glam", Xyzw, "glam::Quat::from_xyzw($, $, $, $)")
            .with_transform("glam::Affine3A::from_rotation_translation({}, glam::vec3(%, %, %))"),
        Nalgebra => library("nalgebra", "nalgebra", Wxyz,
            "nalgebra::UnitQuaternion::from_quaternion(nalgebra::Quaternion::new($, $, $, $))")
            .with_transform("nalgebra::Isometry3::from_parts(nalgebra::Translation3::new(%, %, %), {})"),
        Glm => library("glm", "GLM", Wxyz, "glm::dquat($, $, $, $)")
            .with_transform("glm::translate(glm::dvec3(%, %, %)) * glm::mat4_cast({})"),
        Eigen => library("eigen", "Eigen", Wxyz, "Eigen::Quaterniond($, $, $, $)")
            .with_transform("Eigen::Isometry3d(Eigen::Translation3d(%, %, %) * {})"),
        SciPy => library("scipy", "SciPy", Xyzw, "Rotation.from_quat([$, $, $, $])")
            .with_transform("RigidTransform.from_components(translation=[%, %, %], rotation={})"),
        Latex => library("latex", "LaTeX", Matrix, r"\begin{bmatrix} $ & $ & $ \\ $ & $ & $ \\ $ & $ & $ \end{bmatrix}")
            .with_transform(r"\begin{bmatrix} $ & $ & $ & % \\ $ & $ & $ & % \\ $ & $ & $ & % \\ 0 & 0 & 0 & 1 \end{bmatrix}"),

        ThreeJs => engine("threejs", "three.js", C::ThreeJs, Xyzw, "new THREE.Quaternion($, $, $, $)")
            .with_transform("new THREE.Matrix4().makeRotationFromQuaternion({}).setPosition(%, %, %)"),
        ThreeJsEuler => engine("threejs-euler", "three.js Euler", C::ThreeJs, Euler, "new THREE.Euler(~, ~, ~, 'XYZ')")
            .with_transform("new THREE.Matrix4().makeRotationFromEuler({}).setPosition(%, %, %)"),
        Unity => engine("unity", "Unity", C::Unity, Xyzw, "new UnityEngine.Quaternion($f, $f, $f, $f)")
            .with_transform(UNITY_POSE),
        UnityEuler => engine("unity-euler", "Unity Quaternion.Euler", C::Unity, Euler, "Quaternion.Euler($f, $f, $f)")
            .with_transform(UNITY_POSE),
        Unreal => engine("unreal", "Unreal", C::Unreal, Xyzw, "FQuat($, $, $, $)").with_transform(UNREAL_TRANSFORM),
        UnrealRotator => engine("unreal-rotator", "Unreal FRotator", C::Unreal, Euler, "FRotator($, $, $)")
            .with_transform(UNREAL_TRANSFORM),
        UnrealDetails => engine("unreal-details", "Unreal Details panel", C::Unreal, Euler, "(Pitch=$,Yaw=$,Roll=$)"),
        Godot => engine("godot", "Godot", C::Godot, Xyzw, "Quaternion($, $, $, $)  # Godot")
            .with_transform("Transform3D(Basis(Quaternion($, $, $, $)), Vector3(%, %, %))"),
        GodotEuler => engine("godot-euler", "Godot rotation_degrees", C::Godot, Euler, "rotation_degrees = Vector3($, $, $)")
            .with_transform("Transform3D(Basis.from_euler(Vector3(~, ~, ~)), Vector3(%, %, %))"),
        BlenderEuler => engine("blender-euler", "Blender Euler", C::Blender, Euler, "mathutils.Euler((~, ~, ~), 'XYZ')")
            .with_transform("mathutils.Matrix.Translation((%, %, %)) @ {}.to_matrix().to_4x4()"),
        Blender => engine("blender", "Blender", C::Blender, Wxyz, "mathutils.Quaternion(($, $, $, $))")
            .with_transform("mathutils.Matrix.Translation((%, %, %)) @ {}.to_matrix().to_4x4()"),
        Ros => engine("ros", "ROS", C::Ros, Xyzw, "geometry_msgs.msg.Quaternion(x=$, y=$, z=$, w=$)")
            .with_transform("geometry_msgs.msg.Transform(translation=geometry_msgs.msg.Vector3(x=%, y=%, z=%), rotation={})"),
        Urdf => engine("urdf", "URDF", C::Ros, Euler, "<origin xyz=\"% % %\" rpy=\"$ $ $\"/>"),
        Tf => engine("tf", "ROS tf", C::Ros, Xyzw,
            "ros2 run tf2_ros static_transform_publisher --x % --y % --z % --qx $ --qy $ --qz $ --qw $ \
             --frame-id parent --child-frame-id child"),
        Css => engine("css", "CSS", C::Css, AxisAngle, "transform: rotate3d($, $, $, $deg);")
            .with_transform("transform: translate3d(%px, %px, %px) rotate3d($, $, $, $deg);"),
    }
}

impl Target {
    fn with_transform(self, template: &'static str) -> Self {
        Self { transform_template: Some(template), ..self }
    }
}

impl Snippet {
    /// Every target.
    pub fn all() -> impl Iterator<Item = Self> {
        ALL.into_iter()
    }

    /// The display name. [`Display`](fmt::Display) gives the name used in options.
    pub fn title(self) -> &'static str {
        target(self).title
    }

    /// The convention of the code's numbers. A maths library has none.
    pub fn convention(self) -> Option<Convention> {
        target(self).convention
    }

    /// Whether the code always has a translation, which [`write`](Self::write) gives as zero.
    pub fn needs_translation(self) -> bool {
        target(self).template.contains('%')
    }

    /// Whether [`write_transform`](Self::write_transform) includes the translation.
    pub fn takes_translation(self) -> bool {
        self.needs_translation() || target(self).transform_template.is_some()
    }

    /// The code for the orientation that `rotation` describes in `convention`.
    ///
    /// The rotation is converted to an engine's own axes. A maths library gets the numbers unchanged, as does ROS from
    /// ENU. Numbers keep all their digits, unless they are within rounding noise of a short one such as 0 or 90.
    pub fn write(self, rotation: Rotation, convention: Convention) -> String {
        self.fill(target(self).template, rotation.into(), convention)
    }

    /// Like [`write`](Self::write), for a whole transform. Lengths keep their unit.
    ///
    /// ```
    /// use trackball_rotation::{Convention, RigidTransform, Rotation};
    /// use trackball_rotation_text::Snippet;
    /// let ahead = RigidTransform::new(Rotation::IDENTITY, [0.0, 0.0, 2.5]);
    /// assert_eq!(Snippet::Urdf.write_transform(ahead, Convention::Unity), r#"<origin xyz="2.5 0 0" rpy="0.0 0.0 0.0"/>"#);
    /// ```
    pub fn write_transform(self, transform: RigidTransform, convention: Convention) -> String {
        let Target { template, transform_template, .. } = target(self);
        self.fill(&transform_template.unwrap_or("{}").replace("{}", template), transform, convention)
    }

    fn fill(self, template: &str, transform: RigidTransform, convention: Convention) -> String {
        let target = target(self);
        let target_convention = target.convention.unwrap_or(convention);
        let RigidTransform { rotation, translation } =
            convention.read_beside(target_convention).convert_transform(transform, target_convention);
        let unit = if self == Self::Urdf { AngleUnit::Radians } else { AngleUnit::Degrees };
        let numbers = target.form.numbers(rotation, target_convention, unit).unwrap_or_default();
        let notation = match self {
            Self::Latex => Notation::SixDecimals,
            Self::Urdf => Notation::PlainLengths,
            Self::UnrealDetails => Notation::NoExponents,
            _ => Notation::Float,
        };
        let values = Values { numbers, form: target.form, unit, translation };
        template::fill(template, &values, target_convention, notation)
    }

    /// The template for the rotation alone.
    pub(super) fn template(self) -> &'static str {
        target(self).template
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
