// Lays a supersampled canvas on the picture. Colours are encoded, and multiplied by their opacity.

struct Resolve {
    // The canvas begins at this pixel of the picture, and has so many pixels each way for one of that.
    canvas_corner: vec2<i32>,
    supersampling: i32,
    padding: i32,
}

@group(0) @binding(0) var<uniform> resolve: Resolve;
@group(0) @binding(1) var canvas: texture_2d<f32>;

// One triangle covers the whole target.
@vertex
fn cover_vertex(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4<f32> {
    return vec4(vec2(f32(corner & 1u), f32(corner >> 1u)) * 4.0 - 1.0, 0.0, 1.0);
}

// The canvas has one or two pixels each way, so one smooth sample at their middle is their mean.
@group(0) @binding(3) var smooth_sampler: sampler;

@fragment
fn resolve_fragment(@builtin(position) pixel: vec4<f32>) -> @location(0) vec4<f32> {
    let middle = (pixel.xy - vec2<f32>(resolve.canvas_corner)) * f32(resolve.supersampling);
    return textureSampleLevel(canvas, smooth_sampler, middle / vec2<f32>(textureDimensions(canvas)), 0.0);
}
