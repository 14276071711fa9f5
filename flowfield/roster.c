/* Makes and lists fields, so that no call has to look through them all: by goal for sharing, by
 * network for edits, and in the queue. */
#include "flowfield/service.h"

#include "base/hash.h"

throng_status tg_field_create(throng_flow *flow, tg_field **field) {
    tg_field *made = tg_allocate(flow->allocator, 1, sizeof *made);
    if (made == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    uint16_t *numbers = tg_allocate_zeroed(flow->allocator, (size_t)flow->grid->frame.sector_count,
                                           sizeof *numbers);
    if (numbers == NULL) {
        tg_release(flow->allocator, made);
        return THRONG_OUT_OF_MEMORY;
    }
    *made = (tg_field){.plan.allocator = flow->allocator,
                       .tiling.numbers = numbers,
                       .ticket.rank.place = TG_UNRANKED};
    *field = made;
    return THRONG_OK;
}

void tg_field_destroy(throng_flow *flow, tg_field *field) {
    const tg_demand *demand = &field->demand;
    tg_tiling_free(flow, &field->tiling);
    tg_plan_free(&field->plan);
    TG_RELEASE_ALL(flow->allocator, field->job.waiting.items, field->job.unfinished.items,
                   demand->requests.items, demand->starts.items, demand->sectors.items,
                   demand->queued.items, field->record.starts.items, field->record.corridor.items,
                   field->spare_entry, field);
}

size_t tg_field_bytes(const tg_field *field) {
    const tg_demand *demand = &field->demand;
    const int32_t keys = field->record.starts.count + field->record.corridor.count +
                         field->plan.goal.cells.count + field->plan.goal_cells.count;
    const int32_t entries = demand->starts.count + demand->sectors.count + demand->queued.count;
    return sizeof *field + (size_t)keys * sizeof(tg_key) + (size_t)entries * sizeof(tg_entry) +
           (size_t)demand->requests.count * sizeof(tg_request) +
           tg_tiling_bytes(&field->tiling, &tg_field_layer(field)->frame);
}

/* The address only spreads fields among buckets, so it decides no result. */
static uint64_t hash_goal(const tg_network *network, const tg_goal *goal) {
    /* Adding zero gives −0 the bits of 0, which it equals. */
    const float numbers[] = {goal->box.low.x + 0.0F, goal->box.low.y + 0.0F,
                             goal->box.high.x + 0.0F, goal->box.high.y + 0.0F, goal->range + 0.0F};
    uint64_t hash = (uintptr_t)network;
    for (size_t index = 0; index < sizeof numbers / sizeof numbers[0]; index++) {
        uint32_t bits = 0;
        memcpy(&bits, &numbers[index], sizeof bits);
        hash = tg_hash(hash, bits);
    }
    for (int32_t index = 0; index < goal->cells.count; index++) {
        hash = tg_hash(hash, goal->cells.items[index]);
    }
    return hash;
}

static tg_field **bucket_of(const tg_roster *roster, uint64_t goal_hash) {
    return &roster->buckets.items[(goal_hash >> 32) * (uint64_t)roster->buckets.count >> 32];
}

static bool is_shareable(const tg_goal *goal) {
    return goal->kind != THRONG_GOAL_MOVING;
}

static void add_to_bucket(const tg_roster *roster, tg_field *field) {
    if (is_shareable(&field->plan.goal)) {
        tg_field **bucket = bucket_of(roster, field->listing.goal_hash);
        field->listing.next_in_bucket = *bucket;
        *bucket = field;
    }
}

static void remove_from_bucket(const tg_roster *roster, const tg_field *field) {
    if (is_shareable(&field->plan.goal)) {
        tg_field **link = bucket_of(roster, field->listing.goal_hash);
        while (*link != field) {
            link = &(*link)->listing.next_in_bucket;
        }
        *link = field->listing.next_in_bucket;
    }
}

static void fill_buckets(tg_roster *roster) {
    roster->buckets.count = 0;
    while (roster->buckets.count < roster->buckets.capacity) {
        TG_APPEND(&roster->buckets, NULL);
    }
    for (int32_t index = 0; index < roster->fields.count; index++) {
        add_to_bucket(roster, roster->fields.items[index]);
    }
}

tg_field *tg_roster_find(const tg_roster *roster, const tg_network *network, const tg_goal *goal,
                         throng_solver solver, throng_coverage coverage) {
    if (roster->fields.count == 0 || !is_shareable(goal)) {
        return NULL;
    }
    tg_field *field = *bucket_of(roster, hash_goal(network, goal));
    while (field != NULL &&
           !(field->plan.network == network && field->solver == solver &&
             field->coverage == coverage && tg_goal_equal(&field->plan.goal, goal))) {
        field = field->listing.next_in_bucket;
    }
    return field;
}

throng_status tg_roster_make_room(throng_flow *flow) {
    tg_roster *roster = &flow->roster;
    const int32_t count = roster->fields.count + 1;
    TG_TRY(TG_RESERVE(flow->allocator, &roster->fields, count));
    TG_TRY(TG_RESERVE_MORE(flow->allocator, &roster->watches, 1));
    for (int32_t lane = 0; lane < TG_LANE_COUNT; lane++) {
        TG_TRY(TG_RESERVE(flow->allocator, &flow->queue.lanes[lane], count));
    }
    if (count > roster->buckets.count) {
        TG_TRY(TG_RESERVE(flow->allocator, &roster->buckets, count));
        fill_buckets(roster);
    }
    return THRONG_OK;
}

void tg_roster_shrink(throng_flow *flow) {
    tg_roster *roster = &flow->roster;
    const int32_t count = roster->fields.count;
    TG_SHRINK(flow->allocator, &roster->fields, count);
    TG_SHRINK(flow->allocator, &roster->buckets, count);
    fill_buckets(roster);
    for (int32_t lane = 0; lane < TG_LANE_COUNT; lane++) {
        TG_SHRINK(flow->allocator, &flow->queue.lanes[lane], count);
    }
    for (int32_t index = 0; index < count; index++) {
        tg_demand *demand = &roster->fields.items[index]->demand;
        TG_SHRINK(flow->allocator, &demand->requests, demand->requests.count);
        tg_table_shrink(flow->allocator, &demand->starts);
        tg_table_shrink(flow->allocator, &demand->sectors);
        tg_table_shrink(flow->allocator, &demand->queued);
    }
}

static int32_t find_watch(const tg_roster *roster, const tg_network *network) {
    int32_t index = 0;
    while (index < roster->watches.count && roster->watches.items[index].network != network) {
        index++;
    }
    return index;
}

static int32_t provide_watch(tg_roster *roster, const tg_network *network) {
    int32_t index = find_watch(roster, network);
    if (index == roster->watches.count) {
        index = find_watch(roster, NULL);
        roster->watches.count = tg_max(roster->watches.count, index + 1);
        roster->watches.items[index] =
            (tg_watch){.network = network, .revision = network->revision};
    }
    return index;
}

void tg_roster_add(tg_roster *roster, tg_field *field) {
    const int32_t number = provide_watch(roster, field->plan.network);
    tg_watch *watch = &roster->watches.items[number];
    field->listing = (tg_listing){.index = roster->fields.count,
                                  .goal_hash = hash_goal(field->plan.network, &field->plan.goal),
                                  .watch = number,
                                  .next = watch->first};
    if (watch->first != NULL) {
        watch->first->listing.previous = field;
    }
    watch->first = field;
    watch->field_count++;
    TG_APPEND(&roster->fields, field);
    add_to_bucket(roster, field);
}

void tg_roster_remove(tg_roster *roster, tg_field *field) {
    const tg_listing listing = field->listing;
    tg_watch *watch = &roster->watches.items[listing.watch];
    *(listing.previous != NULL ? &listing.previous->listing.next : &watch->first) = listing.next;
    if (listing.next != NULL) {
        listing.next->listing.previous = listing.previous;
    }
    if (--watch->field_count == 0) {
        watch->network = NULL;
    }
    tg_field *last = roster->fields.items[--roster->fields.count];
    roster->fields.items[listing.index] = last;
    last->listing.index = listing.index;
    remove_from_bucket(roster, field);
}

static void queue_if_busy(throng_flow *flow, tg_field *field) {
    tg_ticket *ticket = &field->ticket;
    if (ticket->rank.place == TG_UNRANKED && tg_field_has_work(field)) {
        tg_ranking_add(&flow->queue.lanes[ticket->lane], &ticket->rank);
        flow->roster.watches.items[field->listing.watch].queued_count++;
    }
}

void tg_field_check_out(throng_flow *flow, tg_field *field) {
    tg_ticket *ticket = &field->ticket;
    if (ticket->rank.place != TG_UNRANKED) {
        tg_ranking_remove(&flow->queue.lanes[ticket->lane], &ticket->rank);
        flow->roster.watches.items[field->listing.watch].queued_count--;
    }
    flow->roster.tile_count -= field->tiling.tiles.count;
    flow->roster.bytes -= tg_field_bytes(field);
}

void tg_field_check_in(throng_flow *flow, tg_field *field) {
    field->ticket.rank.priority = tg_ranking_first(&field->demand.requests)->priority;
    queue_if_busy(flow, field);
    flow->roster.tile_count += field->tiling.tiles.count;
    flow->roster.bytes += tg_field_bytes(field);
}

void tg_roster_follow_edits(throng_flow *flow) {
    for (int32_t index = 0; index < flow->roster.watches.count; index++) {
        tg_watch *watch = &flow->roster.watches.items[index];
        if (watch->network != NULL && watch->revision != watch->network->revision) {
            watch->revision = watch->network->revision;
            for (tg_field *field = watch->first; field != NULL; field = field->listing.next) {
                queue_if_busy(flow, field);
            }
        }
    }
}
