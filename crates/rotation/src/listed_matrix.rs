//! A matrix as a flat list of 9, 12 or 16 numbers.

use crate::vector::largest_magnitude;
use crate::{Form, RotationError};

/// Tolerance for the zeros in the last row of a 4 × 4. Inverting in single precision leaves errors of this size.
const ZERO_TOLERANCE: f64 = 1e-6;

/// The entries of a 3 × 3, a 3 × 4 or a 4 × 4, as they were listed.
#[derive(Clone, Copy)]
#[doc(hidden)]
pub struct ListedMatrix<'a> {
    pub values: &'a [f64],
    /// [`Form::Matrix`] or [`Form::MatrixColumns`].
    pub form: Form,
}

#[doc(hidden)]
impl ListedMatrix<'_> {
    fn row_count(self) -> usize {
        if self.values.len() == 16 { 4 } else { 3 }
    }

    fn column_count(self) -> usize {
        if self.values.len() == 9 { 3 } else { 4 }
    }

    pub fn rows(self) -> [[f64; 3]; 3] {
        [0, 1, 2].map(|row| [0, 1, 2].map(|column| self.entry(row, column)))
    }

    /// The matrix with `0 0 0 1` in its last row. A 4 × 4 that has them in its last column is transposed.
    pub fn with_affine_last_row(self) -> Result<Self, RotationError> {
        [self, self.transposed()].into_iter().find(|listed| !listed.is_projection()).ok_or(RotationError::Projection)
    }

    fn entry(self, row: usize, column: usize) -> f64 {
        if self.form == Form::Matrix {
            self.values[row * self.column_count() + column]
        } else {
            self.values[column * self.row_count() + row]
        }
    }

    fn transposed(self) -> Self {
        let form = if self.form == Form::Matrix { Form::MatrixColumns } else { Form::Matrix };
        Self { form, ..self }
    }

    /// Whether the matrix has a fourth row that is not three zeros and a positive number.
    fn is_projection(self) -> bool {
        if self.row_count() < 4 {
            return false;
        }
        let [x, y, z, w] = [0, 1, 2, 3].map(|column| self.entry(3, column));
        largest_magnitude(&[x, y, z]) >= ZERO_TOLERANCE || w <= 0.0
    }

    pub fn translation(self) -> Option<[f64; 3]> {
        // A homogeneous matrix means the same at any scale, so the translation is divided by its last entry.
        let scale = if self.row_count() == 4 { self.entry(3, 3) } else { 1.0 };
        if self.column_count() == 4 { Some([0, 1, 2].map(|row| self.entry(row, 3) / scale)) } else { None }
    }
}
