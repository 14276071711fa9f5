/* A sort that never allocates, as the C library's may. It is not stable, so orders must
 * be total. */
#ifndef TG_SORT_H
#define TG_SORT_H

#include <stddef.h>
#include <stdint.h>

void tg_sort(void *items, int32_t count, size_t item_size,
             int (*compare)(const void *, const void *));

/* There must be room for as many keys again. */
void tg_sort_keys(uint32_t *keys, int32_t count);

/* A stable sort by a rank of 24 bits, which lies above each key's low 32. There must be room for as
 * many keys again. It returns that room, where it leaves them. */
const uint64_t *tg_sort_by_rank(uint64_t *keys, int32_t count);

#endif
