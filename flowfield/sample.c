/* Reading a field: directions, targets, costs and tracks. */
#include "flowfield/lookup.h"
#include "flowfield/service.h"

enum {
    LEAST_BATCH = 3 /* fewer are quicker one by one */
};

static inline void sample(throng_simd simd, tg_sampling sampling, const throng_vec2 *positions,
                          int32_t count, throng_steer *steers) {
    if (count >= LEAST_BATCH) {
        TG_PICK_KERNEL(simd, tg_sample)(sampling, positions, count, steers);
        return;
    }
    for (int32_t index = 0; index < count; index++) {
        steers[index] = tg_sample_one(sampling, positions, index);
    }
}

static throng_status find_steerable(const throng_flow *flow, throng_field field,
                                    tg_request **request) {
    TG_TRY(tg_flow_find(flow, field, request));
    return (*request)->field->coverage != THRONG_COVER_MAP_COSTS ? THRONG_OK
                                                                 : THRONG_INVALID_ARGUMENT;
}

throng_status throng_flow_sample_many(const throng_flow *flow, throng_field field,
                                      const throng_vec2 *positions, int32_t count,
                                      throng_steer *steers) {
    if (count < 0 || (count > 0 && (positions == NULL || steers == NULL))) {
        return THRONG_INVALID_ARGUMENT;
    }
    tg_request *request = NULL;
    TG_TRY(find_steerable(flow, field, &request));
    const tg_sampling sampling = {request->field, request->margin, true, NULL};
    sample(flow->grid->runtime.simd, sampling, positions, count, steers);
    return THRONG_OK;
}

throng_status throng_flow_sample_at(const throng_flow *flow, throng_field field,
                                    const throng_place *places, int32_t count,
                                    throng_steer *steers) {
    TG_TRY(count == 0 || (count > 0 && places != NULL && steers != NULL) ? THRONG_OK
                                                                         : THRONG_INVALID_ARGUMENT);
    tg_request *request = NULL;
    TG_TRY(find_steerable(flow, field, &request));
    for (int32_t index = 0; index < count; index++) {
        TG_TRY(tg_is_level(places[index].level) ? THRONG_OK : THRONG_INVALID_ARGUMENT);
    }
    for (int32_t done = 0, size = 0; done < count; done += size) {
        throng_vec2 positions[TG_LOOKUPS];
        int32_t levels[TG_LOOKUPS];
        for (size = 0; size < tg_min(count - done, TG_LOOKUPS); size++) {
            positions[size] = places[done + size].position;
            levels[size] = places[done + size].level;
        }
        const tg_sampling sampling = {request->field, request->margin, true, levels};
        sample(flow->grid->runtime.simd, sampling, positions, size, steers + done);
    }
    return THRONG_OK;
}

void tg_field_steer_many(const tg_field *field, throng_simd simd, float margin,
                         const throng_vec2 *points, const int32_t *levels, int32_t count,
                         throng_steer *steers) {
    sample(simd, (tg_sampling){field, margin, false, levels}, points, count, steers);
}

throng_status throng_flow_sample(const throng_flow *flow, throng_field field, throng_vec2 position,
                                 throng_steer *steer) {
    return throng_flow_sample_many(flow, field, &position, 1, steer);
}

static throng_status find_target(const tg_request *request, throng_place place,
                                 throng_waypoint *target) {
    const tg_field *field = request->field;
    const tg_layer *layer = tg_field_layer(field);
    place = tg_field_place(field, place);
    const tg_key key = tg_field_key(field, place);
    const uint16_t code = tg_field_code(field, key);
    if (code == TG_CODE_GOAL || code == TG_CODE_STAND_IN) {
        const throng_vec2 rest =
            tg_goal_resting_point(&field->plan.goal, layer, key, request->margin);
        *target = (throng_waypoint){.position = tg_from_layer(layer, rest),
                                    .level = tg_key_level(&layer->frame, key)};
        return THRONG_OK;
    }
    if (!tg_field_landing(field, place, target)) {
        return THRONG_NOT_FOUND;
    }
    target->position = tg_from_layer(layer, target->position);
    return THRONG_OK;
}

throng_status throng_flow_target(const throng_flow *flow, throng_field field, throng_vec2 position,
                                 throng_waypoint *target) {
    if (target == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    tg_request *request = NULL;
    TG_TRY(find_steerable(flow, field, &request));
    TG_TRY(tg_check_position(&flow->grid->frame, position));
    return find_target(request, (throng_place){position, 0}, target);
}

static throng_status find_solved(const throng_flow *flow, throng_field field, const void *result,
                                 const tg_field **solved) {
    if (result == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    tg_request *request = NULL;
    TG_TRY(tg_flow_find(flow, field, &request));
    *solved = request->field;
    return tg_field_is_whole(*solved) ? THRONG_OK : THRONG_NOT_READY;
}

throng_status throng_flow_cost_at(const throng_flow *flow, throng_field field, throng_place place,
                                  float *cost) {
    const tg_field *solved = NULL;
    TG_TRY(find_solved(flow, field, cost, &solved));
    TG_TRY(tg_check_place(&flow->grid->frame, place));
    *cost = tg_field_cost_at(solved, tg_field_place(solved, place));
    return THRONG_OK;
}

throng_status throng_flow_cost(const throng_flow *flow, throng_field field, throng_vec2 position,
                               float *cost) {
    return throng_flow_cost_at(flow, field, (throng_place){position, 0}, cost);
}

throng_status throng_flow_copy_costs(const throng_flow *flow, throng_field field, float *costs) {
    const tg_field *solved = NULL;
    TG_TRY(find_solved(flow, field, costs, &solved));
    const tg_layer *layer = tg_field_layer(solved);
    for (int32_t y = 0; y < layer->frame.height; y++) {
        for (int32_t x = 0; x < layer->frame.width; x++) {
            const throng_vec2 centre = tg_shift(layer, tg_centre_of((throng_cell){x, y}));
            *costs++ = tg_field_cost_at(
                solved, (throng_place){centre, tg_layer_at(layer, 0, centre)->frame.level});
        }
    }
    return THRONG_OK;
}

static throng_waypoint waypoint_at(const tg_field *field, throng_place place) {
    return (throng_waypoint){.position = place.position,
                             .level = tg_field_place(field, place).level};
}

/* Adds the next waypoint, or lengthens the last leg if it goes straight on. False at the end. */
static bool trace_step(const tg_request *request, throng_waypoint *waypoints, throng_track *track,
                       throng_vec2 *heading) {
    const throng_vec2 here = waypoints[track->count - 1].position;
    const throng_place place = {here, waypoints[track->count - 1].level};
    const throng_steer steer = tg_field_steer_in_world(request->field, request->margin, place);
    track->end = steer.state;
    if (steer.state == THRONG_STEER_MOVING || steer.state == THRONG_STEER_ESCAPING) {
        const float stride = tg_field_layer(request->field)->frame.cell_size / 2;
        const throng_vec2 next = tg_add(here, tg_scale(steer.direction, stride));
        track->count -= tg_same_point(steer.direction, *heading) && !tg_same_point(next, here);
        waypoints[track->count++] = waypoint_at(request->field, (throng_place){next, place.level});
        *heading = steer.direction;
        return true;
    }
    throng_waypoint target;
    if (steer.state > THRONG_STEER_LINK || find_target(request, place, &target) != THRONG_OK) {
        return false;
    }
    if (!tg_same_point(target.position, here) || target.link.generation != 0) {
        waypoints[track->count++] = target;
    }
    *heading = (throng_vec2){0, 0};
    return steer.state == THRONG_STEER_LINK;
}

throng_status throng_flow_trace_at(const throng_flow *flow, throng_field field, throng_place start,
                                   throng_waypoint *waypoints, int32_t capacity,
                                   throng_track *track) {
    if (waypoints == NULL || capacity < 2 || track == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    tg_request *request = NULL;
    TG_TRY(find_steerable(flow, field, &request));
    TG_TRY(tg_check_place(&flow->grid->frame, start));
    waypoints[0] = waypoint_at(request->field, start);
    *track = (throng_track){.count = 1};
    throng_vec2 heading = {0, 0};
    while (trace_step(request, waypoints, track, &heading)) {
        if (track->count == capacity) {
            track->end = THRONG_STEER_MOVING;
            break;
        }
    }
    return THRONG_OK;
}

throng_status throng_flow_trace(const throng_flow *flow, throng_field field, throng_vec2 start,
                                throng_waypoint *waypoints, int32_t capacity, throng_track *track) {
    return throng_flow_trace_at(flow, field, (throng_place){start, 0}, waypoints, capacity, track);
}
