//! Units of length.

use std::fmt;
use std::str::FromStr;

use super::UnknownName;

/// The unit of a translation or of a model. Its [`Display`](fmt::Display) is its symbol, such as `mm`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(test, derive(strum::VariantArray))]
#[non_exhaustive]
pub enum LengthUnit {
    /// Metres.
    Metres,
    /// Centimetres.
    Centimetres,
    /// Millimetres.
    Millimetres,
    /// Micrometres.
    Micrometres,
    /// Inches.
    Inches,
    /// Feet.
    Feet,
}

struct Definition {
    /// The symbol, then the plural name, then other spellings.
    words: &'static [&'static str],
    /// Every unit is a whole number of micrometres, so the ratio of two is rounded only once.
    micrometres: f64,
}

#[rustfmt::skip]
const ALL: [LengthUnit; 6] = {
    use LengthUnit::*;
    [Metres, Centimetres, Millimetres, Micrometres, Inches, Feet]
};

#[rustfmt::skip]
fn definition(unit: LengthUnit) -> Definition {
    use LengthUnit::*;
    let define = |micrometres, words| Definition { words, micrometres };
    match unit {
        Metres      => define(1e6,       &["m", "metres", "metre", "meters", "meter"]),
        Centimetres => define(1e4,       &["cm", "centimetres", "centimetre", "centimeters", "centimeter"]),
        Millimetres => define(1e3,       &["mm", "millimetres", "millimetre", "millimeters", "millimeter"]),
        Micrometres => define(1.0,       &["µm", "micrometres", "micrometers", "microns", "micron", "um"]),
        Inches      => define(25_400.0,  &["in", "inches", "inch"]),
        Feet        => define(304_800.0, &["ft", "feet", "foot"]),
    }
}

impl LengthUnit {
    /// Every unit.
    pub fn all() -> impl Iterator<Item = Self> {
        ALL.into_iter()
    }

    /// The plural name, such as `millimetres`.
    pub fn name(self) -> &'static str {
        definition(self).words[1]
    }

    /// The factor that converts a length from this unit to `target`.
    pub fn factor_to(self, target: Self) -> f64 {
        definition(self).micrometres / definition(target).micrometres
    }

    /// Converts a length to `target`. Unlike multiplying by the factor, this gives exactly 0.3 m for 300 mm.
    pub fn convert(self, length: f64, target: Self) -> f64 {
        let factor = self.factor_to(target);
        if factor >= 1.0 { length * factor } else { length / target.factor_to(self) }
    }

    #[doc(hidden)]
    pub fn from_word(word: &str) -> Option<Self> {
        Self::all().find(|&unit| definition(unit).words.iter().any(|known| known.eq_ignore_ascii_case(word)))
    }
}

impl fmt::Display for LengthUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(definition(*self).words[0])
    }
}

impl FromStr for LengthUnit {
    type Err = UnknownName;

    /// Accepts a symbol or a name, in British or American spelling.
    fn from_str(word: &str) -> Result<Self, UnknownName> {
        Self::from_word(word).ok_or_else(|| UnknownName::new("unit of length", word, ALL))
    }
}

#[cfg(test)]
mod tests {
    use strum::VariantArray;

    use super::*;

    #[test]
    fn every_unit_is_listed() {
        assert_eq!(ALL, LengthUnit::VARIANTS);
    }
}
