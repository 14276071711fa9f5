/* The tick, and going back in time. */
#include "examples/sandbox/game.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    TICKS_PER_MOMENT = 20,
    TICKS_PER_ENEMY_ORDER = 40,
    FLOW_BUDGET = 100
};

/* From a seed rather than a generator, so that there is no state to save. */
throng_vec2 game_random_place(const game *match, uint32_t seed, float left, float right) {
    uint64_t bits = (seed + UINT64_C(1)) * UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ bits >> 31) * UINT64_C(0xd6e8feb86659fd93);
    const float across = left + (right - left) * (float)(bits >> 48) / 65536;
    const float down = 0.1F + 0.8F * (float)(bits >> 32 & 65535) / 65536;
    return (throng_vec2){across * (float)match->map.width * match->map.cell_size,
                         down * (float)match->map.height * match->map.cell_size};
}

static void command_enemy(game *match) {
    const int32_t squad = (2 * (match->now.tick / TICKS_PER_ENEMY_ORDER) + 1) % SQUADS;
    const int32_t first = match->squad_starts[squad];
    throng_order_def order = throng_order_default_def();
    order.goal =
        throng_goal_point(game_random_place(match, (uint32_t)match->now.tick, 0.4F, 0.95F));
    require(throng_crowd_move(match->world.crowd, match->units + first,
                              match->squad_starts[squad + 1] - first, &order));
}

int32_t game_top_level(const game *match, throng_vec2 position) {
    int32_t top = 0;
    float highest = -INFINITY;
    for (int32_t level = 0; level < match->map.level_count; level++) {
        throng_place place = {position, level};
        float height = 0;
        if (throng_grid_settle(match->world.grid, &place, 1, &height) == THRONG_OK &&
            height > highest) {
            top = place.level;
            highest = height;
        }
    }
    return top;
}

static void read_positions(game *match) {
    memcpy(match->last_positions, match->positions, sizeof match->positions);
    require(throng_crowd_read(match->world.crowd, match->units, match->unit_count, match->positions,
                              NULL, NULL));
}

static void tick_world(game *match) {
    const throng_world *world = &match->world;
    if (match->now.tick % TICKS_PER_ENEMY_ORDER == 0) {
        command_enemy(match);
    }
    throng_grid_update(world->grid);
    require(throng_flow_update(world->flow, FLOW_BUDGET));
    require(throng_crowd_update(world->crowd, TICK_SECONDS));
    read_positions(match);
    throng_place places[MOST_UNITS];
    require(throng_crowd_read_places(world->crowd, match->units, match->unit_count, places, NULL));
    require(throng_fog_move_viewers_at(world->fog, match->viewers, places, match->unit_count));
    throng_fog_update(world->fog);
}

void game_tick(game *match) {
    if (match->battle != NULL) {
        skirmish_tick(match->battle);
        game_follow_skirmish(match);
    } else {
        tick_world(match);
    }
    if (++match->now.tick % TICKS_PER_MOMENT == 0) {
        game_remember(match);
    }
}

void game_remember(game *match) {
    if (match->moment_count == MOMENTS) {
        free(match->history[0].bytes);
        memmove(match->history, match->history + 1, (size_t)--match->moment_count * sizeof(moment));
    }
    moment *latest = &match->history[match->moment_count++];
    latest->kept = match->now;
    if (match->battle != NULL) {
        latest->bytes = skirmish_save(match->battle, &latest->size);
        return;
    }
    (void)throng_world_save(&match->world, NULL, 0, &latest->size); /* only measures */
    latest->bytes = require_memory(malloc(latest->size));
    require(throng_world_save(&match->world, latest->bytes, latest->size, &latest->size));
}

static void restore(game *match, const moment *earlier) {
    if (match->battle != NULL) {
        skirmish_destroy(match->battle);
        match->battle = skirmish_restore(earlier->bytes, earlier->size, (throng_runtime){0});
        game_follow_skirmish(match);
        return;
    }
    throng_restore_def def = throng_restore_default_def();
    def.similar = &match->world;
    throng_world restored;
    require(throng_world_restore(earlier->bytes, earlier->size, &def, &restored, NULL));
    throng_world_destroy(&match->world);
    match->world = restored;
    read_positions(match);
}

/* A moment that has only just passed is skipped, so that a second press goes further back. */
void game_rewind(game *match) {
    const moment *earlier = &match->history[match->moment_count - 1];
    if (match->moment_count > 1 && match->now.tick - earlier->kept.tick < TICKS_PER_MOMENT / 2) {
        free(earlier->bytes);
        match->moment_count--;
        earlier--;
    }
    restore(match, earlier);
    match->now = earlier->kept;
    match->ground_version++;
    memcpy(match->last_positions, match->positions, sizeof match->positions);
}

uint64_t game_hash(const game *match) {
    const throng_world *world = &match->world;
    return throng_grid_hash(world->grid) ^ throng_flow_hash(world->flow) ^
           throng_crowd_hash(world->crowd) ^ throng_fog_hash(world->fog);
}
