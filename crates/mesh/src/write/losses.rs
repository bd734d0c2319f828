//! What saving a model in some format would lose.

use trackball_io::text;

use crate::{Lighting, Mesh, Model, PbrFactors};

#[derive(Default)]
pub struct Losses(Vec<String>);

impl Losses {
    pub fn note(&mut self, loss: impl Into<String>) {
        self.0.push(loss.into());
    }

    /// No writer has more than the mesh to go by.
    pub fn note_extras(&mut self, model: &Model) {
        if !model.extras.is_empty() {
            self.note(format!("not kept: {}", text::all_of(&model.extras)));
        }
    }

    /// This is for a format whose floats are too short for the model.
    pub fn note_rounding(&mut self, format: &str) {
        self.note(format!("{format}'s 32-bit numbers round a model this far from the origin; PLY and OBJ do not"));
    }

    /// This is for a writer that keeps only a material's base texture.
    pub fn note_maps(&mut self, mesh: &Mesh) {
        if mesh.materials.iter().any(|material| material.maps.iter().next().is_some()) {
            self.note("maps of metal, roughness, normals, occlusion and glow are left out");
        }
    }

    /// This is for a writer whose materials are all plain paint.
    pub fn note_pbr_factors(&mut self, mesh: &Mesh) {
        let shines = |pbr: PbrFactors| pbr.metal > 0 || pbr.emissive != [0; 3] || pbr.lighting == Lighting::Unlit;
        if mesh.materials.iter().any(|material| shines(material.pbr)) {
            self.note("metal, glowing and unlit materials become plain paint");
        }
    }

    pub fn into_list(self) -> Vec<String> {
        self.0
    }
}
