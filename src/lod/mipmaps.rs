//! Textures unpacked, with every smaller size that the sampler needs.

use image::RgbaImage;
use rayon::prelude::*;

use crate::mesh::Mesh;

/// An image, then each half of the one before, down to one pixel.
pub type Mipmaps = Vec<RgbaImage>;

/// For each of [`Mesh::distinct_textures`], its mipmaps or why it cannot be shown.
pub fn mipmaps(mesh: &Mesh) -> Vec<Result<Mipmaps, String>> {
    let halve = |image: &RgbaImage| (image.width().max(image.height()) > 1).then(|| halved(image));
    let textures = mesh.distinct_textures().textures;
    textures.par_iter().map(|texture| Ok(std::iter::successors(Some(texture.decode()?), halve).collect())).collect()
}

/// Averages light and not its encoding, so that fine patterns keep their brightness. `image`'s filters do the latter.
fn halved(image: &RgbaImage) -> RgbaImage {
    let (width, height) = image.dimensions();
    RgbaImage::from_fn((width / 2).max(1), (height / 2).max(1), |x, y| {
        let four = [(0, 0), (1, 0), (0, 1), (1, 1)]
            .map(|(i, j)| image[((2 * x + i).min(width - 1), (2 * y + j).min(height - 1))].0);
        let channel = |i: usize| four.map(|pixel| f32::from(pixel[i]));
        let light = |i: usize| (channel(i).iter().map(|value| value * value).sum::<f32>() / 4.0).sqrt();
        [light(0), light(1), light(2), channel(3).iter().sum::<f32>() / 4.0].map(|value| (value + 0.5) as u8).into()
    })
}
