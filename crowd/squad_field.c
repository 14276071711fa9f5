/* A squad's field. It starts on the bare network, where the flow can share and cache it, and moves
 * to an overlay of the squad's own once something is in the way. */
#include "crowd/routes.h"

#include "crowd/prices.h"
#include "crowd/pursuit.h"

/* How many units make a field cheaper than a path each. Those that came singly tend to be far
 * apart, and near their goal. */
enum {
    FIELD_FOR_GROUP = 8,
    FIELD_FOR_STRAGGLERS = 32
};

/* A game can end any request by guessing its handle. The squad then makes another. */
static const tg_field *look_up(const throng_crowd *crowd, throng_field *handle) {
    const tg_field *field = handle->generation != 0 ? tg_flow_field(crowd->flow, *handle) : NULL;
    *handle = field != NULL ? *handle : (throng_field){0, 0};
    return field;
}

void tg_squad_find_field(const throng_crowd *crowd, tg_squad *squad) {
    (void)look_up(crowd, &squad->next_handle);
    const tg_field *field = look_up(crowd, &squad->handle);
    squad->field = field != NULL && tg_field_has_been_ready(field) ? field : NULL;
}

static void release(const throng_crowd *crowd, throng_field *handle) {
    if (handle->generation != 0) {
        (void)throng_flow_release(crowd->flow, *handle);
    }
    *handle = (throng_field){0, 0};
}

void tg_squad_drop_field(throng_crowd *crowd, tg_squad *squad) {
    release(crowd, &squad->handle);
    release(crowd, &squad->next_handle);
    if (squad->overlay != TG_NONE) {
        tg_overlay_destroy(crowd->graph, tg_crowd_network(crowd, squad->overlay));
    }
    tg_release(crowd->allocator, squad->centreline.items);
    squad->centreline = (tg_stations){0};
    squad->overlay = TG_NONE;
    squad->field = NULL;
}

/* Leaves in the crowd's `places` where those who still need the field are. */
static throng_status list_starts(throng_crowd *crowd, const tg_squad *squad) {

    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->places, squad->member_count));
    crowd->places.count = 0;
    TG_EACH_IN_SQUAD(crowd, squad, agent) {
        if (tg_is_moving(agent) && agent->slot_kind == TG_NO_SLOT) {
            TG_APPEND(&crowd->places, tg_place_in_layer(crowd, agent));
        }
    }
    return THRONG_OK;
}

static throng_status request(throng_crowd *crowd, const tg_squad *squad, int32_t network,
                             throng_field *handle) {
    TG_TRY(list_starts(crowd, squad));
    TG_TRY(tg_squad_set_goal(crowd, squad, squad->aim));
    return tg_flow_request(crowd->flow, tg_crowd_network(crowd, network), &crowd->plan.goal,
                           crowd->places.items, crowd->places.count,
                           crowd->orders.items[squad->order].command.priority, handle);
}

static int32_t priced_network(const tg_squad *squad) {
    return squad->overlay != TG_NONE ? squad->overlay : squad->network;
}

/* A range is a circle, which cannot be moved, so a new field takes over. */
static throng_status follow_target(throng_crowd *crowd, tg_squad *squad) {
    const tg_agent *first = tg_first_in_squad(crowd, squad);
    const throng_vec2 aim = tg_pursuer_aim(crowd, first);
    const bool is_ranged = tg_is_ranged(&crowd->orders.items[squad->order]);
    if (!tg_aim_has_strayed(squad->aim, aim, first->position) ||
        (is_ranged && squad->next_handle.generation != 0)) {
        return THRONG_OK;
    }
    squad->aim = aim;
    if (is_ranged) {
        return request(crowd, squad, priced_network(squad), &squad->next_handle);
    }
    const throng_place point = {tg_shift(tg_agent_layer(crowd, first), aim),
                                tg_aim_level(crowd, squad, aim)};
    TG_TRY(tg_flow_aim(crowd->flow, squad->handle, point));
    return squad->next_handle.generation != 0 ? tg_flow_aim(crowd->flow, squad->next_handle, point)
                                              : THRONG_OK;
}

throng_status tg_squad_tend_field(throng_crowd *crowd, tg_squad *squad) {
    if (squad->handle.generation == 0) {
        return THRONG_OK;
    }
    if (squad->next_handle.generation != 0 &&
        tg_field_has_been_ready(tg_flow_field(crowd->flow, squad->next_handle))) {
        TG_SWAP(throng_field, squad->handle, squad->next_handle);
        release(crowd, &squad->next_handle);
        tg_squad_find_field(crowd, squad);
    }
    if (tg_is_pursuit(&crowd->orders.items[squad->order])) {
        return follow_target(crowd, squad);
    }
    return squad->is_group && squad->centreline.count == 0
               ? tg_squad_review_centreline(crowd, squad)
               : THRONG_OK;
}

static bool needs_field(const throng_crowd *crowd, const tg_squad *squad, int32_t unplaced_count) {
    const bool keeps_any =
        squad->handle.generation != 0 ||
        (tg_has_formation(&crowd->orders.items[squad->order]) && !squad->has_lanes);
    return unplaced_count >= (keeps_any         ? 1
                              : squad->is_group ? FIELD_FOR_GROUP
                                                : FIELD_FOR_STRAGGLERS);
}

/* The first field is priced from the start, so that nobody sets off for a door that is closed. */
static throng_status begin_field(throng_crowd *crowd, tg_squad *squad, int32_t *work) {
    if (tg_is_pursuit(&crowd->orders.items[squad->order])) {
        squad->aim = tg_pursuer_aim(crowd, tg_first_in_squad(crowd, squad));
    }
    TG_TRY(tg_price_squad(crowd, squad, work));
    return request(crowd, squad, priced_network(squad), &squad->handle);
}

throng_status tg_squad_review_field(throng_crowd *crowd, tg_squad *squad, int32_t unplaced_count,
                                    int32_t *work) {
    if (!needs_field(crowd, squad, unplaced_count)) {
        tg_squad_drop_field(crowd, squad);
        return THRONG_OK;
    }
    if (squad->handle.generation == 0) {
        return begin_field(crowd, squad, work);
    }
    /* New prices would only add to the work that it is waiting for. */
    if (squad->field == NULL || !tg_field_is_whole(squad->field)) {
        return THRONG_OK;
    }
    TG_TRY(tg_price_squad(crowd, squad, work));
    if (squad->overlay != TG_NONE && tg_field_network(squad->field)->index != squad->overlay &&
        squad->next_handle.generation == 0) {
        TG_TRY(request(crowd, squad, squad->overlay, &squad->next_handle));
    } else if (squad->overlay != TG_NONE || tg_is_pursuit(&crowd->orders.items[squad->order])) {
        TG_TRY(list_starts(crowd, squad));
        TG_TRY(tg_flow_replace_starts(crowd->flow, squad->handle, crowd->places.items,
                                      crowd->places.count));
    }
    return tg_squad_review_centreline(crowd, squad);
}

throng_status tg_squad_extend_field(throng_crowd *crowd, const tg_agent *agent) {
    const throng_place point = tg_place_in_layer(crowd, agent);
    return tg_flow_add_starts(crowd->flow, tg_squad_of(crowd, agent)->handle, &point, 1);
}
