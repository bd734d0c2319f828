//! Saves a model with a turn applied to it.

mod glb;
mod obj;
mod output;
mod ply;
mod stl;
mod turned;
mod vertices;

use std::io;
use std::path::Path;

use output::Output;
pub use turned::{Pivot, Turned};

use crate::files;

/// The extensions of the files that [`export`] writes.
pub const EXTENSIONS: [&str; 4] = ["stl", "obj", "ply", "glb"];

/// Writes the model in the format that the path's extension names, and says what that could not hold.
pub fn export(turned: &Turned<'_>, path: &Path) -> io::Result<Vec<String>> {
    write_files(turned, path)
        .map_err(|error| io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display())))
}

fn write_files(turned: &Turned<'_>, path: &Path) -> io::Result<Vec<String>> {
    let mut output = Output::new(path);
    let extension = files::extension_of(path);
    match extension.as_str() {
        "stl" => stl::write(turned, &mut output)?,
        "obj" => obj::write(turned, &mut output)?,
        "ply" => ply::write(turned, &mut output)?,
        "glb" => glb::write(turned, &mut output)?,
        _ => return Err(io::Error::other("the name must end in .stl, .obj, .ply or .glb")),
    }
    output.commit()
}
