/* For the tide's tests: a map with a schedule and a walker, and two judges of its routes that share
 * no code with the planner. */
#ifndef TESTS_SHORE_H
#define TESTS_SHORE_H

#include "tests/support.h"

enum {
    MOST_MARKS = 9
};

typedef struct shore {
    world scene;
    float *heights;
    throng_tide_mark marks[MOST_MARKS];
    int mark_count;
    throng_tide_route_def walker;
    throng_tide *tide;
} shore;

/* Level at height 0 with no slope limit, under water that goes from −1 to 1 and back in 20 seconds.
 * Change it, build it, and then plan. */
shore blank_shore(int width, int height);
void set_triangle(shore *place, float low, float high, double rate);
/* Perlin hills from −10 to 10, with the first and last corners raised to the top. */
void raise_hills(shore *place, int seed, float feature_size);
void build_shore(shore *place);
void free_shore(shore *place);

throng_tide_route plan_route(shore *place);
double arrival_of(throng_tide_route route);
double period_of(const shore *place);
double water_at(const shore *place, double time);
/* These two fail the test off the map. */
throng_cell cell_under(const shore *place, double x, double y);
float height_under(const shore *place, double x, double y);

/* Fails the test unless the route joins start to goal at the walker's speed, and is on open, dry
 * ground at every one of many instants. */
void replay_route(const shore *place, throng_tide_route route);

/* How long the quickest walk between the two cells' centres takes, or INFINITY, by trying every
 * step at every tick. Ticks are rounded against the walker, or with `generous` in its favour, so
 * the truth lies between the two. The start time and the marks must fall on ticks. */
double search_every_tick(const shore *place, int ticks_per_period, bool generous);

suite_part add_tide_case_tests, add_tide_command_tests;

#endif
