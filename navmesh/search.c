/* A search's life, and gathering what is near a line. */
#include "navmesh/search.h"

#include <float.h>

throng_status throng_navmesh_search_create(const throng_navmesh *navmesh,
                                           throng_navmesh_search **search) {
    if (navmesh == NULL || search == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    tg_navigator *made = tg_allocate(&navmesh->allocator, 1, sizeof *made);
    if (made == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    *made = (tg_navigator){
        .navmesh = navmesh, .mesh = &navmesh->layout.mesh, .allocator = &navmesh->allocator};
    *search = made;
    return THRONG_OK;
}

void throng_navmesh_search_destroy(throng_navmesh_search *search) {
    if (search == NULL) {
        return;
    }
    const throng_allocator *allocator = search->allocator;
    TG_RELEASE_ALL(allocator, search->heap.items, search->gathered.list.items, search->nearby.items,
                   search->walls.items, search->flanks.items, search->scanned.list.items,
                   search->untried_walls.items, search->reached.list.items, search->arrivals.items,
                   search->gates.items, search->gated.list.items, search->corridor.items,
                   search->seen.list.items, search->roots.items, search->cones.items,
                   search->bends.items, search->touches.items, search->track.items,
                   search->waypoints.items, search);
}

void tg_marks_clear(tg_marks *marks) {
    if (++marks->round == 0) {
        memset(marks->list.items, 0, (size_t)marks->list.count * sizeof(tg_mark));
        marks->round = 1;
    }
}

static throng_status extend_marks(const tg_navigator *search, tg_marks *marks, int32_t count) {
    TG_TRY(TG_RESERVE(search->allocator, &marks->list, count));
    while (marks->list.count < count) {
        TG_APPEND(&marks->list, (tg_mark){0});
    }
    return THRONG_OK;
}

throng_status tg_begin_query(tg_navigator *search, float radius) {
    if (search == NULL || !tg_within(radius, 0, THRONG_MAX_COORDINATE)) {
        return THRONG_INVALID_ARGUMENT;
    }
    const double steps = radius / search->navmesh->step;
    search->radius =
        radius >= FLT_MIN ? tg_clamp_double(steps, TG_LEAST_RADIUS, 2 * TG_LATTICE_REACH) : 0;
    search->squared_gap = (2 * search->radius - TG_SQUEEZE) * (2 * search->radius - TG_SQUEEZE);
    const int32_t triangles = search->mesh->triangles.count;
    TG_TRY(extend_marks(search, &search->gathered, triangles));
    TG_TRY(extend_marks(search, &search->scanned, triangles));
    TG_TRY(extend_marks(search, &search->reached, triangles));
    TG_TRY(extend_marks(search, &search->gated, triangles));
    TG_TRY(extend_marks(search, &search->seen, search->mesh->vertices.count));
    TG_TRY(TG_RESERVE(search->allocator, &search->nearby, triangles));
    return TG_RESERVE(search->allocator, &search->walls, triangles + triangles / 2);
}

throng_status tg_place_at(const tg_navigator *search, throng_vec2 position, tg_place *place) {
    tg_point point;
    TG_TRY(tg_navmesh_point(search->navmesh, position, &point));
    *place = tg_place_near(search, point, tg_layout_edge_near(&search->navmesh->layout, point));
    return THRONG_OK;
}

/* A line with a reach around it. Distances along and across it are times the length of `way`. */
typedef struct probe {
    tg_line line;
    tg_spot way;
    double length, margin;
    double squared_reach;
} probe;

static probe probe_of(tg_line line, double reach) {
    const double length = tg_spot_squared_distance(line.from, line.to);
    const tg_spot way = length > 0 ? tg_line_way(line) : (tg_spot){1, 0};
    return (probe){line, way, length, reach * tg_way_length(way), reach * reach};
}

static inline bool both_outside(double first, double second, double low, double high) {
    return tg_max_double(first, second) < low || tg_min_double(first, second) > high;
}

/* Looks for a gap across the probe, along it, and across the edge. */
static inline bool is_out_of_reach(const probe *area, tg_line edge) {
    const tg_spot from = tg_way(area->line.from, edge.from);
    const tg_spot to = tg_way(area->line.from, edge.to);
    if (both_outside(tg_way_cross(area->way, from), tg_way_cross(area->way, to), -area->margin,
                     area->margin) ||
        both_outside(tg_way_dot(area->way, from), tg_way_dot(area->way, to), -area->margin,
                     area->length + area->margin)) {
        return true;
    }
    const double first = tg_line_leftness(edge, area->line.from);
    const double second = tg_line_leftness(edge, area->line.to);
    return first * second > 0 && tg_min_double(first * first, second * second) >
                                     area->squared_reach * tg_spot_squared_distance(from, to);
}

static inline void spread(tg_navigator *search, tg_edge start, probe area, bool across_walls) {
    const tg_mesh *mesh = search->mesh;
    search->nearby.count = 0;
    search->walls.count = 0;
    tg_marks_clear(&search->gathered);
    tg_set_mark(&search->gathered, tg_triangle_of(start), 0);
    TG_APPEND(&search->nearby, start);
    for (int32_t index = 0; index < search->nearby.count; index++) {
        tg_edge edge = search->nearby.items[index];
        for (int32_t side = 0; side < 3; side++, edge = tg_next_edge(edge)) {
            const tg_edge twin = tg_twin(mesh, edge);
            if (tg_is_marked(&search->gathered, tg_triangle_of(twin)) ||
                is_out_of_reach(&area, tg_edge_line(mesh, edge))) {
                continue;
            }
            if (tg_is_wall(mesh, edge) && !across_walls) {
                TG_APPEND(&search->walls, edge);
            } else {
                tg_set_mark(&search->gathered, tg_triangle_of(twin), 0);
                TG_APPEND(&search->nearby, twin);
            }
        }
    }
}

void tg_gather(tg_navigator *search, tg_edge start, tg_line line, double reach) {
    spread(search, start, probe_of(line, reach), false);
}

void tg_gather_across_walls(tg_navigator *search, tg_edge start, tg_line line) {
    spread(search, start, probe_of(line, 1), true);
}

throng_status tg_keep_flanks(tg_navigator *search) {
    TG_TRY(TG_RESERVE(search->allocator, &search->flanks, search->walls.count));
    search->flanks.count = 0;
    for (int32_t index = 0; index < search->walls.count; index++) {
        const tg_edge wall = search->walls.items[index];
        TG_APPEND(&search->flanks,
                  ((tg_flank){.line = tg_edge_line(search->mesh, wall), .edge = wall}));
    }
    return THRONG_OK;
}
