/* From pieces of triangles to floors. The rules are those of Mononen's Recast, on exact heights. */
#include "spans/spans.h"

#include "base/sort.h"

enum {
    FEW_PIECES = 24
};

/* The order is total, but for pieces that are the same. */
static inline int compare_pieces(const void *first, const void *second) {
    const tg_solid *one = first;
    const tg_solid *other = second;
    if (one->low != other->low) {
        return one->low < other->low ? -1 : 1;
    }
    if (one->high != other->high) {
        return one->high < other->high ? -1 : 1;
    }
    return (2 * one->paint + one->is_walkable) - (2 * other->paint + other->is_walkable);
}

static void sort_pieces(tg_solid *pieces, int32_t count) {
    if (count > FEW_PIECES) {
        tg_sort(pieces, count, sizeof *pieces, compare_pieces);
        return;
    }
    for (int32_t next = 1; next < count; next++) {
        for (int32_t at = next; at > 0 && compare_pieces(&pieces[at], &pieces[at - 1]) < 0; at--) {
            TG_SWAP(tg_solid, pieces[at], pieces[at - 1]);
        }
    }
}

/* Merges pieces with too little room between them, and returns how many spans that leaves. A steep
 * top is walked if it is within the climb of a gentle one, as a kerb or a stair's edge is. */
static int32_t merge_pieces(const throng_grid_def *def, tg_solid *pieces, int32_t count) {
    int32_t spans = 0;
    for (int32_t next = 0; next < count;) {
        tg_solid span = pieces[next];
        float tread = -INFINITY; /* the highest gentle top */
        for (; next < count && pieces[next].low - span.high < def->headroom; next++) {
            span.high = tg_max_float(span.high, pieces[next].high);
            if (pieces[next].is_walkable && pieces[next].high >= tread) {
                tread = pieces[next].high;
                span.paint = pieces[next].paint;
            }
        }
        span.is_walkable = span.high - tread <= def->climb;
        pieces[spans++] = span;
    }
    return spans;
}

/* A piece that rounding left with no heights is the last in order. */
static void merge_column(const tg_columns *columns, tg_column_range *range) {
    tg_solid *pieces = &columns->solids[range->first];
    sort_pieces(pieces, range->count);
    while (range->count > 0 && pieces[range->count - 1].low == INFINITY) {
        range->count--;
    }
    range->count = merge_pieces(columns->def, pieces, range->count);
}

static float ceiling_of(const tg_columns *columns, tg_column_range range, int32_t index) {
    return index + 1 < range.first + range.count ? columns->solids[index + 1].low : INFINITY;
}

/* Whether a unit could step from a floor into a column and drop further than the climb, or would
 * strike its head in stepping up. */
static bool is_ledge_to(const tg_columns *columns, float floor, float ceiling,
                        tg_column_range beside) {
    const throng_grid_def *def = columns->def;
    const bool has_gap_below =
        beside.count == 0 || columns->solids[beside.first].low - floor >= def->headroom;
    for (int32_t index = beside.first - has_gap_below; index < beside.first + beside.count;
         index++) {
        const float other = index >= beside.first ? columns->solids[index].high : -INFINITY;
        const float room =
            tg_min_float(ceiling, ceiling_of(columns, beside, index)) - tg_max_float(floor, other);
        if (room >= def->headroom ? floor - other > def->climb
                                  : other > floor && other - floor <= def->climb &&
                                        columns->solids[index].is_walkable) {
            return true;
        }
    }
    return false;
}

static void find_ledges(const tg_columns *columns, throng_cell cell) {
    tg_column_range around[TG_CROSS];
    tg_columns_around(columns, cell, around);
    const tg_column_range range = around[0];
    for (int32_t index = range.first; index < range.first + range.count; index++) {
        tg_solid *span = &columns->solids[index];
        const float ceiling = ceiling_of(columns, range, index);
        bool is_floor = span->is_walkable;
        for (int32_t side = 1; is_floor && side < TG_CROSS; side++) {
            is_floor = !is_ledge_to(columns, span->high, ceiling, around[side]);
        }
        span->is_floor = is_floor;
    }
}

static int32_t end_of_band(const throng_grid_def *def, int32_t band) {
    return tg_min((band + 1) * TG_BAND_ROWS, def->height);
}

static void merge_band(void *context, int32_t band, int32_t worker) {
    (void)worker;
    const tg_columns *columns = context;
    const int32_t width = columns->def->width;
    for (int32_t cell = band * TG_BAND_ROWS * width; cell < end_of_band(columns->def, band) * width;
         cell++) {
        merge_column(columns, &columns->ranges[cell]);
    }
}

static void find_ledges_in_band(void *context, int32_t band, int32_t worker) {
    (void)worker;
    const tg_columns *columns = context;
    for (int32_t y = band * TG_BAND_ROWS; y < end_of_band(columns->def, band); y++) {
        for (int32_t x = 0; x < columns->def->width; x++) {
            find_ledges(columns, (throng_cell){x, y});
        }
    }
}

void tg_find_floors(tg_columns *columns) {
    const throng_grid_def *def = columns->def;
    tg_parallel_for(&def->runtime, merge_band, columns, tg_band_count(def));
    tg_parallel_for(&def->runtime, find_ledges_in_band, columns, tg_band_count(def));
}
