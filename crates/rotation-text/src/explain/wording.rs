//! A mistake as a sentence, as options for `convert`, and as a line of code.

use trackball_rotation::{AngleUnit, Axis, Convention, Direction, EulerFrame, EulerOrder, Form, Rotation};

use super::axes::{self, Kind};
use super::source::Source;
use super::{Diagnosis, Mistake, Verdict};
use crate::Reading;

/// The axis whose Euler angle has the other sign. That is one slip, though it takes an inverse and a mirror to mend it.
pub(super) fn slipped_sign(mistake: &Mistake<'_>) -> Option<Axis> {
    match (mistake.source.choice.form, mistake.axes.kind) {
        (Some(Form::Ordered(order)), Kind::Mirror(axis)) if mistake.is_inverse && !order.is_proper() => Some(axis),
        _ => None,
    }
}

pub(super) fn sentence(mistake: &Mistake<'_>, expected: &Reading) -> String {
    let source = mistake.source;
    let mut clauses = Vec::new();
    match (slipped_sign(mistake), source.readings[0].form) {
        (Some(axis), Form::Ordered(order)) => {
            let frame = match order.frame() {
                EulerFrame::Intrinsic => EulerFrame::Extrinsic,
                EulerFrame::Extrinsic => EulerFrame::Intrinsic,
            };
            clauses.push(ordered_angles(order.with_frame(frame), source));
            clauses.push(format!("the one about {} has the opposite sign", axis.name()));
        }
        _ => {
            clauses.extend(reading_clause(source));
            if mistake.is_inverse {
                clauses.push("the rotation is the inverse".to_owned());
            }
            clauses.extend(axes_clause(mistake));
        }
    }
    let read = source.last_reading();
    let are_quaternions = [read.form, expected.form].iter().all(|form| matches!(form, Form::Wxyz | Form::Xyzw));
    if are_quaternions
        && !mistake.is_inverse
        && mistake.axes.kind == Kind::None
        && read.rotation.dot(expected.rotation) < 0.0
    {
        clauses.push("all four signs are flipped, which leaves the rotation the same".to_owned());
    }
    let mut sentence = match clauses.as_slice() {
        [] => "they are the same rotation, as far as their digits show".to_owned(),
        [only] => only.clone(),
        [first @ .., last] => format!("{}, and {last}", first.join(", ")),
    };
    if source.choice.is_bare {
        sentence.insert_str(0, "whatever the text calls them, ");
    }
    sentence[..1].make_ascii_uppercase();
    sentence + "."
}

fn unit_name(source: &Source) -> &'static str {
    if source.readings[0].unit == Some(AngleUnit::Radians) { "radians" } else { "degrees" }
}

/// Text that says what it is needs no clause.
fn reading_clause(source: &Source) -> Option<String> {
    let unit = unit_name(source);
    Some(match source.choice.form {
        None => return source.choice.unit.map(|_| format!("the angles are in {unit}")),
        Some(form @ (Form::Wxyz | Form::Xyzw)) => format!("the components are in {form} order"),
        Some(Form::MatrixColumns) => "the matrix is transposed: it is listed by columns, or is the inverse".to_owned(),
        Some(Form::RotationVector) => {
            "the numbers are a rotation vector, the axis times the angle in radians".to_owned()
        }
        Some(Form::Ordered(order)) => ordered_angles(order, source),
        Some(Form::Euler) => {
            let convention = source.readings[0].convention;
            let listing = convention.euler();
            let (names, order) = (listing.names().join(", "), listing.order());
            format!("the angles are {}'s ({names}; {order}) in {unit}", convention.title())
        }
        Some(_) => format!("the numbers are an axis, and an angle in {unit}"),
    })
}

fn ordered_angles(order: EulerOrder, source: &Source) -> String {
    let clause = format!("the angles are {order} in {}", unit_name(source));
    match source.choice.listing {
        Some(listing) => format!("{clause}, but listed {}", listing.map(Axis::name).join(", ")),
        None => clause,
    }
}

fn axes_clause(mistake: &Mistake<'_>) -> Option<String> {
    let axes = mistake.axes;
    let engines = axes.engines_from(mistake.source).map(|engines| engines.map(Convention::title));
    let world = format!("the world's axes are {}", apart(axes.world));
    let body = format!("the body's axes are {}", apart(axes.body.inverse()));
    Some(match (axes.kind, engines) {
        (Kind::None, _) => return None,
        (Kind::Mirror(axis), Some([from, to])) if is_change_of_hand(mistake) => {
            format!("the {} axis is mirrored, as from {from}'s axes to {to}'s", axis.name())
        }
        (Kind::Mirror(axis), Some([from, to])) => {
            format!(
                "the axes are a half turn about {0} apart, as from {from}'s to {to}'s, or {0} is mirrored",
                axis.name()
            )
        }
        (Kind::Mirror(axis), None) => format!("the {} axis is mirrored", axis.name()),
        (_, Some([from, to])) => {
            let name = axes::name_of(axes.world)
                .filter(|names| axes.kind == Kind::Both && !is_change_of_hand(mistake) && !names.contains(&from));
            let aside = name.map_or(String::new(), |[from, to]| format!(" ({from} to {to})"));
            format!("the numbers are in {from}'s axes where {to}'s were expected{aside}")
        }
        (Kind::Both, None) => format!("the axes of both world and body are {}", apart(axes.world)),
        (Kind::World, None) => world,
        (Kind::Body, None) => body,
        (Kind::Each, None) => format!("{world} while {body}"),
    })
}

fn is_change_of_hand(mistake: &Mistake<'_>) -> bool {
    let engines = mistake.axes.engines_from(mistake.source);
    engines.is_some_and(|[from, to]| from.world().is_right_handed() != to.world().is_right_handed())
}

/// A rotation of the cube, by its whole degrees about an axis of small whole numbers.
fn whole_axis_and_degrees(turn: Rotation) -> ([i8; 3], i16) {
    let (axis, angle) = turn.aligned_with(Rotation::IDENTITY).axis_angle();
    let axis = axis.map(|component| if component.abs() < 0.1 { 0 } else { component.signum() as i8 });
    let degrees = angle.degrees().round() as i16;
    let is_backwards = axis.iter().find(|&&component| component != 0) == Some(&-1);
    match is_backwards {
        true => (axis.map(|component| -component), if degrees == 180 { 180 } else { -degrees }),
        false => (axis, degrees),
    }
}

fn own_axis(axis: [i8; 3]) -> Option<Axis> {
    Axis::ALL.into_iter().find(|own| own.vector() == axis.map(f64::from))
}

fn apart(turn: Rotation) -> String {
    let (axis @ [x, y, z], degrees) = whole_axis_and_degrees(turn);
    let about = own_axis(axis).map_or(format!("({x}, {y}, {z})"), |axis| axis.name().to_owned());
    match axes::name_of(turn) {
        Some([from, to]) => format!("to be changed from {from} to {to} ({}° about {about})", degrees.abs()),
        None => format!("{degrees}° about {about} apart"),
    }
}

pub(super) fn options(mistake: &Mistake<'_>) -> Vec<String> {
    let choice = mistake.source.choice;
    let engines = mistake.axes.engines_from(mistake.source);
    let mut options = Vec::new();
    let mut add = |option: &str, value: Option<String>| options.extend([option.to_owned()].into_iter().chain(value));
    if choice.is_bare {
        add("--bare", None);
    }
    if let Some(form) = choice.form {
        add("--from", Some(form.to_string()));
    }
    if let Some(listing) = choice.listing {
        add("--listed", Some(listing.map(Axis::name).concat()));
    }
    if choice.unit.is_some() {
        add(&format!("--{}", unit_name(mistake.source)), None);
    }
    let stated = mistake.source.readings[0].stated_convention;
    if let Some(from) = choice.convention.or(engines.map(|[from, _]| from).filter(|&from| stated != Some(from))) {
        add("--convention", Some(from.to_string()));
    }
    if mistake.is_inverse {
        add("--inverse", None);
    }
    if let Some([_, to]) = engines {
        add("--to-convention", Some(to.to_string()));
        return options;
    }
    for (option, turn) in [("--then", mistake.axes.world), ("--then-body", mistake.axes.body)] {
        if !axes::is_same(turn, Rotation::IDENTITY) {
            let ([x, y, z], degrees) = whole_axis_and_degrees(turn);
            add(option, Some(format!("axis-angle: {x} {y} {z} {degrees}deg")));
        }
    }
    options
}

pub(super) fn code(mistake: &Mistake<'_>) -> String {
    let factor = |turn: Rotation| {
        let (axis, degrees) = whole_axis_and_degrees(turn);
        match own_axis(axis) {
            _ if degrees == 0 => None,
            Some(axis) => Some(format!("Rotation.from_euler('{}', {degrees}, degrees=True)", axis.name())),
            None => {
                let [x, y, z] = axis.map(|component| component * degrees.signum() as i8);
                Some(format!("Rotation.from_quat([{x}, {y}, {z}, {}])", u8::from(degrees != 180)))
            }
        }
    };
    let read = reading_code(mistake.source) + if mistake.is_inverse { ".inv()" } else { "" };
    let factors = [factor(mistake.axes.world), Some(read), factor(mistake.axes.body)];
    let code = factors.into_iter().flatten().collect::<Vec<_>>().join(" * ");
    // Labelled angles may stand in any sequence, so the code says which it takes.
    let Source { choice, readings, .. } = mistake.source;
    match readings[0].form.euler_listing(readings[0].convention) {
        _ if readings[0].is_worked_out() => format!("{code}  # r is what the text comes to"),
        Some(listing) if !choice.is_bare && !matches!(choice.form, Some(Form::Ordered(_))) => {
            format!("{code}  # v = [{}]", listing.names().join(", "))
        }
        _ => code,
    }
}

/// Labelled numbers have no sequence of their own, so they are named.
fn reading_code(source: &Source) -> String {
    let reading = &source.readings[0];
    if reading.is_worked_out() {
        return "r".to_owned();
    }
    let is_bare = source.choice.form.is_some();
    let degrees = if reading.unit == Some(AngleUnit::Radians) { "" } else { ", degrees=True" };
    if let Some(listing) = reading.form.euler_listing(reading.convention) {
        let order = listing.order();
        let mut angles = [const { String::new() }; 3];
        for (listed, (direction, place)) in listing.directions().into_iter().zip(listing.places()).enumerate() {
            let sign = if matches!(direction, Direction::Minus(_)) { "-" } else { "" };
            angles[place] = format!("{sign}v[{}]", source.places()[listed]);
        }
        let angles =
            if angles == ["v[0]", "v[1]", "v[2]"] { "v".to_owned() } else { format!("[{}]", angles.join(", ")) };
        let letters = order.axes().map(Axis::name).concat();
        let letters = if order.frame() == EulerFrame::Intrinsic { letters.to_uppercase() } else { letters };
        return format!("Rotation.from_euler('{letters}', {angles}{degrees})");
    }
    match reading.form {
        Form::Xyzw if is_bare => "Rotation.from_quat(v)".to_owned(),
        Form::Wxyz if is_bare => "Rotation.from_quat(v, scalar_first=True)".to_owned(),
        Form::Matrix | Form::MatrixColumns => {
            let shape = match (reading.translation, reading.form) {
                (None, _) => "(3, 3))",
                (Some(_), Form::Matrix) => "(-1, 4))[:3, :3]",
                (Some(_), _) => "(4, -1))[:3, :3]",
            };
            format!(
                "Rotation.from_matrix(np.reshape(v, {shape}{})",
                if reading.form == Form::Matrix { "" } else { ".T" }
            )
        }
        Form::RotationVector => "Rotation.from_rotvec(v)".to_owned(),
        Form::AxisAngle if is_bare => {
            format!("Rotation.from_rotvec(np.multiply(v[:3], v[3] / np.linalg.norm(v[:3])){degrees})")
        }
        _ => "Rotation.from_quat([x, y, z, w])".to_owned(),
    }
}

pub(super) fn verdict(diagnosis: &Diagnosis) -> String {
    let ([x, y, z], angle) = diagnosis.difference.aligned_with(Rotation::IDENTITY).axis_angle();
    let [x, y, z] = [x, y, z].map(|component| (component * 1000.0).round() / 1000.0 + 0.0);
    let difference = format!(
        "Read as {}, the numbers come nearest: a further {:.3}° about the world's ({x}, {y}, {z}) gives what was expected.",
        diagnosis.nearest,
        angle.degrees()
    );
    match diagnosis.verdict {
        Verdict::Decided => "One mistake fits, and no other that is known.".to_owned(),
        Verdict::Undecided => {
            "Several mistakes fit, since the rotation is too symmetric or too rounded to tell them apart. \
             Add another pair, with many digits and a turn about all three axes."
                .to_owned()
        }
        Verdict::TooFewDigits => {
            format!(
                "With so few digits, a mistake could fit by chance. Give more digits, or another pair. {difference}"
            )
        }
        Verdict::NothingFits => format!("No known mistake fits. {difference}"),
    }
}
