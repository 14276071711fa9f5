/* A* over the cells' dry spells, after Phillips and Likhachev's safe interval path planning.
 *
 * Spells recur for ever, but a visit in a later cycle is kept only if it comes earlier in its spell
 * than every cheaper one. Ground that never floods keeps only its cheapest visit, and a walker must
 * be on such ground at each highest water. So the visits run out, with no horizon to choose. */
#include "grid/islands.h"
#include "tide/step.h"

/* In cells. A start or goal this near the centre of its cell makes no step to or from it. */
#define SHORTEST_STEP 0x1p-6

typedef struct search {
    throng_tide *tide;
    const tg_walk *walk;
    double surcharge;   /* per second of walking on ground that floods */
    double goal_offset; /* from the centre of its cell */
    tg_visit arrival;   /* the cheapest at the goal so far */
} search;

/* A visit that is being followed up. */
typedef struct origin {
    int32_t visit;
    tg_spot spot;
    double cost;
    tg_interval stay; /* from the visit's phase until its spell ends */
    double surcharge;
} origin;

static void learn_spells(const search *state, throng_cell cell) {
    throng_tide *tide = state->tide;
    const tg_walk *walk = state->walk;
    const int32_t first = tide->spells.count;
    tg_spell spell = {{-INFINITY, INFINITY}, 1, TG_NO_VISIT};
    if (tg_walk_floods(walk, cell)) {
        const double brim = tg_walk_brim(walk, cell);
        int32_t cursor = 0;
        while (tg_water_next_spell(walk->water, brim, walk->guard, &cursor, &spell.dry)) {
            TG_APPEND(&tide->spells, spell);
        }
        spell.dry = (tg_interval){INFINITY, -INFINITY};
    }
    if (tide->spells.count == first) {
        TG_APPEND(&tide->spells, spell);
    }
    tide->spells.items[first].count = tide->spells.count - first;
    tide->first_spells[tg_cell_index(&walk->grid->frame, cell)] = first;
    TG_APPEND(&tide->known_cells, tg_cell_index(&walk->grid->frame, cell));
}

static inline tg_spell *spells_of(const search *state, throng_cell cell) {
    const int32_t *first =
        &state->tide->first_spells[tg_cell_index(&state->walk->grid->frame, cell)];
    if (*first == 0) {
        learn_spells(state, cell);
    }
    return &state->tide->spells.items[*first];
}

static inline bool is_endless(const tg_spell *spell) {
    return spell->dry.until == INFINITY;
}

/* Never more than the cost that remains. */
static double estimate(const search *state, throng_cell cell) {
    const throng_cell goal = state->walk->goal.cell;
    const int32_t x = tg_max(cell.x - goal.x, goal.x - cell.x);
    const int32_t y = tg_max(cell.y - goal.y, goal.y - cell.y);
    const double cells = tg_max(x, y) + 0.41421356 * tg_min(x, y) - state->goal_offset;
    return tg_later(cells, 0) * state->walk->cell_time;
}

/* In cells, which keeps it clear of denormals whatever the speed. */
static float priority_of(const search *state, double cost) {
    return (float)tg_earlier(cost / state->walk->cell_time, 0x1p100);
}

/* Keeps a visit unless one in its spell beats it, and drops those that it beats. */
static inline void offer(const search *state, tg_spell *spell, tg_visit visit) {
    throng_tide *tide = state->tide;
    const double tie = state->walk->instant / 16;
    const bool endless = is_endless(spell);
    for (int32_t *link = &spell->visits; *link != TG_NO_VISIT;) {
        tg_visit *rival = &tide->visits.items[*link];
        if (rival->cost <= visit.cost + tie && (endless || rival->phase <= visit.phase + tie)) {
            return;
        }
        if (visit.cost <= rival->cost && (endless || visit.phase <= rival->phase)) {
            rival->spell = 0;
            *link = rival->next;
        } else {
            link = &rival->next;
        }
    }
    visit.spell = (int32_t)(spell - tide->spells.items);
    visit.next = spell->visits;
    spell->visits = tide->visits.count;
    const double bound = visit.cost + estimate(state, (throng_cell){visit.x, visit.y});
    tg_heap_push(&tide->heap, priority_of(state, bound), (uint32_t)tide->visits.count);
    TG_APPEND(&tide->visits, visit);
}

static inline const tg_spell *corner_of(const search *state, const tg_step *step, throng_cell from,
                                        throng_cell to) {
    if (from.x == to.x || from.y == to.y) {
        return NULL;
    }
    const tg_walk *walk = state->walk;
    const throng_cell sides[2] = {{from.x, to.y}, {to.x, from.y}};
    const throng_cell lower =
        sides[tg_walk_height(walk, sides[1]) < tg_walk_height(walk, sides[0])];
    /* At the corner itself both ends are dry, and so is anything as high as either. */
    const bool is_implied = step->leaves == step->enters &&
                            tg_walk_height(walk, lower) >=
                                tg_earlier(tg_walk_height(walk, from), tg_walk_height(walk, to));
    return is_implied || !tg_walk_floods(walk, lower) ? NULL : spells_of(state, lower);
}

/* Makes the earliest arrival in each of a cell's spells, in this cycle and the next. */
static inline void take_step(search *state, const origin *from, tg_spot to, tg_step step,
                             bool is_goal) {
    const tg_water *water = state->walk->water;
    tg_spell *spells = spells_of(state, to.cell);
    step.corner = corner_of(state, &step, from->spot.cell, to.cell);
    const double walked =
        from->cost + step.duration + from->surcharge * step.leaves +
        (is_endless(spells) ? 0 : state->surcharge * (step.duration - step.leaves));
    const tg_interval possible = {from->stay.from, from->stay.until - step.leaves};
    double cycle = tg_water_cycle_start(water, possible.from + step.enters);
    for (int32_t turns = is_endless(spells) ? 1 : 2; turns > 0; turns--, cycle += water->period) {
        for (tg_spell *spell = spells; spell < spells + spells->count; spell++) {
            tg_interval dry =
                tg_departures_within(possible, spell, cycle, step.enters, step.duration);
            if (dry.from > possible.until) {
                return;
            }
            if (step.corner != NULL && !tg_is_empty(dry)) {
                dry = tg_departures_past_corner(water, &step, dry);
            }
            if (tg_is_empty(dry)) {
                continue;
            }
            const tg_visit visit = {.cost = walked + (dry.from - possible.from),
                                    .phase = tg_water_wrap(water, dry.from + step.duration),
                                    .wait = dry.from - possible.from,
                                    .slack = dry.until - dry.from,
                                    .parent = from->visit,
                                    .x = (int16_t)to.cell.x,
                                    .y = (int16_t)to.cell.y};
            if (!is_goal) {
                offer(state, spell, visit);
            } else if (visit.cost < state->arrival.cost) {
                state->arrival = visit;
            }
        }
    }
}

static origin origin_of(const search *state, int32_t index) {
    const tg_walk *walk = state->walk;
    const tg_visit *visit = &state->tide->visits.items[index];
    const throng_cell cell = {visit->x, visit->y};
    origin from = {index,
                   tg_centre_spot(cell),
                   visit->cost,
                   {visit->phase, visit->phase},
                   tg_walk_floods(walk, cell) ? state->surcharge : 0};
    if (index == 0) {
        from.spot = walk->start;
        from.stay.until +=
            tg_water_time_left(walk->water, tg_walk_brim(walk, cell), walk->guard, visit->phase);
    } else {
        from.stay.until = state->tide->spells.items[visit->spell].dry.until;
    }
    return from;
}

static void expand(search *state, int32_t visit) {
    const tg_walk *walk = state->walk;
    const origin from = origin_of(state, visit);
    const throng_cell here = from.spot.cell;
    const tg_sides open = tg_layer_open_around(walk->layer, tg_key_of(&walk->layer->frame, here));
#pragma GCC unroll 9
    for (int32_t side = 0; side < TG_SIDE_COUNT; side++) {
        if (!tg_step_is_open(open, tg_side_x(side), tg_side_y(side))) {
            continue;
        }
        const tg_spot centre =
            tg_centre_spot((throng_cell){here.x + tg_side_x(side), here.y + tg_side_y(side)});
        if (tg_squared_gap(from.spot, centre) > SHORTEST_STEP * SHORTEST_STEP) {
            take_step(state, &from, centre, tg_step_between(walk, from.spot, centre), false);
        }
        if (tg_same_cell(centre.cell, walk->goal.cell) &&
            (visit == 0 || tg_squared_gap(from.spot, walk->goal) > SHORTEST_STEP * SHORTEST_STEP)) {
            take_step(state, &from, walk->goal, tg_step_between(walk, from.spot, walk->goal), true);
        }
    }
}

/* Room for all that one expansion can add, so that nothing in it fails or moves. */
static throng_status make_room(throng_tide *tide) {
    const int32_t spells = TG_SIDE_COUNT * tide->water.most_spells;
    TG_TRY(TG_RESERVE_MORE(tide->allocator, &tide->known_cells, TG_SIDE_COUNT));
    TG_TRY(TG_RESERVE_MORE(tide->allocator, &tide->spells, spells));
    TG_TRY(TG_RESERVE_MORE(tide->allocator, &tide->visits, 2 * spells));
    return TG_RESERVE_MORE(tide->allocator, &tide->heap, 2 * spells);
}

static throng_status begin(throng_tide *tide, const tg_walk *walk) {
    while (tide->known_cells.count > 0) {
        tide->first_spells[tide->known_cells.items[--tide->known_cells.count]] = 0;
    }
    tide->spells.count = tide->visits.count = tide->heap.count = 0;
    TG_TRY(make_room(tide));
    const tg_visit start = {.phase = walk->start_phase,
                            .parent = TG_NO_VISIT,
                            .spell = -1,
                            .x = (int16_t)walk->start.cell.x,
                            .y = (int16_t)walk->start.cell.y};
    TG_APPEND(&tide->spells, (tg_spell){0});
    TG_APPEND(&tide->visits, start);
    tg_heap_push(&tide->heap, 0, 0);
    return THRONG_OK;
}

/* False if walls, or a goal that never dries, rule a route out. */
static bool is_worth_trying(const search *state) {
    const tg_walk *walk = state->walk;
    const tg_frame *frame = &walk->layer->frame;
    const tg_island island = tg_island_at(walk->layer, tg_key_of(frame, walk->start.cell));
    return island != TG_NO_ISLAND &&
           island == tg_island_at(walk->layer, tg_key_of(frame, walk->goal.cell)) &&
           !tg_is_empty(spells_of(state, walk->goal.cell)->dry);
}

static throng_status read_back(const search *state) {
    throng_tide *tide = state->tide;
    const tg_visit *visits = tide->visits.items;
    int32_t count = 1;
    for (int32_t index = state->arrival.parent; index >= 0; index = visits[index].parent) {
        count++;
    }
    TG_TRY(TG_RESERVE(tide->allocator, &tide->stops, count));
    tide->stops.count = count;
    tide->stops.items[--count] = (tg_stop){.spot = state->walk->goal};
    for (const tg_visit *visit = &state->arrival; count > 0; visit = &visits[visit->parent]) {
        tide->stops.items[--count] =
            (tg_stop){origin_of(state, visit->parent).spot, visit->wait, visit->slack};
    }
    return THRONG_OK;
}

throng_status tg_tide_search(throng_tide *tide, const tg_walk *walk, throng_tide_route *route) {
    search state = {tide,
                    walk,
                    walk->def->flood_cost - 1.0,
                    sqrt(tg_squared_gap(walk->goal, tg_centre_spot(walk->goal.cell))),
                    {.cost = INFINITY, .parent = TG_NO_VISIT}};
    TG_TRY(begin(tide, walk));
    route->outcome = THRONG_TIDE_NO_ROUTE;
    if (!is_worth_trying(&state)) {
        return THRONG_OK;
    }
    if (tg_squared_gap(walk->start, walk->goal) == 0) {
        state.arrival.cost = 0;
        tide->heap.count = 0;
    }
    /* Priorities are rounded, so those equal to the arrival's may yet beat it. */
    while (tide->heap.count > 0 &&
           tg_heap_least_priority(&tide->heap) <= priority_of(&state, state.arrival.cost)) {
        const int32_t visit = (int32_t)tg_heap_pop(&tide->heap);
        if (tide->visits.items[visit].spell == 0) {
            continue;
        }
        if (route->work == walk->def->work_limit && route->work > 0) {
            route->outcome = THRONG_TIDE_OUT_OF_WORK;
            return THRONG_OK;
        }
        route->work++;
        TG_TRY(make_room(tide));
        expand(&state, visit);
    }
    if (state.arrival.cost == INFINITY) {
        return THRONG_OK;
    }
    route->outcome = THRONG_TIDE_REACHED;
    return read_back(&state);
}
