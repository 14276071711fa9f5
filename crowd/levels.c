#include "crowd/levels.h"

#include "crowd/ground.h"
#include "crowd/room.h"
#include "crowd/walls.h"
#include "grid/nearest.h"

bool tg_levels_meet(const throng_crowd *crowd, throng_place first, throng_place second) {
    /* Both must get the same answer. */
    if (first.level < second.level) {
        TG_SWAP(throng_place, first, second);
    }
    return tg_leads_to(tg_layer_on(&crowd->grid->classes[0].layer, first.level), first.position,
                       second.position, second.level);
}

static int32_t settled_level(const tg_layer *layer, throng_place place) {
    return tg_settle(&layer->frame, place.level,
                     tg_layer_cell(layer, tg_shift(layer, place.position)));
}

/* It may have fallen into water or onto a roof, so the way to firm ground leads through walls. */
static throng_status find_firm_ground(throng_crowd *crowd, tg_landing *landing) {
    const tg_layer *layer = tg_layer_on(tg_agent_layer(crowd, landing->agent), landing->near.level);
    const throng_vec2 point = tg_shift(layer, landing->near.position);
    tg_nearest nearest = tg_nearest_to(tg_box_around(point, 0));
    nearest.distance = landing->reach;
    tg_nearest_search(layer, &nearest);
    if (nearest.key == TG_NO_KEY) {
        return THRONG_OK;
    }
    const throng_cell cell = tg_key_cell(&layer->frame, nearest.key);
    landing->near = (throng_place){tg_unshift(layer, tg_nearest_in_cell(cell, point)),
                                   tg_key_level(&layer->frame, nearest.key)};
    return tg_find_landing(crowd, landing);
}

static throng_status drop(throng_crowd *crowd, tg_agent *agent, int32_t level) {
    const throng_place beneath = {agent->position, level};
    tg_landing landing = {
        .agent = agent, .near = beneath, .reach = TG_SETTING_DOWN_REACH + agent->radius};
    TG_TRY(tg_reserve_events(crowd, 1));
    TG_TRY(find_firm_ground(crowd, &landing));
    if (tg_is_resting(agent)) {
        tg_event_way_opened(agent);
    }
    agent->velocity = (throng_vec2){0, 0};
    agent->is_stranded = !landing.has_ground;
    tg_agent_carry(crowd, agent, landing.has_ground ? landing.place : beneath);
    tg_announce(crowd, agent, THRONG_EVENT_FELL);
    return THRONG_OK;
}

static throng_status settle_agent(throng_crowd *crowd, tg_agent *agent) {
    const tg_layer *layer = tg_agent_layer(crowd, agent);
    const int32_t level = settled_level(layer, tg_place_of(agent));
    tg_unit_of(crowd, agent)->slot_level = (uint8_t)settled_level(layer, tg_slot_of(crowd, agent));
    if (level == agent->level) {
        return THRONG_OK;
    }
    if (level < agent->level && level != tg_level_at(layer, tg_shift(layer, agent->position))) {
        return drop(crowd, agent, level);
    }
    tg_agent_carry(crowd, agent, (throng_place){agent->position, level});
    return THRONG_OK;
}

throng_status tg_crowd_follow_decks(throng_crowd *crowd) {
    const tg_levels *levels = crowd->grid->frame.levels;
    if (levels == NULL || levels->revision == crowd->deck_revision) {
        return THRONG_OK;
    }
    for (int32_t index = 0; index < crowd->agents.count; index++) {
        tg_agent *agent = &crowd->agents.items[index];
        TG_TRY(agent->collision.flies ? THRONG_OK : settle_agent(crowd, agent));
    }
    crowd->deck_revision = levels->revision;
    return THRONG_OK;
}
