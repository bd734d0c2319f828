//! Values that a mesh carries beside its positions.

use glam::Vec3;

use super::Corner;

/// A value at every corner, stored as sparingly as the file gave it.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Attribute<T> {
    #[default]
    None,
    PerVertex(Vec<T>),
    PerTriangle(Vec<T>),
    PerCorner(Vec<[T; 3]>),
}

impl<T: Copy> Attribute<T> {
    /// Makes an attribute of one value for each vertex. An empty list makes no attribute.
    pub fn per_vertex(values: Vec<T>) -> Self {
        if values.is_empty() { Self::None } else { Self::PerVertex(values) }
    }

    pub fn is_none(&self) -> bool {
        matches!(self, Self::None)
    }

    pub fn at(&self, corner: Corner) -> Option<T> {
        match self {
            Self::None => None,
            Self::PerVertex(values) => Some(values[corner.vertex]),
            Self::PerTriangle(values) => Some(values[corner.triangle]),
            Self::PerCorner(values) => Some(values[corner.triangle][corner.place]),
        }
    }

    pub fn values(&self) -> &[T] {
        match self {
            Self::None => &[],
            Self::PerVertex(values) | Self::PerTriangle(values) => values,
            Self::PerCorner(values) => values.as_flattened(),
        }
    }

    pub fn values_mut(&mut self) -> &mut [T] {
        match self {
            Self::None => &mut [],
            Self::PerVertex(values) | Self::PerTriangle(values) => values,
            Self::PerCorner(values) => values.as_flattened_mut(),
        }
    }

    pub(super) fn retain_triangles(&mut self, kept: &[bool]) {
        match self {
            Self::None | Self::PerVertex(_) => {}
            Self::PerTriangle(values) => retain(values, kept),
            Self::PerCorner(values) => retain(values, kept),
        }
    }

    pub(super) fn retain_vertices(&mut self, kept: &[bool]) {
        if let Self::PerVertex(values) = self {
            retain(values, kept);
        }
    }
}

/// Keeps the values whose place in `kept` is true.
pub(super) fn retain<T>(values: &mut Vec<T>, kept: &[bool]) {
    let mut kept = kept.iter();
    values.retain(|_| kept.next() == Some(&true));
}

/// A unit vector in six bytes, or zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Normal {
    steps: [i16; 3],
}

impl Normal {
    /// A component of 1 is stored as this many steps.
    const STEPS_PER_UNIT: f32 = i16::MAX as f32;

    pub fn new(direction: Vec3) -> Self {
        let steps = (direction.normalize_or_zero() * Self::STEPS_PER_UNIT).round();
        Self { steps: steps.to_array().map(|component| component as i16) }
    }

    pub fn vector(self) -> Vec3 {
        Vec3::from(self.steps.map(f32::from)) / Self::STEPS_PER_UNIT
    }
}
