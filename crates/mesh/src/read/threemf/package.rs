//! A 3MF package: a zip archive, whose files are called parts.

use std::collections::HashMap;
use std::io::{BufReader, Cursor, Read, Take};

use trackball_io::job::Progress;
use trackball_io::text;
use zip::ZipArchive;

use super::Extent;
use super::read_ahead::with_read_ahead;
use super::thinning::Thinned;
use super::xml::{self, Tag};
use crate::ModelError;
use crate::read::unpacking::{self, MAX_RATIO};

const RELATIONSHIPS_PART: &str = "_rels/.rels";
const USUAL_MODEL_PART: &str = "3d/3dmodel.model";

/// A smaller part is not worth a thread of its own.
const READ_AHEAD_FROM_BYTES: u64 = 1 << 20;

pub struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// Each part's index in the archive, by its [`part_key`].
    parts: HashMap<String, usize>,
    /// How many more bytes may be decompressed.
    budget: u64,
    pub extent: Extent,
}

/// A part that is being decompressed.
struct OpenPart<R> {
    contents: Take<R>,
    /// The uncompressed size that the archive declares.
    size: u64,
}

/// Normalises a part name for comparison: percent-decoded, in lower case and without the leading slash.
pub fn part_key(name: &str) -> String {
    let unescaped = percent_encoding::percent_decode_str(name).decode_utf8_lossy();
    unescaped.replace('\\', "/").trim_start_matches('/').to_lowercase()
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8], extent: Extent) -> Result<Self, ModelError> {
        let archive = ZipArchive::new(Cursor::new(bytes))
            .map_err(|error| ModelError::whole(format_args!("its zip archive is damaged or cut short: {error}")))?;
        let mut parts = HashMap::new();
        for index in 0..archive.len() {
            if let Some(Ok(name)) = archive.name_for_index(index) {
                parts.insert(part_key(&name), index);
            }
        }
        Ok(Self { archive, parts, budget: unpacking::limit_for(bytes.len() as u64), extent })
    }

    /// The declared uncompressed size of all the parts.
    pub fn unpacked_bytes(&self) -> u64 {
        self.archive.decompressed_size().and_then(|size| size.try_into().ok()).unwrap_or(0)
    }

    /// The part that the package's relationships name as its model.
    pub fn root_model(&mut self, progress: &Progress) -> Result<String, ModelError> {
        let mut named = None;
        // Ignore errors: without readable relationships, the usual part name is tried.
        let _ = self.visit(RELATIONSHIPS_PART, progress, |tag| {
            if let Tag::Start("Relationship", attributes) = tag
                && let [Some(kind), Some(target)] = attributes.get(["Type", "Target"])
                && kind.ends_with("/3dmodel")
                && named.is_none()
            {
                named = Some(part_key(&target));
            }
            Ok(())
        });
        match named {
            Some(name) => Ok(name),
            None if self.parts.contains_key(USUAL_MODEL_PART) => Ok(USUAL_MODEL_PART.to_owned()),
            None => Err(ModelError::whole("it is a zip archive, but holds no 3MF model")),
        }
    }

    pub fn has_part(&self, name: &str) -> bool {
        self.parts.contains_key(name)
    }

    pub fn bytes(&mut self, name: &str) -> Result<Vec<u8>, ModelError> {
        let mut bytes = Vec::new();
        self.open_part(name)?.contents.read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Passes each XML tag of a part to `take`. If `take` fails, the error gets the tag's location.
    pub fn visit(
        &mut self,
        name: &str,
        progress: &Progress,
        take: impl FnMut(Tag<'_>) -> Result<(), String>,
    ) -> Result<(), ModelError> {
        let within_part = |error: ModelError| error.within(text::excerpt(name.as_bytes()));
        let (extent, all_bytes) = (self.extent, self.unpacked_bytes());
        let part = self.open_part(name).map_err(within_part)?;
        progress.begin(part.size);
        let visited = match extent {
            Extent::Whole if part.size > READ_AHEAD_FROM_BYTES => {
                with_read_ahead(part.contents, |contents| xml::visit(contents, progress, take))
            }
            Extent::Whole => xml::visit(part.contents, progress, take),
            Extent::Vertices(count) => {
                let contents = BufReader::with_capacity(xml::BUFFER_BYTES, part.contents);
                xml::visit(Thinned::new(contents, all_bytes, count), progress, take)
            }
        };
        visited.map_err(within_part)
    }

    fn open_part(&mut self, name: &str) -> Result<OpenPart<impl Read + Send>, ModelError> {
        let index = *self.parts.get(name).ok_or_else(|| ModelError::whole("the archive has no such part"))?;
        let part = self.archive.by_index(index).map_err(ModelError::whole)?;
        let size = part.size();
        if size > self.budget || size > unpacking::limit_for(part.compressed_size()) {
            let cause = format!("it unpacks to {size} bytes, past the limit of {MAX_RATIO} times its packed size");
            return Err(ModelError::whole(cause));
        }
        self.budget -= size;
        // Allow one extra byte, so that the zip reader can detect a wrong size or checksum.
        Ok(OpenPart { contents: part.take(size + 1), size })
    }
}
