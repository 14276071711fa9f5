/* A* over triangles. Most have one way on, so it runs through those and stops only at forks. */
#include "navmesh/search.h"

/* A way from crossing to crossing zigzags, and costs about this much more than its taut path. */
#define ZIGZAG 1.1

typedef struct quest {
    tg_navigator *search;
    const tg_mesh *mesh;
    tg_spot goal;
    int32_t start_triangle, goal_triangle;
} quest;

static bool is_gated(const tg_navigator *search, int32_t triangle) {
    return search->gates.count > 0 && tg_is_marked(&search->gated, triangle);
}

/* For two spots in one triangle. */
static bool is_barred(const tg_navigator *search, int32_t triangle, tg_spot from, tg_spot to) {
    for (int32_t gate = 0; is_gated(search, triangle) && gate < search->gates.count; gate++) {
        if (tg_lines_cross(search->gates.items[gate], (tg_line){from, to})) {
            return true;
        }
    }
    return false;
}

/* The only way on from an entry, or TG_NONE at a fork. In a dead end it is a wall. */
static inline tg_edge sole_exit(const tg_mesh *mesh, tg_edge entry) {
    const tg_edge right = tg_next_edge(entry);
    const tg_edge left = tg_previous_edge(entry);
    return tg_is_wall(mesh, right) ? left : tg_is_wall(mesh, left) ? right : TG_NONE;
}

/* Where a unit is taken to cross an edge: halfway between the nearest spot and the one that leads
 * straight to the goal, which of the usual choices picks the best corridors. */
static inline tg_spot crossing_spot(const quest *job, tg_spot from, tg_line edge) {
    const tg_spot way = tg_line_way(edge);
    const double whole = tg_way_dot(way, way);
    const double radius = job->search->radius;
    const double margin = radius > 0 ? tg_min_double(radius / sqrt(whole), 0.5) : 0;
    const double before = fabs(tg_line_leftness(edge, from));
    const double weight = before + 2 * fabs(tg_line_leftness(edge, job->goal)) + 1;
    const double share = (tg_way_dot(way, tg_way(edge.from, from)) * weight +
                          tg_way_dot(way, tg_way(edge.from, job->goal)) * before) /
                         (whole * (weight + before));
    return tg_spot_moved(edge.from, way, tg_clamp_double(share, margin, 1 - margin));
}

/* A point needs one arrival in a triangle. A disc needs one for each piece of each edge, since not
 * all of them lead everywhere. */
static throng_status offer(const quest *job, tg_arrival arrival) {
    tg_navigator *search = job->search;
    TG_TRY(TG_RESERVE_MORE(search->allocator, &search->arrivals, 1));
    tg_arrival *arrivals = search->arrivals.items;
    const int32_t triangle = tg_triangle_of(arrival.entry);
    arrival.sibling = tg_mark_value(&search->reached, triangle);
    int32_t index = arrival.sibling;
    while (index != TG_NONE && search->radius > 0 &&
           (arrivals[index].entry != arrival.entry || arrivals[index].piece != arrival.piece)) {
        index = arrivals[index].sibling;
    }
    if (index != TG_NONE && arrivals[index].is_closed) {
        return THRONG_OK;
    }
    arrival.estimate = arrival.cost + ZIGZAG * tg_spot_distance(arrival.spot, job->goal);
    if (index == TG_NONE) {
        index = search->arrivals.count++;
        tg_set_mark(&search->reached, triangle, index);
    } else if (arrival.estimate < arrivals[index].estimate) {
        arrival.sibling = arrivals[index].sibling;
    } else {
        return THRONG_OK;
    }
    arrivals[index] = arrival;
    return tg_enqueue(search, arrival.estimate, index);
}

/* Leaves an arrival's triangle at a spot, and runs on to the next fork. */
static inline throng_status run_on(const quest *job, int32_t parent, tg_edge exit, tg_spot spot,
                                   int32_t piece) {
    tg_navigator *search = job->search;
    const tg_mesh *mesh = job->mesh;
    const tg_arrival *before = &search->arrivals.items[parent];
    double cost = before->cost + tg_spot_distance(before->spot, spot);
    const tg_edge first_entry = tg_twin(mesh, exit);
    for (tg_edge entry = first_entry;; entry = tg_twin(mesh, exit), piece = 0) {
        const int32_t triangle = tg_triangle_of(entry);
        exit = sole_exit(mesh, entry);
        if (exit == TG_NONE || triangle == job->goal_triangle || triangle == job->start_triangle ||
            is_gated(search, triangle)) {
            return offer(job,
                         (tg_arrival){spot, cost, 0, entry, first_entry, parent, 0, piece, false});
        }
        tg_set_mark(&search->reached, triangle, TG_NONE);
        if (!tg_admits(search, entry, exit)) {
            return THRONG_OK;
        }
        const tg_spot next = crossing_spot(job, spot, tg_edge_line(mesh, exit));
        cost += tg_spot_distance(spot, next);
        spot = next;
    }
}

/* The least share of an edge above `after` at which a gate crosses it, or 1. */
static double next_cut(const tg_navigator *search, tg_line edge, double after) {
    double cut = 1;
    for (int32_t gate = 0; gate < search->gates.count; gate++) {
        if (tg_lines_cross(edge, search->gates.items[gate])) {
            const double share = tg_line_meeting(edge, search->gates.items[gate]);
            cut = share > after ? tg_min_double(cut, share) : cut;
        }
    }
    return cut;
}

/* Goes to the middle of each piece of the exit that no gate cuts off. Pieces that are too short to
 * be sure of, or too near a vertex, are of no use to any unit. */
static throng_status leave_gated(const quest *job, int32_t parent, tg_edge exit) {
    const tg_navigator *search = job->search;
    const tg_spot from = search->arrivals.items[parent].spot;
    const tg_line edge = tg_edge_line(job->mesh, exit);
    const double length = tg_way_length(tg_line_way(edge));
    const double margin = search->radius / 2 / length;
    double low = 0;
    for (int32_t piece = 0; low < 1; piece++) {
        const double high = next_cut(search, edge, low);
        const tg_spot middle = tg_spot_between(edge.from, edge.to, (low + high) / 2);
        if ((high - low) * length > 0.01 && high > margin && low < 1 - margin &&
            !is_barred(search, tg_triangle_of(exit), from, middle)) {
            TG_TRY(run_on(job, parent, exit, middle, piece));
        }
        low = high;
    }
    return THRONG_OK;
}

/* The start's arrival comes through no edge, so it may leave by all three. */
static throng_status expand(const quest *job, int32_t index) {
    const tg_mesh *mesh = job->mesh;
    const tg_arrival arrival = job->search->arrivals.items[index];
    const bool is_start = arrival.parent == TG_NONE;
    tg_edge exit = tg_next_edge(arrival.entry);
    for (int32_t side = is_start ? 0 : 1; side < 3; side++, exit = tg_next_edge(exit)) {
        if (is_start ? !tg_can_cross(job->search, exit)
                     : !tg_admits(job->search, arrival.entry, exit)) {
            continue;
        }
        const tg_line edge = tg_edge_line(mesh, exit);
        TG_TRY(is_gated(job->search, tg_triangle_of(exit))
                   ? leave_gated(job, index, exit)
                   : run_on(job, index, exit, crossing_spot(job, arrival.spot, edge), 0));
    }
    return THRONG_OK;
}

static throng_status list_corridor(tg_navigator *search, int32_t last) {
    const tg_mesh *mesh = search->mesh;
    tg_arrival *arrivals = search->arrivals.items;
    /* Siblings are done with, so they can lead from parent to child. */
    int32_t child = TG_NONE;
    for (int32_t index = last; index != 0; child = index, index = arrivals[index].parent) {
        arrivals[index].sibling = child;
    }
    search->corridor.count = 0;
    for (; child != TG_NONE; child = arrivals[child].sibling) {
        tg_edge entry = arrivals[child].first_entry;
        for (; entry != arrivals[child].entry; entry = tg_twin(mesh, sole_exit(mesh, entry))) {
            TG_TRY(TG_PUSH(search->allocator, &search->corridor, entry));
        }
        TG_TRY(TG_PUSH(search->allocator, &search->corridor, entry));
    }
    return THRONG_OK;
}

throng_status tg_find_corridor(tg_navigator *search, tg_place start, tg_place goal) {
    const quest job = {search, search->mesh, tg_spot_of(goal.point), tg_triangle_of(start.edge),
                       tg_triangle_of(goal.edge)};
    search->heap.count = search->arrivals.count = 0;
    tg_marks_clear(&search->reached);
    TG_TRY(offer(&job, (tg_arrival){.spot = tg_spot_of(start.point),
                                    .entry = start.edge,
                                    .parent = TG_NONE,
                                    .piece = TG_NONE}));
    while (search->heap.count > 0) {
        const int32_t index = (int32_t)tg_heap_pop(&search->heap);
        tg_arrival *arrival = &search->arrivals.items[index];
        if (arrival->is_closed) {
            continue;
        }
        arrival->is_closed = true;
        if (tg_triangle_of(arrival->entry) == job.goal_triangle &&
            !is_barred(search, job.goal_triangle, arrival->spot, job.goal)) {
            return list_corridor(search, index);
        }
        TG_TRY(expand(&job, index));
    }
    return THRONG_NOT_FOUND;
}

bool tg_has_reached(const tg_navigator *search, tg_place place) {
    const int32_t triangle = tg_triangle_of(place.edge);
    if (!is_gated(search, triangle)) {
        return tg_is_marked(&search->reached, triangle);
    }
    const tg_arrival *arrivals = search->arrivals.items;
    int32_t index = tg_mark_value(&search->reached, triangle);
    while (index != TG_NONE &&
           is_barred(search, triangle, arrivals[index].spot, tg_spot_of(place.point))) {
        index = arrivals[index].sibling;
    }
    return index != TG_NONE;
}
