/* Which units are near a place. */
#include "crowd/crowd.h"

typedef struct query {
    const throng_crowd *crowd;
    throng_vec2 centre;
    float radius;
    throng_unit *units;
    int32_t capacity, count;
} query;

static void consider(query *search, uint32_t index) {
    const tg_unit *unit = &search->crowd->units.items[index];
    if (tg_distance(unit->position, search->centre) < search->radius + unit->radius) {
        if (search->count < search->capacity) {
            search->units[search->count] =
                (throng_unit){index, search->crowd->unit_slots.generations.items[index]};
        }
        search->count++;
    }
}

static void search_run(query *search, uint32_t first, uint32_t end) {
    for (uint32_t rank = first; rank < end; rank++) {
        consider(search, search->crowd->lattice.units.items[rank]);
    }
}

static void search_tier(query *search, const tg_tier *tier) {
    const tg_lattice *lattice = &search->crowd->lattice;
    const tg_bucket_span span =
        tg_buckets_around(tier, search->centre, search->radius + tier->largest_radius);
    for (int32_t row = 0; row < span.rows; row++) {
        const uint32_t *starts =
            lattice->bucket_starts.items + tg_first_of_row(tier, span.top + row);
        search_run(search, starts[span.left], starts[span.right]);
        search_run(search, starts[0], starts[span.wrapped]);
    }
}

int32_t tg_find_near(const throng_crowd *crowd, throng_vec2 centre, float radius,
                     throng_unit *units, int32_t capacity) {
    query search = {crowd, centre, radius, units, capacity, 0};
    if (crowd->lattice_is_current && radius < THRONG_MAX_SIDE &&
        tg_holds_point(&crowd->grid->frame, centre)) {
        for (const tg_tier *tier = crowd->lattice.tiers; tier < crowd->lattice.tiers + TG_TIERS;
             tier++) {
            if (tier->count > 0) {
                search_tier(&search, tier);
            }
        }
        return search.count;
    }
    for (int32_t index = 0; index < crowd->units.count; index++) {
        if (tg_slots_in_use(&crowd->unit_slots, index)) {
            consider(&search, (uint32_t)index);
        }
    }
    return search.count;
}

throng_status throng_crowd_find_near(const throng_crowd *crowd, throng_vec2 centre, float radius,
                                     throng_unit *units, int32_t capacity, int32_t *count) {
    if (crowd == NULL || !tg_is_finite(centre) || !(radius >= 0) || capacity < 0 ||
        (capacity > 0 && units == NULL) || count == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    const tg_frame *frame = &crowd->grid->frame;
    *count =
        tg_find_near(crowd, tg_to_cells(frame, centre), radius / frame->cell_size, units, capacity);
    return THRONG_OK;
}
