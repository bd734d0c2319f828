//! The size of the model as it would be exported. Measuring it visits every vertex, so the result is cached.

use std::sync::{Arc, Mutex, Weak};
use std::task::Waker;
use std::time::Duration;

use egui::Ui;
use glam::DVec3;
use trackball_io::job::{Job, Load};
use trackball_io::text::figures::rounded;
use trackball_mesh::Model;
use trackball_rotation::LengthUnit;

use super::widgets::Remembered;

/// A model with no more vertices than this is measured at once. A larger one is measured by a background job.
pub const MAX_VERTICES_AT_ONCE: usize = 100_000;

const POLL_INTERVAL: Duration = Duration::from_millis(30);

/// A cached value that is computed from a model.
pub type ModelCache<Key, Value> = Remembered<Option<Measurement<Key, Value>>>;

#[derive(Clone)]
pub struct Measurement<Key, Value> {
    model: Weak<Model>,
    key: Key,
    value: Option<Value>,
    job: Option<Arc<Mutex<Job<Value>>>>,
}

impl<Key, Value> ModelCache<Key, Value>
where
    Key: PartialEq + Clone + Send + Sync + 'static,
    Value: Clone + Send + Sync + 'static,
{
    /// Returns the value for this model and key, or `None` while it is being measured.
    pub fn get_or_measure(
        &self,
        ui: &Ui,
        model: &Arc<Model>,
        key: Key,
        measure: impl FnOnce(&Model) -> Value + Send + 'static,
    ) -> Option<Value> {
        let is_wanted =
            |known: &Measurement<Key, Value>| known.model.as_ptr() == Arc::as_ptr(model) && known.key == key;
        let known = self.get(ui).filter(is_wanted);
        let mut measurement = known.unwrap_or_else(|| Measurement::start(model, key, measure));
        if let Some(job) = &measurement.job {
            let outcome = job.lock().ok()?.outcome();
            match outcome {
                Some(outcome) => (measurement.value, measurement.job) = (outcome.ok(), None),
                None => ui.ctx().request_repaint_after(POLL_INTERVAL),
            }
        }
        self.set(ui, Some(measurement.clone()));
        measurement.value
    }
}

impl<Key, Value: Send + 'static> Measurement<Key, Value> {
    fn start(model: &Arc<Model>, key: Key, measure: impl FnOnce(&Model) -> Value + Send + 'static) -> Self {
        let mut measurement = Self { model: Arc::downgrade(model), key, value: None, job: None };
        if model.mesh.positions.len() <= MAX_VERTICES_AT_ONCE {
            measurement.value = Some(measure(model));
        } else {
            let model = model.clone();
            let job = Job::start(Load::Computing, Waker::noop(), move |_| measure(&model));
            measurement.job = Some(Arc::new(Mutex::new(job)));
        }
        measurement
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
