//! The plot in the window: its tabs and legend, the values under the pointer, and seeking and zooming on it.

use egui::accesskit::Role;
use egui::{Id, PointerButton, Pos2, Response, RichText, Sense, Stroke, Ui, WidgetInfo};
use trackball_io::text::figures::fixed;

use crate::headless::FigureFormat;
use crate::picture::chart::{self, Chart, Key, Unit, Values};
use crate::picture::time_axis::{NARROWEST_S, Scale};
use crate::render::paint_marks;
use crate::state::{Action, LogAction, Plot, Span, TimelineAction};
use crate::ui::style::{aside, flat_menu_button};
use crate::ui::widgets::{Segmented, switch};
use crate::ui::{Context, FileTask, Request, SaveTask};

/// Scrolling by this many points zooms by a factor of e.
const WHEEL_POINTS: f64 = 150.0;

/// Shows the plot's tabs and legend. A lesson has a fixed plot, and no tabs.
pub fn tabs(ui: &mut Ui, context: &mut Context<'_>) {
    let state = context.state;
    let playback = state.timeline().playback();
    if state.timeline().example().is_some() {
        ui.label(chart::quantity_name(state));
    } else {
        context.edit_timeline(|settings| {
            let has_error = playback.is_some_and(|playback| playback.second_log().is_some());
            let current = match settings.plot {
                Plot::Error | Plot::ErrorByAxis if has_error => Plot::Error,
                Plot::Error | Plot::ErrorByAxis => Plot::Speed,
                plot => plot,
            };
            let mut tabs = match playback {
                Some(_) => Segmented::new(current).segment(
                    Plot::Speed,
                    "Body rates",
                    "The angular velocity, about the body’s axes",
                ),
                None => Segmented::new(current).segment(
                    Plot::Speed,
                    "Speed",
                    "The angular speed of each interpolation method",
                ),
            };
            tabs = tabs.segment(Plot::Angles, "Angles", "The Euler angles, in the panel’s order");
            tabs = tabs.segment(Plot::Quaternion, "Quaternion", "The quaternion’s four components");
            if has_error {
                tabs = tabs.segment(Plot::Error, "Error", "The angle between the two logs");
            }
            tabs.named("Plot").edit(ui, &mut settings.plot);
            if settings.plot == Plot::Angles {
                switch(ui, &mut settings.unwrap, "Unwrap").on_hover_text("Let angles continue past ±180°");
            } else if current == Plot::Error {
                let mut is_by_axis = settings.plot == Plot::ErrorByAxis;
                if switch(ui, &mut is_by_axis, "By axis")
                    .on_hover_text("The error about the body’s x, y and z")
                    .changed()
                {
                    settings.plot = if is_by_axis { Plot::ErrorByAxis } else { Plot::Error };
                }
            }
        });
        save_menu(ui, context);
    }
    for Key { name, colour } in chart::legend(state, context.palette) {
        ui.label(RichText::new(name).color(colour));
    }
    if let Some(unit) = chart::unit(state).name {
        ui.label(aside(format!("in {unit}")));
    }
}

fn save_menu(ui: &mut Ui, context: &mut Context<'_>) {
    let has_second_log = context.state.timeline().playback().is_some_and(|playback| playback.second_log().is_some());
    let button = flat_menu_button(ui, "Save");
    egui::Popup::menu(&button).show(|ui| {
        let figures = [("Plot as PNG…", FigureFormat::Png), ("Plot as SVG…", FigureFormat::Svg)];
        let figures = figures.map(|(label, format)| (label, SaveTask::Figure(format)));
        for (label, task) in figures.into_iter().chain(has_second_log.then_some(("Error as CSV…", SaveTask::Errors)))
        {
            if ui.button(label).clicked() {
                context.request(Request::Browse(FileTask::Save(task)));
            }
        }
    });
    button.accessible_name("Save the plot").on_hover_text("Save the plot as it is shown, on white");
}

pub fn show(ui: &mut Ui, context: &mut Context<'_>, scale: Scale) {
    let state = context.state;
    let chart = Chart::new(state, scale, 1.0, context.palette);
    let mut marks = Vec::new();
    chart.draw(context.palette, &mut marks);
    paint_marks(ui.painter(), &marks);

    let response = ui.interact(scale.rect, Id::unique("plot"), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Figure, true, "The plot"));
    if let Some(at) = response.interact_pointer_pos()
        && (response.clicked() || ui.input(|input| input.pointer.primary_down()))
    {
        let time_s = scale.time_s(at.x);
        if time_s != state.timeline().cursor_s() || !state.workspace().is_on_timeline() {
            context.act(Action::Timeline(TimelineAction::Seek(time_s)));
        }
    }
    if let Some(pointer) = response.hover_pos() {
        values_under(ui, context, &response, &chart, pointer);
        if state.timeline().playback().is_some() {
            zoom_and_pan(ui, context, &response, scale, pointer);
        }
    }
}

fn values_under(ui: &Ui, context: &Context<'_>, response: &Response, chart: &Chart, pointer: Pos2) {
    let lane_count = chart.lanes.len();
    let index = (0..lane_count).find(|&index| pointer.y <= chart.lane_rect(index).bottom()).unwrap_or(lane_count - 1);
    let lane = &chart.lanes[index];
    let Some(Values { time_s, values }) = chart::values_at(context.state, lane, chart.scale.time_s(pointer.x)) else {
        return;
    };
    let faint = Stroke::new(1.0, context.palette.faint_text.gamma_multiply(0.6));
    ui.painter_at(chart.scale.rect).vline(chart.scale.x(time_s), chart.scale.rect.y_range(), faint);

    let Unit { suffix, decimals, .. } = chart::unit(context.state);
    let name_width = values.iter().map(|(key, _)| key.name.chars().count()).max().unwrap_or(0);
    let tooltip = egui::Tooltip::always_open(ui.ctx().clone(), ui.layer_id(), response.id, egui::PopupAnchor::Pointer);
    tooltip.gap(14.0).show(|ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        ui.spacing_mut().item_spacing.y = 1.0;
        let component = lane.component.as_ref().map_or(String::new(), |key| format!("{} ", key.name));
        ui.label(aside(format!("{component}at {} s", fixed(time_s, 3, 0))));
        for (Key { name, colour }, value) in values {
            let line = format!("{name:name_width$} {}{suffix}", fixed(value, decimals, 8));
            ui.label(RichText::new(line).monospace().size(12.5).color(colour));
        }
    });
}

/// The wheel zooms about the pointer, and a right drag pans.
fn zoom_and_pan(ui: &Ui, context: &mut Context<'_>, response: &Response, scale: Scale, pointer: Pos2) {
    let wheel = ui.input(|input| f64::from(input.smooth_scroll_delta().y));
    let zoom = ui.input(|input| f64::from(input.zoom_delta())) * (wheel / WHEEL_POINTS).exp();
    let dragged = if response.dragged_by(PointerButton::Secondary) { f64::from(response.drag_delta().x) } else { 0.0 };
    if zoom == 1.0 && dragged == 0.0 {
        return;
    }
    let around_s = scale.time_s(pointer.x);
    let seconds_per_point = scale.span.seconds() / f64::from(scale.rect.width());
    let moved = |time_s: f64| around_s + (time_s - around_s) / zoom - dragged * seconds_per_point;
    let zoomed = Span { start_s: moved(scale.span.start_s), end_s: moved(scale.span.end_s) };
    if zoomed.seconds() > NARROWEST_S {
        context.act(Action::Log(LogAction::ZoomTo(zoomed)));
    }
}
