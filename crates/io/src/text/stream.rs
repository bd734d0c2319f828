//! Text that is read a block at a time, from a file or a pipe, whatever its encoding and line ends.

use std::io::{self, Read};

use super::encoding::{SNIFFED_BYTES, UTF_8_BOM, utf16_of};

pub struct TextStream<Source> {
    source: Source,
    block: Vec<u8>,
    /// Text that has been read but not yet drained. Any byte-order mark is removed, and UTF-16 is converted to UTF-8.
    pub text: Vec<u8>,
    pub is_over: bool,
    decoding: Decoding,
}

enum Decoding {
    /// Too few bytes have arrived to detect the encoding. Holds those that have.
    Undecided(Vec<u8>),
    /// Bytes pass unchanged.
    Bytes,
    Utf16(encoding_rs::Decoder),
}

impl<Source: Read> TextStream<Source> {
    pub fn new(source: Source) -> Self {
        Self { source, block: Vec::new(), text: Vec::new(), is_over: false, decoding: Decoding::Undecided(Vec::new()) }
    }

    /// Appends the result of a single read, so that lines from a slow pipe are handled as they arrive.
    pub fn fill(&mut self, max_bytes: usize) -> io::Result<()> {
        self.block.resize(max_bytes, 0);
        let count = loop {
            match self.source.read(&mut self.block) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => break outcome?,
            }
        };
        self.is_over = count == 0;
        self.decoding.append(&self.block[..count], &mut self.text);
        Ok(())
    }

    /// Length in bytes of the complete lines in `text`. A trailing CR is excluded, since it may be half of a CRLF.
    pub fn complete_lines_len(&self) -> usize {
        if self.is_over {
            return self.text.len();
        }
        let settled = self.text.strip_suffix(b"\r").unwrap_or(&self.text);
        memchr::memrchr2(b'\n', b'\r', settled).map_or(0, |at| at + 1)
    }
}

impl Decoding {
    /// Decodes `bytes` and appends them to `text`. An empty slice means the end of the stream.
    fn append(&mut self, bytes: &[u8], text: &mut Vec<u8>) {
        match self {
            Self::Bytes => text.extend_from_slice(bytes),
            Self::Utf16(decoder) => {
                let mut decoded = String::with_capacity(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or(0));
                // With this capacity the decoder consumes every byte. It buffers a partial character for the next call.
                let _ = decoder.decode_to_string(bytes, &mut decoded, false);
                text.extend_from_slice(decoded.as_bytes());
            }
            Self::Undecided(start) => {
                start.extend_from_slice(bytes);
                if start.len() < SNIFFED_BYTES && !bytes.is_empty() {
                    return;
                }
                let start = std::mem::take(start);
                *self = match utf16_of(&start) {
                    Some(encoding) => Self::Utf16(encoding.new_decoder_with_bom_removal()),
                    None => Self::Bytes,
                };
                self.append(start.strip_prefix(UTF_8_BOM).unwrap_or(&start), text);
            }
        }
    }
}

/// Splits text at LF, CRLF, CR, or the CRCRLF that results from converting line endings twice.
pub fn lines(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        if text.is_empty() {
            return None;
        }
        let (line, rest) = first_line(text);
        text = rest;
        Some(line)
    })
}

/// Splits text into its first line and everything after that line's ending.
#[inline]
pub fn first_line(text: &[u8]) -> (&[u8], &[u8]) {
    let (line, rest) = text.split_at(memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len()));
    match rest {
        [b'\r', b'\r', b'\n', after @ ..] | [b'\r', b'\n', after @ ..] | [_, after @ ..] => (line, after),
        [] => (line, rest),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reading_a_byte_at_a_time_gives_the_same_lines() {
        let text = "\u{feff}yaw (°) 𝛂\r\n1\r2\n\n3";
        for bytes in [text.as_bytes().to_vec(), text.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
            let mut stream = TextStream::new(bytes.as_slice());
            let mut found = Vec::new();
            while !stream.is_over {
                stream.fill(1).unwrap();
                let end = stream.complete_lines_len();
                found.extend(lines(&stream.text[..end]).map(|line| String::from_utf8(line.to_vec()).unwrap()));
                stream.text.drain(..end);
            }
            assert_eq!(found, ["yaw (°) 𝛂", "1", "2", "", "3"]);
        }
    }
}
