//! A document's materials: base colour, its texture, and opacity.

use std::collections::HashMap;

use super::data::Data;
use super::schema;
use crate::mesh::material::{from_linear, to_byte};
use crate::mesh::read::Source;
use crate::mesh::{Alpha, Material, Wrap};

/// All of them, and last the one for primitives that name none.
pub fn read(data: &Data<'_>, source: &mut Source<'_>) -> Vec<Material> {
    let document = data.document;
    let mut images = HashMap::new();
    let mut convert = |material: &schema::Material| {
        let mut colour = material.base().and_then(|base| base.base_color_factor).unwrap_or([1.0; 4]);
        let transmission = material.extensions.transmission.transmission_factor.clamp(0.0, 1.0);
        // Glass is drawn as a see-through surface, without refraction.
        colour[3] *= 1.0 - 0.7 * transmission;
        let alpha = match material.alpha_mode.as_str() {
            "MASK" => Alpha::Cutout(to_byte(material.alpha_cutoff.unwrap_or(0.5))),
            mode if mode == "BLEND" || transmission > 0.0 => Alpha::Blend,
            _ => Alpha::Opaque,
        };
        let used = material.base().and_then(|base| document.textures.get(base.base_color_texture.as_ref()?.index));
        let sampler = used.and_then(|texture| document.samplers.get(texture.sampler?));
        let wrap = sampler.map_or([0; 2], |sampler| [sampler.wrap_s, sampler.wrap_t]).map(|code| match code {
            33071 => Wrap::Clamp,
            33648 => Wrap::Mirror,
            _ => Wrap::Repeat,
        });
        let texture = used.and_then(|texture| texture.source.or(texture.extensions.webp.source)).and_then(|index| {
            let load = || {
                let image = document.images.get(index);
                let uri = image.and_then(|image| image.uri.as_deref());
                let encoded = match (uri, image.and_then(|image| image.buffer_view)) {
                    (Some(uri), _) => data.fetch(uri),
                    (None, Some(view)) => data.view(view).map(<[u8]>::to_vec).map_err(|fault| fault.to_string()),
                    (None, None) => Err("it has no data".to_owned()),
                };
                let name = uri.filter(|uri| !uri.starts_with("data:")).map_or(format!("image {index}"), str::to_owned);
                source.texture(&name, encoded)
            };
            images.entry(index).or_insert_with(load).clone()
        });
        Material { colour: Some(from_linear(colour)), texture, wrap, alpha }
    };
    document.materials.iter().map(&mut convert).chain([Material::default()]).collect()
}
