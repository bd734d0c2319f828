//! Keyframes, and the edits on them. Every edit keeps the keyframes sorted by time.

use std::sync::Arc;

use trackball_rotation::{Curve, CurveError, Key, Method, Rotation};

use super::timeline::Skip;
use super::{HeldAngles, Span};

pub const MAX_KEYS: usize = 1000;

/// The cursor counts as being on a keyframe within this many seconds. Edits keep keyframes at least half of this apart.
const ON_KEY_S: f64 = 0.01;

/// The latest time that a keyframe can be moved to. It exceeds any Unix timestamp, yet an `f64` of this size is still
/// precise to a hundredth of a second.
const LATEST_KEY_S: f64 = 1e13;

/// Default interval between the last keyframe and a newly added one.
const USUAL_GAP_S: f64 = 2.0;

/// At most [`MAX_KEYS`] keyframes, sorted by time. Clones share their storage, so every undo step can hold a copy.
#[derive(Clone, Debug, Default)]
pub struct Keys(Arc<Vec<Keyframe>>);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Keyframe {
    pub time: f64,
    /// The attitude, which is independent of any engine.
    pub rotation: Rotation,
    /// The angles that Euler interpolation uses, if the keyframe was typed or dragged as angles.
    pub angles: Option<HeldAngles>,
}

impl From<Key> for Keyframe {
    fn from(Key { time, rotation }: Key) -> Self {
        Self { time, rotation, angles: None }
    }
}

/// A keyframe without its time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct KeyPose {
    pub attitude: Rotation,
    pub angles: Option<HeldAngles>,
}

impl KeyPose {
    fn at(self, time: f64) -> Keyframe {
        Keyframe { time, rotation: self.attitude, angles: self.angles }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum KeyAction {
    /// Adds a keyframe with the current attitude at the timeline's cursor.
    Add,
    Set(usize, KeyPose),
    Retime(usize, f64),
    Delete(usize),
    Clear,
    Replace(Keys),
}

#[derive(Debug, thiserror::Error)]
pub enum KeysError {
    #[error("a timeline holds at most {MAX_KEYS} keyframes")]
    TooMany,
    #[error(transparent)]
    Order(#[from] CurveError),
}

impl Keys {
    pub fn new(keys: Vec<impl Into<Keyframe>>) -> Result<Self, KeysError> {
        let keys: Vec<Keyframe> = keys.into_iter().map(Into::into).collect();
        if keys.len() > MAX_KEYS {
            return Err(KeysError::TooMany);
        }
        if !keys.is_empty() {
            let plain = keys.iter().map(|&Keyframe { time, rotation, .. }| Key { time, rotation });
            Curve::new(&Vec::from_iter(plain), Method::Slerp)?;
        }
        Ok(Self(Arc::new(keys)))
    }

    pub(super) fn map_attitudes(&mut self, change: impl Fn(Rotation) -> Rotation) {
        for key in Arc::make_mut(&mut self.0) {
            key.rotation = change(key.rotation);
        }
    }

    pub fn span(&self) -> Option<Span> {
        Some(Span { start_s: self.first()?.time, end_s: self.last()?.time })
    }

    /// Returns the index of the nearest keyframe before or after `time_s`. If there is none in that direction, returns
    /// the first or last index.
    pub(super) fn index_after_skip(&self, time_s: f64, skip: Skip) -> Option<usize> {
        skip.nearest(self, |key| key.time, time_s)
    }

    /// Applies an edit, and returns the index of the keyframe to select afterwards.
    pub(super) fn edit(&mut self, action: KeyAction, pose: KeyPose, cursor_s: f64) -> Result<Option<usize>, KeysError> {
        Ok(match action {
            KeyAction::Add if self.len() >= MAX_KEYS => return Err(KeysError::TooMany),
            KeyAction::Add => self.insert(pose.at(self.time_for_new_key(cursor_s))),
            KeyAction::Set(index, _) | KeyAction::Retime(index, _) | KeyAction::Delete(index)
                if index >= self.len() =>
            {
                None
            }
            KeyAction::Set(index, pose) => {
                let key = &mut Arc::make_mut(&mut self.0)[index];
                *key = pose.at(key.time);
                Some(index)
            }
            KeyAction::Retime(index, time_s) => Some(self.retime(index, time_s)),
            KeyAction::Delete(index) => {
                Arc::make_mut(&mut self.0).remove(index);
                self.len().checked_sub(1).map(|last| index.min(last))
            }
            KeyAction::Clear => {
                *self = Self::default();
                None
            }
            KeyAction::Replace(keys) => {
                *self = keys;
                None
            }
        })
    }

    /// Returns the time for a new keyframe: the cursor's time, unless a keyframe is already there. In that case the new
    /// keyframe goes half-way to the next one, or `USUAL_GAP_S` after the last.
    fn time_for_new_key(&self, cursor_s: f64) -> f64 {
        let (before, after) = self.split_at(self.partition_point(|key| key.time < cursor_s + ON_KEY_S));
        match (before.last(), after.first()) {
            (None, None) => 0.0,
            (Some(on), Some(next)) if cursor_s - on.time < ON_KEY_S => on.time.midpoint(next.time),
            (Some(on), None) if cursor_s - on.time < ON_KEY_S => on.time + USUAL_GAP_S,
            _ => cursor_s,
        }
    }

    /// Moves a keyframe to another time, and returns its new index. Does nothing if another keyframe is at that time.
    fn retime(&mut self, index: usize, time_s: f64) -> usize {
        // Keyframes from a file may be outside the usual range of times, so extend the range to include them.
        let time = time_s.clamp(self[0].time.min(0.0), self[self.len() - 1].time.max(LATEST_KEY_S));
        let key = Arc::make_mut(&mut self.0).remove(index);
        self.insert(Keyframe { time, ..key }).unwrap_or_else(|| {
            Arc::make_mut(&mut self.0).insert(index, key);
            index
        })
    }

    /// Inserts a keyframe in time order, and returns its index. Returns `None` if its time is taken or is not finite.
    fn insert(&mut self, key: Keyframe) -> Option<usize> {
        let is_clear_of = |other: &Keyframe| (other.time - key.time).abs() >= ON_KEY_S / 2.0;
        if !key.time.is_finite() || !self.iter().all(is_clear_of) {
            return None;
        }
        let index = self.partition_point(|other| other.time < key.time);
        Arc::make_mut(&mut self.0).insert(index, key);
        Some(index)
    }
}

impl std::ops::Deref for Keys {
    type Target = [Keyframe];

    fn deref(&self) -> &[Keyframe] {
        &self.0
    }
}

/// Compares pointers first, because keyframes are compared after every action and rarely change.
impl PartialEq for Keys {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}
