//! The size of the model as it would be exported. Measuring it visits every vertex, so the result is cached.

use std::sync::{Arc, Weak};

use glam::DVec3;
use trackball_io::text::figures::rounded;
use trackball_mesh::Model;
use trackball_viewer::rotation::LengthUnit;

/// A value computed from a model, cached until the model or the key changes.
pub struct ModelCache<Key, Value>(Option<(Weak<Model>, Key, Value)>);

impl<Key, Value> Default for ModelCache<Key, Value> {
    fn default() -> Self {
        Self(None)
    }
}

impl<Key: PartialEq, Value> ModelCache<Key, Value> {
    pub fn get(&mut self, model: &Arc<Model>, key: Key, measure: impl FnOnce() -> Value) -> &Value {
        self.0.take_if(|(known, known_key, _)| known.as_ptr() != Arc::as_ptr(model) || *known_key != key);
        let (.., value) = self.0.get_or_insert_with(|| (Arc::downgrade(model), key, measure()));
        value
    }
}

pub fn text(size: DVec3, unit: Option<LengthUnit>) -> String {
    // A flat model's thickness is only rounding error, so show it as zero.
    let least = size.max_element() * f64::from(f32::EPSILON);
    let sides = size.to_array().map(|side| rounded(if side < least { 0.0 } else { side })).join(" × ");
    match unit {
        Some(unit) => format!("{sides} {unit}"),
        None => sides,
    }
}
