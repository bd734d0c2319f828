// The studio that models stand in, and what becomes of its light on the way to the screen. It is put before `mesh.wgsl`.
//
// The studio is fixed to the camera, so that every side reads however the model is turned. It is a bright ceiling, a dim
// floor and four soft boxes, all given by formulas, so that it needs no image and is as cheap in motion as at rest.
// Directions are in the view's axes, and light is linear.

// The key light is above and to the left, the fill below and to the right, and the rim light behind. The fourth is the eye's.
const KEY = vec3(-0.42, 0.62, 0.663);
const FILL = vec3(0.83, -0.3, 0.47);
const RIM = vec3(0.55, 0.55, -0.629);

// Each is the share of its colour that a matte surface shows when it faces that light.
const ROOM_LIGHT = 0.2;
const CEILING_LIGHT = 0.1;
const KEY_LIGHT = 0.62;
const FILL_LIGHT = 0.17;
const RIM_LIGHT = 0.22;
const EYE_LIGHT = 0.2;

// These are the soft boxes' sizes, as the spread of `lobe`.
const KEY_SPREAD = 0.2;
const FILL_SPREAD = 0.3;
const RIM_SPREAD = 0.22;
const EYE_SPREAD = 0.9;

// Light falls off by this share for each of the model's radii away from the eye, which tells parallel faces apart.
const FALL_OFF_PER_RADIUS = 0.2;

// glTF gives all that is not metal this reflectance, seen straight on.
const DIELECTRIC_REFLECTANCE = 0.04;

// A rim that mirrored all light would be thinner than a pixel, and sparkle. So no surface counts as more edge-on than this.
const LEAST_FACING = 0.2;

// What falls on a matte surface with this normal.
fn irradiance(normal: vec3<f32>) -> f32 {
    return ROOM_LIGHT
        + CEILING_LIGHT * normal.y
        + KEY_LIGHT * max(dot(normal, KEY), 0.0)
        + FILL_LIGHT * max(dot(normal, FILL), 0.0)
        + RIM_LIGHT * max(dot(normal, RIM), 0.0)
        + EYE_LIGHT * max(normal.z, 0.0);
}

// A soft box of unit strength, seen at this cosine from its middle. It is dark from a cosine of 1 − spread on, and gives the
// same light in all, whatever its spread.
fn lobe(cosine: f32, spread: f32) -> f32 {
    let narrowness = 1.0 / spread;
    var shape = max(1.0 - (1.0 - cosine) * narrowness, 0.0);
    shape *= shape;
    return 2.5 * narrowness * shape * shape;
}

// What a surface of this roughness mirrors of the studio in one direction.
//
// A bell blurred by another is nearly a bell whose spread is the sum of theirs. So GGX's lobe, which is taken for one,
// widens each soft box, and no image has to be filtered.
fn radiance(direction: vec3<f32>, roughness: f32) -> f32 {
    let alpha = roughness * roughness;
    let blur = min(6.0 * alpha * alpha, 1.9);
    let above_horizon = clamp(direction.y / (0.03 + 1.2 * alpha), -1.0, 1.0);
    return ROOM_LIGHT
        + 1.2 * CEILING_LIGHT * above_horizon
        + KEY_LIGHT * lobe(dot(direction, KEY), KEY_SPREAD + blur)
        + FILL_LIGHT * lobe(dot(direction, FILL), FILL_SPREAD + blur)
        + RIM_LIGHT * lobe(dot(direction, RIM), RIM_SPREAD + blur)
        + EYE_LIGHT * lobe(direction.z, EYE_SPREAD + blur);
}

// glTF's metal and roughness model under the studio, by Karis's split sum. Fresnel's term is Schlick's, damped by roughness.
fn reflected(base: vec3<f32>, metal: f32, roughness: f32, normal: vec3<f32>, to_eye: vec3<f32>) -> vec3<f32> {
    let facing = clamp(dot(normal, to_eye), 0.0, 1.0);
    let grazing = 1.0 - max(facing, LEAST_FACING);
    let grazing_squared = grazing * grazing;
    let schlick = grazing_squared * grazing_squared * grazing * (1.0 - roughness);
    let dielectric = DIELECTRIC_REFLECTANCE + (1.0 - DIELECTRIC_REFLECTANCE) * schlick;
    let mirrored = mix(vec3(dielectric), base + (1.0 - base) * schlick, metal);

    // A rough surface gathers its light from about its normal, and not from about the mirror's direction.
    let direction = normalize(mix(2.0 * facing * normal - to_eye, normal, roughness * roughness));
    let matte = (1.0 - metal) * (1.0 - dielectric) * irradiance(normal);
    return base * matte + mirrored * radiance(direction, roughness);
}

fn fall_off(nearness_radii: f32) -> f32 {
    return clamp(1.0 + FALL_OFF_PER_RADIUS * nearness_radii, 0.7, 1.3);
}

// Khronos's PBR Neutral tone mapping, with the constants of its specification. It takes off the reflection that all
// surfaces have, leaves the colours between as they are, and bends highlights towards white.
fn tone_mapped(light: vec3<f32>) -> vec3<f32> {
    let compression_from = 0.8 - DIELECTRIC_REFLECTANCE;
    let desaturation = 0.15;

    let least = min(min(light.r, light.g), min(light.b, 2.0 * DIELECTRIC_REFLECTANCE));
    let colour = light - (least - least * least / (4.0 * DIELECTRIC_REFLECTANCE));
    let peak = max(max(colour.r, colour.g), max(colour.b, compression_from));
    let headroom = 1.0 - compression_from;
    let new_peak = 1.0 - headroom * headroom / (peak + 1.0 - 2.0 * compression_from);
    return mix(vec3(new_peak), colour * (new_peak / peak), 1.0 / (desaturation * (peak - new_peak) + 1.0));
}

// The transfer function of sRGB and its inverse, by IEC 61966-2-1. The target is not sRGB, so we encode for ourselves.
fn encoded(light: vec3<f32>) -> vec3<f32> {
    return select(1.055 * pow(light, vec3(1.0 / 2.4)) - 0.055, 12.92 * light, light <= vec3(0.0031308));
}

fn decoded(colour: vec3<f32>) -> vec3<f32> {
    return select(pow((colour + 0.055) / 1.055, vec3(2.4)), colour / 12.92, colour <= vec3(0.04045));
}

// A fit to `encoded` that is within 3 of 255 steps, and that a software driver works out far sooner than a power.
fn roughly_encoded(light: vec3<f32>) -> vec3<f32> {
    return 1.21637 * sqrt(light + 0.00025764) - 0.20391 * light - 0.019524;
}
