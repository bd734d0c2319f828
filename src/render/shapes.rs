//! The small built-in meshes that arrows, rings and pivots are made of.

use std::collections::HashMap;
use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3};

use super::{GpuModel, MeshId};
use crate::job::Progress;
use crate::lod::Levels;
use crate::mesh::{Attribute, Fit, Mesh, Normal};

/// Each is made when it is first drawn.
#[derive(Default)]
pub struct Shapes(HashMap<MeshId, GpuModel>);

impl Shapes {
    pub fn get(&self, id: MeshId) -> Option<&GpuModel> {
        self.0.get(&id)
    }

    pub fn add(&mut self, id: MeshId, mut model: GpuModel) {
        // Nothing can cancel this progress.
        let _ = Levels::new(&mesh(id), Fit::UNIT, &Progress::default()).whole(&mut |piece| model.add(piece));
        self.0.insert(id, model);
    }
}

fn mesh(id: MeshId) -> Mesh {
    const TUBE_RADIUS: f32 = 0.012;
    let arc = |steps: u16, from: f32, through: f32| {
        (0..=steps).map(move |i| Vec2::from_angle(from + through * f32::from(i) / f32::from(steps)))
    };
    let (down, out, up) = (Vec2::NEG_Y, Vec2::X, Vec2::Y);
    match id {
        MeshId::Ring => {
            lathe(72, &arc(8, 0.0, TAU).map(|normal| (out + TUBE_RADIUS * normal, normal)).collect::<Vec<_>>())
        }
        MeshId::Cone => lathe(14, &[(Vec2::ZERO, down), (out, down), (out, Vec2::ONE), (up, Vec2::ONE)]),
        MeshId::Rod => {
            lathe(12, &[(Vec2::ZERO, down), (out, down), (out, out), (Vec2::ONE, out), (Vec2::ONE, up), (up, up)])
        }
        MeshId::Ball | MeshId::Model => {
            lathe(14, &arc(8, -PI / 2.0, PI).map(|normal| (normal, normal)).collect::<Vec<_>>())
        }
    }
}

/// Spins a profile about z. Each of its points is a distance from the axis and a height, with its normal.
fn lathe(segments: u32, profile: &[(Vec2, Vec2)]) -> Mesh {
    let (mut positions, mut normals, mut triangles) = (Vec::new(), Vec::new(), Vec::new());
    for (row, &(point, normal)) in (0..).zip(profile) {
        for i in 0..segments {
            let around = Vec2::from_angle(TAU * i as f32 / segments as f32);
            positions.push(Vec3::from((around * point.x, point.y)));
            normals.push(Normal::new(Vec3::from((around * normal.x, normal.y))));
            if row > 0 && point != profile[row as usize - 1].0 {
                let [a, b] = [i, (i + 1) % segments].map(|column| (row - 1) * segments + column);
                triangles.extend([[a, b, b + segments], [a, b + segments, a + segments]]);
            }
        }
    }
    Mesh { positions, triangles, normals: Attribute::PerVertex(normals), ..Mesh::default() }
}
