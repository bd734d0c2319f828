//! A rotation as the line of JSON that `--json` and `--print` write.

use trackball_rotation::{
    Angle, AngleUnit, Convention, EulerAngles, EulerOrder, Form, Rotation, Sample, write_numbers,
};

use crate::state::{Control, State, Translation};

/// A JSON object that is being appended to a string. It is formatted by hand for speed, because the `convert` command
/// writes millions of them.
pub struct JsonLine<'a> {
    out: &'a mut String,
}

impl<'a> JsonLine<'a> {
    pub fn begin(out: &'a mut String) -> Self {
        out.push('{');
        Self { out }
    }

    /// Writes a field's name, and returns the output string so that the caller can append the value.
    fn key(&mut self, name: &str) -> &mut String {
        if !self.out.ends_with('{') {
            self.out.push_str(", ");
        }
        self.out.extend(["\"", name, "\": "]);
        self.out
    }

    pub fn number(&mut self, name: &str, value: f64) {
        write_numbers(self.key(name), &[value], "");
    }

    /// Writes a field that holds an array of numbers, or `null` if `values` is `None`.
    pub fn list(&mut self, name: &str, values: Option<impl AsRef<[f64]>>) {
        let out = self.key(name);
        match values {
            Some(values) => bracketed(out, values.as_ref()),
            None => out.push_str("null"),
        }
    }

    pub fn rows<const N: usize>(&mut self, name: &str, rows: &[[f64; N]]) {
        let out = self.key(name);
        for (i, row) in rows.iter().enumerate() {
            out.push_str(if i == 0 { "[" } else { ", " });
            bracketed(out, row);
        }
        out.push(']');
    }

    /// Writes a sample in each representation, such as quaternion, matrix and Euler angles. All but the matrix are
    /// `null` if the sample has no rotation. `held`, if given, replaces the extracted Euler angles of the same order.
    pub fn sample(&mut self, sample: Sample, convention: Convention, held: Option<EulerAngles>) {
        let angles = |order: EulerOrder| match held {
            Some(held) if held.order == order => Some(held),
            _ => sample.rotation.map(|rotation| EulerAngles::of(rotation, order)),
        };
        let numbers = |form: Form| form.numbers(sample.rotation?, convention, AngleUnit::Degrees);
        let hpr = angles(EulerOrder::HPR);
        let listing = convention.euler();

        self.list("wxyz", sample.rotation.map(Rotation::wxyz));
        self.rows("matrix", &sample.matrix);
        self.list("hpr_deg", hpr.map(|hpr| hpr.angles.map(Angle::degrees)));
        self.key("gimbal_lock").push_str(if hpr.is_some_and(EulerAngles::is_locked) { "true" } else { "false" });
        self.list("axis_angle_deg", numbers(Form::AxisAngle));
        self.list("rotvec", numbers(Form::RotationVector));
        self.list("euler_deg", angles(listing.order()).map(|angles| listing.list(angles).map(Angle::degrees)));
        self.key("convention").push_str(&format!("\"{convention}\""));
    }

    pub fn translation(&mut self, translation: Translation) {
        self.list("translation", Some(translation.vector));
        let unit = translation.unit.map_or("null".to_owned(), |unit| format!("\"{unit}\""));
        self.key("length_unit").push_str(&unit);
    }

    pub fn end(self) {
        self.out.push_str("}\n");
    }
}

fn bracketed(out: &mut String, values: &[f64]) {
    out.push('[');
    write_numbers(out, values, ", ");
    out.push(']');
}

/// Returns the JSON line that `--print` writes.
pub fn printed(state: &State) -> String {
    let mut out = String::new();
    let mut line = JsonLine::begin(&mut out);
    // Under Euler control the angles are the state. Scripts get them within ±180°, however many turns were dragged.
    let euler = state.euler();
    let wrapped = EulerAngles { angles: euler.angles.map(Angle::wrapped), ..euler };
    let held = (state.settings().control == Control::Euler).then_some(wrapped);
    line.sample(state.readout().into(), state.convention(), held);
    // The line states its length unit, so lengths are not converted. A script then gets a scene's stored values
    // unchanged.
    let placement = state.numbers().placement_for(state.settings().convention);
    if let Some(translation) = placement.readout_in_stored_unit(state.document().parent_from_model).translation {
        line.translation(translation);
    }
    line.end();
    out
}
