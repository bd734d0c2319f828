//! Colours, materials and textures.

use std::io::Cursor;
use std::sync::Arc;

use image::{ImageFormat, ImageReader, RgbaImage};

/// Red, green and blue in sRGB, and opacity.
pub type Rgba = [u8; 4];

pub const WHITE: Rgba = [255; 4];

/// The colour of a model that has none of its own.
pub const PLAIN_COLOUR: Rgba = [206, 211, 219, 255];

/// Images longer than this on a side are left out.
const MAX_TEXTURE_SIDE: u32 = 16_384;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Material {
    pub colour: Option<Rgba>,
    pub texture: Option<Arc<Texture>>,
    /// Across and down.
    pub wrap: [Wrap; 2],
    pub alpha: Alpha,
}

impl Material {
    /// One colour, blended if it is not opaque.
    pub fn coloured(colour: Rgba) -> Self {
        Self {
            colour: Some(colour),
            alpha: if colour[3] < 255 { Alpha::Blend } else { Alpha::Opaque },
            ..Self::default()
        }
    }
}

/// What a surface's opacity does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Alpha {
    #[default]
    Opaque,
    /// Where it is below this, there is no surface.
    Cutout(u8),
    Blend,
}

/// What a texture shows beyond its edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Wrap {
    #[default]
    Repeat,
    Mirror,
    Clamp,
}

/// An image as the file had it. It is unpacked only to be drawn.
#[derive(Debug, PartialEq)]
pub struct Texture {
    pub name: String,
    pub encoded: Vec<u8>,
    pub format: ImageFormat,
    pub pixel_count: u64,
}

impl Texture {
    /// Checks the image's header, and no more.
    pub fn new(name: &str, encoded: Vec<u8>) -> Result<Self, String> {
        let format = image::guess_format(&encoded).or_else(|_| ImageFormat::from_path(name));
        let format = format.map_err(|_| "it is not a PNG, JPEG, WebP, BMP, TGA or GIF image")?;
        let header = ImageReader::with_format(Cursor::new(&encoded), format).into_dimensions();
        let (width, height) = header.map_err(|error| error.to_string())?;
        if width.max(height) > MAX_TEXTURE_SIDE || width.min(height) == 0 {
            return Err(format!("it is {width} × {height} pixels, and the limit is {MAX_TEXTURE_SIDE} on a side"));
        }
        Ok(Self { name: name.to_owned(), encoded, format, pixel_count: u64::from(width) * u64::from(height) })
    }

    pub fn decode(&self) -> Result<RgbaImage, String> {
        let mut reader = ImageReader::with_format(Cursor::new(&self.encoded), self.format);
        let mut limits = image::Limits::default();
        // Room for 16 bits a channel, and for the decoder's own buffers.
        limits.max_alloc = Some(self.pixel_count * 8 + (64 << 20));
        reader.limits(limits);
        let image = reader.decode().map_err(|error| format!("the texture {} is left out: {error}", self.name))?;
        Ok(image.into_rgba8())
    }
}

/// A channel from 0 to 1, as a byte.
pub fn to_byte(fraction: f64) -> u8 {
    (fraction * 255.0).round() as u8
}

/// A colour given in linear light, as glTF does.
pub fn from_linear([red, green, blue, alpha]: [f64; 4]) -> Rgba {
    let encode = |light: f64| if light <= 0.003_130_8 { 12.92 * light } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 };
    [encode(red), encode(green), encode(blue), alpha].map(to_byte)
}

pub fn to_linear(colour: Rgba) -> [f32; 4] {
    let [red, green, blue, alpha] = colour.map(|byte| f32::from(byte) / 255.0);
    let decode = |value: f32| if value <= 0.040_45 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) };
    [decode(red), decode(green), decode(blue), alpha]
}
