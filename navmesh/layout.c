/* Editing a layout. All that can fail comes first, and only then do the triangles change. */
#include "navmesh/layout.h"

throng_status tg_layout_init(tg_layout *layout, const throng_allocator *allocator,
                             tg_bounds bounds) {
    *layout = (tg_layout){.allocator = allocator,
                          .bounds = bounds,
                          .buckets.first_vacant = TG_NONE,
                          .vacant_segment = TG_NONE,
                          .vacant_vertex = TG_NONE};
    for (int32_t corner = 0; corner < TG_FRAME_VERTICES; corner++) {
        TG_TRY(TG_PUSH(allocator, &layout->anchors, (tg_anchor){0}));
    }
    return tg_mesh_init(&layout->mesh, allocator);
}

void tg_layout_free(tg_layout *layout) {
    tg_mesh_free(&layout->mesh, layout->allocator);
    TG_RELEASE_ALL(layout->allocator, layout->buckets.squares, layout->buckets.entries.items,
                   layout->segments.items, layout->anchors.items, layout->changed.items,
                   layout->bent.items, layout->touched.items, layout->mends.items,
                   layout->stops.items);
}

throng_status tg_layout_add(tg_layout *layout, int32_t *list, tg_point from, tg_point to,
                            uint64_t key) {
    if (tg_points_equal(from, to)) {
        return THRONG_OK;
    }
    if (layout->vacant_segment == TG_NONE) {
        TG_TRY(TG_PUSH(layout->allocator, &layout->segments, (tg_segment){.next = TG_NONE}));
        layout->vacant_segment = layout->segments.count - 1;
    }
    const int32_t index = layout->vacant_segment;
    TG_TRY(TG_PUSH(layout->allocator, &layout->changed, index));
    layout->vacant_segment = layout->segments.items[index].next;
    layout->segments.items[index] = (tg_segment){from, to, key, 0, *list, TG_ARRIVING};
    *list = index;
    return THRONG_OK;
}

throng_status tg_layout_drop(tg_layout *layout, int32_t list) {
    for (int32_t index = list; index != TG_NONE; index = layout->segments.items[index].next) {
        TG_TRY(TG_PUSH(layout->allocator, &layout->changed, index));
        layout->segments.items[index].stage = TG_LEAVING;
    }
    return THRONG_OK;
}

static throng_status prepare(tg_layout *layout) {
    if (layout->buckets.squares == NULL) {
        TG_TRY(tg_buckets_make(layout));
    }
    TG_TRY(tg_layout_snap(layout));
    return tg_mesh_reserve(&layout->mesh, layout->allocator, layout->anchors.count);
}

/* Where segments cancel, a vertex may be left in the open, and would pass for an obstacle. */
static void remove_if_bare(tg_mesh *mesh, int32_t vertex) {
    const tg_edge first = mesh->vertices.items[vertex].edge;
    for (tg_edge spoke = first; spoke != TG_NONE && tg_constraint(mesh, spoke) == 0;) {
        spoke = tg_turn_left(mesh, spoke);
        if (spoke == first) {
            tg_mesh_remove(mesh, vertex);
            return;
        }
    }
}

static void insert_if_absent(tg_layout *layout, int32_t vertex) {
    tg_mesh *mesh = &layout->mesh;
    const tg_vertex *entry = &mesh->vertices.items[vertex];
    if (entry->edge == TG_NONE) {
        tg_mesh_insert(mesh, vertex, tg_layout_edge_near(layout, entry->point));
        tg_mesh_settle(mesh);
    }
}

/* Inserting a sparse sample first spares the long fans of flips that vertices in a row cause. */
static void insert_vertices(tg_layout *layout) {
    for (int32_t stride = 512; stride > 0; stride /= 8) {
        for (int32_t index = 0; index < layout->mends.count; index += stride) {
            const tg_mend *mend = &layout->mends.items[index];
            if (mend->key != 0) {
                insert_if_absent(layout, mend->ends.from);
                insert_if_absent(layout, mend->ends.to);
            }
        }
    }
}

/* Old constraints go before any vertex changes, and new ones come after, so that nothing ever
 * crosses. */
static void apply(tg_layout *layout) {
    tg_mesh *mesh = &layout->mesh;
    for (int32_t index = 0; index < layout->mends.count; index++) {
        tg_mend *mend = &layout->mends.items[index];
        const tg_edge edge = mend->key != 0 ? tg_mesh_find_edge(mesh, mend->ends) : TG_NONE;
        if (edge != TG_NONE) {
            tg_mesh_toggle_constraint(mesh, edge, mend->key);
            mend->key = 0;
        }
    }
    for (int32_t index = 0; index < layout->mends.count; index++) {
        remove_if_bare(mesh, layout->mends.items[index].ends.from);
        remove_if_bare(mesh, layout->mends.items[index].ends.to);
    }
    tg_mesh_settle(mesh);
    insert_vertices(layout);
    for (int32_t index = 0; index < layout->mends.count; index++) {
        const tg_mend *mend = &layout->mends.items[index];
        if (mend->key != 0) {
            tg_mesh_toggle_constraint(mesh, tg_mesh_connect(mesh, mend->ends), mend->key);
            tg_mesh_settle(mesh);
        }
    }
    tg_mesh_repaint(mesh);
}

static void close_vertex(tg_layout *layout, int32_t vertex, bool succeeded) {
    tg_anchor *anchors = layout->anchors.items;
    tg_anchor *anchor = &anchors[vertex];
    anchor->uses = anchor->new_uses = succeeded ? anchor->new_uses : anchor->uses;
    anchor->is_touched = false;
    if (anchor->uses == 0) {
        const tg_point point = layout->mesh.vertices.items[vertex].point;
        int32_t *link = &tg_bucket_at(layout, point)->first_vertex;
        while (*link != vertex) {
            link = &anchors[*link].next;
        }
        *link = anchor->next;
        anchor->next = layout->vacant_vertex;
        layout->vacant_vertex = vertex;
    }
}

static void close_segment(tg_layout *layout, int32_t index, bool succeeded) {
    tg_segment *segment = &layout->segments.items[index];
    if (segment->stage == (succeeded ? TG_LEAVING : TG_ARRIVING)) {
        tg_buckets_withdraw(layout, index);
        segment->next = layout->vacant_segment;
        layout->vacant_segment = index;
    }
    segment->stage = TG_STAYING;
}

throng_status tg_layout_end_edit(tg_layout *layout, throng_status status) {
    status = status == THRONG_OK ? prepare(layout) : status;
    if (status == THRONG_OK) {
        apply(layout);
    }
    while (layout->mends.count > 0) {
        const tg_mend *mend = &layout->mends.items[--layout->mends.count];
        layout->anchors.items[mend->ends.from].first_mend = TG_NONE;
    }
    while (layout->touched.count > 0) {
        close_vertex(layout, layout->touched.items[--layout->touched.count], status == THRONG_OK);
    }
    while (layout->changed.count > 0) {
        close_segment(layout, layout->changed.items[--layout->changed.count], status == THRONG_OK);
    }
    layout->bent.count = 0;
    layout->edit_count++;
    /* A layout whose first edit fails has never been whole, and is freed. */
    if (status == THRONG_OK || layout->mesh.vertex_count > 0) {
        TG_VALIDATE(tg_layout_validate(layout));
    }
    return status;
}
