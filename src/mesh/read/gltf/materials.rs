//! A document's materials: base colour, its texture, and opacity.

use std::collections::HashMap;
use std::sync::Arc;

use super::buffers::Buffers;
use super::schema::{self, Document};
use crate::mesh::gltf_codes::wrap;
use crate::mesh::material::{OPACITY, from_linear, to_byte};
use crate::mesh::read::source::ModelInput;
use crate::mesh::{Alpha, Material, Texture, Wrap};

/// Glass is drawn as a see-through surface, without refraction. It loses only this share of its opacity, so that it
/// can still be seen.
const GLASS_CLEARNESS: f64 = 0.7;

/// glTF gives this cutoff to a masked material that states none.
const DEFAULT_ALPHA_CUTOFF: f64 = 0.5;

/// Reads all the materials, and adds a last one for the primitives that name none.
pub fn read(document: &Document, buffers: &Buffers<'_>, source: &mut ModelInput<'_>) -> Vec<Material> {
    let mut texture_of_image: HashMap<usize, Option<Arc<Texture>>> = HashMap::new();
    let mut materials = Vec::new();
    for stated in &document.materials {
        let mut material = without_texture(stated);
        if let Some(texture) = stated.base_texture().and_then(|used| document.textures.get(used.index)) {
            if let Some(sampler) = texture.sampler.and_then(|index| document.samplers.get(index)) {
                material.wrap = [sampler.wrap_s, sampler.wrap_t].map(wrap_of_code);
            }
            if let Some(image) = texture.source.or(texture.extensions.webp.source) {
                let loaded = texture_of_image.entry(image).or_insert_with(|| load(image, document, buffers, source));
                material.texture = loaded.clone();
            }
        }
        materials.push(material);
    }
    materials.push(Material::default());
    materials
}

fn without_texture(stated: &schema::Material) -> Material {
    let mut colour = stated.base().and_then(|base| base.base_color_factor).unwrap_or([1.0; 4]);
    let transmission = stated.extensions.transmission.transmission_factor.clamp(0.0, 1.0);
    colour[OPACITY] *= 1.0 - GLASS_CLEARNESS * transmission;
    let alpha = match stated.alpha_mode.as_str() {
        "MASK" => Alpha::Cutout(to_byte(stated.alpha_cutoff.unwrap_or(DEFAULT_ALPHA_CUTOFF))),
        "BLEND" => Alpha::Blend,
        _ if transmission > 0.0 => Alpha::Blend,
        _ => Alpha::Opaque,
    };
    Material { colour: Some(from_linear(colour)), alpha, ..Material::default() }
}

fn wrap_of_code(code: u32) -> Wrap {
    match code {
        wrap::CLAMP_TO_EDGE => Wrap::Clamp,
        wrap::MIRRORED_REPEAT => Wrap::Mirror,
        _ => Wrap::Repeat,
    }
}

/// Loads the image at this index. One that cannot be had is a warning.
fn load(index: usize, document: &Document, buffers: &Buffers<'_>, source: &mut ModelInput<'_>) -> Option<Arc<Texture>> {
    let image = document.images.get(index);
    let encoded = match image {
        Some(schema::Image { uri: Some(uri), .. }) => buffers.fetch(uri),
        Some(schema::Image { buffer_view: Some(buffer_view), .. }) => {
            buffers.copy_of_buffer_view(*buffer_view).map_err(|error| error.to_string())
        }
        _ => Err("it has no data".to_owned()),
    };
    let name = match image {
        Some(schema::Image { uri: Some(uri), .. }) if !uri.starts_with("data:") => uri.clone(),
        _ => format!("image {index}"),
    };
    source.texture(&name, encoded)
}
