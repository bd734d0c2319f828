//! Scenes that each make one point.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{DVec2, DVec3};
use trackball_viewer::rotation::{Angle, Axis, BallMapping, Convention, Key, Method, Rotation};

use super::{Camera, Control, Layout, Plot, Settings, State, TimelineAction, TimelineSettings};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Example {
    /// Pitch reaches 90°, and head and roll become one turn
    GimbalLock,
    /// Two quarter turns, in both orders
    OrderMatters,
    /// Interpolating Euler angles against slerp
    EulerDetour,
    /// nlerp's uneven speed against slerp's even one
    NlerpSpeed,
    /// q and −q, and the 720° turn
    DoubleCover,
    /// q v q* against q* v q
    ActivePassive,
    /// Turning about one axis as complex multiplication
    Complex,
    /// A spline against slerp's corners
    Spline,
    /// The twist that a closed drag leaves
    Twist,
}

const LOOP_SECONDS: f64 = 6.0;

fn hpr(angles: [f64; 3]) -> Rotation {
    Convention::OpenGl.euler().read(angles.map(Angle::from_degrees)).rotation()
}

fn about(axis: Axis, degrees: f64) -> Rotation {
    Rotation::about(axis, Angle::from_degrees(degrees))
}

fn evenly(gap_s: f64, rotations: impl IntoIterator<Item = Rotation>) -> Vec<Key> {
    (0_u32..).zip(rotations).map(|(i, rotation)| Key { time: gap_s * f64::from(i), rotation }).collect()
}

impl Example {
    pub fn title(self) -> &'static str {
        match self {
            Self::GimbalLock => "Gimbal lock",
            Self::OrderMatters => "Order matters",
            Self::EulerDetour => "Euler’s detour against slerp",
            Self::NlerpSpeed => "nlerp’s speed",
            Self::DoubleCover => "q and −q, and the 720° turn",
            Self::ActivePassive => "q v q* against q* v q",
            Self::Complex => "One axis: complex multiplication",
            Self::Spline => "A spline against slerp’s corners",
            Self::Twist => "The twist of a closed drag",
        }
    }

    pub fn what_to_watch(self) -> &'static str {
        match self {
            Self::GimbalLock => {
                "At a pitch of 90° the head ring lies in the roll ring, so both angles make the same turn. \
                 Drag either ring: no angle can turn the model about the dashed axis."
            }
            Self::OrderMatters => {
                "Both models make the same two quarter turns, about the world’s x and y, in opposite order. \
                 They end 120° apart, because rotations do not commute."
            }
            Self::EulerDetour => {
                "Both models go between the same two poses, both steeply pitched. \
                 Slerp takes the short arc; moving each Euler angle on its own swings the model far round."
            }
            Self::NlerpSpeed => {
                "Both follow the same path, and the dots mark equal times. \
                 Slerp’s are evenly spaced; nlerp’s crowd at the ends, because it hurries through the middle."
            }
            Self::DoubleCover => {
                "After one full turn the model is back, but w has only reached −1: q and −q are the same rotation. \
                 The quaternion needs a second turn, 720° in all, to come home."
            }
            Self::ActivePassive => {
                "With q = ½(1, 1, 1, 1), which is 120° about (1, 1, 1), q v q* turns the vector and sends x to y. \
                 Texts that write q* v q turn the frame instead, and send x to z."
            }
            Self::Complex => {
                "About z alone, q = cos α/2 + k sin α/2 is a complex number with k for i, at half the model’s angle. \
                 It acts twice in q v q*, so q² is the number that turns the plane."
            }
            Self::Spline => {
                "Both pass through the same keys, but slerp’s trail has corners and its speed jumps at each. \
                 The Bézier spline rounds them, so its angular velocity is continuous."
            }
            Self::Twist => {
                "The pointer goes once round a loop and ends where it began, yet the model does not: it has twisted away from its ghost. \
                 The twist is the area that the loop encloses on the ball."
            }
        }
    }

    /// The moment that makes the point best, for a still picture.
    pub fn telling_time(self) -> f64 {
        match self {
            Self::GimbalLock => 3.6,
            Self::OrderMatters | Self::DoubleCover | Self::Spline => 4.0,
            Self::EulerDetour => 2.0,
            Self::NlerpSpeed => 1.0,
            Self::ActivePassive => 3.0,
            Self::Complex => 2.4,
            Self::Twist => LOOP_SECONDS,
        }
    }

    /// The length of an example that moves the angles themselves, and has no keys.
    pub(super) fn script_seconds(self) -> Option<f64> {
        (self == Self::GimbalLock).then_some(8.5)
    }

    /// Pitch rises to the lock; then head swings, and then roll, to the same effect.
    pub(super) fn scripted_angles(self, time: f64) -> Option<[Angle; 3]> {
        let share = |from: f64, seconds: f64| ((time - from) / seconds).clamp(0.0, 1.0);
        let swing = |from: f64| 20.0 * (1.0 - (TAU * share(from, 3.0)).cos());
        let pitch = 45.0 * (1.0 - (TAU / 2.0 * share(0.0, 2.5)).cos());
        self.script_seconds().map(|_| [swing(2.5), pitch, swing(5.5)].map(Angle::from_degrees))
    }

    /// Two sets of keys that are compared, with their labels.
    pub(super) fn rivals(self) -> Option<[(&'static str, Vec<Key>); 2]> {
        let (x, y) = (about(Axis::X, 90.0), about(Axis::Y, 90.0));
        let q = Rotation::from_wxyz([0.5; 4]).unwrap_or_default();
        let start = Rotation::IDENTITY;
        match self {
            Self::OrderMatters => {
                Some([("x, then y", evenly(2.0, [start, x, y * x])), ("y, then x", evenly(2.0, [start, y, x * y]))])
            }
            Self::ActivePassive => {
                Some([("q v q*", evenly(3.0, [start, q])), ("q* v q", evenly(3.0, [start, q.inverse()]))])
            }
            _ => None,
        }
    }

    /// The twist example's pointer on the ball, up to a time.
    pub fn loop_path(time: f64) -> Vec<DVec3> {
        const STEPS: f64 = 120.0;
        let steps = (time / LOOP_SECONDS).clamp(0.0, 1.0) * STEPS;
        let point = |step: f64| {
            DVec3::from(BallMapping::Hemisphere.lift((DVec2::from_angle(TAU * step / STEPS) * 0.55).into()))
        };
        (0..steps.ceil() as u32).map(f64::from).chain([steps]).map(point).collect()
    }

    fn keys(self) -> Vec<Key> {
        match self {
            Self::GimbalLock | Self::OrderMatters | Self::ActivePassive => {
                self.rivals().map_or(Vec::new(), |[(_, keys), _]| keys)
            }
            Self::EulerDetour => evenly(4.0, [hpr([-80.0, 55.0, -20.0]), hpr([85.0, 55.0, 140.0])]),
            Self::NlerpSpeed => evenly(4.0, [hpr([92.0, 0.0, 0.0]), hpr([-92.0, 0.0, 0.0])]),
            Self::DoubleCover => evenly(1.0, (0..=8).map(|quarter| about(Axis::Y, 90.0 * f64::from(quarter)))),
            Self::Complex => evenly(2.0, (0..=4).map(|quarter| about(Axis::Y, 90.0 * f64::from(quarter)))),
            Self::Spline => {
                let noses = [(115.0, -20.0), (150.0, 38.0), (185.0, -32.0), (215.0, 35.0), (250.0, -12.0)];
                let times = [0.0, 1.2, 3.0, 4.2, 6.0];
                let key = |((yaw, pitch), time)| Key { time, rotation: about(Axis::Y, yaw) * about(Axis::X, pitch) };
                noses.into_iter().zip(times).map(key).collect()
            }
            Self::Twist => {
                let path = Self::loop_path(LOOP_SECONDS);
                let drag = path.windows(2).scan(about(Axis::X, 70.0), |pose, pair| {
                    Some(std::mem::replace(pose, BallMapping::Hemisphere.turn(pair[0].into(), pair[1].into()) * *pose))
                });
                let mut poses: Vec<Rotation> = drag.collect();
                let [.., before, end] = path[..] else { return Vec::new() };
                poses.extend(poses.last().map(|&pose| BallMapping::Hemisphere.turn(before.into(), end.into()) * pose));
                evenly(LOOP_SECONDS / 24.0, poses.into_iter().step_by(5))
            }
        }
    }

    fn timeline(self) -> TimelineSettings {
        let (methods, plot): (&[Method], _) = match self {
            Self::EulerDetour => (&[Method::Slerp, Method::Euler], Some(Plot::Speed)),
            Self::NlerpSpeed => (&[Method::Slerp, Method::Nlerp], Some(Plot::Speed)),
            Self::Spline => (&[Method::Slerp, Method::Bezier], Some(Plot::Speed)),
            Self::DoubleCover => (&[Method::Slerp], Some(Plot::Quaternion)),
            _ => (&[Method::Slerp], None),
        };
        TimelineSettings {
            methods: methods.to_vec(),
            layout: Layout::SideBySide,
            show_trails: !matches!(self, Self::ActivePassive | Self::Complex | Self::Twist),
            show_plot: plot.is_some(),
            plot: plot.unwrap_or_default(),
            ..TimelineSettings::default()
        }
    }

    fn viewpoint(self) -> Rotation {
        match self {
            Self::GimbalLock | Self::OrderMatters => Camera::oblique(),
            Self::ActivePassive => about(Axis::X, 22.0) * about(Axis::Y, -28.0),
            Self::EulerDetour => about(Axis::X, 55.0),
            Self::NlerpSpeed => about(Axis::X, 50.0),
            Self::DoubleCover => about(Axis::X, 28.0) * about(Axis::Y, -20.0),
            Self::Complex => about(Axis::Z, -90.0) * about(Axis::X, 90.0),
            Self::Spline | Self::Twist => Rotation::IDENTITY,
        }
    }
}

impl State {
    /// Sets an example up and plays it. Ending one leaves the scene as it is.
    pub(super) fn set_example(&mut self, example: Option<Example>) {
        if let Some(old) = std::mem::replace(&mut self.example, example)
            && old.script_seconds().is_some()
        {
            self.take_control();
        }
        let Some(example) = example else { return };
        let control = if example == Example::GimbalLock { Control::Euler } else { Control::Quaternion };
        let Settings { digits, theme, shading, full_detail, .. } = self.settings;
        // The texts speak of the default axes and angles. For the complex plane, ROS's put the nose along x and z up.
        let convention = (example == Example::Complex).then_some(Convention::Ros);
        self.set_settings(Settings { control, convention, digits, theme, shading, full_detail, ..Settings::default() });
        self.camera = Camera { orbit: example.viewpoint(), ..Camera::default() };
        (self.replay, self.choices, self.point_tool, self.levelling, self.notice) = (None, None, None, None, None);

        let keys = example.keys();
        self.document.reference = keys.first().filter(|_| example == Example::Twist).map(|key| key.rotation);
        (self.timeline.is_open, self.timeline.selected, self.timeline.settings) =
            (!keys.is_empty(), None, example.timeline());
        if !keys.is_empty() {
            self.document.keys = Arc::new(keys);
            self.timeline.generation += 1;
        }
        self.seek(0.0);
        self.apply_timeline(TimelineAction::TogglePlay);
    }
}
