//! An accessor's elements, as plain numbers.

/// Each number of a table takes this many bytes, whichever kind it is.
pub const BYTES_PER_NUMBER: usize = 4;

/// Elements of `width` numbers each.
pub struct Table {
    pub width: usize,
    pub numbers: Numbers,
}

/// Indices need all 32 bits, and all else fits a float.
pub enum Numbers {
    Floats(Vec<f32>),
    Indices(Vec<u32>),
}

impl Table {
    /// The count of elements.
    pub fn count(&self) -> usize {
        match &self.numbers {
            Numbers::Floats(all) => all.len() / self.width,
            Numbers::Indices(all) => all.len() / self.width,
        }
    }

    /// One element, with `absent` for the numbers that it lacks.
    #[inline]
    pub fn get<const N: usize>(&self, element: usize, absent: f64) -> [f64; N] {
        std::array::from_fn(|place| self.number(element, place).unwrap_or(absent))
    }

    #[inline]
    fn number(&self, element: usize, place: usize) -> Option<f64> {
        if place >= self.width {
            return None;
        }
        let index = element * self.width + place;
        match &self.numbers {
            Numbers::Floats(all) => all.get(index).copied().map(f64::from),
            Numbers::Indices(all) => all.get(index).copied().map(f64::from),
        }
    }
}
