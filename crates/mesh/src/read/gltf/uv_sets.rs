//! Shares a mesh's two sets of texture coordinates among a material's five textures.

use glam::{Affine2, Vec2};

use super::schema::{Material, TextureUse};
use crate::UvSet;

/// A set of coordinates in the file, and the transform that is applied as it is read.
#[derive(Clone, Copy)]
pub struct Source {
    pub number: usize,
    pub stored_from_file: Affine2,
}

impl Source {
    fn of(texture: &TextureUse) -> Self {
        let transform = &texture.extensions.transform;
        let scale = transform.scale.map_or(Vec2::ONE, Vec2::from);
        Self {
            number: transform.tex_coord.unwrap_or(texture.tex_coord),
            stored_from_file: Affine2::from_scale_angle_translation(
                scale,
                -transform.rotation,
                transform.offset.into(),
            ),
        }
    }

    /// The transform from these coordinates to a texture's image, if they can serve for it.
    fn image_from_stored(self, texture: &TextureUse) -> Option<Affine2> {
        let wanted = Self::of(texture);
        if wanted.number != self.number {
            None
        } else if wanted.stored_from_file == self.stored_from_file {
            Some(Affine2::IDENTITY)
        } else {
            Some(wanted.stored_from_file * self.stored_from_file.inverse()).filter(Affine2::is_finite)
        }
    }
}

/// The first set is made ready for the base colour's texture, since that one is saved in other formats too.
#[derive(Clone, Copy, Default)]
pub struct UvSets {
    pub first: Option<Source>,
    pub second: Option<Source>,
}

impl UvSets {
    pub fn of(material: &Material) -> Self {
        let Some(first) = material.textures().next().map(Source::of) else { return Self::default() };
        let unserved = material.textures().find(|texture| first.image_from_stored(texture).is_none());
        let second = unserved.map(|texture| Source { stored_from_file: Affine2::IDENTITY, ..Source::of(texture) });
        Self { first: Some(first), second }
    }

    /// The set that a texture reads, and the transform from that to its image. One that needs a third set has none.
    pub fn place(self, texture: &TextureUse) -> Option<(UvSet, Affine2)> {
        let in_set = |set: UvSet, source: Option<Source>| Some((set, source?.image_from_stored(texture)?));
        in_set(UvSet::First, self.first).or_else(|| in_set(UvSet::Second, self.second))
    }
}
