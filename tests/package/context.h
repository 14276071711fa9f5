/* The names that the fragments in the manual take for granted. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <throng/throng.h>

extern throng_grid *grid;
extern throng_flow *flow;
extern throng_crowd *crowd;
extern throng_fog *fog;
extern throng_field field;
extern throng_unit_def unit_def;
extern throng_unit *units;
extern throng_unit_state *states;
extern throng_viewer viewer, *viewers;
extern throng_steer *steers;
extern throng_vec2 position, start, goal, target, *corners, *positions, *velocities;
extern int32_t count, player;
extern throng_tide *tide;
extern throng_tide_route route;
extern double now;
extern throng_navmesh *navmesh;
extern throng_navmesh_search *search;
extern throng_navmesh_obstacle house;
extern throng_navmesh_path path;
extern float speed, seconds;
extern void *bytes;
extern size_t capacity, size;
extern throng_world world;
extern throng_search *grid_search;
extern throng_goal mine, hall;
extern throng_obstacle building;
extern throng_neighbour *enemies;
extern throng_vec2 door, rally_point;
extern throng_order_def *marches;
extern bool *is_worker, *is_loaded, *is_fighting;
extern int32_t team, *health, *player_of;
bool is_seen(void *context, int32_t asker, const throng_neighbour *enemy);
