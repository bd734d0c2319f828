//! A rotation in every form, for people to read. The whole listing can be pasted back.

use trackball_viewer::rotation::{AngleUnit, Convention, EulerAngles, EulerOrder, Form, Rotation};

use crate::text::figures::fixed;

pub struct Listing<'a> {
    pub out: &'a mut String,
    pub digits: usize,
}

impl Listing<'_> {
    pub fn row(&mut self, name: &str, numbers: &[f64], remark: &str) {
        let figures: String =
            numbers.iter().map(|&number| fixed(number, self.digits, self.digits + 6)).collect::<Vec<_>>().join(" ");
        let name = if name.is_empty() { String::new() } else { format!("{name}:") };
        *self.out += format!("{name:14}{figures}  {remark}").trim_end();
        self.out.push('\n');
    }

    pub fn rows<const N: usize>(&mut self, name: &str, rows: &[[f64; N]]) {
        rows.iter().enumerate().for_each(|(i, row)| self.row(if i == 0 { name } else { "" }, row, ""));
    }

    pub fn every_form(&mut self, rotation: Rotation, convention: Convention, unit: AngleUnit) {
        let unit_name = if unit == AngleUnit::Degrees { "deg" } else { "rad" };
        let form_row = |listing: &mut Self, form: Form| {
            let is_locked =
                form.euler_listing(convention).is_some_and(|each| EulerAngles::of(rotation, each.order()).is_locked());
            let mut remark = String::from(if form.has_angles() { unit_name } else { "" });
            if form == Form::Euler {
                remark += &format!("  ({})", convention.euler().names().join(", "));
            }
            remark += if is_locked { "  (gimbal lock)" } else { "" };
            listing.row(&form.to_string(), &form.numbers(rotation, convention, unit).unwrap_or_default(), &remark);
        };
        *self.out += &format!("{:17}{convention}\n", "convention:");
        [Form::Wxyz, Form::Xyzw].into_iter().for_each(|form| form_row(self, form));
        self.rows("matrix", &rotation.matrix());
        let own_angles = (convention != Convention::OpenGl).then_some(Form::Euler);
        own_angles
            .into_iter()
            .chain([Form::Hpr, Form::AxisAngle, Form::Spherical, Form::RotationVector])
            .for_each(|form| form_row(self, form));
        let (azimuth, elevation) = convention.convert(rotation, Convention::OpenGl).nose_azimuth_elevation();
        self.row(
            "nose",
            &[azimuth.in_unit(unit), elevation.in_unit(unit)],
            &format!("{unit_name}  (azimuth, elevation)"),
        );
        self.out.push('\n');
        EulerOrder::all().for_each(|order| form_row(self, Form::Ordered(order)));
    }
}
