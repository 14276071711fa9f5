/* Sorts the units that are given an order into its squads. Routes come with the next update. */
#include "crowd/squads.h"

#include "base/sort.h"
#include "crowd/pursuit.h"
#include "crowd/slots.h"

/* They come in the order of their handles, whatever order they were named in. */
throng_status tg_list_recruits(throng_crowd *crowd, const throng_unit *units, int32_t count) {
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->keys, count));
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->recruits, count));
    for (crowd->keys.count = 0; crowd->keys.count < count; crowd->keys.count++) {
        crowd->keys.items[crowd->keys.count] = units[crowd->keys.count].index;
    }
    TG_TRY(tg_keys_make_set(crowd->allocator, &crowd->keys));
    crowd->recruits.count = 0;
    for (int32_t index = 0; index < crowd->keys.count; index++) {
        const tg_agent *agent = tg_agent_of(crowd, (int32_t)crowd->keys.items[index]);
        TG_APPEND(&crowd->recruits, ((tg_recruit){tg_collision_key(agent->collision), 0,
                                                  agent->network, agent->unit}));
    }
    return THRONG_OK;
}

static int32_t order_of_recruit(const throng_crowd *crowd, int32_t index) {
    return tg_agent_of(crowd, crowd->recruits.items[index].unit)->order;
}

/* It is the same order if it is for the same units, or if others have begun on the same brief. */
static int32_t find_private_order(const throng_crowd *crowd, const tg_brief *brief) {
    if (tg_is_order_for(crowd, brief->order, brief)) {
        return brief->order;
    }
    const int32_t order = order_of_recruit(crowd, 0);
    bool is_same = tg_is_order_for(crowd, order, brief) &&
                   crowd->orders.items[order].member_count == crowd->recruits.count;
    for (int32_t index = 1; is_same && index < crowd->recruits.count; index++) {
        is_same = order_of_recruit(crowd, index) == order;
    }
    return is_same ? order : TG_NONE;
}

/* Repeating an order changes nothing for those who have it. */
static void leave_out_members(throng_crowd *crowd, int32_t order) {
    int32_t kept = 0;
    for (int32_t index = 0; index < crowd->recruits.count; index++) {
        if (order_of_recruit(crowd, index) != order) {
            crowd->recruits.items[kept++] = crowd->recruits.items[index];
        }
    }
    crowd->recruits.count = kept;
}

static int compare_squads(const tg_recruit *one, const tg_recruit *other) {
    if (one->cluster != other->cluster) {
        return one->cluster < other->cluster ? -1 : 1;
    }
    if (one->network != other->network) {
        return one->network < other->network ? -1 : 1;
    }
    return (one->collision > other->collision) - (one->collision < other->collision);
}

static int compare_recruits(const void *first, const void *second) {
    const tg_recruit *one = first;
    const tg_recruit *other = second;
    const int by_squad = compare_squads(one, other);
    return by_squad != 0 ? by_squad : one->unit > other->unit ? -1 : 1;
}

static bool begins_squad(const throng_crowd *crowd, int32_t index) {
    return index == 0 ||
           compare_squads(&crowd->recruits.items[index - 1], &crowd->recruits.items[index]) != 0;
}

/* Returns how many squads there are. */
static int32_t sort_into_squads(throng_crowd *crowd) {
    tg_sort(crowd->recruits.items, crowd->recruits.count, sizeof(tg_recruit), compare_recruits);
    int32_t squads = 0;
    for (int32_t index = 0; index < crowd->recruits.count; index++) {
        squads += begins_squad(crowd, index);
    }
    return squads;
}

/* As a request for a field would, so that the game can search for these movers too. */
static throng_status prepare_movers(const throng_crowd *crowd) {
    for (int32_t index = 0; index < crowd->recruits.count; index++) {
        tg_network *network = tg_crowd_network(crowd, crowd->recruits.items[index].network);
        if (!network->is_prepared) {
            const tg_body body = {network->class->number, network->layer->size, 0};
            TG_TRY(tg_graph_provide(crowd->graph, body, true, &network));
        }
    }
    return THRONG_OK;
}

static void enlist(throng_crowd *crowd, int32_t order) {
    const bool has_formation = tg_has_formation(&crowd->orders.items[order]);
    int32_t squad = TG_NONE;
    for (int32_t index = 0; index < crowd->recruits.count; index++) {
        const tg_recruit *recruit = &crowd->recruits.items[index];
        tg_agent *agent = tg_agent_of(crowd, recruit->unit);
        tg_agent_leave_order(crowd, agent);
        if (begins_squad(crowd, index)) {
            squad = has_formation || recruit->cluster > 0
                        ? tg_squad_make(crowd, order, agent->network, true)
                        : tg_squad_provide(crowd, order, agent, false);
        }
        tg_squad_join(crowd, squad, agent);
    }
}

/* Ranks grow for latecomers, until they are laid out. To a kept shape each brings its place. */
static void take_in_members(throng_crowd *crowd, tg_order *order, bool is_new) {
    const bool has_ranks =
        tg_has_formation(order) && order->command.move.formation != THRONG_FORMATION_KEEP;
    if (is_new && tg_is_pursuit(order)) {
        tg_pursuit_begin(crowd, order);
    } else if (is_new || (has_ranks && order->arrival.formed_count == 0)) {
        tg_arrival_begin(crowd, order);
    }
    if (order->command.move.keeps_pace) {
        tg_limit_pace(crowd, order, INFINITY);
    }
}

throng_status tg_give_order(throng_crowd *crowd, tg_brief *brief) {
    if (crowd->recruits.count == 0) {
        return THRONG_OK;
    }
    const int32_t order = tg_is_private(&brief->command) ? find_private_order(crowd, brief)
                                                         : tg_order_find(crowd, brief);
    if (order != TG_NONE) {
        leave_out_members(crowd, order);
    }
    if (crowd->recruits.count == 0) {
        return THRONG_OK;
    }
    TG_TRY(brief->command.move.formation == THRONG_FORMATION_PATCH ? tg_find_clusters(crowd)
                                                                   : THRONG_OK);
    TG_TRY(tg_orders_reserve(crowd, brief->cells.count, sort_into_squads(crowd)));
    TG_TRY(prepare_movers(crowd));

    const bool is_new = order == TG_NONE;
    brief->order = is_new ? tg_order_make(crowd, brief) : order;
    enlist(crowd, brief->order);
    take_in_members(crowd, &crowd->orders.items[brief->order], is_new);
    return THRONG_OK;
}
