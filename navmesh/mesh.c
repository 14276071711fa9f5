/* The elementary changes to a triangulation: splits, flips and merges. */
#include "navmesh/mesh.h"

/* An edge of a triangle that is about to be written. */
typedef struct side {
    int32_t origin;
    tg_edge twin;
    uint64_t constraint;
} side;

static side kept_side(const tg_mesh *mesh, tg_edge edge) {
    return (side){tg_origin(mesh, edge), tg_twin(mesh, edge), tg_constraint(mesh, edge)};
}

static side new_side(int32_t origin, int32_t neighbour, int32_t its_side) {
    return (side){origin, tg_edge_of(neighbour, its_side), 0};
}

static void note_change(tg_mesh *mesh, int32_t index) {
    tg_triangle *triangle = &mesh->triangles.items[index];
    if (!triangle->is_suspect) {
        triangle->is_suspect = true;
        TG_APPEND(&mesh->suspects, index);
    }
    if (!triangle->is_stale) {
        triangle->is_stale = true;
        TG_APPEND(&mesh->stale, index);
    }
}

static void write_triangle(tg_mesh *mesh, int32_t index, side first, side second, side third) {
    const side sides[3] = {first, second, third};
    tg_triangle *triangles = mesh->triangles.items;
    for (int32_t number = 0; number < 3; number++) {
        const side each = sides[number];
        triangles[index].corners[number] = each.origin;
        triangles[index].twins[number] = each.twin;
        triangles[tg_triangle_of(each.twin)].twins[each.twin & 3] = tg_edge_of(index, number);
        mesh->paints.items[index].constraints[number] = each.constraint;
        mesh->vertices.items[each.origin].edge = tg_edge_of(index, number);
    }
    note_change(mesh, index);
}

static int32_t take_triangle(tg_mesh *mesh) {
    const int32_t index = mesh->first_vacant;
    if (index != TG_NONE) {
        mesh->first_vacant = mesh->triangles.items[index].next_vacant;
        return index;
    }
    TG_APPEND(&mesh->triangles, (tg_triangle){0});
    TG_APPEND(&mesh->paints, (tg_paint){0});
    return mesh->triangles.count - 1;
}

static void give_back_triangle(tg_mesh *mesh, int32_t index) {
    mesh->triangles.items[index].corners[0] = TG_NONE;
    mesh->triangles.items[index].next_vacant = mesh->first_vacant;
    mesh->first_vacant = index;
}

throng_status tg_mesh_reserve(tg_mesh *mesh, const throng_allocator *allocator,
                              int32_t vertex_count) {
    const int64_t triangles = 2 * (int64_t)vertex_count + 2;
    if (triangles > INT32_MAX / 4) {
        return THRONG_LIMIT_REACHED;
    }
    TG_TRY(TG_RESERVE(allocator, &mesh->triangles, triangles));
    TG_TRY(TG_RESERVE(allocator, &mesh->paints, triangles));
    TG_TRY(TG_RESERVE(allocator, &mesh->suspects, triangles));
    TG_TRY(TG_RESERVE(allocator, &mesh->stale, triangles));
    return TG_RESERVE(allocator, &mesh->crossed, triangles);
}

throng_status tg_mesh_init(tg_mesh *mesh, const throng_allocator *allocator) {
    *mesh = (tg_mesh){.first_vacant = TG_NONE, .repainted = TG_NO_BOUNDS};
    TG_TRY(TG_RESERVE(allocator, &mesh->vertices, TG_FRAME_VERTICES));
    TG_TRY(tg_mesh_reserve(mesh, allocator, 0));
    const int32_t reach = TG_LATTICE_REACH + TG_LATTICE_REACH / 8;
    const tg_point frame[] = {{-reach, -reach}, {-reach, 3 * reach}, {3 * reach, -reach}};
    for (int32_t corner = 0; corner < TG_FRAME_VERTICES; corner++) {
        TG_APPEND(&mesh->vertices, ((tg_vertex){frame[corner], TG_NONE}));
    }
    const uint64_t rim = 1;
    TG_APPEND(&mesh->triangles, ((tg_triangle){.corners = {1, 0, 2}, .blocked = true}));
    TG_APPEND(&mesh->paints, ((tg_paint){{rim, rim, rim}, TG_GROUND_KEY ^ rim}));
    write_triangle(mesh, take_triangle(mesh), (side){0, 0, rim}, (side){1, 2, rim},
                   (side){2, 1, rim});
    tg_mesh_settle(mesh);
    tg_mesh_repaint(mesh);
    return THRONG_OK;
}

void tg_mesh_free(tg_mesh *mesh, const throng_allocator *allocator) {
    TG_RELEASE_ALL(allocator, mesh->vertices.items, mesh->triangles.items, mesh->paints.items,
                   mesh->suspects.items, mesh->stale.items, mesh->crossed.items);
}

void tg_mesh_flip(tg_mesh *mesh, tg_edge edge) {
    const tg_edge twin = tg_twin(mesh, edge);
    const side rim[4] = {
        kept_side(mesh, tg_previous_edge(edge)), kept_side(mesh, tg_next_edge(twin)),
        kept_side(mesh, tg_previous_edge(twin)), kept_side(mesh, tg_next_edge(edge))};
    const int32_t first = tg_triangle_of(edge);
    const int32_t second = tg_triangle_of(twin);
    write_triangle(mesh, first, rim[0], rim[1], new_side(rim[2].origin, second, 2));
    write_triangle(mesh, second, rim[2], rim[3], new_side(rim[0].origin, first, 2));
}

void tg_mesh_merge(tg_mesh *mesh, tg_edge edge) {
    const tg_edge second = tg_turn_left(mesh, edge);
    const tg_edge third = tg_turn_left(mesh, second);
    mesh->vertices.items[tg_origin(mesh, edge)].edge = TG_NONE;
    mesh->vertex_count--;
    write_triangle(mesh, tg_triangle_of(edge), kept_side(mesh, tg_next_edge(edge)),
                   kept_side(mesh, tg_next_edge(second)), kept_side(mesh, tg_next_edge(third)));
    give_back_triangle(mesh, tg_triangle_of(second));
    give_back_triangle(mesh, tg_triangle_of(third));
}

void tg_mesh_insert(tg_mesh *mesh, int32_t vertex, tg_edge near) {
    const tg_point point = mesh->vertices.items[vertex].point;
    const tg_edge edge = tg_mesh_locate(mesh, point, near);
    const side rim[3] = {kept_side(mesh, edge), kept_side(mesh, tg_next_edge(edge)),
                         kept_side(mesh, tg_previous_edge(edge))};
    int32_t parts[3] = {tg_triangle_of(edge), take_triangle(mesh), 0};
    parts[2] = take_triangle(mesh);
    for (int32_t part = 0; part < 3; part++) {
        const int32_t next = (part + 1) % 3;
        write_triangle(mesh, parts[part], rim[part], new_side(rim[next].origin, parts[next], 2),
                       new_side(vertex, parts[(part + 2) % 3], 1));
    }
    /* A point on an edge leaves one part flat. */
    for (int32_t part = 0; part < 3; part++) {
        if (tg_edge_leftness(mesh, tg_edge_of(parts[part], 0), point) == 0) {
            tg_mesh_flip(mesh, tg_edge_of(parts[part], 0));
        }
    }
    mesh->vertex_count++;
}

void tg_mesh_toggle_constraint(tg_mesh *mesh, tg_edge edge, uint64_t key) {
    const tg_edge halves[2] = {edge, tg_twin(mesh, edge)};
    for (int32_t half = 0; half < 2; half++) {
        mesh->paints.items[tg_triangle_of(halves[half])].constraints[halves[half] & 3] ^= key;
        mesh->repainted = tg_bounds_including(mesh->repainted, tg_tail(mesh, halves[half]));
        note_change(mesh, tg_triangle_of(halves[half]));
    }
}
