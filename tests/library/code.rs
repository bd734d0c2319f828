//! Pasted code means what it would do when run.

use trackball_viewer::rotation::Axis::{X, Y, Z};
use trackball_viewer::rotation::*;

use crate::{about, assert_same};

#[track_caller]
fn read(text: &str) -> Reading {
    Reader::new().with_translation().read(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn radians(axis: Axis, radians: f64) -> Rotation {
    about(axis, radians.to_degrees())
}

#[test]
fn each_argument_is_a_plain_number_in_the_unit_that_its_function_takes() {
    for (text, rotation) in [
        ("Quaternion.Euler(0.25f * Mathf.Rad2Deg, 40, 0)", about(Y, 40.0) * radians(X, 0.25)),
        ("Quaternion.Euler(0, 0.25f / Mathf.Deg2Rad, 0)", radians(Y, 0.25)),
        ("Quaternion.Euler(0, Mathf.PI / 4 * 180 / Mathf.PI, 0)", about(Y, 45.0)),
        ("Quaternion.Euler(0, 360 / 4 / 2, 0)", about(Y, 45.0)),
        ("new THREE.Euler(THREE.MathUtils.degToRad(40), 0.25, 0)", about(X, 40.0) * radians(Y, 0.25)),
        ("R.from_euler('z', np.degrees(np.radians(40)), degrees=True)", about(Z, 40.0)),
        ("R.from_rotvec([0, 0, 3], degrees=True)", about(Z, 3.0)),
        ("intrinsic-zyx: radians(30) 20 0", about(Z, 30.0) * about(Y, 20.0)),
        ("CFrame.new(1, 2, 3) * CFrame.Angles(0, math.rad(40), 0)", about(Y, 40.0)),
        ("new pc.Quat().setFromAxisAngle(pc.Vec3.UP, 2)", about(Y, 2.0)),
        ("q.setFromAxisAngle(new THREE.Vector3(0, 1, 0), 2)", radians(Y, 2.0)),
    ] {
        let reading = read(text);
        assert_same(reading.rotation, rotation, 1e-12);
        assert!(!reading.notes.iter().any(|note| matches!(note, Note::WrongUnit { .. })), "{text}");
    }
    assert_eq!(read("hpr: radians(30) 0 0").euler, read("hpr: 30 0 0").euler);
}

#[test]
fn an_angle_in_the_wrong_unit_is_read_as_the_code_would_with_a_warning() {
    for (text, rotation) in [
        ("Quaternion.Euler(0, 60 * Mathf.Deg2Rad, 0)", about(Y, 60_f64.to_radians())),
        ("FRotator(0, PI, 0)", about(Z, std::f64::consts::PI)),
        ("R.from_euler('z', np.deg2rad(60), degrees=True)", about(Z, 60_f64.to_radians())),
        ("R.from_euler('z', np.rad2deg(0.1))", radians(Z, 0.1_f64.to_degrees())),
    ] {
        let reading = read(text);
        assert_same(reading.rotation, rotation, 1e-12);
        assert!(reading.notes.iter().any(|note| matches!(note, Note::WrongUnit { .. })), "{text}");
    }
}

#[test]
fn every_part_of_the_code_counts() {
    let usd = "float3 xformOp:rotateXYZ = (0, 0, 40)\nfloat3 xformOp:scale = (2, -2, -2)\n\
               uniform token[] xformOpOrder = [\"xformOp:rotateXYZ\", \"xformOp:scale\"]";
    for (text, rotation) in [
        ("cv2.Rodrigues(np.array([0, 0, 0.5]))[0].T", radians(Z, -0.5)),
        ("R, _ = cv2.Rodrigues(np.array([0, 0, 0.5]))\nR = R.T", radians(Z, -0.5)),
        ("np.array([[0, -1, 0], [1, 0, 0], [0, 0, 1]]).conj().T", about(Z, -90.0)),
        ("np.array([[0, -1, 0, 5], [1, 0, 0, 6], [0, 0, 1, 7], [0, 0, 0, 1]])[:3, :3].T", about(Z, -90.0)),
        ("r.as_euler('zyx', True)\narray([2., 0., 0.])", about(Z, 2.0)),
        ("box.rotation.set(1, 0.5, 0);\nbox.rotation.order = 'YXZ';", radians(Y, 0.5) * radians(X, 1.0)),
        ("ob.rotation_mode = 'YXZ'\nob.rotation_euler = (1, 0.5, 0)", radians(X, 1.0) * radians(Y, 0.5)),
        ("ob.rotation_axis_angle = (0.5, 0, 0, 1)", radians(Z, 0.5)),
        ("mathutils.Quaternion((0, 0, 0.5))", radians(Z, 0.5)),
        (r#"<compiler meshdir="m"/><compiler angle="radian"/><body euler="0 0 1"/>"#, radians(Z, 1.0)),
        (r#"<body zaxis="0 0 -2"/>"#, about(X, 180.0)),
        (usd, about(Z, 40.0) * about(X, 180.0)),
        ("// row-major\nGLfloat m[9] = {0, -1, 0, 1, 0, 0, 0, 0, 1};", about(Z, 90.0)),
        ("Transform(Vector3(0, 1, 0), Vector3(-1, 0, 0), Vector3(0, 0, 1), Vector3(0, 0, 0))", about(Z, 90.0)),
        ("mat3.fromValues(0, 1, 0, -1, 0, 0, 0, 0, 1)", about(Z, 90.0)),
        (r#"{"elements": [0, 1, 0, -1, 0, 0, 0, 0, 1]}"#, about(Z, 90.0)),
        ("qx: 0 qy: 0 qz: 0.6 qw: 0.8 x: 0.6 y: 0 z: 0", Rotation::from_wxyz([0.8, 0.0, 0.0, 0.6]).unwrap()),
    ] {
        assert_same(read(text).rotation, rotation, 1e-12);
    }
}

#[test]
fn the_translation_beside_a_matrix_is_kept() {
    let xml = |name: &str, columns: u8, data: &str| {
        format!(
            "<{name} type_id=\"opencv-matrix\"><rows>3</rows><cols>{columns}</cols><dt>d</dt><data>{data}</data></{name}>"
        )
    };
    let yaml = |name: &str, columns: u8, data: &str| {
        format!("{name}: !!opencv-matrix\n  rows: 3\n  cols: {columns}\n  dt: d\n  data: [{data}]\n")
    };
    for text in [
        xml("R", 3, "0 -1 0 1 0 0 0 0 1") + &xml("T", 1, "5 6 7"),
        yaml("R", 3, "0, -1, 0, 1, 0, 0, 0, 0, 1") + &yaml("T", 1, "5, 6, 7"),
        "extrinsic_T: [5, 6, 7]\nextrinsic_R: [0, -1, 0, 1, 0, 0, 0, 0, 1]".to_owned(),
        "0 -1 0 1 0 0 0 0 1 5 6 7".to_owned(),
        "5 6 7 0 -1 0 1 0 0 0 0 1".to_owned(),
        "(5, 6, 7) [[0, -1, 0], [1, 0, 0], [0, 0, 1]]".to_owned(),
    ] {
        let reading = read(&text);
        assert_same(reading.rotation, about(Z, 90.0), 1e-12);
        assert_eq!(reading.translation, Some([5.0, 6.0, 7.0]), "{text}");
    }
}

#[test]
fn what_may_mean_something_else_is_a_question() {
    for (text, meant) in [
        ("(Pitch=0,Yaw=16384,Roll=0)", about(Z, 90.0)),
        ("new THREE.Euler(0, 90, 0)", about(Y, 90.0)),
        ("transform: rotateZ(30deg) scale(-1, -1);", about(Z, 210.0)),
        (r#"{"mesh": 0, "rotation": [0, 0, 0, 1], "scale": [-1, -1, 1]}"#, about(Z, 180.0)),
    ] {
        let Err(ReadError::Ambiguous(readings)) = Reader::new().read(text) else { panic!("{text} is not a question") };
        assert!(readings.iter().any(|reading| reading.rotation.angle_to(meant).radians() < 1e-12), "{text}");
    }
    for text in [
        "R.from_euler('xyz', [1, 2, 3]).as_matrix()[1]",
        "np.array([[0, -1, 0], [1, 0, 0], [0, 0, 1]])[:, [1, 2, 0]]",
        "box.rotation.set(1, 2, 3, 'XYZ'); box.rotation.order = 'YXZ'",
        "camera.rotation.order = 'YXZ'; box.rotation.set(1, 2, 3)",
        "box.rotation.set(1, 2, 3, 'XYZ'); box.scale.set(-1, 1, 1)",
        "x: 0 y: 0 z: 0.707 w: 0.707 x: 0.5 y: 0.5 z: 0",
        "M = [[0, -1, 0], [1, 0, 0], [0, 0, 1]]\nN = other.T",
    ] {
        assert!(Reader::new().read(text).is_err(), "{text}");
    }
}

#[test]
fn a_look_at_aims_its_tools_own_front_from_the_objects_position() {
    let towards_x = |front_sign: f64| about(Y, 90.0 * front_sign);
    for (text, rotation) in [
        ("Quaternion.LookRotation(new Vector3(2, 0, 0))", towards_x(1.0)),
        ("Quaternion.LookRotation(Vector3.forward, Vector3.left)", about(Z, 90.0)),
        ("Quaternion.LookRotation(Vector3.up)", about(X, -90.0)),
        ("Quaternion.LookRotation(Vector3.right) * Quaternion.Euler(10, 0, 0)", towards_x(1.0) * about(X, 10.0)),
        ("transform.LookAt(new Vector3(5, 0, 0));", towards_x(1.0)),
        ("mesh.lookAt(5, 0, 0)", towards_x(1.0)),
        ("camera.lookAt(new THREE.Vector3(5, 0, 0))", towards_x(-1.0)),
        ("camera.position.set(0, 5, 5);\ncamera.lookAt(0, 0, 0);", about(X, -45.0)),
        (
            "camera.position.y = 3; camera.position.z = 5; camera.position.y += 2; camera.lookAt(0, 0, 0)",
            about(X, -45.0),
        ),
        ("mesh.position.set(0, 5, 5)\ncamera.lookAt(5, 0, 0)", towards_x(-1.0)),
        ("camera.lookAt(5, 0, 0); camera.position.set(0, 5, 5)", towards_x(-1.0)),
        ("camera.up.set(1, 0, 0); camera.position.z = 5; camera.lookAt(0, 0, 0)", about(Z, -90.0)),
        ("target.position = new Vector3(0, 5, 5); transform.LookAt(new Vector3(5, 0, 0));", towards_x(1.0)),
        ("transform.position = new Vector3(-5, 0, 0); transform.LookAt(new Vector3(0, 0, 0));", towards_x(1.0)),
        ("position = Vector3(0, 5, 5)\nlook_at(Vector3(0, 0, 0))", about(X, -45.0)),
        ("Quaternion.LookRotation(forward: new Vector3(2, 0, 0), upwards: Vector3.up)", towards_x(1.0)),
        ("camera looks at (3, 0, 0)", towards_x(-1.0)),
        ("the camera looks at the door, quaternion wxyz 1 0 0 0", about(X, 0.0)),
        ("look_at(Vector3(5, 0, 0), Vector3.UP)", towards_x(-1.0)),
        ("UKismetMathLibrary::FindLookAtRotation(FVector(1, 1, 0), FVector(1, 4, 0))", about(Z, 90.0)),
        ("glm::lookAt(glm::vec3(0, 5, 5), glm::vec3(0, 0, 0), glm::vec3(0, 1, 0))", about(X, 45.0)),
        ("look at (3, 0, 0)", towards_x(-1.0)),
        ("Look towards -z, up +x", about(Z, -90.0)),
    ] {
        assert!(read(text).rotation.angle_to(rotation).degrees() < 1e-9, "{text}");
    }
    let view = read("gluLookAt(0, 0, 5, 0, 0, 0, 0, 1, 0)");
    assert_eq!(view.translation, Some([0.0, 0.0, -5.0]));
    let in_ros = Reader::new().convention(Some(Convention::Ros)).read("look at (0, 2, 0)").unwrap();
    assert_same(in_ros.rotation, about(Z, 90.0), 1e-12);
}

#[test]
fn a_look_at_with_an_unknown_front_or_no_direction_is_not_guessed() {
    assert!(
        matches!(Reader::new().read("turret.lookAt(3, 1, 2)"), Err(ReadError::Ambiguous(readings)) if readings.len() == 2)
    );
    for text in [
        "camera.lookAt(0, 0, 0)",
        "look at (0, 0, 0)",
        "look at (3, 1)",
        "Quaternion.LookRotation(target - position)",
        "Quaternion.LookRotation(upwards: Vector3.left, forward: Vector3.up)",
        "camera.position.copy(p); camera.lookAt(1, 0, 0)",
        "camera.position.set(a, b, c); camera.lookAt(1, 0, 0)",
        "camera.position.set(0, 1, 1).multiplyScalar(5); camera.lookAt(1, 0, 0)",
        "camera.translateZ(5); camera.lookAt(1, 0, 0)",
        "camera.lookAt(glm::vec3(0, 5, 5), glm::vec3(0, 1, 0))",
        "camera.lookAt(new BABYLON.Vector3(1, 2, 3))",
        r#"{"position": [0, 5, 5], "lookAt": [1, 0, 0]}"#,
    ] {
        let outcome = Reader::new().convention(Some(Convention::ThreeJs)).unit(Some(AngleUnit::Degrees)).read(text);
        assert!(matches!(outcome, Err(ReadError::Malformed(_) | ReadError::NoRotation(_))), "{text}: {outcome:?}");
    }
}
