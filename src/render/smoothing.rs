//! Smooths a finished picture's edges with a filter, after Lottes, "FXAA" (2009): find which way an edge runs,
//! follow it to where it steps to the next row, and blend across it by how far along that step the pixel lies.
//!
//! It is for software drivers, where multisampling is slow, and triples a large model's time. There the picture is in
//! main memory anyway, and a loop can pass over the pixels that are on no edge.

use glam::{IVec2, ivec2};
use image::RgbaImage;
use rayon::prelude::*;

/// An edge is a change of brightness of at least this, out of 255.
const CONTRAST: i32 = 16;

/// How many pixels an edge is followed for, each way.
const REACH: i32 = 16;

/// A step shorter than so many pixels is part of a diagonal.
const DIAGONAL_STEP: f32 = 2.0;

/// On a diagonal each pixel is a whole step and lies half-way along it, where it would take nothing. It takes this.
const DIAGONAL_SHARE: f32 = 0.2;

pub fn smoothed(picture: &RgbaImage) -> RgbaImage {
    let (pixels, _) = picture.as_raw().as_chunks::<4>();
    let brightness = Brightness::new(pixels, ivec2(picture.width() as i32, picture.height() as i32));
    let mut result = picture.clone();
    let (result_pixels, _) = result.as_chunks_mut::<4>();
    result_pixels.par_chunks_mut(picture.width() as usize).enumerate().for_each(|(y, row)| {
        for (x, pixel) in row.iter_mut().enumerate() {
            let place = ivec2(x as i32, y as i32);
            if let Some(Blend { towards, share }) = brightness.blend(place) {
                *pixel = mixed(*pixel, pixels[brightness.index(place + towards)], share);
            }
        }
    });
    result
}

#[inline]
fn mixed(own: [u8; 4], other: [u8; 4], share: f32) -> [u8; 4] {
    std::array::from_fn(|channel| {
        (f32::from(own[channel]) * (1.0 - share) + f32::from(other[channel]) * share + 0.5) as u8
    })
}

/// What a pixel on an edge takes from its neighbour across that edge.
struct Blend {
    towards: IVec2,
    share: f32,
}

/// Where an edge ends, followed one way from a pixel.
#[derive(Clone, Copy)]
struct EdgeEnd {
    /// How many pixels away it ends.
    distance: f32,
    /// Whether it ends by stepping over to the pixel's side, so that the other side's colour takes the pixel's row.
    steps_over: bool,
}

/// The brightness of each pixel of a picture, out of 255.
struct Brightness {
    values: Vec<u8>,
    size: IVec2,
}

impl Brightness {
    fn new(pixels: &[[u8; 4]], size: IVec2) -> Self {
        // Red and blue weigh the same, so that their order in a pixel does not matter.
        let brightness =
            |&[red, green, blue, _]: &[u8; 4]| (u16::from(red) + 2 * u16::from(green) + u16::from(blue)) / 4;
        Self { values: pixels.iter().map(|pixel| brightness(pixel) as u8).collect(), size }
    }

    /// A place outside the picture gives the nearest pixel inside it.
    #[inline]
    fn index(&self, place: IVec2) -> usize {
        let IVec2 { x, y } = place.clamp(IVec2::ZERO, self.size - 1);
        (y * self.size.x + x) as usize
    }

    #[inline]
    fn at(&self, place: IVec2) -> i32 {
        i32::from(self.values[self.index(place)])
    }

    /// How to blend a pixel, if it is on an edge that slopes.
    #[inline]
    fn blend(&self, place: IVec2) -> Option<Blend> {
        let across = self.across_edge(place)?;
        let ahead = self.follow_edge(place, across, across.perp());
        let behind = self.follow_edge(place, across, -across.perp());
        let is_behind_nearer =
            behind.distance < ahead.distance || (behind.distance == ahead.distance && behind.steps_over);
        let nearer = if is_behind_nearer { behind } else { ahead };
        if !nearer.steps_over {
            return None;
        }
        // The true edge cuts off half a pixel at the step, and nothing half-way to the next.
        let step_length = ahead.distance + behind.distance;
        let share = 0.5 - nearer.distance / step_length;
        let least_share = if step_length < DIAGONAL_STEP { DIAGONAL_SHARE } else { 0.0 };
        Some(Blend { towards: across, share: share.max(least_share) })
    }

    /// The direction to the neighbour on the other side of the edge, if the pixel is on one.
    #[inline]
    fn across_edge(&self, place: IVec2) -> Option<IVec2> {
        let own = self.at(place);
        let change = |towards: IVec2| (self.at(place + towards) - own).abs();
        let sideways = change(IVec2::X).max(change(IVec2::NEG_X));
        let upwards = change(IVec2::Y).max(change(IVec2::NEG_Y));
        if sideways.max(upwards) < CONTRAST {
            return None;
        }
        let axis = if self.curvature(place, IVec2::Y) >= self.curvature(place, IVec2::X) { IVec2::Y } else { IVec2::X };
        Some(if change(axis) >= change(-axis) { axis } else { -axis })
    }

    /// The size of the second difference along an axis, at a pixel and beside it. It is greatest across an edge.
    fn curvature(&self, place: IVec2, axis: IVec2) -> i32 {
        let through = |middle: IVec2| (self.at(middle - axis) + self.at(middle + axis) - 2 * self.at(middle)).abs();
        through(place + axis.perp()) + 2 * through(place) + through(place - axis.perp())
    }

    /// Walks along an edge until the pair of pixels that straddles it has changed by half the edge's contrast.
    fn follow_edge(&self, place: IVec2, across: IVec2, along: IVec2) -> EdgeEnd {
        let pair_at = |near_side: IVec2| self.at(near_side) + self.at(near_side + across);
        let first_pair = pair_at(place);
        let contrast = self.at(place + across) - self.at(place);
        for step in 1..=REACH {
            // The drift is positive where the pair has become more like the far side.
            let drift = (pair_at(place + along * step) - first_pair) * contrast.signum();
            if 2 * drift.abs() > contrast.abs() {
                return EdgeEnd { distance: step as f32 - 0.5, steps_over: drift > 0 };
            }
        }
        EdgeEnd { distance: REACH as f32, steps_over: false }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grey(share: f32) -> image::Rgba<u8> {
        image::Rgba([(255.0 * share) as u8; 4])
    }

    /// The share of a pixel that lies below an edge with a slope of one in six.
    fn coverage(x: u32, y: u32) -> f32 {
        (y as f32 - 3.2 - x as f32 / 6.0).clamp(0.0, 1.0)
    }

    fn total_error(picture: &RgbaImage) -> u32 {
        picture.enumerate_pixels().map(|(x, y, pixel)| u32::from(pixel[0].abs_diff(grey(coverage(x, y))[0]))).sum()
    }

    #[test]
    fn a_sloping_edge_comes_nearer_to_its_true_coverage() {
        let jagged = RgbaImage::from_fn(96, 24, |x, y| grey(coverage(x, y).round()));
        let before = total_error(&jagged);
        let after = total_error(&smoothed(&jagged));
        assert!(3 * after < before, "the error went from {before} to {after}");
    }

    #[test]
    fn a_straight_edge_stays() {
        let straight = RgbaImage::from_fn(40, 8, |_, y| grey(f32::from(y > 3)));
        assert_eq!(smoothed(&straight), straight);
    }
}
