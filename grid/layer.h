/* The ground as one class and size of unit finds it: weights, regions and islands by sector.
 *
 * A layer's cell is open if a disc `size` cells across fits there. Discs of even size stand on the
 * map's cell corners, so their layers are shifted by half a cell. Within its layer every unit is
 * one cell wide at most, and no planner needs to know about sizes. */
#ifndef TG_LAYER_H
#define TG_LAYER_H

#include "base/keys.h"
#include "base/runtime.h"
#include "grid/frame.h"
#include "grid/regions.h"
#include "grid/ties.h"

/* Named after its first region, so that an edited map and a fresh one agree. */
typedef uint32_t tg_island;
#define TG_NO_ISLAND 0U

/* The pairs of regions that meet across one border: this sector's, then the neighbour's. */
typedef struct tg_joins {
    uint8_t count;
    uint8_t pairs[TG_MAX_BORDER_RUNS][2];
} tg_joins;

/* All of fixed size, so that an update never allocates. */
typedef struct tg_sector {
    tg_ground ground;
    /* The window's lines in which cells opened or closed, in the sector's latest rebuild. */
    uint64_t turned_rows, turned_columns;
    bool regions_changed; /* the count of border regions, then too */
    bool is_stacked;      /* as of then; never for flyers */
    int32_t open_count;
    tg_regions regions;
    tg_joins joins[2]; /* east and south */
    tg_island islands[TG_MAX_BORDER_REGIONS];
} tg_sector;

/* What a layer keeps for a map with levels. */
typedef struct tg_stacking {
    tg_ties *ties; /* by deck sector */
    /* By chart, and then by region, for those that no border has: a tie may lead out of any. */
    tg_island (*inner_islands)[TG_MAX_RUNS];
} tg_stacking;

typedef struct tg_layer {
    tg_frame frame;
    int32_t size;
    float shift; /* of its cells from the map's, each way */
    /* An overlay's layer shares `sectors` with its base, so read only walls, regions and islands
     * there. Weights come from `grounds`, which is by sector too. */
    tg_sector *sectors;
    tg_ground **grounds;
    uint32_t revision;
    uint32_t *revisions; /* by sector: the layer's revision when its window last changed */
    /* By level: the layer as it is seen from there. They differ from it only in their frames, and
     * have no revision. NULL for a map with no room for decks, and for flyers. */
    struct tg_layer *views;
    tg_stacking stacking;
} tg_layer;

/* The layer is of no use until every sector has been rebuilt once. */
throng_status tg_layer_init(tg_layer *layer, const throng_allocator *allocator,
                            const tg_frame *frame, int32_t size, bool flies);

/* Gives a layer views of its own, once its arrays are in place. */
throng_status tg_layer_make_views(tg_layer *layer, const throng_allocator *allocator);

void tg_layer_free(tg_layer *layer, const throng_allocator *allocator);

/* Writes all of a window's weights. */
typedef void tg_weigh_function(const void *context, int32_t sector, tg_weight *weights);

/* Weighs the listed sectors again, and redoes whatever depends on those that differ. */
void tg_layer_rebuild(tg_layer *layer, const throng_runtime *runtime, const tg_keys *sectors,
                      tg_weigh_function *weigh, const void *context);

void tg_layer_validate_sector(const tg_layer *layer, int32_t sector);

/* Makes a set of sectors hold the whole stack of each. */
throng_status tg_add_stacks(const throng_allocator *allocator, const tg_frame *frame,
                            tg_keys *sectors);

static inline bool tg_has_levels(const tg_layer *layer) {
    return layer->views != NULL;
}

static inline const tg_layer *tg_layer_on(const tg_layer *layer, int32_t level) {
    return !tg_has_levels(layer) || level == layer->frame.level ? layer : &layer->views[level];
}

/* The view from a sector's level. */
static inline const tg_layer *tg_layer_of(const tg_layer *layer, int32_t sector) {
    return !tg_has_levels(layer) ? layer
                                 : tg_layer_on(layer, tg_sector_level(&layer->frame, sector));
}

static inline tg_ties *tg_ties_of(const tg_layer *layer, int32_t deck_sector) {
    return &layer->stacking.ties[deck_sector - tg_first_deck(layer->frame.levels)];
}

/* Between the map's cells and the layer's. */
static inline throng_vec2 tg_shift(const tg_layer *layer, throng_vec2 point) {
    return (throng_vec2){point.x + layer->shift, point.y + layer->shift};
}

static inline throng_vec2 tg_unshift(const tg_layer *layer, throng_vec2 point) {
    return (throng_vec2){point.x - layer->shift, point.y - layer->shift};
}

/* Between the world and the layer's cells. */
static inline throng_vec2 tg_to_layer(const tg_layer *layer, throng_vec2 position) {
    return tg_shift(layer, tg_to_cells(&layer->frame, position));
}

static inline throng_vec2 tg_from_layer(const tg_layer *layer, throng_vec2 point) {
    return tg_to_world(&layer->frame, tg_unshift(layer, point));
}

/* The nearest cell to a finite point. The shift can carry a point on the map just past its edge. */
static inline throng_cell tg_layer_cell(const tg_layer *layer, throng_vec2 point) {
    return (throng_cell){(int32_t)tg_clamp_float(point.x, 0, (float)(layer->frame.width - 1)),
                         (int32_t)tg_clamp_float(point.y, 0, (float)(layer->frame.height - 1))};
}

/* An own key: on an apron, it is the lender's. */
static inline tg_key tg_layer_cell_key(const tg_layer *layer, throng_cell cell) {
    return !tg_has_levels(layer) ? tg_ground_key(&layer->frame, cell)
                                 : tg_floor_key(&layer->frame, layer->frame.level, cell);
}

static inline tg_key tg_layer_key(const tg_layer *layer, throng_vec2 point) {
    return tg_layer_cell_key(layer, tg_layer_cell(layer, point));
}

/* The level of the floor that a view shows at a point. */
static inline int32_t tg_level_at(const tg_layer *layer, throng_vec2 point) {
    return !tg_has_levels(layer) ? 0 : tg_key_level(&layer->frame, tg_layer_key(layer, point));
}

/* For a layer with levels, a view that has the cell one step from one of its own. A chart may lack
 * that across the corner of a join, and then the floor at one side of the step has it. */
static inline const tg_layer *tg_layer_round_corner(const tg_layer *layer, throng_cell from,
                                                    throng_cell to) {
    return from.x == to.x || from.y == to.y
               ? layer
               : tg_layer_on(layer,
                             tg_level_round_corner(&layer->frame, layer->frame.level, from, to));
}

/* For a layer with levels; see below. */
const tg_layer *tg_settled_view(const tg_layer *layer, int32_t level, throng_vec2 point);

/* The view that a game's place means, for its point in the layer's cells. */
static inline const tg_layer *tg_layer_at(const tg_layer *layer, int32_t level, throng_vec2 point) {
    return !tg_has_levels(layer) ? layer : tg_settled_view(layer, level, point);
}

static inline tg_weight tg_layer_weight(const tg_layer *layer, tg_key key) {
    return layer->grounds[tg_key_sector(key)]->weights[tg_key_index(key)];
}

static inline bool tg_layer_is_open(const tg_layer *layer, tg_key key) {
    return tg_has_bit(layer->sectors[tg_key_sector(key)].ground.open[tg_key_y(key)], tg_key_x(key));
}

/* False off the map. */
static inline bool tg_layer_cell_is_open(const tg_layer *layer, throng_cell cell) {
    return tg_holds_cell(&layer->frame, cell) &&
           tg_layer_is_open(layer, tg_key_of(&layer->frame, cell));
}

/* Asks for what a test of walls or of a line will read around a point. */
TG_ALWAYS_INLINE void tg_prefetch_walls(const tg_layer *layer, throng_vec2 point) {
    const tg_key key = tg_layer_key(layer, point);
    const tg_ground *ground = layer->grounds[tg_key_sector(key)];
    tg_prefetch(&ground->open[tg_key_y(key)], 1);
    tg_prefetch(ground->lightest_columns, 1);
    tg_prefetch(&ground->lightest, 1);
}

/* The open cells among the nine around one. */
static inline tg_sides tg_layer_open_around(const tg_layer *layer, tg_key key) {
    const uint64_t *open = &layer->sectors[tg_key_sector(key)].ground.open[tg_key_y(key)];
    const int32_t left = tg_key_x(key) - 1;
    return (tg_sides)((open[-1] >> left & 7) | (open[0] >> left & 7) << 3 |
                      (open[1] >> left & 7) << 6);
}

/* For an open cell. */
static inline int32_t tg_layer_region(const tg_layer *layer, tg_key key) {
    const tg_sector *sector = &layer->sectors[tg_key_sector(key)];
    return tg_region_at(&sector->regions, &sector->ground, tg_key_x(key), tg_key_y(key));
}

#endif
