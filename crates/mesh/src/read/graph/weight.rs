//! Counts what a hierarchy holds without placing anything, so that instances that multiply are refused at once.

use super::node::Node;
use crate::{MAX_ELEMENTS, Mesh, ModelError};

/// Walking more placements than this would take seconds.
const MAX_PLACEMENTS: u64 = 20_000_000;

/// How much a mesh holds, or a node and all below it.
#[derive(Clone, Copy, Default)]
pub struct Weight {
    pub triangles: u64,
    /// Only the points of clouds count, not the vertices of triangles.
    pub points: u64,
    /// The count of nodes to walk, with every instance.
    pub placements: u64,
}

impl Weight {
    pub fn of_mesh<P>(mesh: &Mesh<P>) -> Self {
        let points = if mesh.is_cloud() { mesh.positions.len() } else { 0 };
        Self { triangles: mesh.triangles.len() as u64, points: points as u64, placements: 0 }
    }

    pub fn is_empty(self) -> bool {
        self.triangles == 0 && self.points == 0
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            triangles: self.triangles.saturating_add(other.triangles),
            points: self.points.saturating_add(other.points),
            placements: self.placements.saturating_add(other.placements),
        }
    }

    fn times(self, count: u64) -> Self {
        Self {
            triangles: self.triangles.saturating_mul(count),
            points: self.points.saturating_mul(count),
            placements: self.placements.saturating_mul(count),
        }
    }

    /// Fails if a model of this weight would pass a limit.
    pub fn check_limits(self) -> Result<(), ModelError> {
        if self.triangles > MAX_ELEMENTS as u64 {
            return Err(ModelError::too_many(self.triangles, "triangles, counting every instance"));
        }
        // Points beside triangles are left out, and so they cost nothing.
        if self.triangles == 0 && self.points > MAX_ELEMENTS as u64 {
            return Err(ModelError::too_many(self.points, "points, counting every instance"));
        }
        if self.placements > MAX_PLACEMENTS {
            let millions = MAX_PLACEMENTS / 1_000_000;
            let cause = format!("its parts are placed {} times, and the limit is {millions} million", self.placements);
            return Err(ModelError::whole(cause));
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
enum Visit {
    New,
    /// The node is on the path from the root to the one being weighed.
    Open,
    Done,
}

/// A node on the path from the root.
struct Step {
    node: usize,
    next_child: usize,
}

/// The weight of each node with all below it, given the weight of what each holds itself. A node that the root does
/// not reach weighs nothing. It fails if there is a cycle, or if the root's weight passes a limit.
pub fn weigh(nodes: &[Node<'_>], root: usize, own_weight: impl Fn(usize) -> Weight) -> Result<Vec<Weight>, ModelError> {
    let mut weights = vec![Weight::default(); nodes.len()];
    let mut visits = vec![Visit::New; nodes.len()];
    // A hierarchy may be too deep for recursion.
    let mut path = vec![Step { node: root, next_child: 0 }];
    visits[root] = Visit::Open;
    while let Some(step) = path.last_mut() {
        let node = step.node;
        let Some(child) = nodes[node].children.get(step.next_child) else {
            let mut weight = weights[node].plus(own_weight(node));
            // An empty node is never walked.
            if !weight.is_empty() {
                weight.placements = weight.placements.saturating_add(1);
            }
            weights[node] = weight;
            visits[node] = Visit::Done;
            path.pop();
            continue;
        };
        match visits[child.node] {
            Visit::New => {
                visits[child.node] = Visit::Open;
                path.push(Step { node: child.node, next_child: 0 });
            }
            Visit::Open => {
                return Err(ModelError::at(&nodes[child.node].name, "it contains itself: the hierarchy has a cycle"));
            }
            Visit::Done => {
                let instances = weights[child.node].times(child.placement.instance_count() as u64);
                weights[node] = weights[node].plus(instances);
                step.next_child += 1;
            }
        }
    }
    weights[root].check_limits()?;
    Ok(weights)
}
