/* Copying out triangles and outlines, in an order that depends only on the mesh's shape. */
#include "navmesh/navmesh.h"

#include <string.h>

/* The triangles as a breadth-first search from the frame meets them. */
typedef struct listing {
    const throng_navmesh *navmesh;
    const tg_mesh *mesh;
    tg_edge *entries; /* the edge by which each was entered */
    int32_t count;
    int32_t *triangle_notes, *vertex_notes; /* for the user of the listing; TG_NONE at first */
} listing;

static throng_status list_triangles(const throng_navmesh *navmesh, listing *list) {
    const tg_mesh *mesh = &navmesh->layout.mesh;
    const size_t triangles = (size_t)mesh->triangles.count;
    const size_t total = 2 * triangles + (size_t)mesh->vertices.count;
    int32_t *block = tg_allocate(&navmesh->allocator, total, sizeof *block);
    if (block == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    memset(block, 0xff, total * sizeof *block);
    *list = (listing){navmesh, mesh, block, 1, block + triangles, block + 2 * triangles};
    list->entries[0] = tg_twin(mesh, tg_edge_of(TG_BACK_TRIANGLE, 0));
    list->triangle_notes[TG_BACK_TRIANGLE] = 0;
    list->triangle_notes[tg_triangle_of(list->entries[0])] = 0;
    for (int32_t index = 0; index < list->count; index++) {
        tg_edge edge = list->entries[index];
        for (int32_t side = 0; side < 3; side++, edge = tg_next_edge(edge)) {
            const tg_edge twin = tg_twin(mesh, edge);
            if (list->triangle_notes[tg_triangle_of(twin)] == TG_NONE) {
                list->triangle_notes[tg_triangle_of(twin)] = 0;
                list->entries[list->count++] = twin;
            }
        }
    }
    memset(list->triangle_notes, 0xff, triangles * sizeof *block);
    return THRONG_OK;
}

/* Keeps the wanted triangles, and notes their numbers and those of their vertices. */
static int32_t number_triangles(listing *list, bool with_blocked) {
    int32_t kept = 0;
    int32_t point_count = 0;
    for (int32_t index = 0; index < list->count; index++) {
        tg_edge edge = list->entries[index];
        const tg_triangle *triangle = tg_face(list->mesh, edge);
        const int32_t *corners = triangle->corners;
        if ((triangle->blocked && !with_blocked) ||
            tg_min(corners[0], tg_min(corners[1], corners[2])) < TG_FRAME_VERTICES) {
            continue;
        }
        list->triangle_notes[tg_triangle_of(edge)] = kept;
        list->entries[kept++] = edge;
        for (int32_t side = 0; side < 3; side++, edge = tg_next_edge(edge)) {
            int32_t *number = &list->vertex_notes[tg_origin(list->mesh, edge)];
            *number = *number == TG_NONE ? point_count++ : *number;
        }
    }
    list->count = kept;
    return point_count;
}

static void copy_triangle(const listing *list, int32_t index, throng_triangulation *out) {
    const tg_mesh *mesh = list->mesh;
    const throng_grid *grid = list->navmesh->grid;
    throng_triangle *triangle = &out->triangles[index];
    tg_edge edge = list->entries[index];
    triangle->blocked = tg_face(mesh, edge)->blocked;
    for (int32_t side = 0; side < 3; side++, edge = tg_next_edge(edge)) {
        const int32_t corner = list->vertex_notes[tg_origin(mesh, edge)];
        const bool is_passage = !triangle->blocked && !tg_is_wall(mesh, edge) &&
                                !tg_is_wall(mesh, tg_previous_edge(edge));
        const double width = is_passage ? sqrt(tg_squared_width(mesh, edge, INFINITY)) : 0;
        triangle->corners[side] = corner;
        triangle->neighbours[side] = list->triangle_notes[tg_triangle_of(tg_twin(mesh, edge))];
        triangle->widths[side] = (float)(width * list->navmesh->step);
        out->points[corner] = tg_navmesh_position(list->navmesh, tg_tail(mesh, edge));
        out->heights[corner] = grid != NULL ? throng_grid_height_at(grid, out->points[corner]) : 0;
    }
}

throng_status tg_export_triangles(const throng_navmesh *navmesh, bool with_blocked,
                                  throng_triangulation *triangulation) {
    const throng_allocator *allocator = &navmesh->allocator;
    listing list;
    TG_TRY(list_triangles(navmesh, &list));
    throng_triangulation out = {.point_count = number_triangles(&list, with_blocked),
                                .allocator = *allocator};
    out.triangle_count = list.count;
    out.points = tg_allocate(allocator, (size_t)out.point_count, sizeof *out.points);
    out.heights = tg_allocate(allocator, (size_t)out.point_count, sizeof *out.heights);
    out.triangles = tg_allocate_zeroed(allocator, (size_t)list.count, sizeof *out.triangles);
    const bool has_room = out.points != NULL && out.heights != NULL && out.triangles != NULL;
    for (int32_t index = 0; has_room && index < list.count; index++) {
        copy_triangle(&list, index, &out);
    }
    tg_release(allocator, list.entries);
    if (!has_room) {
        throng_triangulation_free(&out);
        return THRONG_OUT_OF_MEMORY;
    }
    *triangulation = out;
    return THRONG_OK;
}

throng_status throng_navmesh_triangulation(const throng_navmesh *navmesh,
                                           throng_triangulation *triangulation) {
    return navmesh != NULL && triangulation != NULL
               ? tg_export_triangles(navmesh, true, triangulation)
               : THRONG_INVALID_ARGUMENT;
}

void throng_triangulation_free(throng_triangulation *triangulation) {
    if (triangulation != NULL) {
        TG_RELEASE_ALL(&triangulation->allocator, triangulation->points, triangulation->heights,
                       triangulation->triangles);
        *triangulation = (throng_triangulation){0};
    }
}

/* A triangle's note has a bit cleared for each side that has been traced. */
typedef struct outliner {
    listing list;
    bool of_obstacles;
    TG_ARRAY(throng_vec2) points;
    tg_indices sizes;
} outliner;

static bool is_inside(const outliner *job, tg_edge edge) {
    const int32_t triangle = tg_triangle_of(edge);
    const uint64_t cover = job->list.mesh->paints.items[triangle].cover;
    return job->of_obstacles ? cover != TG_GROUND_KEY && triangle != TG_BACK_TRIANGLE : cover == 0;
}

static throng_status trace_ring(outliner *job, tg_edge first) {
    const throng_navmesh *navmesh = job->list.navmesh;
    const tg_mesh *mesh = job->list.mesh;
    const int32_t start = job->points.count;
    tg_edge edge = first;
    do {
        job->list.triangle_notes[tg_triangle_of(edge)] &= ~(1 << (edge & 3));
        tg_edge next = tg_next_edge(edge);
        while (is_inside(job, tg_twin(mesh, next))) {
            next = tg_turn_right(mesh, next);
        }
        if (tg_edge_leftness(mesh, edge, tg_head(mesh, next)) != 0) {
            const throng_vec2 corner = tg_navmesh_position(navmesh, tg_tail(mesh, next));
            TG_TRY(TG_PUSH(&navmesh->allocator, &job->points, corner));
        }
        edge = next;
    } while (edge != first);
    return TG_PUSH(&navmesh->allocator, &job->sizes, job->points.count - start);
}

static throng_status trace_rings(outliner *job) {
    for (int32_t index = 0; index < job->list.count; index++) {
        tg_edge edge = job->list.entries[index];
        for (int32_t side = 0; side < 3; side++, edge = tg_next_edge(edge)) {
            const bool is_new = (job->list.triangle_notes[tg_triangle_of(edge)] & 1 << (edge & 3));
            if (is_new && is_inside(job, edge) && !is_inside(job, tg_twin(job->list.mesh, edge))) {
                TG_TRY(trace_ring(job, edge));
            }
        }
    }
    return THRONG_OK;
}

throng_status tg_export_outlines(const throng_navmesh *navmesh, bool of_obstacles,
                                 throng_outlines *outlines) {
    outliner job = {.of_obstacles = of_obstacles};
    TG_TRY(list_triangles(navmesh, &job.list));
    const throng_status status = trace_rings(&job);
    tg_release(&navmesh->allocator, job.list.entries);
    throng_outlines out = {{job.points.items, job.points.count, job.sizes.items, job.sizes.count},
                           navmesh->allocator};
    if (status != THRONG_OK) {
        throng_outlines_free(&out);
        return status;
    }
    *outlines = out;
    return THRONG_OK;
}

throng_status throng_navmesh_outlines(const throng_navmesh *navmesh, throng_outlines *outlines) {
    return navmesh != NULL && outlines != NULL ? tg_export_outlines(navmesh, false, outlines)
                                               : THRONG_INVALID_ARGUMENT;
}

void throng_outlines_free(throng_outlines *outlines) {
    if (outlines != NULL) {
        TG_RELEASE_ALL(&outlines->allocator, (void *)outlines->polygon.points,
                       (void *)outlines->polygon.ring_sizes);
        *outlines = (throng_outlines){0};
    }
}
