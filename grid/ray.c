#include "grid/ray.h"

#include <stdlib.h>

/* Visits the cells along a segment. On each axis, `ahead` is the fixed-point distance from the
 * start to the next cell boundary, so the nearer boundary is found by cross-multiplying. */
typedef struct walk {
    throng_cell cell, last, step;
    int64_t ahead_x, ahead_y, length_x, length_y;
    float share; /* of the way at which the current cell was entered */
} walk;

static walk begin_walk(throng_vec2 from, throng_vec2 to) {
    const int64_t x = tg_to_fixed(from.x);
    const int64_t y = tg_to_fixed(from.y);
    const int64_t change_x = tg_to_fixed(to.x) - x;
    const int64_t change_y = tg_to_fixed(to.y) - y;
    return (walk){.cell = tg_cell_of(from),
                  .last = tg_cell_of(to),
                  .step = {change_x < 0 ? -1 : 1, change_y < 0 ? -1 : 1},
                  .ahead_x = change_x < 0 ? x % TG_FIXED_ONE : TG_FIXED_ONE - x % TG_FIXED_ONE,
                  .ahead_y = change_y < 0 ? y % TG_FIXED_ONE : TG_FIXED_ONE - y % TG_FIXED_ONE,
                  .length_x = llabs(change_x),
                  .length_y = llabs(change_y)};
}

/* Moves to the next cell: diagonally, if the segment passes exactly through a corner. */
TG_ALWAYS_INLINE void advance(walk *ray) {
    const int64_t lead = ray->ahead_x * ray->length_y - ray->ahead_y * ray->length_x;
    const bool more_x = ray->cell.x != ray->last.x;
    const bool more_y = ray->cell.y != ray->last.y;
    if (more_x && (lead <= 0 || !more_y)) {
        ray->share = (float)ray->ahead_x / (float)ray->length_x;
        ray->cell.x += ray->step.x;
        ray->ahead_x += TG_FIXED_ONE;
    }
    if (more_y && (lead >= 0 || !more_x)) {
        ray->share = (float)ray->ahead_y / (float)ray->length_y;
        ray->cell.y += ray->step.y;
        ray->ahead_y += TG_FIXED_ONE;
    }
}

/* The view from the floor that another view shows at a cell of the map. */
static const tg_layer *view_from(const tg_layer *layer, throng_cell cell) {
    const tg_key key = tg_key_of(&layer->frame, cell);
    const tg_chart *chart = layer->frame.levels->charts[tg_key_sector(key)];
    return chart != NULL && tg_has_bit(chart->apron[tg_key_y(key)], tg_key_x(key))
               ? tg_layer_on(layer, chart->owners[tg_key_index(key)])
               : layer;
}

TG_ALWAYS_INLINE bool is_blocked(const tg_layer *layer, throng_vec2 from, throng_vec2 to,
                                 bool has_levels, throng_cell *cell, float *share) {
    walk ray = begin_walk(from, to);
    bool open = tg_layer_cell_is_open(layer, ray.cell);
    while (open && !tg_same_cell(ray.cell, ray.last)) {
        const throng_cell before = ray.cell;
        layer = has_levels ? view_from(layer, before) : layer;
        advance(&ray);
        const throng_cell beside = {ray.cell.x, before.y};
        if (ray.cell.x != before.x && ray.cell.y != before.y) {
            if (!tg_layer_cell_is_open(layer, beside) &&
                !tg_layer_cell_is_open(layer, (throng_cell){before.x, ray.cell.y})) {
                ray.cell = beside;
            } else if (has_levels && tg_holds_cell(&layer->frame, ray.cell)) {
                layer = tg_layer_round_corner(layer, before, ray.cell);
            }
        }
        open = tg_layer_cell_is_open(layer, ray.cell);
    }
    *cell = ray.cell;
    *share = ray.share;
    return !open;
}

bool tg_ray_is_blocked(const tg_layer *layer, throng_vec2 from, throng_vec2 to, throng_cell *cell,
                       float *share) {
    return tg_has_levels(layer) ? is_blocked(layer, from, to, true, cell, share)
                                : is_blocked(layer, from, to, false, cell, share);
}

/* Walks on to the next cell whose floor is another level's, and returns the view from there. At the
 * end of the line or the map, it returns the same view. */
static const tg_layer *walk_to_join(const tg_layer *layer, walk *ray) {
    for (throng_cell before = ray->cell; tg_holds_cell(&layer->frame, ray->cell); advance(ray)) {
        const tg_layer *view =
            view_from(tg_layer_round_corner(layer, before, ray->cell), ray->cell);
        if (view != layer || tg_same_cell(ray->cell, ray->last)) {
            return view;
        }
        before = ray->cell;
    }
    return layer;
}

bool tg_may_meet_join(const tg_layer *layer, throng_vec2 from, throng_vec2 to) {
    const tg_frame *frame = &layer->frame;
    const throng_cell first = tg_layer_cell(layer, from);
    const tg_span sectors = tg_sectors_near(
        frame, tg_span_including((tg_span){first, first}, tg_layer_cell(layer, to)), 0);
    bool may_meet = frame->level > 0;
    for (int32_t row = sectors.low.y; !may_meet && row <= sectors.high.y; row++) {
        for (int32_t column = sectors.low.x; column <= sectors.high.x; column++) {
            may_meet |= frame->levels->charts[row * frame->columns + column] != NULL;
        }
    }
    return may_meet;
}

int32_t tg_follow_levels(const tg_layer *layer, throng_vec2 from, throng_vec2 to) {
    if (!tg_may_meet_join(layer, from, to)) {
        return 0;
    }
    walk ray = begin_walk(from, to);
    for (const tg_layer *next = walk_to_join(layer, &ray); next != layer;
         next = walk_to_join(layer, &ray)) {
        layer = next;
    }
    return layer->frame.level;
}

float tg_cost_across_levels(const tg_layer *layer, throng_vec2 from, throng_vec2 to, float margin) {
    if (!tg_may_meet_join(layer, from, to)) {
        return tg_line_cost(layer, from, to, margin);
    }
    walk ray = begin_walk(from, to);
    throng_vec2 start = from;
    float cost = 0;
    for (const tg_layer *next = walk_to_join(layer, &ray); next != layer;
         next = walk_to_join(layer, &ray)) {
        const throng_vec2 join = tg_between(from, to, ray.share);
        cost += ray.share > 0 ? tg_line_cost(layer, start, join, margin) : 0;
        start = join;
        layer = next;
    }
    cost += tg_line_cost(layer, start, to, margin);
    /* A line over plain ground must cost just its length, however the parts have rounded. */
    const float length = tg_distance(from, to);
    return cost < length * (1 + 0x1p-16F) + 0x1p-10F ? length : tg_min_float(cost, TG_UNREACHED);
}

/* Edges move down the rows in fixed point. A line that drops less counts as level, which keeps them
 * from overflowing. */
#define EDGE_BITS 28
#define LEAST_DROP 0x1p-16

/* The cells that a square covers on its way along a segment, from the top row down. */
typedef struct swath {
    int64_t left, right; /* in the current row, but for the two bounds below */
    int64_t slant;
    int64_t first, last;               /* columns */
    tg_weight lightest, heaviest;      /* of the windows' lightest weights so far */
    uint32_t first_uneven, end_uneven; /* the bands' rows where a cell weighs more than that */
} swath;

static int64_t to_edge(double cells) {
    return (int64_t)(cells * (1 << EDGE_BITS));
}

static swath swath_between(throng_vec2 top, throng_vec2 bottom, double margin, int32_t first_row) {
    const double least = tg_min_float(top.x, bottom.x) - margin;
    const double most = tg_max_float(bottom.x, top.x) + margin;
    const double drop = (double)bottom.y - top.y;
    swath line = {to_edge(least), to_edge(most), .lightest = TG_WALL_WEIGHT};
    line.first = line.left >> EDGE_BITS;
    line.last = line.right >> EDGE_BITS;
    if (drop >= LEAST_DROP) {
        /* The square reaches into a row from a margin above it to a margin below. */
        const double slant = ((double)bottom.x - top.x) / drop;
        const double middle = top.x + slant * (first_row + 0.5 - top.y);
        const double reach = fabs(slant) * (0.5 + margin) + margin;
        line.left = to_edge(middle - reach);
        line.right = to_edge(middle + reach);
        line.slant = to_edge(slant);
    }
    return line;
}

static int64_t least_of(int64_t first, int64_t second) {
    return first < second ? first : second;
}

static int64_t most_of(int64_t first, int64_t second) {
    return first > second ? first : second;
}

/* Whether a row of a window has all its cells from `first` to `last`; so too if there are none. */
static inline bool has_all(uint64_t cells, int64_t first, int64_t last) {
    return first + tg_lowest_bit(~cells >> (first & 63)) > last;
}

/* For some rows of one band, as far as they lie in a window that starts at column `corner`. */
static inline bool keeps_to(const swath *line, const uint64_t *rows, uint32_t count,
                            int64_t corner) {
    const int64_t least = most_of(line->first - corner, 0);
    const int64_t most = least_of(line->last - corner, TG_WINDOW - 1);
    int64_t left = line->left - corner * (1 << EDGE_BITS);
    int64_t right = line->right - corner * (1 << EDGE_BITS);
    for (uint32_t row = 0; row < count; row++) {
        if (!has_all(rows[row], most_of(left >> EDGE_BITS, least),
                     least_of(right >> EDGE_BITS, most))) {
            return false;
        }
        left += line->slant;
        right += line->slant;
    }
    return true;
}

static inline uint64_t common_to(const uint64_t *rows, uint32_t count) {
    uint64_t columns = TG_WINDOW_BITS;
    for (uint32_t row = 0; row < count; row++) {
        columns &= rows[row];
    }
    return columns;
}

/* The rows' box is from `first` to `last` in the window. */
static inline bool is_open_in_window(swath *line, const tg_ground *ground, int64_t corner,
                                     uint32_t y, uint32_t count, int64_t first, int64_t last) {
    const uint32_t row = y % TG_SECTOR + 1;
    if (ground->lightest < ground->heaviest) {
        if (line->end_uneven < y && keeps_to(line, ground->lightest_cells + row, count, corner)) {
            return true;
        }
        line->first_uneven = line->end_uneven > 0 ? line->first_uneven : y;
        line->end_uneven = y + count;
        if (has_all(common_to(ground->open + row, count), first, last)) {
            return true;
        }
    }
    return keeps_to(line, ground->open + row, count, corner);
}

/* Away from walls, the box around the swath settles all the rows of a band at once. */
static inline bool is_open_in_band(swath *line, const tg_layer *layer, uint32_t y, uint32_t count) {
    const int64_t drift = line->slant * (count - 1);
    const int64_t last = least_of((line->right + most_of(drift, 0)) >> EDGE_BITS, line->last);
    const int64_t first = most_of((line->left + least_of(drift, 0)) >> EDGE_BITS, line->first);
    const uint32_t column = (uint32_t)least_of(first, last) / TG_SECTOR;
    int32_t home = (int32_t)(y / TG_SECTOR * (uint32_t)layer->frame.columns + column);
    for (int64_t corner = (int64_t)column * TG_SECTOR - 1;; corner += TG_SECTOR, home++) {
        const tg_ground *ground = layer->grounds[tg_sector_of_home(&layer->frame, home)];
        line->lightest = (tg_weight)tg_min(line->lightest, ground->lightest);
        line->heaviest = (tg_weight)tg_max(line->heaviest, ground->lightest);
        const int64_t low = most_of(first - corner, 0);
        const int64_t high = least_of(last - corner, TG_WINDOW - 1);
        if (!has_all(ground->lightest_columns[y % TG_SECTOR / TG_BAND], low, high) &&
            !is_open_in_window(line, ground, corner, y, count, low, high)) {
            return false;
        }
        if (last < corner + TG_WINDOW) {
            return true;
        }
    }
}

/* Only the uneven rows are weighed, unless the windows differ. */
static float excess_of(const swath *line, const tg_layer *layer, throng_vec2 top,
                       throng_vec2 bottom) {
    throng_vec2 from = top;
    throng_vec2 to = bottom;
    if (line->lightest == line->heaviest && bottom.y - top.y >= 1) {
        const float first = ((float)line->first_uneven - top.y) / (bottom.y - top.y);
        const float end = ((float)line->end_uneven - top.y) / (bottom.y - top.y);
        from = first > 0 ? tg_between(top, bottom, tg_min_float(first, 1)) : top;
        to = end < 1 ? tg_between(top, bottom, tg_max_float(end, 0)) : bottom;
    }
    return tg_line_excess(layer, from, to, tg_weight_cost(line->lightest));
}

float tg_line_cost(const tg_layer *layer, throng_vec2 from, throng_vec2 to, float margin) {
    const throng_vec2 top = from.y <= to.y ? from : to;
    const throng_vec2 bottom = from.y <= to.y ? to : from;
    if (tg_min_float(tg_min_float(from.x, to.x), top.y) < margin) {
        return TG_UNREACHED;
    }
    uint32_t y = (uint32_t)((double)top.y - margin);
    const uint32_t end = (uint32_t)((double)bottom.y + margin) + 1;
    swath line = swath_between(top, bottom, margin, (int32_t)y);
    if (line.last >= layer->frame.width || end > (uint32_t)layer->frame.height) {
        return TG_UNREACHED;
    }
    for (uint32_t next = y - y % TG_BAND + TG_BAND; y < end; y = next, next += TG_BAND) {
        if (!is_open_in_band(&line, layer, y, (next < end ? next : end) - y)) {
            return TG_UNREACHED;
        }
        line.left += line.slant * (next - y);
        line.right += line.slant * (next - y);
    }
    const float least = tg_weight_cost(line.lightest) * tg_distance(from, to);
    return line.end_uneven > 0 || line.lightest != line.heaviest
               ? least + excess_of(&line, layer, top, bottom)
               : least;
}

throng_vec2 tg_keep_off_walls(const tg_layer *layer, throng_vec2 point, float margin) {
    const throng_cell cell = tg_layer_cell(layer, point);
    const throng_vec2 inner =
        tg_box_nearest(tg_box_around(tg_centre_of(cell), 0.5F - margin), point);
    /* The neighbours that the point's square leans into. */
    const int32_t across = (point.x > inner.x) - (point.x < inner.x);
    const int32_t down = 3 * ((point.y > inner.y) - (point.y < inner.y));
    const tg_sides open = tg_layer_open_around(layer, tg_key_of(&layer->frame, cell));
    const bool wall_x = !tg_has_bit(open, TG_SIDE_SELF + across);
    const bool wall_y = !tg_has_bit(open, TG_SIDE_SELF + down);
    const bool wall_corner = !wall_x && !wall_y && !tg_has_bit(open, TG_SIDE_SELF + across + down);
    /* Either axis leads clear of a corner. */
    const bool by_x = fabsf(inner.x - point.x) <= fabsf(inner.y - point.y);
    return (throng_vec2){wall_x || (wall_corner && by_x) ? inner.x : point.x,
                         wall_y || (wall_corner && !by_x) ? inner.y : point.y};
}
