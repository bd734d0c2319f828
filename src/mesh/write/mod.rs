//! Saves a model with a turn applied to it.
//!
//! In its own format, the model's file is read again and only its geometry is changed. In another, it is written afresh
//! from its mesh, and whatever that loses can be listed beforehand.

pub(super) mod gltf;
pub(super) mod kept;
mod losses;
pub(super) mod obj;
mod output;
pub(super) mod ply;
pub(super) mod stl;
#[cfg(test)]
pub(super) mod tests;
pub(super) mod threemf;
mod turned;
mod vertices;

use std::io;
use std::path::Path;

use trackball_viewer::rotation::{Axis, Direction, LengthUnit};

use self::losses::Losses;
use self::output::Output;
pub use self::turned::{Pivot, Turned};
use super::{Format, Model, ModelError};
use crate::files::{self, Stamp};
use crate::text;

/// A way to write any model in some format.
#[derive(Clone, Copy)]
pub(super) struct Writer {
    write: fn(&Turned<'_>, &mut Output<'_>) -> io::Result<()>,
    /// Lists what of the mesh the format cannot hold.
    note_losses: fn(&Turned<'_>, &mut Losses),
    holds_clouds: bool,
    purpose: Purpose,
}

/// It is given the bytes of the model's own file.
pub(super) type Rewriter = fn(&[u8], &Turned<'_>, &mut Output<'_>) -> Result<(), ModelError>;

/// Who usually takes a format's files, which decides how a model should stand in them.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Slicers,
    Engines,
    /// Their files usually have y up, but one that has not is best left so.
    Editors,
    Anyone,
}

/// A format in which one particular model can be saved.
#[derive(Clone, Copy)]
pub struct Target {
    pub format: Format,
    /// The unit that the saved file will name.
    pub length_unit: Option<LengthUnit>,
    way: Way,
}

#[derive(Clone, Copy)]
enum Way {
    Kept(Rewriter),
    Afresh(Writer),
}

/// Why a model cannot be saved under some name.
#[derive(Debug, thiserror::Error)]
pub enum Unsuitable {
    #[error("the name must end in {0}")]
    Extension(String),
    #[error("{format} holds only triangles; save a point cloud as {extensions}")]
    Cloud { format: &'static str, extensions: String },
}

impl Target {
    pub fn new(model: &Model, format: Format) -> Option<Self> {
        let definition = format.definition();
        let is_own = model.stamp.is_some() && model.format.short_name() == format.short_name();
        match (definition.rewriter, definition.writer) {
            (Some(rewriter), _) if is_own => {
                Some(Self { format, length_unit: model.length_unit, way: Way::Kept(rewriter) })
            }
            (_, Some(writer)) if writer.holds_clouds || !model.mesh.is_cloud() => {
                Some(Self { format, length_unit: format.usual_axes().length_unit, way: Way::Afresh(writer) })
            }
            _ => None,
        }
    }

    /// Every format that the model can be saved in.
    pub fn all(model: &Model) -> impl Iterator<Item = Self> {
        Format::named_by_extensions().filter_map(|format| Self::new(model, format))
    }

    /// The one that a path's extension names.
    pub fn named_by(path: &Path, model: &Model) -> Result<Self, Unsuitable> {
        let format = Format::of_extension(&files::extension_of(path));
        if let Some(target) = format.and_then(|format| Self::new(model, format)) {
            return Ok(target);
        }
        let extensions = listed_extensions(Self::all(model).map(|target| target.format));
        match format {
            Some(format) if format.is_written_afresh() => Err(Unsuitable::Cloud { format: format.title(), extensions }),
            _ => Err(Unsuitable::Extension(extensions)),
        }
    }

    /// The model's own format if it can be saved so, and otherwise the one that holds the most.
    pub fn usual_format(model: &Model) -> Format {
        if Self::new(model, model.format).is_some() { model.format } else { Format::Glb }
    }

    /// Whether the model's own file is saved with only its geometry changed.
    pub fn keeps_all(self) -> bool {
        matches!(self.way, Way::Kept(_))
    }

    /// The up that those who take the format expect.
    pub fn expected_up(self) -> Option<Direction> {
        match self.purpose() {
            Purpose::Slicers => Some(Direction::Plus(Axis::Z)),
            Purpose::Engines => Some(Direction::Plus(Axis::Y)),
            Purpose::Editors if !self.keeps_all() => Some(Direction::Plus(Axis::Y)),
            Purpose::Editors | Purpose::Anyone => None,
        }
    }

    pub fn expected_pivot(self) -> Pivot {
        if self.purpose() == Purpose::Slicers { Pivot::Ground } else { Pivot::Centre }
    }

    fn purpose(self) -> Purpose {
        let family = Format::all().filter(|format| format.short_name() == self.format.short_name());
        family.filter_map(|format| format.definition().writer).next().map_or(Purpose::Anyone, |writer| writer.purpose)
    }

    /// Says what saving the model so would lose.
    pub fn losses(self, turned: &Turned<'_>) -> Vec<String> {
        let mut losses = Losses::default();
        match self.way {
            Way::Kept(_) => kept::note_losses(turned, &mut losses),
            Way::Afresh(writer) => {
                losses.note_extras(turned.model());
                (writer.note_losses)(turned, &mut losses);
            }
        }
        losses.into_list()
    }

    pub fn save(self, turned: &Turned<'_>, path: &Path) -> io::Result<()> {
        let mut output = Output::new(path, self.format);
        let written = match self.way {
            Way::Afresh(writer) => (writer.write)(turned, &mut output),
            Way::Kept(rewrite) => own_file(turned.model()).and_then(|file| match rewrite(&file, turned, &mut output) {
                Err(ModelError::Io(error)) => Err(error),
                outcome => outcome.map_err(io::Error::other),
            }),
        };
        written
            .and_then(|()| output.commit())
            .map_err(|error| io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display())))
    }
}

impl Format {
    /// Whether a model of any format can be saved in this one.
    pub fn is_written_afresh(self) -> bool {
        self.definition().writer.is_some()
    }

    /// Whether some model can be saved in this format.
    pub fn is_written(self) -> bool {
        self.is_written_afresh() || self.definition().rewriter.is_some()
    }
}

/// The formats' extensions, as in ".stl, .obj or .ply".
pub fn listed_extensions(formats: impl Iterator<Item = Format>) -> String {
    text::alternatives(formats.map(|format| format!(".{}", format.extension())))
}

/// The bytes that a model was read from. Any others would be given a turn that was not meant for them.
fn own_file(model: &Model) -> io::Result<Vec<u8>> {
    let path = model.path();
    match files::read(path) {
        Ok(bytes) if Stamp::of(path).ok() == model.stamp => Ok(bytes),
        _ => Err(io::Error::other(format!(
            "{} has changed or gone since it was opened; open it again, or save what is shown in another format",
            files::name_of(path)
        ))),
    }
}
