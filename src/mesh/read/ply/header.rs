//! A PLY file's header: its encoding, and the elements that follow.

use crate::mesh::ModelError;
use crate::mesh::read::cursor::Cursor;
use crate::text;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

impl Scalar {
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "char" | "int8" => Self::I8,
            "uchar" | "uint8" => Self::U8,
            "short" | "int16" => Self::I16,
            "ushort" | "uint16" => Self::U16,
            "int" | "int32" => Self::I32,
            "uint" | "uint32" => Self::U32,
            "int64" => Self::I64,
            "uint64" => Self::U64,
            "float" | "float32" => Self::F32,
            "double" | "float64" => Self::F64,
            _ => return None,
        })
    }

    pub fn size(self) -> usize {
        [1, 1, 2, 2, 4, 4, 8, 8, 4, 8][self as usize]
    }
}

pub struct Property {
    /// In lower case.
    pub name: String,
    pub scalar: Scalar,
    /// The type of its length, if it is a list.
    pub length: Option<Scalar>,
}

pub struct Element {
    /// In lower case.
    pub name: String,
    pub count: usize,
    pub properties: Vec<Property>,
}

impl Element {
    /// The place of the first property with one of these names.
    pub fn find(&self, names: &[&str]) -> Option<usize> {
        self.properties.iter().position(|property| names.contains(&property.name.as_str()))
    }
}

pub struct Header {
    pub encoding: Encoding,
    pub elements: Vec<Element>,
    pub texture_files: Vec<String>,
    pub body_offset: usize,
}

impl Header {
    pub fn parse(bytes: &[u8]) -> Result<Self, ModelError> {
        let mut cursor = Cursor::new(bytes, 0..bytes.len());
        let (mut encoding, mut elements, mut texture_files) = (None, Vec::<Element>::new(), Vec::new());
        let word = |cursor: &mut Cursor<'_>| text::decode(cursor.word().unwrap_or_default()).to_lowercase();
        let scalar = |cursor: &Cursor<'_>, name: String| {
            Scalar::named(&name)
                .ok_or_else(|| cursor.fault(format_args!("{} is no PLY type", text::excerpt(name.as_bytes()))))
        };
        loop {
            if !cursor.seek_word() {
                return Err(cursor.missing("\"end_header\""));
            }
            match word(&mut cursor).as_str() {
                "end_header" => break,
                "format" => {
                    encoding = Some(match word(&mut cursor).as_str() {
                        "ascii" => Encoding::Text,
                        "binary_little_endian" => Encoding::LittleEndian,
                        "binary_big_endian" => Encoding::BigEndian,
                        other => {
                            return Err(
                                cursor.fault(format_args!("{} is no PLY format", text::excerpt(other.as_bytes())))
                            );
                        }
                    });
                }
                "element" => {
                    let name = word(&mut cursor);
                    elements.push(Element {
                        name,
                        count: cursor.count("the element's count")?,
                        properties: Vec::new(),
                    });
                }
                "property" => {
                    let (mut kind, mut length) = (word(&mut cursor), None);
                    if kind == "list" {
                        let name = word(&mut cursor);
                        (length, kind) = (Some(scalar(&cursor, name)?), word(&mut cursor));
                    }
                    let property = Property { scalar: scalar(&cursor, kind)?, length, name: word(&mut cursor) };
                    elements
                        .last_mut()
                        .ok_or_else(|| cursor.fault("a property comes before any element"))?
                        .properties
                        .push(property);
                }
                "comment" if word(&mut cursor) == "texturefile" => {
                    texture_files.push(text::decode(cursor.rest_of_line()).into_owned());
                }
                _ => {}
            }
            cursor.skip_line();
        }
        let encoding = encoding.ok_or_else(|| cursor.fault("the header has no \"format\" line"))?;
        cursor.rest_of_line();
        // A binary body may begin with the byte for a line feed, so go by how the header's other lines end.
        let ends_with_both = bytes[cursor.offset()..].starts_with(b"\r\n") && bytes[..cursor.offset()].contains(&b'\n');
        let body_offset = bytes.len().min(cursor.offset() + 1 + usize::from(ends_with_both));
        Ok(Self { encoding, elements, texture_files, body_offset })
    }
}
