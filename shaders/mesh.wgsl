// Draws lit triangles and points. `light.wgsl` comes before it.

struct Instance {
    clip_from_mesh: mat4x4<f32>,
    view_from_mesh: mat3x3<f32>,
    view_from_normal: mat3x3<f32>,
    // The linear colour of a mesh that has no paint, or of a ghost. Its a is 1 where it replaces the paint.
    tint: vec4<f32>,
    // This is half a splat's size, or the step between a dot's or a wire's pixels, in clip space.
    point_size: vec2<f32>,
    // A dot is a square of so many pixels on a side.
    dot_side: u32,
    // Above 0, the mesh is a ghost of this opacity.
    ghost_opacity: f32,
    // A wire over a surface is brought forward by this much depth.
    wire_lift: f32,
    wire_opacity: f32,
}

// Where a map lies. These are the two rows of a transform, over both sets of coordinates: u, v, u₂, v₂, and then the shifts.
struct MapPlace {
    across: vec4<f32>,
    down: vec4<f32>,
    shift: vec2<f32>,
    strength: f32,
}

struct Surface {
    emissive: vec3<f32>,
    metal: f32,
    roughness: f32,
    // A cut-out surface has a hole where its alpha is below this.
    cutout: f32,
    // A see-through surface is drawn as opaque where its alpha is at least this.
    nearly_opaque: f32,
    metal_roughness_map: MapPlace,
    normal_map: MapPlace,
    occlusion_map: MapPlace,
    emissive_map: MapPlace,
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

// A see-through layer lies behind the first of these depths, and before the second.
@group(2) @binding(0) var nearer_depth: texture_2d<f32>;
@group(2) @binding(1) var further_depth: texture_2d<f32>;

// These are the values of `coverage`. `Coverage` in passes.rs explains them.
const OPAQUE = 0u;
const CUTOUT = 1u;
const NEARLY_OPAQUE = 2u;
const SEE_THROUGH = 3u;

// Each pipeline sets these, so that it pays only for what it uses.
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
// Most files keep the occlusion in the red of the metal and roughness map, which then is read once.
override has_packed_occlusion: bool = false;
override has_emissive_map: bool = false;

// A mesh with no material has this roughness. `PLAIN_ROUGHNESS` in shine.rs is the same.
const PLAIN_ROUGHNESS = 0.502;

// Reflections are those for an eye at this distance, in the model's radii. It is nearer than the true one, so that they
// move across a flat face under either projection.
const EYE = vec3(0.0, 0.0, 4.0);

// A ghost loses this share of its opacity where it faces the eye, so that its outline stands out.
const GHOST_FADING = 0.45;
// A ghost's colour is shaded by only this share, so that its dark side is still seen.
const GHOST_SHADING = 0.7;

// A point with no normal has this brightness at the centre's depth.
const POINT_BRIGHTNESS = 0.92;

// A fragment with less opacity than this cannot be seen, and must not use up a layer.
const LEAST_OPACITY = 0.004;

// Depths that differ by less than this are one layer's.
const SAME_DEPTH = 2e-7;

// This is added to a squared length, so that a vector of zero stays zero and does not become NaN.
const TINY = 1e-20;

fn on_screen(light: vec3<f32>) -> vec3<f32> {
    if is_quick {
        return roughly_encoded(light);
    }
    return encoded(light);
}

// Gives the unit normal of the side that is seen.
fn towards_viewer(normal: vec3<f32>, is_front: bool) -> vec3<f32> {
    return normal * (select(-1.0, 1.0, is_front) * inverseSqrt(dot(normal, normal) + TINY));
}

// A wire is one pixel wide, so a wider one is drawn again a pixel to the right, and again a pixel up.
fn placed(position: vec3<f32>, repeat: u32) -> vec4<f32> {
    var clip = instance.clip_from_mesh * vec4(position, 1.0);
    if is_wire {
        clip += vec4(vec2(f32(repeat == 1u), f32(repeat == 2u)) * instance.point_size * clip.w, 0.0, 0.0);
    }
    return clip;
}

// A plain mesh has one colour, and the least that can be interpolated.

struct Plain {
    @builtin(position) clip: vec4<f32>,
    // Its w is the share of the light that reaches this depth.
    @location(0) normal: vec4<f32>,
}

@vertex
fn plain_vertex(
    @location(0) position: vec3<f32>,
    @location(1) normal: vec4<f32>,
    @builtin(instance_index) repeat: u32,
) -> Plain {
    let nearness = (instance.view_from_mesh * position).z;
    return Plain(placed(position, repeat), vec4(instance.view_from_normal * normal.xyz, fall_off(nearness)));
}

@fragment
fn plain_fragment(in: Plain, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    let normal = towards_viewer(in.normal.xyz, is_front);
    let light = reflected(instance.tint.rgb, 0.0, PLAIN_ROUGHNESS, normal, vec3(0.0, 0.0, 1.0));
    return vec4(on_screen(tone_mapped(light * in.normal.w)), 1.0);
}

@fragment
fn ghost_fragment(in: Plain, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    let normal = towards_viewer(in.normal.xyz, is_front);
    let alpha = instance.ghost_opacity * (1.0 - GHOST_FADING * abs(normal.z));
    return vec4(roughly_encoded(instance.tint.rgb * mix(1.0, irradiance(normal), GHOST_SHADING)) * alpha, alpha);
}

// A satin surface's light changes slowly, so it may be worked out for each vertex. That is far quicker on a software
// driver, which runs a fragment function for sixteen pixels even where a triangle covers one.

struct Prelit {
    @builtin(position) clip: vec4<f32>,
    @location(0) front: vec3<f32>,
    @location(1) back: vec3<f32>,
}

fn prelit(position: vec3<f32>, own_normal: vec3<f32>, base: vec3<f32>, roughness: f32, to_eye: vec3<f32>, repeat: u32) -> Prelit {
    let normal = towards_viewer(instance.view_from_normal * own_normal, true);
    let reach = fall_off((instance.view_from_mesh * position).z);
    let front = roughly_encoded(tone_mapped(reach * reflected(base, 0.0, roughness, normal, to_eye)));
    var back = vec3(0.0);
    if !is_one_sided {
        back = roughly_encoded(tone_mapped(reach * reflected(base, 0.0, roughness, -normal, to_eye)));
    }
    return Prelit(placed(position, repeat), front, back);
}

@vertex
fn plain_prelit_vertex(
    @location(0) position: vec3<f32>,
    @location(1) normal: vec4<f32>,
    @builtin(instance_index) repeat: u32,
) -> Prelit {
    return prelit(position, normal.xyz, instance.tint.rgb, PLAIN_ROUGHNESS, vec3(0.0, 0.0, 1.0), repeat);
}

@vertex
fn painted_prelit_vertex(
    @location(0) position: vec3<f32>,
    @location(1) normal: vec4<f32>,
    @location(2) colour: vec4<f32>,
    @builtin(instance_index) repeat: u32,
) -> Prelit {
    let to_eye = normalize(EYE - instance.view_from_mesh * position);
    return prelit(position, normal.xyz, decoded(colour.rgb), surface.roughness, to_eye, repeat);
}

@fragment
fn prelit_fragment(in: Prelit, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    return vec4(select(in.back, in.front, is_front || is_one_sided), 1.0);
}

@vertex
fn wire_vertex(@location(0) position: vec3<f32>, @builtin(instance_index) repeat: u32) -> @builtin(position) vec4<f32> {
    let clip = placed(position, repeat);
    return vec4(clip.xy, clip.z - instance.wire_lift * clip.w, clip.w);
}

// A wire darkens what it lies on, and leaves its opacity.
@fragment
fn wire_fragment() -> @location(0) vec4<f32> {
    return vec4(0.0, 0.0, 0.0, instance.wire_opacity);
}

// A painted mesh has colours and a material, and perhaps textures.

struct Painted {
    // Several passes must find the very same depth for a see-through layer.
    @builtin(position) @invariant clip: vec4<f32>,
    @location(0) normal: vec3<f32>,
    @location(1) colour: vec4<f32>,
    // These are both sets of texture coordinates.
    @location(2) uvs: vec4<f32>,
    @location(3) view_position: vec3<f32>,
}

fn painted(position: vec3<f32>, normal: vec3<f32>, colour: vec4<f32>, uvs: vec4<f32>, repeat: u32) -> Painted {
    let in_view = instance.view_from_mesh * position;
    return Painted(placed(position, repeat), instance.view_from_normal * normal, colour, uvs, in_view);
}

@vertex
fn painted_vertex(
    @location(0) position: vec3<f32>,
    @location(1) normal: vec4<f32>,
    @location(2) colour: vec4<f32>,
    @location(3) uv: vec2<f32>,
    @builtin(instance_index) repeat: u32,
) -> Painted {
    return painted(position, normal.xyz, vec4(decoded(colour.rgb), colour.a), vec4(uv, 0.0, 0.0), repeat);
}

@vertex
fn twice_mapped_vertex(
    @location(0) position: vec3<f32>,
    @location(1) normal: vec4<f32>,
    @location(2) colour: vec4<f32>,
    @location(3) uv: vec2<f32>,
    @location(4) second_uv: vec2<f32>,
    @builtin(instance_index) repeat: u32,
) -> Painted {
    return painted(position, normal.xyz, vec4(decoded(colour.rgb), colour.a), vec4(uv, second_uv), repeat);
}

// A plain mesh comes this way to be shaded flat.
@vertex
fn unpainted_vertex(@location(0) position: vec3<f32>, @location(1) normal: vec4<f32>) -> Painted {
    return painted(position, normal.xyz, vec4(instance.tint.rgb, 1.0), vec4(0.0), 0u);
}

fn uv_in(map: MapPlace, uvs: vec4<f32>) -> vec2<f32> {
    return vec2(dot(map.across, uvs), dot(map.down, uvs)) + map.shift;
}

fn base_colour(in: Painted) -> vec4<f32> {
    if has_base_texture {
        return in.colour * textureSample(base_texture, base_sampler, in.uvs.xy);
    }
    return in.colour;
}

// Tells whether this pipeline's pass leaves out a fragment with this alpha.
fn is_left_out(alpha: f32) -> bool {
    return (coverage == CUTOUT && alpha < surface.cutout)
        || (coverage == NEARLY_OPAQUE && alpha < surface.nearly_opaque)
        || (coverage == SEE_THROUGH && (alpha >= surface.nearly_opaque || alpha < LEAST_OPACITY));
}

// Bends a normal by its map. The tangents are found from how the place and the coordinates change between neighbouring
// pixels, after Schüler, "Normal mapping without precomputed tangents" (2013).
fn bent(normal: vec3<f32>, in: Painted, is_front: bool) -> vec3<f32> {
    let uv = uv_in(surface.normal_map, in.uvs);
    let texel = textureSample(normal_texture, normal_sampler, uv).xyz * 2.0 - 1.0;
    let step_x = dpdx(in.view_position);
    let step_y = dpdy(in.view_position);
    let uv_x = dpdx(uv);
    let uv_y = dpdy(uv);
    // These point to where u and v grow. The sign undoes a mirror in the coordinates, or in the screen's own axes.
    let mirror = sign(uv_x.x * uv_y.y - uv_x.y * uv_y.x);
    let along_u = (step_x * uv_y.y - step_y * uv_x.y) * mirror;
    let along_v = (step_y * uv_x.x - step_x * uv_y.x) * mirror;
    let tangent = unit(along_u - normal * dot(normal, along_u));
    // A map's green points up in the image, against v.
    let bitangent = -unit(along_v - normal * dot(normal, along_v));
    // From behind, the whole of the front's normal is turned round.
    let sideways = (tangent * texel.x + bitangent * texel.y) * surface.normal_map.strength;
    return towards_viewer(select(-sideways, sideways, is_front) + normal * texel.z, true);
}

// The steps between pixels are so small that they must be scaled up before their lengths are squared.
fn unit(vector: vec3<f32>) -> vec3<f32> {
    let sizes = abs(vector);
    return towards_viewer(vector / max(max(sizes.x, sizes.y), max(sizes.z, 1e-30)), true);
}

fn shaded(in: Painted, base: vec3<f32>, is_front: bool) -> vec3<f32> {
    if is_unlit {
        return encoded(base);
    }
    var normal = towards_viewer(in.normal, is_front);
    if is_flat {
        // The steps to the neighbouring pixels both lie in the triangle's plane.
        let facet = cross(normalize(dpdx(in.view_position)), normalize(dpdy(in.view_position)));
        normal = towards_viewer(facet, facet.z > 0.0);
    } else if has_normal_map {
        normal = bent(normal, in, is_front);
    }

    var metal = surface.metal;
    var roughness = surface.roughness;
    var openness = 1.0;
    if has_metal_roughness_map {
        let texel = textureSample(metal_roughness_texture, metal_roughness_sampler, uv_in(surface.metal_roughness_map, in.uvs));
        metal *= texel.b;
        roughness *= texel.g;
        if has_packed_occlusion {
            openness = texel.r;
        }
    }
    if has_occlusion_map {
        openness = textureSample(occlusion_texture, occlusion_sampler, uv_in(surface.occlusion_map, in.uvs)).r;
    }
    var emissive = surface.emissive;
    if has_emissive_map {
        emissive *= textureSample(emissive_texture, emissive_sampler, uv_in(surface.emissive_map, in.uvs)).rgb;
    }

    let light = reflected(base, metal, roughness, normal, normalize(EYE - in.view_position));
    let reach = mix(1.0, openness, surface.occlusion_map.strength) * fall_off(in.view_position.z);
    return on_screen(tone_mapped(light * reach + emissive));
}

fn painted_colour(in: Painted, is_front: bool) -> vec4<f32> {
    let base = base_colour(in);
    let colour = shaded(in, base.rgb, is_front);
    if is_left_out(base.a) {
        discard;
    }
    let alpha = select(1.0, base.a, coverage == SEE_THROUGH);
    return vec4(colour * alpha, alpha);
}

@fragment
fn painted_fragment(in: Painted, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    return painted_colour(in, is_front);
}

// A texture of one texel stands for no limit.
fn depth_in(depths: texture_2d<f32>, clip: vec4<f32>) -> f32 {
    return textureLoad(depths, min(vec2<u32>(clip.xy), textureDimensions(depths) - 1u), 0).r;
}

// Leaves only the depth of the nearest see-through fragment that lies between the two limits.
@fragment
fn layer_depth_fragment(in: Painted) {
    let alpha = base_colour(in).a;
    let is_between = in.clip.z > depth_in(nearer_depth, in.clip) + SAME_DEPTH && in.clip.z < depth_in(further_depth, in.clip);
    if is_left_out(alpha) || !is_between {
        discard;
    }
}

// Blends what lies behind the last layer.
@fragment
fn beyond_layers_fragment(in: Painted, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    let colour = painted_colour(in, is_front);
    if in.clip.z <= depth_in(nearer_depth, in.clip) + SAME_DEPTH {
        discard;
    }
    return colour;
}

// Points are lit once each: by their normal if they have one, and else only dimmed with depth.

struct Point {
    @builtin(position) clip: vec4<f32>,
    @location(0) @interpolate(flat, either) colour: vec4<f32>,
    // This is the place within a splat, whose rim is at distance 1.
    @location(1) offset: vec2<f32>,
}

fn point(position: vec3<f32>, packed_normal: vec3<f32>, own: vec3<f32>, offset: vec2<f32>) -> Point {
    let clip = instance.clip_from_mesh * vec4(position, 1.0);
    let normal = instance.view_from_normal * packed_normal;
    // A normal has a length of 1, or of 0 where there is none.
    let has_normal = dot(packed_normal, packed_normal) > 0.5;
    let light = select(POINT_BRIGHTNESS, irradiance(towards_viewer(normal, normal.z > 0.0)), has_normal);
    // A cloud's colours were measured under light already, and are only scaled, which needs no decoding.
    let brightness = sqrt(light * fall_off((instance.view_from_mesh * position).z));
    let colour = min(mix(own, roughly_encoded(instance.tint.rgb), instance.tint.a) * brightness, vec3(1.0));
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
    // The normal's last byte numbers the corner from 0 to 3, and comes divided by 127. Its two bits are x and y.
    let corner = u32(normal.w * 127.0 + 0.5);
    let offset = vec2(f32(corner & 1), f32(corner >> 1)) * 2.0 - 1.0;
    return point(position, normal.xyz, colour.rgb, offset);
}

// A dot is one pixel wide, so a wider one is drawn once for each of its pixels.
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
    // A dot is square, so none of its pixels may be cut off as beyond the rim.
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
