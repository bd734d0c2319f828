//! Fixed text layouts, in which a number's position determines its meaning.
//!
//! Each layout is a row of [`LAYOUTS`]. `ros` parses tf's publisher and Gazebo, `tags` the XML of robot descriptions,
//! `robots` robot arm languages, and `scenes` the output of 3D programs. `matlab` and `opencv` rewrite those tools'
//! matrices as plain lists.

mod matlab;
mod opencv;
mod robots;
mod ros;
mod scenes;
mod tags;

use trackball_rotation::Form;
use trackball_rotation::internal::truncated;

pub(super) use self::matlab::without_matlab_headers;
pub(super) use self::opencv::with_opencv_matrices_as_lists;
use super::code;
use super::context::Context;
use super::field::Number;
use super::lexer::{self, Token};
use super::outcome::{self, Outcome};
use super::reading::ReadError;
use super::signatures::SearchIndex;
use super::tools::Tool;

/// Maximum number of rotations that a layout returns, which is enough to report that there are several.
const MAX_FOUND: usize = 64;

/// The rotations that a layout finds. The list is empty if the text is not in that layout.
type Found = Result<Vec<Outcome>, ReadError>;

type Layout = fn(&str, &Context) -> Found;

/// Each layout's parser, with a substring that every text in that layout contains.
const LAYOUTS: &[(&str, Layout)] = &[
    ("static_transform_publisher", ros::static_transform_publisher),
    ("RPY (rad)", ros::gazebo_pose),
    ("<", tags::poses),
    ("=\"", tags::mujoco_attribute),
    ("]", robots::abb),
    ("A", robots::kuka_or_fanuc),
    ("W", robots::kuka_or_fanuc),
    ("p[", robots::universal_robots),
    ("xformOp", scenes::usd),
    ("setAttr", scenes::maya),
    (" - ", scenes::godot_3),
    ("|", scenes::unreal_transform),
    (" ", scenes::colmap),
];

/// The rotations of a text that has one of the layouts.
pub(super) fn read(searched: SearchIndex<'_>, context: &Context) -> Option<Found> {
    let possible = LAYOUTS.iter().filter(|(mark, _)| searched.contains(mark));
    let mut tried = possible.map(|(_, layout)| layout(searched.text, context));
    let found = tried.find(|found| !matches!(found.as_deref(), Ok([])))?;
    Some(found.and_then(|outcomes| outcome::require_each_clear(&outcomes).map(|()| outcomes)))
}

/// Parses a text that must contain only numbers. A xacro expression such as `${pi/2}` counts as a number.
fn numbers_in(text: &str, context: &Context) -> Result<Vec<Number>, ReadError> {
    // A space after each comma stops it from being read as a decimal separator.
    let spelled = text.replace("${", "(").replace('}', ")").replace(',', ", ");
    let lexed = lexer::lex(&spelled)?;
    let tokens = code::evaluate(&spelled, lexed, context)?.tokens;
    let mut numbers = Vec::new();
    for token in tokens {
        match token {
            Token::Number(quantity) => numbers.push(Number::from(quantity)),
            Token::Open | Token::Close => {}
            _ => {
                let cause =
                    format!("\"{}\" must contain only numbers; replace variables with values", truncated(text.trim()));
                return Err(ReadError::malformed(cause));
            }
        }
    }
    Ok(numbers)
}

/// Parses exactly `N` numbers. `what` names them in the error message.
fn counted<const N: usize>(text: &str, what: &str, context: &Context) -> Result<[Number; N], ReadError> {
    numbers_in(text, context)?.try_into().map_err(|numbers: Vec<Number>| {
        ReadError::malformed(format!(
            "{what} takes {N} numbers, but \"{}\" has {}",
            truncated(text.trim()),
            numbers.len()
        ))
    })
}

/// The plain numbers at the start of a text, between spaces, commas, brackets and quotes.
fn leading_numbers(text: &str, max_count: usize) -> Vec<Number> {
    let words = text.split(|letter: char| letter.is_whitespace() || ",;()[]{}\"'".contains(letter));
    let numbers = words.filter(|word| !word.is_empty()).map_while(|word| word.replace('−', "-").parse().ok());
    numbers.take(max_count).map(Number::plain).collect()
}

/// The text after each occurrence of `mark`.
fn after_each<'a>(text: &'a str, mark: &'a str) -> impl Iterator<Item = &'a str> {
    text.match_indices(mark).take(MAX_FOUND).map(move |(at, _)| &text[at + mark.len()..])
}

/// Reads a tool's rotation and position. The position is in the tool's unit of length.
fn pose(tool: Tool, position: &[Number], form: Form, rotation: &[Number], context: &Context) -> Outcome {
    let outcome = context.read(Some(tool), context.form(Some(tool), form), rotation);
    let &[x, y, z] = position else { return outcome };
    outcome::changed(outcome, |reading| {
        reading.set_translation([x.value, y.value, z.value]);
        reading.length_unit = tool.length_unit;
    })
}
