// Brings out a model's shape from its depths alone: it darkens hollows and creases, and for a cloud the edges of its points.
//
// The depths are taken for a landscape that is seen from above, with heights in the same unit as the canvas's pixels. A
// plane of the model is a plane in that landscape too, under perspective as well, so flat faces are left as they are.

struct Ssao {
    // A depth of 1 is so many pixels.
    pixels_per_depth: f32,
    // Hollows are looked for within this many pixels.
    reach: f32,
    // The canvas has so many pixels, each way, for one of the picture.
    supersampling: f32,
    // A bend is a crease from this chord between its two unit normals.
    least_chord: f32,
    // A bend is a crease only if the surface leaves its plane by this many pixels within one.
    least_kink: f32,
    // The lines are a pixel of the picture wide, and a cloud's points look this far around, in the canvas's pixels.
    line_step: f32,
    point_step: f32,
    line_strength: f32,
}

@group(0) @binding(0) var<uniform> ssao: Ssao;
@group(0) @binding(1) var depths: texture_2d<f32>;
@group(0) @binding(2) var occlusion: texture_2d<f32>;
@group(0) @binding(3) var smooth_sampler: sampler;

// Each pixel looks along so many lines, both ways. Its neighbours look along others, and the blur joins them.
const LINES = 6;
const GOLDEN_ANGLE = 2.39996;

// Slighter hollows than this are only the facets of a curve.
const LEAST_HOLLOW = 0.06;
const OCCLUSION_STRENGTH = 0.75;

// What stands this many reaches before a place is another part of the model, and shades it by only the share that follows.
const NEAR_REACHES = 2.5;
const FAR_SHARE = 0.3;

const EYE_DOME_STRENGTH = 0.55;
const EVEN_SLOPE_SHARE = 0.3;

// One triangle covers the whole target.
@vertex
fn cover_vertex(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4<f32> {
    return vec4(vec2(f32(corner & 1u), f32(corner >> 1u)) * 4.0 - 1.0, 0.0, 1.0);
}

fn depth_at(place: vec2<i32>) -> f32 {
    return textureLoad(depths, clamp(place, vec2(0), vec2<i32>(textureDimensions(depths)) - 1), 0).r;
}

// How far another pixel stands before one of this depth.
fn rise(depth: f32, other: vec2<i32>) -> f32 {
    return (depth - depth_at(other)) * ssao.pixels_per_depth;
}

// A software driver skips a loop that is not entered, but works through both sides of a branch. So the background is left
// out by giving it no turns.
fn turns_for(depth: f32, count: i32) -> i32 {
    return select(0, count, depth < 1.0);
}

// Ambient occlusion from pairs of opposite horizons, after Bavoil, Sainz and Dimitrov, "Image-space horizon-based ambient
// occlusion" (2008). On a plane, one of a pair rises as much as the other sinks, so no normal is needed.
@fragment
fn occlusion_fragment(@builtin(position) pixel: vec4<f32>) -> @location(0) vec4<f32> {
    let centre = vec2<i32>(pixel.xy * ssao.supersampling);
    let depth = depth_at(centre);
    let cell = vec2<u32>(pixel.xy) % 4u;
    let place_in_block = f32(cell.x + 4u * cell.y);
    let first_angle = place_in_block * GOLDEN_ANGLE;
    var direction = vec2(cos(first_angle), sin(first_angle));
    let onwards = vec2(cos(GOLDEN_ANGLE / 2.0), sin(GOLDEN_ANGLE / 2.0));

    var total = 0.0;
    for (var line = 0; line < turns_for(depth, LINES); line++) {
        let share = (f32(line) + (place_in_block + 0.5) / 16.0) / f32(LINES);
        let offset = round(direction * (ssao.supersampling + ssao.reach * share * sqrt(share)));
        let rises = vec2(rise(depth, centre + vec2<i32>(offset)), rise(depth, centre - vec2<i32>(offset)));
        let sines = rises * inverseSqrt(rises * rises + dot(offset, offset));
        let height = max(max(rises.x, rises.y), 0.0) / (NEAR_REACHES * ssao.reach);
        total += max(sines.x + sines.y - LEAST_HOLLOW, 0.0) * mix(FAR_SHARE, 1.0, 1.0 / (1.0 + height * height));
        direction = vec2(direction.x * onwards.x - direction.y * onwards.y, dot(direction, onwards.yx));
    }
    return vec4(min(total / f32(LINES), 1.0));
}

// The mean of a block of 4 × 4 has each of the sixteen patterns once. Four smooth samples cover it.
@fragment
fn blur_fragment(@builtin(position) pixel: vec4<f32>) -> @location(0) vec4<f32> {
    let size = vec2<f32>(textureDimensions(occlusion));
    var total = 0.0;
    for (var corner = 0; corner < 4; corner++) {
        let offset = vec2(f32(corner & 1), f32(corner >> 1u)) * 2.0 - 1.5;
        total += textureSampleLevel(occlusion, smooth_sampler, (pixel.xy + offset) / size, 0.0).r;
    }
    return vec4(total / 4.0);
}

// The chord between the unit normals of two slopes, which share a slope across them.
fn chord(before: f32, after: f32, across: f32) -> f32 {
    return distance(normalize(vec3(before, across, 1.0)), normalize(vec3(after, across, 1.0)));
}

// How much of a line lies on a pixel, from the rises at −2, −1, 1 and 2 steps along one axis.
//
// A crease between two pixels bends each by its share, which smooths the line. Whether it is sharp enough is told from
// the slopes further out, which have all of it.
fn line_share(rises: vec4<f32>, across: f32) -> f32 {
    let own_bend = chord(-rises.y, rises.z, across);
    let whole_bend = max(own_bend, chord(rises.y - rises.x, rises.w - rises.z, across));
    let is_sharp = smoothstep(0.85 * ssao.least_chord, 1.15 * ssao.least_chord, whole_bend);
    let is_deep = smoothstep(ssao.least_kink, 2.0 * ssao.least_kink, abs(rises.y + rises.z));
    return is_sharp * is_deep * min(1.6 * own_bend / max(whole_bend, 0.8), 1.0);
}

fn rises_along(depth: f32, centre: vec2<i32>, axis: vec2<i32>) -> vec4<f32> {
    let step = axis * i32(ssao.line_step);
    let rises = vec4(
        rise(depth, centre - 2 * step),
        rise(depth, centre - step),
        rise(depth, centre + step),
        rise(depth, centre + 2 * step),
    );
    return rises / ssao.line_step;
}

// Of the slopes on a pixel's two sides, the gentler is that of its own face.
fn own_slope(rises: vec4<f32>) -> f32 {
    return min(abs(rises.y), abs(rises.z));
}

// Its opacity is the share by which the pixel is darkened.
@fragment
fn surface_fragment(@builtin(position) pixel: vec4<f32>) -> @location(0) vec4<f32> {
    let centre = vec2<i32>(pixel.xy);
    let depth = depth_at(centre);
    var kept = 1.0;
    for (var turn = 0; turn < turns_for(depth, 1); turn++) {
        let sideways = rises_along(depth, centre, vec2(1, 0));
        let upwards = rises_along(depth, centre, vec2(0, 1));
        let line = max(line_share(sideways, own_slope(upwards)), line_share(upwards, own_slope(sideways)));
        let hollow = textureLoad(occlusion, vec2<i32>(pixel.xy / ssao.supersampling), 0).r;
        kept = (1.0 - ssao.line_strength * line) * (1.0 - OCCLUSION_STRENGTH * hollow);
    }
    return vec4(0.0, 0.0, 0.0, 1.0 - kept);
}

fn saturated(slope: f32) -> f32 {
    return max(slope, 0.0) / (max(slope, 0.0) + 3.0);
}

// Eye-dome lighting, after Boucheny (2009): a point is the darker, the more its neighbours stand before it.
// An even slope counts for less than a step, so that a cloud is about as bright at rest as in motion.
@fragment
fn cloud_fragment(@builtin(position) pixel: vec4<f32>) -> @location(0) vec4<f32> {
    let centre = vec2<i32>(pixel.xy);
    let depth = depth_at(centre);
    var total = 0.0;
    for (var line = 0; line < turns_for(depth, 4); line++) {
        let angle = f32(line) * 0.785398;
        let offset = vec2<i32>(round(vec2(cos(angle), sin(angle)) * ssao.point_step));
        let slopes = vec2(rise(depth, centre + offset), rise(depth, centre - offset)) / ssao.point_step;
        total += mix(saturated(slopes.x + slopes.y), saturated(max(slopes.x, slopes.y)), EVEN_SLOPE_SHARE);
    }
    return vec4(0.0, 0.0, 0.0, EYE_DOME_STRENGTH * total / 4.0);
}
