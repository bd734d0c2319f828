// Downsamples a supersampled canvas onto the output. Colours are sRGB-encoded, with premultiplied alpha.

struct Resolve {
    // The canvas's top-left corner in output pixels, and canvas pixels per output pixel along each axis.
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

// The supersampling factor is 1 or 2, so one bilinear sample at the centre averages an output pixel's texels.
@group(0) @binding(3) var bilinear_sampler: sampler;

@fragment
fn resolve_fragment(@builtin(position) pixel: vec4<f32>) -> @location(0) vec4<f32> {
    let middle = (pixel.xy - vec2<f32>(resolve.canvas_corner)) * f32(resolve.supersampling);
    return textureSampleLevel(canvas, bilinear_sampler, middle / vec2<f32>(textureDimensions(canvas)), 0.0);
}
