/* What a unit at one position should do. */
#include "flowfield/confine.h"

#include "grid/nearest.h"

static throng_steer head_for(throng_vec2 point, throng_vec2 target, throng_steer_state state) {
    return (throng_steer){tg_normalise(tg_subtract(target, point)), state, false};
}

static throng_steer lead_out(const tg_field *field, const tg_layer *view, throng_vec2 point) {
    /* Until the first plan, it is not known which side of a wall is the better. */
    if (!tg_field_has_been_ready(field)) {
        return (throng_steer){.state = THRONG_STEER_PENDING};
    }
    const tg_network *network = field->plan.network;
    const tg_key way_out =
        tg_way_out(view, network->walls, point, tg_plan_reaches_goal, &field->plan);
    return way_out != TG_NO_KEY ? head_for(point, tg_key_centre(&network->layer->frame, way_out),
                                           THRONG_STEER_ESCAPING)
                                : (throng_steer){.state = THRONG_STEER_NOWHERE};
}

static throng_steer steer_at_stop(const tg_field *field, float margin, throng_vec2 point,
                                  tg_key key, uint16_t code) {
    const tg_layer *layer = tg_field_layer(field);
    if (code == 0) {
        return (throng_steer){.state = tg_field_has_been_ready(field) ? THRONG_STEER_OUTSIDE
                                                                      : THRONG_STEER_PENDING};
    }
    if (code == TG_CODE_LINK) {
        return tg_field_hop_from(field, key) != NULL
                   ? head_for(point, tg_key_centre(&layer->frame, key), THRONG_STEER_LINK)
                   : (throng_steer){.state = THRONG_STEER_PENDING};
    }
    throng_steer steer =
        head_for(point, tg_goal_resting_point(&field->plan.goal, layer, key, margin),
                 code == TG_CODE_GOAL ? THRONG_STEER_ARRIVED : THRONG_STEER_NEAREST);
    steer.in_sight = code == TG_CODE_GOAL && tg_goal_is_point(&field->plan.goal) &&
                     tg_layer_weight(layer, key) == TG_PLAIN_WEIGHT && !tg_field_has_work(field);
    return steer;
}

/* For a cell from which no direction leads on. */
static throng_steer steer_halted(const tg_field *field, const tg_layer *view, float margin,
                                 throng_vec2 point) {
    const tg_key key = tg_layer_cell_key(view, tg_cell_of(point));
    if (!tg_layer_is_open(view, key)) {
        return lead_out(field, view, point);
    }
    const uint16_t code = tg_field_code(field, key);
    const bool is_barred = (code & TG_CODE_MOVES) != 0;
    return is_barred ? (throng_steer){.state = THRONG_STEER_PENDING}
                     : steer_at_stop(field, margin, point, key, code);
}

throng_steer tg_field_steer(const tg_field *field, float margin, throng_place place) {
    const tg_layer *layer = tg_layer_on(tg_field_layer(field), place.level);
    const throng_vec2 point = place.position;
    const throng_cell cell = tg_cell_of(point);
    if (!tg_holds_cell(&layer->frame, cell)) {
        return lead_out(field, layer, point);
    }
    tg_lookups lookups;
    tg_lookup_place(layer->frame.columns, point, &lookups, 0);
    if (tg_has_levels(layer)) {
        lookups.sectors[0] = (uint32_t)tg_key_sector(tg_layer_cell_key(layer, cell));
    }
    tg_lookup_read(&field->tiling, layer->sectors, &lookups, 0);
    tg_lookup_unpack(&lookups, 0);
    if (!tg_lookup_leads_on(&lookups, 0)) {
        return steer_halted(field, layer, margin, point);
    }
    const tg_vectors wish =
        vectors_normalise(tg_lookups_wish(&lookups, 0, field->plan.goal.box.low));
    const tg_vectors direction = vectors_normalise(tg_lookups_confine(&lookups, 0, wish, margin));
    return (throng_steer){{direction.x, direction.y},
                          THRONG_STEER_MOVING,
                          tg_load_in_sight(&lookups, 0) && !tg_field_has_work(field)};
}

throng_steer tg_field_steer_in_world(const tg_field *field, float margin, throng_place place) {
    const tg_layer *layer = tg_field_layer(field);
    if (!tg_holds_point(&layer->frame, tg_to_cells(&layer->frame, place.position))) {
        return (throng_steer){.state = THRONG_STEER_NOWHERE};
    }
    return tg_field_steer(field, margin, tg_field_place(field, place));
}
