/* What the tests share: checks, seeded randomness, and small worlds. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include "throng/throng.h"

#include <check.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Unlike ck_assert, this costs nothing when it passes, so it suits inner loops. */
#define REQUIRE(condition, ...)                                                                    \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            ck_abort_msg(__VA_ARGS__);                                                             \
            abort();                                                                               \
        }                                                                                          \
    } while (0)

void require_status(throng_status got, throng_status wanted, const char *call, const char *file,
                    int line);
#define FAILS(call, status) require_status(call, status, #call, __FILE__, __LINE__)
#define OK(call) FAILS(call, THRONG_OK)

#define COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

void *allocate(size_t count, size_t size); /* zeroed */

/* Each test seeds this itself. */
void seed_random(int seed);
int random_below(int limit);
float random_between(float low, float high);

static inline throng_vec2 at(double x, double y) {
    return (throng_vec2){(float)x, (float)y};
}

static inline throng_place on_ground(throng_vec2 position) {
    return (throng_place){position, 0};
}

static inline double distance(throng_vec2 first, throng_vec2 second) {
    return hypot((double)first.x - second.x, (double)first.y - second.y);
}

/* A flat map with cells of size 1. Paint it, build it, and then use it. */
typedef struct world {
    int width, height;
    uint8_t *paint;
    throng_grid_def def;
    throng_flow_def flow_def;
    throng_grid *grid;
    throng_flow *flow;
    throng_search *search;
} world;

#define WALL THRONG_PAINT_BLOCKED

world blank_world(int width, int height);
void paint_box(world *scene, int x, int y, int width, int height, int paint);
/* Boxes of wall and, if `weighted`, of heavier ground; scattered cells; perhaps a dense thicket. */
world random_world(int width, int height, bool weighted);
void build_world(world *scene);
void free_world(world *scene);

throng_cell_info cell_info(const world *scene, int x, int y);
bool is_open(const world *scene, int x, int y); /* false off the map */
throng_vec2 random_point(const world *scene);
throng_vec2 random_open_point(const world *scene);

throng_obstacle add_box(world *scene, int x, int y, int width, int height);
throng_link add_link(world *scene, throng_vec2 from, throng_vec2 to, float cost, bool two_way);
/* Updates the grid, then the flow with no budget. */
void settle(world *scene);

throng_field_def field_to(throng_vec2 goal, const throng_vec2 *starts, int count);
throng_field solve(world *scene, throng_field_def def);
throng_field solve_map(world *scene, throng_vec2 goal, throng_solver solver);
float *costs_of(const world *scene, throng_field field);
throng_steer steer_at(const world *scene, throng_field field, throng_vec2 position);
throng_field_info poll_field(const world *scene, throng_field field);

throng_path find_path(world *scene, throng_vec2 start, throng_goal goal, float radius,
                      throng_path_method method);

/* A file of the public data. The text lasts until the next call. */
const char *data_path(const char *name);
world load_world(const char *path, const throng_map_def *def);

/* A path in a folder that is removed after the run. Each lasts for eight calls. */
const char *scratch_path(const char *name);
const char *write_scratch(const char *name, const void *bytes, size_t size);
const char *write_scratch_text(const char *name, const char *text);
/* The bytes, with a zero after them. `size` may be NULL. */
char *read_whole(const char *path, size_t *size);

/* A job system that runs tasks last first, spread over this many workers. The count must last. */
throng_jobs backward_jobs(int32_t *workers);

/* Adds a case with a generous time limit, which is there only to end a hang. */
TCase *add_case(Suite *suite, const char *name);

/* How many times the usual number of seeds the property tests take: THRONG_SEEDS, or 1. */
int seed_multiple(void);

typedef void suite_part(Suite *suite);
suite_part add_base_tests, add_grid_tests, add_edit_tests, add_terrain_tests, add_solver_tests,
    add_path_tests, add_steering_tests, add_goal_tests, add_repair_tests, add_service_tests,
    add_demand_tests, add_memory_tests, add_crowd_tests, add_step_tests, add_fog_tests,
    add_fog_wall_tests, add_snapshot_tests, add_group_tests, add_navmesh_tests, add_script_tests,
    add_reader_tests, add_mask_tests, add_elevation_tests, add_decoder_tests, add_import_data_tests,
    add_draw_tests, add_animation_tests, add_tide_tests, add_command_tests, add_data_tests,
    add_overlay_tests, add_quick_route_tests, add_quick_route_data_tests, add_fixture_tests,
    add_melee_tests, add_scene_tests, add_arrival_tests, add_order_tests, add_crowd_def_tests,
    add_skirmish_tests, add_collision_tests, add_handling_tests, add_queue_tests, add_engage_tests,
    add_gates_tests, add_crossing_tests, add_crowd_query_tests, add_placement_tests,
    add_control_tests, add_jam_tests, add_traffic_tests, add_building_tests, add_jam_data_tests,
    add_funnel_tests, add_level_tests, add_level_crowd_tests, add_mesh_tests;

#endif
