//! Draws a picture for a file or the clipboard on a background thread, with the window's device and uploaded model.

use anyhow::ensure;
use image::RgbaImage;
use trackball_io::job::Progress;

use super::display::Display;
use crate::headless::Framing;
use crate::picture::Picture;
use crate::render::{GpuModel, Renderer, Snapshots};
use crate::state::State;

/// Everything that the picture needs, as it was when the user asked for it.
pub struct PictureJob {
    state: State,
    framing: Framing,
    renderer: Renderer,
    model: GpuModel,
}

impl PictureJob {
    pub fn new(framing: Framing, state: &State, display: &Display) -> anyhow::Result<Self> {
        ensure!(display.model().is_whole(), "the model is still being prepared; try again in a moment");
        let renderer = display.renderer().for_another_thread();
        Ok(Self { state: state.clone(), framing, model: display.model().share(&renderer), renderer })
    }

    pub fn draw(mut self, progress: &Progress) -> anyhow::Result<RgbaImage> {
        let Picture { list, marks, backing } = &self.framing.compose(&self.state.settled());
        let mut snapshots = Snapshots::new(&self.renderer, self.framing.size)?;
        Ok(snapshots.take(&mut self.renderer, list, marks, *backing, &self.model, progress)?)
    }
}
