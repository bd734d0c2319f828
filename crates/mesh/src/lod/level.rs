//! What a level of detail is made of: batches of vertices, each divided into clusters.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::{Vec3, Vec3A};

use super::Surface;
use crate::Rgba;

/// A level arrives as its batches, a few at a time, and then its description.
#[derive(Debug)]
pub enum Piece {
    Batches(Vec<Batch>),
    Done(Level),
}

/// What is known of one level of detail.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Level {
    pub rank: Rank,
    /// How far it may lie from the whole model, as a share of the model's radius. Stray vertices do not count.
    pub error: f32,
    /// Whether it is closed and faces outwards, so that its back faces are never seen.
    pub is_solid: bool,
    /// The usual distance between a cloud's points or a mesh's vertices, as a share of the model's radius.
    pub point_spacing: f32,
    /// The least bend of a mesh that counts as an edge.
    pub crease_angle_deg: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rank {
    /// It has every triangle or point, unless the card has no room for them.
    Whole,
    /// It is simplified, or thinned if it is a cloud.
    Reduced,
    /// It is quickly made, to use until the reduced levels are there.
    StandIn,
}

/// A part of a level, with few enough vertices for 16-bit indices and for any adapter's buffers.
#[derive(Debug)]
pub struct Batch {
    pub primitive: Primitive,
    pub surface: Surface,
    pub vertices: Vec<Vertex>,
    /// There is one for each vertex, or none in a model of one plain colour.
    pub paints: Vec<Paint>,
    /// There is one for each vertex if a map reads the second set of coordinates, and else none.
    pub second_uvs: Vec<[f32; 2]>,
    pub indices: Vec<u16>,
    pub clusters: Vec<Cluster>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Triangles,
    /// Splats are round points, of two triangles each.
    Splats,
    /// Dots are single pixels, for clouds too large to spend four vertices on a point. They have no indices.
    Dots,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct Vertex {
    /// It lies within the unit sphere, unless it strays from the model's bulk.
    pub position: [f32; 3],
    /// The last byte tells a splat's four corners apart.
    pub normal: [i8; 4],
}

/// A direction as [`Vertex::normal`] holds it. One with no length, or that is not finite, becomes zero.
#[inline]
pub(super) fn packed_normal(direction: Vec3) -> [i8; 4] {
    let scaled = direction.normalize_or_zero() * f32::from(i8::MAX);
    // A cast cuts towards zero, so this half makes it round to the nearest.
    let Vec3 { x, y, z } = scaled + Vec3::splat(0.5).copysign(scaled);
    [x as i8, y as i8, z as i8, 0]
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct Paint {
    pub colour: Rgba,
    pub uv: [f32; 2],
}

/// Neighbouring elements, which are skipped together when the sphere around them is out of view.
#[derive(Clone, Debug)]
pub struct Cluster {
    pub centre: Vec3,
    pub radius: f32,
    /// Its part of the batch's indices, or of the vertices where there are no indices.
    pub range: Range<u32>,
}

impl Cluster {
    pub(super) fn around(positions: impl Iterator<Item = Vec3A>, range: Range<usize>) -> Self {
        let mut min = Vec3A::MAX;
        let mut max = Vec3A::MIN;
        for position in positions {
            min = min.min(position);
            max = max.max(position);
        }
        Self {
            centre: ((min + max) / 2.0).into(),
            radius: min.distance(max) / 2.0,
            range: range.start as u32..range.end as u32,
        }
    }
}
