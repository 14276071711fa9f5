#include "cli/track.h"

#include "base/memory.h"

static bool grow(track *trail) {
    const int32_t capacity = 2 * trail->capacity + 4096;
    throng_waypoint *grown =
        trail->capacity < INT32_MAX / 4
            ? tg_reallocate(trail->waypoints, (uint64_t)capacity, sizeof *grown)
            : NULL;
    if (grown == NULL) {
        return complain("out of memory");
    }
    trail->waypoints = grown;
    trail->capacity = capacity;
    return true;
}

bool track_follow(track *trail, const world *scene, throng_field field, throng_place start) {
    trail->count = 1;
    do {
        if (trail->count >= trail->capacity && !grow(trail)) {
            return false;
        }
        const int32_t first = trail->count - 1;
        throng_track piece;
        if (!succeeded(throng_flow_trace_at(scene->flow, field, start, trail->waypoints + first,
                                            trail->capacity - first, &piece),
                       "follow the field")) {
            return false;
        }
        trail->count = first + piece.count;
        trail->end = piece.end;
        start = place_of_waypoint(&trail->waypoints[trail->count - 1]);
        /* A unit led out of a wall may come out beside the corridor. */
        const bool is_lost = trail->end == THRONG_STEER_OUTSIDE && piece.count > 1;
        if (is_lost &&
            (!succeeded(throng_flow_extend_at(scene->flow, field, &start, 1), "extend the field") ||
             !succeeded(throng_flow_update(scene->flow, THRONG_NO_BUDGET), "extend the field"))) {
            return false;
        }
        trail->end = is_lost ? THRONG_STEER_MOVING : trail->end;
    } while (trail->end == THRONG_STEER_MOVING);
    return true;
}
