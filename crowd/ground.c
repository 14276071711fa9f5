#include "crowd/ground.h"

#include "crowd/room.h"
#include "crowd/walls.h"

static int32_t rows_in_all(const throng_crowd *crowd) {
    return crowd->grid->frame.sector_count * TG_WINDOW;
}

throng_status tg_ground_reserve(throng_crowd *crowd, int32_t network) {
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->grounds, network + 1));
    while (crowd->grounds.count <= network) {
        TG_APPEND(&crowd->grounds, (tg_known_ground){0});
    }
    return TG_RESERVE(crowd->allocator, &crowd->grounds.items[network].open, rows_in_all(crowd));
}

static uint64_t *known_rows(const tg_known_ground *known, int32_t sector) {
    return known->open.items + (ptrdiff_t)sector * TG_WINDOW;
}

static void remember(tg_known_ground *known, const tg_layer *layer, bool everything) {
    for (int32_t sector = 0; sector < layer->frame.sector_count; sector++) {
        if (everything || layer->revisions[sector] > known->revision) {
            memcpy(known_rows(known, sector), layer->sectors[sector].ground.open,
                   TG_WINDOW * sizeof(uint64_t));
        }
    }
    known->revision = layer->revision;
}

void tg_ground_admit(throng_crowd *crowd, const tg_agent *agent) {
    tg_known_ground *known = &crowd->grounds.items[agent->network];
    const tg_layer *layer = tg_agent_layer(crowd, agent);
    if (known->open.count == 0) {
        known->open.count = rows_in_all(crowd);
        remember(known, tg_crowd_network(crowd, agent->network)->layer, true);
    }
    /* The ground may have opened since the last update, and may close again before the next. */
    const int32_t sector = tg_key_sector(tg_layer_key(layer, tg_shift(layer, agent->position)));
    for (int32_t y = 0; layer->revisions[sector] > known->revision && y < TG_WINDOW; y++) {
        known_rows(known, sector)[y] |= layer->sectors[sector].ground.open[y];
    }
}

typedef struct gathering {
    throng_crowd *crowd;
    int32_t network;
} gathering;

static bool list_if_affected(void *context, int32_t index) {
    const gathering *job = context;
    tg_agent *agent = &job->crowd->agents.items[index];
    agent->is_in_the_open = false;
    const tg_layer *layer = tg_agent_layer(job->crowd, agent);
    const throng_vec2 point = tg_shift(layer, agent->position);
    const bool is_affected = agent->network == job->network &&
                             (agent->is_stranded ? tg_layer_cell_is_open(layer, tg_cell_of(point))
                                                 : !tg_can_stand(layer, point, agent->margin));
    return !is_affected ||
           TG_PUSH(job->crowd->allocator, &job->crowd->keys, (uint32_t)index) == THRONG_OK;
}

/* Leaves a set of agents in the crowd's `keys`. */
static throng_status list_affected(throng_crowd *crowd, int32_t network) {
    const tg_known_ground *known = &crowd->grounds.items[network];
    const tg_layer *layer = tg_crowd_network(crowd, network)->layer;
    gathering job = {crowd, network};
    crowd->keys.count = 0;
    for (int32_t sector = 0; sector < layer->frame.sector_count; sector++) {
        const tg_box box = tg_sector_box(&layer->frame, sector);
        if (layer->revisions[sector] > known->revision &&
            memcmp(known_rows(known, sector), layer->sectors[sector].ground.open,
                   TG_WINDOW * sizeof(uint64_t)) != 0 &&
            !tg_visit_agents(crowd, box, list_if_affected, &job)) {
            return THRONG_OUT_OF_MEMORY;
        }
    }
    return tg_keys_make_set(crowd->allocator, &crowd->keys);
}

throng_status tg_ground_set_down(throng_crowd *crowd, tg_agent *agent, int32_t former_network) {
    const tg_layer *layer = tg_agent_layer(crowd, agent);
    const throng_vec2 point = tg_shift(layer, agent->position);
    tg_landing landing = {.agent = agent,
                          .near = tg_place_of(agent),
                          .reach = TG_SETTING_DOWN_REACH + agent->radius,
                          .once_open = crowd->grounds.items[former_network].open.items};
    if (tg_layer_cell_is_open(layer, tg_cell_of(point))) {
        landing.has_ground = true;
        landing.place = (throng_place){
            tg_unshift(layer, tg_push_clear(layer, point, agent->margin)), agent->level};
    } else {
        TG_TRY(tg_find_landing(crowd, &landing));
    }
    agent->is_stranded = !landing.has_ground;
    if (landing.has_ground) {
        tg_agent_carry(crowd, agent, landing.place);
    } else {
        agent->velocity = (throng_vec2){0, 0};
        agent->coasting = 0;
    }
    return THRONG_OK;
}

throng_status tg_crowd_follow_ground(throng_crowd *crowd) {
    for (int32_t network = 0; network < crowd->grounds.count; network++) {
        tg_known_ground *known = &crowd->grounds.items[network];
        if (known->open.count == 0 ||
            known->revision == tg_crowd_network(crowd, network)->layer->revision) {
            continue;
        }
        TG_TRY(list_affected(crowd, network));
        for (int32_t index = 0; index < crowd->keys.count; index++) {
            TG_TRY(
                tg_ground_set_down(crowd, &crowd->agents.items[crowd->keys.items[index]], network));
        }
        remember(known, tg_crowd_network(crowd, network)->layer, false);
    }
    return THRONG_OK;
}
