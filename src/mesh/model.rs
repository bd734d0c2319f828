//! A mesh that has been checked and measured.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::attribute::retain;
use super::{Alpha, Format, MAX_ELEMENTS, Material, Mesh, ModelError};

/// A box along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub min: DVec3,
    pub max: DVec3,
}

impl Bounds {
    const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };

    pub fn of(points: impl ParallelIterator<Item = DVec3>) -> Self {
        points
            .fold(|| Self::EMPTY, |all, point| Self { min: all.min.min(point), max: all.max.max(point) })
            .reduce(|| Self::EMPTY, |a, b| Self { min: a.min.min(b.min), max: a.max.max(b.max) })
    }

    pub fn centre(self) -> DVec3 {
        self.min * 0.5 + self.max * 0.5
    }

    pub fn size(self) -> DVec3 {
        self.max - self.min
    }
}

/// The sphere, about the centre of a mesh's bounds, that holds it. The view turns about this centre.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fit {
    pub centre: DVec3,
    pub radius: f64,
}

impl Fit {
    pub const UNIT: Self = Self { centre: DVec3::ZERO, radius: 1.0 };

    /// Where a position of the mesh lies once the sphere is the unit sphere.
    pub fn fitted(self, position: Vec3) -> DVec3 {
        (position.as_dvec3() - self.centre) / self.radius
    }
}

/// What a file holds, ready to show.
///
/// The mesh's `f32` positions are of about unit size and near the origin, whatever the file's were:
/// a point of the file is `origin + scale · position`. So survey coordinates keep their digits.
#[derive(Debug, PartialEq)]
pub struct Model {
    pub mesh: Mesh,
    pub format: Format,
    pub origin: DVec3,
    /// A power of two, so that it changes no digit.
    pub scale: f64,
    /// In the file's own axes and units.
    pub bounds: Bounds,
    pub fit: Fit,
    pub warnings: Vec<String>,
}

/// A position as a reader gives it.
pub trait FilePosition: Copy + Send + Sync + Into<DVec3> {
    /// Converts them all, in place where the type allows.
    fn narrow(positions: Vec<Self>, convert: impl Fn(DVec3) -> Vec3 + Sync) -> Vec<Vec3>;
}

impl FilePosition for Vec3 {
    fn narrow(mut positions: Vec<Self>, convert: impl Fn(DVec3) -> Vec3 + Sync) -> Vec<Vec3> {
        positions.par_iter_mut().for_each(|position| *position = convert(position.as_dvec3()));
        positions
    }
}

impl FilePosition for DVec3 {
    fn narrow(positions: Vec<Self>, convert: impl Fn(DVec3) -> Vec3 + Sync) -> Vec<Vec3> {
        positions.into_par_iter().map(&convert).collect()
    }
}

impl Model {
    /// Takes a reader's mesh, whose indices must be in range.
    pub fn new<P: FilePosition>(
        mut mesh: Mesh<P>,
        format: Format,
        mut warnings: Vec<String>,
    ) -> Result<Self, ModelError> {
        if mesh.positions.is_empty() {
            return Err(ModelError::whole("it holds no triangles and no points"));
        } else if mesh.element_count() > MAX_ELEMENTS {
            return Err(ModelError::too_many(
                mesh.element_count(),
                if mesh.is_cloud() { "points" } else { "triangles" },
            ));
        }
        warnings.extend(drop_non_finite(&mut mesh)?);
        drop_unused_vertices(&mut mesh);
        settle_opacity(&mut mesh);

        let bounds = Bounds::of(mesh.positions.par_iter().map(|&position| position.into()));
        let half_size = (bounds.max * 0.5 - bounds.min * 0.5).max_element();
        let is_far = bounds.centre().abs().max_element() > 4.0 * half_size;
        let origin = if is_far { bounds.centre() } else { DVec3::ZERO };
        let scale = if half_size > 0.0 { half_size.log2().floor().max(-1020.0).exp2() } else { 1.0 };
        let mesh = mesh.with_positions(|all| P::narrow(all, |position| ((position - origin) / scale).as_vec3()));

        let centre = (bounds.centre() - origin) / scale;
        let farthest = mesh.positions.par_iter().map(|position| position.as_dvec3().distance_squared(centre));
        let radius = farthest.reduce(|| 0.0, f64::max).sqrt();
        let fit = Fit { centre, radius: if radius > 0.0 { radius } else { 1.0 } };
        Ok(Self { mesh, format, origin, scale, bounds, fit, warnings })
    }

    /// A position of the mesh, in the file's own coordinates.
    pub fn in_file(&self, position: Vec3) -> DVec3 {
        self.origin + position.as_dvec3() * self.scale
    }
}

fn drop_non_finite<P: FilePosition>(mesh: &mut Mesh<P>) -> Result<Option<String>, ModelError> {
    let is_finite = |&position: &P| position.into().is_finite();
    if mesh.positions.par_iter().all(is_finite) {
        return Ok(None);
    }
    let finite: Vec<bool> = mesh.positions.iter().map(is_finite).collect();
    let (kept, what) = if mesh.is_cloud() {
        retain_vertices(mesh, &finite);
        (finite, "point")
    } else {
        let kept: Vec<bool> =
            mesh.triangles.iter().map(|corners| corners.iter().all(|&i| finite[i as usize])).collect();
        retain(&mut mesh.triangles, &kept);
        retain(&mut mesh.material_of, &kept);
        mesh.normals.retain_triangles(&kept);
        mesh.colours.retain_triangles(&kept);
        mesh.uvs.retain_triangles(&kept);
        (kept, "triangle")
    };
    let dropped = kept.iter().filter(|&&kept| !kept).count();
    if dropped == kept.len() {
        return Err(ModelError::whole(format_args!("every {what} has a coordinate that is not a finite number")));
    }
    let first = kept.iter().position(|&kept| !kept);
    Ok(first.map(|first| {
        format!(
            "{what}s with a coordinate that is not finite are left out: {dropped}, the first being {what} {}",
            first + 1
        )
    }))
}

/// Vertices that no triangle uses would spoil the bounds.
pub(super) fn drop_unused_vertices<P>(mesh: &mut Mesh<P>) {
    let mut used = vec![false; mesh.positions.len()];
    mesh.triangles.as_flattened().iter().for_each(|&vertex| used[vertex as usize] = true);
    if mesh.is_cloud() || used.iter().all(|&used| used) {
        return;
    }
    let mut next = 0_u32;
    let renumber = |&used: &bool| {
        next += u32::from(used);
        next.saturating_sub(1)
    };
    let renumbered: Vec<u32> = used.iter().map(renumber).collect();
    mesh.triangles.as_flattened_mut().iter_mut().for_each(|vertex| *vertex = renumbered[*vertex as usize]);
    retain_vertices(mesh, &used);
}

fn retain_vertices<P>(mesh: &mut Mesh<P>, kept: &[bool]) {
    retain(&mut mesh.positions, kept);
    mesh.normals.retain_vertices(kept);
    mesh.colours.retain_vertices(kept);
    mesh.uvs.retain_vertices(kept);
}

/// Formats without materials give opacity only in their colours. Many writers leave it zero throughout.
fn settle_opacity<P>(mesh: &mut Mesh<P>) {
    let colours = mesh.colours.values_mut();
    if colours.iter().all(|colour| colour[3] == 0) {
        colours.iter_mut().for_each(|colour| colour[3] = 255);
    } else if mesh.materials.is_empty() && colours.iter().any(|colour| colour[3] < 250) {
        mesh.materials.push(Material { alpha: Alpha::Blend, ..Material::default() });
        mesh.material_of = vec![0; mesh.triangles.len()];
    }
}
