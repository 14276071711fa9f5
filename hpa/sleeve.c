#include "hpa/sleeve.h"

#include <stdlib.h>

typedef struct tracer {
    tg_sleeve *sleeve;
    const tg_layer *layer;
    int32_t first, end; /* the path's columns; pulled taut, it keeps within them */
    tg_weight weight;
    bool is_even; /* all windows have had only that weight */
} tracer;

void tg_sleeve_begin(tg_sleeve *sleeve, float margin, throng_vec2 start, throng_vec2 end) {
    sleeve->margin = tg_sleeve_margin(margin);
    sleeve->start = tg_sleeve_point_at(start);
    sleeve->end = tg_sleeve_point_at(end);
    sleeve->starts_in_gap = sleeve->ends_in_gap = false;
    sleeve->gaps.count = 0;
}

/* The columns of a window, from its first inside the rim, with a wall in a row or the one above. */
static inline uint64_t walls_at(const tg_ground *ground, uint32_t row, uint64_t *changing_rows) {
    *changing_rows |= ground->changing_rows;
    return ~(ground->open[row] & ground->open[row + 1]) >> 1 & TG_INNER_BITS >> 1;
}

static tg_ground *const *grounds_at(const tracer *trace, int32_t y) {
    return &trace->layer->grounds[(ptrdiff_t)(y / TG_SECTOR) * trace->layer->frame.columns];
}

/* Around an open column, at a row of some grounds. It adds their changing rows to a set. */
TG_ALWAYS_INLINE tg_gap gap_in(const tracer *trace, tg_ground *const *grounds, uint32_t row,
                               uint32_t x, uint64_t *changing_rows) {
    const uint32_t column = x / TG_SECTOR;
    const uint64_t walls = walls_at(grounds[column], row, changing_rows);
    const uint64_t before = tg_bit_range(0, (int32_t)(x % TG_SECTOR));
    TG_ASSERT(!tg_has_bit(walls, (int32_t)(x % TG_SECTOR)));

    int32_t west = (int32_t)column * TG_SECTOR;
    uint64_t found = walls & before;
    for (uint32_t next = column; found == 0 && west > trace->first; west -= TG_SECTOR) {
        found = walls_at(grounds[--next], row, changing_rows);
    }
    west += tg_highest_bit(found << 1 | 1);

    int32_t east = (int32_t)column * TG_SECTOR;
    found = walls & ~before;
    for (uint32_t next = column; found == 0 && east + TG_SECTOR < trace->end; east += TG_SECTOR) {
        found = walls_at(grounds[++next], row, changing_rows);
    }
    east += tg_lowest_bit(found | tg_bit(TG_SECTOR));
    return (tg_gap){.west = tg_max(west, trace->first), .east = tg_min(east, trace->end)};
}

/* Notes the weights of the grounds that hold the columns west ≤ x < east. */
static void note_weights(tracer *trace, tg_ground *const *grounds, int32_t west, int32_t east) {
    for (int32_t column = west / TG_SECTOR; column * TG_SECTOR < east; column++) {
        trace->is_even &= grounds[column]->lightest == trace->weight &&
                          grounds[column]->heaviest == trace->weight;
    }
}

static tg_gap gap_at(tracer *trace, int32_t x, int32_t y, int32_t heading) {
    const tg_gap gap =
        gap_in(trace, grounds_at(trace, y), (uint32_t)y % TG_SECTOR, (uint32_t)x, &(uint64_t){0});
    note_weights(trace, grounds_at(trace, y), gap.west, gap.east);
    return (tg_gap){y, y, gap.west, gap.east, heading};
}

/* The borders between rows that a line has yet to pass. */
typedef struct passage {
    int32_t y, heading, count;
    double x, slant; /* where it passes the next, and how far it moves to the one after */
} passage;

static void pass_by(passage *line, int32_t count) {
    line->y += count * line->heading;
    line->x += count * line->slant;
    line->count -= count;
}

/* Passes those in one row of sectors. Rows that are alike make one gap. */
static void pass_sectors(tracer *trace, passage *line) {
    const int32_t heading = line->heading;
    tg_ground *const *grounds = grounds_at(trace, line->y);
    const int32_t top = line->y - line->y % TG_SECTOR;
    int32_t left = tg_min(line->count, heading > 0 ? top + TG_SECTOR - line->y : line->y - top + 1);
    tg_sleeve *sleeve = trace->sleeve;
    tg_gap *next = sleeve->gaps.items + sleeve->gaps.count;
    int32_t west = trace->end;
    int32_t east = trace->first;
    while (left > 0) {
        const int32_t row = line->y - top;
        uint64_t changing_rows = 0;
        const tg_gap gap =
            gap_in(trace, grounds, (uint32_t)row, (uint32_t)(int32_t)line->x, &changing_rows);
        int32_t count = 1;
        if (!tg_has_bit(changing_rows, row + 1)) {
            count = tg_min(tg_count_like_rows(changing_rows, row + (heading < 0), heading), left);
        }
        *next++ = (tg_gap){line->y, line->y + (count - 1) * heading, gap.west, gap.east, heading};
        west = tg_min(west, gap.west);
        east = tg_max(east, gap.east);
        pass_by(line, count);
        left -= count;
    }
    sleeve->gaps.count = (int32_t)(next - sleeve->gaps.items);
    note_weights(trace, grounds, west, east);
}

/* There must be room. To go back through the last gap undoes it. */
static void pass_borders(tracer *trace, throng_vec2 from, throng_vec2 to) {
    const int32_t heading = to.y > from.y ? 1 : -1;
    passage line = {
        .y = (int32_t)from.y + (heading > 0), heading, abs((int32_t)to.y - (int32_t)from.y)};
    if (line.count == 0) {
        return;
    }
    line.slant = ((double)to.x - from.x) / fabs((double)to.y - from.y);
    line.x = from.x + line.slant * fabs((double)line.y - from.y);
    tg_sleeve *sleeve = trace->sleeve;
    while (line.count > 0 && sleeve->gaps.count > 0) {
        tg_gap *last = &sleeve->gaps.items[sleeve->gaps.count - 1];
        if (last->last_y != line.y || line.x < last->west || line.x >= last->east) {
            break;
        }
        sleeve->gaps.count -= last->last_y == last->y;
        last->last_y += heading;
        pass_by(&line, 1);
    }
    tracer copy = *trace; /* so that it can stay in registers */
    while (line.count > 0) {
        pass_sectors(&copy, &line);
    }
    *trace = copy;
}

/* Whether a point lies within the depth of a gap. That then heads away from the point's row. */
static bool find_gap_around(tracer *trace, tg_sleeve_point point, tg_gap *gap) {
    const int32_t border = (point.y + TG_SLEEVE_PARTS / 2) / TG_SLEEVE_PARTS;
    const int32_t below = point.y - border * TG_SLEEVE_PARTS;
    if (abs(below) >= trace->sleeve->margin) {
        return false;
    }
    *gap = gap_at(trace, point.x / TG_SLEEVE_PARTS, border, below >= 0 ? -1 : 1);
    return true;
}

/* There must be room for two. */
static void add_gaps_at_ends(tracer *trace) {
    tg_sleeve *sleeve = trace->sleeve;
    tg_gap gap = {0};
    tg_gap *gaps = sleeve->gaps.items;
    sleeve->starts_in_gap = find_gap_around(trace, sleeve->start, &gap);
    if (sleeve->starts_in_gap &&
        (sleeve->gaps.count == 0 || gaps->y != gap.y || gaps->west != gap.west)) {
        memmove(gaps + 1, gaps, (size_t)sleeve->gaps.count++ * sizeof gap);
        gap.heading = -gap.heading;
        gaps[0] = gap;
    }
    const int32_t last = sleeve->gaps.count - 1;
    sleeve->ends_in_gap = find_gap_around(trace, sleeve->end, &gap);
    if (sleeve->ends_in_gap &&
        (last < 0 || gaps[last].last_y != gap.y || gaps[last].west != gap.west)) {
        TG_APPEND(&sleeve->gaps, gap);
    }
}

static tracer begin_trace(tg_sleeve *sleeve, const tg_layer *layer, const throng_waypoint *points,
                          int32_t count) {
    tracer trace = {sleeve, layer, .first = layer->frame.width};
    for (int32_t index = 0; index < count; index++) {
        trace.first = tg_min(trace.first, tg_max((int32_t)points[index].position.x - 1, 0));
        trace.end = tg_max(trace.end, (int32_t)points[index].position.x + 2);
    }
    trace.end = tg_min(trace.end, layer->frame.width);
    const tg_ground *ground = layer->grounds[tg_key_sector(tg_layer_key(layer, points->position))];
    trace.weight = ground->lightest;
    trace.is_even = tg_is_even(ground);
    return trace;
}

throng_status tg_sleeve_trace(tg_sleeve *sleeve, const throng_allocator *allocator,
                              const tg_layer *layer, float margin, const throng_waypoint *points,
                              int32_t count) {
    tg_sleeve_begin(sleeve, margin, points[0].position, points[count - 1].position);
    tracer trace = begin_trace(sleeve, layer, points, count);
    for (int32_t index = 1; trace.is_even && index < count; index++) {
        const throng_vec2 from = points[index - 1].position;
        const throng_vec2 to = points[index].position;
        TG_TRY(TG_RESERVE_MORE(allocator, &sleeve->gaps, (int32_t)fabsf(to.y - from.y) + 2));
        pass_borders(&trace, from, to);
    }
    TG_TRY(TG_RESERVE_MORE(allocator, &sleeve->gaps, 2));
    add_gaps_at_ends(&trace);
    return trace.is_even ? THRONG_OK : THRONG_NOT_FOUND;
}
