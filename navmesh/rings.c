/* Checking a caller's polygons, and bringing them onto the lattice. */
#include "navmesh/navmesh.h"

throng_polygon throng_polygon_ring(const throng_vec2 *points, int32_t count) {
    return (throng_polygon){.points = points, .point_count = count};
}

const char *throng_polygon_problem(throng_polygon polygon) {
    if (polygon.points == NULL || polygon.point_count < 3) {
        return "a polygon needs three or more points";
    }
    if (polygon.ring_count < 0 || (polygon.ring_count > 0) != (polygon.ring_sizes != NULL)) {
        return "a polygon needs both ring sizes and their count, or neither";
    }
    int64_t total = 0;
    for (int32_t ring = 0; ring < polygon.ring_count; ring++) {
        if (polygon.ring_sizes[ring] < 3) {
            return "a ring needs three or more points";
        }
        total += polygon.ring_sizes[ring];
    }
    if (polygon.ring_count > 0 && total != polygon.point_count) {
        return "the ring sizes do not add up to the point count";
    }
    for (int32_t index = 0; index < polygon.point_count; index++) {
        if (!tg_navmesh_box_is_valid(tg_box_around(polygon.points[index], 0))) {
            return "a point is NaN, or farther from zero than THRONG_MAX_COORDINATE";
        }
    }
    return NULL;
}

tg_box tg_polygon_box(throng_polygon polygon) {
    tg_box box = tg_box_around(polygon.points[0], 0);
    for (int32_t index = 1; index < polygon.point_count; index++) {
        box = tg_box_including(box, polygon.points[index]);
    }
    return box;
}

/* The least share above `after` at which a coordinate passes a limit, or 1. */
static double next_passing(double from, double to, double limit, double after) {
    const double share = (from < limit) != (to < limit) ? (limit - from) / (to - from) : 1;
    return share > after ? share : 1;
}

/* Presses what is outside the bounds flat onto them, which leaves the inside filled as it was.
 * Appends all but the edge's last point. */
static throng_status append_edge(const throng_navmesh *navmesh, tg_rings *rings, tg_line edge) {
    const tg_bounds bounds = navmesh->layout.bounds;
    for (double share = 0; share < 1;) {
        const tg_spot spot = tg_spot_within(tg_spot_between(edge.from, edge.to, share), bounds);
        TG_TRY(TG_PUSH(&navmesh->allocator, &rings->points, tg_spot_round(spot)));
        share = tg_min_double(
            tg_min_double(next_passing(edge.from.x, edge.to.x, bounds.low.x, share),
                          next_passing(edge.from.x, edge.to.x, bounds.high.x, share)),
            tg_min_double(next_passing(edge.from.y, edge.to.y, bounds.low.y, share),
                          next_passing(edge.from.y, edge.to.y, bounds.high.y, share)));
    }
    return THRONG_OK;
}

throng_status tg_rings_set(const throng_navmesh *navmesh, tg_rings *rings, throng_polygon polygon) {
    rings->points.count = 0;
    rings->ends.count = 0;
    for (int32_t first = 0, ring = 0; first < polygon.point_count; ring++) {
        const throng_vec2 *points = polygon.points + first;
        const int32_t size =
            polygon.ring_count > 0 ? polygon.ring_sizes[ring] : polygon.point_count;
        for (int32_t index = 0; index < size; index++) {
            const tg_line edge = {tg_navmesh_spot(navmesh, points[index]),
                                  tg_navmesh_spot(navmesh, points[(index + 1) % size])};
            TG_TRY(append_edge(navmesh, rings, edge));
        }
        TG_TRY(TG_PUSH(&navmesh->allocator, &rings->ends, rings->points.count));
        first += size;
    }
    return THRONG_OK;
}

throng_status tg_rings_lay(tg_layout *layout, tg_rings *rings, uint64_t key) {
    const tg_point *points = rings->points.items;
    rings->segments = TG_NONE;
    for (int32_t ring = 0, index = 0; ring < rings->ends.count; ring++) {
        const int32_t end = rings->ends.items[ring];
        for (int32_t previous = end - 1; index < end; previous = index++) {
            TG_TRY(tg_layout_add(layout, &rings->segments, points[previous], points[index], key));
        }
    }
    return THRONG_OK;
}

void tg_rings_free(const throng_allocator *allocator, tg_rings *rings) {
    TG_RELEASE_ALL(allocator, rings->points.items, rings->ends.items);
}
