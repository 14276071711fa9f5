#include "grid/noise.h"

static float corner_value(uint64_t seed, throng_cell corner, throng_vec2 point) {
    /* Eight directions of length √2, none along an axis, where the squares would show. */
    static const throng_vec2 gradients[8] = {
        {1.306F, 0.541F},   {0.541F, 1.306F},   {-0.541F, 1.306F}, {-1.306F, 0.541F},
        {-1.306F, -0.541F}, {-0.541F, -1.306F}, {0.541F, -1.306F}, {1.306F, -0.541F}};
    const throng_vec2 offset = {point.x - (float)corner.x, point.y - (float)corner.y};
    return tg_dot(gradients[tg_hash_cell(seed, corner) % 8], offset);
}

static float ease(float share) {
    return share * share * share * (share * (share * 6 - 15) + 10);
}

float tg_noise(uint64_t seed, throng_vec2 point) {
    const throng_cell cell = tg_cell_of(point);
    const float across = ease(point.x - (float)cell.x);
    const float upper =
        tg_mix(corner_value(seed, cell, point),
               corner_value(seed, (throng_cell){cell.x + 1, cell.y}, point), across);
    const float lower =
        tg_mix(corner_value(seed, (throng_cell){cell.x, cell.y + 1}, point),
               corner_value(seed, (throng_cell){cell.x + 1, cell.y + 1}, point), across);
    return tg_mix(upper, lower, ease(point.y - (float)cell.y));
}

float tg_layered_noise(uint64_t seed, throng_vec2 point, int32_t octaves, float persistence) {
    float sum = 0;
    float total_strength = 0;
    float strength = 1;
    for (int32_t octave = 0; octave < octaves && strength > 1e-6F; octave++) {
        /* The offset keeps the octaves' zeros, at their whole coordinates, from lining up. */
        point = tg_add(point, (throng_vec2){0.37F, 0.61F});
        sum += strength * tg_noise(tg_hash(seed, (uint64_t)octave), point);
        total_strength += strength;
        strength *= persistence;
        point = tg_scale(point, 2);
    }
    return sum / total_strength;
}
