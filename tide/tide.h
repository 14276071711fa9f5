/* A tide's state, and the terms of one walk under it. */
#ifndef TG_TIDE_H
#define TG_TIDE_H

#include "base/heap.h"
#include "grid/grid.h"
#include "tide/water.h"

#define TG_NO_VISIT (-1)
#define TG_BEATEN (-1)

/* A point in cells, and the cell that holds it. */
typedef struct tg_tide_position {
    double x, y;
    throng_cell cell;
} tg_tide_position;

/* A time in each cycle when a cell is dry. A cell's spells are stored together, in order. Ground
 * that never floods has a single endless one, and ground that never dries a single empty one. */
typedef struct tg_spell {
    tg_interval dry;
    /* Those of the newest visit, which most steps here fail to beat; or INFINITY. In an endless
     * spell the phase is −INFINITY, since cost alone counts. */
    double newest_cost, newest_phase;
    int32_t count;  /* of the cell's spells */
    int32_t visits; /* the newest in a list of those that no other beats */
} tg_spell;

/* An arrival at a cell's centre; or for the first visit and the last, at the start and the goal.
 * It does not say in which cycle, since what can follow is the same in all. */
typedef struct tg_visit {
    double cost; /* seconds since the start, with the surcharge for ground that floods */
    double phase;
    double wait;  /* at the parent, before the step here */
    double slack; /* how much longer that wait could be */
    int32_t parent;
    int32_t spell; /* or TG_BEATEN, by another visit to it */
    int32_t next;  /* in the spell's list */
    int16_t x, y;
} tg_visit;

/* A place on the route that was found. */
typedef struct tg_stop {
    tg_tide_position position;
    double wait;  /* before the step from here */
    double slack; /* how much longer it could be */
} tg_stop;

struct throng_tide {
    const throng_grid *grid;
    const throng_allocator *allocator;
    tg_water water;

    int32_t *first_spells;         /* by cell: 0 unless the cell is in `known_cells` */
    TG_ARRAY(int32_t) known_cells; /* those that the search has looked at */
    TG_ARRAY(tg_spell) spells;     /* the first is the start's, and belongs to no cell */
    TG_ARRAY(tg_visit) visits;
    tg_heap heap;

    TG_ARRAY(tg_stop) stops;
    TG_ARRAY(throng_tide_point) points;
};

typedef struct tg_walk {
    const throng_tide_route_def *def;
    const throng_grid *grid;
    const tg_water *water;
    const tg_layer *layer;
    tg_tide_position start, goal;
    double start_phase;
    double cell_time;  /* seconds to cross a level cell */
    double climb_time; /* seconds to rise by one unit */
    double instant;    /* a time too short to be worth telling apart */
    double guard;      /* kept from the water at each end of a spell, against all rounding */
} tg_walk;

/* Looks for a way that costs less than `cost_to_beat`, with a surcharge for each second's walk on
 * ground that floods. Sets the route's outcome and adds to its work. Only a success replaces the
 * tide's stops. */
throng_status tg_tide_search(throng_tide *tide, const tg_walk *walk, double surcharge,
                             double cost_to_beat, throng_tide_route *route);

/* Turns the stops into the route's points. A failure leaves the old points as they were. */
throng_status tg_tide_lay_out(throng_tide *tide, const tg_walk *walk, throng_tide_route *route);

static inline tg_tide_position tg_centre_position(throng_cell cell) {
    return (tg_tide_position){cell.x + 0.5, cell.y + 0.5, cell};
}

static inline double tg_squared_gap(tg_tide_position first, tg_tide_position second) {
    return (first.x - second.x) * (first.x - second.x) +
           (first.y - second.y) * (first.y - second.y);
}

static inline double tg_walk_height(const tg_walk *walk, throng_cell cell) {
    return *tg_heights_from(walk->grid, cell);
}

/* The highest water that leaves a cell dry. */
static inline double tg_walk_brim(const tg_walk *walk, throng_cell cell) {
    return tg_walk_height(walk, cell) - walk->def->margin;
}

static inline bool tg_walk_floods(const tg_walk *walk, throng_cell cell) {
    return tg_walk_brim(walk, cell) < walk->water->highest;
}

/* The run is in cells, and the rise in units of height. */
static inline double tg_walk_duration(const tg_walk *walk, double squared_run, double rise) {
    const double climb = rise * walk->climb_time;
    return sqrt(squared_run * walk->cell_time * walk->cell_time + climb * climb);
}

#endif
