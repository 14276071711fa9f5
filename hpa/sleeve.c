#include "hpa/sleeve.h"

#include <stdlib.h>

typedef struct tracer {
    tg_sleeve *sleeve;
    const tg_layer *layer;
    int32_t first, end; /* the path's columns; pulled taut, it keeps within them */
    tg_weight weight;
    uint32_t unevenness; /* 0 for as long as all windows have had only that weight */
} tracer;

static tg_sleeve_point to_parts(throng_vec2 point) {
    return (tg_sleeve_point){(int32_t)(point.x * TG_SLEEVE_PARTS),
                             (int32_t)(point.y * TG_SLEEVE_PARTS)};
}

void tg_sleeve_begin(tg_sleeve *sleeve, float margin, throng_vec2 start, throng_vec2 end) {
    /* It takes back the hair that lines give away, so that the lines of the way pass their test. */
    sleeve->margin = (int32_t)(margin * TG_SLEEVE_PARTS) + 2;
    sleeve->start = to_parts(start);
    sleeve->end = to_parts(end);
    sleeve->starts_in_gap = sleeve->ends_in_gap = false;
    sleeve->gaps.count = 0;
}

/* The columns of a window, from its first inside the rim, with a wall in a row or the one above. */
static inline uint64_t walls_at(tracer *trace, const tg_ground *ground, uint32_t row) {
    trace->unevenness |=
        (uint32_t)(ground->lightest ^ trace->weight) | (ground->heaviest ^ trace->weight);
    return (~(ground->open[row] & ground->open[row + 1]) & TG_INNER_BITS) >> 1;
}

/* Around an open column. */
TG_ALWAYS_INLINE tg_gap gap_at(tracer *trace, uint32_t x, uint32_t y, int32_t heading) {
    const uint32_t row = y % TG_SECTOR;
    tg_ground *const *grounds =
        &trace->layer->grounds[y / TG_SECTOR * (uint32_t)trace->layer->frame.columns];
    const uint64_t walls = walls_at(trace, grounds[x / TG_SECTOR], row);
    const uint64_t before = tg_bit_range(0, (int32_t)(x % TG_SECTOR));
    TG_ASSERT(!tg_has_bit(walls, (int32_t)(x % TG_SECTOR)));

    int32_t column = (int32_t)(x / TG_SECTOR);
    uint64_t found = walls & before;
    while (found == 0 && column * TG_SECTOR > trace->first) {
        found = walls_at(trace, grounds[--column], row);
    }
    const int32_t west = column * TG_SECTOR + tg_highest_bit(found << 1 | 1);

    column = (int32_t)(x / TG_SECTOR);
    found = walls & ~before;
    while (found == 0 && (column + 1) * TG_SECTOR < trace->end) {
        found = walls_at(trace, grounds[++column], row);
    }
    const int32_t east = column * TG_SECTOR + tg_lowest_bit(found | tg_bit(TG_SECTOR));
    return (tg_gap){(int32_t)y, tg_max(west, trace->first), tg_min(east, trace->end), heading};
}

static bool is_gap_at(const tg_sleeve *sleeve, int32_t index, tg_gap gap) {
    return index >= 0 && index < sleeve->gaps.count && sleeve->gaps.items[index].y == gap.y &&
           sleeve->gaps.items[index].west == gap.west;
}

/* There must be room. To go back through the last gap undoes it. */
static void pass_borders(tracer *whole, throng_vec2 from, throng_vec2 to) {
    const int32_t count = abs((int32_t)to.y - (int32_t)from.y);
    if (count == 0) {
        return;
    }
    tracer trace = *whole; /* so that it can stay in registers */
    tg_sleeve *sleeve = trace.sleeve;
    const int32_t heading = to.y > from.y ? 1 : -1;
    const double slant = ((double)to.x - from.x) / ((double)to.y - from.y);
    bool goes_back = true;
    for (int32_t done = 0, y = (int32_t)from.y + (heading > 0); done < count;
         done++, y += heading) {
        const double x = from.x + slant * ((double)y - from.y);
        const tg_gap gap = gap_at(&trace, (uint32_t)x, (uint32_t)y, heading);
        goes_back = goes_back && is_gap_at(sleeve, sleeve->gaps.count - 1, gap);
        if (goes_back) {
            sleeve->gaps.count--;
        } else {
            TG_APPEND(&sleeve->gaps, gap);
        }
    }
    *whole = trace;
}

/* Whether a point lies within the depth of a gap. That then heads away from the point's row. */
static bool find_gap_around(tracer *trace, tg_sleeve_point point, tg_gap *gap) {
    const int32_t border = (point.y + TG_SLEEVE_PARTS / 2) / TG_SLEEVE_PARTS;
    const int32_t below = point.y - border * TG_SLEEVE_PARTS;
    if (abs(below) >= trace->sleeve->margin) {
        return false;
    }
    *gap =
        gap_at(trace, (uint32_t)point.x / TG_SLEEVE_PARTS, (uint32_t)border, below >= 0 ? -1 : 1);
    return true;
}

/* There must be room for two. */
static void add_gaps_at_ends(tracer *trace) {
    tg_sleeve *sleeve = trace->sleeve;
    tg_gap gap = {0};
    sleeve->starts_in_gap = find_gap_around(trace, sleeve->start, &gap);
    if (sleeve->starts_in_gap && !is_gap_at(sleeve, 0, gap)) {
        memmove(sleeve->gaps.items + 1, sleeve->gaps.items,
                (size_t)sleeve->gaps.count++ * sizeof gap);
        gap.heading = -gap.heading;
        sleeve->gaps.items[0] = gap;
    }
    sleeve->ends_in_gap = find_gap_around(trace, sleeve->end, &gap);
    if (sleeve->ends_in_gap && !is_gap_at(sleeve, sleeve->gaps.count - 1, gap)) {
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
    trace.unevenness = ground->lightest ^ ground->heaviest;
    return trace;
}

throng_status tg_sleeve_trace(tg_sleeve *sleeve, const throng_allocator *allocator,
                              const tg_layer *layer, float margin, const throng_waypoint *points,
                              int32_t count) {
    tg_sleeve_begin(sleeve, margin, points[0].position, points[count - 1].position);
    tracer trace = begin_trace(sleeve, layer, points, count);
    for (int32_t index = 1; trace.unevenness == 0 && index < count; index++) {
        const throng_vec2 from = points[index - 1].position;
        const throng_vec2 to = points[index].position;
        TG_TRY(TG_RESERVE_MORE(allocator, &sleeve->gaps, (int32_t)fabsf(to.y - from.y) + 2));
        pass_borders(&trace, from, to);
    }
    TG_TRY(TG_RESERVE_MORE(allocator, &sleeve->gaps, 2));
    add_gaps_at_ends(&trace);
    return trace.unevenness == 0 ? THRONG_OK : THRONG_NOT_FOUND;
}
