#include "bench/army.h"

#include "base/hash.h"

#include <math.h>
#include <stdlib.h>

void army_tick(void *state, int32_t trial) {
    (void)trial;
    const army *host = state;
    throng_grid_update(host->stage->grid);
    MUST(throng_flow_update(host->stage->flow, THRONG_NO_BUDGET));
    MUST(throng_crowd_update(host->crowd, 0.05F));
}

static void plan_squad(const army *host, scene *place, int32_t first) {
    const throng_vec2 camp = scene_spot(place, first / ARMY_SQUAD);
    throng_vec2 goal = camp;
    for (int32_t attempt = 0; attempt < 100 && hypotf(goal.x - camp.x, goal.y - camp.y) < 70;
         attempt++) {
        goal = places_near(&place->picker, camp, 150);
    }
    throng_vec2 spots[ARMY_SQUAD];
    MUST(throng_crowd_find_room(host->crowd, throng_unit_default_def().mover, camp, ARMY_SQUAD,
                                spots));
    for (int32_t index = 0; index < ARMY_SQUAD; index++) {
        host->journeys[first + index] = (journey){spots[index], goal};
    }
}

static void add_squad(army *host) {
    throng_unit_def def = throng_unit_default_def();
    for (int32_t index = host->count; index < host->count + ARMY_SQUAD; index++) {
        def.position = host->journeys[index].start;
        MUST(throng_crowd_add_unit(host->crowd, &def, &host->units[index]));
    }
    throng_order_def order = throng_order_default_def();
    order.goal = throng_goal_point(host->journeys[host->count].goal);
    MUST(throng_crowd_move(host->crowd, host->units + host->count, ARMY_SQUAD, &order));
    host->count += ARMY_SQUAD;
}

/* Fills every slot and frees them in a scattered order, as a long war would. */
static void scatter_slots(const army *host, const scene *place, int32_t count) {
    throng_unit_def def = throng_unit_default_def();
    def.position = scene_spot(place, 0);
    for (int32_t index = 0; index < count; index++) {
        MUST(throng_crowd_add_unit(host->crowd, &def, &host->units[index]));
    }
    for (int32_t left = count; left > 0; left--) {
        throng_unit *chosen = &host->units[tg_hash(1, (uint32_t)left) % (uint32_t)left];
        MUST(throng_crowd_remove_unit(host->crowd, *chosen));
        *chosen = host->units[left - 1];
    }
}

static army muster(scene *place, int32_t count, bool is_mixed) {
    army host = {.stage = &place->stage,
                 .units = bench_allocate((size_t)count, sizeof(throng_unit)),
                 .journeys = bench_allocate((size_t)count, sizeof(journey))};
    MUST(throng_crowd_create(place->stage.flow, NULL, &host.crowd));
    if (is_mixed) {
        scatter_slots(&host, place, count);
    }
    /* Finding room after units were added sorts them all, so a huge army comes in few batches. */
    const int32_t batch = count > 100000 ? count / 100 : ARMY_SQUAD;
    for (int32_t planned = ARMY_SQUAD; planned <= count; planned += ARMY_SQUAD) {
        plan_squad(&host, place, planned - ARMY_SQUAD);
        while ((planned % batch == 0 || planned == count) && host.count < planned) {
            add_squad(&host);
        }
    }
    for (int32_t done = 0; done < ARMY_WARMING_TICKS; done++) {
        army_tick(&host, 0);
    }
    return host;
}

army raise_army(scene *place, int32_t count) {
    return muster(place, count, false);
}

army raise_mixed_army(scene *place, int32_t count) {
    return muster(place, count, true);
}

void disband_army(army *host) {
    throng_crowd_destroy(host->crowd);
    free(host->units);
    free(host->journeys);
}

int32_t army_map_side(int32_t count) {
    return (int32_t)fmax(sqrt(count * 25.0), 300);
}

void add_viewers(throng_fog *fog, throng_viewer *viewers, int32_t count, int32_t players) {
    for (int32_t index = 0; index < count; index++) {
        const throng_viewer_def def = {
            {1, 1}, 16, 2, index / ARMY_SQUAD % players, THRONG_SIGHT_FLOOD};
        MUST(throng_fog_add_viewer(fog, &def, &viewers[index]));
    }
}
