/* A frame holds only the pixels that changed, so its own palette can go to the colours of those. */
#include "io/gif.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum {
    SHADES = 1 << 15, /* five bits a channel */
    UNCHANGED = 255,  /* the transparent index */
    CLEAR_CODE = 256,
    END_CODE = 257,
    MOST_CODES = 4096
};

struct tg_gif {
    int32_t width, height;
    tg_bytes bytes;
    size_t capacity;
    uint16_t *shown; /* each pixel's shade so far; at first, none */
    uint8_t *indices;

    uint64_t tallies[SHADES]; /* a count, above its shade */
    uint8_t index_of[SHADES];
    uint16_t longer[MOST_CODES][256]; /* the code for a string and one more index, or 0 */

    /* Bits on their way into blocks of up to 255 bytes. */
    uint32_t bits;
    int32_t bit_count;
    size_t block_start;
};

static void put(tg_gif *gif, const void *bytes, size_t size) {
    memcpy(gif->bytes.data + gif->bytes.size, bytes, size);
    gif->bytes.size += size;
}

static void put_pair(tg_gif *gif, int32_t value) {
    put(gif, (uint8_t[]){(uint8_t)value, (uint8_t)(value >> 8)}, 2);
}

/* A pixel takes at most twelve bits, and a little for its block. */
static bool make_room_for_frame(tg_gif *gif) {
    const size_t wanted = gif->bytes.size + 2 * (size_t)gif->width * (size_t)gif->height + 1024;
    if (gif->bytes.data == NULL || wanted > gif->capacity) {
        uint8_t *grown = tg_reallocate(gif->bytes.data, wanted, 2);
        if (grown == NULL) {
            return false;
        }
        gif->bytes.data = grown;
        gif->capacity = 2 * wanted;
    }
    return true;
}

tg_gif *tg_gif_begin(int32_t width, int32_t height) {
    const size_t count = (size_t)width * (size_t)height;
    tg_gif *gif = calloc(1, sizeof *gif);
    if (gif == NULL) {
        return NULL;
    }
    gif->width = width;
    gif->height = height;
    gif->shown = malloc(count * sizeof *gif->shown);
    gif->indices = malloc(count);
    if (gif->shown == NULL || gif->indices == NULL || !make_room_for_frame(gif)) {
        tg_gif_free(gif);
        return NULL;
    }
    memset(gif->shown, 0xff, count * sizeof *gif->shown);
    put(gif, "GIF89a", 6);
    put_pair(gif, width);
    put_pair(gif, height);
    put(gif, "\x70\0\0", 3);                           /* no global palette */
    put(gif, "\x21\xff\x0bNETSCAPE2.0\3\1\0\0\0", 19); /* loop for ever */
    return gif;
}

void tg_gif_free(tg_gif *gif) {
    if (gif != NULL) {
        free(gif->bytes.data);
        free(gif->shown);
        free(gif->indices);
        free(gif);
    }
}

static uint16_t shade_of(const uint8_t *pixel) {
    return (uint16_t)(pixel[0] >> 3 | pixel[1] >> 3 << 5 | pixel[2] >> 3 << 10);
}

static int32_t channel_of(uint64_t shade, int32_t channel) {
    return (int32_t)(shade >> 5 * channel & 31) * 8 + 4;
}

static int commonest_first(const void *first, const void *second) {
    const uint64_t one = *(const uint64_t *)first;
    const uint64_t other = *(const uint64_t *)second;
    return (one < other) - (one > other);
}

static uint8_t nearest_index(const uint64_t *palette, uint64_t shade) {
    int32_t best = INT32_MAX;
    for (int32_t index = 0; index < UNCHANGED; index++) {
        int32_t squared = 0;
        for (int32_t channel = 0; channel < 3; channel++) {
            const int32_t gap = channel_of(palette[index], channel) - channel_of(shade, channel);
            squared += gap * gap;
        }
        best = (squared << 8 | index) < best ? squared << 8 | index : best;
    }
    return (uint8_t)best;
}

/* The commonest shades make the palette, and the rest take their nearest. */
static void put_palette(tg_gif *gif, const uint8_t *pixels, size_t count) {
    for (uint64_t shade = 0; shade < SHADES; shade++) {
        gif->tallies[shade] = shade;
    }
    for (size_t pixel = 0; pixel < count; pixel++) {
        const uint16_t shade = shade_of(pixels + 3 * pixel);
        gif->tallies[shade] += shade != gif->shown[pixel] ? SHADES : 0;
    }
    qsort(gif->tallies, SHADES, sizeof *gif->tallies, commonest_first);
    for (int32_t entry = 0; entry < 3 * 256; entry++) {
        put(gif, &(uint8_t){(uint8_t)channel_of(gif->tallies[entry / 3], entry % 3)}, 1);
    }
    for (int32_t rank = 0; rank < SHADES && gif->tallies[rank] >= SHADES; rank++) {
        gif->index_of[gif->tallies[rank] % SHADES] =
            nearest_index(gif->tallies, gif->tallies[rank]);
    }
}

static void put_code(tg_gif *gif, int32_t code, int32_t width) {
    gif->bits |= (uint32_t)code << gif->bit_count;
    for (gif->bit_count += width; gif->bit_count >= 8; gif->bit_count -= 8, gif->bits >>= 8) {
        if (gif->bytes.data[gif->block_start] == 255) {
            gif->block_start = gif->bytes.size;
            put(gif, "", 1);
        }
        gif->bytes.data[gif->block_start]++;
        put(gif, &(uint8_t){(uint8_t)gif->bits}, 1);
    }
}

/* Just enough for the highest code that the reader may know. */
static int32_t width_before(int32_t next_code) {
    return next_code > 2048 ? 12 : next_code > 1024 ? 11 : next_code > 512 ? 10 : 9;
}

static void compress(tg_gif *gif, size_t count) {
    put(gif, "\x08", 2); /* bits in an index, and an empty block */
    gif->block_start = gif->bytes.size - 1;
    gif->bits = 0;
    gif->bit_count = 0;
    int32_t next_code = END_CODE;
    for (size_t at = 0; at < count; next_code++) {
        if (next_code == END_CODE || next_code == MOST_CODES) {
            put_code(gif, CLEAR_CODE, width_before(next_code));
            memset(gif->longer, 0, sizeof gif->longer);
            next_code = END_CODE + 1;
        }
        uint16_t string = gif->indices[at++];
        for (; at < count && gif->longer[string][gif->indices[at]] != 0; at++) {
            string = gif->longer[string][gif->indices[at]];
        }
        put_code(gif, string, width_before(next_code));
        if (at < count) {
            gif->longer[string][gif->indices[at]] = (uint16_t)next_code;
        }
    }
    put_code(gif, END_CODE, width_before(next_code));
    put_code(gif, 0, 7);
    put(gif, "", 1);
}

bool tg_gif_add_frame(tg_gif *gif, const uint8_t *pixels, int32_t hundredths) {
    const size_t count = (size_t)gif->width * (size_t)gif->height;
    if (!make_room_for_frame(gif)) {
        return false;
    }
    put(gif, "\x21\xf9\4\5", 4); /* drawn over the frame before, with a transparent index */
    put_pair(gif, hundredths);
    put(gif, "\xff\0\x2c\0\0\0\0", 7); /* that index; then an image at the top left */
    put_pair(gif, gif->width);
    put_pair(gif, gif->height);
    put(gif, "\x87", 1); /* with 256 colours of its own */
    put_palette(gif, pixels, count);
    for (size_t pixel = 0; pixel < count; pixel++) {
        const uint16_t shade = shade_of(pixels + 3 * pixel);
        gif->indices[pixel] = shade != gif->shown[pixel] ? gif->index_of[shade] : UNCHANGED;
        gif->shown[pixel] = shade;
    }
    compress(gif, count);
    return true;
}

throng_status tg_gif_write(const tg_gif *gif, const tg_source *target) {
    const tg_bytes pieces[] = {gif->bytes, {(uint8_t[]){';'}, 1}};
    return tg_file_write(target, pieces, 2);
}
