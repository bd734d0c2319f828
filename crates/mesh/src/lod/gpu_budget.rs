//! How much of a model goes to a graphics card that has no room for all of it.

use super::mipmaps::MOST_PIXELS;
use super::surfaces::Surfaces;
use crate::Mesh;

/// A model within both of these takes a few megabytes, so it cannot be why memory has run out.
const LEAST: GpuBudget = GpuBudget { elements: 50_000, texture_pixels: 1 << 20 };

/// Roughly what a triangle or point takes on the card, and a pixel with its mipmaps.
const ELEMENT_BYTES: u64 = 30;
const PIXEL_BYTES: u64 = 5;

/// Each try takes seconds, so the steps are large.
const STEP: u8 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GpuBudget {
    /// The most triangles or points.
    pub elements: usize,
    pub texture_pixels: u64,
}

impl GpuBudget {
    pub const FULL: Self = Self { elements: usize::MAX, texture_pixels: MOST_PIXELS };

    /// The next to try once this one has proved too much for the mesh. There is none if that is small already.
    pub fn tightened(self, mesh: &Mesh) -> Option<Self> {
        let all_pixels = Surfaces::of(mesh).textures.iter().map(|(texture, _)| texture.pixel_count).sum();
        let elements = self.elements.min(mesh.element_count());
        let pixels = self.texture_pixels.min(all_pixels);
        let has_heavier_textures = PIXEL_BYTES * pixels > ELEMENT_BYTES * elements as u64;
        if pixels > LEAST.texture_pixels && has_heavier_textures {
            Some(Self { texture_pixels: pixels / u64::from(STEP), ..self })
        } else if elements > LEAST.elements {
            Some(Self { elements: elements / usize::from(STEP), ..self })
        } else {
            None
        }
    }

    /// The tightest that the steps lead to.
    pub fn least(self, mesh: &Mesh) -> Option<Self> {
        std::iter::successors(self.tightened(mesh), |gpu_budget| gpu_budget.tightened(mesh)).last()
    }
}

#[cfg(test)]
mod tests {
    use trackball_io::job::Progress;

    use super::*;
    use crate::lod::{Levels, Piece};
    use crate::samples::bumpy_torus;

    #[test]
    fn each_step_gives_a_whole_level_of_about_a_quarter_until_the_model_is_small() {
        let model = bumpy_torus(120_000);
        let gpu_budget = GpuBudget::FULL.tightened(&model.mesh).unwrap();
        assert_eq!(gpu_budget.tightened(&model.mesh), None);

        let mut triangles = 0;
        let mut count = |piece| {
            if let Piece::Batches(batches) = piece {
                triangles += batches.iter().map(|batch| batch.indices.len() / 3).sum::<usize>();
            }
        };
        Levels::new(&model.mesh, model.fit, &Progress::default()).within(gpu_budget).whole(&mut count).unwrap();
        assert!((25_000..35_000).contains(&triangles), "{triangles}");
    }
}
