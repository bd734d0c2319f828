//! Vector icons of about 16 × 16 points. They are drawn here because no icon font has a gimbal, a trackball or a model
//! resting on a face.

use egui::{Color32, Painter, Pos2, Shape, Stroke, Vec2};

const LINE_WIDTH: f32 = 1.3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Icon {
    Play,
    Pause,
    StepBack,
    StepForward,
    Replay,
    Loop,
    Close,
    Delete,
    ZoomIn,
    ZoomOut,
    Axes,
    Ball,
    Gimbal,
    Gizmo,
    Target,
    Grid,
    Eye,
    Level,
    Panel,
}

/// Draws an icon's shapes. Coordinates are in screen points relative to the icon's centre, with y down.
struct Pen<'a> {
    painter: &'a Painter,
    centre: Pos2,
    colour: Color32,
}

impl Pen<'_> {
    fn positions(&self, points: &[[f32; 2]]) -> Vec<Pos2> {
        points.iter().map(|&point| self.centre + Vec2::from(point)).collect()
    }

    fn line(&self, points: &[[f32; 2]]) {
        self.painter.line(self.positions(points), Stroke::new(LINE_WIDTH, self.colour));
    }

    fn outline(&self, corners: &[[f32; 2]]) {
        self.painter.add(Shape::closed_line(self.positions(corners), Stroke::new(LINE_WIDTH, self.colour)));
    }

    /// Fills a convex polygon. The corners must be in clockwise order.
    fn solid(&self, corners: &[[f32; 2]]) {
        self.painter.add(Shape::convex_polygon(self.positions(corners), self.colour, Stroke::NONE));
    }

    fn bar(&self, left: f32, width: f32) {
        self.solid(&[[left, -5.0], [left + width, -5.0], [left + width, 5.0], [left, 5.0]]);
    }

    /// Draws an elliptical arc about `centre`. The angles are measured clockwise from the +x direction.
    fn arc(&self, centre: [f32; 2], radii: [f32; 2], from_deg: f32, to_deg: f32) {
        const STEPS: u8 = 20;
        let point = |step: u8| {
            let degrees = from_deg + (to_deg - from_deg) * f32::from(step) / f32::from(STEPS);
            (Vec2::from(centre) + Vec2::angled(degrees.to_radians()) * Vec2::from(radii)).into()
        };
        self.line(&Vec::from_iter((0..=STEPS).map(point)));
    }

    fn ellipse(&self, radii: [f32; 2]) {
        self.arc([0.0, 0.0], radii, 0.0, 360.0);
    }
}

impl Icon {
    pub fn paint(self, painter: &Painter, centre: Pos2, colour: Color32) {
        let pen = Pen { painter, centre: centre.round(), colour };
        match self {
            Self::Play => pen.solid(&[[-4.0, -5.5], [5.5, 0.0], [-4.0, 5.5]]),
            Self::Pause => {
                pen.bar(-4.0, 3.0);
                pen.bar(1.0, 3.0);
            }
            Self::StepBack => {
                pen.bar(-5.0, 2.0);
                pen.solid(&[[4.5, -5.0], [4.5, 5.0], [-3.0, 0.0]]);
            }
            Self::StepForward => {
                pen.bar(3.0, 2.0);
                pen.solid(&[[-4.5, -5.0], [3.0, 0.0], [-4.5, 5.0]]);
            }
            Self::Replay => {
                pen.arc([0.0, 0.7], [5.2, 5.2], -95.0, 190.0);
                pen.solid(&[[0.0, -7.7], [0.0, -1.3], [-4.5, -4.3]]);
            }
            Self::Loop => {
                pen.line(&[[-6.0, 1.0], [-6.0, -2.0], [-4.5, -3.5], [3.0, -3.5]]);
                pen.solid(&[[3.0, -6.3], [7.0, -3.5], [3.0, -0.7]]);
                pen.line(&[[6.0, -0.5], [6.0, 2.0], [4.5, 3.5], [-3.0, 3.5]]);
                pen.solid(&[[-3.0, 0.7], [-3.0, 6.3], [-7.0, 3.5]]);
            }
            Self::Close => {
                pen.line(&[[-4.0, -4.0], [4.0, 4.0]]);
                pen.line(&[[-4.0, 4.0], [4.0, -4.0]]);
            }
            Self::Delete => {
                pen.line(&[[-5.5, -3.5], [5.5, -3.5]]);
                pen.line(&[[-2.0, -3.5], [-2.0, -6.0], [2.0, -6.0], [2.0, -3.5]]);
                pen.line(&[[-4.0, -3.5], [-3.3, 6.0], [3.3, 6.0], [4.0, -3.5]]);
            }
            Self::ZoomIn | Self::ZoomOut => {
                pen.arc([-1.5, -1.5], [4.8, 4.8], 0.0, 360.0);
                pen.line(&[[2.0, 2.0], [6.0, 6.0]]);
                pen.line(&[[-4.0, -1.5], [1.0, -1.5]]);
                if self == Self::ZoomIn {
                    pen.line(&[[-1.5, -4.0], [-1.5, 1.0]]);
                }
            }
            Self::Axes => {
                pen.line(&[[-1.5, -8.0], [-1.5, 1.5], [8.0, 1.5]]);
                pen.line(&[[-1.5, 1.5], [-7.0, 7.0]]);
            }
            Self::Ball => {
                pen.ellipse([7.5, 7.5]);
                pen.arc([0.0, 0.0], [7.5, 3.0], 0.0, 180.0);
                pen.arc([0.0, 0.0], [3.0, 7.5], -90.0, 90.0);
            }
            Self::Gimbal => {
                pen.ellipse([7.5, 7.5]);
                pen.ellipse([5.6, 2.4]);
                pen.line(&[[-9.5, 0.0], [-5.6, 0.0]]);
                pen.line(&[[5.6, 0.0], [9.5, 0.0]]);
                pen.line(&[[0.0, -4.5], [0.0, 4.5]]);
            }
            Self::Gizmo => {
                pen.arc([0.0, 0.0], [6.8, 6.8], -50.0, 250.0);
                pen.solid(&[[-3.4, -9.2], [1.6, -6.8], [-2.2, -3.2]]);
                painter.circle_filled(pen.centre, 1.6, colour);
            }
            Self::Target => {
                pen.ellipse([5.0, 5.0]);
                for [x, y] in [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]] {
                    pen.line(&[[2.5 * x, 2.5 * y], [8.0 * x, 8.0 * y]]);
                }
            }
            Self::Grid => {
                pen.outline(&[[-4.5, -4.5], [4.5, -4.5], [8.5, 5.5], [-8.5, 5.5]]);
                pen.line(&[[-6.2, -0.5], [6.2, -0.5]]);
                pen.line(&[[-1.5, -4.5], [-2.8, 5.5]]);
                pen.line(&[[1.5, -4.5], [2.8, 5.5]]);
            }
            Self::Eye => {
                pen.arc([0.0, 4.5], [9.0, 9.0], 210.0, 330.0);
                pen.arc([0.0, -4.5], [9.0, 9.0], 30.0, 150.0);
                painter.circle_filled(pen.centre, 2.4, colour);
            }
            Self::Level => {
                pen.outline(&[[-4.5, 5.0], [5.0, 1.5], [2.0, -6.5], [-7.5, -3.0]]);
                pen.line(&[[-8.5, 6.5], [8.5, 6.5]]);
            }
            Self::Panel => {
                pen.outline(&[[-6.5, -5.5], [6.5, -5.5], [6.5, 5.5], [-6.5, 5.5]]);
                pen.line(&[[2.5, -5.5], [2.5, 5.5]]);
            }
        }
    }
}
