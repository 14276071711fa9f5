/* A crowd's state. crowd_1.c reads that of version 1. */
#include "snapshot/snapshot.h"

#include "base/hash.h"
#include "crowd/squads.h"

#define ORDER_BYTES (offsetof(tg_order, first_squad) + sizeof(int32_t))
#define BRIEF_BYTES (offsetof(tg_brief, is_patrol) + sizeof(uint32_t))
#define SQUAD_BYTES (offsetof(tg_squad, centreline_version) + sizeof(uint32_t))

_Static_assert(sizeof(throng_crowd_def) == 24 && sizeof(tg_agent) == 164 &&
                   sizeof(tg_unit) == 112 && sizeof(tg_path) == 112 && sizeof(tg_station) == 32 &&
                   sizeof(tg_team_view) == 28 && ORDER_BYTES == 164 && BRIEF_BYTES == 84 &&
                   SQUAD_BYTES == 120,
               "these are saved whole, so they may have no padding");

static void stream_units(tg_stream *stream, throng_crowd *crowd) {
    tg_stream_slots(stream, &crowd->unit_slots);
    TG_STREAM_ARRAY(stream, &crowd->units);
    TG_STREAM_ARRAY(stream, &crowd->agents);
    TG_STREAM_ARRAY(stream, &crowd->wants);
    TG_STREAM_MAKE_ITEMS(stream, &crowd->paths, crowd->units.count);
    for (int32_t index = 0; index < crowd->agents.count; index++) {
        const tg_agent *agent = &crowd->agents.items[index];
        if (agent->route == TG_BY_PATH &&
            tg_stream_check(stream, (uint32_t)agent->unit < (uint32_t)crowd->paths.count)) {
            TG_STREAM(stream, crowd->paths.items[agent->unit]);
        }
    }
}

static void stream_orders(tg_stream *stream, throng_crowd *crowd) {
    const int32_t order_count = tg_stream_count(stream, crowd->orders.count, ORDER_BYTES);
    TG_STREAM_MAKE_ITEMS(stream, &crowd->orders, order_count);
    for (int32_t index = 0; index < crowd->orders.count; index++) {
        tg_stream_bytes(stream, &crowd->orders.items[index], ORDER_BYTES);
        TG_STREAM_ARRAY(stream, &crowd->orders.items[index].cells);
    }
    const int32_t squad_count = tg_stream_count(stream, crowd->squads.count, SQUAD_BYTES);
    TG_STREAM_MAKE_ITEMS(stream, &crowd->squads, squad_count);
    for (int32_t index = 0; index < crowd->squads.count; index++) {
        tg_stream_bytes(stream, &crowd->squads.items[index], SQUAD_BYTES);
        TG_STREAM_ARRAY(stream, &crowd->squads.items[index].centreline);
    }
    TG_STREAM(stream, crowd->vacant_order);
    TG_STREAM(stream, crowd->vacant_squad);
    TG_STREAM(stream, crowd->next_to_plan);
    TG_STREAM(stream, crowd->next_to_review);
}

static void count_holders(tg_stream *stream, const throng_crowd *crowd, const tg_keys *queue) {
    for (int32_t place = 0;
         place < queue->count &&
         tg_stream_check(stream, queue->items[place] < (uint32_t)crowd->briefs.count);
         place++) {
        crowd->briefs.items[queue->items[place]].holder_count++;
    }
}

static void stream_queues(tg_stream *stream, throng_crowd *crowd) {
    tg_stream_slots(stream, &crowd->brief_slots);
    TG_STREAM_MAKE_ITEMS(stream, &crowd->briefs, crowd->brief_slots.generations.count);
    for (int32_t index = 0; index < crowd->briefs.count; index++) {
        if (tg_slots_in_use(&crowd->brief_slots, index)) {
            tg_stream_bytes(stream, &crowd->briefs.items[index], BRIEF_BYTES);
            TG_STREAM_ARRAY(stream, &crowd->briefs.items[index].cells);
        }
    }
    TG_STREAM_MAKE_ITEMS(stream, &crowd->queues, crowd->units.count);
    for (int32_t index = 0; index < crowd->agents.count; index++) {
        const tg_agent *agent = &crowd->agents.items[index];
        if (agent->has_queue &&
            tg_stream_check(stream, (uint32_t)agent->unit < (uint32_t)crowd->queues.count)) {
            TG_STREAM_ARRAY(stream, &crowd->queues.items[agent->unit]);
            count_holders(stream, crowd,
                          tg_stream_reads(stream) ? &crowd->queues.items[agent->unit]
                                                  : &(tg_keys){0});
        }
    }
}

static void stream_events(tg_stream *stream, throng_crowd *crowd) {
    tg_stream_flag(stream, &crowd->is_mid_update);
    const int32_t count = tg_stream_count(stream, crowd->events.count, sizeof(throng_unit));
    TG_STREAM_MAKE_ITEMS(stream, &crowd->events, count);
    for (int32_t index = 0; index < crowd->events.count; index++) {
        throng_event *event = &crowd->events.items[index];
        const int32_t kind = tg_stream_index(stream, (int32_t)event->kind, THRONG_EVENT_FELL + 1);
        if (tg_stream_reads(stream)) {
            event->kind = (throng_event_kind)kind;
        }
        TG_STREAM(stream, event->unit);
        TG_STREAM(stream, event->link);
        TG_STREAM(stream, event->user);
    }
}

/* Room may have been made for a network that no unit then used, and that must not show. */
static void stream_grounds(tg_stream *stream, throng_crowd *crowd) {
    int32_t count = crowd->grounds.count;
    while (count > 0 && crowd->grounds.items[count - 1].open.count == 0) {
        count--;
    }
    count = tg_stream_count(stream, count, 2 * sizeof(uint32_t));
    TG_STREAM_MAKE_ITEMS(stream, &crowd->grounds, count);
    for (int32_t index = 0; index < tg_min(count, crowd->grounds.count); index++) {
        tg_known_ground *known = &crowd->grounds.items[index];
        TG_STREAM(stream, known->revision);
        /* The rows follow from what the grid has been, which its own hashes have covered. */
        if (stream->mode != TG_HASHING) {
            TG_STREAM_ARRAY(stream, &known->open);
        }
    }
}

static void stream_contents(tg_stream *stream, throng_crowd *crowd) {
    TG_STREAM(stream, crowd->def);
    TG_STREAM(stream, crowd->teams);
    TG_STREAM(stream, crowd->gate_teams);
    TG_STREAM(stream, crowd->updates);
    TG_STREAM(stream, crowd->steps);
    TG_STREAM(stream, crowd->deck_revision);
    stream_units(stream, crowd);
    stream_orders(stream, crowd);
    stream_queues(stream, crowd);
    stream_events(stream, crowd);
    TG_STREAM_ARRAY(stream, &crowd->views);
    tg_stream_bytes(stream, crowd->census.items, (size_t)crowd->census.count * sizeof(tg_census));
    TG_STREAM(stream, crowd->census_in);
    stream_grounds(stream, crowd);
}

static throng_status derive(throng_crowd *crowd) {
    TG_TRY(tg_crowd_reserve(crowd, crowd->agents.count));
    TG_TRY(tg_order_table_reserve(crowd));
    tg_hash_rebuild(crowd);
    for (int32_t index = 0; index < crowd->agents.count; index++) {
        tg_step_allow_for(crowd, &crowd->agents.items[index]);
    }
    return THRONG_OK;
}

void tg_stream_crowd(tg_stream *stream, throng_crowd *crowd) {
    (tg_stream_predates(stream, 2) ? tg_read_crowd_1 : stream_contents)(stream, crowd);
    if (!tg_stream_reads(stream)) {
        return;
    }
    if (stream->status == THRONG_OK && tg_stream_check(stream, tg_crowd_is_sound(crowd))) {
        tg_stream_try(stream, derive(crowd));
    }
    /* After a failure the crowd must still be fit to destroy, so it is left with nobody in it. */
    if (stream->status != THRONG_OK) {
        crowd->agents.count = 0;
        crowd->views.count = 0;
    }
}

uint64_t throng_crowd_hash(throng_crowd *crowd) {
    tg_stream stream = {.mode = TG_HASHING};
    tg_stream_crowd(&stream, crowd);
    return tg_hash(stream.hash, 0);
}
