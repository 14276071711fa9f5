/* Writing PNG. stb_image_write has no 16-bit form, so only its compressor is used. */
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

#endif
