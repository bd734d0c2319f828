//! The operations that the options ask for, in their order.

use std::collections::BTreeMap;

use anyhow::Context;
use trackball_viewer::rotation::Convention;

use super::Arguments;
use crate::cli::options::{Given, Remark};
use crate::state::{Operation, Space, Transform};

pub struct Step<'a> {
    option: &'static str,
    kind: Kind<'a>,
}

enum Kind<'a> {
    Plain(Operation),
    /// The function makes the operation from the operand, once that is in the right axes.
    WithOperand(Box<Given<'a>>, fn(Transform) -> Operation),
}

impl<'a> Step<'a> {
    pub fn operand(&self) -> Option<&Given<'a>> {
        match &self.kind {
            Kind::Plain(_) => None,
            Kind::WithOperand(operand, _) => Some(operand),
        }
    }

    /// Applies it to a transform in `convention`, and adds what should be said to `remarks`.
    pub fn apply(&self, q: Transform, convention: Convention, remarks: &mut Vec<Remark>) -> anyhow::Result<Transform> {
        let operation = match &self.kind {
            Kind::Plain(operation) => *operation,
            Kind::WithOperand(operand, operation_with) => {
                let operand = operand.transform_in(convention).context(self.option)?;
                remarks.extend(q.matching_note(operand).map(Remark::Lengths));
                operation_with(operand)
            }
        };
        operation.apply(q).context(self.option)
    }
}

/// clap keeps a list for each option, so the lists are merged by their values' places on the command line.
pub fn of<'a>(arguments: &'a Arguments, matches: &clap::ArgMatches) -> anyhow::Result<Vec<Step<'a>>> {
    let places = |id: &str| matches.indices_of(id).into_iter().flatten();
    let plain = |option, operation| Step { option, kind: Kind::Plain(operation) };
    let with_operand = |option: &'static str, text: &'a str, operation: fn(Transform) -> Operation| {
        let operand = arguments.text.read_part(option, text, arguments.part())?;
        anyhow::Ok(Step { option, kind: Kind::WithOperand(Box::new(operand), operation) })
    };

    let mut by_place = BTreeMap::new();
    for (place, text) in places("then").zip(&arguments.then) {
        by_place.insert(place, with_operand("--then", text, |then| Operation::Compose(then, Space::World))?);
    }
    for (place, text) in places("then_body").zip(&arguments.then_body) {
        by_place.insert(place, with_operand("--then-body", text, |then| Operation::Compose(then, Space::Body))?);
    }
    for (place, text) in places("relative_to").zip(&arguments.relative_to) {
        let step = with_operand("--relative-to", text, |base| Operation::Compose(base.inverse(), Space::World))?;
        by_place.insert(place, step);
    }
    for place in places("inverse").take(arguments.inverse.len()) {
        by_place.insert(place, plain("--inverse", Operation::Invert));
    }
    for place in places("negate").take(arguments.negate.len()) {
        by_place.insert(place, plain("--negate", Operation::Negate));
    }
    for (place, &exponent) in places("power").zip(&arguments.power) {
        by_place.insert(place, plain("--power", Operation::Power(exponent)));
    }
    Ok(by_place.into_values().collect())
}
