//! Smooths a finished picture's edges with a filter, after Lottes, "FXAA" (2009): find which way an edge runs,
//! follow it to where it steps to the next row, and blend across it by how far along that step the pixel lies.
//!
//! It is for software drivers, where multisampling is slow, and triples a large model's time. There the picture is in main
//! memory anyway, and a loop can pass over the pixels that are on no edge.

use glam::{IVec2, ivec2};
use image::RgbaImage;
use rayon::prelude::*;

/// An edge is a change of brightness of at least this, out of 255.
const CONTRAST: i32 = 16;

/// How many pixels an edge is followed for, each way.
const REACH: i32 = 16;

pub fn smoothed(picture: &RgbaImage) -> RgbaImage {
    let size = ivec2(picture.width() as i32, picture.height() as i32);
    let pixels = picture.as_raw().as_chunks::<4>().0;
    // Red and blue weigh the same, so that their order in a pixel does not matter.
    let levels: Vec<u8> =
        pixels.iter().map(|&[a, b, c, _]| ((u16::from(a) + 2 * u16::from(b) + u16::from(c)) / 4) as u8).collect();
    let index = |at: IVec2| at.clamp(IVec2::ZERO, size - 1).dot(ivec2(1, size.x)) as usize;
    let level = |at: IVec2| i32::from(levels[index(at)]);

    let mut result = picture.clone();
    result.par_chunks_mut(4 * size.x as usize).enumerate().for_each(|(y, row)| {
        for (x, pixel) in row.as_chunks_mut::<4>().0.iter_mut().enumerate() {
            let at = ivec2(x as i32, y as i32);
            if let Some((across, share)) = blend(at, &level) {
                let other = pixels[index(at + across)];
                *pixel = [0, 1, 2, 3]
                    .map(|i| (f32::from(pixel[i]) * (1.0 - share) + f32::from(other[i]) * share + 0.5) as u8);
            }
        }
    });
    result
}

/// The neighbour that a pixel on an edge takes some of, and how much.
#[inline]
fn blend(at: IVec2, level: &impl Fn(IVec2) -> i32) -> Option<(IVec2, f32)> {
    let own = level(at);
    let change = |towards: IVec2| (level(at + towards) - own).abs();
    let [sideways, upwards] = [IVec2::X, IVec2::Y].map(|axis| change(axis).max(change(-axis)));
    if sideways.max(upwards) < CONTRAST {
        return None;
    }
    let strength = |axis: IVec2| {
        let bend =
            |beside: IVec2| (level(at + beside - axis) + level(at + beside + axis) - 2 * level(at + beside)).abs();
        bend(axis.perp()) + 2 * bend(IVec2::ZERO) + bend(-axis.perp())
    };
    let axis = if strength(IVec2::Y) >= strength(IVec2::X) { IVec2::Y } else { IVec2::X };
    let across = if change(axis) >= change(-axis) { axis } else { -axis };
    let other = level(at + across);

    // How far the edge goes on, and whether it ends by stepping over to this pixel's side.
    let follow = |along: IVec2| {
        let drift = |step: i32| {
            (level(at + along * step) + level(at + along * step + across) - own - other) * (other - own).signum()
        };
        let end = (1..=REACH).find(|&step| 2 * drift(step).abs() > (other - own).abs());
        end.map_or((REACH as f32, false), |step| (step as f32 - 0.5, drift(step) > 0))
    };
    let [ahead, behind] = [across.perp(), -across.perp()].map(follow);
    let (distance, steps_over) = if behind.0 < ahead.0 || (behind.0 == ahead.0 && behind.1) { behind } else { ahead };
    // On a diagonal every pixel is a whole step, and is left half-way along it.
    let least = if ahead.0 + behind.0 < 2.0 { 0.2 } else { 0.0 };
    steps_over.then(|| (across, (0.5 - distance / (ahead.0 + behind.0)).max(least)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sloping_edge_comes_nearer_to_its_true_coverage_and_a_straight_one_stays() {
        let grey = |share: f32| image::Rgba([(255.0 * share) as u8; 4]);
        let coverage = |x: u32, y: u32| (y as f32 - 3.2 - x as f32 / 6.0).clamp(0.0, 1.0);
        let error = |picture: &RgbaImage| {
            picture
                .enumerate_pixels()
                .map(|(x, y, pixel)| u32::from(pixel[0].abs_diff(grey(coverage(x, y))[0])))
                .sum::<u32>()
        };
        let jagged = RgbaImage::from_fn(96, 24, |x, y| grey(coverage(x, y).round()));
        assert!(3 * error(&smoothed(&jagged)) < error(&jagged));

        let straight = RgbaImage::from_fn(40, 8, |_, y| grey(f32::from(y > 3)));
        assert_eq!(smoothed(&straight), straight);
    }
}
