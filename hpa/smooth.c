/* Pulls a path taut: exactly on even ground, by a funnel, and elsewhere by trial. Every trial swaps
 * some of it for a straight line that is free and no dearer, so the path stays valid at each step.
 */
#include "hpa/search.h"

#include "grid/ray.h"

/* A cut adds a corner, which is not worth less than this. */
#define LEAST_GAIN 0.25F

/* For a line that stands in for a way by some corner. */
static inline float line_cost(const throng_search *search, throng_place corner, throng_vec2 from,
                              throng_vec2 to) {
    const tg_layer *layer = search->plan.network->layer;
    return search->meets_joins ? tg_shortcut_cost(layer, corner, from, to, search->margin)
                               : tg_line_cost(layer, from, to, search->margin);
}

/* A point that is in a walkable line from a corner. */
static throng_place place_from(const throng_search *search, throng_place corner,
                               throng_vec2 point) {
    const tg_layer *view = tg_layer_on(search->plan.network->layer, corner.level);
    return (throng_place){point,
                          search->meets_joins ? tg_follow_levels(view, corner.position, point) : 0};
}

static bool is_no_dearer(float shortcut, float way_round) {
    return shortcut < TG_UNREACHED && shortcut <= way_round * (1 + 0x1p-18F);
}

static bool is_jump(throng_waypoint waypoint) {
    return waypoint.link.generation != 0;
}

/* Drops every waypoint that a straight line from an earlier one can skip. */
static void drop_needless(throng_search *search, int32_t first) {
    throng_waypoint *points = search->waypoints.items;
    int32_t kept = first + 1;
    for (int32_t index = first + 1; index < search->waypoints.count; index++) {
        const throng_waypoint next = points[index];
        while (kept > first + 1 && !is_jump(next) && !is_jump(points[kept - 1])) {
            const throng_vec2 before = points[kept - 2].position;
            const throng_place middle = {points[kept - 1].position, points[kept - 1].level};
            const float direct = line_cost(search, middle, before, next.position);
            /* No ground is cheaper than plain, which usually spares measuring the way round. */
            const bool plain = direct <= tg_distance(before, next.position);
            if (!plain &&
                (direct >= TG_UNREACHED ||
                 !is_no_dearer(direct,
                               line_cost(search, middle, before, middle.position) +
                                   line_cost(search, middle, middle.position, next.position)))) {
                break;
            }
            kept--;
        }
        points[kept++] = next;
    }
    search->waypoints.count = kept;
}

/* What a cut across a bend leaves of one of its sides. */
typedef struct arm {
    throng_vec2 end, cut;
    float share; /* that is cut off */
    float cost;
} arm;

typedef struct bend {
    throng_place corner;
    arm before, after;
    float across; /* the cost of the cut */
} bend;

static float bend_cost(const bend *turn) {
    return turn->before.cost + turn->across + turn->after.cost;
}

static arm cut_to(throng_place corner, arm side, float share) {
    side.cut = share > 0 ? tg_between(corner.position, side.end, side.share + share) : side.cut;
    side.share += share;
    return side;
}

/* Only the piece that comes off is measured, and not even that on plain ground. */
static float cost_left(const throng_search *search, throng_place corner, arm side,
                       throng_vec2 cut) {
    if (tg_same_point(cut, side.cut)) {
        return side.cost;
    }
    if (side.cost <= tg_distance(side.end, side.cut)) {
        return tg_distance(side.end, cut);
    }
    const float piece = line_cost(search, corner, side.cut, cut);
    return piece < TG_UNREACHED ? side.cost - piece : TG_UNREACHED;
}

/* Cuts more off the arms, if that saves more than rounding could. */
static void try_cut(const throng_search *search, bend *turn, float before, float after) {
    bend deeper = {turn->corner, cut_to(turn->corner, turn->before, before),
                   cut_to(turn->corner, turn->after, after), 0};
    deeper.across = line_cost(search, turn->corner, deeper.before.cut, deeper.after.cut);
    if (deeper.across >= TG_UNREACHED) {
        return;
    }
    deeper.before.cost = cost_left(search, turn->corner, turn->before, deeper.before.cut);
    deeper.after.cost = cost_left(search, turn->corner, turn->after, deeper.after.cut);
    /* However dear the bend, it must still be able to slide. */
    const float rounding = tg_min_float(bend_cost(turn) * 0x1p-21F, LEAST_GAIN);
    if (bend_cost(&deeper) < bend_cost(turn) - rounding) {
        *turn = deeper;
    }
}

/* Deepens the cut along either arm or both, by bisection, for as long as that saves cost. A corner
 * that is against its wall already fails the finest cut, so that is tried first. */
static void deepen(const throng_search *search, float finest, bend *turn, float along_before,
                   float along_after) {
    const float reach =
        tg_max_float(along_before * tg_distance(turn->corner.position, turn->before.end),
                     along_after * tg_distance(turn->corner.position, turn->after.end));
    if (reach < 2 * finest ||
        line_cost(search, turn->corner,
                  cut_to(turn->corner, turn->before, along_before * finest / reach).cut,
                  cut_to(turn->corner, turn->after, along_after * finest / reach).cut) >=
            TG_UNREACHED) {
        return;
    }
    for (int32_t parts = 2; reach >= finest * (float)parts; parts *= 2) {
        try_cut(search, turn, along_before / (float)parts, along_after / (float)parts);
    }
}

static void add_corner(tg_waypoints *taut, throng_place corner) {
    TG_APPEND(taut, ((throng_waypoint){corner.position, TG_WALK, corner.level}));
}

/* Slides a corner along each arm in turn until both touch a wall, then cuts across it if they
 * touch different ones. The list must have room for two. */
static void tighten(const throng_search *search, float finest, throng_place corner,
                    throng_vec2 after, tg_waypoints *taut) {
    const throng_vec2 before = taut->items[taut->count - 1].position;
    bend turn = {corner,
                 {before, before, 1, 0},
                 {after, corner.position, 0, line_cost(search, corner, corner.position, after)},
                 line_cost(search, corner, before, corner.position)};
    deepen(search, finest, &turn, 0, 1);
    turn = (bend){place_from(search, turn.corner, turn.after.cut),
                  {before, turn.after.cut, 0, turn.across},
                  {after, after, 1, 0},
                  turn.after.cost};
    deepen(search, finest, &turn, 1, 0);
    turn = (bend){place_from(search, turn.corner, turn.before.cut),
                  {before, turn.before.cut, 0, turn.before.cost},
                  {after, turn.before.cut, 0, turn.across},
                  0};

    const bend uncut = turn;
    deepen(search, finest, &turn, 1, 1);
    if (bend_cost(&turn) < bend_cost(&uncut) - LEAST_GAIN) {
        add_corner(taut, place_from(search, turn.corner, turn.before.cut));
        add_corner(taut, place_from(search, turn.corner, turn.after.cut));
    } else {
        add_corner(taut, uncut.corner);
    }
}

static throng_status tighten_all(throng_search *search, int32_t first, float finest) {
    const tg_waypoints *slack = &search->waypoints;
    tg_waypoints *taut = &search->spare_waypoints;
    TG_TRY(TG_RESERVE(search->allocator, taut, (int64_t)slack->count * 2));
    taut->count = 0;
    for (int32_t index = 0; index < slack->count; index++) {
        const throng_waypoint *point = &slack->items[index];
        if (index <= first || index == slack->count - 1 || is_jump(point[0]) || is_jump(point[1])) {
            TG_APPEND(taut, *point);
        } else {
            tighten(search, finest, (throng_place){point->position, point->level},
                    point[1].position, taut);
        }
    }
    TG_SWAP(tg_waypoints, search->waypoints, search->spare_waypoints);
    return THRONG_OK;
}

static throng_status tighten_by_trial(throng_search *search, int32_t first, tg_effort effort) {
    drop_needless(search, first);
    for (int32_t round = 0; round < effort.rounds; round++) {
        TG_TRY(tighten_all(search, first, effort.finest_slide));
        drop_needless(search, first);
    }
    return THRONG_OK;
}

/* Appends the shortest way round the same walls as a walk, from the point after its first. */
static throng_status add_shortest(throng_search *search, const throng_waypoint *walk, int32_t count,
                                  tg_waypoints *taut) {
    if (count > 2) {
        TG_TRY(tg_sleeve_trace(&search->sleeve, search->allocator, search->plan.network->layer,
                               search->margin, walk, count));
        TG_TRY(tg_sleeve_pull(&search->sleeve, search->allocator, taut));
    }
    return TG_PUSH(search->allocator, taut, walk[count - 1]);
}

/* THRONG_NOT_FOUND, with nothing changed, unless the ground along each walk is even. */
static throng_status pull_taut(throng_search *search, int32_t first) {
    const tg_waypoints *slack = &search->waypoints;
    tg_waypoints *taut = &search->spare_waypoints;
    taut->count = 0;
    for (int32_t index = 0, end = 0; index < slack->count; index = end) {
        end = index + 1;
        if (index <= first || is_jump(slack->items[index])) {
            TG_TRY(TG_PUSH(search->allocator, taut, slack->items[index]));
            continue;
        }
        while (end < slack->count && !is_jump(slack->items[end])) {
            end++;
        }
        TG_TRY(add_shortest(search, &slack->items[index - 1], end - index + 1, taut));
    }
    TG_SWAP(tg_waypoints, search->waypoints, search->spare_waypoints);
    return THRONG_OK;
}

/* A line that skips a corner may pass a small wall on its better side, which leaves new slack. */
throng_status tg_search_smooth(throng_search *search, int32_t first, tg_effort effort) {
    const tg_layer *layer = search->plan.network->layer;
    search->meets_joins = tg_waypoints_may_meet_join(layer, &search->waypoints);
    throng_status status = search->meets_joins ? THRONG_NOT_FOUND : pull_taut(search, first);
    if (status == THRONG_NOT_FOUND) {
        status = tighten_by_trial(search, first, effort);
        effort.rounds = 0;
    }
    for (int32_t round = 1; status == THRONG_OK && round < effort.rounds; round++) {
        const int32_t count = search->waypoints.count;
        drop_needless(search, first);
        status = search->waypoints.count < count ? pull_taut(search, first) : THRONG_NOT_FOUND;
    }
    tg_label_waypoints(layer, &search->waypoints, first);
    return status == THRONG_NOT_FOUND ? THRONG_OK : status;
}

static double turn_at(throng_vec2 from, throng_vec2 by, throng_vec2 to) {
    return ((double)by.x - from.x) * ((double)to.y - by.y) -
           ((double)by.y - from.y) * ((double)to.x - by.x);
}

static bool still_bends(const throng_waypoint *corner, throng_vec2 from, throng_vec2 to) {
    return turn_at(corner[-1].position, corner->position, corner[1].position) *
               turn_at(from, corner->position, to) >
           0;
}

/* For a line from an end, where the one from its cell's centre is known to be plain. */
static bool is_plain(const throng_search *search, throng_vec2 end, throng_vec2 centre,
                     throng_vec2 to) {
    return tg_same_point(end, centre) || tg_line_cost(search->plan.network->layer, end, to,
                                                      search->margin) <= tg_distance(end, to);
}

bool tg_search_trim_ends(throng_search *search, int32_t first) {
    throng_waypoint *start = &search->waypoints.items[first];
    throng_waypoint *end = &search->waypoints.items[search->waypoints.count - 1];
    const ptrdiff_t corners = end - start - 3;
    TG_ASSERT(corners >= 0);
    const throng_vec2 second = corners > 0 ? start[2].position : end->position;
    const throng_vec2 before_end = corners > 0 ? end[-2].position : start->position;
    const bool bends =
        corners == 0 ||
        (still_bends(start + 2, start->position, corners > 1 ? start[3].position : end->position) &&
         still_bends(end - 2, corners > 1 ? end[-3].position : start->position, end->position));
    if (!bends || !is_plain(search, end->position, end[-1].position, before_end) ||
        !is_plain(search, start->position, start[1].position, second)) {
        return false;
    }
    memmove(start + 1, start + 2, (size_t)corners * sizeof *start);
    start[corners + 1] = *end;
    search->waypoints.count -= 2;
    return true;
}
