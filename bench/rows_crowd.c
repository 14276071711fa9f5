/* Rows for crowds. */
#include "bench/army.h"
#include "bench/peers.h"

#include <math.h>

enum {
    TIMED_TICKS = 101
};

static double share_moving(const army *host) {
    int32_t moving = 0;
    for (int32_t index = 0; index < host->count; index++) {
        throng_unit_state state = THRONG_UNIT_IDLE;
        MUST(throng_crowd_read(host->crowd, &host->units[index], 1, NULL, NULL, &state));
        moving += state == THRONG_UNIT_MOVING || state == THRONG_UNIT_STUCK;
    }
    return (double)moving / host->count;
}

typedef struct rival {
    const crowd_peer *peer;
    void *mesh, *crowd;
} rival;

static void rival_tick(void *state, int32_t trial) {
    (void)trial;
    const rival *other = state;
    other->peer->step(other->crowd, 0.05F);
}

static void raise_rival(rival *other, const scene *place, const army *host) {
    other->mesh = find_mesh_peer()->build(place);
    other->crowd = other->peer->open(other->mesh, host->count);
    for (int32_t index = 0; index < host->count; index++) {
        other->peer->add(other->crowd, host->journeys[index].start, host->journeys[index].goal);
    }
    for (int32_t tick = 0; tick < ARMY_WARMING_TICKS; tick++) {
        rival_tick(other, tick);
    }
}

static void disband_rival(const rival *other, int32_t count) {
    int32_t moving = 0;
    for (int32_t index = 0; index < count; index++) {
        const throng_vec2 velocity = other->peer->velocity(other->crowd, index);
        moving += hypotf(velocity.x, velocity.y) > 0.1F;
    }
    insist(moving > count / 2, "the peer's units are moving");
    other->peer->close(other->crowd);
    find_mesh_peer()->close(other->mesh);
}

static result race_crowds(const scene *place, army host, const crowd_peer *peer) {
    rival other = {.peer = peer};
    if (peer != NULL) {
        raise_rival(&other, place, &host);
    }
    result outcome =
        race_peer((contestant){&host, NULL, army_tick, NULL}, "DetourCrowd",
                  (contestant){peer != NULL ? &other : NULL, NULL, rival_tick, NULL}, TIMED_TICKS);
    outcome.extra_name = "share_moving";
    outcome.extra = share_moving(&host);
    insist(outcome.extra > 0.5, "our units are moving");
    if (peer != NULL) {
        disband_rival(&other, host.count);
    }
    disband_army(&host);
    return outcome;
}

result row_crowd(scene *place, int32_t setting) {
    return race_crowds(place, raise_army(place, setting), find_crowd_peer());
}

static result row_crowd_on(scene *place, int32_t count, int32_t threads,
                           army (*raise_host)(scene *, int32_t)) {
    open_generated_scene(place, THRONG_TERRAIN_CLIFFS, army_map_side(count), threads);
    return race_crowds(place, raise_host(place, count), NULL);
}

result row_crowd_sized(scene *place, int32_t setting) {
    return row_crowd_on(place, setting, 1, raise_army);
}

result row_crowd_threads(scene *place, int32_t setting) {
    return row_crowd_on(place, setting, 2, raise_army);
}

result row_crowd_mixed(scene *place, int32_t setting) {
    return row_crowd_on(place, setting, 2, raise_mixed_army);
}
