/* Rows for crowds. */
#include "bench/army.h"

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

result row_crowd(scene *place, int32_t setting) {
    army host = raise_army(place, setting);
    result outcome = time_alone((contestant){&host, NULL, army_tick, NULL}, TIMED_TICKS, 1);
    outcome.extra_name = "share_moving";
    outcome.extra = share_moving(&host);
    disband_army(&host);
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
