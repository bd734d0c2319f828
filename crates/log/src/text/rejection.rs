//! Why a record gave no row.

/// Why a record gave no row.
pub enum Rejection {
    /// The rotation's columns are empty. The record is unrelated output, or another sensor's line.
    Absent(String),
    Faulty(String),
    /// The record is the header of another table.
    NewHeader,
}
