// Each line is a strip, since WebGL's own lines are jagged and have one width.
#ifdef VERTEX
in vec4 ends, colour;
out vec4 ink;
out float aside; // from the middle, in device pixels

void main() {
    vec2 way = ends.zw - ends.xy;
    vec2 normal = vec2(-way.y, way.x) / max(length(way), 1e-6);
    aside = (gl_VertexID % 2 == 0 ? -1. : 1.) * (.55 * density + .5);
    gl_Position = to_clip((gl_VertexID < 2 ? ends.xy : ends.zw) + normal * aside / zoom);
    ink = vec4(colour.rgb, 1) * colour.a;
}
#else
in vec4 ink;
in float aside;

void main() {
    pixel = ink * clamp(.55 * density + .5 - abs(aside), 0., 1.);
}
#endif
