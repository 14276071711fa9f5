#include "io/no_data.h"

tg_no_data tg_no_data_of(const tg_reading *reading) {
    const throng_map_def *def = reading->def;
    const tg_raster *raster = &reading->raster;
    return (tg_no_data){{def->has_no_data ? tg_narrow(def->no_data) : NAN,
                         raster->has_no_data ? tg_narrow(raster->no_data) : NAN},
                        !def->has_no_data && !raster->has_no_data};
}

/* The mean of the open cells beside one, so that it makes no cliff with any of them; or NaN. */
static float height_beside(const throng_map *map, int32_t x, int32_t y) {
    const int32_t index = y * map->width + x;
    const int32_t sides[4] = {x > 0 ? index - 1 : index, x + 1 < map->width ? index + 1 : index,
                              y > 0 ? index - map->width : index,
                              y + 1 < map->height ? index + map->width : index};
    double sum = 0;
    int32_t count = 0;
    for (int32_t side = 0; side < 4; side++) {
        if (map->paint[sides[side]] != THRONG_PAINT_BLOCKED) {
            sum += map->heights[sides[side]];
            count++;
        }
    }
    return count > 0 ? (float)(sum / count) : NAN;
}

/* Carries heights into the gaps after them, and then into those before. */
static void spread(float *heights, int32_t count, int32_t stride) {
    for (int32_t index = stride; index < count; index++) {
        heights[index] = isnan(heights[index]) ? heights[index - stride] : heights[index];
    }
    for (int32_t index = count - stride - 1; index >= 0; index--) {
        heights[index] = isnan(heights[index]) ? heights[index + stride] : heights[index];
    }
}

throng_status tg_fill_no_data(const tg_reading *reading) {
    throng_map *map = reading->map;
    const int32_t count = map->width * map->height;
    TG_TRY(tg_provide_paint(reading));
    for (int32_t index = 0; index < count; index++) {
        map->paint[index] = isnan(map->heights[index]) ? THRONG_PAINT_BLOCKED : 0;
    }
    for (int32_t index = 0; index < count; index++) {
        if (map->paint[index] == THRONG_PAINT_BLOCKED) {
            map->heights[index] = height_beside(map, index % map->width, index / map->width);
        }
    }
    for (int32_t y = 0; y < map->height; y++) {
        spread(&map->heights[y * map->width], map->width, 1);
    }
    spread(map->heights, count, map->width);
    return THRONG_OK;
}
