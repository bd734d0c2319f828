//! Rotations as text.
//!
//! `reader` takes a text through these steps, a file each:
//!
//! 1. `printed` knows the texts that have a layout of their own, such as a robot's position or a URDF's tag.
//! 2. `lexer` finds words and numbers, with `number` for one number and `punctuation` for what commas and slashes mean.
//! 3. `code` works out calls and products, and `spoken` turns that are told in words.
//! 4. `grouping` gathers the other numbers into each `field`, under the headings and labels that `vocabulary` knows.
//! 5. `meaning` decides which form a field is in, or lists those that it could be in. `labels` sorts its numbers.
//! 6. `values` turns numbers of a known form into a `reading`, if `nearness` finds them near enough to a rotation.
//! 7. `translation` adds the translation that stands beside them.
//!
//! `signatures` recognises which of the `tools` printed a text, `context` weighs that against the user's options, and
//! each step gives an `outcome`. `provisos` refuses words that would change the result, and `bare` sets labels aside.
//!
//! `snippet` writes a rotation as code, and `explain` finds the mistake by which two texts differ.

#![warn(missing_docs)]

mod bare;
mod code;
mod context;
mod explain;
mod field;
mod grouping;
mod labels;
mod lexer;
mod meaning;
mod nearness;
mod number;
mod outcome;
mod printed;
mod provisos;
mod punctuation;
mod reader;
mod reading;
#[doc(hidden)]
pub mod shared_words;
mod signatures;
mod snippet;
mod spoken;
mod tools;
mod translation;
mod values;
mod vocabulary;

pub use explain::{Diagnosis, Explanation, Pair, Verdict, explain};
pub use number::read_number;
pub use reader::Reader;
pub use reading::{Note, ReadError, Reading};
pub use snippet::Snippet;
