//! Why two programs disagree about one rotation.
//!
//! Every mistake here has the shape `expected = world · n^±1 · body`. There `n` is one `source` way to read the numbers,
//! and `world` and `body` are among the 24 rotations of a cube, which `axes` names. All of them are tried, within the
//! `precision` that the digits allow. `wording` puts the ones that fit into sentences, options and code.

mod axes;
mod precision;
mod source;
mod wording;

use std::f64::consts::PI;
use std::fmt;

use trackball_rotation::{Angle, Rotation};

use self::axes::AxesChange;
use self::source::Source;
use super::{ReadError, Reader, Reading};

/// Two mistakes are one if they turn the same numbers into rotations that are no further apart than this, in radians.
const SAME_WITHIN: f64 = 1e-9;

/// A fit counts only if so simple a mistake would fit unrelated numbers as closely less often than this.
const MOST_CHANCE: f64 = 0.01;

/// Whole degrees may be exact or rounded. A fit that is more times further off than this is no rival to the closest.
const RIVALS_WITHIN: f64 = 30.0;

/// Inverting is about as common a mistake as a wrong order or unit. Costs are like bits: each doubles the choices.
const INVERSE_COST: f64 = 2.0;

/// One slip is simpler than any change of axes, though it takes one and an inverse to mend it.
const SLIP_COST: f64 = 2.4;

/// Of many mistakes that all fit, only so many are listed.
const MAX_EXPLANATIONS: usize = 6;

/// A rotation that was expected, and the text that came out in its place.
#[derive(Clone, Debug, PartialEq)]
pub struct Pair {
    expected: Reading,
    expected_within_rad: f64,
    text: String,
}

impl Pair {
    /// The longest text whose meaning is looked for. It is read in some hundreds of ways.
    pub const MAX_TEXT_BYTES: usize = 10_000;

    /// Reads `expected` with `reader`. The numbers in `text` may mean anything.
    pub fn new(reader: Reader, expected: &str, text: &str) -> Result<Self, ReadError> {
        if text.len() > Self::MAX_TEXT_BYTES {
            return Err(ReadError::Malformed(
                "the text is longer than 10 kB, the limit for one to be explained".into(),
            ));
        }
        let reading = reader.read(expected)?;
        let expected_within_rad = precision::Digits::of(expected, &reading).tolerance_rad(&reading);
        Ok(Self { expected: reading, expected_within_rad, text: text.to_owned() })
    }

    /// How the expected rotation was read.
    pub fn expected(&self) -> &Reading {
        &self.expected
    }
}

/// One mistake by which the numbers stand for the expected rotation.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Explanation {
    /// The mistake, in a sentence.
    pub says: String,
    /// With these, `trackball convert` turns the text, and any other from its source, into what was expected.
    pub options: Vec<String>,
    /// A line of Python, with SciPy's `Rotation`, that does the same with the numbers `v`.
    pub code: String,
    /// How far the mended rotation is from the expected one, in the pair where that is furthest.
    pub error: Angle,
    /// What the last pair's text stands for once it is mended.
    pub mended: Rotation,
}

/// What [`explain`] found. Its [`Display`](fmt::Display) gives the verdict in words.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnosis {
    /// The simplest comes first. Mistakes that come to the same are listed once.
    pub explanations: Vec<Explanation>,
    /// How sure the first of them is.
    pub verdict: Verdict,
    /// The last pair's text, as the expected rotation's own tool would take it.
    pub at_face_value: Reading,
    /// The plain reading of that text that comes nearest to what was expected.
    pub nearest: Reading,
    /// The turn about the world's axes that takes that reading to what was expected.
    pub difference: Rotation,
}

/// How sure a [`Diagnosis`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// One mistake fits, and no other.
    Decided,
    /// Several fit, because the rotations are too symmetric or too rounded to tell them apart.
    Undecided,
    /// Something fits, but with so few digits that it might by chance.
    TooFewDigits,
    /// No mistake that is known fits.
    NothingFits,
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&wording::verdict(self))
    }
}

/// A way to read the numbers, and what is then done to them.
#[derive(Clone, Copy)]
struct Mistake<'a> {
    source: &'a Source,
    is_inverse: bool,
    axes: &'a AxesChange,
}

impl Mistake<'_> {
    fn mend(&self, read: Rotation) -> Rotation {
        self.axes.world * if self.is_inverse { read.inverse() } else { read } * self.axes.body
    }

    fn cost(&self) -> f64 {
        if wording::slipped_sign(self).is_some() {
            return self.source.cost + SLIP_COST;
        }
        self.source.cost + if self.is_inverse { INVERSE_COST } else { 0.0 } + self.axes.cost_after(self.source)
    }

    fn comes_to_the_same_as(&self, other: &Self) -> bool {
        self.mend(self.source.probe).angle_to(other.mend(other.source.probe)).radians() < SAME_WITHIN
    }
}

/// Finds the mistakes by which each pair's text stands for its expected rotation. More pairs narrow the answer.
///
/// ```
/// use trackball_rotation_text::{Pair, Reader, Verdict, explain};
/// let pair = Pair::new(Reader::new(), "wxyz: 0.8048 0.3654 -0.0412 0.4659", "-0.3654 0.0412 -0.4659 0.8048")?;
/// let found = explain(&[pair])?;
/// assert_eq!(found.verdict, Verdict::Decided);
/// assert_eq!(found.explanations[0].says, "The components are in xyzw order, and the rotation is the inverse.");
/// assert_eq!(found.explanations[0].options, ["--from", "xyzw", "--inverse"]);
/// # Ok::<(), trackball_rotation_text::ReadError>(())
/// ```
pub fn explain(pairs: &[Pair]) -> Result<Diagnosis, ReadError> {
    let last = pairs.last().ok_or(ReadError::NoNumbers)?;
    let sources = source::all(pairs)?;
    let changes = axes::all(last.expected.stated_convention, sources[0].readings[0].stated_convention);
    let mut fits = fitting(pairs, &sources, &changes);
    fits.sort_by(|a, b| a.cost.total_cmp(&b.cost).then(a.errors_rad[0].total_cmp(&b.errors_rad[0])));

    let mut distinct: Vec<&Fit<'_>> = Vec::new();
    for fit in &fits {
        if distinct.len() <= MAX_EXPLANATIONS
            && !distinct.iter().any(|own| own.mistake.comes_to_the_same_as(&fit.mistake))
        {
            distinct.push(fit);
        }
    }
    let mut telling: Vec<_> = distinct.iter().filter(|fit| fit.chance(&sources, &changes) <= MOST_CHANCE).collect();
    let closest_rad = telling.iter().map(|fit| fit.error_rad()).fold(f64::INFINITY, f64::min);
    telling.retain(|fit| fit.error_rad() <= RIVALS_WITHIN * closest_rad.max(precision::LEAST_RAD));
    let verdict = match (telling.len(), distinct.len()) {
        (_, 0) => Verdict::NothingFits,
        (0, _) => Verdict::TooFewDigits,
        (1, _) => Verdict::Decided,
        _ => Verdict::Undecided,
    };
    let explanations = telling.iter().take(MAX_EXPLANATIONS).map(|fit| fit.explanation(last)).collect();
    let apart = |reading: &&Reading| reading.rotation.angle_to(last.expected.rotation).radians();
    let plain = sources.iter().filter(|source| source.is_plain()).map(Source::last_reading);
    let nearest = plain.min_by(|a, b| apart(a).total_cmp(&apart(b))).unwrap_or(sources[0].last_reading()).clone();
    Ok(Diagnosis {
        explanations,
        verdict,
        at_face_value: source::at_face_value(last).unwrap_or_else(|| nearest.clone()),
        difference: last.expected.rotation * nearest.rotation.inverse(),
        nearest,
    })
}

struct Fit<'a> {
    mistake: Mistake<'a>,
    cost: f64,
    /// There is one for each pair.
    errors_rad: Vec<f64>,
}

fn fitting<'a>(pairs: &[Pair], sources: &'a [Source], changes: &'a [AxesChange]) -> Vec<Fit<'a>> {
    // Undoing each change on the first expected rotation leaves one dot product for each trial.
    let undone = |axes: &AxesChange| axes.world.inverse() * pairs[0].expected.rotation * axes.body.inverse();
    let targets: Vec<Rotation> = changes.iter().map(undone).collect();
    let mut fits = Vec::new();
    for source in sources {
        let within_rad = |place: usize| pairs[place].expected_within_rad + source.within_rad[place];
        let least_dot = (within_rad(0) / 2.0).cos();
        for is_inverse in [false, true] {
            let first = if is_inverse { source.readings[0].rotation.inverse() } else { source.readings[0].rotation };
            for (axes, _) in changes.iter().zip(&targets).filter(|(_, target)| target.dot(first).abs() >= least_dot) {
                let mistake = Mistake { source, is_inverse, axes };
                let error =
                    |(pair, read): (&Pair, &Reading)| mistake.mend(read.rotation).angle_to(pair.expected.rotation);
                let errors_rad: Vec<f64> = pairs.iter().zip(&source.readings).map(error).map(Angle::radians).collect();
                if errors_rad.iter().enumerate().all(|(place, &error)| error <= within_rad(place)) {
                    fits.push(Fit { mistake, cost: mistake.cost(), errors_rad });
                }
            }
        }
    }
    fits
}

impl Fit<'_> {
    fn error_rad(&self) -> f64 {
        self.errors_rad.iter().copied().fold(0.0, f64::max)
    }

    /// How many mistakes as simple as this one would fit random rotations as closely, on average.
    fn chance(&self, sources: &[Source], changes: &[AxesChange]) -> f64 {
        let mut as_simple = 0;
        for source in sources {
            for spent in [source.cost, source.cost + INVERSE_COST] {
                as_simple += changes.partition_point(|axes| spent + axes.cost <= self.cost);
            }
        }
        // This is the share of all rotations that lie within an angle of a given one.
        let share = |angle_rad: &f64| (angle_rad - angle_rad.sin()) / PI;
        as_simple as f64 * self.errors_rad.iter().map(share).product::<f64>()
    }

    fn explanation(&self, last: &Pair) -> Explanation {
        let mended = self.mistake.mend(self.mistake.source.last_reading().rotation);
        Explanation {
            says: wording::sentence(&self.mistake, &last.expected),
            options: wording::options(&self.mistake),
            code: wording::code(&self.mistake),
            error: Angle::from_radians(self.error_rad()),
            mended,
        }
    }
}
