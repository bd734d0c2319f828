//! The files of one export: the model, and the material library and textures that go with it.

use std::io;
use std::path::Path;

use crate::files::{self, Staged};
use crate::mesh::{Lighting, Mesh, Shine};

/// The files written so far. None replaces anything until [`Output::commit`].
pub struct Output<'a> {
    model_path: &'a Path,
    staged: Vec<Staged>,
    /// What the format could not hold.
    losses: Vec<String>,
}

/// The textures that were written beside a model.
pub struct TextureFiles {
    pub names: Vec<String>,
    /// The place of each material's texture in `names`.
    pub place_of_material: Vec<Option<usize>>,
}

impl<'a> Output<'a> {
    pub fn new(model_path: &'a Path) -> Self {
        Self { model_path, staged: Vec::new(), losses: Vec::new() }
    }

    /// Notes something that the format cannot hold.
    pub fn note_loss(&mut self, loss: &str) {
        self.losses.push(loss.to_owned());
    }

    /// This is for a writer that keeps only a material's base texture.
    pub fn note_lost_maps(&mut self, mesh: &Mesh) {
        if mesh.materials.iter().any(|material| material.maps.iter().next().is_some()) {
            self.note_loss("maps of metal, roughness, normals, occlusion and glow are left out");
        }
    }

    /// This is for a writer whose materials are all plain paint.
    pub fn note_lost_shine(&mut self, mesh: &Mesh) {
        let shines = |shine: Shine| shine.metal > 0 || shine.glow != [0; 3] || shine.lighting == Lighting::Unlit;
        if mesh.materials.iter().any(|material| shines(material.shine)) {
            self.note_loss("metal, glowing and unlit materials become plain paint");
        }
    }

    pub fn write_model(&mut self, contents: impl FnOnce(&mut dyn io::Write) -> io::Result<()>) -> io::Result<()> {
        self.staged.push(Staged::write(self.model_path, contents)?);
        Ok(())
    }

    /// Writes a file that goes with the model, and gives its name. It never replaces one that holds something else,
    /// because that may belong to the source.
    pub fn write_companion(&mut self, suffix: &str, extension: &str, contents: &[u8]) -> io::Result<String> {
        let stem = self.plain_stem();
        let mut name = format!("{stem}{suffix}.{extension}");
        let mut attempt = 1;
        loop {
            let path = self.model_path.with_file_name(&name);
            if !path.exists() {
                self.staged.push(Staged::write(&path, |out| out.write_all(contents))?);
                return Ok(name);
            }
            if files::read(&path).is_ok_and(|existing| existing == contents) {
                return Ok(name);
            }
            attempt += 1;
            name = format!("{stem}{suffix}-{attempt}.{extension}");
        }
    }

    /// Writes each distinct texture beside the model.
    pub fn write_textures(&mut self, mesh: &Mesh) -> io::Result<TextureFiles> {
        let distinct = mesh.distinct_textures();
        let mut names = Vec::new();
        for (index, texture) in distinct.textures.iter().enumerate() {
            let extension = texture.format.extensions_str().first().unwrap_or(&"img");
            names.push(self.write_companion(&format!("-texture{}", index + 1), extension, &texture.encoded)?);
        }
        Ok(TextureFiles { names, place_of_material: distinct.place_of_material })
    }

    /// Puts all the files in their places, and gives the losses.
    pub fn commit(self) -> io::Result<Vec<String>> {
        for file in self.staged {
            file.commit()?;
        }
        Ok(self.losses)
    }

    /// The model's name without its extension, made safe for formats in which a space or a # would end it.
    fn plain_stem(&self) -> String {
        let stem = self.model_path.file_stem().unwrap_or_default().to_string_lossy();
        let is_plain = |character: char| character.is_alphanumeric() || "-_.".contains(character);
        stem.replace(|character| !is_plain(character), "_")
    }
}
