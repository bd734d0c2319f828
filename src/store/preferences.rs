//! What the viewer remembers between runs. No command reads it.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::files;
use crate::state::Settings;
use crate::text;

const VERSION: u64 = 1;
const RECENT_FILES: usize = 8;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    /// The format's version.
    trackball_settings: u64,
    /// In points.
    pub window_size: Option<[u32; 2]>,
    pub settings: Settings,
    /// The newest first.
    pub recent_files: Vec<PathBuf>,
}

impl Preferences {
    /// In the platform's usual place.
    pub fn path() -> Option<PathBuf> {
        Some(dirs::config_dir()?.join("trackball").join("settings.json"))
    }

    /// A missing file gives the defaults. So does a damaged one, which is set aside and named in the second value.
    pub fn load(path: &Path) -> (Self, Option<String>) {
        if !path.exists() {
            return (Self::default(), None);
        }
        let read = || -> anyhow::Result<Self> {
            anyhow::ensure!(files::open(path)?.length < 1 << 20, "it is too large");
            Ok(serde_json::from_slice(&text::plain_text(&files::read(path)?))?)
        };
        read().map(|loaded| (loaded, None)).unwrap_or_else(|error| {
            let aside = path.with_extension("damaged.json");
            let kept = std::fs::rename(path, &aside)
                .map_or(String::new(), |()| format!(" It is kept as {}.", aside.display()));
            (
                Self::default(),
                Some(format!("The settings file could not be read ({error}), so the defaults are used.{kept}")),
            )
        })
    }

    /// A file from a newer release is left as it is.
    pub fn save(&self, path: &Path) -> std::io::Result<()> {
        if self.trackball_settings > VERSION {
            return Ok(());
        }
        path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
        let text = serde_json::to_string_pretty(&Self { trackball_settings: VERSION, ..self.clone() })?;
        files::write_atomically(path, |out| writeln!(out, "{text}"))
    }

    pub fn remember_file(&mut self, path: &Path) {
        // JSON holds only Unicode.
        if let Some(path) = std::path::absolute(path).ok().filter(|path| path.to_str().is_some()) {
            self.recent_files.retain(|other| *other != path);
            self.recent_files.insert(0, path);
            self.recent_files.truncate(RECENT_FILES);
        }
    }

    /// The part of some settings that is kept: tastes, and not what belongs to one task.
    pub fn lasting(settings: Settings) -> Settings {
        let Settings {
            convention, euler, unit, digits, mapping, spin, show_axes, projection, full_detail, theme, ..
        } = settings;
        Settings {
            convention,
            euler,
            unit,
            digits,
            mapping,
            spin,
            show_axes,
            projection,
            full_detail,
            theme,
            ..Settings::default()
        }
    }
}
