/* Keeps a group wide. A field alone would draw every unit to the inside of each corner, so a squad
 * traces one route, its centreline, and measures the free ground to either side. Each unit keeps to
 * its own lane of that strip. Lanes only bend the field's direction, and never turn it back, so the
 * field still brings everyone home. */
#include "crowd/routes.h"

#include "crowd/prices.h"
#include "crowd/walls.h"

enum {
    SMOOTHING_PASSES = 8
};

/* The member nearest the middle of those that march. One that is cut off serves only if all are. */
static const tg_agent *find_guide(const throng_crowd *crowd, const tg_squad *squad) {
    throng_vec2 middle = {0, 0};
    float count = 0;
    TG_EACH_IN_SQUAD(crowd, squad, agent) {
        middle = tg_is_marching(agent) ? tg_between(middle, agent->position, 1 / ++count) : middle;
    }
    const tg_agent *guide = NULL;
    float least = INFINITY;
    TG_EACH_IN_SQUAD(crowd, squad, agent) {
        float distance = tg_is_marching(agent) ? tg_distance(agent->position, middle) : INFINITY;
        if (distance < least &&
            !tg_field_reaches_goal(squad->field, tg_place_in_layer(crowd, agent))) {
            distance += 2 * THRONG_MAX_SIDE;
        }
        guide = distance < least ? agent : guide;
        least = tg_min_float(distance, least);
    }
    return guide;
}

static throng_status trace(const throng_crowd *crowd, tg_squad *squad, throng_place place) {
    const tg_layer *layer = tg_crowd_network(crowd, squad->network)->layer;
    const int32_t steps_per_station = (int32_t)(squad->station_spacing * 2);
    const int32_t most_steps = tg_field_tile_count(squad->field) * TG_SECTOR_CELLS * 2;

    throng_vec2 heading = {1, 0};
    for (int32_t step = 0; step <= most_steps; step++) {
        const throng_steer steer = tg_field_steer(squad->field, squad->margin, place);
        throng_waypoint landing;
        const bool walks = steer.state == THRONG_STEER_MOVING;
        const bool jumps =
            steer.state == THRONG_STEER_LINK && tg_field_landing(squad->field, place, &landing);
        heading = walks ? steer.direction : heading;
        if (step % steps_per_station == 0 || !walks) {
            const tg_station station = {.point = tg_unshift(layer, place.position),
                                        .heading = heading,
                                        .level = (uint8_t)place.level};
            TG_TRY(TG_PUSH(crowd->allocator, &squad->centreline, station));
        }
        if (!walks && !jumps) {
            break;
        }
        place.position = jumps ? landing.position : tg_add(place.position, tg_scale(heading, 0.5F));
        place.level =
            jumps ? landing.level : tg_level_at(tg_layer_on(layer, place.level), place.position);
    }
    return THRONG_OK;
}

/* Spreads each turn over the stations around it, so that the outer lanes swing round in an arc. */
static void smooth_headings(tg_station *stations, int32_t count) {
    for (int32_t pass = 0; pass < SMOOTHING_PASSES; pass++) {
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

/* Whether the way from a station to the next is by a link. */
static bool is_at_link(const tg_squad *squad, const tg_station *station) {
    const throng_vec2 gap = tg_subtract(station[1].point, station->point);
    return tg_dot(gap, gap) > 2 * squad->station_spacing * squad->station_spacing;
}

static void taper(tg_station *station, const tg_station *neighbour, float step) {
    station->left = tg_max_float(station->left, neighbour->left - step);
    station->right = tg_min_float(station->right, neighbour->right + step);
}

float tg_room_beside(const tg_layer *layer, const tg_station *station, float side, float limit) {
    const tg_layer *view = tg_layer_on(layer, station->level);
    const throng_vec2 direction = tg_scale(tg_right_of(station->heading), side);
    const float free = tg_free_distance(view, station->point, direction, limit);
    const float dear = TG_DEAR_GROUND * tg_ground_cost_at(view, station->point);
    for (int32_t step = 1; (float)step < free - 1; step++) {
        const throng_vec2 point = tg_add(station->point, tg_scale(direction, (float)step));
        if (tg_within(tg_ground_cost_at(view, point), dear, THRONG_MAX_COST)) {
            return (float)step;
        }
    }
    return free;
}

static void measure_strip(tg_squad *squad, const tg_layer *layer) {
    tg_station *stations = squad->centreline.items;
    const int32_t count = squad->centreline.count;
    const float limit = 2 * squad->half_width + squad->margin;
    for (tg_station *station = stations; station < stations + count; station++) {
        station->left = squad->margin - tg_room_beside(layer, station, -1, limit);
        station->right = tg_room_beside(layer, station, 1, limit) - squad->margin;
    }
    tg_find_passages(squad);
    for (int32_t index = 1; index < count; index++) {
        if (is_at_link(squad, &stations[index - 1])) {
            stations[index - 1].left = stations[index - 1].right = 0;
        }
        taper(&stations[index], &stations[index - 1], squad->station_spacing * TG_LANE_TAPER);
    }
    for (int32_t index = count - 1; index > 0; index--) {
        taper(&stations[index - 1], &stations[index], squad->station_spacing * TG_LANE_TAPER);
    }
    /* Of that room, take the group's width, as near the centreline as may be. */
    for (tg_station *station = stations; station < stations + count; station++) {
        const float half =
            tg_clamp_float((station->right - station->left) / 2, 0, squad->half_width);
        const float middle = tg_clamp_float(0, station->left + half, station->right - half);
        station->left = middle - half;
        station->right = middle + half;
    }
}

static float squared_radii(const throng_crowd *crowd, const tg_squad *squad) {
    float sum = 0;
    TG_EACH_IN_SQUAD(crowd, squad, agent) {
        sum += agent->radius * agent->radius;
    }
    return sum;
}

/* Notes where each unit stands in the squad, seen along the start of its route. The centreline
 * is the middle lane, or each new order would shift the whole squad sideways. */
static void assign_lanes(const throng_crowd *crowd, tg_squad *squad) {
    const tg_station *first = &squad->centreline.items[0];
    float half = 0.05F;
    TG_EACH_IN_SQUAD(crowd, squad, agent) {
        agent->lane =
            tg_dot(tg_subtract(agent->position, first->point), tg_right_of(first->heading));
        half = tg_max_float(half, fabsf(agent->lane));
    }
    TG_EACH_IN_SQUAD(crowd, squad, agent) {
        agent->lane = (1 + agent->lane / half) / 2;
    }
    /* Unless it is to keep its shape, a scattered group draws together. */
    squad->half_width =
        crowd->orders.items[squad->order].command.move.formation == THRONG_FORMATION_KEEP
            ? tg_min_float(half, THRONG_MAX_RADIUS_CELLS)
            : tg_min_float(half, 1.75F * sqrtf(squared_radii(crowd, squad)));
    squad->first_heading = first->heading;
    squad->has_lanes = true;
}

static throng_status lay_centreline(throng_crowd *crowd, tg_squad *squad) {
    const tg_agent *guide = find_guide(crowd, squad);
    squad->centreline.count = 0;
    if (guide == NULL) {
        return THRONG_OK;
    }
    squad->station_spacing = (float)tg_max((int32_t)(sqrtf(squared_radii(crowd, squad)) / 3), 1);
    const throng_status status = trace(crowd, squad, tg_place_in_layer(crowd, guide));
    if (status != THRONG_OK) {
        squad->centreline.count = 0;
        return status;
    }
    smooth_headings(squad->centreline.items, squad->centreline.count);
    if (!squad->has_lanes) {
        assign_lanes(crowd, squad);
    }
    measure_strip(squad, tg_agent_layer(crowd, guide));
    TG_EACH_IN_SQUAD(crowd, squad, agent) {
        agent->station = 0;
    }
    return THRONG_OK;
}

static bool is_priced(const tg_network *overlay, const tg_station *station) {
    const throng_vec2 right = tg_right_of(station->heading);
    for (int32_t part = 0; part <= 4; part++) {
        const float offset = tg_mix(station->left, station->right, (float)part / 4);
        const throng_place place = {tg_add(station->point, tg_scale(right, offset)),
                                    station->level};
        if (tg_price_at(overlay, place) > TG_LANE_PRICE) {
            return true;
        }
    }
    return false;
}

static void note_hold_ups(const throng_crowd *crowd, tg_squad *squad) {
    float clear_ahead = INFINITY;
    for (int32_t index = squad->centreline.count - 1; index >= 0; index--) {
        tg_station *station = &squad->centreline.items[index];
        clear_ahead = is_priced(tg_crowd_network(crowd, squad->overlay), station)
                          ? 0
                          : clear_ahead + squad->station_spacing;
        station->is_held_up = clear_ahead < TG_LANE_HORIZON;
    }
}

throng_status tg_squad_review_centreline(throng_crowd *crowd, tg_squad *squad) {
    if (!squad->is_group || squad->field == NULL ||
        tg_is_pursuit(&crowd->orders.items[squad->order])) {
        return THRONG_OK;
    }
    const uint32_t revision = tg_crowd_network(crowd, squad->network)->revision;
    const bool is_outdated = revision != squad->centreline_revision &&
                             tg_field_version(squad->field) != squad->centreline_version;
    if ((squad->centreline.count == 0 || is_outdated) && tg_field_is_whole(squad->field)) {
        TG_TRY(lay_centreline(crowd, squad));
        squad->centreline_revision = revision;
        squad->centreline_version = tg_field_version(squad->field);
    }
    if (squad->overlay != TG_NONE) {
        note_hold_ups(crowd, squad);
    }
    if (squad->centreline.count > 0) {
        tg_note_oncoming(crowd, squad);
    }
    return THRONG_OK;
}

static bool has_passed(const tg_squad *squad, const tg_station *station, throng_vec2 position) {
    const tg_station *next = station + 1;
    return is_at_link(squad, station)
               ? tg_distance(position, next->point) < tg_distance(position, station->point)
               : tg_dot(tg_subtract(position, next->point), next->heading) > 0;
}

throng_vec2 tg_follow_lane(const tg_squad *squad, tg_agent *agent, throng_vec2 along_field) {
    const tg_station *stations = squad->centreline.items;
    const int32_t last = squad->centreline.count - 1;
    while (agent->station < last && has_passed(squad, &stations[agent->station], agent->position)) {
        agent->station++;
    }
    if (agent->station < last && stations[agent->station].is_two_way) {
        agent->keeps_right = true;
        return tg_keep_right(&stations[agent->station], agent, along_field);
    }
    if (agent->station >= last || stations[agent->station].is_held_up) {
        return along_field;
    }
    const tg_station *station = &stations[agent->station];
    const tg_station *ahead = &stations[tg_min(agent->station + 2, last)];
    const throng_vec2 right = tg_right_of(station->heading);
    const float sidestep = squad->courtesy.sidestep;
    const float astray = tg_mix(ahead->left, ahead->right, agent->lane) + sidestep -
                         tg_dot(tg_subtract(agent->position, station->point), right);
    /* One that has been stopped, or has taken another way, does better by the field. */
    if (tg_whole_stall(agent) > TG_STALL_ALLOWANCE ||
        fabsf(astray) > 2 * squad->half_width + 2 + fabsf(sidestep)) {
        return along_field;
    }
    const float steepest = sidestep != 0 ? TG_SIDESTEP_SLOPE : TG_LANE_SLOPE;
    const float slope = tg_clamp_float(astray * TG_LANE_GAIN, -steepest, steepest);
    const throng_vec2 course = tg_normalise(tg_add(station->heading, tg_scale(right, slope)));
    const float agreement = tg_dot(course, along_field);
    if (agreement < -TG_LEAST_AGREEMENT) {
        return along_field;
    }
    return agreement >= TG_LEAST_AGREEMENT
               ? course
               : tg_normalise(
                     tg_add(course, tg_scale(along_field, TG_LEAST_AGREEMENT - agreement)));
}
