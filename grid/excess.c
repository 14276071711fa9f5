/* Adds up the weights under a line. It goes a cell at a time along its longer axis, so each step
 * meets two cells at most, and needs no branch to tell. */
#include "grid/ray.h"

#include <stdlib.h>

/* The shorter axis is followed in fixed point. */
#define FRACTION_BITS 32
#define WHOLE (INT64_C(1) << FRACTION_BITS)

/* `u` rises along the longer axis, and `v` is the other. */
typedef struct course {
    const tg_layer *layer;
    bool is_steep; /* u is y */
    float base;
    int64_t slant;  /* the change in v for each cell */
    float run;      /* the change in u for each unit of that */
    uint32_t flips; /* turns a fraction of v into how far it is past the last border */
} course;

static inline tg_key key_at(const course *line, int32_t u, int64_t v) {
    const int32_t side = tg_max((int32_t)(v >> FRACTION_BITS), 0);
    return tg_key_of(&line->layer->frame,
                     line->is_steep ? (throng_cell){side, u} : (throng_cell){u, side});
}

/* With no margin, rounding could make a free line graze a wall. */
static inline float cost_in(const tg_ground *ground, int64_t index) {
    return tg_weight_cost((tg_weight)tg_min(ground->weights[index], ground->heaviest));
}

/* For a step of some length that begins on one weight, and ends on another at `v`. */
static inline float step_excess(const course *line, float before, float after, float length,
                                int64_t v) {
    const float beyond = (float)(int64_t)((uint32_t)v ^ line->flips) * line->run;
    return (before - line->base) * length + (after - before) * beyond;
}

/* Takes up to `count` whole steps within one window. Returns how many. */
static int32_t cross_window(const course *line, int32_t u, int64_t v, int32_t count, float *total) {
    const tg_key key = key_at(line, u, v);
    const int32_t along = line->is_steep ? tg_key_y(key) : tg_key_x(key);
    const int32_t across = line->is_steep ? tg_key_x(key) : tg_key_y(key);
    const int32_t u_stride = line->is_steep ? TG_STRIDE : 1;
    const int32_t v_stride = line->is_steep ? 1 : TG_STRIDE;
    v = across * WHOLE + (v & (WHOLE - 1));
    const int64_t room = line->slant > 0 ? TG_WINDOW * WHOLE - 1 - v : v;
    count = tg_min(count, TG_WINDOW - along);
    count = room < count * llabs(line->slant) ? (int32_t)(room / llabs(line->slant)) : count;

    const tg_ground *ground = line->layer->grounds[tg_key_sector(key)];
    float sum = 0;
    for (int32_t place = along; place < along + count; place++) {
        const float before = cost_in(ground, place * u_stride + (v >> FRACTION_BITS) * v_stride);
        v += line->slant;
        const float after = cost_in(ground, place * u_stride + (v >> FRACTION_BITS) * v_stride);
        sum += step_excess(line, before, after, 1, v);
    }
    *total += sum;
    return count;
}

/* Takes part of a step. */
static inline float cross_cell(const course *line, int32_t u, int64_t *v, float length) {
    const tg_key key = key_at(line, u, *v);
    const tg_ground *ground = line->layer->grounds[tg_key_sector(key)];
    const int64_t before = *v >> FRACTION_BITS;
    *v += (int64_t)((double)line->slant * length);
    const int64_t shift = ((*v >> FRACTION_BITS) - before) * (line->is_steep ? 1 : TG_STRIDE);
    return step_excess(line, cost_in(ground, tg_key_index(key)),
                       cost_in(ground, tg_key_index(key) + shift), length, *v);
}

float tg_line_excess(const tg_layer *layer, throng_vec2 from, throng_vec2 to, float base) {
    const bool is_steep = fabsf(to.y - from.y) > fabsf(to.x - from.x);
    throng_vec2 low = is_steep ? (throng_vec2){from.y, from.x} : from;
    throng_vec2 high = is_steep ? (throng_vec2){to.y, to.x} : to;
    if (high.x < low.x) {
        TG_SWAP(throng_vec2, low, high);
    }
    if (high.x == low.x) {
        return 0;
    }
    const double slope = ((double)high.y - low.y) / ((double)high.x - low.x);
    const int64_t slant = (int64_t)(slope * WHOLE);
    const course line = {layer,
                         is_steep,
                         base,
                         slant,
                         slant != 0 ? 1 / (float)llabs(slant) : 0,
                         slant < 0 ? UINT32_MAX : 0};

    int32_t u = (int32_t)low.x;
    int64_t v = (int64_t)((double)low.y * WHOLE);
    const int32_t last = (int32_t)high.x;
    float total = cross_cell(&line, u, &v, tg_min_float((float)(u + 1), high.x) - low.x);
    for (u++; u < last;) {
        const int32_t steps = cross_window(&line, u, v, last - u, &total);
        u += steps;
        v += steps * slant;
    }
    total += u == last ? cross_cell(&line, u, &v, high.x - (float)last) : 0;
    return total * sqrtf((float)(1 + slope * slope));
}
