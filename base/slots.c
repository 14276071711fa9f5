#include "base/slots.h"

throng_status tg_slots_prepare(const throng_allocator *allocator, tg_slots *slots,
                               uint32_t *index) {
    if (slots->vacant.count == 0) {
        const int32_t count = slots->generations.count;
        TG_TRY(TG_RESERVE(allocator, &slots->vacant, count + 1));
        TG_TRY(TG_PUSH(allocator, &slots->generations, 0));
        TG_APPEND(&slots->vacant, (uint32_t)count);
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
