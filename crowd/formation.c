/* Slots for a line, a box or a kept shape. They are handed out only as the group comes near, since
 * the journey may have shuffled it. Every slot is in sight of the centre, so it can be reached, and
 * on the same side of any doorway. A member that gets none settles beside the others, as in a
 * patch. */
#include "crowd/slots.h"

#include "base/sort.h"
#include "crowd/levels.h"
#include "crowd/room.h"
#include "crowd/walls.h"
#include "grid/islands.h"

/* Units are unscrambled against this many of those after them in the ranks. */
enum {
    SWAP_WINDOW = 128,
    SWAP_PASSES = 8
};

typedef struct layout {
    throng_crowd *crowd;
    tg_order *order;
    const tg_agent *largest;
    throng_vec2 centre, facing;
    int32_t level; /* of the centre */
    throng_vec2 first_heading;
    float spacing;
    int32_t columns;
    float area; /* of its members, as a sum of squared radii */
} layout;

static int32_t columns_for(const tg_order *order, int32_t count) {
    return order->command.move.formation == THRONG_FORMATION_LINE ? count
                                                                  : -tg_floor(-sqrtf((float)count));
}

float tg_formation_begin(throng_crowd *crowd, const tg_order *order) {
    throng_vec2 middle = {0, 0};
    float count = 0;
    float largest = 0;
    TG_EACH_IN_ORDER(crowd, order, agent) {
        middle = tg_between(middle, agent->position, 1 / ++count);
        largest = tg_max_float(largest, agent->radius);
    }
    const tg_move *move = &order->command.move;
    if (move->formation != THRONG_FORMATION_KEEP) {
        return (float)columns_for(order, order->member_count) * move->spacing * 2 * largest *
               (move->formation == THRONG_FORMATION_BOX ? 0.71F : 0.5F);
    }
    float reach = 0;
    TG_EACH_IN_ORDER(crowd, order, agent) {
        crowd->units.items[agent->unit].offset = tg_subtract(agent->position, middle);
        reach = tg_max_float(reach, tg_distance(agent->position, middle));
    }
    return reach;
}

/* x is to the right and y ahead. */
static throng_vec2 to_map(const layout *shape, throng_vec2 place) {
    return tg_add(shape->centre, tg_add(tg_scale(tg_right_of(shape->facing), place.x),
                                        tg_scale(shape->facing, place.y)));
}

static const tg_layer *walls_at_centre(const layout *shape, const tg_agent *agent) {
    return tg_layer_on(tg_agent_walls(shape->crowd, agent), shape->level);
}

static throng_place place_of_slot(const layout *shape, const tg_agent *agent, throng_vec2 slot) {
    return (throng_place){slot, tg_level_after(walls_at_centre(shape, agent), shape->centre, slot)};
}

/* A formation that was sent into a passage does stand in it. */
static bool is_past_doorway(const layout *shape, const tg_agent *agent, throng_vec2 slot) {
    const tg_layer *walls = walls_at_centre(shape, agent);
    const int32_t steps = (int32_t)tg_distance(shape->centre, slot) + 1;
    const int32_t widest = tg_widest_doorway(shape->area);
    for (int32_t step = 0; step <= steps; step++) {
        const throng_vec2 point = tg_between(shape->centre, slot, (float)step / (float)steps);
        if (tg_is_in_doorway(walls, tg_layer_cell(walls, tg_shift(walls, point)), widest)) {
            return step > 0;
        }
    }
    return false;
}

static bool is_usable(const layout *shape, const tg_agent *agent, throng_vec2 slot) {
    const throng_place place = place_of_slot(shape, agent, slot);
    const tg_layer *layer = tg_layer_on(tg_agent_layer(shape->crowd, agent), place.level);
    return tg_can_stand(layer, tg_shift(layer, slot), agent->margin) &&
           tg_ground_cost_at(layer, slot) <=
               TG_DEAR_GROUND *
                   tg_ground_cost_at(tg_layer_on(layer, shape->level), shape->centre) &&
           tg_sees(walls_at_centre(shape, agent), shape->centre, slot) &&
           !is_past_doorway(shape, agent, slot) &&
           !tg_is_taken(shape->crowd, agent, place, agent->radius);
}

/* From the middle outwards, so that a short rank is centred. Returns whether it laid any. */
static bool lay_rank(const layout *shape, float ahead, int32_t count) {
    tg_places *slots = &shape->crowd->slots;
    const int32_t before = slots->count;
    for (int32_t turn = 0; turn < shape->columns && slots->count < count; turn++) {
        const int32_t column =
            (shape->columns - 1) / 2 + (turn % 2 != 0 ? (turn + 1) / 2 : -turn / 2);
        const throng_vec2 place = tg_scale(
            (throng_vec2){(float)column - (float)(shape->columns - 1) / 2, ahead}, shape->spacing);
        if (is_usable(shape, shape->largest, to_map(shape, place))) {
            const tg_placed slot = {place, 0, slots->count};
            TG_APPEND(slots, slot);
        }
    }
    return slots->count > before;
}

/* Front rank first. Where walls take slots away, more ranks form behind, and then in front. */
static void lay_slots(const layout *shape, int32_t count) {
    tg_places *slots = &shape->crowd->slots;
    const int32_t ranks = (int32_t)tg_divide_up(count, shape->columns);
    const float front = (float)(ranks - 1) / 2;
    slots->count = 0;
    int32_t rank = 0;
    while (lay_rank(shape, front - (float)rank, count) || rank + 1 < ranks) {
        rank++;
    }
    rank = -1;
    while (lay_rank(shape, front - (float)rank, count)) {
        rank--;
    }
    tg_sort_along(slots->items, slots->count, (throng_vec2){0, -1});
}

/* Pairs the foremost units with the front rank, left to right, and so on back. */
static void match_ranks(tg_places *members, tg_places *slots) {
    tg_sort_along(members->items, members->count, (throng_vec2){0, -1});
    for (int32_t first = 0, end = 0; first < slots->count; first = end) {
        while (end < slots->count && slots->items[end].point.y == slots->items[first].point.y) {
            end++;
        }
        tg_sort_along(members->items + first, end - first, (throng_vec2){1, 0});
        tg_sort_along(slots->items + first, end - first, (throng_vec2){1, 0});
    }
}

/* Two units whose slots lie the other way round from themselves would have to cross. */
static void unscramble(const tg_placed *members, tg_placed *slots, int32_t count) {
    bool swapped = true;
    for (int32_t pass = 0; swapped && pass < SWAP_PASSES; pass++) {
        swapped = false;
        for (int32_t one = 0; one < count; one++) {
            for (int32_t other = one + 1; other < tg_min(one + SWAP_WINDOW, count); other++) {
                if (tg_dot(tg_subtract(members[one].point, members[other].point),
                           tg_subtract(slots[one].point, slots[other].point)) < 0) {
                    TG_SWAP(tg_placed, slots[one], slots[other]);
                    swapped = true;
                }
            }
        }
    }
}

static void give(const layout *shape, tg_agent *agent, throng_vec2 place) {
    agent->falls_short = false;
    tg_give_slot(shape->crowd, agent, place_of_slot(shape, agent, to_map(shape, place)),
                 TG_FORMATION_SLOT);
}

static throng_status form_ranks(layout *shape) {
    throng_crowd *crowd = shape->crowd;
    tg_places *members = &crowd->members;
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->slots, members->count));
    shape->columns = columns_for(shape->order, members->count);
    shape->spacing = shape->order->command.move.spacing * 2 * shape->largest->radius;
    lay_slots(shape, members->count);
    for (tg_placed *member = members->items; member < members->items + members->count; member++) {
        member->point = tg_seen_along(shape->facing, tg_subtract(member->point, shape->centre));
    }
    match_ranks(members, &crowd->slots);
    unscramble(members->items, crowd->slots.items, crowd->slots.count);
    for (int32_t index = 0; index < members->count; index++) {
        tg_agent *agent = tg_agent_of(crowd, members->items[index].item);
        if (index < crowd->slots.count) {
            give(shape, agent, crowd->slots.items[index].point);
        } else if (agent->slot_kind == TG_FORMATION_SLOT) {
            tg_give_slot(crowd, agent, tg_place_of(agent), TG_NO_SLOT);
        }
    }
    return THRONG_OK;
}

static void keep_shape(const layout *shape) {
    const throng_crowd *crowd = shape->crowd;
    for (int32_t index = 0; index < crowd->members.count; index++) {
        tg_agent *agent = tg_agent_of(crowd, crowd->members.items[index].item);
        const throng_vec2 place =
            tg_seen_along(shape->first_heading, crowd->units.items[agent->unit].offset);
        if (agent->slot_kind != TG_FORMATION_SLOT &&
            is_usable(shape, agent, to_map(shape, place))) {
            give(shape, agent, place);
        }
    }
}

/* One that is cut off has no part in the formation until it is let out. */
static bool can_come(const tg_site *site, const tg_agent *agent) {
    const tg_layer *walls = tg_crowd_network(site->crowd, agent->network)->walls;
    const bool is_alike = agent->network == site->squad->network;
    const tg_layer *layer = is_alike ? site->layer : walls;
    const tg_key key = tg_layer_key(tg_seen_by(layer, agent), tg_shift(layer, agent->position));
    const tg_key centre = tg_layer_key(tg_layer_on(layer, site->level),
                                       tg_shift(layer, tg_unshift(site->layer, site->centre)));
    return !agent->is_stranded && !agent->falls_short &&
           (tg_island_at(layer, key) == tg_island_at(layer, centre) ||
            (is_alike && tg_plan_reaches_goal(&site->crowd->plan, key)));
}

/* Leaves them in the crowd's `members`, and says whether any is near and in sight. */
static throng_status list_members(const tg_site *site, layout *shape, bool *any_is_near) {
    throng_crowd *crowd = site->crowd;
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->members, site->order->member_count));
    crowd->members.count = 0;
    TG_EACH_IN_ORDER(crowd, site->order, agent) {
        if (!can_come(site, agent)) {
            continue;
        }
        TG_APPEND(&crowd->members, ((tg_placed){agent->position, 0, agent->unit}));
        shape->area += agent->radius * agent->radius;
        shape->largest = shape->largest == NULL || agent->radius > shape->largest->radius
                             ? agent
                             : shape->largest;
        *any_is_near =
            *any_is_near ||
            (tg_distance(agent->position, shape->centre) <
                 site->order->arrival.reach + site->lead &&
             tg_sees(tg_agent_layer(crowd, agent), agent->position, shape->centre) &&
             tg_line_leads_to(crowd, agent, (throng_place){shape->centre, shape->level}));
    }
    return THRONG_OK;
}

/* The way that the group comes in, and set out: as its centreline does, if it has one. */
static void choose_facing(const tg_site *site) {
    tg_arrival *arrival = &site->order->arrival;
    const tg_stations *line = &site->squad->centreline;
    const throng_vec2 inwards =
        tg_normalise(tg_subtract(tg_unshift(site->layer, site->centre),
                                 tg_first_in_squad(site->crowd, site->squad)->position));
    arrival->facing = line->count > 0 ? line->items[line->count - 1].heading : inwards;
    arrival->facing =
        tg_dot(arrival->facing, arrival->facing) > 0 ? arrival->facing : (throng_vec2){1, 0};
    arrival->first_heading = site->squad->has_lanes ? site->squad->first_heading : arrival->facing;
    const tg_move *move = &site->order->command.move;
    if (move->formation != THRONG_FORMATION_KEEP && tg_dot(move->facing, move->facing) > 0) {
        arrival->facing = move->facing;
    }
}

throng_status tg_formation_lay(const tg_site *site, bool *is_laid) {
    tg_arrival *arrival = &site->order->arrival;
    layout shape = {.crowd = site->crowd,
                    .order = site->order,
                    .centre = tg_unshift(site->layer, site->centre),
                    .level = site->level};
    *is_laid = arrival->formed_count > 0;
    TG_TRY(list_members(site, &shape, is_laid));
    const int32_t count = site->crowd->members.count;
    if (!*is_laid || count <= arrival->formed_count) {
        arrival->formed_count = tg_min(arrival->formed_count, tg_max(count, 1));
        return THRONG_OK;
    }
    if (arrival->formed_count == 0) {
        choose_facing(site);
    }
    shape.facing = arrival->facing;
    shape.first_heading = arrival->first_heading;
    if (site->order->command.move.formation == THRONG_FORMATION_KEEP) {
        keep_shape(&shape);
    } else {
        TG_TRY(form_ranks(&shape));
    }
    arrival->formed_count = count;
    return THRONG_OK;
}
