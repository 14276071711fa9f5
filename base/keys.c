#include "base/keys.h"

#include "base/sort.h"

#include <string.h>

enum {
    FEW_KEYS = 32 /* are sooner inserted one by one than counted by their digits */
};

throng_status tg_keys_make_set(const throng_allocator *allocator, tg_keys *keys) {
    const int32_t count = keys->count;
    if (count <= FEW_KEYS) {
        keys->count = 0;
        for (int32_t index = 0; index < count; index++) {
            TG_TRY(tg_keys_insert(allocator, keys, keys->items[index]));
        }
        return THRONG_OK;
    }
    TG_TRY(TG_RESERVE_MORE(allocator, keys, count));
    tg_sort_keys(keys->items, count);
    keys->count = 1;
    for (int32_t index = 1; index < count; index++) {
        if (keys->items[index] != keys->items[keys->count - 1]) {
            TG_APPEND(keys, keys->items[index]);
        }
    }
    return THRONG_OK;
}

int32_t tg_keys_lower_bound(const tg_keys *set, uint32_t key) {
    int32_t low = 0;
    for (int32_t high = set->count; low < high;) {
        const int32_t middle = low + (high - low) / 2;
        if (set->items[middle] < key) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

bool tg_keys_contain(const tg_keys *set, uint32_t key) {
    const int32_t index = tg_keys_lower_bound(set, key);
    return index < set->count && set->items[index] == key;
}

throng_status tg_keys_insert(const throng_allocator *allocator, tg_keys *set, uint32_t key) {
    const int32_t index = tg_keys_lower_bound(set, key);
    if (index < set->count && set->items[index] == key) {
        return THRONG_OK;
    }
    TG_TRY(TG_RESERVE_MORE(allocator, set, 1));
    memmove(set->items + index + 1, set->items + index, (size_t)(set->count - index) * sizeof key);
    set->items[index] = key;
    set->count++;
    return THRONG_OK;
}

void tg_keys_remove(tg_keys *set, uint32_t key) {
    const int32_t place = tg_keys_lower_bound(set, key);
    if (place < set->count && set->items[place] == key) {
        set->count--;
        memmove(set->items + place, set->items + place + 1,
                (size_t)(set->count - place) * sizeof key);
    }
}

throng_status tg_keys_append(const throng_allocator *allocator, tg_keys *keys,
                             const tg_keys *more) {
    TG_TRY(TG_RESERVE_MORE(allocator, keys, more->count));
    for (int32_t index = 0; index < more->count; index++) {
        TG_APPEND(keys, more->items[index]);
    }
    return THRONG_OK;
}

bool tg_keys_equal(const tg_keys *first, const tg_keys *second) {
    return first->count == second->count &&
           (first->count == 0 ||
            memcmp(first->items, second->items, (size_t)first->count * sizeof(uint32_t)) == 0);
}
