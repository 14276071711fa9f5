/* The tick. */
#include "examples/game/game.h"

#include <math.h>

enum {
    FLOW_BUDGET = 40
};

static void read_members(game *match) {
    const throng_crowd *crowd = match->world.crowd;
    require(throng_crowd_read_places(crowd, match->units, match->unit_count, match->places, NULL));
    require(throng_crowd_read(crowd, match->units, match->unit_count, NULL, NULL, match->states));
    for (int32_t index = 0; index < match->unit_count; index++) {
        member *unit = &match->members[index];
        unit->last_position = unit->position;
        unit->position = match->places[index].position;
        unit->level = match->places[index].level;
        unit->state = match->states[index];
    }
}

static void update_fog(game *match) {
    const throng_world *world = &match->world;
    const int32_t count = match->scout_count;
    require(throng_crowd_read_places(world->crowd, match->scouts, count, match->places, NULL));
    require(throng_fog_move_viewers_at(world->fog, match->viewers, match->places, count));
    throng_fog_update(world->fog);
}

void game_tick(game *match) {
    if (match->battle != NULL) {
        skirmish_tick(match->battle);
        game_follow_skirmish(match);
    } else {
        game_march(match);
        throng_grid_update(match->world.grid);
        require(throng_flow_update(match->world.flow, FLOW_BUDGET));
        require(throng_crowd_update(match->world.crowd, TICK_SECONDS));
        read_members(match);
        update_fog(match);
    }
    match->now.tick++;
}

uint64_t game_hash(const game *match) {
    const throng_world *world = &match->world;
    return throng_grid_hash(world->grid) ^ throng_flow_hash(world->flow) ^
           throng_crowd_hash(world->crowd) ^ throng_fog_hash(world->fog);
}

throng_place game_top_place(const game *match, throng_vec2 position) {
    throng_place top = {position, 0};
    float highest = -INFINITY;
    for (int32_t level = 0; match->map.level_count > 1 && level < match->map.level_count; level++) {
        throng_place place = {position, level};
        float height = 0;
        if (throng_grid_settle(match->world.grid, &place, 1, &height) == THRONG_OK &&
            height > highest) {
            top = place;
            highest = height;
        }
    }
    return top;
}

bool game_is_under_deck(const game *match, const member *unit) {
    return unit->level != game_top_place(match, unit->position).level;
}
