//! A log's numbers for plotting, thinned to the width of the plot without hiding any spike.

use std::ops::Range;

use rayon::prelude::*;

/// The least and the greatest of this many values are kept, so that a wide plot need not visit them all.
const BLOCK: usize = 128;

/// What is plotted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// About the body's x, y and z.
    AngularVelocity,
    Angles,
    /// Running on past ±180°.
    UnwrappedAngles,
    Quaternion,
    /// The angle to a second log.
    Error,
}

/// One curve: a value for each row, or NaN where there is none.
#[derive(Clone, Debug, Default)]
pub struct Series {
    values: Vec<f32>,
    /// For each whole block, the rows of its least and its greatest value.
    extremes: Vec<[u32; 2]>,
}

impl Series {
    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn last(&self) -> Option<f32> {
        self.values.last().copied()
    }

    pub fn extend(&mut self, values: impl Iterator<Item = f32>) {
        self.values.extend(values);
        let blocks = self.extremes.len()..self.values.len() / BLOCK;
        let more: Vec<[u32; 2]> = blocks
            .into_par_iter()
            .with_min_len(256)
            .map(|block| self.extremes_of(block * BLOCK..(block + 1) * BLOCK))
            .collect();
        self.extremes.extend(more);
    }

    fn extremes_of(&self, rows: impl Iterator<Item = usize>) -> [u32; 2] {
        let (mut least, mut most, mut found) = (f32::INFINITY, f32::NEG_INFINITY, [u32::MAX; 2]);
        for (row, value) in rows.filter_map(|row| Some((row as u32, *self.values.get(row)?))) {
            if value < least {
                (least, found[0]) = (value, row);
            }
            if value > most {
                (most, found[1]) = (value, row);
            }
        }
        found
    }

    /// Times and values to draw for some rows: of each of `columns` equal stretches of time, the least and the greatest.
    pub fn outline(&self, times_s: &[f64], rows: Range<usize>, columns: usize) -> Vec<[f64; 2]> {
        let point = |row: usize| {
            Some([times_s[row.min(times_s.len() - 1)], f64::from(*self.values.get(row)?)])
                .filter(|point| point[1].is_finite())
        };
        if rows.len() <= 2 * columns {
            return rows.filter_map(point).collect();
        }
        let (start_s, end_s) = (times_s[rows.start], times_s[rows.end - 1]);
        let mut outline = Vec::with_capacity(2 * columns);
        let mut first = rows.start;
        for column in 1..=columns {
            let until_s = start_s + (end_s - start_s) * column as f64 / columns as f64;
            let end = if column == columns {
                rows.end
            } else {
                first + times_s[first..rows.end].partition_point(|&time| time <= until_s)
            };
            let blocks = first.div_ceil(BLOCK)..end / BLOCK;
            let mut found = match self.extremes.get(blocks.clone()).filter(|inner| !inner.is_empty()) {
                Some(inner) => {
                    let inner = inner.iter().flatten().map(|&row| row as usize);
                    self.extremes_of((first..blocks.start * BLOCK).chain(inner).chain(blocks.end * BLOCK..end))
                }
                None => self.extremes_of(first..end),
            };
            found.sort_unstable();
            outline.extend(found.into_iter().filter_map(|row| point(row as usize)));
            first = end;
        }
        outline
    }
}
