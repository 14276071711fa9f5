/* Keeps a field's starts equal to those of its live requests.
 *
 * Only routing them all again can tell which tiles a lost start took with it. So each sector that
 * empties adds a guess, in proportion to what routing it once cost, and the field is routed again
 * when the guesses come to half of it. That keeps the cost per request flat. */
#include "flowfield/service.h"

/* Across open ground, a corridor is up to this many tiles wide. */
enum {
    CORRIDOR_WIDTH = 4
};

throng_status tg_demand_make_room(const throng_flow *flow, tg_field *field, int32_t start_count) {
    tg_demand *demand = &field->demand;
    const int32_t empty_sectors = flow->grid->frame.sector_count - demand->sectors.count;
    TG_TRY(tg_table_reserve_more(flow->allocator, &demand->starts, start_count));
    TG_TRY(tg_table_reserve_more(flow->allocator, &demand->queued, start_count));
    return tg_table_reserve_more(flow->allocator, &demand->sectors,
                                 tg_min(start_count, empty_sectors));
}

int32_t tg_demand_count_start(tg_demand *demand, tg_key key) {
    const int32_t count = tg_table_add(&demand->starts, key, 1);
    if (count == 1) {
        tg_table_add(&demand->sectors, (uint32_t)tg_key_sector(key), 1);
    }
    return count;
}

void tg_request_add_start(tg_request *request, tg_key key, tg_need need) {
    tg_field *field = request->field;
    tg_demand *demand = &field->demand;
    bool is_new = false;
    if (tg_table_get(&request->starts, key) == 0) {
        tg_table_set(&request->starts, key, 1);
        is_new = tg_demand_count_start(demand, key) == 1;
    }
    /* A job in hand is about to serve the starts that it knows, and may leave others without. */
    const bool in_job = tg_field_in_job(field);
    const bool is_lost = tg_field_code(field, key) == 0;
    const bool is_served =
        is_new ? need == TG_NEEDS_DIRECTION && !in_job && !is_lost : in_job || !is_lost;
    if (!is_served && tg_table_get(&demand->queued, key) < (int32_t)need) {
        tg_table_set(&demand->queued, key, (int32_t)need);
    }
    if (!is_served && (need == TG_NEEDS_ROUTE || is_lost)) {
        field->ticket.lane = TG_LANE_REQUESTS;
    }
}

static bool has_starts_beside(const tg_field *field, int32_t sector) {
    for (int32_t side = 0; side < TG_SIDE_COUNT; side++) {
        const int32_t other = tg_sector_beside(&tg_field_layer(field)->frame, sector, side);
        if (other != TG_NO_SECTOR && tg_table_get(&field->demand.sectors, (uint32_t)other) > 0) {
            return true;
        }
    }
    return false;
}

/* For the last start of a sector. Any next door most likely need the rest of its route. */
static int32_t guess_surplus(const tg_field *field, tg_key key) {
    if (has_starts_beside(field, tg_key_sector(key))) {
        return CORRIDOR_WIDTH;
    }
    const tg_frame *frame = &tg_field_layer(field)->frame;
    const throng_vec2 centre = tg_key_centre(frame, key);
    const float cost = tg_field_cost_at(field, (throng_place){centre, tg_key_level(frame, key)});
    const float length = cost < INFINITY ? cost : tg_box_distance(field->plan.goal.box, centre);
    const float sectors = tg_clamp_float(length / TG_SECTOR, 0, (float)frame->sector_count);
    return CORRIDOR_WIDTH * ((int32_t)sectors + 1);
}

static void lose_start(tg_field *field, tg_key key) {
    tg_demand *demand = &field->demand;
    const int32_t sector = tg_key_sector(key);
    tg_table_set(&demand->queued, key, TG_NEEDS_NOTHING);
    const bool is_emptied = tg_table_add(&demand->sectors, (uint32_t)sector, -1) == 0;
    demand->has_lost_starts = true;
    /* To a whole map, a start can add nothing but a stand-in. */
    const bool shapes_field =
        field->coverage == THRONG_COVER_CORRIDOR || field->plan.stand_ins.count > 0;
    if (is_emptied && shapes_field && tg_field_covers(field, sector)) {
        demand->surplus =
            tg_min(demand->surplus + guess_surplus(field, key), field->tiling.tiles.count);
    }
}

void tg_field_withdraw_starts(tg_field *field, const tg_table *starts) {
    for (int32_t index = 0; index < starts->count; index++) {
        if (tg_table_add(&field->demand.starts, starts->items[index].key, -1) == 0) {
            lose_start(field, starts->items[index].key);
        }
    }
}

/* A cell in a wall never has a direction, but the way out of it most likely does. */
static bool has_direction(const tg_field *field, tg_key key) {
    return tg_layer_is_open(tg_field_layer(field), key)
               ? tg_field_code(field, key) != 0
               : tg_field_covers(field, tg_key_sector(key));
}

void tg_field_sift_queued(tg_field *field) {
    tg_table *queued = &field->demand.queued;
    for (int32_t index = queued->count - 1; index >= 0; index--) {
        const tg_entry entry = queued->items[index];
        if (entry.value == TG_NEEDS_DIRECTION && has_direction(field, entry.key)) {
            tg_table_set(queued, entry.key, TG_NEEDS_NOTHING);
        }
    }
}

static throng_status append_keys(const tg_field *field, const tg_table *table, tg_keys *keys) {
    TG_TRY(TG_RESERVE_MORE(field->plan.allocator, keys, table->count));
    for (int32_t index = 0; index < table->count; index++) {
        TG_APPEND(keys, table->items[index].key);
    }
    return THRONG_OK;
}

throng_status tg_field_list_starts(const tg_field *field, bool afresh, tg_keys *starts) {
    starts->count = 0;
    TG_TRY(append_keys(field, &field->demand.queued, starts));
    if (afresh) {
        TG_TRY(append_keys(field, &field->demand.starts, starts));
    }
    return tg_keys_make_set(field->plan.allocator, starts);
}
