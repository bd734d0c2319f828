//! XYZ and PTS: the columns of positions and normals change, and the others stay.

use std::ops::Range;

use super::splice::{NORMAL_DECIMALS, position_decimals};
use crate::ModelError;
use crate::read::cursor;
use crate::read::xyz::layout::Layout;
use crate::read::xyz::lines::{Commas, lines};
use crate::read::xyz::{Entry, read_line, vector_in};
use crate::write::{Output, TransformedModel};

/// A file with decimal commas has one within so many lines.
const LINES_TO_A_COMMA: usize = 100;

pub(crate) fn rewrite(file: &[u8], turned: &TransformedModel<'_>, output: &mut Output<'_>) -> Result<(), ModelError> {
    let text = cursor::clean(file);
    let layout = Layout::of(&text, turned.model().path())?;
    let position_decimals = position_decimals(turned);
    output.write_spliced(&text, |splice| {
        let mut first_lines = lines(&text, layout.body_start..text.len()).take(LINES_TO_A_COMMA);
        if layout.commas == Commas::AreDecimal
            && first_lines.any(|line| !line.is_comment() && line.text.contains(&b','))
        {
            splice.decimal_mark = b',';
        }
        let mut numbers = Vec::new();
        let mut places: Vec<Range<usize>> = Vec::new();
        for line in lines(&text, 0..text.len()) {
            let Entry::Point = read_line(&text, &line, &layout, &mut numbers)? else { continue };
            places.clear();
            places.extend(layout.commas.words(line.text).map(|word| line.start + word.start..line.start + word.end));
            if let Some(point) = vector_in(&numbers, layout.position).filter(|point| point.is_finite()) {
                let places = layout.position.map(|column| places[column].clone());
                splice.plan(places, &turned.point(point).to_array(), position_decimals);
            }
            if let Some(columns) = layout.normal
                && let Some(normal) = vector_in(&numbers, columns).filter(|normal| normal.is_finite())
            {
                let places = columns.map(|column| places[column].clone());
                splice.plan(places, &(turned.rotation * normal).to_array(), NORMAL_DECIMALS);
            }
            splice.write_planned()?;
        }
        Ok(())
    })
}
