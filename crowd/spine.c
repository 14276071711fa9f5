/* Keeps a group wide. A field alone would draw every unit to the inside of each corner, so a squad
 * traces one route, its spine, and measures the free ground to either side. Each unit then keeps to
 * its own lane of that band. Lanes only bend the field's direction, and never turn it back, so the
 * field still brings everyone home. */
#include "crowd/crowd.h"

/* The band narrows by no more than this for each cell along, so a group funnels in good time. */
#define TAPER 0.45F

static tg_unit *marcher(const throng_crowd *crowd, const tg_order *order, int32_t squad,
                        int32_t index) {
    tg_unit *unit = tg_member(crowd, order, index);
    return unit != NULL && unit->squad == squad && unit->mode == TG_MARCHING ? unit : NULL;
}

/* The marcher nearest the middle of them all, or NULL. */
static const tg_unit *find_guide(const throng_crowd *crowd, const tg_order *order, int32_t squad) {
    throng_vec2 middle = {0, 0};
    float count = 0;
    for (int32_t index = 0; index < order->members.count; index++) {
        const tg_unit *unit = marcher(crowd, order, squad, index);
        middle = unit != NULL ? tg_between(middle, unit->position, 1 / ++count) : middle;
    }
    const tg_unit *guide = NULL;
    for (int32_t index = 0; index < order->members.count; index++) {
        const tg_unit *unit = marcher(crowd, order, squad, index);
        if (unit != NULL && (guide == NULL || tg_distance(unit->position, middle) <
                                                  tg_distance(guide->position, middle))) {
            guide = unit;
        }
    }
    return guide;
}

/* A blocked goal counts as reached from the place nearest to it. */
static bool falls_short(const tg_field *field, throng_vec2 end) {
    const tg_layer *layer = tg_field_layer(field);
    const tg_goal *goal = &field->plan.goal;
    const tg_key nearest = tg_goal_nearest_cell(goal, layer, NULL);
    return field->plan.goal_cells.count > 0 || nearest == TG_NO_KEY ||
           tg_box_distance(goal->box, end) >
               tg_box_distance(goal->box, tg_key_centre(&layer->frame, nearest)) +
                   (float)layer->size;
}

static throng_status trace(const throng_crowd *crowd, tg_squad *squad, const tg_unit *guide) {
    const tg_field *field = squad->field;
    const tg_layer *layer = tg_field_layer(field);
    const int32_t steps_per_station = (int32_t)(squad->spacing * 2);
    const int32_t most_steps = field->sheet.tiles.count * TG_SECTOR * TG_SECTOR * 2;
    throng_vec2 point = tg_shift(layer, guide->position);
    throng_steer steer = {.direction = {1, 0}};
    for (int32_t step = 0; step <= most_steps; step++) {
        const throng_vec2 heading = steer.direction;
        const tg_key key = tg_layer_key(layer, point);
        steer = tg_field_steer(field, guide->margin, point);
        const tg_hop *hop = steer.state == THRONG_STEER_LINK ? tg_field_hop_from(field, key) : NULL;
        const bool goes_on = steer.state == THRONG_STEER_MOVING || hop != NULL;
        if (step % steps_per_station == 0 || !goes_on) {
            const tg_station station = {tg_unshift(layer, point),
                                        goes_on ? steer.direction : heading,
                                        .cost = tg_field_cost(field, key)};
            TG_TRY(TG_PUSH(crowd->allocator, &squad->spine, station));
        }
        if (!goes_on) {
            break;
        }
        point = hop != NULL ? tg_key_centre(&layer->frame, hop->to)
                            : tg_add(point, tg_scale(steer.direction, 0.5F));
    }
    const bool ended = steer.state == THRONG_STEER_ARRIVED || steer.state == THRONG_STEER_NEAREST;
    const throng_vec2 end = ended ? tg_goal_resting_point(&field->plan.goal, layer,
                                                          tg_layer_key(layer, point), guide->margin)
                                  : field->plan.goal.box.low;
    squad->destination = tg_unshift(layer, end);
    squad->falls_short = steer.state == THRONG_STEER_NEAREST && falls_short(field, end);
    return THRONG_OK;
}

/* Spreads each turn over the stations around it, so that the outer lanes swing round in an arc. */
static void smooth_headings(tg_station *stations, int32_t count) {
    for (int32_t pass = 0; pass < 8; pass++) {
        throng_vec2 before = stations[0].heading;
        for (int32_t index = 0; index < count; index++) {
            const throng_vec2 own = stations[index].heading;
            const throng_vec2 after = stations[tg_min(index + 1, count - 1)].heading;
            const throng_vec2 mean =
                tg_normalise(tg_add(tg_add(before, after), tg_scale(own, 1.1F)));
            stations[index].heading = tg_dot(mean, mean) > 0 ? mean : (throng_vec2){1, 0};
            before = own;
        }
    }
}

static void taper(tg_station *station, const tg_station *neighbour, float step) {
    station->left = tg_max_float(station->left, neighbour->left - step);
    station->right = tg_min_float(station->right, neighbour->right + step);
}

static void measure_band(tg_squad *squad, float margin) {
    const tg_layer *layer = tg_field_layer(squad->field);
    tg_station *stations = squad->spine.items;
    const float width = 2 * squad->half_width;
    for (int32_t index = 0; index < squad->spine.count; index++) {
        const throng_vec2 right = tg_right_of(stations[index].heading);
        const throng_vec2 point = stations[index].point;
        stations[index].left =
            margin - tg_free_distance(layer, point, tg_scale(right, -1), width + margin);
        stations[index].right = tg_free_distance(layer, point, right, width + margin) - margin;
    }
    for (int32_t index = 1; index < squad->spine.count; index++) {
        taper(&stations[index], &stations[index - 1], squad->spacing * TAPER);
    }
    for (int32_t index = squad->spine.count - 1; index > 0; index--) {
        taper(&stations[index - 1], &stations[index], squad->spacing * TAPER);
    }
    /* Of that room, take the group's width, as near the spine as may be. */
    for (int32_t index = 0; index < squad->spine.count; index++) {
        tg_station *station = &stations[index];
        const float half =
            tg_clamp_float((station->right - station->left) / 2, 0, squad->half_width);
        const float middle = tg_clamp_float(0, station->left + half, station->right - half);
        station->left = middle - half;
        station->right = middle + half;
    }
}

/* Notes where each unit stands in the squad, seen along the start of its route. */
static void assign_lanes(const throng_crowd *crowd, const tg_order *order, int32_t number) {
    tg_squad *squad = &order->squads.items[number];
    const tg_station *first = &squad->spine.items[0];
    tg_box bounds = {{0, 0}, {0, 0}};
    for (int32_t pass = 0; pass < 2; pass++) {
        const throng_vec2 middle = tg_between(bounds.low, bounds.high, 0.5F);
        for (int32_t index = 0; index < order->members.count; index++) {
            tg_unit *unit = marcher(crowd, order, number, index);
            if (unit != NULL) {
                const throng_vec2 offset = tg_subtract(unit->position, first->point);
                const throng_vec2 place = {tg_dot(offset, tg_right_of(first->heading)),
                                           tg_dot(offset, first->heading)};
                bounds = tg_box_including(bounds, place);
                unit->lane = place.x - middle.x;
                unit->lead = place.y - middle.y;
            }
        }
    }
    squad->first_heading = first->heading;
    squad->lane_span = (bounds.high.x - bounds.low.x) / 2;
    /* Unless it is to keep its shape, a packed group loosens a little, and a scattered one draws
     * together. */
    const bool keeps = order->formation == THRONG_FORMATION_KEEP;
    squad->half_width = keeps ? tg_min_float(squad->lane_span, THRONG_MAX_RADIUS_CELLS)
                              : tg_min_float(1.2F * squad->lane_span, 1.5F * sqrtf(order->area));
}

static tg_island island_of(const tg_layer *layer, const tg_unit *unit) {
    return tg_island_at(layer, tg_layer_key(layer, tg_shift(layer, unit->position)));
}

throng_status tg_squad_lay_spine(throng_crowd *crowd, tg_order *order, int32_t squad) {
    tg_squad *laid = &order->squads.items[squad];
    const tg_unit *guide = find_guide(crowd, order, squad);
    if (guide == NULL) {
        return THRONG_OK;
    }
    laid->spine.count = 0;
    laid->spacing = (float)tg_max((int32_t)(sqrtf(order->area) / 4), 1);
    const throng_status status = trace(crowd, laid, guide);
    if (status != THRONG_OK) {
        laid->spine.count = 0;
        return status;
    }
    smooth_headings(laid->spine.items, laid->spine.count);
    if (!laid->has_lanes) {
        assign_lanes(crowd, order, squad);
        laid->has_lanes = true;
    }
    measure_band(laid, guide->margin);
    const tg_layer *layer = tg_field_layer(laid->field);
    for (int32_t index = 0; index < order->members.count; index++) {
        tg_unit *unit = tg_member(crowd, order, index);
        if (unit != NULL && unit->squad == squad) {
            unit->station =
                island_of(layer, unit) == island_of(layer, guide) ? 0 : laid->spine.count;
            unit->progress = unit->lead;
        }
    }
    laid->progress = 0;
    return THRONG_OK;
}
