/* Finding a path: choosing its ends, trying corridors until one lets the unit through, and writing
 * out the waypoints. */
#include "navmesh/search.h"

throng_navmesh_path_def throng_navmesh_path_default_def(void) {
    return (throng_navmesh_path_def){.max_spare = INFINITY};
}

throng_status tg_extend_track(tg_navigator *search, tg_place place) {
    tg_place *track = search->track.items;
    const int32_t count = search->track.count;
    if (count > 0 && tg_points_equal(track[count - 1].point, place.point)) {
        return THRONG_OK;
    }
    /* A point that the track runs straight through is no waypoint, unless it was led out there. */
    if (count > 2 &&
        tg_leftness(track[count - 2].point, track[count - 1].point, place.point) == 0 &&
        tg_progress(track[count - 1].point, track[count - 2].point, place.point) < 0) {
        search->track.count--;
    }
    return TG_PUSH(search->allocator, &search->track, place);
}

/* Sets the touches from the bends, unless the path turns out to be barred. */
static throng_status widen(tg_navigator *search, bool *is_barred) {
    *is_barred = false;
    search->touches.count = 0;
    TG_TRY(TG_PUSH(search->allocator, &search->touches, search->bends.items[0]));
    for (int32_t leg = 0; leg < search->bends.count - 1; leg++) {
        TG_TRY(tg_survey_leg(search, leg));
        TG_TRY(tg_find_gates(search, leg, is_barred));
        TG_TRY(*is_barred ? THRONG_OK : tg_thread_leg(search, leg));
    }
    return THRONG_OK;
}

/* Extends the track up to the goal, by the corridor or a shorter way, unless both are barred. */
static throng_status take_corridor(tg_navigator *search, tg_place start, tg_place goal, bool quick,
                                   bool *is_barred) {
    bool is_shorter = false;
    TG_TRY(tg_pull_taut(search, start, goal));
    TG_TRY(quick ? THRONG_OK : tg_shorten(search, &is_shorter));
    if (search->radius > 0) {
        TG_TRY(widen(search, is_barred));
        if (*is_barred && is_shorter) {
            TG_TRY(tg_pull_taut(search, start, goal));
            TG_TRY(widen(search, is_barred));
        }
        return *is_barred ? THRONG_OK : tg_round_touches(search);
    }
    for (int32_t index = 1; index < search->bends.count - 1; index++) {
        TG_TRY(tg_extend_track(search, search->bends.items[index].place));
    }
    return THRONG_OK;
}

/* Sets `end` to the goal, or to the reachable place nearest the wish, and lays the track up to it.
 * Every round that is barred adds a gate, so they cannot go on for ever. */
static throng_status lay_track(tg_navigator *search, tg_place start, tg_place wish, bool quick,
                               tg_place *end) {
    search->gates.count = 0;
    tg_marks_clear(&search->gated);
    while (!tg_is_in_sight(search, start, *end)) {
        throng_status status = tg_find_corridor(search, start, *end);
        if (status == THRONG_NOT_FOUND) {
            *end = start;
            TG_TRY(tg_nearest_reached(search, wish, end));
            if (tg_is_in_sight(search, start, *end)) {
                break;
            }
            status = tg_find_corridor(search, start, *end);
        }
        TG_TRY(status);
        const int32_t known_gates = search->gates.count;
        bool is_barred = false;
        TG_TRY(take_corridor(search, start, *end, quick, &is_barred));
        if (!is_barred) {
            break;
        }
        *end = search->gates.count > known_gates ? *end : start;
    }
    return tg_extend_track(search, *end);
}

static float spare_towards(tg_navigator *search, tg_place place, tg_spot way, double most) {
    const tg_point end = tg_spot_round(tg_spot_moved(tg_spot_of(place.point), way, most));
    return (float)(tg_sweep(search, place, end).share * most * search->navmesh->step);
}

/* Sideways is square to the mean of the headings in and out. */
static void measure_spare(tg_navigator *search, int32_t index, double most) {
    const tg_place *track = search->track.items;
    const tg_point before = track[tg_max(index - 1, 0)].point;
    const tg_point after = track[tg_min(index + 1, search->track.count - 1)].point;
    tg_place place = track[index];
    if (!tg_triangle_holds(search->mesh, place.edge, place.point)) {
        place = tg_place_near(search, place.point, place.edge);
    }
    const tg_spot in = tg_way_unit(tg_line_way(tg_line_of(before, place.point)));
    const tg_spot out = tg_way_unit(tg_line_way(tg_line_of(place.point, after)));
    const tg_spot left = tg_way_left(tg_way_unit(tg_spot_moved(in, out, 1)));
    if (tg_way_dot(left, left) > 0 && (index > 0 || tg_fits(search, place))) {
        throng_navmesh_waypoint *waypoint = &search->waypoints.items[index];
        waypoint->spare_left = spare_towards(search, place, left, most);
        waypoint->spare_right = spare_towards(search, place, tg_way_scaled(left, -1), most);
    }
}

static throng_status write_path(tg_navigator *search, const throng_navmesh_path_def *def,
                                bool reaches_goal, throng_navmesh_path *path) {
    const throng_navmesh *navmesh = search->navmesh;
    const tg_place *track = search->track.items;
    const int32_t count = search->track.count;
    const double most_spare = tg_min_double(def->max_spare / navmesh->step, 3 * TG_LATTICE_REACH);
    TG_TRY(TG_RESERVE(search->allocator, &search->waypoints, count));
    throng_navmesh_waypoint *waypoints = search->waypoints.items;
    double length = 0;
    for (int32_t index = 0; index < count; index++) {
        waypoints[index] =
            (throng_navmesh_waypoint){.position = tg_navmesh_position(navmesh, track[index].point)};
        length += sqrt(
            (double)tg_squared_distance(track[tg_max(index - 1, 0)].point, track[index].point));
        if (most_spare >= 1) {
            measure_spare(search, index, most_spare);
        }
    }
    /* The caller gets back the ends that they gave, which round to the same points. */
    waypoints[count - 1].position = reaches_goal ? def->goal : waypoints[count - 1].position;
    waypoints[0].position = def->start;
    *path = (throng_navmesh_path){waypoints, count, (float)(length * navmesh->step), reaches_goal};
    return THRONG_OK;
}

throng_status throng_navmesh_find(throng_navmesh_search *search, const throng_navmesh_path_def *def,
                                  throng_navmesh_path *path) {
    const bool is_valid = def != NULL && path != NULL && def->max_spare >= 0;
    TG_TRY(is_valid ? tg_begin_query(search, def->radius) : THRONG_INVALID_ARGUMENT);
    tg_place start;
    tg_place goal;
    TG_TRY(tg_place_at(search, def->start, &start));
    TG_TRY(tg_place_at(search, def->goal, &goal));
    search->track.count = 0;
    TG_TRY(tg_extend_track(search, start));
    TG_TRY(tg_lead_out(search, tg_spot_of(start.point), &start));
    TG_TRY(tg_extend_track(search, start));
    tg_place end = goal;
    TG_TRY(tg_lead_out(search, tg_spot_of(goal.point), &end));
    TG_TRY(lay_track(search, start, goal, def->quick, &end));
    const bool reaches_goal = tg_points_equal(end.point, goal.point) && end.edge == goal.edge;
    return write_path(search, def, reaches_goal, path);
}
