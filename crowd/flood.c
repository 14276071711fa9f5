#include "crowd/flood.h"

enum {
    NO_PAGE = -1
};

#define MARK (UINT32_C(1) << 31) /* keys leave it free */

throng_status tg_flood_begin(tg_flood *flood, const throng_allocator *allocator,
                             const tg_layer *layer) {
    const tg_frame *frame = &layer->frame;
    flood->allocator = allocator;
    flood->layer = layer;
    TG_TRY(TG_RESERVE(allocator, &flood->pages, frame->sector_count));
    while (flood->pages.count < frame->sector_count) {
        TG_APPEND(&flood->pages, NO_PAGE);
    }
    const tg_keys *offered = &flood->offered;
    for (int32_t index = 0; index < offered->count; index++) {
        const tg_key key = offered->items[index];
        flood->ranks.items[flood->pages.items[tg_key_sector(key)] + tg_key_index(key)] = INFINITY;
    }
    for (int32_t index = 0; index < offered->count; index++) {
        flood->pages.items[tg_key_sector(offered->items[index])] = NO_PAGE;
    }
    flood->offered.count = 0;
    flood->heap.count = 0;
    flood->ranks_used = 0;
    return THRONG_OK;
}

void tg_flood_free(tg_flood *flood, const throng_allocator *allocator) {
    TG_RELEASE_ALL(allocator, flood->heap.items, flood->offered.items, flood->pages.items,
                   flood->ranks.items);
}

static float rank_of(const tg_flood *flood, tg_key key) {
    const int32_t page = flood->pages.items[tg_key_sector(key)];
    return page != NO_PAGE ? flood->ranks.items[page + tg_key_index(key)] : INFINITY;
}

float tg_flood_rank(const tg_flood *flood, throng_cell cell) {
    return rank_of(flood, tg_ground_key(&flood->layer->frame, cell));
}

int32_t tg_flood_level(const tg_flood *flood, throng_cell cell) {
    const tg_frame *frame = &flood->layer->frame;
    int32_t level = tg_has_levels(flood->layer) ? frame->levels->count - 1 : 0;
    while (level > 0 && rank_of(flood, tg_key_on(frame->levels, tg_ground_key(frame, cell),
                                                 level)) == INFINITY) {
        level--;
    }
    return level;
}

float tg_flood_rank_on(const tg_flood *flood, const tg_layer *view, throng_cell cell) {
    return !tg_has_levels(view) ||
                   tg_flood_level(flood, cell) == tg_level_at(view, tg_centre_of(cell))
               ? tg_flood_rank(flood, cell)
               : INFINITY;
}

static throng_status add_page(tg_flood *flood, int32_t *page) {
    TG_TRY(TG_RESERVE(flood->allocator, &flood->ranks, flood->ranks_used + TG_WINDOW_CELLS));
    *page = flood->ranks_used;
    flood->ranks_used += TG_WINDOW_CELLS;
    while (flood->ranks.count < flood->ranks_used) {
        TG_APPEND(&flood->ranks, INFINITY);
    }
    return THRONG_OK;
}

static inline throng_status set_rank(tg_flood *flood, tg_key key, float rank) {
    TG_TRY(TG_RESERVE_MORE(flood->allocator, &flood->offered, 1));

    int32_t *page = &flood->pages.items[tg_key_sector(key)];
    TG_TRY(*page == NO_PAGE ? add_page(flood, page) : THRONG_OK);
    flood->ranks.items[*page + tg_key_index(key)] = rank;
    TG_APPEND(&flood->offered, key);
    return THRONG_OK;
}

/* A cell of a deck is ranked on the ground too. */
throng_status tg_flood_offer(tg_flood *flood, tg_flooded offer) {
    TG_TRY(TG_RESERVE_MORE(flood->allocator, &flood->heap, 1));
    tg_key key = tg_ground_key(&flood->layer->frame, offer.cell);
    TG_TRY(set_rank(flood, key, offer.rank));
    if (tg_has_levels(flood->layer)) {
        key = tg_floor_key(&flood->layer->frame, offer.level, offer.cell);
        TG_TRY(set_rank(flood, key, offer.rank));
    }
    tg_heap_push(&flood->heap, offer.rank, key | (offer.is_marked ? MARK : 0));
    return THRONG_OK;
}

bool tg_flood_next(tg_flood *flood, float limit, tg_flooded *next) {
    if (flood->heap.count == 0 || tg_heap_least_priority(&flood->heap) > limit) {
        return false;
    }
    const float rank = tg_heap_least_priority(&flood->heap);
    const uint32_t item = tg_heap_pop(&flood->heap);
    const tg_frame *frame = &flood->layer->frame;
    *next = (tg_flooded){tg_key_cell(frame, item & ~MARK), rank, (item & MARK) != 0,
                         tg_key_level(frame, item & ~MARK)};
    return true;
}
