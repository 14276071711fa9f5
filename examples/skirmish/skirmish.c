/* A new game, and a tick of it. */
#include "examples/skirmish/rules.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    FLOW_BUDGET = 100,
    TICKS_PER_WORKSHOP = 4 * SECOND,
    TICKS_PER_COMPANY = 2 * SECOND
};

void skirmish_require(throng_status status) {
    if (status != THRONG_OK) {
        (void)fprintf(stderr, "skirmish: %s\n", throng_status_text(status));
        exit(EXIT_FAILURE);
    }
}

void *skirmish_allocate(size_t count, size_t size) {
    void *block = calloc(count, size);
    skirmish_require(block != NULL ? THRONG_OK : THRONG_OUT_OF_MEMORY);
    return block;
}

size_t skirmish_state_size(int32_t unit_count) {
    return sizeof(skirmish_state) + (size_t)unit_count * sizeof(skirmish_unit);
}

skirmish *skirmish_assemble(throng_world world, skirmish_state *state) {
    const size_t count = (size_t)state->unit_count;
    skirmish *game = skirmish_allocate(1, sizeof *game);
    game->world = world;
    game->state = state;
    game->batch = (skirmish_batch){.units = skirmish_allocate(count, sizeof(skirmish_unit *)),
                                   .handles = skirmish_allocate(count, sizeof(throng_unit)),
                                   .eyes = skirmish_allocate(count, sizeof(throng_viewer)),
                                   .positions = skirmish_allocate(count, sizeof(throng_vec2)),
                                   .enemies = skirmish_allocate(count, sizeof(throng_neighbour))};
    skirmish_require(throng_search_create(throng_flow_graph(world.flow), &game->search));
    return game;
}

void skirmish_destroy(skirmish *game) {
    throng_search_destroy(game->search);
    throng_world_destroy(&game->world);
    free(game->batch.units);
    free(game->batch.handles);
    free(game->batch.eyes);
    free(game->batch.positions);
    free(game->batch.enemies);
    free(game->state);
    free(game);
}

static throng_world make_world(int32_t base_count, throng_runtime runtime) {
    throng_world world = {.grid = skirmish_make_grid(base_count, runtime)};
    throng_fog_def fog = throng_fog_default_def();
    fog.player_count = SKIRMISH_PLAYERS;
    skirmish_require(throng_flow_create(world.grid, NULL, &world.flow));
    skirmish_require(throng_crowd_create(world.flow, NULL, &world.crowd));
    skirmish_require(throng_fog_create(world.grid, &fog, &world.fog));
    return world;
}

/* Portals are built while loading, or the first order to each kind would make for a slow tick. */
static void prepare_routes(const throng_world *world) {
    throng_graph *graph = throng_flow_graph(world->flow);
    throng_grid_update(world->grid);
    for (int32_t player = 0; player < SKIRMISH_PLAYERS; player++) {
        for (skirmish_kind kind = SKIRMISH_WORKER; kind < SKIRMISH_KINDS; kind++) {
            skirmish_require(throng_graph_prepare(graph, skirmish_mover(kind, player)));
        }
    }
}

/* The mix has a length prime to the soldiers' turns to look out, so each turn has every kind. */
static void populate(skirmish *game, int32_t base) {
    static const skirmish_kind mix[] = {SKIRMISH_WORKER,    SKIRMISH_SWORDSMAN, SKIRMISH_ARCHER,
                                        SKIRMISH_SWORDSMAN, SKIRMISH_TANK,      SKIRMISH_SWORDSMAN,
                                        SKIRMISH_ARCHER,    SKIRMISH_SWORDSMAN, SKIRMISH_FLYER,
                                        SKIRMISH_SWORDSMAN, SKIRMISH_ARCHER,    SKIRMISH_SWORDSMAN};
    const skirmish_base *home = &game->state->bases[base];
    skirmish_unit *units = units_of_base(game->state, base);
    for (int32_t index = 0; index < units_per_base(game->state); index++) {
        skirmish_unit *unit = &units[index];
        unit->kind = mix[(size_t)index % (sizeof mix / sizeof mix[0])];
        unit->base = base;
        if (unit->kind == SKIRMISH_WORKER) {
            skirmish_spawn(game, unit, centre_of(home->hall));
            skirmish_start_work(game, unit);
        } else {
            skirmish_spawn(game, unit, home->rally_point);
            unit->task = SKIRMISH_WAITING;
        }
    }
}

skirmish *skirmish_create(int32_t unit_count, throng_runtime runtime) {
    if (unit_count < SKIRMISH_FEWEST_UNITS || unit_count > SKIRMISH_MOST_UNITS) {
        return NULL;
    }
    skirmish_state *state = skirmish_allocate(1, skirmish_state_size(unit_count));
    state->base_count = skirmish_base_count(unit_count);
    state->unit_count = unit_count - unit_count % state->base_count;
    skirmish *game = skirmish_assemble(make_world(state->base_count, runtime), state);
    for (int32_t base = 0; base < state->base_count; base++) {
        skirmish_found_base(game, base);
    }
    prepare_routes(&game->world);
    for (int32_t base = 0; base < state->base_count; base++) {
        populate(game, base);
    }
    throng_fog_update(game->world.fog);
    return game;
}

static void handle_events(skirmish *game) {
    const throng_event *events = NULL;
    int32_t count = 0;
    skirmish_require(throng_crowd_events(game->world.crowd, &events, &count));
    for (int32_t index = 0; index < count; index++) {
        skirmish_unit *unit = &game->state->units[events[index].user];
        if (events[index].kind == THRONG_EVENT_ARRIVED && unit->kind == SKIRMISH_WORKER) {
            skirmish_worker_arrives(game, unit);
        } else if (events[index].kind == THRONG_EVENT_ARRIVED) {
            skirmish_soldier_arrives(game, unit);
        } else if (events[index].kind == THRONG_EVENT_WAYPOINT) {
            unit->is_across = true;
        }
    }
}

/* Each base has its own clock, as players do not all click at once. */
static void govern(skirmish *game, int32_t base) {
    const int32_t clock = game->state->tick + 7 * base;
    if (clock % TICKS_PER_WORKSHOP == 0) {
        skirmish_build(game, base);
    }
    if (clock % SECOND == 1) {
        skirmish_train(game, base);
    }
    if (clock % TICKS_PER_COMPANY == 2) {
        skirmish_send_company(game, base);
    }
}

void skirmish_tick(skirmish *game) {
    const throng_world *world = &game->world;
    throng_grid_update(world->grid);
    skirmish_require(throng_flow_update(world->flow, FLOW_BUDGET));
    skirmish_require(throng_crowd_update(world->crowd, 1.0F / SECOND));
    skirmish_track_units(game);
    handle_events(game);
    skirmish_dig(game);
    skirmish_fight(game);
    for (int32_t base = 0; base < game->state->base_count; base++) {
        govern(game, base);
    }
    game->state->tick++;
}
