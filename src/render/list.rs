//! What there is to draw. The window and the `render` command draw the same list.

use egui::{Align2, Color32, Pos2, Rect};
use glam::{DAffine3, DMat3, DMat4, DVec3};

use super::Shading;

/// Two lists that compare equal give the same picture, apart from their marks.
#[derive(Clone, Debug, PartialEq)]
pub struct DrawList {
    pub background: Color32,
    pub shading: Shading,
    pub views: Vec<View>,
}

/// One camera's picture, in its own part of the target.
#[derive(Clone, Debug, PartialEq)]
pub struct View {
    /// In points.
    pub rect: Rect,
    pub clip_from_world: DMat4,
    /// For lighting.
    pub view_from_world: DMat3,
    /// How many points a unit of the world covers at the centre's depth.
    pub points_per_unit: f64,
    pub instances: Vec<Instance>,
    pub lines: Vec<Line>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MeshId {
    /// The user's model, fitted to the unit sphere.
    Model,
    /// A thin torus of radius 1 about z.
    Ring,
    /// From a base of radius 1 at z = 0 to a tip at z = 1.
    Cone,
    /// Of radius 1, from z = 0 to z = 1.
    Rod,
    /// Of radius 1.
    Ball,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Instance {
    pub mesh: MeshId,
    /// Any 3 × 3, singular ones too, and a translation.
    pub world_from_mesh: DAffine3,
    pub tint: Tint,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tint {
    /// The mesh's own colours.
    Own,
    Solid(Color32),
    /// See-through, with this opacity at its edges.
    Ghost(Color32, f32),
}

/// What becomes of the parts of a line that lie behind something.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occlusion {
    Hidden,
    Faint,
}

/// Straight segments through points of the world.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    pub points: Vec<DVec3>,
    pub colour: Color32,
    /// In points.
    pub width: f32,
    pub occlusion: Occlusion,
}

/// Something flat, drawn over the views. Places and sizes are in points.
#[derive(Clone, Debug, PartialEq)]
pub enum Mark {
    /// On a patch of `halo`, so that it reads over anything.
    Label {
        at: Pos2,
        anchor: Align2,
        text: String,
        size: f32,
        colour: Color32,
        halo: Color32,
    },
    /// Like a label, in figures of one width.
    Figures {
        at: Pos2,
        anchor: Align2,
        text: String,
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

impl View {
    /// Where a point of the world lands, in points.
    pub fn project(&self, world: DVec3) -> Pos2 {
        let device = self.clip_from_world.project_point3(world);
        self.rect.center() + self.rect.size() * egui::vec2(device.x as f32, -device.y as f32) / 2.0
    }
}
