//! COLLADA, FBX and slicer projects.

use glam::DVec3;
use trackball_io::job::Progress;
use trackball_rotation::{Axis, Direction, LengthUnit, Rotation};

use super::{assert_refused, assert_tetrahedron, open_one};
use crate::samples::files::{threemf_part, zipped};
use crate::samples::scenes::{PLAIN_NODE, collada, fbx, prusa_project};
use crate::{Bounds, ModelError, visit_rotation_tracks};

#[test]
fn collada_has_its_own_up_and_unit_or_else_those_of_its_specification() {
    let stated =
        assert_tetrahedron(open_one("a", collada("<unit meter='0.0254'/><up_axis>Z_UP</up_axis>", PLAIN_NODE)));
    assert_eq!(stated.frame().up(), Direction::Plus(Axis::Z));
    assert_eq!(stated.length_unit, Some(LengthUnit::Inches));
    let unstated = assert_tetrahedron(open_one("a", collada("", PLAIN_NODE)));
    assert_eq!(unstated.frame().up(), Direction::Plus(Axis::Y));
    assert_eq!(unstated.length_unit, Some(LengthUnit::Metres));
    let odd = open_one("a", collada("<unit meter='0.1'/>", PLAIN_NODE)).unwrap();
    assert_eq!(odd.length_unit, None);
    assert_eq!(odd.custom_unit_metres, Some(0.1));
}

#[test]
fn a_collada_node_s_transforms_act_from_the_last_to_the_first() {
    let steps =
        "<translate>10 0 0</translate><rotate>0 0 1 90</rotate><matrix>2 0 0 1  0 1 0 0  0 0 1 0  0 0 0 1</matrix>";
    let Bounds { min, max } = open_one("a", collada("", &format!("<node>{steps}{PLAIN_NODE}</node>"))).unwrap().bounds;
    assert!(min.abs_diff_eq(DVec3::new(7.0, 1.0, -4.5), 1e-12), "{min}");
    assert!(max.abs_diff_eq(DVec3::new(10.0, 5.0, 0.0), 1e-12), "{max}");
}

#[test]
fn each_instance_of_a_geometry_has_its_own_materials() {
    let bound = "<node><instance_geometry url='#shape'><bind_material><technique_common>
        <instance_material symbol='paint' target='#red'/></technique_common></bind_material></instance_geometry></node>";
    let mesh = open_one("a", collada("", &format!("{PLAIN_NODE}{bound}"))).unwrap().mesh;
    assert_eq!([0, 4].map(|triangle| mesh.material(triangle).unwrap().colour), [None, Some([255, 0, 0, 255])]);
}

#[test]
fn a_bad_collada_is_refused() {
    let plain = collada("", PLAIN_NODE);
    assert_refused("a.dae", &plain[..plain.len() - 30], "line 11");
    assert_refused("a.dae", plain.replace("<p>0", "<p>9"), "line 9: <p>: a face uses vertex 9");
    assert_refused("a.dae", collada("", "<node id='n'><instance_node url='#n'/></node>"), "it contains itself");
    let doubling = (0..40).map(|level| {
        format!("<node id='n{level}'>{}</node>", format!("<instance_node url='#n{}'/>", level + 1).repeat(2))
    });
    let last = "<node id='n40'><instance_geometry url='#shape'/></node>";
    assert_refused("a.dae", collada("", &(doubling.collect::<String>() + last)), "counting every instance");
    assert_tetrahedron(open_one(
        "a.dae",
        collada("", &("<node>".repeat(50_000) + PLAIN_NODE + &"</node>".repeat(50_000))),
    ));
}

#[test]
fn an_fbx_has_its_own_axes_unit_and_materials() {
    let setting = |(name, value)| format!("P: \"{name}\", \"double\", \"Number\", \"\",{value}\n");
    let settings =
        [("UpAxis", 2.0), ("FrontAxis", 1.0), ("FrontAxisSign", -1.0), ("CoordAxis", 0.0), ("UnitScaleFactor", 0.1)];
    let model = assert_tetrahedron(open_one("a", fbx(&settings.map(setting).concat(), "")));
    assert_eq!([model.frame().up(), model.frame().forward()], [Direction::Plus(Axis::Z), Direction::Minus(Axis::Y)]);
    assert_eq!(model.length_unit, Some(LengthUnit::Millimetres));
    assert_eq!(model.mesh.material(0).unwrap().colour, Some([255, 0, 0, 255]));
    assert!(!model.has_rotation_tracks);
}

#[test]
fn an_fbx_node_s_rotation_is_a_track() {
    let animation = "AnimationStack: 4, \"AnimStack::Wave\", \"\" {\n}\nAnimationLayer: 5, \"AnimLayer::\", \"\" {\n}
        AnimationCurveNode: 6, \"AnimCurveNode::R\", \"\" {\n}\nAnimationCurve: 7, \"AnimCurve::\", \"\" {
        KeyTime: *2 {\n a: 0,92372316000\n}\n KeyValueFloat: *2 {\n a: 0,60\n}\n KeyAttrFlags: *1 {\n a: 260\n}
        KeyAttrDataFloat: *4 {\n a: 0,0,0,0\n}\n KeyAttrRefCount: *1 {\n a: 2\n}\n}";
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.fbx");
    std::fs::write(&path, fbx("", animation)).unwrap();
    assert!(crate::load(&path, &Progress::default()).unwrap().has_rotation_tracks);
    let mut tracks = Vec::new();
    visit_rotation_tracks::<ModelError>(&path, &Progress::default(), |track| {
        tracks.push((format!("{}:{}", track.animation, track.node), (track.key)(track.key_count - 1)));
        Ok(())
    })
    .unwrap();
    let [(name, (time_s, [x, y, z, w]))] = &tracks[..] else { panic!("{tracks:?}") };
    assert_eq!(name, "Wave:Arm");
    assert_eq!(*time_s, 2.0);
    let expected = Rotation::about(Axis::Y, trackball_rotation::Angle::from_degrees(60.0));
    let error_deg = Rotation::from_wxyz([*w, *x, *y, *z]).unwrap().angle_to(expected).degrees();
    assert!(error_deg < 1e-6, "{error_deg}");
}

#[test]
fn a_slicer_s_modifiers_are_no_part_of_the_model() {
    let model = assert_tetrahedron(open_one("a.3mf", prusa_project()));
    assert!(model.warnings[0].contains("modifier"), "{:?}", model.warnings);

    let whole = "<object id='2'><components><component objectid='1'/></components></object>
        <object id='3'><components><component objectid='1' transform='1 0 0 0 1 0 0 0 1 7 0 0'/><component objectid='2'/>
        </components></object></resources><build><item objectid='3'/></build>";
    let model = threemf_part().replace("</resources>", whole);
    let settings = b"<config><object id='3'><part id='1' subtype='normal_part'/><part id='2' subtype='modifier_part'/></object></config>";
    let parts = [("3D/3dmodel.model", model.as_bytes()), ("Metadata/model_settings.config", settings)];
    assert_tetrahedron(open_one("a.3mf", zipped(&parts, zip::CompressionMethod::Stored)));
}
