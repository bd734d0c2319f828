//! Textures unpacked, with every smaller size that the sampler needs.

use image::{Rgba, RgbaImage};
use rayon::prelude::*;

use crate::mesh::Mesh;

/// An image, then each half of the one before, down to one pixel.
pub type Mipmaps = Vec<RgbaImage>;

/// For each of [`Mesh::distinct_textures`], its mipmaps or why it cannot be shown.
pub fn mipmaps(mesh: &Mesh) -> Vec<Result<Mipmaps, String>> {
    let textures = mesh.distinct_textures().textures;
    textures.par_iter().map(|texture| texture.decode().map(with_halves)).collect()
}

fn with_halves(mut image: RgbaImage) -> Mipmaps {
    let mut mipmaps = Vec::new();
    while image.width() > 1 || image.height() > 1 {
        let half = halved(&image);
        mipmaps.push(image);
        image = half;
    }
    mipmaps.push(image);
    mipmaps
}

fn halved(image: &RgbaImage) -> RgbaImage {
    let (width, height) = image.dimensions();
    // An image that is one pixel wide or high gives that pixel twice.
    let pixel = |x: u32, y: u32| image[(x.min(width - 1), y.min(height - 1))];
    RgbaImage::from_fn((width / 2).max(1), (height / 2).max(1), |x, y| {
        let left = 2 * x;
        let top = 2 * y;
        mean([pixel(left, top), pixel(left + 1, top), pixel(left, top + 1), pixel(left + 1, top + 1)])
    })
}

/// Averages light and not its encoding, so that fine patterns keep their brightness. `image`'s filters do the latter.
/// The gamma is 2, as in the shader.
#[inline]
fn mean(pixels: [Rgba<u8>; 4]) -> Rgba<u8> {
    let values = |channel: usize| pixels.map(|pixel| f32::from(pixel[channel]));
    let mean_light = |channel: usize| (values(channel).iter().map(|value| value * value).sum::<f32>() / 4.0).sqrt();
    let mean_opacity = values(3).iter().sum::<f32>() / 4.0;
    Rgba([mean_light(0), mean_light(1), mean_light(2), mean_opacity].map(|value| (value + 0.5) as u8))
}
