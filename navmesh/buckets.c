/* Finding the vertices and segments near a place. */
#include "navmesh/layout.h"

enum {
    SEGMENTS_PER_BUCKET = 2,
    LEAST_BUCKETS = 4096 /* leaves room for obstacles on ground that begins empty */
};

throng_status tg_buckets_make(tg_layout *layout) {
    tg_buckets *buckets = &layout->buckets;
    const tg_bounds bounds = layout->bounds;
    const int32_t most = LEAST_BUCKETS + layout->segments.count / SEGMENTS_PER_BUCKET;
    do {
        buckets->shift++;
        buckets->columns = ((bounds.high.x - bounds.low.x) >> buckets->shift) + 1;
        buckets->rows = ((bounds.high.y - bounds.low.y) >> buckets->shift) + 1;
    } while ((int64_t)buckets->columns * buckets->rows > 2 * (int64_t)most);
    const int32_t count = buckets->columns * buckets->rows;
    buckets->squares = tg_allocate(layout->allocator, (size_t)count, sizeof(tg_bucket));
    if (buckets->squares == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    for (int32_t index = 0; index < count; index++) {
        buckets->squares[index] = (tg_bucket){TG_NONE, TG_NONE};
    }
    return THRONG_OK;
}

static tg_point from_corner(const tg_layout *layout, tg_point point) {
    const tg_bounds bounds = layout->bounds;
    return (tg_point){tg_clamp(point.x, bounds.low.x, bounds.high.x) - bounds.low.x,
                      tg_clamp(point.y, bounds.low.y, bounds.high.y) - bounds.low.y};
}

tg_bucket *tg_bucket_at(const tg_layout *layout, tg_point point) {
    const tg_buckets *buckets = &layout->buckets;
    const tg_point offset = from_corner(layout, point);
    return &buckets->squares[(offset.y >> buckets->shift) * buckets->columns +
                             (offset.x >> buckets->shift)];
}

tg_bucket_walk tg_walk_buckets(const tg_layout *layout, int32_t segment) {
    tg_point top = from_corner(layout, layout->segments.items[segment].from);
    tg_point bottom = from_corner(layout, layout->segments.items[segment].to);
    if (top.y > bottom.y) {
        TG_SWAP(tg_point, top, bottom);
    }
    return (tg_bucket_walk){layout, top, bottom, (top.y >> layout->buckets.shift) - 1, 0, 0};
}

static int32_t x_at(const tg_bucket_walk *walk, int32_t y) {
    if (y <= walk->top.y || y >= walk->bottom.y) {
        return y <= walk->top.y ? walk->top.x : walk->bottom.x;
    }
    return walk->top.x + (int32_t)((int64_t)(walk->bottom.x - walk->top.x) * (y - walk->top.y) /
                                   (walk->bottom.y - walk->top.y));
}

/* The margins allow for rounding. */
static void begin_row(tg_bucket_walk *walk, int32_t shift) {
    const int32_t enters = x_at(walk, (walk->row << shift) - 1);
    const int32_t leaves = x_at(walk, (walk->row + 1) << shift);
    const tg_bounds whole = tg_bounds_of(walk->top, walk->bottom);
    walk->column = tg_max(tg_min(enters, leaves) - 2, whole.low.x) >> shift;
    walk->last_column = tg_min(tg_max(enters, leaves) + 2, whole.high.x) >> shift;
}

tg_bucket *tg_next_bucket(tg_bucket_walk *walk) {
    const tg_buckets *buckets = &walk->layout->buckets;
    if (walk->column++ == walk->last_column) {
        if (++walk->row > walk->bottom.y >> buckets->shift) {
            return NULL;
        }
        begin_row(walk, buckets->shift);
    }
    return &buckets->squares[walk->row * buckets->columns + walk->column];
}

throng_status tg_buckets_enter(tg_layout *layout, int32_t segment) {
    tg_buckets *buckets = &layout->buckets;
    tg_bucket_walk walk = tg_walk_buckets(layout, segment);
    for (tg_bucket *bucket; (bucket = tg_next_bucket(&walk)) != NULL;) {
        if (buckets->first_vacant == TG_NONE) {
            TG_TRY(TG_PUSH(layout->allocator, &buckets->entries, ((tg_bucket_entry){0, TG_NONE})));
            buckets->first_vacant = buckets->entries.count - 1;
        }
        const int32_t entry = buckets->first_vacant;
        buckets->first_vacant = buckets->entries.items[entry].next;
        buckets->entries.items[entry] = (tg_bucket_entry){segment, bucket->first_entry};
        bucket->first_entry = entry;
    }
    return THRONG_OK;
}

/* After a failure the segment may be in only some of its buckets. */
void tg_buckets_withdraw(tg_layout *layout, int32_t segment) {
    tg_buckets *buckets = &layout->buckets;
    tg_bucket_entry *entries = buckets->entries.items;
    tg_bucket_walk walk = tg_walk_buckets(layout, segment);
    for (tg_bucket *bucket; buckets->squares != NULL && (bucket = tg_next_bucket(&walk)) != NULL;) {
        int32_t *link = &bucket->first_entry;
        while (*link != TG_NONE && entries[*link].segment != segment) {
            link = &entries[*link].next;
        }
        if (*link != TG_NONE) {
            const int32_t entry = *link;
            *link = entries[entry].next;
            entries[entry].next = buckets->first_vacant;
            buckets->first_vacant = entry;
        }
    }
}

static tg_edge edge_in_bucket(const tg_layout *layout, int32_t column, int32_t row) {
    const tg_buckets *buckets = &layout->buckets;
    if (column < 0 || row < 0 || column >= buckets->columns || row >= buckets->rows) {
        return TG_NONE;
    }
    const tg_vertex *vertices = layout->mesh.vertices.items;
    int32_t vertex = buckets->squares[row * buckets->columns + column].first_vertex;
    while (vertex != TG_NONE && vertices[vertex].edge == TG_NONE) {
        vertex = layout->anchors.items[vertex].next;
    }
    return vertex != TG_NONE ? vertices[vertex].edge : TG_NONE;
}

/* Looks along eight rays. Where they find nothing near, triangles are large and walks short. */
tg_edge tg_layout_edge_near(const tg_layout *layout, tg_point point) {
    static const tg_point rays[8] = {{1, 0}, {-1, 0}, {0, 1},  {0, -1},
                                     {1, 1}, {-1, 1}, {1, -1}, {-1, -1}};
    const tg_buckets *buckets = &layout->buckets;
    const int32_t column = from_corner(layout, point).x >> buckets->shift;
    const int32_t row = from_corner(layout, point).y >> buckets->shift;
    tg_edge edge = edge_in_bucket(layout, column, row);
    for (int32_t reach = 1; edge == TG_NONE && reach < tg_max(buckets->columns, buckets->rows);
         reach += 1 + reach / 4) {
        for (int32_t ray = 0; edge == TG_NONE && ray < 8; ray++) {
            edge = edge_in_bucket(layout, column + reach * rays[ray].x, row + reach * rays[ray].y);
        }
    }
    return edge != TG_NONE ? edge : layout->mesh.vertices.items[0].edge;
}
