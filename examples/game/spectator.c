/* Watching the skirmish, whose units come and go. Each keeps the index of its record there. */
#include "examples/game/game.h"

static void follow_unit(game *match, int32_t index, const skirmish_unit *unit) {
    const throng_unit handle = unit->task != SKIRMISH_DEAD ? unit->handle : (throng_unit){0, 0};
    const throng_unit last = match->units[index];
    const bool is_same = handle.index == last.index && handle.generation == last.generation;
    member *seen = &match->members[index];
    match->units[index] = handle;
    seen->last_position = is_same ? seen->position : unit->position;
    seen->position = unit->position;
    seen->colour = skirmish_colour(unit);
    seen->is_selected &= is_same;
    if (!game_is_alive(match, index)) {
        return;
    }
    require(throng_crowd_read(match->world.crowd, &handle, 1, NULL, NULL, &seen->state));
    if (!is_same) {
        throng_unit_def def;
        require(throng_crowd_get_unit(match->world.crowd, handle, &def));
        seen->radius = def.mover.radius;
        seen->speed = def.speed;
    }
}

void game_follow_skirmish(game *match) {
    const skirmish_state *state = match->battle->state;
    match->world = match->battle->world;
    match->unit_count = state->unit_count;
    throng_class_info ground;
    require(throng_grid_describe_class(match->world.grid, 0, &ground));
    match->ground_version += match->open_cells != ground.passable_count;
    match->open_cells = ground.passable_count;
    for (int32_t index = 0; index < state->unit_count; index++) {
        follow_unit(match, index, &state->units[index]);
    }
}
