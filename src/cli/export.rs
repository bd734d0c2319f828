//! `trackball export`: a model, turned.

use std::io::Write;
use std::path::PathBuf;

use trackball_viewer::rotation::write_numbers;

use super::options::{ModelAxes, Text};
use super::{info, wrong_call};
use crate::files;
use crate::mesh::write::{self, Pivot};
use crate::state::{Action, PasteAction, State};
use crate::store::readout::JsonLine;
use crate::text::terminal;

#[derive(clap::Args)]
pub struct Arguments {
    /// An STL, OBJ, PLY, glTF, GLB, OFF or 3MF file
    model: PathBuf,
    /// The turn, as the viewer's panel shows it
    #[arg(long, value_name = "ROTATION", default_value = "identity")]
    orientation: String,
    /// A .stl, .obj, .ply or .glb
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// What stays in place
    #[arg(long, value_name = "PIVOT", default_value = "centre", value_parser = super::options::variant::<Pivot>())]
    about: Pivot,
    /// Let OUT be the model's own file
    #[arg(long)]
    force: bool,
    /// Print the matrix and the translation as one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    text: Text,
    #[command(flatten)]
    axes: ModelAxes,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> anyhow::Result<()> {
    let Arguments { model: source, output, text, .. } = arguments;
    if !write::EXTENSIONS.contains(&files::extension_of(output).as_str()) {
        return Err(wrong_call("the output's name must end in .stl, .obj, .ply or .glb"));
    }
    anyhow::ensure!(
        arguments.force || !files::is_same_file(source, output),
        "{} is the model's own file; --force replaces it",
        output.display()
    );
    let reading = text.read("--orientation", &arguments.orientation)?;
    let mut state = State::default();
    state.subject.path = Some(source.clone());
    arguments.axes.apply(text.convention, &mut state.subject)?;
    state.update(Action::SetSettings(state.settings.with_convention(reading.convention)));
    state.update(Action::Paste(PasteAction::Take(reading)));

    let model = info::load(source)?;
    let turned = state.export_turn()(&model, arguments.about);
    write::export(&turned, output)?.iter().for_each(terminal::warn);

    let (rows, translation) = (turned.rotation.transpose().to_cols_array_2d(), turned.translation.to_array());
    let mut printed = String::new();
    if arguments.json {
        let mut line = JsonLine::begin(&mut printed);
        line.rows("matrix", &rows);
        line.list("translation", Some(&translation));
        line.end();
    } else {
        for (name, numbers) in ["matrix:     ", "            ", "            "]
            .into_iter()
            .zip(rows)
            .chain([("translation:", translation)])
        {
            printed += &format!("{name} ");
            write_numbers(&mut printed, &numbers, " ");
            printed.push('\n');
        }
    }
    Ok(out.write_all(printed.as_bytes())?)
}
