//! Turns a hierarchy of placed, shared meshes, as glTF and 3MF have, into one mesh.

use glam::{DAffine3, DVec3};

use crate::job::Progress;
use crate::mesh::{Attribute, MAX_ELEMENTS, Mesh, ModelError, Normal, WHITE};

/// Walking more placements than this would take seconds.
const MAX_PLACEMENTS: u64 = 20_000_000;

#[derive(Clone, Default)]
pub struct Node {
    /// For messages.
    pub name: String,
    pub meshes: Vec<usize>,
    /// Each node below, with `this_from_child`.
    pub children: Vec<(usize, DAffine3)>,
}

/// How much there is below a node.
#[derive(Clone, Copy, Default)]
struct Weight {
    triangles: u64,
    vertices: u64,
    placements: u64,
}

impl Weight {
    fn add(&mut self, other: Self) {
        self.triangles = self.triangles.saturating_add(other.triangles);
        self.vertices = self.vertices.saturating_add(other.vertices);
        self.placements = self.placements.saturating_add(other.placements);
    }
}

#[derive(Clone, Copy)]
enum Visit {
    New,
    Open,
    Done(Weight),
}

/// Every instance below `root`, placed. The meshes share one list of materials, which the caller adds, and
/// their attributes of one kind are all per vertex or all per corner. All indices must be in range,
/// and all vertices in use.
pub fn flatten(
    nodes: &[Node],
    root: usize,
    meshes: &[Mesh<DVec3>],
    progress: &Progress,
) -> Result<Mesh<DVec3>, ModelError> {
    let visits = weigh(nodes, root, meshes)?;
    let weight_of = |node: usize| if let Visit::Done(weight) = visits[node] { weight } else { Weight::default() };
    let total = weight_of(root);
    if total.triangles > MAX_ELEMENTS as u64 {
        return Err(ModelError::too_many(total.triangles, "triangles, counting every instance"));
    } else if total.triangles == 0 && total.vertices > MAX_ELEMENTS as u64 {
        return Err(ModelError::too_many(total.vertices, "points, counting every instance"));
    } else if total.placements > MAX_PLACEMENTS {
        return Err(ModelError::whole(format_args!(
            "its parts are placed {} times, and the limit is 20 million",
            total.placements
        )));
    }
    let mut whole = Mesh::default();
    let mut waiting = vec![(root, DAffine3::IDENTITY)];
    while let Some((node, whole_from_node)) = waiting.pop() {
        progress.check()?;
        // Points beside triangles are left out: a model is one or the other.
        for mesh in nodes[node]
            .meshes
            .iter()
            .map(|&mesh| &meshes[mesh])
            .filter(|mesh| mesh.is_cloud() == (total.triangles == 0))
        {
            append(&mut whole, mesh, whole_from_node);
        }
        let filled = nodes[node].children.iter().rev().filter(|(child, _)| weight_of(*child).vertices > 0);
        waiting.extend(filled.map(|&(child, node_from_child)| (child, whole_from_node * node_from_child)));
    }
    Ok(whole)
}

/// Counts without placing anything, so that instances that multiply are refused at once.
fn weigh(nodes: &[Node], root: usize, meshes: &[Mesh<DVec3>]) -> Result<Vec<Visit>, ModelError> {
    let mut visits = vec![Visit::New; nodes.len()];
    let mut path = vec![(root, 0, Weight::default())];
    visits[root] = Visit::Open;
    while let Some((node, next_child, weight)) = path.last_mut() {
        match nodes[*node].children.get(*next_child).map(|&(child, _)| (child, visits[child])) {
            Some((child, Visit::Open)) => {
                return Err(ModelError::at(&nodes[child].name, "it contains itself: the hierarchy has a cycle"));
            }
            Some((child, Visit::New)) => {
                visits[child] = Visit::Open;
                path.push((child, 0, Weight::default()));
            }
            Some((_, Visit::Done(below))) => {
                weight.add(below);
                *next_child += 1;
            }
            None => {
                for mesh in nodes[*node].meshes.iter().map(|&mesh| &meshes[mesh]) {
                    weight.add(Weight {
                        triangles: mesh.triangles.len() as u64,
                        vertices: mesh.positions.len() as u64,
                        placements: 0,
                    });
                }
                weight.add(Weight { placements: u64::from(weight.vertices > 0), ..Weight::default() });
                visits[*node] = Visit::Done(*weight);
                path.pop();
            }
        }
    }
    Ok(visits)
}

fn append(whole: &mut Mesh<DVec3>, part: &Mesh<DVec3>, whole_from_part: DAffine3) {
    let linear = whole_from_part.matrix3;
    let is_mirrored = linear.determinant() < 0.0;
    let join = Join {
        vertices: [whole.positions.len(), part.positions.len()],
        triangles: [whole.triangles.len(), part.triangles.len()],
        is_mirrored,
    };
    let base = whole.positions.len() as u32;
    whole.positions.extend(part.positions.iter().map(|&position| whole_from_part.transform_point3(position)));
    whole.triangles.extend(part.triangles.iter().map(|triangle| join.facing_out(triangle.map(|vertex| base + vertex))));
    whole.material_of.extend(&part.material_of);

    let for_normals = linear.inverse().transpose();
    let turn = |normal: Normal| Normal::new((for_normals * normal.vector().as_dvec3()).normalize_or_zero().as_vec3());
    join.attribute(&mut whole.normals, &part.normals, Normal::default(), turn);
    join.attribute(&mut whole.colours, &part.colours, WHITE, |colour| colour);
    join.attribute(&mut whole.uvs, &part.uvs, glam::Vec2::ZERO, |uv| uv);
}

/// The counts of the whole so far and of the part that joins it.
struct Join {
    vertices: [usize; 2],
    triangles: [usize; 2],
    is_mirrored: bool,
}

impl Join {
    fn facing_out<T>(&self, [a, b, c]: [T; 3]) -> [T; 3] {
        if self.is_mirrored { [a, c, b] } else { [a, b, c] }
    }

    /// Whichever side lacks the attribute gets `absent`.
    fn attribute<T: Copy>(&self, whole: &mut Attribute<T>, part: &Attribute<T>, absent: T, place: impl Fn(T) -> T) {
        match (&*whole, part) {
            (Attribute::None, Attribute::PerVertex(_)) => *whole = Attribute::PerVertex(vec![absent; self.vertices[0]]),
            (Attribute::None, Attribute::PerCorner(_)) => {
                *whole = Attribute::PerCorner(vec![[absent; 3]; self.triangles[0]])
            }
            _ => {}
        }
        match (whole, part) {
            (Attribute::PerVertex(all), Attribute::PerVertex(more)) => {
                all.extend(more.iter().map(|&value| place(value)))
            }
            (Attribute::PerVertex(all), _) => all.resize(self.vertices.iter().sum(), absent),
            (Attribute::PerCorner(all), Attribute::PerCorner(more)) => {
                all.extend(more.iter().map(|values| self.facing_out(values.map(&place))));
            }
            (Attribute::PerCorner(all), _) => all.resize(self.triangles.iter().sum(), [absent; 3]),
            _ => {}
        }
    }
}
