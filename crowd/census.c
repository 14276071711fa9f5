/* Which teams know of each unit. The map is cut into square blocks, and a team sees those in which
 * it has a unit, and the eight around each. */
#include "crowd/prices.h"

enum {
    BLOCK = 10 /* cells a side; so a team sees at least this far, and less than three times it */
};

#define CENSUS_PERIOD 0.5F

/* With a spare block all round the map, so that every block has neighbours. */
static int32_t blocks_in_row(const throng_crowd *crowd) {
    return crowd->grid->frame.width / BLOCK + 3;
}

static uint32_t *presence_at(const throng_crowd *crowd, throng_vec2 position) {
    const throng_cell cell = tg_cell_of(position);
    return &crowd->presence.items[(cell.y / BLOCK + 1) * blocks_in_row(crowd) + cell.x / BLOCK + 1];
}

static uint32_t teams_near(const throng_crowd *crowd, throng_vec2 position) {
    const uint32_t *middle = presence_at(crowd, position);
    const uint32_t *above = middle - blocks_in_row(crowd);
    const uint32_t *below = middle + blocks_in_row(crowd);
    return above[-1] | above[0] | above[1] | middle[-1] | middle[0] | middle[1] | below[-1] |
           below[0] | below[1];
}

void tg_census_enter(throng_crowd *crowd, const tg_agent *agent) {
    const bool is_slow = !tg_is_moving(agent) || agent->headway < 0.5F;
    if (!is_slow) {
        return;
    }
    const uint32_t own = 1U << tg_team_of(crowd, agent);
    const uint32_t known = agent->seen_by | own;
    const uint32_t blocked = tg_is_anchored(agent) ? known : tg_is_moving(agent) ? 0 : known & ~own;
    const uint32_t thronged = agent->is_crowded ? known : 0;
    if ((blocked | thronged) == 0) {
        return;
    }
    const tg_frame *frame = &crowd->grid->frame;
    const throng_cell cell = tg_cell_of(agent->position);
    const tg_span sectors =
        tg_sectors_near(frame, (tg_span){cell, cell}, (int32_t)agent->radius + 3);
    for (int32_t row = sectors.low.y; row <= sectors.high.y; row++) {
        for (int32_t column = sectors.low.x; column <= sectors.high.x; column++) {
            tg_census *census = &crowd->census.items[row * frame->columns + column];
            census->blockers |= blocked;
            census->throngs |= thronged;
        }
    }
}

static void note_order(const throng_crowd *crowd, const tg_agent *agent) {
    int32_t *sole = &tg_census_at(crowd, agent->position)->sole_order;
    const bool lags = agent->squad == TG_NONE ||
                      (agent->slot_kind == TG_NO_SLOT && agent->headway < 1 - 2 * TG_FREE_LAG);
    const int32_t order = lags ? TG_ANY_UNITS : agent->order;
    *sole = *sole == TG_NO_UNITS || *sole == order ? order : TG_ANY_UNITS;
}

throng_status tg_crowd_take_census(throng_crowd *crowd, float seconds) {
    if (crowd->census_in > seconds) {
        crowd->census_in -= seconds;
        return THRONG_OK;
    }
    const int32_t blocks = blocks_in_row(crowd) * (crowd->grid->frame.height / BLOCK + 3);
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->presence, blocks));
    memset(crowd->presence.items, 0, (size_t)blocks * sizeof *crowd->presence.items);
    for (int32_t sector = 0; sector < crowd->census.count; sector++) {
        crowd->census.items[sector] = (tg_census){0, 0, TG_NO_UNITS};
    }
    tg_agent *agents = crowd->agents.items;
    for (int32_t index = 0; index < crowd->agents.count; index++) {
        *presence_at(crowd, agents[index].position) |= 1U << tg_team_of(crowd, &agents[index]);
    }
    for (int32_t index = 0; index < crowd->agents.count; index++) {
        tg_agent *agent = &agents[index];
        agent->seen_by =
            (tg_is_moving(agent) ? 0 : agent->seen_by) | teams_near(crowd, agent->position);
        note_order(crowd, agent);
        tg_census_enter(crowd, agent);
    }
    crowd->census_in = CENSUS_PERIOD;
    return THRONG_OK;
}
