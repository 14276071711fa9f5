#include "tests/army.h"

army *raise_army(world scene) {
    army *host = allocate(1, sizeof *host);
    host->scene = scene;
    if (scene.grid == NULL) {
        build_world(&host->scene);
    }
    OK(throng_crowd_create(host->scene.flow, NULL, &host->crowd));
    return host;
}

void disband(army *host) {
    throng_crowd_destroy(host->crowd);
    free_world(&host->scene);
    free(host);
}

int recruit(army *host, int count, throng_vec2 centre, float radius, int player) {
    const int first = host->count;
    throng_unit_def def = throng_unit_default_def();
    def.mover.radius = radius;
    def.player = player;
    REQUIRE(first + count <= ARMY_LIMIT, "too many units");
    OK(throng_crowd_find_room(host->crowd, def.mover, centre, count, host->positions + first));
    for (; host->count < first + count; host->count++) {
        def.position = host->positions[host->count];
        host->radii[host->count] = radius;
        OK(throng_crowd_add_unit(host->crowd, &def, &host->units[host->count]));
    }
    return first;
}

void put_unit(const army *host, int index, throng_vec2 position) {
    throng_unit_def def;
    OK(throng_crowd_get_unit(host->crowd, host->units[index], &def));
    def.position = position;
    OK(throng_crowd_set_unit(host->crowd, host->units[index], &def));
}

void order_to(army *host, int first, int count, throng_vec2 goal, throng_formation formation) {
    throng_order_def def = throng_order_default_def();
    def.goal = throng_goal_point(goal);
    def.formation = formation;
    OK(throng_crowd_move(host->crowd, host->units + first, count, &def));
}

void run_ticks(army *host, int ticks) {
    for (; ticks > 0; ticks--) {
        settle(&host->scene);
        OK(throng_crowd_update(host->crowd, 0.05F));
        OK(throng_crowd_read(host->crowd, host->units, host->count, host->positions,
                             host->velocities, host->states));
        for (int index = 0; index < host->count; index++) {
            const throng_vec2 here = host->positions[index];
            const double needed = host->radii[index] - 0.01;
            /* Clearance is quicker to ask for, and settles most cases. */
            REQUIRE(cell_info(&host->scene, (int)here.x, (int)here.y).clearance > needed + 1 ||
                        distance_to_wall(&host->scene, here, needed) >= needed,
                    "unit %d at %f,%f is in a wall", index, here.x, here.y);
        }
    }
}

int count_state(const army *host, int first, int count, throng_unit_state state) {
    int found = 0;
    for (int index = first; index < first + count; index++) {
        found += host->states[index] == state;
    }
    return found;
}

int run_to_rest(army *host, int most_ticks) {
    for (int ticks = 1;; ticks++) {
        run_ticks(host, 1);
        const int moving = count_state(host, 0, host->count, THRONG_UNIT_MOVING) +
                           count_state(host, 0, host->count, THRONG_UNIT_STUCK);
        if (moving == 0) {
            return ticks;
        }
        REQUIRE(ticks < most_ticks, "%d units are still on their way", moving);
    }
}

double worst_overlap(const army *host) {
    double worst = 0;
    for (int one = 0; one < host->count; one++) {
        for (int other = 0; other < one; other++) {
            worst = fmax(worst, 1 - distance(host->positions[one], host->positions[other]) /
                                        (host->radii[one] + host->radii[other]));
        }
    }
    return worst;
}
