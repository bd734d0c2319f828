//! Which of a DataFlash message's columns hold rotations, and the streams that come of them.

use std::collections::HashMap;

use trackball_io::text;
use trackball_rotation::{Angle, Axis, Convention, Rotation};

use crate::builder::{LogBuilder, StreamId};
use crate::data::{BadRow, LogMetadata, Numbering, Row};
use crate::error::LogErrorKind;
use crate::streams::{Standing, Stream};

const ATTITUDE_TYPE: &str = "ATT";

/// These columns tell a filter's cores, or several sensors, apart. Newer logs mark them with the unit `#` too.
const INSTANCE_COLUMNS: [&str; 5] = ["C", "I", "IMU", "Core", "Instance"];

/// A rotation that a message may hold. Of those with one suffix, the first that is there counts.
struct Part {
    /// This follows the message's name in its stream's.
    suffix: &'static str,
    /// They are w, x, y and z, or roll, pitch and yaw.
    columns: &'static [&'static str],
}

const PARTS: [Part; 7] = [
    Part { suffix: "", columns: &["Q1", "Q2", "Q3", "Q4"] },
    Part { suffix: "", columns: &["Roll", "Pitch", "Yaw"] },
    // A gimbal has a yaw against the earth and one against the body, and may know only one of them.
    Part { suffix: "", columns: &["Roll", "Pitch", "YawE"] },
    Part { suffix: ".Body", columns: &["Roll", "Pitch", "YawB"] },
    Part { suffix: ".Des", columns: &["DesRoll", "DesPitch", "DesYaw"] },
    Part { suffix: ".Des", columns: &["DRoll", "DPitch", "DYawE"] },
    Part { suffix: "", columns: &["Qw", "Qx", "Qy", "Qz"] },
];

struct Found {
    part: &'static Part,
    columns: Vec<usize>,
    degrees_per_unit: f64,
    stream_of_instance: HashMap<u8, StreamId>,
}

pub struct MessageType {
    pub name: String,
    pub column_count: usize,
    numbering: Numbering,
    /// This has the time's column, and the nanoseconds in its unit.
    time: Option<(usize, f64)>,
    instance_column: Option<usize>,
    rotations: Vec<Found>,
}

impl MessageType {
    pub fn new(name: &[u8], columns: &[&[u8]], numbering: Numbering) -> Self {
        let column_of = |wanted: &str| columns.iter().position(|&column| column == wanted.as_bytes());
        let mut rotations: Vec<Found> = Vec::new();
        for part in &PARTS {
            if let Some(columns) = part.columns.iter().map(|&name| column_of(name)).collect()
                && rotations.iter().all(|found| found.part.suffix != part.suffix)
            {
                rotations.push(Found { part, columns, degrees_per_unit: 1.0, stream_of_instance: HashMap::new() });
            }
        }
        Self {
            name: text::short_name(&text::decode(name)),
            column_count: columns.iter().filter(|column| !column.is_empty()).count(),
            numbering,
            time: column_of("TimeUS").zip(Some(1e3)).or(column_of("TimeMS").zip(Some(1e6))),
            instance_column: INSTANCE_COLUMNS.into_iter().filter_map(column_of).find(|&column| column == 1),
            rotations,
        }
    }

    pub fn has_rotations(&self) -> bool {
        !self.rotations.is_empty()
    }

    /// Takes a letter for each column's unit. Columns called roll, pitch and yaw may turn out to be radians, or no angles.
    pub fn set_units(&mut self, units: &[u8]) {
        self.instance_column = units.iter().position(|&unit| unit == b'#').or(self.instance_column);
        self.rotations.retain_mut(|found| match (found.columns.len(), units.get(found.columns[0])) {
            (4, _) | (_, None | Some(b'd' | b'h' | b'-' | b'?')) => true,
            (_, Some(b'r')) => {
                found.degrees_per_unit = 1.0_f64.to_degrees();
                true
            }
            _ => false,
        });
    }

    /// Takes one message, whose columns `number` gives.
    #[inline]
    pub fn take(
        &mut self,
        line: u32,
        number: impl Fn(usize) -> Option<f64>,
        builder: &mut LogBuilder<'_>,
    ) -> Result<(), LogErrorKind> {
        for place in 0..self.rotations.len() {
            let instance = self.instance_column.and_then(&number).map_or(0, |instance| instance as u8);
            let stream = match self.rotations[place].stream_of_instance.get(&instance) {
                Some(&stream) => stream,
                None => self.add_stream(place, instance, builder)?,
            };
            let row = self.row(&self.rotations[place], line, &number);
            let missing = || Err(BadRow { line, cause: format!("some of {}'s numbers are missing", self.name) });
            builder.add(stream, row.unwrap_or_else(missing))?;
        }
        Ok(())
    }

    fn row(&self, found: &Found, line: u32, number: impl Fn(usize) -> Option<f64>) -> Option<Result<Row, BadRow>> {
        let stamp_ns = match self.time {
            Some((column, ns_per_unit)) => Some((number(column)? * ns_per_unit) as i64),
            None => None,
        };
        let turn = |axis: Axis, column: usize| {
            let degrees = number(column)? * found.degrees_per_unit;
            degrees.is_finite().then(|| Rotation::about(axis, Angle::from_degrees(degrees)))
        };
        match *found.columns.as_slice() {
            [w, x, y, z] => Some(Row::of_quaternion(line, stamp_ns, [number(w)?, number(x)?, number(y)?, number(z)?])),
            [roll, pitch, yaw] => {
                let rotation = turn(Axis::Z, yaw)? * turn(Axis::Y, pitch)? * turn(Axis::X, roll)?;
                Some(Ok(Row { line, stamp_ns, rotation, length: 1.0 }))
            }
            _ => None,
        }
    }

    fn add_stream(
        &mut self,
        place: usize,
        instance: u8,
        builder: &mut LogBuilder<'_>,
    ) -> Result<StreamId, LogErrorKind> {
        let Found { part: Part { suffix, columns }, stream_of_instance, .. } = &mut self.rotations[place];
        let name = &self.name;
        let standing = match (name.as_str(), *suffix) {
            (ATTITUDE_TYPE, "") => Standing::Attitude,
            (_, "") => Standing::Plain,
            _ => Standing::Aside,
        };
        let contents = columns.join(", ");
        let about = LogMetadata {
            description: format!("ArduPilot DataFlash; {contents} from {name}; NED axes"),
            own_convention: Some(Convention::Ned),
            has_signs: columns.len() == 4,
            numbering: self.numbering,
            ..LogMetadata::default()
        };
        let names = vec![format!("{name}{suffix}"), format!("{name}{suffix}[{instance}]")];
        let stream = builder.add_stream(Stream { names, standing, contents }, about)?;
        stream_of_instance.insert(instance, stream);
        Ok(stream)
    }
}
