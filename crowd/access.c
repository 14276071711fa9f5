/* What stands between a squad and the ground near its goal: doorways, and larger mates at rest. */
#include "crowd/slots.h"

#include "crowd/levels.h"

enum {
    WIDEST_DOORWAY = 12 /* in cells */
};

int32_t tg_widest_doorway(float area) {
    return (int32_t)tg_min_float(2 * TG_PATCH_RADIUS * sqrtf(area), WIDEST_DOORWAY);
}

static int32_t open_run(const tg_layer *layer, throng_cell cell, throng_cell step, int32_t most) {
    int32_t length = 0;
    while (length < most &&
           tg_layer_cell_is_open(layer, (throng_cell){cell.x + (length + 1) * step.x,
                                                      cell.y + (length + 1) * step.y})) {
        length++;
    }
    return length;
}

/* Walls are near on both sides, and the way between them goes on both ways, as no corner's does. */
bool tg_is_in_doorway(const tg_layer *layer, throng_cell cell, int32_t widest) {
    static const throng_cell axes[4] = {{1, 0}, {0, 1}, {1, 1}, {1, -1}};
    if (layer->sectors[tg_key_sector(tg_key_of(&layer->frame, cell))].ground.wall_edges == 0) {
        return false;
    }
    for (const throng_cell *axis = axes; axis < axes + 4; axis++) {
        const int32_t most = axis->x * axis->y != 0 ? widest * 2 / 3 : widest;
        const int32_t one_side = open_run(layer, cell, *axis, most);
        const int32_t width =
            one_side < most
                ? 1 + one_side +
                      open_run(layer, cell, (throng_cell){-axis->x, -axis->y}, most - one_side)
                : most + 1;
        const int32_t depth = width / 2 + 1;
        if (width <= most &&
            open_run(layer, cell, (throng_cell){-axis->y, axis->x}, depth) == depth &&
            open_run(layer, cell, (throng_cell){axis->y, -axis->x}, depth) == depth) {
            return true;
        }
    }
    return false;
}

bool tg_is_in_passage(const tg_layer *layer, throng_vec2 point) {
    return tg_is_in_doorway(layer, tg_layer_cell(layer, point), WIDEST_DOORWAY);
}

bool tg_rests_at_site(const tg_site *site, const tg_agent *agent) {
    const float excess = tg_unit_of(site->crowd, agent)->shortfall - site->end.shortfall;
    return tg_is_resting(agent) && agent->order == site->squad->order &&
           tg_shares_site(site, agent) && (!agent->falls_short || excess <= 2 * agent->radius + 1);
}

bool tg_is_larger_mate(const tg_site *site, const tg_agent *agent) {
    return tg_rests_at_site(site, agent) && agent->radius > 1.3F * site->radius;
}

typedef struct probe {
    const tg_site *site;
    throng_place centre;
    bool has_met_mate; /* at rest */
} probe;

static bool leaves_way(void *context, int32_t index) {
    probe *place = context;
    const tg_site *site = place->site;
    const tg_agent *agent = &site->crowd->agents.items[index];
    place->has_met_mate |= tg_rests_at_site(site, agent);
    return !tg_is_larger_mate(site, agent) ||
           tg_distance(agent->position, place->centre.position) > agent->radius + site->radius ||
           !tg_are_level(site->crowd, place->centre, tg_place_of(agent));
}

/* A cell is marked if it is in a doorway. The flood neither enters nor leaves one, so nobody is
 * sent back through a door against those who follow. */
static throng_status spread(probe *place, tg_flooded from, int32_t widest_doorway) {
    const tg_site *site = place->site;
    tg_flood *access = &site->crowd->access;
    const tg_layer *view = tg_layer_on(site->layer, from.level);
    for (int32_t side = 1; side < TG_SIDE_COUNT; side += 2) {
        const throng_cell cell = tg_cell_beside(from.cell, side);
        if (!tg_layer_cell_is_open(view, cell) || tg_flood_rank(access, cell) < INFINITY) {
            continue;
        }
        const bool is_marked = tg_is_in_doorway(view, cell, widest_doorway);
        place->centre = (throng_place){tg_unshift(view, tg_centre_of(cell)), from.level};
        if (is_marked == from.is_marked &&
            tg_visit_agents(site->crowd, tg_box_around(place->centre.position, site->radius),
                            leaves_way, place)) {
            TG_TRY(
                tg_flood_offer(access, (tg_flooded){cell, from.rank + 1, is_marked, from.level}));
        }
    }
    return THRONG_OK;
}

throng_status tg_find_access(tg_site *site, float reach, int32_t widest_doorway) {
    throng_crowd *crowd = site->crowd;
    const throng_cell first = tg_layer_cell(site->layer, tg_entrance_of(site));
    const tg_layer *view = tg_seen_by(site->layer, site->first);
    tg_flooded next = {first, 0, tg_is_in_doorway(view, first, widest_doorway), view->frame.level};
    probe place = {.site = site};
    /* Nobody stops in a doorway who can still push on through it. */
    const bool may_stop = !next.is_marked || site->first->stalled > TG_JAM_TIME;
    bool holds_goal = false;
    TG_TRY(tg_flood_begin(&crowd->access, crowd->allocator, site->layer));
    TG_TRY(tg_flood_offer(&crowd->access, next));
    while (tg_flood_next(&crowd->access, reach, &next)) {
        holds_goal |=
            tg_flood_rank_on(&crowd->flood, tg_layer_on(view, next.level), next.cell) < INFINITY;
        TG_TRY(spread(&place, next, widest_doorway));
    }
    site->access =
        holds_goal || (place.has_met_mate && may_stop) ? TG_ACCESS_LIMITED : TG_ACCESS_UNKNOWN;
    return THRONG_OK;
}
