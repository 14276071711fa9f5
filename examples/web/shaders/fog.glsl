// Darkens what the blue side does not see.
#ifdef VERTEX
void main() {
    gl_Position = whole_screen();
}
#else
uniform sampler2D light;

float light_at(vec2 place) {
    return texture(light, place / vec2(textureSize(light, 0))).r;
}

void main() {
    vec2 place = place_of_pixel();
    float lit = light_at(place + vec2(.7, .3)) + light_at(place + vec2(-.3, .7)) +
                light_at(place + vec2(-.7, -.3)) + light_at(place + vec2(.3, -.7));
    pixel = vec4(.043, .059, .082, 1) * .9 * (1. - lit / 4.);
}
#endif
