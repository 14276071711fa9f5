/* The few things that Throng asks of stb. Its own symbols stay private to stb.c, so they cannot
 * clash with a game's copy. */
#ifndef TG_STB_H
#define TG_STB_H

#include "io/file.h"

typedef struct tg_picture {
    int width, height, channels;
    bool sixteen_bit;
} tg_picture;

/* Both return NULL, or else the reason for failing. Decoding gives the picture's channels, and
 * the caller frees the pixels. */
const char *tg_stb_measure(tg_bytes bytes, tg_picture *picture);
const char *tg_stb_decode(tg_bytes bytes, tg_picture *picture, void **pixels);

/* Expands a zlib stream into the room, and cuts that to what it fills. */
bool tg_stb_expand(tg_bytes packed, tg_bytes *room);

/* A zlib stream, which the caller frees. Its data is NULL if memory ran out. */
tg_bytes tg_stb_compress(tg_bytes bytes);

#endif
