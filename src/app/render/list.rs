//! The draw list: a description of the scene. The window and the `render` command draw the same list.

use egui::{Align2, Color32, Pos2, Rect};
use glam::{DAffine3, DMat3, DMat4, DVec3};
use trackball_mesh::lod::Shading;

use super::Background;

/// A depth behind all opaque geometry, but in front of the cleared background.
pub(super) const BACK_DEPTH: f32 = 0.9999;

/// The 3D content of a picture, without its 2D overlay of [`Mark`]s. Equal lists render to identical pixels.
#[derive(Clone, Debug, PartialEq)]
pub struct DrawList {
    pub background: Background,
    pub shading: Shading,
    pub views: Vec<View>,
}

impl DrawList {
    /// The instances of all views.
    pub(super) fn instances(&self) -> impl Iterator<Item = &Instance> {
        self.views.iter().flat_map(|view| &view.instances)
    }
}

/// What one camera sees, drawn into one rectangle of the target.
#[derive(Clone, Debug, PartialEq)]
pub struct View {
    /// The viewport, in points.
    pub rect: Rect,
    pub clip_from_world: DMat4,
    /// The camera's rotation. The lights are fixed to the camera.
    pub view_from_world: DMat3,
    /// Screen points per world unit, at the depth of the scene's centre.
    pub points_per_unit: f64,
    /// Change in the depth buffer's value per world unit, at the depth of the scene's centre.
    pub depth_per_unit: f64,
    pub instances: Vec<Instance>,
    pub lines: Vec<Line>,
    pub shadow: Option<Shadow>,
}

/// The model's ground shadow: a flat, square, black grid in world space, with an opacity at each vertex.
#[derive(Clone, Debug, PartialEq)]
pub struct Shadow {
    pub corner: DVec3,
    /// Offsets to the next vertex in a row, and to the next row.
    pub steps: [DVec3; 2],
    /// Number of vertices in each row.
    pub side: usize,
    pub opacities: Vec<u8>,
}

impl View {
    /// Projects a world position to the screen, in points.
    pub fn project(&self, world: DVec3) -> Pos2 {
        let ndc = self.clip_from_world.project_point3(world);
        self.rect.center() + self.rect.size() * egui::vec2(ndc.x as f32, -ndc.y as f32) / 2.0
    }

    /// The radius, in points, of a circle round the view's centre that holds all that it draws.
    pub fn reach(&self) -> f32 {
        // A sphere looks up to this much larger in perspective than at the depth of its centre.
        const PERSPECTIVE_MARGIN: f64 = 1.1;
        let distance = |world: DVec3| self.project(world).distance(self.rect.center());
        let mut reach: f32 = if self.shadow.is_some() { f32::INFINITY } else { 0.0 };
        for Instance { mesh, world_from_mesh, .. } in &self.instances {
            let DMat3 { x_axis, y_axis, z_axis } = world_from_mesh.matrix3;
            let radius = match mesh {
                MeshId::Cone | MeshId::Cylinder => x_axis.length() + z_axis.length(),
                MeshId::Model | MeshId::Ball | MeshId::Ring => {
                    x_axis.length().max(y_axis.length()).max(z_axis.length())
                }
            };
            let radius_points = (PERSPECTIVE_MARGIN * radius * self.points_per_unit) as f32;
            reach = reach.max(distance(world_from_mesh.translation) + radius_points);
        }
        for line in &self.lines {
            reach = line.points.iter().map(|&point| distance(point) + line.width).fold(reach, f32::max);
        }
        reach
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
    /// A cylinder of radius 1, from z = 0 to z = 1.
    Cylinder,
    /// A gimbal ring: a narrow band of radius 1 round the z axis.
    Ring,
}

/// A mesh with its transform and tint.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Instance {
    pub mesh: MeshId,
    /// The instance's transform. Its linear part may be any matrix, even a singular one.
    pub world_from_mesh: DAffine3,
    pub tint: Tint,
}

/// How an instance is coloured.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tint {
    /// The mesh keeps its own colours.
    Own,
    /// One opaque colour, for a mesh that has no colours of its own, such as an arrowhead.
    Solid(Color32),
    /// The mesh is translucent, in this colour. The number is its opacity at the silhouette.
    Ghost(Color32, f32),
    /// Translucent like `Ghost`, but drawn behind all opaque geometry, so that several copies do not obscure the model.
    Afterimage(Color32, f32),
}

/// How a line is drawn where it overlaps opaque geometry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occlusion {
    /// Occluded parts are not drawn.
    Hidden,
    /// Occluded parts are drawn faintly.
    Faint,
}

/// A polyline in world space.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    pub points: Vec<DVec3>,
    pub colour: Color32,
    /// Width on the screen, in points.
    pub width: f32,
    pub occlusion: Occlusion,
}

/// A 2D shape, drawn over the views. Positions and sizes are in points.
#[derive(Clone, Debug, PartialEq)]
pub enum Mark {
    /// Text with an outline in the colour `halo`, so that it is legible over anything.
    Label {
        at: Pos2,
        anchor: Align2,
        text: String,
        size: f32,
        colour: Color32,
        halo: Color32,
    },
    /// Like `Label`, in a monospace font.
    Monospace {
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
    /// A data curve. Its corners are not mitred, since a mitre would overshoot a peak.
    Trace {
        points: Vec<Pos2>,
        width: f32,
        colour: Color32,
    },
    /// A filled triangle fan from `hub` to the points of `rim`.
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
