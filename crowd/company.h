/* A vector of agents and their neighbours, as avoidance sees them. For kernels. */
#ifndef TG_COMPANY_H
#define TG_COMPANY_H

#include "crowd/crowd.h"
#include "crowd/meeting.h"

typedef struct tg_company {
    tg_discs own;
    tg_intents intent;
    tg_lanes per_pace;
    tg_lanes close_count;
    tg_lanes crowding; /* from 0 for a unit alone to 1 for one in a throng */
    tg_mask is_inside_friend, is_troubled, is_exposed, meets_coaster, drops_back;
    tg_meeting meetings[TG_MOST_NEIGHBOURS];
    const throng_crowd_def *def;
    int32_t count; /* of meetings */
} tg_company;

#define TG_EACH_MEETING(around, met)                                                               \
    for (const tg_meeting *(met) = (around)->meetings;                                             \
         (met) < (around)->meetings + (around)->count; (met)++)

static inline void tg_gather(const throng_crowd *crowd, const tg_neighbours *neighbours,
                             int32_t first, int32_t lane, tg_company *around) {
    const int32_t *agents = &crowd->step.watchers.items[first + lane];
    const tg_discs own = around->own = tg_load_discs(crowd->step.discs.items, agents);
    around->def = &crowd->def;
    around->intent = tg_load_intents(&crowd->step.intents.items[first + lane]);
    around->per_pace = lanes_divide(lanes_all(1), lanes_at_least(around->intent.pace, 1e-6F));
    around->count = neighbours->most;
    around->close_count = lanes_all(0);
    around->is_inside_friend = around->is_troubled = around->meets_coaster = mask_all(false);
    around->drops_back = mask_all(false);
    tg_vectors lean = vectors_all(0);
    tg_lanes count = lanes_all(0);
    for (int32_t row = 0; row < neighbours->most; row++) {
        const tg_discs other =
            tg_load_discs(crowd->step.discs.items, neighbours->agents[row] + lane);
        const tg_meeting met = around->meetings[row] = tg_meet(&own, &around->intent, &other);
        const tg_mask is_close = lanes_less(met.gap, lanes_scale(met.contact, TG_CLOSE_GAP));
        around->close_count = lanes_add(around->close_count, lanes_where(is_close, lanes_all(1)));
        around->is_inside_friend = mask_or(around->is_inside_friend, met.is_inside);
        around->meets_coaster = mask_or(around->meets_coaster, other.coasts);
        around->drops_back = mask_or(around->drops_back, tg_drops_back(&own, &other, &met));
        const tg_mask is_quiet = mask_or(mask_and(met.is_mate, met.goes_along),
                                         mask_not(mask_or(own.moves, other.moves)));
        const tg_lanes closing = lanes_at_least(
            vectors_dot(vectors_subtract(own.velocity, other.velocity), met.normal), 0);
        const tg_lanes soon_gap = lanes_subtract(
            met.gap,
            lanes_multiply(closing, lanes_scale(around->intent.seconds, TG_MOST_COASTING_PERIOD)));
        const tg_lanes quiet_gap = lanes_select(
            is_quiet, lanes_scale(met.contact, -2 * TG_RESTING_OVERLAP), lanes_all(TG_QUIET_GAP));
        around->is_troubled =
            mask_or(around->is_troubled, mask_or(lanes_less(soon_gap, quiet_gap), met.is_inside));
        const tg_lanes is_there = lanes_where(lanes_below(met.gap, TG_NO_GAP), lanes_all(1));
        lean = vectors_add_scaled(lean, met.normal, is_there);
        count = lanes_add(count, is_there);
    }
    around->is_exposed =
        mask_or(lanes_below(count, 5),
                lanes_above(vectors_dot(lean, lean), TG_EXPOSING_LEAN * TG_EXPOSING_LEAN));
    around->crowding = lanes_at_most(lanes_scale(around->close_count, 1 / TG_THRONG), 1);
}

#endif
