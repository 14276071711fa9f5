/* Turning a point's path into a disc's, once it is known to cross no gate.
 *
 * The disc's path stays within a radius of the point's, and so rolls round each of its bends. That
 * leaves each leg a problem of its own: a taut string between the circles round the vertices to its
 * left and right. Whichever circle a chord cuts deepest is on that string. */
#include "navmesh/search.h"

#define LEAST_CUT 0.1     /* in steps */
#define LEAST_BULGE 0.5   /* in steps */
#define SHARPEST_TURN 0.7 /* the cosine of the most that one waypoint turns */

enum {
    MOST_HALVINGS = 24 /* ample to bring any radius's bulge below the least */
};

/* Where the path is when it passes a touch in this direction. */
static tg_spot passing_spot(const tg_navigator *search, tg_bend touch, tg_spot heading) {
    return tg_spot_moved(tg_spot_of(touch.place.point), tg_way_left(heading),
                         -touch.side * search->radius);
}

/* The direction of the tangent from one touch to the next. Circles may overlap by the squeeze. */
static tg_spot heading_between(const tg_navigator *search, const tg_bend pair[2]) {
    const tg_spot way = tg_line_way(tg_line_of(pair[0].place.point, pair[1].place.point));
    const double across = (pair[1].side - pair[0].side) * search->radius;
    const double along = sqrt(tg_max_double(tg_way_dot(way, way) - across * across, 0));
    return tg_way_unit(tg_spot_moved(tg_way_scaled(way, along), tg_way_left(way), -across));
}

static tg_bend touch_at(const tg_navigator *search, const tg_flank *post) {
    return (tg_bend){{tg_tail(search->mesh, post->edge), post->edge}, post->from_side, false};
}

static tg_flank *deepest_cut(const tg_navigator *search, tg_spot leg, const tg_bend pair[2]) {
    const tg_spot heading = heading_between(search, pair);
    const tg_spot from = passing_spot(search, pair[0], heading);
    const double length = tg_way_dot(leg, tg_way(from, passing_spot(search, pair[1], heading)));
    tg_flank *deepest = NULL;
    double most = LEAST_CUT;
    for (int32_t index = 0; index < search->flanks.count; index++) {
        tg_flank *post = &search->flanks.items[index];
        const tg_spot offset = tg_way(from, passing_spot(search, touch_at(search, post), heading));
        const double depth = -post->from_side * tg_way_cross(heading, offset);
        const double progress = tg_way_dot(leg, offset);
        if (depth > most && !post->is_touched && progress > 0 && progress < length) {
            most = depth;
            deepest = post;
        }
    }
    return deepest;
}

throng_status tg_thread_leg(tg_navigator *search, int32_t leg) {
    const tg_bend *ends = &search->bends.items[leg];
    tg_bends *touches = &search->touches;
    tg_bend last = ends[1];
    last.is_sharp = last.side != 0 &&
                    tg_progress(last.place.point, ends[0].place.point, ends[2].place.point) > 0;
    TG_TRY(TG_PUSH(search->allocator, touches, last));
    const tg_spot way = tg_line_way(tg_line_of(ends[0].place.point, last.place.point));
    for (int32_t index = touches->count - 1; index < touches->count;) {
        tg_flank *post = deepest_cut(search, way, &touches->items[index - 1]);
        if (post == NULL) {
            index++;
            continue;
        }
        TG_TRY(TG_RESERVE_MORE(search->allocator, touches, 1));
        memmove(&touches->items[index + 1], &touches->items[index],
                (size_t)(touches->count++ - index) * sizeof(tg_bend));
        touches->items[index] = touch_at(search, post);
        post->is_touched = true;
    }
    return THRONG_OK;
}

/* Where the tangents in two directions meet. */
static tg_spot corner_between(const tg_navigator *search, tg_bend touch, tg_spot in, tg_spot out) {
    const tg_spot sum = tg_spot_moved(in, out, 1);
    return passing_spot(search, touch, tg_way_scaled(sum, 1 / (1 + tg_way_dot(in, out))));
}

/* A corner bulges out from its arc, perhaps too near a gathered wall. */
static bool has_room(const tg_navigator *search, tg_bend touch, tg_spot in, tg_spot out) {
    const tg_spot corner = corner_between(search, touch, in, out);
    if (tg_spot_distance(corner, tg_spot_of(touch.place.point)) < search->radius + LEAST_BULGE) {
        return true;
    }
    const tg_line before = {passing_spot(search, touch, in), corner};
    const tg_line after = {corner, passing_spot(search, touch, out)};
    for (int32_t index = 0; index < search->walls.count; index++) {
        const tg_line wall = tg_edge_line(search->mesh, search->walls.items[index]);
        if (tg_lines_within(before, wall, search->radius - LEAST_CUT) ||
            tg_lines_within(after, wall, search->radius - LEAST_CUT)) {
            return false;
        }
    }
    return true;
}

static throng_status add_corner(tg_navigator *search, tg_bend touch, tg_spot in, tg_spot out) {
    const tg_point corner = tg_spot_round(corner_between(search, touch, in, out));
    return tg_extend_track(search, (tg_place){corner, touch.place.edge});
}

/* Halves an arc until each part can be replaced by the corner of its tangents. */
static throng_status round_touch(tg_navigator *search, tg_bend touch, tg_spot in, tg_spot out) {
    const double turn = touch.side * tg_way_cross(in, out);
    if (turn < 1e-9 && tg_way_dot(in, out) > 0 && !touch.is_sharp) {
        /* The path runs straight past, or the squeeze has bent it a little the wrong way. */
        return turn > -1e-9 ? THRONG_OK : add_corner(search, touch, in, out);
    }
    const tg_point centre = touch.place.point;
    tg_gather(search, touch.place.edge, tg_line_of(centre, centre), 2.1 * search->radius);
    tg_spot ends[MOST_HALVINGS] = {out};
    for (int32_t last = 0; last >= 0;) {
        const bool is_gentle = tg_way_dot(in, ends[last]) >= SHARPEST_TURN &&
                               touch.side * tg_way_cross(in, ends[last]) > 0;
        if (last == MOST_HALVINGS - 1 || (is_gentle && has_room(search, touch, in, ends[last]))) {
            TG_TRY(add_corner(search, touch, in, ends[last]));
            in = ends[last--];
        } else {
            const tg_spot outwards = tg_way_unit(tg_way(ends[last], in));
            ends[++last] = tg_way_scaled(tg_way_left(outwards), touch.side);
        }
    }
    return THRONG_OK;
}

throng_status tg_round_touches(tg_navigator *search) {
    const tg_bend *touches = search->touches.items;
    tg_spot in = heading_between(search, touches);
    for (int32_t index = 1; index < search->touches.count - 1; index++) {
        const tg_spot out = heading_between(search, &touches[index]);
        TG_TRY(round_touch(search, touches[index], in, out));
        in = out;
    }
    return THRONG_OK;
}
