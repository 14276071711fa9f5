/* From the search's stops to timed points, and from those to a position at any time. */
#include "tide/step.h"

/* A closed figure of equal sides, which a walker that never stops goes round instead of waiting.
 * It stays within the cell, where the ground is level and dry for the whole wait. */
typedef struct lap {
    int32_t sides;
    double longest_side;  /* in cells */
    double corners[8][2]; /* for a side of 1; the last is where it began */
} lap;

#define LEAN 0.70710678118654752

static const lap octagon = {8,
                            0.2,
                            {{1, 0},
                             {1 + LEAN, LEAN},
                             {1 + LEAN, 1 + LEAN},
                             {1, 1 + 2 * LEAN},
                             {0, 1 + 2 * LEAN},
                             {-LEAN, 1 + LEAN},
                             {-LEAN, LEAN},
                             {0, 0}}};

/* For a start away from its cell's centre: this one fits even from a corner. */
static const lap rhombus = {4, 0.38, {{0.96, 0.28}, {1.24, 1.24}, {0.28, 0.96}, {0, 0}}};

static const lap *lap_at(tg_tide_position position) {
    return tg_squared_gap(position, tg_centre_position(position.cell)) == 0 ? &octagon : &rhombus;
}

/* The search leaves each cell as soon as it can, so it follows the ebb down a slope with a wait at
 * every step. One wait higher up is safer and looks better, and arrives at the same time. */
static void move_waits_uphill(const tg_walk *walk, tg_stop *stops, int32_t count) {
    for (int32_t index = count - 1; index > 0; index--) {
        tg_stop *here = &stops[index];
        tg_stop *before = &stops[index - 1];
        if (tg_walk_floods(walk, here->position.cell) && here->wait <= before->slack &&
            tg_walk_height(walk, before->position.cell) >=
                tg_walk_height(walk, here->position.cell)) {
            before->wait += here->wait;
            here->wait = 0;
        }
    }
}

/* How many points a stop's wait takes. The next step absorbs a mere instant. */
static int32_t points_for_wait(const tg_walk *walk, const tg_stop *stop) {
    if (stop->wait < walk->instant) {
        return 0;
    }
    if (!walk->def->never_stops) {
        return 1;
    }
    const lap *figure = lap_at(stop->position);
    const double laps = stop->wait / (figure->sides * figure->longest_side * walk->cell_time);
    return figure->sides * (1 + (int32_t)tg_min_double(laps, THRONG_MAX_TIDE_POINTS));
}

/* Times stay in order even if the clock is too coarse for a step. */
static void add_point(throng_tide *tide, double x, double y, double time) {
    const tg_frame *frame = &tide->grid->frame;
    const int32_t count = tide->points.count;
    const throng_tide_point point = {
        frame->origin.x + x * frame->cell_size, frame->origin.y + y * frame->cell_size,
        count > 0 ? tg_max_double(time, tide->points.items[count - 1].time) : time};
    TG_APPEND(&tide->points, point);
}

/* Circles from the latest point until a time. A lap's size follows from a side's time as the clock
 * rounds it, so the speed is right however late it is and however small the lap. */
static void add_laps(throng_tide *tide, const tg_walk *walk, tg_tide_position position,
                     int32_t count, double until) {
    const lap *figure = lap_at(position);
    const tg_tide_position centre = tg_centre_position(position.cell);
    for (; count > 0; count -= figure->sides) {
        const double begun = tide->points.items[tide->points.count - 1].time;
        const double side_time = tg_max_double((begun + (until - begun) / count) - begun, 0);
        const double side = tg_min_double(side_time / walk->cell_time, figure->longest_side * 1.03);
        const double x = position.x <= centre.x ? side : -side;
        const double y = position.y <= centre.y ? side : -side;
        for (int32_t corner = 0; corner < figure->sides; corner++) {
            add_point(tide, position.x + x * figure->corners[corner][0],
                      position.y + y * figure->corners[corner][1],
                      begun + (corner + 1) * side_time);
        }
    }
}

/* Returns how long the walk takes. */
static double add_points(throng_tide *tide, const tg_walk *walk) {
    double elapsed = 0;
    for (int32_t index = 0; index < tide->stops.count; index++) {
        const tg_stop *stop = &tide->stops.items[index];
        elapsed +=
            index > 0 ? tg_step_between(walk, stop[-1].position, stop->position).duration : 0;
        add_point(tide, stop->position.x, stop->position.y, walk->def->start_time + elapsed);
        elapsed += stop->wait;
        const int32_t count = points_for_wait(walk, stop);
        if (walk->def->never_stops) {
            add_laps(tide, walk, stop->position, count, walk->def->start_time + elapsed);
        } else if (count > 0) {
            add_point(tide, stop->position.x, stop->position.y, walk->def->start_time + elapsed);
        }
    }
    return elapsed;
}

throng_status tg_tide_lay_out(throng_tide *tide, const tg_walk *walk, throng_tide_route *route) {
    move_waits_uphill(walk, tide->stops.items, tide->stops.count);
    int64_t count = tide->stops.count;
    for (int32_t index = 0; index < tide->stops.count; index++) {
        count += points_for_wait(walk, &tide->stops.items[index]);
    }
    if (count > THRONG_MAX_TIDE_POINTS) {
        return THRONG_LIMIT_REACHED;
    }
    TG_TRY(TG_RESERVE(tide->allocator, &tide->points, count));
    tide->points.count = 0;
    const double elapsed = add_points(tide, walk);
    route->points = tide->points.items;
    route->count = tide->points.count;
    route->goal_dry_until =
        walk->def->start_time + elapsed +
        tg_water_time_left(walk->water, tg_walk_brim(walk, walk->goal.cell), walk->guard,
                           tg_water_wrap(walk->water, walk->start_phase + elapsed));
    return THRONG_OK;
}

throng_vec2 throng_tide_position_at(const throng_tide_route *route, double time) {
    const bool is_number = time <= INFINITY;
    if (route->count <= 0 || !is_number) {
        return (throng_vec2){NAN, NAN};
    }
    const throng_tide_point *from = route->points;
    const throng_tide_point *to = from + route->count - 1;
    if (time <= from->time || time >= to->time) {
        const throng_tide_point *end = time >= to->time ? to : from;
        return (throng_vec2){(float)end->x, (float)end->y};
    }
    while (to - from > 1) {
        const throng_tide_point *middle = from + (to - from) / 2;
        *(middle->time <= time ? &from : &to) = middle;
    }
    const double share = (time - from->time) / (to->time - from->time);
    return (throng_vec2){(float)(from->x + (to->x - from->x) * share),
                         (float)(from->y + (to->y - from->y) * share)};
}
