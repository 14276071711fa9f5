/* Reading a map: picks the reader, then turns its samples into heights. */
#include "io/readers.h"

#include "base/bits.h"

#include <math.h>
#include <stdlib.h>

throng_map_def throng_map_default_def(void) {
    return (throng_map_def){.encoding = THRONG_ENCODING_AUTO, .byte_order = THRONG_BYTE_ORDER_AUTO};
}

throng_status tg_samples_allocate(const tg_source *source, tg_samples *samples) {
    TG_TRY(tg_check_map_size(source, samples->width, samples->height));
    samples->values = calloc((size_t)samples->width * (size_t)samples->height, sizeof(float));
    return samples->values != NULL ? THRONG_OK : TG_NO_MEMORY(source);
}

static bool has_raw_name(const char *path) {
    return tg_path_ends_with(path, ".raw") || tg_path_ends_with(path, ".r8") ||
           tg_path_ends_with(path, ".r16") || tg_path_ends_with(path, ".r32");
}

static bool has_raw_settings(const throng_map_def *def) {
    return def->raw_width != 0 || def->raw_bits != 0 || def->byte_order != THRONG_BYTE_ORDER_AUTO;
}

static throng_status read_samples(const tg_source *source, tg_bytes bytes,
                                  const throng_map_def *def, tg_samples *samples) {
    /* A raw file may begin with any bytes, a signature included, so its name decides. */
    const bool raw_name = has_raw_name(source->path);
    const bool image = !raw_name && tg_image_format(source->path, bytes) != NULL;
    const bool pgm = !raw_name && tg_is_pgm(bytes);
    if ((image || pgm) && has_raw_settings(def)) {
        return TG_BAD_FORMAT(source, "--size, --bits and the byte order are for raw files, and "
                                     "this is an image");
    }
    if (image) {
        return tg_read_image(source, bytes, def->encoding, samples);
    }
    if (!pgm && !raw_name && !has_raw_settings(def)) {
        return TG_BAD_FORMAT(source, "not a PNG, JPEG, BMP, TGA, PGM or Moving AI map; if it is "
                                     "raw, give --size WxH and --bits");
    }
    if (def->encoding > THRONG_ENCODING_GREY) {
        return TG_BAD_FORMAT(source, "this --encoding needs a colour image");
    }
    return pgm ? tg_read_pgm(source, bytes, samples) : tg_read_raw(source, bytes, def, samples);
}

/* A picture of fewer bits, saved with more, still has only its few levels. */
static float step_in_use(const tg_samples *samples) {
    static const int32_t steps[2][2] = {{85, 17}, {257, 256}};
    for (int32_t choice = 0; samples->bits <= 16 && choice < 2; choice++) {
        const int32_t step = steps[samples->bits == 16][choice];
        uint64_t levels = 0;
        int32_t index = 0;
        for (; index < samples->width * samples->height &&
               (int32_t)samples->values[index] % step == 0;
             index++) {
            levels |= tg_bit((int32_t)samples->values[index] / step % 64);
        }
        /* Two levels are more likely a floor and a wall than the rounding of a slope. */
        if (index == samples->width * samples->height && tg_count_bits(levels) > 2) {
            return (float)step;
        }
    }
    return samples->step;
}

/* height = low + sample × scale */
typedef struct height_rule {
    double low, scale;
} height_rule;

static height_rule choose_heights(const tg_samples *samples, const throng_map_def *def,
                                  float *cell_size) {
    if (def->has_height_range) {
        return (height_rule){def->height_low,
                             ((double)def->height_high - def->height_low) / samples->largest};
    }
    height_rule rule = {0, 1};
    if (def->encoding == THRONG_ENCODING_TERRAIN_RGB) {
        rule = (height_rule){-10000, 0.1};
    } else if (def->encoding == THRONG_ENCODING_TERRARIUM) {
        rule = (height_rule){-32768, 1.0 / 256};
    } else if (samples->bits != 32) {
        return (height_rule){0, tg_walkable_scale(samples) * *cell_size};
    }
    /* These heights are real ones, so it is the cell size that is missing. */
    if (def->cell_size == 0) {
        *cell_size = (float)fmin(fmax(rule.scale / tg_walkable_scale(samples), 1e-6), 1e6);
    }
    return rule;
}

static void take_heights(tg_samples *samples, const throng_map_def *def, throng_map *map) {
    samples->step = step_in_use(samples);
    const height_rule rule = choose_heights(samples, def, &map->cell_size);
    for (int32_t index = 0; index < samples->width * samples->height; index++) {
        samples->values[index] = (float)(rule.low + samples->values[index] * rule.scale);
    }
    map->width = samples->width;
    map->height = samples->height;
    map->format = samples->format;
    map->bits = samples->bits;
    map->height_low = (float)rule.low;
    map->height_high = (float)(rule.low + samples->largest * rule.scale);
    map->height_step = (float)fabs(samples->step * rule.scale);
}

static throng_status read_ground(const tg_source *source, const throng_map_def *def,
                                 throng_map *map) {
    tg_bytes bytes;
    TG_TRY(tg_file_read(source, &bytes));
    throng_status status = THRONG_OK;
    if (tg_is_moving_ai_map(source->path, bytes)) {
        status = tg_read_moving_ai_map(source, bytes, map);
    } else {
        tg_samples samples = {0};
        status = read_samples(source, bytes, def, &samples);
        if (status == THRONG_OK) {
            take_heights(&samples, def, map);
        }
        map->heights = samples.values;
    }
    free(bytes.data);
    return status;
}

/* A Moving AI map's walls stay, whatever is painted over them. */
static throng_status take_paint(const tg_source *source, const tg_samples *samples,
                                throng_map *map) {
    if (samples->width != map->width || samples->height != map->height || samples->bits != 8) {
        return TG_BAD_FORMAT(source,
                             "costs must be 8-bit and %dx%d, like the map, not %d-bit and %dx%d",
                             (int)map->width, (int)map->height, (int)samples->bits,
                             (int)samples->width, (int)samples->height);
    }
    const size_t count = (size_t)map->width * (size_t)map->height;
    map->paint = map->paint != NULL ? map->paint : calloc(count, 1);
    if (map->paint == NULL) {
        return TG_NO_MEMORY(source);
    }
    for (size_t index = 0; index < count; index++) {
        map->paint[index] |= (uint8_t)samples->values[index];
    }
    return THRONG_OK;
}

static throng_status read_paint(const tg_source *source, throng_map *map) {
    tg_bytes bytes;
    TG_TRY(tg_file_read(source, &bytes));
    const throng_map_def def = throng_map_default_def();
    tg_samples samples = {0};
    throng_status status = read_samples(source, bytes, &def, &samples);
    if (status == THRONG_OK) {
        status = take_paint(source, &samples, map);
    } else if (samples.is_coloured) {
        status = TG_BAD_FORMAT(source, "costs must be grey, and this image is in colour");
    }
    free(samples.values);
    free(bytes.data);
    return status;
}

static bool is_valid(const throng_map_def *def) {
    const bool range = fabsf(def->height_low) <= 1e9F && fabsf(def->height_high) <= 1e9F;
    const bool size = def->raw_width >= 0 && (def->raw_width == 0) == (def->raw_height <= 0);
    const bool bits =
        def->raw_bits == 0 || def->raw_bits == 8 || def->raw_bits == 16 || def->raw_bits == 32;
    return range && size && bits && def->cell_size >= 0 && def->cell_size <= 1e6F &&
           (uint32_t)def->encoding <= THRONG_ENCODING_PACKED24 &&
           (uint32_t)def->byte_order <= THRONG_BYTE_ORDER_BIG;
}

throng_status throng_map_read(const char *path, const throng_map_def *def, throng_map *map,
                              throng_message *message) {
    const throng_map_def settings = def != NULL ? *def : throng_map_default_def();
    const tg_source source = tg_source_of(path, message);
    TG_TRY(tg_check_arguments(&source, path != NULL && map != NULL && is_valid(&settings)));
    throng_map read = {.cell_size = settings.cell_size > 0 ? settings.cell_size : 1};
    throng_status status = read_ground(&source, &settings, &read);
    if (status == THRONG_OK && settings.paint_path != NULL) {
        const tg_source paint_source = tg_source_of(settings.paint_path, message);
        status = read_paint(&paint_source, &read);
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
