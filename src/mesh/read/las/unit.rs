//! The unit of length that a LAS file's coordinate system names.

use trackball_viewer::rotation::LengthUnit;

use super::header::Record;
use crate::mesh::read::source::unit_of_length;
use crate::text;

pub const OWNER: &[u8] = b"LASF_Projection";
const GEOTIFF_KEYS_ID: u16 = 34735;
const WELL_KNOWN_TEXT_ID: u16 = 2112;

/// GeoTIFF's key for the unit of a projection, and the EPSG's codes for two units.
const LINEAR_UNIT_KEY: u16 = 3076;
const METRE_CODE: u16 = 9001;
const FOOT_CODE: u16 = 9002;

/// There is none for degrees, nor for the US survey foot, which is not quite a foot.
pub fn named_by(record: &Record<'_>) -> Option<LengthUnit> {
    match record.id {
        GEOTIFF_KEYS_ID => of_keys(record.contents),
        WELL_KNOWN_TEXT_ID => of_text(&text::decode(record.contents)),
        _ => None,
    }
}

/// Each key is four words: its id, where its value is, a count, and the value.
fn of_keys(contents: &[u8]) -> Option<LengthUnit> {
    let (keys, _) = contents.as_chunks::<8>();
    let mut keys = keys.iter().map(|&key| bytemuck::cast::<_, [[u8; 2]; 4]>(key).map(u16::from_le_bytes));
    match keys.find(|&[id, ..]| id == LINEAR_UNIT_KEY)? {
        [.., METRE_CODE] => Some(LengthUnit::Metres),
        [.., FOOT_CODE] => Some(LengthUnit::Feet),
        _ => None,
    }
}

/// A projection's own unit is its last, as in `UNIT["metre",1]`. A vertical system may follow, with another.
fn of_text(text: &str) -> Option<LengthUnit> {
    let projection = &text[text.find("PROJC")?..];
    let projection = &projection[..projection.find("VERT").unwrap_or(projection.len())];
    let (_, unit) = projection.rsplit_once("UNIT[")?;
    let metres = unit.split([',', ']']).nth(1)?.trim().parse().ok()?;
    unit_of_length(metres)
}
