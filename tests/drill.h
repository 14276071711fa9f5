/* A crowd whose events, facings and walls are checked at every tick. Its tests work in cells, and
 * it turns them into the world's units, so any test can be played at another cell size. */
#ifndef TESTS_DRILL_H
#define TESTS_DRILL_H

#include "tests/reference.h"
#include "tests/worlds.h"

#define TICK 0.05F
#define DEGREE 0.017453293F

enum {
    DRILL_LIMIT = 400,
    EVENT_KINDS = THRONG_EVENT_LEFT_LINK + 1
};

typedef struct trooper {
    throng_unit_def def;   /* as it was enrolled */
    throng_unit_info info; /* in the world's units */
    throng_vec2 position, velocity;
    throng_unit_state state;
    int events[EVENT_KINDS];
} trooper;

typedef struct drill {
    world scene;
    throng_crowd *crowd;
    float cell; /* its size */
    int count, ticks;
    throng_unit units[DRILL_LIMIT];
    trooper troops[DRILL_LIMIT];
} drill;

#define EACH_TROOPER(yard, one)                                                                    \
    for (const trooper *(one) = (yard)->troops; (one) < (yard)->troops + (yard)->count; (one)++)

/* Builds the world, and takes it over. An odd variant has other cells and another origin. */
drill *begin_drill(world scene, int variant);
void end_drill(drill *yard);
throng_world world_of(const drill *yard);

throng_vec2 in_world(const drill *yard, throng_vec2 point);
throng_vec2 in_cells(const drill *yard, throng_vec2 point);
throng_shape box_at(const drill *yard, double x, double y, double width, double height);

/* The definition's lengths are in cells. Returns the index of the first. */
int enrol(drill *yard, int count, throng_vec2 centre, throng_unit_def def);
throng_unit_def soldier_of(int player);
void remove_last(drill *yard);

throng_order_def move_to(const drill *yard, throng_vec2 goal);
void dispatch(const drill *yard, int first, int count, throng_vec2 goal);
void dispatch_later(const drill *yard, int first, int count,
                    throng_vec2 goal); /* by their queues */

void play_ticks(drill *yard, int ticks);
/* Until none is moving, stuck or crossing. Returns the seconds taken. */
double play_to_rest(drill *yard, double most_seconds);
/* Plays on beside a copy from a save, which must agree, and then goes on with the copy. */
void play_through_save(drill *yard, int ticks);

int count_in_state(const drill *yard, throng_unit_state state);
int count_events(const drill *yard, throng_event_kind kind);
throng_vec2 centre_of(const drill *yard, int first, int count);
double speed_of(const trooper *one);
/* From edge to edge. */
double gap_between(const trooper *one, const trooper *other);
/* The least between one of the first few and one of the rest; with no few, between any two. */
double least_gap(const drill *yard, int few);
double angle_between(throng_vec2 first, throng_vec2 second);

void require_within(double value, double low, double high, const char *what, const char *file,
                    int line);
#define WITHIN(value, low, high) require_within(value, low, high, #value, __FILE__, __LINE__)
#define AT_MOST(value, high) WITHIN(value, -INFINITY, high)
#define AT_LEAST(value, low) WITHIN(value, low, INFINITY)

#endif
