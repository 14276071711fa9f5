/* Creating and destroying a crowd. */
#include "crowd/squads.h"

throng_crowd_def throng_crowd_default_def(void) {
    return (throng_crowd_def){.far_horizon = 1.5F,
                              .near_horizon = 0.25F,
                              .separation = 0.3F,
                              .alignment = 0.2F,
                              .cohesion = 0.05F,
                              .stuck_after = 5};
}

bool tg_crowd_def_is_valid(const throng_crowd_def *def) {
    return tg_within(def->near_horizon, 0.01F, def->far_horizon) && def->far_horizon <= 1000 &&
           tg_within(def->separation, 0, 1) && tg_within(def->alignment, 0, 1) &&
           tg_within(def->cohesion, 0, 1) && tg_within(def->stuck_after, 0, 1e6F);
}

static throng_status furnish(throng_crowd *crowd) {
    for (int32_t player = 0; player < THRONG_MAX_PLAYERS; player++) {
        crowd->teams[player] = (uint8_t)player;
    }
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->census, crowd->grid->frame.sector_count));
    while (crowd->census.count < crowd->grid->frame.sector_count) {
        TG_APPEND(&crowd->census, ((tg_census){0, 0, TG_ANY_UNITS}));
    }
    return throng_search_create(crowd->graph, &crowd->search);
}

throng_status throng_crowd_create(throng_flow *flow, const throng_crowd_def *def,
                                  throng_crowd **crowd) {
    const throng_crowd_def settings = def != NULL ? *def : throng_crowd_default_def();
    if (flow == NULL || crowd == NULL || !tg_crowd_def_is_valid(&settings)) {
        return THRONG_INVALID_ARGUMENT;
    }
    throng_grid *grid = throng_flow_graph(flow)->grid;
    TG_TRY(tg_grid_provide_occupancy(grid));
    const throng_allocator *allocator = &grid->runtime.allocator;
    throng_crowd *made = tg_allocate(allocator, 1, sizeof *made);
    if (made == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    *made = (throng_crowd){.flow = flow,
                           .graph = throng_flow_graph(flow),
                           .grid = grid,
                           .allocator = allocator,
                           .def = settings,
                           .vacant_order = TG_NONE,
                           .vacant_squad = TG_NONE,
                           .plan = {.allocator = allocator}};
    const throng_status status = furnish(made);
    if (status != THRONG_OK) {
        throng_crowd_destroy(made);
        return status;
    }
    *crowd = made;
    return THRONG_OK;
}

/* Gives back what the crowd has taken from the flow, the graph and the grid. */
static void withdraw(throng_crowd *crowd) {
    for (int32_t index = 0; index < crowd->agents.count; index++) {
        tg_agent_dismiss(crowd, &crowd->agents.items[index]);
    }
    for (int32_t index = 0; index < crowd->views.count; index++) {
        if (crowd->views.items[index].overlay != TG_NONE) {
            tg_overlay_destroy(crowd->graph,
                               tg_crowd_network(crowd, crowd->views.items[index].overlay));
        }
    }
}

static void free_scratch(throng_crowd *crowd) {
    const throng_allocator *allocator = crowd->allocator;
    const tg_step_space *space = &crowd->step;
    throng_search_destroy(crowd->search);
    tg_plan_free(&crowd->plan);
    tg_flood_free(&crowd->flood, allocator);
    tg_flood_free(&crowd->access, allocator);
    tg_packing_free(&crowd->packing, allocator);
    TG_RELEASE_ALL(
        allocator, space->discs.items, space->watcher_counts.items, space->watchers.items,
        space->warned_counts.items, space->warned.items, space->intents.items,
        space->encounters.items, space->batches.items, space->contacts.items, space->moves[0].items,
        space->moves[1].items, crowd->members.items, crowd->slots.items, crowd->chosen.items,
        crowd->recruits.items, crowd->batch.items, crowd->legs.items, crowd->points.items,
        crowd->places.items, crowd->keys.items, crowd->more_keys.items, crowd->presence.items,
        crowd->spare_cells.items, crowd->spare_agents.items, crowd->sort_keys.items);
}

void throng_crowd_destroy(throng_crowd *crowd) {
    if (crowd == NULL) {
        return;
    }
    const throng_allocator *allocator = crowd->allocator;
    withdraw(crowd);
    free_scratch(crowd);
    for (int32_t index = 0; index < crowd->grounds.count; index++) {
        tg_release(allocator, crowd->grounds.items[index].open.items);
    }
    for (int32_t index = 0; index < crowd->orders.count; index++) {
        tg_release(allocator, crowd->orders.items[index].cells.items);
    }
    for (int32_t index = 0; index < crowd->squads.count; index++) {
        tg_release(allocator, crowd->squads.items[index].centreline.items);
    }
    for (int32_t index = 0; index < crowd->queues.count; index++) {
        tg_release(allocator, crowd->queues.items[index].items);
    }
    for (int32_t index = 0; index < crowd->briefs.count; index++) {
        tg_release(allocator, crowd->briefs.items[index].cells.items);
    }
    tg_slots_free(allocator, &crowd->brief_slots);
    tg_slots_free(allocator, &crowd->unit_slots);
    tg_hash_free(&crowd->hash, allocator);
    TG_RELEASE_ALL(allocator, crowd->units.items, crowd->paths.items, crowd->agents.items,
                   crowd->wants.items, crowd->orders.items, crowd->squads.items, crowd->views.items,
                   crowd->census.items, crowd->grounds.items, crowd->order_buckets.items,
                   crowd->queues.items, crowd->briefs.items, crowd->events.items, crowd);
}
