/* Cells with no data: the samples that mark them, and the heights that they are given. */
#ifndef TG_NO_DATA_H
#define TG_NO_DATA_H

#include "io/readers.h"

typedef struct tg_no_data {
    float named[2];   /* by the definition and by the file; NaN for neither */
    bool takes_usual; /* since nothing is named */
} tg_no_data;

tg_no_data tg_no_data_of(const tg_reading *reading);

static inline bool tg_is_no_data(const tg_no_data *marks, float sample) {
    /* Programs differ on the digits of "as far as a float goes", but none means it as a height. */
    const bool is_vast = fabsf(sample) >= 1e30F && fabsf(sample) <= FLT_MAX;
    return isnan(sample) || is_vast || sample == marks->named[0] || sample == marks->named[1] ||
           (marks->takes_usual && sample <= -9999 &&
            (sample == -9999 || sample == -32767 || sample == -32768 || sample == -99999 ||
             sample == -999999 || sample == -0x1p31F));
}

/* Blocks each cell of the map whose height is NaN, and gives it a height from nearby. Some cell
 * must have a height. */
throng_status tg_fill_no_data(const tg_reading *reading);

#endif
