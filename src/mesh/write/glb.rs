//! GLB: one mesh with a primitive for each material, and the textures inside the file.

use std::collections::BTreeMap;
use std::io;

use glam::{DVec3, Vec3};
use image::ImageFormat;
use serde_json::{Value, json};

use super::{Output, Turned};
use crate::mesh::material::to_linear;
use crate::mesh::{Alpha, Corner, Mesh, PLAIN_COLOUR, WHITE, Wrap};

const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;

/// The binary chunk, and the lists that describe it.
#[derive(Default)]
struct Builder {
    binary: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

impl Builder {
    fn view(&mut self, bytes: impl IntoIterator<Item = u8>) -> usize {
        let start = self.binary.len();
        self.binary.extend(bytes);
        self.views.push(json!({"buffer": 0, "byteOffset": start, "byteLength": self.binary.len() - start}));
        self.binary.resize(self.binary.len().next_multiple_of(4), 0);
        self.views.len() - 1
    }

    fn accessor(&mut self, bytes: impl IntoIterator<Item = u8>, kind: u32, shape: &str, count: usize) -> usize {
        let view = self.view(bytes);
        self.accessors.push(json!({"bufferView": view, "componentType": kind, "type": shape, "count": count}));
        self.accessors.len() - 1
    }

    fn vectors<const N: usize>(&mut self, values: &[[f32; N]]) -> usize {
        self.accessor(
            values.iter().flatten().flat_map(|value| value.to_le_bytes()),
            FLOAT,
            &format!("VEC{N}"),
            values.len(),
        )
    }

    fn primitive(&mut self, turned: &Turned<'_>, triangles: Vec<usize>, origin: DVec3) -> Value {
        fn gather<T>(vertices: &[Corner], value: impl Fn(Corner) -> Option<T>) -> Option<Vec<T>> {
            vertices.iter().copied().map(value).collect()
        }
        let mesh = turned.mesh();
        let uv_bits = |corner| mesh.uvs.at(corner).map(|uv| uv.to_array().map(f32::to_bits));
        let (vertices, triangles) = turned.unified(triangles.into_iter(), |corner| {
            (mesh.normals.at(corner), mesh.colours.at(corner), uv_bits(corner))
        });
        let positions: Vec<Vec3> =
            vertices.iter().map(|corner| (turned.position(corner.vertex) - origin).as_vec3()).collect();
        let position = self.vectors(bytemuck::cast_slice::<Vec3, [f32; 3]>(&positions));
        self.accessors[position]["min"] =
            json!(positions.iter().fold(Vec3::MAX, |least, &each| least.min(each)).to_array());
        self.accessors[position]["max"] =
            json!(positions.iter().fold(Vec3::MIN, |most, &each| most.max(each)).to_array());

        let mut primitive = json!({"attributes": {"POSITION": position}, "mode": if mesh.is_cloud() { 0 } else { 4 }});
        if let Some(normals) = gather(&vertices, |corner| turned.normal(corner).map(|normal| normal.to_array())) {
            primitive["attributes"]["NORMAL"] = self.vectors(&normals).into();
        }
        if let Some(colours) = gather(&vertices, |corner| mesh.colours.at(corner).map(to_linear)) {
            primitive["attributes"]["COLOR_0"] = self.vectors(&colours).into();
        }
        if let Some(uvs) = gather(&vertices, |corner| mesh.uvs.at(corner).map(|uv| uv.to_array())) {
            primitive["attributes"]["TEXCOORD_0"] = self.vectors(&uvs).into();
        }
        if !mesh.is_cloud() {
            let indices = triangles.iter().flatten().flat_map(|index| index.to_le_bytes());
            primitive["indices"] = self.accessor(indices, UNSIGNED_INT, "SCALAR", 3 * triangles.len()).into();
        }
        primitive
    }

    /// Adds the materials, with their textures, samplers and images, to `document`.
    fn materials(&mut self, mesh: &Mesh, document: &mut Value) -> io::Result<()> {
        let mut push = |list: &str, item: Value| {
            let mut items = document[list].take().as_array_mut().map(std::mem::take).unwrap_or_default();
            items.push(item);
            let index = items.len() - 1;
            document[list] = items.into();
            index
        };
        let crate::mesh::DistinctTextures { textures, place_of_material: texture_of } = mesh.distinct_textures();
        for texture in textures {
            let (mut encoded, mut format) = (texture.encoded.clone(), texture.format);
            if !matches!(format, ImageFormat::Png | ImageFormat::Jpeg) {
                (encoded, format) = (Vec::new(), ImageFormat::Png);
                let image = texture.decode().map_err(io::Error::other)?;
                image.write_to(&mut io::Cursor::new(&mut encoded), format).map_err(io::Error::other)?;
            }
            push("images", json!({"bufferView": self.view(encoded), "mimeType": format.to_mime_type()}));
        }
        for (material, image) in mesh.materials.iter().zip(texture_of) {
            let image = image.filter(|_| !mesh.uvs.is_none());
            let colour =
                material.colour.unwrap_or(if image.is_none() && mesh.colours.is_none() { PLAIN_COLOUR } else { WHITE });
            let mut entry = json!({"doubleSided": true, "pbrMetallicRoughness": {"baseColorFactor": to_linear(colour), "metallicFactor": 0}});
            match material.alpha {
                Alpha::Opaque => {}
                Alpha::Blend => entry["alphaMode"] = "BLEND".into(),
                Alpha::Cutout(below) => {
                    (entry["alphaMode"], entry["alphaCutoff"]) = ("MASK".into(), (f64::from(below) / 255.0).into())
                }
            }
            if let Some(image) = image {
                let [across, down] = material.wrap.map(|wrap| match wrap {
                    Wrap::Repeat => 10497,
                    Wrap::Mirror => 33648,
                    Wrap::Clamp => 33071,
                });
                let sampler = push("samplers", json!({"wrapS": across, "wrapT": down}));
                entry["pbrMetallicRoughness"]["baseColorTexture"] =
                    json!({"index": push("textures", json!({"source": image, "sampler": sampler}))});
            }
            push("materials", entry);
        }
        Ok(())
    }
}

pub fn write(turned: &Turned<'_>, output: &mut Output<'_>) -> io::Result<()> {
    let mesh = turned.mesh();
    // The node carries a far model's offset, in doubles.
    let origin = if turned.needs_doubles() { turned.bounds().centre() } else { DVec3::ZERO };
    let mut groups: BTreeMap<Option<u32>, Vec<usize>> = BTreeMap::new();
    (0..mesh.triangles.len().max(1)).for_each(|i| groups.entry(mesh.material_of.get(i).copied()).or_default().push(i));
    let mut builder = Builder::default();
    let primitive = |(material, triangles): (Option<u32>, Vec<usize>)| {
        let mut primitive = builder.primitive(turned, triangles, origin);
        if let Some(material) = material {
            primitive["material"] = material.into();
        }
        primitive
    };
    let mut document = json!({
        "asset": {"version": "2.0", "generator": "Trackball"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0, "translation": origin.to_array()}],
        "meshes": [{"primitives": groups.into_iter().map(primitive).collect::<Vec<Value>>()}],
    });
    builder.materials(mesh, &mut document)?;
    document["buffers"] = json!([{"byteLength": builder.binary.len()}]);
    (document["bufferViews"], document["accessors"]) = (builder.views.into(), builder.accessors.into());

    let mut text = document.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let length = |bytes: usize| {
        u32::try_from(bytes).map(u32::to_le_bytes).map_err(|_| io::Error::other("a GLB file holds at most 4 GiB"))
    };
    let headers =
        [*b"glTF", 2_u32.to_le_bytes(), length(28 + text.len() + builder.binary.len())?, length(text.len())?, *b"JSON"];
    let binary_header = [length(builder.binary.len())?, *b"BIN\0"];
    output.write(output.path, |out| {
        [headers.as_flattened(), &text, binary_header.as_flattened(), &builder.binary]
            .iter()
            .try_for_each(|part| out.write_all(part))
    })
}
