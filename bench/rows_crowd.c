/* Rows for crowds. */
#include "bench/peers.h"

#include <math.h>
#include <stdlib.h>

#define TICK 0.05F

enum {
    SQUAD = 250,
    WARMING_TICKS = 100,
    TIMED_TICKS = 101
};

typedef struct army {
    world *stage;
    throng_crowd *crowd;
    throng_unit *units;
    int32_t count;
} army;

static void tick(void *state, int32_t trial) {
    (void)trial;
    const army *host = state;
    throng_grid_update(host->stage->grid);
    MUST(throng_flow_update(host->stage->flow, THRONG_NO_BUDGET));
    MUST(throng_crowd_update(host->crowd, TICK));
}

static void add_squad(army *host, throng_vec2 camp, throng_vec2 goal) {
    throng_vec2 spots[SQUAD];
    throng_unit_def def = throng_unit_default_def();
    MUST(throng_crowd_find_room(host->crowd, def.mover, camp, SQUAD, spots));
    for (int32_t index = 0; index < SQUAD; index++) {
        def.position = spots[index];
        MUST(throng_crowd_add_unit(host->crowd, &def, &host->units[host->count + index]));
    }
    throng_order_def order = throng_order_default_def();
    order.goal = throng_goal_point(goal);
    MUST(throng_crowd_move(host->crowd, host->units + host->count, SQUAD, &order));
    host->count += SQUAD;
}

/* Squads camp all over the map, and each marches to a place at least 70 cells off. */
static army raise_army(scene *place, int32_t count) {
    army host = {.stage = &place->stage,
                 .units = bench_allocate((size_t)count, sizeof(throng_unit))};
    MUST(throng_crowd_create(place->stage.flow, NULL, &host.crowd));
    for (int32_t squad = 0; host.count < count; squad++) {
        const throng_vec2 camp = scene_spot(place, squad);
        throng_vec2 goal = camp;
        for (int32_t attempt = 0; attempt < 100 && hypotf(goal.x - camp.x, goal.y - camp.y) < 70;
             attempt++) {
            goal = places_near(&place->picker, camp, 150);
        }
        add_squad(&host, camp, goal);
    }
    for (int32_t done = 0; done < WARMING_TICKS; done++) {
        tick(&host, 0);
    }
    return host;
}

static double share_moving(const army *host) {
    int32_t moving = 0;
    for (int32_t index = 0; index < host->count; index++) {
        throng_unit_state state = THRONG_UNIT_IDLE;
        MUST(throng_crowd_read(host->crowd, &host->units[index], 1, NULL, NULL, &state));
        moving += state == THRONG_UNIT_MOVING || state == THRONG_UNIT_STUCK;
    }
    return (double)moving / host->count;
}

result row_crowd(scene *place, int32_t setting) {
    army host = raise_army(place, setting);
    result outcome = time_alone((contestant){&host, NULL, tick, NULL}, TIMED_TICKS, 1);
    outcome.extra_name = "share_moving";
    outcome.extra = share_moving(&host);
    throng_crowd_destroy(host.crowd);
    free(host.units);
    return outcome;
}

/* The map grows with the army, so that squads meet equally often. */
static result row_crowd_on(scene *place, int32_t count, int32_t threads) {
    open_generated_scene(place, THRONG_TERRAIN_CLIFFS, (int32_t)fmax(sqrt(count * 25.0), 300),
                         threads);
    return row_crowd(place, count);
}

result row_crowd_sized(scene *place, int32_t setting) {
    return row_crowd_on(place, setting, 1);
}

result row_crowd_threads(scene *place, int32_t setting) {
    return row_crowd_on(place, setting, 2);
}
