//! One model part of a 3MF package: its objects, their colours, and what it builds.

use std::borrow::Cow;
use std::collections::HashMap;

use glam::{DAffine3, DVec3, Vec2};

use super::package::{Attributes, Tag, key};
use crate::mesh::{Attribute, Mesh, PLAIN_COLOUR, Rgba, WHITE};
use crate::text;

/// An object, perhaps of another part, and where it goes.
pub struct Use {
    pub part: Option<String>,
    pub object: u32,
    pub placement: DAffine3,
}

#[derive(Default)]
pub struct Object {
    pub id: u32,
    /// Its `material_of` holds 0, or 1 + a place in the part's `texture_paths`.
    pub mesh: Mesh<DVec3>,
    pub components: Vec<Use>,
    /// The property group and the place in it that its triangles have unless they name their own.
    property: Option<(u32, u32)>,
    colours: Vec<[Rgba; 3]>,
    uvs: Vec<[Vec2; 3]>,
}

enum Group {
    Colours(Vec<Rgba>),
    Coordinates {
        texture: u32,
        uvs: Vec<Vec2>,
    },
    /// Layers of other groups, of which the top one is shown.
    Layers {
        group: u32,
        places: Vec<u32>,
    },
}

#[derive(Default)]
pub struct Part {
    pub objects: Vec<Object>,
    pub build: Vec<Use>,
    pub texture_paths: Vec<String>,
    texture_places: HashMap<u32, u32>,
    groups: HashMap<u32, Group>,
    open_group: Option<u32>,
    open_object: Object,
}

type Value<'a> = Option<Cow<'a, str>>;

fn parsed<T: std::str::FromStr>(value: &Value<'_>, name: &str) -> Result<T, String> {
    let text = value.as_deref().ok_or_else(|| format!("the attribute {name} is missing"))?.trim();
    let number = text.parse().or_else(|_| text.replacen(',', ".", 1).parse());
    number.map_err(|_| format!("{name} is {}", text::excerpt(text.as_bytes())))
}

fn optional(value: &Value<'_>) -> Option<u32> {
    value.as_deref()?.trim().parse().ok()
}

fn last_of(list: &Value<'_>) -> u32 {
    list.as_deref().and_then(|list| list.split_whitespace().last()?.parse().ok()).unwrap_or(0)
}

/// `#RRGGBB` or `#RRGGBBAA`.
fn colour(text: &str) -> Rgba {
    let digits = text.trim().trim_start_matches('#');
    match (u32::from_str_radix(digits, 16), digits.len()) {
        (Ok(rgb), 6) => (rgb << 8 | 255).to_be_bytes(),
        (Ok(rgba), 8) => rgba.to_be_bytes(),
        _ => PLAIN_COLOUR,
    }
}

fn read_use(attributes: Attributes<'_>) -> Result<Use, String> {
    let [object, transform, path] = attributes.get(["objectid", "transform", "path"]);
    let mut placement = DAffine3::IDENTITY;
    if let Some(text) = transform.filter(|text| !text.trim().is_empty()) {
        let numbers: Result<Vec<f64>, _> =
            text.split_whitespace().map(|word| parsed(&Some(word.into()), "a transform's number")).collect();
        placement =
            DAffine3::from_cols_array(&numbers?.try_into().map_err(|_| "a transform does not have 12 numbers")?);
    }
    Ok(Use { part: path.map(|path| key(&path)), object: parsed(&object, "objectid")?, placement })
}

impl Part {
    pub fn take(&mut self, tag: Tag<'_>) -> Result<(), String> {
        match tag {
            Tag::Start("vertex", attributes) => {
                let [x, y, z] = attributes.get(["x", "y", "z"]);
                self.open_object.mesh.positions.push(DVec3::new(parsed(&x, "x")?, parsed(&y, "y")?, parsed(&z, "z")?));
            }
            Tag::Start("triangle", attributes) => self.triangle(attributes)?,
            Tag::Start("object", attributes) => {
                let [id, group, place] = attributes.get(["id", "pid", "pindex"]);
                let property = optional(&group).map(|group| (group, optional(&place).unwrap_or(0)));
                self.open_object = Object { id: parsed(&id, "id")?, property, ..Object::default() };
            }
            Tag::End("object") => self.objects.push(std::mem::take(&mut self.open_object).finished()),
            Tag::Start("component", attributes) => self.open_object.components.push(read_use(attributes)?),
            Tag::Start("item", attributes) => self.build.push(read_use(attributes)?),
            Tag::Start(name, attributes) => self.property(name, attributes),
            Tag::End(_) => {}
        }
        Ok(())
    }

    fn property(&mut self, name: &str, attributes: Attributes<'_>) {
        let [id, path, texture, groups] = attributes.get(["id", "path", "texid", "pids"]);
        let group = match (name, self.open_group.and_then(|id| self.groups.get_mut(&id))) {
            ("basematerials" | "colorgroup", _) => Group::Colours(Vec::new()),
            ("multiproperties", _) => Group::Layers { group: last_of(&groups), places: Vec::new() },
            ("texture2dgroup", _) => {
                let texture = optional(&texture).and_then(|id| self.texture_places.get(&id)).copied().unwrap_or(0);
                Group::Coordinates { texture, uvs: Vec::new() }
            }
            ("texture2d", _) => {
                self.texture_paths.push(key(&path.unwrap_or_default()));
                return self.texture_places.extend(optional(&id).map(|id| (id, self.texture_paths.len() as u32)));
            }
            ("base" | "color", Some(Group::Colours(colours))) => {
                let [display, own] = attributes.get(["displaycolor", "color"]);
                return colours.push(colour(&display.or(own).unwrap_or_default()));
            }
            ("tex2coord", Some(Group::Coordinates { uvs, .. })) => {
                let [u, v] = attributes.get(["u", "v"]).map(|value| parsed(&value, "").unwrap_or(0.0));
                return uvs.push(Vec2::new(u, 1.0 - v));
            }
            ("multi", Some(Group::Layers { places, .. })) => {
                return places.push(last_of(&attributes.get(["pindices"])[0]));
            }
            _ => return,
        };
        self.open_group = optional(&id);
        self.groups.extend(self.open_group.map(|id| (id, group)));
    }

    fn triangle(&mut self, attributes: Attributes<'_>) -> Result<(), String> {
        let [v1, v2, v3, group, p1, p2, p3] = attributes.get(["v1", "v2", "v3", "pid", "p1", "p2", "p3"]);
        let object = &mut self.open_object;
        let corners: [u32; 3] = [parsed(&v1, "v1")?, parsed(&v2, "v2")?, parsed(&v3, "v3")?];
        let (before, vertex_count) = (object.mesh.triangles.len(), object.mesh.positions.len());
        if let Some(vertex) = corners.iter().find(|&&vertex| vertex as usize >= vertex_count) {
            return Err(format!(
                "a triangle uses vertex {vertex}, but object {} has {vertex_count}, counted from 0",
                object.id
            ));
        }
        let first = optional(&p1).or(object.property.map(|(_, place)| place)).unwrap_or(0);
        let mut places = [first, optional(&p2).unwrap_or(first), optional(&p3).unwrap_or(first)];
        let mut group =
            optional(&group).or(object.property.map(|(group, _)| group)).and_then(|id| self.groups.get(&id));
        if let Some(Group::Layers { group: top, places: layered }) = group {
            places = places.map(|place| layered.get(place as usize).copied().unwrap_or(0));
            group = self.groups.get(top);
        }
        let (mut material, mut colours) = (0, None);
        match group {
            Some(Group::Colours(all)) => {
                colours = Some(places.map(|place| all.get(place as usize).copied().unwrap_or(PLAIN_COLOUR)))
            }
            Some(Group::Coordinates { texture, uvs }) => {
                object.uvs.resize(before, [Vec2::ZERO; 3]);
                object.uvs.push(places.map(|place| uvs.get(place as usize).copied().unwrap_or_default()));
                (material, colours) = (*texture, Some([WHITE; 3]));
            }
            _ => {}
        }
        if let Some(colours) = colours {
            object.colours.resize(before, [PLAIN_COLOUR; 3]);
            object.colours.push(colours);
        }
        object.mesh.triangles.push(corners);
        object.mesh.material_of.push(material);
        Ok(())
    }
}

impl Object {
    fn finished(mut self) -> Self {
        fn padded<T: Copy>(mut values: Vec<[T; 3]>, count: usize, absent: T) -> Attribute<T> {
            if values.is_empty() {
                return Attribute::None;
            }
            values.resize(count, [absent; 3]);
            Attribute::PerCorner(values)
        }
        let count = self.mesh.triangles.len();
        self.mesh.colours = padded(std::mem::take(&mut self.colours), count, PLAIN_COLOUR);
        self.mesh.uvs = padded(std::mem::take(&mut self.uvs), count, Vec2::ZERO);
        if count == 0 {
            self.mesh.positions.clear();
        }
        crate::mesh::model::drop_unused_vertices(&mut self.mesh);
        self
    }
}
