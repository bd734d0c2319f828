//! Converts a mesh's materials to what the renderer needs: each distinct material state (a [`Surface`]), and the list
//! of textures to sample.

use std::sync::Arc;

use crate::{Alpha, Filter, Interner, Map, Maps, Material, Mesh, PbrFactors, Sides, Texture, UvSet, Wrap};

/// The material state that a batch's triangles share. Textures are indices into [`Surfaces::textures`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Surface {
    pub texture: Option<usize>,
    pub wrap: [Wrap; 2],
    pub filter: Filter,
    pub alpha: Alpha,
    pub sides: Sides,
    pub pbr: PbrFactors,
    pub maps: Maps<usize>,
}

impl Surface {
    /// Whether the surface is opaque and untextured with no sharp highlight, so that its shading varies slowly.
    pub fn is_satin(&self) -> bool {
        self.is_plain() && self.pbr.roughness >= PbrFactors::default().roughness && self.alpha == Alpha::Opaque
    }

    /// Whether the surface is a lit dielectric with no textures and no glow.
    pub fn is_plain(&self) -> bool {
        let plain = PbrFactors { roughness: self.pbr.roughness, ..PbrFactors::default() };
        self.pbr == plain && self.texture.is_none() && self.maps == Maps::default()
    }

    pub fn reads(&self, set: UvSet) -> bool {
        (set == UvSet::First && self.texture.is_some()) || self.maps.iter().any(|map| map.transform.set == set)
    }
}

/// The colour space of a texture's red, green and blue channels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Encoding {
    Srgb,
    Linear,
}

/// A mesh's distinct surfaces. Materials that differ only in colour share one.
pub struct Surfaces {
    pub textures: Vec<(Arc<Texture>, Encoding)>,
    distinct: Vec<Surface>,
    surface_of_material: Vec<u32>,
}

impl Surfaces {
    pub fn of(mesh: &Mesh) -> Self {
        let mut list = TextureList { mesh, interner: Interner::with_capacity(0), textures: Vec::new() };
        let mut interner = Interner::with_capacity(0);
        let surface_of_material =
            mesh.materials.iter().map(|material| interner.number(list.surface(material))).collect();
        Self { textures: list.textures, distinct: interner.into_keys(), surface_of_material }
    }

    pub fn count(&self) -> usize {
        self.distinct.len()
    }

    /// The index of a triangle's surface, if the mesh has materials.
    #[inline]
    pub fn index_of(&self, mesh: &Mesh, triangle: usize) -> Option<u32> {
        let material = *mesh.material_of.get(triangle)?;
        Some(self.surface_of_material[material as usize])
    }

    pub fn surface(&self, mesh: &Mesh, triangle: usize) -> Surface {
        match self.index_of(mesh, triangle) {
            Some(index) => self.distinct[index as usize],
            None => Surface::default(),
        }
    }
}

/// Gives each texture an index, in the order in which the materials use them.
struct TextureList<'a> {
    mesh: &'a Mesh,
    interner: Interner<(*const Texture, Encoding)>,
    textures: Vec<(Arc<Texture>, Encoding)>,
}

impl TextureList<'_> {
    fn surface(&mut self, material: &Material) -> Surface {
        let Material { wrap, filter, alpha, sides, mut pbr, ref maps, .. } = *material;
        let texture =
            material.texture.as_ref().and_then(|texture| self.texture_index(texture, Encoding::Srgb, UvSet::First));
        let maps = Maps {
            metal_roughness: self.map(&maps.metal_roughness, Encoding::Linear),
            normal: self.map(&maps.normal, Encoding::Linear),
            occlusion: self.map(&maps.occlusion, Encoding::Linear),
            emissive: self.map(&maps.emissive, Encoding::Srgb),
        };
        if material.maps.emissive.is_some() && maps.emissive.is_none() {
            pbr.emissive = [0; 3];
        }
        Surface { texture, wrap, filter, alpha, sides, pbr, maps }
    }

    fn map(&mut self, map: &Option<Map<Arc<Texture>>>, encoding: Encoding) -> Option<Map<usize>> {
        let Map { image, transform } = map.as_ref()?;
        Some(Map { image: self.texture_index(image, encoding, transform.set)?, transform: *transform })
    }

    /// The texture's index, or `None` if the mesh lacks the UV set to sample it with.
    fn texture_index(&mut self, texture: &Arc<Texture>, encoding: Encoding, set: UvSet) -> Option<usize> {
        if self.mesh.uvs_of(set).is_none() {
            return None;
        }
        let index = self.interner.number((Arc::as_ptr(texture), encoding)) as usize;
        if index == self.textures.len() {
            self.textures.push((Arc::clone(texture), encoding));
        }
        Some(index)
    }
}
