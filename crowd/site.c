/* Ranks the ground around a goal by how far it is to walk, and finds the best free places on it. */
#include "crowd/slots.h"

#include "crowd/room.h"
#include "crowd/walls.h"
#include "grid/islands.h"

enum {
    PLACES_PER_CELL = 8 /* that are tried along a building's wall */
};

/* Members within this of the ground that they need are expected, and have room left for them. */
#define EXPECTED_WITHIN 60.0F

typedef struct survey {
    tg_site *site;
    tg_flood *flood;
    float wanted_area, area; /* as sums of squared radii */
    int32_t doorway;         /* a passage up to this wide is one */
    float doorway_penalty;
    float goal_cost;
    bool has_larger_mates; /* at rest */
} survey;

/* Those that pass through each other spread out in a patch, but share the places at a building. */
static bool takes_room(const tg_site *site, const tg_agent *agent) {
    return tg_has_cell_goal(site->order)
               ? tg_collide(tg_first_in_squad(site->crowd, site->squad)->collision,
                            agent->collision, true)
               : tg_shares_site(site, agent);
}

static throng_status enter_members(survey *job) {
    const tg_site *site = job->site;
    throng_crowd *crowd = site->crowd;
    float largest = 0;
    float area = 0;
    TG_EACH_IN_ORDER(crowd, site->order, agent) {
        area += tg_shares_site(site, agent) ? agent->radius * agent->radius : 0;
        job->has_larger_mates |= tg_is_larger_mate(site, agent);
        largest = tg_max_float(largest, agent->radius);
    }
    TG_TRY(tg_packing_begin(&crowd->packing, crowd->allocator,
                            largest + site->radius * (largest > site->radius),
                            site->order->member_count));
    const float patch_radius = TG_PATCH_RADIUS * sqrtf(area);
    TG_EACH_IN_ORDER(crowd, site->order, agent) {
        if (!takes_room(site, agent)) {
            continue;
        }
        const bool has_slot = agent->slot_kind != TG_NO_SLOT && !tg_is_bound_for_wall(site, agent);
        const throng_place place = has_slot ? tg_slot_of(crowd, agent) : tg_place_of(agent);
        const throng_vec2 point = tg_shift(site->layer, place.position);
        const tg_island island = tg_island_under(site->layer, place);
        const float near = tg_squad_of(crowd, agent) == site->squad
                               ? 3 * patch_radius + EXPECTED_WITHIN
                               : patch_radius + 3 * site->lead;
        const bool is_expected = (!has_slot || agent->slot_kind == TG_PATCH_SLOT) &&
                                 !agent->is_stranded &&
                                 (island == site->island || island == TG_NO_ISLAND) &&
                                 (has_slot || tg_distance(point, site->centre) < near ||
                                  !tg_goal_is_point(&crowd->plan.goal));
        job->wanted_area += is_expected ? agent->radius * agent->radius : 0;
        if (has_slot) {
            /* The gaps between larger units are out of reach. */
            const float margin = agent->radius > 1.5F * site->radius ? site->radius : 0;
            TG_TRY(tg_packing_add(&crowd->packing, point, agent->radius + margin,
                                  agent->slot_kind == TG_PATCH_SLOT ? agent->radius * agent->radius
                                                                    : 0));
        }
    }
    job->wanted_area = tg_max_float(job->wanted_area, site->radius * site->radius);
    return THRONG_OK;
}

static float straight_distance(const survey *job, throng_cell cell, float distance_before) {
    const tg_goal *goal = &job->site->crowd->plan.goal;
    if (job->site->end.stand_in != TG_NO_KEY || tg_goal_is_point(goal)) {
        return tg_distance(tg_centre_of(cell), job->site->centre);
    }
    return goal->kind == THRONG_GOAL_CELLS
               ? distance_before + 1
               : tg_box_distance(goal->box, tg_centre_of(cell)) - goal->range;
}

/* A cell is marked if the way to it leads through a doorway. */
static throng_status spread(const survey *job, tg_flooded from) {
    const tg_layer *layer = tg_layer_on(job->site->layer, from.level);
    const float before = from.rank - (from.is_marked ? job->doorway_penalty : 0);
    for (int32_t side = 1; side < TG_SIDE_COUNT; side += 2) {
        const throng_cell cell = tg_cell_beside(from.cell, side);
        if (!tg_layer_cell_is_open(layer, cell) || tg_flood_rank(job->flood, cell) < INFINITY) {
            continue;
        }
        const float cost = tg_weight_cost(tg_layer_weight(layer, tg_key_of(&layer->frame, cell)));
        const bool is_marked = from.is_marked || cost > TG_DEAR_GROUND * job->goal_cost ||
                               tg_is_in_doorway(layer, cell, job->doorway);
        const float rank = tg_round_rank(straight_distance(job, cell, before), before) +
                           (is_marked ? job->doorway_penalty : 0);
        TG_TRY(tg_flood_offer(job->flood, (tg_flooded){cell, rank, is_marked, from.level}));
    }
    return THRONG_OK;
}

static throng_status try_place(survey *job, throng_vec2 point, float rank) {
    const tg_site *site = job->site;
    throng_crowd *crowd = site->crowd;
    const int32_t level = tg_surveyed_place(site, point).level;
    point = tg_push_clear(tg_layer_on(site->layer, level), point, site->margin);
    if (!tg_packing_has_room(&crowd->packing, point, site->radius)) {
        return THRONG_OK;
    }
    if (tg_is_taken(crowd, tg_first_in_squad(crowd, site->squad),
                    (throng_place){tg_unshift(site->layer, point), level}, site->radius)) {
        job->site->has_squatters |= rank == 0;
        return THRONG_OK;
    }
    job->area += site->radius * site->radius;
    TG_TRY(tg_packing_add(&crowd->packing, point, site->radius, 0));
    return TG_PUSH(crowd->allocator, &crowd->slots, ((tg_placed){point, rank, 0}));
}

/* The places of a cell against a building lie on a line through its middle, along the wall. */
static throng_status fill_along_wall(survey *job, throng_cell cell) {
    const throng_vec2 middle = tg_centre_of(cell);
    const throng_vec2 outwards =
        tg_subtract(middle, tg_box_nearest(job->site->crowd->plan.goal.box, middle));
    const throng_vec2 along =
        fabsf(outwards.x) < fabsf(outwards.y) ? (throng_vec2){1, 0} : (throng_vec2){0, 1};
    for (int32_t step = 0; step < PLACES_PER_CELL; step++) {
        const float offset = ((float)step + 0.5F) / PLACES_PER_CELL - 0.5F;
        TG_TRY(try_place(job, tg_add(middle, tg_scale(along, offset)), 0));
    }
    return THRONG_OK;
}

/* Of a rectangle or of scattered cells, a cell's middle is the place that counts as being there. */
static throng_status fill_cell(survey *job, tg_flooded place) {
    const tg_site *site = job->site;
    const throng_goal_kind kind = site->crowd->plan.goal.kind;
    job->area += tg_packing_area_in(&site->crowd->packing, place.cell);
    if (site->access == TG_ACCESS_LIMITED &&
        tg_flood_rank_on(&site->crowd->access, tg_layer_on(site->layer, place.level), place.cell) ==
            INFINITY) {
        return THRONG_OK;
    }
    if (place.rank == 0 && tg_is_building(site)) {
        return fill_along_wall(job, place.cell);
    }
    if (place.rank == 0 && (kind == THRONG_GOAL_RECTANGLE || kind == THRONG_GOAL_CELLS)) {
        return try_place(job, tg_centre_of(place.cell), 0);
    }
    if (tg_same_cell(place.cell, tg_cell_of(site->centre))) {
        TG_TRY(try_place(job, site->centre, place.rank));
    }
    tg_honeycomb comb = tg_honeycomb_in(site->centre, TG_SLOT_PITCH * site->radius, place.cell);
    for (throng_vec2 point; tg_honeycomb_next(&comb, &point);) {
        if (job->area < job->wanted_area || (place.rank == 0 && kind != THRONG_GOAL_POINT)) {
            TG_TRY(try_place(job, point, place.rank));
        }
    }
    return THRONG_OK;
}

static throng_vec2 nearest_goal_cell(const tg_site *site) {
    const tg_keys *cells = &site->crowd->plan.goal_cells;
    throng_vec2 nearest = site->centre;
    float least = INFINITY;
    for (int32_t index = 0; index < cells->count; index++) {
        const throng_vec2 point = tg_key_centre(&site->layer->frame, cells->items[index]);
        if (tg_distance(point, tg_entrance_of(site)) < least &&
            tg_island_at(site->layer, cells->items[index]) == site->island) {
            least = tg_distance(point, tg_entrance_of(site));
            nearest = point;
        }
    }
    return nearest;
}

/* Of scattered cells, units fill those around the nearest, and then stand beside them. */
static throng_status seed(survey *job, float patch_radius) {
    tg_site *site = job->site;
    const tg_plan *plan = &site->crowd->plan;
    const bool has_stand_in = site->end.stand_in != TG_NO_KEY;
    const bool is_scattered = plan->goal.kind == THRONG_GOAL_CELLS && !has_stand_in;
    const tg_keys cells = has_stand_in ? (tg_keys){&site->end.stand_in, 1, 1} : plan->goal_cells;
    const throng_vec2 middle = is_scattered ? nearest_goal_cell(site) : site->centre;
    for (int32_t index = 0; index < cells.count; index++) {
        const tg_key key = cells.items[index];
        const throng_cell cell = tg_key_cell(&site->layer->frame, key);
        if ((!is_scattered || tg_distance(tg_centre_of(cell), middle) < 4 * patch_radius + 1) &&
            tg_island_at(site->layer, key) == site->island) {
            job->goal_cost =
                tg_max_float(job->goal_cost, tg_weight_cost(tg_layer_weight(site->layer, key)));
            TG_TRY(tg_flood_offer(
                job->flood, (tg_flooded){cell, 0, false, tg_key_level(&site->layer->frame, key)}));
        }
    }
    return THRONG_OK;
}

throng_status tg_site_survey(tg_site *site) {
    throng_crowd *crowd = site->crowd;
    survey job = {.site = site, .flood = &crowd->flood};
    crowd->slots.count = 0;
    site->limit = 0;
    TG_TRY(tg_flood_begin(job.flood, crowd->allocator, site->layer));
    TG_TRY(enter_members(&job));
    const float patch_radius = TG_PATCH_RADIUS * sqrtf(job.wanted_area);
    TG_TRY(seed(&job, patch_radius));
    job.doorway = tg_widest_doorway(job.wanted_area);
    job.doorway_penalty = patch_radius;
    job.wanted_area *= 0.9999F; /* for rounding */
    const float access = 2 * (site->lead + patch_radius);

    TG_TRY(job.has_larger_mates ? tg_find_access(site, access, job.doorway) : THRONG_OK);
    if (site->access == TG_ACCESS_UNKNOWN) {
        return THRONG_OK;
    }
    const float furthest = job.has_larger_mates
                               ? tg_distance(tg_entrance_of(site), site->centre) + 3 * access
                               : INFINITY;
    tg_flooded next;
    /* Any part of an area is as good as any other, so all of it is listed. */
    while (tg_flood_next(job.flood, job.area < job.wanted_area ? furthest : 0, &next)) {
        site->limit = next.rank;
        TG_TRY(fill_cell(&job, next));
        TG_TRY(spread(&job, next));
    }
    const float end = site->limit * 1.1F + site->lead;
    while (tg_flood_next(job.flood, end, &next)) {
        TG_TRY(spread(&job, next));
    }
    if (!tg_has_formation(site->order)) {
        site->order->arrival.reach = site->limit;
    }
    return THRONG_OK;
}
