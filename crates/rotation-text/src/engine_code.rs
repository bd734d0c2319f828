//! One form of a rotation, with its numbers as they are displayed, as code for an engine.

use trackball_rotation::{AngleUnit, Axis, Convention, EulerFrame, EulerOrder, Form};

use super::Snippet;
pub use super::template::tidied;
use super::template::{self, Notation, Values};

/// Writes `numbers`, which are in `form` and in `engine`'s own axes, as that engine's code for that form. Returns `None`
/// if the engine has none. A matrix is given by rows.
pub fn write(engine: Convention, form: Form, numbers: &[f64], unit: AngleUnit) -> Option<String> {
    let mut numbers = numbers.to_vec();
    let template = match form {
        Form::Matrix => {
            let (template, listed_as) = matrix(engine)?;
            if listed_as == Form::MatrixColumns {
                numbers = [0, 3, 6, 1, 4, 7, 2, 5, 8]
                    .iter()
                    .map(|&index| numbers.get(index).copied())
                    .collect::<Option<_>>()?;
            }
            template.to_owned()
        }
        Form::Euler => euler(engine)?.to_owned(),
        Form::Ordered(order) => {
            let template = ordered_euler(engine, order)?;
            let by_axis = |axis| numbers.get(order.axes().iter().position(|&each| each == axis)?).copied();
            numbers = Axis::ALL.into_iter().map(by_axis).collect::<Option<_>>()?;
            template
        }
        Form::AxisAngle => axis_angle(engine)?.to_owned(),
        _ if form.resolved_for(engine) == engine.quaternion_form() => quaternion(engine)?.to_owned(),
        _ => return None,
    };
    let mut unit = unit;
    if form.has_angles() && !template.contains('~') && unit == AngleUnit::Radians {
        let first_angle = if form == Form::AxisAngle { 3 } else { 0 };
        for angle in numbers.iter_mut().skip(first_angle) {
            *angle = angle.to_degrees();
        }
        unit = AngleUnit::Degrees;
    }
    if (engine, form) == (Convention::Unity, Form::AxisAngle) {
        numbers.rotate_right(1);
    }
    Some(template::fill(&template, &Values { numbers, form, unit, translation: [0.0; 3] }, engine, Notation::Float))
}

/// The snippet that writes an engine's quaternion, and its whole transform.
pub fn snippet(engine: Convention) -> Option<Snippet> {
    Snippet::all().find(|snippet| snippet.convention().is_some_and(|own| own.read_beside(engine) == engine))
}

fn quaternion(engine: Convention) -> Option<&'static str> {
    match engine {
        Convention::MuJoCo => Some(r#"quat="$ $ $ $""#),
        // CSS has no quaternions.
        Convention::Css => None,
        _ => Some(snippet(engine)?.template()),
    }
}

/// The template for a matrix, and whether it lists rows or columns.
#[rustfmt::skip]
fn matrix(engine: Convention) -> Option<(&'static str, Form)> {
    use {Convention::*, Form::{Matrix as Rows, MatrixColumns as Columns}};
    Some(match engine {
        Unity => ("new UnityEngine.Matrix4x4(new Vector4($f, $f, $f, 0), new Vector4($f, $f, $f, 0), \
                   new Vector4($f, $f, $f, 0), new Vector4(0, 0, 0, 1))", Columns),
        Unreal => ("FMatrix(FVector($, $, $), FVector($, $, $), FVector($, $, $), FVector::ZeroVector)", Columns),
        Godot => ("Basis(Vector3($, $, $), Vector3($, $, $), Vector3($, $, $))", Columns),
        ThreeJs => ("new THREE.Matrix4().set($, $, $, 0, $, $, $, 0, $, $, $, 0, 0, 0, 0, 1)", Rows),
        Blender => ("mathutils.Matrix((($, $, $), ($, $, $), ($, $, $)))", Rows),
        Ros | Enu => ("tf2::Matrix3x3($, $, $, $, $, $, $, $, $)", Rows),
        MuJoCo => (r#"xyaxes="$ $ $ $ $ $""#, Columns),
        OpenCv => ("cv::Matx33d($, $, $, $, $, $, $, $, $)", Rows),
        Css => ("transform: matrix3d($, $, $, 0, $, $, $, 0, $, $, $, 0, 0, 0, 0, 1);", Columns),
        _ => return None,
    })
}

/// The template for Euler angles in the engine's default order.
fn euler(engine: Convention) -> Option<&'static str> {
    Some(match engine {
        Convention::Unity => Snippet::UnityEuler.template(),
        Convention::Unreal => Snippet::UnrealRotator.template(),
        Convention::Godot => Snippet::GodotEuler.template(),
        Convention::ThreeJs => Snippet::ThreeJsEuler.template(),
        Convention::Blender => Snippet::BlenderEuler.template(),
        Convention::Ros | Convention::Enu => "q.setRPY(~, ~, ~);",
        Convention::MuJoCo => r#"euler="$ $ $""#,
        Convention::Css => "transform: rotateX($deg) rotateY($deg) rotateZ($deg);",
        _ => return None,
    })
}

/// The template for Euler angles in any order, for the engines that take the order as an argument. They all list the
/// angles as x, y, z.
fn ordered_euler(engine: Convention, order: EulerOrder) -> Option<String> {
    let letters = |frame: EulerFrame| {
        let mut axes = order.axes();
        // Reversing the letters changes between fixed and moving axes.
        if frame != order.frame() {
            axes.reverse();
        }
        axes.map(Axis::name).concat().to_uppercase()
    };
    match engine {
        _ if order.is_proper() => None,
        Convention::ThreeJs => Some(format!("new THREE.Euler(~, ~, ~, '{}')", letters(EulerFrame::Intrinsic))),
        Convention::Blender => Some(format!("mathutils.Euler((~, ~, ~), '{}')", letters(EulerFrame::Extrinsic))),
        Convention::Godot => {
            Some(format!("Basis.from_euler(Vector3(~, ~, ~), EULER_ORDER_{})", letters(EulerFrame::Intrinsic)))
        }
        _ => None,
    }
}

fn axis_angle(engine: Convention) -> Option<&'static str> {
    Some(match engine {
        Convention::Unity => "Quaternion.AngleAxis($f, new Vector3($f, $f, $f))",
        Convention::Unreal => "FQuat(FVector($, $, $), ~)",
        Convention::Godot => "Basis(Vector3($, $, $), ~)",
        Convention::ThreeJs => "new THREE.Quaternion().setFromAxisAngle(new THREE.Vector3($, $, $), ~)",
        Convention::Blender => "mathutils.Quaternion(($, $, $), ~)",
        Convention::Ros | Convention::Enu => "tf2::Quaternion(tf2::Vector3($, $, $), ~)",
        Convention::MuJoCo => r#"axisangle="$ $ $ $""#,
        Convention::Css => Snippet::Css.template(),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use trackball_rotation::Rotation;

    use super::*;
    use crate::Reader;

    #[test]
    fn every_engines_code_reads_back_as_the_same_rotation() {
        let rotation = Rotation::from_wxyz([0.8, -0.1, 0.5, 0.3]).unwrap();
        let forms = [Form::Quaternion, Form::Matrix, Form::Euler, Form::AxisAngle];
        let mut written_count = 0;
        for engine in Convention::all() {
            for form in forms.into_iter().chain(EulerOrder::all().map(Form::Ordered)) {
                for unit in [AngleUnit::Degrees, AngleUnit::Radians] {
                    let numbers = form.numbers(rotation, engine, unit).unwrap();
                    let Some(code) = write(engine, form, &numbers, unit) else { continue };
                    let reading = Reader::new().convention(Some(engine)).read(&code);
                    let reading = reading.unwrap_or_else(|error| panic!("{code}: {error}"));
                    assert!(reading.rotation.angle_to(rotation).degrees() < 1e-9, "{code}");
                    assert_eq!(reading.convention.read_beside(engine), engine, "{code}");
                    written_count += 1;
                }
            }
        }
        assert_eq!(written_count, 2 * (36 + 3 * 12));
    }

    #[test]
    fn an_angle_is_written_as_it_was_typed() {
        let angles = [29.999_999_999_999_996, 0.0, 270.0];
        for (engine, code) in [
            (Convention::Unity, "Quaternion.Euler(30.0f, 0.0f, 270.0f)"),
            (Convention::Godot, "rotation_degrees = Vector3(30.0, 0.0, 270.0)"),
            (Convention::Blender, "mathutils.Euler((math.radians(30.0), 0.0, math.radians(270.0)), 'XYZ')"),
        ] {
            assert_eq!(write(engine, Form::Euler, &angles, AngleUnit::Degrees).as_deref(), Some(code));
        }
    }
}
