//! How a model is to stand in the file that it is saved in: what the user chose, and otherwise what suits the format.

use trackball_viewer::rotation::{Direction, Frame, LengthUnit};

use super::ExportTurn;
use crate::mesh::Model;
use crate::mesh::write::{Pivot, Target, Turned};

/// What the user has chosen. The rest is left to the format.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SaveChoices {
    pub pivot: Option<Pivot>,
    pub up: Option<Direction>,
    /// This counts only for a format that names no unit.
    pub unit: Option<LengthUnit>,
}

/// A model as it is before it is saved.
#[derive(Clone, Copy)]
pub struct Unsaved<'a> {
    pub model: &'a Model,
    pub turn: ExportTurn,
    pub frame: Frame,
    pub length_unit: Option<LengthUnit>,
}

/// All that decides where a saved model's vertices go.
#[derive(Clone, Copy)]
pub struct SavePlan {
    pub target: Target,
    pub turn: ExportTurn,
    pub pivot: Pivot,
    pub up: Direction,
    /// The units of the numbers before and after, where they are known.
    pub from_unit: Option<LengthUnit>,
    pub unit: Option<LengthUnit>,
    /// The length of a unit with no name, if it is converted from.
    odd_unit_metres: Option<f64>,
    /// The up for the saved file to name in place of its own.
    new_up: Option<Direction>,
}

impl SavePlan {
    pub fn new(unsaved: Unsaved<'_>, target: Target, choices: SaveChoices) -> Self {
        let Unsaved { model, turn, frame, length_unit: from_unit } = unsaved;
        let up = choices.up.or(target.expected_up()).unwrap_or(turn.up());
        let mut turn = turn.standing_along(up, frame);
        let odd_unit_metres = if from_unit.is_none() && !target.keeps_all() { model.odd_unit_metres } else { None };
        let chosen_unit = if from_unit.is_some() || odd_unit_metres.is_some() { choices.unit } else { None };
        let unit = target.length_unit.or(chosen_unit).or(from_unit);
        match (from_unit, odd_unit_metres, unit) {
            (Some(from), _, Some(to)) => turn = turn.converting(from.factor_to(to), to),
            (None, Some(metres), Some(to)) => turn = turn.converting(metres * LengthUnit::Metres.factor_to(to), to),
            _ => {}
        }
        // A model that merely lies on its back in some engine still has its own up.
        let own_up = model.frame().up();
        let new_up = if up != own_up && (turn.tips(own_up) || frame.up() == up) { Some(up) } else { None };
        let pivot = choices.pivot.unwrap_or(target.expected_pivot());
        Self { target, turn, pivot, up, from_unit, unit, odd_unit_metres, new_up }
    }

    pub fn apply(self, model: &Model) -> Turned<'_> {
        let mut turned = self.turn.apply(model, self.pivot);
        turned.new_up = self.new_up;
        turned
    }

    /// Says what becomes of the unit, unless that is plain: both files name the same one, or neither names any.
    pub fn remark_on_unit(self) -> Option<String> {
        let format = self.target.format.title();
        if let Some(metres) = self.odd_unit_metres {
            return Some(match self.unit {
                Some(unit) => format!("its unit of {metres} m is converted to {}", unit.name()),
                None => format!("{format} names no unit; its numbers will be in units of {metres} m"),
            });
        }
        match (self.from_unit, self.target.length_unit, self.unit) {
            (None, Some(named), _) => {
                Some(format!("the model names no unit, so {format} will take its numbers for {}", named.name()))
            }
            (Some(from), Some(named), _) if from != named => {
                Some(format!("its {} are converted to {}, as this {format} names them", from.name(), named.name()))
            }
            (Some(_), None, Some(unit)) => {
                Some(format!("{format} names no unit; its numbers will be in {}", unit.name()))
            }
            _ => None,
        }
    }
}
