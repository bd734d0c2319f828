//! The file being read: where its references lead, how far reading has come, and what to warn of.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::files;
use crate::job::Progress;
use crate::mesh::Texture;
use crate::text;

const MAX_WARNINGS: usize = 20;

/// All of a model's textures together may unpack to 4 GiB.
const MAX_TEXTURE_PIXELS: u64 = 1 << 30;

pub struct Source<'a> {
    pub path: &'a Path,
    pub progress: &'a Progress,
    warnings: Vec<String>,
    textures: HashMap<PathBuf, Option<Arc<Texture>>>,
    texture_pixels: u64,
}

impl<'a> Source<'a> {
    pub fn new(path: &'a Path, progress: &'a Progress) -> Self {
        Self { path, progress, warnings: Vec::new(), textures: HashMap::new(), texture_pixels: 0 }
    }

    pub fn folder(&self) -> &'a Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    pub fn warn(&mut self, warning: impl Into<String>) {
        let warning =
            if self.warnings.len() < MAX_WARNINGS { warning.into() } else { "there are more warnings".into() };
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub fn into_warnings(self) -> Vec<String> {
        self.warnings
    }

    /// A texture from a file, read once however often it is named. One that cannot be had is a warning.
    pub fn texture_file(&mut self, folder: &Path, reference: &str) -> Option<Arc<Texture>> {
        let path = match locate(folder, reference) {
            Ok(path) => path,
            Err(cause) => return self.texture(reference, Err(cause)),
        };
        if let Some(known) = self.textures.get(&path) {
            return known.clone();
        }
        let texture = self.texture(&files::name_of(&path), files::read(&path).map_err(|error| error.to_string()));
        self.textures.insert(path, texture.clone());
        texture
    }

    pub fn texture(&mut self, name: &str, encoded: Result<Vec<u8>, String>) -> Option<Arc<Texture>> {
        let texture = encoded.and_then(|encoded| Texture::new(name, encoded)).and_then(|texture| {
            self.texture_pixels += texture.pixel_count;
            let fits = self.texture_pixels <= MAX_TEXTURE_PIXELS;
            fits.then_some(texture).ok_or_else(|| "the textures together pass the limit of 4 GiB".to_owned())
        });
        let name = text::excerpt(name.as_bytes());
        texture.map_err(|cause| self.warn(format!("the texture {name} is left out: {cause}"))).ok().map(Arc::new)
    }
}

/// Finds a local file that a model names, as it may have been written on another machine: with
/// backslashes, in another letter case, or under a folder that did not travel with it.
pub fn locate(folder: &Path, reference: &str) -> Result<PathBuf, String> {
    let reference = reference.trim().trim_matches('"').replace('\\', "/");
    let reference = reference.strip_prefix("file://").filter(|path| path.starts_with('/')).unwrap_or(&reference);
    if reference.contains("://") {
        return Err("only local files are read".to_owned());
    }
    let parts: Vec<&str> = reference.split('/').filter(|part| !part.is_empty()).collect();
    // A path that begins with two slashes is a network share on Windows.
    let as_written = (!reference.starts_with("//")).then(|| folder.join(reference)).filter(|path| path.exists());
    let tails = || (parts.len().saturating_sub(8)..parts.len()).map(|from| &parts[from..]);
    as_written
        .or_else(|| {
            tails().find_map(|tail| tail.iter().try_fold(folder.to_owned(), |folder, part| entry(&folder, part)))
        })
        .or_else(|| entry(&entry(folder, "textures")?, parts.last()?))
        .ok_or_else(|| "there is no such file".to_owned())
}

fn entry(folder: &Path, name: &str) -> Option<PathBuf> {
    let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    Some(folder.join(name)).filter(|path| path.exists()).or_else(|| {
        let mut entries = folder.read_dir().ok()?.flatten();
        let name = name.to_lowercase();
        entries.find(|entry| entry.file_name().to_string_lossy().to_lowercase() == name).map(|entry| entry.path())
    })
}
