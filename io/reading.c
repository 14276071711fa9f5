/* What the readers of maps share. */
#include "io/ascii.h"
#include "io/readers.h"
#include "io/text.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void tg_note(const tg_reading *reading, const char *format, ...) {
    char note[320];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(note, sizeof note, format, arguments);
    va_end(arguments);
    char *notes = reading->map->notes;
    const char *subject = reading->is_paint ? "its costs: " : "";
    const size_t used = strlen(notes);
    const size_t room = sizeof reading->map->notes - used;
    /* A file that is being measured will be read again. */
    if (reading->file != NULL ||
        snprintf(notes + used, room, "%s%s\n", subject, note) >= (int)room) {
        notes[used] = '\0';
    }
}

throng_status tg_take_size(tg_reading *reading, int64_t width, int64_t height) {
    TG_TRY(tg_check_map_size(&reading->source, width, height));
    reading->raster.width = (int32_t)width;
    reading->raster.height = (int32_t)height;
    return reading->file != NULL ? TG_MEASURED : THRONG_OK;
}

throng_status tg_allocate_pixels(tg_reading *reading) {
    tg_raster *raster = &reading->raster;
    raster->pixels =
        calloc((size_t)tg_pixel_count(raster), (size_t)raster->channels * raster->storage);
    return raster->pixels != NULL ? THRONG_OK : TG_NO_MEMORY(&reading->source);
}

throng_status tg_provide_paint(const tg_reading *reading) {
    throng_map *map = reading->map;
    if (map->paint == NULL) {
        map->paint = calloc((size_t)map->width, (size_t)map->height);
    }
    return map->paint != NULL ? THRONG_OK : TG_NO_MEMORY(&reading->source);
}

bool tg_has_height_option(const throng_map_def *def) {
    return def->has_height_range || def->encoding != THRONG_ENCODING_AUTO ||
           def->sign != THRONG_SIGN_AUTO || def->has_no_data || def->walls == THRONG_WALLS_NONE;
}

bool tg_begins_with(tg_bytes bytes, const char *signature, size_t length) {
    return bytes.size >= length && memcmp(bytes.data, signature, length) == 0;
}

bool tg_first_letters_are(tg_bytes bytes, const char *letters) {
    for (size_t at = 0; at < bytes.size && at < 64 && *letters != '\0'; at++) {
        if (tg_is_letter(bytes.data[at]) && tg_lower_case(bytes.data[at]) != *letters++) {
            return false;
        }
    }
    return *letters == '\0';
}

bool tg_parse_sample(const char *word, double *sample) {
    if (tg_parse_number(word, sample)) {
        return true;
    }
    static const char *const missing[] = {"nan", "-nan", "-nan(ind)", "1.#qnan", "-1.#ind",
                                          "na",  "n/a",  "#n/a",      "null"};
    for (size_t index = 0; index < sizeof missing / sizeof missing[0]; index++) {
        if (tg_word_is(word, missing[index])) {
            *sample = NAN;
            return true;
        }
    }
    if (tg_word_is(word + (*word == '-'), "inf")) {
        *sample = *word == '-' ? -INFINITY : INFINITY;
        return true;
    }
    /* The largest double marks no data, and its digits may round to beyond it. */
    if (strstr(word, "1.797693134862") == word + (*word == '-') &&
        tg_path_ends_with(word, "e+308")) {
        *sample = *word == '-' ? -DBL_MAX : DBL_MAX;
        return true;
    }
    char pointed[64];
    const char *comma = strchr(word, ',');
    if (comma == NULL || strlen(word) >= sizeof pointed) {
        return false;
    }
    memcpy(pointed, word, strlen(word) + 1);
    pointed[comma - word] = '.';
    return tg_parse_number(pointed, sample);
}
