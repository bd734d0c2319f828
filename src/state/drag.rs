//! A drag, from press to release, and the spin that a flick leaves. Places are ball coordinates.

use std::collections::VecDeque;

use glam::{DVec2, DVec3};
use trackball_viewer::rotation::{Angle, Axis, BallMapping, Rotation};

use super::{CameraAction, Control, Lens, Ring, State};

const SNAP_DEG: f64 = 15.0;

/// A flick's speed is taken over this long before the release.
const FLICK_SECONDS: f64 = 0.1;
const SLOWEST_SPIN_RAD_PER_S: f64 = 0.3;

const MAX_PATH_POINTS: usize = 2000;

/// What a press takes hold of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grip {
    Model,
    /// By its angle's place in the readout.
    Ring(usize),
    Pan,
    Orbit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space {
    World,
    Body,
}

/// One of the convention's axes, that alone is turned about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AxisLock {
    pub axis: Axis,
    pub space: Space,
}

/// What the keys that are held ask for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DragKeys {
    /// Under Euler control.
    pub roll: bool,
    pub snap: bool,
    pub lock: Option<AxisLock>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DragAction {
    Begin {
        at: DVec2,
        grip: Grip,
    },
    Move {
        to: DVec2,
        keys: DragKeys,
    },
    End,
    /// Puts everything back as it was at the press.
    Cancel,
    HoverRing(Option<usize>),
}

pub struct Drag {
    pub grip: Grip,
    pub keys: DragKeys,
    began_outside: bool,
    last: DVec2,
    /// Since the press, or since the keys or the settings last changed.
    leg: Leg,
    /// Times, and the orientation that the drag had reached then.
    recent: VecDeque<(f64, Rotation)>,
}

/// A part of a drag under one rule. Snapping rounds its totals, so that small moves add up.
struct Leg {
    from: DVec2,
    orientation: Rotation,
    angles: [Angle; 3],
    /// In the world.
    turn: Rotation,
    /// About the locked axis, or of each listed angle.
    changes: [Angle; 3],
    ring: Option<Ring>,
}

pub struct Spin {
    since: f64,
    from: Rotation,
    rad_per_s: DVec3,
}

fn snapped(angle: Angle, keys: DragKeys) -> Angle {
    if keys.snap { Angle::from_degrees((angle.degrees() / SNAP_DEG).round() * SNAP_DEG) } else { angle }
}

/// The angle about a unit axis from one vector to another.
fn angle_about(axis: DVec3, from: DVec3, to: DVec3) -> Angle {
    let [from, to] = [from, to].map(|vector| vector.reject_from_normalized(axis));
    Angle::from_radians(from.cross(to).dot(axis).atan2(from.dot(to) + 0.0))
}

/// How far a ring turns when the pointer moves: round its centre, or along it where it is seen edge-on.
fn ring_turn(ring: Ring, lens: Lens, from: DVec2, to: DVec2) -> Angle {
    if ring.is_edge_on(lens) {
        let nearest = lens.view_from_world.matrix3.row(2).reject_from_normalized(ring.axis).normalize_or_zero();
        let along = lens.view_from_world.transform_vector3(ring.axis.cross(nearest)).truncate().normalize_or_zero();
        return Angle::from_radians((to - from).dot(along) / (ring.radius * lens.scale));
    }
    let in_plane = |at: DVec2| {
        let ray = lens.ray(at);
        ray.origin - ray.direction * ray.origin.dot(ring.axis) / ray.direction.dot(ring.axis)
    };
    Some(angle_about(ring.axis, in_plane(from), in_plane(to)))
        .filter(|angle| angle.degrees().is_finite())
        .unwrap_or_default()
}

impl State {
    pub(super) fn apply_drag(&mut self, action: DragAction) {
        match action {
            DragAction::Begin { at, grip } => {
                if matches!(grip, Grip::Model | Grip::Ring(_)) {
                    self.spin = None;
                    self.history.begin(&self.document);
                }
                let (leg, recent) = (self.leg(at, grip), VecDeque::new());
                self.drag = Some(Drag {
                    grip,
                    keys: DragKeys::default(),
                    began_outside: at.length() > 1.0,
                    last: at,
                    leg,
                    recent,
                });
            }
            DragAction::Move { to, keys } => {
                if let Some(mut drag) = self.drag.take() {
                    self.move_drag(&mut drag, to, keys);
                    self.drag = Some(drag);
                }
            }
            DragAction::End => {
                self.spin = self.drag.take().and_then(|drag| self.flick(&drag)).or(self.spin.take());
                self.history.end(&self.document);
            }
            DragAction::Cancel => {
                self.drag = None;
                self.history.cancel(&mut self.document);
                self.conform_pose();
            }
            DragAction::HoverRing(ring) => self.hovered_ring = ring,
        }
    }

    fn leg(&self, from: DVec2, grip: Grip) -> Leg {
        let ring = self.gimbal().rings.into_iter().find(|ring| grip == Grip::Ring(ring.listed));
        Leg {
            from,
            orientation: self.orientation(),
            angles: self.angles(),
            turn: Rotation::IDENTITY,
            changes: [Angle::ZERO; 3],
            ring,
        }
    }

    /// Lets a drag go on from a pose that something else has set.
    pub(super) fn regrip(&mut self) {
        if let Some(drag) = self.drag.take() {
            self.drag = Some(Drag { leg: self.leg(drag.last, drag.grip), ..drag });
        }
    }

    fn move_drag(&mut self, drag: &mut Drag, to: DVec2, keys: DragKeys) {
        let from = std::mem::replace(&mut drag.last, to);
        let lift = |at: DVec2| BallMapping::Bell.lift(at.into());
        match drag.grip {
            _ if from == to => return,
            Grip::Pan => return self.apply_camera(CameraAction::Pan(to - from)),
            Grip::Orbit => return self.apply_camera(CameraAction::Orbit(BallMapping::Bell.turn(lift(from), lift(to)))),
            Grip::Model | Grip::Ring(_) => {}
        }
        if drag.recent.is_empty() {
            self.ball_path = vec![self.settings.mapping.lift(from.into()).into()];
        }
        // While the timeline played, the pose moved on after the press.
        if std::mem::replace(&mut drag.keys, keys) != keys || drag.recent.is_empty() {
            drag.leg = self.leg(from, drag.grip);
            drag.recent.push_back((self.now, self.orientation()));
        }
        self.take_control();
        let leg = &mut drag.leg;
        match (leg.ring, keys.lock, self.settings.control) {
            (Some(ring), ..) => self.turn_angles(leg, keys, &[(ring.listed, ring_turn(ring, self.lens(), from, to))]),
            (None, Some(lock), _) => self.turn_about_axis(leg, keys, lock, from, to),
            (None, None, Control::Quaternion) => self.turn_ball(leg, keys, from, to),
            (None, None, Control::Euler) => {
                let driven = |about: Axis, angle: Angle| {
                    let (listed, sign) = self.settings.scheme().driven_angle(about);
                    (listed, angle * sign)
                };
                // The ball's width is half a turn.
                let slide = (to - from) * 90.0;
                let changes = if keys.roll || drag.began_outside {
                    vec![driven(Axis::Z, angle_about(DVec3::Z, from.extend(0.0), to.extend(0.0)))]
                } else {
                    vec![driven(Axis::Y, Angle::from_degrees(slide.x)), driven(Axis::X, Angle::from_degrees(-slide.y))]
                };
                self.turn_angles(leg, keys, &changes);
            }
        }
        if self.ball_path.len() == MAX_PATH_POINTS {
            self.ball_path.remove(1);
        }
        self.ball_path.push(self.settings.mapping.lift(to.into()).into());

        // Events carry no time of their own, so each frame keeps only the orientation that it ended with.
        drag.recent.pop_back_if(|(time, _)| *time == self.now);
        drag.recent.push_back((self.now, self.orientation()));
        while drag.recent.get(1).is_some_and(|(time, _)| self.now - time >= FLICK_SECONDS) {
            drag.recent.pop_front();
        }
    }

    fn turn_ball(&mut self, leg: &mut Leg, keys: DragKeys, from: DVec2, to: DVec2) {
        let mapping = self.settings.mapping;
        let turn_from =
            |start: DVec2| self.camera.in_world(mapping.turn(mapping.lift(start.into()), mapping.lift(to.into())));
        leg.turn = if mapping == BallMapping::Arcball { turn_from(leg.from) } else { turn_from(from) * leg.turn };
        let (axis, angle) = leg.turn.axis_angle();
        let turn = if keys.snap {
            Rotation::from_axis_angle(axis, snapped(angle, keys)).unwrap_or_default().aligned_with(leg.turn)
        } else {
            leg.turn
        };
        self.set_orientation(turn * leg.orientation);
    }

    /// The axis that a lock holds, in the world.
    pub fn locked_axis(&self, lock: AxisLock) -> DVec3 {
        let (convention, axis) = (self.convention(), lock.axis.vector());
        DVec3::from(match lock.space {
            Space::World => convention.world().vector_to_opengl(axis),
            Space::Body => self.orientation().apply(convention.body().vector_to_opengl(axis)),
        })
    }

    fn turn_about_axis(&mut self, leg: &mut Leg, keys: DragKeys, lock: AxisLock, from: DVec2, to: DVec2) {
        let axis = self.locked_axis(lock);
        let on_screen = DVec3::from(self.camera.orbit.apply(axis.into()));
        // Round an axis that points at the viewer, and across any other.
        let change = if on_screen.z.abs() > 0.85 {
            angle_about(DVec3::Z, from.extend(0.0), to.extend(0.0)) * on_screen.z.signum()
        } else {
            Angle::from_radians((to - from).perp_dot(on_screen.truncate().normalize()))
        };
        leg.changes[0] = leg.changes[0] + change;
        self.set_orientation(
            Rotation::from_axis_angle(axis.into(), snapped(leg.changes[0], keys)).unwrap_or_default() * leg.orientation,
        );
    }

    fn turn_angles(&mut self, leg: &mut Leg, keys: DragKeys, changes: &[(usize, Angle)]) {
        let mut angles = [0, 1, 2].map(|listed| leg.angles[listed] + leg.changes[listed]);
        for &(listed, change) in changes {
            leg.changes[listed] = leg.changes[listed] + change;
            angles[listed] = snapped(angles[listed] + change, keys);
        }
        self.set_angles(angles);
    }

    fn flick(&self, drag: &Drag) -> Option<Spin> {
        let (&(first_time, _), &(last_time, _)) = (drag.recent.front()?, drag.recent.back()?);
        let is_free = self.settings.spin
            && self.settings.control == Control::Quaternion
            && drag.grip == Grip::Model
            && !drag.keys.snap;
        let steps = drag.recent.iter().zip(drag.recent.iter().skip(1));
        let turned: DVec3 = steps.map(|((_, a), (_, b))| DVec3::from((*b * a.inverse()).rotation_vector())).sum();
        let rad_per_s = turned / (last_time - first_time);
        let is_flick = self.now - last_time < FLICK_SECONDS
            && rad_per_s.is_finite()
            && rad_per_s.length() > SLOWEST_SPIN_RAD_PER_S;
        (is_free && is_flick).then(|| Spin { since: self.now, from: self.orientation(), rad_per_s })
    }

    /// The spin is worked out from its start, so the frame rate does not matter.
    pub(super) fn advance_spin(&mut self) {
        if let Some(Spin { since, from, rad_per_s }) = self.spin {
            self.set_orientation(
                Rotation::from_rotation_vector((rad_per_s * (self.now - since)).into()).unwrap_or_default() * from,
            );
        }
    }
}
