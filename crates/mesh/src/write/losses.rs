//! Collects warnings about what an export would lose.

use trackball_io::text;

use crate::{Lighting, Mesh, Model, PbrFactors};

#[derive(Default)]
pub struct Losses(Vec<String>);

impl Losses {
    pub fn note(&mut self, loss: impl Into<String>) {
        self.0.push(loss.into());
    }

    /// Notes the file's extras, which every conversion loses because it writes only the mesh.
    pub fn note_extras(&mut self, model: &Model) {
        if !model.extras.is_empty() {
            self.note(format!("not kept: {}", text::all_of(&model.extras)));
        }
    }

    /// For a format whose 32-bit floats are too imprecise for the model.
    pub fn note_rounding(&mut self, format: &str) {
        self.note(format!("{format}'s 32-bit numbers round a model this far from the origin; PLY and OBJ do not"));
    }

    /// For a writer that keeps only a material's base colour texture.
    pub fn note_maps(&mut self, mesh: &Mesh) {
        if mesh.materials.iter().any(|material| material.maps.iter().next().is_some()) {
            self.note("maps of metalness, roughness, normals, occlusion and emission are left out");
        }
    }

    /// For a writer that has no PBR materials.
    pub fn note_pbr_factors(&mut self, mesh: &Mesh) {
        let needs_pbr = |pbr: PbrFactors| pbr.metal > 0 || pbr.emissive != [0; 3] || pbr.lighting == Lighting::Unlit;
        if mesh.materials.iter().any(|material| needs_pbr(material.pbr)) {
            self.note("metallic, emissive and unlit materials become plain paint");
        }
    }

    pub fn into_list(self) -> Vec<String> {
        self.0
    }
}
