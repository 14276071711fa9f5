/* A layout's invariants. */
#include "navmesh/layout.h"

enum {
    CHECKED_PER_EDIT = 1024 /* segments and triangles, on average at most */
};

static bool covers_agree(const tg_mesh *mesh, tg_edge edge, tg_edge twin) {
    const uint64_t cover = mesh->paints.items[tg_triangle_of(edge)].cover;
    const uint64_t beyond = mesh->paints.items[tg_triangle_of(twin)].cover;
    return tg_constraint(mesh, edge) == (cover ^ beyond) &&
           tg_face(mesh, edge)->blocked == (cover != 0) && tg_is_wall(mesh, edge) == (beyond != 0);
}

static void validate_edge(const tg_mesh *mesh, tg_edge edge, tg_edge twin) {
    TG_ASSERT(tg_twin(mesh, twin) == edge);
    TG_ASSERT(tg_origin(mesh, twin) == tg_origin(mesh, tg_next_edge(edge)));
    TG_ASSERT(tg_edge_leftness(mesh, edge, tg_apex(mesh, edge)) > 0);
    TG_ASSERT(covers_agree(mesh, edge, twin));
    TG_ASSERT(tg_constraint(mesh, edge) != 0 || tg_triangle_of(twin) == TG_BACK_TRIANGLE ||
              !tg_in_circle(tg_tail(mesh, edge), tg_head(mesh, edge), tg_apex(mesh, edge),
                            tg_apex(mesh, twin)));
}

static void validate_triangles(const tg_mesh *mesh) {
    int32_t count = 0;
    for (int32_t index = TG_BACK_TRIANGLE + 1; index < mesh->triangles.count; index++) {
        const tg_triangle *triangle = &mesh->triangles.items[index];
        for (int32_t side = 0; triangle->corners[0] != TG_NONE && side < 3; side++) {
            validate_edge(mesh, tg_edge_of(index, side), triangle->twins[side]);
        }
        count += triangle->corners[0] != TG_NONE;
    }
    TG_ASSERT(count == 2 * mesh->vertex_count + 1); /* Euler's formula */
    TG_ASSERT(mesh->suspects.count == 0 && mesh->stale.count == 0);
}

static bool is_settled(tg_anchor anchor) {
    return !anchor.is_touched && anchor.uses == anchor.new_uses && anchor.uses >= 0;
}

static void validate_vertices(const tg_layout *layout) {
    const tg_mesh *mesh = &layout->mesh;
    int32_t count = 0;
    for (int32_t index = TG_FRAME_VERTICES; index < layout->anchors.count; index++) {
        const tg_vertex *vertex = &mesh->vertices.items[index];
        TG_ASSERT(is_settled(layout->anchors.items[index]));
        if (vertex->edge != TG_NONE) {
            TG_ASSERT(layout->anchors.items[index].uses > 0 &&
                      tg_origin(mesh, vertex->edge) == index);
            TG_ASSERT(tg_bounds_hold(layout->bounds, vertex->point));
            count++;
        }
    }
    TG_ASSERT(count == mesh->vertex_count);
}

/* A large layout is checked after its first edit and then every few, or building one an obstacle
 * at a time would take quadratic time. */
void tg_layout_validate(const tg_layout *layout) {
    const int32_t size = layout->segments.count + layout->mesh.triangles.count;
    if ((layout->edit_count - 1) % (uint32_t)(1 + size / CHECKED_PER_EDIT) != 0) {
        return;
    }
    for (int32_t index = 0; index < layout->segments.count; index++) {
        TG_ASSERT(layout->segments.items[index].stage == TG_STAYING);
    }
    validate_vertices(layout);
    validate_triangles(&layout->mesh);
}
