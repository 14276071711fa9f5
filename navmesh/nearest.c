/* The nearest place where a unit fits. There it touches one wall or two, so the candidates lie on
 * the lines and circles one radius from the walls: at their nearest points, and where they meet. */
#include "navmesh/search.h"

/* A triangle's mark has a bit for each side, cleared once that wall is tried, and then this one. */
enum {
    SCANNED_BIT = 3
};

typedef struct hunt {
    tg_navigator *search;
    tg_spot wish;
    bool among_reached;
    tg_place best;
    double distance; /* to the best; INFINITY while there is none */
    tg_edge wall;    /* whose candidates are being tried */
} hunt;

static void try_point(hunt *job, tg_point point) {
    tg_navigator *search = job->search;
    const double distance = tg_spot_distance(job->wish, tg_spot_of(point));
    if (distance < job->distance && tg_bounds_hold(search->navmesh->layout.bounds, point)) {
        const tg_place place = tg_place_near(search, point, job->wall);
        if ((!job->among_reached || tg_has_reached(search, place)) && tg_fits(search, place)) {
            job->best = place;
            job->distance = distance;
        }
    }
}

/* Whether one of the flanks is too near all of a line. Any wall would do as proof of that. */
static bool is_covered(const tg_navigator *search, tg_line line) {
    const double reach = search->radius - TG_SQUEEZE;
    for (int32_t index = 0; index < search->flanks.count; index++) {
        const tg_line wall = search->flanks.items[index].line;
        if (tg_line_squared_distance(wall, line.from) < reach * reach &&
            tg_line_squared_distance(wall, line.to) < reach * reach) {
            return true;
        }
    }
    return false;
}

static void try_spot(hunt *job, tg_spot spot) {
    const tg_navigator *search = job->search;
    if (tg_spot_squared_distance(job->wish, spot) < job->distance * job->distance &&
        !is_covered(search, (tg_line){spot, spot})) {
        try_point(job, tg_spot_round(tg_spot_within(spot, search->navmesh->layout.bounds)));
    }
}

/* Tries the two spots at a radius from a centre, on the line along `way` whose nearest
 * is `foot`. */
static void try_chord(hunt *job, tg_spot centre, tg_spot foot, tg_spot way) {
    const double radius = job->search->radius;
    const double squared_half = radius * radius - tg_spot_squared_distance(centre, foot);
    if (squared_half >= -2 * radius * TG_SQUEEZE) {
        const double half = sqrt(tg_max_double(squared_half, 0));
        try_spot(job, tg_spot_moved(foot, tg_way_unit(way), half));
        try_spot(job, tg_spot_moved(foot, tg_way_unit(way), -half));
    }
}

static tg_line line_beside(tg_line wall, double radius) {
    const tg_spot normal = tg_way_unit(tg_way_left(tg_line_way(wall)));
    return (tg_line){tg_spot_moved(wall.from, normal, radius),
                     tg_spot_moved(wall.to, normal, radius)};
}

/* A disc can touch a wall's first end only if that juts out, and only in a triangle whose own
 * circle is no smaller. */
static bool may_touch_end(const tg_navigator *search, tg_edge wall) {
    const tg_mesh *mesh = search->mesh;
    bool has_room = false;
    for (tg_edge spoke = wall;; spoke = tg_turn_left(mesh, spoke)) {
        const tg_point tail = tg_tail(mesh, spoke);
        const tg_point head = tg_head(mesh, spoke);
        const tg_point apex = tg_apex(mesh, spoke);
        const double area = (double)tg_leftness(tail, head, apex);
        const double sides = (double)tg_squared_distance(tail, head) *
                             (double)tg_squared_distance(head, apex) *
                             (double)tg_squared_distance(apex, tail);
        has_room |= sides >= search->squared_gap * area * area;
        if (tg_is_wall(mesh, tg_previous_edge(spoke))) {
            return has_room && tg_edge_leftness(mesh, wall, apex) < 0;
        }
    }
}

static void try_along(hunt *job, tg_line beside) {
    const tg_navigator *search = job->search;
    const tg_spot way = tg_line_way(beside);
    try_spot(job, tg_line_nearest(beside, job->wish));
    for (int32_t index = 0; index < search->flanks.count; index++) {
        const tg_line other = search->flanks.items[index].line;
        const double meeting = tg_line_meeting(beside, line_beside(other, search->radius));
        const double foot = tg_way_dot(way, tg_way(beside.from, other.from)) / tg_way_dot(way, way);
        try_spot(job, tg_spot_between(beside.from, beside.to, tg_clamp_double(meeting, 0, 1)));
        try_chord(job, other.from, tg_spot_moved(beside.from, way, foot), way);
    }
}

/* Where the circle meets a line is left to that line's wall. */
static void try_around(hunt *job, tg_spot centre) {
    const tg_navigator *search = job->search;
    try_spot(job, tg_spot_moved(centre, tg_way_unit(tg_way(centre, job->wish)), search->radius));
    for (int32_t index = 0; index < search->flanks.count; index++) {
        const tg_spot other = search->flanks.items[index].line.from;
        try_chord(job, other, tg_spot_between(centre, other, 0.5),
                  tg_way_left(tg_way(centre, other)));
    }
}

/* The flanks of the wall before often rule this one out, which saves gathering its own. */
static throng_status try_wall_for_disc(hunt *job, tg_line wall) {
    tg_navigator *search = job->search;
    const tg_line beside = line_beside(wall, search->radius);
    const bool has_end = may_touch_end(search, job->wall);
    if (!has_end && is_covered(search, beside)) {
        return THRONG_OK;
    }
    tg_gather(search, job->wall, wall, 2 * search->radius);
    TG_TRY(tg_keep_flanks(search));
    if (!is_covered(search, beside)) {
        try_along(job, beside);
    }
    if (has_end) {
        try_around(job, wall.from);
    }
    return THRONG_OK;
}

/* A wall's ends are free even if its triangle is too thin to hold any other point. */
static void try_wall_for_point(hunt *job, tg_line wall) {
    for (int32_t number = 0; number < 4; number++) {
        try_point(job, tg_spot_neighbour(tg_line_nearest(wall, job->wish), number));
    }
    try_point(job, tg_spot_round(wall.from));
    try_point(job, tg_spot_round(wall.to));
}

/* Sets a bit in a triangle's mark. False if it was set already. */
static bool claim(tg_navigator *search, int32_t triangle, int32_t bit) {
    const int32_t unclaimed = tg_mark_value(&search->scanned, triangle);
    tg_set_mark(&search->scanned, triangle, unclaimed & ~(1 << bit));
    return (unclaimed & 1 << bit) != 0;
}

/* No point of a triangle is farther from its corners than its longest edge over √3. */
static bool may_hold_unit(const hunt *job, tg_edge edge) {
    const tg_navigator *search = job->search;
    const double reach = search->radius > 0 ? search->radius - TG_SLACK : 0;
    if (tg_face(search->mesh, edge)->blocked ||
        (job->among_reached && !tg_is_marked(&search->reached, tg_triangle_of(edge)))) {
        return false;
    }
    bool is_large = false;
    for (int32_t side = 0; side < 3; side++, edge = tg_next_edge(edge)) {
        const tg_line line = tg_edge_line(search->mesh, edge);
        is_large |= tg_spot_squared_distance(line.from, line.to) >= 3 * reach * reach;
    }
    return is_large;
}

/* Tries the walls that a unit could touch from just inside an edge. */
static throng_status try_walls_near(hunt *job, tg_edge edge) {
    tg_navigator *search = job->search;
    tg_indices *untried = &search->untried_walls;
    tg_gather(search, edge, tg_edge_line(search->mesh, edge), search->radius + TG_SLACK);
    TG_TRY(TG_RESERVE(search->allocator, untried, search->walls.count));
    untried->count = 0;
    for (int32_t index = 0; index < search->walls.count; index++) {
        const tg_edge wall = search->walls.items[index];
        if (claim(search, tg_triangle_of(wall), wall & 3)) {
            TG_APPEND(untried, wall);
        }
    }
    for (int32_t index = 0; index < untried->count; index++) {
        job->wall = untried->items[index];
        const tg_line wall = tg_edge_line(search->mesh, job->wall);
        if (search->radius == 0) {
            try_wall_for_point(job, wall);
        } else if (sqrt(tg_line_squared_distance(wall, job->wish)) <
                   job->distance + search->radius) {
            TG_TRY(try_wall_for_disc(job, wall));
        }
    }
    return THRONG_OK;
}

/* The heap's items are places in the corridor, which is free for now, and not the edges themselves,
 * whose numbers must not settle ties. */
static throng_status queue_triangle(tg_navigator *search, tg_edge entry, double distance) {
    TG_TRY(tg_enqueue(search, distance, search->corridor.count));
    return TG_PUSH(search->allocator, &search->corridor, entry);
}

static throng_status scan_triangle(hunt *job, tg_edge edge) {
    tg_navigator *search = job->search;
    const bool is_candidate = may_hold_unit(job, edge);
    for (int32_t side = 0; side < 3; side++, edge = tg_next_edge(edge)) {
        const tg_edge twin = tg_twin(search->mesh, edge);
        TG_TRY(is_candidate ? try_walls_near(job, edge) : THRONG_OK);
        if ((tg_mark_value(&search->scanned, tg_triangle_of(twin)) & 1 << SCANNED_BIT) != 0) {
            const tg_line line = tg_edge_line(search->mesh, edge);
            TG_TRY(queue_triangle(search, twin, sqrt(tg_line_squared_distance(line, job->wish))));
        }
    }
    return THRONG_OK;
}

/* Takes triangles in order of distance, blocked ones too. */
static throng_status scan_outwards(hunt *job, tg_edge start) {
    tg_navigator *search = job->search;
    search->heap.count = search->corridor.count = search->flanks.count = 0;
    tg_marks_clear(&search->scanned);
    claim(search, TG_BACK_TRIANGLE, SCANNED_BIT);
    TG_TRY(queue_triangle(search, start, 0));
    while (search->heap.count > 0 && tg_heap_least_priority(&search->heap) <= job->distance) {
        const tg_edge edge = search->corridor.items[tg_heap_pop(&search->heap)];
        if (claim(search, tg_triangle_of(edge), SCANNED_BIT)) {
            TG_TRY(scan_triangle(job, edge));
        }
    }
    return THRONG_OK;
}

throng_status tg_lead_out(tg_navigator *search, tg_spot wish, tg_place *place) {
    if (tg_fits(search, *place)) {
        return THRONG_OK;
    }
    hunt job = {.search = search, .wish = wish, .distance = INFINITY};
    TG_TRY(scan_outwards(&job, place->edge));
    *place = job.best;
    return job.distance < INFINITY ? THRONG_OK : THRONG_NOT_FOUND;
}

throng_status tg_nearest_reached(tg_navigator *search, tg_place wish, tg_place *best) {
    hunt job = {search, tg_spot_of(wish.point), true, *best, 0, TG_NONE};
    job.distance = tg_spot_distance(job.wish, tg_spot_of(best->point));
    TG_TRY(scan_outwards(&job, wish.edge));
    *best = job.best;
    return THRONG_OK;
}

throng_status throng_navmesh_nearest_free(throng_navmesh_search *search, float radius,
                                          throng_vec2 position, throng_vec2 *nearest) {
    const bool is_valid = nearest != NULL && tg_navmesh_box_is_valid(tg_box_around(position, 0));
    TG_TRY(is_valid ? tg_begin_query(search, radius) : THRONG_INVALID_ARGUMENT);
    const tg_layout *layout = &search->navmesh->layout;
    const tg_spot wish = tg_navmesh_spot(search->navmesh, position);
    const tg_point point = tg_spot_round(tg_spot_within(wish, layout->bounds));
    tg_place place = tg_place_near(search, point, tg_layout_edge_near(layout, point));
    TG_TRY(tg_lead_out(search, wish, &place));
    *nearest = tg_points_equal(place.point, point)
                   ? position
                   : tg_navmesh_position(search->navmesh, place.point);
    return THRONG_OK;
}
