//! Converts a pointer drag into a rotation of the model. Positions are in ball coordinates: the origin is the
//! viewport's centre, and the trackball's rim is at distance 1.
//!
//! A drag is free, or else `constrained` to one axis. It keeps its pointer moves, so that when a key changes the
//! constraint they can be applied again from the starting pose. `listed` is the index of an Euler angle in the panel.

mod constrained;
mod lever;
mod typed;

pub use constrained::Sweep;
use glam::{DVec2, DVec3};
use trackball_rotation::{Angle, Axis, Rotation};
pub use typed::{AngleKey, TypedAngle};

use self::constrained::Constrained;
use super::pose::snapped;
use super::spin::{Flick, Spin};
use super::{Camera, Control, Gizmo, Pose, RingHit, Settings, Snap, Space, ViewProjection};

/// Sensitivity under Euler control: a drag across the trackball's whole diameter changes an angle by 180°.
const DEGREES_PER_BALL_RADIUS: f64 = 90.0;

/// The distance, in trackball radii, that the pointer must move before a drag is classed as horizontal or vertical.
const DIRECTION_SHOWS_FROM: f64 = 0.02;

/// The factor by which Shift slows a drag or a scrubbed number.
pub const FINE_FACTOR: f64 = 0.1;

/// The largest snap step while Shift slows a drag.
const FINE_SNAP_STEP_DEG: f64 = 1.0;

/// The modifier keys that are held during a drag.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DragModifiers {
    /// Shift slows the drag. In a free drag under Euler control, it rolls instead.
    pub fine: bool,
    pub snap: bool,
}

/// A key that is pressed during a drag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DragKey {
    /// Constrains the drag to this world axis; if it already is, to the local axis; and after that, to neither.
    Axis(Axis),
    Angle(AngleKey),
    /// Ctrl went down, so the drag snaps without waiting for the pointer to move.
    Snap,
}

/// The parts of the state that a drag reads, as they were when it began.
#[derive(Clone, Copy)]
pub struct DragContext {
    pub start: Pose,
    pub settings: Settings,
    pub camera: Camera,
    pub view_projection: ViewProjection,
    pub began_at: DVec2,
    /// The ring that the pointer is holding.
    pub held_ring: Option<RingHit>,
    /// The world's up axis, if the model is resting on the visible ground.
    pub resting_up: Option<Axis>,
}

impl DragContext {
    fn gizmo(self) -> Gizmo {
        Gizmo {
            scheme: self.settings.scheme(),
            orientation: self.start.rotation(),
            view_projection: self.view_projection,
        }
    }
}

#[derive(Clone, Copy)]
struct PointerMove {
    from: DVec2,
    to: DVec2,
    is_fine: bool,
}

impl PointerMove {
    fn gain(self) -> f64 {
        if self.is_fine { FINE_FACTOR } else { 1.0 }
    }
}

/// A drag in progress. The accumulated rotation is stored without snapping, so that small moves still add up while
/// snapping is on.
#[derive(Clone)]
pub struct Drag {
    context: DragContext,
    moves: Vec<PointerMove>,
    /// The axis that the user chose with a key.
    keyed_axis: Option<(Axis, Space)>,
    typed: TypedAngle,
    modifiers: DragModifiers,
    rule: Rule,
    flick: Flick,
}

#[derive(Clone)]
enum Rule {
    /// The model rests on the ground, and the drag's direction is not yet known.
    Undecided,
    /// Free trackball rotation. `turn` is the accumulated rotation, in world axes.
    Ball {
        turn: Rotation,
    },
    /// Pointer movement changes the Euler angles directly. Only those that it has changed are snapped.
    Angles {
        angles: [Angle; 3],
        is_changed: [bool; 3],
    },
    Constrained(Constrained),
}

impl Drag {
    pub fn begin(context: DragContext) -> Self {
        let mut drag = Self {
            context,
            moves: Vec::new(),
            keyed_axis: None,
            typed: TypedAngle::default(),
            modifiers: DragModifiers::default(),
            rule: Rule::Undecided,
            flick: Flick::default(),
        };
        drag.replay();
        drag
    }

    pub fn follow(&mut self, to: DVec2, modifiers: DragModifiers, now_s: f64) {
        let from = self.moves.last().map_or(self.context.began_at, |last| last.to);
        let pointer_move = PointerMove { from, to, is_fine: modifiers.fine };
        self.moves.push(pointer_move);
        self.modifiers = modifiers;
        match self.rule {
            Rule::Undecided => self.replay(),
            _ => self.rule.follow(pointer_move, self.context),
        }
        self.flick.record(now_s, self.pose().rotation());
    }

    pub fn press(&mut self, key: DragKey) {
        match key {
            DragKey::Axis(axis) => {
                let chosen = self.context.settings.space;
                self.keyed_axis = match self.keyed_axis {
                    Some((keyed, space)) if keyed == axis && space == chosen => Some((axis, chosen.other())),
                    Some((keyed, _)) if keyed == axis => None,
                    _ => Some((axis, chosen)),
                };
            }
            DragKey::Angle(key) => self.typed.press(key),
            DragKey::Snap => self.modifiers.snap = true,
        }
        self.flick = Flick::default();
        self.replay();
    }

    /// Chooses the rule again, and applies every move so far under it.
    fn replay(&mut self) {
        self.rule = self.choose_rule();
        for &pointer_move in &self.moves {
            self.rule.follow(pointer_move, self.context);
        }
    }

    fn choose_rule(&self) -> Rule {
        let context = self.context;
        let about = |ring| Rule::Constrained(Constrained::about(ring, context));
        if let Some((axis, space)) = self.keyed_axis {
            return about(context.gizmo().axis_ring(axis, space));
        }
        if let Some(hit) = context.held_ring {
            return Rule::Constrained(Constrained::holding(hit, context));
        }
        // On the ground, a horizontal drag turns the model about the vertical, and any other drag is free.
        let is_roll = context.settings.control == Control::Euler && self.modifiers.fine;
        if let Some(up) = context.resting_up
            && !is_roll
        {
            let mut travels = self.moves.iter().map(|each| (each.to - context.began_at).abs());
            match travels.find(|travel| travel.length() >= DIRECTION_SHOWS_FROM) {
                Some(travel) if travel.x > travel.y => return about(context.gizmo().axis_ring(up, Space::World)),
                None if self.typed.is_empty() => return Rule::Undecided,
                Some(_) | None => {}
            }
        }
        match context.settings.control {
            _ if !self.typed.is_empty() => about(context.gizmo().view_ring()),
            Control::Quaternion => Rule::Ball { turn: Rotation::IDENTITY },
            Control::Euler => {
                Rule::Angles { angles: context.start.angles(context.settings.scheme()), is_changed: [false; 3] }
            }
        }
    }

    /// The step that angles are rounded to while snapping is on.
    fn snap_step(&self) -> Angle {
        let step_deg = self.context.settings.snap_step_deg;
        let is_slowed = self.modifiers.fine && !matches!(self.rule, Rule::Angles { .. });
        Angle::from_degrees(if is_slowed { step_deg.min(FINE_SNAP_STEP_DEG) } else { step_deg })
    }

    /// The pose that the drag has reached.
    pub fn pose(&self) -> Pose {
        let DragContext { start, settings, .. } = self.context;
        let step = self.snap_step();
        let snaps_pose = self.modifiers.snap && settings.snap == Snap::Pose;
        let snaps_turn = self.modifiers.snap && !snaps_pose;
        let free = match self.rule {
            Rule::Undecided => return start,
            // Only a free drag snaps all three angles. That would rotate a constrained one off its axis.
            Rule::Constrained(constrained) => return constrained.pose(self.angle_of(constrained), self.context),
            Rule::Ball { turn } if snaps_turn => {
                let (axis, angle) = turn.axis_angle();
                Pose::Quaternion(Rotation::about_unit(axis, snapped(angle, step)).aligned_with(turn) * start.rotation())
            }
            Rule::Ball { turn } => Pose::Quaternion(turn * start.rotation()),
            Rule::Angles { mut angles, is_changed } => {
                for listed in (0..3).filter(|&listed| snaps_turn && is_changed[listed]) {
                    angles[listed] = snapped(angles[listed], step);
                }
                start.with_angles(angles, settings)
            }
        };
        if snaps_pose { free.snapped(step, settings) } else { free }
    }

    /// The angle of a constrained drag: as typed, or else as dragged and perhaps snapped.
    fn angle_of(&self, constrained: Constrained) -> Angle {
        match self.typed.angle(self.context.settings.unit) {
            Some(typed) => typed,
            None if self.modifiers.snap => constrained.snapped_angle(self.snap_step()),
            None => constrained.dragged_angle(),
        }
    }

    /// What to draw for a constrained drag.
    pub fn sweep(&self) -> Option<Sweep<'_>> {
        let Rule::Constrained(constrained) = self.rule else { return None };
        Some(constrained.sweep(self.angle_of(constrained), self.snap_step(), &self.typed))
    }

    /// Returns the inertial spin that would start if the pointer were released now, if any.
    pub fn spin_after(&self, now_s: f64) -> Option<Spin> {
        let is_precise = self.modifiers.snap || self.context.held_ring.is_some() || !self.typed.is_empty();
        if self.context.settings.spins_after_flick() && !is_precise { self.flick.spin(now_s) } else { None }
    }
}

impl Rule {
    fn follow(&mut self, pointer_move: PointerMove, context: DragContext) {
        match self {
            Self::Undecided => {}
            Self::Ball { turn } => {
                let mapping = context.settings.mapping;
                let [from, to] = [pointer_move.from, pointer_move.to].map(|at| mapping.lift(at.into()));
                let step = mapping.turn(from, to);
                let step = if pointer_move.is_fine { step.part(FINE_FACTOR) } else { step };
                *turn = context.camera.in_world(step) * *turn;
            }
            Self::Angles { angles, is_changed } => {
                for (about, angle) in screen_turns(pointer_move, context) {
                    let driven = context.settings.scheme().driven_angle(about, context.camera);
                    angles[driven.listed] = angles[driven.listed] + angle * driven.sign;
                    is_changed[driven.listed] = true;
                }
            }
            Self::Constrained(constrained) => constrained.follow(pointer_move, context.view_projection),
        }
    }
}

/// Returns the angles about the screen's axes for a pointer move under Euler control. Horizontal and vertical movement
/// each change one angle. A drag that began outside the trackball's rim, or with Shift held, rolls.
fn screen_turns(pointer_move: PointerMove, context: DragContext) -> Vec<(Axis, Angle)> {
    let PointerMove { from, to, is_fine } = pointer_move;
    if is_fine || context.began_at.length() > 1.0 {
        return vec![(Axis::Z, lever::angle_about(DVec3::Z, from.extend(0.0), to.extend(0.0)))];
    }
    let slide_deg = (to - from) * DEGREES_PER_BALL_RADIUS;
    vec![(Axis::Y, Angle::from_degrees(slide_deg.x)), (Axis::X, Angle::from_degrees(-slide_deg.y))]
}
