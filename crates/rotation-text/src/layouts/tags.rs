//! The poses in the XML of URDF, SDFormat and MuJoCo.
//!
//! People paste fragments, with tags that are never closed, so a parser of whole documents would refuse them.

use trackball_rotation::internal::truncated;
use trackball_rotation::{Axis, Convention, EulerFrame, EulerOrder, Form};

use super::{Found, MAX_FOUND, counted, numbers_in, pose};
use crate::ReadError;
use crate::context::Context;
use crate::field::Number;
use crate::outcome::Outcome;
use crate::tools::{MUJOCO, SDFORMAT, Tool, URDF};

struct Tag<'a> {
    name: &'a str,
    attributes: Vec<(&'a str, &'a str)>,
    /// The text between this tag and the next.
    content: &'a str,
    /// Whether an attribute's value is unquoted or truncated.
    is_broken: bool,
}

impl<'a> Tag<'a> {
    /// Parses the text that follows a `<`.
    fn parse(text: &'a str) -> Self {
        let (mut rest, content) = text.split_once('>').unwrap_or((text, ""));
        let name = rest.split(|letter: char| letter.is_whitespace() || letter == '/').next().unwrap_or_default();
        let mut attributes = Vec::new();
        while let Some((before, after)) = rest.split_once('=')
            && let Some((value, after)) = quoted(after.trim_start())
        {
            attributes.push((before.split_whitespace().next_back().unwrap_or_default(), value));
            rest = after;
        }
        Self { name, attributes, content, is_broken: rest.contains('=') }
    }

    fn get(&self, key: &str) -> Option<&'a str> {
        self.attributes.iter().find(|(name, _)| *name == key).map(|&(_, value)| value)
    }
}

/// Splits off a leading quoted string. Curly quotes from a word processor are accepted.
fn quoted(text: &str) -> Option<(&str, &str)> {
    const QUOTES: [char; 6] = ['"', '\'', '“', '”', '‘', '’'];
    text.strip_prefix(QUOTES)?.split_once(QUOTES)
}

pub(super) fn poses(text: &str, context: &Context) -> Found {
    let mut tags = Vec::new();
    for (index, part) in text.split("<!--").enumerate() {
        let outside_comment = if index == 0 { part } else { part.split_once("-->").map_or("", |(_, after)| after) };
        tags.extend(outside_comment.split('<').skip(1).map(Tag::parse));
    }
    let compilers: Vec<&Tag<'_>> = tags.iter().filter(|tag| tag.name == "compiler").collect();
    // Of several compiler tags, the last that has a setting decides it.
    let [angle, order] = ["angle", "eulerseq"].map(|key| compilers.iter().rev().find_map(|compiler| compiler.get(key)));
    let mut found = Vec::new();
    for tag in &tags {
        if found.len() == MAX_FOUND {
            break;
        }
        found.extend(match tag.name {
            "pose" if !tag.content.trim().is_empty() => Some(sdformat(tag, context)),
            "origin" if tag.is_broken || !tag.attributes.is_empty() => Some(urdf(tag, context)),
            _ => mujoco(tag, angle, order, context),
        });
    }
    Ok(found)
}

/// Reads an attribute such as `euler="30 0 0"` without its tag. Only the user's convention shows that it is MuJoCo's.
pub(super) fn mujoco_attribute(text: &str, context: &Context) -> Found {
    if context.user_convention != Some(Convention::MuJoCo) || text.contains('<') {
        return Ok(Vec::new());
    }
    Ok(Vec::from_iter(mujoco(&Tag::parse(text), None, None, context)))
}

/// Reads the pose in a URDF tag. A missing `xyz` or `rpy` attribute is zero.
fn urdf(tag: &Tag<'_>, context: &Context) -> Outcome {
    if tag.is_broken {
        return Err(ReadError::malformed("an attribute of the origin has no quotes around it, or is cut short"));
    }
    if let Some((key, _)) = tag.attributes.iter().find(|(key, _)| !["xyz", "rpy", "quat_xyzw"].contains(key)) {
        return Err(ReadError::malformed(format!("a URDF's origin has xyz and rpy, but no {}", truncated(key))));
    }
    let position = tag.get("xyz").map(|xyz| counted::<3>(xyz, "xyz", context)).transpose()?;
    let position = position.as_ref().map_or(&[][..], |position| position);
    match tag.get("quat_xyzw") {
        Some(quaternion) => pose(URDF, position, Form::Xyzw, &counted::<4>(quaternion, "quat_xyzw", context)?, context),
        None => pose(
            URDF,
            position,
            Form::Euler,
            &counted::<3>(tag.get("rpy").unwrap_or("0 0 0"), "rpy", context)?,
            context,
        ),
    }
}

fn sdformat(tag: &Tag<'_>, context: &Context) -> Outcome {
    let tool = match tag.get("degrees") {
        Some("true" | "True" | "TRUE" | "1") => SDFORMAT.in_degrees(),
        Some(_) => SDFORMAT,
        None => SDFORMAT.by_default(),
    };
    match tag.get("rotation_format") {
        None | Some("euler_rpy") => {
            let numbers = counted::<6>(tag.content, "a pose", context)?;
            pose(tool, &numbers[..3], Form::Euler, &numbers[3..], context)
        }
        Some("quat_xyzw") => {
            let numbers = counted::<7>(tag.content, "a pose with a quaternion", context)?;
            pose(SDFORMAT, &numbers[..3], Form::Xyzw, &numbers[3..], context)
        }
        Some(other) => Err(ReadError::malformed(format!("SDFormat has no rotation_format \"{}\"", truncated(other)))),
    }
}

fn mujoco(tag: &Tag<'_>, angle_unit: Option<&str>, order: Option<&str>, context: &Context) -> Option<Outcome> {
    let keys = ["quat", "euler", "axisangle", "xyaxes", "zaxis"];
    let (key, value) = keys.into_iter().find_map(|key| Some((key, tag.get(key)?)))?;
    let tool = match angle_unit {
        Some("radian") => MUJOCO.in_radians(),
        Some(_) => MUJOCO,
        None => MUJOCO.by_default(),
    };
    Some(mujoco_pose(tag, key, value, order, tool, context))
}

fn mujoco_pose(tag: &Tag<'_>, key: &str, value: &str, order: Option<&str>, tool: Tool, context: &Context) -> Outcome {
    let position = tag.get("pos").map_or(Ok(Vec::new()), |position| numbers_in(position, context))?;
    let read = |tool, form, numbers: &[Number]| pose(tool, &position, form, numbers, context);
    match (key, order) {
        ("quat", _) => read(MUJOCO, Form::Wxyz, &counted::<4>(value, key, context)?),
        ("axisangle", _) => read(tool, Form::AxisAngle, &counted::<4>(value, key, context)?),
        ("euler", None) => read(tool, Form::Euler, &counted::<3>(value, key, context)?),
        ("euler", Some(letters)) => read(tool, euler_order(letters)?, &counted::<3>(value, key, context)?),
        ("zaxis", _) => {
            let from_to = [Axis::Z.vector().map(Number::plain), counted(value, key, context)?];
            // Any horizontal axis turns z to −z, and MuJoCo takes x.
            if let [0.0, 0.0, ..0.0] = from_to[1].map(|number| number.value) {
                return read(MUJOCO, Form::Wxyz, &[0.0, 1.0, 0.0, 0.0].map(Number::plain));
            }
            read(MUJOCO, Form::FromTo, from_to.as_flattened())
        }
        _ => {
            // MuJoCo orthogonalises the second axis against the first.
            let [a, b, c, d, e, f] = counted::<6>(value, key, context)?.map(|number| number.value);
            let x = glam::dvec3(a, b, c).normalize_or_zero();
            let z = x.cross(glam::dvec3(d, e, f)).normalize_or_zero();
            let columns = [x, z.cross(x), z].map(|axis| axis.to_array().map(Number::plain));
            read(MUJOCO, Form::MatrixColumns, columns.as_flattened())
        }
    }
}

/// Parses MuJoCo's `eulerseq`. Lower-case letters are intrinsic, which is the opposite of SciPy.
fn euler_order(letters: &str) -> Result<Form, ReadError> {
    let is_lower_case = !letters.contains(char::is_uppercase);
    let frame = if is_lower_case { EulerFrame::Intrinsic } else { EulerFrame::Extrinsic };
    let order = Axis::from_three_letters(letters).and_then(|axes| EulerOrder::new(frame, axes));
    match order {
        Some(order) if is_lower_case || !letters.contains(char::is_lowercase) => Ok(Form::Ordered(order)),
        _ => Err(ReadError::malformed(format!("eulerseq \"{}\" is not a valid Euler order", truncated(letters)))),
    }
}
