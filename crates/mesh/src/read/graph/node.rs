//! The nodes of a scene graph.

use glam::DAffine3;

#[derive(Default)]
pub struct Node<'a> {
    /// The node's name in error messages.
    pub name: String,
    /// The indices of the meshes that the node itself holds.
    pub meshes: Vec<usize>,
    pub children: Vec<Child<'a>>,
}

/// An edge from a parent to a child. A node may have many parents.
pub struct Child<'a> {
    pub node: usize,
    pub placement: Placement<'a>,
}

/// A child's transform relative to its parent.
pub enum Placement<'a> {
    /// One instance, with this `parent_from_child`.
    Once(DAffine3),
    /// Many instances. Each transform is computed on demand, so that counting them takes no memory.
    Many { count: usize, parent_from_instance: Box<dyn Fn(usize) -> DAffine3 + 'a> },
}

impl Placement<'_> {
    pub fn instance_count(&self) -> usize {
        match self {
            Self::Once(_) => 1,
            Self::Many { count, .. } => *count,
        }
    }

    pub fn parent_from_child(&self, instance: usize) -> DAffine3 {
        match self {
            Self::Once(parent_from_child) => *parent_from_child,
            Self::Many { parent_from_instance, .. } => parent_from_instance(instance),
        }
    }
}
