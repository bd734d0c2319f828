//! Tracks: each interpolation method's path through the keyframes, sampled for the trails, the plots and the table.

use glam::DMat3;
use rayon::prelude::*;
use trackball_rotation::{Angle, Convention, Curve, Key, Method, Rotation, Sample};

use super::Example;
use super::euler_path::EulerPath;
use crate::state::model::opengl_from;
use crate::state::{HeldAngles, Keyframe, Keys, Placement, Scheme};

/// Approximate number of points in a track, over all its segments.
const POINTS: usize = 480;
const LEAST_POINTS_PER_SEGMENT: usize = 12;

#[derive(Clone)]
pub struct Track {
    pub label: String,
    pub method: Method,
    /// The index of the track's colour in the palette.
    pub colour: usize,
    /// The interpolated curve. It is in the convention's axes, because some interpolation methods give different paths
    /// in different axes.
    curve: Curve,
    /// The keyframes' own Euler angles, if they have any. The Euler method follows these instead of `curve`.
    euler_path: Option<EulerPath>,
    convention: Convention,
    pub points: Vec<TrackPoint>,
    pub total_angle: Angle,
    pub peak_per_s: Angle,
}

#[derive(Clone)]
pub struct TrackPoint {
    pub time_s: f64,
    pub world_from_body: DMat3,
    /// The rotation in the convention's axes, or `None` where matrix interpolation gives a singular matrix.
    pub rotation: Option<Rotation>,
    /// The mean angular speed since the previous point.
    pub speed_per_s: Angle,
}

impl Track {
    /// Interpolates the keyframes with `method`. Returns `None` if there are no keyframes.
    pub fn new(keys: &[Keyframe], method: Method, scheme: Scheme, placement: Placement) -> Option<Self> {
        let convention = scheme.convention;
        let in_convention =
            |key: &Keyframe| Key { time: key.time, rotation: placement.readout(key.rotation.into()).rotation };
        let curve = Curve::new(&keys.iter().map(in_convention).collect::<Vec<Key>>(), method).ok()?;
        let mut track = Self {
            label: method.to_string(),
            method,
            colour: Method::all().position(|each| each == method).unwrap_or(0),
            curve: curve.with_euler_order(scheme.listing.order()),
            euler_path: EulerPath::new(keys, scheme, placement),
            convention,
            points: Vec::new(),
            total_angle: Angle::ZERO,
            peak_per_s: Angle::ZERO,
        };
        track.measure(&point_times(keys));
        Some(track)
    }

    /// Samples the curve at the given times to fill `points`, and computes the total angle and the peak speed.
    fn measure(&mut self, times_s: &[f64]) {
        let mut last: Option<Key> = None;
        for &time_s in times_s {
            let sample = self.sample(time_s);
            let rotation = sample.rotation;
            let mut speed_per_s = Angle::ZERO;
            if let (Some(last), Some(rotation)) = (last, rotation)
                && last.time < time_s
            {
                let turned = last.rotation.angle_to(rotation);
                speed_per_s = turned * (time_s - last.time).recip();
                self.total_angle = self.total_angle + turned;
                if speed_per_s > self.peak_per_s {
                    self.peak_per_s = speed_per_s;
                }
            }
            if let Some(rotation) = rotation {
                last = Some(Key { time: time_s, rotation });
            }
            self.points.push(TrackPoint { time_s, world_from_body: self.matrix_of(sample), rotation, speed_per_s });
        }
        if let [first, second, ..] = self.points.as_mut_slice() {
            first.speed_per_s = second.speed_per_s;
        }
    }

    /// Returns the interpolated value at `time_s`, in the convention's axes.
    pub fn sample(&self, time_s: f64) -> Sample {
        match &self.euler_path {
            Some(path) if self.method == Method::Euler => path.rotation_at(time_s).into(),
            _ => self.curve.sample(time_s),
        }
    }

    /// Returns the Euler angles to display at `time_s`, where the keyframes' own angles decide them.
    pub fn held_angles_at(&self, time_s: f64) -> Option<HeldAngles> {
        let path = self.euler_path.as_ref()?;
        if self.method == Method::Euler { Some(path.angles_at(time_s)) } else { path.held_at(time_s) }
    }

    pub fn orientation_at(&self, time_s: f64) -> Option<Rotation> {
        Some(self.convention.convert(self.sample(time_s).rotation?, Convention::OpenGl))
    }

    /// Returns the matrix `world_from_body` at `time_s`. For matrix interpolation it is generally not orthogonal.
    pub fn matrix_at(&self, time_s: f64) -> DMat3 {
        self.matrix_of(self.sample(time_s))
    }

    fn matrix_of(&self, sample: Sample) -> DMat3 {
        let in_convention = DMat3::from_cols_array_2d(&sample.matrix).transpose();
        opengl_from(self.convention.world()) * in_convention * opengl_from(self.convention.body()).transpose()
    }
}

/// Returns evenly spaced times between each pair of keyframes, followed by the last keyframe's time.
fn point_times(keys: &[Keyframe]) -> Vec<f64> {
    let steps = (POINTS / keys.len()).max(LEAST_POINTS_PER_SEGMENT);
    let mut times_s = Vec::new();
    for [from, to] in keys.array_windows() {
        times_s.extend((0..steps).map(|step| from.time + (to.time - from.time) * step as f64 / steps as f64));
    }
    times_s.extend(keys.last().map(|key| key.time));
    times_s
}

/// Everything that the tracks are computed from.
#[derive(Clone, PartialEq)]
pub struct TrackInputs {
    pub keys: Keys,
    pub methods: Vec<Method>,
    pub scheme: Scheme,
    pub placement: Placement,
    pub example: Option<Example>,
}

/// A cache of the tracks, which are recomputed only when their inputs change.
#[derive(Clone, Default)]
pub struct Tracks {
    inputs: Option<TrackInputs>,
    tracks: Vec<Track>,
}

impl Tracks {
    pub fn all(&self) -> &[Track] {
        &self.tracks
    }

    /// Recomputes the tracks if `inputs` has changed. `None` removes all tracks.
    pub fn refresh(&mut self, inputs: Option<TrackInputs>) {
        if self.inputs != inputs {
            self.tracks = inputs.as_ref().map(TrackInputs::tracks).unwrap_or_default();
            self.inputs = inputs;
        }
    }
}

impl TrackInputs {
    fn tracks(&self) -> Vec<Track> {
        let Some(rivals) = self.example.and_then(Example::rivals) else {
            return self
                .methods
                .par_iter()
                .filter_map(|&method| Track::new(&self.keys, method, self.scheme, self.placement))
                .collect();
        };
        let mut tracks = Vec::new();
        for (colour, rival) in rivals.into_iter().enumerate() {
            if let Some(track) = Track::new(
                &Vec::from_iter(rival.keys.into_iter().map(Keyframe::from)),
                Method::Slerp,
                self.scheme,
                self.placement,
            ) {
                tracks.push(Track { label: rival.label.to_owned(), colour, ..track });
            }
        }
        tracks
    }
}
