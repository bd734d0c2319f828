//! Plot data, downsampled to the width of the plot without hiding any spike.

use std::ops::Range;

use rayon::prelude::*;

/// Rows in each block. A block caches its minimum and maximum, so that a wide plot need not visit every row.
const BLOCK_ROWS: usize = 128;

/// Minimum number of blocks in a parallel task.
const BLOCKS_PER_TASK: usize = 256;

/// What is plotted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// The angular velocity about the body's x, y and z axes.
    AngularVelocity,
    Angles,
    /// The angles, unwrapped so that they continue past ±180°.
    UnwrappedAngles,
    Quaternion,
    /// The angle between this log's orientation and a second log's.
    Error,
    /// The error about the body's x, y and z.
    ErrorByAxis,
}

/// One curve: a value for each row, or NaN where there is none.
#[derive(Clone, Debug, Default)]
pub struct Series {
    values: Vec<f32>,
    /// The minimum and maximum of each complete block of [`BLOCK_ROWS`] rows.
    blocks: Vec<Extremes>,
}

/// The minimum and maximum of some values. Both are `None` if all values are NaN.
#[derive(Clone, Copy, Debug, Default)]
struct Extremes {
    min: Option<Sample>,
    max: Option<Sample>,
}

/// The value is stored beside its row, because looking it up for every block of a long log would miss the CPU's cache.
#[derive(Clone, Copy, Debug)]
struct Sample {
    row: u32,
    value: f32,
}

impl Extremes {
    fn among(samples: impl Iterator<Item = Sample>) -> Self {
        let mut extremes = Self::default();
        let mut min = f32::INFINITY;
        let mut max = f32::NEG_INFINITY;
        samples.for_each(|sample| {
            if sample.value < min {
                min = sample.value;
                extremes.min = Some(sample);
            }
            if sample.value > max {
                max = sample.value;
                extremes.max = Some(sample);
            }
        });
        extremes
    }

    /// The rows of the minimum and the maximum, in ascending order.
    fn rows(self) -> impl Iterator<Item = usize> {
        let [min, max] = [self.min, self.max].map(|extreme| extreme.map(|sample| sample.row as usize));
        [min.min(max), min.max(max)].into_iter().flatten()
    }
}

impl Series {
    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn last(&self) -> Option<f32> {
        self.values.last().copied()
    }

    pub fn truncate(&mut self, count: usize) {
        self.values.truncate(count);
        self.blocks.truncate(count / BLOCK_ROWS);
    }

    pub fn extend(&mut self, values: impl Iterator<Item = f32>) {
        self.values.extend(values);
        let completed = self.blocks.len()..self.values.len() / BLOCK_ROWS;
        let new_blocks: Vec<Extremes> = completed
            .into_par_iter()
            .with_min_len(BLOCKS_PER_TASK)
            .map(|block| Extremes::among(self.samples(block * BLOCK_ROWS..(block + 1) * BLOCK_ROWS)))
            .collect();
        self.blocks.extend(new_blocks);
    }

    /// The times and values to draw for some rows.
    ///
    /// The result is the minimum and maximum in each of `columns` equal time intervals.
    pub fn outline(&self, times_s: &[f64], rows: Range<usize>, columns: usize) -> Vec<[f64; 2]> {
        if rows.len() <= 2 * columns {
            return rows.filter_map(|row| self.point(times_s, row)).collect();
        }
        let start_s = times_s[rows.start];
        let end_s = times_s[rows.end - 1];
        let mut outline = Vec::with_capacity(2 * columns);
        let mut first_row = rows.start;
        for column in 1..=columns {
            let until_s = start_s + (end_s - start_s) * column as f64 / columns as f64;
            let end_row = if column == columns {
                rows.end
            } else {
                first_row + times_s[first_row..rows.end].partition_point(|&time_s| time_s <= until_s)
            };
            let extremes = self.extremes_in(first_row..end_row);
            outline.extend(extremes.rows().filter_map(|row| self.point(times_s, row)));
            first_row = end_row;
        }
        outline
    }

    /// A row's time and value, if it has a value.
    pub fn point(&self, times_s: &[f64], row: usize) -> Option<[f64; 2]> {
        let value = f64::from(*self.values.get(row)?);
        let time_s = *times_s.get(row).or(times_s.last())?;
        if value.is_finite() { Some([time_s, value]) } else { None }
    }

    /// Finds the minimum and maximum in a range of rows, using the cached results for blocks that lie wholly within it.
    fn extremes_in(&self, rows: Range<usize>) -> Extremes {
        let first_block = rows.start.div_ceil(BLOCK_ROWS);
        let end_block = rows.end / BLOCK_ROWS;
        let whole_blocks = self.blocks.get(first_block..end_block).unwrap_or_default();
        if whole_blocks.is_empty() {
            return Extremes::among(self.samples(rows));
        }
        let before = self.samples(rows.start..first_block * BLOCK_ROWS);
        let within = whole_blocks.iter().flat_map(|block| [block.min, block.max]).flatten();
        let after = self.samples(end_block * BLOCK_ROWS..rows.end);
        Extremes::among(before.chain(within).chain(after))
    }

    fn samples(&self, rows: Range<usize>) -> impl Iterator<Item = Sample> {
        let values = self.values.get(rows.start..rows.end.min(self.values.len())).unwrap_or_default();
        values.iter().zip(rows).map(|(&value, row)| Sample { row: row as u32, value })
    }
}
