//! A model made ready to draw: shaded, cut into batches, and at several levels of detail. It is all plain data.

mod batches;
mod cloud;
mod clustering;
mod mipmaps;
mod normals;
mod order;
mod reduced;
mod simplify;
mod solid;
#[cfg(test)]
mod tests;

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::{Vec3, Vec3A};
pub use mipmaps::{Mipmaps, mipmaps};

use self::normals::Finish;
use crate::job::{Cancelled, Progress};
use crate::mesh::{Alpha, Fit, Mesh, Rgba, Wrap};

/// The coarsest level has about this many triangles, which a software driver draws as fast as an empty window.
pub const COARSEST_TRIANGLES: usize = 9_000;

/// Each level has this many times the triangles of the next coarser.
const LEVEL_RATIO: usize = 5;

/// From this size on, simplifying takes long enough to be worth a stand-in.
const STAND_IN_FROM: usize = 400_000;

/// How the model's triangles are drawn.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Hash,
    serde::Serialize,
    serde::Deserialize,
    strum::VariantArray,
    strum::IntoStaticStr,
    strum::EnumMessage,
)]
#[strum(serialize_all = "lowercase")]
#[serde(rename_all = "lowercase")]
pub enum Shading {
    #[default]
    Smooth,
    Flat,
    Wireframe,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct Vertex {
    /// Within the unit sphere.
    pub position: [f32; 3],
    /// The last byte tells a splat's four corners apart.
    pub normal: [i8; 4],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct Paint {
    pub colour: Rgba,
    pub uv: [f32; 2],
}

/// What a batch's triangles have in common.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Surface {
    /// A place in [`Mesh::distinct_textures`].
    pub texture: Option<usize>,
    pub wrap: [Wrap; 2],
    pub alpha: Alpha,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Triangles,
    /// Round points, two triangles each.
    Splats,
    /// One pixel each, for clouds too large to spend four vertices on a point. They have no indices.
    Dots,
}

/// Neighbouring elements, which are skipped together when they are out of view.
#[derive(Clone, Debug)]
pub struct Cluster {
    pub centre: Vec3,
    pub radius: f32,
    /// Of the indices, or of the vertices where there are none.
    pub range: Range<u32>,
}

/// Few enough vertices for 16-bit indices, and for any adapter's buffers.
#[derive(Debug)]
pub struct Batch {
    pub primitive: Primitive,
    pub surface: Surface,
    pub vertices: Vec<Vertex>,
    /// One for each vertex, or none in a model of one plain colour.
    pub paints: Vec<Paint>,
    pub indices: Vec<u16>,
    pub clusters: Vec<Cluster>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rank {
    /// Every triangle or point.
    Whole,
    Reduced,
    /// Quickly made, to use until the reduced levels are there.
    StandIn,
}

/// What is known of one level of detail.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Level {
    pub rank: Rank,
    /// How far it may lie from the whole model, as a share of the model's radius.
    pub error: f32,
    /// It is closed and faces outwards, so its back faces are never seen.
    pub is_solid: bool,
    /// The usual distance between a cloud's points.
    pub point_spacing: f32,
}

/// A level arrives as its batches, a few at a time, and then its description.
#[derive(Debug)]
pub enum Piece {
    Batches(Vec<Batch>),
    Done(Level),
}

/// Makes one model's levels, and hands on each piece as soon as it is made, so that none is held twice.
pub struct Levels<'a> {
    mesh: &'a Mesh,
    fit: Fit,
    progress: &'a Progress,
    finish: Finish,
    is_solid: bool,
}

impl<'a> Levels<'a> {
    pub fn new(mesh: &'a Mesh, fit: Fit, progress: &'a Progress) -> Self {
        Self { mesh, fit, progress, finish: Finish::of(mesh), is_solid: solid::is_solid(mesh) }
    }

    /// Every triangle or point.
    pub fn whole(&self, sink: &mut dyn FnMut(Piece)) -> Result<(), Cancelled> {
        if self.mesh.is_cloud() {
            return cloud::whole(self.mesh, self.fit, self.progress, sink);
        }
        self.emit(self.mesh, Rank::Whole, 0.0, sink)
    }

    /// For a large model, a coarse level that takes a small part of the time that the others do.
    pub fn stand_in(&self, sink: &mut dyn FnMut(Piece)) -> Result<(), Cancelled> {
        if self.mesh.element_count() < STAND_IN_FROM {
            Ok(())
        } else if self.mesh.is_cloud() {
            cloud::thinned(self.mesh, self.fit, COARSEST_TRIANGLES, Rank::StandIn, self.progress, sink)
        } else {
            let (mesh, cell) = clustering::cluster(self.mesh, self.fit, 3 * COARSEST_TRIANGLES);
            self.emit(&mesh, Rank::StandIn, cell, sink)
        }
    }

    /// The reduced levels, finest first. A small model has none.
    pub fn reduced(&self, sink: &mut dyn FnMut(Piece)) -> Result<(), Cancelled> {
        let sizes = std::iter::successors(Some(COARSEST_TRIANGLES), |size| Some(size * LEVEL_RATIO));
        let is_worthwhile =
            |&size: &usize| size * if size == COARSEST_TRIANGLES { 3 } else { 8 } < 2 * self.mesh.element_count();
        let sizes: Vec<usize> = sizes.take_while(is_worthwhile).collect();
        let mut last: Option<(Mesh, f32)> = None;
        for &size in sizes.iter().rev() {
            if self.mesh.is_cloud() {
                cloud::thinned(self.mesh, self.fit, size, Rank::Reduced, self.progress, sink)?;
                continue;
            }
            let (source, source_error) = last.as_ref().map_or((self.mesh, 0.0), |(mesh, error)| (mesh, *error));
            let (mesh, error) = simplify::simplify(source, self.fit, size, self.progress)?;
            if !mesh.is_cloud() && 10 * mesh.triangles.len() < 8 * source.triangles.len() {
                self.emit(&mesh, Rank::Reduced, error.hypot(source_error), sink)?;
                last = Some((mesh, error.hypot(source_error)));
            }
        }
        Ok(())
    }

    fn emit(&self, mesh: &Mesh, rank: Rank, error: f32, sink: &mut dyn FnMut(Piece)) -> Result<(), Cancelled> {
        let crease = self.finish.crease_angle_deg(rank);
        batches::build(mesh, self.fit, crease, self.progress, &mut |batches| sink(Piece::Batches(batches)))?;
        sink(Piece::Done(Level { rank, error, is_solid: self.is_solid, point_spacing: 0.0 }));
        Ok(())
    }
}

/// From a mesh's positions to the unit sphere, in single precision.
#[derive(Clone, Copy)]
struct Fitting {
    centre: Vec3,
    scale: f32,
}

impl Fitting {
    fn new(fit: Fit) -> Self {
        Self { centre: fit.centre.as_vec3(), scale: fit.radius.recip() as f32 }
    }

    #[inline]
    fn apply(self, position: Vec3) -> Vec3 {
        (position - self.centre) * self.scale
    }
}

impl Cluster {
    fn around(positions: impl Iterator<Item = Vec3A>, range: Range<usize>) -> Self {
        let (min, max) = positions.fold((Vec3A::MAX, Vec3A::MIN), |(min, max), each| (min.min(each), max.max(each)));
        Self {
            centre: ((min + max) / 2.0).into(),
            radius: min.distance(max) / 2.0,
            range: range.start as u32..range.end as u32,
        }
    }
}

/// A direction as a vertex holds it.
#[inline]
fn packed(direction: Vec3) -> [i8; 4] {
    let scaled = direction.normalize_or_zero() * 127.0;
    let Vec3 { x, y, z } = scaled + Vec3::splat(0.5).copysign(scaled);
    [x as i8, y as i8, z as i8, 0]
}
