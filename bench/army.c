#include "bench/army.h"

#include <math.h>
#include <stdlib.h>

void army_tick(void *state, int32_t trial) {
    (void)trial;
    const army *host = state;
    throng_grid_update(host->stage->grid);
    MUST(throng_flow_update(host->stage->flow, THRONG_NO_BUDGET));
    MUST(throng_crowd_update(host->crowd, 0.05F));
}

static void add_squad(army *host, throng_vec2 camp, throng_vec2 goal) {
    throng_vec2 spots[ARMY_SQUAD];
    throng_unit_def def = throng_unit_default_def();
    MUST(throng_crowd_find_room(host->crowd, def.mover, camp, ARMY_SQUAD, spots));
    for (int32_t index = 0; index < ARMY_SQUAD; index++) {
        def.position = spots[index];
        host->journeys[host->count + index] = (journey){spots[index], goal};
        MUST(throng_crowd_add_unit(host->crowd, &def, &host->units[host->count + index]));
    }
    throng_order_def order = throng_order_default_def();
    order.goal = throng_goal_point(goal);
    MUST(throng_crowd_move(host->crowd, host->units + host->count, ARMY_SQUAD, &order));
    host->count += ARMY_SQUAD;
}

army raise_army(scene *place, int32_t count) {
    army host = {.stage = &place->stage,
                 .units = bench_allocate((size_t)count, sizeof(throng_unit)),
                 .journeys = bench_allocate((size_t)count, sizeof(journey))};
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
    for (int32_t done = 0; done < ARMY_WARMING_TICKS; done++) {
        army_tick(&host, 0);
    }
    return host;
}

void disband_army(army *host) {
    throng_crowd_destroy(host->crowd);
    free(host->units);
    free(host->journeys);
}
