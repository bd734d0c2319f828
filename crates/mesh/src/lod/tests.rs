use std::f64::consts::TAU;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use glam::{DVec3, Vec3};
use trackball_rotation::Rotation;

use super::fitting::FURTHEST_DRAWN;
use super::*;
use crate::samples::Magnitude;
use crate::{Attribute, Model};

/// The radii of the smooth torus once it is fitted to the unit sphere.
const RING_RADIUS: f32 = 0.75;
const TUBE_RADIUS: f32 = 0.25;

/// Just large enough to have a stand-in. Built once, for all the tests that need it.
static LARGE_TORUS: LazyLock<Model> = LazyLock::new(|| smooth_torus(800, 250));

/// A cloud that is just large enough to have a stand-in.
static LARGE_CLOUD: LazyLock<Model> = LazyLock::new(|| without_triangles(smooth_torus(1100, 364)));

/// Test cases: a stray's distance in radii, and the scale of its mesh.
const STRAYS: [(f32, Magnitude); 3] =
    [(1e6, Magnitude::UnitBulk), (1e30, Magnitude::UnitBulk), (1e30, Magnitude::UnitStray)];

fn smooth_torus(around_ring: u32, around_tube: u32) -> Model {
    let point = |step: u32| {
        let (sine, cosine) = (TAU * f64::from(step) / f64::from(around_tube)).sin_cos();
        (f64::from(RING_RADIUS) + f64::from(TUBE_RADIUS) * cosine, f64::from(TUBE_RADIUS) * sine)
    };
    let profile: Vec<(f64, f64)> = (0..around_tube).map(point).collect();
    crate::samples::lathed(around_ring, &profile)
}

fn without_triangles(mut model: Model) -> Model {
    model.mesh.triangles.clear();
    model
}

/// The vector to a fitted position from the nearest point of the circle inside the torus's tube.
fn from_ring(position: Vec3) -> Vec3 {
    position - position.with_z(0.0).normalize() * RING_RADIUS
}

/// A level with its batches.
struct BuiltLevel {
    level: Level,
    batches: Vec<Batch>,
}

impl BuiltLevel {
    fn vertices(&self) -> impl Iterator<Item = &Vertex> {
        self.batches.iter().flat_map(|batch| &batch.vertices)
    }

    fn positions(&self) -> impl Iterator<Item = Vec3> {
        self.vertices().map(|vertex| Vec3::from(vertex.position))
    }

    /// The number of triangles, or of a cloud's points.
    fn size(&self) -> usize {
        let size = |batch: &Batch| match batch.primitive {
            Primitive::Triangles => batch.indices.len() / 3,
            Primitive::Splats => batch.vertices.len() / 4,
            Primitive::Dots => batch.vertices.len(),
        };
        self.batches.iter().map(size).sum()
    }
}

/// Collects the levels that `make` emits.
fn gathered(make: impl FnOnce(&mut dyn FnMut(Piece)) -> Result<(), Cancelled>) -> Vec<BuiltLevel> {
    let mut levels = Vec::new();
    let mut batches = Vec::new();
    make(&mut |piece| match piece {
        Piece::Batches(more) => batches.extend(more),
        Piece::Done(level) => levels.push(BuiltLevel { level, batches: std::mem::take(&mut batches) }),
    })
    .unwrap();
    assert_eq!(batches.len(), 0, "some batches belong to no level");
    levels
}

fn levels_of(mesh: &Mesh, fit: Fit, rank: Rank) -> Vec<BuiltLevel> {
    let progress = Progress::default();
    let levels = Levels::new(mesh, fit, &progress);
    gathered(|sink| match rank {
        Rank::Whole => levels.whole(sink),
        Rank::Reduced => levels.reduced(sink),
        Rank::StandIn => levels.stand_in(sink),
    })
}

#[track_caller]
fn only_level(model: &Model, rank: Rank) -> BuiltLevel {
    let mut levels = levels_of(&model.mesh, model.fit, rank);
    assert_eq!(levels.len(), 1);
    assert_eq!(levels[0].level.rank, rank);
    levels.remove(0)
}

/// Asserts that a level of the smooth torus has a size in `sizes`, stays within its error, and covers the whole torus.
#[track_caller]
fn assert_like_torus(built: &BuiltLevel, sizes: RangeInclusive<usize>, max_error: f32) {
    let error = built.level.error;
    assert!(sizes.contains(&built.size()), "it has {} elements", built.size());
    assert!(error > 0.0, "its error is {error}");
    assert!(error < max_error, "its error is {error}");

    let positions: Vec<Vec3> = built.positions().collect();
    for &position in &positions {
        let distance = (from_ring(position).length() - TUBE_RADIUS).abs();
        assert!(distance <= error, "{position} is {distance} from the torus, and the error is {error}");
    }
    // The coarsest levels have a vertex about every 0.04 radii.
    let probes = smooth_torus(12, 6);
    for &probe in &probes.mesh.positions {
        let point = probes.fit.fitted(probe).as_vec3();
        assert!(positions.iter().any(|position| position.distance(point) < 0.06), "nothing is near {point}");
    }
}

#[track_caller]
fn assert_clusters_hold_their_vertices(built: &BuiltLevel) {
    for batch in &built.batches {
        for cluster in &batch.clusters {
            assert!(cluster.radius <= 2.0 * FURTHEST_DRAWN, "{cluster:?}");
            for offset in cluster.range.clone() {
                let vertex = &batch.vertices[usize::from(batch.indices[offset as usize])];
                let distance = cluster.centre.distance(vertex.position.into());
                assert!(distance <= cluster.radius * 1.0001, "{vertex:?} is outside {cluster:?}");
            }
        }
    }
}

#[test]
fn the_whole_level_has_every_triangle_and_the_coarsest_few() {
    let torus = crate::samples::bumpy_torus(120_000);
    assert_eq!(only_level(&torus, Rank::Whole).size(), torus.mesh.triangles.len());
    let coarsest = levels_of(&torus.mesh, torus.fit, Rank::Reduced).pop().unwrap();
    // The ridges keep a few more than were asked for.
    assert!(coarsest.size() <= 3 * COARSEST_TRIANGLES / 2, "{} triangles", coarsest.size());
    assert!(coarsest.level.error < 0.02, "an error of {}", coarsest.level.error);
    assert!(coarsest.level.is_solid);
}

#[test]
fn a_model_has_only_the_reduced_levels_that_are_worth_making() {
    assert!(reduced_sizes(13_500).is_empty());
    assert_eq!(reduced_sizes(13_501), [9_000]);
    assert_eq!(reduced_sizes(180_000), [9_000]);
    assert_eq!(reduced_sizes(1_000_000), [225_000, 45_000, 9_000]);
}

#[test]
fn a_part_has_crisp_edges_and_round_sides() {
    let washer = crate::samples::lathed(48, &[(2.0, 0.0), (2.0, 1.0), (1.0, 1.0), (1.0, 0.0)]);
    let whole = only_level(&washer, Rank::Whole);
    // Each corner has one normal for its flat face and one for its round face.
    for vertex in whole.vertices() {
        assert!(matches!(vertex.normal[2], -127 | 0 | 127), "{vertex:?}");
    }
    let count = whole.vertices().count();
    assert!(count < 2 * washer.mesh.positions.len() + 8, "{count} vertices");
}

#[test]
fn only_closed_meshes_that_face_outwards_are_solid() {
    let is_solid = |mesh: &Mesh| solid::is_solid(mesh, Fitting::new(Fit::UNIT));
    let brick = crate::samples::brick(DVec3::ONE, Rotation::IDENTITY).mesh;
    assert!(is_solid(&brick));

    let mut open = brick.clone();
    open.triangles.pop();
    assert!(!is_solid(&open));

    let mut with_inverted_twin = brick.clone();
    with_inverted_twin.positions.extend(brick.positions.iter().map(|&position| position * 0.5 + 3.0));
    with_inverted_twin.triangles.extend(brick.triangles.iter().map(|&[a, b, c]| [a + 8, c + 8, b + 8]));
    assert!(!is_solid(&with_inverted_twin));
}

#[test]
fn a_tiny_bulk_that_faces_inwards_is_not_solid() {
    let mut mesh = crate::samples::brick(DVec3::ONE, Rotation::IDENTITY).mesh;
    for position in &mut mesh.positions {
        *position *= -1e-30;
    }
    assert!(!solid::is_solid(&mesh, Fitting::new(Fit { centre: DVec3::ZERO, radius: 2e-30 })));
}

#[test]
fn levels_made_with_an_earlier_survey_are_the_same() {
    let torus = crate::samples::bumpy_torus(20_000);
    let progress = Progress::default();
    let first = Levels::new(&torus.mesh, torus.fit, &progress);
    let second = Levels::with_survey(&torus.mesh, torus.fit, first.survey(), &progress);
    let expected = gathered(|sink| first.reduced(sink)).remove(0);
    let built = gathered(|sink| second.reduced(sink)).remove(0);
    assert_eq!(built.level, expected.level);
    assert!(built.positions().eq(expected.positions()));
    assert!(built.vertices().map(|vertex| vertex.normal).eq(expected.vertices().map(|vertex| vertex.normal)));
}

#[test]
fn a_small_model_has_no_stand_in() {
    let torus = smooth_torus(100, 30);
    assert_eq!(levels_of(&torus.mesh, torus.fit, Rank::StandIn).len(), 0);
}

#[test]
fn a_meshs_stand_in_is_small_and_near_it_and_keeps_its_colours() {
    const RED: [u8; 4] = [255, 0, 0, 255];
    const BLUE: [u8; 4] = [0, 0, 255, 255];
    let colour_at = |position: Vec3| if position.x > 0.0 { RED } else { BLUE };
    let mut mesh = LARGE_TORUS.mesh.clone();
    mesh.colours = Attribute::PerVertex(mesh.positions.iter().map(|&position| colour_at(position)).collect());

    let stand_in = levels_of(&mesh, LARGE_TORUS.fit, Rank::StandIn).remove(0);
    assert_eq!(stand_in.level.rank, Rank::StandIn);
    assert_like_torus(&stand_in, 20_000..=34_000, 0.04);
    assert_clusters_hold_their_vertices(&stand_in);
    assert!(stand_in.level.is_solid);
    let paints = stand_in.batches.iter().flat_map(|batch| &batch.paints);
    assert_eq!(paints.clone().count(), stand_in.vertices().count());
    for (position, paint) in stand_in.positions().zip(paints) {
        if position.x.abs() > stand_in.level.error {
            assert_eq!(paint.colour, colour_at(position), "at {position}");
        }
    }
}

#[test]
fn a_clouds_stand_in_is_small_and_near_it() {
    let stand_in = only_level(&LARGE_CLOUD, Rank::StandIn);
    assert_like_torus(&stand_in, 6_000..=12_000, 0.03);
    assert_clusters_hold_their_vertices(&stand_in);
    assert_eq!(stand_in.level.point_spacing, 2.0 * stand_in.level.error);
}

#[test]
fn a_cloud_that_fills_a_volume_is_thinned_as_far() {
    let mut mesh = Mesh::default();
    for index in 0..40 * 40 * 40 {
        let cell = glam::uvec3(index % 40, index / 40 % 40, index / 1600);
        mesh.positions.push(cell.as_vec3() / 40.0 - 0.5);
    }
    let thinned = levels_of(&mesh, Fit::UNIT, Rank::Reduced).remove(0);
    assert!((6_000..=18_000).contains(&thinned.size()), "{} points", thinned.size());
}

#[test]
fn a_stray_vertex_is_left_out_of_a_meshs_stand_in() {
    for (distance, magnitude) in STRAYS {
        let stand_in = only_level(&crate::samples::with_stray(&LARGE_TORUS, distance, magnitude), Rank::StandIn);
        assert_like_torus(&stand_in, 20_000..=34_000, 0.04);
    }
}

#[test]
fn a_stray_vertex_is_left_out_of_the_reduced_levels() {
    let mesh = smooth_torus(240, 80);
    let cloud = without_triangles(smooth_torus(480, 160));
    for (distance, magnitude) in STRAYS {
        let simplified = only_level(&crate::samples::with_stray(&mesh, distance, magnitude), Rank::Reduced);
        assert_like_torus(&simplified, 8_000..=9_000, 0.01);
        let thinned = only_level(&crate::samples::with_stray(&cloud, distance, magnitude), Rank::Reduced);
        assert_like_torus(&thinned, 6_000..=12_000, 0.03);
    }
}

#[test]
fn the_whole_level_keeps_a_stray_vertex_within_bounds_and_shades_the_bulk() {
    let torus = smooth_torus(90, 30);
    for (distance, magnitude) in STRAYS {
        let whole = only_level(&crate::samples::with_stray(&torus, distance, magnitude), Rank::Whole);
        assert_eq!(whole.size(), torus.mesh.triangles.len());
        assert_clusters_hold_their_vertices(&whole);
        for vertex in whole.vertices() {
            let position = Vec3::from(vertex.position);
            // The first vertex was at (1, 0, 0), and the triangles around it now stretch to the stray.
            if position.length() < 2.0 && position.distance(Vec3::X) > 0.15 {
                let [x, y, z, _] = vertex.normal.map(|byte| f32::from(byte) / 127.0);
                let agreement = Vec3::new(x, y, z).dot(from_ring(position).normalize());
                assert!(agreement > 0.98, "{vertex:?}, with a stray at {distance} and {magnitude:?}");
            }
        }
    }
}

#[test]
fn a_mesh_that_is_a_speck_in_its_fit_has_no_stand_in() {
    let strayed = crate::samples::with_stray(&LARGE_TORUS, 1e6, Magnitude::UnitBulk);
    let stray = strayed.mesh.positions[0].as_dvec3();
    let fit_of_all = Fit { centre: stray / 2.0, radius: stray.length() / 2.0 };
    assert_eq!(levels_of(&strayed.mesh, fit_of_all, Rank::StandIn).len(), 0);
}

#[test]
fn a_mesh_with_no_area_has_only_its_whole_level() {
    let on_a_line = vec![Vec3::ZERO, Vec3::X * 1e-3, Vec3::X * 2e-3];
    let in_one_place = vec![Vec3::ZERO; 3];
    for (positions, triangle) in [(on_a_line.clone(), [0, 1, 2]), (on_a_line, [0, 0, 1]), (in_one_place, [0, 1, 2])] {
        let large = Mesh { positions, triangles: vec![triangle; STAND_IN_FROM], ..Mesh::default() };
        assert_eq!(levels_of(&large, Fit::UNIT, Rank::StandIn).len(), 0);

        let small = Mesh { triangles: vec![triangle; 2 * REDUCED_ABOVE], ..large };
        assert_eq!(levels_of(&small, Fit::UNIT, Rank::Reduced).len(), 0);
        assert_eq!(levels_of(&small, Fit::UNIT, Rank::Whole)[0].size(), small.triangles.len());
    }
}

#[test]
fn a_model_that_is_all_strays_has_only_its_whole_level() {
    // The fitted positions and the areas are all infinite or NaN.
    let fit = Fit { centre: DVec3::ZERO, radius: 1e-300 };
    for model in [smooth_torus(160, 50), without_triangles(smooth_torus(240, 80))] {
        assert_eq!(levels_of(&model.mesh, fit, Rank::Reduced).len(), 0);
        let whole = levels_of(&model.mesh, fit, Rank::Whole).remove(0);
        assert_eq!(whole.size(), model.mesh.element_count());
        assert!(whole.level.point_spacing.is_finite(), "{:?}", whole.level);
        assert_clusters_hold_their_vertices(&whole);
    }
    assert_eq!(levels_of(&LARGE_TORUS.mesh, fit, Rank::StandIn).len(), 0);
}

#[test]
fn a_cloud_of_identical_points_is_thinned_to_one() {
    let cloud = Mesh { positions: vec![Vec3::ZERO; STAND_IN_FROM], ..Mesh::default() };
    let stand_in = levels_of(&cloud, Fit::UNIT, Rank::StandIn).remove(0);
    assert_eq!(stand_in.size(), 1);
    assert!(stand_in.level.error.is_finite(), "{:?}", stand_in.level);
}

#[test]
fn a_mildly_reduced_level_keeps_the_normals_of_its_file() {
    // The file's normals all lean the same way, which no computed normal would.
    let mut model = smooth_torus(200, 60);
    let leaning = |position: Vec3| (from_ring(position).normalize() + 0.3 * Vec3::X).normalize();
    let normals = model.mesh.positions.iter().map(|&position| leaning(model.fit.fitted(position).as_vec3()));
    model.mesh.normals = Attribute::per_vertex(normals.map(crate::Normal::new).collect());
    let mut agreements = Vec::new();
    let mut take = |piece| {
        let Piece::Batches(batches) = piece else { return };
        for Vertex { position, normal: [x, y, z, _] } in batches.into_iter().flat_map(|batch| batch.vertices) {
            agreements.push(Vec3::from([x, y, z].map(f32::from)).normalize().dot(leaning(position.into())));
        }
    };
    Levels::new(&model.mesh, model.fit, &Progress::default()).reduced(&mut take).unwrap();
    let kept = agreements.iter().filter(|&&cosine| cosine > 0.999).count();
    assert!(10 * kept > 9 * agreements.len(), "{kept} of {}", agreements.len());
}
