// Shading from the depth buffer alone: SSAO and crease lines for surfaces, and eye-dome lighting for point clouds.
//
// The depth buffer is treated as a height field, with heights in canvas pixels. A plane in the model is a plane in that
// height field too, even under perspective, so flat faces are not darkened.

struct Ssao {
    // Converts a depth difference to canvas pixels.
    pixels_per_depth: f32,
    // SSAO sampling radius, in canvas pixels.
    radius: f32,
    // Crease threshold: the distance between the unit normals on the two sides.
    min_chord: f32,
    // Second crease threshold: the minimum change of slope, in pixels of height per pixel of distance.
    min_kink: f32,
    // Sample spacing in canvas pixels: for crease lines, which are one output pixel wide, and for eye-dome lighting.
    line_step: f32,
    point_step: f32,
    line_strength: f32,
    padding: f32,
}

@group(0) @binding(0) var<uniform> ssao: Ssao;
@group(0) @binding(1) var depths: texture_2d<f32>;
@group(0) @binding(2) var occlusion: texture_2d<f32>;
@group(0) @binding(3) var bilinear_sampler: sampler;

// Canvas pixels per texel of the occlusion buffer, along each axis.
const OCCLUSION_TEXEL = 2.0;

// Pairs of opposite samples per pixel. Neighbouring pixels use other directions, and the blur combines them.
const SAMPLE_PAIRS = 6;
const GOLDEN_ANGLE = 2.39996;

// Concavity below this is only the faceting of a curved surface.
const MIN_CONCAVITY = 0.06;
const OCCLUSION_STRENGTH = 0.75;

// An occluder much more than this many sampling radii in front is probably a separate part of the model, so its weight
// falls towards `FAR_WEIGHT`.
const NEAR_RADII = 2.5;
const FAR_WEIGHT = 0.3;

const EYE_DOME_STRENGTH = 0.55;
const EVEN_SLOPE_WEIGHT = 0.3;

// One triangle covers the whole target. It lies on the far plane, so that a depth test can skip the background.
@vertex
fn cover_vertex(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4<f32> {
    return vec4(vec2(f32(corner & 1u), f32(corner >> 1u)) * 4.0 - 1.0, 1.0, 1.0);
}

fn depth_at(texel: vec2<i32>) -> f32 {
    return textureLoad(depths, clamp(texel, vec2(0), vec2<i32>(textureDimensions(depths)) - 1), 0).r;
}

// The height of the pixel `other` above `depth`, towards the camera, in canvas pixels.
fn rise(depth: f32, other: vec2<i32>) -> f32 {
    return (depth - depth_at(other)) * ssao.pixels_per_depth;
}

// A software driver executes both sides of a branch, but leaves a loop after its first pass. Background pixels are
// therefore skipped by giving them zero iterations.
fn iterations_for(depth: f32, count: i32) -> i32 {
    return select(0, count, depth < 1.0);
}

// Ambient occlusion from pairs of opposite horizons, after Bavoil, Sainz and Dimitrov, "Image-space horizon-based
// ambient occlusion" (2008). On a plane, the elevation angles of a pair cancel, so no normal is needed.
@fragment
fn occlusion_fragment(@builtin(position) pixel: vec4<f32>) -> @location(0) vec4<f32> {
    let centre = vec2<i32>(pixel.xy * OCCLUSION_TEXEL);
    let depth = depth_at(centre);
    let cell = vec2<u32>(pixel.xy) % 4u;
    let index_in_block = f32(cell.x + 4u * cell.y);
    let first_angle = index_in_block * GOLDEN_ANGLE;
    var direction = vec2(cos(first_angle), sin(first_angle));
    let rotation_step = vec2(cos(GOLDEN_ANGLE / 2.0), sin(GOLDEN_ANGLE / 2.0));

    var total = 0.0;
    for (var line = 0; line < iterations_for(depth, SAMPLE_PAIRS); line++) {
        let fraction = (f32(line) + (index_in_block + 0.5) / 16.0) / f32(SAMPLE_PAIRS);
        let offset = round(direction * (OCCLUSION_TEXEL + ssao.radius * fraction * sqrt(fraction)));
        let rises = vec2(rise(depth, centre + vec2<i32>(offset)), rise(depth, centre - vec2<i32>(offset)));
        let sines = rises * inverseSqrt(rises * rises + dot(offset, offset));
        let height = max(max(rises.x, rises.y), 0.0) / (NEAR_RADII * ssao.radius);
        total += max(sines.x + sines.y - MIN_CONCAVITY, 0.0) * mix(FAR_WEIGHT, 1.0, 1.0 / (1.0 + height * height));
        direction = vec2(direction.x * rotation_step.x - direction.y * rotation_step.y, dot(direction, rotation_step.yx));
    }
    return vec4(min(total / f32(SAMPLE_PAIRS), 1.0));
}

// A 4 × 4 box blur, which includes each of the sixteen sample patterns once. Four bilinear samples cover it.
@fragment
fn blur_fragment(@builtin(position) pixel: vec4<f32>) -> @location(0) vec4<f32> {
    let size = vec2<f32>(textureDimensions(occlusion));
    var total = 0.0;
    for (var corner = 0; corner < 4; corner++) {
        let offset = vec2(f32(corner & 1), f32(corner >> 1u)) * 2.0 - 1.5;
        total += textureSampleLevel(occlusion, bilinear_sampler, (pixel.xy + offset) / size, 0.0).r;
    }
    return vec4(total / 4.0);
}

// Distance between the unit normals for two slopes along one axis, given their common slope along the other.
fn chord(before: f32, after: f32, across: f32) -> f32 {
    return distance(normalize(vec3(before, across, 1.0)), normalize(vec3(after, across, 1.0)));
}

// How much of a pixel a crease line covers, from the relative heights at −2, −1, 1 and 2 steps along one axis.
//
// A crease between two pixels changes the slope at each in proportion to how close it is, which anti-aliases the line.
// Sharpness is measured from the outer slopes, which span the whole bend.
fn line_coverage(rises: vec4<f32>, across: f32) -> f32 {
    let own_bend = chord(-rises.y, rises.z, across);
    let whole_bend = max(own_bend, chord(rises.y - rises.x, rises.w - rises.z, across));
    let is_sharp = smoothstep(0.85 * ssao.min_chord, 1.15 * ssao.min_chord, whole_bend);
    let is_deep = smoothstep(ssao.min_kink, 2.0 * ssao.min_kink, abs(rises.y + rises.z));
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

// The slope of the face that a pixel belongs to, taken as the smaller of the slopes on the pixel's two sides.
fn own_slope(rises: vec4<f32>) -> f32 {
    return min(abs(rises.y), abs(rises.z));
}

// The output's alpha is the fraction by which the pixel is darkened.
@fragment
fn surface_fragment(@builtin(position) pixel: vec4<f32>) -> @location(0) vec4<f32> {
    let centre = vec2<i32>(pixel.xy);
    let depth = depth_at(centre);
    var kept = 1.0;
    if depth < 1.0 {
        let sideways = rises_along(depth, centre, vec2(1, 0));
        let upwards = rises_along(depth, centre, vec2(0, 1));
        let line = max(line_coverage(sideways, own_slope(upwards)), line_coverage(upwards, own_slope(sideways)));
        let occluded = textureLoad(occlusion, vec2<i32>(pixel.xy / OCCLUSION_TEXEL), 0).r;
        kept = (1.0 - ssao.line_strength * line) * (1.0 - OCCLUSION_STRENGTH * occluded);
    }
    return vec4(0.0, 0.0, 0.0, 1.0 - kept);
}

fn saturated(slope: f32) -> f32 {
    return max(slope, 0.0) / (max(slope, 0.0) + 3.0);
}

// Eye-dome lighting, after Boucheny (2009): the further in front of a point its neighbours are, the darker it is. A
// constant slope has less weight than a depth step, so that a cloud is about as bright at rest as in motion.
@fragment
fn cloud_fragment(@builtin(position) pixel: vec4<f32>) -> @location(0) vec4<f32> {
    let centre = vec2<i32>(pixel.xy);
    let depth = depth_at(centre);
    var total = 0.0;
    for (var line = 0; line < iterations_for(depth, 4); line++) {
        let angle = f32(line) * 0.785398;
        let offset = vec2<i32>(round(vec2(cos(angle), sin(angle)) * ssao.point_step));
        let slopes = vec2(rise(depth, centre + offset), rise(depth, centre - offset)) / ssao.point_step;
        total += mix(saturated(slopes.x + slopes.y), saturated(max(slopes.x, slopes.y)), EVEN_SLOPE_WEIGHT);
    }
    return vec4(0.0, 0.0, 0.0, EYE_DOME_STRENGTH * total / 4.0);
}
