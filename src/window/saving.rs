//! Everything that the viewer writes: scenes, models, pictures, preferences and unsaved keys.

use std::path::{Path, PathBuf};

use anyhow::Context;

use super::Event;
use super::display::Display;
use super::session::Session;
use crate::files;
use crate::log::{CsvFormat, write_csv};
use crate::mesh::write;
use crate::picture::{self, Purpose};
use crate::render::{Snapshots, TargetSize};
use crate::state::{Notice, Severity, Track};
use crate::store::{Preferences, SceneFile};
use crate::text::terminal;
use crate::ui::{FileTask, Interface};

const ANIMATION_RATE_HZ: f64 = 30.0;

fn outcome_notice(path: &Path, outcome: anyhow::Result<Vec<String>>) -> Notice {
    match outcome.as_deref() {
        Ok([]) => Notice::info(format_args!("Saved {}.", path.display())),
        Ok(losses) => Notice::new(Severity::Warning, format_args!("Saved {}. {}.", path.display(), losses.join(". "))),
        Err(error) => Notice::error(format_args!("{error:#}")),
    }
}

impl Session {
    /// A name for a file to write, beside the model.
    pub(super) fn suggestion(&self, task: FileTask) -> PathBuf {
        let model = self.state.subject.path.clone().unwrap_or_else(|| "aircraft.obj".into());
        let own_format =
            Some(files::extension_of(&model)).filter(|extension| write::EXTENSIONS.contains(&extension.as_str()));
        let ending = match task {
            FileTask::SaveScene => ".trackball.json".to_owned(),
            FileTask::ExportModel(_) => format!("-turned.{}", own_format.unwrap_or("glb".into())),
            FileTask::ExportAnimation => "-animation.csv".to_owned(),
            FileTask::Screenshot { .. } => ".png".to_owned(),
            FileTask::Open | FileTask::CompareLog => String::new(),
        };
        let path = model.with_file_name(format!("{}{ending}", model.file_stem().unwrap_or_default().to_string_lossy()));
        std::path::absolute(&path).unwrap_or(path)
    }

    fn scene_file(&self) -> SceneFile {
        SceneFile { scene: self.state.scene(), model: self.state.subject.path.clone() }
    }

    /// The user has agreed to replace whatever is at `path`.
    pub(super) fn save(&mut self, task: FileTask, path: PathBuf, interface: &Interface, display: &mut Display) {
        let outcome = match task {
            FileTask::SaveScene => self.scene_file().save(&path).inspect(|()| {
                self.recovery.iter_mut().for_each(|recovery| recovery.forget());
                self.remember_file(&path);
            }),
            FileTask::ExportAnimation => self.export_animation(&path),
            FileTask::Screenshot { is_transparent } => self.screenshot(&path, is_transparent, interface, display),
            FileTask::ExportModel(pivot) => {
                let (Some(model), turn, post) =
                    (self.state.subject.model.clone(), self.state.export_turn(), self.post.clone())
                else {
                    return;
                };
                self.tell(Notice::info(format_args!("Saving {}…", path.display())));
                return self.writers.push(std::thread::spawn(move || {
                    post.send(Event::Saved(outcome_notice(
                        &path,
                        write::export(&turn(&model, pivot), &path).map_err(Into::into),
                    )));
                }));
            }
            FileTask::Open | FileTask::CompareLog => return,
        };
        self.tell(outcome_notice(&path, outcome.map(|()| Vec::new())));
    }

    /// By the first method, in the numbers that the panel shows.
    fn export_animation(&self, path: &Path) -> anyhow::Result<()> {
        let (state, keys) = (&self.state, &self.state.document.keys);
        let track = Track::new(keys, state.timeline.settings.methods[0], state.settings.scheme())
            .context("there are no keys")?;
        let (start, end) = (keys[0].time, keys[keys.len() - 1].time);
        let times = (0..=((end - start) * ANIMATION_RATE_HZ - 1e-9).ceil() as u32)
            .map(|i| (start + f64::from(i) / ANIMATION_RATE_HZ).min(end));
        let samples = times.filter_map(|time| Some((Some((time * 1e9).round() as i64), track.sample(time).rotation?)));
        let format = CsvFormat {
            form: state.convention().quaternion_form(),
            unit: state.settings.unit,
            convention: state.settings.convention,
        };
        Ok(files::write_atomically(path, |out| write_csv(out, samples.map(|(stamp_ns, rotation)| crate::log::Stamped { stamp_ns, rotation }), format))?)
    }

    fn screenshot(
        &self,
        path: &Path,
        is_transparent: bool,
        interface: &Interface,
        display: &mut Display,
    ) -> anyhow::Result<()> {
        anyhow::ensure!(files::extension_of(path) == "png", "a screenshot’s name must end in .png");
        anyhow::ensure!(display.model.is_whole(), "the model is still being prepared; try again in a moment");
        let (viewport, pixels_per_point) =
            (interface.viewport.context("there is no view yet")?, display.pixels_per_point());
        let pixels =
            [viewport.width(), viewport.height()].map(|side| (side * pixels_per_point).round().max(1.0) as u32);
        let purpose = if is_transparent { Purpose::TransparentFile } else { Purpose::File };
        let picture =
            picture::compose(&self.state, egui::Rect::from_min_size(egui::Pos2::ZERO, viewport.size()), purpose);
        let mut snapshots = Snapshots::new(&display.renderer, TargetSize { pixels, pixels_per_point })?;
        let image = snapshots.take(&mut display.renderer, &picture.list, &picture.marks, &display.model)?;
        Ok(files::write_png(path, &image)?)
    }

    pub fn keep_unsaved_keys(&mut self) {
        // Not in the middle of a gesture: the disk must not slow the dragging of a key.
        if let Some(mut recovery) = self.recovery.take_if(|_| !self.state.is_in_gesture()) {
            match recovery.observe(&self.state.document.keys, self.state.timeline.generation, || self.scene_file()) {
                Ok(()) => self.recovery = Some(recovery),
                Err(error) => self.tell(Notice::new(
                    Severity::Warning,
                    format_args!("Unsaved keys will not survive a quit: {error:#}"),
                )),
            }
        }
    }

    pub(super) fn remember_file(&mut self, path: &Path) {
        self.change_preferences(|preferences| preferences.remember_file(path));
    }

    pub(super) fn change_preferences(&mut self, change: impl FnOnce(&mut Preferences)) {
        let before = self.preferences.clone();
        change(&mut self.preferences);
        if let Some(path) = Preferences::path().filter(|_| self.preferences != before) {
            // Each write waits for the one before, so the last change is the one that stays.
            let (preferences, earlier) = (self.preferences.clone(), self.preferences_writer.take());
            self.preferences_writer = Some(std::thread::spawn(move || {
                earlier.into_iter().for_each(|writer| drop(writer.join()));
                preferences.save(&path).unwrap_or_else(terminal::warn);
            }));
        }
    }
}
