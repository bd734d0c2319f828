//! One number of a group: how it is written, read and painted.

use egui::{Align2, Color32, FontId, Rect, Response, Stroke, StrokeKind, Ui, vec2};
use trackball_io::text::figures::fixed;
use trackball_viewer::rotation::{Angle, AngleUnit, Axis, read_number};

use crate::ui::style::FIGURE_SIZE;

/// A number of this size or more would not fit its cell without an exponent.
const LARGEST_PLAIN: f64 = 1e7;

/// A scrub changes an angle, and any other number, by so much for each point that the pointer moves.
const SCRUB_ANGLE: Angle = Angle::from_degrees(0.5);
const SCRUB_PLAIN: f64 = 0.004;

/// A cell wider than this has room for a margin beside its figures.
const ROOMY_WIDTH: f32 = 84.0;

pub struct Cell {
    /// Tooltips and screen readers give this name.
    pub name: String,
    pub value: f64,
    /// The unit that it is shown in, if it is an angle.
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

    /// Degrees have two more digits before the point, and so two fewer after it. A large length gives up decimals too.
    pub fn text(&self, digits: usize) -> String {
        let decimals = match self.unit {
            Some(AngleUnit::Degrees) => digits - 2,
            Some(AngleUnit::Radians) => digits,
            None => digits.saturating_sub(self.value.abs().max(1.0).log10() as usize),
        };
        if self.value.abs() < LARGEST_PLAIN { fixed(self.value, decimals, 0) } else { format!("{:.2e}", self.value) }
    }

    /// Reads a typed number. An angle that names its own unit is converted to the cell's.
    pub(super) fn parse(&self, text: &str) -> Result<f64, String> {
        let (value, typed_unit) = read_number(text).map_err(|error| format!("{}: {error}.", self.name))?;
        Ok(match (typed_unit, self.unit) {
            (Some(typed), Some(shown)) => Angle::new(value, typed).in_unit(shown),
            _ => value,
        })
    }

    pub(super) fn scrub_per_point(&self) -> f64 {
        self.unit.map_or(SCRUB_PLAIN, |unit| SCRUB_ANGLE.in_unit(unit))
    }

    pub fn text_with_sign(&self, digits: usize) -> String {
        self.text(digits) + if self.unit == Some(AngleUnit::Degrees) { "°" } else { "" }
    }

    pub(super) fn paint_value(&self, ui: &Ui, rect: Rect, digits: usize, colour: Color32) {
        paint_figures(ui, rect, self.text_with_sign(digits), colour);
    }
}

/// Paints the box of a cell that can be edited.
pub fn paint_box(ui: &Ui, response: &Response, outline: Stroke) {
    ui.painter().rect(response.rect, 3.0, ui.style().interact(response).bg_fill, outline, StrokeKind::Inside);
}

/// Figures are set against the right edge, so that the point stays in its place.
pub fn paint_figures(ui: &Ui, rect: Rect, text: String, colour: Color32) {
    let margin = if rect.width() > ROOMY_WIDTH { 12.0 } else { 5.0 };
    let at = rect.right_center() - vec2(margin, 0.0);
    ui.painter_at(rect).text(at, Align2::RIGHT_CENTER, text, FontId::monospace(FIGURE_SIZE), colour);
}
