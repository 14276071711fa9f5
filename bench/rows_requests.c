/* The whole life of a request, among few others and among many. */
#include "bench/bench.h"

#include <stdlib.h>

enum {
    SIDE = 250,
    FEW = 1000,
    MANY = 30000,
    CALLS_PER_TICK = 10,
    BUDGET = 100,
    /* With goals of their own only one in this many has a start, or tiles would take a gigabyte. */
    REQUESTS_PER_START = 25
};

typedef struct request_trial {
    throng_flow *flow;
    bool shares_goal;
    int32_t count;
    throng_vec2 positions[MANY];
    throng_field fields[MANY];
} request_trial;

static void run_tick(const request_trial *trials) {
    MUST(throng_flow_update(trials->flow, BUDGET));
    insist(throng_flow_describe(trials->flow).work >= 0, "the flow describes itself");
}

static void request_all(request_trial *trials) {
    throng_field_def def = throng_field_default_def();
    for (int32_t index = 0; index < trials->count; index++) {
        const float radius = trials->shares_goal ? 0 : 1 + (float)index / MANY;
        def.goal = throng_goal_circle(trials->positions[trials->shares_goal ? 0 : index], radius);
        def.starts = &trials->positions[index];
        def.start_count = trials->shares_goal || index % REQUESTS_PER_START == 0;
        def.priority = index % 100;
        MUST(throng_flow_request(trials->flow, &def, &trials->fields[index]));
        if (index % CALLS_PER_TICK == 0) {
            run_tick(trials);
        }
    }
}

static void live_and_release(void *state, int32_t trial) {
    (void)trial;
    request_trial *trials = state;
    request_all(trials);
    MUST(throng_flow_update(trials->flow, THRONG_NO_BUDGET));
    insist(throng_flow_describe(trials->flow).field_count ==
               (trials->shares_goal ? 1 : trials->count),
           "only equal goals share a field");
    (void)throng_flow_hash(trials->flow);
    for (int32_t index = 0; index < trials->count; index++) {
        throng_field_info info;
        MUST(throng_flow_describe_field(trials->flow, trials->fields[index], &info));
        insist(info.state != THRONG_FIELD_PENDING, "every request was served");
        MUST(throng_flow_release(trials->flow, trials->fields[index]));
        if (index % CALLS_PER_TICK == 0) {
            run_tick(trials);
        }
    }
}

static result time_requests(request_trial *trials, int32_t count) {
    trials->count = count;
    return time_alone((contestant){trials, NULL, live_and_release, NULL}, 5, count);
}

result row_requests(scene *place, int32_t setting) {
    open_generated_scene(place, THRONG_TERRAIN_CLIFFS, SIDE, 1);
    request_trial *trials = bench_allocate(1, sizeof *trials);
    trials->flow = place->stage.flow;
    trials->shares_goal = setting != 0;
    for (int32_t index = 0; index < MANY; index++) {
        trials->positions[index] = scene_position(place, index);
    }
    const double among_few = time_requests(trials, FEW).ours.median;
    result outcome = time_requests(trials, MANY);
    outcome.extra_name = "us_among_1000";
    outcome.extra = among_few;
    free(trials);
    return outcome;
}
