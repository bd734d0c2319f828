//! The nodes of a hierarchy.

use glam::DAffine3;

#[derive(Default)]
pub struct Node<'a> {
    /// Messages call the node by this name.
    pub name: String,
    /// The indices of the meshes that the node itself holds.
    pub meshes: Vec<usize>,
    pub children: Vec<Child<'a>>,
}

/// A node's use of another. Many nodes may use the same one.
pub struct Child<'a> {
    pub node: usize,
    pub placement: Placement<'a>,
}

/// Where a child goes in its parent.
pub enum Placement<'a> {
    /// There is one instance, with this `parent_from_child`.
    Once(DAffine3),
    /// There are many instances. Each is worked out when it is placed, so that counting them takes no memory.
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
