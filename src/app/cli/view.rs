//! `trackball [FILE]`: the viewer.

use std::path::Path;

use trackball_io::files;
use trackball_io::files::PrintablePath;
use trackball_io::text::terminal;
use trackball_log::Recorder;

use super::setup::{Arguments, Setup};
use crate::state::{Action, CameraAction, Notice, OpeningView, Setting, Settings, State};
use crate::store::preferences::{self, Loaded};
use crate::store::{Recovery, scene};
use crate::ui::Chrome;
use crate::window::{self, Launch};

pub fn run(mut arguments: Arguments) -> anyhow::Result<()> {
    let mut model_list = arguments.take_model_list()?;
    let Loaded { preferences, warning } =
        preferences::default_path().map(|path| preferences::load(&path)).unwrap_or_default();
    let Setup { mut state, openings, live } = set_up(&arguments, State::with_preferences(preferences.settings))?;
    if let Some(list) = &mut model_list {
        list.axes = state.loaded_model().intended_file().axes;
    }
    if let Some(warning) = warning {
        terminal::warn(&warning);
        state.update(Action::Notify(Notice::warning(warning)));
    }
    let mut recorder = None;
    if let Some(path) = &arguments.record {
        anyhow::ensure!(!path.exists(), "{} already exists, and --record never overwrites a file", path.printable());
        recorder = Some(Recorder::create(path, None)?);
    }
    window::run(Launch {
        recorder,
        scene_path: arguments.file().filter(|path| is_users_scene(path)).map(Path::to_owned),
        state,
        openings,
        model_list,
        live,
        size_pixels: arguments.size,
        chrome: if arguments.no_panel { Chrome::Bare } else { Chrome::Full },
        prints: arguments.print,
        preferences,
        adapters: arguments.adapters(),
    })
}

/// Whether a file is a scene that `Ctrl+S` may overwrite. Autosaved scenes in the recovery folder are excluded.
fn is_users_scene(path: &Path) -> bool {
    scene::is_scene(path) && !Recovery::default_folder().is_some_and(|folder| files::is_in_folder(path, &folder))
}

/// Applies the arguments to `state`, which holds the user's preferences. Runs the set-up that `render` also uses, plus
/// the steps that only the window needs.
pub fn set_up(arguments: &Arguments, mut state: State) -> anyhow::Result<Setup> {
    if arguments.exchanges_rotations() {
        // A script must get the same numbers on every machine, so defaults override all preferences that affect them.
        let is_harmless = |setting: &Setting| setting.is_display_preference() || matches!(setting, Setting::Digits(_));
        let defaults = Settings::default().each().into_iter().filter(|setting| !is_harmless(setting));
        state.update(Action::Override(defaults.collect()));
    }
    let opening_view = arguments.opening_view();
    let mut setup = arguments.set_up(state, opening_view)?;
    let state = &mut setup.state;
    state.update(Action::Camera(CameraAction::SetOpeningView(opening_view)));
    // A scene and a lesson have viewpoints of their own.
    let has_viewpoint = arguments.file().is_some_and(scene::is_scene) || state.timeline().example().is_some();
    if opening_view == OpeningView::ThreeQuarters && !has_viewpoint {
        state.update(Action::Camera(CameraAction::SetViewpoint(state.oblique_view())));
    }
    Ok(setup)
}
