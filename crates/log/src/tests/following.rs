//! Live streams.

use trackball_io::job::Progress;
use trackball_rotation::{Convention, Form};
use trackball_testing::assert_same;

use super::examples::{five_rows, follow, layouts, pose};
use crate::{Follower, Options, Recorder, read};

#[track_caller]
fn assert_followed_through_noise(stream: &str, options: Options) {
    let last_line = stream.lines().last().unwrap();
    let half_line = &last_line[..last_line.len() / 2];
    let noisy = format!("Booting v2.1\nCalibration: 3 3 3 0\n{stream}{half_line}\nTemperature: 21\n");
    let rows = follow(&noisy, options);
    assert!(rows.len() >= 4, "{noisy}\n{rows:?}");
    for row in &rows {
        let was_sent = (0..5).any(|sent| row.rotation.angle_to(pose(sent)).degrees() < 1e-4);
        assert!(was_sent, "{noisy}\n{row:?}");
    }
    assert_same(rows[rows.len() - 1].rotation, pose(4));
}

#[test]
fn a_live_stream_skips_chatter_and_half_lines() {
    for stream in layouts() {
        assert_followed_through_noise(&stream, Options::default());
    }
    let as_wxyz = Options { form: Some(Form::Wxyz), ..Options::default() };
    assert_followed_through_noise(&five_rows("", "$W,$X,$Y,$Z"), as_wxyz);
    assert_followed_through_noise(&five_rows("", "wxyz: $W $X $Y $Z"), Options::default());
}

#[test]
fn a_live_stream_may_begin_with_rows_that_lack_their_time() {
    // The first rows are not of unit length, so the layout is still open when the whole one comes.
    let rows = follow("qw,qx,qy,qz,t\n2,0,0,0\n2,0,0,0\n1,0,0,0,5\n", Options::default());
    let stamps_ns: Vec<_> = rows.iter().map(|row| row.stamp_ns).collect();
    assert_eq!(stamps_ns, [Some(5_000_000_000)]);
}

#[test]
fn a_recording_reads_back_without_being_closed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("recording.csv");
    let mut recorder = Recorder::create(&path, Some(Convention::Ned)).unwrap();
    let mut follower = Follower::new(Options::default());
    // The samples have no times, and come in two bursts a second apart.
    for (arrival_ns, missed_count) in [(0, 1), (1_000_000_000, 0)] {
        let lines = five_rows("", "qw: $W qx: $X qy: $Y qz: $Z");
        let rows = Vec::from_iter(
            lines.lines().skip(missed_count).filter_map(|line| follower.feed(line.as_bytes(), arrival_ns)),
        );
        recorder.write(&rows, follower.about().unwrap()).unwrap();
    }
    let log = read(&path, &Options::default(), &Progress::default()).unwrap();
    assert_eq!(log.about.convention, Some(Convention::Ned));
    assert_eq!(log.len(), 9);
    assert_eq!(log.duration_s(), Some(1.6));
    assert_same(log.rotations[8], pose(4));
}
