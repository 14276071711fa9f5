/* Reading a map: the public calls. */
#include "io/readers.h"

#include <stdlib.h>

throng_map_def throng_map_default_def(void) {
    return (throng_map_def){.encoding = THRONG_ENCODING_AUTO, .byte_order = THRONG_BYTE_ORDER_AUTO};
}

static throng_status take_ground(const tg_reading *reading) {
    const tg_raster *raster = &reading->raster;
    throng_map *map = reading->map;
    map->width = raster->width;
    map->height = raster->height;
    map->format = raster->format;
    map->bits = raster->bits;
    const double cell_size = reading->def->cell_size > 0 ? reading->def->cell_size
                             : raster->cell_size > 0     ? raster->cell_size
                                                         : 1;
    map->cell_size = (float)cell_size;
    if (raster->pixels == NULL) {
        return THRONG_OK; /* a Moving AI map */
    }
    map->walls = tg_choose_walls(reading);
    return map->walls == THRONG_WALLS_NONE ? tg_take_heights(reading) : tg_take_mask(reading);
}

static throng_status read_file(tg_reading reading) {
    throng_status status = tg_read_raster(&reading);
    if (status == THRONG_OK) {
        status = reading.is_paint ? tg_take_costs(&reading) : take_ground(&reading);
    }
    free(reading.raster.pixels);
    return status;
}

static bool is_valid(const throng_map_def *def) {
    const bool range = fabsf(def->height_low) <= 1e9F && fabsf(def->height_high) <= 1e9F;
    const bool size = def->raw_width >= 0 && (def->raw_width == 0) == (def->raw_height <= 0);
    const bool bits =
        def->raw_bits == 0 || def->raw_bits == 8 || def->raw_bits == 16 || def->raw_bits == 32;
    const bool walls = (uint32_t)def->walls <= THRONG_WALLS_LISTED &&
                       (def->walls == THRONG_WALLS_LISTED) == (def->wall_values != NULL);
    return range && size && bits && walls && def->cell_size >= 0 && def->cell_size <= 1e6F &&
           (uint32_t)def->encoding <= THRONG_ENCODING_PACKED24 &&
           (uint32_t)def->byte_order <= THRONG_BYTE_ORDER_BIG &&
           (uint32_t)def->sign <= THRONG_SIGN_SIGNED;
}

throng_status throng_map_read(const char *path, const throng_map_def *def, throng_map *map,
                              throng_message *message) {
    const throng_map_def settings = def != NULL ? *def : throng_map_default_def();
    const tg_source source = tg_source_of(path, message);
    TG_TRY(tg_check_arguments(&source, path != NULL && map != NULL && is_valid(&settings)));
    throng_map read = {.walls = THRONG_WALLS_NONE};
    throng_status status = read_file((tg_reading){source, &settings, .map = &read});
    if (status == THRONG_OK && settings.paint_path != NULL) {
        const throng_map_def as_they_stand = {.walls = THRONG_WALLS_NONE};
        status = read_file((tg_reading){tg_source_of(settings.paint_path, message), &as_they_stand,
                                        .is_paint = true, .map = &read});
    }
    if (status != THRONG_OK) {
        throng_map_free(&read);
        return status;
    }
    *map = read;
    return THRONG_OK;
}

void throng_map_free(throng_map *map) {
    if (map != NULL) {
        free(map->heights);
        free(map->paint);
        *map = (throng_map){0};
    }
}

throng_grid_def throng_map_grid_def(const throng_map *map) {
    throng_grid_def def = throng_grid_default_def();
    def.width = map->width;
    def.height = map->height;
    def.heights = map->heights;
    def.paint = map->paint;
    def.height_step = map->height_step;
    def.cell_size = map->cell_size;
    return def;
}
