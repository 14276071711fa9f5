// A unit is a lit disc, with a spot towards the way that it goes. Held-up ones have a glow beneath.
uniform float blend, shows_hold_ups, is_glow;

#ifdef VERTEX
in vec4 step_taken, colour;
in float radius;
in vec2 marks; // selected, and held up
flat out vec4 ink;
flat out vec2 heading;
flat out float size; // the radius, in device pixels

void main() {
    float heat = smoothstep(.25, .8, marks.y);
    vec3 hot = mix(vec3(1, .85, .3), vec3(1, .2, .25), smoothstep(.4, 1., heat));
    vec3 own = mix(colour.rgb, mix(vec3(.55, .66, .74), hot, min(3. * heat, 1.)), shows_hold_ups);
    ink = vec4(mix(own, vec3(1, .97, .72), marks.x * (1. - shows_hold_ups * heat)), colour.a);
    size = max(radius * zoom, .8);
    if (is_glow > 0.) {
        ink = vec4(1, .16, .1, .1 * heat);
        size += heat > 0. ? 1.5 * zoom + 3. * density : 0.;
    }
    vec2 way = step_taken.zw - step_taken.xy;
    heading = way / max(length(way), .08);
    gl_Position = to_clip(mix(step_taken.xy, step_taken.zw, blend));
    gl_PointSize = 2. * size + 1.;
}
#else
flat in vec4 ink;
flat in vec2 heading;
flat in float size;

void main() {
    vec2 point = (gl_PointCoord - .5) * (2. * size + 1.) / size;
    float reach = length(point);
    float detail = smoothstep(1.5, 4., size / density) * (1. - is_glow);
    float light = 1. - detail * (.16 * (point.x + point.y) + .4 * smoothstep(.65, 1., reach));
    float spot = clamp((.24 - distance(point, .48 * heading)) * size + .5, 0., 1.);
    float cover = is_glow > 0. ? 1. - smoothstep(0., 1., reach)
                               : clamp((1. - reach) * size + .5, 0., 1.);
    pixel = vec4(mix(ink.rgb * light, vec3(.05, .08, .13), .7 * spot * detail), 1) * ink.a * cover;
}
#endif
