//! `trackball info`: a model's counts and bounds.

use std::io::Write;
use std::path::PathBuf;

use glam::DVec3;
use serde_json::json;

use crate::mesh::Model;
use crate::open;
use crate::text::figures::rounded;
use crate::text::terminal;

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(help = super::options::model_help())]
    model: PathBuf,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> anyhow::Result<()> {
    let model = open::model(&arguments.model)?;
    let Model { mesh, format, bounds, length_unit, warnings, .. } = &model;
    let count_name = if mesh.is_cloud() { "points" } else { "vertices" };
    let texture_count = mesh.distinct_textures().textures.len();
    let frame = model.frame();
    let reason = format.usual_axes().reason;
    if arguments.json {
        let summary = json!({
            "format": format.name(),
            "triangles": mesh.triangles.len(),
            count_name: mesh.positions.len(),
            "textures": texture_count,
            // Adding zero turns −0 into 0.
            "min": (bounds.min + 0.0).to_array(),
            "max": (bounds.max + 0.0).to_array(),
            "up": frame.up().to_string(),
            "front": frame.forward().to_string(),
            "unit": length_unit.map(|unit| unit.to_string()),
            "warnings": warnings,
        });
        return Ok(writeln!(out, "{}", terminal::printable(summary))?);
    }
    let vector = |vector: DVec3| vector.to_array().map(rounded).join(" ");
    let unit = match (length_unit, model.odd_unit_metres) {
        (Some(unit), _) => unit.name().to_owned(),
        (None, Some(metres)) => format!("{metres} m"),
        (None, None) => "none named".to_owned(),
    };
    let rows = [
        ("format", format.name().to_owned()),
        ("triangles", mesh.triangles.len().to_string()),
        (count_name, mesh.positions.len().to_string()),
        ("textures", texture_count.to_string()),
        ("min", vector(bounds.min)),
        ("max", vector(bounds.max)),
        ("size", vector(bounds.size())),
        ("unit", unit),
        ("axes", format!("{} up, faces {}: {reason}", frame.up(), frame.forward())),
    ];
    for (name, value) in rows {
        writeln!(out, "{:11}{value}", format!("{name}:"))?;
    }
    Ok(())
}
