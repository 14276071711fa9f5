/* Finding the gaps on a path that are too narrow for the unit.
 *
 * A triangle's width measures the gap from a corner to a wall only for paths that turn round that
 * corner. A path can cross the same gap farther on, or begin or end beside it. Such a gap becomes a
 * gate, which the next A* treats as a wall. */
#include "navmesh/search.h"

/* A vertex on the leg's own line is on the side that its wall leads to, or blocks. */
static int32_t side_of(const tg_bend ends[2], tg_point vertex, tg_point tail, tg_point head) {
    const tg_point from = ends[0].place.point;
    const tg_point to = ends[1].place.point;
    const int64_t leftness = tg_leftness(from, to, vertex);
    if (leftness != 0) {
        return tg_sign(leftness);
    }
    if (tg_points_equal(vertex, from) || tg_points_equal(vertex, to)) {
        return ends[tg_points_equal(vertex, to)].side;
    }
    const int64_t other = tg_leftness(from, to, tail) + tg_leftness(from, to, head);
    return tg_sign(other != 0 ? other : tg_progress(from, to, tail) - tg_progress(from, to, head));
}

throng_status tg_survey_leg(tg_navigator *search, int32_t leg) {
    const tg_bend *ends = &search->bends.items[leg];
    tg_gather(search, ends[0].place.edge, tg_line_of(ends[0].place.point, ends[1].place.point),
              2 * search->radius);
    TG_TRY(tg_keep_flanks(search));
    for (int32_t index = 0; index < search->flanks.count; index++) {
        tg_flank *flank = &search->flanks.items[index];
        const tg_point tail = tg_tail(search->mesh, flank->edge);
        const tg_point head = tg_head(search->mesh, flank->edge);
        flank->from_side = side_of(ends, tail, tail, head);
        flank->to_side = side_of(ends, head, tail, head);
        flank->is_touched = tg_points_equal(tail, ends[0].place.point) ||
                            tg_points_equal(tail, ends[1].place.point);
    }
    return THRONG_OK;
}

static bool is_same_spot(tg_spot first, tg_spot second) {
    return first.x == second.x && first.y == second.y;
}

static int32_t side_at(tg_line leg, const tg_flank *wall, tg_spot spot) {
    if (wall->from_side == wall->to_side || is_same_spot(spot, wall->line.from)) {
        return wall->from_side;
    }
    return is_same_spot(spot, wall->line.to) ? wall->to_side
           : tg_line_leftness(leg, spot) > 0 ? 1
                                             : -1;
}

/* For a gate whose ends are on opposite sides. One that only just meets an end of the whole path
 * does not count, since the unit fits there. */
static bool crosses_leg(const tg_bend ends[2], tg_line gate) {
    const tg_line leg = tg_line_of(ends[0].place.point, ends[1].place.point);
    const tg_spot way = tg_line_way(leg);
    const double margin = 0.01 * tg_way_length(way);
    const double low = ends[0].side == 0 ? margin : 0;
    const double high = tg_way_dot(way, way) - (ends[1].side == 0 ? margin : 0);
    const double from = tg_way_dot(way, tg_way(leg.from, gate.from));
    const double to = tg_way_dot(way, tg_way(leg.from, gate.to));
    if (tg_line_leftness(leg, gate.from) == tg_line_leftness(leg, gate.to)) {
        return tg_min_double(from, to) >= low && tg_max_double(from, to) <= high;
    }
    const double meeting = from + (to - from) * tg_line_meeting(gate, leg);
    return meeting >= low && meeting <= high;
}

static throng_status add_gate(tg_navigator *search, tg_line gate, tg_edge start) {
    for (int32_t index = 0; index < search->gates.count; index++) {
        const tg_line known = search->gates.items[index];
        if (is_same_spot(known.from, gate.from) && is_same_spot(known.to, gate.to)) {
            return THRONG_OK;
        }
    }
    TG_TRY(TG_PUSH(search->allocator, &search->gates, gate));
    tg_gather_across_walls(search, start, gate);
    for (int32_t index = 0; index < search->nearby.count; index++) {
        tg_set_mark(&search->gated, tg_triangle_of(search->nearby.items[index]), 0);
    }
    return THRONG_OK;
}

/* Of the gates that cross the leg from one vertex, the narrowest is enough. */
throng_status tg_find_gates(tg_navigator *search, int32_t leg, bool *is_barred) {
    const tg_bend *ends = &search->bends.items[leg];
    const tg_line line = tg_line_of(ends[0].place.point, ends[1].place.point);
    const tg_flank *flanks = search->flanks.items;
    for (const tg_flank *post = flanks; post < flanks + search->flanks.count; post++) {
        double narrowest = search->squared_gap;
        tg_line found = {post->line.from, post->line.from};
        for (const tg_flank *wall = flanks; wall < flanks + search->flanks.count; wall++) {
            if (wall->from_side == post->from_side && wall->to_side == post->from_side) {
                continue;
            }
            const tg_line gate = {found.from, tg_line_nearest(wall->line, found.from)};
            const double width = tg_spot_squared_distance(gate.from, gate.to);
            if (width < narrowest && width > 0 && side_at(line, wall, gate.to) != post->from_side &&
                crosses_leg(ends, gate)) {
                narrowest = width;
                found = gate;
            }
        }
        if (narrowest < search->squared_gap) {
            *is_barred = true;
            TG_TRY(add_gate(search, found, post->edge));
        }
    }
    return THRONG_OK;
}
