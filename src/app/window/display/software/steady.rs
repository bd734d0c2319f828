//! Finds the egui shapes that stay the same while the model moves, so that they can be drawn once into a backdrop.

use egui::epaint::ClippedShape;
use egui::{Pos2, Rect, Shape};

use crate::render::DrawList;

/// Nothing is cached for a frame with more shapes than this. The pairwise tests would cost more than the cache saves.
const MAX_SHAPES: usize = 1500;

/// Once the number of shapes has changed by more than this, as when a group opens, they are all considered afresh.
const MAX_COUNT_CHANGE: usize = 12;

/// A part of the screen that is drawn again in every frame.
#[derive(Clone, Copy)]
pub enum Area {
    Rect(Rect),
    /// The part of a disc that is inside a rectangle.
    Disc {
        centre: Pos2,
        radius: f32,
        clip: Rect,
    },
}

impl Area {
    /// The areas that the 3D views may draw on.
    pub fn of_views(list: &DrawList) -> Vec<Self> {
        list.views
            .iter()
            .map(|view| Self::Disc { centre: view.rect.center(), radius: view.reach(), clip: view.rect })
            .collect()
    }

    fn overlaps(self, rect: Rect) -> bool {
        match self {
            Self::Rect(own) => own.intersect(rect).is_positive(),
            Self::Disc { centre, radius, clip } => {
                let inside = clip.intersect(rect);
                inside.is_positive() && inside.distance_to_pos(centre) < radius
            }
        }
    }
}

#[derive(Default)]
pub struct Sorter {
    /// The shapes in the backdrop, in drawing order. A shape that has once changed is assumed to change again, so this
    /// list only shrinks.
    pub steady: Vec<ClippedShape>,
    /// The number of shapes in the frame that `steady` was first taken from.
    first_count: Option<usize>,
}

pub struct Sorted {
    /// The shapes to draw in this frame, over the backdrop and the model.
    pub changing: Vec<ClippedShape>,
    /// Whether the backdrop must be drawn again, with [`Sorter::steady`].
    pub is_backdrop_outdated: bool,
}

impl Sorter {
    /// `changing_areas` are those that are drawn on between the backdrop and the shapes.
    pub fn sort(&mut self, shapes: &[ClippedShape], mut changing_areas: Vec<Area>) -> Sorted {
        let is_fresh = self.first_count.is_none_or(|count| count.abs_diff(shapes.len()) > MAX_COUNT_CHANGE);
        if is_fresh {
            self.first_count = Some(shapes.len());
        }
        let before = std::mem::take(&mut self.steady);
        let mut unmatched = before.as_slice();
        let mut changing = Vec::new();
        for shape in shapes {
            let bounds = shape.shape.visual_bounding_rect();
            let rect = bounds.intersect(shape.clip_rect);
            if bounds.any_nan() || !rect.is_positive() {
                continue;
            }
            // A shape that overlaps an earlier changing one must be drawn after it, and so cannot be cached.
            let can_be_cached = shapes.len() <= MAX_SHAPES && !changing_areas.iter().any(|area| area.overlaps(rect));
            if can_be_cached && is_fresh {
                self.steady.push(shape.clone());
            } else if can_be_cached && let Some(index) = unmatched.iter().position(|cached| cached == shape) {
                unmatched = &unmatched[index + 1..];
                self.steady.push(shape.clone());
            } else {
                changing.push(shape.clone());
                changing_areas.push(match &shape.shape {
                    Shape::Circle(circle) => {
                        Area::Disc { centre: circle.center, radius: bounds.width() / 2.0, clip: rect }
                    }
                    _ => Area::Rect(rect),
                });
            }
        }
        Sorted { changing, is_backdrop_outdated: is_fresh || self.steady.len() != before.len() }
    }
}

#[cfg(test)]
mod tests {
    use egui::{Color32, pos2, vec2};

    use super::*;

    fn square(x: f32, colour: Color32) -> ClippedShape {
        let shape = Shape::rect_filled(Rect::from_min_size(pos2(x, 0.0), vec2(10.0, 10.0)), 0.0, colour);
        ClippedShape::new(Rect::EVERYTHING, shape)
    }

    #[test]
    fn only_what_changes_and_what_lies_over_it_or_the_model_is_drawn_again() {
        let viewport = Rect::from_min_max(Pos2::ZERO, pos2(100.0, 100.0));
        let model = || vec![Area::Disc { centre: viewport.center(), radius: 45.0, clip: viewport }];
        let [over_model, toolbar, label, over_number] = [45.0, 88.0, 200.0, 305.0].map(|x| square(x, Color32::WHITE));
        let frame = |number| {
            vec![over_model.clone(), toolbar.clone(), label.clone(), square(300.0, number), over_number.clone()]
        };
        let mut sorter = Sorter::default();

        assert_eq!(sorter.sort(&frame(Color32::RED), model()).changing, std::slice::from_ref(&over_model));
        let second = sorter.sort(&frame(Color32::GREEN), model());
        assert_eq!(second.changing, [over_model.clone(), square(300.0, Color32::GREEN), over_number.clone()]);
        assert!(second.is_backdrop_outdated);
        assert_eq!(sorter.steady, [toolbar.clone(), label.clone()]);

        // A label that comes or goes on the model leaves the backdrop as it is.
        let third = sorter.sort(&frame(Color32::GREEN)[1..], model());
        assert_eq!((third.changing.len(), third.is_backdrop_outdated), (2, false));
    }
}
