//! The section that parses a typed rotation and copies the rotation as code.

use egui::{RichText, Ui};
use trackball_io::text::sentence_case;
use trackball_rotation::Convention;
use trackball_rotation_text::Snippet;

use super::commands::spelt;
use super::questions::meaning_title;
use super::style::{aside, row, text_field, warning_text};
use super::{Context, model_axes};
use crate::state::{
    Action, Basis, Meaning, Meanings, Notice, PasteAction, PasteTarget, State, Transform, UrdfVisual, VisualError,
};
use crate::ui::widgets::Remembered;

/// The library or engine to write code for, once the user has picked one from the menu.
const CHOSEN_TARGET: Remembered<Option<CodeTarget>> = Remembered::named("code target");

const PREVIEW_DECIMALS: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
enum CodeTarget {
    Snippet(Snippet),
    /// A complete URDF `<visual>` element for the model's file, including its scale.
    UrdfVisual,
}

impl CodeTarget {
    fn snippet(self) -> Snippet {
        match self {
            Self::Snippet(snippet) => snippet,
            Self::UrdfVisual => Snippet::Urdf,
        }
    }

    fn title(self) -> &'static str {
        match self {
            Self::Snippet(snippet) => snippet.title(),
            Self::UrdfVisual => "URDF visual",
        }
    }
}

pub fn show(ui: &mut Ui, context: &mut Context<'_>) {
    let field = text_field(ui, "A rotation in any form", "Type a rotation, such as 80° about (1, 1, 1)", f32::INFINITY);
    if field.is_entered {
        context.act(Action::Paste(PasteAction::Read { text: field.text, target: PasteTarget::Pose }));
    }
    ui.label(aside(spelt("Or paste one from your tool anywhere, with Ctrl+V.")));

    let state = context.state;
    let visual = state.loaded_model().model().filter(|_| state.loaded_model().path().is_some());
    let visual = visual.map(|model| UrdfVisual::new(model, state.loaded_model().file()));
    let target = match CHOSEN_TARGET.get(ui) {
        Some(CodeTarget::UrdfVisual) if visual.is_none() => CodeTarget::Snippet(Snippet::Urdf),
        Some(chosen) => chosen,
        None => default_target(state, visual.as_ref()),
    };
    match (target, visual) {
        (CodeTarget::UrdfVisual, Some(Ok(visual))) => {
            let same_attitude = visual.origin(state.document().parent_from_model);
            let meanings = Meanings { same_attitude, ..state.numbers().meanings_for(Snippet::Urdf) };
            code(ui, context, target, meanings, |origin| visual.xml(origin));
        }
        (CodeTarget::UrdfVisual, Some(Err(error))) => {
            row(ui, "Copy as", |ui| target_menu(ui, context, target));
            ui.label(warning_text(context.palette, format!("{}.", sentence_case(&error.to_string()))));
            if error == VisualError::NoUnit {
                model_axes::length_unit(ui, context);
            }
        }
        _ => {
            let snippet = target.snippet();
            let meanings = state.numbers().meanings_for(snippet);
            code(ui, context, target, meanings, |numbers| numbers.code(snippet, meanings.engine));
            for note in notes(state, snippet, meanings) {
                ui.label(aside(format!("{}.", sentence_case(&note))));
            }
        }
    }
}

/// Shows the menu of libraries and engines, and the generated code. If the pose was entered without an axis convention,
/// shows two versions: one with the numbers unchanged, and one converted to the engine's axes.
fn code(
    ui: &mut Ui,
    context: &mut Context<'_>,
    target: CodeTarget,
    meanings: Meanings,
    write: impl Fn(Transform) -> String,
) {
    row(ui, "Copy as", |ui| {
        target_menu(ui, context, target);
        if meanings.same_numbers.is_none() {
            copy_button(ui, context, "Copy the code", write(meanings.same_attitude));
        }
    });
    let Some(same_numbers) = meanings.same_numbers else { return preview(ui, &write(meanings.same_attitude)) };
    ui.label(warning_text(context.palette, "Your numbers came with no axis convention. Copy the version you mean:"));
    for (meaning, numbers) in [(Meaning::SameNumbers, same_numbers), (Meaning::SameAttitude, meanings.same_attitude)] {
        let title = meaning_title(meaning, meanings.engine);
        ui.horizontal(|ui| {
            ui.label(&title);
            copy_button(ui, context, &format!("Copy: {title}"), write(numbers));
        });
        preview(ui, &write(numbers));
    }
}

/// Returns the library or engine that a user of the current axis convention most likely wants code for.
fn default_target(state: &State, visual: Option<&Result<UrdfVisual, VisualError>>) -> CodeTarget {
    let is_mesh_for_urdf = matches!(visual, Some(Ok(_) | Err(VisualError::NoUnit)));
    let is_posing_mesh = is_mesh_for_urdf && state.numbers().shown().translation.is_none();
    match state.convention() {
        Convention::Ros | Convention::Enu if is_posing_mesh => CodeTarget::UrdfVisual,
        Convention::Ros | Convention::Enu => CodeTarget::Snippet(Snippet::Urdf),
        shown => CodeTarget::Snippet(
            Snippet::all().find(|snippet| snippet.convention() == Some(shown)).unwrap_or(Snippet::SciPy),
        ),
    }
}

/// Shows the menu of targets to write code for. Engines are in one column and maths libraries in another, so that the
/// menu needs no scrolling.
fn target_menu(ui: &mut Ui, context: &mut Context<'_>, current: CodeTarget) {
    let menu = egui::ComboBox::from_id_salt("code").selected_text(current.title()).width(164.0).height(400.0);
    let menu = menu.show_ui(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        let mut targets: Vec<CodeTarget> = Snippet::all().map(CodeTarget::Snippet).collect();
        if context.state.loaded_model().path().is_some() {
            targets.push(CodeTarget::UrdfVisual);
        }
        targets.sort_by_key(|target| target.title().to_lowercase());
        let (engines, libraries) =
            targets.into_iter().partition::<Vec<_>, _>(|target| target.snippet().convention().is_some());
        ui.horizontal_top(|ui| {
            for (heading, column) in [("Engines", engines), ("Libraries", libraries)] {
                ui.vertical(|ui| {
                    ui.label(aside(heading));
                    for target in column {
                        if ui.selectable_label(target == current, target.title()).clicked() {
                            CHOSEN_TARGET.set(ui, Some(target));
                        }
                    }
                });
            }
        });
    });
    menu.response.accessible_name("Code for").on_hover_text("The library or the engine to write code for");
}

fn copy_button(ui: &mut Ui, context: &mut Context<'_>, name: &str, code: String) {
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        if ui.button("Copy").accessible_name(name).on_hover_text("Copy the code below, at full precision").clicked() {
            context.act(Action::Notify(Notice::info(format_args!("Copied {code}"))));
            ui.ctx().copy_text(code);
        }
    });
}

/// Shows the generated code in a box. The box never shrinks as the numbers change, so that the widgets under it do not
/// jump.
fn preview(ui: &mut Ui, code: &str) {
    let id = ui.next_auto_id().with(code.split(|letter: char| !letter.is_alphabetic()).next());
    let tallest: f32 = ui.data(|data| data.get_temp(id)).unwrap_or(0.0);
    egui::Frame::NONE.fill(ui.visuals().extreme_bg_color).corner_radius(3).inner_margin(6).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.set_min_height(tallest);
        let label = ui.add(egui::Label::new(RichText::new(shorten_numbers(code)).monospace().size(12.0)).wrap());
        ui.data_mut(|data| data.insert_temp(id, tallest.max(label.rect.height())));
    });
}

/// Rounds the long numbers in `code` and puts a space after each comma, so that the preview is easy to read.
fn shorten_numbers(code: &str) -> String {
    let is_in_number = |letter: char| letter.is_ascii_digit() || letter == '.';
    let letters = Vec::from_iter(code.chars());
    let mut shortened = String::new();
    for run in letters.chunk_by(|&a, &b| is_in_number(a) == is_in_number(b)) {
        let text = String::from_iter(run);
        match (text.split_once('.'), text.parse::<f64>()) {
            (Some((_, decimals)), Ok(number)) if decimals.len() > PREVIEW_DECIMALS => {
                shortened += &format!("{number:.PREVIEW_DECIMALS$}");
            }
            // A space after each comma lets the line wrap there, and not between a minus and its number.
            _ => shortened += &text.replace(", ", ",").replace(',', ", "),
        }
    }
    shortened
}

/// Returns notes on what the generated code assumes or leaves out.
fn notes(state: &State, snippet: Snippet, meanings: Meanings) -> Vec<String> {
    let mut notes = Vec::new();
    let title = meanings.engine.title();
    if snippet.convention().is_none() {
        notes.push("a maths library has no axis convention, so the code uses the numbers as shown".to_owned());
    } else if state.loaded_model().path().is_some() {
        let format = state.loaded_model().file().format.short_name();
        match state.numbers().placement_for(Some(meanings.engine)).basis {
            Basis::Importer(importer) => {
                notes.push(format!("this code reproduces the pose for the {format} {}", importer.description));
                notes.extend(importer.caveat.map(str::to_owned));
            }
            Basis::NoImporter(_) => {
                notes.push(format!("{title} has no importer for {format}, so check the imported orientation"))
            }
            _ => notes.push("this code assumes that the model is upright, nose forward, at the identity".to_owned()),
        }
    }
    if meanings.same_attitude.translation.is_some() && !snippet.takes_translation() {
        notes.push("this code leaves out the translation".to_owned());
    }
    if snippet == Snippet::Tf {
        notes.push("this is the child’s pose in the parent frame; fill in your own frame names".to_owned());
    }
    notes
}
