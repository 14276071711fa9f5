/* Colours and framing shared by the debug views. */
#ifndef TG_PALETTE_H
#define TG_PALETTE_H

#include "throng/draw.h"

#include "base/maths.h"

static inline throng_colour tg_mix_colours(throng_colour from, throng_colour to, float share) {
    return (throng_colour){
        (uint8_t)tg_mix(from.red, to.red, share), (uint8_t)tg_mix(from.green, to.green, share),
        (uint8_t)tg_mix(from.blue, to.blue, share), (uint8_t)tg_mix(from.alpha, to.alpha, share)};
}

/* Above 1 lightens, and below 1 darkens. */
static inline throng_colour tg_shade(throng_colour colour, float light) {
    const uint8_t end = light > 1 ? 255 : 0;
    return tg_mix_colours(colour, (throng_colour){end, end, end, colour.alpha},
                          tg_min_float(fabsf(light - 1), 1));
}

/* The colour at a share of the way through evenly spaced stops. */
static inline throng_colour tg_gradient(const throng_colour *stops, int32_t count, float share) {
    const float place = tg_clamp_float(share, 0, 1) * (float)(count - 1);
    const int32_t stop = tg_min((int32_t)place, count - 2);
    return tg_mix_colours(stops[stop], stops[stop + 1], place - (float)stop);
}

/* A circle of hues, once round from 0 to 1. */
static inline throng_colour tg_hue(float turn) {
    static const throng_colour stops[] = {
        {247, 202, 82, 255}, {236, 124, 88, 255},  {190, 96, 168, 255}, {104, 116, 214, 255},
        {66, 178, 196, 255}, {126, 204, 120, 255}, {247, 202, 82, 255}};
    return tg_gradient(stops, sizeof stops / sizeof stops[0], turn);
}

static inline bool tg_can_draw(const throng_draw *draw) {
    return draw != NULL && draw->cell != NULL && draw->line != NULL;
}

/* The part of the drawing's area that is on the map. */
static inline throng_area tg_visible_area(const throng_draw *draw, const throng_grid_info *map) {
    const throng_area area = draw->area;
    if (area.width == 0 && area.height == 0) {
        return (throng_area){0, 0, map->width, map->height};
    }
    const int32_t x = tg_clamp(area.x, 0, map->width);
    const int32_t y = tg_clamp(area.y, 0, map->height);
    const int64_t right = (int64_t)area.x + tg_max(area.width, 0);
    const int64_t bottom = (int64_t)area.y + tg_max(area.height, 0);
    return (throng_area){x, y, tg_max(right < map->width ? (int32_t)right : map->width, x) - x,
                         tg_max(bottom < map->height ? (int32_t)bottom : map->height, y) - y};
}

#endif
