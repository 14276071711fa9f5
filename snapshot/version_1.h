/* The records of version 1 of the saved world, as they lie in its bytes. They never change,
 * whatever becomes of the live structs that they once matched. */
#ifndef TG_VERSION_1_H
#define TG_VERSION_1_H

#include "throng/base.h"

/* One direction of a link, in the grid and in each network. */
typedef struct tg_jump_1 {
    throng_vec2 take_off, landing;
    uint32_t from, to;
    float cost;
    uint32_t classes, generation;
} tg_jump_1;

/* The revisions that follow a network's layer. */
typedef struct tg_network_1 {
    uint32_t revision, seen_clearance, seen_layer, seen_links;
} tg_network_1;

/* The rows of a field's tile, and its cells with their padding. */
#define TG_WINDOW_1 52
#define TG_WINDOW_CELLS_1 (52 * 56)

/* What follows a field's lists of starts. Long numbers are in halves, the low one first. */
typedef struct tg_field_1 {
    int32_t priority;
    uint32_t turn[2];
    uint32_t revision, layer_revision, version;
    uint32_t signature[2];
    float cost_limit;
    uint8_t needs_reset, in_job, has_been_ready, may_have_orphans;
} tg_field_1;

/* What follows that for a moving goal, after two flags. */
typedef struct tg_aim_1 {
    throng_vec2 new_aim, anchor;
    float goal_cost;
    uint32_t old_goal;
    float old_goal_cost;
    throng_cell zone_low, zone_high;
} tg_aim_1;

typedef struct tg_crowd_def_1 {
    float far_horizon, near_horizon, separation, alignment, cohesion, stuck_after;
} tg_crowd_def_1;

enum {
    TG_IDLE_1,
    TG_HOLDING_1,
    TG_MARCHING_1,
    TG_SETTLING_1,
    TG_ARRIVED_1,
    TG_NEAREST_1
};

typedef struct tg_unit_1 {
    throng_vec2 position, velocity;
    float radius, speed, acceleration, margin;
    int32_t network, order, squad;
    uint8_t mode, player, lost, has_slot, is_loose, is_barred, coasts, slips;
    uint32_t site;
    throng_vec2 spot; /* its slot; or, while it marches without one, its offset in the group */
    float lane, lead;
    int32_t station;
    float progress, headway, patience, lingering, crush, pinned_for, side, range, alarm;
    uint16_t open;
    uint8_t mark[2];
    throng_vec2 burden_point; /* the disc that it has entered in the grid, if the radius is not 0 */
    float burden_radius;
} tg_unit_1;

/* What follows an order's formation. Its spacing is in cells. */
typedef struct tg_order_1 {
    float area, reach, spacing, distance, target_radius;
    throng_vec2 goal, facing, target_position, target_velocity, target_heading, target_rest;
} tg_order_1;

/* Follows a squad's network, field and stations. Two flags, a version and a signature end it. */
typedef struct tg_squad_1 {
    float spacing, lane_span, half_width, spine_age;
    throng_vec2 first_heading, destination;
} tg_squad_1;

#define TG_STATION_BYTES_1 28
#define TG_SQUAD_TAIL_BYTES_1 14

_Static_assert(sizeof(tg_unit_1) == 128 && sizeof(tg_order_1) == 68 && sizeof(tg_squad_1) == 32,
               "the crowd's records have no padding");

typedef struct tg_v1_viewpoint {
    int32_t x, y; /* the fog cell */
    int32_t range_squared;
    float eye_height;
    int32_t player, sight;
} tg_v1_viewpoint;

typedef struct tg_v1_entity {
    float x, y, half_width, half_height;
    uint32_t revealed_to, is_static;
} tg_v1_entity;

typedef struct tg_v1_fog_event {
    uint32_t index, generation;
    uint32_t appeared, disappeared;
} tg_v1_fog_event;

_Static_assert(sizeof(tg_v1_viewpoint) == 24 && sizeof(tg_v1_entity) == 24 &&
                   sizeof(tg_v1_fog_event) == 16,
               "the fog's records have no padding");

#endif
