/* Heapsort, and a radix sort. */
#include "base/sort.h"

#include "base/memory.h"

enum {
    DIGIT_BITS = 8,
    DIGIT_VALUES = 1 << DIGIT_BITS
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

static void sort_by_digit(const uint64_t *from, uint64_t *to, int32_t count, int32_t shift) {
    int32_t next[DIGIT_VALUES + 1] = {0};
    for (int32_t index = 0; index < count; index++) {
        next[(from[index] >> shift) % DIGIT_VALUES + 1]++;
    }
    for (int32_t digit = 1; digit < DIGIT_VALUES; digit++) {
        next[digit] += next[digit - 1];
    }
    for (int32_t index = 0; index < count; index++) {
        to[next[(from[index] >> shift) % DIGIT_VALUES]++] = from[index];
    }
}

const uint64_t *tg_sort_by_rank(uint64_t *keys, int32_t count) {
    if (count == 0) {
        return keys; /* which may be NULL */
    }
    uint64_t *spare = keys + count;
    sort_by_digit(keys, spare, count, 32);
    sort_by_digit(spare, keys, count, 32 + DIGIT_BITS);
    sort_by_digit(keys, spare, count, 32 + 2 * DIGIT_BITS);
    return spare;
}
