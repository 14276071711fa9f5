/* A map's floors as plain arrays, and a naive search over them, to check levels against. */
#ifndef TESTS_FLOORS_H
#define TESTS_FLOORS_H

#include "tests/support.h"

enum {
    FLOOR_SIDE = 120,
    FLOOR_CELLS = FLOOR_SIDE * FLOOR_SIDE,
    FLOOR_LEVELS = 4
};

/* A floor is numbered by its level, row and column. */
typedef struct floors {
    float heights[FLOOR_LEVELS * FLOOR_CELLS]; /* NAN for none */
    uint8_t paint[FLOOR_LEVELS * FLOOR_CELLS];
} floors;

/* Flat, open ground with nothing over it. Free it with free. */
floors *bare_floors(void);
/* A deck along the area's longer side, which rises from the ground at both ends to a height. */
void plan_viaduct(floors *plan, int level, throng_area area, float height);
void clear_level(floors *plan, int level);

/* Slopes cost nothing in it. `allocator` may be NULL. */
throng_grid_def floors_def(const floors *plan, const throng_allocator *allocator);
throng_status lay_level(throng_grid *grid, const floors *plan, int level);
world build_floors(const floors *plan);

throng_place place_of_floor(int floor);
bool is_walkable(const floors *plan, int floor);
int random_floor(const floors *plan, int level); /* a walkable one; on the ground if it has none */

/* The cost from every floor to one, by steps to eight neighbours. Free it with free. */
double *naive_floor_costs(const floors *plan, int goal);

#endif
