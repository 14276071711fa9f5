#include "io/png.h"

#include "io/stb.h"

#include <stdlib.h>
#include <string.h>

void tg_make_crc_table(tg_crc_table *table) {
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t crc = byte;
        for (int32_t bit = 0; bit < 8; bit++) {
            crc = crc >> 1 ^ (0xedb88320U & (0 - (crc & 1)));
        }
        table->remainders[byte] = crc;
    }
}

uint32_t tg_extend_crc(const tg_crc_table *table, uint32_t crc, const uint8_t *data, size_t size) {
    for (size_t index = 0; index < size; index++) {
        crc = crc >> 8 ^ table->remainders[(crc ^ data[index]) & 0xff];
    }
    return crc;
}

static void put_word(uint8_t *out, uint32_t word) {
    for (int32_t byte = 0; byte < 4; byte++) {
        out[byte] = (uint8_t)(word >> (24 - 8 * byte));
    }
}

/* A chunk's length and name, which go before its data, and its checksum, which goes after. */
typedef struct wrapping {
    uint8_t head[8], tail[4];
} wrapping;

static void wrap_chunk(const char *name, tg_bytes data, wrapping *wrap, tg_bytes pieces[3]) {
    put_word(wrap->head, (uint32_t)data.size);
    memcpy(wrap->head + 4, name, 4);
    tg_crc_table table;
    tg_make_crc_table(&table);
    const uint32_t crc = tg_extend_crc(&table, UINT32_MAX, wrap->head + 4, 4);
    put_word(wrap->tail, ~tg_extend_crc(&table, crc, data.data, data.size));
    pieces[0] = (tg_bytes){wrap->head, sizeof wrap->head};
    pieces[1] = data;
    pieces[2] = (tg_bytes){wrap->tail, sizeof wrap->tail};
}

/* Each byte is stored as its difference from the pixel to its left. */
static tg_bytes compress_rows(const uint8_t *pixels, size_t row_size, size_t height,
                              size_t pixel_size) {
    const tg_bytes rows = {malloc((row_size + 1) * height), (row_size + 1) * height};
    if (rows.data == NULL) {
        return rows;
    }
    uint8_t *out = rows.data;
    for (size_t y = 0; y < height; y++, pixels += row_size) {
        *out++ = 1;
        for (size_t x = 0; x < row_size; x++) {
            *out++ = (uint8_t)(pixels[x] - (x >= pixel_size ? pixels[x - pixel_size] : 0));
        }
    }
    const tg_bytes packed = tg_stb_compress(rows);
    free(rows.data);
    return packed;
}

throng_status tg_png_write(const tg_source *target, const uint8_t *pixels, int32_t width,
                           int32_t height, tg_png_kind kind) {
    const tg_bytes packed = compress_rows(pixels, (size_t)width * kind, (size_t)height, kind);
    if (packed.data == NULL) {
        return TG_NO_MEMORY(target);
    }
    uint8_t signature[8] = {0x89, 'P', 'N', 'G', '\r', '\n', 0x1a, '\n'};
    uint8_t header[13] = {
        [8] = kind == TG_PNG_GREY_16 ? 16 : 8, [9] = kind == TG_PNG_RGB_8 ? 2 : 0};
    put_word(header, (uint32_t)width);
    put_word(header + 4, (uint32_t)height);
    wrapping wraps[3];
    tg_bytes pieces[10] = {{signature, sizeof signature}};
    wrap_chunk("IHDR", (tg_bytes){header, sizeof header}, &wraps[0], pieces + 1);
    wrap_chunk("IDAT", packed, &wraps[1], pieces + 4);
    wrap_chunk("IEND", (tg_bytes){NULL, 0}, &wraps[2], pieces + 7);
    const throng_status status = tg_file_write(target, pieces, 10);
    free(packed.data);
    return status;
}
