// Draws lit triangles and points. The target is not sRGB, so colours are lit in linear light and encoded here,
// with a gamma of 2: that is a square root, which a software driver does far faster than a power.

struct Instance {
    clip_from_mesh: mat4x4<f32>,
    view_from_mesh: mat3x3<f32>,
    view_from_normal: mat3x3<f32>,
    // Its rgb is a colour, and its a is the share of the mesh's own paint that the colour replaces.
    tint: vec4<f32>,
    // This is half a splat's size, or the step between a dot's pixels, in clip space.
    point_size: vec2<f32>,
    // A dot is a square of so many pixels on a side.
    dot_side: u32,
    // Above 0, the mesh is a ghost of this opacity.
    ghost_opacity: f32,
}

struct Cutoff {
    // A cut-out surface has a hole where its alpha is below this.
    cutout: f32,
    // A see-through surface is drawn as opaque where its alpha is at least this.
    nearly_opaque: f32,
    padding: vec2<f32>,
}

@group(0) @binding(0) var<uniform> instance: Instance;
@group(1) @binding(0) var base_colour: texture_2d<f32>;
@group(1) @binding(1) var base_sampler: sampler;
@group(1) @binding(2) var<uniform> cutoff: Cutoff;

// These are the values of `coverage`. `Coverage` in pipelines.rs explains them.
const OPAQUE = 0u;
const CUTOUT = 1u;
const NEARLY_OPAQUE = 2u;
const SEE_THROUGH = 3u;

// Each pipeline sets these for `painted_fragment`, so that it pays only for what it uses.
override textured: bool = false;
override flat_shaded: bool = false;
override coverage: u32 = OPAQUE;

// The lights are fixed to the camera, so that every side reads however the model is turned. The key light is above and
// to the left, and the fill light is below and to the right. The highlight lies halfway between the key and the eye.
const KEY = vec3(-0.42, 0.62, 0.663);
const KEY_HALFWAY = vec3(-0.2303, 0.34, 0.9118);
const FILL = vec3(0.83, -0.3, 0.47);

// These are the strengths of the lights. The sky's is from above, and the headlight's is from the eye.
const AMBIENT_LIGHT = 0.22;
const SKY_LIGHT = 0.06;
const KEY_LIGHT = 0.54;
const FILL_LIGHT = 0.2;
const HEADLIGHT = 0.2;
const HIGHLIGHT = 0.07;

// A ghost loses this share of its opacity where it faces the eye, so that its outline stands out.
const GHOST_FADING = 0.45;
// A ghost's colour is shaded by only this share, so that its dark side is still seen.
const GHOST_SHADING = 0.6;

// A tinted model has this share of the tint where it is black, and each of its own channels adds to that.
const TINT_OF_BLACK = 0.4;
const TINT_OF_CHANNELS = vec3(0.2, 0.4, 0.08);

// A point with no normal has this brightness at the centre's depth, and gains the other for each radius nearer.
const POINT_BRIGHTNESS = 0.82;
const POINT_BRIGHTNESS_PER_RADIUS = 0.25;

// This is added to a normal's squared length, so that a normal of zero stays zero and does not become NaN.
const TINY = 1e-20;

fn lit(encoded: vec3<f32>, normal: vec3<f32>) -> vec3<f32> {
    let diffuse = AMBIENT_LIGHT
        + SKY_LIGHT * normal.y
        + KEY_LIGHT * max(dot(normal, KEY), 0.0)
        + FILL_LIGHT * max(dot(normal, FILL), 0.0)
        + HEADLIGHT * abs(normal.z);
    // The highlight is Blinn's, with an exponent of 32. That is five squarings, and the last is in the result.
    var gloss = max(dot(normal, KEY_HALFWAY), 0.0);
    gloss *= gloss;
    gloss *= gloss;
    gloss *= gloss;
    gloss *= gloss;
    return sqrt(encoded * encoded * diffuse + HIGHLIGHT * gloss * gloss);
}

// Gives the unit normal of the side that is seen.
fn towards_viewer(normal: vec3<f32>, is_front: bool) -> vec3<f32> {
    return normal * (select(-1.0, 1.0, is_front) * inverseSqrt(dot(normal, normal) + TINY));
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
    let alpha = instance.ghost_opacity * (1.0 - GHOST_FADING * abs(normal.z));
    return vec4(mix(instance.tint.rgb, lit(instance.tint.rgb, normal), GHOST_SHADING) * alpha, alpha);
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

// A plain mesh comes this way to be shaded flat.
@vertex
fn unpainted_vertex(@location(0) position: vec3<f32>, @location(1) normal: vec4<f32>) -> Painted {
    return painted(position, normal.xyz, vec4(instance.tint.rgb, 1.0), vec2(0.0));
}

// A tint keeps the pattern of light and dark, so that a tinted model's sides can still be told apart.
fn tinted(colour: vec3<f32>) -> vec3<f32> {
    return mix(colour, instance.tint.rgb * (TINT_OF_BLACK + dot(colour, TINT_OF_CHANNELS)), instance.tint.a);
}

// Tells whether this pipeline's pass leaves out a fragment with this alpha.
fn is_left_out(alpha: f32) -> bool {
    return (coverage == CUTOUT && alpha < cutoff.cutout)
        || (coverage == NEARLY_OPAQUE && alpha < cutoff.nearly_opaque)
        || (coverage == SEE_THROUGH && alpha >= cutoff.nearly_opaque);
}

@fragment
fn painted_fragment(in: Painted, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    var colour = in.colour;
    if textured {
        colour *= textureSample(base_colour, base_sampler, in.uv);
    }
    var normal = towards_viewer(in.normal, is_front);
    if flat_shaded {
        // The steps to the neighbouring pixels both lie in the triangle's plane.
        let facet = cross(normalize(dpdx(in.view_position)), normalize(dpdy(in.view_position)));
        normal = towards_viewer(facet, facet.z > 0.0);
    }
    if is_left_out(colour.a) {
        discard;
    }
    let alpha = select(1.0, colour.a, coverage == SEE_THROUGH);
    return vec4(lit(tinted(colour.rgb), normal) * alpha, alpha);
}

// Points are lit once each: by their normal if they have one, and else dimmed with depth.

struct Point {
    @builtin(position) clip: vec4<f32>,
    @location(0) @interpolate(flat, either) colour: vec4<f32>,
    // This is the place within a splat, whose rim is at distance 1.
    @location(1) offset: vec2<f32>,
}

fn point(position: vec3<f32>, packed_normal: vec3<f32>, own: vec3<f32>, offset: vec2<f32>) -> Point {
    let clip = instance.clip_from_mesh * vec4(position, 1.0);
    let normal = instance.view_from_normal * packed_normal;
    let nearness = (instance.view_from_mesh * position).z;
    var colour = tinted(own) * (POINT_BRIGHTNESS + POINT_BRIGHTNESS_PER_RADIUS * nearness);
    // A normal has a length of 1, or of 0 where there is none.
    let has_normal = dot(packed_normal, packed_normal) > 0.5;
    if has_normal {
        colour = lit(tinted(own), towards_viewer(normal, normal.z > 0.0));
    }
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
