/* The flow, which serves fields, and the steps that its files share. */
#ifndef TG_SERVICE_H
#define TG_SERVICE_H

#include "base/pool.h"
#include "flowfield/field.h"
#include "hpa/route.h"

typedef struct tg_request {
    tg_rank rank; /* among those that share its field */
    tg_field *field;
    float margin;
    tg_table starts; /* every value is 1 */
} tg_request;

typedef TG_ARRAY(tg_field *) tg_fields;

/* The fields on one network, so that a change to it visits no others. */
typedef struct tg_watch {
    const tg_network *network; /* NULL while it has no fields */
    uint32_t revision;         /* if the network's differs, they all have work, queued or not */
    tg_field *first;
    int32_t field_count, queued_count;
} tg_watch;

/* The fields that have requests. */
typedef struct tg_roster {
    tg_fields fields;
    tg_fields buckets; /* by goal; at least as many as there are fields */
    TG_ARRAY(tg_watch) watches;
    int32_t tile_count;
    size_t bytes;
} tg_roster;

typedef struct tg_queue {
    tg_ranking lanes[TG_LANE_COUNT]; /* each has room for every field */
    uint64_t turns;
    int64_t lead;                 /* the work that requests have had beyond upkeep's, as equals */
    int32_t waits[TG_LANE_COUNT]; /* the updates for which each has been passed over */
} tg_queue;

/* What is kept of a released field. */
struct tg_cache_entry {
    uint64_t goal_hash;
    const tg_network *network;
    tg_goal goal;
    throng_solver solver;
    throng_coverage coverage;
    tg_record record;
    tg_tiling tiling; /* all zeros without TG_RECORDS_TILES */
    size_t bytes;
};

typedef struct tg_cache {
    TG_ARRAY(tg_cache_entry *) entries; /* oldest first */
    size_t bytes, limit;
} tg_cache;

typedef struct tg_spare_tiles {
    tg_tile *first; /* linked through around[0] */
    size_t count;
} tg_spare_tiles;

/* A fan of lines from the goal that no wall has stopped yet; see sight.c. */
typedef struct tg_slope {
    int64_t run, rise;
} tg_slope;

typedef struct tg_beam {
    tg_slope left, right;
    int32_t first_lit, last_lit; /* its columns in the row before */
} tg_beam;

typedef TG_ARRAY(tg_beam) tg_beams;

/* The sectors of a layer that have changed since a revision. Most fields ask for the same list. */
typedef struct tg_changes {
    const tg_layer *layer; /* NULL at the start of an update */
    uint32_t since;
    tg_keys sectors;
} tg_changes;

/* Nothing here lasts from one call to the next. */
typedef struct tg_flow_scratch {
    tg_router router;
    tg_goal goal;
    tg_keys starts, open_starts, targets, corridor;
    tg_beams beams[2];
    tg_changes changes;
} tg_flow_scratch;

struct throng_flow {
    throng_grid *grid;
    throng_graph *graph;
    const throng_allocator *allocator; /* the pool's, for all but tiles */
    tg_pool pool;
    tg_spare_tiles spare_tiles;

    tg_slots request_slots;
    TG_ARRAY(tg_request *) requests; /* by slot; NULL if vacant or cancelled */
    tg_roster roster;
    tg_queue queue;
    tg_cache cache;
    throng_flow_info counters; /* only the work, hits and misses */
    tg_flow_scratch scratch;
};

/* request.c */
throng_status tg_flow_find(const throng_flow *flow, throng_field handle, tg_request **request);
void tg_request_destroy(const throng_flow *flow, tg_request *request);

/* roster.c: a new field has no network, no goal and no listing. */
throng_status tg_field_create(throng_flow *flow, tg_field **field);
void tg_field_destroy(throng_flow *flow, tg_field *field);
size_t tg_field_bytes(const tg_field *field);
/* The listed field that a request may share, or NULL. */
tg_field *tg_roster_find(const tg_roster *roster, const tg_network *network, const tg_goal *goal,
                         throng_solver solver, throng_coverage coverage);
/* For one more field. */
throng_status tg_roster_make_room(throng_flow *flow);
void tg_roster_shrink(throng_flow *flow);
/* A listed field is checked out while it is changed, which takes it out of the queue and the
 * totals. It is added and removed in that state. */
void tg_roster_add(tg_roster *roster, tg_field *field);
void tg_roster_remove(tg_roster *roster, tg_field *field);
void tg_field_check_out(throng_flow *flow, tg_field *field);
void tg_field_check_in(throng_flow *flow, tg_field *field);
/* Queues the fields of every network that has changed. */
void tg_roster_follow_edits(throng_flow *flow);

/* demand.c: the field must be checked out, and have room for the starts. */
throng_status tg_demand_make_room(const throng_flow *flow, tg_field *field, int32_t start_count);
/* Counts one more request at a cell, and returns how many there are. */
int32_t tg_demand_count_start(tg_demand *demand, tg_key key);
void tg_request_add_start(tg_request *request, tg_key key, tg_need need);
void tg_field_withdraw_starts(tg_field *field, const tg_table *starts);
/* Unqueues the cells that need only a direction, and have one. */
void tg_field_sift_queued(tg_field *field);
/* The set of queued cells, and of all other starts too if `afresh`. */
throng_status tg_field_list_starts(const tg_field *field, bool afresh, tg_keys *starts);

/* tiling.c */
throng_status tg_field_reserve_lists(const throng_flow *flow, tg_field *field, int32_t tile_count);
/* Adds blank tiles for the sectors of a set that have none. */
throng_status tg_tiling_cover(throng_flow *flow, tg_field *field, const tg_keys *sectors);
/* Drops every tile whose sector is not in the set; NULL keeps none. It ends any job. */
void tg_tiling_trim(throng_flow *flow, tg_field *field, const tg_keys *sectors);
/* Leaves all zeros. */
void tg_tiling_free(throng_flow *flow, tg_tiling *tiling);
size_t tg_tiling_bytes(const tg_tiling *tiling, const tg_frame *frame);
void tg_flow_trim_tiles(throng_flow *flow, size_t kept_count);
void tg_field_wake(tg_field *field, tg_tile *tile, float priority);
void tg_field_touch(tg_field *field, tg_tile *tile); /* has it finished again */

/* replan.c: begins a job, and adds its cost to `work`. `budget` is what the update has left. */
throng_status tg_field_plan(throng_flow *flow, tg_field *field, int32_t budget, int32_t *work);

/* reach.c: brings a resting field's basis up to date, if no edit since can matter to it. */
throng_status tg_field_skip_far_edits(throng_flow *flow, tg_field *field);
uint64_t tg_field_hash_near_jumps(const tg_field *field);

/* repair.c: forgets the costs that edits may have raised, or all of them. Returns whether that may
 * leave orphans. */
bool tg_field_forget(tg_field *field, bool everything);
/* Drops the tiles off a corridor, and forgets the costs that may have come through them. It does
 * nothing, and returns false, if they are too few to be worth the solve. */
bool tg_field_shed_tiles(throng_flow *flow, tg_field *field, const tg_keys *corridor,
                         bool solves_anyway);
throng_status tg_field_adopt_orphans(tg_field *field);

/* aim.c: false if the new aim needs a full solve. */
bool tg_field_aim_quickly(tg_field *field);
bool tg_field_aim_has_held(const tg_field *field);

/* sight.c */
throng_status tg_field_cast_sight(throng_flow *flow, tg_field *field);

/* wave.c */
int32_t tg_field_solve_round(throng_flow *flow, tg_field *field); /* returns the work done */
float tg_hop_cost(const tg_field *field, const tg_hop *hop);      /* to the goal, by this hop */
void tg_field_relax_hops(tg_field *field);

/* stacks.c */

/* Lowers the other tiles of a stack to this one's costs, and wakes them. */
void tg_field_share_costs(tg_field *field, const tg_tile *tile);

/* Covers any decks that are new in the field's stacks. It uses the scratch corridor. */
throng_status tg_field_cover_stacks(throng_flow *flow, tg_field *field);

/* finish.c: returns the work done. */
int32_t tg_field_finish_tiles(throng_flow *flow, tg_field *field, int32_t budget);

/* cache.c: the route that a released field found for the same goal and starts, or NULL. */
const tg_record *tg_cache_find_route(throng_flow *flow, const tg_field *field,
                                     const tg_keys *starts);
/* Takes a released field's tiles if they are the ones needed, and adds the work they once cost. */
bool tg_cache_take_tiles(throng_flow *flow, tg_field *field, int32_t budget, int32_t *work);
throng_status tg_cache_make_room(throng_flow *flow, tg_field *field);
/* Keeps what is worth keeping of a field that is about to be destroyed. */
void tg_cache_keep(throng_flow *flow, tg_field *field);
void tg_cache_free(throng_flow *flow);

/* validate.c */
void tg_flow_validate(const throng_flow *flow);

#endif
