//! Cuts a mesh into batches of compact, indexed vertices.

use std::hash::Hash;

use glam::Vec3A;
use rayon::prelude::*;

use super::normals::Normals;
use super::{Batch, Cluster, Fitting, Paint, Primitive, Surface, Vertex, order};
use crate::job::{Cancelled, Progress};
use crate::mesh::{Corner, Fit, Mesh, Numbering};

const CLUSTER_TRIANGLES: usize = 1024;

/// Even with no vertex shared, their indices fit 16 bits.
const BATCH_TRIANGLES: usize = 21 * CLUSTER_TRIANGLES;

/// The distinct surfaces, and each material's place among them.
pub fn surfaces(mesh: &Mesh) -> (Vec<Surface>, Vec<u32>) {
    let mut numbering = Numbering::with_capacity(0);
    let textures =
        mesh.distinct_textures().place_of_material.into_iter().map(|texture| texture.filter(|_| !mesh.uvs.is_none()));
    let number = |(material, texture): (&crate::mesh::Material, _)| {
        numbering.number(Surface { texture, wrap: material.wrap, alpha: material.alpha })
    };
    let places = mesh.materials.iter().zip(textures).map(number).collect();
    (numbering.into_keys(), places)
}

pub fn build(
    mesh: &Mesh,
    fit: Fit,
    crease_angle_deg: f32,
    progress: &Progress,
    sink: &mut dyn FnMut(Vec<Batch>),
) -> Result<(), Cancelled> {
    let fitting = Fitting::new(fit);
    let normals = Normals::new(mesh, crease_angle_deg);
    progress.check()?;
    let mut order = order::spatial(mesh, fitting);
    let (surfaces, surface_of) = surfaces(mesh);
    let surface_place =
        |triangle: u32| mesh.material_of.get(triangle as usize).map(|&material| surface_of[material as usize] as usize);
    let mut ends = vec![order.len() as u32];
    if surfaces.len() > 1 {
        (order, ends) =
            order::by_key(order.iter().copied(), surfaces.len(), |triangle| surface_place(triangle).unwrap_or(0));
    }
    let starts = std::iter::once(&0).chain(&ends);
    let runs: Vec<&[u32]> = starts
        .zip(&ends)
        .flat_map(|(&start, &end)| order[start as usize..end as usize].chunks(BATCH_TRIANGLES))
        .collect();

    let builder = Builder { mesh, fitting, normals, is_painted: mesh.is_painted() };
    progress.begin(order.len() as u64);
    for wave in runs.chunks(8 * rayon::current_num_threads()) {
        let batch = |run: &&[u32]| {
            builder.batch(run, surface_place(run[0]).map_or(Surface::default(), |place| surfaces[place]))
        };
        sink(wave.par_iter().map(batch).collect());
        progress.advance(wave.iter().map(|run| run.len()).sum())?;
    }
    Ok(())
}

struct Builder<'a> {
    mesh: &'a Mesh,
    fitting: Fitting,
    normals: Normals<'a>,
    is_painted: bool,
}

impl Builder<'_> {
    fn batch(&self, triangles: &[u32], surface: Surface) -> Batch {
        let shape = |corner: Corner| {
            (corner.vertex as u64) << 32 | u64::from(bytemuck::cast::<_, u32>(self.normals.at(corner)))
        };
        let vertex = |shape: u64| Vertex {
            position: self.fitting.apply(self.mesh.positions[(shape >> 32) as usize]).to_array(),
            normal: bytemuck::cast(shape as u32),
        };
        let (vertices, paints, indices): (Vec<Vertex>, _, _) = if self.is_painted {
            let paint = |corner: Corner| {
                let uv = self.mesh.uvs.at(corner).filter(|_| surface.texture.is_some()).unwrap_or_default();
                bytemuck::cast::<_, [u32; 3]>(Paint { colour: self.mesh.colour(corner), uv: uv.to_array() })
            };
            let (keys, indices) = self.indexed(triangles, |corner| (shape(corner), paint(corner)));
            (
                keys.iter().map(|key| vertex(key.0)).collect(),
                keys.iter().map(|key| bytemuck::cast(key.1)).collect(),
                indices,
            )
        } else {
            let (keys, indices) = self.indexed(triangles, shape);
            (keys.into_iter().map(vertex).collect(), Vec::new(), indices)
        };
        let cluster = |(i, run): (usize, &[u16])| {
            let start = 3 * CLUSTER_TRIANGLES * i;
            Cluster::around(
                run.iter().map(|&index| Vec3A::from(vertices[usize::from(index)].position)),
                start..start + run.len(),
            )
        };
        let clusters = indices.chunks(3 * CLUSTER_TRIANGLES).enumerate().map(cluster).collect();
        Batch { primitive: Primitive::Triangles, surface, vertices, paints, indices, clusters }
    }

    fn indexed<Key: Copy + Eq + Hash>(&self, triangles: &[u32], key: impl Fn(Corner) -> Key) -> (Vec<Key>, Vec<u16>) {
        let mut numbering = Numbering::with_capacity(triangles.len());
        let mut indices = Vec::with_capacity(3 * triangles.len());
        for &triangle in triangles {
            for place in 0..3 {
                indices.push(numbering.number(key(self.mesh.corner(triangle as usize, place))) as u16);
            }
        }
        (numbering.into_keys(), indices)
    }
}
