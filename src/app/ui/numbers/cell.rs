//! One cell of a group of numbers, such as a quaternion's w: its formatting, parsing and painting.

use egui::{Align2, Color32, FontId, Rect, Response, Stroke, StrokeKind, Ui, vec2};
use trackball_io::text::figures::fixed;
use trackball_rotation::{Angle, AngleUnit, Axis};
use trackball_rotation_text::arithmetic;

use crate::ui::style::NUMBER_FONT_SIZE;

/// Numbers of this magnitude or more are shown with an exponent, because they would not fit their cell otherwise.
const LARGEST_PLAIN: f64 = 1e7;

/// How much an angle changes per screen point when its cell is dragged sideways.
const SCRUB_ANGLE: Angle = Angle::from_degrees(0.5);

/// How much a number that is not an angle changes per screen point when its cell is dragged sideways.
const SCRUB_PLAIN: f64 = 0.004;

/// How much an angle, and any other number, changes for a notch of the wheel or an arrow key.
const STEP_DEG: f64 = 1.0;
const STEP_RAD: f64 = 0.01;
const STEP_PLAIN: f64 = 0.01;

/// The margin to the right of a cell's digits and of its heading, in screen points.
pub(super) const RIGHT_MARGIN: f32 = 7.0;

pub struct Cell {
    /// The name used by tooltips and screen readers.
    pub name: String,
    pub value: f64,
    /// The display unit, if the value is an angle.
    pub unit: Option<AngleUnit>,
}

impl Cell {
    pub fn plain(name: impl Into<String>, value: f64) -> Self {
        Self { name: name.into(), value, unit: None }
    }

    pub fn angle(name: impl Into<String>, angle: Angle, unit: AngleUnit) -> Self {
        Self { name: name.into(), value: angle.in_unit(unit), unit: Some(unit) }
    }

    pub fn vector(name: &str, vector: [f64; 3]) -> Vec<Self> {
        Axis::ALL.map(|axis| Self::plain(format!("{name} {}", axis.name()), vector[axis.index()])).into()
    }

    /// The cells of a matrix, row by row.
    pub fn matrix<const SIDE: usize>(name: &str, rows: &[[f64; SIDE]; SIDE]) -> Vec<Self> {
        let mut cells = Vec::new();
        for (row, values) in (1..).zip(rows) {
            for (column, &value) in (1..).zip(values) {
                cells.push(Self::plain(format!("{name} row {row}, column {column}"), value));
            }
        }
        cells
    }

    /// Formats the value with `digits` decimals. Degrees get two decimals fewer, because they have two more digits
    /// before the point. Large plain numbers also get fewer, to keep the same width.
    pub fn text(&self, digits: usize) -> String {
        let decimals = match self.unit {
            Some(AngleUnit::Degrees) => digits - 2,
            Some(AngleUnit::Radians) => digits,
            None => digits.saturating_sub(self.value.abs().max(1.0).log10() as usize),
        };
        if self.value.abs() < LARGEST_PLAIN { fixed(self.value, decimals, 0) } else { format!("{:.2e}", self.value) }
    }

    /// Evaluates a typed number or sum. An angle with an explicit unit is converted to the cell's unit.
    pub(super) fn parse(&self, text: &str) -> Result<f64, String> {
        arithmetic::evaluate(text, self.unit).map_err(|error| format!("{}: {error}.", self.name))
    }

    pub(super) fn step(&self) -> f64 {
        match self.unit {
            Some(AngleUnit::Degrees) => STEP_DEG,
            Some(AngleUnit::Radians) => STEP_RAD,
            None => STEP_PLAIN,
        }
    }

    pub(super) fn scrub_per_point(&self) -> f64 {
        self.unit.map_or(SCRUB_PLAIN, |unit| SCRUB_ANGLE.in_unit(unit))
    }

    pub fn text_with_sign(&self, digits: usize) -> String {
        self.text(digits) + if self.unit == Some(AngleUnit::Degrees) { "°" } else { "" }
    }

    pub(super) fn paint_value(&self, ui: &Ui, rect: Rect, digits: usize, colour: Color32) {
        paint_number(ui, rect, self.text_with_sign(digits), colour);
    }
}

/// Paints the box of a cell that can be edited.
pub fn paint_box(ui: &Ui, response: &Response, outline: Stroke) {
    ui.painter().rect(response.rect, 3.0, ui.style().interact(response).bg_fill, outline, StrokeKind::Inside);
}

/// Paints right-aligned text, so that the decimal point does not move.
pub fn paint_number(ui: &Ui, rect: Rect, text: String, colour: Color32) {
    let at = rect.right_center() - vec2(RIGHT_MARGIN, 0.0);
    ui.painter_at(rect).text(at, Align2::RIGHT_CENTER, text, FontId::monospace(NUMBER_FONT_SIZE), colour);
}
