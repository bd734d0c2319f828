//! Every key, with what it does. The help and the tooltips are made from this table, so they cannot drift from it.

use egui::{Key, Modifiers, Response, Ui};
use glam::DVec2;
use trackball_viewer::rotation::{Angle, Axis, Rotation};

use super::{Context, FileTask, Request};
use crate::lod::Shading;
use crate::state::{
    Action, Camera, CameraAction, Control, Face, KeyAction, LevelAction, LevelStep, Operation, Projection,
    ReplayAction, Settings, Shown, Step, TimelineAction,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    SwitchControl,
    Reset,
    Face(Face),
    /// About one of the screen's axes, in degrees.
    Step(Axis, f64),
    Undo,
    Redo,
    Invert,
    Negate,
    Pin,
    Level,
    /// Does at the centre of the view what a click or a double click does.
    PickCentre,
    Fit,
    Zoom(f64),
    Pan(f64, f64),
    Orbit(Axis, f64),
    SwitchViewpoint,
    SwitchBall,
    SwitchGimbal,
    SwitchAxes,
    NextShading,
    SwitchProjection,
    SwitchTimeline,
    AddKey,
    DeleteKey,
    Play,
    Skip(isize),
    Zero,
    Open,
    OpenTyped,
    SaveScene,
    ExportModel,
    Screenshot,
    Help,
    Dismiss,
    Quit,
}

pub struct Binding {
    pub keys: &'static [(Modifiers, Key, Command)],
    /// The keys as the help writes them.
    pub shown: &'static str,
    pub help: &'static str,
}

const PLAIN: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const CTRL: Modifiers = Modifiers::COMMAND;
const ALT: Modifiers = Modifiers::ALT;

const fn bind(shown: &'static str, help: &'static str, keys: &'static [(Modifiers, Key, Command)]) -> Binding {
    Binding { keys, shown, help }
}

/// Each group has its heading. A binding with no keys is a gesture, or a key that is held.
#[rustfmt::skip]
pub const BINDINGS: [(&str, &[Binding]); 4] = {
    use {Axis::{X, Y, Z}, Command::*, Key::{ArrowDown as DOWN, ArrowLeft as LEFT, ArrowRight as RIGHT, ArrowUp as UP}};
    use crate::state::Face::*;
    [
        ("Turn the model", &[
            bind("Drag", "Turn; outside the circle, roll", &[]),
            bind("Shift + drag", "Roll, under Euler control", &[]),
            bind("Drag a ring", "Change that angle alone", &[]),
            bind("Ctrl + drag", "Snap to 15°", &[]),
            bind("X, Y, Z + drag", "About a world axis; with Shift, the body’s", &[]),
            bind("Arrows", "Step 5°", &[(PLAIN, LEFT, Step(Y, -5.0)), (PLAIN, RIGHT, Step(Y, 5.0)), (PLAIN, UP, Step(X, -5.0)), (PLAIN, DOWN, Step(X, 5.0))]),
            bind("Page Up, Down", "Roll 5°", &[(PLAIN, Key::PageUp, Step(Z, 5.0)), (PLAIN, Key::PageDown, Step(Z, -5.0))]),
            bind("Shift + those", "Step 1°", &[
                (SHIFT, LEFT, Step(Y, -1.0)), (SHIFT, RIGHT, Step(Y, 1.0)), (SHIFT, UP, Step(X, -1.0)), (SHIFT, DOWN, Step(X, 1.0)),
                (SHIFT, Key::PageUp, Step(Z, 1.0)), (SHIFT, Key::PageDown, Step(Z, -1.0)),
            ]),
            bind("E", "Switch quaternion and Euler control", &[(PLAIN, Key::E, SwitchControl)]),
            bind("R", "Reset to the identity", &[(PLAIN, Key::R, Reset)]),
            bind("1 to 6", "Front, back, left, right, top, bottom", &[
                (PLAIN, Key::Num1, Face(Front)), (PLAIN, Key::Num2, Face(Back)), (PLAIN, Key::Num3, Face(Left)),
                (PLAIN, Key::Num4, Face(Right)), (PLAIN, Key::Num5, Face(Top)), (PLAIN, Key::Num6, Face(Bottom)),
            ]),
            bind("I, N", "Invert; negate the quaternion", &[(PLAIN, Key::I, Invert), (PLAIN, Key::N, Negate)]),
            bind("P", "Pin a reference, or unpin it", &[(PLAIN, Key::P, Pin)]),
            bind("L", "Level the model on a face", &[(PLAIN, Key::L, Level)]),
            bind("Ctrl+Z, Ctrl+Y", "Undo, redo", &[(CTRL, Key::Z, Undo), (CTRL, Key::Y, Redo), (CTRL.plus(SHIFT), Key::Z, Redo)]),
        ]),
        ("Keyframes and logs", &[
            bind("T", "Show or hide the timeline", &[(PLAIN, Key::T, SwitchTimeline)]),
            bind("K, Delete", "Add a key; delete the selected one", &[(PLAIN, Key::K, AddKey), (PLAIN, Key::Delete, DeleteKey)]),
            bind("Space", "Play or pause", &[(PLAIN, Key::Space, Play)]),
            bind("Comma, period", "Previous or next key or sample", &[(PLAIN, Key::Comma, Skip(-1)), (PLAIN, Key::Period, Skip(1))]),
            bind("0", "Zero a log here", &[(PLAIN, Key::Num0, Zero)]),
            bind("Wheel on a plot", "Zoom in time; right drag pans", &[]),
        ]),
        ("Look, without turning", &[
            bind("Wheel, pinch, + −", "Zoom", &[(PLAIN, Key::Plus, Zoom(1.25)), (PLAIN, Key::Equals, Zoom(1.25)), (PLAIN, Key::Minus, Zoom(0.8))]),
            bind("Right, middle drag", "Pan", &[]),
            bind("Ctrl + arrows", "Pan", &[(CTRL, LEFT, Pan(-0.1, 0.0)), (CTRL, RIGHT, Pan(0.1, 0.0)), (CTRL, UP, Pan(0.0, 0.1)), (CTRL, DOWN, Pan(0.0, -0.1))]),
            bind("Shift + right drag", "Orbit the viewpoint; so does Alt + drag", &[]),
            bind("Alt + arrows", "Orbit", &[(ALT, LEFT, Orbit(Y, -5.0)), (ALT, RIGHT, Orbit(Y, 5.0)), (ALT, UP, Orbit(X, -5.0)), (ALT, DOWN, Orbit(X, 5.0))]),
            bind("V", "View from the side, or straight on", &[(PLAIN, Key::V, SwitchViewpoint)]),
            bind("Double click", "Centre on that point", &[]),
            bind("C", "Pick the point in the middle", &[(PLAIN, Key::C, PickCentre)]),
            bind("F", "Fit", &[(PLAIN, Key::F, Fit)]),
            bind("A, B, G", "Show the axes, the ball, the gimbal", &[(PLAIN, Key::A, SwitchAxes), (PLAIN, Key::B, SwitchBall), (PLAIN, Key::G, SwitchGimbal)]),
            bind("W, O", "Next shading; orthographic", &[(PLAIN, Key::W, NextShading), (PLAIN, Key::O, SwitchProjection)]),
        ]),
        ("Text and files", &[
            bind("Ctrl+C, Ctrl+V", "Copy; paste a rotation or a path", &[]),
            bind("Click, drag a number", "Type it; scrub it", &[]),
            bind("Ctrl+O, Ctrl+L", "Open a file; type its path", &[(CTRL, Key::O, Open), (CTRL, Key::L, OpenTyped)]),
            bind("Ctrl+S", "Save the scene", &[(CTRL, Key::S, SaveScene)]),
            bind("Ctrl+E", "Save the model turned", &[(CTRL, Key::E, ExportModel)]),
            bind("Ctrl+P", "Save a screenshot", &[(CTRL, Key::P, Screenshot)]),
            bind("Tab, Enter", "Go through the controls; use one", &[]),
            bind("F1, H, ?", "This help", &[(PLAIN, Key::F1, Help), (PLAIN, Key::H, Help), (PLAIN, Key::Questionmark, Help)]),
            bind("Esc", "Cancel or close", &[(PLAIN, Key::Escape, Dismiss)]),
            bind("Ctrl+Q", "Quit", &[(CTRL, Key::Q, Quit)]),
        ]),
    ]
};

fn keys() -> impl Iterator<Item = &'static (Modifiers, Key, Command)> {
    BINDINGS.iter().flat_map(|(_, group)| *group).flat_map(|binding| binding.keys)
}

impl Command {
    /// Some layouts need Shift for digits and signs, so a binding without it also takes the key with it.
    pub fn of(key: Key, modifiers: Modifiers) -> Option<Self> {
        let find = |held: Modifiers| keys().find(|&&(wanted, bound, _)| bound == key && held.matches_exact(wanted));
        find(modifiers).or_else(|| find(Modifiers { shift: false, ..modifiers })).map(|&(.., command)| command)
    }

    /// Whether holding its key goes on doing it.
    pub fn repeats(self) -> bool {
        matches!(
            self,
            Self::Step(..) | Self::Zoom(_) | Self::Pan(..) | Self::Orbit(..) | Self::Skip(_) | Self::Undo | Self::Redo
        )
    }

    pub fn shortcut(self) -> String {
        let named = |&(modifiers, key, _): &(Modifiers, Key, Self)| {
            format!("{}{}", if modifiers.command { "Ctrl+" } else { "" }, key.name())
        };
        keys().find(|(.., command)| *command == self).map(named).unwrap_or_default()
    }

    /// A description, with the key after it.
    pub fn tooltip(self, description: &str) -> String {
        format!("{description} ({})", self.shortcut())
    }
}

impl Context<'_> {
    pub(super) fn button(&mut self, ui: &mut Ui, label: &str, description: &str, command: Command) -> Response {
        let is_enabled = match command {
            Command::Undo => self.state.can_undo(),
            Command::Redo => self.state.can_redo(),
            _ => true,
        };
        let tooltip = command.tooltip(description);
        let response = ui
            .add_enabled(is_enabled, egui::Button::new(label))
            .on_hover_text(&tooltip)
            .on_disabled_hover_text(&tooltip);
        if response.clicked() {
            self.run(command, false);
        }
        response
    }

    pub(super) fn run(&mut self, command: Command, is_repeat: bool) {
        let state = self.state;
        let (settings, with) = (state.settings, Action::SetSettings);
        let action = match command {
            Command::Reset => Action::SetReadout(state.to_convention(Rotation::IDENTITY)),
            Command::Face(face) => Action::Face(face),
            Command::Step(about, degrees) => {
                Action::Step { step: Step { about, angle: Angle::from_degrees(degrees) }, is_repeat }
            }
            Command::Undo => Action::Undo,
            Command::Redo => Action::Redo,
            Command::Invert => Action::Operate(Operation::Invert),
            Command::Negate => Action::Operate(Operation::Negate),
            Command::Pin => Action::SetReference(state.document.reference.is_none().then(|| state.orientation())),
            Command::Level => Action::Level(LevelAction::Choose(state.levelling.is_none().then_some(LevelStep::Face))),
            Command::PickCentre if state.levelling.is_some() => Action::Level(LevelAction::Click(DVec2::ZERO)),
            Command::PickCentre => Action::Camera(CameraAction::Focus(DVec2::ZERO)),
            Command::Fit => Action::Camera(CameraAction::Fit),
            Command::Zoom(factor) => Action::Camera(CameraAction::Zoom { factor, towards: DVec2::ZERO }),
            Command::Pan(x, y) => Action::Camera(CameraAction::Pan(DVec2::new(x, y))),
            Command::Orbit(about, degrees) => {
                Action::Camera(CameraAction::Orbit(Rotation::about(about, Angle::from_degrees(degrees))))
            }
            Command::SwitchViewpoint if state.camera.orbit == Rotation::IDENTITY => {
                Action::Camera(CameraAction::SetViewpoint(Camera::oblique()))
            }
            Command::SwitchViewpoint => Action::Camera(CameraAction::SetViewpoint(Rotation::IDENTITY)),
            Command::SwitchTimeline => Action::Timeline(TimelineAction::SetOpen(!state.timeline.is_open)),
            // A key would close the log, and a stream cannot be opened again.
            Command::AddKey | Command::DeleteKey if state.replay.is_some() => return,
            Command::AddKey => Action::Key(KeyAction::Add),
            Command::DeleteKey => match state.timeline.selected.filter(|_| state.timeline.is_open) {
                Some(index) => Action::Key(KeyAction::Delete(index)),
                None => return,
            },
            Command::Play => Action::Timeline(TimelineAction::TogglePlay),
            Command::Skip(count) => Action::Timeline(TimelineAction::Skip(count)),
            Command::Zero => Action::Replay(ReplayAction::Zero(true)),
            Command::Dismiss if self.status.busy.is_some() && state.drag.is_none() => {
                return self.requests.push(Request::CancelWork);
            }
            Command::Dismiss => Action::Dismiss,
            Command::Help => return self.memory.is_help_open ^= true,
            Command::Open => return self.requests.push(Request::Browse(FileTask::Open)),
            Command::OpenTyped => return self.requests.push(Request::Prompt(FileTask::Open)),
            Command::SaveScene => return self.requests.push(Request::Browse(FileTask::SaveScene)),
            Command::ExportModel => {
                return self.requests.push(Request::Browse(FileTask::ExportModel(self.memory.pivot)));
            }
            Command::Screenshot => {
                return self.requests.push(Request::Browse(FileTask::Screenshot { is_transparent: false }));
            }
            Command::Quit => return self.requests.push(Request::Quit),
            Command::SwitchControl if settings.control == Control::Euler => {
                with(Settings { control: Control::Quaternion, ..settings })
            }
            Command::SwitchControl => with(Settings { control: Control::Euler, ..settings }),
            Command::SwitchBall => with(Settings { show_ball: !settings.show_ball, ..settings }),
            Command::SwitchAxes => with(Settings { show_axes: !settings.show_axes, ..settings }),
            Command::SwitchGimbal => with(Settings {
                gimbal: if settings.shows_gimbal() { Shown::Never } else { Shown::Always },
                ..settings
            }),
            Command::SwitchProjection => match settings.projection {
                Projection::Perspective => with(Settings { projection: Projection::Orthographic, ..settings }),
                Projection::Orthographic => with(Settings { projection: Projection::Perspective, ..settings }),
            },
            Command::NextShading => match settings.shading {
                Shading::Smooth => with(Settings { shading: Shading::Flat, ..settings }),
                Shading::Flat if self.status.can_draw_wireframe => {
                    with(Settings { shading: Shading::Wireframe, ..settings })
                }
                _ => with(Settings { shading: Shading::Smooth, ..settings }),
            },
        };
        self.act(action);
    }
}
