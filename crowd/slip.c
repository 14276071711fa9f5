/* In a nook, pushes can cancel and lock a crush in. So a unit that stays crushed at rest slips
 * between its friends, a cell at a time, to the nearest free place. */
#include "crowd/crowd.h"

enum {
    REACH = 31, /* in cells */
    SIDE = 2 * REACH + 1,
    MOST_CELLS = 400,
    MOST_NEAR = 32
};

/* In seconds. Most crushes ease by themselves sooner than the first. */
#define WAIT 2.5F
#define LONGEST_SLIP 30.0F

/* A breadth-first search of the cells around a unit. */
typedef struct escape {
    const throng_crowd *crowd;
    const tg_unit *unit;
    const tg_layer *layer;
    throng_cell cells[MOST_CELLS];
    int16_t first_steps[MOST_CELLS]; /* for each cell: the one that the way to it starts with */
    uint64_t seen[SIDE];
    int32_t count;
} escape;

typedef enum occupancy {
    FREE,
    FRIENDS,
    FIRM /* an enemy, or a unit that holds */
} occupancy;

static occupancy occupancy_at(const escape *search, throng_vec2 position) {
    const throng_crowd *crowd = search->crowd;
    const tg_unit *unit = search->unit;
    throng_unit near[MOST_NEAR];
    const int32_t count = tg_find_near(crowd, position, 0.92F * unit->radius, near, MOST_NEAR);
    occupancy found = FREE;
    for (int32_t index = 0; index < tg_min(count, MOST_NEAR); index++) {
        const tg_unit *other = &crowd->units.items[near[index].index];
        if (other->mode == TG_HOLDING ||
            crowd->teams[other->player] != crowd->teams[unit->player]) {
            return FIRM;
        }
        /* Of two that slip to one place, the earlier keeps it. */
        if (other < unit || (other > unit && !other->slips)) {
            found = FRIENDS;
        }
    }
    return found;
}

static bool find_place_in(const escape *search, throng_cell cell, throng_vec2 *place) {
    for (int32_t side = 0; side < TG_SIDE_COUNT; side += 2) {
        const throng_vec2 offset = {(float)tg_side_x(side), (float)tg_side_y(side)};
        const throng_vec2 point = tg_add(tg_centre_of(cell), tg_scale(offset, 0.3F));
        *place =
            tg_unshift(search->layer, tg_slide(search->layer, point, point, search->unit->margin));
        if (occupancy_at(search, *place) == FREE) {
            return true;
        }
    }
    return false;
}

static void visit(escape *search, throng_cell cell, int32_t from) {
    const uint32_t x = (uint32_t)(cell.x - search->cells[0].x + REACH);
    const uint32_t y = (uint32_t)(cell.y - search->cells[0].y + REACH);
    if (x >= SIDE || y >= SIDE || search->count == MOST_CELLS ||
        tg_has_bit(search->seen[y], (int32_t)x)) {
        return;
    }
    search->seen[y] |= tg_bit((int32_t)x);
    if (tg_layer_cell_is_open(search->layer, cell) &&
        occupancy_at(search, tg_unshift(search->layer, tg_centre_of(cell))) != FIRM) {
        search->first_steps[search->count] =
            (int16_t)(from == 0 ? search->count : search->first_steps[from]);
        search->cells[search->count++] = cell;
    }
}

/* False if the unit has room where it is, or there is none within reach. */
static bool find_next_step(const throng_crowd *crowd, const tg_unit *unit, throng_vec2 *next) {
    escape search = {.crowd = crowd, .unit = unit, .layer = tg_unit_layer(crowd, unit), .count = 1};
    if (unit->slips && occupancy_at(&search, unit->position) == FREE) {
        return false;
    }
    search.cells[0] = tg_layer_cell(search.layer, tg_shift(search.layer, unit->position));
    search.seen[REACH] = tg_bit(REACH);
    for (int32_t index = 0; index < search.count; index++) {
        const throng_cell cell = search.cells[index];
        if (find_place_in(&search, cell, next)) {
            const throng_cell step = search.cells[search.first_steps[index]];
            *next = index == 0 ? *next : tg_unshift(search.layer, tg_centre_of(step));
            return true;
        }
        for (int32_t side = 1; side < TG_SIDE_COUNT; side += 2) {
            visit(&search, (throng_cell){cell.x + tg_side_x(side), cell.y + tg_side_y(side)},
                  index);
        }
    }
    return false;
}

/* One leaving may be enough for all that it touches. */
static void calm_neighbours(throng_crowd *crowd, const tg_unit *unit) {
    throng_unit near[MOST_NEAR];
    const int32_t count = tg_find_near(crowd, unit->position, 2 * unit->radius, near, MOST_NEAR);
    for (int32_t index = 0; index < tg_min(count, MOST_NEAR); index++) {
        tg_unit *other = &crowd->units.items[near[index].index];
        if (!other->slips && !tg_unit_is_moving(other)) {
            other->pinned_for = tg_min_float(other->pinned_for, WAIT - 1);
        }
    }
}

void tg_unit_mind_crush(throng_crowd *crowd, tg_unit *unit, float seconds, int32_t *searches) {
    unit->pinned_for = tg_min_float(unit->pinned_for + seconds, WAIT + 2 * LONGEST_SLIP);
    const bool is_due =
        unit->slips ? tg_distance(unit->position, unit->spot) < 0.03F : unit->pinned_for >= WAIT;
    if (is_due && *searches > 0) {
        --*searches;
        throng_vec2 next;
        const bool begins = !unit->slips;
        unit->slips = find_next_step(crowd, unit, &next);
        unit->spot = unit->slips ? next : unit->spot;
        unit->has_slot &= !unit->slips;
        unit->pinned_for = !unit->slips ? -WAIT : begins ? WAIT : unit->pinned_for;
        if (begins && unit->slips) {
            calm_neighbours(crowd, unit);
        }
    } else if (unit->slips && unit->pinned_for > WAIT + LONGEST_SLIP) {
        unit->slips = false;
        unit->pinned_for = 0;
    }
}
