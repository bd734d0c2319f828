//! A PLY file's header: its encoding, and the elements that follow.

use crate::mesh::ModelError;
use crate::mesh::read::cursor::Cursor;
use crate::text;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Text,
    Binary(ByteOrder),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ByteOrder {
    LittleEndian,
    BigEndian,
}

/// The type of a number in the body.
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
    fn bytes(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }

    fn named(name: &str, cursor: &Cursor<'_>) -> Result<Self, ModelError> {
        Ok(match name {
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
            _ => return Err(cursor.error(format_args!("{} is no PLY type", text::excerpt(name.as_bytes())))),
        })
    }
}

/// A number, or a list of numbers, that each record of an element has.
pub struct Property {
    /// The name is in lower case.
    pub name: String,
    pub scalar: Scalar,
    /// The type of the length, if the property is a list.
    pub length: Option<Scalar>,
}

/// A run of like records in the body, such as the vertices or the faces.
pub struct Element {
    /// The name is in lower case.
    pub name: String,
    pub count: usize,
    pub properties: Vec<Property>,
}

impl Element {
    /// The size of a binary record, unless a list makes it vary.
    pub fn record_bytes(&self) -> Option<usize> {
        self.properties.iter().map(|property| property.length.is_none().then(|| property.scalar.bytes())).sum()
    }

    /// The place of the first property with one of these names.
    pub fn find(&self, names: &[&str]) -> Option<usize> {
        self.properties.iter().position(|property| names.contains(&property.name.as_str()))
    }

    /// The places of several properties, each of which has one of several names, if all are there.
    pub fn find_all<const N: usize>(&self, names: [&[&str]; N]) -> Option<[usize; N]> {
        let mut places = [0; N];
        for (place, names) in places.iter_mut().zip(names) {
            *place = self.find(names)?;
        }
        Some(places)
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
        let mut encoding = None;
        let mut elements: Vec<Element> = Vec::new();
        let mut texture_files = Vec::new();
        loop {
            if !cursor.seek_word() {
                return Err(cursor.missing("\"end_header\""));
            }
            match lower_case_word(&mut cursor).as_str() {
                "end_header" => break,
                "format" => encoding = Some(read_encoding(&mut cursor)?),
                "element" => elements.push(read_element(&mut cursor)?),
                "property" => {
                    let property = read_property(&mut cursor)?;
                    let Some(element) = elements.last_mut() else {
                        return Err(cursor.error("a property comes before any element"));
                    };
                    element.properties.push(property);
                }
                "comment" => texture_files.extend(read_texture_file(&mut cursor)),
                _ => {}
            }
            cursor.skip_line();
        }
        let encoding = encoding.ok_or_else(|| cursor.error("the header has no \"format\" line"))?;
        cursor.rest_of_line();
        Ok(Self { encoding, elements, texture_files, body_offset: after_line_end(bytes, cursor.offset()) })
    }
}

fn lower_case_word(cursor: &mut Cursor<'_>) -> String {
    text::decode(cursor.word().unwrap_or_default()).to_lowercase()
}

fn read_encoding(cursor: &mut Cursor<'_>) -> Result<Encoding, ModelError> {
    match lower_case_word(cursor).as_str() {
        "ascii" => Ok(Encoding::Text),
        "binary_little_endian" => Ok(Encoding::Binary(ByteOrder::LittleEndian)),
        "binary_big_endian" => Ok(Encoding::Binary(ByteOrder::BigEndian)),
        other => Err(cursor.error(format_args!("{} is no PLY format", text::excerpt(other.as_bytes())))),
    }
}

fn read_element(cursor: &mut Cursor<'_>) -> Result<Element, ModelError> {
    let name = lower_case_word(cursor);
    let count = cursor.count("the element's count")?;
    Ok(Element { name, count, properties: Vec::new() })
}

/// Reads `float x`, or a list such as `list uchar int vertex_indices`.
fn read_property(cursor: &mut Cursor<'_>) -> Result<Property, ModelError> {
    let mut type_name = lower_case_word(cursor);
    let mut length = None;
    if type_name == "list" {
        length = Some(Scalar::named(&lower_case_word(cursor), cursor)?);
        type_name = lower_case_word(cursor);
    }
    let scalar = Scalar::named(&type_name, cursor)?;
    Ok(Property { name: lower_case_word(cursor), scalar, length })
}

/// MeshLab names each texture in a comment that begins with `TextureFile`.
fn read_texture_file(cursor: &mut Cursor<'_>) -> Option<String> {
    if cursor.word_is("texturefile") { Some(text::decode(cursor.rest_of_line()).into_owned()) } else { None }
}

/// The offset that follows the header's last line, which ends at `line_end`.
fn after_line_end(bytes: &[u8], line_end: usize) -> usize {
    // A binary body may begin with the byte for a line feed, so we go by how the header's other lines end.
    let has_line_feeds = bytes[..line_end].contains(&b'\n');
    let ending_bytes = if has_line_feeds && bytes[line_end..].starts_with(b"\r\n") { 2 } else { 1 };
    bytes.len().min(line_end + ending_bytes)
}
