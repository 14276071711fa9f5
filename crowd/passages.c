/* Two-way traffic in passages. Two groups that each fill a passage would lock, so where a squad's
 * centreline is narrow and others are coming the other way, it keeps to the right half. */
#include "crowd/routes.h"

#include "crowd/levels.h"
#include "crowd/prices.h"

static const tg_station *nearest_narrow(const tg_stations *line, int32_t index, int32_t reach) {
    for (int32_t away = 1; away <= reach; away++) {
        if (index + away < line->count && line->items[index + away].setting == TG_IN_PASSAGE) {
            return &line->items[index + away];
        }
        if (index >= away && line->items[index - away].setting == TG_IN_PASSAGE) {
            return &line->items[index - away];
        }
    }
    return NULL;
}

void tg_find_passages(tg_squad *squad) {
    tg_stations *line = &squad->centreline;
    for (tg_station *station = line->items; station < line->items + line->count; station++) {
        const bool is_narrow =
            station->right - station->left < 2 * squad->half_width * TG_NARROW_SHARE;
        station->middle = (station->left + station->right) / 2;
        station->setting = is_narrow ? TG_IN_PASSAGE : TG_IN_THE_OPEN;
    }
    /* A queue must keep clear of those coming out, so a passage's middle runs on beyond its ends.
     */
    const int32_t reach = (int32_t)(squad->half_width / squad->station_spacing) + 2;
    for (int32_t index = 0; index < line->count; index++) {
        tg_station *station = &line->items[index];
        const tg_station *inside =
            station->setting == TG_IN_THE_OPEN ? nearest_narrow(line, index, reach) : NULL;
        if (inside != NULL) {
            const throng_vec2 right = tg_right_of(inside->heading);
            const throng_vec2 middle = tg_add(inside->point, tg_scale(right, inside->middle));
            station->middle = tg_clamp_float(tg_dot(tg_subtract(middle, station->point), right),
                                             -squad->half_width, squad->half_width);
            station->setting = TG_BY_PASSAGE;
        }
    }
}

typedef struct lookout {
    const throng_crowd *crowd;
    const tg_squad *squad;
    int32_t team;
    const tg_station *station;
    int32_t oncoming_count;
} lookout;

static bool count_traffic(void *context, int32_t index) {
    lookout *look = context;
    const tg_agent *agent = &look->crowd->agents.items[index];
    if (tg_is_under_way(agent) && agent->order != look->squad->order &&
        tg_meets(look->crowd, tg_first_in_squad(look->crowd, look->squad), agent) &&
        tg_is_known_to(look->crowd, agent, look->team) &&
        tg_are_level(look->crowd, (throng_place){look->station->point, look->station->level},
                     tg_place_of(agent))) {
        const float agreement = tg_dot(tg_course_of(look->crowd, agent), look->station->heading);
        look->oncoming_count += agreement < -TG_ONCOMING;
    }
    return true;
}

void tg_note_oncoming(const throng_crowd *crowd, const tg_squad *squad) {
    tg_station *stations = squad->centreline.items;
    int32_t first = squad->centreline.count;
    int32_t last = 0;
    TG_EACH_IN_SQUAD(crowd, squad, agent) {
        if (tg_is_marching(agent)) {
            first = tg_min(first, agent->station);
            last = tg_max(last, tg_min(agent->station, squad->centreline.count));
        }
    }
    last = tg_min(last + (int32_t)(TG_TWO_WAY_HORIZON / squad->station_spacing),
                  squad->centreline.count - 1);
    bool has_passage = false;
    for (int32_t index = first; index <= last; index++) {
        has_passage |= stations[index].setting != TG_IN_THE_OPEN;
    }
    lookout look = {
        .crowd = crowd, .squad = squad, .team = tg_team_of(crowd, tg_first_in_squad(crowd, squad))};
    float clear_ahead = INFINITY;
    for (int32_t index = last; has_passage && index >= first; index--) {
        tg_station *station = &stations[index];
        const int32_t count_before = look.oncoming_count;
        const float reach = (station->right - station->left + squad->station_spacing) / 2 + 1;
        look.station = station;
        (void)tg_visit_agents(crowd, tg_box_around(station->point, reach), count_traffic, &look);
        clear_ahead = look.oncoming_count > count_before ? 0 : clear_ahead + squad->station_spacing;
        station->is_two_way =
            station->setting != TG_IN_THE_OPEN && clear_ahead < TG_TWO_WAY_HORIZON;
    }
}

throng_vec2 tg_keep_right(const tg_station *station, const tg_agent *agent,
                          throng_vec2 along_field) {
    const throng_vec2 right = tg_right_of(station->heading);
    const float astray = station->middle + agent->radius * TG_RIGHT_ROOM -
                         tg_dot(tg_subtract(agent->position, station->point), right);
    const float agreement = tg_dot(along_field, station->heading);
    if (agreement < TG_LEAST_AGREEMENT || tg_whole_stall(agent) > TG_RIGHT_PATIENCE) {
        return along_field;
    }
    const throng_vec2 ahead = agreement > TG_RIGHT_AGREEMENT ? station->heading : along_field;
    return tg_normalise(
        tg_add(ahead, tg_scale(right, tg_clamp_float(astray * TG_RIGHT_GAIN, 0, TG_RIGHT_SLOPE))));
}
