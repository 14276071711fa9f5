// Comes before every shader. Places are in cells, and colours are premultiplied.
precision highp float;
precision highp sampler2D;

uniform vec2 screen;   // in device pixels
uniform vec2 centre;   // the place in the middle of it
uniform float zoom;    // device pixels in a cell
uniform float density; // and in a CSS pixel

#ifdef VERTEX
vec4 to_clip(vec2 place) {
    return vec4((place - centre) * zoom * vec2(2, -2) / screen, 0, 1);
}

// A corner of a triangle that covers the screen.
vec4 whole_screen() {
    return vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1);
}
#else
out vec4 pixel;

vec2 place_of_pixel() {
    return centre + (gl_FragCoord.xy - screen / 2.) * vec2(1, -1) / zoom;
}

// 1 where a value is above an edge, and 0 below, with a pixel of blur between.
float above(float edge, float value) {
    return clamp((value - edge) / max(fwidth(value), 1e-7) + .5, 0., 1.);
}
#endif
