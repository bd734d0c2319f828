//! Text on its way in and out: its encoding, its lines, numbers for people, and messages for a terminal.

mod encoding;
pub mod figures;
mod stream;
pub mod terminal;

pub use encoding::{decode, excerpt, plain_text};
pub use stream::{TextStream, lines};
