/* Heapsort, and a radix sort. */
#include "base/sort.h"

#include "base/memory.h"

#include <string.h>

enum {
    BYTE_VALUES = 256
};

typedef struct sorting {
    char *items;
    size_t item_size;
    int (*compare)(const void *, const void *);
} sorting;

static char *item_at(const sorting *list, int32_t index) {
    return list->items + (size_t)index * list->item_size;
}

static void swap_items(const sorting *list, int32_t first, int32_t second) {
    for (size_t byte = 0; byte < list->item_size; byte++) {
        TG_SWAP(char, item_at(list, first)[byte], item_at(list, second)[byte]);
    }
}

static void sift_down(const sorting *list, int32_t parent, int32_t count) {
    for (int32_t child = 2 * parent + 1; child < count; parent = child, child = 2 * parent + 1) {
        child +=
            child + 1 < count && list->compare(item_at(list, child), item_at(list, child + 1)) < 0;
        if (list->compare(item_at(list, parent), item_at(list, child)) >= 0) {
            return;
        }
        swap_items(list, parent, child);
    }
}

void tg_sort(void *items, int32_t count, size_t item_size,
             int (*compare)(const void *, const void *)) {
    const sorting list = {items, item_size, compare};
    for (int32_t parent = count / 2 - 1; parent >= 0; parent--) {
        sift_down(&list, parent, count);
    }
    for (int32_t last = count - 1; last > 0; last--) {
        swap_items(&list, 0, last);
        sift_down(&list, 0, last);
    }
}

/* A stable sort of keys of any size by one of their bytes, of which 0 is the lowest. */
TG_ALWAYS_INLINE void sort_by_byte(const void *from, void *to, int32_t count, size_t size,
                                   size_t byte) {
    const uint8_t *first = from;
    const uint8_t *end = first + (size_t)count * size;
    size_t next[BYTE_VALUES + 1] = {0};
    for (const uint8_t *key = first; key < end; key += size) {
        next[key[byte] + 1]++;
    }
    for (int32_t value = 1; value < BYTE_VALUES; value++) {
        next[value] += next[value - 1];
    }
    for (const uint8_t *key = first; key < end; key += size) {
        memcpy((uint8_t *)to + next[key[byte]]++ * size, key, size);
    }
}

void tg_sort_keys(uint32_t *keys, int32_t count) {
    for (size_t byte = 0; count > 0 && byte < sizeof *keys; byte += 2) {
        sort_by_byte(keys, keys + count, count, sizeof *keys, byte);
        sort_by_byte(keys + count, keys, count, sizeof *keys, byte + 1);
    }
}

const uint64_t *tg_sort_by_rank(uint64_t *keys, int32_t count) {
    if (count == 0) {
        return keys; /* which may be NULL */
    }
    uint64_t *spare = keys + count;
    sort_by_byte(keys, spare, count, sizeof *keys, 4);
    sort_by_byte(spare, keys, count, sizeof *keys, 5);
    sort_by_byte(keys, spare, count, sizeof *keys, 6);
    return spare;
}
