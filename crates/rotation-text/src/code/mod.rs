//! Rotations written as code, or as a formula: calls, products and inverses.
//!
//! `tree` parses tokens into names and nested brackets. `evaluation` evaluates each expression to a `value`, and
//! `names` resolves variables and calls. `table` lists the known calls, and `call` matches their arguments. `objects`
//! follows the positions that a look-at depends on. Tokens that are not code pass through unchanged.

mod call;
mod evaluation;
mod names;
mod objects;
mod table;
mod tree;
mod value;

pub(super) use evaluation::{Evaluated, evaluate};
