//! XYZ and PTS: transforms the position and normal columns, and keeps the others.

use std::ops::Range;

use super::splice::{NORMAL_DECIMALS, position_decimals};
use crate::ModelError;
use crate::read::cursor;
use crate::read::xyz::layout::Layout;
use crate::read::xyz::lines::{Commas, lines};
use crate::read::xyz::{Entry, read_line, vector_in};
use crate::write::{Output, TransformedModel};

/// Number of lines searched for a decimal comma.
const LINES_TO_A_COMMA: usize = 100;

pub(crate) fn rewrite(
    file: &[u8],
    transformed: &TransformedModel<'_>,
    output: &mut Output<'_>,
) -> Result<(), ModelError> {
    let text = cursor::clean(file);
    let layout = Layout::of(&text, transformed.model().path())?;
    let position_decimals = position_decimals(transformed);
    output.write_spliced(&text, |splice| {
        let mut first_lines = lines(&text, layout.body_start..text.len()).take(LINES_TO_A_COMMA);
        if layout.commas == Commas::AreDecimal
            && first_lines.any(|line| !line.is_comment() && line.text.contains(&b','))
        {
            splice.decimal_mark = b',';
        }
        let mut numbers = Vec::new();
        let mut ranges: Vec<Range<usize>> = Vec::new();
        for line in lines(&text, 0..text.len()) {
            let Entry::Point = read_line(&text, &line, &layout, &mut numbers)? else { continue };
            ranges.clear();
            ranges.extend(layout.commas.words(line.text).map(|word| line.start + word.start..line.start + word.end));
            if let Some(point) = vector_in(&numbers, layout.position).filter(|point| point.is_finite()) {
                let ranges = layout.position.map(|column| ranges[column].clone());
                splice.queue(ranges, &transformed.point(point).to_array(), position_decimals);
            }
            if let Some(columns) = layout.normal
                && let Some(normal) = vector_in(&numbers, columns).filter(|normal| normal.is_finite())
            {
                let ranges = columns.map(|column| ranges[column].clone());
                splice.queue(ranges, &(transformed.rotation * normal).to_array(), NORMAL_DECIMALS);
            }
            splice.write_queued()?;
        }
        Ok(())
    })
}
