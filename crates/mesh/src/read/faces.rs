//! Polygon faces and their triangulation.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::source::ModelInput;
use super::sweep;
use crate::{Extra, MAX_ELEMENTS, ModelError};

/// Limit on the corners of one polygon, because one that crosses itself takes quadratic time.
const MAX_CORNERS: usize = 100_000;

/// A concave polygon with more corners than this is swept. Ear clipping is quadratic, but it makes better triangles, and
/// accepts an outline that touches or crosses itself.
const MAX_CLIPPED_CORNERS: usize = 1000;

/// Faces with three or more corners each.
#[derive(Default)]
pub struct Faces {
    /// The vertex index of each corner, face after face.
    pub corners: Vec<u32>,
    /// Number of triangles before the first larger polygon. In most files this is every face.
    leading_triangles: usize,
    /// End offset in `corners` of each face after the leading triangles.
    ends: Vec<u32>,
}

/// The outcome of [`Faces::close`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Closed {
    Kept,
    /// The face had fewer than three corners.
    Dropped,
}

pub struct Triangulation {
    pub triangles: Vec<[u32; 3]>,
    pub origins: Origins,
}

impl Faces {
    pub fn of_triangles(triangles: Vec<[u32; 3]>) -> Self {
        Self { leading_triangles: triangles.len(), corners: triangles.into_flattened(), ends: Vec::new() }
    }

    pub fn count(&self) -> usize {
        self.leading_triangles + self.ends.len()
    }

    /// Ends the current face, which consists of the corners pushed since the previous face.
    #[inline]
    pub fn close(&mut self) -> Result<Closed, String> {
        let start = self.start_of(self.count()) as usize;
        let size = self.corners.len() - start;
        if size < 3 {
            self.corners.truncate(start);
            return Ok(Closed::Dropped);
        }
        if size > MAX_CORNERS {
            return Err(format!("a polygon has {size} corners, and the limit is {MAX_CORNERS}"));
        }
        if size == 3 && self.ends.is_empty() {
            self.leading_triangles += 1;
        } else {
            self.ends.push(self.corners.len() as u32);
        }
        Ok(Closed::Kept)
    }

    pub fn append(&mut self, other: Self) {
        let base = self.corners.len() as u32;
        if self.ends.is_empty() {
            self.leading_triangles += other.leading_triangles;
        } else {
            self.ends.extend((1..=other.leading_triangles as u32).map(|count| base + 3 * count));
        }
        self.corners.extend(other.corners);
        self.ends.extend(other.ends.into_iter().map(|end| base + end));
    }

    /// Splits every face of n corners into n − 2 triangles. Concave faces are handled correctly.
    pub fn triangulate(self, positions: &[DVec3]) -> Result<Triangulation, ModelError> {
        let triangle_count = self.corners.len() - 2 * self.count();
        if triangle_count > MAX_ELEMENTS {
            return Err(ModelError::too_many(triangle_count, "triangles"));
        }
        if self.ends.is_empty() {
            return Ok(Triangulation { triangles: into_triangles(self.corners), origins: Origins::AllTriangles });
        }
        let origins = self.triangulate_all(positions);
        Ok(Triangulation { triangles: origins.per_corner(&self.corners), origins })
    }

    /// Where a face starts in `corners`.
    #[inline]
    fn start_of(&self, face: usize) -> u32 {
        if face <= self.leading_triangles { 3 * face as u32 } else { self.ends[face - self.leading_triangles - 1] }
    }

    fn triangulate_all(&self, positions: &[DVec3]) -> Origins {
        let corners_and_faces = (0..self.count()).into_par_iter().flat_map_iter(|face| {
            let start = self.start_of(face);
            let vertices = &self.corners[start as usize..self.start_of(face + 1) as usize];
            let outline: Vec<DVec3> = vertices.iter().map(|&vertex| positions[vertex as usize]).collect();
            triangulate_polygon(&outline)
                .into_iter()
                .map(move |triangle| (triangle.map(|corner| start + corner), face as u32))
        });
        let (corners, faces) = corners_and_faces.unzip();
        Origins::Polygons { corners, faces }
    }
}

/// Maps triangles back to their faces and corners, so that attributes can be carried over.
pub enum Origins {
    /// Every face was a triangle already.
    AllTriangles,
    Polygons {
        /// The indices of each triangle's corners among those of all the faces.
        corners: Vec<[u32; 3]>,
        /// The index of each triangle's face.
        faces: Vec<u32>,
    },
}

impl Origins {
    /// Records [`Extra::Polygons`] if any face had more than three corners.
    pub fn note(&self, source: &mut ModelInput<'_>) {
        if matches!(self, Self::Polygons { .. }) {
            source.note_extra(Extra::Polygons);
        }
    }

    /// Maps one value per face corner to three values per triangle.
    pub fn per_corner<T: Copy>(&self, of_corners: &[T]) -> Vec<[T; 3]> {
        match self {
            Self::AllTriangles => in_threes(of_corners).to_vec(),
            Self::Polygons { corners, .. } => {
                corners.iter().map(|triangle| triangle.map(|corner| of_corners[corner as usize])).collect()
            }
        }
    }

    /// Maps one value per face to one value per triangle. An empty list stays empty.
    pub fn per_triangle<T: Copy>(&self, of_faces: Vec<T>) -> Vec<T> {
        match self {
            Self::Polygons { faces, .. } if !of_faces.is_empty() => {
                faces.iter().map(|&face| of_faces[face as usize]).collect()
            }
            _ => of_faces,
        }
    }
}

/// Like [`in_threes`], but reuses the corners' allocation.
pub fn into_triangles(corners: Vec<u32>) -> Vec<[u32; 3]> {
    // The cast needs a capacity that is a multiple of three.
    let corners = corners.into_boxed_slice().into_vec();
    bytemuck::try_cast_vec(corners).unwrap_or_else(|(_, corners)| in_threes(&corners).to_vec())
}

/// Groups a list of corners into triangles, and drops any remainder.
pub fn in_threes<T>(corners: &[T]) -> &[[T; 3]] {
    let (triangles, _left_over) = corners.as_chunks();
    triangles
}

/// The triangles of a strip. Every second one has two corners swapped, to keep the winding consistent.
pub fn strip_triangles<T: Copy>(strip: &[T]) -> impl Iterator<Item = [T; 3]> {
    strip.array_windows().enumerate().map(|(i, &[a, b, c])| if i % 2 == 0 { [a, b, c] } else { [b, a, c] })
}

/// Triangulates a polygon. The triangles are indices into `outline`.
fn triangulate_polygon(outline: &[DVec3]) -> Vec<[u32; 3]> {
    let fan = (1..outline.len() as u32 - 1).map(|corner| [0, corner, corner + 1]);
    let summed_normal: DVec3 = fan.clone().map(|triangle| area_normal(outline, triangle)).sum();
    let Some(normal) = summed_normal.try_normalize() else { return fan.collect() };
    // A fan stays inside the polygon if none of its triangles is flipped.
    if fan.clone().all(|triangle| area_normal(outline, triangle).dot(normal) > 0.0) {
        fan.collect()
    } else {
        triangulate_concave(outline, normal)
    }
}

/// Triangulates a concave polygon in the plane that has this normal.
fn triangulate_concave(outline: &[DVec3], normal: DVec3) -> Vec<[u32; 3]> {
    let (u, v) = normal.any_orthonormal_pair();
    let in_plane = outline.iter().map(|&point| [(point - outline[0]).dot(u), (point - outline[0]).dot(v)]);
    if outline.len() > MAX_CLIPPED_CORNERS
        && let Some(triangles) = sweep::triangulate(&Vec::from_iter(in_plane.clone().map(DVec2::from)))
    {
        return triangles;
    }
    let mut indices: Vec<u32> = Vec::new();
    earcut::Earcut::new().earcut(in_plane, &[], &mut indices);
    let mut triangles = in_threes(&indices).to_vec();
    for triangle in &mut triangles {
        if area_normal(outline, *triangle).dot(normal) < 0.0 {
            triangle.swap(1, 2);
        }
    }
    // Collinear corners give fewer triangles. Pad with degenerate ones, since callers expect exactly n − 2.
    triangles.resize(outline.len() - 2, [0; 3]);
    triangles
}

#[inline]
fn area_normal(outline: &[DVec3], triangle: [u32; 3]) -> DVec3 {
    let [a, b, c] = triangle.map(|corner| outline[corner as usize]);
    (b - a).cross(c - a)
}
