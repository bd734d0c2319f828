//! The ways in which a text's numbers may have been meant, each with the options that make the reader take it.

use trackball_rotation::internal::NativeTriple;
use trackball_rotation::{Angle, AngleUnit, Axis, Convention, EulerFrame, EulerOrder, Form, Rotation};

use super::Pair;
use super::precision::Digits;
use crate::{ReadError, Reader, Reading};

/// Numbers with no symmetry, on which two mistakes differ unless they are the same mistake.
const PROBE: [f64; 4] = [0.31, -0.53, 0.79, 0.17];

/// A way that costs more than this is no tool's usual one.
const MOST_PLAIN_COST: f64 = 2.5;

/// Text is more often right about its own numbers than not.
const BARE_COST: f64 = 0.7;

/// What is told to the reader.
#[derive(Clone, Copy, Default)]
pub(super) struct Choice {
    pub form: Option<Form>,
    pub listing: Option<[Axis; 3]>,
    pub unit: Option<AngleUnit>,
    pub convention: Option<Convention>,
    /// Whether what the text calls its numbers is set aside.
    pub is_bare: bool,
}

pub(super) struct Source {
    pub choice: Choice,
    pub cost: f64,
    /// There is one reading and one tolerance for each pair.
    pub readings: Vec<Reading>,
    pub within_rad: Vec<f64>,
    /// What it makes of numbers that have no symmetry.
    pub probe: Rotation,
}

impl Source {
    pub fn last_reading(&self) -> &Reading {
        &self.readings[self.readings.len() - 1]
    }

    pub fn is_plain(&self) -> bool {
        self.cost <= MOST_PLAIN_COST && !self.choice.is_bare
    }

    /// For each of the form's numbers, its place in the text.
    pub fn places(&self) -> [usize; 3] {
        match (self.choice.listing, self.readings[0].form) {
            (Some(listing), Form::Ordered(order)) => {
                order.axes().map(|axis| listing.iter().position(|&own| own == axis).unwrap_or_default())
            }
            _ => [0, 1, 2],
        }
    }
}

impl Choice {
    fn read(self, text: &str) -> Result<Reading, ReadError> {
        let reader = Reader::new().form(self.form).listing(self.listing).unit(self.unit).convention(self.convention);
        if self.is_bare { reader.as_bare_numbers().read(text) } else { reader.read(text) }
    }

    /// Whether the reader did as it was told. Text that says what it is takes no notice.
    fn is_followed_by(self, reading: &Reading) -> bool {
        self.form.is_none_or(|form| form == reading.form)
            && self.unit.is_none_or(|unit| reading.unit == Some(unit))
            && self.convention.is_none_or(|convention| convention == reading.convention)
    }
}

/// Every way that reads all the texts, the simplest first. With none, the error is that of a text by itself.
pub(super) fn all(pairs: &[Pair]) -> Result<Vec<Source>, ReadError> {
    let mut sources: Vec<Source> = Vec::new();
    let mut digits = Vec::new();
    // An engine that either text names is likelier than the others with the same angles.
    let texts_own = Reader::new().read(&pairs[0].text).ok().and_then(|reading| reading.stated_convention);
    let mut choices = choices([texts_own, pairs[0].expected.stated_convention]);
    if pairs[0].text.contains(|letter: char| letter.is_alphabetic() && letter != 'e') {
        let named = choices.iter().filter(|(choice, _)| choice.form.is_some());
        let bare: Vec<_> =
            named.map(|&(choice, cost)| (Choice { is_bare: true, ..choice }, cost + BARE_COST)).collect();
        choices.extend(bare);
    }
    choices.sort_by(|a, b| a.1.total_cmp(&b.1));
    for (choice, cost) in choices {
        let read = |pair: &Pair| choice.read(&pair.text).ok().filter(|reading| choice.is_followed_by(reading));
        let Some(readings) = pairs.iter().map(read).collect::<Option<Vec<_>>>() else { continue };
        if choice.listing.is_some() && !takes_listing(choice, &pairs[0].text) {
            continue;
        }
        if digits.is_empty() {
            digits = pairs.iter().zip(&readings).map(|(pair, reading)| Digits::of(&pair.text, reading)).collect();
        }
        let within_rad = digits.iter().zip(&readings).map(|(digits, reading)| digits.tolerance_rad(reading)).collect();
        let mut source = Source { choice, cost, readings, within_rad, probe: Rotation::IDENTITY };
        source.probe = probe(&source)?;
        sources.push(source);
    }
    share_probes(&mut sources);
    if sources.is_empty() {
        let unreadable = pairs.iter().filter_map(|pair| Reader::new().read(&pair.text).err());
        let mut errors = unreadable.filter(|error| !matches!(error, ReadError::Ambiguous(_)));
        return Err(errors.next().unwrap_or_else(|| {
            ReadError::Malformed("give one rotation's numbers alone in each text, all in the same form".into())
        }));
    }
    Ok(sources)
}

/// Labels may put the numbers in any sequence. A way that follows them takes the probe of the bare way that reads the
/// texts alike, so that all are probed with the same number in the same place.
fn share_probes(sources: &mut [Source]) {
    for place in 0..sources.len() {
        let own = &sources[place];
        let reads_alike = |other: &&Source| {
            let is_alike = |(a, b): (&Reading, &Reading)| {
                a.unit == b.unit && a.rotation.angle_to(b.rotation).radians() < super::SAME_WITHIN
            };
            other.choice.is_bare && own.readings.iter().zip(&other.readings).all(is_alike)
        };
        if !own.choice.is_bare
            && let Some(bare) = sources.iter().find(reads_alike)
        {
            sources[place].probe = bare.probe;
        } else if let Some(probe) = probe_by_values(own, sources) {
            sources[place].probe = probe;
        }
    }
}

/// Labelled angles that change sign, as Unreal's do, are like no bare way. Their values show where each stands.
fn probe_by_values(own: &Source, all: &[Source]) -> Option<Rotation> {
    let Reading { form, convention, unit, euler, .. } = own.readings[0];
    let is_as_written = |other: &&Source| {
        let Choice { form, listing, is_bare, .. } = other.choice;
        is_bare && listing.is_none() && matches!(form, Some(Form::Ordered(_))) && other.readings[0].unit == unit
    };
    let written = all.iter().find(is_as_written).filter(|_| !own.choice.is_bare)?.readings[0].euler?.angles;
    let probe_for = |angle: Angle| {
        let is_it = |other: &Angle| (other.wrapped().degrees() - angle.degrees()).abs() < super::SAME_WITHIN;
        Some(PROBE[written.iter().position(is_it)?])
    };
    let [a, b, c] = form.euler_listing(convention)?.list(euler?).map(probe_for);
    form.rotation(&[a?, b?, c?], convention, unit?).ok()
}

/// The reader refuses a listing with a repeated axis only if it would use it, which it does not for labelled angles.
fn takes_listing(choice: Choice, text: &str) -> bool {
    Choice { listing: Some([Axis::X; 3]), ..choice }.read(text).is_err()
}

/// The text as the expected rotation's own tool would take it.
pub(super) fn at_face_value(pair: &Pair) -> Option<Reading> {
    let expected = &pair.expected;
    let in_its_form = Choice {
        form: Some(expected.form),
        unit: expected.unit,
        convention: Some(expected.convention),
        ..Choice::default()
    };
    match in_its_form.read(&pair.text).or_else(|_| Choice { form: None, unit: None, ..in_its_form }.read(&pair.text)) {
        Ok(reading) => Some(reading),
        Err(ReadError::Ambiguous(readings)) => readings.into_iter().next(),
        Err(_) => None,
    }
}

fn choices(named: [Option<Convention>; 2]) -> Vec<(Choice, f64)> {
    let of = |form| Choice { form: Some(form), ..Choice::default() };
    let mut all = vec![
        (Choice::default(), 0.0),
        (of(Form::Wxyz), 1.0),
        (of(Form::Xyzw), 1.0),
        (of(Form::MatrixColumns), 1.0),
        (of(Form::RotationVector), 2.0),
    ];
    for unit in [AngleUnit::Degrees, AngleUnit::Radians] {
        let in_unit = |choice| Choice { unit: Some(unit), ..choice };
        all.push((in_unit(Choice::default()), 1.0));
        all.push((in_unit(of(Form::AxisAngle)), 2.0));
        for convention in Convention::all() {
            let is_own_unit = (convention.native_triple() == NativeTriple::Degrees) == (unit == AngleUnit::Degrees);
            let cost = if is_own_unit { 2.2 } else { 2.4 } - if named.contains(&Some(convention)) { 0.5 } else { 0.0 };
            // These have no angles that anyone knows by their name, so a plain order says it better.
            let is_obscure = matches!(convention, Convention::Css | Convention::MuJoCo | Convention::OpenCv);
            let cost = if is_obscure && !named.contains(&Some(convention)) { cost + 1.0 } else { cost };
            all.push((Choice { convention: Some(convention), ..in_unit(of(Form::Euler)) }, cost));
        }
        for order in EulerOrder::all() {
            let ordered = in_unit(of(Form::Ordered(order)));
            // Where both fit, moving axes are the likelier: the one common order about fixed axes is an engine's, above.
            let frames_cost = if order.frame() == EulerFrame::Intrinsic { 3.0 } else { 3.1 };
            all.push((ordered, frames_cost + if order.is_proper() { 0.2 } else { 0.0 }));
            // The reversed listing is the other frame's order, which is there already.
            let [a, b, c] = order.axes();
            let others = if order.is_proper() { &[][..] } else { &[[a, c, b], [b, a, c], [b, c, a], [c, a, b]] };
            for &listing in others {
                all.push((Choice { listing: Some(listing), ..ordered }, if listing == Axis::ALL { 4.0 } else { 5.0 }));
            }
        }
    }
    all
}

fn probe(source: &Source) -> Result<Rotation, ReadError> {
    let Reading { form, convention, unit, .. } = source.readings[0];
    let numbers = match form {
        Form::Matrix | Form::MatrixColumns => Rotation::from_wxyz(PROBE)?.matrix().as_flattened().to_vec(),
        _ if form.fits(4) => PROBE.to_vec(),
        _ if form.fits(3) => source.places().map(|place| PROBE[place]).to_vec(),
        _ => return Ok(Rotation::from_wxyz(PROBE)?),
    };
    Ok(form.rotation(&numbers, convention, unit.unwrap_or_default())?)
}
