//! Saves the timeline's plot as an SVG or PNG file. Neither format needs a graphics driver.

mod raster;
mod svg;

use std::path::Path;

use anyhow::{bail, ensure};
use trackball_io::files;
use trackball_io::job::Progress;

use crate::picture::chart::{self, FIGURE_SIZE};
use crate::render::Mark;
use crate::state::State;

/// Resolution of the PNG. It gives 300 dpi when the figure is printed across the text width of a page.
const PIXELS_PER_POINT: f32 = 2.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum FigureFormat {
    Png,
    Svg,
}

impl FigureFormat {
    pub fn of(path: &Path) -> anyhow::Result<Self> {
        match files::extension_of(path).as_str() {
            "png" => Ok(Self::Png),
            "svg" => Ok(Self::Svg),
            _ => bail!("a plot’s name must end in .png or .svg"),
        }
    }
}

pub struct Figure(Vec<Mark>);

impl Figure {
    pub fn of(state: &State) -> anyhow::Result<Self> {
        ensure!(state.timeline().shows_plot() && state.workspace().span().is_some(), "there is nothing to plot");
        Ok(Self(chart::figure(state)))
    }

    pub fn save(&self, path: &Path) -> anyhow::Result<()> {
        match FigureFormat::of(path)? {
            FigureFormat::Png => {
                files::write_png(path, &raster::draw(&self.0, FIGURE_SIZE, PIXELS_PER_POINT), &Progress::default())?
            }
            FigureFormat::Svg => files::write_atomically(path, |out| svg::write(&self.0, FIGURE_SIZE, out))?,
        }
        Ok(())
    }
}
