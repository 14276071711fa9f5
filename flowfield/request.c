/* Requests: the handles through which a game holds fields. Nothing here solves anything. */
#include "flowfield/field.h"

throng_field_def throng_field_default_def(void) {
    return (throng_field_def){.solver = THRONG_SOLVER_EIKONAL, .coverage = THRONG_COVER_CORRIDOR};
}

throng_status tg_flow_find(const throng_flow *flow, throng_field handle, tg_request *request) {
    if (flow == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    if (!tg_slots_valid(&flow->request_slots, handle.index, handle.generation)) {
        return THRONG_STALE_HANDLE;
    }
    *request = flow->requests.items[handle.index];
    return request->field != NULL ? THRONG_OK : THRONG_NOT_FOUND;
}

static throng_status check_starts(const throng_flow *flow, const throng_vec2 *starts,
                                  int32_t count) {
    if (count < 0 || (count > 0 && starts == NULL)) {
        return THRONG_INVALID_ARGUMENT;
    }
    for (int32_t index = 0; index < count; index++) {
        TG_TRY(tg_check_position(&flow->grid->frame, starts[index]));
    }
    return THRONG_OK;
}

static tg_key start_key(const tg_layer *layer, throng_vec2 start) {
    return tg_layer_key(layer, tg_to_layer(layer, start));
}

/* A start that the field already serves needs no new route. */
static throng_status add_starts(const throng_flow *flow, tg_field *field, const throng_vec2 *starts,
                                int32_t count) {
    TG_TRY(TG_RESERVE_MORE(flow->allocator, &field->new_starts, count));
    for (int32_t index = 0; index < count; index++) {
        const tg_key key = start_key(tg_field_layer(field), starts[index]);
        if (!tg_keys_contain(&field->starts, key) || tg_field_code(field, key) == 0) {
            TG_APPEND(&field->new_starts, key);
        }
    }
    return THRONG_OK;
}

static tg_field *find_equal_field(const throng_flow *flow, const tg_network *network,
                                  const throng_field_def *def) {
    for (int32_t index = 0; index < flow->fields.count; index++) {
        tg_field *field = flow->fields.items[index];
        if (field->users > 0 && field->solver == def->solver && field->coverage == def->coverage &&
            tg_fields_match(field, network, &flow->goal)) {
            return field;
        }
    }
    return NULL;
}

static throng_status find_spare_field(throng_flow *flow, tg_field **spare) {
    for (int32_t index = 0; index < flow->fields.count; index++) {
        *spare = flow->fields.items[index];
        if ((*spare)->users == 0 && !(*spare)->record.has_route) {
            return THRONG_OK;
        }
    }
    TG_TRY(TG_RESERVE_MORE(flow->allocator, &flow->fields, 1));
    tg_field *field = tg_allocate(flow->allocator, 1, sizeof *field);
    uint16_t *numbers = tg_allocate_zeroed(flow->allocator, (size_t)flow->grid->frame.sector_count,
                                           sizeof *numbers);
    if (field == NULL || numbers == NULL) {
        TG_RELEASE_ALL(flow->allocator, field, numbers);
        return THRONG_OUT_OF_MEMORY;
    }
    *field = (tg_field){.plan = {.allocator = flow->allocator}, .sheet = {.numbers = numbers}};
    TG_APPEND(&flow->fields, field);
    *spare = field;
    return THRONG_OK;
}

/* Takes the goal from the flow's scratch space. A spare field's arrays are kept, but emptied. */
static void reuse_field(throng_flow *flow, tg_field *field, const tg_network *network,
                        const throng_field_def *def) {
    *field = (tg_field){.plan = field->plan,
                        .sheet = field->sheet,
                        .record = field->record,
                        .starts = {field->starts.items, 0, field->starts.capacity},
                        .new_starts = {field->new_starts.items, 0, field->new_starts.capacity},
                        .waiting = {field->waiting.items, 0, field->waiting.capacity},
                        .unfinished = {field->unfinished.items, 0, field->unfinished.capacity},
                        .solver = def->solver,
                        .coverage = def->coverage,
                        .priority = def->priority,
                        .turn = flow->turns++,
                        .needs_reset = true,
                        .old_goal = TG_NO_KEY};
    field->plan.network = network;
    field->plan.goal_cells.count = 0;
    field->plan.goal_islands.count = 0;
    field->plan.stand_ins.count = 0;
    TG_SWAP(tg_goal, field->plan.goal, flow->goal);
}

static throng_status provide_field(throng_flow *flow, const throng_field_def *def, tg_body body,
                                   tg_field **field) {
    tg_network *network = NULL;
    TG_TRY(tg_graph_provide(flow->graph, body, def->coverage == THRONG_COVER_CORRIDOR, &network));
    TG_TRY(tg_goal_set(&flow->goal, flow->allocator, network->layer, def->goal));
    *field = find_equal_field(flow, network, def);
    if (*field == NULL) {
        TG_TRY(find_spare_field(flow, field));
        reuse_field(flow, *field, network, def);
    }
    return add_starts(flow, *field, def->starts, def->start_count);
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
    TG_TRY(check_starts(flow, def->starts, def->start_count));
    uint32_t index = 0;
    TG_TRY(tg_slots_prepare(flow->allocator, &flow->request_slots, &index));
    TG_TRY(TG_RESERVE(flow->allocator, &flow->requests, flow->request_slots.generations.count));
    tg_field *held = NULL;
    TG_TRY(provide_field(flow, def, body, &held));

    held->users++;
    held->priority = tg_max(held->priority, def->priority);
    flow->requests.items[index] = (tg_request){held, body.margin};
    *field = (throng_field){index, tg_slots_take(&flow->request_slots)};
    return THRONG_OK;
}

throng_status throng_flow_extend(throng_flow *flow, throng_field field, const throng_vec2 *starts,
                                 int32_t count) {
    tg_request request;
    TG_TRY(tg_flow_find(flow, field, &request));
    TG_TRY(check_starts(flow, starts, count));
    return add_starts(flow, request.field, starts, count);
}

static throng_status replace_starts(const throng_flow *flow, tg_field *field,
                                    const throng_vec2 *starts, int32_t count) {
    TG_TRY(TG_RESERVE(flow->allocator, &field->starts, (int64_t)count * 2)); /* room to sort */
    field->starts.count = 0;
    for (int32_t index = 0; index < count; index++) {
        TG_APPEND(&field->starts, start_key(tg_field_layer(field), starts[index]));
    }
    field->drops_old_tiles = true;
    return tg_keys_make_set(flow->allocator, &field->starts);
}

throng_status throng_flow_aim(throng_flow *flow, throng_field field, throng_vec2 point,
                              const throng_vec2 *starts, int32_t count) {
    tg_request request;
    TG_TRY(tg_flow_find(flow, field, &request));
    if (request.field->plan.goal.kind != THRONG_GOAL_MOVING) {
        return THRONG_INVALID_ARGUMENT;
    }
    TG_TRY(tg_check_position(&flow->grid->frame, point));
    TG_TRY(check_starts(flow, starts, count));
    if (count > 0) {
        TG_TRY(replace_starts(flow, request.field, starts, count));
    }
    request.field->new_aim = tg_to_layer(tg_field_layer(request.field), point);
    request.field->has_new_aim = true;
    return THRONG_OK;
}

throng_status throng_flow_cancel(throng_flow *flow, throng_field field) {
    tg_request request;
    const throng_status status = tg_flow_find(flow, field, &request);
    if (status != THRONG_OK) {
        return status == THRONG_NOT_FOUND ? THRONG_OK : status;
    }
    flow->requests.items[field.index].field = NULL;
    if (--request.field->users == 0) {
        tg_cache_retire(flow, request.field);
    }
    return THRONG_OK;
}

throng_status throng_flow_release(throng_flow *flow, throng_field field) {
    TG_TRY(throng_flow_cancel(flow, field));
    tg_slots_give_back(&flow->request_slots, field.index);
    return THRONG_OK;
}

static throng_field_state state_of(const tg_field *field) {
    if (!field->has_been_ready) {
        return THRONG_FIELD_PENDING;
    }
    return tg_field_has_work(field) ? THRONG_FIELD_UPDATING : THRONG_FIELD_READY;
}

throng_status throng_flow_poll(const throng_flow *flow, throng_field field,
                               throng_field_info *info) {
    if (info == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    tg_request request;
    const throng_status status = tg_flow_find(flow, field, &request);
    if (status == THRONG_NOT_FOUND) {
        *info = (throng_field_info){.state = THRONG_FIELD_CANCELLED};
        return THRONG_OK;
    }
    TG_TRY(status);
    const tg_plan *plan = &request.field->plan;
    *info = (throng_field_info){state_of(request.field),
                                plan->goal_cells.count > 0 && plan->stand_ins.count == 0,
                                request.field->sheet.tiles.count};
    return THRONG_OK;
}
