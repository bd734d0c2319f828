//! Places the model so that it turns about its pivot.
//!
//! Everything is drawn round the world's origin, within a radius of 1. A model that turns about its file's origin is
//! therefore shifted to put that point there, and scaled down so that it stays within that radius as it swings.

use glam::{DAffine3, DMat3, DVec3};
use trackball_mesh::Model;

/// An origin further than this from the model's centre, in model radii, cannot be the pivot: the model would be a
/// speck.
const MAX_ORIGIN_DISTANCE: f64 = 20.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PivotFit {
    /// The pivot, in model coordinates (the model centred and scaled to radius 1).
    pivot: DVec3,
    pub scale: f64,
}

impl PivotFit {
    pub const CENTRE: Self = Self { pivot: DVec3::ZERO, scale: 1.0 };

    /// Returns `None` if the origin is too far from the model.
    pub fn about_origin(model: &Model) -> Option<Self> {
        let pivot = model.fitted_origin();
        let furthest_in_file = model.bulk_bounds.min.abs().max(model.bulk_bounds.max.abs()).length();
        let furthest_corner = furthest_in_file / (model.scale * model.fit.radius);
        let radius = furthest_corner.min(1.0 + pivot.length()).max(1.0);
        (pivot.length() <= MAX_ORIGIN_DISTANCE).then_some(Self { pivot, scale: radius.recip() })
    }

    /// Returns the transform from model coordinates to the world, for a model that is rotated by `world_from_model`.
    pub fn transform(self, world_from_model: DMat3) -> DAffine3 {
        DAffine3::from_mat3(world_from_model * self.scale) * DAffine3::from_translation(-self.pivot)
    }
}
