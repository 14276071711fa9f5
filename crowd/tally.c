/* What a tick needs to know of all the units. Each task reports on its own as it finishes moving
 * them, and again only if a call has changed one since. That leaves one thread just the summing up,
 * and the few units that need something done. */
#include "crowd/crowd.h"

static bool is_crushed_at_rest(const tg_unit *unit) {
    return unit->crush > TG_TOLERATED_CRUSH && !tg_unit_is_moving(unit) && unit->mode != TG_HOLDING;
}

static bool has_left_burden(const tg_unit *unit) {
    return unit->burden_radius > 0 && tg_distance(unit->position, unit->burden_point) > 0.25F;
}

/* True for every unit to which `attend` would do anything. */
static bool needs_attention(const tg_unit *unit) {
    return (unit->lost | unit->slips | unit->is_barred) != 0 || has_left_burden(unit) ||
           (!tg_unit_is_moving(unit) && (is_crushed_at_rest(unit) || unit->pinned_for != 0));
}

void tg_write_report(const throng_crowd *crowd, int32_t task) {
    const int32_t first = task * TG_UNITS_PER_TASK;
    tg_report report = {.is_current = true};
    tg_tally tally = {.order = TG_NONE};
    for (int32_t index = first, end = tg_task_end(crowd, task); index < end; index++) {
        const tg_unit *unit = &crowd->units.items[index];
        if (needs_attention(unit) && tg_slots_in_use(&crowd->unit_slots, index)) {
            report.needy[(index - first) / 64] |= tg_bit((index - first) % 64);
        }
        if (unit->order == TG_NONE) {
            continue;
        }
        if (unit->order != tally.order || unit->squad != tally.squad) {
            crowd->tallies.items[first + report.tally_count] = tally;
            report.tally_count += tally.order != TG_NONE;
            tally = (tg_tally){.order = unit->order, .squad = unit->squad};
        }
        tally.members++;
        tally.arrived += unit->mode == TG_ARRIVED;
        if (unit->mode == TG_MARCHING) {
            tally.marching++;
            tally.progress += unit->progress - unit->lead;
        }
    }
    if (tally.order != TG_NONE) {
        crowd->tallies.items[first + report.tally_count++] = tally;
    }
    crowd->reports.items[task] = report;
}

static void renew_report(void *context, int32_t task, int32_t worker) {
    (void)worker;
    const throng_crowd *crowd = context;
    if (!crowd->reports.items[task].is_current) {
        tg_write_report(crowd, task);
    }
}

static void add_tally(throng_crowd *crowd, const tg_tally *tally) {
    tg_order *order = &crowd->orders.items[tally->order];
    tg_squad *squad = &order->squads.items[tally->squad];
    /* Pursuers keep their order at rest, to set off again when the target does. */
    order->active += tally->members - (tg_is_pursuit(order) ? 0 : tally->arrived);
    squad->marching += tally->marching;
    squad->progress += tally->progress;
}

static throng_status extend_field(throng_crowd *crowd, tg_unit *unit) {
    const tg_squad *squad = tg_unit_squad(crowd, unit);
    const throng_vec2 position = tg_to_world(&crowd->grid->frame, unit->position);
    const throng_status status = throng_flow_extend(crowd->flow, squad->handle, &position, 1);
    unit->lost = status == THRONG_OUT_OF_MEMORY;
    return unit->lost ? status : THRONG_OK;
}

/* Units that cannot be pushed are entered in the grid once they have held somebody up, with room
 * for that somebody. A wall of enemies is thus learnt piece by piece, and then walked round. */
static void enter_blockers(throng_crowd *crowd, const tg_unit *unit) {
    enum {
        MOST_BLOCKERS = 64
    };
    throng_unit near[MOST_BLOCKERS];
    const int32_t count =
        tg_find_near(crowd, unit->position, unit->radius + 3, near, MOST_BLOCKERS);
    for (int32_t index = 0; index < tg_min(count, MOST_BLOCKERS); index++) {
        tg_unit *other = &crowd->units.items[near[index].index];
        const bool is_enemy = crowd->teams[other->player] != crowd->teams[unit->player];
        const float radius = other->radius + unit->radius + (TG_BURDEN_MARGIN - 0.4F);
        if ((other->mode == TG_HOLDING || (is_enemy && !tg_unit_is_moving(other))) &&
            radius > other->burden_radius + 0.01F) {
            tg_unit_set_burden(crowd, other, radius);
        }
    }
}

static throng_status attend(throng_crowd *crowd, int32_t index, float seconds, int32_t *searches) {
    tg_unit *unit = &crowd->units.items[index];
    if (unit->lost && unit->order != TG_NONE) {
        TG_TRY(extend_field(crowd, unit));
    }
    if (unit->slips || is_crushed_at_rest(unit)) {
        tg_unit_mind_crush(crowd, unit, seconds, searches);
    } else if (unit->pinned_for != 0 && !tg_unit_is_moving(unit)) {
        /* More slowly than it grows, so that a crush that comes and goes is noticed too. */
        unit->pinned_for = tg_max_float(unit->pinned_for - seconds / 3, 0);
    }
    if (unit->is_barred && (crowd->ticks + (uint32_t)index) % 11 == 0) {
        enter_blockers(crowd, unit);
        unit->is_barred = false;
    }
    if (has_left_burden(unit)) {
        tg_unit_set_burden(crowd, unit, unit->mode == TG_HOLDING ? unit->burden_radius : 0);
    }
    return THRONG_OK;
}

throng_status tg_crowd_tally(throng_crowd *crowd, float seconds) {
    const int32_t tasks = tg_task_count(crowd);
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->tallies, crowd->units.count));
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->reports, tasks));
    while (crowd->reports.count < tasks) {
        TG_APPEND(&crowd->reports, (tg_report){.is_current = false});
    }
    tg_parallel_runs(&crowd->grid->runtime, renew_report, crowd, tasks);
    /* From here on units are changed, and the tick may fail before they move. */
    crowd->reports.count = 0;
    int32_t searches = 2 + crowd->units.count / 2000;
    for (int32_t task = 0; task < tasks; task++) {
        const int32_t first = task * TG_UNITS_PER_TASK;
        tg_report *report = &crowd->reports.items[task];
        for (int32_t index = 0; index < report->tally_count; index++) {
            add_tally(crowd, &crowd->tallies.items[first + index]);
        }
        for (int32_t word = 0; word < TG_UNITS_PER_TASK / 64; word++) {
            while (report->needy[word] != 0) {
                TG_TRY(attend(crowd, first + 64 * word + tg_take_bit(&report->needy[word]), seconds,
                              &searches));
            }
        }
    }
    return THRONG_OK;
}
