//! Text on its way in and out: its encoding, its lines, numbers for people, and messages for a terminal.

mod encoding;
pub mod figures;
mod stream;
pub mod terminal;

pub use encoding::{decode, excerpt, plain_text};
pub use stream::{TextStream, lines};

/// Gives a message a capital first letter.
pub fn sentence_case(text: &str) -> String {
    let mut letters = text.chars();
    match letters.next() {
        Some(first) => first.to_uppercase().chain(letters).collect(),
        None => String::new(),
    }
}
