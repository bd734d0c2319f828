//! Rotations written as code, or as a formula: calls, products and inverses.
//!
//! `tree` gathers tokens into names and brackets. `evaluation` works out each expression, with `value` for what one
//! comes to and `names` for its variables and calls. `table` has the calls that we know, and `call` matches their
//! arguments. What is no code stays as it was.

mod call;
mod evaluation;
mod names;
mod table;
mod tree;
mod value;

pub(super) use evaluation::{Worked, work_out};
