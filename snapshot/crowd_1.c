/* Reads a crowd of version 1. Its units are added as they were, its orders are given again, and
 * those who had slots or were at rest have them back. Routes are found afresh. */
#include "snapshot/snapshot.h"

#include "crowd/ground.h"
#include "crowd/queue.h"
#include "crowd/slots.h"
#include "crowd/squads.h"
#include "crowd/walls.h"
#include "flowfield/service.h"
#include "snapshot/version_1.h"

typedef struct old_crowd {
    tg_stream *stream;
    throng_crowd *crowd;
    TG_ARRAY(tg_unit_1) units;
    tg_slots order_slots;
    tg_keys listed;
    TG_ARRAY(throng_unit) members;
    TG_ARRAY(tg_squad_1) squads;
    TG_ARRAY(throng_field) handles;
    tg_cells cells;
} old_crowd;

/* It faces the way that it was going. */
static const tg_agent *make_agent(throng_crowd *crowd, const tg_unit_1 *unit, int32_t index) {
    tg_agent *agent = tg_agent_make(crowd, index, unit->position);
    const throng_vec2 heading = tg_normalise(unit->velocity);
    agent->velocity = unit->velocity;
    agent->facing = tg_dot(heading, heading) > 0 ? heading : agent->facing;
    agent->radius = unit->radius;
    agent->speed = tg_unit_of(crowd, agent)->settings.top_speed = unit->speed;
    agent->acceleration = tg_max_float(TG_LEAST_ACCELERATION, unit->acceleration);
    agent->margin = unit->margin;
    agent->network = unit->network;
    agent->player = unit->player;
    return agent;
}

/* Which walls are new was not saved, so one that is covered may be set down across any. */
static throng_status admit(throng_crowd *crowd, const tg_agent *agent) {
    const tg_network *network = tg_graph_network_at(crowd->graph, agent->network);
    if (network == NULL || !tg_holds_point(&crowd->grid->frame, agent->position)) {
        return THRONG_BAD_FORMAT;
    }
    TG_TRY(tg_ground_reserve(crowd, agent->network));
    tg_ground_admit(crowd, agent);
    const throng_vec2 point = tg_shift(network->layer, agent->position);
    if (!tg_can_stand(network->layer, point, agent->margin)) {
        tg_known_ground *known = &crowd->grounds.items[agent->network];
        const ptrdiff_t sector = tg_key_sector(tg_layer_key(network->layer, point));
        memset(&known->open.items[sector * TG_WINDOW], 0xff, TG_WINDOW * sizeof(uint64_t));
        known->revision = 0;
    }
    return THRONG_OK;
}

static throng_status add_units(const old_crowd *old) {
    throng_crowd *crowd = old->crowd;
    if (old->units.count != crowd->unit_slots.generations.count) {
        return THRONG_BAD_FORMAT;
    }
    TG_TRY(tg_crowd_reserve(crowd, old->units.count));
    crowd->paths.count = old->units.count;
    for (int32_t index = 0; index < old->units.count; index++) {
        TG_APPEND(&crowd->units, ((tg_unit){.agent = TG_NONE}));
        TG_APPEND(&crowd->queues, (tg_keys){0});
        if (tg_slots_in_use(&crowd->unit_slots, index)) {
            TG_TRY(admit(crowd, make_agent(crowd, &old->units.items[index], index)));
        }
    }
    return tg_crowd_is_sound(crowd) ? THRONG_OK : THRONG_BAD_FORMAT;
}

/* Standing enemies were entered in the grid too, and a holder perhaps where it once stood. */
static throng_status enter_holders(const old_crowd *old) {
    throng_crowd *crowd = old->crowd;
    for (int32_t index = 0; index < crowd->agents.count; index++) {
        tg_agent *agent = &crowd->agents.items[index];
        const tg_unit_1 *unit = &old->units.items[agent->unit];
        if (!tg_within(unit->burden_radius, 0, 3 * THRONG_MAX_RADIUS_CELLS) ||
            unit->mode > TG_NEAREST_1 || !tg_holds_point(&crowd->grid->frame, unit->burden_point)) {
            return THRONG_BAD_FORMAT;
        }
        if (unit->burden_radius > 0) {
            tg_grid_add_occupancy(crowd->grid, unit->burden_point, unit->burden_radius, -1);
        }
        agent->mode = unit->mode == TG_HOLDING_1 ? TG_HOLDING : TG_IDLE;
        tg_agent_occupy(crowd, agent, 1);
    }
    return THRONG_OK;
}

/* An order kept its goal only in its fields. */
static throng_status recover_goal(old_crowd *old, throng_order_def *def) {
    tg_request *request = NULL;
    if (old->handles.count == 0 ||
        tg_flow_find(old->crowd->flow, old->handles.items[0], &request) != THRONG_OK) {
        return THRONG_BAD_FORMAT;
    }
    const tg_goal *goal = tg_field_goal(request->field);
    const tg_layer *layer = tg_field_network(request->field)->layer;
    old->cells.count = 0;
    for (int32_t index = 0; index < goal->cells.count; index++) {
        TG_TRY(TG_PUSH(old->stream->allocator, &old->cells,
                       tg_key_cell(&layer->frame, goal->cells.items[index])));
    }
    const float radius = (goal->range + TG_ROOT_TWO / 2) * layer->frame.cell_size;
    def->goal = (throng_goal){goal->kind,
                              tg_from_layer(layer, goal->box.low),
                              tg_from_layer(layer, goal->box.high),
                              goal->kind == THRONG_GOAL_CIRCLE ? radius : 0,
                              old->cells.items,
                              old->cells.count,
                              0};
    def->priority = request->rank.priority;
    return THRONG_OK;
}

static throng_status give_again(old_crowd *old, const tg_order_1 *order, throng_unit target,
                                uint32_t formation) {
    throng_crowd *crowd = old->crowd;
    if (target.generation != 0) {
        tg_brief brief = {
            .command = {.kind = TG_PURSUIT, .pursuit = {target, order->distance, false}}};
        return tg_issue(crowd, old->members.items, old->members.count, &brief, 1, false);
    }
    float largest = 0;
    for (int32_t index = 0; index < old->members.count; index++) {
        largest = tg_max_float(largest, old->units.items[old->members.items[index].index].radius);
    }
    throng_order_def def = {.formation = (throng_formation)formation,
                            .facing = order->facing,
                            .spacing = tg_clamp_float(order->spacing / (2 * largest), 1, 100)};
    TG_TRY(recover_goal(old, &def));
    return throng_crowd_move(crowd, old->members.items, old->members.count, &def);
}

/* A kept shape is as it was when it set out, however the journey has bent it. */
static void keep_shape(const old_crowd *old, tg_agent *agent, const tg_unit_1 *unit) {
    if ((uint32_t)unit->squad < (uint32_t)old->squads.count && !unit->has_slot &&
        unit->mode == TG_MARCHING_1) {
        const tg_squad_1 *before = &old->squads.items[unit->squad];
        tg_squad *squad = tg_squad_of(old->crowd, agent);
        old->crowd->units.items[agent->unit].offset = unit->spot;
        agent->lane =
            tg_clamp_float(unit->lane / tg_max_float(2 * before->lane_span, 0.1F) + 0.5F, 0, 1);
        squad->has_lanes = tg_dot(before->first_heading, before->first_heading) > 0;
        squad->half_width = before->half_width;
        squad->first_heading = before->first_heading;
    }
}

static void carry_on(const old_crowd *old, tg_agent *agent) {
    const tg_unit_1 *unit = &old->units.items[agent->unit];
    tg_order *order = tg_order_of(old->crowd, agent);
    agent->stalled = unit->patience > 0 ? unit->patience + TG_STALL_ALLOWANCE : 0;
    if (order->command.move.formation == THRONG_FORMATION_KEEP) {
        keep_shape(old, agent, unit);
    }
    if (unit->has_slot && tg_has_formation(order) &&
        tg_holds_point(&old->crowd->grid->frame, unit->spot)) {
        tg_give_slot(old->crowd, agent, (throng_place){unit->spot, 0}, TG_FORMATION_SLOT);
        order->arrival.formed_count = order->member_count;
        order->arrival.facing = order->arrival.first_heading = (throng_vec2){1, 0};
    }
    if (unit->mode >= TG_ARRIVED_1) {
        agent->slot = tg_is_pursuit(order) ? order->target.position : agent->position;
        agent->slot_kind = tg_is_pursuit(order) || agent->slot_kind != TG_NO_SLOT ? agent->slot_kind
                                                                                  : TG_PATCH_SLOT;
        agent->falls_short = unit->mode == TG_NEAREST_1;
        tg_event_reached(agent);
        agent->reported = agent->falls_short ? THRONG_UNIT_NEAREST : THRONG_UNIT_ARRIVED;
    }
}

static void read_squads(old_crowd *old) {
    tg_stream *stream = old->stream;
    const int32_t count = tg_stream_count(stream, 0, sizeof(tg_squad_1));
    TG_STREAM_MAKE_ITEMS(stream, &old->squads, count);
    TG_STREAM_MAKE_ITEMS(stream, &old->handles, count);
    for (int32_t index = 0; index < count && stream->status == THRONG_OK; index++) {
        (void)tg_stream_take(stream, sizeof(int32_t)); /* its network */
        TG_STREAM(stream, old->handles.items[index]);
        (void)tg_stream_take(stream, (size_t)tg_stream_count(stream, 0, TG_STATION_BYTES_1) *
                                         TG_STATION_BYTES_1);
        TG_STREAM(stream, old->squads.items[index]);
        (void)tg_stream_take(stream, TG_SQUAD_TAIL_BYTES_1);
    }
}

/* The list may still name units that have left. */
static throng_status list_members(old_crowd *old, int32_t order) {
    const throng_crowd *crowd = old->crowd;
    old->members.count = 0;
    for (int32_t index = 0; index < old->listed.count; index++) {
        const uint32_t unit = old->listed.items[index];
        if (unit < (uint32_t)old->units.count &&
            tg_slots_in_use(&crowd->unit_slots, (int32_t)unit) &&
            old->units.items[unit].order == order) {
            TG_TRY(TG_PUSH(crowd->allocator, &old->members,
                           tg_handle_of(crowd, tg_agent_of(crowd, (int32_t)unit))));
        }
    }
    return THRONG_OK;
}

static throng_status read_order(old_crowd *old, int32_t index) {
    tg_stream *stream = old->stream;
    throng_unit target;
    tg_order_1 order;
    TG_STREAM_ARRAY(stream, &old->listed);
    (void)tg_stream_take(stream, sizeof(uint32_t)); /* its site */
    TG_STREAM(stream, target);
    (void)tg_stream_take(stream, 2); /* whether it is to a point, and has slots */
    const int32_t formation = tg_stream_index(stream, 0, THRONG_FORMATION_KEEP + 1);
    TG_STREAM(stream, order);
    read_squads(old);
    TG_TRY(stream->status);
    TG_TRY(list_members(old, index));
    TG_TRY(old->members.count > 0 ? give_again(old, &order, target, (uint32_t)formation)
                                  : THRONG_OK);
    for (int32_t member = 0; member < old->members.count; member++) {
        tg_agent *agent = tg_agent_of(old->crowd, (int32_t)old->members.items[member].index);
        if (agent->squad != TG_NONE) {
            carry_on(old, agent);
        }
    }
    for (int32_t squad = 0; squad < old->handles.count; squad++) {
        (void)throng_flow_release(old->crowd->flow, old->handles.items[squad]);
    }
    return THRONG_OK;
}

/* An order ended once all had arrived, so each of those is sent to where it stands. */
static throng_status keep_arrivals(const old_crowd *old) {
    throng_crowd *crowd = old->crowd;
    for (int32_t index = 0; index < crowd->agents.count; index++) {
        tg_agent *agent = &crowd->agents.items[index];
        if (agent->squad == TG_NONE && old->units.items[agent->unit].mode == TG_ARRIVED_1) {
            const throng_unit unit = tg_handle_of(crowd, agent);
            throng_order_def def = throng_order_default_def();
            def.goal = throng_goal_point(tg_to_world(&crowd->grid->frame, agent->position));
            TG_TRY(throng_crowd_move(crowd, &unit, 1, &def));
            carry_on(old, agent);
        }
    }
    return THRONG_OK;
}

static throng_status read_contents(old_crowd *old) {
    tg_stream *stream = old->stream;
    throng_crowd *crowd = old->crowd;
    tg_crowd_def_1 def;
    TG_STREAM(stream, def);
    crowd->def = (throng_crowd_def){def.far_horizon, def.near_horizon, def.separation,
                                    def.alignment,   def.cohesion,     def.stuck_after};
    TG_STREAM(stream, crowd->teams);
    TG_STREAM(stream, crowd->updates);
    tg_stream_slots(stream, &crowd->unit_slots);
    TG_STREAM_ARRAY(stream, &old->units);
    tg_stream_slots(stream, &old->order_slots);
    TG_TRY(stream->status);
    TG_TRY(add_units(old));
    TG_TRY(enter_holders(old));
    for (int32_t index = 0; index < old->order_slots.generations.count; index++) {
        TG_TRY(tg_slots_in_use(&old->order_slots, index) ? read_order(old, index) : THRONG_OK);
    }
    (void)tg_stream_choice(stream, false); /* whether its spatial hash was sorted */
    return keep_arrivals(old);
}

void tg_read_crowd_1(tg_stream *stream, throng_crowd *crowd) {
    old_crowd old = {.stream = stream, .crowd = crowd};
    const throng_status status = read_contents(&old);
    tg_stream_try(
        stream, status == THRONG_OK || status == THRONG_OUT_OF_MEMORY ? status : THRONG_BAD_FORMAT);
    tg_slots_free(stream->allocator, &old.order_slots);
    TG_RELEASE_ALL(stream->allocator, old.units.items, old.listed.items, old.members.items,
                   old.squads.items, old.handles.items, old.cells.items);
}
