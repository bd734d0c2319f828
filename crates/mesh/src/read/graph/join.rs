//! Appends a transformed mesh to the merged mesh.

use glam::{DAffine3, DMat3, DVec3, Vec2};
use rayon::prelude::*;

use crate::{Attribute, Mesh, Normal, WHITE};

pub fn append(merged: &mut Mesh<DVec3>, part: &Mesh<DVec3>, merged_from_part: DAffine3) {
    let linear = merged_from_part.matrix3;
    let join = Join {
        vertices_before: merged.positions.len(),
        vertices_after: merged.positions.len() + part.positions.len(),
        triangles_before: merged.triangles.len(),
        triangles_after: merged.triangles.len() + part.triangles.len(),
        is_mirrored: linear.determinant() < 0.0,
    };
    let renumber = |triangle: &[u32; 3]| join.fix_winding(triangle.map(|vertex| join.vertices_before as u32 + vertex));
    merged.positions.extend(part.positions.iter().map(|&position| merged_from_part.transform_point3(position)));
    merged.triangles.extend(part.triangles.iter().map(renumber));
    merged.material_of.extend(&part.material_of);

    join.attribute(&mut merged.normals, &part.normals, Normal::default(), normal_transform(linear));
    join.attribute(&mut merged.colours, &part.colours, WHITE, |colour| colour);
    join.attribute(&mut merged.uvs, &part.uvs, Vec2::ZERO, |uv| uv);
    join.attribute(&mut merged.second_uvs, &part.second_uvs, Vec2::ZERO, |uv| uv);
}

/// Gives what [`append`] would give for an empty mesh, but reuses the part's memory where it can.
pub fn transformed(mut part: Mesh<DVec3>, merged_from_part: DAffine3) -> Mesh<DVec3> {
    let linear = merged_from_part.matrix3;
    if linear.determinant() < 0.0 || matches!(part.normals, Attribute::PerCorner(_)) {
        let mut merged = Mesh::default();
        append(&mut merged, &part, merged_from_part);
        return merged;
    }
    part.positions.par_iter_mut().for_each(|position| *position = merged_from_part.transform_point3(*position));
    if let Attribute::PerVertex(normals) = &mut part.normals {
        let transform = normal_transform(linear);
        normals.par_iter_mut().for_each(|normal| *normal = transform(*normal));
    }
    part
}

fn normal_transform(linear: DMat3) -> impl Fn(Normal) -> Normal + Sync {
    // Under non-uniform scale, only the inverse transpose keeps a normal perpendicular to its surface.
    let normal_matrix = linear.inverse().transpose();
    move |normal| Normal::new((normal_matrix * normal.vector().as_dvec3()).normalize_or_zero().as_vec3())
}

/// The merged mesh's vertex and triangle counts, before and after a part is appended.
struct Join {
    vertices_before: usize,
    vertices_after: usize,
    triangles_before: usize,
    triangles_after: usize,
    is_mirrored: bool,
}

impl Join {
    /// Swaps two corners under a mirroring transform, which would otherwise reverse the winding.
    fn fix_winding<T>(&self, [a, b, c]: [T; 3]) -> [T; 3] {
        if self.is_mirrored { [a, c, b] } else { [a, b, c] }
    }

    /// Appends the part's values, mapped by `transform`. Whichever side lacks the attribute is filled with `absent`.
    fn attribute<T: Copy>(
        &self,
        merged: &mut Attribute<T>,
        part: &Attribute<T>,
        absent: T,
        transform: impl Fn(T) -> T,
    ) {
        if merged.is_none() {
            *merged = match part {
                Attribute::PerVertex(_) => Attribute::PerVertex(vec![absent; self.vertices_before]),
                Attribute::PerCorner(_) => Attribute::PerCorner(vec![[absent; 3]; self.triangles_before]),
                Attribute::None | Attribute::PerTriangle(_) => return,
            };
        }
        match merged {
            Attribute::PerVertex(all) => {
                if let Attribute::PerVertex(more) = part {
                    all.extend(more.iter().map(|&value| transform(value)));
                }
                all.resize(self.vertices_after, absent);
            }
            Attribute::PerCorner(all) => {
                if let Attribute::PerCorner(more) = part {
                    all.extend(more.iter().map(|values| self.fix_winding(values.map(&transform))));
                }
                all.resize(self.triangles_after, [absent; 3]);
            }
            Attribute::None | Attribute::PerTriangle(_) => {}
        }
    }
}
