/* The events that a game reads after an update. */
#include "crowd/state.h"

void tg_announce(throng_crowd *crowd, const tg_agent *agent, throng_event_kind kind) {
    const tg_unit *unit = tg_unit_of(crowd, agent);
    const throng_link link =
        kind >= THRONG_EVENT_ENTERED_LINK ? unit->crossing.link : (throng_link){0, 0};
    TG_APPEND(&crowd->events,
              ((throng_event){kind, tg_handle_of(crowd, agent), link, unit->settings.user}));
}

static void announce_state(throng_crowd *crowd, tg_agent *agent) {
    const throng_unit_state state = tg_state_of(crowd, agent);
    if (state != agent->reported && state >= THRONG_UNIT_STUCK && state <= THRONG_UNIT_NEAREST) {
        tg_announce(crowd, agent,
                    state == THRONG_UNIT_STUCK     ? THRONG_EVENT_STUCK
                    : state == THRONG_UNIT_ARRIVED ? THRONG_EVENT_ARRIVED
                                                   : THRONG_EVENT_NEAREST);
    }
    agent->reported = (uint8_t)state;
}

void tg_announce_states(throng_crowd *crowd) {
    const int32_t count = crowd->agents.count;
    for (int32_t index = 0; (index = tg_next_that_wants(crowd, index, count, TG_HAS_NEWS)) < count;
         index++) {
        announce_state(crowd, &crowd->agents.items[index]);
        crowd->wants.items[index] &= (uint8_t)~TG_HAS_NEWS;
    }
}

throng_status throng_crowd_events(const throng_crowd *crowd, const throng_event **events,
                                  int32_t *count) {
    if (crowd == NULL || events == NULL || count == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    *events = crowd->events.items;
    *count = crowd->is_mid_update ? 0 : crowd->events.count;
    return THRONG_OK;
}
