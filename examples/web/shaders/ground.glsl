// The map, lit from the north-west: land, water, decks, walls and buildings, and a field's contours.
#ifdef VERTEX
void main() {
    gl_Position = whole_screen();
}
#else
uniform sampler2D relief, cover, scenery, costs; // see layers.h
uniform float shows_field;

const vec3 BEYOND = vec3(.043, .059, .082);

vec4 at(sampler2D sheet, vec2 place) {
    return texture(sheet, place / vec2(textureSize(sheet, 0)));
}

// Blurred, so that outlines do not show the cells' steps.
vec4 around(sampler2D sheet, vec2 place, float reach) {
    vec2 arm = vec2(reach, 0);
    return (at(sheet, place + arm) + at(sheet, place - arm) + at(sheet, place + arm.yx) +
            at(sheet, place - arm.yx)) / 4.;
}

// 1 on a thin line at each whole value, and 0 between, or where the lines would run together.
float rules(float value) {
    float change = max(fwidth(value), 1e-6);
    float distance_to_line = abs(fract(value + .5) - .5) / change;
    return clamp(.5 * density + .5 - distance_to_line, 0., 1.) * (1. - smoothstep(.1, .3, change));
}

vec3 land(vec4 ground, float cliff, vec2 place) {
    vec3 colour = mix(vec3(.12, .235, .225), vec3(.2, .31, .24), smoothstep(0., .45, ground.r));
    colour = mix(colour, vec3(.4, .39, .3), smoothstep(.35, 1., ground.r));
    vec3 normal = normalize(vec3(-1.05 * ground.gb, 1));
    float sun = dot(normal, normalize(vec3(-1, -1, 1.3)));
    colour *= mix(vec3(.36, .42, .56), vec3(1.34, 1.29, 1.2), clamp(sun, 0., 1.));
    colour = mix(colour, mix(vec3(.13, .14, .17), vec3(.43, .43, .41), smoothstep(-.3, 1.1, sun)), cliff);
    // Level lowland has squares to give it a scale, and the rest has contours.
    float is_level = step(length(ground.gb), 1e-5) * step(ground.r, .09);
    float squares = max(rules(place.x / 10.), rules(place.y / 10.));
    return colour + mix(.035 * rules(ground.r * 14. + .37) * (1. - cliff), .022 * squares, is_level);
}

vec3 water(float altitude) {
    return mix(vec3(.1, .27, .35), vec3(.05, .125, .22), sqrt(clamp(-4. * altitude, 0., 1.)));
}

vec3 add_deck(vec3 colour, vec2 place) {
    float deck = at(cover, place).b;
    float rail = 1. - above(.9, around(cover, place, .9).b);
    vec3 planks = vec3(.37, .3, .235) - .05 * rules(place.x / 2.);
    colour *= 1. - .5 * around(cover, place - 3., 1.).b;
    return mix(colour, mix(planks, vec3(.58, .49, .38), rail), above(.5, deck));
}

vec3 add_walls(vec3 colour, vec2 place) {
    float bevel = at(cover, place + .4).r - at(cover, place - .4).r;
    colour *= 1. - .5 * around(cover, place - 1., .6).r;
    return mix(colour, vec3(.56, .58, .6) + .17 * bevel, above(.5, around(cover, place, .35).r));
}

vec3 add_buildings(vec3 colour, vec2 place) {
    vec4 roof = at(scenery, place);
    float bevel = at(scenery, place + .5).a - at(scenery, place - .5).a;
    colour *= 1. - .45 * around(scenery, place - 1., .4).a;
    return mix(colour, .72 * roof.rgb + .1 + .14 * bevel, roof.a);
}

// Filtered here, as float textures need not be. It is 0 beside a cell that the field does not reach.
float cost_at(vec2 place) {
    vec2 low = floor(place - .5) + .5;
    vec4 corners = vec4(at(costs, low).r, at(costs, low + vec2(1, 0)).r,
                        at(costs, low + vec2(0, 1)).r, at(costs, low + 1.).r);
    vec2 sides = mix(corners.xz, corners.yw, place.x - low.x);
    return any(greaterThan(corners, vec4(1e30))) ? 0. : mix(sides.x, sides.y, place.y - low.y);
}

vec3 add_field(vec3 colour, vec2 place, float side) {
    float cost = cost_at(place);
    float far = cost / side;
    vec3 tint = mix(vec3(.95, .75, .3), vec3(.72, .25, .5), smoothstep(0., .35, far));
    tint = mix(tint, vec3(.2, .2, .62), smoothstep(.3, 1., far));
    vec3 tinted = mix(colour, tint, .24 + .3 * rules(cost / 10.));
    return cost > 0. ? tinted : colour;
}

void main() {
    vec2 place = place_of_pixel();
    vec2 size = vec2(textureSize(relief, 0));
    vec4 ground = around(relief, place, .45);
    float cliff = above(.45, around(cover, place, .5).g);
    vec3 colour = mix(water(ground.r), land(ground, cliff, place), above(0., ground.r));
    float from_shore = abs(ground.r) / max(fwidth(ground.r), 1e-7) / density;
    colour += vec3(.1, .16, .17) * clamp(1.3 - from_shore, 0., 1.);
    colour *= 1. - vec3(.36, .32, .22) * ground.a;
    colour = add_deck(colour, place);
    if (shows_field > 0.) {
        colour = add_field(colour, place, max(size.x, size.y));
    }
    colour = add_buildings(add_walls(colour, place), place);
    vec2 inside = min(place, size - place);
    pixel = vec4(mix(BEYOND, colour, clamp(min(inside.x, inside.y) * zoom, 0., 1.)), 1);
}
#endif
