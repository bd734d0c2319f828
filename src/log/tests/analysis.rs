//! Marks, plots, comparisons and resampling.

use trackball_viewer::rotation::{Angle, Axis, Convention, Rotation};

use crate::log::{About, Comparison, Log, MarkKind, Row, Series, Stamped, resampled};
use crate::testing::{assert_same, hpr};

/// Rows at 100 a second, each turned half a degree further. Their lines count from 0.
fn steady(row_count: u32) -> impl Iterator<Item = Row> {
    (0..row_count).map(|line| Row {
        line,
        stamp_ns: Some(i64::from(line) * 10_000_000),
        rotation: hpr([0.5 * f64::from(line), 0.0, 0.0]),
        length: 1.0,
    })
}

fn log_of(rows: impl IntoIterator<Item = Row>) -> Log {
    let mut log = Log::new(About { has_signs: true, ..About::default() });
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
fn two_logs_are_compared_at_the_same_moments() {
    let tilted = |row: Row| {
        let tilt = Angle::from_degrees(if row.line < 75 { 3.0 } else { 4.0 });
        Row { rotation: Rotation::about(Axis::X, tilt) * row.rotation, ..row }
    };
    let estimate = log_of(steady(200).skip(50).map(tilted));
    let truth = log_of(steady(100).filter(|row| row.line % 3 == 0));
    let comparison = Comparison::new(&estimate, Convention::Ros, &truth, Convention::Ros);
    assert_eq!(comparison.rows_compared, 50);
    assert!((comparison.rms.degrees() - 12.5_f64.sqrt()).abs() < 1e-6, "{:?}", comparison.rms);
    assert!((comparison.max.degrees() - 4.0).abs() < 1e-6, "{:?}", comparison.max);
}

#[test]
fn resampling_takes_even_steps_and_counts_them_beforehand() {
    let log = log_of(steady(101));
    let rows: Vec<Stamped> = resampled(&log, 8.0).unwrap().collect();
    assert_eq!(rows.len(), 9);
    assert_eq!(rows[1].stamp_ns, Some(125_000_000));
    assert_same(rows[1].rotation, hpr([6.25, 0.0, 0.0]));
    assert_eq!(resampled(&log, 1e300).unwrap().len(), usize::MAX);

    let untimed = log_of(steady(3).map(|row| Row { stamp_ns: None, ..row }));
    assert!(resampled(&untimed, 8.0).is_none());
}
