#include "bench/army.h"

#include "base/hash.h"

#include <math.h>
#include <stdlib.h>

army begin_army(scene *place, int32_t capacity) {
    army host = {.stage = &place->stage,
                 .units = bench_allocate((size_t)capacity, sizeof(throng_unit)),
                 .journeys = bench_allocate((size_t)capacity, sizeof(journey))};
    MUST(throng_crowd_create(place->stage.flow, NULL, &host.crowd));
    return host;
}

void enlist(army *host, throng_vec2 position, int32_t player) {
    throng_unit_def def = throng_unit_default_def();
    def.position = position;
    def.player = player;
    host->journeys[host->count] = (journey){position, position};
    MUST(throng_crowd_add_unit(host->crowd, &def, &host->units[host->count++]));
}

void send_units(const army *host, int32_t first, int32_t count, throng_vec2 goal) {
    throng_order_def order = throng_order_default_def();
    order.goal = throng_goal_point(goal);
    MUST(throng_crowd_move(host->crowd, host->units + first, count, &order));
    for (int32_t index = first; index < first + count; index++) {
        host->journeys[index].goal = goal;
    }
}

void army_tick_within(const army *host, int32_t budget) {
    throng_grid_update(host->stage->grid);
    MUST(throng_flow_update(host->stage->flow, budget));
    MUST(throng_crowd_update(host->crowd, 0.05F));
}

void army_tick(void *state, int32_t trial) {
    (void)trial;
    army_tick_within(state, THRONG_NO_BUDGET);
}

double army_share_moving(const army *host) {
    int32_t moving = 0;
    for (int32_t index = 0; index < host->count; index++) {
        throng_unit_state state = THRONG_UNIT_IDLE;
        MUST(throng_crowd_read(host->crowd, &host->units[index], 1, NULL, NULL, &state));
        moving += state == THRONG_UNIT_MOVING || state == THRONG_UNIT_STUCK;
    }
    return (double)moving / host->count;
}

static void add_squad(army *host, scene *place) {
    const throng_vec2 camp = scene_position(place, host->count / ARMY_SQUAD);
    throng_vec2 goal = camp;
    for (int32_t attempt = 0; attempt < 100 && hypotf(goal.x - camp.x, goal.y - camp.y) < 70;
         attempt++) {
        goal = places_near(&place->picker, camp, 150);
    }
    throng_vec2 positions[ARMY_SQUAD];
    MUST(throng_crowd_find_room(host->crowd, throng_unit_default_def().mover, camp, ARMY_SQUAD,
                                positions));
    for (int32_t index = 0; index < ARMY_SQUAD; index++) {
        enlist(host, positions[index], 0);
    }
    send_units(host, host->count - ARMY_SQUAD, ARMY_SQUAD, goal);
}

/* Fills every slot and frees them in a scattered order, as a long war would. */
static void scatter_slots(const army *host, const scene *place, int32_t count) {
    throng_unit_def def = throng_unit_default_def();
    def.position = scene_position(place, 0);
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
    army host = begin_army(place, count);
    if (is_mixed) {
        scatter_slots(&host, place, count);
    }
    while (host.count < count) {
        add_squad(&host, place);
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
            {1, 1}, 16, 2, index / ARMY_SQUAD % players, THRONG_SIGHT_FLOOD, 0};
        MUST(throng_fog_add_viewer(fog, &def, &viewers[index]));
    }
}
