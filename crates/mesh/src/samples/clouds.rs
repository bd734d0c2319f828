//! The test tetrahedron's corners, written in every point cloud format.

use std::io::Cursor;

use super::files::CORNERS;
use crate::read::pcd::lzf;

/// A file name and contents for each format. The points are orange.
pub fn every_cloud() -> Vec<(&'static str, Vec<u8>)> {
    let lines = |line: &dyn Fn([f32; 3]) -> String| CORNERS.map(line).concat();
    vec![
        ("a.las", las(3, false)),
        ("a.las", las(7, false)),
        ("a.laz", las(3, true)),
        ("a.laz", las(7, true)),
        ("a.pcd", (pcd_header("ascii") + &lines(&|[x, y, z]| format!("{x} {y} {z} 16744448 7\n"))).into()),
        ("a.pcd", binary_pcd()),
        ("a.pcd", compressed_pcd()),
        ("a.xyz", lines(&|[x, y, z]| format!("{x} {y} {z} 255 128 0\n")).into()),
        ("a.pts", ("4\n".to_owned() + &lines(&|[x, y, z]| format!("{x} {y} {z} -1204 255 128 0\n"))).into()),
        ("a.ply", packed_splats()),
    ]
}

/// Point format 3 is written as LAS 1.2, and format 7 as 1.4. Each point has an intensity of 7, and the unit is the
/// foot.
pub fn las(format: u8, is_compressed: bool) -> Vec<u8> {
    let (minor_version, header_bytes, point_bytes, colour_at) =
        if format == 3 { (2, 227, 34, 28) } else { (4, 375, 36, 30) };
    let mut points = Vec::new();
    for corner in CORNERS {
        let mut point = vec![0; point_bytes];
        point[..12].copy_from_slice(
            corner
                .map(|value| (value as i32 * 100 + (value.fract() * 100.0) as i32 - 1000).to_le_bytes())
                .as_flattened(),
        );
        point[12] = 7;
        point[colour_at..][..6].copy_from_slice(&[0, 255, 0, 128, 0, 0]);
        points.extend(point);
    }
    let record = |owner: &str, id: u16, contents: &[u8]| {
        [
            &[0; 2],
            format!("{owner:\0<16}").as_bytes(),
            &id.to_le_bytes(),
            &(contents.len() as u16).to_le_bytes(),
            &[0; 32],
            contents,
        ]
        .concat()
    };
    let keys: [u16; 8] = [1, 1, 0, 1, 3076, 0, 1, 9002];
    let mut records = vec![record("LASF_Projection", 34735, keys.map(u16::to_le_bytes).as_flattened())];
    let coding =
        laz::LazVlr::from_laz_items(laz::LazItemRecordBuilder::default_for_point_format_id(format, 0).unwrap());
    if is_compressed {
        let mut contents = Vec::new();
        coding.write_to(&mut contents).unwrap();
        records.push(record("laszip encoded", 22204, &contents));
    }
    let mut file = vec![0; header_bytes];
    let mut put = |at: usize, bytes: &[u8]| file[at..][..bytes.len()].copy_from_slice(bytes);
    put(0, b"LASF");
    put(24, &[1, minor_version]);
    put(94, &(header_bytes as u16).to_le_bytes());
    put(96, &((header_bytes + records.concat().len()) as u32).to_le_bytes());
    put(100, &[records.len() as u8, 0, 0, 0, format | u8::from(is_compressed) << 7, point_bytes as u8]);
    put(if format == 3 { 107 } else { 247 }, &[4]);
    put(131, [0.01, 0.01, 0.01, 10.0, 10.0, 10.0].map(f64::to_le_bytes).as_flattened());
    file.extend(records.concat());
    if is_compressed {
        let mut end = Cursor::new(&mut file);
        end.set_position(end.get_ref().len() as u64);
        laz::compress_buffer(&mut end, &points, coding).unwrap();
    } else {
        file.extend(points);
    }
    file
}

pub fn pcd_header(storage: &str) -> String {
    format!(
        "# .PCD v0.7\nVERSION 0.7\nFIELDS x y z rgb ring\nSIZE 4 4 4 4 1\nTYPE F F F U U\nCOUNT 1 1 1 1 1\nWIDTH 2\nHEIGHT 2\n\
         VIEWPOINT 0 0 0 1 0 0 0\nPOINTS 4\nDATA {storage}\n"
    )
}

pub fn binary_pcd() -> Vec<u8> {
    let points = CORNERS.map(|corner| [corner.map(f32::to_le_bytes).as_flattened(), &[0, 128, 255, 0, 7]].concat());
    [pcd_header("binary").into_bytes(), points.concat()].concat()
}

pub fn compressed_pcd() -> Vec<u8> {
    let mut fields = [0, 1, 2].map(|axis| CORNERS.map(|corner| corner[axis].to_le_bytes())).concat().concat();
    fields.extend([0, 128, 255, 0].repeat(4));
    fields.extend([7; 4]);
    let packed = lzf::pack(&fields);
    let lengths = [packed.len() as u32, fields.len() as u32].map(u32::to_le_bytes);
    [pcd_header("binary_compressed").as_bytes(), lengths.as_flattened(), &packed].concat()
}

/// Each splat has the identity rotation, to within its 10-bit quantisation.
pub fn packed_splats() -> Vec<u8> {
    let ranges =
        ["min_x", "min_y", "min_z", "max_x", "max_y", "max_z"].map(|name| format!("property float {name}\n")).concat();
    let words =
        ["position", "rotation", "scale", "color"].map(|name| format!("property uint packed_{name}\n")).concat();
    let mut file =
        format!("ply\nformat binary_little_endian 1.0\nelement chunk 1\n{ranges}element vertex 4\n{words}end_header\n")
            .into_bytes();
    file.extend([0.0_f32, 0.0, -4.5, 2.0, 3.0, 0.0].map(f32::to_le_bytes).as_flattened());
    for position in [0x7FF, 0xFFE0_07FF, 0x001F_FFFF, 0] {
        file.extend([position, 0x2008_0200_u32, 0, 0xFF80_00FF].map(u32::to_le_bytes).as_flattened());
    }
    file
}
