/* From a raster of costs to the map's paint. */
#include "io/readers.h"

static throng_status check_form(const tg_reading *reading) {
    const tg_raster *raster = &reading->raster;
    const throng_map *map = reading->map;
    const bool fits = raster->bits == 8 || raster->is_text;
    if (raster->width != map->width || raster->height != map->height || !fits) {
        return TG_BAD_FORMAT(
            &reading->source, "costs must be 8-bit and %dx%d, like the map, not %d-bit and %dx%d",
            (int)map->width, (int)map->height, raster->is_text ? 8 : (int)raster->bits,
            (int)raster->width, (int)raster->height);
    }
    return THRONG_OK;
}

/* The map's own walls stay, whatever is painted over them. */
throng_status tg_take_costs(const tg_reading *reading) {
    const tg_raster *raster = &reading->raster;
    TG_TRY(tg_provide_paint(reading));
    for (int32_t index = 0; raster->channels >= 3 && index < tg_pixel_count(raster); index++) {
        if (tg_is_coloured(raster, tg_pixel_at(raster, index))) {
            return TG_BAD_FORMAT(&reading->source,
                                 "costs must be grey, and this image is in colour");
        }
    }
    TG_TRY(check_form(reading));
    for (int32_t index = 0; index < tg_pixel_count(raster); index++) {
        const float cost = tg_brightness(raster, tg_pixel_at(raster, index));
        if (!(cost >= 0 && cost <= UINT8_MAX && cost == floorf(cost))) {
            return TG_BAD_FORMAT(&reading->source,
                                 "the cost of cell %d,%d is not a whole number from 0 to 255",
                                 (int)(index % raster->width), (int)(index / raster->width));
        }
        reading->map->paint[index] |= (uint8_t)cost;
    }
    if (tg_alpha_interval(raster).low < raster->largest) {
        tg_note(reading, "alpha is ignored, so a transparent pixel costs what its colour does");
    }
    return THRONG_OK;
}
