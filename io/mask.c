/* Obstacle masks: which files are masks, and which of their cells are walls. */
#include "io/no_data.h"
#include "io/wall_list.h"

#include <stdlib.h>

/* A pixel is transparent below this. If all are, the channel is more likely unused. */
static float opacity_limit(tg_interval alphas) {
    return alphas.high / 2;
}

typedef struct colours {
    bool has_transparent, has_black, has_white, has_other;
    bool is_uniform; /* all that is visible has one colour */
} colours;

static bool is_like(tg_pixel first, tg_pixel second, float tolerance) {
    return fabsf(first.red - second.red) <= tolerance &&
           fabsf(first.green - second.green) <= tolerance &&
           fabsf(first.blue - second.blue) <= tolerance;
}

/* Stops as soon as the picture can be no mask. */
static colours survey_colours(const tg_raster *raster, tg_interval alphas) {
    const float top = raster->largest;
    colours found = {.has_transparent = alphas.low < opacity_limit(alphas), .is_uniform = true};
    /* Multiplying by alpha and dividing again leaves a soft edge's colour a little off. */
    const float tolerance = found.has_transparent ? top / 100 : 0;
    tg_pixel first = {.alpha = -1};
    for (int32_t index = 0;
         index < tg_pixel_count(raster) && (found.is_uniform || !found.has_other); index++) {
        const tg_pixel pixel = tg_pixel_at(raster, index);
        if (pixel.alpha >= opacity_limit(alphas)) {
            first = first.alpha < 0 ? pixel : first;
            const bool is_black = is_like(pixel, (tg_pixel){0, 0, 0, 0}, 0);
            const bool is_white = is_like(pixel, (tg_pixel){top, top, top, 0}, 0);
            found.has_black |= is_black;
            found.has_white |= is_white;
            found.has_other |= !is_black && !is_white;
            found.is_uniform &= is_like(pixel, first, tolerance);
        }
    }
    return found;
}

/* A mask with soft edges, or with a third shade for the unknown, is still read as heights. */
static bool resembles_mask(const tg_raster *raster) {
    int32_t counts[UINT8_MAX + 1] = {0};
    for (int32_t index = 0; index < tg_pixel_count(raster); index++) {
        counts[(uint8_t)tg_brightness(raster, tg_pixel_at(raster, index))]++;
    }
    int32_t shades = 0;
    double dark = 0;
    double light = 0;
    for (int32_t shade = 0; shade <= UINT8_MAX; shade++) {
        const double share = (double)counts[shade] / tg_pixel_count(raster);
        shades += share > 0;
        dark += (float)shade < raster->largest / 8 ? share : 0;
        light += (float)shade > raster->largest * 7 / 8 ? share : 0;
    }
    return shades == 2 || shades == 3 || (dark > 0.01 && light > 0.01 && dark + light > 0.75);
}

throng_walls tg_choose_walls(const tg_reading *reading) {
    const tg_raster *raster = &reading->raster;
    if (raster->walls != THRONG_WALLS_AUTO) {
        return raster->walls;
    }
    if (reading->def->walls != THRONG_WALLS_AUTO) {
        return reading->def->walls;
    }
    if (!raster->is_picture || raster->bits > 8 || tg_has_height_option(reading->def)) {
        return THRONG_WALLS_NONE;
    }
    const tg_interval alphas = tg_alpha_interval(raster);
    const colours found = survey_colours(raster, alphas);
    if (found.is_uniform && (found.has_transparent || alphas.high == 0)) {
        return THRONG_WALLS_OPAQUE;
    }
    if (found.has_black && found.has_white && !found.has_other) {
        return THRONG_WALLS_BLACK;
    }
    if (found.is_uniform && found.has_black) {
        tg_note(reading,
                "it is all black, and is read as level ground; --walls black makes it a wall");
    } else if (resembles_mask(raster)) {
        tg_note(reading, "read as heights, though it has few shades; if it is an obstacle mask, "
                         "give --walls black or --walls white");
    }
    return THRONG_WALLS_NONE;
}

/* How to tell a wall by its shade. Shades run from 0 for the floor's colour to 1 for the walls'. */
typedef struct shading {
    float floor, wall; /* brightnesses */
    float limit;       /* of the shades that are open */
    bool has_markers;  /* some walls have their proper colour, so a vivid pixel is no wall */
} shading;

static float shade_of(const shading *rule, float brightness) {
    return (brightness - rule->floor) / (rule->wall - rule->floor);
}

static bool is_vivid(const tg_raster *raster, tg_pixel pixel) {
    return tg_chroma(pixel) > raster->largest / 4;
}

/* The floor's colour is the furthest from the walls' that the picture has. */
static shading choose_shading(const tg_reading *reading, tg_interval alphas) {
    const tg_raster *raster = &reading->raster;
    const tg_no_data marks = tg_no_data_of(reading);
    tg_interval seen = tg_empty_interval();
    for (int32_t index = 0; index < tg_pixel_count(raster); index++) {
        const tg_pixel pixel = tg_pixel_at(raster, index);
        const float brightness = tg_brightness(raster, pixel);
        if (pixel.alpha >= opacity_limit(alphas) && !tg_is_no_data(&marks, brightness)) {
            tg_widen(&seen, brightness);
        }
    }
    const bool shows_floor = seen.low < seen.high && alphas.low >= opacity_limit(alphas);
    /* Masks made by programs often hold 0 and 1, whatever their depth. */
    const float white = seen.high == 1      ? 1
                        : raster->is_signed ? fmaxf(seen.high, 1)
                                            : raster->largest;
    const bool is_black = reading->map->walls == THRONG_WALLS_BLACK;
    /* An occupancy map's grey for the unknown is a fifth of the way. JPEG's ripples go further. */
    shading rule = {.wall = is_black ? 0 : white, .limit = raster->is_lossy ? 0.5F : 3.0F / 16};
    rule.floor = !shows_floor ? white - rule.wall : is_black ? seen.high : seen.low;
    rule.has_markers = shade_of(&rule, is_black ? seen.low : seen.high) > 15.0F / 16;
    return rule;
}

static bool is_shaded_wall(const tg_raster *raster, const shading *rule, tg_pixel pixel) {
    return shade_of(rule, tg_brightness(raster, pixel)) > rule->limit &&
           !(rule->has_markers && is_vivid(raster, pixel));
}

/* Returns how many walls there are. */
static int32_t paint_walls(const tg_reading *reading, const tg_wall_list *list,
                           tg_interval alphas) {
    const tg_raster *raster = &reading->raster;
    throng_map *map = reading->map;
    const bool is_shaded = map->walls == THRONG_WALLS_BLACK || map->walls == THRONG_WALLS_WHITE;
    const shading rule = is_shaded ? choose_shading(reading, alphas) : (shading){0};
    const tg_no_data marks = tg_no_data_of(reading);
    int32_t count = 0;
    for (int32_t index = 0; index < tg_pixel_count(raster); index++) {
        const tg_pixel pixel = tg_pixel_at(raster, index);
        const float sample = tg_brightness(raster, pixel);
        const bool is_visible = pixel.alpha >= opacity_limit(alphas);
        const bool lacks_data = is_visible && tg_is_no_data(&marks, sample);
        const bool is_wall = raster->walls != THRONG_WALLS_AUTO ? sample != 0
                             : is_shaded ? is_shaded_wall(raster, &rule, pixel)
                             : map->walls == THRONG_WALLS_LISTED ? tg_lists_number(list, sample)
                                                                 : pixel.alpha > 0;
        map->paint[index] = lacks_data || (is_visible && is_wall) ? THRONG_PAINT_BLOCKED : 0;
        map->no_data_count += lacks_data;
        count += is_visible && is_wall && !lacks_data;
    }
    return count;
}

static void describe_mask(const tg_reading *reading, tg_interval alphas, int32_t count) {
    const throng_map_def *def = reading->def;
    const throng_map *map = reading->map;
    if (def->walls == THRONG_WALLS_AUTO && reading->raster.is_picture) {
        tg_note(reading,
                "read as an obstacle mask, whose %d %s cells are walls; --walls black, white or "
                "opaque changes that, and --walls none or --height-range reads heights",
                (int)count, map->walls == THRONG_WALLS_BLACK ? "black" : "opaque");
    } else if (def->walls != THRONG_WALLS_AUTO &&
               (count == 0 || count == map->width * map->height)) {
        tg_note(reading, "with this --walls, %s cell is a wall", count == 0 ? "no" : "every");
    }
    if (map->walls != THRONG_WALLS_OPAQUE && alphas.low < reading->raster.largest) {
        tg_note(reading, "%s; --walls opaque goes by alpha alone",
                alphas.low < opacity_limit(alphas)
                    ? "its transparent cells are open"
                    : "its alpha is ignored, being much the same everywhere");
    }
    if (map->no_data_count > 0) {
        tg_note(reading, "cells with no data are blocked (%d of them)", (int)map->no_data_count);
    }
    if (def->has_height_range || def->encoding > THRONG_ENCODING_GREY ||
        def->sign != THRONG_SIGN_AUTO) {
        tg_note(reading, "--walls makes it level, so the options for heights have no effect");
    }
}

throng_status tg_take_mask(const tg_reading *reading) {
    const tg_raster *raster = &reading->raster;
    throng_map *map = reading->map;
    tg_wall_list list;
    TG_TRY(tg_parse_wall_list(reading, &list));
    if (raster->walls == THRONG_WALLS_AUTO && list.word_count > 0) {
        return TG_FAIL(
            &reading->source, THRONG_INVALID_ARGUMENT,
            "--walls must be black, white, opaque, none or a list of numbers, not '%.40s'",
            list.words[0]);
    }
    if (raster->walls == THRONG_WALLS_AUTO && map->walls == THRONG_WALLS_OPAQUE &&
        !tg_has_alpha(raster)) {
        return TG_BAD_FORMAT(&reading->source, "--walls opaque needs an alpha channel, and this "
                                               "file has none; give --walls black or white");
    }
    TG_TRY(tg_provide_paint(reading));
    map->heights = calloc((size_t)tg_pixel_count(raster), sizeof *map->heights);
    if (map->heights == NULL) {
        return TG_NO_MEMORY(&reading->source);
    }
    map->height_high = 1;
    const tg_interval alphas = tg_alpha_interval(raster);
    describe_mask(reading, alphas, paint_walls(reading, &list, alphas));
    return THRONG_OK;
}
