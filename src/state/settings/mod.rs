//! How things are controlled, shown and written. Scene and preference files hold the settings as they are here.

pub mod by_name;
mod layers;

use std::ops::RangeInclusive;

pub use layers::{Layer, Layers};
use serde::{Deserialize, Serialize};
use strum::{EnumMessage, IntoStaticStr, VariantArray};
use trackball_mesh::lod::Shading;
use trackball_viewer::rotation::{AngleUnit, BallMapping, Convention, Form};

use super::Scheme;

/// What a drag changes.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, VariantArray, IntoStaticStr, EnumMessage,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Control {
    /// The trackball turns one quaternion.
    #[default]
    Quaternion,
    /// Drags change three angles directly.
    Euler,
}

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, VariantArray, IntoStaticStr, EnumMessage,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Projection {
    #[default]
    Perspective,
    Orthographic,
}

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, VariantArray, IntoStaticStr, EnumMessage,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Theme {
    #[default]
    Dark,
    Light,
}

/// When the gimbal is drawn.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, VariantArray, IntoStaticStr, EnumMessage,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum GimbalShown {
    /// The rings come with Euler control.
    #[default]
    Auto,
    Always,
    Never,
}

/// What a drag with Ctrl rounds to 15°.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Snap {
    /// The turn that the drag adds.
    #[default]
    Turn,
    /// Each of the pose's own angles.
    Pose,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub control: Control,
    /// Until the user chooses a convention, numbers are in the default's, and it settles no ambiguous text.
    #[serde(with = "by_name::optional")]
    pub convention: Option<Convention>,
    /// The third readout shows the convention's own angles, or those of another order.
    #[serde(with = "by_name")]
    pub euler: Form,
    #[serde(with = "UnitName")]
    pub unit: AngleUnit,
    /// A quaternion's components show this many digits after the point.
    pub digits: usize,
    #[serde(with = "by_name")]
    pub mapping: BallMapping,
    /// Whether the model goes on turning after a flick.
    pub spin: bool,
    pub snap: Snap,
    pub show_ball: bool,
    pub gimbal: GimbalShown,
    pub show_axes: bool,
    pub show_grid: bool,
    pub shading: Shading,
    pub projection: Projection,
    /// Whether every triangle is drawn in motion too.
    pub full_detail: bool,
    pub theme: Theme,
    /// The size of the window's text and controls, against their usual size.
    pub text_percent: u16,
}

/// One field of [`Settings`], with a value. Settings change one at a time, so that a change carries nothing else along.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Setting {
    Control(Control),
    Convention(Option<Convention>),
    Euler(Form),
    Unit(AngleUnit),
    Digits(usize),
    Mapping(BallMapping),
    Spin(bool),
    Snap(Snap),
    ShowBall(bool),
    Gimbal(GimbalShown),
    ShowAxes(bool),
    ShowGrid(bool),
    Shading(Shading),
    Projection(Projection),
    FullDetail(bool),
    Theme(Theme),
    TextPercent(u16),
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
            snap: Snap::default(),
            show_ball: false,
            gimbal: GimbalShown::default(),
            show_axes: true,
            show_grid: false,
            shading: Shading::default(),
            projection: Projection::default(),
            full_detail: false,
            theme: Theme::default(),
            text_percent: 100,
        }
    }
}

impl Settings {
    pub const DIGITS: RangeInclusive<usize> = 2..=9;
    pub const TEXT_PERCENTS: [u16; 6] = [80, 100, 125, 150, 175, 200];

    pub fn scheme(self) -> Scheme {
        let convention = self.convention.unwrap_or_default();
        Scheme { convention, listing: self.euler.euler_listing(convention).unwrap_or(convention.euler()) }
    }

    pub fn shows_gimbal(self) -> bool {
        match self.gimbal {
            GimbalShown::Auto => self.control == Control::Euler,
            GimbalShown::Always => true,
            GimbalShown::Never => false,
        }
    }

    pub(super) fn spins_after_flick(self) -> bool {
        self.spin && self.control == Control::Quaternion
    }

    /// Every field, with its value.
    pub fn each(self) -> [Setting; 17] {
        [
            Setting::Control(self.control),
            Setting::Convention(self.convention),
            Setting::Euler(self.euler),
            Setting::Unit(self.unit),
            Setting::Digits(self.digits),
            Setting::Mapping(self.mapping),
            Setting::Spin(self.spin),
            Setting::Snap(self.snap),
            Setting::ShowBall(self.show_ball),
            Setting::Gimbal(self.gimbal),
            Setting::ShowAxes(self.show_axes),
            Setting::ShowGrid(self.show_grid),
            Setting::Shading(self.shading),
            Setting::Projection(self.projection),
            Setting::FullDetail(self.full_detail),
            Setting::Theme(self.theme),
            Setting::TextPercent(self.text_percent),
        ]
    }

    /// Changes these fields. A value that a file has put out of range is brought back.
    #[must_use]
    pub fn with(mut self, changes: impl IntoIterator<Item = Setting>) -> Self {
        for change in changes {
            match change {
                Setting::Control(control) => self.control = control,
                Setting::Convention(convention) => self.convention = convention,
                Setting::Euler(form) if form.euler_listing(Convention::default()).is_some() => self.euler = form,
                Setting::Euler(_) => self.euler = Form::Euler,
                Setting::Unit(unit) => self.unit = unit,
                Setting::Digits(digits) => self.digits = digits.clamp(*Self::DIGITS.start(), *Self::DIGITS.end()),
                Setting::Mapping(mapping) => self.mapping = mapping,
                Setting::Spin(spin) => self.spin = spin,
                Setting::Snap(snap) => self.snap = snap,
                Setting::ShowBall(show_ball) => self.show_ball = show_ball,
                Setting::Gimbal(gimbal) => self.gimbal = gimbal,
                Setting::ShowAxes(show_axes) => self.show_axes = show_axes,
                Setting::ShowGrid(show_grid) => self.show_grid = show_grid,
                Setting::Shading(shading) => self.shading = shading,
                Setting::Projection(projection) => self.projection = projection,
                Setting::FullDetail(full_detail) => self.full_detail = full_detail,
                Setting::Theme(theme) => self.theme = theme,
                Setting::TextPercent(percent) => {
                    let [least, .., most] = Self::TEXT_PERCENTS;
                    self.text_percent = percent.clamp(least, most);
                }
            }
        }
        self
    }
}

impl Setting {
    /// A convention, together with its own Euler angles.
    pub fn for_convention(convention: Convention) -> [Self; 2] {
        [Self::Convention(Some(convention)), Self::Euler(Form::Euler)]
    }

    /// Whether it is a taste, which is kept between runs, and not something that belongs to one task.
    pub fn is_lasting(self) -> bool {
        !matches!(self, Self::Control(_) | Self::ShowBall(_) | Self::Gimbal(_) | Self::ShowGrid(_) | Self::Shading(_))
    }

    /// Whether it suits the room that the user sits in, so that no scene, lesson or script has a say in it.
    pub fn suits_the_room(self) -> bool {
        matches!(self, Self::Theme(_) | Self::TextPercent(_))
    }

    fn is_same_field(self, other: Self) -> bool {
        std::mem::discriminant(&self) == std::mem::discriminant(&other)
    }
}
