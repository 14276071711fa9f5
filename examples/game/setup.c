/* Making a game, and its squads. */
#include "examples/game/game.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    UNITS_PER_SCOUT = 16,
    SIGHT_CELLS = 20
};

void require(throng_status status) {
    if (status != THRONG_OK) {
        (void)fprintf(stderr, "throng: %s\n", throng_status_text(status));
        exit(EXIT_FAILURE);
    }
}

void *require_memory(void *block) {
    if (block == NULL) {
        require(THRONG_OUT_OF_MEMORY);
        abort();
    }
    return block;
}

static game *allocate_game(const throng_grid *grid, int32_t capacity) {
    const size_t room = (size_t)capacity + 1; /* never 0, for which calloc may give NULL */
    game *match = require_memory(calloc(1, sizeof *match));
    match->map = throng_grid_describe(grid);
    match->units = require_memory(calloc(room, sizeof *match->units));
    match->members = require_memory(calloc(room, sizeof *match->members));
    match->scouts = require_memory(calloc(room, sizeof *match->scouts));
    match->viewers = require_memory(calloc(room, sizeof *match->viewers));
    match->listed = require_memory(calloc(room, sizeof *match->listed));
    match->places = require_memory(calloc(room, sizeof *match->places));
    match->states = require_memory(calloc(room, sizeof *match->states));
    return match;
}

game *game_create(throng_grid *grid, int32_t capacity) {
    game *match = allocate_game(grid, capacity);
    throng_world *world = &match->world;
    throng_fog_def fog = throng_fog_default_def();
    fog.player_count = 1;
    world->grid = grid;
    require(throng_flow_create(grid, NULL, &world->flow));
    require(throng_crowd_create(world->flow, NULL, &world->crowd));
    require(throng_fog_create(grid, &fog, &world->fog));
    require(throng_graph_prepare(throng_flow_graph(world->flow), (throng_mover){0, 0}));
    return match;
}

game *game_create_skirmish(int32_t unit_count) {
    skirmish *battle = require_memory(skirmish_create(unit_count, (throng_runtime){0}));
    game *match = allocate_game(battle->world.grid, unit_count);
    match->battle = battle;
    match->now.goal = throng_goal_point(battle->state->bases[1].rally_point);
    game_follow_skirmish(match);
    return match;
}

void game_destroy(game *match) {
    if (match->battle != NULL) {
        skirmish_destroy(match->battle);
    } else {
        throng_world_destroy(&match->world);
    }
    free(match->units);
    free(match->members);
    free(match->scouts);
    free(match->viewers);
    free(match->listed);
    free(match->places);
    free(match->states);
    free(match);
}

static void add_scout(game *match, throng_unit unit, throng_place place) {
    throng_viewer_def eyes = throng_viewer_default_def();
    eyes.position = place.position;
    eyes.level = place.level;
    eyes.range = SIGHT_CELLS * match->map.cell_size;
    eyes.eye_height = 2 * match->map.cell_size;
    require(throng_fog_add_viewer(match->world.fog, &eyes, &match->viewers[match->scout_count]));
    match->scouts[match->scout_count++] = unit;
}

void game_enlist(game *match, squad plan, throng_unit_def def, throng_colour colour) {
    if (match->squad_count == 0) {
        match->now.goal = throng_goal_point(plan.ends[plan.roams ? 0 : 1]);
    }
    plan.first = match->unit_count;
    match->squads[match->squad_count++] = plan;
    for (int32_t index = 0; index < plan.count; index++) {
        throng_unit *unit = &match->units[match->unit_count];
        def.position = match->places[index].position;
        def.level = match->places[index].level;
        require(throng_crowd_add_unit(match->world.crowd, &def, unit));
        match->members[match->unit_count++] = (member){.position = def.position,
                                                       .last_position = def.position,
                                                       .level = def.level,
                                                       .colour = colour,
                                                       .radius = def.mover.radius,
                                                       .speed = def.speed};
        if (def.player == 0 && index % UNITS_PER_SCOUT == 0) {
            add_scout(match, *unit, match->places[index]);
        }
    }
    throng_fog_update(match->world.fog);
}

bool game_encamp(game *match, squad plan, throng_unit_def def, throng_colour colour) {
    const bool has_room =
        throng_crowd_find_room_at(match->world.crowd, def.mover, (throng_place){plan.ends[0], 0},
                                  plan.count, match->places) == THRONG_OK;
    if (has_room) {
        game_enlist(match, plan, def, colour);
    }
    return has_room;
}
