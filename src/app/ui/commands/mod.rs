//! The commands behind keys, buttons and menus, and the action or request that each one produces.

mod bindings;
mod spelling;

pub use bindings::{BINDINGS, Chapter, shortcuts};
use egui::{Button, Key, Modifiers, Response, Ui};
use glam::DVec2;
pub use spelling::spelt;
use trackball_mesh::lod::Shading;
use trackball_rotation::{Angle, Axis, Rotation};

use super::widgets::{self, Icon, Latch};
use super::{Context, Dialog, FileTask, Request, SaveTask, Work};
use crate::state::{
    Action, BuildUpAction, CameraAction, Control, ExportOptions, Face, GimbalShown, KeyAction, LevelAction, LevelStep,
    LogAction, LookAtAction, Notice, Operation, Projection, Route, Setting, Settings, Skip, State, Step, Stroke,
    TimelineAction,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    SwitchControl,
    Reset,
    Face(Face),
    Snap,
    /// Rotates about a screen axis by an angle in degrees.
    Step(Axis, f64),
    Undo,
    Redo,
    Invert,
    Negate,
    Pin,
    LookAtPoint,
    Level,
    LayFlat,
    SquareUp,
    /// Focuses the camera on the point of the model at the centre of the view. While the levelling tool is active,
    /// picks that point instead, as a click would.
    PickCentre,
    Fit,
    Zoom(f64),
    Pan(f64, f64),
    Orbit(Axis, f64),
    SwitchViewpoint,
    LookStraightOn,
    LookFromThreeQuarters,
    LookAt(Face),
    SwitchGrid,
    SwitchBall,
    SwitchGimbal,
    SwitchGizmo,
    /// Switches the gizmo between world and local axes.
    SwitchSpace,
    SwitchAxes,
    NextShading,
    SwitchProjection,
    SwitchTimeline,
    AddKey,
    DeleteKey,
    Play,
    Replay,
    Skip(Skip),
    Zero,
    BuildUp,
    OneTurn,
    /// Goes to the lesson before or after this one. Outside a lesson, it is `OtherModel`.
    Lesson(Skip),
    SwitchPanel,
    FullScreen,
    /// Steps the text size down or up. `None` restores the default.
    TextSize(Option<Skip>),
    Open,
    OpenTyped,
    /// Opens the previous or the next model of the folder, or of the files that were opened together.
    OtherModel(Skip),
    SaveScene,
    SaveSceneAs,
    ExportModel,
    Screenshot,
    /// Opens a dialog, or closes it if it is open.
    Show(Dialog),
    Dismiss,
    Quit,
}

impl Command {
    /// Returns the command that is bound to a key press. Some keyboard layouts need Shift for digits and symbols, so a
    /// binding without Shift also matches with Shift held.
    pub fn of(key: Key, modifiers: Modifiers) -> Option<Self> {
        let find = |held: Modifiers| shortcuts().find(|each| each.key == key && held.matches_exact(each.modifiers));
        find(modifiers).or_else(|| find(Modifiers { shift: false, ..modifiers })).map(|shortcut| shortcut.command)
    }

    /// Whether the command repeats while its key is held.
    pub fn repeats(self) -> bool {
        matches!(
            self,
            Self::Step(..) | Self::Zoom(_) | Self::Pan(..) | Self::Orbit(..) | Self::Skip(_) | Self::TextSize(_)
        )
    }

    pub fn shortcut(self) -> String {
        let Some(shortcut) = shortcuts().find(|shortcut| shortcut.command == self) else { return String::new() };
        let ctrl = if shortcut.modifiers.command { "Ctrl+" } else { "" };
        let shift = if shortcut.modifiers.shift { "Shift+" } else { "" };
        let key = match shortcut.key {
            Key::OpenBracket | Key::CloseBracket => shortcut.key.symbol_or_name(),
            key => key.name(),
        };
        spelt(&format!("{ctrl}{shift}{key}"))
    }

    /// Returns tooltip text: `description`, followed by this command's shortcut in brackets.
    pub fn tooltip(self, description: &str) -> String {
        format!("{description} ({})", self.shortcut())
    }

    fn is_enabled(self, state: &State) -> bool {
        match self {
            Self::Undo => state.workspace().history.can_undo(),
            Self::Redo => state.workspace().history.can_redo(),
            Self::Lesson(skip) => state.timeline().example().and_then(|example| example.neighbour(skip)).is_some(),
            Self::OtherModel(_) => state.loaded_model().path().is_some(),
            _ => true,
        }
    }

    /// A button that runs this command.
    pub fn button(self, ui: &mut Ui, context: &mut Context<'_>, label: &str, description: &str) -> Response {
        self.run_on_click(ui.add_enabled(self.is_enabled(context.state), Button::new(label)), context, description)
    }

    pub fn icon_button(self, ui: &mut Ui, context: &mut Context<'_>, icon: Icon, name: &str) -> Response {
        self.run_on_click(widgets::icon_button(ui, icon, name, Latch::None), context, name)
    }

    /// Makes any widget a button for this command, with its tooltip.
    pub fn run_on_click(self, response: Response, context: &mut Context<'_>, description: &str) -> Response {
        if response.clicked() {
            self.run(context, Stroke::First);
        }
        let tooltip = self.tooltip(description);
        response.on_hover_text(&tooltip).on_disabled_hover_text(&tooltip)
    }

    /// A menu item that runs this command and closes the menu.
    pub fn item(self, ui: &mut Ui, context: &mut Context<'_>, label: &str) {
        if ui.add_enabled(self.is_enabled(context.state), Button::new(label).shortcut_text(self.shortcut())).clicked() {
            self.run(context, Stroke::First);
            ui.close();
        }
    }

    /// The timeline action, if this is a playback command.
    pub fn for_timeline(self) -> Option<TimelineAction> {
        match self {
            Self::Play => Some(TimelineAction::TogglePlay),
            Self::Replay => Some(TimelineAction::Replay),
            Self::Skip(skip) => Some(TimelineAction::Skip(skip)),
            _ => None,
        }
    }

    /// Returns the action for a playback command. While a build-up (the animation from the identity to the pose) is
    /// open, these commands control it instead of the timeline.
    fn transport(self, state: &State) -> Option<Action> {
        let Some(build_up) = state.workspace().build_up else { return self.for_timeline().map(Action::Timeline) };
        Some(Action::BuildUp(match self {
            Self::Skip(skip) => BuildUpAction::Skip(skip),
            Self::Replay => BuildUpAction::Begin(build_up.route),
            Self::Play => BuildUpAction::TogglePlay,
            _ => return None,
        }))
    }

    pub fn run(self, context: &mut Context<'_>, stroke: Stroke) {
        let state = context.state;
        let settings = context.settings;
        let awaited = context.status.busy.as_ref().map(|busy| busy.work).filter(|&work| work != Work::Drawing);
        let save = |task: SaveTask| Request::Browse(FileTask::Save(task));
        match self {
            Self::Reset => context.act(Action::Reset),
            Self::Face(face) => context.act(Action::Face(face)),
            Self::Step(about, degrees) => {
                context.act(Action::Step(Step { about, angle: Angle::from_degrees(degrees) }, stroke));
            }
            Self::Snap => context.act(Action::SnapPose),
            Self::Undo => context.act(Action::Undo),
            Self::Redo => context.act(Action::Redo),
            Self::Invert => context.act(Action::Operate(Operation::Invert)),
            Self::Negate => context.act(Action::Operate(Operation::Negate)),
            Self::Pin if state.document().reference.is_some() => context.act(Action::SetReference(None)),
            Self::Pin => context.act(Action::SetReference(Some(state.document().attitude()))),
            Self::LookAtPoint if state.tool().is_look_at() => context.act(Action::LookAt(LookAtAction::Stop)),
            Self::LookAtPoint => context.act(Action::LookAt(LookAtAction::Begin)),
            Self::LayFlat => context.act(Action::Level(LevelAction::LayFlat)),
            Self::SquareUp => context.act(Action::Level(LevelAction::SquareUp)),
            Self::Level if state.tool().levelling().is_some() => context.act(Action::Level(LevelAction::Stop)),
            Self::Level => context.act(Action::Level(LevelAction::Begin(LevelStep::Face))),
            Self::PickCentre if state.tool().levelling().is_some() => {
                context.act(Action::Level(LevelAction::Click(DVec2::ZERO)));
            }

            Self::PickCentre => context.act(Action::Camera(CameraAction::Focus(DVec2::ZERO))),
            Self::Fit => context.act(Action::Camera(CameraAction::Fit)),
            Self::Zoom(factor) => context.act(Action::Camera(CameraAction::Zoom { factor, towards: DVec2::ZERO })),
            Self::Pan(x, y) => context.act(Action::Camera(CameraAction::Pan(DVec2::new(x, y)))),
            Self::Orbit(about, degrees) => {
                context.act(Action::Camera(CameraAction::Orbit(Rotation::about(about, Angle::from_degrees(degrees)))));
            }
            Self::SwitchViewpoint => context.act(Action::Camera(CameraAction::SwitchViewpoint)),
            Self::LookStraightOn => context.act(Action::Camera(CameraAction::LookStraightOn)),
            Self::LookFromThreeQuarters => context.act(Action::Camera(CameraAction::LookFromThreeQuarters)),
            Self::LookAt(face) => context.act(Action::Camera(CameraAction::LookAt(face))),

            Self::SwitchControl => context.act(Action::Prefer(Setting::Control(match settings.control {
                Control::Quaternion => Control::Euler,
                Control::Euler => Control::Quaternion,
            }))),
            Self::SwitchBall => context.act(Action::Prefer(Setting::ShowBall(!settings.show_ball))),
            Self::SwitchGrid => context.act(Action::Prefer(Setting::ShowGrid(!settings.show_grid))),
            Self::SwitchAxes => context.act(Action::Prefer(Setting::ShowAxes(!settings.show_axes))),
            Self::SwitchGimbal => {
                // Toggling back restores `Auto`, in which the rings follow Euler control.
                let shown = match (settings.shows_gimbal(), settings.control) {
                    (true, Control::Euler) => GimbalShown::Never,
                    (false, Control::Quaternion) => GimbalShown::Always,
                    (true, Control::Quaternion) | (false, Control::Euler) => GimbalShown::Auto,
                };
                context.act(Action::Prefer(Setting::Gimbal(shown)));
                if settings.shows_gizmo() {
                    context.act(Action::Prefer(Setting::ShowGizmo(false)));
                }
            }
            Self::SwitchGizmo => {
                context.act(Action::Prefer(Setting::ShowGizmo(!settings.shows_gizmo())));
                // Under Euler control the gimbal's rings are the gizmo.
                if settings.control == Control::Euler {
                    context.act(Action::Prefer(Setting::Control(Control::Quaternion)));
                }
            }
            Self::SwitchSpace => context.act(Action::Prefer(Setting::Space(settings.space.other()))),
            Self::SwitchProjection => context.act(Action::Prefer(Setting::Projection(match settings.projection {
                Projection::Perspective => Projection::Orthographic,
                Projection::Orthographic => Projection::Perspective,
            }))),
            Self::NextShading => context.act(Action::Prefer(Setting::Shading(match settings.shading {
                Shading::Smooth => Shading::Flat,
                Shading::Flat if context.status.can_draw_wireframe => Shading::Wireframe,
                Shading::Wireframe => Shading::Overlay,
                Shading::Flat | Shading::Overlay => Shading::Smooth,
            }))),

            Self::SwitchTimeline if state.timeline().is_shown() => context.act(Action::Timeline(TimelineAction::Hide)),
            Self::SwitchTimeline => context.act(Action::Timeline(TimelineAction::Show)),
            Self::AddKey => context.act(Action::Key(KeyAction::Add)),
            Self::DeleteKey => {
                if let Some(index) = state.timeline().selected_key()
                    && state.timeline().is_shown()
                {
                    context.act(Action::Key(KeyAction::Delete(index)));
                }
            }
            Self::Play | Self::Replay | Self::Skip(_) => context.output.actions.extend(self.transport(state)),
            Self::Zero => context.act(Action::Log(LogAction::Zero)),

            Self::BuildUp => {
                context.act(begin_or_end(state, Route::ThreeTurns(settings.scheme().listing.order().frame())))
            }
            Self::OneTurn => context.act(begin_or_end(state, Route::OneTurn)),
            Self::Lesson(skip) if state.timeline().example().is_none() => context.request(Request::OtherModel(skip)),
            Self::OtherModel(skip) => context.request(Request::OtherModel(skip)),
            Self::Lesson(skip) => {
                if let Some(neighbour) = state.timeline().example().and_then(|example| example.neighbour(skip)) {
                    context.act(Action::OpenLesson(neighbour));
                }
            }
            Self::SwitchPanel => context.memory.is_panel_hidden = !context.memory.is_panel_hidden,
            Self::FullScreen => context.request(Request::SwitchFullScreen),
            Self::TextSize(skip) => change_text_size(context, skip),

            Self::Open => context.request(Request::Browse(FileTask::Open)),
            Self::OpenTyped => context.request(Request::Prompt(FileTask::Open)),
            Self::SaveScene => context.request(Request::SaveScene),
            Self::SaveSceneAs => context.request(save(SaveTask::Scene)),
            Self::ExportModel => {
                context.request(Request::Prompt(FileTask::Save(SaveTask::Model(ExportOptions::default()))))
            }
            Self::Screenshot => context.request(save(SaveTask::Picture(context.memory.picture.framing(context.view)))),
            Self::Quit => context.request(Request::Quit),

            Self::Show(dialog) if context.memory.dialog == Some(dialog) => context.memory.dialog = None,
            Self::Show(dialog) => context.memory.dialog = Some(dialog),
            Self::Dismiss if context.memory.dialog.is_some() => context.memory.dialog = None,
            Self::Dismiss if context.memory.log_card.is_some() => context.memory.log_card = None,
            Self::Dismiss if let (Some(work), None) = (awaited, state.pointer().grip()) => {
                context.request(Request::Cancel(work));
            }
            Self::Dismiss => context.act(Action::Dismiss),
        }
    }
}

/// Returns the action that toggles a build-up animation: it ends an open one of the same kind (three Euler rotations,
/// or one axis-angle rotation), and otherwise begins one.
fn begin_or_end(state: &State, route: Route) -> Action {
    let is_open = state.workspace().build_up.is_some_and(|open| open.route.turn_count() == route.turn_count());
    Action::BuildUp(if is_open { BuildUpAction::End } else { BuildUpAction::Begin(route) })
}

/// Makes the text one size smaller or larger, or restores the default for `None`. The step starts from the displayed
/// size, which a small window may limit to less than the chosen size.
fn change_text_size(context: &mut Context<'_>, skip: Option<Skip>) {
    let percents = Settings::TEXT_PERCENTS;
    let seen_percent = context.settings.text_percent.min(context.view.max_text_percent);
    let percent = match skip.and_then(|skip| skip.nearest(&percents, |&each| each.into(), seen_percent.into())) {
        Some(index) => percents[index],
        None => Settings::default().text_percent,
    };
    context.act(Action::Prefer(Setting::TextPercent(percent)));
    if percent > context.view.max_text_percent {
        let max_percent = context.view.max_text_percent;
        context.act(Action::Notify(Notice::info(format_args!("This window has room for text at {max_percent}%."))));
    }
}
