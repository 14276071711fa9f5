/* The random match's calls; melee_crowd.c has those on the crowd. Where a place is free a thing is
 * added, and else changed or removed. */
#include "tests/melee.h"

/* Forgets a handle if its removal succeeded. */
static throng_status forget(uint32_t *generation, throng_status status) {
    *generation = status == THRONG_OK ? 0 : *generation;
    return status;
}

/* The grid */

static throng_status set_heights(melee *game) {
    const throng_area area = draw_area(game, 16);
    const float base = random_between(0, 3) * game->map.cell_size;
    const float rise = random_between(0, 0.5F) * game->map.cell_size;
    float heights[16 * 16];
    for (int index = 0; index < area.width * area.height; index++) {
        heights[index] = base + rise * (float)(index % area.width);
    }
    heights[area.width * area.height - 1] += draw_number(game, 0, 0.1F);
    return throng_grid_set_heights(game->world.grid, area, heights);
}

static throng_status set_paint(melee *game) {
    const throng_area area = draw_area(game, 10);
    uint8_t paint[10 * 10];
    memset(paint, (int[]){0, 0, 3, 40, WALL}[random_below(5)], sizeof paint);
    return throng_grid_set_paint(game->world.grid, area, spoils(game) ? NULL : paint);
}

static throng_status set_water_level(melee *game) {
    const float level =
        random_below(5) == 0 ? -INFINITY : draw_number(game, 0.5F, 2) * game->map.cell_size;
    return throng_grid_set_water_level(game->world.grid, level);
}

static throng_status change_obstacle(melee *game) {
    throng_grid *grid = game->world.grid;
    throng_obstacle *place = &game->handles.obstacles[random_below(MELEE_THINGS)];
    throng_vec2 corners[4];
    if (place->generation == 0) {
        return throng_grid_add_obstacle(grid, draw_shape(game, corners), place);
    }
    throng_obstacle obstacle = *place;
    SPOIL_HANDLE(game, obstacle);
    const uint32_t teams = draw_mask(MELEE_PLAYERS);
    switch (random_below(4)) {
    case 0:
        return throng_grid_move_obstacle(grid, obstacle, draw_shape(game, corners));
    case 1:
        return throng_grid_set_obstacle_opaque(grid, obstacle, random_below(3) > 0);
    case 2:
        return throng_grid_set_gate(grid, obstacle, teams, draw_mask(MELEE_CLASSES));
    default:
        return forget(&place->generation, throng_grid_remove_obstacle(grid, obstacle));
    }
}

static throng_status change_link(melee *game) {
    throng_link *place = &game->handles.links[random_below(MELEE_THINGS)];
    if (place->generation != 0) {
        throng_link link = *place;
        SPOIL_HANDLE(game, link);
        return forget(&place->generation, throng_grid_remove_link(game->world.grid, link));
    }
    throng_link_def def = throng_link_default_def();
    def.from = draw_point(game);
    def.to = draw_point(game);
    def.cost = draw_number(game, 1, 60);
    def.two_way = random_below(2);
    def.classes = 1 + (uint32_t)random_below(7);
    def.seconds =
        random_below(2) ? (float[]){0, INFINITY}[random_below(2)] : draw_length(game, 0, 2);
    return throng_grid_add_link(game->world.grid, &def, place);
}

/* Out of turn, which leaves the other modules lagging. */
static throng_status update_grid(melee *game) {
    throng_grid_update(game->world.grid);
    return THRONG_OK;
}

/* The flow */

static throng_status request_field(melee *game, int index) {
    throng_vec2 starts[3];
    throng_cell cells[3];
    throng_field_def def = throng_field_default_def();
    def.starts = starts;
    def.start_count = 1 + random_below(3);
    def.mover = draw_mover(game);
    def.goal = draw_goal(game, cells, true);
    draw_points(game, starts, def.start_count);
    def.solver = (throng_solver)draw_below(game, 2);
    def.coverage = (throng_coverage)draw_below(game, random_below(3) == 0 ? 3 : 1);
    def.priority = random_below(3) - 1;
    const throng_status status =
        throng_flow_request(game->world.flow, &def, &game->handles.fields[index]);
    if (status == THRONG_OK) {
        game->handles.goal_kinds[index] = def.goal.kind;
    }
    return status;
}

static throng_status change_field(melee *game) {
    throng_flow *flow = game->world.flow;
    const int index = random_below(MELEE_THINGS);
    throng_field *place = &game->handles.fields[index];
    if (place->generation == 0) {
        return request_field(game, index);
    }
    throng_field field = *place;
    SPOIL_HANDLE(game, field);
    const int kind = random_below(8);
    if (kind < 4) {
        return kind == 0 ? throng_flow_cancel(flow, field)
                         : forget(&place->generation, throng_flow_release(flow, field));
    }
    throng_vec2 points[3];
    const int32_t count = 1 + random_below(3);
    draw_points(game, points, count);
    const bool aims =
        game->handles.goal_kinds[index] == THRONG_GOAL_MOVING ? kind > 4 : spoils(game);
    return aims ? throng_flow_aim(flow, field, points[0], points + 1, count - 1)
                : throng_flow_extend(flow, field, points, count);
}

/* Asks afresh for one of the game's two favourite fields, so that the cache has something to give.
 * It is two calls, so neither may be refused. */
static throng_status repeat_field(melee *game) {
    const int index = random_below(2);
    if (game->handles.fields[index].generation != 0) {
        OK(throng_flow_release(game->world.flow, game->handles.fields[index]));
    }
    game->fault_in = 0;
    seed_random(game->favourite + index);
    return request_field(game, index);
}

static throng_status prepare_mover(melee *game) {
    return throng_graph_prepare(throng_flow_graph(game->world.flow), draw_mover(game));
}

/* The fog */

static throng_viewer_def draw_viewer(melee *game) {
    throng_viewer_def def = throng_viewer_default_def();
    def.position = draw_point(game);
    def.range = draw_length(game, 0, 30);
    def.eye_height = draw_number(game, 0, 3);
    def.player = draw_below(game, MELEE_PLAYERS);
    def.sight = (throng_sight)draw_below(game, 3);
    return def;
}

static throng_status change_viewer(melee *game) {
    throng_fog *fog = game->world.fog;
    throng_viewer *place = &game->handles.viewers[random_below(MELEE_THINGS)];
    if (place->generation == 0) {
        const throng_viewer_def def = draw_viewer(game);
        return throng_fog_add_viewer(fog, &def, place);
    }
    throng_viewer twice[2] = {*place, *place};
    SPOIL_HANDLE(game, twice[1]);
    const int kind = random_below(4);
    if (kind == 0) {
        return forget(&place->generation, throng_fog_remove_viewer(fog, twice[1]));
    }
    if (kind == 1) {
        const throng_viewer_def def = draw_viewer(game);
        return throng_fog_set_viewer(fog, twice[1], &def);
    }
    throng_vec2 points[2];
    draw_points(game, points, 2);
    return throng_fog_move_viewers(fog, twice, points, 2);
}

static throng_status change_entity(melee *game) {
    throng_fog *fog = game->world.fog;
    throng_entity *place = &game->handles.entities[random_below(MELEE_THINGS)];
    if (place->generation == 0) {
        throng_entity_def def = throng_entity_default_def();
        def.position = draw_point(game);
        def.half_size.x = draw_length(game, 0, 3);
        def.half_size.y = draw_length(game, 0, 3);
        def.is_static = random_below(2);
        return throng_fog_add_entity(fog, &def, place);
    }
    throng_entity twice[2] = {*place, *place};
    SPOIL_HANDLE(game, twice[1]);
    if (random_below(4) == 0) {
        return forget(&place->generation, throng_fog_remove_entity(fog, twice[1]));
    }
    throng_vec2 points[2];
    draw_points(game, points, 2);
    return throng_fog_move_entities(fog, twice, points, 2);
}

static throng_status share_sight(melee *game) {
    const int32_t player = draw_below(game, MELEE_PLAYERS);
    return throng_fog_share(game->world.fog, player, (uint32_t)random_below(1 << MELEE_PLAYERS));
}

/* Updates are made in turn with sound arguments, and here only with spoilt ones. */
static throng_status update_badly(melee *game) {
    if (!spoils(game)) {
        return THRONG_OK;
    }
    const int kind = random_below(4);
    return kind == 3 ? throng_flow_update(game->world.flow, -1)
                     : throng_crowd_update(game->world.crowd, (float[]){NAN, -1, 2}[kind]);
}

static const melee_call map_calls[] = {
    MELEE_CALL(set_heights, 2, OK),          MELEE_CALL(set_paint, 2, OK),
    MELEE_CALL(set_water_level, 1, OK),      MELEE_CALL(change_obstacle, 7, OK),
    MELEE_CALL(change_link, 3, OK),          MELEE_CALL(update_grid, 1, OK),
    MELEE_CALL(change_field, 12, NOT_FOUND), MELEE_CALL(repeat_field, 12, OK),
    MELEE_CALL(prepare_mover, 1, OK),        MELEE_CALL(change_viewer, 8, OK),
    MELEE_CALL(change_entity, 4, OK),        MELEE_CALL(share_sight, 1, OK),
    MELEE_CALL(update_badly, 1, OK),         {0}};

const melee_call *draw_call(void) {
    const melee_call *calls = random_below(2) ? map_calls : melee_crowd_calls;
    int total = 0;
    for (const melee_call *call = calls; call->make != NULL; call++) {
        total += call->weight;
    }
    for (int left = random_below(total); left >= calls->weight; calls++) {
        left -= calls->weight;
    }
    return calls;
}
