/* From heights, water, paint and obstacles to the weight of each cell, a row at a time. */
#include "grid/cover.h"

#include "base/lanes_maths.h"

/* The rises from some cells to the next along one axis, which has `length` cells `stride` apart.
 * The first is at `place` on that axis, and the others follow it in memory.
 *
 * With rounded heights a rise is the least that the true ground could have: judged from the pair,
 * which keeps cliffs sharp, and from a longer stretch, which tells a lone step from a
 * steady climb. */
static inline void measure_rises(const float *heights, ptrdiff_t stride, int32_t length,
                                 int32_t place, float step, int32_t count, float *restrict rises) {
    if (place < 0 || place + 1 >= length) {
        memset(rises, 0, (size_t)count * sizeof *rises);
        return;
    }
    const float *near = heights + place * stride;
    for (int32_t index = 0; index < count; index++) {
        rises[index] = fabsf(near[index + stride] - near[index]);
    }
    const int32_t stretch = tg_min(TG_SLOPE_REACH, length - 1);
    const float *far = heights + tg_clamp(place - stretch / 2, 0, length - 1 - stretch) * stride;
    for (int32_t index = 0; step != 0 && index < count; index++) {
        const float steady =
            (fabsf(far[index + stretch * stride] - far[index]) - step) / (float)stretch;
        rises[index] =
            tg_min_float(tg_max_float(tg_max_float(steady, rises[index] - step), 0), rises[index]);
    }
}

/* Near the map's edges each cell has its own stretch, so those go singly. */
static void measure_along_row(const throng_grid *grid, int32_t y, int32_t first, int32_t end,
                              float *rises) {
    const int32_t width = grid->frame.width;
    for (int32_t x = first, count = 0; x < end; x += count) {
        count = x < TG_SLOPE_REACH ? 1 : tg_max(tg_min(end, width - TG_SLOPE_REACH) - x, 1);
        measure_rises(tg_heights_from(grid, (throng_cell){0, y}), 1, width, x, grid->height_step,
                      count, rises + x - first);
    }
}

/* One row of a window, from its first cell on the map. */
typedef struct row {
    float above[TG_STRIDE], below[TG_STRIDE], across[TG_STRIDE + 1]; /* rises */
    float heights[TG_STRIDE];
    float paint_costs[TG_STRIDE];
    float costs[TG_STRIDE];
} row;

static void read_cells(const throng_grid *grid, const tg_class *class, throng_cell first,
                       int32_t count, row *restrict cells) {
    memcpy(cells->heights, tg_heights_from(grid, first), (size_t)count * sizeof(float));
    const uint8_t *paint = grid->paint + tg_cell_index(&grid->frame, first);
    TG_UNROLL(4)
    for (int32_t x = 0; x < count; x++) {
        cells->paint_costs[x] = class->paint_costs[paint[x]];
    }
}

/* Slope costs move in eighths, so that nearly level ground is plain and has lines of sight. */
static inline tg_lanes slope_cost(const throng_class *rules, tg_lanes steepness) {
    const tg_lanes eighths = lanes_linear(lanes_scale(steepness, rules->slope_cost - 1), 8, 0.5F);
    return lanes_linear(lanes_truncate(eighths), 0.125F, 1);
}

/* A cell takes the steeper of its two sides on each axis, so a cliff blocks its top and foot. */
static inline tg_lanes cost_of(const throng_grid *grid, const throng_class *rules, const row *cells,
                               int32_t x) {
    const tg_vectors rise = {
        lanes_max(lanes_load(cells->across + x), lanes_load(cells->across + x + 1)),
        lanes_max(lanes_load(cells->above + x), lanes_load(cells->below + x))};
    const tg_lanes depth =
        lanes_subtract(lanes_all(grid->water_level), lanes_load(cells->heights + x));
    const tg_lanes squared = vectors_dot(rise, rise);
    const tg_mask slopes =
        mask_unless(lanes_above(squared, 1e-30F), lanes_above(depth, rules->swims ? 0 : INFINITY));
    const float limit = rules->max_slope * grid->frame.cell_size;
    const tg_lanes paint_cost = lanes_load(cells->paint_costs + x);
    const tg_mask is_wall = mask_or(
        mask_or(lanes_are(paint_cost, INFINITY),
                mask_and(slopes, lanes_above(squared, limit * limit))),
        mask_or(lanes_below(depth, rules->min_depth), lanes_above(depth, rules->max_depth)));
    const tg_lanes steepness = lanes_divide(lanes_where(mask_unless(slopes, is_wall), squared),
                                            lanes_all(tg_max_float(limit * limit, 1e-30F)));
    tg_lanes cost = lanes_multiply(paint_cost, slope_cost(rules, steepness));
    cost = lanes_select(lanes_above(depth, 0), lanes_scale(cost, rules->water_cost), cost);
    return lanes_select(is_wall, lanes_all(TG_WALL_COST), lanes_at_most(cost, THRONG_MAX_COST));
}

static void weigh_slopes(const throng_grid *grid, const tg_class *class, int32_t sector,
                         tg_weight *weights) {
    const tg_frame *frame = &grid->frame;
    const throng_cell corner = tg_window_corner(frame, sector);
    const tg_span span = tg_window_span(frame, sector);
    const int32_t count = span.high.x - span.low.x + 1;
    row cells = {0};

    measure_rises(grid->heights + span.low.x, grid->height_stride, frame->height, span.low.y - 1,
                  grid->height_step, count, cells.below);
    for (int32_t y = span.low.y; y <= span.high.y; y++) {
        memcpy(cells.above, cells.below, sizeof cells.above);
        measure_rises(grid->heights + span.low.x, grid->height_stride, frame->height, y,
                      grid->height_step, count, cells.below);
        measure_along_row(grid, y, span.low.x - 1, span.high.x + 1, cells.across);
        read_cells(grid, class, (throng_cell){span.low.x, y}, count, &cells);
        for (int32_t x = 0; x < count; x += TG_LANES) {
            lanes_store(cells.costs + x, cost_of(grid, &class->rules, &cells, x));
        }
        for (int32_t x = 0; x < count; x++) {
            weights[tg_window_index(span.low.x - corner.x + x, y - corner.y)] =
                tg_weight_of(cells.costs[x]);
        }
    }
}

/* A slope at the rim reaches one cell beyond the window, so the sectors around must be
 * level too. */
static bool is_level(const throng_grid *grid, int32_t sector) {
    const float level = grid->height_ranges[sector].low;
    for (int32_t side = 0; side < TG_SIDE_COUNT; side++) {
        const int32_t other = tg_sector_beside(&grid->frame, sector, side);
        if (other != TG_NO_SECTOR &&
            (grid->height_ranges[other].low != level || grid->height_ranges[other].high != level)) {
            return false;
        }
    }
    return true;
}

/* The rows lie too far apart for a processor to foresee, and each would wait for memory in turn. */
static void fetch_paint(const throng_grid *grid, tg_span span) {
    for (int32_t y = span.low.y; y <= span.high.y; y++) {
        tg_prefetch(grid->paint + tg_cell_index(&grid->frame, (throng_cell){span.low.x, y}), 1);
        tg_prefetch(grid->paint + tg_cell_index(&grid->frame, (throng_cell){span.high.x, y}), 1);
    }
}

/* On level ground a weight follows from paint alone, so each paint is weighed once. */
static void weigh_level(const throng_grid *grid, const tg_class *class, int32_t sector,
                        tg_weight *restrict weights) {
    const tg_span span = tg_window_span(&grid->frame, sector);
    const int32_t count = span.high.x - span.low.x + 1;
    fetch_paint(grid, span);
    tg_weight by_paint[256];
    row cells = {0};
    lanes_store(cells.heights, lanes_all(grid->height_ranges[sector].low));
    for (int32_t paint = 0; paint < 256; paint += TG_LANES) {
        lanes_store(cells.paint_costs, lanes_load(class->paint_costs + paint));
        lanes_store(cells.costs, cost_of(grid, &class->rules, &cells, 0));
        for (int32_t lane = 0; lane < TG_LANES; lane++) {
            by_paint[paint + lane] = tg_weight_of(cells.costs[lane]);
        }
    }
    const throng_cell corner = tg_window_corner(&grid->frame, sector);
    for (int32_t y = span.low.y; y <= span.high.y; y++) {
        const int32_t first = tg_cell_index(&grid->frame, (throng_cell){span.low.x, y});
        const uint8_t *paint = grid->paint + first;
        tg_weight *line = weights + tg_window_index(span.low.x - corner.x, y - corner.y);
        TG_UNROLL(4)
        for (int32_t x = 0; x < count; x++) {
            line[x] = by_paint[paint[x]];
        }
    }
}

void TG_KERNEL(tg_grid_weigh)(const throng_grid *grid, const tg_class *class, int32_t sector,
                              tg_weight *weights) {
    tg_weights_clear(weights);
    const bool ignores_heights =
        class->rules.max_slope == INFINITY && grid->water_level == -INFINITY;
    (ignores_heights || is_level(grid, sector) ? weigh_level : weigh_slopes)(grid, class, sector,
                                                                             weights);
    const uint16_t *cover = grid->cover[sector];
    for (int32_t index = 0; cover != NULL && index < TG_WINDOW_CELLS; index++) {
        weights[index] = cover[index] != 0 ? TG_WALL_WEIGHT : weights[index];
    }
}

/* A floor under the ground stays dry. */
static void read_chart(const throng_grid *grid, const tg_class *class, int32_t sector, int32_t y,
                       row *restrict cells) {
    const tg_chart *chart = tg_chart_of(&grid->frame, sector);
    const float *ground = tg_chart_of(&grid->frame, tg_home_of(&grid->frame, sector))->heights;
    for (int32_t x = 0; x < TG_WINDOW; x++) {
        const int32_t index = tg_window_index(x, y);
        const bool is_buried = chart->heights[index] + grid->decks->headroom <= ground[index];
        cells->above[x] = chart->rises[index];
        cells->heights[x] = is_buried ? INFINITY : chart->heights[index];
        cells->paint_costs[x] = class->paint_costs[chart->paint[index]];
    }
}

static bool is_covered(const throng_grid *grid, int32_t sector, int32_t x, int32_t y) {
    return tg_sector_level(&grid->frame, sector) == 0 &&
           tg_is_covered(grid, sector, tg_window_index(x, y));
}

void TG_KERNEL(tg_chart_weigh)(const throng_grid *grid, const tg_class *class, int32_t sector,
                               tg_weight *weights) {
    const tg_chart *chart = tg_chart_of(&grid->frame, sector);
    const bool is_ground = tg_sector_level(&grid->frame, sector) == 0; /* or else it is all wall */
    row cells = {0};
    for (int32_t y = 0; y < TG_WINDOW; y++) {
        uint8_t has_rise[TG_STRIDE];
        for (int32_t x = 0; x < TG_STRIDE; x++) {
            has_rise[x] = chart->rises[tg_window_index(x, y)] != TG_GROUND_RISE;
        }
        for (uint64_t left = ~chart->own[y] & (is_ground ? TG_WINDOW_BITS : 0); left != 0;) {
            weights[tg_window_index(tg_take_bit(&left), y)] = TG_WALL_WEIGHT;
        }
        uint64_t sloped = tg_pack_flags(has_rise, TG_STRIDE) & TG_WINDOW_BITS;
        if (sloped == 0) {
            continue;
        }
        read_chart(grid, class, sector, y, &cells);
        for (int32_t x = 0; x < TG_WINDOW; x += TG_LANES) {
            lanes_store(cells.costs + x, cost_of(grid, &class->rules, &cells, x));
        }
        while (sloped != 0) {
            const int32_t x = tg_take_bit(&sloped);
            weights[tg_window_index(x, y)] =
                is_covered(grid, sector, x, y) ? TG_WALL_WEIGHT : tg_weight_of(cells.costs[x]);
        }
    }
}
