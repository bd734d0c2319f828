//! `trackball [FILE]`: the viewer.

pub use super::scene::Arguments;
use super::scene::Setup;
use crate::state::{Action, Notice, Settings, Severity};
use crate::store::Preferences;
use crate::window::{self, Launch};

pub fn run(arguments: Arguments) -> anyhow::Result<()> {
    let (preferences, complaint) = Preferences::path().map(|path| Preferences::load(&path)).unwrap_or_default();
    let saved = Preferences::lasting(preferences.settings);
    let usual = if arguments.deals_in_numbers() {
        Settings { theme: saved.theme, digits: saved.digits, ..Settings::default() }
    } else {
        saved
    };
    let Setup { mut state, model, play, log_options, .. } = arguments.set_up(usual)?;
    if let Some(complaint) = complaint {
        crate::text::terminal::warn(&complaint);
        state.update(Action::Notify(Notice::new(Severity::Warning, complaint)));
    }
    window::run(Launch {
        state,
        model,
        play,
        against: arguments.against,
        log_options,
        size_pixels: arguments.size,
        has_panel: !arguments.no_panel,
        prints: arguments.print,
        preferences,
    })
}
