//! Finds the unit of each column of angles: from the options, its name, the layout or, failing those, its values.

use strum::VariantArray;
use trackball_rotation::Form;

use super::mappings::ColumnMapping;
use super::names::{self, Stated};
use super::preview::Preview;
use crate::options::Options;
use crate::units::AngleScale;

/// No angle in radians is larger than this, nor is any step of one, unless it has been unwrapped.
const WRAPPED_RADIANS: f64 = 7.0;

const NEARLY_A_TURN_DEG: std::ops::RangeInclusive<f64> = 340.0..=360.0;

/// One of three Euler angles stays within a quarter turn, which is less than this in radians.
const MIDDLE_RADIANS: f64 = 1.6;

/// An unwrapped angle does not begin four turns from zero.
const FIRST_RADIANS: f64 = 25.0;

/// Nor does it go on, on average, by more than a radian a row, or faster than a gyroscope measures.
const RADIANS_PER_ROW: f64 = 1.0;
const RADIANS_PER_SECOND: f64 = 35.0;

/// What is known of a way's units before its values are looked at.
pub enum Scales {
    /// There is one for each column, or none in a form without angles.
    Settled(Vec<AngleScale>),
    /// Nothing names a unit.
    Unnamed,
    /// The columns without one here have a unit that we do not know.
    Unknown(Vec<Option<AngleScale>>),
}

impl Scales {
    pub fn of(mapping: &ColumnMapping, preview: &Preview, options: &Options) -> Self {
        let stated: Vec<_> = mapping.columns.iter().map(|&column| names::angle_scale(&preview.names[column])).collect();
        let known = |stated: &Stated<AngleScale>| if let Stated::Known(scale) = *stated { Some(scale) } else { None };
        let mut named = stated.iter().filter_map(known);
        let shared = named.next().filter(|&first| named.all(|other| other == first));
        if mapping.form == Form::RotationVector && !stated.contains(&Stated::Unknown) {
            let scale = |stated| known(stated).or(options.angle_scale).or(shared).unwrap_or(AngleScale::Radians);
            return Self::Settled(stated.iter().map(scale).collect());
        }
        if !mapping.form.has_angles() && mapping.form != Form::RotationVector {
            return Self::Settled(Vec::new());
        }
        let given = options.angle_scale.or(options.unit.map(AngleScale::from));
        let is_unnamed = stated.iter().all(|&stated| stated == Stated::Nothing);
        // The angles of a form that the user names are degrees, as they are everywhere else.
        let of_form = if options.form.is_some() && is_unnamed { Some(AngleScale::Degrees) } else { None };
        let scale_of = |stated: &Stated<AngleScale>| match *stated {
            Stated::Known(scale) => Some(scale),
            Stated::Nothing => given.or(shared).or(mapping.usual_scale).or(of_form),
            Stated::Unknown => given,
        };
        let scales: Vec<Option<AngleScale>> = stated.iter().map(scale_of).collect();
        match scales.iter().copied().collect() {
            Some(settled) => Self::Settled(settled),
            None if is_unnamed => Self::Unnamed,
            None => Self::Unknown(scales),
        }
    }
}

/// What the values of three angles show of their unit.
#[derive(Clone, Copy, Default)]
pub struct Evidence {
    first_and_last: Option<[[f64; 3]; 2]>,
    largest: [f64; 3],
    /// This is the sum of each angle's steps.
    travel: [f64; 3],
    largest_step: f64,
    row_count: usize,
    has_fractions: bool,
}

impl Evidence {
    pub fn of_preview(mapping: &ColumnMapping, preview: &Preview) -> Self {
        let mut evidence = Self::default();
        for numbers in preview.numbers(&mapping.columns) {
            evidence.note(&numbers);
        }
        evidence
    }

    #[inline]
    pub fn note(&mut self, numbers: &[f64]) {
        if let Some(&angles) = numbers.last_chunk::<3>().filter(|angles| angles.iter().all(|angle| angle.is_finite())) {
            self.append(Self {
                first_and_last: Some([angles; 2]),
                largest: angles.map(f64::abs),
                row_count: 1,
                has_fractions: angles.iter().any(|angle| angle.fract() != 0.0),
                ..Self::default()
            });
        }
    }

    /// Adds the evidence of the rows that follow.
    #[inline]
    pub fn append(&mut self, later: Self) {
        let Some([next, last]) = later.first_and_last else { return };
        let [first, previous] = self.first_and_last.unwrap_or([next; 2]);
        for place in 0..3 {
            let step = (next[place] - previous[place]).abs();
            self.largest[place] = self.largest[place].max(later.largest[place]);
            self.travel[place] += step + later.travel[place];
            // An unwrapped angle may be reset, and so leap back to zero. But that is not by just one turn of degrees.
            let is_reset = next[place].abs() < WRAPPED_RADIANS && !NEARLY_A_TURN_DEG.contains(&step);
            self.largest_step = self.largest_step.max(if is_reset { 0.0 } else { step }).max(later.largest_step);
        }
        self.first_and_last = Some([first, last]);
        self.row_count += later.row_count;
        self.has_fractions |= later.has_fractions;
    }

    /// Steps show nothing where the rows of several bodies take turns.
    pub fn without_steps(self) -> Self {
        Self { travel: [0.0; 3], largest_step: 0.0, ..self }
    }

    pub fn could_be_wrapped_radians(&self) -> bool {
        self.largest.iter().all(|&largest| largest <= WRAPPED_RADIANS)
    }

    /// The units that unnamed angles may be in. Only degrees are ever the only one.
    pub fn scales(&self, duration_s: Option<f64>) -> Vec<AngleScale> {
        let [_, middle, most] = sorted(self.largest);
        if most > 360.0 && (middle > 360.0 || !self.has_fractions) {
            let mut scales = self.scales_within_reason();
            scales.retain(|scale| !matches!(scale, AngleScale::Gons | AngleScale::ArcMinutes | AngleScale::ArcSeconds));
            scales
        } else if self.rules_out_radians(duration_s) {
            vec![AngleScale::Degrees]
        } else {
            vec![AngleScale::Degrees, AngleScale::Radians]
        }
    }

    /// The units in which at least one of the angles stays within half a turn. Degrees are always offered.
    pub fn scales_within_reason(&self) -> Vec<AngleScale> {
        let [least, _, most] = sorted(self.largest);
        let fits = |scale: &AngleScale| match scale {
            AngleScale::Degrees => true,
            AngleScale::Radians | AngleScale::Turns if most > 360.0 => false,
            scale => scale.degrees(least) <= 180.0,
        };
        AngleScale::VARIANTS.iter().copied().filter(fits).collect()
    }

    fn rules_out_radians(&self, duration_s: Option<f64>) -> bool {
        let [least, _, most] = sorted(self.largest);
        let [first, _] = self.first_and_last.unwrap_or_default();
        let [_, middle_at_first, most_at_first] = sorted(first.map(f64::abs));
        let is_unwrapped = |place: &usize| self.largest[*place] > WRAPPED_RADIANS;
        let travel = (0..3).filter(is_unwrapped).map(|place| self.travel[place]).fold(0.0, f64::max);
        let is_too_fast = travel > RADIANS_PER_ROW * (self.row_count as f64 - 1.0)
            || duration_s.is_some_and(|seconds| seconds > 0.0 && travel > RADIANS_PER_SECOND * seconds);
        let begins_too_far = most_at_first > FIRST_RADIANS || middle_at_first > WRAPPED_RADIANS;
        most > WRAPPED_RADIANS
            && (least > MIDDLE_RADIANS || self.largest_step > WRAPPED_RADIANS || begins_too_far || is_too_fast)
    }
}

fn sorted(mut values: [f64; 3]) -> [f64; 3] {
    values.sort_by(f64::total_cmp);
    values
}
