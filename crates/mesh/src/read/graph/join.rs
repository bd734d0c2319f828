//! Adds a placed mesh to the whole.

use glam::{DAffine3, DVec3, Vec2};

use crate::{Attribute, Mesh, Normal, WHITE};

pub fn append(whole: &mut Mesh<DVec3>, part: &Mesh<DVec3>, whole_from_part: DAffine3) {
    let linear = whole_from_part.matrix3;
    let join = Join {
        vertices_before: whole.positions.len(),
        vertices_after: whole.positions.len() + part.positions.len(),
        triangles_before: whole.triangles.len(),
        triangles_after: whole.triangles.len() + part.triangles.len(),
        is_mirrored: linear.determinant() < 0.0,
    };
    let renumber = |triangle: &[u32; 3]| join.facing_out(triangle.map(|vertex| join.vertices_before as u32 + vertex));
    whole.positions.extend(part.positions.iter().map(|&position| whole_from_part.transform_point3(position)));
    whole.triangles.extend(part.triangles.iter().map(renumber));
    whole.material_of.extend(&part.material_of);

    // Under an uneven scale, only the inverse transpose keeps a normal perpendicular to its surface.
    let for_normals = linear.inverse().transpose();
    let turn = |normal: Normal| Normal::new((for_normals * normal.vector().as_dvec3()).normalize_or_zero().as_vec3());
    join.attribute(&mut whole.normals, &part.normals, Normal::default(), turn);
    join.attribute(&mut whole.colours, &part.colours, WHITE, |colour| colour);
    join.attribute(&mut whole.uvs, &part.uvs, Vec2::ZERO, |uv| uv);
    join.attribute(&mut whole.second_uvs, &part.second_uvs, Vec2::ZERO, |uv| uv);
}

/// The counts of the whole, before and after a part joins it.
struct Join {
    vertices_before: usize,
    vertices_after: usize,
    triangles_before: usize,
    triangles_after: usize,
    is_mirrored: bool,
}

impl Join {
    /// A mirror would turn a triangle inside out, unless two of its corners are swapped.
    fn facing_out<T>(&self, [a, b, c]: [T; 3]) -> [T; 3] {
        if self.is_mirrored { [a, c, b] } else { [a, b, c] }
    }

    /// Adds the part's values, each changed by `place`. Whichever side lacks the attribute gets `absent`.
    fn attribute<T: Copy>(&self, whole: &mut Attribute<T>, part: &Attribute<T>, absent: T, place: impl Fn(T) -> T) {
        if whole.is_none() {
            *whole = match part {
                Attribute::PerVertex(_) => Attribute::PerVertex(vec![absent; self.vertices_before]),
                Attribute::PerCorner(_) => Attribute::PerCorner(vec![[absent; 3]; self.triangles_before]),
                Attribute::None | Attribute::PerTriangle(_) => return,
            };
        }
        match whole {
            Attribute::PerVertex(all) => {
                if let Attribute::PerVertex(more) = part {
                    all.extend(more.iter().map(|&value| place(value)));
                }
                all.resize(self.vertices_after, absent);
            }
            Attribute::PerCorner(all) => {
                if let Attribute::PerCorner(more) = part {
                    all.extend(more.iter().map(|values| self.facing_out(values.map(&place))));
                }
                all.resize(self.triangles_after, [absent; 3]);
            }
            Attribute::None | Attribute::PerTriangle(_) => {}
        }
    }
}
