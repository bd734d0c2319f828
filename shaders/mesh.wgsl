// Draws lit triangles and points. `light.wgsl` is prepended to this file.

struct Instance {
    clip_from_mesh: mat4x4<f32>,
    view_from_mesh: mat3x3<f32>,
    view_from_normal: mat3x3<f32>,
    // Linear colour of a ghost (a translucent instance), or of a mesh without vertex colours. Alpha is 1 if this colour
    // replaces the mesh's own.
    tint: vec4<f32>,
    // In clip space: half a splat's size, or the one-pixel offset between the repeated draws of a dot or a wireframe
    // edge.
    point_size: vec2<f32>,
    // Side of a square dot, in pixels.
    dot_side: u32,
    // If above 0, the mesh is drawn as a translucent ghost with this opacity.
    ghost_opacity: f32,
    // Depth bias that brings the wireframe overlay in front of its surface.
    wire_depth_bias: f32,
    wire_opacity: f32,
}

// A map's UV transform: two matrix rows over both UV sets (u, v, u₂, v₂), and an offset.
struct MapTransform {
    u_row: vec4<f32>,
    v_row: vec4<f32>,
    offset: vec2<f32>,
    strength: f32,
}

struct Surface {
    emissive: vec3<f32>,
    metal: f32,
    roughness: f32,
    // Alpha-test threshold: fragments below it are discarded.
    cutout: f32,
    // A transparent surface is drawn as opaque where its alpha is at least this.
    nearly_opaque: f32,
    metal_roughness_map: MapTransform,
    normal_map: MapTransform,
    occlusion_map: MapTransform,
    emissive_map: MapTransform,
}

@group(0) @binding(0) var<uniform> instance: Instance;

@group(1) @binding(0) var<uniform> surface: Surface;
@group(1) @binding(1) var base_texture: texture_2d<f32>;
@group(1) @binding(2) var base_sampler: sampler;
@group(1) @binding(3) var metal_roughness_texture: texture_2d<f32>;
@group(1) @binding(4) var metal_roughness_sampler: sampler;
@group(1) @binding(5) var normal_texture: texture_2d<f32>;
@group(1) @binding(6) var normal_sampler: sampler;
@group(1) @binding(7) var occlusion_texture: texture_2d<f32>;
@group(1) @binding(8) var occlusion_sampler: sampler;
@group(1) @binding(9) var emissive_texture: texture_2d<f32>;
@group(1) @binding(10) var emissive_sampler: sampler;

// Depth peeling: the next transparent layer lies between these two depths.
@group(2) @binding(0) var nearer_depth: texture_2d<f32>;
@group(2) @binding(1) var further_depth: texture_2d<f32>;

// Values of `coverage`. See `Coverage` in passes.rs.
const OPAQUE = 0u;
const CUTOUT = 1u;
const NEARLY_OPAQUE = 2u;
const TRANSPARENT = 3u;

// Each pipeline sets these constants, so that the features that it does not use are compiled out.
override coverage: u32 = OPAQUE;
override is_quick: bool = false;
override is_unlit: bool = false;
override is_flat: bool = false;
override is_wire: bool = false;
override is_one_sided: bool = false;
override has_base_texture: bool = false;
override has_metal_roughness_map: bool = false;
override has_normal_map: bool = false;
override has_occlusion_map: bool = false;
// Most files pack occlusion into the red channel of the metallic-roughness map, which saves a sample.
override has_packed_occlusion: bool = false;
override has_emissive_map: bool = false;

// Roughness of a mesh with no material. Must match `PLAIN_ROUGHNESS` in the mesh crate's pbr.rs.
const PLAIN_ROUGHNESS = 0.502;

// The eye position for reflections, in model radii. It is nearer than the real camera, so that reflections vary across
// a flat face under either projection.
const EYE = vec3(0.0, 0.0, 4.0);

// A translucent ghost loses this fraction of its opacity where it faces the eye, which emphasises its silhouette.
const GHOST_FADING = 0.45;
// Only this fraction of a ghost's colour is shaded, so that its dark side stays visible.
const GHOST_SHADING = 0.7;

// Brightness of a point with no normal, at the depth of the model's centre.
const POINT_BRIGHTNESS = 0.92;

// A fragment with less opacity than this is invisible, and must not use up a depth-peeling layer.
const MIN_OPACITY = 0.004;

// Depths closer than this belong to the same layer.
const SAME_DEPTH = 2e-7;

// Added to a squared length, so that normalising a zero vector gives zero and not NaN.
const TINY = 1e-20;

fn encode_output(light: vec3<f32>) -> vec3<f32> {
    if is_quick {
        return linear_to_srgb_fast(light);
    }
    return linear_to_srgb(light);
}

// The unit normal of the visible side.
fn towards_viewer(normal: vec3<f32>, is_front: bool) -> vec3<f32> {
    return normal * (select(-1.0, 1.0, is_front) * inverseSqrt(dot(normal, normal) + TINY));
}

// Transforms a vertex to clip space. Wireframe edges are one pixel wide, so they are thickened by drawing them twice
// more: repeat 1 is shifted a pixel right, and repeat 2 a pixel up.
fn clip_position(position: vec3<f32>, repeat: u32) -> vec4<f32> {
    var clip = instance.clip_from_mesh * vec4(position, 1.0);
    if is_wire {
        clip += vec4(vec2(f32(repeat == 1u), f32(repeat == 2u)) * instance.point_size * clip.w, 0.0, 0.0);
    }
    return clip;
}

// Vertex output for a mesh of one colour, with as few interpolated values as possible.

struct Plain {
    @builtin(position) clip: vec4<f32>,
    // w is the depth cue's light factor, from `fall_off`.
    @location(0) normal: vec4<f32>,
}

@vertex
fn plain_vertex(
    @location(0) position: vec3<f32>,
    @location(1) normal: vec4<f32>,
    @builtin(instance_index) repeat: u32,
) -> Plain {
    let nearness = (instance.view_from_mesh * position).z;
    return Plain(clip_position(position, repeat), vec4(instance.view_from_normal * normal.xyz, fall_off(nearness)));
}

@fragment
fn plain_fragment(in: Plain, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    let normal = towards_viewer(in.normal.xyz, is_front);
    let light = shade_pbr(instance.tint.rgb, 0.0, PLAIN_ROUGHNESS, normal, vec3(0.0, 0.0, 1.0));
    return vec4(encode_output(tone_mapped(light * in.normal.w)), 1.0);
}

@fragment
fn ghost_fragment(in: Plain, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    let normal = towards_viewer(in.normal.xyz, is_front);
    let alpha = instance.ghost_opacity * (1.0 - GHOST_FADING * abs(normal.z));
    return vec4(linear_to_srgb_fast(instance.tint.rgb * mix(1.0, irradiance(normal), GHOST_SHADING)) * alpha, alpha);
}

// Vertex output for per-vertex lighting, which suits untextured surfaces without sharp highlights. It is far faster on
// a software driver, which shades sixteen pixels even where a triangle covers one.

struct Gouraud {
    @builtin(position) clip: vec4<f32>,
    @location(0) front: vec3<f32>,
    @location(1) back: vec3<f32>,
}

fn gouraud(position: vec3<f32>, mesh_normal: vec3<f32>, base: vec3<f32>, roughness: f32, to_eye: vec3<f32>, repeat: u32) -> Gouraud {
    let normal = towards_viewer(instance.view_from_normal * mesh_normal, true);
    let attenuation = fall_off((instance.view_from_mesh * position).z);
    let front = linear_to_srgb_fast(tone_mapped(attenuation * shade_pbr(base, 0.0, roughness, normal, to_eye)));
    var back = vec3(0.0);
    if !is_one_sided {
        back = linear_to_srgb_fast(tone_mapped(attenuation * shade_pbr(base, 0.0, roughness, -normal, to_eye)));
    }
    return Gouraud(clip_position(position, repeat), front, back);
}

@vertex
fn plain_gouraud_vertex(
    @location(0) position: vec3<f32>,
    @location(1) normal: vec4<f32>,
    @builtin(instance_index) repeat: u32,
) -> Gouraud {
    return gouraud(position, normal.xyz, instance.tint.rgb, PLAIN_ROUGHNESS, vec3(0.0, 0.0, 1.0), repeat);
}

@vertex
fn painted_gouraud_vertex(
    @location(0) position: vec3<f32>,
    @location(1) normal: vec4<f32>,
    @location(2) colour: vec4<f32>,
    @builtin(instance_index) repeat: u32,
) -> Gouraud {
    let to_eye = normalize(EYE - instance.view_from_mesh * position);
    return gouraud(position, normal.xyz, srgb_to_linear(colour.rgb), surface.roughness, to_eye, repeat);
}

@fragment
fn gouraud_fragment(in: Gouraud, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    return vec4(select(in.back, in.front, is_front || is_one_sided), 1.0);
}

@vertex
fn wire_vertex(@location(0) position: vec3<f32>, @builtin(instance_index) repeat: u32) -> @builtin(position) vec4<f32> {
    let clip = clip_position(position, repeat);
    return vec4(clip.xy, clip.z - instance.wire_depth_bias * clip.w, clip.w);
}

// A wireframe edge darkens the surface under it, and keeps that surface's alpha.
@fragment
fn wire_fragment() -> @location(0) vec4<f32> {
    return vec4(0.0, 0.0, 0.0, instance.wire_opacity);
}

// Vertex output for a mesh with vertex colours, a material and optional textures.

struct Painted {
    // Invariant, because depth peeling needs identical depths in several passes.
    @builtin(position) @invariant clip: vec4<f32>,
    @location(0) normal: vec3<f32>,
    @location(1) colour: vec4<f32>,
    // Both UV sets.
    @location(2) uvs: vec4<f32>,
    @location(3) view_position: vec3<f32>,
}

fn painted(position: vec3<f32>, normal: vec3<f32>, colour: vec4<f32>, uvs: vec4<f32>, repeat: u32) -> Painted {
    let in_view = instance.view_from_mesh * position;
    return Painted(clip_position(position, repeat), instance.view_from_normal * normal, colour, uvs, in_view);
}

@vertex
fn painted_vertex(
    @location(0) position: vec3<f32>,
    @location(1) normal: vec4<f32>,
    @location(2) colour: vec4<f32>,
    @location(3) uv: vec2<f32>,
    @builtin(instance_index) repeat: u32,
) -> Painted {
    return painted(position, normal.xyz, vec4(srgb_to_linear(colour.rgb), colour.a), vec4(uv, 0.0, 0.0), repeat);
}

@vertex
fn two_uv_vertex(
    @location(0) position: vec3<f32>,
    @location(1) normal: vec4<f32>,
    @location(2) colour: vec4<f32>,
    @location(3) uv: vec2<f32>,
    @location(4) second_uv: vec2<f32>,
    @builtin(instance_index) repeat: u32,
) -> Painted {
    return painted(position, normal.xyz, vec4(srgb_to_linear(colour.rgb), colour.a), vec4(uv, second_uv), repeat);
}

// Feeds a plain mesh to `painted_fragment`, for flat shading.
@vertex
fn unpainted_vertex(@location(0) position: vec3<f32>, @location(1) normal: vec4<f32>) -> Painted {
    return painted(position, normal.xyz, vec4(instance.tint.rgb, 1.0), vec4(0.0), 0u);
}

fn uv_in(map: MapTransform, uvs: vec4<f32>) -> vec2<f32> {
    return vec2(dot(map.u_row, uvs), dot(map.v_row, uvs)) + map.offset;
}

fn base_colour(in: Painted) -> vec4<f32> {
    if has_base_texture {
        return in.colour * textureSample(base_texture, base_sampler, in.uvs.xy);
    }
    return in.colour;
}

// Whether this pipeline's pass discards a fragment with this alpha.
fn is_discarded(alpha: f32) -> bool {
    return (coverage == CUTOUT && alpha < surface.cutout)
        || (coverage == NEARLY_OPAQUE && alpha < surface.nearly_opaque)
        || (coverage == TRANSPARENT && (alpha >= surface.nearly_opaque || alpha < MIN_OPACITY));
}

// Applies the normal map. The tangent frame comes from screen-space derivatives of position and UV, after Schüler,
// "Normal mapping without precomputed tangents" (2013).
fn apply_normal_map(normal: vec3<f32>, in: Painted, is_front: bool) -> vec3<f32> {
    let uv = uv_in(surface.normal_map, in.uvs);
    let texel = textureSample(normal_texture, normal_sampler, uv).xyz * 2.0 - 1.0;
    let step_x = dpdx(in.view_position);
    let step_y = dpdy(in.view_position);
    let uv_x = dpdx(uv);
    let uv_y = dpdy(uv);
    // The directions of increasing u and v. The sign corrects for mirrored UVs or mirrored screen axes.
    let mirror = sign(uv_x.x * uv_y.y - uv_x.y * uv_y.x);
    let along_u = (step_x * uv_y.y - step_y * uv_x.y) * mirror;
    let along_v = (step_y * uv_x.x - step_x * uv_y.x) * mirror;
    let tangent = safe_normalise(along_u - normal * dot(normal, along_u));
    // The map's green channel points up in the image, which is towards decreasing v.
    let bitangent = -safe_normalise(along_v - normal * dot(normal, along_v));
    // On a back face, the whole perturbed normal is negated.
    let sideways = (tangent * texel.x + bitangent * texel.y) * surface.normal_map.strength;
    return towards_viewer(select(-sideways, sideways, is_front) + normal * texel.z, true);
}

// Screen-space derivatives are so small that their squares would underflow, so scale them up first.
fn safe_normalise(vector: vec3<f32>) -> vec3<f32> {
    let sizes = abs(vector);
    return towards_viewer(vector / max(max(sizes.x, sizes.y), max(sizes.z, 1e-30)), true);
}

fn shaded(in: Painted, base: vec3<f32>, is_front: bool) -> vec3<f32> {
    if is_unlit {
        return linear_to_srgb(base);
    }
    var normal = towards_viewer(in.normal, is_front);
    if is_flat {
        // Both screen-space derivatives lie in the triangle's plane.
        let facet = cross(normalize(dpdx(in.view_position)), normalize(dpdy(in.view_position)));
        normal = towards_viewer(facet, facet.z > 0.0);
    } else if has_normal_map {
        normal = apply_normal_map(normal, in, is_front);
    }

    var metal = surface.metal;
    var roughness = surface.roughness;
    var ambient_occlusion = 1.0;
    if has_metal_roughness_map {
        let texel = textureSample(metal_roughness_texture, metal_roughness_sampler, uv_in(surface.metal_roughness_map, in.uvs));
        metal *= texel.b;
        roughness *= texel.g;
        if has_packed_occlusion {
            ambient_occlusion = texel.r;
        }
    }
    if has_occlusion_map {
        ambient_occlusion = textureSample(occlusion_texture, occlusion_sampler, uv_in(surface.occlusion_map, in.uvs)).r;
    }
    var emissive = surface.emissive;
    if has_emissive_map {
        emissive *= textureSample(emissive_texture, emissive_sampler, uv_in(surface.emissive_map, in.uvs)).rgb;
    }

    let light = shade_pbr(base, metal, roughness, normal, normalize(EYE - in.view_position));
    let attenuation = mix(1.0, ambient_occlusion, surface.occlusion_map.strength) * fall_off(in.view_position.z);
    return encode_output(tone_mapped(light * attenuation + emissive));
}

fn painted_colour(in: Painted, is_front: bool) -> vec4<f32> {
    let base = base_colour(in);
    let colour = shaded(in, base.rgb, is_front);
    if is_discarded(base.a) {
        discard;
    }
    let alpha = select(1.0, base.a, coverage == TRANSPARENT);
    return vec4(colour * alpha, alpha);
}

@fragment
fn painted_fragment(in: Painted, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    return painted_colour(in, is_front);
}

// Reads a depth limit at this pixel. Coordinates are clamped, so that a 1 × 1 texture can be bound for no limit.
fn depth_in(depths: texture_2d<f32>, clip: vec4<f32>) -> f32 {
    return textureLoad(depths, min(vec2<u32>(clip.xy), textureDimensions(depths) - 1u), 0).r;
}

// Writes only the depth of the nearest transparent fragment between the two limits.
@fragment
fn layer_depth_fragment(in: Painted) {
    let alpha = base_colour(in).a;
    let is_between = in.clip.z > depth_in(nearer_depth, in.clip) + SAME_DEPTH && in.clip.z < depth_in(further_depth, in.clip);
    if is_discarded(alpha) || !is_between {
        discard;
    }
}

// Blends the transparent fragments that are behind the last depth-peeling layer.
@fragment
fn beyond_layers_fragment(in: Painted, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    let colour = painted_colour(in, is_front);
    if in.clip.z <= depth_in(nearer_depth, in.clip) + SAME_DEPTH {
        discard;
    }
    return colour;
}

// Vertex output for per-vertex lighting of a transparent surface, with premultiplied alpha.

struct Glass {
    @builtin(position) @invariant clip: vec4<f32>,
    @location(0) front: vec4<f32>,
    @location(1) back: vec3<f32>,
}

@vertex
fn glass_vertex(@location(0) position: vec3<f32>, @location(1) normal: vec4<f32>, @location(2) colour: vec4<f32>) -> Glass {
    let to_eye = normalize(EYE - instance.view_from_mesh * position);
    let lit = gouraud(position, normal.xyz, srgb_to_linear(colour.rgb), surface.roughness, to_eye, 0u);
    return Glass(lit.clip, vec4(lit.front, 1.0) * colour.a, lit.back * colour.a);
}

fn glass_colour(in: Glass, is_front: bool) -> vec4<f32> {
    // The nearly opaque parts have been drawn already.
    let colour = vec4(select(in.back, in.front.rgb, is_front || is_one_sided), in.front.a);
    return select(colour, vec4(0.0), is_discarded(colour.a));
}

@fragment
fn glass_fragment(in: Glass, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    return glass_colour(in, is_front);
}

@fragment
fn glass_beyond_layers_fragment(in: Glass, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    return select(glass_colour(in, is_front), vec4(0.0), in.clip.z <= depth_in(nearer_depth, in.clip) + SAME_DEPTH);
}

// Each point is lit once: by its normal if it has one, and otherwise only by the depth cue.

struct Point {
    @builtin(position) clip: vec4<f32>,
    @location(0) @interpolate(flat, either) colour: vec4<f32>,
    // Position within a splat, whose edge is at distance 1.
    @location(1) offset: vec2<f32>,
}

fn point(position: vec3<f32>, packed_normal: vec3<f32>, vertex_colour: vec3<f32>, offset: vec2<f32>) -> Point {
    let clip = instance.clip_from_mesh * vec4(position, 1.0);
    let normal = instance.view_from_normal * packed_normal;
    // A normal has a length of 1, or of 0 where there is none.
    let has_normal = dot(packed_normal, packed_normal) > 0.5;
    let light = select(POINT_BRIGHTNESS, irradiance(towards_viewer(normal, normal.z > 0.0)), has_normal);
    // A cloud's scanned colours already include lighting. They are only scaled, which needs no sRGB decoding.
    let brightness = sqrt(light * fall_off((instance.view_from_mesh * position).z));
    let colour = min(mix(vertex_colour, linear_to_srgb_fast(instance.tint.rgb), instance.tint.a) * brightness, vec3(1.0));
    let alpha = select(1.0, instance.ghost_opacity, instance.ghost_opacity > 0.0);
    let shift = vec4(offset * instance.point_size * clip.w, 0.0, 0.0);
    return Point(clip + shift, vec4(colour * alpha, alpha), offset);
}

@vertex
fn splat_vertex(
    @location(0) position: vec3<f32>,
    @location(1) normal: vec4<f32>,
    @location(2) colour: vec4<f32>,
) -> Point {
    // normal.w holds the corner's index, 0 to 3, divided by 127 as a snorm. The index's two bits are x and y.
    let corner = u32(normal.w * 127.0 + 0.5);
    let offset = vec2(f32(corner & 1), f32(corner >> 1)) * 2.0 - 1.0;
    return point(position, normal.xyz, colour.rgb, offset);
}

// A point primitive is one pixel wide, so a wider dot is drawn as one instance for each of its pixels.
@vertex
fn dot_vertex(
    @location(0) position: vec3<f32>,
    @location(1) normal: vec4<f32>,
    @location(2) colour: vec4<f32>,
    @builtin(instance_index) pixel: u32,
) -> Point {
    let side = instance.dot_side;
    let offset = vec2(f32(pixel % side), f32(pixel / side)) - f32(side - 1) / 2.0;
    var out = point(position, normal.xyz, colour.rgb, offset);
    // A dot is square, so `point_fragment` must not clip it to a circle.
    out.offset = vec2(0.0);
    return out;
}

@fragment
fn point_fragment(in: Point) -> @location(0) vec4<f32> {
    if dot(in.offset, in.offset) > 1.0 {
        discard;
    }
    return in.colour;
}
