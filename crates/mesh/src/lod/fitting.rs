//! Normalises a mesh's positions to the unit sphere, and clamps those far outside it.
//!
//! A model's [`Fit`] bounds its bulk. A faulty file can also have a few stray vertices, at any distance.

use glam::{DVec3, Vec3};

use crate::{Fit, Mesh};

/// A vertex more than this many radii from the centre is a stray, and appears only in the full-detail level. In the
/// other levels it would stretch the grid's cells, or leave the simplifier no precision for the bulk.
const STRAY_DISTANCE: f32 = 4.0;

/// Drawn vertices are clamped to this many radii from the centre. That is far out of sight, but near enough for `f32`
/// to bound their clusters and to clip their triangles to within a pixel.
pub const FURTHEST_DRAWN: f32 = 1000.0;

/// A [`Fit`] in single precision.
#[derive(Clone, Copy)]
pub struct Fitting {
    centre: Vec3,
    scale: f32,
    /// Scales a tiny bulk up to about unit size, so that its areas do not underflow. It is a power of two, so scaling
    /// is exact, and it is 1 for a model with no strays.
    magnification: f32,
}

impl Fitting {
    pub fn new(fit: Fit) -> Self {
        // An infinite scale would turn a position at the exact centre into NaN.
        let scale = (fit.radius.recip() as f32).min(f32::MAX / 2.0);
        let magnification = f64::from(scale).log2().floor().max(0.0).exp2() as f32;
        Self { centre: fit.centre.as_vec3(), scale, magnification }
    }

    /// Converts a position to fitted coordinates, in which the bulk fills the unit sphere. A stray may become infinite.
    #[inline]
    pub fn fitted(self, position: Vec3) -> Vec3 {
        (position - self.centre) * self.scale
    }

    /// The [`fitted`](Self::fitted) position, clamped to [`FURTHEST_DRAWN`].
    #[inline]
    pub fn drawn(self, position: Vec3) -> Vec3 {
        let fitted = self.fitted(position);
        if fitted.length_squared() <= FURTHEST_DRAWN * FURTHEST_DRAWN { fitted } else { self.clamped(position) }
    }

    #[cold]
    fn clamped(self, position: Vec3) -> Vec3 {
        let direction = (position.as_dvec3() - self.centre.as_dvec3()).normalize_or(DVec3::X);
        direction.as_vec3() * FURTHEST_DRAWN
    }

    #[inline]
    pub fn is_stray(self, position: Vec3) -> bool {
        self.fitted(position).length_squared() > STRAY_DISTANCE * STRAY_DISTANCE
    }

    #[inline]
    pub fn has_stray_corner(self, mesh: &Mesh, triangle: [u32; 3]) -> bool {
        mesh.corners(triangle).into_iter().any(|corner| self.is_stray(corner))
    }

    /// The vector between two positions, magnified.
    #[inline]
    pub fn edge(self, from: Vec3, to: Vec3) -> Vec3 {
        (to - from) * self.magnification
    }

    /// [`Mesh::area_normal`], from magnified edges. It need not be finite if a corner is a stray.
    #[inline]
    pub fn area_normal(self, mesh: &Mesh, triangle: [u32; 3]) -> Vec3 {
        let [a, b, c] = mesh.corners(triangle);
        self.edge(a, b).cross(self.edge(a, c))
    }

    /// Converts an area measured with [`area_normal`](Self::area_normal) to fitted coordinates.
    pub fn fitted_area(self, magnified_area: f32) -> f32 {
        magnified_area * (self.scale / self.magnification).powi(2)
    }
}
