//! Plots over time, of the interpolation methods or of a log, with a cursor that is the timeline's.

use egui::{Color32, RichText, Ui};
use egui_plot::{Line, LineStyle, PlotBounds, VLine};
use trackball_viewer::rotation::{Angle, AngleUnit, Axis, EulerAngles};

use super::style::{aside, choices};
use super::{Context, ruler};
use crate::log::Quantity;
use crate::state::{Action, Plot, Replay, State, TimelineAction, Track};
use crate::text::figures::rounded;

struct Curve {
    /// Times, and values in degrees where they are angles.
    points: Vec<[f64; 2]>,
    colour: Color32,
    style: LineStyle,
}

/// The name and colour of each curve of a quantity.
fn channels(context: &Context<'_>, quantity: Quantity) -> Vec<(&'static str, Color32)> {
    let (palette, listing) = (context.palette, context.state.settings.scheme().listing);
    let xyz = Axis::ALL.map(|axis| (axis.name(), palette.axis(axis)));
    match quantity {
        Quantity::AngularVelocity => xyz.into(),
        Quantity::Angles | Quantity::UnwrappedAngles => {
            [0, 1, 2].map(|i| (listing.names()[i], palette.axis(listing.directions()[i].axis()))).into()
        }
        Quantity::Quaternion => [("w", palette.text)].into_iter().chain(xyz).collect(),
        Quantity::Error => vec![("angle between them", palette.track(1))],
    }
}

/// Speeds are in each method's colour. Components are in their axes' colours, and dashed after the first method.
fn track_curves(context: &Context<'_>, index: usize, track: &Track, quantity: Quantity) -> Vec<Curve> {
    if quantity == Quantity::AngularVelocity {
        let points = track.samples.iter().map(|sample| [sample.time, sample.speed_per_s.degrees()]).collect();
        return vec![Curve { points, colour: context.palette.track(track.colour), style: LineStyle::Solid }];
    }
    let listing = context.state.settings.scheme().listing;
    let style = [LineStyle::Solid, LineStyle::dashed_dense(), LineStyle::dotted_dense(), LineStyle::dashed_loose()]
        [index.min(3)];
    let curve = |(channel, (_, colour)): (usize, (&str, Color32))| {
        let mut before: Option<f64> = None;
        let point = |sample: &crate::state::TrackSample| {
            let rotation = sample.rotation?;
            let value = match quantity {
                Quantity::Quaternion => rotation.wxyz()[channel],
                _ => listing.list(EulerAngles::of(rotation, listing.order()))[channel].degrees(),
            };
            let turns = before
                .filter(|_| quantity == Quantity::UnwrappedAngles)
                .map_or(0.0, |before| ((before - value) / 360.0).round());
            Some([sample.time, *before.insert(value + 360.0 * turns)])
        };
        Curve { points: track.samples.iter().filter_map(point).collect(), colour, style }
    };
    channels(context, quantity).into_iter().enumerate().map(curve).collect()
}

fn log_curves(
    context: &Context<'_>,
    replay: &Replay,
    quantity: Quantity,
    (from, to): (f64, f64),
    columns: usize,
) -> Vec<Curve> {
    let rows = replay.log.row_at(from)..replay.log.len().min(replay.log.row_at(to) + 2);
    let curve = |(series, (_, colour)): (&crate::log::Series, _)| Curve {
        points: series.outline(&replay.log.times_s, rows.clone(), columns),
        colour,
        style: LineStyle::Solid,
    };
    replay.series.iter().zip(channels(context, quantity)).map(curve).collect()
}

fn tabs(ui: &mut Ui, context: &mut Context<'_>, quantity: Quantity) {
    let state = context.state;
    let speed = if state.replay.is_some() {
        ("Angular velocity", "About the body’s own axes")
    } else {
        ("Angular speed", "How fast each method turns")
    };
    let all = [
        (Plot::Speed, speed.0, speed.1),
        (Plot::Angles, "Angles", "The Euler angles, in the panel’s order"),
        (Plot::Quaternion, "Quaternion", "Its four components"),
        (Plot::Error, "Error", "The angle between the two logs"),
    ];
    let has_rival = state.replay.as_ref().is_some_and(|replay| replay.rival.is_some());
    context.edit_timeline(|settings| {
        choices(ui, &mut settings.plot, &all[..if has_rival { 4 } else { 3 }]);
        if settings.plot == Plot::Angles {
            ui.checkbox(&mut settings.unwrap, "Unwrap").on_hover_text("Let angles run on past ±180°");
        }
    });
    if ui.available_width() > 170.0 {
        if state.replay.is_some() || quantity != Quantity::AngularVelocity {
            channels(context, quantity)
                .into_iter()
                .for_each(|(name, colour)| drop(ui.label(RichText::new(name).color(colour))));
        }
        ui.label(aside(unit_name(state, quantity)));
    }
}

fn unit_name(state: &State, quantity: Quantity) -> String {
    let unit = if state.settings.unit == AngleUnit::Degrees { "degrees" } else { "radians" };
    match quantity {
        Quantity::Quaternion if state.tracks().len() > 1 => format!("solid: {}", state.tracks()[0].label),
        Quantity::Quaternion => String::new(),
        Quantity::AngularVelocity => format!("{unit} a second"),
        _ => unit.to_owned(),
    }
}

/// Round values, no more than five.
fn grid_marks(input: egui_plot::GridInput) -> Vec<egui_plot::GridMark> {
    let (least, most) = input.bounds;
    let step = ruler::round_step((most - least) / 5.0);
    // egui_plot fades the labels of marks that it thinks are near together.
    let mark =
        |i: u8| egui_plot::GridMark { value: ((least / step).ceil() + f64::from(i)) * step, step_size: most - least };
    (0..6).map(mark).filter(|mark| mark.value <= most).collect()
}

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    let (state, palette, quantity) = (context.state, context.palette, context.state.plotted_quantity());
    ui.horizontal(|ui| tabs(ui, context, quantity));
    let span = if state.replay.is_some() {
        ruler::visible_span(context)
    } else {
        state.span().filter(|(start, end)| start < end).unwrap_or((0.0, 1.0))
    };
    let mut curves: Vec<Curve> = match &state.replay {
        Some(replay) => log_curves(context, replay, quantity, span, ui.available_width() as usize / 2),
        None => state
            .tracks()
            .iter()
            .enumerate()
            .flat_map(|(index, track)| track_curves(context, index, track, quantity))
            .collect(),
    };
    if quantity != Quantity::Quaternion {
        curves
            .iter_mut()
            .flat_map(|curve| &mut curve.points)
            .for_each(|[_, value]| *value = Angle::from_degrees(*value).in_unit(state.settings.unit));
    }
    let values = curves.iter().flat_map(|curve| &curve.points).map(|[_, value]| *value);
    let (least, most) = values.fold((0.0_f64, 0.0_f64), |(least, most), value| (least.min(value), most.max(value)));
    let margin = (0.09 * (most - least)).max(1e-6);

    let plot = egui_plot::Plot::new("plot")
        .height(ui.available_height())
        .show_background(false)
        .show_axes([state.replay.is_none(), true]);
    let plot = plot
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false);
    let plot = plot
        .show_x(false)
        .show_y(false)
        .show_grid([false, true])
        .grid_color(palette.line)
        .y_axis_min_width(34.0)
        .y_grid_spacer(grid_marks);
    let shown = plot.y_axis_formatter(|mark, _| rounded(mark.value)).show(ui, |plot| {
        plot.set_plot_bounds(PlotBounds::from_min_max([span.0, least - margin], [span.1, most + margin]));
        for Curve { points, colour, style } in curves {
            plot.line(Line::new("", points).color(colour).style(style).width(1.4).allow_hover(false));
        }
        plot.vline(VLine::new("", state.timeline.cursor).color(palette.faint_text).width(1.0).allow_hover(false));
    });
    let response = shown.response.accessible_name("Plot");
    let time_at = |at: egui::Pos2| shown.transform.value_from_position(at).x.clamp(span.0, span.1);
    if let Some(at) = response
        .interact_pointer_pos()
        .filter(|at| ui.input(|input| input.pointer.primary_down()) && time_at(*at) != state.timeline.cursor)
    {
        context.act(Action::Timeline(TimelineAction::Seek(time_at(at))));
    }
    if let Some(around) = response.hover_pos().map(time_at).filter(|_| state.replay.is_some()) {
        let zoom =
            ui.input(|input| f64::from(input.zoom_delta()) * (f64::from(input.smooth_scroll_delta().y) / 150.0).exp());
        let dragged =
            if response.dragged_by(egui::PointerButton::Secondary) { f64::from(response.drag_delta().x) } else { 0.0 };
        let moved = |time: f64| around + (time - around) / zoom - dragged * shown.transform.dvalue_dpos()[0];
        if (zoom != 1.0 || dragged != 0.0) && moved(span.1) - moved(span.0) > 1e-4 {
            context.memory.zoomed_span = Some((moved(span.0), moved(span.1)));
            ui.ctx().request_repaint();
        }
    }
}
