/* Slots for a line, a box or a kept shape. They are handed out only as the group comes near, since
 * the journey may have shuffled it. Every slot is in sight of the destination, so it can be
 * reached. */
#include "crowd/crowd.h"

#include "base/sort.h"

/* Units are unscrambled against this many of those after them in the ranks. */
enum {
    SWAP_WINDOW = 128,
    SWAP_PASSES = 8
};

typedef struct layout {
    const tg_layer *layer; /* of the largest unit */
    throng_vec2 centre, facing;
    throng_vec2 first_heading;
    int32_t count, columns;
} layout;

/* x is to the right and y ahead. */
static throng_vec2 to_map(const layout *shape, throng_vec2 place) {
    return tg_add(shape->centre, tg_add(tg_scale(tg_right_of(shape->facing), place.x),
                                        tg_scale(shape->facing, place.y)));
}

static throng_vec2 to_layout(const layout *shape, throng_vec2 point) {
    const throng_vec2 offset = tg_subtract(point, shape->centre);
    return (throng_vec2){tg_dot(offset, tg_right_of(shape->facing)), tg_dot(offset, shape->facing)};
}

/* The largest units' squad leads the way. False until it has a spine. */
static bool choose_layout(const throng_crowd *crowd, const tg_order *order, layout *shape) {
    const tg_squad *leader = &order->squads.items[0];
    for (int32_t index = 1; index < order->squads.count; index++) {
        const tg_squad *squad = &order->squads.items[index];
        const bool larger =
            tg_field_layer(squad->field)->size > tg_field_layer(leader->field)->size;
        leader = squad->spine.count > 0 && !squad->falls_short &&
                         (larger || leader->spine.count == 0 || leader->falls_short)
                     ? squad
                     : leader;
    }
    if (leader->spine.count == 0) {
        return false;
    }
    const bool has_facing =
        tg_dot(order->facing, order->facing) > 0 && order->formation != THRONG_FORMATION_KEEP;
    *shape =
        (layout){tg_field_layer(leader->field),
                 leader->destination,
                 has_facing ? order->facing : leader->spine.items[leader->spine.count - 1].heading,
                 leader->first_heading,
                 0,
                 0};
    for (int32_t index = 0; index < order->members.count; index++) {
        shape->count += tg_member(crowd, order, index) != NULL;
    }
    shape->columns = order->formation == THRONG_FORMATION_LINE
                         ? shape->count
                         : -tg_floor(-sqrtf((float)shape->count));
    return true;
}

static bool is_usable(const layout *shape, throng_vec2 slot) {
    if (!tg_holds_point(&shape->layer->frame, slot) ||
        !tg_sees(shape->layer, shape->centre, slot)) {
        return false;
    }
    const throng_vec2 point = tg_shift(shape->layer, slot);
    return tg_same_point(tg_slide(shape->layer, point, point, 0.5F), point);
}

/* Front rank first. Where walls take slots away, more ranks form behind. */
static void lay_slots(throng_crowd *crowd, const tg_order *order, const layout *shape) {
    const int32_t ranks = (int32_t)tg_divide_up(shape->count, shape->columns);
    crowd->slots.count = 0;
    for (int32_t rank = 0, before = -1;
         crowd->slots.count < shape->count && (rank < ranks || crowd->slots.count > before);
         rank++) {
        before = crowd->slots.count;
        /* From the middle outwards, so that a short last rank is centred. */
        for (int32_t turn = 0; turn < shape->columns && crowd->slots.count < shape->count; turn++) {
            const int32_t column =
                (shape->columns - 1) / 2 + (turn % 2 != 0 ? (turn + 1) / 2 : -turn / 2);
            const throng_vec2 place = {((float)column - (float)(shape->columns - 1) / 2) *
                                           order->spacing,
                                       ((float)(ranks - 1) / 2 - (float)rank) * order->spacing};
            if (is_usable(shape, to_map(shape, place))) {
                TG_APPEND(&crowd->slots, ((tg_placed){place, (uint32_t)crowd->slots.count}));
            }
        }
    }
}

/* Both orders are total, so any sort gives the same result. */
static int compare_ahead(const void *first, const void *second) {
    const tg_placed *one = first;
    const tg_placed *other = second;
    if (one->point.y != other->point.y) {
        return one->point.y > other->point.y ? -1 : 1;
    }
    return one->unit < other->unit ? -1 : 1;
}

static int compare_across(const void *first, const void *second) {
    const tg_placed *one = first;
    const tg_placed *other = second;
    if (one->point.x != other->point.x) {
        return one->point.x < other->point.x ? -1 : 1;
    }
    return one->unit < other->unit ? -1 : 1;
}

/* Pairs the foremost units with the front rank, left to right, and so on back. */
static void match_ranks(tg_placed *units, int32_t unit_count, tg_placed *slots,
                        int32_t slot_count) {
    tg_sort(units, unit_count, sizeof *units, compare_ahead);
    for (int32_t first = 0, end = 0; first < slot_count; first = end) {
        while (end < slot_count && slots[end].point.y == slots[first].point.y) {
            end++;
        }
        tg_sort(units + first, end - first, sizeof *units, compare_across);
        tg_sort(slots + first, end - first, sizeof *slots, compare_across);
    }
}

/* Two units whose slots lie the other way round from themselves would have to cross. */
static void unscramble(const tg_placed *units, tg_placed *slots, int32_t count) {
    bool swapped = true;
    for (int32_t pass = 0; swapped && pass < SWAP_PASSES; pass++) {
        swapped = false;
        for (int32_t one = 0; one < count; one++) {
            for (int32_t other = one + 1; other < tg_min(one + SWAP_WINDOW, count); other++) {
                if (tg_dot(tg_subtract(units[one].point, units[other].point),
                           tg_subtract(slots[one].point, slots[other].point)) < 0) {
                    TG_SWAP(tg_placed, slots[one], slots[other]);
                    swapped = true;
                }
            }
        }
    }
}

static void give_slot(tg_unit *unit, throng_vec2 slot) {
    tg_unit_set_off(unit);
    unit->has_slot = true;
    unit->spot = slot;
}

static throng_status form_ranks(throng_crowd *crowd, const tg_order *order, const layout *shape) {
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->slots, shape->count));
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->standing, shape->count));
    lay_slots(crowd, order, shape);
    crowd->standing.count = 0;
    for (int32_t index = 0; index < order->members.count; index++) {
        const tg_unit *unit = tg_member(crowd, order, index);
        if (unit != NULL) {
            TG_APPEND(&crowd->standing,
                      ((tg_placed){to_layout(shape, unit->position), order->members.items[index]}));
        }
    }
    match_ranks(crowd->standing.items, crowd->standing.count, crowd->slots.items,
                crowd->slots.count);
    unscramble(crowd->standing.items, crowd->slots.items, crowd->slots.count);
    for (int32_t index = 0; index < crowd->slots.count; index++) {
        give_slot(&crowd->units.items[crowd->standing.items[index].unit],
                  to_map(shape, crowd->slots.items[index].point));
    }
    return THRONG_OK;
}

/* A unit whose place is out of reach gets no slot, and settles beside the others. */
static void keep_shape(const throng_crowd *crowd, const tg_order *order, const layout *shape) {
    for (int32_t index = 0; index < order->members.count; index++) {
        tg_unit *unit = tg_member(crowd, order, index);
        if (unit == NULL) {
            continue;
        }
        const throng_vec2 place = {tg_dot(unit->spot, tg_right_of(shape->first_heading)),
                                   tg_dot(unit->spot, shape->first_heading)};
        if (is_usable(shape, to_map(shape, place))) {
            give_slot(unit, to_map(shape, place));
        }
    }
}

static float formation_reach(const throng_crowd *crowd, const tg_order *order,
                             const layout *shape) {
    float reach = (float)shape->columns * order->spacing *
                  (order->formation == THRONG_FORMATION_BOX ? 0.71F : 0.5F);
    for (int32_t index = 0;
         order->formation == THRONG_FORMATION_KEEP && index < order->members.count; index++) {
        const tg_unit *unit = tg_member(crowd, order, index);
        reach = unit != NULL ? tg_max_float(reach, tg_length(unit->spot)) : reach;
    }
    return reach;
}

static bool is_near(const throng_crowd *crowd, const tg_order *order, const layout *shape,
                    float reach) {
    for (int32_t index = 0; index < order->members.count; index++) {
        const tg_unit *unit = tg_member(crowd, order, index);
        if (unit != NULL &&
            tg_distance(unit->position, shape->centre) < reach + 2 * unit->radius + 3 &&
            tg_sees(tg_unit_layer(crowd, unit), unit->position, shape->centre)) {
            return true;
        }
    }
    return false;
}

throng_status tg_order_assign_slots(throng_crowd *crowd, tg_order *order) {
    layout shape;
    if (!choose_layout(crowd, order, &shape)) {
        return THRONG_OK;
    }
    order->reach = formation_reach(crowd, order, &shape);
    if (!is_near(crowd, order, &shape, order->reach)) {
        return THRONG_OK;
    }
    if (order->formation == THRONG_FORMATION_KEEP) {
        keep_shape(crowd, order, &shape);
    } else {
        TG_TRY(form_ranks(crowd, order, &shape));
    }
    order->has_slots = true;
    return THRONG_OK;
}
