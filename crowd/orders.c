/* The calls that give orders. They only sort units into squads; routes come with the next update.
 */
#include "crowd/squads.h"

#include "base/sort.h"
#include "crowd/pursuit.h"
#include "crowd/slots.h"

throng_order_def throng_order_default_def(void) {
    return (throng_order_def){.formation = THRONG_FORMATION_PATCH, .spacing = 1.25F};
}

throng_goal tg_order_goal(const tg_order *order) {
    const tg_move *move = &order->command.move;
    return (throng_goal){(throng_goal_kind)move->goal_kind,
                         move->goal_low,
                         move->goal_high,
                         move->goal_radius,
                         order->cells.items,
                         order->cells.count};
}

/* A formation is the same order only if it is for the same units. */
static int32_t find_formation(const throng_crowd *crowd, const tg_command *command) {
    const tg_places *members = &crowd->members;
    const int32_t order = tg_order_index(crowd, tg_agent_of(crowd, members->items[0].item));
    if (order == TG_NONE || crowd->orders.items[order].member_count != members->count ||
        !tg_order_matches(&crowd->orders.items[order], command, NULL, 0)) {
        return TG_NONE;
    }
    for (int32_t index = 1; index < members->count; index++) {
        if (tg_order_index(crowd, tg_agent_of(crowd, members->items[index].item)) != order) {
            return TG_NONE;
        }
    }
    return order;
}

/* Lists the units once each, in the crowd's `members`, whatever order they were named in. */
static throng_status list_members(throng_crowd *crowd, const throng_unit *units, int32_t count) {
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->keys, count));
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->members, count));
    for (crowd->keys.count = 0; crowd->keys.count < count; crowd->keys.count++) {
        crowd->keys.items[crowd->keys.count] = units[crowd->keys.count].index;
    }
    TG_TRY(tg_keys_make_set(crowd->allocator, &crowd->keys));
    crowd->members.count = 0;
    for (int32_t index = 0; index < crowd->keys.count; index++) {
        const int32_t unit = (int32_t)crowd->keys.items[index];
        TG_APPEND(&crowd->members, ((tg_placed){tg_agent_of(crowd, unit)->position, 0, unit}));
    }
    return THRONG_OK;
}

/* Repeating an order changes nothing for those who have it. */
static void leave_out_members(throng_crowd *crowd, int32_t order) {
    const int32_t count = crowd->members.count;
    crowd->members.count = 0;
    for (int32_t index = 0; index < count; index++) {
        const tg_placed member = crowd->members.items[index];
        if (tg_order_index(crowd, tg_agent_of(crowd, member.item)) != order) {
            TG_APPEND(&crowd->members, member);
        }
    }
}

/* From here on a member's point holds its cluster and its network. */
static int compare_squads(const void *first, const void *second) {
    const tg_placed *one = first;
    const tg_placed *other = second;
    if (one->point.x != other->point.x || one->point.y != other->point.y) {
        return one->point.x < other->point.x ||
                       (one->point.x == other->point.x && one->point.y < other->point.y)
                   ? -1
                   : 1;
    }
    return one->item > other->item ? -1 : 1;
}

/* Returns how many squads there are. */
static int32_t sort_into_squads(throng_crowd *crowd) {
    tg_places *members = &crowd->members;
    for (int32_t index = 0; index < members->count; index++) {
        tg_placed *member = &members->items[index];
        member->point =
            (throng_vec2){member->rank, (float)tg_agent_of(crowd, member->item)->network};
    }
    tg_sort(members->items, members->count, sizeof(tg_placed), compare_squads);
    int32_t squads = 1;
    for (int32_t index = 1; index < members->count; index++) {
        squads += !tg_same_point(members->items[index].point, members->items[index - 1].point);
    }
    return squads;
}

/* Stragglers gather in one squad for each network. New squads are listed first, so the search is
 * short unless many groups have come since. */
static int32_t provide_squad(throng_crowd *crowd, int32_t order, int32_t network, bool is_group) {
    for (int32_t index = crowd->orders.items[order].first_squad; !is_group && index != TG_NONE;
         index = crowd->squads.items[index].next_squad) {
        if (!crowd->squads.items[index].is_group && crowd->squads.items[index].network == network) {
            return index;
        }
    }
    return tg_squad_make(crowd, order, network, is_group);
}

/* As a request for a field would, so that the game can search for these movers too. */
static throng_status prepare_movers(const throng_crowd *crowd) {
    for (int32_t index = 0; index < crowd->members.count; index++) {
        tg_network *network =
            tg_crowd_network(crowd, tg_agent_of(crowd, crowd->members.items[index].item)->network);
        if (!network->is_prepared) {
            const tg_body body = {network->class->number, network->layer->size, 0};
            TG_TRY(tg_graph_provide(crowd->graph, body, true, &network));
        }
    }
    return THRONG_OK;
}

static void enlist_members(throng_crowd *crowd, int32_t order) {
    const tg_placed *members = crowd->members.items;
    const bool has_formation = tg_has_formation(&crowd->orders.items[order]);
    int32_t squad = TG_NONE;
    for (int32_t index = 0; index < crowd->members.count; index++) {
        tg_agent *agent = tg_agent_of(crowd, members[index].item);
        tg_agent_dismiss(crowd, agent);
        if (index == 0 || !tg_same_point(members[index].point, members[index - 1].point)) {
            squad = provide_squad(crowd, order, agent->network,
                                  has_formation || members[index].rank > 0);
        }
        tg_squad_join(crowd, squad, agent);
    }
}

throng_status tg_give_order(throng_crowd *crowd, const throng_unit *units, int32_t count,
                            tg_command command, const throng_cell *cells, int32_t cell_count) {
    if (count == 0) {
        return THRONG_OK;
    }
    TG_TRY(list_members(crowd, units, count));
    command.team = tg_team_of(crowd, tg_agent_of(crowd, crowd->members.items[0].item));
    if (crowd->members.count == 1) {
        command.move.formation = THRONG_FORMATION_PATCH;
    }
    const bool has_formation = command.move.formation != THRONG_FORMATION_PATCH;
    int32_t order = has_formation ? find_formation(crowd, &command)
                                  : tg_order_find(crowd, &command, cells, cell_count);
    if (order != TG_NONE) {
        leave_out_members(crowd, order);
    }
    if (crowd->members.count == 0) {
        return THRONG_OK;
    }
    TG_TRY(has_formation ? THRONG_OK : tg_find_clusters(crowd));
    TG_TRY(tg_orders_reserve(crowd, cell_count, sort_into_squads(crowd)));

    TG_TRY(prepare_movers(crowd));

    const bool is_new = order == TG_NONE;
    order = is_new ? tg_order_make(crowd, &command, cells, cell_count) : order;
    enlist_members(crowd, order);
    if (is_new) {
        (command.kind == TG_PURSUIT ? tg_pursuit_begin
                                    : tg_arrival_begin)(crowd, &crowd->orders.items[order]);
    }
    return THRONG_OK;
}

static bool is_valid(const throng_order_def *def) {
    return def != NULL && def->goal.kind != THRONG_GOAL_MOVING &&
           (uint32_t)def->formation <= THRONG_FORMATION_KEEP &&
           (def->formation == THRONG_FORMATION_PATCH || def->goal.kind == THRONG_GOAL_POINT) &&
           tg_length(def->facing) < INFINITY && tg_within(def->spacing, 1, 100);
}

/* Leaves out what the goal's kind and the formation do not use, so that equal orders match. */
static tg_move move_of(const throng_order_def *def) {
    const throng_goal *goal = &def->goal;
    tg_move move = {
        .goal_kind = goal->kind, .formation = def->formation, .priority = def->priority};
    if (goal->kind != THRONG_GOAL_CELLS) {
        move.goal_low = goal->low;
        move.goal_high = goal->kind == THRONG_GOAL_RECTANGLE ? goal->high : goal->low;
        move.goal_radius = goal->kind != THRONG_GOAL_RECTANGLE ? goal->radius : 0;
    }
    if (def->formation != THRONG_FORMATION_PATCH) {
        move.facing = tg_normalise(def->facing);
        move.spacing = def->spacing;
    }
    return move;
}

throng_status throng_crowd_move(throng_crowd *crowd, const throng_unit *units, int32_t count,
                                const throng_order_def *def) {
    TG_TRY(is_valid(def) ? tg_check_units(crowd, units, count) : THRONG_INVALID_ARGUMENT);
    TG_TRY(tg_goal_check(&crowd->grid->frame, def->goal));
    const bool has_cells = def->goal.kind == THRONG_GOAL_CELLS;
    return tg_give_order(crowd, units, count, (tg_command){.kind = TG_MOVE, .move = move_of(def)},
                         has_cells ? def->goal.cells : NULL, has_cells ? def->goal.cell_count : 0);
}

throng_status throng_crowd_pursue(throng_crowd *crowd, const throng_unit *units, int32_t count,
                                  throng_unit target, float distance) {
    TG_TRY(tg_check_units(crowd, units, count));
    TG_TRY(tg_check_units(crowd, &target, 1));
    const tg_pursuit pursuit = {target, distance / crowd->grid->frame.cell_size};
    bool valid = tg_within(pursuit.distance, 0, THRONG_MAX_SIDE);
    for (int32_t index = 0; index < count; index++) {
        valid &= units[index].index != target.index;
    }
    if (!valid) {
        return THRONG_INVALID_ARGUMENT;
    }
    return tg_give_order(crowd, units, count, (tg_command){.kind = TG_PURSUIT, .pursuit = pursuit},
                         NULL, 0);
}

throng_status throng_crowd_hold(throng_crowd *crowd, const throng_unit *units, int32_t count) {
    TG_TRY(tg_check_units(crowd, units, count));
    for (int32_t index = 0; index < count; index++) {
        tg_agent *agent = tg_agent_of(crowd, (int32_t)units[index].index);
        if (agent->mode != TG_HOLDING) {
            tg_agent_dismiss(crowd, agent);
            tg_event_held(agent);
            tg_agent_occupy(crowd, agent, 1);
        }
    }
    return THRONG_OK;
}

throng_status throng_crowd_stop(throng_crowd *crowd, const throng_unit *units, int32_t count) {
    TG_TRY(tg_check_units(crowd, units, count));
    for (int32_t index = 0; index < count; index++) {
        tg_agent_dismiss(crowd, tg_agent_of(crowd, (int32_t)units[index].index));
    }
    return THRONG_OK;
}
