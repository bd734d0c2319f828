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
pub struct Unsaved {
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
}

impl SavePlan {
    pub fn new(model: Unsaved, target: Target, choices: SaveChoices) -> Self {
        let up = choices.up.or(target.expected_up()).unwrap_or(model.turn.up());
        let unit = target.length_unit.or(model.length_unit.map(|own| choices.unit.unwrap_or(own)));
        let mut turn = model.turn.standing_along(up, model.frame);
        if let (Some(from), Some(to)) = (model.length_unit, unit) {
            turn = turn.converting(from, to);
        }
        let pivot = choices.pivot.unwrap_or(target.expected_pivot());
        Self { target, turn, pivot, up, from_unit: model.length_unit, unit }
    }

    pub fn apply(self, model: &Model) -> Turned<'_> {
        self.turn.apply(model, self.pivot)
    }

    /// Says what becomes of the unit, unless that is plain: both files name the same one, or neither names any.
    pub fn remark_on_unit(self) -> Option<String> {
        let format = self.target.format.title();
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
