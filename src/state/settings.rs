//! The user's choices of how things are controlled, shown and written. Scene and preference files hold them as they are here.

use serde::{Deserialize, Serialize};
use trackball_viewer::rotation::{AngleUnit, BallMapping, Convention, Form};

use super::Scheme;
use crate::lod::Shading;

/// What a drag changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Control {
    /// The trackball turns one quaternion
    #[default]
    Quaternion,
    /// Drags change three angles directly
    Euler,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Projection {
    #[default]
    Perspective,
    Orthographic,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Theme {
    #[default]
    Dark,
    Light,
}

/// When the gimbal is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Shown {
    /// Under Euler control
    #[default]
    Auto,
    Always,
    Never,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub control: Control,
    /// Until the user chooses one, numbers are in the default's, and it settles no ambiguous text.
    #[serde(with = "by_name::optional")]
    pub convention: Option<Convention>,
    /// The third readout: the convention's own angles, or another order.
    #[serde(with = "by_name")]
    pub euler: Form,
    #[serde(with = "UnitName")]
    pub unit: AngleUnit,
    /// After the point, in a quaternion.
    pub digits: usize,
    #[serde(with = "by_name")]
    pub mapping: BallMapping,
    /// Whether the model goes on turning after a flick.
    pub spin: bool,
    pub show_ball: bool,
    pub gimbal: Shown,
    pub show_axes: bool,
    pub show_grid: bool,
    pub shading: Shading,
    pub projection: Projection,
    /// Whether every triangle is drawn in motion too.
    pub full_detail: bool,
    pub theme: Theme,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "AngleUnit", rename_all = "lowercase")]
enum UnitName {
    Degrees,
    Radians,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            control: Control::default(),
            convention: None,
            euler: Form::Euler,
            unit: AngleUnit::default(),
            digits: 4,
            mapping: BallMapping::default(),
            spin: false,
            show_ball: false,
            gimbal: Shown::default(),
            show_axes: true,
            show_grid: false,
            shading: Shading::default(),
            projection: Projection::default(),
            full_detail: false,
            theme: Theme::default(),
        }
    }
}

impl Settings {
    pub const DIGITS: std::ops::RangeInclusive<usize> = 2..=9;

    pub fn scheme(self) -> Scheme {
        let convention = self.convention.unwrap_or_default();
        Scheme { convention, listing: self.euler.euler_listing(convention).unwrap_or(convention.euler()) }
    }

    pub fn shows_gimbal(self) -> bool {
        self.gimbal == Shown::Always || (self.gimbal == Shown::Auto && self.control == Control::Euler)
    }

    /// Another convention brings its own Euler angles.
    pub fn with_convention(self, convention: Convention) -> Self {
        Self { convention: Some(convention), euler: Form::Euler, ..self }
    }

    /// With whatever a file may have put out of range brought back.
    pub(super) fn sanitised(self) -> Self {
        let euler = if self.euler.euler_listing(Convention::default()).is_some() { self.euler } else { Form::Euler };
        Self { euler, digits: self.digits.clamp(*Self::DIGITS.start(), *Self::DIGITS.end()), ..self }
    }
}

/// Stores a value under the name that the command line knows it by.
pub mod by_name {
    use std::fmt::Display;
    use std::str::FromStr;

    use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

    pub fn serialize<S: Serializer>(value: &impl Display, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(value)
    }

    pub fn deserialize<'de, T: FromStr<Err: Display>, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
    }

    pub mod optional {
        use super::*;

        pub fn serialize<S: Serializer>(value: &Option<impl Display>, serializer: S) -> Result<S::Ok, S::Error> {
            value.as_ref().map(ToString::to_string).serialize(serializer)
        }

        pub fn deserialize<'de, T: FromStr<Err: Display>, D: Deserializer<'de>>(
            deserializer: D,
        ) -> Result<Option<T>, D::Error> {
            Option::<String>::deserialize(deserializer)?.map(|name| name.parse().map_err(D::Error::custom)).transpose()
        }
    }

    pub mod list {
        use super::*;

        pub fn serialize<S: Serializer>(values: &[impl Display], serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_seq(values.iter().map(ToString::to_string))
        }

        pub fn deserialize<'de, T: FromStr<Err: Display>, D: Deserializer<'de>>(
            deserializer: D,
        ) -> Result<Vec<T>, D::Error> {
            Vec::<String>::deserialize(deserializer)?
                .iter()
                .map(|name| name.parse().map_err(D::Error::custom))
                .collect()
        }
    }
}
