//! Texts with a layout of their own, in which a number's place says what it is.
//!
//! Each layout is a row of [`LAYOUTS`]. `ros` has tf's publisher and Gazebo, `tags` the XML of robot descriptions,
//! `robots` the makers of arms, `scenes` the files and prints of 3D programs, and `matlab` takes out MATLAB's headers.

mod matlab;
mod robots;
mod ros;
mod scenes;
mod tags;

use trackball_rotation::Form;
use trackball_rotation::internal::shortened;

pub(super) use self::matlab::without_matlabs_headers;
use super::code;
use super::context::Context;
use super::field::Number;
use super::lexer::{self, Token};
use super::outcome::{self, Outcome};
use super::reading::ReadError;
use super::signatures::Searched;
use super::tools::Tool;

/// A layout gives no more of a text's rotations than this, which is enough to say that there are several.
const MAX_FOUND: usize = 64;

/// What a layout finds: nothing if the text is not its own.
type Found = Result<Vec<Outcome>, ReadError>;

type Layout = fn(&str, &Context) -> Found;

/// Each layout has a mark that its texts cannot be without.
const LAYOUTS: &[(&str, Layout)] = &[
    ("static_transform_publisher", ros::static_transform_publisher),
    ("RPY (rad)", ros::gazebo_pose),
    ("<", tags::poses),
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
pub(super) fn read(searched: Searched<'_>, context: &Context) -> Option<Found> {
    let possible = LAYOUTS.iter().filter(|(mark, _)| searched.contains(mark));
    let mut tried = possible.map(|(_, layout)| layout(searched.text, context));
    let found = tried.find(|found| !matches!(found.as_deref(), Ok([])))?;
    Some(found.and_then(|outcomes| outcome::require_each_clear(&outcomes).map(|()| outcomes)))
}

/// The numbers of a text that should have nothing else. xacro's `${pi/2}` is one.
fn numbers_in(text: &str, context: &Context) -> Result<Vec<Number>, ReadError> {
    // A space after each comma keeps it from being taken for a decimal mark.
    let spelled = text.replace("${", "(").replace('}', ")").replace(',', ", ");
    let lexed = lexer::lex(&spelled)?;
    let tokens = code::work_out(&spelled, lexed, context)?.tokens;
    let mut numbers = Vec::new();
    for token in tokens {
        match token {
            Token::Number(amount) => numbers.push(Number::from(amount)),
            Token::Open | Token::Close => {}
            _ => {
                let cause =
                    format!("\"{}\" is not only numbers; put in the value of each name", shortened(text.trim()));
                return Err(ReadError::malformed(cause));
            }
        }
    }
    Ok(numbers)
}

/// Exactly so many numbers. `what` names them in a message.
fn counted<const N: usize>(text: &str, what: &str, context: &Context) -> Result<[Number; N], ReadError> {
    numbers_in(text, context)?.try_into().map_err(|numbers: Vec<Number>| {
        ReadError::malformed(format!(
            "{what} takes {N} numbers, but \"{}\" has {}",
            shortened(text.trim()),
            numbers.len()
        ))
    })
}

/// The plain numbers at the start of a text, between spaces, commas, brackets and quotes.
fn leading_numbers(text: &str, most: usize) -> Vec<Number> {
    let words = text.split(|letter: char| letter.is_whitespace() || ",;()[]{}\"'".contains(letter));
    let numbers = words.filter(|word| !word.is_empty()).map_while(|word| word.replace('−', "-").parse().ok());
    numbers.take(most).map(Number::plain).collect()
}

/// The text after each place at which a mark stands.
fn after_each<'a>(text: &'a str, mark: &'a str) -> impl Iterator<Item = &'a str> {
    text.match_indices(mark).take(MAX_FOUND).map(move |(at, _)| &text[at + mark.len()..])
}

/// A tool's rotation with its position, whose unit is the tool's.
fn pose(tool: Tool, position: &[Number], form: Form, rotation: &[Number], context: &Context) -> Outcome {
    let outcome = context.read(Some(tool), context.form(Some(tool), form), rotation);
    let &[x, y, z] = position else { return outcome };
    outcome::changed(outcome, |reading| {
        reading.take_translation([x.value, y.value, z.value]);
        reading.length_unit = tool.length_unit;
    })
}
