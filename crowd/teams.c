/* Teams. Once a team has a gate, its units take the class that the grid derives for that team, so
 * their routes and their walls are both as the team finds them. */
#include "crowd/ground.h"
#include "crowd/squads.h"
#include "crowd/walls.h"

throng_status throng_crowd_set_team(throng_crowd *crowd, int32_t player, int32_t team) {
    if (crowd == NULL || (uint32_t)player >= THRONG_MAX_PLAYERS ||
        (uint32_t)team >= THRONG_MAX_PLAYERS) {
        return THRONG_INVALID_ARGUMENT;
    }
    /* So that the next update looks at every unit's class again. */
    crowd->gate_teams = crowd->teams[player] == team ? crowd->gate_teams : 0;
    crowd->teams[player] = (uint8_t)team;
    return THRONG_OK;
}

int32_t tg_class_for_player(const throng_crowd *crowd, int32_t movement_class, int32_t player) {
    const int32_t plain = tg_class_without_team(movement_class);
    const int32_t team = crowd->teams[player];
    return plain != THRONG_FLYING_CLASS && tg_has_bit(crowd->grid->gate_teams, team)
               ? THRONG_TEAM_CLASS(plain, team)
               : plain;
}

/* One that stands in a gate which is no longer its own is set down beside it. */
static throng_status find_feet(throng_crowd *crowd, tg_agent *agent, int32_t former_network) {
    const tg_layer *layer = tg_agent_layer(crowd, agent);
    if (!tg_can_stand(layer, tg_shift(layer, agent->position), agent->margin)) {
        return tg_ground_set_down(crowd, agent, former_network);
    }
    agent->is_stranded = false;
    tg_agent_carry(crowd, agent, tg_place_of(agent));
    return THRONG_OK;
}

static throng_status change_class(throng_crowd *crowd, tg_agent *agent, int32_t movement_class) {
    tg_network *network = tg_crowd_network(crowd, agent->network);
    const tg_body body = {movement_class, network->layer->size, agent->margin};
    TG_TRY(tg_graph_provide(crowd->graph, body, network->is_prepared, &network));
    TG_TRY(tg_ground_reserve(crowd, network->index));
    TG_TRY(tg_orders_reserve(crowd, 0, 1));
    const int32_t former = agent->network;
    agent->network = network->index;
    const throng_status status = find_feet(crowd, agent, former);
    if (status != THRONG_OK) {
        agent->network = former;
        return status;
    }
    tg_ground_admit(crowd, agent);
    tg_squad_reseat(crowd, agent);
    return THRONG_OK;
}

throng_status tg_crowd_follow_gates(throng_crowd *crowd) {
    for (int32_t index = 0;
         crowd->gate_teams != crowd->grid->gate_teams && index < crowd->agents.count; index++) {
        tg_agent *agent = &crowd->agents.items[index];
        const int32_t present = tg_crowd_network(crowd, agent->network)->class->number;
        const int32_t wanted = tg_class_for_player(crowd, present, agent->player);
        TG_TRY(wanted != present ? change_class(crowd, agent, wanted) : THRONG_OK);
    }
    crowd->gate_teams = crowd->grid->gate_teams;
    return THRONG_OK;
}
