//! The choices for a picture or a GIF, and the buttons that save or copy it.

use egui::{Button, DragValue, Ui};

use super::commands::Command;
use super::context::ViewSize;
use super::style::{aside, row};
use super::widgets::{Segmented, switch};
use super::{Context, FileTask, Request, SaveTask};
use crate::headless::{Film, Framing};
use crate::picture::{FileLook, Paper};
use crate::render::{MAX_PICTURE_SIDE, TargetSize};
use crate::state::Theme;

pub const WIDTH: f32 = 440.0;

const LEAST_SIDE_PIXELS: u32 = 16;

/// A picture of any size has the labels that the usual window has, as large against the model.
const PLAIN_SIDE_PIXELS: f32 = 640.0;

/// The lessons' frames take about this much. It is only to warn of a large file.
const GIF_BYTES_PER_PIXEL: f64 = 0.04;

const USUAL_SIZES: [(&str, [u32; 2]); 4] =
    [("720p", [1280, 720]), ("1080p", [1920, 1080]), ("4K", [3840, 2160]), ("Square", [1080, 1080])];

#[derive(Clone, Copy, Default)]
pub struct PictureOptions {
    /// With no size of its own, the picture has the view's.
    pixels: Option<[u32; 2]>,
    look: FileLook,
}

impl PictureOptions {
    pub fn framing(self, view: ViewSize) -> Framing {
        match self.pixels {
            Some(pixels) => Framing::new(pixels, PLAIN_SIDE_PIXELS / view.text_scale, self.look),
            None => {
                let size = view.rect.size() * view.pixels_per_point;
                let pixels = [size.x, size.y].map(|side| side.round().max(1.0) as u32);
                Framing { size: TargetSize { pixels, pixels_per_point: view.pixels_per_point }, look: self.look }
            }
        }
    }
}

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    let mut options = context.memory.picture;
    size(ui, &mut options, context.view);
    paper(ui, &mut options.look.paper);
    row(ui, "With", |ui| contents(ui, context, &mut options.look));
    context.memory.picture = options;

    ui.separator();
    let framing = options.framing(context.view);
    let film = Film::of(context.state);
    let mut request = None;
    ui.horizontal(|ui| {
        if ui.button("Save as PNG…").on_hover_text(Command::Screenshot.tooltip("Save this moment")).clicked() {
            request = Some(Request::Browse(FileTask::Save(SaveTask::Picture(framing))));
        }
        if ui.button("Copy").accessible_name("Copy the picture").on_hover_text("Put it on the clipboard").clicked() {
            request = Some(Request::CopyPicture(framing));
        }
        if ui.add_enabled(film.is_ok(), Button::new("Save as GIF…")).on_hover_text("Save all that plays").clicked() {
            request = Some(Request::Browse(FileTask::Save(SaveTask::Gif(framing))));
        }
    });
    ui.label(aside(match film {
        Ok(film) => {
            let [width, height] = framing.size.pixels.map(f64::from);
            let megabytes = (GIF_BYTES_PER_PIXEL * width * height * film.frame_count() as f64 / 1e6).ceil();
            format!(
                "The GIF lasts {:.1} s, in {} frames. At this size it takes roughly {megabytes} MB.",
                film.seconds,
                film.frame_count()
            )
        }
        Err(reason) => reason.to_string(),
    }));
    if let Some(request) = request {
        context.request(request);
        context.memory.dialog = None;
    }
}

fn size(ui: &mut Ui, options: &mut PictureOptions, view: ViewSize) {
    let mut sizes = Segmented::new(options.pixels).segment(None, "The view’s", "As large as the view is now");
    for (name, [width, height]) in USUAL_SIZES {
        sizes = sizes.segment(Some([width, height]), name, format!("{width} × {height} pixels"));
    }
    row(ui, "Size", |ui| sizes.filling().edit(ui, &mut options.pixels));
    row(ui, "", |ui| {
        let before = options.framing(view).size.pixels;
        let mut pixels = before;
        for (side, name, after) in [(0, "Width", "×"), (1, "Height", "pixels")] {
            let field = DragValue::new(&mut pixels[side]).range(LEAST_SIDE_PIXELS..=MAX_PICTURE_SIDE).speed(4);
            let field = field.clamp_existing_to_range(false).update_while_editing(false);
            ui.add(field).accessible_name(name).on_hover_text(format!("{name}: click to type it"));
            ui.weak(after);
        }
        if pixels != before {
            options.pixels = Some(pixels);
        }
    });
}

fn paper(ui: &mut Ui, paper: &mut Paper) {
    let clear = if paper.is_clear() { *paper } else { Paper::Clear(Theme::Light) };
    let papers = Segmented::new(*paper)
        .segment(Paper::Themed, "As shown", "The window’s own colours")
        .segment(Paper::White, "White", "For print, with dark labels")
        .segment(clear, "Transparent", "Nothing behind the model");
    row(ui, "Behind", |ui| papers.filling().edit(ui, paper));
    ui.add_enabled_ui(*paper == clear, |ui| {
        let inks = Segmented::optional(Some(*paper))
            .segment(Paper::Clear(Theme::Light), "For a light page", "Dark labels")
            .segment(Paper::Clear(Theme::Dark), "A dark one", "Light labels")
            .segment(Paper::ClearForAnyPage, "Any", "Each label has a patch behind it");
        row(ui, "", |ui| inks.filling().edit(ui, paper));
    });
}

/// What the window does not show now cannot be in the picture.
fn contents(ui: &mut Ui, context: &Context<'_>, look: &mut FileLook) {
    let timeline = context.state.timeline();
    ui.spacing_mut().item_spacing.x = 16.0;
    for (is_on, is_there, name, tooltip) in [
        (&mut look.has_caption, timeline.example().is_some(), "Caption", "A lesson’s title and text"),
        (&mut look.has_numbers, true, "Numbers", "The quaternion, the matrix and the angles"),
        (&mut look.has_plot, timeline.shows_plot(), "Plot", "The plot that the timeline shows"),
    ] {
        let mut is_absent = false;
        let shown = if is_there { is_on } else { &mut is_absent };
        let response = ui.add_enabled_ui(is_there, |ui| switch(ui, shown, name)).inner;
        response.on_hover_text(tooltip).on_disabled_hover_text(format!("{tooltip}, when there is one"));
    }
}
