/* Lists of integers, and sets kept as sorted lists. */
#ifndef TG_KEYS_H
#define TG_KEYS_H

#include "base/memory.h"

typedef TG_ARRAY(uint32_t) tg_keys;

/* Turns a list into a set: sorts it and drops repeats. */
throng_status tg_keys_make_set(const throng_allocator *allocator, tg_keys *keys);

/* The index in a set of the first key that is not below this one. */
int32_t tg_keys_lower_bound(const tg_keys *set, uint32_t key);
bool tg_keys_contain(const tg_keys *set, uint32_t key);
throng_status tg_keys_insert(const throng_allocator *allocator, tg_keys *set, uint32_t key);
/* The key need not be there. */
void tg_keys_remove(tg_keys *set, uint32_t key);

throng_status tg_keys_append(const throng_allocator *allocator, tg_keys *keys, const tg_keys *more);
bool tg_keys_equal(const tg_keys *first, const tg_keys *second);

#endif
