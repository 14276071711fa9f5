/* The segments that a mesh is made from, and the edits that keep the mesh in step with them.
 *
 * Segments are snap-rounded: every end and every crossing rounds to a vertex, and each segment is
 * bent through all the vertices that any of its points rounds to. The pieces never cross, and since
 * the segments themselves are kept unbent, no error builds up however long edits go on. */
#ifndef TG_NAVMESH_LAYOUT_H
#define TG_NAVMESH_LAYOUT_H

#include "navmesh/mesh.h"

typedef enum tg_stage {
    TG_STAYING,
    TG_ARRIVING,
    TG_LEAVING
} tg_stage;

typedef struct tg_segment {
    tg_point from, to;
    uint64_t key;
    uint64_t visit; /* the latest pass to have met it */
    int32_t next;   /* in its owner's list, or among the vacant */
    tg_stage stage;
} tg_segment;

/* Why a vertex exists. */
typedef struct tg_anchor {
    int32_t next;       /* in its bucket, or among the vacant */
    int32_t uses;       /* the ends and crossings that round to it */
    int32_t new_uses;   /* the same after this edit */
    int32_t first_mend; /* of those that start here */
    bool is_touched;
} tg_anchor;

/* A change to the constraint between two vertices. */
typedef struct tg_mend {
    tg_pair ends;
    uint64_t key;
    int32_t next;
} tg_mend;

/* A vertex on a segment. */
typedef struct tg_stop {
    int64_t progress;
    int32_t vertex;
} tg_stop;

typedef struct tg_bucket {
    int32_t first_vertex, first_entry;
} tg_bucket;

typedef struct tg_bucket_entry {
    int32_t segment, next;
} tg_bucket_entry;

/* Squares that list the vertices and segments in them. They affect only speed. */
typedef struct tg_buckets {
    tg_bucket *squares;
    int32_t columns, rows;
    int32_t shift; /* a side is two to this power */
    TG_ARRAY(tg_bucket_entry) entries;
    int32_t first_vacant;
} tg_buckets;

typedef struct tg_layout {
    const throng_allocator *allocator;
    tg_bounds bounds; /* holds every segment */
    tg_mesh mesh;
    tg_buckets buckets;
    TG_ARRAY(tg_segment) segments;
    TG_ARRAY(tg_anchor) anchors; /* by vertex */
    int32_t vacant_segment, vacant_vertex;
    uint64_t visit;
    uint32_t edit_count; /* read only by the validation */

    /* The edit in progress. */
    tg_indices changed; /* segments that arrive or leave */
    tg_indices bent;    /* segments that stay, but gain or lose a vertex */
    tg_indices touched; /* vertices whose uses change */
    TG_ARRAY(tg_mend) mends;
    TG_ARRAY(tg_stop) stops;
} tg_layout;

/* The layout needs freeing even after a failure, and has no buckets until its first edit ends. */
throng_status tg_layout_init(tg_layout *layout, const throng_allocator *allocator,
                             tg_bounds bounds);
void tg_layout_free(tg_layout *layout);

/* An edit is any number of these two, and then its end. `list` is an owner's first segment, or
 * TG_NONE. New segments go in a new list, which replaces the dropped one if the edit succeeds. */
throng_status tg_layout_add(tg_layout *layout, int32_t *list, tg_point from, tg_point to,
                            uint64_t key);
throng_status tg_layout_drop(tg_layout *layout, int32_t list);
/* Takes the status so far. On any failure the whole edit is undone. The segments of each key must
 * form closed curves. */
throng_status tg_layout_end_edit(tg_layout *layout, throng_status status);

/* Asserts all that holds between edits. */
void tg_layout_validate(const tg_layout *layout);

/* Works out an edit's vertices and mends, leaving the mesh's triangles as they are. */
throng_status tg_layout_snap(tg_layout *layout);

/* An edge to walk from to a point. */
tg_edge tg_layout_edge_near(const tg_layout *layout, tg_point point);

throng_status tg_buckets_make(tg_layout *layout);
tg_bucket *tg_bucket_at(const tg_layout *layout, tg_point point);
throng_status tg_buckets_enter(tg_layout *layout, int32_t segment);
void tg_buckets_withdraw(tg_layout *layout, int32_t segment);

/* Goes through the buckets of all the points that a segment visits. */
typedef struct tg_bucket_walk {
    const tg_layout *layout;
    tg_point top, bottom; /* from the corner of the bounds */
    int32_t row, column, last_column;
} tg_bucket_walk;

tg_bucket_walk tg_walk_buckets(const tg_layout *layout, int32_t segment);
/* NULL after the last. */
tg_bucket *tg_next_bucket(tg_bucket_walk *walk);

#endif
