//! One primitive as a mesh, in its rest pose.

use glam::{Affine2, DMat4, DVec3, Vec2};

use super::compression;
use super::data::{Data, Table};
use super::schema::{Primitive, entry};
use crate::mesh::material::from_linear;
use crate::mesh::{Attribute, Mesh, ModelError, Normal, Numbering};

const POINTS: u32 = 0;
const TRIANGLES: u32 = 4;
const STRIP: u32 = 5;
const FAN: u32 = 6;

/// What deforms a primitive before it is placed.
pub struct Deformation<'a> {
    pub morph_weights: &'a [f64],
    /// `world_from_mesh` for each joint of its skin.
    pub joints: &'a [DMat4],
}

/// How many triangles or points it will give, as far as the document says.
pub fn stated_size(primitive: &Primitive, data: &Data<'_>) -> u64 {
    let accessor = primitive.indices.or(primitive.attributes.get("POSITION").copied());
    let count =
        accessor.and_then(|index| data.document.accessors.get(index)).map_or(0, |accessor| accessor.count as u64);
    if primitive.mode.unwrap_or(TRIANGLES) == TRIANGLES { count / 3 } else { count }
}

/// Lines give `None`.
pub fn read(
    primitive: &Primitive,
    deformation: &Deformation<'_>,
    data: &Data<'_>,
) -> Result<Option<Mesh<DVec3>>, ModelError> {
    let mode = primitive.mode.unwrap_or(TRIANGLES);
    if !matches!(mode, POINTS | TRIANGLES | STRIP | FAN) {
        return Ok(None);
    }
    let draco = primitive
        .extensions
        .draco
        .as_ref()
        .map(|draco| compression::unpack_draco(draco, primitive, data))
        .transpose()?;
    let table = |name: &str| match draco.as_ref().and_then(|draco| draco.attributes.get(name)) {
        Some(table) => Ok(Some(table)),
        None => primitive.attributes.get(name).map(|&index| data.table(index)).transpose(),
    };
    let Some(positions) = table("POSITION")? else { return Ok(None) };
    let indices = match &draco {
        Some(draco) => Some(&draco.indices),
        None => primitive.indices.map(|index| data.table(index)).transpose()?,
    };
    let mode = if draco.is_some() && mode != POINTS { TRIANGLES } else { mode };
    let (vertices, triangles) = connect(mode, indices, positions.count())?;

    let material = primitive.material.map(|index| entry(&data.document.materials, index, "material")).transpose()?;
    let material_index = primitive.material.unwrap_or(data.document.materials.len()) as u32;
    let mut mesh: Mesh<DVec3> =
        Mesh { material_of: vec![material_index; triangles.len()], triangles, ..Mesh::default() };
    let each = || vertices.iter().map(|&vertex| vertex as usize);

    mesh.positions = each().map(|i| positions.get(i, 0.0).into()).collect();
    for (target, &weight) in
        primitive.targets.iter().zip(deformation.morph_weights).filter(|(_, weight)| **weight != 0.0)
    {
        if let Some(offsets) = target.get("POSITION").map(|&index| data.table(index)).transpose()? {
            mesh.positions
                .iter_mut()
                .zip(each())
                .for_each(|(position, i)| *position += DVec3::from(offsets.get(i, 0.0)) * weight);
        }
    }
    let mut normals: Vec<DVec3> =
        table("NORMAL")?.map_or(Vec::new(), |all| each().map(|i| all.get(i, 0.0).into()).collect());
    if let (Some(joints), Some(weights), [_, ..]) = (table("JOINTS_0")?, table("WEIGHTS_0")?, deformation.joints) {
        for (place, i) in each().enumerate() {
            let pulls = joints.get::<4>(i, 0.0).into_iter().zip(weights.get::<4>(i, 0.0));
            let skin: DMat4 =
                pulls.filter_map(|(joint, weight)| Some(*deformation.joints.get(joint as usize)? * weight)).sum();
            let skin = if skin.w_axis.w > 0.0 { skin / skin.w_axis.w } else { DMat4::IDENTITY };
            mesh.positions[place] = (skin * mesh.positions[place].extend(1.0)).truncate();
            if let Some(normal) = normals.get_mut(place) {
                *normal = (skin * normal.extend(0.0)).truncate();
            }
        }
    }
    mesh.normals = Attribute::per_vertex(normals.iter().map(|normal| Normal::new(normal.as_vec3())).collect());
    if let Some(colours) = table("COLOR_0")? {
        mesh.colours = Attribute::per_vertex(each().map(|i| from_linear(colours.get(i, 1.0))).collect());
    }
    if let Some(texture) = material.and_then(|material| material.base()?.base_color_texture.as_ref()) {
        let transform = &texture.extensions.transform;
        let scale = transform.scale.map_or(Vec2::ONE, Vec2::from);
        let placed = Affine2::from_scale_angle_translation(scale, -transform.rotation, transform.offset.into());
        if let Some(uvs) = table(&format!("TEXCOORD_{}", transform.tex_coord.unwrap_or(texture.tex_coord)))? {
            let uv = |i| placed.transform_point2(uvs.get::<2>(i, 0.0).map(|value| value as f32).into());
            mesh.uvs = Attribute::per_vertex(each().map(uv).collect());
        }
    }
    Ok(Some(mesh))
}

/// The vertices in use, and the triangles over them. Primitives often share one long list of vertices.
fn connect(mode: u32, indices: Option<&Table>, vertex_count: usize) -> Result<(Vec<u32>, Vec<[u32; 3]>), ModelError> {
    let count = indices.map_or(vertex_count, Table::count);
    let used = match mode {
        TRIANGLES => count - count % 3,
        STRIP | FAN if count < 3 => 0,
        _ => count,
    };
    let mut numbering = Numbering::with_capacity(used.min(vertex_count));
    let mut corners = Vec::with_capacity(used);
    for i in 0..used {
        let [vertex] = indices.map_or([i as f64], |indices| indices.get(i, 0.0));
        if !(0.0..vertex_count as f64).contains(&vertex) {
            return Err(ModelError::whole(format_args!(
                "index {i} is vertex {vertex}, but there are {vertex_count}, counted from 0"
            )));
        }
        corners.push(numbering.number(vertex as u32));
    }
    let triangles = match mode {
        TRIANGLES => corners.as_chunks().0.to_vec(),
        STRIP => corners.windows(3).enumerate().map(|(i, three)| [three[i % 2], three[1 - i % 2], three[2]]).collect(),
        FAN => corners.windows(3).map(|three| [corners[0], three[1], three[2]]).collect(),
        _ => Vec::new(),
    };
    Ok((numbering.into_keys(), triangles))
}
