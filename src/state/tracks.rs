//! What each chosen method makes of the keys: its path, sampled for trails, plots and the table.

use std::sync::Arc;

use glam::{DMat3, DVec3};
use trackball_viewer::rotation::{Angle, Axis, Convention, Curve, Frame, Key, Method, Rotation, Sample};

use super::{Example, Layout, Scheme, State};

/// Shared between the segments, each of which gets at least a few.
const SAMPLES: usize = 480;

pub struct Track {
    pub label: String,
    pub method: Method,
    /// Its place in the palette.
    pub colour: usize,
    /// In the convention's numbers, because two of the methods depend on them.
    curve: Curve,
    convention: Convention,
    pub samples: Vec<TrackSample>,
    pub total_angle: Angle,
    pub peak_per_s: Angle,
}

pub struct TrackSample {
    pub time: f64,
    /// Where the nose points, in the world. The matrix method shortens it.
    pub nose: DVec3,
    /// In the convention's numbers. `None` where the matrix has collapsed.
    pub rotation: Option<Rotation>,
    /// Since the sample before.
    pub speed_per_s: Angle,
}

impl Track {
    /// `keys` are in the view's axes.
    pub fn new(keys: &[Key], method: Method, scheme: Scheme) -> Option<Self> {
        let convention = scheme.convention;
        let in_convention = |key: &Key| Key { rotation: Convention::OpenGl.convert(key.rotation, convention), ..*key };
        let curve = Curve::new(&keys.iter().map(in_convention).collect::<Vec<Key>>(), method).ok()?;
        let mut track = Self {
            label: method.to_string(),
            method,
            colour: Method::all().position(|each| each == method).unwrap_or(0),
            curve: curve.with_euler_order(scheme.listing.order()),
            convention,
            samples: Vec::new(),
            total_angle: Angle::ZERO,
            peak_per_s: Angle::ZERO,
        };
        let steps = (SAMPLES / keys.len()).max(12);
        let between = |pair: &[Key]| {
            let (start, length) = (pair[0].time, pair[1].time - pair[0].time);
            (0..steps).map(move |i| start + length * i as f64 / steps as f64)
        };
        let mut last: Option<(f64, Rotation)> = None;
        for time in keys.windows(2).flat_map(between).chain(keys.last().map(|key| key.time)) {
            let rotation = track.curve.sample(time).rotation;
            let mut speed_per_s = Angle::ZERO;
            if let (Some((before, from)), Some(to)) = (last.filter(|(before, _)| *before < time), rotation) {
                speed_per_s = from.angle_to(to) * (time - before).recip();
                track.total_angle = track.total_angle + from.angle_to(to);
                track.peak_per_s = if speed_per_s > track.peak_per_s { speed_per_s } else { track.peak_per_s };
            }
            last = rotation.map(|rotation| (time, rotation)).or(last);
            track.samples.push(TrackSample { time, nose: track.matrix_at(time) * DVec3::NEG_Z, rotation, speed_per_s });
        }
        if let [first, second, ..] = track.samples.as_mut_slice() {
            first.speed_per_s = second.speed_per_s;
        }
        Some(track)
    }

    /// In the convention's numbers.
    pub fn sample(&self, time: f64) -> Sample {
        self.curve.sample(time)
    }

    /// In the view's axes.
    pub fn rotation_at(&self, time: f64) -> Option<Rotation> {
        Some(self.convention.convert(self.sample(time).rotation?, Convention::OpenGl))
    }

    /// `world_from_body`, not repaired.
    pub fn matrix_at(&self, time: f64) -> DMat3 {
        let view_from =
            |frame: Frame| DMat3::from_cols_array_2d(&Axis::ALL.map(|axis| frame.vector_to_opengl(axis.vector())));
        let in_convention = DMat3::from_cols_array_2d(&self.sample(time).matrix).transpose();
        view_from(self.convention.world()) * in_convention * view_from(self.convention.body()).transpose()
    }
}

type Inputs = (Arc<Vec<Key>>, Vec<Method>, Scheme, Option<Example>);

/// The tracks, with all that they were made from.
#[derive(Default)]
pub struct Tracks {
    inputs: Option<Inputs>,
    tracks: Vec<Track>,
}

impl State {
    /// The first moves the model. There are none while the timeline is closed or plays a log.
    pub fn tracks(&self) -> &[Track] {
        if self.timeline.is_open && self.replay.is_none() { &self.timeline.tracks.tracks } else { &[] }
    }

    pub fn is_side_by_side(&self) -> bool {
        self.timeline.settings.layout == Layout::SideBySide && self.timeline.drives_pose && self.tracks().len() > 1
    }

    pub(super) fn refresh_tracks(&mut self) {
        let (keys, methods, scheme) = (&self.document.keys, &self.timeline.settings.methods, self.settings.scheme());
        let cache = &mut self.timeline.tracks;
        if cache
            .inputs
            .as_ref()
            .is_some_and(|old| Arc::ptr_eq(&old.0, keys) && (&old.1, old.2, old.3) == (methods, scheme, self.example))
        {
            return;
        }
        cache.inputs = Some((keys.clone(), methods.clone(), scheme, self.example));
        cache.tracks = match self.example.and_then(Example::rivals) {
            Some(rivals) => {
                let track = |(colour, (label, keys)): (usize, (&str, Vec<Key>))| {
                    Some(Track { label: label.to_owned(), colour, ..Track::new(&keys, Method::Slerp, scheme)? })
                };
                rivals.into_iter().enumerate().filter_map(track).collect()
            }
            None => methods.iter().filter_map(|&method| Track::new(keys, method, scheme)).collect(),
        };
    }
}
