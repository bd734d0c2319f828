//! Gives times to samples that have only those of their arrival.
//!
//! Buffers hold samples back and hand them over in bursts. Each burst is spread evenly over the wait before it.

/// The column of such times in a file is called this.
pub const COLUMN_NAME: &str = "arrival_time_s";

/// What comes in the first so many nanoseconds has waited for an unknown time.
const LEAD_NS: i64 = 100_000_000;

/// Until its pace is known, a stream is taken to have 30 samples a second.
const ASSUMED_STEP_NS: f64 = 1e9 / 30.0;

/// The pace of the first samples is that of so many runs after them.
const RUNS_FOR_LEAD: usize = 16;

/// Samples that come closer than this are always one burst.
const BURST_STEP_NS: f64 = 250_000.0;

/// Some samples that are spread evenly, from the end of the run before to the arrival of their last.
#[derive(Clone, Copy)]
struct Run {
    count: usize,
    span_ns: i64,
}

impl Run {
    fn step_ns(self) -> f64 {
        self.span_ns as f64 / self.count as f64
    }

    fn joined(self, other: Self) -> Self {
        Self { count: self.count + other.count, span_ns: self.span_ns.saturating_add(other.span_ns) }
    }
}

/// The arrivals must never fall.
pub fn spread(arrivals_ns: &[i64]) -> Vec<i64> {
    let Some(&first_ns) = arrivals_ns.first() else { return Vec::new() };
    let lead_count = arrivals_ns.partition_point(|&arrival_ns| arrival_ns.saturating_sub(first_ns) < LEAD_NS);
    let mut runs: Vec<Run> = Vec::new();
    for &[earlier_ns, later_ns] in arrivals_ns[lead_count - 1..].array_windows() {
        let mut run = Run { count: 1, span_ns: later_ns.saturating_sub(earlier_ns) };
        // A run joins the one before if it is far quicker than both of the last two. So a pause alone swallows nothing.
        while let Some(&last) = runs.last() {
            let usual_ns = runs.iter().nth_back(1).map_or(0.0, |before| before.step_ns().min(last.step_ns()));
            if run.step_ns() >= BURST_STEP_NS.max(usual_ns / 2.0) {
                break;
            }
            run = last.joined(run);
            runs.pop();
        }
        runs.push(run);
    }
    let mut first_steps_ns: Vec<f64> = runs.iter().take(RUNS_FOR_LEAD).map(|run| run.step_ns()).collect();
    first_steps_ns.sort_by(f64::total_cmp);
    let lead_step_ns = first_steps_ns.get(first_steps_ns.len() / 2).copied().unwrap_or(ASSUMED_STEP_NS);

    let mut end_ns = arrivals_ns[lead_count - 1];
    let mut stamps_ns: Vec<i64> =
        (0..lead_count).rev().map(|back| end_ns.saturating_sub((back as f64 * lead_step_ns) as i64)).collect();
    for run in runs {
        end_ns = end_ns.saturating_add(run.span_ns);
        stamps_ns.extend((0..run.count).rev().map(|back| end_ns.saturating_sub((back as f64 * run.step_ns()) as i64)));
    }
    stamps_ns
}

#[cfg(test)]
mod tests {
    use super::*;

    fn steps_ms(arrivals_us: impl Iterator<Item = i64>) -> Vec<i64> {
        let stamps_ns = spread(&Vec::from_iter(arrivals_us.map(|arrival_us| 1000 * arrival_us)));
        stamps_ns.array_windows().map(|[earlier, later]| (later - earlier + 500_000) / 1_000_000).collect()
    }

    #[test]
    fn bursts_become_even_steps_also_where_one_is_held_up_midway() {
        let arrival_us =
            |row: i64| row / 50 * 500_000 + row % 50 * 20 + if (170..200).contains(&row) { 7000 } else { 0 };
        assert_eq!(steps_ms((0..300).map(arrival_us)), [10; 299]);
    }

    #[test]
    fn a_steady_stream_keeps_its_times_and_its_pause() {
        let steps = steps_ms((0..100).map(|row| row * 10_000 + if row < 60 { 0 } else { 5_000_000 }));
        assert_eq!(steps, [vec![10; 59], vec![5010], vec![10; 39]].concat());
    }
}
