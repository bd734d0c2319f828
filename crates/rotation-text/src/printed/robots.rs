//! Positions as the makers of robot arms write them.

use trackball_rotation::{Axis, EulerFrame, EulerOrder, Form};

use super::{Found, MAX_FOUND, after_each, counted, leading_numbers, pose};
use crate::ReadError;
use crate::context::Context;
use crate::field::Number;
use crate::lexer::{self, Token};
use crate::signatures::has_mark;
use crate::tools::{ABB, FANUC, KUKA, UNIVERSAL_ROBOTS};

/// No position and quaternion of ABB's take more room than this.
const MAX_POSE_LETTERS: usize = 240;

/// RAPID has `[[x, y, z], [q1, q2, q3, q4], …]` with the scalar first. Without its type's name, the shape must be whole.
pub(super) fn abb(text: &str, context: &Context) -> Found {
    let is_rapid = text.contains(":=")
        && ["robtarget", "pose", "tooldata", "wobjdata", "orient"].iter().any(|name| has_mark(text, name));
    let packed: String = text.chars().filter(|letter| !letter.is_whitespace()).collect();
    let mut found = Vec::new();
    for after in after_each(&packed, "[[") {
        let start: String = after.chars().take(MAX_POSE_LETTERS).collect();
        let lists: Vec<_> =
            start.split("],[").map(|list| leading_numbers(list.split(']').next().unwrap_or(list), 7)).collect();
        let sizes: Vec<usize> = lists.iter().map(Vec::len).collect();
        if sizes.starts_with(&[3, 4, 4, 6]) || (is_rapid && sizes.starts_with(&[3, 4])) {
            found.push(pose(ABB, &lists[0], Form::Wxyz, &lists[1], context));
        }
    }
    if found.is_empty() && is_rapid && has_mark(text, "orient") {
        for numbers in after_each(text, ":=").map(|after| leading_numbers(after, 5)).filter(|all| all.len() == 4) {
            found.push(pose(ABB, &[], Form::Wxyz, &numbers, context));
        }
    }
    Ok(found)
}

/// KUKA's A, B and C turn about z, the new y and the new x. FANUC's W, P and R turn about the fixed x, y and z.
pub(super) fn kuka_or_fanuc(text: &str, context: &Context) -> Found {
    let has_all = |keys: [&str; 3]| keys.iter().all(|key| has_mark(text, key));
    let (tool, keys, frame, axes) = if has_all(["A", "B", "C"]) {
        (KUKA, ["A", "B", "C"], EulerFrame::Intrinsic, [Axis::Z, Axis::Y, Axis::X])
    } else if has_all(["W", "P", "R"]) {
        (FANUC, ["W", "P", "R"], EulerFrame::Extrinsic, Axis::ALL)
    } else {
        return Ok(Vec::new());
    };
    // Neither maker has decimal commas, though KUKA's have no space after them.
    let spaced = text.replace(',', ", ").replace('-', " -").replace("e -", "e-").replace("E -", "E-");
    let Ok(lexed) = lexer::lex(if text.contains('.') { &spaced } else { text }) else { return Ok(Vec::new()) };
    let tokens: Vec<_> = lexed.tokens.into_iter().filter(|token| *token != Token::Assign).collect();
    let values_of = |wanted: &str| {
        let value = |pair: &[Token<'_>]| match *pair {
            [Token::Word(key) | Token::Prefix(key), Token::Number(amount)] if key == wanted => {
                Some(Number::from(amount))
            }
            _ => None,
        };
        tokens.windows(2).filter_map(value).take(MAX_FOUND).collect::<Vec<_>>()
    };
    let angles = keys.map(values_of);
    let position = ["X", "Y", "Z"].map(values_of);
    let count = angles[0].len();
    let has_position = position.iter().all(|values| values.len() == count);
    // Anyone may call three things A, B and C, and a quaternion has a D as well.
    let is_makers = has_position || tool == FANUC || text.contains("{A ");
    if !is_makers || angles.iter().any(|values| values.len() != count) || !values_of("D").is_empty() {
        return Ok(Vec::new());
    }
    let read = |place: usize| {
        let position: Vec<Number> = position.iter().filter(|_| has_position).map(|values| values[place]).collect();
        let angles = angles.each_ref().map(|values| values[place]);
        let order = EulerOrder::new(frame, axes).ok_or_else(|| ReadError::malformed("an axis follows itself"))?;
        pose(tool, &position, Form::Ordered(order), &angles, context)
    };
    Ok((0..count).map(read).collect())
}

/// URScript's `p[x, y, z, rx, ry, rz]` ends in a rotation vector.
pub(super) fn universal_robots(text: &str, context: &Context) -> Found {
    let mut found = Vec::new();
    for after in after_each(text, "p[") {
        let before = &text[..text.len() - after.len() - "p[".len()];
        let inside = after.split(']').next().unwrap_or_default();
        if before.ends_with(|letter: char| letter.is_alphanumeric() || letter == '_')
            || inside.matches(',').count() != 5
        {
            continue;
        }
        if has_mark(text, "pose_inv") || has_mark(text, "pose_trans") || has_mark(text, "pose_add") {
            return Err(ReadError::malformed("URScript's pose functions change the pose; give what they return"));
        }
        let numbers = counted::<6>(inside, "a pose", context)?;
        found.push(pose(UNIVERSAL_ROBOTS, &numbers[..3], Form::RotationVector, &numbers[3..], context));
    }
    Ok(found)
}
