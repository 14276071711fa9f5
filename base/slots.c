#include "base/slots.h"

#include "base/maths.h"

throng_status tg_slots_reserve_many(const throng_allocator *allocator, tg_slots *slots,
                                    int32_t wanted) {
    const int64_t count =
        (int64_t)slots->generations.count + tg_max(wanted - slots->vacant.count, 0);
    TG_TRY(TG_RESERVE(allocator, &slots->vacant, count));
    return TG_RESERVE(allocator, &slots->generations, count);
}

throng_status tg_slots_prepare(const throng_allocator *allocator, tg_slots *slots,
                               uint32_t *index) {
    TG_TRY(tg_slots_reserve(allocator, slots));
    if (slots->vacant.count == 0) {
        TG_APPEND(&slots->vacant, (uint32_t)slots->generations.count);
        TG_APPEND(&slots->generations, 0);
    }
    *index = slots->vacant.items[slots->vacant.count - 1];
    return THRONG_OK;
}

uint32_t tg_slots_take(tg_slots *slots) {
    return ++slots->generations.items[slots->vacant.items[--slots->vacant.count]];
}

void tg_slots_give_back(tg_slots *slots, uint32_t index) {
    slots->generations.items[index]++;
    TG_APPEND(&slots->vacant, index);
}

void tg_slots_free(const throng_allocator *allocator, tg_slots *slots) {
    tg_release(allocator, slots->generations.items);
    tg_release(allocator, slots->vacant.items);
}
