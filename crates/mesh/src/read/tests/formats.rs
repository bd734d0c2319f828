//! Each format's contents, in the various ways that they can be written.

use std::path::{Path, PathBuf};

use glam::{DMat3, DVec3};
use trackball_io::job::Progress;
use trackball_rotation::LengthUnit::{Inches, Metres, Micrometres, Millimetres};
use trackball_testing as testing;

use super::{assert_tetrahedron, open_one};
use crate::samples::files::{
    TETRAHEDRON_OBJ, TETRAHEDRON_OFF, binary_stl, every_format, text_ply, text_stl, threemf, threemf_part, zipped,
};
use crate::write::tests::export;
use crate::write::{Pivot, TransformedModel};
use crate::{Attribute, Model, load, load_preview};

fn saved_as_stl(model: &Model, folder: &Path) -> PathBuf {
    let path = folder.join("model.stl");
    export(&TransformedModel::new(model, DMat3::IDENTITY, Pivot::Centre, DVec3::Y), &path).unwrap();
    path
}

#[test]
fn a_unit_comes_from_the_file_or_else_from_its_format() {
    for (attribute, unit) in [
        ("", Millimetres),
        (" unit='inch'", Inches),
        (" unit='micron'", Micrometres),
        (" unit='meter'", Metres),
        (" unit='ell'", Millimetres),
    ] {
        let part = threemf_part().replace("<model>", &format!("<model{attribute}>"));
        let package = zipped(&[("3D/3dmodel.model", part.as_bytes())], zip::CompressionMethod::Stored);
        let model = open_one("a.3mf", package).unwrap();
        assert_eq!(model.length_unit, Some(unit), "{attribute}");
        assert_eq!(model.warnings.iter().any(|warning| warning.contains("\"ell\"")), attribute.contains("ell"));
    }
}

#[test]
fn every_format_is_known_by_its_content() {
    for (name, bytes) in every_format() {
        for name in [name, "bare", "wrong.OBJ", "wrong.stl"] {
            let model = assert_tetrahedron(open_one(name, &bytes));
            assert_eq!(model.mesh.positions.len(), 4);
        }
    }
}

#[test]
fn text_reads_the_same_however_it_was_saved() {
    let edits = [("\n", "\r\n"), ("\n", "\r"), ("\n", " \n\n"), (" ", "\t "), ("4.5", "4,5"), ("-4", "−4")];
    for text in [text_stl(), TETRAHEDRON_OBJ.into(), TETRAHEDRON_OFF.into(), text_ply()] {
        for (from, to) in edits {
            assert_tetrahedron(open_one("model", text.replace(from, to)));
        }
        let marked = format!("\u{feff}{text}");
        let utf16: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_tetrahedron(open_one("model", marked));
        assert_tetrahedron(open_one("model", utf16));
        assert_tetrahedron(open_one("model", text.to_uppercase()));
        assert_tetrahedron(open_one("model", text.trim()));
    }
}

#[test]
fn a_miscounted_or_padded_binary_stl_opens_with_a_warning() {
    let padded = [binary_stl("", 4), vec![0; 100]].concat();
    for bytes in [binary_stl("", 0), binary_stl("", 3), binary_stl("", 12), padded] {
        let model = assert_tetrahedron(open_one("a.stl", bytes));
        assert_eq!(model.warnings.len(), 1);
    }
}

#[test]
fn a_large_binary_stl_is_welded_across_its_blocks() {
    let folder = tempfile::tempdir().unwrap();
    let torus = crate::samples::bumpy_torus(80_000);
    let read = load(&saved_as_stl(&torus, folder.path()), &Progress::default()).unwrap();
    assert_eq!(read.mesh.positions.len(), torus.mesh.positions.len());
    assert_eq!(read.mesh.triangles.len(), torus.mesh.triangles.len());
}

#[test]
fn the_preview_of_a_large_stl_leaves_out_a_sampled_outlier() {
    let folder = tempfile::tempdir().unwrap();
    let mut torus = crate::samples::bumpy_torus(310_000);
    // The first corner of the first triangle is always in the sample.
    let [stray, _, _] = torus.mesh.triangles[0];
    torus.mesh.positions[stray as usize].x = 1e9;
    let preview = load_preview(&saved_as_stl(&torus, folder.path()), &Progress::default()).unwrap();
    assert_eq!(preview.mesh.triangles.len(), 6999);
    for &position in &preview.mesh.positions {
        let distance = preview.fit.fitted(position).length();
        assert!(distance < 1.1, "a patch is {distance} radii out");
    }
}

#[test]
fn obj_takes_negative_indices_continued_lines_and_latin_1() {
    let text = b"# Gr\xf6\xdfe\nv 0 0 0\nv 2 0 \\\r\n 0\nv 0 3 0\nf -3 -2 -1\nv 0 0 -4.5 # tip\nv 99 99 99\n\
                 f 1//1 4// 2\nf 1 3\\\n4\nf 2 4 3";
    assert_tetrahedron(open_one("a.obj", text));
}

#[test]
fn a_concave_polygon_is_filled_and_no_more() {
    let text = "v 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3 4 5 6 7";
    let model = open_one("l.obj", text).unwrap();
    let signed_area = |&triangle| f64::from(model.mesh.area_normal(triangle).z) * model.scale.powi(2) / 2.0;
    let areas: Vec<f64> = model.mesh.triangles.iter().map(signed_area).collect();
    assert_eq!(areas.len(), 5);
    assert!(areas.iter().all(|&area| area >= 0.0), "{areas:?}");
    assert_eq!(areas.iter().sum::<f64>(), 3.0);
}

#[test]
fn survey_coordinates_keep_their_millimetres() {
    let text = "v 4500000.001 5000000 0\nv 4500000.002 5000000 0\nv 4500000 5000001 0\nf 1 2 3";
    let model = open_one("a.obj", text).unwrap();
    let x = model.in_file(model.mesh.positions[1]).x;
    assert!((x - 4_500_000.002).abs() < 1e-8, "{x}");
}

#[test]
fn colours_come_from_faces_and_from_materials() {
    let colours = open_one("a.off", TETRAHEDRON_OFF).unwrap().mesh.colours;
    assert!(matches!(colours, Attribute::PerTriangle(_)), "{colours:?}");
    assert_eq!(colours.values()[0], [255, 0, 0, 255]);

    let mesh = open_one("a.3mf", threemf(threemf_part().as_bytes())).unwrap().mesh;
    assert_eq!(mesh.colour(mesh.corner(2, 1)), [255, 128, 0, 255]);
}

#[test]
fn an_mtls_scale_offset_and_clamp_are_applied() {
    let obj = b"mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 1 1\nusemtl a\nf 1/1 2/1 3/1\n";
    let model =
        super::open(&[("a.obj", obj), ("a.mtl", b"newmtl a\nmap_Kd -o -0.5 1 -s 4 2 1 -clamp on a.png\n")]).unwrap();
    // The file's v of 3 runs upwards, and the mesh's downwards.
    assert_eq!(model.mesh.uvs.values()[0], glam::Vec2::new(3.5, -2.0));
    assert_eq!(model.mesh.material(0).unwrap().wrap, [crate::Wrap::Clamp; 2]);
}

#[test]
fn a_gaussian_splat_has_the_colour_of_its_constant_harmonic() {
    let properties =
        ["x", "y", "z", "f_dc_0", "f_dc_1", "f_dc_2"].map(|name| format!("property float {name}\n")).concat();
    let text = format!("ply\nformat ascii 1.0\nelement vertex 1\n{properties}end_header\n0 0 0 9 -1 0.1\n");
    assert_eq!(open_one("a.ply", text).unwrap().mesh.colours.values(), [[255, 56, 135, 255]]);
}

#[test]
fn a_3mf_texture_keeps_its_tiling_and_its_filter() {
    use crate::{Filter, Wrap};
    let texture = "<m:texture2d id='7' path='/a.png' tilestyleu='mirror' tilestylev='clamp' filter='nearest'/>\
                   <m:texture2dgroup id='5' texid='7'><m:tex2coord u='0' v='0'/></m:texture2dgroup>";
    let part = crate::samples::files::threemf_part()
        .replace("<basematerials id='5'><base displaycolor='#FF8000'/></basematerials>", texture);
    let parts: [(&str, &[u8]); 2] = [("3D/3dmodel.model", part.as_bytes()), ("a.png", &testing::png(2, 2))];
    let mesh = open_one("a.3mf", crate::samples::files::zipped(&parts, zip::CompressionMethod::Stored)).unwrap().mesh;
    let material = &mesh.materials[mesh.material_of[0] as usize];
    assert_eq!(material.wrap, [Wrap::Mirror, Wrap::Clamp]);
    assert_eq!(material.filter, Filter::Nearest);
}
