//! Decodes textures and builds their mipmaps, downscaling them if they would not fit in memory.

use std::collections::BinaryHeap;
use std::sync::Arc;

use image::{Rgba, RgbaImage};
use rayon::prelude::*;

use super::GpuBudget;
use super::surfaces::{Encoding, Surfaces};
use crate::{Mesh, Texture};

/// Limit on the total pixels of a model's textures. With mipmaps, that is 512 MiB.
pub(super) const MAX_PIXELS: u64 = 6 * 4096 * 4096;

/// Limit on the total pixels of the textures that are decoded in parallel.
const MAX_PIXELS_AT_ONCE: u64 = 2 * 8192 * 8192;

#[derive(Debug)]
pub struct Mipmaps {
    pub encoding: Encoding,
    /// The mip levels, from the full image down to one pixel.
    pub images: Vec<RgbaImage>,
}

/// A model's decoded textures, in the order in which its surfaces index them.
pub struct DecodedTextures {
    /// `None` for a texture that cannot be decoded.
    pub textures: Vec<Option<Mipmaps>>,
    pub warnings: Vec<String>,
}

pub fn mipmaps(mesh: &Mesh, gpu_budget: GpuBudget) -> DecodedTextures {
    unpack(&Surfaces::of(mesh).textures, gpu_budget.texture_pixels)
}

fn unpack(textures: &[(Arc<Texture>, Encoding)], max_pixels: u64) -> DecodedTextures {
    let pixel_counts: Vec<u64> = textures.iter().map(|(texture, _)| texture.pixel_count).collect();
    let halvings = halvings(&pixel_counts, max_pixels);
    let mut unpacked = DecodedTextures { textures: Vec::new(), warnings: Vec::new() };
    let reduced_count = halvings.iter().filter(|&&count| count > 0).count();
    if let Some(most) = halvings.iter().max().filter(|_| reduced_count > 0) {
        unpacked.warnings.push(format!(
            "textures are shown smaller to fit in memory: {reduced_count} of {}, down to 1/{} of their width",
            textures.len(),
            1 << most
        ));
    }

    let largest = pixel_counts.iter().copied().max().unwrap_or(1);
    let wave_size = (MAX_PIXELS_AT_ONCE / largest).max(1) as usize;
    for (wave, halvings) in textures.chunks(wave_size).zip(halvings.chunks(wave_size)) {
        let results: Vec<Result<Mipmaps, String>> = (wave, halvings)
            .into_par_iter()
            .map(|((texture, encoding), &halvings)| Ok(Mipmaps::new(texture.decode()?, *encoding, halvings)))
            .collect();
        for result in results {
            unpacked.textures.push(result.map_err(|warning| unpacked.warnings.push(warning)).ok());
        }
    }
    unpacked
}

/// How many times to halve each texture. The largest is halved repeatedly until they all fit.
fn halvings(pixel_counts: &[u64], max_pixels: u64) -> Vec<u32> {
    let mut halvings = vec![0; pixel_counts.len()];
    let mut total: u64 = pixel_counts.iter().sum();
    let mut by_size: BinaryHeap<(u64, usize)> = pixel_counts.iter().copied().zip(0..).collect();
    while total > max_pixels
        && let Some((pixel_count, index)) = by_size.pop()
    {
        halvings[index] += 1;
        total -= pixel_count - pixel_count / 4;
        by_size.push((pixel_count / 4, index));
    }
    halvings
}

impl Mipmaps {
    fn new(mut image: RgbaImage, encoding: Encoding, halvings: u32) -> Self {
        for _ in 0..halvings {
            image = halved(&image, encoding);
        }
        let mut images = Vec::new();
        while image.width() > 1 || image.height() > 1 {
            let half = halved(&image, encoding);
            images.push(image);
            image = half;
        }
        images.push(image);
        Self { encoding, images }
    }
}

fn halved(image: &RgbaImage, encoding: Encoding) -> RgbaImage {
    let (width, height) = image.dimensions();
    // Clamping repeats the pixel of an image that is one pixel wide or high.
    let pixel = |x: u32, y: u32| image[(x.min(width - 1), y.min(height - 1))];
    RgbaImage::from_fn((width / 2).max(1), (height / 2).max(1), |x, y| {
        let left = 2 * x;
        let top = 2 * y;
        mean([pixel(left, top), pixel(left + 1, top), pixel(left, top + 1), pixel(left + 1, top + 1)], encoding)
    })
}

/// Averages sRGB in linear light, so that fine patterns keep their brightness. The `image` crate's filters average the
/// encoded values instead. A gamma of 2 is close enough to sRGB's here.
#[inline]
fn mean(pixels: [Rgba<u8>; 4], encoding: Encoding) -> Rgba<u8> {
    let values = |channel: usize| pixels.map(|pixel| f32::from(pixel[channel]));
    let mean_light = |channel: usize| (values(channel).iter().map(|value| value * value).sum::<f32>() / 4.0).sqrt();
    let mean_value = |channel: usize| values(channel).iter().sum::<f32>() / 4.0;
    let means = match encoding {
        Encoding::Srgb => [mean_light(0), mean_light(1), mean_light(2), mean_value(3)],
        Encoding::Linear => [0, 1, 2, 3].map(mean_value),
    };
    Rgba(means.map(|value| (value + 0.5) as u8))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texture(side: u32) -> (Arc<Texture>, Encoding) {
        let mut png = std::io::Cursor::new(Vec::new());
        RgbaImage::new(side, side).write_to(&mut png, image::ImageFormat::Png).unwrap();
        (Arc::new(Texture::new("a.png", png.into_inner()).unwrap()), Encoding::Srgb)
    }

    #[test]
    fn the_largest_textures_are_reduced_until_all_fit_and_a_note_says_so() {
        let textures = [texture(64), texture(8), texture(32)];
        let widths = |unpacked: &DecodedTextures| -> Vec<u32> {
            unpacked.textures.iter().map(|mipmaps| mipmaps.as_ref().unwrap().images[0].width()).collect()
        };
        let whole = unpack(&textures, 10_000);
        assert_eq!((widths(&whole), whole.warnings.len()), (vec![64, 8, 32], 0));
        let reduced = unpack(&textures, 600);
        assert_eq!(widths(&reduced), [16, 8, 16]);
        assert!(reduced.warnings[0].contains("2 of 3, down to 1/4"), "{:?}", reduced.warnings);
    }
}
