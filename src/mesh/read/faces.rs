//! Polygons, and the triangles that fill them.

use glam::DVec3;
use rayon::prelude::*;

use crate::mesh::ModelError;

/// Triangulating takes up to the square of this.
const MAX_CORNERS: usize = 100_000;

/// Faces with three or more corners each.
#[derive(Default)]
pub struct Faces {
    /// The vertex at each corner, face after face.
    pub corners: Vec<u32>,
    /// Where each face ends in `corners`.
    ends: Vec<u32>,
}

impl Faces {
    pub fn count(&self) -> usize {
        self.ends.len()
    }

    /// Makes a face of the corners pushed since the last one. With fewer than three, it drops them and gives `false`.
    pub fn close(&mut self) -> Result<bool, String> {
        let start = self.ends.last().map_or(0, |&end| end as usize);
        match self.corners.len() - start {
            0..3 => {
                self.corners.truncate(start);
                Ok(false)
            }
            size if size > MAX_CORNERS => Err(format!("a polygon has {size} corners, and the limit is {MAX_CORNERS}")),
            _ => {
                self.ends.push(self.corners.len() as u32);
                Ok(true)
            }
        }
    }

    pub fn append(&mut self, other: Self) {
        let base = self.corners.len() as u32;
        self.corners.extend(other.corners);
        self.ends.extend(other.ends.into_iter().map(|end| base + end));
    }

    /// Every face of n corners becomes n − 2 triangles, which stay inside it if it is concave.
    pub fn triangulate(self, positions: &[DVec3]) -> Result<(Vec<[u32; 3]>, Split), ModelError> {
        let count = self.corners.len() - 2 * self.ends.len();
        if count > crate::mesh::MAX_ELEMENTS {
            return Err(ModelError::too_many(count, "triangles"));
        } else if count == self.ends.len() {
            return Ok((self.corners.as_chunks().0.to_vec(), Split::AllTriangles));
        }
        let faces = (0..self.ends.len()).into_par_iter().flat_map_iter(|face| {
            let start = if face == 0 { 0 } else { self.ends[face - 1] };
            let outline: Vec<DVec3> =
                (start..self.ends[face]).map(|i| positions[self.corners[i as usize] as usize]).collect();
            fill(&outline).into_iter().map(move |triangle| (triangle.map(|corner| start + corner), face as u32))
        });
        let (corners, faces) = faces.unzip();
        let split = Split::Polygons { corners, faces };
        Ok((split.per_corner(&self.corners), split))
    }
}

/// Where each triangle came from, so that what the faces carried can follow.
pub enum Split {
    AllTriangles,
    Polygons { corners: Vec<[u32; 3]>, faces: Vec<u32> },
}

impl Split {
    pub fn per_corner<T: Copy>(&self, values: &[T]) -> Vec<[T; 3]> {
        match self {
            Self::AllTriangles => values.as_chunks().0.to_vec(),
            Self::Polygons { corners, .. } => corners.iter().map(|each| each.map(|i| values[i as usize])).collect(),
        }
    }

    pub fn per_triangle<T: Copy>(&self, of_faces: Vec<T>) -> Vec<T> {
        match self {
            Self::Polygons { faces, .. } if !of_faces.is_empty() => {
                faces.iter().map(|&i| of_faces[i as usize]).collect()
            }
            _ => of_faces,
        }
    }
}

fn fill(outline: &[DVec3]) -> Vec<[u32; 3]> {
    let size = outline.len();
    let fan = || (1..size as u32 - 1).map(|i| [0, i, i + 1]).collect();
    let area_normal = |[a, b, c]: [usize; 3]| (outline[b] - outline[a]).cross(outline[c] - outline[a]);
    let normal: DVec3 = (1..size - 1).map(|i| area_normal([0, i, i + 1])).sum();
    let Some(normal) = normal.try_normalize() else { return fan() };
    if (1..size - 1).all(|i| area_normal([0, i, i + 1]).dot(normal) > 0.0) {
        return fan();
    }
    let (u, v) = normal.any_orthonormal_pair();
    let flat = outline.iter().map(|&point| [(point - outline[0]).dot(u), (point - outline[0]).dot(v)]);
    let mut indices: Vec<u32> = Vec::new();
    earcut::Earcut::new().earcut(flat, &[], &mut indices);
    let facing = |&[a, b, c]: &[u32; 3]| {
        if area_normal([a, b, c].map(|i| i as usize)).dot(normal) < 0.0 { [a, c, b] } else { [a, b, c] }
    };
    let mut triangles: Vec<[u32; 3]> = indices.as_chunks().0.iter().map(facing).collect();
    // Corners on a straight edge need no triangle, but the count of n − 2 is promised.
    triangles.resize(size - 2, [0; 3]);
    triangles
}
