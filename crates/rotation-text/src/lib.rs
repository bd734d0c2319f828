//! Reads and writes rotations as text.
//!
//! `reader` passes a text through these steps, each in its own module:
//!
//! 1. `layouts` parses fixed formats, such as a robot's position or a URDF tag.
//! 2. `lexer` splits the text into tokens. `number` scans one number, and `punctuation` classifies commas and slashes.
//! 3. `code` evaluates calls and products, and `prose` parses rotations described in words. `look_at` serves both.
//! 4. `grouping` gathers the other numbers into each `field`, under the headings and labels that `vocabulary` knows.
//! 5. `meaning` decides which form a field is in, or lists the possible forms. `labels` sorts its numbers.
//!    Both rely on `mapping`, which logs use too.
//! 6. `values` turns numbers of a known form into a `reading`. `orthogonality` rejects matrices far from a rotation.
//! 7. `translation` adds any accompanying translation.
//!
//! `signatures` recognises which of the `tools` printed a text, and `context` weighs that against the user's options.
//! Each step returns an `outcome`. `modifiers` rejects words that would change the result, and `bare` ignores labels.
//! `angle_units` reads a function's angles as the function would.
//!
//! If all that fails, `number_groups` looks for the form that the user named, and `picked` reads the numbers that they
//! pick.
//!
//! `snippet` and `engine_code` write a rotation as code, by filling in a `template`. `explain` finds the mistake by
//! which two texts differ, and `arithmetic` evaluates what is typed into one field.

#![warn(missing_docs)]

mod angle_units;
#[doc(hidden)]
pub mod arithmetic;
mod bare;
mod code;
mod context;
#[doc(hidden)]
pub mod engine_code;
mod explain;
mod field;
mod grouping;
mod labels;
mod layouts;
mod lexer;
mod look_at;
#[doc(hidden)]
pub mod mapping;
mod meaning;
mod modifiers;
mod number;
mod number_groups;
mod order_syntax;
mod orthogonality;
mod outcome;
mod picked;
mod prose;
mod punctuation;
mod reader;
mod reading;
mod signatures;
mod snippet;
mod template;
mod tools;
mod translation;
mod values;
mod vocabulary;
mod words;

pub use explain::{Diagnosis, Explanation, Pair, Verdict, explain};
pub use number::read_number;
pub use number_groups::{FoundNumber, numbers_in};
pub use reader::Reader;
pub use reading::{Note, ReadError, Reading};
pub use snippet::Snippet;
