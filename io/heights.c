/* From samples to the map's heights. */
#include "io/no_data.h"
#include "io/samples.h"

#include "base/bits.h"

#include <stdlib.h>

/* height = low + sample × scale */
typedef struct height_rule {
    double low, scale;
} height_rule;

typedef struct metric_encoding {
    const char *name;
    height_rule rule;
} metric_encoding;

static const metric_encoding terrain_rgb = {"terrain-rgb", {-10000, 0.1}};
static const metric_encoding terrarium = {"terrarium", {-32768, 1.0 / 256}};

static const metric_encoding *metric_encoding_of(const throng_map_def *def) {
    return def->encoding == THRONG_ENCODING_TERRAIN_RGB ? &terrain_rgb
           : def->encoding == THRONG_ENCODING_TERRARIUM ? &terrarium
                                                        : NULL;
}

static double height_of(height_rule rule, float sample) {
    return rule.low + sample * rule.scale;
}

/* From below the deepest trench to above Olympus Mons, in metres. */
static bool is_impossible(height_rule rule, float sample) {
    return height_of(rule, sample) < -12000 || height_of(rule, sample) > 25000;
}

/* Real tiles have a few wild pixels, which this lets pass. Black ones are no evidence. */
static bool suits(const metric_encoding *encoding, const tg_samples *samples, float *example) {
    int64_t known = 0;
    int64_t impossible = 0;
    for (int32_t index = 0; index < samples->width * samples->height; index++) {
        const float sample = samples->values[index];
        known += sample > 0;
        if (sample > 0 && is_impossible(encoding->rule, sample) && impossible++ == 0) {
            *example = sample;
        }
    }
    return impossible * 100 <= known;
}

static throng_status check_encoding(const tg_reading *reading, const tg_samples *samples) {
    const metric_encoding *chosen = metric_encoding_of(reading->def);
    float example = 0;
    float unused = 0;
    if (chosen == NULL || reading->def->has_height_range || suits(chosen, samples, &example)) {
        return THRONG_OK;
    }
    const metric_encoding *other = chosen == &terrarium ? &terrain_rgb : &terrarium;
    return TG_BAD_FORMAT(&reading->source,
                         "as %s it has impossible heights, such as %.0f m; try --encoding %s",
                         chosen->name, height_of(chosen->rule, example),
                         suits(other, samples, &unused) ? other->name : "packed24 or grey");
}

/* Turns each sample that marks no data into NaN, and counts them. */
static throng_status find_no_data(const tg_reading *reading, tg_samples *samples) {
    const throng_map_def *def = reading->def;
    const metric_encoding *metric = def->has_height_range ? NULL : metric_encoding_of(def);
    tg_no_data marks = tg_no_data_of(reading);
    if (metric != NULL) {
        /* These samples are known by their heights, and a tile is black where it has none. */
        marks.named[0] = tg_narrow(round((marks.named[0] - metric->rule.low) / metric->rule.scale));
        marks.named[1] = 0;
    }
    const int32_t count = samples->width * samples->height;
    int32_t missing = 0;
    for (int32_t index = 0; index < count; index++) {
        float *value = &samples->values[index];
        if (tg_is_no_data(&marks, *value) ||
            (metric != NULL && is_impossible(metric->rule, *value))) {
            *value = NAN;
            missing++;
        } else if (fabsf(*value) > 0x1p32F) {
            return TG_BAD_FORMAT(
                &reading->source,
                "sample %d is no height; if it marks no data, give it as --no-data",
                (int)index + 1);
        }
    }
    reading->map->no_data_count = missing;
    return missing < count
               ? THRONG_OK
               : TG_BAD_FORMAT(&reading->source,
                               "every cell is marked as no data, so there is no height");
}

/* A picture of fewer bits, saved with more, still has only its few levels. */
static float step_in_use(const tg_samples *samples, int32_t bits) {
    static const int32_t steps[2][2] = {{85, 17}, {257, 256}};
    const int32_t count = samples->width * samples->height;
    for (int32_t choice = 0; (bits == 8 || bits == 16) && choice < 2; choice++) {
        const int32_t step = steps[bits == 16][choice];
        uint64_t levels = 0;
        int32_t index = 0;
        for (; index < count; index++) {
            const float value = samples->values[index];
            if (!isnan(value) && (int32_t)value % step != 0) {
                break;
            }
            levels |= isnan(value) ? 0 : tg_bit((int32_t)value / step % 64);
        }
        /* Two levels are more likely a floor and a wall than the rounding of a slope. */
        if (index == count && tg_count_bits(levels) > 2) {
            return (float)step;
        }
    }
    return samples->step;
}

static height_rule choose_heights(const tg_reading *reading, const tg_samples *samples) {
    const throng_map_def *def = reading->def;
    const tg_raster *raster = &reading->raster;
    if (def->has_height_range) {
        return (height_rule){def->height_low,
                             ((double)def->height_high - def->height_low) / samples->largest};
    }
    height_rule rule = {0, 1};
    if (metric_encoding_of(def) != NULL) {
        rule = metric_encoding_of(def)->rule;
    } else if (raster->scale != 0 && def->encoding != THRONG_ENCODING_PACKED24) {
        rule = (height_rule){raster->offset, raster->scale};
    } else if (!samples->is_signed) {
        return (height_rule){0, tg_walkable_scale(samples) * reading->map->cell_size};
    }
    /* These heights are real ones, so it is the cell size that may be missing. */
    if (def->cell_size == 0 && raster->cell_size == 0) {
        reading->map->cell_size =
            (float)fmin(fmax(fabs(rule.scale) / tg_walkable_scale(samples), 1e-6), 1e6);
    }
    return rule;
}

static throng_status apply_rule(const tg_reading *reading, const tg_samples *samples,
                                height_rule rule) {
    throng_map *map = reading->map;
    for (int32_t index = 0; index < samples->width * samples->height; index++) {
        map->heights[index] = tg_narrow(height_of(rule, samples->values[index]));
        if (fabsf(map->heights[index]) > 1e9F) {
            return TG_BAD_FORMAT(&reading->source,
                                 "sample %d is no height, being beyond 1e9; check --height-range "
                                 "and --no-data",
                                 (int)index + 1);
        }
    }
    map->height_low = tg_narrow(rule.low);
    map->height_high = tg_narrow(height_of(rule, samples->largest));
    map->height_step = (float)fmin(fabs(samples->step * rule.scale), 1e9);
    return THRONG_OK;
}

throng_status tg_take_heights(const tg_reading *reading) {
    throng_map *map = reading->map;
    map->heights = malloc((size_t)tg_pixel_count(&reading->raster) * sizeof *map->heights);
    if (map->heights == NULL) {
        return TG_NO_MEMORY(&reading->source);
    }
    map->bits = reading->def->encoding > THRONG_ENCODING_GREY ? 24 : map->bits;
    tg_samples samples = {.values = map->heights};
    TG_TRY(tg_take_samples(reading, &samples));
    TG_TRY(check_encoding(reading, &samples));
    TG_TRY(find_no_data(reading, &samples));
    if (!samples.is_signed && reading->raster.scale == 0) {
        samples.step = step_in_use(&samples, map->bits);
    }
    TG_TRY(apply_rule(reading, &samples, choose_heights(reading, &samples)));
    if (map->no_data_count == 0) {
        if (reading->def->has_no_data) {
            tg_note(reading, "no cell has the value of --no-data");
        }
        return THRONG_OK;
    }
    tg_note(
        reading,
        "cells with no data are blocked (%d of them); --no-data names the value that marks them",
        (int)map->no_data_count);
    return tg_fill_no_data(reading);
}
