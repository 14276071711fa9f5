/* The whole track of a point that follows a field. */
#ifndef CLI_TRACK_H
#define CLI_TRACK_H

#include "cli/world.h"

/* All zeros is ready for use. Free the waypoints when done. */
typedef struct track {
    throng_waypoint *waypoints;
    int32_t count, capacity;
    throng_steer_state end;
} track;

static inline throng_place place_of_waypoint(const throng_waypoint *waypoint) {
    return (throng_place){waypoint->position, waypoint->level};
}

bool track_follow(track *trail, const world *scene, throng_field field, throng_place start);

#endif
