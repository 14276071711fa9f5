/* The calls by which a game moves units itself. */
#include "crowd/queue.h"

static throng_status check_velocities(const throng_crowd *crowd, const throng_unit *units,
                                      const throng_vec2 *velocities, int32_t count) {
    TG_TRY(count == 0 || velocities != NULL ? tg_check_units(crowd, units, count)
                                            : THRONG_INVALID_ARGUMENT);
    for (int32_t index = 0; index < count; index++) {
        if (!(tg_length(velocities[index]) / crowd->grid->frame.cell_size <=
              THRONG_MAX_SPEED_CELLS)) {
            return THRONG_INVALID_ARGUMENT;
        }
    }
    return THRONG_OK;
}

static throng_vec2 in_cells(const throng_crowd *crowd, throng_vec2 velocity) {
    const float cell_size = crowd->grid->frame.cell_size;
    return tg_without_dust((throng_vec2){velocity.x / cell_size, velocity.y / cell_size});
}

throng_status throng_crowd_drive(throng_crowd *crowd, const throng_unit *units,
                                 const throng_vec2 *velocities, int32_t count) {
    TG_TRY(check_velocities(crowd, units, velocities, count));
    for (int32_t index = 0; index < count; index++) {
        tg_agent *agent = tg_agent_of(crowd, (int32_t)units[index].index);
        const throng_vec2 velocity = in_cells(crowd, velocities[index]);
        tg_unit_of(crowd, agent)->drive = velocity;
        if (velocity.x == 0 && velocity.y == 0) {
            tg_agent_release(crowd, agent);
        } else if (agent->mode != TG_DRIVEN) {
            tg_agent_release(crowd, agent);
            tg_event_driven(agent);
        }
    }
    return THRONG_OK;
}

throng_status throng_crowd_push(throng_crowd *crowd, const throng_unit *units,
                                const throng_vec2 *impulses, int32_t count) {
    TG_TRY(check_velocities(crowd, units, impulses, count));
    for (int32_t index = 0; index < count; index++) {
        tg_agent *agent = tg_agent_of(crowd, (int32_t)units[index].index);
        const throng_vec2 impulse = in_cells(crowd, impulses[index]);
        if (tg_is_aside(agent) || (impulse.x == 0 && impulse.y == 0)) {
            continue;
        }
        throng_vec2 *knock = &tg_unit_of(crowd, agent)->knock;
        *knock = tg_at_most(tg_add(*knock, tg_scale(impulse, TG_KNOCK_TIME)),
                            THRONG_MAX_SPEED_CELLS * TG_KNOCK_TIME);
        tg_agent_occupy(crowd, agent, -1);
        agent->is_knocked = true;
        agent->coasting = 0;
        *tg_wants_of(crowd, agent) &= (uint8_t)~TG_WANTS_RECOVERY;
    }
    return THRONG_OK;
}
