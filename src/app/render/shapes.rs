//! The small built-in meshes: a cone for arrowheads, a sphere for markers, and the gimbal's rings and pivots.

use std::collections::HashMap;
use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3};
use trackball_io::job::Progress;
use trackball_mesh::lod::Levels;
use trackball_mesh::{Attribute, Fit, Mesh, Normal};

use super::{GpuModel, MeshId};

/// Number of segments around the axis of a built-in shape, such as a cone. Few are needed, since the shapes are small
/// on screen.
const SEGMENTS: u32 = 14;

/// Number of straight segments in the ball's profile.
const ARC_STEPS: u16 = 8;

/// Number of segments around a gimbal ring, which fills the view.
const RING_SEGMENTS: u32 = 128;

/// Half the size of a gimbal ring's cross-section: across its radius, and along its axis.
const RING_HALF_SECTION: Vec2 = Vec2::new(0.009, 0.014);

/// Unit normals for a lathe profile, in which x points away from the axis and y along it.
const DOWN: Vec2 = Vec2::NEG_Y;
const OUT: Vec2 = Vec2::X;
const UP: Vec2 = Vec2::Y;

/// Cache of the built-in meshes on the GPU. Each is built when it is first needed.
#[derive(Default)]
pub struct Shapes {
    models: HashMap<MeshId, GpuModel>,
}

impl Shapes {
    pub fn get(&self, id: MeshId) -> Option<&GpuModel> {
        self.models.get(&id)
    }

    /// Builds the shape `id`, uploads it into the empty `model`, and caches the result.
    pub fn add(&mut self, id: MeshId, mut model: GpuModel) {
        let mesh = match id {
            MeshId::Cone => cone(),
            MeshId::Ball => ball(),
            MeshId::Cylinder => cylinder(),
            MeshId::Ring => ring(),
            MeshId::Model => return,
        };
        let mut make = || Levels::new(&mesh, Fit::UNIT, &Progress::default()).whole(&mut |piece| model.add(piece));
        // Use a private thread pool. In the shared one, the first frame could wait behind a large model that is
        // loading.
        let made = match rayon::ThreadPoolBuilder::new().num_threads(1).build() {
            Ok(pool) => pool.install(make),
            Err(_) => make(),
        };
        made.expect("nothing else has this progress, so nothing can cancel it");
        self.models.insert(id, model);
    }
}

/// A point of a lathe profile: x is the distance from the axis, and y the height.
#[derive(Clone, Copy)]
struct ProfilePoint {
    position: Vec2,
    normal: Vec2,
}

fn point(distance: f32, height: f32, normal: Vec2) -> ProfilePoint {
    ProfilePoint { position: Vec2::new(distance, height), normal }
}

fn cone() -> Mesh {
    let base = [point(0.0, 0.0, DOWN), point(1.0, 0.0, DOWN)];
    let side = [point(1.0, 0.0, OUT + UP), point(0.0, 1.0, OUT + UP)];
    lathe(SEGMENTS, [base, side].as_flattened())
}

fn ball() -> Mesh {
    let profile: Vec<ProfilePoint> =
        arc(-PI / 2.0, PI).map(|normal| ProfilePoint { position: normal, normal }).collect();
    lathe(SEGMENTS, &profile)
}

fn cylinder() -> Mesh {
    let base = [point(0.0, 0.0, DOWN), point(1.0, 0.0, DOWN)];
    let side = [point(1.0, 0.0, OUT), point(1.0, 1.0, OUT)];
    let top = [point(1.0, 1.0, UP), point(0.0, 1.0, UP)];
    lathe(SEGMENTS, [base, side, top].as_flattened())
}

fn ring() -> Mesh {
    let mut profile = Vec::new();
    for normal in [DOWN, OUT, UP, -OUT] {
        for along in [-normal.perp(), normal.perp()] {
            // The normals lean towards the edges, so that the band catches the light as if they were rounded.
            profile.push(ProfilePoint {
                position: OUT + (normal + along) * RING_HALF_SECTION,
                normal: normal + along * 0.3,
            });
        }
    }
    lathe(RING_SEGMENTS, &profile)
}

/// Points along an arc of the unit circle, with both its ends.
fn arc(start_rad: f32, sweep_rad: f32) -> impl Iterator<Item = Vec2> {
    (0..=ARC_STEPS).map(move |step| Vec2::from_angle(start_rad + sweep_rad * f32::from(step) / f32::from(ARC_STEPS)))
}

/// Revolves a profile about z, so that each of its points becomes a ring of vertices.
fn lathe(segments: u32, profile: &[ProfilePoint]) -> Mesh {
    let mut positions = Vec::new();
    let mut normals = Vec::new();
    for point in profile {
        for segment in 0..segments {
            let outwards = Vec2::from_angle(TAU * segment as f32 / segments as f32);
            let spun = |flat: Vec2| -> Vec3 { (outwards * flat.x).extend(flat.y) };
            positions.push(spun(point.position));
            normals.push(Normal::new(spun(point.normal)));
        }
    }
    let mut triangles = Vec::new();
    for (circle, pair) in (0..).zip(profile.windows(2)) {
        // A sharp edge is two coincident points with different normals, and needs no triangles between them.
        if pair[0].position == pair[1].position {
            continue;
        }
        for segment in 0..segments {
            let here = circle * segments + segment;
            let beside = circle * segments + (segment + 1) % segments;
            triangles.push([here, beside, beside + segments]);
            triangles.push([here, beside + segments, here + segments]);
        }
    }
    Mesh { positions, triangles, normals: Attribute::PerVertex(normals), ..Mesh::default() }
}
