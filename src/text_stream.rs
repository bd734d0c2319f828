//! Text that is read a block at a time, from a file or a pipe, whatever its encoding and line ends.

use std::io::{self, Read};

use crate::files;

/// Enough of the start to know UTF-16 by.
const SNIFFED_BYTES: usize = 6;

pub struct TextStream<Source> {
    source: Source,
    block: Vec<u8>,
    /// What has been read and not yet drained, without a byte-order mark, and in UTF-8 if it was UTF-16.
    pub text: Vec<u8>,
    pub is_over: bool,
    encoding: Encoding,
    /// Bytes that wait for the encoding to be known, or for the rest of their character.
    undecoded: Vec<u8>,
}

#[derive(Clone, Copy)]
enum Encoding {
    Unknown,
    Bytes,
    Utf16(fn([u8; 2]) -> u16),
}

impl<Source: Read> TextStream<Source> {
    pub fn new(source: Source) -> Self {
        Self {
            source,
            block: Vec::new(),
            text: Vec::new(),
            is_over: false,
            encoding: Encoding::Unknown,
            undecoded: Vec::new(),
        }
    }

    /// Adds what one read gives, so that a slow pipe's lines are handled as they come.
    pub fn fill(&mut self, most_bytes: usize) -> io::Result<()> {
        self.block.resize(most_bytes, 0);
        let count = loop {
            match self.source.read(&mut self.block) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => break outcome?,
            }
        };
        self.is_over = count == 0;
        let target = if matches!(self.encoding, Encoding::Bytes) { &mut self.text } else { &mut self.undecoded };
        target.extend_from_slice(&self.block[..count]);

        if matches!(self.encoding, Encoding::Unknown) && (self.undecoded.len() >= SNIFFED_BYTES || self.is_over) {
            self.encoding = files::utf16_units(&self.undecoded).map_or(Encoding::Bytes, Encoding::Utf16);
            let marks: [&[u8]; 3] = ["\u{feff}".as_bytes(), &[0xFF, 0xFE], &[0xFE, 0xFF]];
            self.undecoded
                .drain(..marks.iter().find(|mark| self.undecoded.starts_with(mark)).map_or(0, |mark| mark.len()));
        }
        match self.encoding {
            Encoding::Unknown => {}
            Encoding::Bytes => self.text.extend(std::mem::take(&mut self.undecoded)),
            Encoding::Utf16(unit) => {
                let mut units: Vec<u16> = self.undecoded.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
                units.pop_if(|last| (0xD800..0xDC00).contains(last));
                self.undecoded.drain(..2 * units.len());
                self.text.extend(String::from_utf16_lossy(&units).bytes());
            }
        }
        Ok(())
    }

    /// How much of the text is whole lines. A last CR may be half of a CRLF, and waits.
    pub fn whole_lines(&self) -> usize {
        let settled = self.text.strip_suffix(b"\r").unwrap_or(&self.text);
        if self.is_over { self.text.len() } else { memchr::memrchr2(b'\n', b'\r', settled).map_or(0, |at| at + 1) }
    }
}

/// Lines, whether they end in LF, CRLF or CR.
pub fn lines(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let end = memchr::memchr2(b'\n', b'\r', text).or((!text.is_empty()).then_some(text.len()))?;
        let (line, rest) = text.split_at(end);
        text = rest.strip_prefix(b"\r\r\n").or(rest.strip_prefix(b"\r\n")).or(rest.get(1..)).unwrap_or_default();
        Some(line)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reading_a_byte_at_a_time_gives_the_same_lines() {
        let text = "\u{feff}yaw (°) 𝛂\r\n1\r2\n\n3";
        for bytes in [text.as_bytes().to_vec(), text.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
            let (mut stream, mut found) = (TextStream::new(bytes.as_slice()), Vec::new());
            while !stream.is_over {
                stream.fill(1).unwrap();
                let end = stream.whole_lines();
                found.extend(lines(&stream.text[..end]).map(|line| String::from_utf8(line.to_vec()).unwrap()));
                stream.text.drain(..end);
            }
            assert_eq!(found, ["yaw (°) 𝛂", "1", "2", "", "3"]);
        }
    }
}
