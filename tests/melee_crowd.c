/* The random match's calls on the crowd. */
#include "tests/melee.h"

static throng_vec2 draw_direction(melee *game) {
    const float x = draw_number(game, -1, 1);
    return (throng_vec2){x, draw_number(game, -1, 1)};
}

static void draw_manners(melee *game, throng_unit_def *def) {
    def->facing = draw_direction(game);
    def->turn_rate =
        random_below(2) ? (float[]){0, INFINITY}[random_below(2)] : draw_length(game, 0, 4);
    def->collision_layer = draw_below(game, MELEE_LAYERS);
    def->passes_friends = draw_mask(MELEE_LAYERS);
    def->passes_enemies = draw_mask(MELEE_LAYERS);
    def->priority = draw_below(game, 3);
    def->is_slowed_by_cost = random_below(3) == 0;
    def->uphill_drag = random_below(2) ? 0 : draw_length(game, 0, 3);
    def->user = (uint64_t)random_below(1000) << 40;
}

static void draw_abilities(melee *game, throng_unit_def *def) {
    def->speed = draw_length(game, 2, random_below(10) == 0 ? 40 : 8);
    def->acceleration = random_below(8) == 0 ? INFINITY : draw_length(game, 8, 40);
    def->player = draw_below(game, MELEE_PLAYERS);
    if (random_below(2)) {
        draw_manners(game, def);
    }
}

/* Mostly beside the last of its squad, and like it. */
static throng_status add_unit(melee *game) {
    const int squad = random_below(MELEE_SQUADS);
    int32_t *count = &game->handles.unit_counts[squad];
    throng_unit *units = game->handles.units[squad];
    if (*count == MELEE_SQUAD) {
        return THRONG_OK;
    }
    throng_unit_def def = throng_unit_default_def();
    if (*count > 0 && random_below(10) > 0) {
        OK(throng_crowd_get_unit(game->world.crowd, units[*count - 1], &def));
    } else {
        def.mover = draw_mover(game);
        def.position = draw_point(game);
        draw_abilities(game, &def);
    }
    const throng_status status = throng_crowd_add_unit(game->world.crowd, &def, &units[*count]);
    *count += status == THRONG_OK;
    return status;
}

/* Some of a squad, or none if it is empty. */
typedef struct selection {
    throng_unit units[MELEE_SQUAD];
    int32_t count;
} selection;

static selection draw_units(melee *game, int squad, int32_t most) {
    selection chosen = {.count = game->handles.unit_counts[squad]};
    const int first = random_below(2) ? 0 : random_below(chosen.count);
    chosen.count = chosen.count - first < most ? chosen.count - first : most;
    memcpy(chosen.units, game->handles.units[squad] + first,
           (size_t)chosen.count * sizeof(throng_unit));
    if (chosen.count > 0) {
        SPOIL_HANDLE(game, chosen.units[chosen.count - 1]);
    }
    return chosen;
}

static throng_status set_unit(melee *game) {
    const selection chosen = draw_units(game, random_below(MELEE_SQUADS), 1);
    if (chosen.count == 0) {
        return THRONG_OK;
    }
    throng_unit_def def = throng_unit_default_def();
    (void)throng_crowd_get_unit(game->world.crowd, chosen.units[0], &def);
    def.mover = random_below(3) == 0 ? draw_mover(game) : def.mover;
    def.position = random_below(2) ? draw_point(game) : def.position;
    draw_abilities(game, &def);
    return throng_crowd_set_unit(game->world.crowd, chosen.units[0], &def);
}

static throng_status set_speeds(melee *game) {
    const selection chosen = draw_units(game, random_below(MELEE_SQUADS), 4);
    float speeds[4];
    for (int32_t index = 0; index < chosen.count; index++) {
        speeds[index] = random_below(8) == 0 ? 0 : draw_length(game, 0, 25);
    }
    return throng_crowd_set_speeds(game->world.crowd, chosen.units, speeds, chosen.count);
}

static throng_status set_positions(melee *game) {
    const selection chosen = draw_units(game, random_below(MELEE_SQUADS), 4);
    throng_vec2 positions[4];
    draw_points(game, positions, chosen.count);
    return throng_crowd_set_positions(game->world.crowd, chosen.units, positions, chosen.count);
}

static throng_status remove_unit(melee *game) {
    const int squad = random_below(MELEE_SQUADS);
    int32_t *count = &game->handles.unit_counts[squad];
    if (*count == 0) {
        return THRONG_OK;
    }
    throng_unit *units = game->handles.units[squad];
    const int index = random_below(2) ? 0 : random_below(*count);
    throng_unit unit = units[index];
    SPOIL_HANDLE(game, unit);
    const throng_status status = throng_crowd_remove_unit(game->world.crowd, unit);
    if (status == THRONG_OK) {
        units[index] = units[--*count];
    }
    return status;
}

static throng_status find_room(melee *game) {
    static throng_vec2 places[MELEE_WIDTH * MELEE_HEIGHT];
    const throng_mover mover = draw_mover(game);
    const throng_vec2 centre = draw_point(game);
    const int32_t count = random_below(4) == 0 ? COUNT(places) : 1 + random_below(40);
    return throng_crowd_find_room(game->world.crowd, mover, centre, count, places);
}

/* Often to somewhere near its first unit, so that the order after it has its turn. */
static throng_order_def draw_move(melee *game, throng_unit first, throng_cell cells[3]) {
    throng_order_def def = throng_order_default_def();
    throng_vec2 here;
    if (random_below(4) == 0 &&
        throng_crowd_read(game->world.crowd, &first, 1, &here, NULL, NULL) == THRONG_OK) {
        def.goal = throng_goal_point(here);
    } else {
        def.goal = draw_goal(game, cells, false);
    }
    def.formation = (throng_formation)draw_below(game, def.goal.kind == THRONG_GOAL_POINT ? 4 : 1);
    def.facing = random_below(2) ? draw_direction(game) : def.facing;
    def.spacing = draw_number(game, 1, 2.5F);
    def.priority = random_below(3) - 1;
    def.is_queued = random_below(3) == 0;
    def.keeps_pace = random_below(4) == 0;
    return def;
}

static throng_status move_or_patrol(melee *game) {
    const selection chosen = draw_units(game, random_below(MELEE_SQUADS), MELEE_SQUAD);
    if (chosen.count == 0) {
        return THRONG_OK;
    }
    throng_cell cells[3][3];
    throng_order_def legs[3];
    const int32_t count = random_below(4) > 0 ? 1 : 2 + random_below(2);
    for (int32_t leg = 0; leg < count; leg++) {
        legs[leg] = draw_move(game, chosen.units[0], cells[leg]);
    }
    throng_crowd *crowd = game->world.crowd;
    return count == 1 ? throng_crowd_move(crowd, chosen.units, chosen.count, legs)
                      : throng_crowd_patrol(crowd, chosen.units, chosen.count, legs, count);
}

static throng_status pursue_or_engage(melee *game) {
    const int squad = random_below(MELEE_SQUADS);
    const int other = (squad + 1 + random_below(MELEE_SQUADS - 1)) % MELEE_SQUADS;
    if (game->handles.unit_counts[squad] == 0 || game->handles.unit_counts[other] == 0) {
        return THRONG_OK;
    }
    const selection chosen = draw_units(game, squad, MELEE_SQUAD);
    const selection target = draw_units(game, other, 1);
    const float gap = random_below(2) ? 0 : draw_length(game, 0.5F, 8);
    throng_engage_def def = {.target = target.units[0], .range = gap, .priority = random_below(2)};
    def.is_queued = random_below(3) == 0;
    throng_crowd *crowd = game->world.crowd;
    return random_below(2)
               ? throng_crowd_engage(crowd, chosen.units, chosen.count, &def)
               : throng_crowd_pursue(crowd, chosen.units, chosen.count, def.target, gap);
}

static throng_status drive_or_push(melee *game) {
    const selection chosen = draw_units(game, random_below(MELEE_SQUADS), 5);
    const float scale = (float[]){0, 5, 30, 700}[random_below(4)] * game->map.cell_size;
    throng_vec2 velocities[5];
    for (int32_t index = 0; index < chosen.count; index++) {
        const throng_vec2 direction = draw_direction(game);
        velocities[index] = at(direction.x * scale, direction.y * scale);
    }
    return (random_below(2) ? throng_crowd_drive : throng_crowd_push)(
        game->world.crowd, chosen.units, velocities, chosen.count);
}

static throng_status end_crossing(melee *game) {
    const selection chosen = draw_units(game, random_below(MELEE_SQUADS), MELEE_SQUAD);
    return throng_crowd_end_crossing(game->world.crowd, chosen.units, chosen.count);
}

static throng_status hold_or_stop(melee *game) {
    const selection chosen = draw_units(game, random_below(MELEE_SQUADS), MELEE_SQUAD / 2);
    return (random_below(2) ? throng_crowd_hold : throng_crowd_stop)(game->world.crowd,
                                                                     chosen.units, chosen.count);
}

static throng_status set_team(melee *game) {
    const int32_t player = draw_below(game, MELEE_PLAYERS);
    const int32_t team = draw_below(game, MELEE_PLAYERS);
    const throng_status status = throng_crowd_set_team(game->world.crowd, player, team);
    if (status == THRONG_OK) {
        game->teams[player] = team;
    }
    return status;
}

const melee_call melee_crowd_calls[] = {MELEE_CALL(add_unit, 10, NOT_FOUND),
                                        MELEE_CALL(set_unit, 4, NOT_FOUND),
                                        MELEE_CALL(set_speeds, 1, OK),
                                        MELEE_CALL(set_positions, 2, NOT_FOUND),
                                        MELEE_CALL(remove_unit, 7, OK),
                                        MELEE_CALL(find_room, 2, NOT_FOUND),
                                        MELEE_CALL(move_or_patrol, 12, OK),
                                        MELEE_CALL(pursue_or_engage, 5, OK),
                                        MELEE_CALL(drive_or_push, 4, OK),
                                        MELEE_CALL(end_crossing, 1, OK),
                                        MELEE_CALL(hold_or_stop, 3, OK),
                                        MELEE_CALL(set_team, 1, OK),
                                        {0}};

const melee_call melee_recruit = MELEE_CALL(add_unit, 0, NOT_FOUND);
