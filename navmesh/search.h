/* The scratch space of queries, and the steps that they are made of. Lengths are in
 * lattice steps. */
#ifndef TG_NAVMESH_SEARCH_H
#define TG_NAVMESH_SEARCH_H

#include "base/heap.h"
#include "navmesh/navmesh.h"

/* A gap may be this much narrower than a unit, so that rounding never shuts one that just fits. */
#define TG_SQUEEZE 1.5
/* With the rounding of waypoints too, a unit may come this much nearer a wall than its radius. */
#define TG_SLACK 3.0
/* Any smaller radius but 0 is raised to this, to stay well above the slack. */
#define TG_LEAST_RADIUS 16.0

/* A point, and an edge of its triangle, which tells the sides apart where two walls touch. */
typedef struct tg_place {
    tg_point point;
    tg_edge edge;
} tg_place;

typedef struct tg_mark {
    uint32_t round;
    int32_t value;
} tg_mark;

/* A set of triangles or vertices that is emptied in one step. */
typedef struct tg_marks {
    TG_ARRAY(tg_mark) list;
    uint32_t round;
} tg_marks;

/* A way into a triangle, for A*. */
typedef struct tg_arrival {
    tg_spot spot; /* on the entry */
    double cost, estimate;
    tg_edge entry;
    tg_edge first_entry; /* of the run of triangles that led here from the parent */
    int32_t parent;
    int32_t sibling; /* another in the same triangle */
    int32_t piece;   /* of the entry, where gates cut it */
    bool is_closed;
} tg_arrival;

/* Where a path turns round a vertex, or ends. */
typedef struct tg_bend {
    tg_place place;
    int32_t side;  /* of the path that the vertex is on: 1 left, −1 right, 0 for an end */
    bool is_sharp; /* by more than a right angle */
} tg_bend;

/* A wall beside a leg of a path. */
typedef struct tg_flank {
    tg_line line;
    tg_edge edge;
    int32_t from_side, to_side;
    bool is_touched; /* the path already bends round its first end */
} tg_flank;

/* A corner that the exact search has seen, and the best way to it. */
typedef struct tg_root {
    tg_bend bend; /* its edge leaves the vertex, in the triangle by the far wall */
    int32_t parent;
    double cost;
} tg_root;

/* What a root sees through an edge: all between the rays through two points. */
typedef struct tg_cone {
    int32_t root;
    tg_edge entry; /* TG_NONE stands for turning at the root */
    tg_point left, right;
} tg_cone;

typedef TG_ARRAY(tg_bend) tg_bends;

struct throng_navmesh_search {
    const throng_navmesh *navmesh;
    const tg_mesh *mesh;
    const throng_allocator *allocator;
    double radius;
    double squared_gap; /* of the narrowest that the unit passes */
    tg_heap heap;

    tg_marks gathered;
    tg_indices nearby; /* an edge of each gathered triangle */
    tg_indices walls;
    TG_ARRAY(tg_flank) flanks;

    tg_marks scanned; /* for the nearest place */
    tg_indices untried_walls;

    tg_marks reached; /* the value is the triangle's first arrival, or TG_NONE */
    TG_ARRAY(tg_arrival) arrivals;
    /* Gaps too narrow for the unit that no triangle's width shows, and the triangles they cross. */
    TG_ARRAY(tg_line) gates;
    tg_marks gated;
    tg_indices corridor; /* the edges by which a path enters its triangles */

    tg_marks seen; /* vertices; the value is the root */
    TG_ARRAY(tg_root) roots;
    TG_ARRAY(tg_cone) cones;

    tg_bends bends;   /* the path of a point */
    tg_bends touches; /* the vertices that a disc rolls round */
    TG_ARRAY(tg_place) track;
    TG_ARRAY(throng_navmesh_waypoint) waypoints;
};

typedef struct throng_navmesh_search tg_navigator;

void tg_marks_clear(tg_marks *marks);

static inline bool tg_is_marked(const tg_marks *marks, int32_t index) {
    return marks->list.items[index].round == marks->round;
}

static inline void tg_set_mark(tg_marks *marks, int32_t index, int32_t value) {
    marks->list.items[index] = (tg_mark){marks->round, value};
}

static inline int32_t tg_mark_value(const tg_marks *marks, int32_t index) {
    return tg_is_marked(marks, index) ? marks->list.items[index].value : TG_NONE;
}

static inline bool tg_can_cross(const tg_navigator *search, tg_edge edge) {
    const tg_mesh *mesh = search->mesh;
    return !tg_is_wall(mesh, edge) &&
           (search->radius == 0 ||
            (double)tg_squared_distance(tg_tail(mesh, edge), tg_head(mesh, edge)) >=
                search->squared_gap);
}

/* Whether the unit can come into a triangle by one edge and leave by another. */
static inline bool tg_admits(const tg_navigator *search, tg_edge entry, tg_edge exit) {
    const tg_edge from_corner = exit == tg_next_edge(entry) ? exit : entry;
    return !tg_is_wall(search->mesh, exit) &&
           (search->radius == 0 || tg_squared_width(search->mesh, from_corner,
                                                    search->squared_gap) >= search->squared_gap);
}

static inline throng_status tg_enqueue(tg_navigator *search, double priority, int32_t item) {
    TG_TRY(TG_RESERVE_MORE(search->allocator, &search->heap, 1));
    tg_heap_push(&search->heap, (float)priority, (uint32_t)item);
    return THRONG_OK;
}

/* Checks the search and the radius, and makes room for the mesh as it now is. */
throng_status tg_begin_query(tg_navigator *search, float radius);

/* Checks a caller's position, and locates it. */
throng_status tg_place_at(const tg_navigator *search, throng_vec2 position, tg_place *place);

static inline tg_place tg_place_near(const tg_navigator *search, tg_point point, tg_edge near) {
    return (tg_place){point, tg_mesh_locate_free(search->mesh, point, near)};
}

/* Lists the triangles and walls that come within reach of a line, and perhaps a few more, spreading
 * from a free triangle. With no reach and whole coordinates it lists just those that touch. */
void tg_gather(tg_navigator *search, tg_edge start, tg_line line, double reach);
/* Lists the triangles that a line passes, blocked or not. */
void tg_gather_across_walls(tg_navigator *search, tg_edge start, tg_line line);
/* Copies the gathered walls into the flanks, without their sides. */
throng_status tg_keep_flanks(tg_navigator *search);

bool tg_fits(tg_navigator *search, tg_place place);

typedef struct tg_contact {
    bool blocked;
    double share;   /* of the way that is clear */
    tg_spot normal; /* away from the wall */
    double overlap; /* how much of the slack was used up already */
} tg_contact;

/* The unit must fit at the start. */
tg_contact tg_sweep(tg_navigator *search, tg_place from, tg_point to);
/* Whether a sweep gets there, and to the right side of it. */
bool tg_is_in_sight(tg_navigator *search, tg_place from, tg_place to);
/* The lattice point by a spot where the unit fits, or else the fallback. */
tg_place tg_place_beside(tg_navigator *search, tg_spot spot, tg_place fallback);

/* Moves a place to the nearest one where the unit fits, unless it fits already. */
throng_status tg_lead_out(tg_navigator *search, tg_spot wish, tg_place *place);
/* Improves on `best` among the places that a failed tg_find_corridor reached. */
throng_status tg_nearest_reached(tg_navigator *search, tg_place wish, tg_place *best);

/* A*. THRONG_NOT_FOUND once it has reached all that it can. */
throng_status tg_find_corridor(tg_navigator *search, tg_place start, tg_place goal);
bool tg_has_reached(const tg_navigator *search, tg_place place);

/* Sets the bends to the shortest way through the corridor. */
throng_status tg_pull_taut(tg_navigator *search, tg_place start, tg_place goal);
/* Replaces the bends with the shortest way of all, if that is shorter. For a disc it heeds the
 * triangles' widths but not the gates. */
throng_status tg_shorten(tg_navigator *search, bool *is_shorter);

/* Sets the flanks to the walls that could matter to the leg after a bend. */
throng_status tg_survey_leg(tg_navigator *search, int32_t leg);
/* Adds the gates among the flanks that the leg crosses, and sets `is_barred` if there are any. */
throng_status tg_find_gates(tg_navigator *search, int32_t leg, bool *is_barred);
/* Extends the touches along the leg. */
throng_status tg_thread_leg(tg_navigator *search, int32_t leg);
/* Extends the track round the touches, all but the two ends. */
throng_status tg_round_touches(tg_navigator *search);

/* Appends to the track, unless it is there already. The edge need only be near. */
throng_status tg_extend_track(tg_navigator *search, tg_place place);

#endif
