/* Workers bring ore from the mine to the hall. It buys recruits, and workshops that let the factory
 * turn them out faster. */
#include "examples/skirmish/rules.h"

enum {
    LOAD = 12,
    DIGGING_TICKS = SECOND,
    WORKSHOP_COST = 20,
    RECRUITS_PER_SECOND = 6 /* and one more for each workshop */
};

void skirmish_start_work(skirmish *game, skirmish_unit *unit) {
    if (unit->kind == SKIRMISH_WORKER) {
        unit->task = SKIRMISH_FETCHING;
        skirmish_send(game, unit, goal_at(game->state->bases[unit->base].mine));
    } else {
        unit->task = SKIRMISH_RALLYING;
        skirmish_resume(game, unit);
    }
}

void skirmish_worker_arrives(skirmish *game, skirmish_unit *worker) {
    skirmish_state *state = game->state;
    if (worker->task == SKIRMISH_FETCHING) {
        worker->task = SKIRMISH_DIGGING;
        worker->dug_at = state->tick + DIGGING_TICKS;
    } else if (worker->task == SKIRMISH_CARRYING) {
        state->bases[worker->base].ore += LOAD;
        state->score.ore_harvested += LOAD;
        skirmish_start_work(game, worker);
    }
}

void skirmish_dig(skirmish *game) {
    skirmish_state *state = game->state;
    for (int32_t index = 0; index < state->unit_count; index++) {
        skirmish_unit *worker = &state->units[index];
        if (worker->task == SKIRMISH_DIGGING && state->tick >= worker->dug_at) {
            worker->task = SKIRMISH_CARRYING;
            skirmish_send(game, worker, goal_at(state->bases[worker->base].hall));
        }
    }
}

/* Where a tank can go, so can the rest. */
static throng_placement survey(const skirmish *game, int32_t base, skirmish_box site) {
    const skirmish_base *home = &game->state->bases[base];
    const throng_goal places[] = {goal_at(home->mine), goal_at(home->hall), goal_at(home->factory),
                                  throng_goal_point(home->rally_point)};
    throng_placement_def def = throng_placement_default_def();
    def.shape = shape_of(site);
    def.mover = skirmish_mover(SKIRMISH_TANK, skirmish_player(base));
    def.goals = places;
    def.goal_count = sizeof places / sizeof places[0];
    throng_placement placement;
    skirmish_require(throng_search_check_placement(game->search, &def, &placement));
    return placement;
}

static bool is_occupied(const skirmish *game, skirmish_box site) {
    int32_t count = 0;
    skirmish_require(throng_crowd_find_under(game->world.crowd, shape_of(site), NULL, 0, &count));
    return count > 0;
}

/* Tries one plot. A stride that shares no factor with their number comes to each in turn. */
void skirmish_build(skirmish *game, int32_t base) {
    skirmish_base *home = &game->state->bases[base];
    if (home->ore < WORKSHOP_COST) {
        return;
    }
    const skirmish_box site = skirmish_plot(game, base, home->plots_tried++ * 7 % SKIRMISH_PLOTS);
    const throng_placement placement = survey(game, base, site);
    if (placement.cuts_off) {
        game->state->score.workshops_refused++;
    } else if (placement.is_free && !is_occupied(game, site)) {
        skirmish_raise_building(game, site);
        home->workshops[home->workshop_count++] = site;
        home->ore -= WORKSHOP_COST;
        game->state->score.workshops_built++;
    }
}

void skirmish_train(skirmish *game, int32_t base) {
    skirmish_base *home = &game->state->bases[base];
    skirmish_unit *units = units_of_base(game->state, base);
    int32_t quota = RECRUITS_PER_SECOND + home->workshop_count;
    for (int32_t index = 0; index < units_per_base(game->state) && quota > 0; index++) {
        skirmish_unit *recruit = &units[index];
        const int32_t cost = skirmish_types[recruit->kind].cost;
        if (recruit->task == SKIRMISH_DEAD && home->ore >= cost) {
            home->ore -= cost;
            quota--;
            skirmish_spawn(game, recruit, home->factory_door);
            skirmish_start_work(game, recruit);
            game->state->score.recruits_trained++;
        }
    }
}
