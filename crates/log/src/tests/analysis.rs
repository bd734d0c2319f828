//! Marks, plots, resampling, and mounts.

use trackball_rotation::{Convention, Rotation};
use trackball_testing::{assert_same, hpr};

use crate::{Log, LogMetadata, MarkKind, Row, Series, Stamped, mount_from_poses, resampled};

/// Rows at 100 Hz, each rotated half a degree further. Line numbers start at 0.
fn steady(row_count: u32) -> impl Iterator<Item = Row> {
    (0..row_count).map(|line| Row {
        line,
        stamp_ns: Some(i64::from(line) * 10_000_000),
        rotation: hpr([0.5 * f64::from(line), 0.0, 0.0]),
        length: 1.0,
    })
}

fn log_of(rows: impl IntoIterator<Item = Row>) -> Log {
    let mut log =
        Log::new(LogMetadata { has_signs: true, convention: Some(Convention::OpenGl), ..LogMetadata::default() });
    log.append(rows);
    log
}

#[test]
fn each_kind_of_trouble_is_marked_where_it_is_and_nowhere_else() {
    use MarkKind::*;
    let mut rows: Vec<Row> = steady(200).filter(|row| !(150..170).contains(&row.line)).collect();
    for row in &mut rows[20..] {
        row.rotation = -row.rotation;
    }
    rows[40].rotation = hpr([0.0, 20.0, 0.0]) * rows[40].rotation;
    rows[60].stamp_ns = rows[58].stamp_ns;
    for row in &mut rows[80..83] {
        row.length = 1.05;
    }
    rows[100].stamp_ns = rows[99].stamp_ns;
    rows[179].rotation = -hpr([99.5, 88.0, 0.0]);

    let log = log_of(rows);
    let of_kind = |kind| log.marks.of(kind).iter().map(move |mark| (kind, mark.first_row()..=mark.last_row()));
    let mut marks: Vec<_> = MarkKind::ALL.into_iter().flat_map(of_kind).collect();
    marks.sort_by_key(|(_, rows)| *rows.start());
    assert_eq!(
        marks,
        [
            (SignFlip, 20..=20),
            (Jump, 40..=40),
            (Jump, 41..=41),
            (Backwards, 60..=60),
            (NotUnit, 80..=82),
            (Repeated, 100..=100),
            (Gap, 150..=150),
            (Jump, 179..=179),
            (NearLock, 179..=179)
        ]
    );
    assert!(log.times_s.is_sorted());
}

#[test]
fn a_plot_of_a_million_rows_keeps_a_spike_of_one() {
    let times_s: Vec<f64> = (0..1_000_000).map(f64::from).collect();
    let mut series = Series::default();
    series.extend((0..1_000_000).map(|row| if row == 654_321 { -9.0 } else { (row % 7) as f32 }));
    let outline = series.outline(&times_s, 17..999_990, 300);
    assert!(outline.len() <= 600, "it has {} points", outline.len());
    assert!(outline.contains(&[654_321.0, -9.0]), "{outline:?}");
}

#[test]
fn resampling_takes_even_steps_and_counts_them_beforehand() {
    let log = log_of(steady(101));
    let rows: Vec<Stamped> = resampled(&log, 8.0).unwrap().collect();
    assert_eq!(rows.len(), 9);
    assert_eq!(rows[1].stamp_ns, Some(125_000_000));
    assert_same(rows[1].rotation, hpr([6.25, 0.0, 0.0]));
    assert_eq!(crate::resampled_count(&log, 1e300), usize::MAX);

    let untimed = log_of(steady(3).map(|row| Row { stamp_ns: None, ..row }));
    assert!(resampled(&untimed, 8.0).is_none());
}

#[test]
fn two_poses_give_the_mount_in_any_convention_and_at_any_heading() {
    let mount = hpr([70.0, -130.0, 25.0]);
    for convention in [Convention::Enu, Convention::Ned, Convention::Unity] {
        let body = |[heading, pitch]: [f64; 2]| hpr([heading, 0.0, 0.0]) * hpr([0.0, pitch, 0.0]);
        let sensor = |degrees| Convention::OpenGl.convert(body(degrees), convention) * mount;
        let find = |nose_up| mount_from_poses(sensor([40.0, 0.0]), sensor(nose_up), convention);
        assert_same(find([44.0, 50.0]).unwrap(), mount);
        assert!(find([40.0, 3.0]).unwrap_err().to_string().contains("only 3°"));
        assert!(find([130.0, 30.0]).unwrap_err().to_string().contains("about the vertical"));
    }
    assert!(mount_from_poses(Rotation::IDENTITY, Rotation::IDENTITY, Convention::Ros).is_err());
}
