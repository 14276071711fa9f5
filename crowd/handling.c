#include "crowd/handling.h"

/* The cosine and sine of an angle up to a half turn, from their series for a quarter of it. */
static throng_vec2 rotation_by(float angle) {
    const float part = angle / 4;
    const float square = part * part;
    throng_vec2 rotation = {1 - square / 2 * (1 - square / 12 * (1 - square / 30)),
                            part * (1 - square / 6 * (1 - square / 20 * (1 - square / 42)))};
    for (int32_t doubling = 0; doubling < 2; doubling++) {
        rotation = (throng_vec2){rotation.x * rotation.x - rotation.y * rotation.y,
                                 2 * rotation.x * rotation.y};
    }
    return rotation;
}

/* Returns whether it now faces that way, which is of length 1. From dead astern it turns right. */
static bool turn_towards(const throng_crowd *crowd, tg_agent *agent, throng_vec2 direction,
                         float seconds) {
    const float angle = agent->turns_slowly
                            ? tg_clamp_float(tg_unit_of(crowd, agent)->settings.turn_rate * seconds,
                                             1e-6F, TG_HALF_TURN)
                            : TG_HALF_TURN;
    if (angle == TG_HALF_TURN ||
        tg_distance(agent->facing, direction) <= 2 * rotation_by(angle / 2).y) {
        agent->facing = direction;
        return true;
    }
    const throng_vec2 rotation = rotation_by(angle);
    const throng_vec2 right = tg_right_of(agent->facing);
    const float sine = tg_dot(right, direction) >= 0 ? rotation.y : -rotation.y;
    agent->facing = tg_without_dust(
        tg_normalise(tg_add(tg_scale(agent->facing, rotation.x), tg_scale(right, sine))));
    return false;
}

/* It goes the slower the further it has to turn, so it never circles a place that it cannot turn
 * for. While it turns, it drifts aside by its speed times `astray`, over its rate. */
static float speed_in_turn(const throng_crowd *crowd, const tg_agent *agent, throng_vec2 wanted) {
    const float astray = 1 - tg_dot(agent->facing, tg_normalise(wanted));
    const float speed =
        tg_length(wanted) * tg_max_float(1 - astray / (1 - TG_DRIVING_AGREEMENT), 0);
    const float most = tg_unit_of(crowd, agent)->settings.turn_rate * TG_TURNERS_DRIFT;
    return speed * astray > most ? most / astray : speed;
}

static throng_vec2 drive_forwards(const throng_crowd *crowd, tg_agent *agent, throng_vec2 present,
                                  throng_vec2 wanted, float seconds) {
    const float speed = tg_max_float(tg_dot(present, agent->facing), 0);
    const throng_vec2 direction = tg_normalise(wanted);
    if (tg_dot(direction, direction) > 0) {
        (void)turn_towards(crowd, agent, direction, seconds);
    }
    const float change = agent->acceleration * seconds;
    return tg_scale(agent->facing, tg_clamp_float(speed_in_turn(crowd, agent, wanted),
                                                  speed - change, speed + change));
}

throng_vec2 tg_take_up(const throng_crowd *crowd, tg_agent *agent, throng_vec2 present,
                       throng_vec2 wanted, float seconds) {
    return agent->turns_slowly ? drive_forwards(crowd, agent, present, wanted, seconds)
                               : tg_add(present, tg_at_most(tg_subtract(wanted, present),
                                                            agent->acceleration * seconds));
}

throng_vec2 tg_knock_in(const throng_crowd *crowd, const tg_agent *agent, float seconds) {
    const throng_vec2 knock = tg_unit_of(crowd, agent)->knock;
    const float speed = tg_max_float(tg_length(knock) / TG_KNOCK_TIME, TG_LEAST_KNOCK_SPEED);
    return tg_at_most(knock, tg_min_float(speed * seconds, TG_LONGEST_STRIDE));
}

static throng_vec2 facing_at_rest(const tg_order *order, const tg_agent *agent) {
    if (tg_is_pursuit(order)) {
        return tg_normalise(tg_subtract(order->target.position, agent->position));
    }
    const throng_vec2 asked = order->command.move.facing;
    return tg_dot(asked, asked) > 0 ? asked : order->arrival.facing;
}

bool tg_turn_at_rest(const throng_crowd *crowd, tg_agent *agent, float seconds) {
    const throng_vec2 wanted = facing_at_rest(tg_order_of(crowd, agent), agent);
    return tg_dot(wanted, wanted) > 0 && !turn_towards(crowd, agent, wanted, seconds);
}

/* Returns its own move. */
static throng_vec2 steer(const throng_crowd *crowd, tg_agent *agent, const tg_disc *own,
                         tg_encounters *met, float seconds) {
    const float agreement = tg_dot(agent->facing, own->heading);
    const throng_vec2 wanted =
        agent->mode == TG_DRIVEN ? agent->preferred : tg_scale(met->first_move, 1 / seconds);
    const throng_vec2 velocity = tg_take_up(crowd, agent, own->velocity, wanted, seconds);
    if (agent->turns_slowly && tg_is_moving(agent) &&
        !tg_same_point(agent->facing, tg_normalise(wanted))) {
        const bool is_turning =
            agreement < TG_DRIVING_AGREEMENT && tg_dot(agent->facing, own->heading) > agreement;
        met->findings += is_turning ? TG_TURNS_ON + TG_IS_TURNING : TG_TURNS_ON;
    }
    return tg_scale(velocity, seconds);
}

/* Returns this step's part of it. A wall takes up all that is aimed at it, or a hard knock would
 * pin the agent there for seconds. */
static throng_vec2 spend_knock(const throng_crowd *crowd, const tg_agent *agent,
                               const tg_intent *intent) {
    const throng_vec2 part = tg_knock_in(crowd, agent, intent->seconds);
    const throng_vec2 free = tg_box_nearest(intent->free_moves, part);
    throng_vec2 *knock = &tg_unit_of(crowd, agent)->knock;
    *knock = tg_without_dust((throng_vec2){free.x == part.x ? knock->x - part.x : 0,
                                           free.y == part.y ? knock->y - part.y : 0});
    return part;
}

void tg_handle(const throng_crowd *crowd, int32_t watcher) {
    const int32_t index = crowd->step.watchers.items[watcher];
    tg_agent *agent = &crowd->agents.items[index];
    const tg_intent *intent = &crowd->step.intents.items[watcher];
    tg_encounters *met = &crowd->step.encounters.items[watcher];
    throng_vec2 move = {0, 0};
    if (tg_has_momentum(agent)) {
        move = steer(crowd, agent, &crowd->step.discs.items[index], met, intent->seconds);
    } else if (agent->turns_slowly && tg_is_resting(agent)) {
        met->findings += tg_turn_at_rest(crowd, agent, intent->seconds) ? TG_TURNS_ON : 0;
    }
    if (agent->is_knocked) {
        move = tg_add(move, spend_knock(crowd, agent, intent));
    }
    met->first_move = tg_without_dust(tg_at_most(move, intent->longest_move));
}

void tg_recover(throng_crowd *crowd, tg_agent *agent) {
    agent->is_knocked = false;
    if (agent->mode == TG_HOLDING) {
        tg_event_held(agent);
        tg_agent_occupy(crowd, agent, 1);
    }
}
