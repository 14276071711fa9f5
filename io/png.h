/* Writing PNG, and checking one that is to be read. stb_image_write has no 16-bit form, so only its
 * compressor is used. */
#ifndef TG_PNG_H
#define TG_PNG_H

#include "io/file.h"

/* The value is the bytes per pixel. */
typedef enum tg_png_kind {
    TG_PNG_GREY_16 = 2, /* high byte first */
    TG_PNG_RGB_8 = 3
} tg_png_kind;

throng_status tg_png_write(const tg_source *target, const uint8_t *pixels, int32_t width,
                           int32_t height, tg_png_kind kind);

typedef struct tg_crc_table {
    uint32_t remainders[256];
} tg_crc_table;

void tg_make_crc_table(tg_crc_table *table);
uint32_t tg_extend_crc(const tg_crc_table *table, uint32_t crc, const uint8_t *data, size_t size);

typedef struct tg_png_facts {
    tg_bytes stream; /* the packed pixels; the caller frees them, even after a failure */
    bool has_transparent_colour;
    bool is_apple;
    int32_t orientation;
} tg_png_facts;

throng_status tg_png_check_chunks(const tg_source *source, tg_bytes file, tg_png_facts *facts);
throng_status tg_png_check_pixels(const tg_source *source, tg_bytes stream, size_t most_bytes);

#endif
