//! Fuzzes the model readers: loads a model, prepares it for drawing, and exports it in its own format, which parses the
//! file again.

use std::io::{Cursor, Write};

use glam::{DMat3, DVec3};
use trackball_io::job::Progress;
use trackball_mesh as mesh;
use trackball_mesh::lod::Levels;
use trackball_mesh::write::{Pivot, Target, TransformedModel};

use crate::write;

/// Instancing lets a small file hold a large, valid model. Preparing that for drawing would only slow the fuzzer.
const MAX_DRAWN_ELEMENTS: usize = 20_000;

pub fn try_file(name: &str, bytes: &[u8]) {
    let path = write(name, bytes);
    let progress = Progress::default();
    mesh::load_preview(&path, &progress);
    if mesh::may_have_tracks(&path) {
        crate::logs::try_file(&path);
    }
    let Ok(model) = mesh::load(&path, &progress) else { return };
    assert!(model.fit.radius.is_finite(), "{:?}", model.fit);
    assert!(model.mesh.positions.iter().all(|position| position.is_finite()));
    if model.mesh.element_count() > MAX_DRAWN_ELEMENTS {
        return;
    }
    Levels::new(&model.mesh, model.fit, &progress).whole(&mut drop).unwrap();
    if let Some(target) = Target::new(&model, model.format) {
        let transformed = TransformedModel::new(&model, DMat3::from_rotation_x(1.0), Pivot::Ground, DVec3::Y);
        // A damaged file may still be refused here.
        let _ = target.save(&transformed, &path.with_file_name(format!("turned-{name}")), &[]);
    }
}

pub fn try_materials(bytes: &[u8]) {
    write("a.mtl", bytes);
    let mut png = Cursor::new(Vec::new());
    image::RgbaImage::new(1, 1).write_to(&mut png, image::ImageFormat::Png).unwrap();
    write("a.png", png.get_ref());
    try_file("a.obj", b"mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 1\nusemtl a\nf 1/1 2/1 3/1\n");
}

/// A zip's checksums would reject every mutation, so the input is the unpacked parts, separated by zero bytes.
pub fn try_package(bytes: &[u8]) {
    const PARTS: [&str; 4] =
        ["3D/3dmodel.model", "Metadata/Slic3r_PE_model.config", "Metadata/model_settings.config", "_rels/.rels"];
    if bytes.starts_with(b"PK") {
        return try_file("a.3mf", bytes);
    }
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, part) in PARTS.into_iter().zip(bytes.split(|&byte| byte == 0)) {
        archive.start_file(name, stored).unwrap();
        archive.write_all(part).unwrap();
    }
    try_file("a.3mf", archive.finish().unwrap().get_ref());
}
