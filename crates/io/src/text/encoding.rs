//! Detects and decodes the common text encodings: UTF-8, UTF-16 and Windows-1252.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub(super) const UTF_8_BOM: &[u8] = "\u{feff}".as_bytes();

/// Number of leading bytes that [`utf16_of`] needs.
pub(super) const SNIFFED_BYTES: usize = 6;

const EXCERPT_CHARS: usize = 40;

/// Detects UTF-16 and its byte order, from the byte-order mark or from the pattern of zero bytes.
pub(super) fn utf16_of(start: &[u8]) -> Option<&'static Encoding> {
    match start {
        [0xFF, 0xFE, ..] | [1..=127, 0, 1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=127, 0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    }
}

pub fn is_utf16(start: &[u8]) -> bool {
    utf16_of(start).is_some()
}

/// Strips any byte-order mark, and converts UTF-16 to UTF-8. Other bytes pass unchanged.
pub fn plain_text(bytes: &[u8]) -> Cow<'_, [u8]> {
    match utf16_of(bytes) {
        Some(encoding) => {
            let (text, _has_errors) = encoding.decode_with_bom_removal(bytes);
            Cow::Owned(text.into_owned().into_bytes())
        }
        None => Cow::Borrowed(bytes.strip_prefix(UTF_8_BOM).unwrap_or(bytes)),
    }
}

/// Decodes bytes as UTF-8 if they are valid, and as Windows-1252 otherwise.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => {
            let (text, _has_errors) = WINDOWS_1252.decode_without_bom_handling(bytes);
            text
        }
    }
}

/// A piece of a file, in quotes, short and printable enough for a message.
pub fn excerpt(bytes: &[u8]) -> String {
    let text = decode(&bytes[..bytes.len().min(EXCERPT_CHARS * char::MAX_LEN_UTF8)]);
    let shown: String =
        text.chars().take(EXCERPT_CHARS).map(|letter| if letter.is_control() { '?' } else { letter }).collect();
    let ellipsis = if text.chars().count() > EXCERPT_CHARS { "…" } else { "" };
    format!("\"{shown}{ellipsis}\"")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn utf16_is_read_with_or_without_its_mark() {
        for text in ["\u{feff}yaw (°)", "yaw (°)"] {
            for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
                let encoded: Vec<u8> = text.encode_utf16().flat_map(bytes).collect();
                assert_eq!(decode(&plain_text(&encoded)), "yaw (°)");
            }
        }
    }

    #[test]
    fn what_is_not_utf8_is_read_as_windows_saves_it() {
        assert_eq!(decode(b"\x93yaw\x94 \x96 30\xB0"), "“yaw” – 30°");
    }
}
