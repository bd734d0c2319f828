// Lines of any width, as strips that are already in clip space. Their edges are softened here.

struct Strip {
    @builtin(position) clip: vec4<f32>,
    @location(0) colour: vec4<f32>,
    // Pixels from the middle of the line, and half its width.
    @location(1) across: vec2<f32>,
}

@vertex
fn line_vertex(@location(0) device: vec3<f32>, @location(1) colour: vec4<f32>, @location(2) across: vec2<f32>) -> Strip {
    return Strip(vec4(device, 1.0), colour, across);
}

@fragment
fn line_fragment(in: Strip) -> @location(0) vec4<f32> {
    let alpha = in.colour.a * clamp(in.across.y + 0.5 - abs(in.across.x), 0.0, 1.0);
    return vec4(in.colour.rgb * alpha, alpha);
}
