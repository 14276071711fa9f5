/* Snap rounding, for the part of a layout that an edit changes. */
#include "navmesh/layout.h"

#include "base/sort.h"

static throng_status provide_vacant_vertex(tg_layout *layout) {
    if (layout->vacant_vertex == TG_NONE) {
        TG_TRY(TG_RESERVE_MORE(layout->allocator, &layout->mesh.vertices, 1));
        TG_TRY(TG_PUSH(layout->allocator, &layout->anchors, (tg_anchor){.next = TG_NONE}));
        TG_APPEND(&layout->mesh.vertices, (tg_vertex){.edge = TG_NONE});
        layout->vacant_vertex = layout->anchors.count - 1;
    }
    return THRONG_OK;
}

static throng_status count_use(tg_layout *layout, tg_point point, tg_stage stage) {
    TG_TRY(TG_RESERVE_MORE(layout->allocator, &layout->touched, 1));
    TG_TRY(provide_vacant_vertex(layout));
    tg_anchor *anchors = layout->anchors.items;
    tg_vertex *vertices = layout->mesh.vertices.items;
    tg_bucket *bucket = tg_bucket_at(layout, point);
    int32_t vertex = bucket->first_vertex;
    while (vertex != TG_NONE && !tg_points_equal(vertices[vertex].point, point)) {
        vertex = anchors[vertex].next;
    }
    if (vertex == TG_NONE) {
        vertex = layout->vacant_vertex;
        layout->vacant_vertex = anchors[vertex].next;
        vertices[vertex].point = point;
        anchors[vertex] = (tg_anchor){.next = bucket->first_vertex, .first_mend = TG_NONE};
        bucket->first_vertex = vertex;
    }
    if (!anchors[vertex].is_touched) {
        anchors[vertex].is_touched = true;
        TG_APPEND(&layout->touched, vertex);
    }
    anchors[vertex].new_uses += stage == TG_ARRIVING ? 1 : -1;
    return THRONG_OK;
}

static throng_status count_uses(tg_layout *layout, int32_t index) {
    const tg_segment segment = layout->segments.items[index];
    const tg_bucket_entry *entries = layout->buckets.entries.items;
    TG_TRY(count_use(layout, segment.from, segment.stage));
    TG_TRY(count_use(layout, segment.to, segment.stage));
    layout->visit++;
    tg_bucket_walk walk = tg_walk_buckets(layout, index);
    for (const tg_bucket *bucket; (bucket = tg_next_bucket(&walk)) != NULL;) {
        for (int32_t entry = bucket->first_entry; entry != TG_NONE; entry = entries[entry].next) {
            tg_segment *other = &layout->segments.items[entries[entry].segment];
            /* Two that change together count once; one that leaves never meets one that arrives. */
            const bool counts = other->stage == TG_STAYING ||
                                (other->stage == segment.stage && entries[entry].segment < index);
            tg_point crossing;
            if (counts && other->visit != layout->visit &&
                tg_segments_cross(segment.from, segment.to, other->from, other->to, &crossing)) {
                other->visit = layout->visit;
                TG_TRY(count_use(layout, crossing, segment.stage));
            }
        }
    }
    return THRONG_OK;
}

static throng_status list_bent(tg_layout *layout, int32_t vertex) {
    const tg_anchor anchor = layout->anchors.items[vertex];
    if ((anchor.uses > 0) == (anchor.new_uses > 0)) {
        return THRONG_OK;
    }
    const tg_point point = layout->mesh.vertices.items[vertex].point;
    const tg_bucket_entry *entries = layout->buckets.entries.items;
    for (int32_t entry = tg_bucket_at(layout, point)->first_entry; entry != TG_NONE;
         entry = entries[entry].next) {
        tg_segment *segment = &layout->segments.items[entries[entry].segment];
        if (segment->stage == TG_STAYING && segment->visit != layout->visit &&
            tg_segment_visits(segment->from, segment->to, point)) {
            segment->visit = layout->visit;
            TG_TRY(TG_PUSH(layout->allocator, &layout->bent, entries[entry].segment));
        }
    }
    return THRONG_OK;
}

static int compare_stops(const void *first, const void *second) {
    return tg_sign(((const tg_stop *)first)->progress - ((const tg_stop *)second)->progress);
}

/* The vertices that a segment visits, before the edit or after it, in order. */
static throng_status list_stops(tg_layout *layout, int32_t index) {
    const tg_segment segment = layout->segments.items[index];
    layout->stops.count = 0;
    tg_bucket_walk walk = tg_walk_buckets(layout, index);
    for (const tg_bucket *bucket; (bucket = tg_next_bucket(&walk)) != NULL;) {
        for (int32_t vertex = bucket->first_vertex; vertex != TG_NONE;
             vertex = layout->anchors.items[vertex].next) {
            const tg_point point = layout->mesh.vertices.items[vertex].point;
            if (tg_segment_visits(segment.from, segment.to, point)) {
                const tg_stop stop = {tg_progress(segment.from, segment.to, point), vertex};
                TG_TRY(TG_PUSH(layout->allocator, &layout->stops, stop));
            }
        }
    }
    tg_sort(layout->stops.items, layout->stops.count, sizeof(tg_stop), compare_stops);
    return THRONG_OK;
}

/* Mends of one edge are merged, so those that undo each other come to nothing. */
static throng_status add_mend(tg_layout *layout, int32_t from, int32_t to, uint64_t key) {
    const tg_pair ends = {tg_min(from, to), tg_max(from, to)};
    int32_t *first = &layout->anchors.items[ends.from].first_mend;
    for (int32_t mend = *first; mend != TG_NONE; mend = layout->mends.items[mend].next) {
        if (layout->mends.items[mend].ends.to == ends.to) {
            layout->mends.items[mend].key ^= key;
            return THRONG_OK;
        }
    }
    TG_TRY(TG_PUSH(layout->allocator, &layout->mends, ((tg_mend){ends, key, *first})));
    *first = layout->mends.count - 1;
    return THRONG_OK;
}

static throng_status mend_chain(tg_layout *layout, uint64_t key, bool after) {
    int32_t previous = TG_NONE;
    for (int32_t stop = 0; stop < layout->stops.count; stop++) {
        const int32_t vertex = layout->stops.items[stop].vertex;
        const tg_anchor *anchor = &layout->anchors.items[vertex];
        if ((after ? anchor->new_uses : anchor->uses) > 0) {
            TG_TRY(previous != TG_NONE ? add_mend(layout, previous, vertex, key) : THRONG_OK);
            previous = vertex;
        }
    }
    return THRONG_OK;
}

/* Takes out each segment's old pieces, and puts in its new ones. */
static throng_status mend_segments(tg_layout *layout, const tg_indices *list) {
    for (int32_t index = 0; index < list->count; index++) {
        const tg_segment segment = layout->segments.items[list->items[index]];
        TG_TRY(list_stops(layout, list->items[index]));
        if (segment.stage != TG_ARRIVING) {
            TG_TRY(mend_chain(layout, segment.key, false));
        }
        if (segment.stage != TG_LEAVING) {
            TG_TRY(mend_chain(layout, segment.key, true));
        }
    }
    return THRONG_OK;
}

throng_status tg_layout_snap(tg_layout *layout) {
    const tg_indices *changed = &layout->changed;
    for (int32_t index = 0; index < changed->count; index++) {
        if (layout->segments.items[changed->items[index]].stage == TG_ARRIVING) {
            TG_TRY(tg_buckets_enter(layout, changed->items[index]));
        }
    }
    for (int32_t index = 0; index < changed->count; index++) {
        TG_TRY(count_uses(layout, changed->items[index]));
    }
    layout->visit++;
    for (int32_t index = 0; index < layout->touched.count; index++) {
        TG_TRY(list_bent(layout, layout->touched.items[index]));
    }
    TG_TRY(mend_segments(layout, changed));
    return mend_segments(layout, &layout->bent);
}
