/* Asserts that a flow's lists, counts and totals agree with its fields and requests. */
#include "flowfield/service.h"

static const tg_tile *tile_beside(const tg_field *field, const tg_tile *tile, int32_t side) {
    const int32_t sector = tg_sector_beside(&tg_field_layer(field)->frame, tile->sector, side);
    return sector != TG_NO_SECTOR ? tg_field_tile(field, sector) : NULL;
}

static void validate_tiling(const tg_field *field, const tg_job *job) {
    const tg_tiles *tiles = &field->tiling.tiles;
    int32_t waiting = 0;
    int32_t unfinished = 0;
    for (int32_t index = 0; index < tiles->count; index++) {
        const tg_tile *tile = tiles->items[index];
        TG_ASSERT(field->tiling.numbers[tile->sector] == index + 1);
        for (int32_t side = 0; side < TG_SIDE_COUNT; side++) {
            TG_ASSERT(tile->around[side] == tile_beside(field, tile, side));
        }
        waiting += tile->waiting;
        unfinished += tile->unfinished;
    }
    TG_ASSERT(waiting == job->waiting.count && unfinished == job->unfinished.count);
    TG_ASSERT(job->waiting.capacity >= tiles->count && job->unfinished.capacity >= tiles->count);
    TG_ASSERT(field->phase != TG_PHASE_RESTING || tg_job_is_done(job));
    TG_ASSERT(field->phase != TG_PHASE_AIMING || field->plan.goal.kind == THRONG_GOAL_MOVING);
}

static int64_t sum_of(const tg_table *table) {
    int64_t sum = 0;
    for (int32_t index = 0; index < table->count; index++) {
        TG_ASSERT(table->items[index].value > 0);
        TG_ASSERT(tg_table_get(table, table->items[index].key) == table->items[index].value);
        sum += table->items[index].value;
    }
    return sum;
}

static void validate_demand(const tg_field *field) {
    const tg_demand *demand = &field->demand;
    TG_ASSERT(demand->requests.count > 0);
    tg_ranking_validate(&demand->requests);
    int64_t start_count = 0;
    for (int32_t place = 0; place < demand->requests.count; place++) {
        const tg_request *request = (const tg_request *)demand->requests.items[place];
        TG_ASSERT(request->field == field);
        for (int32_t index = 0; index < request->starts.count; index++) {
            TG_ASSERT(tg_table_get(&demand->starts, request->starts.items[index].key) > 0);
        }
        start_count += request->starts.count;
    }
    TG_ASSERT(sum_of(&demand->starts) == start_count);
    TG_ASSERT(sum_of(&demand->sectors) == demand->starts.count);
    TG_ASSERT(sum_of(&demand->queued) <= (int64_t)demand->queued.count * TG_NEEDS_ROUTE);
}

static void validate_listing(const throng_flow *flow, const tg_field *field, const tg_rank *rank) {
    TG_ASSERT(flow->roster.fields.items[field->listing.index] == field);
    TG_ASSERT(field->plan.goal.kind == THRONG_GOAL_MOVING ||
              tg_roster_find(&flow->roster, field->plan.network, &field->plan.goal, field->solver,
                             field->coverage) == field);
    TG_ASSERT(rank->priority == tg_ranking_first(&field->demand.requests)->priority);
    TG_ASSERT(tg_field_has_work(field) == (rank->place != TG_UNRANKED));
    TG_ASSERT(rank->place == TG_UNRANKED ||
              flow->queue.lanes[field->ticket.lane].items[rank->place] == rank);
}

static void validate_watches(const throng_flow *flow) {
    int32_t all_fields = 0;
    int32_t all_queued = 0;
    for (int32_t index = 0; index < flow->roster.watches.count; index++) {
        const tg_watch *watch = &flow->roster.watches.items[index];
        int32_t fields = 0;
        int32_t queued = 0;
        for (const tg_field *field = watch->first; field != NULL; field = field->listing.next) {
            TG_ASSERT(field->plan.network == watch->network && field->listing.watch == index);
            fields++;
            queued += field->ticket.rank.place != TG_UNRANKED;
        }
        TG_ASSERT(fields == watch->field_count && queued == watch->queued_count);
        all_fields += fields;
        all_queued += queued;
    }
    TG_ASSERT(all_fields == flow->roster.fields.count);
    for (int32_t lane = 0; lane < TG_LANE_COUNT; lane++) {
        tg_ranking_validate(&flow->queue.lanes[lane]);
        TG_ASSERT(flow->queue.lanes[lane].capacity >= all_fields);
        all_queued -= flow->queue.lanes[lane].count;
    }
    TG_ASSERT(all_queued == 0);
}

static void validate_spares(const throng_flow *flow) {
    size_t bytes = 0;
    for (int32_t index = 0; index < flow->cache.entries.count; index++) {
        bytes += flow->cache.entries.items[index]->bytes;
    }
    TG_ASSERT(bytes == flow->cache.bytes && bytes <= flow->cache.limit);
    size_t count = 0;
    for (const tg_tile *tile = flow->spare_tiles.first; tile != NULL; tile = tile->around[0]) {
        count++;
    }
    TG_ASSERT(count == flow->spare_tiles.count);
}

void tg_flow_validate(const throng_flow *flow) {
    int32_t tile_count = 0;
    int32_t request_count = 0;
    size_t bytes = 0;
    for (int32_t index = 0; index < flow->roster.fields.count; index++) {
        const tg_field *field = flow->roster.fields.items[index];
        validate_tiling(field, &field->job);
        validate_demand(field);
        validate_listing(flow, field, &field->ticket.rank);
        tile_count += field->tiling.tiles.count;
        request_count += field->demand.requests.count;
        bytes += tg_field_bytes(field);
    }
    for (int32_t index = 0; index < flow->requests.count; index++) {
        const bool is_live = flow->requests.items[index] != NULL;
        TG_ASSERT(!is_live || tg_slots_in_use(&flow->request_slots, index));
        request_count -= is_live;
    }
    TG_ASSERT(tile_count == flow->roster.tile_count && bytes == flow->roster.bytes);
    TG_ASSERT(request_count == 0);
    validate_watches(flow);
    validate_spares(flow);
}
