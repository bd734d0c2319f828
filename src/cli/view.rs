//! `trackball [FILE]`: the viewer.

use std::path::Path;

use super::setup::{Arguments, Setup};
use crate::state::{Action, Notice, Setting, Settings, State};
use crate::store::preferences::{self, Loaded};
use crate::text::terminal;
use crate::ui::Chrome;
use crate::window::{self, Launch};

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let Loaded { preferences, warning } =
        preferences::usual_path().map(|path| preferences::load(&path)).unwrap_or_default();
    let mut state = State::with_preferences(preferences.settings);
    if arguments.deals_in_numbers() {
        // A script must get the same numbers on every desk, so the defaults lie over all preferences that could change them.
        let is_harmless = |setting: &Setting| matches!(setting, Setting::Theme(_) | Setting::Digits(_));
        let defaults = Settings::default().each().into_iter().filter(|setting| !is_harmless(setting));
        state.update(Action::Override(defaults.collect()));
    }
    let Setup { mut state, openings, live } = arguments.set_up(state)?;
    if let Some(warning) = warning {
        terminal::warn(&warning);
        state.update(Action::Notify(Notice::warning(warning)));
    }
    let is_from_scene = state.subject().unshown_scene_path().is_some();
    window::run(Launch {
        scene_path: if is_from_scene { arguments.file().map(Path::to_owned) } else { None },
        state,
        openings,
        live,
        model_axes: arguments.implied_axes(),
        size_pixels: arguments.size,
        chrome: if arguments.no_panel { Chrome::Bare } else { Chrome::Full },
        prints: arguments.print,
        preferences,
    })
}
