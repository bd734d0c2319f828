//! What there is to draw. The window and the `render` command draw the same list.

use egui::{Align2, Color32, Pos2, Rect};
use glam::{DAffine3, DMat3, DMat4, DVec3};
use trackball_mesh::lod::Shading;

use super::Background;

/// Everything in a picture but its marks. Two lists that compare equal give the same pixels.
#[derive(Clone, Debug, PartialEq)]
pub struct DrawList {
    pub background: Background,
    pub shading: Shading,
    pub views: Vec<View>,
}

impl DrawList {
    /// The instances of all its views.
    pub(super) fn instances(&self) -> impl Iterator<Item = &Instance> {
        self.views.iter().flat_map(|view| &view.instances)
    }
}

/// One camera's picture, in its own part of the target.
#[derive(Clone, Debug, PartialEq)]
pub struct View {
    /// Its part of the target, in points.
    pub rect: Rect,
    pub clip_from_world: DMat4,
    /// The camera's turn, which the lights follow.
    pub view_from_world: DMat3,
    /// How many points a unit of the world covers at the centre's depth.
    pub points_per_unit: f64,
    /// How much of the depth buffer's range a unit of the world takes there.
    pub depth_per_unit: f64,
    pub instances: Vec<Instance>,
    pub lines: Vec<Line>,
    pub shadow: Option<Shadow>,
}

/// A flat, square grid of knots in the world. It is black, with an opacity at each knot.
#[derive(Clone, Debug, PartialEq)]
pub struct Shadow {
    pub corner: DVec3,
    /// The steps to the next knot in a row, and to the next row.
    pub steps: [DVec3; 2],
    /// So many knots are in a row.
    pub side: usize,
    pub opacities: Vec<u8>,
}

impl View {
    /// Where a point of the world lands, in points.
    pub fn project(&self, world: DVec3) -> Pos2 {
        let device = self.clip_from_world.project_point3(world);
        self.rect.center() + self.rect.size() * egui::vec2(device.x as f32, -device.y as f32) / 2.0
    }
}

/// The meshes that can be drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MeshId {
    /// The user's model, fitted to the unit sphere.
    Model,
    /// A cone from a base of radius 1 at z = 0 to a tip at z = 1.
    Cone,
    /// A sphere of radius 1.
    Ball,
}

/// One mesh at one place in the world.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Instance {
    pub mesh: MeshId,
    /// Its 3 × 3 part may be any matrix, even a singular one.
    pub world_from_mesh: DAffine3,
    pub tint: Tint,
}

/// How an instance is coloured.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tint {
    /// The mesh keeps its own colours.
    Own,
    /// A mesh with no paint takes this colour.
    Solid(Color32),
    /// The mesh is see-through, with this opacity at its edges.
    Ghost(Color32, f32),
    /// The mesh is a ghost that lies behind everything solid, so that several of them leave the model clear.
    Afterimage(Color32, f32),
}

/// What becomes of a line where it crosses something solid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occlusion {
    /// Its parts that lie behind are not drawn.
    Hidden,
    /// Its parts that lie behind show through a little.
    Faint,
    /// Its parts that lie behind are not drawn, and those that lie before are see-through.
    Veiled,
}

/// Straight segments through points of the world.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    pub points: Vec<DVec3>,
    pub colour: Color32,
    /// Its width on the screen, in points.
    pub width: f32,
    pub occlusion: Occlusion,
}

/// Something flat, drawn over the views. Places and sizes are in points.
#[derive(Clone, Debug, PartialEq)]
pub enum Mark {
    /// A label is text with an outline of the colour `halo`, so that it reads over anything.
    Label {
        at: Pos2,
        anchor: Align2,
        text: String,
        size: f32,
        colour: Color32,
        halo: Color32,
    },
    /// Figures are like a label, but their characters are all of one width.
    Figures {
        at: Pos2,
        anchor: Align2,
        text: String,
        size: f32,
        colour: Color32,
        halo: Color32,
    },
    Segment {
        ends: [Pos2; 2],
        width: f32,
        colour: Color32,
    },
    Curve {
        points: Vec<Pos2>,
        width: f32,
        colour: Color32,
    },
    /// A trace is a curve of data. Its corners are not mitred, since a mitre would reach past a peak.
    Trace {
        points: Vec<Pos2>,
        width: f32,
        colour: Color32,
    },
    /// A fan fills the triangles between its hub and its rim.
    Fan {
        hub: Pos2,
        rim: Vec<Pos2>,
        colour: Color32,
    },
    Circle {
        centre: Pos2,
        radius: f32,
        colour: Color32,
    },
    Disc {
        centre: Pos2,
        radius: f32,
        colour: Color32,
    },
}
