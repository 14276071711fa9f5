/* A map's floors as plain arrays, and a naive search over them, to check levels against. */
#ifndef TESTS_FLOORS_H
#define TESTS_FLOORS_H

#include "tests/support.h"

#define CLIMB 0.5F
#define HEADROOM 2.0F

enum {
    FLOOR_SIDE = 120,
    FLOOR_CELLS = FLOOR_SIDE * FLOOR_SIDE,
    FLOOR_LEVELS = 4,
    ALL_FLOORS = FLOOR_LEVELS * FLOOR_CELLS
};

/* A floor is numbered by its level, row and column. */
typedef struct floors {
    float heights[ALL_FLOORS]; /* NAN for none */
    uint8_t paint[ALL_FLOORS];
    bool joins_by_height_alone; /* or else floors of one level always join */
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

throng_goal goal_at(throng_place place);
throng_cell_info info_at(const world *scene, throng_place place);
throng_field solve_floors(world *scene, throng_place goal,
                          throng_solver solver); /* the whole map */

/* An infinite cost means that the two are on different islands. */
void require_cost(const world *scene, throng_field field, throng_place goal, throng_place place,
                  double wanted);
/* Both kinds of path and a field's track can be walked, and suit the cost by steps. */
void require_ways(world *scene, throng_place start, throng_place end, float radius, double cost);

suite_part add_span_tests;

#endif
