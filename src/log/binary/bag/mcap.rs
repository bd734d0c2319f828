//! MCAP files. With an index, only the chunks that have a wanted topic are read. A crash leaves a file without one.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};

use mcap::records::{Record, op};
use mcap::sans_io::indexed_reader::{IndexedReadEvent, IndexedReader, IndexedReaderOptions, ReadOrder};
use mcap::sans_io::linear_reader::{LinearReadEvent, LinearReader, LinearReaderOptions};
use mcap::sans_io::summary_reader::{SummaryReadEvent, SummaryReader, SummaryReaderOptions};
use mcap::{McapError, Summary};

use super::Fault;
use super::topics::{TopicId, Topics};
use crate::job::Progress;
use crate::log::error::LogErrorKind;

/// No message, attachment or other record may be larger than this.
const MAX_RECORD_BYTES: usize = 128 << 20;

/// A chunk is unpacked whole if it is no larger than this. A file with a larger one is read as a stream.
const MAX_WHOLE_CHUNK_BYTES: u64 = 64 << 20;

/// Nor may any chunk unpack to more than this.
const MAX_CHUNK_BYTES: u64 = 1 << 30;

const BUFFER_BYTES: usize = 1 << 16;

pub fn read(file: File, topics: &mut Topics<'_>, progress: &Progress) -> Result<Fault, LogErrorKind> {
    let mut file = BufReader::with_capacity(BUFFER_BYTES, file);
    if let Some(summary) = summary_of(&mut file) {
        let largest =
            summary.chunk_indexes.iter().map(|chunk| chunk.uncompressed_size.max(chunk.compressed_size)).max();
        if largest > Some(MAX_CHUNK_BYTES) {
            return Err(format!("a chunk unpacks to more than the limit of {} GiB", MAX_CHUNK_BYTES >> 30).into());
        }
        let has_types = !summary.channels.is_empty() && !summary.schemas.is_empty();
        if has_types && largest.is_some_and(|bytes| bytes <= MAX_WHOLE_CHUNK_BYTES) {
            return read_by_index(file.into_inner(), &summary, topics, progress);
        }
    }
    file.rewind()?;
    read_in_order(file, topics, progress)
}

fn summary_of(file: &mut BufReader<File>) -> Option<Summary> {
    let length = file.get_ref().metadata().ok()?.len();
    let options = SummaryReaderOptions::default().with_file_size(length).with_record_length_limit(MAX_RECORD_BYTES);
    let mut reader = SummaryReader::new_with_options(options);
    while let Some(event) = reader.next_event() {
        match event.ok()? {
            SummaryReadEvent::ReadRequest(wanted) => {
                let count = file.read(reader.insert(wanted.min(BUFFER_BYTES))).ok()?;
                reader.notify_read(count);
            }
            SummaryReadEvent::SeekRequest(place) => reader.notify_seeked(file.seek(place).ok()?),
        }
    }
    reader.finish()
}

fn read_by_index(
    mut file: File,
    summary: &Summary,
    topics: &mut Topics<'_>,
    progress: &Progress,
) -> Result<Fault, LogErrorKind> {
    let mut channels: Vec<_> = summary.channels.values().collect();
    channels.sort_by_key(|channel| channel.id);
    let mut wanted = Channels::default();
    let mut wanted_names = Vec::new();
    for channel in channels {
        let type_name = channel.schema.as_ref().map_or("", |schema| &schema.name);
        if let Some(topic) = topics.add(&channel.topic, type_name, &channel.message_encoding) {
            wanted.insert(channel.id, topic);
            wanted_names.push(channel.topic.clone());
        }
    }
    if wanted_names.is_empty() {
        return Ok(None);
    }
    let options = IndexedReaderOptions::new().with_order(ReadOrder::File).include_topics(wanted_names);
    let options = options.with_record_length_limit(MAX_RECORD_BYTES);
    let mut reader = match IndexedReader::new_with_options(summary, options) {
        Ok(reader) => reader,
        Err(error) => return fault(error),
    };
    let unpacked_bytes: HashMap<u64, u64> = (summary.chunk_indexes.iter())
        .filter_map(|chunk| Some((chunk.compressed_data_offset().ok()?, chunk.uncompressed_size)))
        .collect();
    let mut chunk = Vec::new();
    while let Some(event) = reader.next_event() {
        match event {
            Ok(IndexedReadEvent::ReadChunkRequest { offset, length }) => {
                topics.spend_unpacked(unpacked_bytes.get(&offset).copied().unwrap_or(0).max(length as u64))?;
                progress.advance(length)?;
                chunk.resize(length, 0);
                let read = file.seek(SeekFrom::Start(offset)).and_then(|_| file.read_exact(&mut chunk));
                if let Err(error) =
                    read.map_err(McapError::from).and_then(|()| reader.insert_chunk_record_data(offset, &chunk))
                {
                    return fault(error);
                }
            }
            Ok(IndexedReadEvent::Message { header, data }) => {
                if let Some(topic) = wanted.get(header.channel_id) {
                    topics.take(topic, header.log_time as i64, data)?;
                }
            }
            Err(error) => return fault(error),
        }
    }
    Ok(None)
}

fn read_in_order(mut file: impl Read, topics: &mut Topics<'_>, progress: &Progress) -> Result<Fault, LogErrorKind> {
    let options = LinearReaderOptions::default().with_record_length_limit(MAX_RECORD_BYTES);
    let mut reader = LinearReader::new_with_options(options);
    let mut type_names = HashMap::new();
    let mut wanted = Channels::default();
    while let Some(event) = reader.next_event() {
        let (opcode, data) = match event {
            Ok(LinearReadEvent::Record { opcode, data }) => (opcode, data),
            Ok(LinearReadEvent::ReadRequest(_)) => {
                let count = file.read(reader.insert(BUFFER_BYTES))?;
                reader.notify_read(count);
                progress.advance(count)?;
                continue;
            }
            Err(error) => return fault(error),
        };
        topics.spend_unpacked(data.len() as u64 + RECORD_COST_BYTES)?;
        if ![op::SCHEMA, op::CHANNEL, op::MESSAGE].contains(&opcode) {
            continue;
        }
        match mcap::parse_record(opcode, data) {
            Ok(Record::Schema { header, .. }) => drop(type_names.insert(header.id, header.name)),
            Ok(Record::Channel(channel)) => {
                let type_name = type_names.get(&channel.schema_id).map_or("", String::as_str);
                if let Some(topic) = topics.add(&channel.topic, type_name, &channel.message_encoding) {
                    wanted.insert(channel.id, topic);
                }
            }
            Ok(Record::Message { header, data }) => {
                if let Some(topic) = wanted.get(header.channel_id) {
                    topics.take(topic, header.log_time as i64, &data)?;
                }
            }
            Ok(_) => {}
            Err(error) => return fault(error),
        }
    }
    Ok(None)
}

/// Even an empty record takes as long as unpacking so many bytes.
const RECORD_COST_BYTES: u64 = 64;

fn fault(error: McapError) -> Result<Fault, LogErrorKind> {
    Ok(Some(match error {
        McapError::UnexpectedEof => "it has no end".to_owned(),
        McapError::RecordTooLarge { .. } | McapError::ChunkTooLarge(_) => {
            format!("a record is larger than the limit of {} MiB", MAX_RECORD_BYTES >> 20)
        }
        // Some of these messages go on for many lines.
        error => error.to_string().lines().next().unwrap_or_default().to_owned(),
    }))
}

/// The topic of each channel that may hold rotations.
#[derive(Default)]
struct Channels(Vec<Option<TopicId>>);

impl Channels {
    fn insert(&mut self, channel: u16, topic: TopicId) {
        let place = usize::from(channel);
        self.0.resize(self.0.len().max(place + 1), None);
        self.0[place] = Some(topic);
    }

    fn get(&self, channel: u16) -> Option<TopicId> {
        *self.0.get(usize::from(channel))?
    }
}
