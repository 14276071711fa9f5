/* A field: a goal, the starts that it serves, and its tiles.
 *
 * A field's work comes in jobs. A job plans (replan.c), which wakes some tiles; solves them in
 * rounds until none is waiting (wave.c); and finishes those that changed (finish.c). A job always
 * runs to its end before the next begins, so that constant edits cannot starve a field. */
#ifndef TG_FIELD_H
#define TG_FIELD_H

#include "base/ranking.h"
#include "base/table.h"
#include "flowfield/guide.h"
#include "flowfield/tile.h"
#include "hpa/plan.h"

/* Saved by number. */
typedef enum tg_phase {
    TG_PHASE_UNPLANNED, /* no cost can be kept */
    TG_PHASE_RESTING,   /* between jobs */
    /* The rest are jobs in hand. */
    TG_PHASE_SOLVING,
    TG_PHASE_REPAIRING, /* may leave orphans: cells that had a way to the goal, and now have none */
    TG_PHASE_AIMING,    /* solves only the aim's zone */
    TG_PHASE_COUNT
} tg_phase;

typedef TG_ARRAY(tg_tile *) tg_tiles;

/* A jump with both ends in the corridor. A copy, since links may change during a job. */
typedef struct tg_hop {
    tg_key from, to;
    float cost;
    throng_link link;
} tg_hop;

typedef TG_ARRAY(tg_hop) tg_hops;

/* The tiles of a field. */
typedef struct tg_tiling {
    uint16_t *numbers; /* by sector: one more than the index of its tile, or 0 */
    tg_tiles tiles;
    tg_hops hops;
    tg_hops taken; /* those that are the best way on from their cells, as last finished */
} tg_tiling;

/* The tiles that the job in hand has yet to solve and to finish. Each has room for them all. */
typedef struct tg_job {
    tg_tiles waiting, unfinished;
} tg_job;

/* Why a cell is queued. Saved by number. */
typedef enum tg_need {
    TG_NEEDS_NOTHING,
    TG_NEEDS_DIRECTION, /* a unit walked there, so any that the field has will do */
    TG_NEEDS_ROUTE,
    TG_NEED_COUNT
} tg_need;

/* What the live requests want of a field; see demand.c. */
typedef struct tg_demand {
    tg_ranking requests;
    tg_table starts;  /* how many requests have each cell; a restore changes the order */
    tg_table sectors; /* how many of those cells each sector has */
    tg_table queued;  /* the tg_need of starts and orphans that the next plan must see to */
    /* These two are since all the starts were last routed. */
    bool has_lost_starts;
    int32_t surplus; /* a guess at the tiles that only lost starts needed */
} tg_demand;

/* What the last plan rested on, which tells whether an edit matters; see reach.c. */
typedef struct tg_basis {
    uint32_t revision; /* the network's */
    uint32_t layer_revision;
    uint64_t signature;
    uint64_t near_jumps; /* a hash of those that could matter, or 0 if none could */
    tg_box start_bounds;
    float cost_limit; /* no dearer route was considered; 0 if none was */
} tg_basis;

/* The state of a moving goal; see aim.c. */
typedef struct tg_aim {
    bool is_pending;
    throng_vec2 point;
    int32_t level;
    throng_vec2 anchor; /* the goal at the last full solve */
    /* For TG_PHASE_AIMING. */
    tg_key old_goal;
    float old_goal_cost;
    tg_span zone;
} tg_aim;

typedef enum tg_extent {
    TG_RECORDS_NOTHING,
    TG_RECORDS_ROUTE,
    TG_RECORDS_TILES /* too: the tiling is exactly as the job left it */
} tg_extent;

typedef struct tg_cache_entry tg_cache_entry;

/* What a field's first job took in and gave out, for the cache. It is not saved. */
typedef struct tg_record {
    tg_extent extent;
    tg_keys starts, corridor;
    uint32_t revision;
    uint64_t signature;
    float cost_limit;
    int32_t route_work, tile_work;
} tg_record;

/* Saved by number. */
typedef enum tg_lane {
    TG_LANE_REQUESTS, /* somebody is waiting for a first direction */
    TG_LANE_UPKEEP,
    TG_LANE_COUNT
} tg_lane;

/* A field's entry in the queue, where it is ranked while it has work. */
typedef struct tg_ticket {
    tg_rank rank;
    tg_lane lane;
} tg_ticket;

/* Where the flow lists a field; see roster.c. */
typedef struct tg_listing {
    int32_t index;
    uint64_t goal_hash;
    tg_field *next_in_bucket;
    int32_t watch;
    tg_field *previous, *next; /* on that watch */
} tg_listing;

struct tg_field {
    tg_plan plan;
    throng_solver solver;
    throng_coverage coverage;
    tg_phase phase;
    uint32_t version; /* 0 until the first job ends */
    float goal_cost;  /* 0, until a quick re-aim lowers it */
    tg_tiling tiling;
    tg_job job;
    tg_demand demand;
    tg_basis basis;
    tg_aim aim;
    tg_record record;
    tg_cache_entry *spare_entry; /* made with the record, so that a release need not allocate */
    tg_ticket ticket;
    tg_listing listing;
};

static inline const tg_layer *tg_field_layer(const tg_field *field) {
    return field->plan.network->layer;
}

/* The own key of a point's cell, as a level shows it. */
static inline tg_key tg_field_key(const tg_field *field, throng_place place) {
    return tg_layer_key(tg_layer_on(tg_field_layer(field), place.level), place.position);
}

/* From a game's place to one in the layer's cells. */
static inline throng_place tg_field_place(const tg_field *field, throng_place place) {
    const throng_vec2 point = tg_to_layer(tg_field_layer(field), place.position);
    return (throng_place){point,
                          tg_layer_at(tg_field_layer(field), place.level, point)->frame.level};
}

static inline tg_tile *tg_field_tile(const tg_field *field, int32_t sector) {
    const uint16_t number = field->tiling.numbers[sector];
    return number != 0 ? field->tiling.tiles.items[number - 1] : NULL;
}

/* What a plain straight step adds to the field's costs. */
static inline float tg_field_unit(const tg_field *field) {
    return tg_straight_unit(field->solver == THRONG_SOLVER_EIKONAL);
}

static inline float tg_field_cost(const tg_field *field, tg_key key) {
    const tg_tile *tile = tg_field_tile(field, tg_key_sector(key));
    return tg_tile_has_costs(tile) ? tile->costs[tg_key_index(key)] : TG_UNREACHED;
}

static inline uint16_t tg_field_code(const tg_field *field, tg_key key) {
    const tg_tile *tile = tg_field_tile(field, tg_key_sector(key));
    return tile != NULL && tile->shown ? tile->codes[tg_key_index(key)] : 0;
}

/* The hop that units take from a cell. NULL if there is none, or its link has been removed. */
static inline const tg_hop *tg_field_hop_from(const tg_field *field, tg_key key) {
    for (int32_t index = 0; index < field->tiling.taken.count; index++) {
        const tg_hop *hop = &field->tiling.taken.items[index];
        if (hop->from == key && tg_slots_valid(field->plan.network->link_slots, hop->link.index,
                                               hop->link.generation)) {
            return hop;
        }
    }
    return NULL;
}

static inline bool tg_field_in_job(const tg_field *field) {
    return field->phase >= TG_PHASE_SOLVING;
}

static inline bool tg_job_is_done(const tg_job *job) {
    return job->waiting.count == 0 && job->unfinished.count == 0;
}

/* Whether it is worth routing all the starts again, just to learn which tiles can go. */
static inline bool tg_field_seems_bloated(const tg_field *field) {
    return 2 * field->demand.surplus > field->tiling.tiles.count;
}

static inline bool tg_field_has_work(const tg_field *field) {
    return field->phase != TG_PHASE_RESTING || field->aim.is_pending ||
           field->demand.queued.count > 0 || tg_field_seems_bloated(field) ||
           field->basis.revision != field->plan.network->revision;
}

/* Notes that tiles are no longer as they were. The first job does not count. */
static inline void tg_field_note_change(tg_field *field) {
    if (field->version > 0) {
        field->version = field->version % UINT32_MAX + 1;
        field->record.extent =
            field->record.extent == TG_RECORDS_NOTHING ? TG_RECORDS_NOTHING : TG_RECORDS_ROUTE;
    }
}

static inline bool tg_field_in_zone(const tg_field *field, const tg_tile *tile) {
    if (tile == NULL || field->phase != TG_PHASE_AIMING) {
        return tile != NULL;
    }
    const int32_t columns = tg_field_layer(field)->frame.columns;
    const int32_t home = tg_home_of(&tg_field_layer(field)->frame, tile->sector);
    const throng_cell sector = {home % columns, home / columns};
    const tg_span zone = field->aim.zone;
    return sector.x >= zone.low.x && sector.x <= zone.high.x && sector.y >= zone.low.y &&
           sector.y <= zone.high.y;
}

/* steer.c */
throng_steer tg_field_steer_in_world(const tg_field *field, float margin, throng_place place);

#endif
