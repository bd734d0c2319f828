//! Saves a model with a turn applied to it.

mod glb;
mod obj;
mod ply;
mod stl;

use std::io;
use std::path::Path;

use glam::{DMat3, DVec3, Vec3};
use rayon::prelude::*;

use super::{Bounds, Corner, Mesh, Model, Numbering};
use crate::files::{self, Staged};

/// The extensions of the files that [`export`] writes.
pub const EXTENSIONS: [&str; 4] = ["stl", "obj", "ply", "glb"];

/// What stays in place when the model is turned.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::VariantArray, strum::IntoStaticStr, strum::EnumMessage)]
#[strum(serialize_all = "lowercase")]
pub enum Pivot {
    /// Turn about the centre of the model's bounds, as the viewer does
    #[default]
    #[strum(to_string = "centre", serialize = "center")]
    Centre,
    /// Turn about the file's origin
    Origin,
    /// Centre the turned model over the origin, resting on the ground
    Ground,
}

/// A model with a rigid motion applied: a point `p` of the file goes to `rotation·p + translation`.
pub struct Turned<'a> {
    model: &'a Model,
    pub rotation: DMat3,
    pub translation: DVec3,
}

impl<'a> Turned<'a> {
    /// `rotation` and `up` are in the file's own axes.
    pub fn new(model: &'a Model, rotation: DMat3, pivot: Pivot, up: DVec3) -> Self {
        let about_origin = Self { model, rotation, translation: DVec3::ZERO };
        let translation = match pivot {
            Pivot::Centre => model.bounds.centre() - rotation * model.bounds.centre(),
            Pivot::Origin => DVec3::ZERO,
            Pivot::Ground => {
                let bounds = about_origin.bounds();
                up * bounds.size() / 2.0 - bounds.centre()
            }
        };
        Self { translation, ..about_origin }
    }

    fn mesh(&self) -> &'a Mesh {
        &self.model.mesh
    }

    fn position(&self, vertex: usize) -> DVec3 {
        self.rotation * self.model.in_file(self.mesh().positions[vertex]) + self.translation + 0.0
    }

    fn bounds(&self) -> Bounds {
        Bounds::of((0..self.mesh().positions.len()).into_par_iter().map(|vertex| self.position(vertex)))
    }

    /// Whether the model lies so far from the origin, for its size, that 32-bit floats would visibly round it.
    fn needs_doubles(&self) -> bool {
        let bounds = self.bounds();
        let reach = bounds.min.abs().max(bounds.max.abs()).max_element();
        reach > 100.0 * bounds.size().max_element() || !(1e-30..1e30).contains(&reach)
    }

    /// A corner's normal, turned. Where the file gave normals for other corners only, it is the triangle's.
    fn normal(&self, corner: Corner) -> Option<Vec3> {
        let mesh = self.mesh();
        let flat = || Some(mesh.area_normal(*mesh.triangles.get(corner.triangle)?));
        let normal = mesh.normals.at(corner)?.vector().try_normalize().or_else(|| flat()?.try_normalize());
        Some((self.rotation * normal.unwrap_or(Vec3::Z).as_dvec3()).as_vec3())
    }

    /// For formats that know attributes only on vertices: a corner for each distinct vertex of these triangles,
    /// and the triangles over those.
    fn unified<Key: Copy + Eq + std::hash::Hash>(
        &self,
        triangles: impl Iterator<Item = usize>,
        distinguish: impl Fn(Corner) -> Key,
    ) -> (Vec<Corner>, Vec<[u32; 3]>) {
        if self.mesh().is_cloud() {
            return ((0..self.mesh().positions.len()).map(Corner::point).collect(), Vec::new());
        }
        let mut numbering = Numbering::with_capacity(0);
        let mut corners = Vec::new();
        let mut number = |corner: Corner| {
            let number = numbering.number((corner.vertex as u32, distinguish(corner)));
            if number as usize == corners.len() {
                corners.push(corner);
            }
            number
        };
        let triangles =
            triangles.map(|triangle| [0, 1, 2].map(|place| number(self.mesh().corner(triangle, place)))).collect();
        (corners, triangles)
    }

    /// A corner's texture coordinates, with v upwards as OBJ and PLY have it.
    fn upward_uv(&self, corner: Corner) -> Option<[f32; 2]> {
        self.mesh().uvs.at(corner).map(|uv| [uv.x, 1.0 - uv.y])
    }

    fn has_textures(&self) -> bool {
        self.mesh().materials.iter().any(|material| material.texture.is_some())
    }
}

/// The files of one export. None replaces anything until all are written.
struct Output<'a> {
    path: &'a Path,
    staged: Vec<Staged>,
    /// What the format could not hold.
    losses: Vec<String>,
}

impl Output<'_> {
    fn write(&mut self, path: &Path, contents: impl FnOnce(&mut dyn io::Write) -> io::Result<()>) -> io::Result<()> {
        self.staged.push(Staged::write(path, contents)?);
        Ok(())
    }

    /// Writes a file that goes with the model, and gives its name. It never replaces one that holds something else,
    /// because that may belong to the source.
    fn companion(&mut self, suffix: &str, extension: &str, contents: &[u8]) -> io::Result<String> {
        let stem = self.path.file_stem().unwrap_or_default().to_string_lossy();
        // These names are written into formats where a space or a # would end them.
        let stem: String =
            stem.chars().map(|c| if c.is_alphanumeric() || "-_.".contains(c) { c } else { '_' }).collect();
        for attempt in 1.. {
            let name = format!(
                "{stem}{suffix}{}.{extension}",
                if attempt == 1 { String::new() } else { format!("-{attempt}") }
            );
            let path = self.path.with_file_name(&name);
            if !path.exists() {
                self.write(&path, |out| out.write_all(contents))?;
            } else if files::read(&path).ok().as_deref() != Some(contents) {
                continue;
            }
            return Ok(name);
        }
        Err(io::Error::other("no free name"))
    }

    /// Writes each distinct texture beside the model. Gives the names, and each material's place among them.
    fn textures(&mut self, mesh: &Mesh) -> io::Result<(Vec<String>, Vec<Option<usize>>)> {
        let crate::mesh::DistinctTextures { textures, place_of_material: places } = mesh.distinct_textures();
        let write = |(i, texture): (usize, &&std::sync::Arc<super::Texture>)| {
            let extension = texture.format.extensions_str().first().unwrap_or(&"img");
            self.companion(&format!("-texture{}", i + 1), extension, &texture.encoded)
        };
        Ok((textures.iter().enumerate().map(write).collect::<io::Result<_>>()?, places))
    }
}

/// Writes the model in the format that the path's extension names, and says what that could not hold.
pub fn export(turned: &Turned<'_>, path: &Path) -> io::Result<Vec<String>> {
    let mut output = Output { path, staged: Vec::new(), losses: Vec::new() };
    let written = match files::extension_of(path).as_str() {
        "stl" => stl::write(turned, &mut output),
        "obj" => obj::write(turned, &mut output),
        "ply" => ply::write(turned, &mut output),
        "glb" => glb::write(turned, &mut output),
        _ => Err(io::Error::other("the name must end in .stl, .obj, .ply or .glb")),
    };
    written
        .and_then(|()| output.staged.into_iter().try_for_each(Staged::commit))
        .map_err(|error| io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display())))?;
    Ok(output.losses)
}
