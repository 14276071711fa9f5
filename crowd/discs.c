/* The start of a step: lists the watchers, asks for their preferred velocities, and writes what the
 * kernels will read of every agent. */
#include "crowd/handling.h"
#include "crowd/slots.h"

enum {
    SAMPLES = 64,     /* agents that sample a field together */
    AGENTS_AHEAD = 12 /* that are prefetched */
};

#define FAR_FROM_WALLS 2.0F /* in cells */

static tg_stance stance_of(const tg_agent *agent) {
    if (tg_is_anchored(agent)) {
        return TG_ANCHORED;
    }
    return tg_is_moving(agent)                               ? TG_MOVING
           : agent->mode == TG_NEAREST && agent->falls_short ? TG_CUT_OFF
                                                             : TG_STANDING;
}

/* The larger a unit, the more it holds up, and so the sooner it insists. */
static bool insists(const tg_agent *agent) {
    return (tg_whole_stall(agent) - TG_STALL_ALLOWANCE) * tg_max_float(agent->radius, TG_PATIENCE) >
           TG_PATIENCE;
}

/* Whether the rest of its route leads through units that cannot be pushed, however far ahead. */
static bool has_no_open_way(const throng_crowd *crowd, const tg_agent *agent) {
    const tg_field *field = tg_field_followed(crowd, agent);
    const float cost = field != NULL ? tg_field_cost_at(field, tg_place_in_layer(crowd, agent))
                       : agent->route == TG_BY_PATH ? crowd->paths.items[agent->unit].route.cost
                                                    : 0;
    return agent->is_barred || cost >= TG_CLOSED_PRICE / 2;
}

/* Only now and then, so that those who back into a corner do not stay there. */
static inline bool may_back_off(const throng_crowd *crowd, const tg_agent *agent) {
    const float stall = tg_whole_stall(agent);
    return stall > TG_JAM_TIME &&
           stall - (float)(int32_t)(stall / TG_JAM_TIME) * TG_JAM_TIME < TG_BACKING_TIME &&
           tg_is_under_way(agent) && !has_no_open_way(crowd, agent);
}

/* `centre` is that of the agent's cell, seen from the agent. */
static void note_corner(tg_sides open, throng_vec2 centre, float margin, tg_intent *intent) {
    for (int32_t corner = 0; corner < 4; corner++) {
        const throng_cell step = {corner % 2 * 2 - 1, corner / 2 * 2 - 1};
        if (tg_has_bit(open, TG_SIDE_SELF + step.x + 3 * step.y) ||
            !tg_has_bit(open, TG_SIDE_SELF + step.x) ||
            !tg_has_bit(open, TG_SIDE_SELF + 3 * step.y)) {
            continue;
        }
        const throng_vec2 offset = {centre.x + 0.5F * (float)step.x,
                                    centre.y + 0.5F * (float)step.y};
        const float room = tg_max_float(tg_length(offset) - margin, 0);
        if (room < intent->corner_room) {
            intent->corner_normal = tg_normalise(offset);
            intent->corner_room = room;
        }
    }
}

static void note_walls(const throng_crowd *crowd, const tg_agent *agent, tg_intent *intent) {
    intent->free_moves = tg_box_around((throng_vec2){0, 0}, FAR_FROM_WALLS);
    intent->corner_room = TG_NO_GAP;
    if (agent->is_in_the_open) {
        return;
    }
    const tg_layer *layer = tg_agent_layer(crowd, agent);
    const throng_vec2 point = tg_shift(layer, agent->position);
    const throng_cell cell = tg_layer_cell(layer, point);
    const tg_sides open = tg_layer_open_around(layer, tg_key_of(&layer->frame, cell));
    intent->is_near_wall = open != TG_ALL_SIDES ? 1.0F : 0.0F;
    if (open != TG_ALL_SIDES) {
        const tg_box inner =
            tg_box_around(tg_subtract(tg_centre_of(cell), point), 0.5F - agent->margin);
        tg_box *free = &intent->free_moves;
        free->low.x =
            tg_has_bit(open, TG_SIDE_SELF - 1) ? free->low.x : tg_min_float(inner.low.x, 0);
        free->low.y =
            tg_has_bit(open, TG_SIDE_SELF - 3) ? free->low.y : tg_min_float(inner.low.y, 0);
        free->high.x =
            tg_has_bit(open, TG_SIDE_SELF + 1) ? free->high.x : tg_max_float(inner.high.x, 0);
        free->high.y =
            tg_has_bit(open, TG_SIDE_SELF + 3) ? free->high.y : tg_max_float(inner.high.y, 0);
        note_corner(open, tg_subtract(tg_centre_of(cell), point), agent->margin, intent);
    }
}

/* One that goes straight does not steer round what lies beyond its slot or its target. */
static void note_end(const throng_crowd *crowd, const tg_agent *agent, tg_intent *intent) {
    const tg_order *order = tg_order_of(crowd, agent);
    const throng_vec2 end = tg_is_pursuit(order) ? order->target.position : agent->slot;
    intent->horizon =
        tg_min_float(intent->horizon, tg_distance(end, agent->position) / intent->pace + 0.01F);
    if (tg_is_pursuit(order)) {
        /* One that has found no gap in the ring closes up to it. */
        intent->horizon = agent->waited > TG_CIRCLING_TIME ? intent->seconds : intent->horizon;
        intent->target = (float)crowd->units.items[order->command.pursuit.target.index].agent;
    }
}

static void write_intent(const throng_crowd *crowd, const tg_agent *agent, float pace,
                         float seconds, tg_intent *intent) {
    /* Handling sees to the acceleration of those that need it. */
    const bool is_limited = tg_has_momentum(agent) && !tg_needs_handling(agent);
    const float top_speed = tg_max_float(TG_TOP_SPEED * agent->speed, TG_PUSHED_SPEED);
    *intent = (tg_intent){.pace = pace,
                          .seconds = seconds,
                          .speed_change = is_limited ? agent->acceleration * seconds : 1e9F,
                          /* With no way round, swerving would only make it pace to and fro. */
                          .horizon = agent->is_barred ? seconds : crowd->def.far_horizon,
                          .side = agent->side,
                          .target = TG_NONE,
                          .longest_move = tg_min_float(top_speed * seconds, TG_LONGEST_STRIDE)};
    note_walls(crowd, agent, intent);
    if (agent->route == TG_STRAIGHT && pace > 0) {
        note_end(crowd, agent, intent);
    }
}

/* A pursuer at rest faces its target, so that it notices when the way is no longer blocked. */
static throng_vec2 heading_at_rest(const throng_crowd *crowd, const tg_agent *agent) {
    return agent->is_pursuer ? tg_normalise(tg_subtract(tg_order_of(crowd, agent)->target.position,
                                                        agent->position))
                             : (throng_vec2){0, 0};
}

/* Those who file round a building would otherwise sweep its walls clear of those at rest. */
static bool goes_round_mates(const throng_crowd *crowd, const tg_agent *agent) {
    return agent->slot_kind != TG_NO_SLOT && tg_has_cell_goal(tg_order_of(crowd, agent));
}

static inline uint32_t squeezing_traits(const throng_crowd *crowd, const tg_agent *agent) {
    if (agent->squeeze == TG_SOLID) {
        return 0;
    }
    const int32_t parts = (int32_t)(tg_unit_of(crowd, agent)->least_passed * TG_RADIUS_PARTS);
    return (uint32_t)agent->squeeze << TG_SQUEEZE_BIT |
           (uint32_t)tg_min(parts, TG_MOST_RADIUS_PARTS) << TG_LEAST_PASSED_BIT;
}

/* Those that a coaster has no use for: it is not held up, and reads nothing of its own. */
static inline uint32_t watchers_traits(const throng_crowd *crowd, const tg_agent *agent) {
    return (uint32_t)insists(agent) << TG_INSISTS_BIT |
           (uint32_t)(agent->headway < TG_DIGGING_HEADWAY && !insists(agent)) << TG_DIGS_IN_BIT |
           (uint32_t)goes_round_mates(crowd, agent) << TG_GOES_ROUND_BIT |
           (uint32_t)may_back_off(crowd, agent) << TG_BACKS_OFF_BIT |
           (uint32_t)tg_needs_handling(agent) << TG_HANDLED_BIT |
           (uint32_t)agent->is_exposed << TG_EXPOSED_BIT;
}

TG_ALWAYS_INLINE void write_disc(const throng_crowd *crowd, int32_t index, float seconds,
                                 uint32_t more_traits) {
    const tg_agent *agent = &crowd->agents.items[index];
    const float pace = tg_length(agent->preferred);
    crowd->step.discs.items[index] = (tg_disc){
        .position = agent->position,
        .velocity = agent->velocity,
        .heading = pace > 0 ? tg_scale(agent->preferred, 1 / pace) : heading_at_rest(crowd, agent),
        .radius = agent->radius,
        .weight =
            tg_weight_of_radius(agent->radius) * (tg_is_moving(agent) ? 1 : TG_STANDING_WEIGHT),
        .veer = agent->veer,
        .order = (float)agent->order,
        .stride = pace * seconds,
        .traits = (uint32_t)stance_of(agent) << TG_STANCE_BIT | squeezing_traits(crowd, agent) |
                  (uint32_t)(agent->slot_kind != TG_NO_SLOT) << TG_HAS_SLOT_BIT |
                  (uint32_t)agent->keeps_right << TG_KEEPS_RIGHT_BIT |
                  (uint32_t)!agent->is_in_the_open << TG_BY_WALL_BIT |
                  (uint32_t)agent->priority << TG_PRIORITY_BIT |
                  (uint32_t)tg_team_of(crowd, agent) << TG_TEAM_BIT | more_traits};
}

static void coast(const throng_crowd *crowd, int32_t index, float seconds) {
    tg_agent *agent = &crowd->agents.items[index];
    if (tg_is_anchored(agent)) {
        agent->preferred = (throng_vec2){0, 0};
    }
    write_disc(crowd, index, seconds, (uint32_t)(agent->coasting > 1) << TG_COASTS_BIT);
    crowd->step.moves[0].items[index] = crowd->step.moves[1].items[index] =
        tg_at_most(tg_scale(agent->velocity, seconds), TG_LONGEST_STRIDE);
}

/* Its velocity is partly the knock's, so its own is taken to be what it would like. */
static void allow_for_knock(const throng_crowd *crowd, int32_t watcher) {
    const int32_t index = crowd->step.watchers.items[watcher];
    const tg_agent *agent = &crowd->agents.items[index];
    tg_intent *intent = &crowd->step.intents.items[watcher];
    tg_disc *disc = &crowd->step.discs.items[index];
    const float length = tg_length(tg_knock_in(crowd, agent, intent->seconds));
    disc->velocity = agent->preferred;
    disc->stride += length;
    intent->longest_move = tg_min_float(intent->longest_move + length, TG_LONGEST_STRIDE);
}

/* The least takes in whoever could be touched in this step. */
static float range_of(const tg_agent *agent, const tg_disc *disc) {
    const float least = disc->stride + tg_max_float(disc->stride, TG_LONGEST_STRIDE / 4);
    const float most = tg_is_moving(agent)
                           ? tg_clamp_float(agent->speed, TG_LOOK_AHEAD, 4 * TG_LOOK_AHEAD)
                           : tg_max_float(least, agent->radius);
    return tg_clamp_float(agent->range, least, most);
}

/* A friend at rest that has been carried far digs in, or a rank would sweep it off the map. In a
 * passage there is no way round it. */
static bool stands_its_ground(const throng_crowd *crowd, const tg_agent *agent) {
    return !tg_has_momentum(agent) &&
           tg_distance(agent->position, agent->mark) > TG_DIGGING_SHOVE * agent->radius &&
           !tg_is_in_passage(tg_agent_walls(crowd, agent),
                             tg_shift(tg_agent_walls(crowd, agent), agent->position));
}

static void watch(const throng_crowd *crowd, int32_t watcher, throng_steer steer, float seconds) {
    const int32_t index = crowd->step.watchers.items[watcher];
    tg_agent *agent = &crowd->agents.items[index];
    if (agent->speed * seconds > TG_LONGEST_STRIDE && tg_has_momentum(agent) &&
        !agent->is_knocked) {
        seconds /= (float)tg_stride_count(agent->speed, seconds);
    }
    const throng_vec2 none = {0, 0};
    const throng_vec2 velocity =
        tg_is_moving(agent) ? tg_preferred_velocity(crowd, agent, steer, seconds) : none;
    /* It may have just come to rest. */
    agent->preferred = tg_is_moving(agent) ? tg_without_dust(velocity) : none;
    write_intent(crowd, agent, tg_length(agent->preferred), seconds,
                 &crowd->step.intents.items[watcher]);
    write_disc(crowd, index, seconds, watchers_traits(crowd, agent));
    if (agent->is_knocked) {
        allow_for_knock(crowd, watcher);
    } else if (stands_its_ground(crowd, agent)) {
        crowd->step.discs.items[index].weight *= TG_DUG_IN_WEIGHT;
    }
    crowd->step.intents.items[watcher].range = range_of(agent, &crowd->step.discs.items[index]);
}

/* Samples for the watchers from `first` on that follow the same field, and returns how many. */
static int32_t sample_run(const throng_crowd *crowd, int32_t first, int32_t end,
                          throng_steer *steers) {
    const int32_t *watchers = &crowd->step.watchers.items[first];
    const tg_agent *agents = crowd->agents.items;
    const tg_agent *leader = &agents[watchers[0]];
    const tg_field *field = tg_field_followed(crowd, leader);
    if (field == NULL) {
        steers[0] = (throng_steer){.state = THRONG_STEER_PENDING};
        return 1;
    }
    const tg_layer *layer = tg_agent_layer(crowd, leader);
    throng_vec2 points[SAMPLES];
    int32_t levels[SAMPLES];
    int32_t count = 0;
    for (; count < tg_min(end - first, SAMPLES) && agents[watchers[count]].squad == leader->squad;
         count++) {
        points[count] = tg_shift(layer, agents[watchers[count]].position);
        levels[count] = agents[watchers[count]].level;
    }
    tg_field_steer_many(field, crowd->grid->runtime.simd, tg_squad_of(crowd, leader)->margin,
                        points, levels, count, steers);
    return count;
}

/* Takes the coasters' whole step, and returns where the list of the others ends. */
static inline int32_t list_watchers(const throng_crowd *crowd, float seconds, int32_t first,
                                    int32_t end) {
    int32_t coasters[TG_AGENTS_PER_TASK];
    int32_t coaster_count = 0;
    int32_t listed = first;
    for (int32_t index = first; index < end; index++) {
        tg_prefetch_agent(crowd, tg_min(index + AGENTS_AHEAD, crowd->agents.count - 1));
        const tg_agent *agent = &crowd->agents.items[index];
        if (agent->coasting > 0 || tg_is_anchored(agent)) {
            coast(crowd, index, seconds);
            coasters[coaster_count++] = index;
        } else {
            crowd->step.watchers.items[listed++] = index;
        }
    }
    tg_advance_coasters(crowd, seconds, coasters, coaster_count);
    return listed;
}

void tg_prefer(const throng_crowd *restrict crowd, float seconds, int32_t first, int32_t end) {
    const tg_step_space *space = &crowd->step;
    const int32_t listed = list_watchers(crowd, seconds, first, end);
    space->watcher_counts.items[first / TG_AGENTS_PER_TASK] = listed - first;
    for (int32_t padding = listed; padding % TG_BATCH != 0; padding++) {
        space->watchers.items[padding] = space->nobody;
        space->intents.items[padding] = (tg_intent){.seconds = 1, .horizon = 1, .target = TG_NONE};
    }
    tg_prefetch_paths(crowd, &space->watchers.items[first], listed - first, seconds);
    throng_steer steers[SAMPLES];
    for (int32_t watcher = first; watcher < listed;) {
        const int32_t count = sample_run(crowd, watcher, listed, steers);
        for (int32_t index = 0; index < count; index++) {
            watch(crowd, watcher++, steers[index], seconds);
        }
    }
}
