//! A list of model files to step through: those of a folder, or those that were opened together.

use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use trackball_io::files::{self, PrintablePath};
use trackball_mesh::Format;

use super::{Opening, has_model_extension};
use crate::state::{ModelAxes, ModelFile, Skip};

#[derive(Clone, Debug)]
pub struct ModelList {
    /// Never empty.
    paths: Vec<PathBuf>,
    /// The index of the file that is shown or being opened.
    index: usize,
    /// The axes that the command line gave, which apply to every file.
    pub axes: ModelAxes,
}

impl ModelList {
    /// Lists these files in the order given, with each folder replaced by the models in it.
    pub fn of(given: &[PathBuf]) -> anyhow::Result<Self> {
        let mut paths = Vec::new();
        for path in given {
            if path.is_dir() {
                paths.extend(models_in(path)?);
            } else {
                paths.push(path.clone());
            }
        }
        let first = given.first().map(PathBuf::as_path).unwrap_or(Path::new("."));
        ensure!(!paths.is_empty(), "the folder {} has no models ({})", first.printable(), Format::listed());
        Ok(Self { paths, index: 0, axes: ModelAxes::default() })
    }

    /// Lists the models in the folder of `shown`, and starts at that file.
    pub fn around(shown: &Path) -> anyhow::Result<Self> {
        let shown = std::path::absolute(shown)?;
        let mut paths = models_in(shown.parent().unwrap_or(&shown))?;
        // The file may have an unusual extension, or have been deleted.
        if !paths.contains(&shown) {
            paths.push(shown.clone());
            paths.sort_by_cached_key(|path| natural_key(path));
        }
        let index = paths.iter().position(|path| *path == shown).unwrap_or_default();
        Ok(Self { paths, index, axes: ModelAxes::default() })
    }

    pub fn count(&self) -> usize {
        self.paths.len()
    }

    pub fn current(&self) -> &Path {
        &self.paths[self.index]
    }

    /// Returns a file's position in the list, from 1. A file that is listed twice is at the current position if it can
    /// be.
    pub fn position_of(&self, path: &Path) -> Option<usize> {
        let path = std::path::absolute(path).ok()?;
        let is_it = |&index: &usize| std::path::absolute(&self.paths[index]).is_ok_and(|listed| listed == path);
        Some([self.index].into_iter().chain(0..self.paths.len()).find(is_it)? + 1)
    }

    /// Whether this is the current file, by an absolute or a relative path.
    pub fn is_at(&self, path: &Path) -> bool {
        self.position_of(path) == Some(self.index + 1)
    }

    /// Moves to the neighbouring file, round from the last to the first, and returns the request to open it.
    pub fn step(&mut self, skip: Skip) -> Opening {
        let count = self.paths.len();
        self.index = match skip {
            Skip::Forward => (self.index + 1) % count,
            Skip::Back => (self.index + count - 1) % count,
        };
        self.opening()
    }

    /// Returns the request to open the current file.
    pub fn opening(&self) -> Opening {
        let path = self.current();
        Opening::opened_model(ModelFile { axes: self.axes, ..ModelFile::new(path.to_owned(), Format::likely(path)) })
    }
}

/// The files in a folder that have a model's extension, without hidden ones, in natural order.
fn models_in(folder: &Path) -> anyhow::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in folder.read_dir().with_context(|| format!("cannot list the folder {}", folder.printable()))? {
        let path = entry?.path();
        if has_model_extension(&path) && !files::name_of(&path).starts_with('.') && !path.is_dir() {
            paths.push(path);
        }
    }
    paths.sort_by_cached_key(|path| natural_key(path));
    Ok(paths)
}

/// A key that sorts names as file managers do: without regard to case, and with `part2` before `part10`.
fn natural_key(path: &Path) -> (String, PathBuf) {
    const MAX_DIGITS: usize = 20;
    let letters = Vec::from_iter(files::name_of(path).to_lowercase().chars());
    let mut key = String::new();
    for run in letters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        let text = String::from_iter(run);
        key += &if run[0].is_ascii_digit() { format!("{text:0>MAX_DIGITS$}") } else { text };
    }
    (key, path.to_owned())
}
