//! The files that a command has read, none of which its output may replace without `--force`.

use std::path::{Path, PathBuf};

use crate::files;
use crate::mesh::Model;

#[derive(Default)]
pub struct Inputs(Vec<Input>);

struct Input {
    path: PathBuf,
    /// A message calls it this.
    description: &'static str,
}

#[derive(Debug, thiserror::Error)]
#[error("{} is {description}; --force replaces it", output.display())]
pub struct WouldReplace {
    output: PathBuf,
    description: &'static str,
}

impl Inputs {
    pub fn add(&mut self, path: &Path, description: &'static str) {
        self.0.push(Input { path: path.to_owned(), description });
    }

    /// Adds a model's file, with its materials, textures and buffers.
    pub fn add_model(&mut self, model: &Model) {
        for path in &model.sources {
            self.add(path, "the model's own file");
        }
    }

    pub fn protect_from(&self, output: &Path) -> Result<(), WouldReplace> {
        if !output.exists() {
            return Ok(());
        }
        match self.0.iter().find(|input| files::is_same_file(&input.path, output)) {
            Some(input) => Err(WouldReplace { output: output.to_owned(), description: input.description }),
            None => Ok(()),
        }
    }
}
