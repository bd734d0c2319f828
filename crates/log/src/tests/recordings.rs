//! Writes small recordings in each binary format. Their attitudes are [`pose`]'s, a quarter of a second apart.

use std::collections::BTreeMap;
use std::io::Cursor;

use base64::Engine;
use serde_json::json;
use trackball_rotation::{Convention, Rotation};

use super::examples::pose;

/// The rotations of a recording's second stream.
pub fn other_pose(row: u8) -> Rotation {
    pose(row + 50)
}

fn floats(rotation: Rotation) -> Vec<u8> {
    rotation.wxyz().iter().flat_map(|&part| (part as f32).to_le_bytes()).collect()
}

fn microseconds(row: u8) -> [u8; 8] {
    (1_000_000 + 250_000 * u64::from(row)).to_le_bytes()
}

pub fn ulog_message(kind: u8, body: &[u8]) -> Vec<u8> {
    [&(body.len() as u16).to_le_bytes()[..], &[kind], body].concat()
}

pub fn ulog() -> Vec<u8> {
    let mut file = b"ULog\x01\x12\x35\x01\0\0\0\0\0\0\0\0".to_vec();
    file.extend(ulog_message(b'B', &[0; 40]));
    for format in [
        "pair:uint8_t a;int16_t b;",
        "vehicle_attitude:uint64_t timestamp;pair[2] nested;float[4] q;float[4] delta_q_reset;uint8_t[2] _padding0;",
        "vehicle_attitude_setpoint:uint64_t timestamp;float[4] q_d;",
    ] {
        file.extend(ulog_message(b'F', format.as_bytes()));
    }
    file.extend(ulog_message(b'A', b"\0\0\0vehicle_attitude_setpoint"));
    file.extend(ulog_message(b'A', b"\0\x01\0vehicle_attitude"));
    for row in 0..5 {
        file.extend(ulog_message(b'D', &[&[0, 0][..], &microseconds(row), &floats(other_pose(row))].concat()));
        let fields = [&[1, 0][..], &microseconds(row), &[7; 6], &floats(pose(row)), &floats(Rotation::IDENTITY)];
        file.extend(ulog_message(b'D', &fields.concat()));
    }
    file
}

fn roll_pitch_yaw_deg(rotation: Rotation) -> [f64; 3] {
    let [[r00, _, _], [r10, _, _], [r20, r21, r22]] = rotation.matrix();
    [r21.atan2(r22), -r20.asin(), r10.atan2(r00)].map(f64::to_degrees)
}

pub fn dataflash_format(number: u8, length: u8, name: &str, letters: &str, columns: &str) -> Vec<u8> {
    let text = format!("{name:\0<4}{letters:\0<16}{columns:\0<64}");
    [&[0xA3, 0x95, 128, number, length][..], text.as_bytes()].concat()
}

pub fn dataflash() -> Vec<u8> {
    let mut file = dataflash_format(1, 28, "XKQ", "QBffff", "TimeUS,C,Q1,Q2,Q3,Q4");
    file.extend(dataflash_format(2, 41, "ATT", "Qcccddd", "TimeUS,DesRoll,DesPitch,DesYaw,Roll,Pitch,Yaw"));
    for row in 0..5 {
        for (core, rotation) in [(0, pose(row)), (1, other_pose(row))] {
            file.extend([&[0xA3, 0x95, 1][..], &microseconds(row), &[core], &floats(rotation)].concat());
        }
        file.extend([&[0xA3, 0x95, 2][..], &microseconds(row), &[0; 4], &9000_i16.to_le_bytes()].concat());
        file.extend(roll_pitch_yaw_deg(pose(row)).iter().flat_map(|angle| angle.to_le_bytes()));
    }
    file
}

pub fn dataflash_text() -> Vec<u8> {
    let mut text = "FMT, 128, 89, FMT, BBnNZ, Type,Length,Name,Format,Columns\n\
                    FMT, 2, 35, ATT, Qddd, TimeUS,Roll,Pitch,Yaw\nFMT, 3, 23, GPS, Qfff, TimeUS,Lat,Lng,Alt\n"
        .to_owned();
    for row in 0..5 {
        let [roll, pitch, yaw] = roll_pitch_yaw_deg(pose(row));
        let time = u64::from_le_bytes(microseconds(row));
        text += &format!("GPS, {time}, 1, 2, 3\nATT, {time}, {roll}, {pitch}, {yaw}\n");
    }
    text.into_bytes()
}

/// A ROS 2 message that is being written, in little-endian CDR.
#[derive(Default)]
pub struct Cdr(Vec<u8>);

impl Cdr {
    fn aligned(mut self, bytes: &[u8]) -> Self {
        self.0.resize(self.0.len().next_multiple_of(bytes.len()), 0);
        self.0.extend(bytes);
        self
    }

    fn word(self, value: u32) -> Self {
        self.aligned(&value.to_le_bytes())
    }

    fn text(self, text: &str) -> Self {
        let mut message = self.word(text.len() as u32 + 1);
        message.0.extend(text.bytes().chain([0]));
        message
    }

    pub fn doubles(self, values: &[f64]) -> Self {
        values.iter().fold(self, |message, value| message.aligned(&value.to_le_bytes()))
    }

    pub fn header(self, stamp_ms: u32, frame: &str) -> Self {
        self.word(stamp_ms / 1000).word(stamp_ms % 1000 * 1_000_000).text(frame)
    }

    pub fn bytes(self) -> Vec<u8> {
        [&[0, 1, 0, 0][..], &self.0].concat()
    }
}

pub struct BagMessage {
    pub topic: &'static str,
    pub type_name: &'static str,
    pub arrival_ns: u64,
    pub data: Vec<u8>,
}

/// The streams `/imu` and `base_link` have the poses, and `wheel` the others. The messages arrive in one burst.
pub fn bag_messages() -> Vec<BagMessage> {
    let mut messages = Vec::new();
    for row in 0..5 {
        let stamp_ms = 7000 + 250 * u32::from(row);
        let imu = Cdr::default().header(stamp_ms, "imu").doubles(&pose(row).xyzw()).doubles(&[0.0; 33]);
        let mut transforms = Cdr::default().word(2);
        for (child, rotation) in [("base_link", pose(row)), ("wheel", other_pose(row))] {
            transforms = transforms.header(stamp_ms, "odom").text(child).doubles(&[9.0; 3]).doubles(&rotation.xyzw());
        }
        for (topic, type_name, data) in [
            ("/imu", "sensor_msgs/msg/Imu", imu.bytes()),
            ("/image", "sensor_msgs/msg/Image", vec![row; 100]),
            ("/tf", "tf2_msgs/msg/TFMessage", transforms.bytes()),
        ] {
            messages.push(BagMessage { topic, type_name, arrival_ns: row.into(), data });
        }
    }
    messages
}

pub fn mcap(messages: &[BagMessage], options: mcap::WriteOptions) -> Vec<u8> {
    let mut writer = options.chunk_size(Some(600)).create(Cursor::new(Vec::new())).unwrap();
    for BagMessage { topic, type_name, arrival_ns, data } in messages {
        let schema = writer.add_schema(type_name, "ros2msg", b"").unwrap();
        let channel_id = writer.add_channel(schema, topic, "cdr", &BTreeMap::new()).unwrap();
        let header =
            mcap::records::MessageHeader { channel_id, sequence: 0, log_time: *arrival_ns, publish_time: *arrival_ns };
        writer.write_to_known_channel(&header, data).unwrap();
    }
    writer.finish().unwrap();
    writer.into_inner().into_inner()
}

pub fn sqlite(messages: &[BagMessage]) -> Vec<u8> {
    let file = tempfile::NamedTempFile::new().unwrap();
    let database = rusqlite::Connection::open(file.path()).unwrap();
    let tables = "PRAGMA page_size = 512; PRAGMA synchronous = OFF;
                  CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT UNIQUE, type TEXT, serialization_format TEXT);
                  CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data BLOB);";
    database.execute_batch(tables).unwrap();
    for BagMessage { topic, type_name, arrival_ns, data } in messages {
        database.execute("INSERT OR IGNORE INTO topics VALUES (NULL, ?, ?, 'cdr')", (topic, type_name)).unwrap();
        let insertion = "INSERT INTO messages SELECT NULL, id, ?, ? FROM topics WHERE name = ?";
        database.execute(insertion, (*arrival_ns as i64, data, topic)).unwrap();
    }
    std::fs::read(file.path()).unwrap()
}

/// The node `Arm` has the poses, and `Leg` the others.
pub fn animated_gltf() -> Vec<u8> {
    let times = (0..5).map(|row| f64::from(row) / 4.0);
    let keys = (0..5).map(pose).chain((0..5).map(other_pose)).flat_map(|rotation| rotation.xyzw());
    let bytes: Vec<u8> = times.chain(keys).flat_map(|value| (value as f32).to_le_bytes()).collect();
    let uri = format!("data:application/octet-stream;base64,{}", base64::prelude::BASE64_STANDARD.encode(&bytes));
    let accessor = |offset: usize, kind: &str| json!({"bufferView": 0, "byteOffset": offset, "componentType": 5126, "count": 5, "type": kind});
    let channel = |node: usize| json!({"sampler": node, "target": {"node": node, "path": "rotation"}});
    let document = json!({
        "asset": {"version": "2.0"},
        "nodes": [{"name": "Arm"}, {"name": "Leg"}],
        "buffers": [{"byteLength": bytes.len(), "uri": uri}],
        "bufferViews": [{"buffer": 0, "byteLength": bytes.len()}],
        "accessors": [accessor(0, "SCALAR"), accessor(20, "VEC4"), accessor(100, "VEC4")],
        "animations": [{
            "name": "Walk",
            "samplers": [{"input": 0, "output": 1}, {"input": 0, "output": 2}],
            "channels": [channel(0), channel(1)],
        }],
    });
    document.to_string().into_bytes()
}

/// A file, with the names of its two streams and the axes of the first.
pub struct Example {
    pub bytes: Vec<u8>,
    pub streams: [&'static str; 2],
    pub convention: Convention,
}

pub fn examples() -> Vec<Example> {
    let example = |bytes, streams, convention| Example { bytes, streams, convention };
    let messages = bag_messages();
    let packed_alone =
        |message: BagMessage| BagMessage { data: zstd::encode_all(&message.data[..], 1).unwrap(), ..message };
    let mut examples = vec![
        example(ulog(), ["vehicle_attitude", "vehicle_attitude_setpoint"], Convention::Ned),
        example(dataflash(), ["XKQ[0]", "XKQ[1]"], Convention::Ned),
        example(animated_gltf(), ["Arm", "Walk:Leg"], Convention::OpenGl),
        example(sqlite(&messages), ["base_link", "wheel"], Convention::Enu),
        example(zstd::encode_all(&sqlite(&messages)[..], 1).unwrap(), ["imu", "odom:wheel"], Convention::Enu),
        example(
            sqlite(&Vec::from_iter(bag_messages().into_iter().map(packed_alone))),
            ["/imu", "wheel"],
            Convention::Enu,
        ),
        example(mcap(&messages, mcap::WriteOptions::new().use_chunks(false)), ["base_link", "wheel"], Convention::Enu),
    ];
    for compression in [None, Some(mcap::Compression::Zstd), Some(mcap::Compression::Lz4)] {
        let bytes = mcap(&messages, mcap::WriteOptions::new().compression(compression));
        examples.push(example(bytes, ["/imu", "wheel"], Convention::Enu));
    }
    examples
}
