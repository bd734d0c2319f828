//! The unit of length that a LAS file's coordinate system names.

use trackball_io::text;

use super::header::Record;

pub const OWNER: &[u8] = b"LASF_Projection";
const GEOTIFF_KEYS_ID: u16 = 34735;
const WELL_KNOWN_TEXT_ID: u16 = 2112;

/// GeoTIFF's key for the unit of a projection, and the EPSG's codes for three units.
const LINEAR_UNIT_KEY: u16 = 3076;
const METRE_CODE: u16 = 9001;
const FOOT_CODE: u16 = 9002;
const SURVEY_FOOT_CODE: u16 = 9003;

/// The length of the unit in metres. Degrees have none.
pub fn metres_by(record: &Record<'_>) -> Option<f64> {
    match record.id {
        GEOTIFF_KEYS_ID => of_keys(record.contents),
        WELL_KNOWN_TEXT_ID => of_text(&text::decode(record.contents)),
        _ => None,
    }
}

/// Each key is four words: its id, where its value is, a count, and the value.
fn of_keys(contents: &[u8]) -> Option<f64> {
    let (keys, _) = contents.as_chunks::<8>();
    let mut keys = keys.iter().map(|&key| bytemuck::cast::<_, [[u8; 2]; 4]>(key).map(u16::from_le_bytes));
    match keys.find(|&[id, ..]| id == LINEAR_UNIT_KEY)? {
        [.., METRE_CODE] => Some(1.0),
        [.., FOOT_CODE] => Some(0.3048),
        [.., SURVEY_FOOT_CODE] => Some(1200.0 / 3937.0),
        _ => None,
    }
}

/// A projection's own unit is its last, as in `UNIT["metre",1]`. A vertical system may follow, with another.
fn of_text(text: &str) -> Option<f64> {
    let projection = &text[text.find("PROJC")?..];
    let projection = &projection[..projection.find("VERT").unwrap_or(projection.len())];
    let (_, unit) = projection.rsplit_once("UNIT[")?;
    unit.split([',', ']']).nth(1)?.trim().parse().ok()
}
