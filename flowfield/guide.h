/* All that the crowd sees of the flow. Points are in the cells of a network's layer, and on
 * the map. Their levels are settled. A handle ends with throng_flow_release. */
#ifndef TG_GUIDE_H
#define TG_GUIDE_H

#include "throng/flow.h"

#include "hpa/goal.h"
#include "hpa/graph.h"

typedef struct tg_field tg_field;

/* Queues an Eikonal corridor. The goal is copied. The network is any of the flow's graph,
 * and must outlive the request. */
throng_status tg_flow_request(throng_flow *flow, const tg_network *network, const tg_goal *goal,
                              const throng_place *starts, int32_t count, int32_t priority,
                              throng_field *handle);

/* Costs in proportion to `count`, however many starts there are already. */
throng_status tg_flow_add_starts(throng_flow *flow, throng_field handle, const throng_place *starts,
                                 int32_t count);
/* New starts that have directions keep them. Tiles that no start needs go, once there are enough
 * of them to be worth a solve. */
throng_status tg_flow_replace_starts(throng_flow *flow, throng_field handle,
                                     const throng_place *starts, int32_t count);
/* Moves a THRONG_GOAL_MOVING. */
throng_status tg_flow_aim(throng_flow *flow, throng_field handle, throng_place place);

/* NULL for a stale or cancelled handle. It lasts until the request ends or the world is restored.
 * All that follows only reads, and is safe from many threads at once. */
const tg_field *tg_flow_field(const throng_flow *flow, throng_field handle);

const tg_network *tg_field_network(const tg_field *field);
/* A moving goal is where the field last planned for it, which may lag behind the aim. */
const tg_goal *tg_field_goal(const tg_field *field);

bool tg_field_has_been_ready(const tg_field *field);
/* Ready, and not half way through a solve, though more work may be queued. */
bool tg_field_is_whole(const tg_field *field);
/* No work is in hand or queued. */
bool tg_field_is_settled(const tg_field *field);
/* 0 until it has been ready; then it rises whenever directions change. */
uint32_t tg_field_version(const tg_field *field);

/* `margin` is the distance to keep from the layer's walls, as in tg_body. */
throng_steer tg_field_steer(const tg_field *field, float margin, throng_place place);

/* `levels` may be NULL for the ground. */
void tg_field_steer_many(const tg_field *field, throng_simd simd, float margin,
                         const throng_vec2 *points, const int32_t *levels, int32_t count,
                         throng_steer *steers);

/* The direction of a point's cell alone, which is far quicker; zero if it has none. */
throng_vec2 tg_field_rough_direction(const tg_field *field, throng_place place);

/* To the goal, in cells of plain ground. INFINITY where the field does not reach, which until it is
 * whole includes cells that still have their old directions. */
float tg_field_cost_at(const tg_field *field, throng_place place);
/* Whether that is less than `cost`. Far from the goal it is much the quicker. */
bool tg_field_ends_within(const tg_field *field, throng_place place, float cost);
/* Where the link that the field takes from a point's cell lands. False if it takes none. */
bool tg_field_landing(const tg_field *field, throng_place place, throng_waypoint *landing);
/* Whether a point is on an open cell from which the goal itself can be reached. Islands are renamed
 * by edits, so the answer holds only while the field is settled. */
bool tg_field_reaches_goal(const tg_field *field, throng_place place);

int32_t tg_field_tile_count(const tg_field *field);
int32_t tg_field_tile_sector(const tg_field *field, int32_t index);
bool tg_field_covers(const tg_field *field, int32_t sector);

#endif
