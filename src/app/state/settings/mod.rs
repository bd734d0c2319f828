//! The settings for controls, display and number formats. Scene and preference files serialise these types directly.

pub mod by_name;
mod layers;

use std::ops::RangeInclusive;

pub use layers::{Layer, Layers};
use serde::{Deserialize, Serialize};
use strum::{EnumMessage, IntoStaticStr, VariantArray};
use trackball_mesh::lod::Shading;
use trackball_rotation::{Angle, AngleUnit, BallMapping, Convention, Form};

use super::{Scheme, Space};

/// The control mode: whether a drag changes a quaternion or Euler angles.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, VariantArray, IntoStaticStr, EnumMessage,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Control {
    /// Dragging rotates a quaternion, like a trackball.
    #[default]
    Quaternion,
    /// Dragging changes the three Euler angles directly.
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
    /// The gimbal rings are shown only under Euler control.
    #[default]
    Auto,
    Always,
    Never,
}

/// What is snapped to multiples of the snap step during a drag with Ctrl held.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Snap {
    /// The angle of the rotation that the drag adds.
    #[default]
    Turn,
    /// Each Euler angle of the resulting pose.
    Pose,
}

/// The point of the model that stays still while it turns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Pivot {
    /// The centre of the model's bounds.
    #[default]
    Centre,
    /// The origin of the file's coordinates, about which an engine turns it.
    Origin,
}

/// Defines [`Settings`], its defaults and [`Setting`] from one list of `Variant field: Type = default`.
macro_rules! define_settings {
    ($($(#[$attribute:meta])* $variant:ident $field:ident: $kind:ty = $default:expr,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(default)]
        pub struct Settings {
            $($(#[$attribute])* pub $field: $kind,)*
        }

        /// One field of [`Settings`] with a value. Settings are changed one at a time, so that a change never
        /// overwrites other fields.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Setting {
            $($variant($kind),)*
        }

        impl Default for Settings {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }

        impl Settings {
            /// Returns every field as a [`Setting`].
            pub fn each(self) -> Vec<Setting> {
                vec![$(Setting::$variant(self.$field),)*]
            }

            fn set(&mut self, setting: Setting) {
                match setting {
                    $(Setting::$variant(value) => self.$field = value,)*
                }
            }
        }
    };
}

define_settings! {
    Control control: Control = Control::default(),
    /// The selected engine. With `None`, the readouts use OpenGL's axes, and the user is asked about ambiguous text.
    #[serde(with = "by_name::optional")]
    Convention convention: Option<Convention> = None,
    /// The order of the Euler angles in the panel. `Form::Euler` means the convention's default order.
    #[serde(with = "by_name")]
    Euler euler: Form = Form::Euler,
    #[serde(with = "UnitName")]
    Unit unit: AngleUnit = AngleUnit::default(),
    /// Number of decimals in a quaternion's components.
    Digits digits: usize = 4,
    #[serde(with = "by_name")]
    Mapping mapping: BallMapping = BallMapping::default(),
    /// Whether the model keeps spinning when a drag is released at speed.
    Spin spin: bool = false,
    Snap snap: Snap = Snap::default(),
    SnapStepDeg snap_step_deg: f64 = 15.0,
    /// The axes of the gizmo's rings, and of the panel's exact rotations.
    Space space: Space = Space::default(),
    Pivot pivot: Pivot = Pivot::default(),
    ShowGizmo show_gizmo: bool = false,
    ShowBall show_ball: bool = false,
    Gimbal gimbal: GimbalShown = GimbalShown::default(),
    ShowAxes show_axes: bool = true,
    ShowGrid show_grid: bool = false,
    Shading shading: Shading = Shading::default(),
    Projection projection: Projection = Projection::default(),
    /// Whether the full mesh is drawn even during motion, instead of a simplified one.
    FullDetail full_detail: bool = false,
    Theme theme: Theme = Theme::default(),
    /// Scale of the window's text and controls.
    TextPercent text_percent: u16 = 100,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "AngleUnit", rename_all = "lowercase")]
enum UnitName {
    Degrees,
    Radians,
}

impl Settings {
    pub const DIGITS: RangeInclusive<usize> = 2..=9;
    pub const SNAP_STEPS_DEG: RangeInclusive<f64> = 0.001..=180.0;
    pub const TEXT_PERCENTS: [u16; 6] = [80, 100, 125, 150, 175, 200];

    pub fn scheme(self) -> Scheme {
        let convention = self.convention.unwrap_or_default();
        Scheme { convention, listing: self.euler.euler_listing(convention).unwrap_or(convention.euler()) }
    }

    pub fn snap_step(self) -> Angle {
        Angle::from_degrees(self.snap_step_deg)
    }

    pub fn shows_gizmo(self) -> bool {
        self.show_gizmo && self.control == Control::Quaternion
    }

    pub fn shows_gimbal(self) -> bool {
        match self.gimbal {
            _ if self.shows_gizmo() => false,
            GimbalShown::Auto => self.control == Control::Euler,
            GimbalShown::Always => true,
            GimbalShown::Never => false,
        }
    }

    pub(super) fn spins_after_flick(self) -> bool {
        self.spin && self.control == Control::Quaternion
    }

    #[must_use]
    pub fn with(mut self, changes: impl IntoIterator<Item = Setting>) -> Self {
        for change in changes {
            self.set(change.in_range());
        }
        self
    }
}

impl Setting {
    /// Returns the two settings that select a convention and its default Euler order.
    pub fn for_convention(convention: Convention) -> [Self; 2] {
        [Self::Convention(Some(convention)), Self::Euler(Form::Euler)]
    }

    /// Whether the setting is saved between runs. The other settings are specific to one task, so they are not saved.
    pub fn is_lasting(self) -> bool {
        !matches!(
            self,
            Self::Control(_)
                | Self::ShowGizmo(_)
                | Self::ShowBall(_)
                | Self::Gimbal(_)
                | Self::ShowGrid(_)
                | Self::Shading(_)
        )
    }

    /// Whether the setting depends on the user's display, so that no scene, lesson or script may override it.
    pub fn is_display_preference(self) -> bool {
        matches!(self, Self::Theme(_) | Self::TextPercent(_))
    }

    /// Replaces an invalid value, such as one from an edited file, with the nearest valid value or the default.
    fn in_range(self) -> Self {
        let [least_percent, .., most_percent] = Settings::TEXT_PERCENTS;
        match self {
            Self::Euler(form) if form.euler_listing(Convention::default()).is_none() => Self::Euler(Form::Euler),
            Self::Digits(digits) => Self::Digits(digits.clamp(*Settings::DIGITS.start(), *Settings::DIGITS.end())),
            Self::SnapStepDeg(degrees) => Self::SnapStepDeg(
                degrees.abs().clamp(*Settings::SNAP_STEPS_DEG.start(), *Settings::SNAP_STEPS_DEG.end()),
            ),
            Self::TextPercent(percent) => Self::TextPercent(percent.clamp(least_percent, most_percent)),
            other => other,
        }
    }

    fn is_same_field(self, other: Self) -> bool {
        std::mem::discriminant(&self) == std::mem::discriminant(&other)
    }
}
