/* Ties: where two charts of a stack show the same open floor, a few of those cells stand for the
 * rest. They unite islands, and are portals between levels. */
#ifndef TG_TIES_H
#define TG_TIES_H

#include "grid/frame.h"

enum {
    /* From one deck sector to the levels beneath it. Any further joins there lead nowhere. */
    TG_MOST_TIES = 256
};

typedef struct tg_tie {
    uint16_t sector; /* of a lower-numbered level */
    uint8_t x, y;
} tg_tie;

typedef struct tg_ties {
    int32_t count;
    tg_tie items[TG_MOST_TIES];
} tg_ties;

struct tg_layer;

/* Places the ties of a deck sector, once all its stack has been weighed. */
void tg_tie_sector(struct tg_layer *layer, int32_t sector);

#endif
