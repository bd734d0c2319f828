//! Finds the rotations that a log's names show. Each owner has a stream, however many forms its rotation is given in.

use trackball_io::text;
use trackball_rotation::{Convention, Form};

use super::groups::{self, Content, Group, Holding};
use super::known::{KnownLayout, Oddity};
use super::mappings::{self, ColumnMapping, takes};
use super::preview::Preview;
use crate::options::Options;
use crate::streams::{Standing, Stream};
use crate::units::AngleScale;

/// The stream of a rotation whose names have no owner is called this.
pub const OWNERLESS: &str = "attitude";

/// A table's streams beyond so many are not looked at.
const MAX_ROTATIONS: usize = 1000;

pub struct Named {
    pub stream: Stream,
    /// These are all equally good.
    pub mappings: Vec<ColumnMapping>,
}

/// How well a group of columns suits being its owner's rotation. The least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// Loggers leave zeros or nothing in the columns that their sensor does not fill.
    is_unfilled: bool,
    is_misfit: bool,
    clarity: Clarity,
}

/// What a group holds, from the least open to doubt to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Clarity {
    Wxyz,
    Xyzw,
    Matrix,
    OtherForm,
    SomeComponents,
    SomeAngles,
}

impl Rank {
    fn of(content: Content, mapping: &ColumnMapping, preview: &Preview) -> Self {
        let clarity = match content {
            Content::Form(Form::Wxyz) => Clarity::Wxyz,
            Content::Form(Form::Xyzw) => Clarity::Xyzw,
            Content::Form(Form::Matrix) => Clarity::Matrix,
            Content::Form(_) | Content::PitchYawRoll => Clarity::OtherForm,
            Content::SomeComponents => Clarity::SomeComponents,
            Content::SomeAngles => Clarity::SomeAngles,
        };
        let is_filled = preview.numbers(&mapping.columns).any(|numbers| mapping.length(&numbers).is_normal());
        Self { is_unfilled: !is_filled, is_misfit: mapping.misfit(preview).is_some(), clarity }
    }
}

/// An owner, with the best ways to read its rotation that have been found so far.
struct Owned {
    owner: String,
    /// This counts the earlier rotations under the very same names.
    repeat: usize,
    is_aside: bool,
    rank: Rank,
    mappings: Vec<ColumnMapping>,
}

/// Only the `visible` names are read, but the layout is known by all of them.
pub fn find(preview: &Preview, visible: &[String], options: &Options) -> Vec<Named> {
    let files_layout = KnownLayout::of(preview);
    if let Some(mappings) = files_layout.and_then(|layout| odd_mappings(layout, visible, options)) {
        return vec![Named { stream: stream_of(OWNERLESS, Standing::Attitude, &mappings, preview), mappings }];
    }
    let mut all: Vec<Owned> = Vec::new();
    for group in groups::of(visible).into_iter().take(MAX_ROTATIONS) {
        for (repeat, holdings) in group.holdings().into_iter().enumerate().take(MAX_ROTATIONS) {
            for holding in holdings {
                let owner = text::short_name(&group.owner(&visible[holding.columns[0]], holding.content));
                for (rank, mapping) in ranked_mappings(&group, holding, files_layout, preview, options) {
                    let is_same =
                        |other: &&mut Owned| other.owner.eq_ignore_ascii_case(&owner) && other.repeat == repeat;
                    let owned = Owned {
                        owner: owner.clone(),
                        repeat,
                        is_aside: group.is_aside(),
                        rank,
                        mappings: vec![mapping],
                    };
                    match all.iter_mut().find(is_same) {
                        Some(other) if rank == other.rank => other.mappings.extend(owned.mappings),
                        Some(other) if rank < other.rank => *other = owned,
                        Some(_) => {}
                        None => all.push(owned),
                    }
                }
            }
        }
    }
    all.iter().map(|owned| named(owned, &all, preview)).collect()
}

fn named(owned: &Owned, all: &[Owned], preview: &Preview) -> Named {
    let is_repeated = all.iter().any(|other| other.repeat > 0 && other.owner.eq_ignore_ascii_case(&owned.owner));
    let is_outranked = all.iter().any(|other| !other.is_aside && other.rank < owned.rank);
    let standing = match owned.owner.as_str() {
        _ if owned.is_aside || owned.rank.is_misfit => Standing::Aside,
        _ if is_repeated => Standing::Plain,
        // Bare angles beside a named quaternion are usually that once more.
        "" if is_outranked => Standing::Aside,
        "" => Standing::Attitude,
        _ => Standing::Plain,
    };
    let owner = if owned.owner.is_empty() { OWNERLESS } else { &owned.owner };
    let name = if is_repeated { format!("{owner}{}", owned.repeat + 1) } else { owner.to_owned() };
    Named { stream: stream_of(&name, standing, &owned.mappings, preview), mappings: owned.mappings.clone() }
}

pub fn stream_of(name: &str, standing: Standing, mappings: &[ColumnMapping], preview: &Preview) -> Stream {
    // Vicon calls a body `Subject:Segment`.
    let mut names: Vec<String> = name.split(':').filter(|part| !part.is_empty()).map(str::to_owned).collect();
    names.push(name.to_owned());
    names.extend(name.rsplit_once('.').map(|(_, last)| last.to_owned()));
    let columns = || mappings.iter().take(1).flat_map(|mapping| &mapping.columns);
    let contents = match columns().min().zip(columns().max()) {
        Some((&first, &last)) => format!("columns {} to {}", preview.number_of(first), preview.number_of(last)),
        None => String::new(),
    };
    Stream { names, standing, contents }
}

fn ranked_mappings(
    group: &Group,
    mut holding: Holding,
    files_layout: Option<&'static KnownLayout>,
    preview: &Preview,
    options: &Options,
) -> Vec<(Rank, ColumnMapping)> {
    let known_as = KnownLayout::of_topic(preview, holding.columns[0], files_layout);
    let first_name = &preview.names[holding.columns[0]];
    let is_only_numbered =
        group.form().is_none() && first_name.ends_with(|last: char| last == ']' || last.is_ascii_digit());
    // A plain list of four does not say where its scalar is.
    let is_plain_list = is_only_numbered && preview.has_lists && first_name.ends_with(']');
    if is_plain_list && holding.content == Content::Form(Form::Wxyz) {
        holding.content = Content::SomeComponents;
    }
    let content = holding.content;
    if let Some(layout) = known_as {
        holding = layout.as_it_means(holding);
    }
    // The user may overrule what mere numbering suggests.
    if is_only_numbered && options.form.is_some() && matches!(content, Content::Form(_)) {
        holding.content = Content::SomeComponents;
    }

    let printer = preview.printer;
    let own_convention = (group.convention())
        .or(known_as.and_then(|layout| layout.convention))
        .or(printer.map(|printer| printer.convention))
        .or_else(|| convention_in_first_row(preview));
    // The angles of a form of ours are degrees unless they are marked.
    let of_form = group.form().filter(|form| form.has_angles()).map(|_| AngleScale::Degrees);
    let usual_scale = of_form.or(printer.and_then(|printer| printer.unit).map(AngleScale::from));
    let mut mappings = mappings::to_read(holding, options, own_convention);
    mappings.retain(|mapping| options.form.is_none_or(|form| takes(form, mapping.columns.len())));
    let ranked = |mapping| {
        (
            Rank::of(content, &mapping, preview),
            ColumnMapping { own_convention, usual_scale, ..mapping }.known_as(known_as),
        )
    };
    mappings.into_iter().map(ranked).collect()
}

fn odd_mappings(layout: &'static KnownLayout, names: &[String], options: &Options) -> Option<Vec<ColumnMapping>> {
    let (oddity, wanted) = layout.oddity?;
    let column_of = |wanted: &&str| names.iter().position(|name| name.eq_ignore_ascii_case(wanted));
    let columns: Vec<usize> = wanted.iter().map(column_of).collect::<Option<_>>()?;
    let mapping = |form| ColumnMapping::new(form, &columns, layout.convention).known_as(Some(layout));
    match (oddity, options.form) {
        (Oddity::VectorPart(scale), _) => {
            Some(vec![ColumnMapping { vector_part_scale: Some(scale), ..mapping(Form::Xyzw) }])
        }
        (Oddity::CompassYaw, None) => {
            Some(vec![ColumnMapping { reversed: vec![columns[2]], ..mapping(Form::Euler) }, mapping(Form::Euler)])
        }
        (Oddity::CompassYaw, Some(_)) => None,
    }
}

/// Our own JSON lines name their convention in a field.
fn convention_in_first_row(preview: &Preview) -> Option<Convention> {
    let column = preview.names.iter().position(|name| name == "convention")?;
    let cell = preview.rows.first()?.get(column)?;
    text::decode(cell).parse().ok()
}
