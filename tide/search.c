/* A* over the cells' dry spells, after Phillips and Likhachev's safe interval path planning.
 *
 * Spells recur for ever, but a visit in a later cycle is kept only if it comes earlier in its spell
 * than every cheaper one. Ground that never floods keeps only its cheapest visit, and a walker must
 * be on such ground at each highest water. So the visits run out, with no horizon to choose. */
#include "tide/spells.h"
#include "tide/step.h"

/* In cells. A start or goal this near the centre of its cell makes no step to or from it. */
#define SHORTEST_STEP 0x1p-6

/* With a surcharge, a spell could keep a visit for every trade of safety against time. This bounds
 * their number, at the risk of missing a safer way that has little time to spare. */
#define MOST_TRADES 128

typedef struct search {
    throng_tide *tide;
    const tg_walk *walk;
    double surcharge;
    double cost_tie;    /* costs this near are the same, summed in a different order */
    double phase_tie;   /* a dearer visit must be earlier in its spell by more than this */
    double pace;        /* cells a second, on level ground */
    double goal_offset; /* from the centre of its cell */
    tg_visit arrival;   /* the cheapest at the goal so far; with no parent, just a cost to beat */
} search;

/* A visit that is being followed up. */
typedef struct origin {
    int32_t visit;
    tg_tide_position position;
    double cost;
    tg_interval stay; /* from the visit's phase until its spell ends */
    double surcharge;
} origin;

static inline tg_spell *spells_of(const search *state, throng_cell cell) {
    return tg_spells_of(state->tide, state->walk, tg_cell_index(&state->walk->grid->frame, cell));
}

static inline double surcharge_in(const search *state, const tg_spell *spell) {
    return tg_spell_is_endless(spell) ? 0 : state->surcharge;
}

/* A cost so far, and no more than the cost that remains from a cell. It is in cells, which keeps it
 * within a float's range whatever the speed. */
static inline float priority_of(const search *state, double cost, throng_cell cell) {
    const throng_cell goal = state->walk->goal.cell;
    const int32_t x = tg_max(cell.x - goal.x, goal.x - cell.x);
    const int32_t y = tg_max(cell.y - goal.y, goal.y - cell.y);
    const double remaining = tg_max(x, y) + 0.41421356 * tg_min(x, y) - state->goal_offset;
    return (float)tg_min_double(cost * state->pace + tg_max_double(remaining, 0), 0x1p100);
}

/* The spells of a diagonal step's lower side cell, or NULL if they cannot matter. Both side cells
 * must be dry even for a step through the very corner, which rounding may put in either. */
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
                                tg_min_double(tg_walk_height(walk, from), tg_walk_height(walk, to));
    return is_implied || !tg_walk_floods(walk, lower) ? NULL : spells_of(state, lower);
}

/* Takes the first of some departures. A NULL spell stands for the goal. */
static inline void arrive(search *state, const origin *from, const tg_step *step, throng_cell cell,
                          tg_spell *spell, double toll, tg_interval departures) {
    throng_tide *tide = state->tide;
    const int32_t index = tide->visits.count;
    const double wait = departures.from - from->stay.from;
    tg_visit *visit = &tide->visits.items[index];
    *visit = (tg_visit){.cost = from->cost + wait + toll,
                        .phase = tg_water_wrap(&tide->water, departures.from + step->duration),
                        .wait = wait,
                        .slack = departures.until - departures.from,
                        .parent = from->visit,
                        .x = (int16_t)cell.x,
                        .y = (int16_t)cell.y};
    if (spell == NULL) {
        state->arrival = visit->cost < state->arrival.cost ? *visit : state->arrival;
    } else if (tg_spell_admit(tide, spell, state->cost_tie, state->phase_tie)) {
        tg_heap_push(&tide->heap, priority_of(state, visit->cost, cell), (uint32_t)index);
    }
}

/* Makes the earliest arrival in each of a cell's spells, in this cycle and the next. */
static void take_step(search *state, const origin *from, const tg_step *step, throng_cell cell,
                      bool to_goal) {
    const tg_water *water = state->walk->water;
    const tg_spell *corner = corner_of(state, step, from->position.cell, cell);
    tg_spell *spells = spells_of(state, cell);
    const double toll = tg_step_toll(step, from->surcharge, surcharge_in(state, spells));
    const tg_interval possible = {from->stay.from, from->stay.until - step->leaves};
    const int32_t turns = from->stay.until > water->period && !tg_spell_is_endless(spells) ? 2 : 1;
    const double cycle = tg_water_cycle_start(water, possible.from + step->enters);
    for (int32_t turn = 0; turn < turns; turn++) {
        for (tg_spell *spell = spells; spell < spells + spells->count; spell++) {
            tg_interval dry = tg_departures_within(possible, spell, cycle + turn * water->period,
                                                   step->enters, step->duration);
            if (corner != NULL && !tg_is_empty(dry)) {
                dry = tg_departures_past_corner(water, step, corner, dry);
            }
            if (!tg_is_empty(dry)) {
                arrive(state, from, step, cell, to_goal ? NULL : spell, toll, dry);
            }
        }
    }
}

/* A quick test that rules out most steps between centres. It has no branch that is hard to
 * predict, which is where the time would go. */
static inline bool may_gain(const search *state, const origin *from, const tg_spell *spells,
                            double duration) {
    const double half = duration / 2;
    const double walked = from->cost + half * (from->surcharge + surcharge_in(state, spells));
    bool gains = (from->stay.until == INFINITY) & !tg_spell_is_endless(spells);
    for (const tg_spell *spell = spells; spell < spells + spells->count; spell++) {
        const double border = tg_max_double(from->stay.from + half, spell->dry.from);
        const double phase = border + half;
        const double cost = walked + (phase - from->stay.from);
        gains |= (border <= from->stay.until) & (phase <= spell->dry.until) &
                 ((cost + state->cost_tie < spell->newest_cost) |
                  (phase + state->phase_tie < spell->newest_phase));
    }
    return gains;
}

static inline throng_cell cell_beside(throng_cell cell, int32_t side) {
    return (throng_cell){cell.x + tg_side_x(side), cell.y + tg_side_y(side)};
}

static void step_between_centres(search *state, const origin *from, tg_sides open) {
    const throng_cell here = from->position.cell;
    const double height = tg_walk_height(state->walk, here);
    double durations[TG_SIDE_COUNT];
    uint64_t promising = 0;
    TG_UNROLL(9)
    for (int32_t side = 0; side < TG_SIDE_COUNT; side++) {
        if (side != TG_SIDE_SELF && tg_step_is_open(open, tg_side_x(side), tg_side_y(side))) {
            const throng_cell cell = cell_beside(here, side);
            durations[side] = tg_walk_duration(state->walk, side % 2 == 0 ? 2 : 1,
                                               tg_walk_height(state->walk, cell) - height);
            promising |= (uint64_t)may_gain(state, from, spells_of(state, cell), durations[side])
                         << side;
        }
    }
    while (promising != 0) {
        const int32_t side = tg_take_bit(&promising);
        const tg_step step = {durations[side], durations[side] / 2, durations[side] / 2};
        take_step(state, from, &step, cell_beside(here, side), false);
    }
}

static void step_from_start(search *state, const origin *from, tg_sides open) {
    for (int32_t side = 0; side < TG_SIDE_COUNT; side++) {
        const tg_tide_position centre = tg_centre_position(cell_beside(from->position.cell, side));
        if (tg_step_is_open(open, tg_side_x(side), tg_side_y(side)) &&
            tg_squared_gap(from->position, centre) > SHORTEST_STEP * SHORTEST_STEP) {
            const tg_step step = tg_step_between(state->walk, from->position, centre);
            take_step(state, from, &step, centre.cell, false);
        }
    }
}

static void step_to_goal(search *state, const origin *from, tg_sides open) {
    const tg_tide_position goal = state->walk->goal;
    const int32_t x = goal.cell.x - from->position.cell.x;
    const int32_t y = goal.cell.y - from->position.cell.y;
    if (x * x + y * y <= 2 && tg_step_is_open(open, x, y) &&
        (from->visit == 0 ||
         tg_squared_gap(from->position, goal) > SHORTEST_STEP * SHORTEST_STEP)) {
        const tg_step step = tg_step_between(state->walk, from->position, goal);
        take_step(state, from, &step, goal.cell, true);
    }
}

static inline tg_tide_position position_of(const search *state, int32_t index) {
    const tg_visit *visit = &state->tide->visits.items[index];
    return index == 0 ? state->walk->start : tg_centre_position((throng_cell){visit->x, visit->y});
}

static void follow_up(search *state, int32_t index) {
    const tg_layer *layer = state->walk->layer;
    const tg_visit *visit = &state->tide->visits.items[index];
    const tg_spell *spell = &state->tide->spells.items[visit->spell];
    const origin from = {index,
                         position_of(state, index),
                         visit->cost,
                         {visit->phase, spell->dry.until},
                         surcharge_in(state, spell)};
    const tg_sides open = tg_layer_open_around(layer, tg_key_of(&layer->frame, from.position.cell));
    if (index == 0) {
        step_from_start(state, &from, open);
    } else {
        step_between_centres(state, &from, open);
    }
    step_to_goal(state, &from, open);
}

/* Room for all that following up a visit can add, so that nothing in it fails or moves. */
static inline throng_status make_room(throng_tide *tide) {
    const int32_t spells = TG_SIDE_COUNT * tide->water.most_spells;
    TG_TRY(TG_RESERVE_MORE(tide->allocator, &tide->known_cells, TG_SIDE_COUNT));
    TG_TRY(TG_RESERVE_MORE(tide->allocator, &tide->spells, spells));
    TG_TRY(TG_RESERVE_MORE(tide->allocator, &tide->visits, 2 * spells + 1));
    return TG_RESERVE_MORE(tide->allocator, &tide->heap, 2 * spells);
}

/* The start has a spell of its own, since the walker is there even if the water has only just
 * left, and since it must not beat a visit to the centre of its cell. */
static throng_status begin(throng_tide *tide, const tg_walk *walk) {
    tg_spells_forget(tide);
    tide->heap.count = 0;
    TG_TRY(make_room(tide));
    const double phase = walk->start_phase;
    const double time_left =
        tg_water_time_left(walk->water, tg_walk_brim(walk, walk->start.cell), walk->guard, phase);
    TG_APPEND(&tide->spells, ((tg_spell){.dry = {phase, phase + time_left}}));
    TG_APPEND(&tide->visits, ((tg_visit){.phase = phase, .parent = TG_NO_VISIT}));
    tg_heap_push(&tide->heap, 0, 0);
    return THRONG_OK;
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
    tide->stops.items[--count] = (tg_stop){.position = state->walk->goal};
    for (const tg_visit *visit = &state->arrival; count > 0; visit = &visits[visit->parent]) {
        tide->stops.items[--count] =
            (tg_stop){position_of(state, visit->parent), visit->wait, visit->slack};
    }
    return THRONG_OK;
}

/* Priorities are rounded, so those equal to the arrival's may yet beat it. */
static bool has_hope(const search *state) {
    return state->tide->heap.count > 0 &&
           tg_heap_least_priority(&state->tide->heap) <=
               priority_of(state, state->arrival.cost, state->walk->goal.cell);
}

throng_status tg_tide_search(throng_tide *tide, const tg_walk *walk, double surcharge,
                             double cost_to_beat, throng_tide_route *route) {
    const double tie = walk->instant / 16;
    search state = {.tide = tide,
                    .walk = walk,
                    .surcharge = surcharge,
                    .cost_tie = tie,
                    .phase_tie = surcharge > 0 ? walk->water->period / MOST_TRADES : tie,
                    .pace = 1 / walk->cell_time,
                    .goal_offset =
                        sqrt(tg_squared_gap(walk->goal, tg_centre_position(walk->goal.cell))),
                    .arrival = {.cost = cost_to_beat, .parent = TG_NO_VISIT}};
    if (tg_squared_gap(walk->start, walk->goal) == 0) {
        route->outcome = THRONG_TIDE_REACHED;
        return read_back(&state);
    }
    TG_TRY(begin(tide, walk));
    while (has_hope(&state)) {
        const int32_t visit = (int32_t)tg_heap_pop(&tide->heap);
        if (tide->visits.items[visit].spell == TG_BEATEN) {
            continue;
        }
        if (route->work == walk->def->work_limit && route->work > 0) {
            route->outcome = THRONG_TIDE_OUT_OF_WORK;
            return THRONG_OK;
        }
        route->work++;
        TG_TRY(make_room(tide));
        follow_up(&state, visit);
    }
    const bool arrived = state.arrival.parent != TG_NO_VISIT;
    route->outcome = arrived ? THRONG_TIDE_REACHED : THRONG_TIDE_NO_ROUTE;
    return arrived ? read_back(&state) : THRONG_OK;
}
