/* Giving and ending orders. */
#include "crowd/crowd.h"

#include "base/hash.h"

/* The share of the ground that a patch of units at rest covers. */
#define PACKING 0.72F

throng_order_def throng_order_default_def(void) {
    return (throng_order_def){.formation = THRONG_FORMATION_PATCH, .spacing = 1.25F};
}

static void release_fields(throng_crowd *crowd, tg_order *order) {
    for (; order->squads.count > 0; order->squads.count--) {
        /* It fails only for a squad whose request did. */
        (void)throng_flow_release(crowd->flow, order->squads.items[order->squads.count - 1].handle);
    }
}

void tg_order_end(throng_crowd *crowd, int32_t order) {
    tg_order *ended = &crowd->orders.items[order];
    for (int32_t index = 0; index < ended->members.count; index++) {
        tg_unit *unit = tg_member(crowd, ended, index);
        if (unit != NULL) {
            unit->order = TG_NONE;
            unit->has_slot = false;
        }
    }
    release_fields(crowd, ended);
    tg_slots_give_back(&crowd->order_slots, (uint32_t)order);
}

static bool belongs_in(const throng_crowd *crowd, const tg_order *order, int32_t member,
                       const tg_squad *squad) {
    return crowd->units.items[order->members.items[member]].network == squad->network &&
           crowd->bands.items[member] == squad->band;
}

static int32_t squad_for(const throng_crowd *crowd, const tg_order *order, int32_t member) {
    int32_t squad = 0;
    while (squad < order->squads.count &&
           !belongs_in(crowd, order, member, &order->squads.items[squad])) {
        squad++;
    }
    return squad;
}

static throng_status add_squad(const throng_crowd *crowd, tg_order *order, tg_squad fresh) {
    TG_TRY(TG_RESERVE_MORE(crowd->allocator, &order->squads, 1));
    tg_squad *squad = &order->squads.items[order->squads.count];
    if (order->squads.count < order->squads_made) {
        fresh.spine.items = squad->spine.items;
        fresh.spine.capacity = squad->spine.capacity;
    }
    *squad = fresh;
    order->squads_made = tg_max(order->squads_made, ++order->squads.count);
    return THRONG_OK;
}

/* Requests the field for the members like one, from where they all stand. */
static throng_status request_field(throng_crowd *crowd, tg_order *order, int32_t member,
                                   throng_field_def def) {
    const tg_squad squad = {.network = crowd->units.items[order->members.items[member]].network,
                            .band = crowd->bands.items[member]};
    const tg_frame *frame = &crowd->grid->frame;
    crowd->points.count = 0;
    for (int32_t index = 0; index < order->members.count; index++) {
        const tg_unit *unit = &crowd->units.items[order->members.items[index]];
        if (belongs_in(crowd, order, index, &squad)) {
            TG_APPEND(&crowd->points, tg_to_world(frame, unit->position));
        }
    }
    const tg_network *network = tg_crowd_network(crowd, squad.network);
    def.starts = crowd->points.items;
    def.start_count = crowd->points.count;
    def.mover = (throng_mover){network->movement_class,
                               ((float)network->layer->size / 2 - 0.25F) * frame->cell_size};
    TG_TRY(add_squad(crowd, order, squad));
    return throng_flow_request(crowd->flow, &def,
                               &order->squads.items[order->squads.count - 1].handle);
}

static throng_status muster(throng_crowd *crowd, tg_order *order, const throng_unit *units,
                            int32_t count, throng_field_def def) {
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->points, count));
    TG_TRY(TG_RESERVE(crowd->allocator, &order->members, count));
    for (int32_t index = 0; index < count; index++) {
        TG_APPEND(&order->members, units[index].index);
    }
    TG_TRY(tg_keys_make_set(crowd->allocator, &order->members));
    TG_TRY(tg_order_find_bands(crowd, order));
    for (int32_t index = 0; index < order->members.count; index++) {
        if (squad_for(crowd, order, index) == order->squads.count) {
            TG_TRY(request_field(crowd, order, index, def));
        }
    }
    return THRONG_OK;
}

static void enlist(throng_crowd *crowd, int32_t number) {
    tg_order *order = &crowd->orders.items[number];
    float largest = 0;
    throng_vec2 middle = {0, 0};
    for (int32_t index = 0; index < order->members.count; index++) {
        tg_unit *unit = &crowd->units.items[order->members.items[index]];
        tg_unit_dismiss(crowd, unit);
        tg_unit_set_off(unit);
        tg_outdate_report(crowd, order->members.items[index]);
        unit->order = number;
        unit->squad = squad_for(crowd, order, index);
        unit->site = order->site;
        order->area += unit->radius * unit->radius / PACKING;
        largest = tg_max_float(largest, unit->radius);
        middle = tg_between(middle, unit->position, 1 / (float)(index + 1));
    }
    for (int32_t index = 0; index < order->members.count; index++) {
        tg_unit *unit = &crowd->units.items[order->members.items[index]];
        unit->spot = tg_subtract(unit->position, middle);
    }
    order->spacing *= 2 * largest;
    order->reach = order->members.count > 1 ? tg_max_float(sqrtf(order->area) - largest, 0) : 0;
}

/* Groups sent to one point make one patch between them. */
static void share_site(throng_crowd *crowd, const tg_order *newest) {
    float area = 0;
    for (int32_t pass = 0; pass < 2; pass++) {
        for (int32_t index = 0; index < crowd->orders.count; index++) {
            tg_order *order = &crowd->orders.items[index];
            if (tg_slots_in_use(&crowd->order_slots, index) && order->site == newest->site &&
                order->formation == THRONG_FORMATION_PATCH && tg_order_has_members(crowd, order)) {
                area += pass == 0 ? order->area : 0;
                order->reach = pass == 1 && area > order->area ? sqrtf(area) * 0.9F : order->reach;
            }
        }
    }
}

bool tg_order_has_members(const throng_crowd *crowd, const tg_order *order) {
    for (int32_t index = 0; index < order->members.count; index++) {
        if (tg_member(crowd, order, index) != NULL) {
            return true;
        }
    }
    return false;
}

/* `settings` is the new order, but for its arrays. */
static throng_status issue(throng_crowd *crowd, const throng_unit *units, int32_t count,
                           tg_order settings, throng_field_def def) {
    TG_TRY(TG_RESERVE_MORE(crowd->allocator, &crowd->orders, 1));
    uint32_t number = 0;
    TG_TRY(tg_slots_prepare(crowd->allocator, &crowd->order_slots, &number));
    if (number == (uint32_t)crowd->orders.count) {
        TG_APPEND(&crowd->orders, (tg_order){0});
    }
    tg_order *order = &crowd->orders.items[number];
    settings.members = (tg_keys){order->members.items, 0, order->members.capacity};
    settings.squads = order->squads;
    settings.squads_made = order->squads_made;
    *order = settings;
    const throng_status status = muster(crowd, order, units, count, def);
    if (status != THRONG_OK) {
        release_fields(crowd, order);
        return status;
    }
    tg_slots_take(&crowd->order_slots);
    enlist(crowd, (int32_t)number);
    share_site(crowd, order);
    return THRONG_OK;
}

/* Small enough for a float to hold. Two places rarely share one, and it matters only if
 * they touch. */
static uint32_t site_of(uint64_t kind, uint32_t place) {
    return (uint32_t)(tg_hash(kind, place) >> 41) + 1;
}

static bool is_valid(const throng_order_def *def) {
    return def != NULL && def->goal.kind != THRONG_GOAL_MOVING &&
           (uint32_t)def->formation <= THRONG_FORMATION_KEEP &&
           (def->formation == THRONG_FORMATION_PATCH || def->goal.kind == THRONG_GOAL_POINT) &&
           tg_length(def->facing) < INFINITY && tg_within(def->spacing, 1, 100);
}

throng_status throng_crowd_move(throng_crowd *crowd, const throng_unit *units, int32_t count,
                                const throng_order_def *def) {
    TG_TRY(is_valid(def) ? tg_check_units(crowd, units, count) : THRONG_INVALID_ARGUMENT);
    const tg_layer *layer = &crowd->grid->classes[0].layer;
    TG_TRY(tg_goal_check(&layer->frame, def->goal));
    const throng_vec2 goal = def->goal.kind == THRONG_GOAL_CELLS
                                 ? tg_centre_of(def->goal.cells[0])
                                 : tg_to_layer(layer, def->goal.low);
    const tg_order settings = {.site = site_of(0, tg_layer_key(layer, goal)),
                               .is_point = def->goal.kind == THRONG_GOAL_POINT,
                               .goal = tg_centre_of(tg_layer_cell(layer, goal)),
                               .formation = def->formation,
                               .facing = tg_normalise(def->facing),
                               .spacing = def->spacing};
    throng_field_def field = throng_field_default_def();
    field.goal = def->goal;
    field.priority = def->priority;
    return issue(crowd, units, count, settings, field);
}

throng_status throng_crowd_pursue(throng_crowd *crowd, const throng_unit *units, int32_t count,
                                  throng_unit target, float distance) {
    TG_TRY(tg_check_units(crowd, units, count));
    TG_TRY(tg_check_units(crowd, &target, 1));
    const tg_frame *frame = &crowd->grid->frame;
    bool valid = tg_within(distance / frame->cell_size, 0, THRONG_MAX_SIDE);
    for (int32_t index = 0; index < count; index++) {
        valid &= units[index].index != target.index;
    }
    if (!valid) {
        return THRONG_INVALID_ARGUMENT;
    }
    const throng_vec2 position = crowd->units.items[target.index].position;
    const tg_order settings = {.site = site_of(1, target.index),
                               .goal = position,
                               .target = target,
                               .distance = distance / frame->cell_size,
                               .target_rest = position};
    throng_field_def field = throng_field_default_def();
    field.goal = throng_goal_moving(tg_to_world(frame, position));
    return issue(crowd, units, count, settings, field);
}

throng_status throng_crowd_stop(throng_crowd *crowd, const throng_unit *units, int32_t count) {
    TG_TRY(tg_check_units(crowd, units, count));
    for (int32_t index = 0; index < count; index++) {
        tg_unit_dismiss(crowd, &crowd->units.items[units[index].index]);
        tg_outdate_report(crowd, units[index].index);
    }
    return THRONG_OK;
}

throng_status throng_crowd_hold(throng_crowd *crowd, const throng_unit *units, int32_t count) {
    TG_TRY(throng_crowd_stop(crowd, units, count));
    for (int32_t index = 0; index < count; index++) {
        tg_unit *unit = &crowd->units.items[units[index].index];
        unit->mode = TG_HOLDING;
        unit->velocity = (throng_vec2){0, 0};
        tg_unit_set_burden(crowd, unit, unit->radius + TG_BURDEN_MARGIN);
    }
    return THRONG_OK;
}
