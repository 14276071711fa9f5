/* A looping GIF, built in memory a frame at a time. */
#ifndef TG_GIF_H
#define TG_GIF_H

#include "io/file.h"

typedef struct tg_gif tg_gif;

/* NULL, or false, when out of memory. */
tg_gif *tg_gif_begin(int32_t width, int32_t height);
/* The pixels are red, green and blue, row by row. */
bool tg_gif_add_frame(tg_gif *gif, const uint8_t *pixels, int32_t hundredths);
throng_status tg_gif_write(const tg_gif *gif, const tg_source *target);
void tg_gif_free(tg_gif *gif);

#endif
