//! Adds up the counts that a document states, so that one that states too much is refused before its meshes are read.

use super::budget::Budget;
use super::primitive::Topology;
use super::schema::{self, Accessor, Document, Instancing, Primitive};
use super::transform;
use crate::read::graph::Weight;
use crate::{MAX_ELEMENTS, ModelError};

/// Vertices, indices and instances that the file does not store are all zero, and so show nothing. A sparse accessor
/// may leave a few of them so. More than this many, counting every use, only serve to use up memory.
const MAX_ELEMENTS_WITHOUT_DATA: usize = 1 << 16;

/// Even the smallest primitive takes about this much memory once it has been read.
const BYTES_PER_PRIMITIVE: usize = 512;

pub struct Census<'a> {
    document: &'a Document,
    budget: &'a Budget,
    /// The weight of the meshes that will be read, each counted once however often it is placed.
    to_read: Weight,
    instances: u64,
    elements_without_data: usize,
}

impl<'a> Census<'a> {
    pub fn new(document: &'a Document, budget: &'a Budget) -> Self {
        Self { document, budget, to_read: Weight::default(), instances: 0, elements_without_data: 0 }
    }

    /// Counts a mesh that will be read, and gives its weight as far as the document says.
    pub fn add_mesh(&mut self, mesh: &schema::Mesh) -> Result<Weight, ModelError> {
        self.budget.spend(mesh.primitives.len(), BYTES_PER_PRIMITIVE)?;
        let mut weight = Weight::default();
        let mut without_data = 0_usize;
        for primitive in &mesh.primitives {
            let Some(topology) = Topology::of(primitive) else { continue };
            let Some(accessor) = self.counting_accessor(primitive) else { continue };
            weight = weight.plus(stated_weight(topology, accessor.count as u64));
            // A Draco primitive's accessors have their data in its own stream.
            if primitive.extensions.draco.is_none() {
                without_data = without_data.saturating_add(accessor.count_without_data());
            }
        }
        self.to_read = self.to_read.plus(weight);
        let elements = self.to_read.triangles.saturating_add(self.to_read.points);
        if elements > MAX_ELEMENTS as u64 {
            return Err(ModelError::too_many(elements, "triangles or points by its accessors' counts"));
        }
        self.add_without_data(without_data)?;
        Ok(weight)
    }

    /// Counts a node's instances. They count even if its mesh is empty.
    pub fn add_instances(&mut self, instancing: &Instancing) -> Result<(), ModelError> {
        let Some(accessor) = self.accessor(transform::counting_accessor(instancing)) else { return Ok(()) };
        self.instances = self.instances.saturating_add(accessor.count as u64);
        Weight { placements: self.instances, ..Weight::default() }.check_limits()?;
        self.add_without_data(accessor.count_without_data())
    }

    fn add_without_data(&mut self, count: usize) -> Result<(), ModelError> {
        self.elements_without_data = self.elements_without_data.saturating_add(count);
        if self.elements_without_data > MAX_ELEMENTS_WITHOUT_DATA {
            return Err(ModelError::whole(format!(
                "it counts {} vertices or instances that have no data, and the limit is {MAX_ELEMENTS_WITHOUT_DATA}",
                self.elements_without_data
            )));
        }
        Ok(())
    }

    /// The accessor whose count is that of a primitive's corners.
    fn counting_accessor(&self, primitive: &Primitive) -> Option<&'a Accessor> {
        self.accessor(primitive.indices.or(primitive.attributes.get("POSITION").copied()))
    }

    /// An index that is out of range gives `None` here, and an error when it is read.
    fn accessor(&self, index: Option<usize>) -> Option<&'a Accessor> {
        self.document.accessors.get(index?)
    }
}

fn stated_weight(topology: Topology, corner_count: u64) -> Weight {
    match topology {
        Topology::Points => Weight { points: corner_count, ..Weight::default() },
        Topology::Triangles => Weight { triangles: corner_count / 3, ..Weight::default() },
        Topology::Strip | Topology::Fan => Weight { triangles: corner_count.saturating_sub(2), ..Weight::default() },
    }
}
