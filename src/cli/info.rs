//! `trackball info`: a model's counts and bounds.

use std::io::Write;
use std::path::{Path, PathBuf};

use glam::DVec3;
use serde_json::json;

use crate::job::Progress;
use crate::mesh::{self, Model};
use crate::text::figures::rounded;
use crate::text::terminal;

#[derive(clap::Args)]
pub struct Arguments {
    /// An STL, OBJ, PLY, glTF, GLB, OFF or 3MF file
    model: PathBuf,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
}

/// Reads a model, and reports its warnings.
pub fn load(path: &Path) -> anyhow::Result<Model> {
    let model = mesh::load(path, &Progress::default())?;
    model.warnings.iter().for_each(|warning| terminal::warn(format_args!("{}: {warning}", path.display())));
    Ok(model)
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> anyhow::Result<()> {
    let Model { mesh, format, bounds, warnings, .. } = &load(&arguments.model)?;
    let (count_name, texture_count) =
        (if mesh.is_cloud() { "points" } else { "vertices" }, mesh.distinct_textures().textures.len());
    if arguments.json {
        let summary = json!({
            "format": format.name(),
            "triangles": mesh.triangles.len(),
            count_name: mesh.positions.len(),
            "textures": texture_count,
            "min": (bounds.min + 0.0).to_array(),
            "max": (bounds.max + 0.0).to_array(),
            "warnings": warnings,
        });
        return Ok(writeln!(out, "{summary}")?);
    }
    let vector = |vector: DVec3| vector.to_array().map(rounded).join(" ");
    let rows = [
        ("format", format.name().to_owned()),
        ("triangles", mesh.triangles.len().to_string()),
        (count_name, mesh.positions.len().to_string()),
        ("textures", texture_count.to_string()),
        ("min", vector(bounds.min)),
        ("max", vector(bounds.max)),
        ("size", vector(bounds.size())),
    ];
    Ok(rows.iter().try_for_each(|(name, value)| writeln!(out, "{:11}{value}", format!("{name}:")))?)
}
