//! Messages on standard error. They may quote file contents and names, so terminal control codes are escaped.

use std::fmt::Display;
use std::io::Write;

/// Escapes every control character except newline and tab. The escapes are JSON's, so JSON stays valid.
pub fn printable(text: impl Display) -> String {
    let mut shown = String::new();
    for letter in text.to_string().chars() {
        if letter.is_control() && letter != '\n' && letter != '\t' {
            shown += &format!("\\u{:04x}", u32::from(letter));
        } else {
            shown.push(letter);
        }
    }
    shown
}

/// Prints a line. Unlike `eprintln!`, this does not panic if standard error is closed.
pub fn say(message: impl Display) {
    let _ = writeln!(std::io::stderr(), "{}", printable(message));
}

pub fn note(message: impl Display) {
    say(format_args!("note: {message}"));
}

pub fn warn(message: impl Display) {
    say(format_args!("warning: {message}"));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escape_codes_are_written_out_and_other_text_is_not() {
        assert_eq!(printable("a\x1b[31m\u{9b}2J\r\x07 30°\tb\n"), "a\\u001b[31m\\u009b2J\\u000d\\u0007 30°\tb\n");
    }
}
