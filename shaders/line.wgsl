// Draws anti-aliased lines of any width. They arrive as triangle strips that are already in clip space.

struct Strip {
    @builtin(position) clip: vec4<f32>,
    @location(0) colour: vec4<f32>,
    // x is the distance from the line's centre, and y is half the line's width. Both are in pixels.
    @location(1) across: vec2<f32>,
}

@vertex
fn line_vertex(
    @location(0) ndc: vec3<f32>,
    @location(1) colour: vec4<f32>,
    @location(2) across: vec2<f32>,
) -> Strip {
    return Strip(vec4(ndc, 1.0), colour, across);
}

@fragment
fn line_fragment(in: Strip) -> @location(0) vec4<f32> {
    let from_middle = abs(in.across.x);
    let half_width = in.across.y;
    let coverage = clamp(half_width + 0.5 - from_middle, 0.0, 1.0);
    let alpha = in.colour.a * coverage;
    return vec4(in.colour.rgb * alpha, alpha);
}
