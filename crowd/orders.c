/* The calls that give orders. */
#include "crowd/queue.h"
#include "crowd/squads.h"

throng_order_def throng_order_default_def(void) {
    return (throng_order_def){.formation = THRONG_FORMATION_PATCH, .spacing = 1.25F};
}

throng_engage_def throng_engage_default_def(void) {
    return (throng_engage_def){0};
}

static throng_status check_move(const throng_crowd *crowd, const throng_order_def *def) {
    const bool is_valid =
        def->goal.kind != THRONG_GOAL_MOVING && (uint32_t)def->formation <= THRONG_FORMATION_KEEP &&
        (def->formation == THRONG_FORMATION_PATCH || def->goal.kind == THRONG_GOAL_POINT) &&
        tg_length(def->facing) < INFINITY && tg_within(def->spacing, 1, 100);
    return is_valid ? tg_goal_check(&crowd->grid->frame, def->goal) : THRONG_INVALID_ARGUMENT;
}

/* Leaves out what the goal's kind and the formation do not use, so that equal orders match. */
static tg_brief brief_of(const throng_order_def *def) {
    const throng_goal *goal = &def->goal;
    tg_brief brief = {.command = {.kind = TG_MOVE, .priority = def->priority}};
    tg_move *move = &brief.command.move;
    *move = (tg_move){.goal_kind = goal->kind,
                      .goal_level = goal->level,
                      .formation = def->formation,
                      .facing = tg_normalise(def->facing),
                      .spacing = def->formation != THRONG_FORMATION_PATCH ? def->spacing : 0,
                      .keeps_pace = def->keeps_pace};
    if (goal->kind == THRONG_GOAL_CELLS) {
        /* They are only read. */
        brief.cells = (tg_cells){(throng_cell *)goal->cells, goal->cell_count, 0};
    } else {
        move->goal_low = goal->low;
        move->goal_high = goal->kind == THRONG_GOAL_RECTANGLE ? goal->high : goal->low;
        move->goal_radius = goal->kind != THRONG_GOAL_RECTANGLE ? goal->radius : 0;
    }
    return brief;
}

throng_status throng_crowd_move(throng_crowd *crowd, const throng_unit *units, int32_t count,
                                const throng_order_def *def) {
    TG_TRY(def != NULL ? tg_check_units(crowd, units, count) : THRONG_INVALID_ARGUMENT);
    TG_TRY(check_move(crowd, def));
    tg_brief brief = brief_of(def);
    return tg_issue(crowd, units, count, &brief, 1, def->is_queued);
}

throng_status throng_crowd_patrol(throng_crowd *crowd, const throng_unit *units, int32_t count,
                                  const throng_order_def *legs, int32_t leg_count) {
    TG_TRY(legs != NULL && leg_count >= 2 ? tg_check_units(crowd, units, count)
                                          : THRONG_INVALID_ARGUMENT);
    for (int32_t leg = 0; leg < leg_count; leg++) {
        TG_TRY(check_move(crowd, &legs[leg]));
    }
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->legs, leg_count));
    for (int32_t leg = 0; leg < leg_count; leg++) {
        crowd->legs.items[leg] = brief_of(&legs[leg]);
    }
    return tg_issue(crowd, units, count, crowd->legs.items, leg_count, legs[0].is_queued);
}

static throng_status issue_pursuit(throng_crowd *crowd, const throng_unit *units, int32_t count,
                                   const throng_engage_def *def, bool is_ranged) {
    TG_TRY(tg_check_units(crowd, units, count));
    TG_TRY(tg_check_units(crowd, &def->target, 1));
    const float distance = def->range / crowd->grid->frame.cell_size;
    bool is_valid = tg_within(distance, 0, THRONG_MAX_SIDE);
    for (int32_t index = 0; index < count; index++) {
        is_valid &= units[index].index != def->target.index;
    }
    const tg_pursuit pursuit = {
        def->target, is_ranged ? tg_max_float(distance, TG_CAUGHT_GAP) : distance, is_ranged};
    tg_brief brief = {
        .command = {.kind = TG_PURSUIT, .priority = def->priority, .pursuit = pursuit}};
    return is_valid ? tg_issue(crowd, units, count, &brief, 1, def->is_queued)
                    : THRONG_INVALID_ARGUMENT;
}

throng_status throng_crowd_engage(throng_crowd *crowd, const throng_unit *units, int32_t count,
                                  const throng_engage_def *def) {
    return def != NULL ? issue_pursuit(crowd, units, count, def, true) : THRONG_INVALID_ARGUMENT;
}

throng_status throng_crowd_pursue(throng_crowd *crowd, const throng_unit *units, int32_t count,
                                  throng_unit target, float distance) {
    return issue_pursuit(crowd, units, count,
                         &(throng_engage_def){.target = target, .range = distance}, false);
}

throng_status throng_crowd_hold(throng_crowd *crowd, const throng_unit *units, int32_t count) {
    TG_TRY(tg_check_units(crowd, units, count));
    for (int32_t index = 0; index < count; index++) {
        tg_agent *agent = tg_agent_of(crowd, (int32_t)units[index].index);
        if (agent->mode != TG_HOLDING) {
            tg_agent_release(crowd, agent);
            tg_event_held(agent);
            tg_agent_occupy(crowd, agent, 1);
        }
    }
    return THRONG_OK;
}

throng_status throng_crowd_stop(throng_crowd *crowd, const throng_unit *units, int32_t count) {
    TG_TRY(tg_check_units(crowd, units, count));
    for (int32_t index = 0; index < count; index++) {
        tg_agent_release(crowd, tg_agent_of(crowd, (int32_t)units[index].index));
    }
    return THRONG_OK;
}
