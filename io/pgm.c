/* Netpbm greymaps, binary and plain. They are read here because some versions of stb_image swap the
 * bytes of 16-bit ones, and because it does not report their largest sample. */
#include "io/readers.h"

#include "io/ascii.h"

bool tg_is_pgm(tg_bytes bytes) {
    return bytes.size > 2 && bytes.data[0] == 'P' &&
           (bytes.data[1] == '5' || bytes.data[1] == '2') && tg_is_space(bytes.data[2]);
}

/* The next number after any blanks and comments, or −1. The bytes end with a zero. */
static int64_t take_number(const uint8_t **cursor) {
    const uint8_t *at = *cursor;
    for (bool comment = false; *at != 0 && (comment || *at == '#' || tg_is_space(*at)); at++) {
        comment = (comment || *at == '#') && *at != '\n' && *at != '\r';
    }
    int64_t number = tg_is_digit(*at) ? 0 : -1;
    for (; tg_is_digit(*at); at++) {
        number = number < INT32_MAX ? number * 10 + (*at - '0') : number;
    }
    *cursor = at;
    return number;
}

static throng_status read_values(const tg_source *source, const uint8_t *cursor, bool plain,
                                 tg_samples *samples) {
    for (ptrdiff_t index = 0; index < (ptrdiff_t)samples->width * samples->height; index++) {
        int64_t value = 0;
        if (plain) {
            value = take_number(&cursor);
        } else {
            value =
                samples->bits == 8 ? cursor[index] : cursor[2 * index] << 8 | cursor[2 * index + 1];
        }
        if (value < 0 || (float)value > samples->largest) {
            return TG_BAD_FORMAT(source, "sample %d is missing, or above the largest, %.0f",
                                 (int)index + 1, (double)samples->largest);
        }
        samples->values[index] = (float)value;
    }
    return THRONG_OK;
}

throng_status tg_read_pgm(const tg_source *source, tg_bytes bytes, tg_samples *samples) {
    const uint8_t *cursor = bytes.data + 2;
    const int64_t width = take_number(&cursor);
    const int64_t height = take_number(&cursor);
    const int64_t largest = take_number(&cursor);
    if (largest < 1 || largest > UINT16_MAX || !tg_is_space(*cursor++)) {
        return TG_BAD_FORMAT(source, "a PGM needs a width, a height and a largest sample from 1 "
                                     "to 65535");
    }
    TG_TRY(tg_check_map_size(source, width, height));
    *samples = (tg_samples){.width = (int32_t)width,
                            .height = (int32_t)height,
                            .largest = (float)largest,
                            .step = 1,
                            .bits = largest > UINT8_MAX ? 16 : 8,
                            .format = "pgm"};
    const bool plain = bytes.data[1] == '2';
    const int64_t needed = width * height * (plain ? 1 : samples->bits / 8);
    const int64_t left = bytes.data + bytes.size - cursor;
    if (left < needed) {
        return TG_BAD_FORMAT(source, "the file is cut short");
    }
    /* A header written in text mode on Windows ends with two bytes rather than one. */
    cursor += left == needed + 1 && cursor[-1] == '\r' && cursor[0] == '\n';
    TG_TRY(tg_samples_allocate(source, samples));
    return read_values(source, cursor, plain, samples);
}
