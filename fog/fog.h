/* The fog's state. Yes-or-no facts about cells are kept as planes of bits, 64 cells to a word. */
#ifndef TG_FOG_H
#define TG_FOG_H

#include "throng/fog.h"

#include "grid/grid.h"

enum {
    TG_WORD = 64,
    TG_COUNT_ROWS = 4, /* a change to the counts starts at a multiple of this many rows */
    /* Words after each plane of counts. They also keep a cell's digits in different cache sets. */
    TG_COUNT_SLACK = 16,
    TG_CLOSE_CELLS = 2, /* grid cells from a wall; enough for a large unit that leans on it */
    TG_FOG_BLOCK = 8    /* the highest ground is noted for squares of this many fog cells */
};

/* What decides the cells that a viewer sees. */
typedef struct tg_viewpoint {
    throng_cell cell;
    int32_t range_squared; /* −1 if it sees nothing */
    float eye_height;
    int32_t player;
    int16_t sight; /* a throng_sight */
    int16_t level;
    tg_fine_point point; /* on the grid, within `cell`; it matters only close to a wall */
} tg_viewpoint;

/* Version 1 of the save holds only a viewer's fog cell. */
#define TG_UNKNOWN_POINT ((tg_fine_point){-1, -1})

/* A square of bits around a viewer: `side` rows of `words` each, with bit 0 at its left edge. */
typedef struct tg_viewshed {
    throng_cell corner;
    int32_t side, words;
    uint64_t *bits;
} tg_viewshed;

typedef TG_ARRAY(uint64_t) tg_words;
typedef TG_ARRAY(tg_span) tg_fog_spans;

typedef struct tg_viewer {
    tg_viewpoint wanted;
    tg_viewpoint counted; /* as of the last update */
    /* Its part of the fog's `viewsheds` holds what it counted, and has room for what it wants. */
    int32_t first_word, room;
    bool is_due;
    int32_t next_due; /* of the same player, or −1; only during an update */
} tg_viewer;

typedef struct tg_entity {
    throng_vec2 position, half_size; /* in fog cells */
    uint32_t revealed_to;
    uint32_t is_static;
} tg_entity;

typedef struct tg_fog_player {
    /* How many of the player's own viewers see each cell; see counts_kernel.c. NULL until the first
     * viewer, and then it has digits enough for all the fog's viewers, so no count can wrap. */
    uint64_t *counts;
    int32_t digit_count;
    int32_t digits_used; /* the rest have never been 1, and are not yet set to 0 */
    uint64_t *own;       /* the count is above 0 */
    uint64_t *visible;   /* that, or the same for an ally */
    uint64_t *explored;  /* ever visible */
    uint64_t *changed;   /* `visible`, in the last update */
    uint64_t *touched;   /* a bit per word of `own` that has changed in this update */
    int32_t first_due;   /* as next_due */
    uint32_t sources;    /* the players whose sight they have */
    bool has_seen;       /* anything, ever */
} tg_fog_player;

/* A fan of sight lines, as fractions across over out; see lines.c. */
typedef struct tg_wedge {
    int32_t left_across, left_out, right_across, right_out;
} tg_wedge;

/* One worker's space, for the largest viewshed so far. */
typedef struct tg_fog_scratch {
    tg_words words, close_words; /* canvases of fog cells and of grid cells */
    TG_ARRAY(uint8_t) marks;     /* for a row of an outline */
    TG_ARRAY(tg_wedge) wedges;
} tg_fog_scratch;

struct throng_fog {
    const throng_grid *grid;
    const throng_allocator *allocator;
    throng_fog_def def;
    int32_t width, height;
    int32_t row_words, plane_words;

    /* The ground, as of the last update. */
    float *heights; /* rows are padded to whole words, and the end by one more */
    float *highest; /* by block */
    uint64_t *blockers;
    /* At a scale of 1 these two are `blockers`. */
    uint64_t *walls;    /* the grid cells that block sight */
    uint64_t *by_walls; /* the fog cells in which a viewer may be close to one */
    int32_t wall_row_words;
    uint32_t seen_revision;
    /* Scratch, each with room for one per sector. */
    tg_fog_spans edited;  /* the fog cells of the sectors that were copied again */
    tg_fog_spans altered; /* where they differed */

    tg_fog_player players[THRONG_MAX_PLAYERS];
    bool sharing_changed;
    tg_keys changed_words; /* in the last update; has room for all */

    tg_slots viewer_slots;
    TG_ARRAY(tg_viewer) viewers;
    tg_words viewsheds; /* in one block, so that a restore need not allocate for each */
    tg_keys due;        /* has room for every viewer */
    int32_t viewers_redone;
    tg_fog_scratch *scratch; /* by worker */
    /* The scratch serves squared ranges below these: on the ground, and in the air. */
    int32_t scratch_limits[2];

    tg_slots entity_slots;
    TG_ARRAY(tg_entity) entities;
    bool entities_moved;
    TG_ARRAY(throng_fog_event) events; /* has room for every entity */
};

static inline int32_t tg_words_for(int32_t bits) {
    return (bits + TG_WORD - 1) / TG_WORD;
}

static inline int32_t tg_whole_root(int32_t square) {
    return (int32_t)sqrt((double)square);
}

static inline tg_viewshed tg_viewshed_of(tg_viewpoint viewpoint, uint64_t *bits) {
    const int32_t reach = viewpoint.range_squared >= 0 ? tg_whole_root(viewpoint.range_squared) : 0;
    const int32_t side = viewpoint.range_squared >= 0 ? 2 * reach + 1 : 0;
    return (tg_viewshed){
        {viewpoint.cell.x - reach, viewpoint.cell.y - reach}, side, tg_words_for(side), bits};
}

static inline int32_t tg_viewshed_words(tg_viewshed viewshed) {
    return viewshed.side * viewshed.words;
}

static inline tg_viewshed tg_counted_by(const throng_fog *fog, const tg_viewer *viewer) {
    return tg_viewshed_of(viewer->counted, fog->viewsheds.items + viewer->first_word);
}

/* The 64 bits from `shift` on, of two words side by side. */
static inline uint64_t tg_bits_across(uint64_t low, uint64_t high, int32_t shift) {
    return low >> shift | high << 1 << (TG_WORD - 1 - shift);
}

/* The 64 bits of a row from any offset, with zeros beyond its ends. */
static inline uint64_t tg_bits_from(const uint64_t *row, int32_t words, int32_t offset) {
    const int32_t shift = offset & (TG_WORD - 1);
    const int32_t word = (offset - shift) / TG_WORD;
    const uint64_t low = (uint32_t)word < (uint32_t)words ? row[word] : 0;
    const uint64_t high = (uint32_t)(word + 1) < (uint32_t)words ? row[word + 1] : 0;
    return tg_bits_across(low, high, shift);
}

/* The bits first ≤ x ≤ last that fall in one word of a row. */
static inline uint64_t tg_bits_between(int32_t first, int32_t last, int32_t word) {
    first = tg_max(first - word * TG_WORD, 0);
    last = tg_min(last - word * TG_WORD, TG_WORD - 1);
    return first <= last ? UINT64_MAX << first & UINT64_MAX >> (TG_WORD - 1 - last) : 0;
}

static inline bool tg_plane_has(const throng_fog *fog, const uint64_t *plane, throng_cell cell) {
    return tg_has_bit(plane[cell.y * fog->row_words + cell.x / TG_WORD], cell.x % TG_WORD);
}

static inline int32_t tg_round_to_count_rows(int32_t rows) {
    return (rows + TG_COUNT_ROWS - 1) / TG_COUNT_ROWS * TG_COUNT_ROWS;
}

static inline size_t tg_words_per_digit(const throng_fog *fog) {
    return (size_t)fog->row_words * (size_t)tg_round_to_count_rows(fog->height) + TG_COUNT_SLACK;
}

/* One digit of the counts in a column of words, by row. */
static inline uint64_t *tg_count_digits(const throng_fog *fog, const tg_fog_player *player,
                                        int32_t digit, int32_t column) {
    return player->counts + (size_t)digit * tg_words_per_digit(fog) +
           (ptrdiff_t)column * tg_round_to_count_rows(fog->height);
}

static inline float *tg_fog_height(const throng_fog *fog, throng_cell cell) {
    return &fog->heights[cell.y * fog->row_words * TG_WORD + cell.x];
}

static inline throng_visibility tg_visibility_of(const throng_fog *fog, int32_t player,
                                                 throng_cell cell) {
    return (throng_visibility)(tg_plane_has(fog, fog->players[player].explored, cell) +
                               tg_plane_has(fog, fog->players[player].visible, cell));
}

static inline uint64_t tg_walls_from(const throng_fog *fog, int32_t x, int32_t y) {
    return tg_bits_from(&fog->walls[y * fog->wall_row_words], fog->wall_row_words, x);
}

/* These two read the grid as it now is, by a cell's index. */
static inline bool tg_is_screened(const throng_grid *grid, int32_t cell) {
    return grid->screens != NULL && grid->screens[cell] != 0;
}

static inline bool tg_is_painted_wall(const throng_fog *fog, int32_t cell) {
    return fog->def.painted_walls_block && fog->grid->paint[cell] == THRONG_PAINT_BLOCKED;
}

static inline throng_cell tg_cell_at(tg_fine_point point) {
    return (throng_cell){point.x / TG_FINE, point.y / TG_FINE};
}

static inline bool tg_is_in_wall(const throng_fog *fog, tg_fine_point point) {
    return point.x != TG_UNKNOWN_POINT.x &&
           tg_has_bit(tg_walls_from(fog, tg_cell_at(point).x, tg_cell_at(point).y), 0);
}

/* The height of the deck that a viewer stands on, or TG_NO_FLOOR. */
static inline float tg_deck_under(const throng_fog *fog, tg_viewpoint viewpoint) {
    const tg_frame *frame = &fog->grid->frame;
    if (frame->levels == NULL || viewpoint.point.x == TG_UNKNOWN_POINT.x) {
        return TG_NO_FLOOR;
    }
    const throng_cell cell = tg_cell_at(viewpoint.point);
    const int32_t level = tg_settle(frame, viewpoint.level, cell);
    const tg_key key = tg_floor_key(frame, level, cell);
    return level > 0 ? tg_chart_of(frame, tg_key_sector(key))->heights[tg_key_index(key)]
                     : TG_NO_FLOOR;
}

/* In all but their points. */
static inline bool tg_viewpoints_match(tg_viewpoint first, tg_viewpoint second) {
    return tg_same_cell(first.cell, second.cell) && first.range_squared == second.range_squared &&
           first.eye_height == second.eye_height && first.player == second.player &&
           first.sight == second.sight && first.level == second.level;
}

/* One word of what a player and their allies see. */
static inline uint64_t tg_shared_sight(const throng_fog *fog, const tg_fog_player *player,
                                       int32_t word) {
    uint64_t visible = 0;
    for (uint64_t sources = player->sources; sources != 0;) {
        visible |= fog->players[tg_take_bit(&sources)].own[word];
    }
    return visible;
}

/* For a position on the map. */
static inline throng_cell tg_fog_cell(const throng_fog *fog, throng_vec2 position) {
    const throng_vec2 point = tg_to_cells(&fog->grid->frame, position);
    return (throng_cell){(int32_t)point.x / fog->def.scale, (int32_t)point.y / fog->def.scale};
}

static inline bool tg_fog_has_player(const throng_fog *fog, int32_t player) {
    return fog != NULL && player >= 0 && player < fog->def.player_count;
}

static inline int32_t tg_fog_block_columns(const throng_fog *fog) {
    return (fog->width + TG_FOG_BLOCK - 1) / TG_FOG_BLOCK;
}

/* fog.c: a fog whose ground is yet to be filled in, and whose heights are not even 0. */
throng_status tg_fog_make(const throng_grid *grid, const throng_fog_def *def, throng_fog **fog);

/* ground.c */
void tg_fog_follow_grid(throng_fog *fog);
/* Brings `highest` and `by_walls` up to date with a change to these cells. */
void tg_fog_summarise(throng_fog *fog, tg_span cells);
/* Whether any wall is within TG_CLOSE_CELLS of a square of grid cells. */
bool tg_fog_has_wall_near(const throng_fog *fog, throng_cell corner, int32_t side);
/* Fills in `walls` alone, for a save that lacks them. */
void tg_fog_copy_walls(throng_fog *fog);

/* Whether fog cells are too coarse to tell what a viewer sees. */
static inline bool tg_is_close_to_wall(const throng_fog *fog, tg_viewpoint viewpoint) {
    return tg_plane_has(fog, fog->by_walls, viewpoint.cell) &&
           viewpoint.sight != THRONG_SIGHT_FLYING && viewpoint.point.x != TG_UNKNOWN_POINT.x &&
           (tg_plane_has(fog, fog->blockers, viewpoint.cell) ||
            tg_fog_has_wall_near(fog, tg_cell_at(viewpoint.point), 1));
}

/* viewers.c */
void tg_viewer_make_due(throng_fog *fog, int32_t index);
/* Makes sure that an update has all it needs for a viewer with this viewpoint. */
throng_status tg_viewer_reserve(throng_fog *fog, tg_viewer *viewer, tg_viewpoint viewpoint);

/* sight.c: the viewshed is in the scratch space. */
tg_viewshed tg_find_sight(const throng_fog *fog, tg_viewpoint viewpoint, tg_fog_scratch *scratch);

/* heights_kernel.c: the bits of the cells, among up to 64, that are above a height. */
typedef uint64_t tg_above_function(const float *heights, int32_t count, float height);
TG_DECLARE_KERNEL(tg_above_function, tg_cells_above);

/* counts_kernel.c */
typedef void tg_recount_function(const throng_fog *fog, tg_fog_player *player, tg_viewshed before,
                                 tg_viewshed after);
TG_DECLARE_KERNEL(tg_recount_function, tg_recount);

static inline void tg_fog_recount(throng_fog *fog, int32_t player, tg_viewshed before,
                                  tg_viewshed after) {
    TG_PICK_KERNEL(fog->grid->runtime.simd, tg_recount)(fog, &fog->players[player], before, after);
}

/* Counts that are made afresh go quicker by these: the first adds a viewshed to the counts alone,
 * and the second then sets `own`. */
typedef void tg_count_function(const throng_fog *fog, tg_fog_player *player, tg_viewshed viewshed);
TG_DECLARE_KERNEL(tg_count_function, tg_count);
typedef void tg_find_own_function(const throng_fog *fog, tg_fog_player *player);
TG_DECLARE_KERNEL(tg_find_own_function, tg_find_own);

/* entities.c */
void tg_fog_report_entities(throng_fog *fog);

/* validate.c */
bool tg_viewshed_is_on_map(const throng_fog *fog, tg_viewshed viewshed);
/* Whether what each player sees and has explored agrees with the counts. */
bool tg_fog_is_published(const throng_fog *fog);
/* Asserts all that holds after an update. */
void tg_fog_validate(const throng_fog *fog);

#endif
