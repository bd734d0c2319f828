//! An accessor's elements, as plain numbers.

use std::borrow::Cow;

/// Size of one number in a table, whether float or index.
pub const BYTES_PER_NUMBER: usize = 4;

/// An accessor's decoded elements, each of which has `width` numbers.
#[derive(Clone)]
pub struct Table {
    pub width: usize,
    pub numbers: Numbers,
}

/// The storage for a table's numbers. Indices are integers because they need all 32 bits. Everything else fits in an
/// `f32`.
#[derive(Clone)]
pub enum Numbers {
    Floats(Vec<f32>),
    Indices(Vec<u32>),
}

impl Table {
    /// The number of elements.
    pub fn count(&self) -> usize {
        match &self.numbers {
            Numbers::Floats(all) => all.len() / self.width,
            Numbers::Indices(all) => all.len() / self.width,
        }
    }

    /// The first number of each element, as an index. A negative one becomes `u32::MAX`.
    pub fn into_indices(table: Cow<'_, Self>) -> Vec<u32> {
        match table {
            Cow::Owned(Self { width: 1, numbers: Numbers::Indices(all) }) => all,
            Cow::Borrowed(Self { width: 1, numbers: Numbers::Indices(all) }) => all.clone(),
            _ => {
                let index = |[number]: [f64; 1]| if number >= 0.0 { number as u32 } else { u32::MAX };
                (0..table.count()).map(|element| index(table.get(element, 0.0))).collect()
            }
        }
    }

    /// One element. Missing components get the value `absent`.
    #[inline]
    pub fn get<const N: usize>(&self, element: usize, absent: f64) -> [f64; N] {
        if let Numbers::Floats(all) = &self.numbers
            && self.width == N
            && let Some(numbers) = all.as_chunks::<N>().0.get(element)
        {
            return numbers.map(f64::from);
        }
        std::array::from_fn(|component| self.number(element, component).unwrap_or(absent))
    }

    #[inline]
    fn number(&self, element: usize, component: usize) -> Option<f64> {
        if component >= self.width {
            return None;
        }
        let index = element * self.width + component;
        match &self.numbers {
            Numbers::Floats(all) => all.get(index).copied().map(f64::from),
            Numbers::Indices(all) => all.get(index).copied().map(f64::from),
        }
    }
}
