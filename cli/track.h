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

bool track_follow(track *trail, const world *scene, throng_field field, throng_vec2 start);

#endif
