#include "crowd/squads.h"

#include "crowd/routes.h"

throng_status tg_orders_reserve(throng_crowd *crowd, int32_t cell_count, int32_t squad_count) {
    TG_TRY(TG_RESERVE_MORE(crowd->allocator, &crowd->orders, 1));
    TG_TRY(TG_RESERVE_MORE(crowd->allocator, &crowd->squads, squad_count));
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->spare_cells, cell_count));
    return tg_order_table_reserve(crowd);
}

int32_t tg_order_make(throng_crowd *crowd, const tg_brief *brief) {
    int32_t index = crowd->vacant_order;
    if (index != TG_NONE) {
        crowd->vacant_order = crowd->orders.items[index].first_squad;
    } else {
        index = crowd->orders.count;
        TG_APPEND(&crowd->orders, (tg_order){0});
    }
    tg_order *order = &crowd->orders.items[index];
    *order = (tg_order){.command = brief->command, .pace = INFINITY, .first_squad = TG_NONE};
    if (brief->cells.count > 0) {
        TG_SWAP(tg_cells, order->cells, crowd->spare_cells);
        memcpy(order->cells.items, brief->cells.items,
               (size_t)brief->cells.count * sizeof(throng_cell));
        order->cells.count = brief->cells.count;
    }
    tg_order_table_add(crowd, index);
    return index;
}

static void end_order(throng_crowd *crowd, int32_t index) {
    tg_order *order = &crowd->orders.items[index];
    tg_order_table_remove(crowd, index);
    tg_release(crowd->allocator, order->cells.items);
    *order = (tg_order){.first_squad = crowd->vacant_order};
    crowd->vacant_order = index;
}

int32_t tg_squad_make(throng_crowd *crowd, int32_t order, int32_t network, bool is_group) {
    int32_t index = crowd->vacant_squad;
    if (index != TG_NONE) {
        crowd->vacant_squad = crowd->squads.items[index].next_squad;
    } else {
        index = crowd->squads.count;
        TG_APPEND(&crowd->squads, (tg_squad){0});
    }
    const int32_t next = crowd->orders.items[order].first_squad;
    crowd->squads.items[index] = (tg_squad){.order = order,
                                            .next_squad = next,
                                            .previous_squad = TG_NONE,
                                            .first_member = TG_NONE,
                                            .network = network,
                                            .view = TG_NONE,
                                            .is_group = is_group,
                                            .courtesy.free_run = INFINITY,
                                            .overlay = TG_NONE};
    if (next != TG_NONE) {
        crowd->squads.items[next].previous_squad = index;
    }
    crowd->orders.items[order].first_squad = index;
    return index;
}

static void end_squad(throng_crowd *crowd, int32_t index) {
    tg_squad *squads = crowd->squads.items;
    tg_squad *squad = &squads[index];
    tg_squad_drop_field(crowd, squad);
    if (squad->next_squad != TG_NONE) {
        squads[squad->next_squad].previous_squad = squad->previous_squad;
    }
    *(squad->previous_squad != TG_NONE ? &squads[squad->previous_squad].next_squad
                                       : &crowd->orders.items[squad->order].first_squad) =
        squad->next_squad;
    *squad = (tg_squad){.order = TG_NONE, .next_squad = crowd->vacant_squad};
    crowd->vacant_squad = index;
}

/* Stragglers gather in one squad for each network and collision. New squads are listed first, so
 * the search is short unless many groups have come since. */
int32_t tg_squad_provide(throng_crowd *crowd, int32_t order, const tg_agent *agent, bool is_group) {
    for (int32_t index = crowd->orders.items[order].first_squad; index != TG_NONE;
         index = crowd->squads.items[index].next_squad) {
        const tg_squad *squad = &crowd->squads.items[index];
        if (squad->is_group == is_group && squad->network == agent->network &&
            tg_collision_key(tg_first_in_squad(crowd, squad)->collision) ==
                tg_collision_key(agent->collision)) {
            return index;
        }
    }
    return tg_squad_make(crowd, order, agent->network, is_group);
}

static void link_member(throng_crowd *crowd, int32_t squad, tg_agent *agent) {
    tg_squad *joined = &crowd->squads.items[squad];
    TG_ASSERT(agent->network == joined->network);
    tg_unit *unit = tg_unit_of(crowd, agent);
    unit->previous_member = TG_NONE;
    unit->next_member = joined->first_member;
    if (unit->next_member != TG_NONE) {
        crowd->units.items[unit->next_member].previous_member = agent->unit;
    }
    joined->first_member = agent->unit;
    joined->member_count++;
    joined->margin = tg_max_float(joined->margin, agent->margin);
    tg_squad_wake(joined);
    agent->squad = squad;
    agent->order = joined->order;
    agent->is_pursuer = tg_is_pursuit(tg_order_of(crowd, agent));
}

static void unlink_member(throng_crowd *crowd, tg_agent *agent) {
    tg_squad *squad = tg_squad_of(crowd, agent);
    tg_unit *units = crowd->units.items;
    tg_unit *unit = &units[agent->unit];
    if (unit->next_member != TG_NONE) {
        units[unit->next_member].previous_member = unit->previous_member;
    }
    *(unit->previous_member != TG_NONE ? &units[unit->previous_member].next_member
                                       : &squad->first_member) = unit->next_member;
    unit->next_member = unit->previous_member = TG_NONE;
    if (--squad->member_count == 0) {
        end_squad(crowd, agent->squad);
    }
    agent->squad = agent->order = TG_NONE;
    agent->is_pursuer = false;
}

void tg_squad_join(throng_crowd *crowd, int32_t squad, tg_agent *agent) {
    TG_ASSERT(agent->squad == TG_NONE);
    link_member(crowd, squad, agent);
    tg_order_of(crowd, agent)->member_count++;
    tg_order_of(crowd, agent)->arrival.calls_left++;
    tg_event_ordered(agent);
    tg_reset_wants(crowd, agent);
}

void tg_squad_reseat(throng_crowd *crowd, tg_agent *agent) {
    if (agent->squad == TG_NONE) {
        return;
    }
    const tg_squad before = *tg_squad_of(crowd, agent);
    unlink_member(crowd, agent);
    link_member(crowd, tg_squad_provide(crowd, before.order, agent, before.is_group), agent);
    agent->station = 0;
    agent->route = TG_NO_ROUTE;
}

static void leave_order(throng_crowd *crowd, tg_agent *agent) {
    const int32_t index = agent->order;
    tg_order *order = &crowd->orders.items[index];
    unlink_member(crowd, agent);
    tg_unit *unit = tg_unit_of(crowd, agent);
    unit->offset = (throng_vec2){0, 0};
    unit->leash_growth = unit->shortfall = unit->depth = unit->baffled = 0;
    unit->returns = 0;
    if (order->command.move.keeps_pace) {
        tg_adapt_speed(crowd, agent);
    }
    if (--order->member_count == 0) {
        end_order(crowd, index);
    } else if (agent->slot_kind != TG_NO_SLOT && tg_has_cell_goal(order)) {
        /* Another may want its place. */
        order->arrival.calls_left = (uint32_t)order->member_count;
        *tg_wants_of(crowd, tg_first_in_order(crowd, order)) |= TG_WANTS_SLOT;
    } else if (agent->mode == TG_ARRIVED && tg_is_ranged(order)) {
        order->arrival.is_wanted = true;
    }
}

void tg_agent_leave_order(throng_crowd *crowd, tg_agent *agent) {
    tg_agent_occupy(crowd, agent, -1);
    if (agent->squad != TG_NONE) {
        leave_order(crowd, agent);
    }
}

void tg_agent_dismiss(throng_crowd *crowd, tg_agent *agent) {
    tg_agent_leave_order(crowd, agent);
    tg_event_dismissed(agent);
    tg_reset_wants(crowd, agent);
}
