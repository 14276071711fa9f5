/* Tools for polygons, each of which builds a mesh and reads the answer from it. */
#include "navmesh/navmesh.h"

enum {
    QUARTER = 8,
    BRUSH_CORNERS = 4 * QUARTER
};

throng_status throng_polygon_triangulate(throng_polygon polygon, const throng_allocator *allocator,
                                         throng_triangulation *triangulation) {
    if (triangulation == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    throng_navmesh_def def = throng_navmesh_default_def();
    def.boundary = polygon;
    def.runtime.allocator = allocator != NULL ? *allocator : def.runtime.allocator;
    throng_navmesh *navmesh = NULL;
    TG_TRY(throng_navmesh_create(&def, &navmesh));
    const throng_status status = tg_export_triangles(navmesh, false, triangulation);
    throng_navmesh_destroy(navmesh);
    return status;
}

/* A regular polygon that just holds a circle, anticlockwise, with sides that face the axes. */
static void make_brush(double radius, tg_point brush[BRUSH_CORNERS]) {
    const tg_spot turn = {0.9807852804032304, 0.1950903220161283}; /* a 32nd of a circle */
    tg_spot corner = {radius, radius * -0.0984914033571643};
    for (int32_t index = 0; index < QUARTER; index++) {
        tg_point point = tg_spot_round(corner);
        for (int32_t quarter = 0; quarter < 4; quarter++) {
            brush[quarter * QUARTER + index] = point;
            point = (tg_point){point.y, -point.x};
        }
        corner = tg_spot_moved(tg_way_scaled(corner, turn.x), tg_way_left(corner), turn.y);
    }
}

/* Lays the outline of all that the brush covers on its way along an edge. Strokes that share an end
 * share its corners exactly, so nothing is pinched there. */
static throng_status lay_stroke(tg_layout *layout, const tg_point brush[BRUSH_CORNERS],
                                tg_point from, tg_point to, uint64_t key) {
    const tg_point way = {to.x - from.x, to.y - from.y};
    tg_point ends[BRUSH_CORNERS]; /* of the edge, that each side of the brush is drawn at */
    for (int32_t side = 0; side < BRUSH_CORNERS; side++) {
        const tg_point next = brush[(side + 1) % BRUSH_CORNERS];
        const tg_point along = {next.x - brush[side].x, next.y - brush[side].y};
        ends[side] = tg_leftness((tg_point){0, 0}, way, along) > 0 ? to : from;
    }
    int32_t list = TG_NONE;
    for (int32_t side = 0; side < BRUSH_CORNERS; side++) {
        const int32_t next = (side + 1) % BRUSH_CORNERS;
        const tg_point points[3] = {{ends[side].x + brush[side].x, ends[side].y + brush[side].y},
                                    {ends[side].x + brush[next].x, ends[side].y + brush[next].y},
                                    {ends[next].x + brush[next].x, ends[next].y + brush[next].y}};
        TG_TRY(tg_layout_add(layout, &list, points[0], points[1], key));
        TG_TRY(tg_layout_add(layout, &list, points[1], points[2], key));
    }
    return THRONG_OK;
}

/* The strokes are added to the polygon to grow it, and taken from it to shrink it. */
static throng_status offset(throng_navmesh *navmesh, throng_polygon polygon, float radius,
                            throng_outlines *outlines) {
    tg_layout *layout = &navmesh->layout;
    tg_rings *rings = &navmesh->boundary;
    TG_TRY(tg_rings_set(navmesh, rings, polygon));
    TG_TRY(tg_rings_lay(layout, rings, radius > 0 ? tg_obstacle_key(UINT32_MAX) : TG_GROUND_KEY));
    tg_point brush[BRUSH_CORNERS];
    make_brush(fabsf(radius) / navmesh->step, brush);
    for (int32_t ring = 0, index = 0; ring < rings->ends.count; ring++) {
        const int32_t end = rings->ends.items[ring];
        for (int32_t previous = end - 1; index < end; previous = index++) {
            TG_TRY(lay_stroke(layout, brush, rings->points.items[previous],
                              rings->points.items[index], tg_obstacle_key((uint32_t)index)));
        }
    }
    TG_TRY(tg_layout_end_edit(layout, THRONG_OK));
    return tg_export_outlines(navmesh, radius > 0, outlines);
}

throng_status throng_polygon_offset(throng_polygon polygon, float radius,
                                    const throng_allocator *allocator, throng_outlines *outlines) {
    const throng_allocator given = allocator != NULL ? *allocator : (throng_allocator){0};
    if (outlines == NULL || throng_polygon_problem(polygon) != NULL ||
        (given.allocate == NULL) != (given.release == NULL)) {
        return THRONG_INVALID_ARGUMENT;
    }
    const tg_box inner = tg_polygon_box(polygon);
    const tg_box box = {tg_box_around(inner.low, fabsf(radius)).low,
                        tg_box_around(inner.high, fabsf(radius)).high};
    if (!tg_navmesh_box_is_valid(box)) {
        return THRONG_INVALID_ARGUMENT;
    }
    throng_navmesh *navmesh = NULL;
    throng_status status = tg_navmesh_make(&given, box, &navmesh);
    status = status == THRONG_OK ? offset(navmesh, polygon, radius, outlines) : status;
    throng_navmesh_destroy(navmesh);
    return status;
}
