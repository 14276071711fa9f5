/* Local repair by flips: restoring the Delaunay property, forcing an edge, removing a vertex, and
 * working out the covers afterwards. */
#include "navmesh/mesh.h"

static bool should_flip(const tg_mesh *mesh, tg_edge edge) {
    return tg_constraint(mesh, edge) == 0 &&
           tg_in_circle(tg_tail(mesh, edge), tg_head(mesh, edge), tg_apex(mesh, edge),
                        tg_apex(mesh, tg_twin(mesh, edge)));
}

void tg_mesh_settle(tg_mesh *mesh) {
    while (mesh->suspects.count > 0) {
        const int32_t index = mesh->suspects.items[--mesh->suspects.count];
        tg_triangle *triangle = &mesh->triangles.items[index];
        triangle->is_suspect = false;
        for (int32_t side = 0; side < 3 && triangle->corners[0] != TG_NONE; side++) {
            /* A neighbour that is still a suspect will test their edge in its turn. */
            const tg_edge edge = tg_edge_of(index, side);
            if (!tg_face(mesh, triangle->twins[side])->is_suspect && should_flip(mesh, edge)) {
                tg_mesh_flip(mesh, edge);
                break;
            }
        }
    }
}

/* Lists, in order, the edges that a segment between two vertices crosses. */
static int32_t list_crossed(tg_mesh *mesh, tg_pair ends) {
    const tg_point from = mesh->vertices.items[ends.from].point;
    const tg_point to = mesh->vertices.items[ends.to].point;
    tg_edge edge = mesh->vertices.items[ends.from].edge;
    while (tg_leftness(from, to, tg_head(mesh, edge)) >= 0 ||
           tg_leftness(from, to, tg_apex(mesh, edge)) <= 0) {
        edge = tg_turn_left(mesh, edge);
    }
    int32_t count = 0;
    for (edge = tg_next_edge(edge);;) {
        const tg_edge twin = tg_twin(mesh, edge);
        mesh->crossed.items[count++] = (tg_pair){tg_origin(mesh, edge), tg_origin(mesh, twin)};
        const int64_t leftness = tg_leftness(from, to, tg_apex(mesh, twin));
        if (leftness == 0) {
            return count;
        }
        edge = leftness > 0 ? tg_next_edge(twin) : tg_previous_edge(twin);
    }
}

/* Sloan's method: go round the crossed edges, flipping those that can be, until none is left. */
tg_edge tg_mesh_connect(tg_mesh *mesh, tg_pair ends) {
    const tg_edge present = tg_mesh_find_edge(mesh, ends);
    if (present != TG_NONE) {
        return present;
    }
    const tg_vertex *vertices = mesh->vertices.items;
    for (int32_t count = list_crossed(mesh, ends); count > 0;) {
        int32_t kept = 0;
        for (int32_t index = 0; index < count; index++) {
            tg_pair pair = mesh->crossed.items[index];
            const tg_edge edge = tg_mesh_find_edge(mesh, pair);
            const tg_edge twin = tg_twin(mesh, edge);
            if (tg_line_parts(tg_apex(mesh, edge), tg_apex(mesh, twin), tg_tail(mesh, edge),
                              tg_head(mesh, edge))) {
                pair = (tg_pair){tg_origin(mesh, tg_previous_edge(edge)),
                                 tg_origin(mesh, tg_previous_edge(twin))};
                tg_mesh_flip(mesh, edge);
            }
            if (tg_line_parts(vertices[ends.from].point, vertices[ends.to].point,
                              vertices[pair.from].point, vertices[pair.to].point)) {
                mesh->crossed.items[kept++] = pair;
            }
        }
        count = kept;
    }
    return tg_mesh_find_edge(mesh, ends);
}

/* Flips spokes away until three are left. A flip may leave a flat triangle, since it has the vertex
 * for a corner and will go with it. */
void tg_mesh_remove(tg_mesh *mesh, int32_t vertex) {
    const tg_vertex *centre = &mesh->vertices.items[vertex];
    tg_edge spoke = centre->edge;
    while (tg_turn_left(mesh, tg_turn_left(mesh, spoke)) != tg_turn_right(mesh, spoke)) {
        const tg_point left = tg_apex(mesh, spoke);
        const tg_point right = tg_apex(mesh, tg_twin(mesh, spoke));
        if (tg_leftness(right, tg_head(mesh, spoke), left) > 0 &&
            tg_leftness(centre->point, right, left) >= 0) {
            tg_mesh_flip(mesh, spoke);
            spoke = centre->edge;
        } else {
            spoke = tg_turn_left(mesh, spoke);
        }
    }
    tg_mesh_merge(mesh, spoke);
}

static bool has_sure_cover(const tg_mesh *mesh, tg_edge edge) {
    return !tg_face(mesh, edge)->is_stale &&
           !(tg_bounds_hold(mesh->repainted, tg_tail(mesh, edge)) &&
             tg_bounds_hold(mesh->repainted, tg_head(mesh, edge)) &&
             tg_bounds_hold(mesh->repainted, tg_apex(mesh, edge)));
}

/* Walks west, half a step below the triangle's top, to one that the changes cannot have touched. */
static uint64_t true_cover(const tg_mesh *mesh, int32_t triangle) {
    tg_edge edge = tg_edge_of(triangle, 0);
    const int32_t top =
        tg_min(tg_tail(mesh, edge).y, tg_min(tg_head(mesh, edge).y, tg_apex(mesh, edge).y));
    uint64_t crossed = 0;
    while (!has_sure_cover(mesh, edge)) {
        while (tg_tail(mesh, edge).y > top || tg_head(mesh, edge).y <= top) {
            edge = tg_next_edge(edge);
        }
        crossed ^= tg_constraint(mesh, edge);
        edge = tg_twin(mesh, edge);
    }
    return crossed ^ mesh->paints.items[tg_triangle_of(edge)].cover;
}

/* The list of suspects is empty by now, and serves as the stack. */
static void set_cover(tg_mesh *mesh, int32_t triangle, uint64_t cover) {
    mesh->paints.items[triangle].cover = cover;
    mesh->triangles.items[triangle].blocked = cover != 0;
    mesh->triangles.items[triangle].is_stale = false;
    TG_APPEND(&mesh->suspects, triangle);
}

static void set_wall(tg_mesh *mesh, tg_edge edge, bool is_wall) {
    uint8_t *walls = &mesh->triangles.items[tg_triangle_of(edge)].walls;
    *walls = (uint8_t)((*walls & ~(1 << (edge & 3))) | is_wall << (edge & 3));
}

static void spread_cover(tg_mesh *mesh) {
    while (mesh->suspects.count > 0) {
        const int32_t triangle = mesh->suspects.items[--mesh->suspects.count];
        const tg_paint *paint = &mesh->paints.items[triangle];
        for (int32_t side = 0; side < 3; side++) {
            const tg_edge twin = mesh->triangles.items[triangle].twins[side];
            const uint64_t beyond = paint->cover ^ paint->constraints[side];
            set_wall(mesh, tg_edge_of(triangle, side), beyond != 0);
            set_wall(mesh, twin, paint->cover != 0);
            if (tg_face(mesh, twin)->is_stale ||
                mesh->paints.items[tg_triangle_of(twin)].cover != beyond) {
                set_cover(mesh, tg_triangle_of(twin), beyond);
            }
        }
    }
}

void tg_mesh_repaint(tg_mesh *mesh) {
    while (mesh->stale.count > 0) {
        const int32_t index = mesh->stale.items[--mesh->stale.count];
        tg_triangle *triangle = &mesh->triangles.items[index];
        if (triangle->is_stale && triangle->corners[0] != TG_NONE) {
            set_cover(mesh, index, true_cover(mesh, index));
            spread_cover(mesh);
        }
        triangle->is_stale = false;
    }
    mesh->repainted = TG_NO_BOUNDS;
}
