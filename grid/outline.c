#include "grid/outline.h"

enum {
    FARTHEST = 1 << 20 /* in cells; products of two coordinates must fit 63 bits */
};

throng_shape throng_shape_rectangle(throng_vec2 low, throng_vec2 high) {
    return (throng_shape){.kind = THRONG_SHAPE_RECTANGLE, .low = low, .high = high};
}

throng_shape throng_shape_circle(throng_vec2 centre, float radius) {
    return (throng_shape){
        .kind = THRONG_SHAPE_CIRCLE, .low = centre, .high = centre, .radius = radius};
}

throng_shape throng_shape_polygon(const throng_vec2 *points, int32_t count) {
    return (throng_shape){.kind = THRONG_SHAPE_POLYGON, .points = points, .point_count = count};
}

static throng_status snap(float cells, int32_t *fine) {
    if (!(fabsf(cells) <= FARTHEST)) {
        return THRONG_INVALID_ARGUMENT;
    }
    *fine = tg_floor((double)cells * TG_FINE + 0.5);
    return THRONG_OK;
}

static bool is_valid(throng_shape shape) {
    switch (shape.kind) {
    case THRONG_SHAPE_RECTANGLE:
        return shape.low.x <= shape.high.x && shape.low.y <= shape.high.y;
    case THRONG_SHAPE_CIRCLE:
        return shape.radius >= 0;
    case THRONG_SHAPE_POLYGON:
        return shape.points != NULL && shape.point_count >= 3;
    }
    return false;
}

throng_status tg_outline_set(tg_outline *outline, const throng_allocator *allocator,
                             const tg_frame *frame, throng_shape shape) {
    if (!is_valid(shape) || !tg_is_level(shape.level)) {
        return THRONG_INVALID_ARGUMENT;
    }
    const throng_vec2 corners[2] = {shape.low, shape.high};
    const bool polygon = shape.kind == THRONG_SHAPE_POLYGON;
    const int32_t count = polygon ? shape.point_count : 2;
    TG_TRY(TG_RESERVE(allocator, &outline->points, count));
    for (int32_t index = 0; index < count; index++) {
        const throng_vec2 point = tg_to_cells(frame, (polygon ? shape.points : corners)[index]);
        TG_TRY(snap(point.x, &outline->points.items[index].x));
        TG_TRY(snap(point.y, &outline->points.items[index].y));
    }
    outline->kind = shape.kind;
    outline->level = (uint8_t)shape.level;
    outline->points.count = count;
    return snap(shape.kind == THRONG_SHAPE_CIRCLE ? shape.radius / frame->cell_size : 0,
                &outline->radius);
}

static bool is_in_range(int32_t fine) {
    return fine >= -FARTHEST * TG_FINE && fine <= FARTHEST * TG_FINE;
}

bool tg_outline_is_valid(const tg_outline *outline) {
    bool valid = tg_is_level(outline->level) && outline->points.count >= 2 &&
                 outline->radius >= 0 && is_in_range(outline->radius);
    for (int32_t index = 0; index < outline->points.count; index++) {
        valid &= is_in_range(outline->points.items[index].x) &&
                 is_in_range(outline->points.items[index].y);
    }
    return valid;
}

bool tg_outline_bounds(const tg_outline *outline, const tg_frame *frame, tg_span *bounds) {
    tg_fine_point low = outline->points.items[0];
    tg_fine_point high = low;
    for (int32_t index = 1; index < outline->points.count; index++) {
        const tg_fine_point point = outline->points.items[index];
        low = (tg_fine_point){tg_min(low.x, point.x), tg_min(low.y, point.y)};
        high = (tg_fine_point){tg_max(high.x, point.x), tg_max(high.y, point.y)};
    }
    const int32_t radius = outline->radius;
    *bounds =
        (tg_span){{tg_max(low.x - radius, 0) / TG_FINE, tg_max(low.y - radius, 0) / TG_FINE},
                  {tg_min((int32_t)tg_divide_up(high.x + radius, TG_FINE), frame->width) - 1,
                   tg_min((int32_t)tg_divide_up(high.y + radius, TG_FINE), frame->height) - 1}};
    return bounds->low.x <= bounds->high.x && bounds->low.y <= bounds->high.y;
}

static int64_t gap_to_cell(int32_t fine, int32_t cell) {
    return tg_max(0, tg_max(cell * TG_FINE - fine, fine - (cell + 1) * TG_FINE));
}

static void mark_circle(const tg_outline *circle, tg_span bounds, int32_t y, uint8_t *marks) {
    const tg_fine_point centre = circle->points.items[0];
    const int64_t gap_y = gap_to_cell(centre.y, y);
    for (int32_t x = bounds.low.x; x <= bounds.high.x; x++) {
        const int64_t gap_x = gap_to_cell(centre.x, x);
        marks[x] = gap_x * gap_x + gap_y * gap_y < (int64_t)circle->radius * circle->radius;
    }
}

/* An edge whose `top` is not below its `bottom`. */
typedef struct edge {
    tg_fine_point top, bottom;
} edge;

static edge edge_of(const tg_outline *polygon, int32_t index) {
    const tg_fine_point from = polygon->points.items[index];
    const tg_fine_point to = polygon->points.items[(index + 1) % polygon->points.count];
    return from.y <= to.y ? (edge){from, to} : (edge){to, from};
}

/* The edge's x at a height, times the edge's own height. */
static int64_t scaled_x_at(edge side, int32_t y) {
    return (int64_t)side.top.x * (side.bottom.y - y) + (int64_t)side.bottom.x * (y - side.top.y);
}

static void mark_centres_inside(const tg_outline *polygon, tg_span bounds, int32_t y,
                                uint8_t *marks) {
    const int32_t middle = y * TG_FINE + TG_FINE / 2;
    memset(marks + bounds.low.x, 0, (size_t)(bounds.high.x - bounds.low.x) + 2);
    for (int32_t index = 0; index < polygon->points.count; index++) {
        const edge side = edge_of(polygon, index);
        if (side.top.y <= middle && middle < side.bottom.y) {
            const int64_t scale = (int64_t)(side.bottom.y - side.top.y) * TG_FINE;
            const int64_t first = tg_divide_up(scaled_x_at(side, middle) - scale / 2, scale);
            marks[tg_clamp((int32_t)first, bounds.low.x, bounds.high.x + 1)] ^= 1;
        }
    }
    for (int32_t x = bounds.low.x + 1; x <= bounds.high.x; x++) {
        marks[x] ^= marks[x - 1];
    }
}

static void mark_cells_cut(edge side, tg_span bounds, int32_t y, uint8_t *marks) {
    if (side.bottom.y <= y * TG_FINE || side.top.y >= (y + 1) * TG_FINE) {
        return;
    }
    const bool level = side.top.y == side.bottom.y;
    const int64_t scale = (int64_t)(level ? 1 : side.bottom.y - side.top.y) * TG_FINE;
    const int64_t enters = level ? side.top.x : scaled_x_at(side, tg_max(side.top.y, y * TG_FINE));
    const int64_t leaves =
        level ? side.bottom.x : scaled_x_at(side, tg_min(side.bottom.y, (y + 1) * TG_FINE));
    const int32_t first = (int32_t)tg_divide_down(enters < leaves ? enters : leaves, scale);
    const int32_t end = (int32_t)tg_divide_up(enters < leaves ? leaves : enters, scale);
    for (int32_t x = tg_max(first, bounds.low.x); x < tg_min(end, bounds.high.x + 1); x++) {
        marks[x] = 1;
    }
}

void tg_outline_mark_row(const tg_outline *outline, tg_span bounds, int32_t y, uint8_t *marks) {
    switch (outline->kind) {
    case THRONG_SHAPE_RECTANGLE:
        memset(marks + bounds.low.x, 1, (size_t)(bounds.high.x - bounds.low.x) + 1);
        break;
    case THRONG_SHAPE_CIRCLE:
        mark_circle(outline, bounds, y, marks);
        break;
    case THRONG_SHAPE_POLYGON:
        mark_centres_inside(outline, bounds, y, marks);
        for (int32_t index = 0; index < outline->points.count; index++) {
            mark_cells_cut(edge_of(outline, index), bounds, y, marks);
        }
        break;
    }
}

/* Its bounds within a span. False if they do not meet. */
static bool bounds_within(const tg_outline *outline, const tg_frame *frame, tg_span span,
                          tg_span *bounds) {
    if (!tg_outline_bounds(outline, frame, bounds)) {
        return false;
    }
    *bounds = (tg_span){{tg_max(bounds->low.x, span.low.x), tg_max(bounds->low.y, span.low.y)},
                        {tg_min(bounds->high.x, span.high.x), tg_min(bounds->high.y, span.high.y)}};
    return bounds->low.x <= bounds->high.x && bounds->low.y <= bounds->high.y;
}

bool tg_outline_rows(const tg_outline *outline, const tg_frame *frame, int32_t sector,
                     uint64_t rows[TG_WINDOW]) {
    tg_span bounds;
    if (!bounds_within(outline, frame, tg_window_span(frame, sector), &bounds)) {
        return false;
    }
    const throng_cell corner = tg_window_corner(frame, sector);
    uint8_t marks[THRONG_MAX_SIDE + 1];
    memset(rows, 0, TG_WINDOW * sizeof *rows);
    for (int32_t y = bounds.low.y; y <= bounds.high.y; y++) {
        tg_outline_mark_row(outline, bounds, y, marks);
        for (int32_t x = bounds.low.x; x <= bounds.high.x; x++) {
            rows[y - corner.y] |= (uint64_t)marks[x] << (x - corner.x);
        }
    }
    return true;
}

bool tg_outline_meets_disc(const tg_outline *outline, const tg_frame *frame, throng_vec2 centre,
                           float radius) {
    const tg_box box = tg_box_around(centre, radius);
    tg_span bounds;
    if (!bounds_within(outline, frame, (tg_span){tg_cell_of(box.low), tg_cell_of(box.high)},
                       &bounds)) {
        return false;
    }
    uint8_t marks[THRONG_MAX_SIDE + 1];
    for (int32_t y = bounds.low.y; y <= bounds.high.y; y++) {
        tg_outline_mark_row(outline, bounds, y, marks);
        for (int32_t x = bounds.low.x; x <= bounds.high.x; x++) {
            const tg_box cell = tg_box_around(tg_centre_of((throng_cell){x, y}), 0.5F);
            if (marks[x] != 0 && tg_box_distance(cell, centre) < radius) {
                return true;
            }
        }
    }
    return false;
}
