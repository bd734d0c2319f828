//! A document's materials: glTF's metallic-roughness model, with its textures.

use std::collections::HashMap;
use std::sync::Arc;

use super::buffers::{Buffers, locate_uri};
use super::schema::{self, Document, TextureUse};
use super::uv_sets::UvSets;
use crate::gltf_codes::{filter, wrap};
use crate::material::{OPACITY, from_linear, to_byte};
use crate::read::source::ModelInput;
use crate::{Alpha, Filter, Lighting, Map, Maps, Material, PbrFactors, Sides, Texture, TextureTransform, Wrap};

/// Fraction of its opacity that a fully transmissive material loses. Glass is drawn by alpha blending, without
/// refraction, so it must keep some opacity to be visible.
const GLASS_TRANSPARENCY: f64 = 0.7;

/// glTF's default `alphaCutoff`.
const DEFAULT_ALPHA_CUTOFF: f64 = 0.5;

/// Reads all the materials, and appends a default one for primitives that have none.
pub fn read(document: &Document, buffers: &Buffers<'_>, source: &mut ModelInput<'_>) -> Vec<Material> {
    let mut texture_of_image: HashMap<usize, Option<Arc<Texture>>> = HashMap::new();
    let mut materials = Vec::new();
    for stated in &document.materials {
        let uv_sets = UvSets::of(stated);
        let mut read_map = |used: Option<&TextureUse>| {
            let used = used?;
            let texture = document.textures.get(used.index)?;
            let Some((set, image_from_uv)) = uv_sets.set_for(used) else {
                source.warn("maps that need a third set of texture coordinates are left out");
                return None;
            };
            let image = texture.source.or(texture.extensions.webp.source)?;
            let image = texture_of_image.entry(image).or_insert_with(|| load(image, document, buffers, source));
            let (wrap, filter) = sampling(texture.sampler.and_then(|index| document.samplers.get(index)));
            let strength = used.scale.or(used.strength).unwrap_or(1.0);
            Some(Map {
                image: image.clone()?,
                transform: TextureTransform::new(wrap, filter, set, image_from_uv, strength),
            })
        };

        let mut material = without_texture(stated);
        if let Some(Map { image, transform }) = read_map(stated.base_texture()) {
            material = Material { texture: Some(image), wrap: transform.wrap, filter: transform.filter, ..material };
        }
        if material.pbr.lighting == Lighting::Lit {
            material.maps = Maps {
                metal_roughness: read_map(stated.metal_roughness_texture()),
                normal: read_map(stated.normal_texture.as_ref()),
                occlusion: read_map(stated.occlusion_texture.as_ref()),
                emissive: read_map(stated.emissive_texture.as_ref()),
            };
        }
        // Without its texture, the emissive factor would light up the whole surface.
        if stated.emissive_texture.is_some() && material.maps.emissive.is_none() {
            material.pbr.emissive = [0; 3];
        }
        // Without their texture, the metallic and roughness factors would make cloth and wood look like bare metal.
        if stated.metal_roughness_texture().is_some() && material.maps.metal_roughness.is_none() {
            material.pbr = PbrFactors { metal: 0, roughness: PbrFactors::default().roughness, ..material.pbr };
        }
        materials.push(material);
    }
    materials.push(Material::default());
    materials
}

fn without_texture(stated: &schema::Material) -> Material {
    let mut colour = stated.base().and_then(|base| base.base_color_factor).unwrap_or([1.0; 4]);
    let transmission = stated.extensions.transmission.transmission_factor.clamp(0.0, 1.0);
    colour[OPACITY] *= 1.0 - GLASS_TRANSPARENCY * transmission;
    let alpha = match stated.alpha_mode.as_str() {
        "MASK" => Alpha::Cutout(to_byte(stated.alpha_cutoff.unwrap_or(DEFAULT_ALPHA_CUTOFF))),
        "BLEND" => Alpha::Blend,
        _ if transmission > 0.0 => Alpha::Blend,
        _ => Alpha::Opaque,
    };
    let sides = if stated.double_sided { Sides::Both } else { Sides::Front };
    Material { colour: Some(from_linear(colour)), alpha, sides, pbr: pbr(stated), ..Material::default() }
}

fn pbr(stated: &schema::Material) -> PbrFactors {
    let [red, green, blue] = stated.emissive_factor;
    let [red, green, blue, _] = from_linear([red, green, blue, 1.0]);
    let lighting = if stated.extensions.unlit.is_some() { Lighting::Unlit } else { Lighting::Lit };
    let mut pbr = PbrFactors { lighting, emissive: [red, green, blue], ..PbrFactors::default() };
    // Of the older specular-glossiness model, only the diffuse colour is read.
    if stated.extensions.specular_glossiness.is_none() {
        pbr.metal = to_byte(stated.base().and_then(|base| base.metallic_factor).unwrap_or(1.0));
        pbr.roughness = to_byte(stated.base().and_then(|base| base.roughness_factor).unwrap_or(1.0));
    }
    pbr
}

fn sampling(sampler: Option<&schema::Sampler>) -> ([Wrap; 2], Filter) {
    let Some(sampler) = sampler else { return Default::default() };
    let filter = if sampler.mag_filter == filter::NEAREST { Filter::Nearest } else { Filter::Smooth };
    ([sampler.wrap_s, sampler.wrap_t].map(wrap_of_code), filter)
}

fn wrap_of_code(code: u32) -> Wrap {
    match code {
        wrap::CLAMP_TO_EDGE => Wrap::Clamp,
        wrap::MIRRORED_REPEAT => Wrap::Mirror,
        _ => Wrap::Repeat,
    }
}

/// Loads the image at this index. A failure becomes a warning.
fn load(index: usize, document: &Document, buffers: &Buffers<'_>, source: &mut ModelInput<'_>) -> Option<Arc<Texture>> {
    let image = document.images.get(index);
    let encoded = match image {
        Some(schema::Image { uri: Some(uri), .. }) => buffers.fetch(uri),
        Some(schema::Image { buffer_view: Some(buffer_view), .. }) => {
            buffers.copy_of_buffer_view(*buffer_view).map_err(|error| error.to_string())
        }
        _ => Err("it has no data".to_owned()),
    };
    match image {
        Some(schema::Image { uri: Some(uri), .. }) if !uri.starts_with("data:") => {
            source.texture_from(locate_uri(source.folder(), uri).ok(), uri, encoded)
        }
        _ => source.texture(&format!("image {index}"), encoded),
    }
}
