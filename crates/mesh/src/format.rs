//! The table of model formats. Detection, reading, export, the file dialogs, the help and the desktop integration files
//! all follow it.

use strum::VariantArray;
use trackball_io::text;
use trackball_rotation::{Axis, Frame, LengthUnit};

use super::ModelError;
use super::read::clues::Clues;
use super::read::sample::{Sampler, VertexLine};
use super::read::tracks::TrackReader;
use super::read::{Reader, collada, fbx, gltf, las, obj, off, pcd, ply, stl, threemf, xyz};
use super::stated_axes::frame_with_up;
use super::write::{self, Rewriter, Writer, rewriters};

/// A model file format. Detection tries the formats in this order, and takes the first whose signature matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray)]
pub enum Format {
    BinaryStl,
    ThreeMf,
    Glb,
    Gltf,
    Fbx,
    Collada,
    Ply,
    Las,
    Laz,
    Pcd,
    Off,
    TextStl,
    Obj,
    Xyz,
    Pts,
}

/// The axes that a format's files have, or usually have.
#[derive(Clone, Copy)]
pub struct DefaultAxes {
    /// The up axis, and the forward axis, which is the direction that the model faces.
    pub frame: Frame,
    pub length_unit: Option<LengthUnit>,
    pub certainty: Certainty,
    /// Why these axes are assumed, as shown to the user.
    pub reason: &'static str,
}

/// Whether a model's up axis is known, or only guessed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Certainty {
    Known,
    Guessed,
}

/// One row of the format table: a format's names, and how to detect, read and write it.
#[derive(Clone, Copy)]
pub(super) struct Definition {
    name: &'static str,
    /// The name of the format's family. Formats of one family, such as glTF and GLB, convert to each other without
    /// loss.
    family: &'static str,
    extensions: &'static [&'static str],
    media_types: &'static [&'static str],
    axes: DefaultAxes,
    /// Whether the start of a file has this format's signature.
    pub has_signature: fn(&Clues<'_>) -> bool,
    /// Whether a file that matches no signature is probably in this format.
    pub is_likely: fn(&Clues<'_>) -> bool,
    /// Checks the counts in the header, so that a file over the limits is refused before it is read.
    pub check_start: fn(&[u8]) -> Result<(), ModelError>,
    pub reader: Reader,
    pub sampler: Option<Sampler>,
    pub track_reader: Option<TrackReader>,
    /// Converts any model to this format.
    pub writer: Option<Writer>,
    /// Transforms the geometry in a file of this format's family, and keeps the rest of the file.
    pub rewriter: Option<Rewriter>,
}

impl Definition {
    fn new(name: &'static str, extensions: &'static [&'static str], axes: DefaultAxes, reader: Reader) -> Self {
        Self {
            name,
            family: name,
            extensions,
            media_types: &[],
            axes,
            has_signature: |_| false,
            is_likely: |_| false,
            check_start: |_| Ok(()),
            reader,
            sampler: None,
            track_reader: None,
            writer: None,
            rewriter: None,
        }
    }
}

impl Format {
    pub(super) fn definition(self) -> Definition {
        const METRES: Option<LengthUnit> = Some(LengthUnit::Metres);
        const MILLIMETRES: Option<LengthUnit> = Some(LengthUnit::Millimetres);
        const AS_STATED: &str = "as the file states";
        const AS_SCANNED: &str = "as is usual for scans and surveys";
        let axes = |up, length_unit, reason| DefaultAxes {
            frame: frame_with_up(up),
            length_unit,
            certainty: Certainty::Known,
            reason,
        };
        let guess = |up, reason| DefaultAxes { certainty: Certainty::Guessed, ..axes(up, None, reason) };
        let row = Definition::new;
        match self {
            Self::BinaryStl => Definition {
                family: "STL",
                media_types: &["model/stl", "model/x.stl-binary"],
                has_signature: |clues| stl::record::is_exact(clues.bytes, clues.file_length),
                is_likely: stl::binary::is_likely,
                sampler: Some(stl::preview::sample),
                writer: Some(write::stl::WRITER),
                rewriter: Some(rewriters::stl::rewrite),
                ..row(
                    "binary STL",
                    &["stl"],
                    axes(Axis::Z, None, "as slicers and CAD programs assume"),
                    Reader::Streaming(stl::binary::read),
                )
            },
            Self::TextStl => Definition {
                name: "text STL",
                media_types: &["model/x.stl-ascii"],
                has_signature: stl::text::has_signature,
                is_likely: |clues| clues.is_text && clues.extension == "stl",
                reader: Reader::Streaming(stl::text::read_file),
                sampler: Some(|large| large.by_lines(VertexLine::After("vertex"))),
                ..Self::BinaryStl.definition()
            },
            Self::ThreeMf => Definition {
                media_types: &["model/3mf"],
                has_signature: threemf::has_signature,
                sampler: Some(threemf::sample),
                writer: Some(write::threemf::WRITER),
                rewriter: Some(rewriters::threemf::rewrite),
                ..row("3MF", &["3mf"], axes(Axis::Z, MILLIMETRES, "as 3MF specifies"), Reader::Bytes(threemf::read))
            },
            Self::Glb => Definition {
                family: "glTF",
                media_types: &["model/gltf-binary"],
                has_signature: gltf::is_binary,
                sampler: Some(gltf::sample),
                track_reader: Some(gltf::visit_rotation_tracks),
                writer: Some(write::gltf::WRITER),
                rewriter: Some(rewriters::gltf::rewrite),
                ..row("GLB", &["glb"], axes(Axis::Y, METRES, "as glTF specifies"), Reader::Bytes(gltf::read))
            },
            Self::Gltf => Definition {
                name: "glTF",
                extensions: &["gltf"],
                media_types: &["model/gltf+json"],
                has_signature: |clues| clues.is_text && clues.first_word.starts_with(b"{"),
                writer: None,
                ..Self::Glb.definition()
            },
            Self::Fbx => Definition {
                media_types: &["model/x-fbx"],
                has_signature: fbx::has_signature,
                track_reader: Some(fbx::visit_rotation_tracks),
                ..row("FBX", &["fbx"], axes(Axis::Y, None, AS_STATED), Reader::Bytes(fbx::read))
            },
            Self::Collada => Definition {
                media_types: &["model/vnd.collada+xml"],
                has_signature: collada::has_signature,
                rewriter: Some(rewriters::collada::rewrite),
                ..row("COLLADA", &["dae"], axes(Axis::Y, None, AS_STATED), Reader::Text(collada::read))
            },
            Self::Ply => Definition {
                media_types: &["model/x-ply"],
                has_signature: |clues| clues.first_word == b"ply",
                check_start: ply::check_start,
                sampler: Some(ply::sample),
                writer: Some(write::ply::WRITER),
                rewriter: Some(rewriters::ply::rewrite),
                ..row("PLY", &["ply"], guess(Axis::Y, "a guess, since PLY defines no axes"), Reader::Bytes(ply::read))
            },
            Self::Las => Definition {
                media_types: &["application/vnd.las"],
                has_signature: |clues| las::packing_of(clues.bytes) == Some(las::Packing::Plain),
                check_start: las::check_start,
                sampler: Some(las::sample),
                rewriter: Some(rewriters::las::rewrite),
                ..row("LAS", &["las"], axes(Axis::Z, None, "as LAS specifies"), Reader::Bytes(las::read))
            },
            Self::Laz => Definition {
                name: "LAZ",
                extensions: &["laz"],
                media_types: &["application/vnd.laszip"],
                has_signature: |clues| las::packing_of(clues.bytes) == Some(las::Packing::Compressed),
                sampler: None,
                ..Self::Las.definition()
            },
            Self::Pcd => Definition {
                media_types: &["model/x-pcd"],
                has_signature: pcd::has_signature,
                check_start: pcd::check_start,
                sampler: Some(pcd::sample),
                rewriter: Some(rewriters::pcd::rewrite),
                ..row("PCD", &["pcd"], guess(Axis::Z, "a guess, since PCD defines no axes"), Reader::Bytes(pcd::read))
            },
            Self::Off => Definition {
                media_types: &["model/x-off"],
                has_signature: off::has_signature,
                is_likely: |clues| clues.is_text && clues.extension == "off",
                sampler: Some(|large| large.by_lines(VertexLine::Columns([0, 1, 2]))),
                ..row("OFF", &["off"], guess(Axis::Y, "a guess, since OFF defines no axes"), Reader::Text(off::read))
            },
            Self::Obj => Definition {
                media_types: &["model/obj"],
                has_signature: |clues| clues.is_text && clues.first_words().any(|word| word == b"v"),
                is_likely: |clues| clues.is_text && clues.extension == "obj",
                sampler: Some(|large| large.by_lines(VertexLine::After("v"))),
                writer: Some(write::obj::WRITER),
                rewriter: Some(rewriters::obj::rewrite),
                ..row("OBJ", &["obj"], guess(Axis::Y, "as is usual for OBJ"), Reader::Streaming(obj::read_file))
            },
            Self::Xyz => Definition {
                media_types: &["model/x-xyz"],
                is_likely: xyz::is_likely,
                sampler: Some(xyz::sample),
                rewriter: Some(rewriters::xyz::rewrite),
                ..row("XYZ", &xyz::EXTENSIONS, axes(Axis::Z, None, AS_SCANNED), Reader::Text(xyz::read))
            },
            Self::Pts => Definition {
                name: "PTS",
                family: "PTS",
                extensions: &["pts"],
                media_types: &["model/x-pts"],
                is_likely: |clues| clues.is_text && clues.extension == "pts",
                ..Self::Xyz.definition()
            },
        }
    }

    pub fn all() -> impl Iterator<Item = Self> {
        Self::VARIANTS.iter().copied()
    }

    /// The first format with this extension.
    pub fn of_extension(extension: &str) -> Option<Self> {
        Self::all().find(|format| format.extensions().contains(&extension))
    }

    /// One format for each file extension. Where formats share an extension, only the first is included.
    pub fn named_by_extensions() -> impl Iterator<Item = Self> {
        Self::all().filter(|format| Self::of_extension(format.extension()) == Some(*format))
    }

    /// The names of all formats, as in "STL, OBJ or PLY".
    pub fn listed() -> String {
        text::alternatives(Self::named_by_extensions().map(Self::title))
    }

    pub fn name(self) -> &'static str {
        self.definition().name
    }

    /// The name of the format's family, such as "STL" for both binary and text STL.
    pub fn short_name(self) -> &'static str {
        self.definition().family
    }

    /// The name without "binary" or "text".
    pub fn title(self) -> &'static str {
        self.name().trim_start_matches("binary ").trim_start_matches("text ")
    }

    pub fn extensions(self) -> &'static [&'static str] {
        self.definition().extensions
    }

    pub fn extension(self) -> &'static str {
        self.extensions()[0]
    }

    pub fn media_types(self) -> &'static [&'static str] {
        self.definition().media_types
    }

    /// Whether the format's files declare their own axes or a root rotation, which are known only after reading.
    pub fn states_axes(self) -> bool {
        matches!(self, Self::Glb | Self::Gltf | Self::Fbx | Self::Collada)
    }

    pub fn default_axes(self) -> DefaultAxes {
        self.definition().axes
    }
}
