// Lit triangles and points. The target is not sRGB, so colours are lit in linear light and encoded here,
// with a gamma of 2: that is a square root, which a software driver does far faster than a power.

struct Instance {
    clip_from_mesh: mat4x4<f32>,
    view_from_mesh: mat3x3<f32>,
    view_from_normal: mat3x3<f32>,
    // A colour, and how much of the mesh's own it replaces.
    tint: vec4<f32>,
    // Half a splat, or the step between a dot's pixels, in clip space.
    point_size: vec2<f32>,
    dot_side: u32,
    // Above 0, the mesh is a ghost of this opacity.
    ghost_opacity: f32,
}

struct Cutoff {
    // Fragments are kept where least <= alpha < most.
    least: f32,
    most: f32,
    unused: vec2<f32>,
}

@group(0) @binding(0) var<uniform> instance: Instance;
@group(1) @binding(0) var base_colour: texture_2d<f32>;
@group(1) @binding(1) var base_sampler: sampler;
@group(1) @binding(2) var<uniform> cutoff: Cutoff;

override textured: bool = false;
override flat_shaded: bool = false;
// 0: opaque. 1: cut out below the cutoff. 2: the nearly opaque parts of a see-through surface. 3: the rest of it.
override coverage: u32 = 0;

// Lights are fixed in the view, so that every side reads however the model is turned.
const KEY = vec3(-0.42, 0.62, 0.663);
const KEY_HALFWAY = vec3(-0.2303, 0.34, 0.9118);
const FILL = vec3(0.83, -0.3, 0.47);

fn lit(encoded: vec3<f32>, normal: vec3<f32>) -> vec3<f32> {
    let diffuse = 0.22 + 0.06 * normal.y + 0.54 * max(dot(normal, KEY), 0.0) + 0.2 * max(dot(normal, FILL), 0.0)
        + 0.2 * abs(normal.z);
    var gloss = max(dot(normal, KEY_HALFWAY), 0.0);
    gloss *= gloss;
    gloss *= gloss;
    gloss *= gloss;
    gloss *= gloss;
    return sqrt(encoded * encoded * diffuse + 0.07 * gloss * gloss);
}

fn towards_viewer(normal: vec3<f32>, is_front: bool) -> vec3<f32> {
    return normal * (select(-1.0, 1.0, is_front) * inverseSqrt(dot(normal, normal) + 1e-20));
}

// A plain mesh has one colour, and the least that can be interpolated.

struct Plain {
    @builtin(position) clip: vec4<f32>,
    @location(0) normal: vec3<f32>,
}

@vertex
fn plain_vertex(@location(0) position: vec3<f32>, @location(1) normal: vec4<f32>) -> Plain {
    return Plain(instance.clip_from_mesh * vec4(position, 1.0), instance.view_from_normal * normal.xyz);
}

@fragment
fn plain_fragment(in: Plain, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    return vec4(lit(instance.tint.rgb, towards_viewer(in.normal, is_front)), 1.0);
}

@fragment
fn ghost_fragment(in: Plain, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    let normal = towards_viewer(in.normal, is_front);
    let alpha = instance.ghost_opacity * (1.0 - 0.45 * abs(normal.z));
    return vec4(mix(instance.tint.rgb, lit(instance.tint.rgb, normal), 0.6) * alpha, alpha);
}

// A painted mesh has colours and perhaps a texture.

struct Painted {
    @builtin(position) clip: vec4<f32>,
    @location(0) normal: vec3<f32>,
    @location(1) colour: vec4<f32>,
    @location(2) uv: vec2<f32>,
    @location(3) view_position: vec3<f32>,
}

fn painted(position: vec3<f32>, normal: vec3<f32>, colour: vec4<f32>, uv: vec2<f32>) -> Painted {
    let clip = instance.clip_from_mesh * vec4(position, 1.0);
    return Painted(clip, instance.view_from_normal * normal, colour, uv, instance.view_from_mesh * position);
}

@vertex
fn painted_vertex(
    @location(0) position: vec3<f32>,
    @location(1) normal: vec4<f32>,
    @location(2) colour: vec4<f32>,
    @location(3) uv: vec2<f32>,
) -> Painted {
    return painted(position, normal.xyz, colour, uv);
}

@vertex
fn unpainted_vertex(@location(0) position: vec3<f32>, @location(1) normal: vec4<f32>) -> Painted {
    return painted(position, normal.xyz, vec4(instance.tint.rgb, 1.0), vec2(0.0));
}

// A tint keeps the pattern of light and dark, so that a tinted model's sides can still be told apart.
fn tinted(colour: vec3<f32>) -> vec3<f32> {
    return mix(colour, instance.tint.rgb * (0.4 + dot(colour, vec3(0.2, 0.4, 0.08))), instance.tint.a);
}

@fragment
fn painted_fragment(in: Painted, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    var colour = in.colour;
    if textured {
        colour *= textureSample(base_colour, base_sampler, in.uv);
    }
    var normal = towards_viewer(in.normal, is_front);
    if flat_shaded {
        let facet = cross(normalize(dpdx(in.view_position)), normalize(dpdy(in.view_position)));
        normal = towards_viewer(facet, facet.z > 0.0);
    }
    if (coverage == 1 && colour.a < cutoff.least) || (coverage == 2 && colour.a < cutoff.most)
        || (coverage == 3 && colour.a >= cutoff.most) {
        discard;
    }
    let alpha = select(1.0, colour.a, coverage == 3);
    return vec4(lit(tinted(colour.rgb), normal) * alpha, alpha);
}

// Points are lit once each: by their normal if they have one, and else dimmed with depth.

struct Point {
    @builtin(position) clip: vec4<f32>,
    @location(0) @interpolate(flat, either) colour: vec4<f32>,
    @location(1) offset: vec2<f32>,
}

fn point(position: vec3<f32>, packed_normal: vec3<f32>, own: vec3<f32>, offset: vec2<f32>) -> Point {
    let clip = instance.clip_from_mesh * vec4(position, 1.0);
    let normal = instance.view_from_normal * packed_normal;
    var colour = tinted(own) * (0.82 + 0.25 * (instance.view_from_mesh * position).z);
    if dot(packed_normal, packed_normal) > 0.5 {
        colour = lit(tinted(own), towards_viewer(normal, normal.z > 0.0));
    }
    let alpha = select(1.0, instance.ghost_opacity, instance.ghost_opacity > 0.0);
    return Point(clip + vec4(offset * instance.point_size * clip.w, 0.0, 0.0), vec4(colour * alpha, alpha), offset);
}

@vertex
fn splat_vertex(@location(0) position: vec3<f32>, @location(1) normal: vec4<f32>, @location(2) colour: vec4<f32>) -> Point {
    let corner = u32(normal.w * 127.0 + 0.5);
    return point(position, normal.xyz, colour.rgb, vec2(f32(corner & 1), f32(corner >> 1)) * 2.0 - 1.0);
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
    var out = point(position, normal.xyz, colour.rgb, vec2(f32(pixel % side), f32(pixel / side)) - f32(side - 1) / 2.0);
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
