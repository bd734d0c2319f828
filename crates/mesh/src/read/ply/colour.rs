//! The colour of a vertex or a face, under any of the names and types that writers give it.

use super::body::Record;
use super::header::Element;
use crate::Rgba;
use crate::material::{BYTE_CHANNEL_THRESHOLD, OPAQUE, to_byte};
use crate::read::scalar::Scalar;

/// Ratio of a 16-bit channel to an 8-bit one: 65,535 is 257 × 255.
const WORD_STEPS_PER_BYTE_STEP: f64 = 257.0;

/// The spherical harmonic of degree 0, which is 1 / (2√π). A Gaussian splat's colour is 0.5 plus a multiple of it.
pub const CONSTANT_HARMONIC: f64 = 0.282_094_791_773_878_14;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Meaning {
    Channels,
    Harmonics,
}

/// The properties that hold an element's colour.
pub struct ColourProperties {
    meaning: Meaning,
    rgb: [Channel; 3],
    opacity: Option<Channel>,
}

#[derive(Clone, Copy)]
struct Channel {
    property: usize,
    scalar: Scalar,
}

/// The range of floating-point colour channels: 0 to 1, or 0 to 255.
#[derive(Clone, Copy, PartialEq, Eq)]
enum FloatRange {
    Fractions,
    Bytes,
}

impl ColourProperties {
    pub fn find(element: &Element) -> Option<Self> {
        let channel = |property: usize| Channel { property, scalar: element.properties[property].scalar };
        let plain = element.find_all([
            &["red", "r", "diffuse_red"],
            &["green", "g", "diffuse_green"],
            &["blue", "b", "diffuse_blue"],
        ]);
        let Some(rgb) = plain else {
            let harmonics = element.find_all([&["f_dc_0"], &["f_dc_1"], &["f_dc_2"]])?;
            return Some(Self { meaning: Meaning::Harmonics, rgb: harmonics.map(channel), opacity: None });
        };
        let opacity = element.find(&["alpha", "a", "diffuse_alpha"]);
        Some(Self { meaning: Meaning::Channels, rgb: rgb.map(channel), opacity: opacity.map(channel) })
    }

    pub fn properties(&self) -> impl Iterator<Item = usize> {
        self.rgb.into_iter().chain(self.opacity).map(|channel| channel.property)
    }

    #[inline]
    pub fn read(&self, record: &Record) -> Rgba {
        if self.meaning == Meaning::Harmonics {
            let [red, green, blue] =
                self.rgb.map(|channel| to_byte(0.5 + CONSTANT_HARMONIC * record.value(channel.property)));
            return [red, green, blue, OPAQUE];
        }
        let is_in_bytes = self.rgb.iter().any(|channel| record.value(channel.property) > BYTE_CHANNEL_THRESHOLD);
        let range = if is_in_bytes { FloatRange::Bytes } else { FloatRange::Fractions };
        let [red, green, blue] = self.rgb.map(|channel| channel.read(record, range));
        let opacity = self.opacity.map_or(OPAQUE, |channel| channel.read(record, range));
        [red, green, blue, opacity]
    }
}

impl Channel {
    #[inline]
    fn read(self, record: &Record, range: FloatRange) -> u8 {
        let value = record.value(self.property);
        match self.scalar {
            Scalar::F32 | Scalar::F64 if range == FloatRange::Fractions => to_byte(value),
            Scalar::U16 => (value / WORD_STEPS_PER_BYTE_STEP).round() as u8,
            _ => value as u8,
        }
    }
}
