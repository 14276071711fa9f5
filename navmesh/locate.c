/* Reading a triangulation: finding edges, locating points and measuring widths. */
#include "navmesh/mesh.h"

tg_edge tg_mesh_find_edge(const tg_mesh *mesh, tg_pair ends) {
    const tg_edge first = mesh->vertices.items[ends.from].edge;
    if (first == TG_NONE || mesh->vertices.items[ends.to].edge == TG_NONE) {
        return TG_NONE;
    }
    tg_edge edge = first;
    while (tg_origin(mesh, tg_next_edge(edge)) != ends.to) {
        edge = tg_turn_left(mesh, edge);
        if (edge == first) {
            return TG_NONE;
        }
    }
    return edge;
}

bool tg_triangle_holds(const tg_mesh *mesh, tg_edge edge, tg_point point) {
    return tg_edge_leftness(mesh, edge, point) >= 0 &&
           tg_edge_leftness(mesh, tg_next_edge(edge), point) >= 0 &&
           tg_edge_leftness(mesh, tg_previous_edge(edge), point) >= 0;
}

/* The point is nudged east, and by far less south, so that it lies on no line. */
static bool lies_beyond(const tg_mesh *mesh, tg_edge edge, tg_point point) {
    const tg_point from = tg_tail(mesh, edge);
    const tg_point to = tg_head(mesh, edge);
    const int64_t leftness = tg_leftness(from, to, point);
    return leftness != 0 ? leftness < 0 : from.y != to.y ? to.y < from.y : to.x > from.x;
}

static tg_edge first_edge(const tg_mesh *mesh, tg_edge edge) {
    const tg_edge next = tg_next_edge(edge);
    const tg_edge better =
        tg_point_precedes(tg_tail(mesh, next), tg_tail(mesh, edge)) ? next : edge;
    return tg_point_precedes(tg_apex(mesh, edge), tg_tail(mesh, better)) ? tg_previous_edge(edge)
                                                                         : better;
}

/* Among constraints, a walk that always tried the same edge first could go round in circles. */
tg_edge tg_mesh_locate(const tg_mesh *mesh, tg_point point, tg_edge near) {
    tg_edge entry = tg_triangle_of(near) == TG_BACK_TRIANGLE ? tg_twin(mesh, near) : near;
    entry = lies_beyond(mesh, entry, point) ? tg_twin(mesh, entry) : entry;
    for (uint32_t dice = 1;; dice = dice * 1664525U + 1013904223U) {
        const tg_edge exits[2] = {tg_next_edge(entry), tg_previous_edge(entry)};
        const uint32_t pick = dice >> 31;
        if (lies_beyond(mesh, exits[pick], point)) {
            entry = tg_twin(mesh, exits[pick]);
        } else if (lies_beyond(mesh, exits[1 - pick], point)) {
            entry = tg_twin(mesh, exits[1 - pick]);
        } else {
            return first_edge(mesh, entry);
        }
    }
}

tg_edge tg_mesh_locate_free(const tg_mesh *mesh, tg_point point, tg_edge near) {
    const tg_edge found = tg_mesh_locate(mesh, point, near);
    if (!tg_face(mesh, found)->blocked) {
        return found;
    }
    for (tg_edge side = 0, edge = found; side < 3; side++, edge = tg_next_edge(edge)) {
        if (tg_points_equal(tg_tail(mesh, edge), point)) {
            tg_edge spoke = tg_turn_left(mesh, edge);
            while (spoke != edge && tg_face(mesh, spoke)->blocked) {
                spoke = tg_turn_left(mesh, spoke);
            }
            return first_edge(mesh, spoke);
        }
        if (!tg_is_wall(mesh, edge) && tg_edge_leftness(mesh, edge, point) == 0 &&
            !tg_points_equal(tg_head(mesh, edge), point)) {
            return first_edge(mesh, tg_twin(mesh, edge));
        }
    }
    return found;
}

/* To the foot of the perpendicular, or INFINITY if that misses the edge. */
static double squared_drop(const tg_mesh *mesh, tg_edge edge, tg_point point) {
    const tg_point from = tg_tail(mesh, edge);
    const tg_point to = tg_head(mesh, edge);
    const int64_t progress = tg_progress(from, to, point);
    const int64_t whole = tg_squared_distance(from, to);
    if (progress <= 0 || progress >= whole) {
        return INFINITY;
    }
    const double leftness = (double)tg_leftness(from, to, point);
    return leftness > 0 ? leftness * leftness / (double)whole : INFINITY;
}

/* After Demyen and Buro: the width is the distance from the corner to the nearest wall between its
 * edges, which may lie several triangles beyond the third edge. In a Delaunay mesh only one edge of
 * each of those can come nearer than the corner's own neighbours. */
double tg_squared_width(const tg_mesh *mesh, tg_edge edge, double limit) {
    const tg_point corner = tg_tail(mesh, edge);
    limit = tg_min_double(limit, (double)tg_squared_distance(corner, tg_head(mesh, edge)));
    limit = tg_min_double(limit, (double)tg_squared_distance(corner, tg_apex(mesh, edge)));
    tg_edge facing = tg_next_edge(edge);
    double drop = squared_drop(mesh, facing, corner);
    while (drop < limit && !tg_is_wall(mesh, facing)) {
        const tg_edge twin = tg_twin(mesh, facing);
        const double right = squared_drop(mesh, tg_next_edge(twin), corner);
        const double left = squared_drop(mesh, tg_previous_edge(twin), corner);
        facing = right < left ? tg_next_edge(twin) : tg_previous_edge(twin);
        drop = tg_min_double(right, left);
    }
    return tg_min_double(drop, limit);
}
