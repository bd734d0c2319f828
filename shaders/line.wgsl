// Draws lines of any width. They come as strips that are already in clip space, and their edges are softened here.

struct Strip {
    @builtin(position) clip: vec4<f32>,
    @location(0) colour: vec4<f32>,
    // Its x is the distance from the middle of the line, and its y is half the line's width. Both are in pixels.
    @location(1) across: vec2<f32>,
}

@vertex
fn line_vertex(
    @location(0) device: vec3<f32>,
    @location(1) colour: vec4<f32>,
    @location(2) across: vec2<f32>,
) -> Strip {
    return Strip(vec4(device, 1.0), colour, across);
}

@fragment
fn line_fragment(in: Strip) -> @location(0) vec4<f32> {
    let from_middle = abs(in.across.x);
    let half_width = in.across.y;
    let share_of_pixel_covered = clamp(half_width + 0.5 - from_middle, 0.0, 1.0);
    let alpha = in.colour.a * share_of_pixel_covered;
    return vec4(in.colour.rgb * alpha, alpha);
}
