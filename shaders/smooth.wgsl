// Smooths the edges of a finished picture, after Lottes, "FXAA" (2009): find which way an edge runs, follow it to
// where it steps to the next row, and blend across it by how far along that step the pixel lies.

@group(0) @binding(0) var picture: texture_2d<f32>;

// An edge is a change of brightness of at least this.
const CONTRAST = 0.07;
const REACH = 10;

@vertex
fn whole_target(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4<f32> {
    return vec4(vec2(f32(corner & 1), f32(corner >> 1)) * 4.0 - 1.0, 0.0, 1.0);
}

fn colour(at: vec2<i32>) -> vec4<f32> {
    return textureLoad(picture, clamp(at, vec2(0), vec2<i32>(textureDimensions(picture)) - 1), 0);
}

fn brightness(at: vec2<i32>) -> f32 {
    return dot(colour(at).rgb, vec3(0.3, 0.55, 0.15));
}

// How many pixels the edge goes on for, and whether it ends by stepping over to this pixel's side.
fn follow(start: vec2<i32>, along: vec2<i32>, across: vec2<i32>, own: f32, other: f32) -> vec2<f32> {
    for (var step = 1; step <= REACH; step++) {
        let at = start + along * step;
        let drift = (brightness(at) + brightness(at + across) - own - other) / (other - own);
        if abs(drift) > 0.5 {
            return vec2(f32(step) - 0.5, f32(drift > 0.0));
        }
    }
    return vec2(f32(REACH), 0.0);
}

@fragment
fn smooth_edges(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let at = vec2<i32>(position.xy);
    var result = colour(at);
    let own = dot(result.rgb, vec3(0.3, 0.55, 0.15));
    let around = vec4(brightness(at - vec2(1, 0)), brightness(at + vec2(1, 0)), brightness(at - vec2(0, 1)), brightness(at + vec2(0, 1)));
    let change = abs(around - own);
    // A loop, because a software driver runs both sides of an `if` but leaves a loop that no pixel needs.
    for (var is_edge = max(max(change.x, change.y), max(change.z, change.w)) > CONTRAST; is_edge; is_edge = false) {
        let corners = vec4(brightness(at + vec2(-1, -1)), brightness(at + vec2(1, -1)), brightness(at + vec2(-1, 1)), brightness(at + vec2(1, 1)));
        let sideways = abs(corners.x - corners.y) + abs(corners.z - corners.w) + 2.0 * (change.x + change.y);
        let upwards = abs(corners.x - corners.z) + abs(corners.y - corners.w) + 2.0 * (change.z + change.w);
        let pair = select(around.xy, around.zw, upwards > sideways);
        let is_second = abs(pair.y - own) > abs(pair.x - own);
        let across = select(vec2(1, 0), vec2(0, 1), upwards > sideways) * select(-1, 1, is_second);
        let other = select(pair.x, pair.y, is_second);

        let ahead = follow(at, across.yx, across, own, other);
        let behind = follow(at, -across.yx, across, own, other);
        let nearer = select(ahead, behind, behind.x < ahead.x || (behind.x == ahead.x && behind.y > ahead.y));
        let share = nearer.y * max(0.5 - nearer.x / (ahead.x + behind.x), 0.125 / nearer.x * f32(ahead.x + behind.x < 2.0));
        result = mix(result, colour(at + across), share);
    }
    return result;
}
