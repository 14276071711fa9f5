/* Requests: the handles through which fields are held. Nothing here solves anything. Each call
 * makes all the room that it needs before it changes anything. */
#include "flowfield/service.h"

#include "grid/nearest.h"
#include "grid/ray.h"

/* Either places, or points on the ground. */
typedef struct start_list {
    const throng_place *places;
    const throng_vec2 *points;
    int32_t count;
    bool is_in_world; /* or else in the layer's cells */
} start_list;

throng_field_def throng_field_default_def(void) {
    return (throng_field_def){.solver = THRONG_SOLVER_EIKONAL, .coverage = THRONG_COVER_CORRIDOR};
}

throng_status tg_flow_find(const throng_flow *flow, throng_field handle, tg_request **request) {
    if (flow == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    if (!tg_slots_valid(&flow->request_slots, handle.index, handle.generation)) {
        return THRONG_STALE_HANDLE;
    }
    *request = flow->requests.items[handle.index];
    return *request != NULL ? THRONG_OK : THRONG_NOT_FOUND;
}

void tg_request_destroy(const throng_flow *flow, tg_request *request) {
    if (request != NULL) {
        TG_RELEASE_ALL(flow->allocator, request->starts.items, request);
    }
}

static start_list world_points(const throng_vec2 *points, int32_t count) {
    return (start_list){.points = points, .count = count, .is_in_world = true};
}

static start_list world_places(const throng_place *places, int32_t count) {
    return (start_list){.places = places, .count = count, .is_in_world = true};
}

static throng_place start_at(start_list starts, int32_t index) {
    if (starts.points != NULL) {
        return (throng_place){starts.points[index], 0};
    }
    return starts.places != NULL ? starts.places[index] : (throng_place){{0, 0}, 0};
}

static throng_status check_starts(const throng_flow *flow, start_list starts) {
    if (starts.count < 0 || (starts.count > 0 && starts.places == NULL && starts.points == NULL)) {
        return THRONG_INVALID_ARGUMENT;
    }
    for (int32_t index = 0; index < starts.count; index++) {
        TG_TRY(tg_check_place(&flow->grid->frame, start_at(starts, index)));
    }
    return THRONG_OK;
}

static void take_starts(tg_request *request, start_list starts, tg_need need) {
    const tg_network *network = request->field->plan.network;
    for (int32_t index = 0; index < starts.count; index++) {
        const throng_place given = start_at(starts, index);
        const throng_place start =
            starts.is_in_world ? tg_field_place(request->field, given) : given;
        const tg_key key = tg_start_key(network, start.level, start.position);
        if (key != TG_NO_KEY) {
            tg_request_add_start(request, key, need);
        }
    }
}

static throng_status make_room_for_starts(const throng_flow *flow, tg_request *request,
                                          int32_t count) {
    TG_TRY(tg_table_reserve_more(flow->allocator, &request->starts, count));
    return tg_demand_make_room(flow, request->field, count);
}

static throng_status make_room_for_slot(throng_flow *flow) {
    TG_TRY(tg_slots_reserve(flow->allocator, &flow->request_slots));
    return TG_RESERVE_MORE(flow->allocator, &flow->requests, flow->request_slots.vacant.count == 0);
}

/* A draft is a request with all the memory that it needs, which the flow does not know of yet. The
 * goal is in the scratch space, and the network is NULL if it has yet to be made. */
static throng_status draft_request(throng_flow *flow, const tg_network *network,
                                   const throng_field_def *def, tg_request **draft) {
    TG_TRY(make_room_for_slot(flow));
    tg_request *request = tg_allocate(flow->allocator, 1, sizeof *request);
    if (request == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    *request = (tg_request){.rank.priority = def->priority,
                            .field = tg_roster_find(&flow->roster, network, &flow->scratch.goal,
                                                    def->solver, def->coverage),
                            .margin = TG_LEAST_MARGIN};
    *draft = request;
    if (request->field == NULL) {
        TG_TRY(tg_roster_make_room(flow));
        TG_TRY(tg_field_create(flow, &request->field));
        request->field->solver = def->solver;
        request->field->coverage = def->coverage;
    }
    TG_TRY(TG_RESERVE_MORE(flow->allocator, &request->field->demand.requests, 1));
    return make_room_for_starts(flow, request, def->start_count);
}

static void discard_draft(throng_flow *flow, tg_request *draft) {
    if (draft != NULL && draft->field != NULL && draft->field->demand.requests.count == 0) {
        tg_field_destroy(flow, draft->field);
    }
    tg_request_destroy(flow, draft);
}

static throng_field take_slot(throng_flow *flow, tg_request *request) {
    uint32_t index = 0;
    (void)tg_slots_prepare(flow->allocator, &flow->request_slots, &index);
    flow->requests.count = flow->request_slots.generations.count;
    flow->requests.items[index] = request;
    return (throng_field){index, tg_slots_take(&flow->request_slots)};
}

static throng_field submit_draft(throng_flow *flow, tg_request *draft, const tg_network *network,
                                 start_list starts) {
    tg_field *field = draft->field;
    if (field->demand.requests.count > 0) {
        tg_field_check_out(flow, field);
    } else {
        field->plan.network = network;
        TG_SWAP(tg_goal, field->plan.goal, flow->scratch.goal);
        field->ticket.rank.turn = flow->queue.turns++;
        tg_roster_add(&flow->roster, field);
    }
    tg_ranking_add(&field->demand.requests, &draft->rank);
    take_starts(draft, starts, TG_NEEDS_ROUTE);
    tg_field_check_in(flow, field);
    return take_slot(flow, draft);
}

/* Providing a network can change the graph, so it is the last step that may fail. Until then the
 * goal is set on a class's own layer, which takes the same room. */
static throng_status draft_for_body(throng_flow *flow, const throng_field_def *def, tg_body body,
                                    tg_network **network, tg_request **draft) {
    const tg_network *known = tg_graph_network(flow->graph, body);
    const tg_layer *layer = known != NULL ? known->layer : &flow->grid->classes[0].layer;
    TG_TRY(tg_goal_set(&flow->scratch.goal, flow->allocator, layer, def->goal));
    TG_TRY(draft_request(flow, known != NULL ? known->occupied : NULL, def, draft));
    (*draft)->margin = body.margin;
    TG_TRY(tg_graph_provide(flow->graph, body, def->coverage == THRONG_COVER_CORRIDOR, network));
    return known != NULL
               ? THRONG_OK
               : tg_goal_set(&flow->scratch.goal, flow->allocator, (*network)->layer, def->goal);
}

throng_status throng_flow_request(throng_flow *flow, const throng_field_def *def,
                                  throng_field *field) {
    if (flow == NULL || def == NULL || field == NULL ||
        (uint32_t)def->solver > THRONG_SOLVER_DIJKSTRA ||
        (uint32_t)def->coverage > THRONG_COVER_MAP_COSTS) {
        return THRONG_INVALID_ARGUMENT;
    }
    tg_body body;
    TG_TRY(tg_body_of(flow->grid, def->mover, &body));
    TG_TRY(tg_goal_check(&flow->grid->frame, def->goal));
    const start_list starts = world_points(def->starts, def->start_count);
    TG_TRY(check_starts(flow, starts));
    tg_network *network = NULL;
    tg_request *draft = NULL;
    const throng_status status = draft_for_body(flow, def, body, &network, &draft);
    if (status != THRONG_OK) {
        discard_draft(flow, draft);
        return status;
    }
    *field = submit_draft(flow, draft, network->occupied, starts);
    return THRONG_OK;
}

throng_status tg_flow_request(throng_flow *flow, const tg_network *network, const tg_goal *goal,
                              const throng_place *starts, int32_t count, int32_t priority,
                              throng_field *handle) {
    TG_TRY(tg_goal_copy(&flow->scratch.goal, flow->allocator, goal));
    throng_field_def def = throng_field_default_def();
    def.start_count = count;
    def.priority = priority;
    tg_request *draft = NULL;
    const throng_status status = draft_request(flow, network, &def, &draft);
    if (status != THRONG_OK) {
        discard_draft(flow, draft);
        return status;
    }
    *handle = submit_draft(flow, draft, network, (start_list){.places = starts, .count = count});
    return THRONG_OK;
}

static throng_status add_starts(throng_flow *flow, tg_request *request, start_list starts) {
    TG_TRY(make_room_for_starts(flow, request, starts.count));
    tg_field_check_out(flow, request->field);
    take_starts(request, starts, TG_NEEDS_ROUTE);
    tg_field_check_in(flow, request->field);
    return THRONG_OK;
}

static throng_status extend(throng_flow *flow, throng_field field, start_list starts) {
    tg_request *request = NULL;
    TG_TRY(tg_flow_find(flow, field, &request));
    TG_TRY(check_starts(flow, starts));
    return add_starts(flow, request, starts);
}

throng_status throng_flow_extend(throng_flow *flow, throng_field field, const throng_vec2 *starts,
                                 int32_t count) {
    return extend(flow, field, world_points(starts, count));
}

throng_status throng_flow_extend_at(throng_flow *flow, throng_field field,
                                    const throng_place *starts, int32_t count) {
    return extend(flow, field, world_places(starts, count));
}

throng_status tg_flow_add_starts(throng_flow *flow, throng_field handle, const throng_place *starts,
                                 int32_t count) {
    tg_request *request = NULL;
    TG_TRY(tg_flow_find(flow, handle, &request));
    return add_starts(flow, request, (start_list){.places = starts, .count = count});
}

/* The new starts go in first, so that a sector which has both kinds never seems to empty. */
static throng_status replace_starts(throng_flow *flow, tg_request *request, start_list starts) {
    tg_field *field = request->field;
    tg_table other = {0};
    TG_TRY(tg_demand_make_room(flow, field, starts.count));
    TG_TRY(tg_table_reserve_more(flow->allocator, &other, starts.count));
    TG_SWAP(tg_table, request->starts, other);
    tg_field_check_out(flow, field);
    take_starts(request, starts, TG_NEEDS_DIRECTION);
    tg_field_withdraw_starts(field, &other);
    /* A goal that moves leaves tiles behind too, even if no start does. */
    field->demand.has_lost_starts |= field->plan.goal.kind == THRONG_GOAL_MOVING;
    tg_field_check_in(flow, field);
    tg_table_free(flow->allocator, &other);
    return THRONG_OK;
}

throng_status tg_flow_replace_starts(throng_flow *flow, throng_field handle,
                                     const throng_place *starts, int32_t count) {
    tg_request *request = NULL;
    TG_TRY(tg_flow_find(flow, handle, &request));
    return replace_starts(flow, request, (start_list){.places = starts, .count = count});
}

throng_status tg_flow_aim(throng_flow *flow, throng_field handle, throng_place place) {
    tg_request *request = NULL;
    TG_TRY(tg_flow_find(flow, handle, &request));
    tg_field *field = request->field;
    TG_ASSERT(field->plan.goal.kind == THRONG_GOAL_MOVING);
    tg_field_check_out(flow, field);
    field->aim.point = place.position;
    field->aim.level = place.level;
    field->aim.is_pending = true;
    tg_field_check_in(flow, field);
    return THRONG_OK;
}

static throng_status aim(throng_flow *flow, throng_field field, throng_place place,
                         start_list starts) {
    tg_request *request = NULL;
    TG_TRY(tg_flow_find(flow, field, &request));
    if (request->field->plan.goal.kind != THRONG_GOAL_MOVING) {
        return THRONG_INVALID_ARGUMENT;
    }
    TG_TRY(tg_check_place(&flow->grid->frame, place));
    TG_TRY(check_starts(flow, starts));
    if (starts.count > 0) {
        TG_TRY(replace_starts(flow, request, starts));
    }
    place.position = tg_to_layer(tg_field_layer(request->field), place.position);
    return tg_flow_aim(flow, field, place);
}

throng_status throng_flow_aim(throng_flow *flow, throng_field field, throng_vec2 point,
                              const throng_vec2 *starts, int32_t count) {
    return aim(flow, field, (throng_place){point, 0}, world_points(starts, count));
}

throng_status throng_flow_aim_at(throng_flow *flow, throng_field field, throng_place place,
                                 const throng_place *starts, int32_t count) {
    return aim(flow, field, place, world_places(starts, count));
}

throng_status throng_flow_cancel(throng_flow *flow, throng_field field) {
    tg_request *request = NULL;
    const throng_status status = tg_flow_find(flow, field, &request);
    if (status != THRONG_OK) {
        return status == THRONG_NOT_FOUND ? THRONG_OK : status;
    }
    tg_field *held = request->field;
    tg_field_check_out(flow, held);
    tg_ranking_remove(&held->demand.requests, &request->rank);
    if (held->demand.requests.count > 0) {
        tg_field_withdraw_starts(held, &request->starts);
        tg_field_check_in(flow, held);
    } else {
        tg_roster_remove(&flow->roster, held);
        tg_cache_keep(flow, held);
        tg_field_destroy(flow, held);
    }
    flow->requests.items[field.index] = NULL;
    tg_request_destroy(flow, request);
    return THRONG_OK;
}

throng_status throng_flow_release(throng_flow *flow, throng_field field) {
    TG_TRY(throng_flow_cancel(flow, field));
    tg_slots_give_back(&flow->request_slots, field.index);
    return THRONG_OK;
}

static throng_field_state state_of(const tg_field *field) {
    if (!tg_field_has_been_ready(field)) {
        return THRONG_FIELD_PENDING;
    }
    return tg_field_has_work(field) ? THRONG_FIELD_UPDATING : THRONG_FIELD_READY;
}

static bool reaches_goal(const tg_request *request) {
    const tg_plan *plan = &request->field->plan;
    const tg_layer *layer = plan->network->layer;
    for (int32_t index = 0; plan->stand_ins.count > 0 && index < request->starts.count; index++) {
        tg_key key = request->starts.items[index].key;
        key = tg_layer_is_open(layer, key)
                  ? key
                  : tg_way_out_of_wall(layer, key, tg_plan_reaches_goal, plan);
        if (key == TG_NO_KEY || !tg_plan_reaches_goal(plan, key)) {
            return false;
        }
    }
    return plan->goal_cells.count > 0;
}

throng_status throng_flow_describe_field(const throng_flow *flow, throng_field field,
                                         throng_field_info *info) {
    if (info == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    tg_request *request = NULL;
    const throng_status status = tg_flow_find(flow, field, &request);
    if (status == THRONG_NOT_FOUND) {
        *info = (throng_field_info){.state = THRONG_FIELD_CANCELLED};
        return THRONG_OK;
    }
    TG_TRY(status);
    *info = (throng_field_info){state_of(request->field), reaches_goal(request),
                                request->field->tiling.tiles.count};
    return THRONG_OK;
}
