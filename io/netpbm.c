/* Netpbm bitmaps, greymaps and pixmaps, binary and plain. They are read here because stb_image has
 * only some, swaps the bytes of 16-bit ones, and does not report their largest sample. */
#include "io/ascii.h"
#include "io/readers.h"

int32_t tg_netpbm_kind(tg_bytes bytes) {
    const size_t at = TG_BEGINS_WITH(bytes, "\xef\xbb\xbf") ? 3 : 0;
    const uint8_t *data = bytes.data + at;
    const bool fits = bytes.size > at + 2 && data[0] == 'P' && data[1] >= '1' && data[1] <= '6' &&
                      (tg_is_space(data[2]) || data[2] == '#');
    return fits ? data[1] - '0' : 0;
}

/* The bytes end with a zero. */
static const uint8_t *skip_blanks_and_comments(const uint8_t *at) {
    for (bool comment = false; *at != 0 && (comment || *at == '#' || tg_is_space(*at)); at++) {
        comment = (comment || *at == '#') && *at != '\n' && *at != '\r';
    }
    return at;
}

/* The next number, or −1. */
static int64_t take_number(const uint8_t **cursor) {
    const uint8_t *at = skip_blanks_and_comments(*cursor);
    int64_t number = tg_is_digit(*at) ? 0 : -1;
    for (; tg_is_digit(*at); at++) {
        number = number < INT32_MAX ? number * 10 + (*at - '0') : number;
    }
    *cursor = at;
    return number;
}

/* A bitmap's 1 is black, its digits need no blanks between them, and its rows are whole bytes. */
static int64_t take_sample(const tg_raster *raster, int32_t kind, const uint8_t **cursor,
                           size_t place) {
    const size_t width = (size_t)raster->width;
    if (kind == 1) {
        const uint8_t *digit = skip_blanks_and_comments(*cursor);
        *cursor = digit + (*digit != 0);
        return '1' - *digit;
    }
    if (kind == 4) {
        const size_t x = place % width;
        return ((*cursor)[place / width * ((width + 7) / 8) + x / 8] >> (7 - x % 8) & 1) == 0;
    }
    return kind <= 3
               ? take_number(cursor)
               : tg_word_at(*cursor + place * raster->storage, (int32_t)raster->storage, true);
}

static throng_status read_samples(const tg_reading *reading, int32_t kind, const uint8_t *cursor) {
    const tg_raster raster = reading->raster;
    for (size_t place = 0; place < (size_t)tg_pixel_count(&raster) * (size_t)raster.channels;
         place++) {
        const int64_t value = take_sample(&raster, kind, &cursor, place);
        if (value < 0 || (float)value > raster.largest) {
            return TG_BAD_FORMAT(&reading->source,
                                 "sample %d is missing, or above the largest, %.0f", (int)place + 1,
                                 (double)raster.largest);
        }
        tg_set_channel(&raster, place, (double)value);
    }
    return THRONG_OK;
}

throng_status tg_read_netpbm(tg_reading *reading) {
    static const char *const formats[3] = {"ppm", "pbm", "pgm"};
    const tg_bytes bytes = reading->bytes;
    const int32_t kind = tg_netpbm_kind(bytes);
    const uint8_t *cursor = bytes.data + (bytes.data[0] == 'P' ? 2 : 5);
    const int64_t width = take_number(&cursor);
    const int64_t height = take_number(&cursor);
    const int64_t largest = kind % 3 == 1 ? 1 : take_number(&cursor);
    if (height < 0 || largest < 1 || largest > UINT16_MAX || !tg_is_space(*cursor++)) {
        return TG_BAD_FORMAT(&reading->source, "the header needs a width, a height and, but for a "
                                               "PBM, a largest sample from 1 to 65535");
    }
    tg_raster *raster = &reading->raster;
    *raster = (tg_raster){.channels = kind % 3 == 0 ? 3 : 1,
                          .storage = largest > UINT8_MAX ? TG_STORAGE_SHORT : TG_STORAGE_BYTE,
                          .format = formats[kind % 3],
                          .bits = kind % 3 == 1         ? 1
                                  : largest > UINT8_MAX ? 16
                                                        : 8,
                          .largest = (float)largest,
                          .is_whole = true,
                          .is_picture = true};
    TG_TRY(tg_take_size(reading, width, height));
    const int64_t row_size =
        kind <= 3 ? width * raster->channels : (width * raster->channels * raster->bits + 7) / 8;
    const int64_t left = bytes.data + bytes.size - cursor;
    if (left < row_size * height) {
        return TG_BAD_FORMAT(&reading->source, "the file is cut short");
    }
    /* A header written in text mode on Windows ends with two bytes rather than one. */
    cursor += left == row_size * height + 1 && cursor[-1] == '\r' && cursor[0] == '\n';
    TG_TRY(tg_allocate_pixels(reading));
    return read_samples(reading, kind, cursor);
}
