//! `trackball interpolate`: evenly timed samples between rotations.

use std::io::Write;

use trackball_viewer::rotation::{Convention, Curve, Form, Key, Method, write_numbers};

use super::options::{self, List, Text};
use crate::log::{CsvFormat, write_csv};
use crate::store::readout::JsonLine;
use crate::text::terminal;

#[derive(clap::Args)]
pub struct Arguments {
    /// Two or more keys
    #[arg(value_name = "ROTATION", num_args = 2.., required = true)]
    keys: Vec<String>,
    /// How many samples, the first and the last key included
    #[arg(long, value_name = "N", default_value_t = 11, value_parser = clap::value_parser!(u32).range(2..=100_000_000))]
    steps: u32,
    /// How to move between the keys
    #[arg(long, value_name = "NAME", default_value_t, ignore_case = true, value_parser = options::one_of(Method::all()))]
    method: Method,
    /// The keys' times [default: 0,1,2…]
    #[arg(long, value_name = "LIST", value_parser = options::list)]
    times: Option<List>,
    /// Only this form's numbers. Without it, each line is the time and wxyz, or for the matrix method the time and the matrix
    #[arg(long, value_name = "FORM", value_parser = options::written_form)]
    to: Option<Form>,
    /// One line of JSON for each sample, with its time as t
    #[arg(long, conflicts_with_all = ["to", "csv"])]
    json: bool,
    /// A table with a header and times, which `log` and --play read
    #[arg(long)]
    csv: bool,
    /// Give the samples in this engine's numbers
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = options::one_of(Convention::all()))]
    to_convention: Option<Convention>,
    #[command(flatten)]
    text: Text,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> anyhow::Result<()> {
    let &Arguments { steps, method, to, .. } = arguments;
    let (keys, given_in) = arguments.text.keys(&arguments.keys, arguments.times.as_ref())?;
    let (convention, unit) = (arguments.to_convention.unwrap_or(given_in), arguments.text.unit().unwrap_or_default());
    let keys: Vec<Key> =
        keys.into_iter().map(|key| Key { rotation: given_in.convert(key.rotation, convention), ..key }).collect();
    let curve = Curve::new(&keys, method)?.with_euler_order(convention.euler().order());
    let (start, end) = curve.span();
    let time = |step: u32| {
        if step + 1 == steps { end } else { start + (end - start) * f64::from(step) / f64::from(steps - 1) }
    };
    let samples = (0..steps).map(time).map(|time| (time, curve.sample(time)));
    let collapsed =
        |time: f64| terminal::note(format_args!("at {time} the matrix has collapsed, and has no nearest rotation"));

    if arguments.csv {
        let rows = samples.filter_map(|(time, sample)| {
            Some((Some((time * 1e9).round() as i64), sample.rotation.ok_or_else(|| collapsed(time)).ok()?))
        });
        return Ok(write_csv(
            out,
            rows.map(|(stamp_ns, rotation)| crate::log::Stamped { stamp_ns, rotation }),
            CsvFormat { form: to.unwrap_or(Form::Wxyz), unit, convention: Some(convention) },
        )?);
    }
    let form = to.unwrap_or(if method == Method::Matrix { Form::Matrix } else { Form::Wxyz });
    let mut line = String::new();
    for (time, sample) in samples {
        line.clear();
        if arguments.json {
            let mut json = JsonLine::begin(&mut line);
            json.number("t", time);
            json.sample(sample, convention, None);
            if method == Method::Matrix {
                json.number("determinant", sample.determinant());
            }
            json.end();
        } else {
            let numbers = match (form, sample.rotation) {
                (Form::Matrix, _) => sample.matrix.as_flattened().to_vec(),
                (Form::MatrixColumns, _) => (0..9).map(|i| sample.matrix[i % 3][i / 3]).collect(),
                (_, Some(rotation)) => form.numbers(rotation, convention, unit).unwrap_or_default(),
                (_, None) => {
                    collapsed(time);
                    form.numbers(Default::default(), convention, unit).into_iter().flatten().map(|_| f64::NAN).collect()
                }
            };
            write_numbers(&mut line, &Vec::from_iter(to.is_none().then_some(time).into_iter().chain(numbers)), " ");
            line.push('\n');
        }
        out.write_all(line.as_bytes())?;
    }
    Ok(())
}
