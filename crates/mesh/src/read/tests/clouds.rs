//! Point clouds: LAS, LAZ, PCD, XYZ, PTS and packed splats.

use std::io::Cursor;

use glam::DVec3;
use trackball_rotation::LengthUnit;

use super::{assert_refused, open_one};
use crate::samples::clouds::{every_cloud, las, pcd_header};
use crate::samples::files::CORNERS;
use crate::{Attribute, Bounds, Corner, Extra, Model};

const ORANGE: [u8; 4] = [255, 128, 0, 255];

fn colour(model: &Model) -> Option<[u8; 4]> {
    model.mesh.colours.at(Corner::point(0))
}

#[test]
fn every_format_of_clouds_gives_the_same_points_in_the_same_colour() {
    for (name, bytes) in every_cloud() {
        let model = open_one(name, bytes).unwrap();
        let points: Vec<DVec3> = (0..model.mesh.positions.len()).map(|vertex| model.vertex_in_file(vertex)).collect();
        assert_eq!(points, CORNERS.map(|corner| DVec3::from(corner.map(f64::from))), "{name}");
        assert_eq!(model.mesh.colours, Attribute::PerVertex(vec![ORANGE; 4]), "{name}");
        assert_eq!(model.warnings, [""; 0], "{name}");
    }
}

#[test]
fn a_survey_has_the_unit_of_its_coordinate_system() {
    let model = open_one("a", las(7, true)).unwrap();
    assert_eq!(model.length_unit, Some(LengthUnit::Feet));
    assert!(model.extras.contains(&Extra::CoordinateSystem), "{:?}", model.extras);
}

#[test]
fn a_table_of_points_may_be_written_in_many_ways() {
    let bounds = Bounds { min: DVec3::new(1.5, 2.0, -3.0), max: DVec3::new(4.0, 5.25, 6.0) };
    for text in [
        "1.5 2 -3\r\n4 5.25 6",
        "1.5,2,-3\n4,5.25,6\n",
        "1.5, 2, -3, kerb\n\n4, 5.25, 6, kerb # last\n",
        "1,5;2;-3\n4;5,25;6\n",
        "\u{feff}Scan 12\n1,5\t2\t−3\n4\t5,25\t6\n",
        "//Z,Y,X,Intensity\n2\n-3,2,1.5,9\n6,5.25,4,9\n",
        "Point,Northing (m),Easting (m),Elevation (m)\n7,2,1.5,-3\n9,5.25,4,6\n",
        "1001 1.5 2 -3\n1002 4 5.25 6\n1005 2 3 4\n",
        "id,code,x,y,z,t\n1,8,1.5,2,-3,0\n2,,4,5.25,6,0\n,,,,,\n",
        "Y X Z Scalar field\n2 1.5 -3 9\n5.25 4 6 9\n",
    ] {
        assert_eq!(open_one("a.xyz", text).unwrap().bounds, bounds, "{text}");
    }
}

#[test]
fn colours_and_normals_are_told_apart_by_their_values() {
    let model = |rest: [&str; 2]| open_one("a.xyz", format!("0 0 0 {}\n5 1 1 {}\n", rest[0], rest[1])).unwrap();
    assert_eq!(colour(&model(["255 128 0 255", "1 2 3 255"])), Some(ORANGE));
    assert_eq!(colour(&model(["17 255 128 0", "90 1 2 3"])), Some(ORANGE));
    assert_eq!(colour(&model(["1 0.5 0", "0.2 0.2 0.2"])), Some(ORANGE));
    let with_both = model(["0 0.6 -0.8 255 128 0", "1 0 0 1 2 3"]);
    assert_eq!(colour(&with_both), Some(ORANGE));
    assert!(with_both.mesh.normals.at(Corner::point(0)).unwrap().vector().z < -0.79);
    let in_doubt = model(["0 0 1", "0 1 0"]);
    assert_eq!(colour(&in_doubt), None);
    assert!(in_doubt.warnings[0].contains("normals or colours"), "{:?}", in_doubt.warnings);
    assert_eq!(colour(&open_one("a.xyzrgb", "0 0 0 1 0 0").unwrap()), Some([255, 0, 0, 255]));
}

#[test]
fn a_text_pcd_s_colour_may_be_a_float_s_bits_or_a_whole_number() {
    let header = pcd_header("ascii").replace("F U U", "F F U").replace("POINTS 4", "POINTS 1");
    for word in ["4.2108e+06", "8421600"] {
        assert_eq!(colour(&open_one("a.pcd", format!("{header}0 0 0 {word} 7")).unwrap()), Some([128, 128, 224, 255]));
    }
}

#[test]
fn erased_bytes_in_compressed_points_are_refused_and_do_not_overflow_the_stack() {
    // Erased flash memory reads as 0xFF. Such a run keeps the LAZ arithmetic decoder at the top of its range, where
    // it recurses until the stack overflows.
    let mut erased = [0xFF; 4096];
    erased[3] = 0xFE;
    let points_start = |file: &[u8]| u32::from_le_bytes(file[96..100].try_into().unwrap()) as usize;
    let unchunked = |format: u8, chunk: &[u8]| {
        let mut file = las(format, true);
        file.truncate(points_start(&file));
        let contents = memchr::memmem::find(&file, b"laszip encoded").unwrap() + 52;
        file[contents] = 1;
        [&file, chunk].concat()
    };
    assert_refused("a.laz", unchunked(3, &[&[0; 34][..], &erased].concat()), "this chunk of points is damaged");

    // The first layer must be valid enough to signal a change of GPS time. The ninth layer holds the times.
    let mut points = [0; 4 * 36];
    points[36 + 22] = 1;
    let coding = laz::LazVlr::from_laz_items(laz::LazItemRecordBuilder::default_for_point_format_id(7, 0).unwrap());
    let mut packed = Cursor::new(Vec::new());
    laz::compress_buffer(&mut packed, &points, coding).unwrap();
    let mut chunk = packed.into_inner().split_off(8);
    assert_eq!(open_one("a.laz", unchunked(7, &chunk)).unwrap().mesh.positions.len(), 4);
    let sizes: Vec<u32> = chunk[40..80].as_chunks().0.iter().map(|&size| u32::from_le_bytes(size)).collect();
    let times_start = 80 + sizes[..8].iter().sum::<u32>() as usize;
    chunk.splice(times_start..times_start + sizes[8] as usize, erased);
    chunk[72..76].copy_from_slice(&(erased.len() as u32).to_le_bytes());
    assert_refused("a.laz", unchunked(7, &chunk), "this chunk of points is damaged");
    // Four 0xFF bytes push the decoder past its range, and zeros keep it there.
    chunk[times_start..][..erased.len()].fill(0);
    chunk[times_start..][..4].fill(0xFF);
    assert_refused("a.laz", unchunked(7, &chunk), "this chunk of points is damaged");
}

#[test]
fn a_bad_cloud_is_refused_with_the_location_of_the_fault() {
    let mut huge = las(3, true);
    huge[107..111].copy_from_slice(&99_000_000_u32.to_le_bytes());
    assert_refused("a.laz", &huge, "past the limit of 200 times");
    assert_refused("a.laz", &las(3, true)[..450], "cut short");
    assert_refused("a.las", &las(3, false)[..400], "counts 4 points, but it holds 3");
    assert_refused("a.pcd", pcd_header("binary").replace("POINTS 4", "POINTS 99000000"), "cut short");
    assert_refused("a.pcd", pcd_header("binary").replace("POINTS 4", "POINTS 990000000"), "limit is 100 million");
    assert_refused(
        "a.pcd",
        pcd_header("ascii") + "1 2 3 4 5\n1 2\n1 2 3 4 5\n",
        "line 13: the line ends before the end of point 2",
    );
    assert_refused("a.asc", "ncols 3\nnrows 1\n1 2 3\n", "an Esri grid");
    assert_refused("a.xyz", "1 2 3\n4 five 6\n", "line 2: \"five\" is not a number");
    assert_refused("a.xyz", "3\nwater\nO 0 0 0.1\nH 0 0.7 -0.4\nH 0 -0.7 -0.4\n", "line 3: it begins with a name");
    assert_eq!(open_one("a.pts", "3\n1 2 3\n4 5 6\n").unwrap().warnings, ["it counts 3 points, but holds 2"]);
}
