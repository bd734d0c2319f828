use proptest::prelude::*;
use trackball_viewer::rotation::{AngleUnit, Axis, Form};

use super::*;
use crate::job::Progress;
use crate::testing::{self, assert_same, hpr, seeded};

fn read_with(bytes: impl AsRef<[u8]>, options: &Options) -> Result<Log, LogErrorKind> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), bytes).unwrap();
    read(file.path(), options, &Progress::default()).map_err(|error| error.problem)
}

fn read_text(text: &str) -> Log {
    read_with(text, &Options::default()).unwrap_or_else(|problem| panic!("{text}\n{problem}"))
}

fn pose(row: u8) -> Rotation {
    hpr([10.0 + f64::from(row), -20.0, 30.0])
}

/// Five rows, a quarter of a second apart. In `row`, T is the time in seconds and W, X, Y and Z are the quaternion.
fn text(header: &str, row: &str) -> String {
    let line = |i: u8| {
        let named = ["W", "X", "Y", "Z"].into_iter().zip(pose(i).wxyz().map(|each| format!("{each:.9}")));
        let times = [
            ("T", format!("{:.2}", f64::from(i) / 4.0)),
            ("N", (1_700_000_000_000_000_001 + i64::from(i) * 250_000_000).to_string()),
        ];
        named.chain(times).fold(format!("{row}\n"), |line, (name, value)| line.replace(&format!("${name}"), &value))
    };
    format!("{header}{}", (0..5).map(line).collect::<String>())
}

#[track_caller]
fn assert_the_five_rows(log: &Log) {
    assert_eq!((log.len(), log.duration_s(), log.bad_rows.count), (5, Some(1.0), 0), "{}", log.about.description);
    assert_same(log.rotations[4], pose(4));
}

fn layouts() -> Vec<String> {
    vec![
        text("t,qw,qx,qy,qz\n", "$T,$W,$X,$Y,$Z"),
        text("", "$T 1 2 3 $X $Y $Z $W"),
        text("%time,field.position.x,field.frame_id,field.orientation.x,field.orientation.y,field.orientation.z,field.orientation.w\n", "$N,7,map,$X,$Y,$Z,$W"),
        text("Time (s)\tQuatZ\tQuatW\tQuatY\tQuatX\troll_rate\n", "$T\t$Z\t$W\t$Y\t$X\t0"),
        text("when,time,x,y,z,x,y,z,w\n", "up,2024-02-29T23:59:0$TZ,1,2,3,$X,$Y,$Z,$W"),
        text("", r#"{"t": $T, "pose": {"q": {"w": $W, "x": $X, "y": $Y, "z": $Z}}}"#),
        text("", r#"{"t": $T, "wxyz": [$W, $X, $Y, $Z], "gimbal_lock": false}"#),
        text("", "time=$T qw: $W, qx: $X, qy: $Y, qz: $Z"),
        text("", "header:\n  stamp:\n    sec: 5\n    nanosec: $Te9\norientation:\n  x: $X\n  y: $Y\n  z: $Z\n  w: $W\norientation_covariance:\n- 0.0\n---").replace("sec: 5\n    nanosec: 1.00e9", "sec: 6\n    nanosec: 0"),
    ]
}

#[test]
fn each_layout_is_found_with_no_options() {
    layouts().iter().for_each(|text| assert_the_five_rows(&read_text(text)));
}

#[test]
fn a_table_reads_the_same_as_any_spreadsheet_saves_it() {
    let clean = text("t,qw,qx,qy,qz\n", "$T,$W,$X,$Y,$Z");
    let quoted = |text: &str, delimiter: &str| {
        format!("\"{}\"", text.trim().replace(delimiter, "\",\"").replace('\n', "\"\n\""))
    };
    let european = clean.replace(',', ";").replace('.', ",");
    for variant in [
        european.clone(),
        european.replace(';', "\t"),
        quoted(&european, ";"),
        quoted(&clean, ","),
        clean.replace(',', "  "),
        clean.replace('\n', ",\r\n\r\n"),
        clean.replace('\n', "\r").replace('-', "−"),
        format!("\u{feff}Flight 12 of 2024,,,,\n,,,,\n# calibrated\n{}", clean.to_uppercase()),
        format!("sep=,\n{clean}"),
    ] {
        assert_the_five_rows(&read_text(&variant));
    }
    let utf16: Vec<u8> = format!("\u{feff}{european}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    assert_the_five_rows(&read_with(utf16, &Options::default()).unwrap());
}

#[test]
fn nanoseconds_since_1970_lose_no_digit() {
    assert_eq!(read_text(&text("timestamp,w,x,y,z\n", "$N,$W,$X,$Y,$Z")).stamps_ns[1], 1_700_000_000_250_000_001);
    assert_eq!(time::clock_ns("2023-11-14T23:13:20.5+01:00"), Some(1_700_000_000_500_000_000));
}

#[test]
fn an_ambiguous_log_lists_the_options_that_settle_it() {
    let Err(LogErrorKind::Ambiguous(choices)) = read_with(text("", "$T,$X,$Y,$Z,$W"), &Options::default()) else {
        panic!()
    };
    assert_eq!(choices.iter().map(|choice| choice.flags.as_str()).collect::<Vec<_>>(), ["--from wxyz", "--from xyzw"]);
    assert_the_five_rows(&read_with(text("", "$T,$X,$Y,$Z,$W"), &choices[1].options).unwrap());

    let small = "t,roll,pitch,yaw\n".to_owned() + &"0,0.1,0.2,0.3\n".repeat(400);
    assert!(
        matches!(read_with(&small, &Options::default()), Err(LogErrorKind::Ambiguous(choices)) if choices[1].flags == "--radians")
    );
    assert_same(read_text(&(small + "1,0,0,90\n")).rotations[400], hpr([0.0, 0.0, 90.0]));
}

#[test]
fn columns_rate_and_mount_are_obeyed() {
    let options = Options {
        columns: ["d", "1", "b", "c"].map(String::from).into(),
        form: Some(Form::Wxyz),
        rate_hz: Some(4.0),
        ..Options::default()
    };
    let table = text("a,b,c,d\n", "$X,$Y,$Z,$W");
    assert_the_five_rows(&read_with(&table, &options).unwrap());
    assert_same(
        read_with(&table, &Options { mount: Some(pose(0)), ..options }).unwrap().rotations[2],
        pose(2) * pose(0).inverse(),
    );
}

#[test]
fn bad_rows_are_counted_and_located() {
    let log = read_text("t,w,x,y,z\n0,nan,0,0,0\n1,1,0,0,0\n2,0,0,0,0\n3,1,0,0,0\n4,1,oops,0,0\n5,1,0,0,0\n6,1,0");
    assert_eq!(log.lines, [3, 5, 7]);
    assert_eq!(log.bad_rows.first.iter().map(|(line, _)| *line).collect::<Vec<_>>(), [2, 4, 6, 8]);
    assert_eq!(log.bad_rows.first[2].1, "x is \"oops\", which is not a number");
}

fn steady(rows: u32) -> impl Iterator<Item = Row> {
    (0..rows).map(|line| Row {
        line,
        stamp_ns: Some(i64::from(line) * 10_000_000),
        rotation: hpr([0.5 * f64::from(line), 0.0, 0.0]),
        is_off_unit: false,
    })
}

#[test]
fn each_kind_of_trouble_is_marked_where_it_is_and_nowhere_else() {
    let mut rows: Vec<Row> = steady(200).filter(|row| !(150..170).contains(&row.line)).collect();
    rows[20..].iter_mut().for_each(|row| row.rotation = -row.rotation);
    rows[40].rotation = hpr([0.0, 20.0, 0.0]) * rows[40].rotation;
    rows[60].stamp_ns = rows[58].stamp_ns;
    rows[80..83].iter_mut().for_each(|row| row.is_off_unit = true);
    rows[179].rotation = -hpr([99.5, 88.0, 0.0]);
    let mut log = Log { about: About { has_signs: true, ..About::default() }, ..Log::default() };
    log.append(rows);
    use MarkKind::*;
    let marks: Vec<_> = log.marks.iter().map(|mark| (mark.kind, mark.first_row, mark.last_row)).collect();
    assert_eq!(
        marks,
        [
            (SignFlip, 20, 20),
            (Jump, 40, 40),
            (Jump, 41, 41),
            (Backwards, 60, 60),
            (NotUnit, 80, 82),
            (Gap, 150, 150),
            (Jump, 179, 179),
            (NearLock, 179, 179)
        ]
    );
    assert!(log.times_s.is_sorted());
}

#[test]
fn a_plot_of_a_million_rows_keeps_a_spike_of_one() {
    let times: Vec<f64> = (0..1_000_000).map(f64::from).collect();
    let mut series = Series::default();
    series.extend((0..1_000_000).map(|row| if row == 654_321 { -9.0 } else { (row % 7) as f32 }));
    let outline = series.outline(&times, 17..999_990, 300);
    assert!(outline.len() <= 600 && outline.contains(&[654_321.0, -9.0]));
}

#[test]
fn two_logs_are_compared_at_the_same_moments() {
    let (mut estimate, mut truth) = (Log::default(), Log::default());
    let tilt = |row: Row| {
        Rotation::about(Axis::X, trackball_viewer::rotation::Angle::from_degrees(if row.line < 75 { 3.0 } else { 4.0 }))
    };
    estimate.append(steady(200).skip(50).map(|row| Row { rotation: tilt(row) * row.rotation, ..row }));
    truth.append(steady(100).filter(|row| row.line % 3 == 0));
    let comparison = Comparison::new((&estimate, Convention::Ros), (&truth, Convention::Ros));
    assert_eq!(comparison.rows_compared, 50);
    assert!((comparison.rms.degrees() - 12.5_f64.sqrt()).abs() < 1e-6 && (comparison.max.degrees() - 4.0).abs() < 1e-6);
}

#[test]
fn every_csv_that_we_write_reads_back_with_no_options() {
    let forms = Form::all().filter(|form| !matches!(form, Form::Identity | Form::FromTo));
    for (form, convention) in forms
        .flat_map(|form| [None, Some(Convention::Unreal), Some(Convention::Unity)].map(|convention| (form, convention)))
    {
        let mut csv = Vec::new();
        let samples = (0..5).map(|row| (Some(i64::from(row) * 250_000_000), pose(row)));
        write_csv(&mut csv, samples, CsvFormat { form, unit: AngleUnit::Radians, convention }).unwrap();
        let log = read_text(str::from_utf8(&csv).unwrap());
        assert_the_five_rows(&log);
        assert_eq!(log.about.convention, convention, "{form}");
    }
}

#[test]
fn a_live_stream_skips_chatter_and_half_lines() {
    let bare = Options { form: Some(Form::Wxyz), ..Options::default() };
    let streams = layouts()
        .into_iter()
        .map(|text| (text, Options::default()))
        .chain([(text("", "$W,$X,$Y,$Z"), bare), (text("", "wxyz: $W $X $Y $Z"), Options::default())]);
    for (stream, options) in streams {
        let last_line = stream.lines().last().unwrap();
        let noisy = format!(
            "Booting v2.1\nCalibration: 3 3 3 0\n{stream}{}\nTemperature: 21\n",
            &last_line[..last_line.len() / 2]
        );
        let mut follower = Follower::new(options);
        let rows: Vec<Row> = noisy.lines().filter_map(|line| follower.feed(line.as_bytes(), 0)).collect();
        assert!(
            rows.len() >= 4 && rows.iter().all(|row| (0..5).any(|i| row.rotation.angle_to(pose(i)).degrees() < 1e-4)),
            "{noisy}\n{rows:?}"
        );
        assert_same(rows[rows.len() - 1].rotation, pose(4));
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn no_mutation_makes_the_reader_panic(mutations in testing::mutations()) {
        for bytes in layouts().iter().map(|text| testing::mutated(text.as_bytes(), &mutations)) {
            let mut follower = Follower::new(Options::default());
            let followed = bytes.split(|&byte| byte == b'\n').filter_map(|line| follower.feed(line, 0)).map(|row| row.rotation).collect();
            let log = read_with(&bytes, &Options::default()).unwrap_or_default();
            prop_assert!(log.times_s.is_sorted() && [followed, log.rotations].concat().iter().all(|q| (q.dot(*q) - 1.0).abs() < 1e-9));
        }
    }
}

#[test]
fn units_and_fences_around_a_table_change_nothing() {
    assert_the_five_rows(&read_text(&text("time,qw,qx,qy,qz\n", "$T s,$W,$X,$Y,$Z")));
    assert_the_five_rows(&read_text(&text("time,qw,qx,qy,qz\n", "$Nns,$W,$X,$Y,$Z")));
    assert_the_five_rows(&read_text(&text("time,x,qw,qx,qy,qz\n-,m,-,-,-,-\n", "$T,1,$W,$X,$Y,$Z")));
    assert_the_five_rows(&read_text(&(text("```csv\nt,qw,qx,qy,qz\n", "$T,$W,$X,$Y,$Z") + "```\n")));
}

#[test]
fn a_layout_is_known_in_any_letter_case() {
    for (header, convention) in [
        ("TIMESTAMP,Q[0],Q[1],Q[2],Q[3]\n", Convention::Ned),
        ("#timestamp,Q Rs W,Q Rs X,Q Rs Y,Q Rs Z\n", Convention::Ros),
    ] {
        assert_eq!(read_text(&text(header, "$T,$W,$X,$Y,$Z")).about.convention, Some(convention), "{header}");
    }
}

#[test]
fn a_spreadsheets_error_and_a_time_that_is_no_time_are_reported() {
    let log = read_text(&(text("t,qw,qx,qy,qz\n", "$T,$W,$X,$Y,$Z") + "#DIV/0!,1,0,0,0\n"));
    assert_eq!((log.len(), log.bad_rows.count, log.bad_rows.first[0].0), (5, 1, 7));
    let log = read_text(&text("time,qw,qx,qy,qz\n", "noon,$W,$X,$Y,$Z"));
    assert!(log.about.warnings[0].contains("holds no times"));
}
