/* The true shortest path for a point, after Cui, Harabor and Grastien's Polyanya.
 *
 * A* follows cones of sight from roots: the start, and the corners that a taut path could turn
 * round. A cone is bounded by rays through lattice points, so what it sees is decided exactly. */
#include "navmesh/search.h"

typedef struct quest {
    tg_navigator *search;
    const tg_mesh *mesh;
    tg_point goal;
    double best_cost;
    int32_t best_root;
} quest;

static double distance_between(tg_point first, tg_point second) {
    return sqrt((double)tg_squared_distance(first, second));
}

static throng_status enqueue_cone(quest *job, tg_cone cone, double estimate) {
    tg_navigator *search = job->search;
    if (estimate >= job->best_cost) {
        return THRONG_OK;
    }
    TG_TRY(tg_enqueue(search, estimate, search->cones.count));
    return TG_PUSH(search->allocator, &search->cones, cone);
}

/* The least that a path through a cone can cost. A goal on the near side of the entry is as far as
 * its mirror image. */
static double estimate_through(const quest *job, tg_cone cone) {
    const tg_root *root = &job->search->roots.items[cone.root];
    const tg_line entry = tg_edge_line(job->mesh, cone.entry);
    const tg_spot eye = tg_spot_of(root->bend.place.point);
    tg_spot goal = tg_spot_of(job->goal);
    const double beyond = tg_line_leftness(entry, goal);
    if (beyond < 0) {
        const tg_spot way = tg_line_way(entry);
        goal = tg_spot_moved(goal, tg_way_left(way), -2 * beyond / tg_way_dot(way, way));
    }
    tg_line ray = {eye, tg_spot_of(cone.left)};
    if (tg_line_leftness(ray, goal) <= 0) {
        ray.to = tg_spot_of(cone.right);
        if (tg_line_leftness(ray, goal) >= 0) {
            return root->cost + tg_spot_distance(eye, goal);
        }
    }
    const tg_spot turn = tg_spot_between(entry.from, entry.to, tg_line_meeting(entry, ray));
    return root->cost + tg_spot_distance(eye, turn) + tg_spot_distance(turn, goal);
}

static throng_status look_through(quest *job, int32_t root, tg_edge exit, tg_point left,
                                  tg_point right) {
    if (!tg_can_cross(job->search, exit)) {
        return THRONG_OK;
    }
    const tg_cone cone = {root, tg_twin(job->mesh, exit), left, right};
    return enqueue_cone(job, cone, estimate_through(job, cone));
}

/* Turns each way from a spoke for as long as the unit can. False unless that spans more than a
 * straight angle. */
static bool is_corner(const tg_navigator *search, tg_edge spoke, tg_edge *leftmost,
                      tg_edge *rightmost) {
    const tg_mesh *mesh = search->mesh;
    *rightmost = spoke;
    for (bool goes_on = tg_can_cross(search, spoke); goes_on;) {
        *rightmost = tg_turn_right(mesh, *rightmost);
        goes_on = tg_admits(search, tg_previous_edge(*rightmost), *rightmost);
    }
    *leftmost = spoke;
    for (bool goes_on = tg_can_cross(search, tg_previous_edge(spoke)); goes_on;) {
        *leftmost = tg_turn_left(mesh, *leftmost);
        goes_on = tg_admits(search, *leftmost, tg_previous_edge(*leftmost));
    }
    return tg_edge_leftness(mesh, *rightmost, tg_apex(mesh, *leftmost)) < 0;
}

/* A root sees the vertex that a spoke leaves. Only the cheapest sighting of a corner matters, and
 * it leads on only if the corner casts a shadow. */
static throng_status see_vertex(quest *job, int32_t parent, tg_edge spoke) {
    tg_navigator *search = job->search;
    const tg_mesh *mesh = job->mesh;
    const tg_point eye = search->roots.items[parent].bend.place.point;
    const tg_point point = tg_tail(mesh, spoke);
    const double cost = search->roots.items[parent].cost + distance_between(eye, point);
    const int32_t known = tg_mark_value(&search->seen, tg_origin(mesh, spoke));
    tg_edge leftmost = spoke;
    tg_edge rightmost = spoke;
    if ((known != TG_NONE && search->roots.items[known].cost <= cost) ||
        !is_corner(search, spoke, &leftmost, &rightmost)) {
        return THRONG_OK;
    }
    const int64_t left_wall = tg_leftness(eye, point, tg_apex(mesh, leftmost));
    const int64_t right_wall = tg_leftness(eye, point, tg_head(mesh, rightmost));
    const int32_t side = left_wall > 0 && right_wall >= 0   ? 1
                         : right_wall < 0 && left_wall <= 0 ? -1
                                                            : 0;
    const tg_root root = {{{point, side > 0 ? leftmost : rightmost}, side, false}, parent, cost};
    const tg_cone turn = {.root = search->roots.count, .entry = TG_NONE};
    TG_TRY(TG_PUSH(search->allocator, &search->roots, root));
    tg_set_mark(&search->seen, tg_origin(mesh, spoke), turn.root);
    return side != 0 ? enqueue_cone(job, turn, cost + distance_between(point, job->goal))
                     : THRONG_OK;
}

static bool holds_goal(const quest *job, tg_edge edge) {
    return tg_is_marked(&job->search->gathered, tg_triangle_of(edge));
}

static void see_goal(quest *job, int32_t index) {
    const tg_root *root = &job->search->roots.items[index];
    const double cost = root->cost + distance_between(root->bend.place.point, job->goal);
    if (cost < job->best_cost) {
        job->best_cost = cost;
        job->best_root = index;
    }
}

/* Follows a cone from triangle to triangle, until it ends or splits. */
static throng_status follow_cone(quest *job, tg_cone cone) {
    const tg_mesh *mesh = job->mesh;
    const tg_point eye = job->search->roots.items[cone.root].bend.place.point;
    for (;;) {
        if (holds_goal(job, cone.entry) && tg_leftness(eye, cone.left, job->goal) <= 0 &&
            tg_leftness(eye, cone.right, job->goal) >= 0) {
            see_goal(job, cone.root);
        }
        const tg_edge left_exit = tg_previous_edge(cone.entry);
        const tg_edge right_exit = tg_next_edge(cone.entry);
        const tg_point apex = tg_tail(mesh, left_exit);
        const int64_t room_left = -tg_leftness(eye, cone.left, apex);
        const int64_t room_right = tg_leftness(eye, cone.right, apex);
        if (room_left >= 0 && room_right >= 0) {
            TG_TRY(see_vertex(job, cone.root, left_exit));
        }
        const bool goes_left = room_left > 0 && tg_admits(job->search, cone.entry, left_exit);
        const bool goes_right = room_right > 0 && tg_admits(job->search, cone.entry, right_exit);
        if (goes_left && goes_right) {
            TG_TRY(look_through(job, cone.root, left_exit, cone.left, apex));
            return look_through(job, cone.root, right_exit, apex, cone.right);
        }
        if (!goes_left && !goes_right) {
            return THRONG_OK;
        }
        cone.left = goes_right && room_left > 0 ? apex : cone.left;
        cone.right = goes_left && room_right > 0 ? apex : cone.right;
        cone.entry = tg_twin(mesh, goes_left ? left_exit : right_exit);
    }
}

/* Looks into a corner's shadow, from the far wall back to the ray that it was seen along. */
static throng_status turn_at(quest *job, int32_t index) {
    const tg_mesh *mesh = job->mesh;
    const tg_root root = job->search->roots.items[index];
    const tg_point eye = job->search->roots.items[root.parent].bend.place.point;
    const tg_point point = root.bend.place.point;
    const tg_point ahead = {2 * point.x - eye.x, 2 * point.y - eye.y};
    const int32_t side = root.bend.side;
    tg_edge spoke = root.bend.place.edge;
    if (tg_mark_value(&job->search->seen, tg_origin(mesh, spoke)) != index) {
        return THRONG_OK;
    }
    TG_TRY(see_vertex(job, index, side > 0 ? tg_previous_edge(spoke) : tg_next_edge(spoke)));
    for (int64_t depth = 1; depth > 0;) {
        const tg_edge near = side > 0 ? tg_next_edge(spoke) : tg_previous_edge(spoke);
        depth = side * tg_leftness(eye, point, tg_tail(mesh, near));
        if (holds_goal(job, spoke)) {
            see_goal(job, index);
        }
        TG_TRY(depth >= 0 ? see_vertex(job, index, near) : THRONG_OK);
        TG_TRY(look_through(job, index, tg_next_edge(spoke),
                            side < 0 && depth < 0 ? ahead : tg_apex(mesh, spoke),
                            side > 0 && depth < 0 ? ahead : tg_head(mesh, spoke)));
        spoke = side > 0 ? tg_turn_right(mesh, spoke) : tg_turn_left(mesh, spoke);
    }
    return THRONG_OK;
}

static throng_status look_around(quest *job, tg_place start) {
    tg_navigator *search = job->search;
    const tg_mesh *mesh = job->mesh;
    TG_TRY(TG_PUSH(search->allocator, &search->roots, ((tg_root){{.place = start}, TG_NONE, 0})));
    tg_gather(search, start.edge, tg_line_of(start.point, start.point), 0);
    for (int32_t index = 0; index < search->nearby.count; index++) {
        tg_edge edge = search->nearby.items[index];
        for (int32_t side = 0; side < 3; side++, edge = tg_next_edge(edge)) {
            TG_TRY(see_vertex(job, 0, edge));
            if (tg_edge_leftness(mesh, edge, start.point) > 0) {
                TG_TRY(look_through(job, 0, edge, tg_head(mesh, edge), tg_tail(mesh, edge)));
            }
        }
    }
    return THRONG_OK;
}

static throng_status list_bends(const quest *job, tg_place goal) {
    tg_navigator *search = job->search;
    tg_bends *bends = &search->bends;
    bends->count = 0;
    TG_TRY(TG_PUSH(search->allocator, bends, (tg_bend){.place = goal}));
    for (int32_t root = job->best_root; root != TG_NONE; root = search->roots.items[root].parent) {
        TG_TRY(TG_PUSH(search->allocator, bends, search->roots.items[root].bend));
    }
    for (int32_t low = 0, high = bends->count - 1; low < high; low++, high--) {
        TG_SWAP(tg_bend, bends->items[low], bends->items[high]);
    }
    return THRONG_OK;
}

throng_status tg_shorten(tg_navigator *search, bool *is_shorter) {
    const tg_bend *bends = search->bends.items;
    const tg_place goal = bends[search->bends.count - 1].place;
    quest job = {search, search->mesh, goal.point, 0, TG_NONE};
    for (int32_t index = 1; index < search->bends.count; index++) {
        job.best_cost += distance_between(bends[index - 1].place.point, bends[index].place.point);
    }
    search->heap.count = search->roots.count = search->cones.count = 0;
    tg_marks_clear(&search->seen);
    TG_TRY(look_around(&job, bends[0].place));
    tg_gather(search, goal.edge, tg_line_of(goal.point, goal.point), 0);
    while (search->heap.count > 0 && tg_heap_least_priority(&search->heap) < job.best_cost) {
        const tg_cone cone = search->cones.items[tg_heap_pop(&search->heap)];
        TG_TRY(cone.entry != TG_NONE ? follow_cone(&job, cone) : turn_at(&job, cone.root));
    }
    *is_shorter = job.best_root != TG_NONE;
    return *is_shorter ? list_bends(&job, goal) : THRONG_OK;
}
