/* What the crowd may ask of a field. */
#include "flowfield/service.h"

const tg_field *tg_flow_field(const throng_flow *flow, throng_field handle) {
    tg_request *request = NULL;
    return tg_flow_find(flow, handle, &request) == THRONG_OK ? request->field : NULL;
}

const tg_network *tg_field_network(const tg_field *field) {
    return field->plan.network;
}

const tg_goal *tg_field_goal(const tg_field *field) {
    return &field->plan.goal;
}

bool tg_field_has_been_ready(const tg_field *field) {
    return field->version > 0;
}

bool tg_field_is_whole(const tg_field *field) {
    return field->phase == TG_PHASE_RESTING;
}

bool tg_field_is_settled(const tg_field *field) {
    return !tg_field_has_work(field);
}

uint32_t tg_field_version(const tg_field *field) {
    return field->version;
}

float tg_field_cost_at(const tg_field *field, throng_place place) {
    const tg_key key = tg_field_key(field, place);
    const float cost = tg_field_cost(field, key);
    return cost < TG_UNREACHED
               ? (cost - tg_field_tile(field, tg_key_sector(key))->goal_cost) / tg_field_unit(field)
               : INFINITY;
}

bool tg_field_ends_within(const tg_field *field, throng_place place, float cost) {
    const tg_goal *goal = &field->plan.goal;
    const bool has_short_cut = field->tiling.hops.count > 0 || field->plan.stand_ins.count > 0;
    /* Costs run between the middles of cells, so each end may be most of a cell nearer. */
    const float least = tg_box_distance(goal->box, place.position) - goal->range - 2;
    return (has_short_cut || least < cost) && tg_field_cost_at(field, place) < cost;
}

throng_vec2 tg_field_rough_direction(const tg_field *field, throng_place place) {
    return tg_normalise(tg_code_direction(tg_field_code(field, tg_field_key(field, place))));
}

bool tg_field_landing(const tg_field *field, throng_place place, throng_waypoint *landing) {
    const tg_layer *layer = tg_field_layer(field);
    const tg_key key = tg_field_key(field, place);
    const tg_hop *hop =
        tg_field_code(field, key) == TG_CODE_LINK ? tg_field_hop_from(field, key) : NULL;
    if (hop != NULL) {
        *landing = (throng_waypoint){tg_key_centre(&layer->frame, hop->to), hop->link,
                                     tg_key_level(&layer->frame, hop->to)};
    }
    return hop != NULL;
}

bool tg_field_reaches_goal(const tg_field *field, throng_place place) {
    const tg_layer *layer = tg_field_layer(field);
    const tg_key key = tg_field_key(field, place);
    return tg_layer_is_open(layer, key) && tg_plan_reaches_goal(&field->plan, key);
}

int32_t tg_field_tile_count(const tg_field *field) {
    return field->tiling.tiles.count;
}

int32_t tg_field_tile_sector(const tg_field *field, int32_t index) {
    return field->tiling.tiles.items[index]->sector;
}

bool tg_field_covers(const tg_field *field, int32_t sector) {
    return tg_field_tile(field, sector) != NULL;
}
