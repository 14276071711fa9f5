/* Whether a unit fits at a place, and how far it gets along a line. */
#include "navmesh/search.h"

bool tg_fits(tg_navigator *search, tg_place place) {
    const bool is_free = !tg_face(search->mesh, place.edge)->blocked;
    if (!is_free || search->radius == 0) {
        return is_free;
    }
    const double reach = search->radius - TG_SLACK;
    const tg_spot spot = tg_spot_of(place.point);
    tg_gather(search, place.edge, (tg_line){spot, spot}, reach);
    for (int32_t index = 0; index < search->walls.count; index++) {
        const tg_line wall = tg_edge_line(search->mesh, search->walls.items[index]);
        if (tg_line_squared_distance(wall, spot) < reach * reach) {
            return false;
        }
    }
    return true;
}

tg_place tg_place_beside(tg_navigator *search, tg_spot spot, tg_place fallback) {
    for (int32_t number = 0; number < 4; number++) {
        const tg_place place =
            tg_place_near(search, tg_spot_neighbour(spot, number), fallback.edge);
        if (tg_fits(search, place)) {
            return place;
        }
    }
    return fallback;
}

/* A point gets as far as the gathered triangles go, so the last wall that faces it stops it. */
static tg_contact sweep_point(const tg_navigator *search, tg_line ray, tg_point to) {
    const tg_mesh *mesh = search->mesh;
    tg_contact contact = {.share = 1};
    for (int32_t index = search->nearby.count - 1; index >= 0; index--) {
        if (tg_triangle_holds(mesh, search->nearby.items[index], to)) {
            return contact;
        }
    }
    for (int32_t index = 0; index < search->walls.count; index++) {
        const tg_line wall = tg_edge_line(mesh, search->walls.items[index]);
        const double share = tg_line_meeting(ray, wall);
        if (tg_line_leftness(wall, ray.to) < 0 && (!contact.blocked || share > contact.share)) {
            contact = (tg_contact){true, share, tg_way_unit(tg_way_left(tg_line_way(wall))), 0};
        }
    }
    return contact;
}

/* These two give the share of a ray at which it comes within a radius, or 1. */
static double share_to_corner(tg_line ray, tg_spot corner, double radius) {
    const tg_spot way = tg_line_way(ray);
    const double whole = tg_way_dot(way, way);
    const double miss = tg_line_leftness(ray, corner);
    const double progress = tg_way_dot(way, tg_way(ray.from, corner));
    const double squared_chord = radius * radius * whole - miss * miss;
    return squared_chord > 0 && progress > 0 ? (progress - sqrt(squared_chord)) / whole : 1;
}

static double share_to_face(tg_line ray, tg_line wall, double radius) {
    const tg_spot way = tg_line_way(wall);
    const double before = tg_line_leftness(wall, ray.from);
    const double approach = before - tg_line_leftness(wall, ray.to);
    if (before <= 0 || approach <= 0) {
        return 1;
    }
    const double share = tg_max_double((before - radius * tg_way_length(way)) / approach, 0);
    const double progress =
        tg_way_dot(way, tg_way(wall.from, tg_spot_between(ray.from, ray.to, share)));
    return progress >= 0 && progress <= tg_way_dot(way, way) ? share : 1;
}

/* Only a wall that would take more than the slack blocks, but then it stops the unit in full. */
static tg_contact sweep_disc(const tg_navigator *search, tg_line ray) {
    const double radius = search->radius;
    tg_contact contact = {.share = 1};
    for (int32_t index = 0; index < search->walls.count; index++) {
        const tg_line wall = tg_edge_line(search->mesh, search->walls.items[index]);
        if (!tg_lines_within(ray, wall, radius - TG_SLACK)) {
            continue;
        }
        const double to_ends = tg_min_double(share_to_corner(ray, wall.from, radius),
                                             share_to_corner(ray, wall.to, radius));
        const double share =
            tg_clamp_double(tg_min_double(to_ends, share_to_face(ray, wall, radius)), 0, 1);
        if (!contact.blocked || share < contact.share) {
            const tg_spot stop = tg_spot_between(ray.from, ray.to, share);
            const tg_spot away = tg_way(tg_line_nearest(wall, stop), stop);
            contact = (tg_contact){true, share, tg_way_unit(away), radius - tg_way_length(away)};
        }
    }
    return contact;
}

tg_contact tg_sweep(tg_navigator *search, tg_place from, tg_point to) {
    const tg_line ray = tg_line_of(from.point, to);
    tg_gather(search, from.edge, ray, search->radius);
    return search->radius > 0 ? sweep_disc(search, ray) : sweep_point(search, ray, to);
}

bool tg_is_in_sight(tg_navigator *search, tg_place from, tg_place to) {
    return !tg_sweep(search, from, to.point).blocked &&
           tg_is_marked(&search->gathered, tg_triangle_of(to.edge));
}

throng_status throng_navmesh_cast_ray(throng_navmesh_search *search, float radius, throng_vec2 from,
                                      throng_vec2 to, throng_navmesh_hit *hit) {
    TG_TRY(hit != NULL ? tg_begin_query(search, radius) : THRONG_INVALID_ARGUMENT);
    tg_place start;
    tg_point end;
    TG_TRY(tg_place_at(search, from, &start));
    TG_TRY(tg_navmesh_point(search->navmesh, to, &end));
    if (!tg_fits(search, start)) {
        *hit = (throng_navmesh_hit){.blocked = true, .point = from};
        return THRONG_OK;
    }
    const tg_contact contact = tg_sweep(search, start, end);
    *hit = (throng_navmesh_hit){
        contact.blocked, to, {(float)contact.normal.x, (float)contact.normal.y}};
    if (contact.blocked) {
        const tg_spot stop =
            tg_spot_between(tg_spot_of(start.point), tg_spot_of(end), contact.share);
        hit->point =
            tg_navmesh_position(search->navmesh, tg_place_beside(search, stop, start).point);
    }
    return THRONG_OK;
}
