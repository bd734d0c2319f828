//! Text on its way in and out: its encoding, its lines, numbers for people, and messages for a terminal.

mod encoding;
pub mod figures;
mod stream;
pub mod terminal;

pub use encoding::{decode, excerpt, is_utf16, plain_text};
pub use stream::{TextStream, lines};

/// Gives a message a capital first letter.
pub fn sentence_case(text: &str) -> String {
    let mut letters = text.chars();
    match letters.next() {
        Some(first) => first.to_uppercase().chain(letters).collect(),
        None => String::new(),
    }
}

/// Words of our own as they are typed into a shell, with quotes around those that have spaces.
pub fn shell_line(words: &[String]) -> String {
    let typed = |word: &String| if word.contains(' ') { format!("\"{word}\"") } else { word.clone() };
    words.iter().map(typed).collect::<Vec<_>>().join(" ")
}
