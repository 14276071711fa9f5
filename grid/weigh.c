/* From heights, water, paint and obstacles to the weight of each cell. */
#include "grid/grid.h"

/* A row or column of heights. */
typedef struct line {
    const float *heights;
    ptrdiff_t stride;
    int32_t length;
} line;

static inline float rise_between(line along, int32_t first, int32_t last) {
    return fabsf(along.heights[last * along.stride] - along.heights[first * along.stride]);
}

/* The rise from one cell to the next. With rounded heights this is the least that the true ground
 * could rise: judged from the pair, which keeps cliffs sharp, and from a longer stretch, which
 * tells a lone step from a steady climb. */
static inline float rise_after(line along, int32_t cell, float step) {
    if (cell < 0 || cell + 1 >= along.length) {
        return 0;
    }
    const float rise = rise_between(along, cell, cell + 1);
    if (step == 0 || rise == 0) {
        return rise;
    }
    const int32_t stretch = tg_min(TG_SLOPE_REACH, along.length - 1);
    const int32_t first = tg_clamp(cell - stretch / 2, 0, along.length - 1 - stretch);
    const float steady = (rise_between(along, first, first + stretch) - step) / (float)stretch;
    return tg_clamp_float(steady, tg_max_float(rise - step, 0), rise);
}

/* Slope costs move in eighths, so that nearly level ground is plain and has lines of sight. */
static inline float slope_cost(const throng_class *rules, float steepness) {
    return 1 + (float)(int32_t)((rules->slope_cost - 1) * steepness * 8 + 0.5F) / 8;
}

static inline tg_weight weigh_cell(const throng_grid *grid, const tg_class *class, int32_t cell,
                                   float rise_squared) {
    const throng_class *rules = &class->rules;
    const float depth = grid->water_level - grid->heights[cell];
    float cost = class->paint_costs[grid->paint[cell]];
    if (grid->cover[cell] != 0 || cost == INFINITY || depth < rules->min_depth ||
        depth > rules->max_depth) {
        return TG_WALL_WEIGHT;
    }
    if (rise_squared > 1e-30F && !(depth > 0 && rules->swims)) {
        const float limit = rules->max_slope * grid->frame.cell_size;
        if (rise_squared > limit * limit) {
            return TG_WALL_WEIGHT;
        }
        cost *= slope_cost(rules, rise_squared / (limit * limit));
    }
    cost *= grid->burden != NULL && grid->burden[cell] != 0 ? TG_BURDEN_COST : 1;
    return tg_weight_of(tg_min_float(depth > 0 ? cost * rules->water_cost : cost, THRONG_MAX_COST));
}

/* A cell takes the steeper of its two sides on each axis, so a cliff blocks its top and foot. */
static void weigh_row(const throng_grid *grid, const tg_class *class, tg_span span, int32_t y,
                      float *rises_above, tg_weight *weights) {
    const tg_frame *frame = &grid->frame;
    const int32_t row_start = tg_cell_index(frame, (throng_cell){0, y});
    const line row = {grid->heights + row_start, 1, frame->width};
    float left = rise_after(row, span.low.x - 1, grid->height_step);
    for (int32_t x = span.low.x; x <= span.high.x; x++) {
        const line column = {grid->heights + x, frame->width, frame->height};
        const float right = rise_after(row, x, grid->height_step);
        const float below = rise_after(column, y, grid->height_step);
        const throng_vec2 rise = {tg_max_float(left, right),
                                  tg_max_float(rises_above[x - span.low.x], below)};
        weights[x - span.low.x] = weigh_cell(grid, class, row_start + x, tg_dot(rise, rise));
        rises_above[x - span.low.x] = below;
        left = right;
    }
}

void tg_grid_weigh(const throng_grid *grid, const tg_class *class, int32_t sector,
                   tg_weight *weights) {
    tg_weights_clear(weights);
    const throng_cell corner = tg_window_corner(&grid->frame, sector);
    const tg_span span = tg_window_span(&grid->frame, sector);
    float rises_above[TG_WINDOW] = {0};
    for (int32_t x = span.low.x; x <= span.high.x; x++) {
        const line column = {grid->heights + x, grid->frame.width, grid->frame.height};
        rises_above[x - span.low.x] = rise_after(column, span.low.y - 1, grid->height_step);
    }
    for (int32_t y = span.low.y; y <= span.high.y; y++) {
        weigh_row(grid, class, span, y, rises_above,
                  weights + tg_window_index(span.low.x - corner.x, y - corner.y));
    }
}
