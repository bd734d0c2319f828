//! Plots over time, of the interpolation methods or of a log, with a cursor that is the timeline's.

use egui::{Color32, PointerButton, Response, RichText, Ui};
use egui_plot::{GridInput, GridMark, Line, LineStyle, PlotBounds, PlotTransform, VLine};
use trackball_viewer::rotation::{Angle, AngleUnit, EulerAngles};

use super::scale::{self, NARROWEST_S};
use crate::log::Quantity;
use crate::state::{Action, LogAction, Playback, Plot, Span, TimelineAction, Track, unwrap_degrees};
use crate::text::figures::rounded;
use crate::ui::Context;
use crate::ui::numbers::Heading;
use crate::ui::style::aside;

/// The legend is left out where the tabs leave less room than this.
const LEGEND_WIDTH: f32 = 170.0;

/// The curves keep this share of their height from the plot's edges. A flat one still needs some room.
const MARGIN_SHARE: f64 = 0.09;
const LEAST_MARGIN: f64 = 1e-6;

const MOST_GRID_STEPS: u8 = 5;

/// So many points of the wheel zoom by a factor of e.
const WHEEL_POINTS: f64 = 150.0;

struct Curve {
    /// Each point is a time and a value, in degrees where that is an angle.
    points: Vec<[f64; 2]>,
    colour: Color32,
    style: LineStyle,
}

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    let state = context.state;
    let playback = state.timeline().playback();
    let quantity = state.timeline().plotted_quantity();
    ui.horizontal(|ui| {
        tabs(ui, context);
        if ui.available_width() > LEGEND_WIDTH {
            legend(ui, context, quantity);
        }
    });
    let span = match playback {
        Some(_) => scale::visible_span(context),
        None => state.span().filter(|span| span.seconds() > 0.0).unwrap_or(Span { start_s: 0.0, end_s: 1.0 }),
    };
    let mut curves = match playback {
        Some(playback) => log_curves(context, playback, quantity, span, ui.available_width()),
        None => key_curves(context, quantity),
    };
    if quantity != Quantity::Quaternion {
        for [_, value] in curves.iter_mut().flat_map(|curve| &mut curve.points) {
            *value = Angle::from_degrees(*value).in_unit(context.settings.unit);
        }
    }

    let shown = draw(ui, context, curves, span);
    let response = shown.response.accessible_name("Plot");
    if let Some(at) = response.interact_pointer_pos()
        && ui.input(|input| input.pointer.primary_down())
    {
        let time_s = span.clamp(shown.transform.value_from_position(at).x);
        if time_s != state.timeline().cursor_s() {
            context.act(Action::Timeline(TimelineAction::Seek(time_s)));
        }
    }
    if playback.is_some() {
        zoom_and_pan(ui, context, &response, &shown.transform, span);
    }
}

fn tabs(ui: &mut Ui, context: &mut Context<'_>) {
    let playback = context.state.timeline().playback();
    context.edit_timeline(|settings| {
        let plot = &mut settings.plot;
        if playback.is_some() {
            ui.selectable_value(plot, Plot::Speed, "Angular velocity").on_hover_text("About the body’s own axes");
        } else {
            ui.selectable_value(plot, Plot::Speed, "Angular speed").on_hover_text("How fast each method turns");
        }
        ui.selectable_value(plot, Plot::Angles, "Angles").on_hover_text("The Euler angles, in the panel’s order");
        ui.selectable_value(plot, Plot::Quaternion, "Quaternion").on_hover_text("Its four components");
        if playback.is_some_and(|playback| playback.second_log().is_some()) {
            ui.selectable_value(plot, Plot::Error, "Error").on_hover_text("The angle between the two logs");
        }
        if settings.plot == Plot::Angles {
            ui.checkbox(&mut settings.unwrap, "Unwrap").on_hover_text("Let angles run on past ±180°");
        }
    });
}

fn legend(ui: &mut Ui, context: &Context<'_>, quantity: Quantity) {
    let timeline = context.state.timeline();
    // The speeds of keys are in their methods' colours, which the table gives.
    if timeline.playback().is_some() || quantity != Quantity::AngularVelocity {
        for heading in headings(context, quantity) {
            ui.label(RichText::new(heading.name).color(heading.colour));
        }
    }
    let unit = if context.settings.unit == AngleUnit::Degrees { "degrees" } else { "radians" };
    ui.label(aside(match (quantity, timeline.tracks()) {
        (Quantity::Quaternion, [first, _, ..]) => format!("solid: {}", first.label),
        (Quantity::Quaternion, _) => String::new(),
        (Quantity::AngularVelocity, _) => format!("{unit} a second"),
        _ => unit.to_owned(),
    }));
}

/// The name and colour of each curve of a quantity.
fn headings(context: &Context<'_>, quantity: Quantity) -> Vec<Heading> {
    let palette = context.palette;
    let [x, y, z] = Heading::xyz(palette);
    match quantity {
        Quantity::AngularVelocity => vec![x, y, z],
        Quantity::Angles | Quantity::UnwrappedAngles => Heading::angles(context).into(),
        Quantity::Quaternion => vec![Heading { name: "w", colour: palette.text }, x, y, z],
        Quantity::Error => vec![Heading { name: "angle between them", colour: palette.track(1) }],
    }
}

/// Speeds are in each method's colour. Components are in their axes' colours, and dashed after the first method.
fn key_curves(context: &Context<'_>, quantity: Quantity) -> Vec<Curve> {
    let mut curves = Vec::new();
    for (index, track) in context.state.timeline().tracks().iter().enumerate() {
        if quantity == Quantity::AngularVelocity {
            let points = track.points.iter().map(|point| [point.time_s, point.speed_per_s.degrees()]).collect();
            curves.push(Curve { points, colour: context.palette.track(track.colour), style: LineStyle::Solid });
            continue;
        }
        let style = match index {
            0 => LineStyle::Solid,
            1 => LineStyle::dashed_dense(),
            2 => LineStyle::dotted_dense(),
            _ => LineStyle::dashed_loose(),
        };
        for (component, heading) in headings(context, quantity).into_iter().enumerate() {
            let points = component_points(context, track, quantity, component);
            curves.push(Curve { points, colour: heading.colour, style });
        }
    }
    curves
}

fn component_points(context: &Context<'_>, track: &Track, quantity: Quantity, component: usize) -> Vec<[f64; 2]> {
    let listing = context.settings.scheme().listing;
    let mut points = Vec::new();
    let mut angle_before = None;
    for point in &track.points {
        let Some(rotation) = point.rotation else { continue };
        let degrees = || listing.list(EulerAngles::of(rotation, listing.order()))[component].degrees();
        let value = match quantity {
            Quantity::Quaternion => rotation.wxyz()[component],
            Quantity::UnwrappedAngles => unwrap_degrees(degrees(), &mut angle_before),
            _ => degrees(),
        };
        points.push([point.time_s, value]);
    }
    points
}

fn log_curves(context: &Context<'_>, playback: &Playback, quantity: Quantity, span: Span, width: f32) -> Vec<Curve> {
    let log = playback.log();
    // The row after the span is included, so that the curves reach the plot's edge.
    let rows = log.row_at(span.start_s)..log.len().min(log.row_at(span.end_s) + 2);
    // Each column gives two points, so this is a point for each pixel.
    let columns = width as usize / 2;
    let mut curves = Vec::new();
    for (series, heading) in playback.series().iter().zip(headings(context, quantity)) {
        let points = series.outline(&log.times_s, rows.clone(), columns);
        curves.push(Curve { points, colour: heading.colour, style: LineStyle::Solid });
    }
    curves
}

fn draw(ui: &mut Ui, context: &Context<'_>, curves: Vec<Curve>, span: Span) -> egui_plot::PlotResponse<()> {
    let timeline = context.state.timeline();
    let values = || curves.iter().flat_map(|curve| &curve.points).map(|&[_, value]| value);
    let least = values().fold(0.0, f64::min);
    let most = values().fold(0.0, f64::max);
    let margin = (MARGIN_SHARE * (most - least)).max(LEAST_MARGIN);
    let bounds = PlotBounds::from_min_max([span.start_s, least - margin], [span.end_s, most + margin]);

    egui_plot::Plot::new("plot")
        .height(ui.available_height())
        .show_background(false)
        // A log's plot shares the ruler's times, and needs none of its own.
        .show_axes([timeline.playback().is_none(), true])
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .show_x(false)
        .show_y(false)
        .show_grid([false, true])
        .grid_color(context.palette.line)
        .y_axis_min_width(34.0)
        .y_grid_spacer(grid_marks)
        .y_axis_formatter(|mark, _| rounded(mark.value))
        .show(ui, |plot| {
            plot.set_plot_bounds(bounds);
            for Curve { points, colour, style } in curves {
                plot.line(Line::new("", points).color(colour).style(style).width(1.4).allow_hover(false));
            }
            let cursor = VLine::new("", timeline.cursor_s());
            plot.vline(cursor.color(context.palette.faint_text).width(1.0).allow_hover(false));
        })
}

/// The grid has a few lines, at round values.
fn grid_marks(input: GridInput) -> Vec<GridMark> {
    let (least, most) = input.bounds;
    let step = scale::round_step((most - least) / f64::from(MOST_GRID_STEPS));
    let first = (least / step).ceil();
    // egui_plot fades the labels of marks that it thinks are near together, so it is told that they are far apart.
    let mark = |line: u8| GridMark { value: (first + f64::from(line)) * step, step_size: most - least };
    (0..=MOST_GRID_STEPS).map(mark).filter(|mark| mark.value <= most).collect()
}

/// The wheel zooms about the pointer, and a right drag pans.
fn zoom_and_pan(ui: &Ui, context: &mut Context<'_>, response: &Response, transform: &PlotTransform, span: Span) {
    let Some(pointer) = response.hover_pos() else { return };
    let wheel = ui.input(|input| f64::from(input.smooth_scroll_delta().y));
    let zoom = ui.input(|input| f64::from(input.zoom_delta())) * (wheel / WHEEL_POINTS).exp();
    let dragged = if response.dragged_by(PointerButton::Secondary) { f64::from(response.drag_delta().x) } else { 0.0 };
    if zoom == 1.0 && dragged == 0.0 {
        return;
    }
    let around_s = span.clamp(transform.value_from_position(pointer).x);
    let [seconds_per_point, _] = transform.dvalue_dpos();
    let moved = |time_s: f64| around_s + (time_s - around_s) / zoom - dragged * seconds_per_point;
    let zoomed = Span { start_s: moved(span.start_s), end_s: moved(span.end_s) };
    if zoomed.seconds() > NARROWEST_S {
        context.act(Action::Log(LogAction::ZoomTo(zoomed)));
    }
}
