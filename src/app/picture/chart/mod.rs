//! Draws the timeline's plot of values over time, as marks (2D shapes and labels).
//!
//! No plotting library is used, so that the plot has exactly the same time axis as the timeline's ruler, and a saved
//! image has the same plot as the window.

mod curves;
mod figure;
mod gaps;

pub use curves::{Key, Lane, Unit, Values, legend, unit, values_at};
use egui::{Align2, Color32, Pos2, Rect, pos2, vec2};
pub use figure::{FIGURE_SIZE, figure};
use trackball_io::text::figures::rounded;
use trackball_log::Quantity;
use trackball_rotation::Angle;

use self::curves::Curve;
use self::gaps::Gaps;
use super::Palette;
use super::time_axis::{self, Scale, round_step};
use crate::render::Mark;
use crate::state::State;

/// Width reserved for the y-axis labels, to the left of the plot.
pub const GUTTER: f32 = 46.0;

const LANE_GAP: f32 = 5.0;

/// Padding between the curves and the top and bottom of their lane (subplot), in screen points.
const INSET: f32 = 5.0;

/// Minimum spacing of the grid lines, in screen points. `MAX_GRID_LINES` makes the spacing larger in a tall plot.
const MIN_GRID_GAP: f32 = 13.0;
const MAX_GRID_LINES: u8 = 7;

/// Minimum range of the y axis, so that rounding noise does not fill the plot.
const MIN_EXTENT: f64 = 1e-3;

/// Length of one dash of a dashed curve, in screen points along the time axis.
const DASH_POINTS: f32 = 5.0;

/// Length of one dash plus the gap after it, in screen points along the time axis.
const DASH_PERIOD_POINTS: f32 = 9.0;

const WRAP_THRESHOLD_DEG: f64 = 300.0;

const LABEL_SIZE: f32 = 11.0;

/// A plot's curves, with the screen rectangle and the time span in which they are drawn.
pub struct Chart {
    pub scale: Scale,
    pub lanes: Vec<Lane>,
    starts_at_zero: bool,
    compares_methods: bool,
    is_of_error: bool,
    gaps: Gaps,
    /// If consecutive values differ by this much or more, the angle has wrapped around, and no line joins them.
    wrap_threshold: f64,
    /// A curve needs no more than two points in each column of this width, in screen points.
    column_width: f32,
}

impl Chart {
    /// `density` is the number of samples in a log's curves per point of the plot's width.
    pub fn new(state: &State, scale: Scale, density: f32, palette: &Palette) -> Self {
        let quantity = state.timeline().plotted_quantity();
        let wraps = quantity == Quantity::Angles && state.timeline().playback().is_some();
        let is_of_error = matches!(quantity, Quantity::Error | Quantity::ErrorByAxis);
        Self {
            scale,
            lanes: curves::lanes(state, scale.span, density * scale.rect.width(), palette),
            starts_at_zero: is_of_error || quantity == Quantity::AngularVelocity,
            is_of_error,
            column_width: 2.0 / density,
            wrap_threshold: if wraps {
                Angle::from_degrees(WRAP_THRESHOLD_DEG).in_unit(state.settings().unit)
            } else {
                f64::INFINITY
            },
            gaps: state.timeline().playback().map(|playback| Gaps::new(playback, scale)).unwrap_or_default(),
            compares_methods: state.timeline().tracks().len() > 1,
        }
    }

    pub fn marks_gaps(&self) -> bool {
        !self.gaps.of_second.is_empty()
    }

    pub fn lane_rect(&self, index: usize) -> Rect {
        let rect = self.scale.rect;
        let step = (rect.height() + LANE_GAP) / self.lanes.len() as f32;
        Rect::from_min_size(rect.min + vec2(0.0, step * index as f32), vec2(rect.width(), step - LANE_GAP))
    }

    pub fn draw(&self, palette: &Palette, marks: &mut Vec<Mark>) {
        for (index, lane) in self.lanes.iter().enumerate() {
            let rect = self.lane_rect(index);
            let values = ValueScale::of(lane, rect, self.starts_at_zero);
            for gap in &self.gaps.of_second {
                marks.push(patch(Rect::from_x_y_ranges(*gap, rect.y_range()), gap_colour(palette)));
            }
            grid(values, rect, palette, marks);
            for (count, curve) in lane.curves.iter().enumerate() {
                // Interpolation methods often have identical curves. The first is drawn wider, so that it is still
                // visible under the others.
                let is_under_others = count == 0 && self.compares_methods;
                self.draw_curve(curve, if is_under_others { 3.2 } else { 1.4 }, values, rect, marks);
            }
            if let Some(Key { name, colour }) = &lane.component {
                marks.push(label(rect.right_top() - vec2(2.0, 0.0), Align2::RIGHT_TOP, name, 12.5, *colour, palette));
            }
            if index > 0 {
                let ends = [rect.left_top(), rect.right_top()].map(|corner| corner - vec2(0.0, LANE_GAP / 2.0));
                marks.push(Mark::Segment { ends, width: 1.0, colour: palette.faint_text.gamma_multiply(0.45) });
            }
        }
    }

    fn draw_curve(&self, curve: &Curve, width: f32, values: ValueScale, rect: Rect, marks: &mut Vec<Mark>) {
        let colour = curve.key.colour;
        let needs_second = curve.is_second || self.is_of_error;
        let are_joined = |&[from_s, from]: &[f64; 2], &[to_s, to]: &[f64; 2]| {
            (to - from).abs() < self.wrap_threshold
                && !self.gaps.lie_between(self.scale.x(from_s), self.scale.x(to_s), needs_second)
        };
        for run in curve.points.chunk_by(are_joined) {
            let points = run.iter().map(|&[time_s, value]| pos2(self.scale.x(time_s), values.y(value)));
            let points = thinned(clip_to_x_range(points, rect), self.column_width);
            for points in if curve.is_second { dashes(&points, rect) } else { vec![points] } {
                match points[..] {
                    [] => {}
                    [centre] => marks.push(Mark::Disc { centre, radius: width / 1.5, colour }),
                    _ => marks.push(Mark::Trace { points, width, colour }),
                }
            }
        }
    }
}

pub fn gap_colour(palette: &Palette) -> Color32 {
    palette.background.lerp_to_gamma(palette.faint_text, 0.16)
}

fn patch(rect: Rect, colour: Color32) -> Mark {
    Mark::Fan { hub: rect.left_top(), rim: vec![rect.right_top(), rect.right_bottom(), rect.left_bottom()], colour }
}

fn dashes(points: &[Pos2], rect: Rect) -> Vec<Vec<Pos2>> {
    let dash = |index: u16| {
        let left = rect.left() + f32::from(index) * DASH_PERIOD_POINTS;
        let right = rect.right().min(left + DASH_POINTS);
        let first = points.partition_point(|point| point.x < left).saturating_sub(1);
        let end = points.len().min(points.partition_point(|point| point.x <= right) + 1);
        clip_to_x_range(points[first..end].iter().copied(), Rect::from_x_y_ranges(left..=right, rect.y_range()))
    };
    (0..(rect.width() / DASH_PERIOD_POINTS).ceil() as u16).map(dash).collect()
}

/// Maps a lane's values to screen y. The range fits the data exactly.
#[derive(Clone, Copy)]
struct ValueScale {
    min: f64,
    max: f64,
    top: f32,
    bottom: f32,
}

impl ValueScale {
    fn of(lane: &Lane, rect: Rect, starts_at_zero: bool) -> Self {
        let values = lane.curves.iter().flat_map(|curve| &curve.points).map(|&[_, value]| value);
        let values = || values.clone().chain(starts_at_zero.then_some(0.0));
        let mut min = values().reduce(f64::min).unwrap_or(0.0);
        let mut max = values().reduce(f64::max).unwrap_or(0.0);
        if max - min < MIN_EXTENT {
            // Put a speed or an error that is always zero at the bottom, and any other constant curve in the middle.
            min = if starts_at_zero && min == 0.0 { 0.0 } else { min.midpoint(max) - MIN_EXTENT / 2.0 };
            max = min + MIN_EXTENT;
        }
        let inset = INSET.min(rect.height() / 4.0);
        Self { min, max, top: rect.top() + inset, bottom: rect.bottom() - inset }
    }

    fn y(self, value: f64) -> f32 {
        self.bottom + (self.top - self.bottom) * ((value - self.min) / (self.max - self.min)) as f32
    }
}

/// Draws a few horizontal grid lines at round values, with their labels.
fn grid(values: ValueScale, rect: Rect, palette: &Palette, marks: &mut Vec<Mark>) {
    let room = ((values.bottom - values.top) / MIN_GRID_GAP).clamp(1.0, f32::from(MAX_GRID_LINES));
    let step = round_step((values.max - values.min) / f64::from(room));
    let first = (values.min / step).ceil();
    let lines = (0..=MAX_GRID_LINES).map(|line| (first + f64::from(line)) * step);
    for value in lines.take_while(|&value| value <= values.max) {
        let y = values.y(value);
        marks.push(Mark::Segment {
            ends: [pos2(rect.left(), y), pos2(rect.right(), y)],
            width: 1.0,
            colour: palette.line,
        });
        let at = pos2(rect.left() - 5.0, y);
        marks.push(label(at, Align2::RIGHT_CENTER, &rounded(value), LABEL_SIZE, palette.faint_text, palette));
    }
}

/// Keeps only the highest and the lowest point in each column, if there are many more points than that.
fn thinned(points: Vec<Pos2>, column_width: f32) -> Vec<Pos2> {
    const MIN_POINTS_PER_COLUMN: f32 = 6.0;
    let [first, .., last] = points[..] else { return points };
    if (points.len() as f32) < MIN_POINTS_PER_COLUMN * ((last.x - first.x) / column_width).max(100.0) {
        return points;
    }
    let mut kept = Vec::new();
    for column in points.chunk_by(|a, b| (a.x / column_width).floor() == (b.x / column_width).floor()) {
        let by_height = |a: &&Pos2, b: &&Pos2| a.y.total_cmp(&b.y);
        let (Some(&top), Some(&bottom)) = (column.iter().min_by(by_height), column.iter().max_by(by_height)) else {
            continue;
        };
        kept.extend(if top.x < bottom.x { [top, bottom] } else { [bottom, top] });
    }
    kept
}

/// Clips a curve to a rectangle's x range. The points must be sorted by x.
fn clip_to_x_range(points: impl Iterator<Item = Pos2>, rect: Rect) -> Vec<Pos2> {
    let crossing = |from: Pos2, to: Pos2, x: f32| pos2(x, from.y + (to.y - from.y) * (x - from.x) / (to.x - from.x));
    let mut inside = Vec::new();
    let mut last: Option<Pos2> = None;
    for point in points {
        for side in [rect.left(), rect.right()] {
            if let Some(last) = last
                && last.x < side
                && side < point.x
            {
                inside.push(crossing(last, point, side));
            }
        }
        if rect.x_range().contains(point.x) {
            inside.push(point);
        }
        last = Some(point);
    }
    inside
}

fn label(at: Pos2, anchor: Align2, text: &str, size: f32, colour: Color32, palette: &Palette) -> Mark {
    Mark::Label { at, anchor, text: text.to_owned(), size, colour, halo: palette.halo() }
}

/// The name of the plotted quantity, for the plot's title.
pub fn quantity_name(state: &State) -> &'static str {
    match state.timeline().plotted_quantity() {
        Quantity::AngularVelocity if state.timeline().playback().is_some() => "Angular velocity about the body’s axes",
        Quantity::AngularVelocity => "Angular speed",
        Quantity::Angles | Quantity::UnwrappedAngles => "Angles",
        Quantity::Quaternion => "Quaternion",
        Quantity::Error => "Error",
        Quantity::ErrorByAxis => "Error about the first body’s axes",
    }
}

/// Draws the plot for a saved image. This includes the title, legend, time axis and time cursor, which in the window
/// are drawn by separate widgets.
pub(super) fn draw_for_file(state: &State, area: Rect, palette: &Palette, marks: &mut Vec<Mark>) {
    const TITLE_SIZE: f32 = 13.5;
    const CHAR_WIDTH: f32 = 0.52 * TITLE_SIZE;
    let rect = Rect::from_min_max(area.min + vec2(GUTTER + 8.0, 26.0), area.max - vec2(24.0, 24.0));
    if !rect.is_positive() {
        return;
    }
    let chart = Chart::new(state, Scale { rect, span: time_axis::played_span(state) }, 1.0, palette);
    chart.draw(palette, marks);

    let unit = unit(state).name.map_or(String::new(), |unit| format!(", in {unit}"));
    let title = format!("{}{unit}", quantity_name(state));
    let mut at = pos2(rect.left(), area.top() + 12.0);
    for Key { name, colour } in [Key { name: title, colour: palette.text }].into_iter().chain(legend(state, palette)) {
        marks.push(label(at, Align2::LEFT_CENTER, &name, TITLE_SIZE, colour, palette));
        at.x += CHAR_WIDTH * (name.chars().count() + 2) as f32;
    }
    time_axis::draw(chart.scale, area.x_range(), palette, marks);
    marks.extend(time_axis::playhead(chart.scale, state.timeline().cursor_s(), rect.y_range(), palette));
}
