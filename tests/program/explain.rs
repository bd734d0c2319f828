//! `explain`, and the warnings about options that change nothing.

use trackball_viewer::rotation::{AngleUnit, Convention, Form, Rotation};

use crate::{Desk, numbers};

fn written(rotation: Rotation, form: &str, unit: AngleUnit) -> Vec<String> {
    let numbers = form.parse::<Form>().unwrap().numbers(rotation, Convention::OpenGl, unit).unwrap();
    numbers.iter().map(|number| format!("{number:.5}")).collect()
}

fn in_degrees(rotation: Rotation, form: &str) -> String {
    written(rotation, form, AngleUnit::Degrees).join(" ")
}

#[test]
fn an_explanations_options_correct_other_numbers_from_the_same_source() {
    fn third() -> Rotation {
        Rotation::from_wxyz([1.0, 1.0, -1.0, 1.0]).unwrap()
    }
    let sources: [fn(Rotation) -> String; 9] = [
        |q| in_degrees(q.inverse(), "xyzw"),
        |q| format!("<origin xyz=\"0 0 1\" rpy=\"{}\"/>", in_degrees(q, "extrinsic-xyz")),
        |q| format!("FRotator({})", written(q, "extrinsic-xyz", AngleUnit::Degrees).join(", ")),
        |q| written(third() * q.inverse(), "extrinsic-yzy", AngleUnit::Radians).join(" "),
        |q| in_degrees(q * third(), "matrix-columns"),
        |q| {
            let angles = written(q, "intrinsic-xzy", AngleUnit::Degrees);
            format!("{} {} {}", angles[0], angles[2], angles[1])
        },
        |q| in_degrees(Convention::Ned.convert(q, Convention::Enu).inverse(), "wxyz"),
        |q| {
            let [w, x, y, z] = q.wxyz();
            format!("x: {w:.5} y: {x:.5} z: {y:.5} w: {z:.5}")
        },
        |q| {
            let [x, y, z, w] = Convention::Ros.convert(q, Convention::Unreal).xyzw();
            format!("FQuat({x:.5}, {y:.5}, {z:.5}, {w:.5})")
        },
    ];
    let desk = Desk::new();
    let [expected, other] =
        [[0.8, 0.31, -0.07, 0.47], [0.2, -0.6, 0.7, 0.33]].map(|wxyz| Rotation::from_wxyz(wxyz).unwrap());
    for source in sources {
        let found =
            desk.json(&["explain", &format!("wxyz: {}", in_degrees(expected, "wxyz")), &source(expected), "--json"]);
        assert_eq!(found["decided"], true, "{found}");
        let options = found["explanations"][0]["options"].as_array().unwrap().iter().map(|word| word.as_str().unwrap());
        let text = source(other);
        let corrected = desk.json(&["convert", &text, "--json"].into_iter().chain(options).collect::<Vec<_>>());
        let corrected = Rotation::from_wxyz(numbers(&corrected["wxyz"]).try_into().unwrap()).unwrap();
        assert!(corrected.angle_to(other).degrees() < 0.01, "{found}");
    }
}

#[test]
fn where_nothing_fits_the_list_is_empty_and_the_difference_is_given() {
    let found = Desk::new().json(&["explain", "axis-angle: 1 2 3 50", "axis-angle: 1 2 3 42.5000", "--json"]);
    assert_eq!(found["explanations"], serde_json::json!([]));
    assert!((found["difference"]["angle_deg"].as_f64().unwrap() - 7.5).abs() < 1e-9, "{found}");
}

#[test]
fn an_option_that_changes_nothing_gets_a_warning() {
    let desk = Desk::new();
    let unreal = "(Pitch=0,Yaw=90,Roll=0)";
    assert!(
        desk.run(&["convert", "wxyz: 1 0 0 0", "--from", "xyzw"]).err.contains("warning: --from xyzw has no effect")
    );
    assert!(
        desk.run(&["convert", unreal, "--radians", "--to", "xyzw"]).err.contains("warning: --radians has no effect")
    );
    assert!(!desk.run(&["convert", unreal, "--radians", "--to", "euler"]).err.contains("warning"));
}
