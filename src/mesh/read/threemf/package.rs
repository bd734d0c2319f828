//! The zip archive that a 3MF file is, and the XML in its parts.

use std::collections::HashMap;
use std::io::{BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use crate::job::Progress;
use crate::mesh::ModelError;
use crate::text;

/// Real meshes shrink 5 to 30 times. Beyond this ratio, and the allowance for small files, it is a bomb.
const MAX_RATIO: u64 = 200;
const ALLOWANCE_BYTES: u64 = 64 << 20;

pub struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// Each part's place in the archive, by its [`key`].
    parts: HashMap<String, usize>,
    /// How many more bytes may be unpacked.
    budget: u64,
}

/// A part's name as it is compared: without its leading slash, escapes and letter case.
pub fn key(name: &str) -> String {
    percent_encoding::percent_decode_str(name)
        .decode_utf8_lossy()
        .replace('\\', "/")
        .trim_start_matches('/')
        .to_lowercase()
}

/// An element's start, or the name of one that ends.
pub enum Tag<'a> {
    Start(&'a str, Attributes<'a>),
    End(&'a str),
}

#[derive(Clone, Copy)]
pub struct Attributes<'a>(&'a BytesStart<'a>);

impl<'a> Attributes<'a> {
    /// The values under these names, whatever their namespace, in one pass.
    pub fn get<const N: usize>(self, names: [&str; N]) -> [Option<std::borrow::Cow<'a, str>>; N] {
        let mut values = [const { None }; N];
        for attribute in self.0.attributes().with_checks(false).flatten() {
            if let Some(place) = names.iter().position(|&name| name == attribute.key.local_name().into_inner()) {
                let escaped = attribute.value.contains('&');
                let plain =
                    escaped.then(|| quick_xml::escape::unescape(&attribute.value).ok().map(|text| text.into_owned()));
                values[place] = Some(plain.flatten().map_or(attribute.value, Into::into));
            }
        }
        values
    }
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, ModelError> {
        let archive = ZipArchive::new(Cursor::new(bytes));
        let archive = archive
            .map_err(|error| ModelError::whole(format_args!("its zip archive is damaged or cut short: {error}")))?;
        let parts =
            (0..archive.len()).filter_map(|index| Some((key(&archive.name_for_index(index)?.ok()?), index))).collect();
        Ok(Self { archive, parts, budget: ALLOWANCE_BYTES + MAX_RATIO * bytes.len() as u64 })
    }

    /// The part that the package's relationships name as its model.
    pub fn root_model(&mut self, progress: &Progress) -> Result<String, ModelError> {
        let mut root = None;
        // Without readable relationships, the usual place is tried.
        let _ = self.visit("_rels/.rels", progress, |tag| {
            if let Tag::Start("Relationship", attributes) = tag
                && let [Some(kind), Some(target)] = attributes.get(["Type", "Target"])
                && kind.ends_with("/3dmodel")
            {
                root.get_or_insert(key(&target));
            }
            Ok(())
        });
        let usual = Some("3d/3dmodel.model".to_owned()).filter(|usual| self.parts.contains_key(usual));
        root.or(usual).ok_or_else(|| ModelError::whole("it is a zip archive, but holds no 3MF model"))
    }

    fn part(&mut self, name: &str) -> Result<(impl Read, u64), ModelError> {
        let index = *self.parts.get(name).ok_or_else(|| ModelError::whole("the archive has no such part"))?;
        let part = self.archive.by_index(index).map_err(ModelError::whole)?;
        let size = part.size();
        if size > self.budget || size > ALLOWANCE_BYTES + MAX_RATIO.saturating_mul(part.compressed_size()) {
            return Err(ModelError::whole(format_args!(
                "it unpacks to {size} bytes, past the limit of {MAX_RATIO} times its packed size"
            )));
        }
        self.budget -= size;
        // One byte more lets the archive notice a false size or checksum.
        Ok((part.take(size + 1), size))
    }

    pub fn bytes(&mut self, name: &str) -> Result<Vec<u8>, ModelError> {
        let mut bytes = Vec::new();
        self.part(name)?.0.read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Hands each tag of a part to `take`, and puts the place to what that refuses.
    pub fn visit(
        &mut self,
        name: &str,
        progress: &Progress,
        mut take: impl FnMut(Tag<'_>) -> Result<(), String>,
    ) -> Result<(), ModelError> {
        let shown = text::excerpt(name.as_bytes());
        let (part, size) = self.part(name).map_err(|fault| fault.within(&shown))?;
        progress.begin(size);
        let mut reader = quick_xml::Reader::from_reader(BufReader::with_capacity(1 << 16, part));
        let (mut buffer, mut reported, mut depth) = (Vec::new(), 0, 0_i64);
        loop {
            buffer.clear();
            let outcome = match reader.read_event_into(&mut buffer) {
                Ok(Event::Eof) if depth == 0 => return Ok(()),
                Ok(Event::Eof) => Err("the XML is cut short".to_owned()),
                Ok(Event::Start(tag)) => {
                    depth += 1;
                    take(Tag::Start(tag.local_name().into_inner(), Attributes(&tag)))
                }
                Ok(Event::End(tag)) => {
                    depth -= 1;
                    take(Tag::End(tag.local_name().into_inner()))
                }
                Ok(Event::Empty(tag)) => {
                    let name = tag.local_name().into_inner();
                    take(Tag::Start(name, Attributes(&tag))).and_then(|()| take(Tag::End(name)))
                }
                Ok(_) => Ok(()),
                Err(error) => Err(error.to_string()),
            };
            let at = reader.buffer_position();
            outcome.map_err(|cause| ModelError::at_byte(at as usize, cause).within(&shown))?;
            if at > reported + (1 << 20) {
                progress.advance((at - reported) as usize)?;
                reported = at;
            }
        }
    }
}
