/* Rows for whole-map fields, and for sampling. */
#include "bench/peers.h"

#include <math.h>
#include <stdlib.h>

enum {
    FIELD_TRIALS = 15,
    PROBES = 8
};

typedef struct field_trial {
    const scene *place;
    throng_flow *flow;
    throng_field_def def;
    throng_field field;
    throng_vec2 probes[PROBES];
    float costs[PROBES];
    const field_peer *peer;
    void *peer_state;
} field_trial;

static field_trial begin_trials(const scene *place, throng_solver solver,
                                throng_coverage coverage) {
    field_trial trials = {
        .place = place, .flow = place->stage.flow, .def = throng_field_default_def()};
    trials.def.solver = solver;
    trials.def.coverage = coverage;
    for (int32_t probe = 0; probe < PROBES; probe++) {
        trials.probes[probe] = scene_position(place, 1000 + probe);
    }
    return trials;
}

static void choose_goal(void *state, int32_t trial) {
    field_trial *trials = state;
    trials->def.goal = throng_goal_point(scene_position(trials->place, trial));
}

static void solve_field(void *state, int32_t trial) {
    (void)trial;
    field_trial *trials = state;
    MUST(throng_flow_request(trials->flow, &trials->def, &trials->field));
    MUST(throng_flow_update(trials->flow, THRONG_NO_BUDGET));
}

static void check_field(void *state, int32_t trial) {
    (void)trial;
    field_trial *trials = state;
    const throng_vec2 goal = trials->def.goal.low;
    for (int32_t index = 0; index < PROBES; index++) {
        const throng_vec2 probe = trials->probes[index];
        MUST(throng_flow_cost(trials->flow, trials->field, probe, &trials->costs[index]));
        insist(trials->costs[index] < INFINITY &&
                   trials->costs[index] >= 0.999F * hypotf(probe.x - goal.x, probe.y - goal.y),
               "our field reaches the island, and no cost beats the straight line");
    }
    MUST(throng_flow_release(trials->flow, trials->field));
}

static throng_cell cell_of(throng_vec2 point) {
    return (throng_cell){(int32_t)point.x, (int32_t)point.y};
}

static void solve_peer(void *state, int32_t trial) {
    (void)trial;
    const field_trial *trials = state;
    trials->peer->solve(trials->peer_state, cell_of(trials->def.goal.low));
}

/* The peer cuts corners and knows no weights, so it may only ever be cheaper; except that its steps
 * are up to 8.3% longer than the Eikonal solver's straight lines. */
static void check_peer(void *state, int32_t trial) {
    (void)trial;
    const field_trial *trials = state;
    const float allowance = trials->def.solver == THRONG_SOLVER_EIKONAL ? 1.083F : 1.001F;
    const throng_vec2 goal = trials->def.goal.low;
    for (int32_t index = 0; index < PROBES; index++) {
        const throng_vec2 probe = trials->probes[index];
        const float cost = trials->peer->cost_at(trials->peer_state, cell_of(probe));
        insist(cost <= trials->costs[index] * allowance &&
                   cost >= 0.99F * hypotf(probe.x - goal.x, probe.y - goal.y),
               "the peer's field agrees with ours");
    }
}

static contestant field_contestant(field_trial *trials) {
    return (contestant){trials, choose_goal, solve_field, check_field};
}

result row_field(scene *place, int32_t setting) {
    field_trial trials = begin_trials(place, (throng_solver)setting, THRONG_COVER_MAP_COSTS);
    trials.peer = find_field_peer();
    if (trials.peer == NULL) {
        return time_alone(field_contestant(&trials), FIELD_TRIALS, 1);
    }
    trials.peer_state = trials.peer->open(place);
    result outcome = race(field_contestant(&trials),
                          (contestant){&trials, NULL, solve_peer, check_peer}, FIELD_TRIALS, 1);
    outcome.peer = trials.peer->name;
    trials.peer->close(trials.peer_state);
    return outcome;
}

result row_field_threads(scene *place, int32_t setting) {
    world worlds[2] = {0};
    field_trial trials[2];
    for (int32_t index = 0; index < 2; index++) {
        throng_grid_def def = place->def;
        def.runtime.jobs.worker_count = index == 0 ? setting : 1;
        MUST(throng_grid_create(&def, &worlds[index].grid));
        MUST(throng_flow_create(worlds[index].grid, &(throng_flow_def){0}, &worlds[index].flow));
        trials[index] = begin_trials(place, THRONG_SOLVER_EIKONAL, THRONG_COVER_MAP);
        trials[index].flow = worlds[index].flow;
    }
    result outcome =
        race(field_contestant(&trials[0]), field_contestant(&trials[1]), FIELD_TRIALS, 1);
    outcome.peer = "Throng on one thread";
    for (int32_t probe = 0; probe < PROBES; probe++) {
        insist(trials[0].costs[probe] == trials[1].costs[probe], "threads change no cost");
    }
    world_close(&worlds[0]);
    world_close(&worlds[1]);
    return outcome;
}

result time_whole_fields(const scene *place, int32_t count, double per_trial) {
    field_trial trials = begin_trials(place, THRONG_SOLVER_EIKONAL, THRONG_COVER_MAP);
    return time_alone(field_contestant(&trials), count, per_trial);
}

result row_tile(scene *place, int32_t setting) {
    (void)setting;
    return time_whole_fields(place, FIELD_TRIALS,
                             throng_grid_describe(place->stage.grid).sector_count);
}

enum {
    SAMPLES = 10000
};

typedef struct sample_trial {
    field_trial solved;
    throng_vec2 positions[SAMPLES];
    throng_steer steers[SAMPLES];
} sample_trial;

static void scatter_army(void *state, int32_t trial) {
    sample_trial *trials = state;
    places picker = trials->solved.place->picker;
    const throng_vec2 camp = scene_position(trials->solved.place, trial + 1);
    for (int32_t index = 0; index < SAMPLES; index++) {
        trials->positions[index] = places_near(&picker, camp, 80);
    }
}

static void sample_army(void *state, int32_t trial) {
    (void)trial;
    sample_trial *trials = state;
    MUST(throng_flow_sample_many(trials->solved.flow, trials->solved.field, trials->positions,
                                 SAMPLES, trials->steers));
}

static void check_army(void *state, int32_t trial) {
    (void)trial;
    const sample_trial *trials = state;
    for (int32_t index = 0; index < SAMPLES; index++) {
        insist(trials->steers[index].state <= THRONG_STEER_ARRIVED, "every unit has a direction");
    }
}

result row_sample(scene *place, int32_t setting) {
    (void)setting;
    sample_trial *trials = bench_allocate(1, sizeof *trials);
    trials->solved = begin_trials(place, THRONG_SOLVER_EIKONAL, THRONG_COVER_MAP);
    choose_goal(&trials->solved, 0);
    solve_field(&trials->solved, 0);
    const result outcome =
        time_alone((contestant){trials, scatter_army, sample_army, check_army}, 31, SAMPLES);
    free(trials);
    return outcome;
}
