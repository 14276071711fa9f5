/* Issues the indices and generations behind handles. The owner keeps the items in its own array. */
#ifndef TG_SLOTS_H
#define TG_SLOTS_H

#include "base/keys.h"

typedef struct tg_slots {
    tg_keys generations; /* odd while the slot is in use, so a zeroed handle is never valid */
    tg_keys vacant;      /* has room for every slot, so giving one back cannot fail */
} tg_slots;

/* These make room for more slots to be taken, and change no hash. Then tg_slots_prepare cannot
 * fail. */
throng_status tg_slots_reserve_many(const throng_allocator *allocator, tg_slots *slots,
                                    int32_t wanted);
static inline throng_status tg_slots_reserve(const throng_allocator *allocator, tg_slots *slots) {
    return tg_slots_reserve_many(allocator, slots, 1);
}
/* Makes sure that a slot is vacant, and names the one that tg_slots_take will use. A new slot shows
 * in the hash, so nothing after this may refuse the call. */
throng_status tg_slots_prepare(const throng_allocator *allocator, tg_slots *slots, uint32_t *index);
/* Returns the slot's new generation. */
uint32_t tg_slots_take(tg_slots *slots);
void tg_slots_give_back(tg_slots *slots, uint32_t index);
void tg_slots_free(const throng_allocator *allocator, tg_slots *slots);

static inline bool tg_slots_in_use(const tg_slots *slots, int32_t index) {
    return slots->generations.items[index] % 2 == 1;
}

static inline bool tg_slots_valid(const tg_slots *slots, uint32_t index, uint32_t generation) {
    return index < (uint32_t)slots->generations.count && generation % 2 == 1 &&
           slots->generations.items[index] == generation;
}

#endif
