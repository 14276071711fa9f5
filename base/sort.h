/* A sort that never allocates, as the C library's may. It is not stable, so orders must
 * be total. */
#ifndef TG_SORT_H
#define TG_SORT_H

#include <stddef.h>
#include <stdint.h>

void tg_sort(void *items, int32_t count, size_t item_size,
             int (*compare)(const void *, const void *));

#endif
