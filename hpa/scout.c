#include "hpa/scout.h"

#include "hpa/funnel.h"

#include <stdlib.h>

enum {
    NO_ROW = INT32_MIN,
    MOST_TRAILS = 1000 /* past this, a search by cells is quicker */
};

typedef struct search {
    tg_scout *scout;
    const throng_allocator *allocator;
    tg_sleeve_point start, end;
    throng_cell end_cell;
    int32_t margin;
    int32_t top, bottom; /* the rows of sectors that have been read are top ≤ row < bottom */
    float limit;
    tg_flight gaps; /* of the trail that is being made */
} search;

void tg_scout_free(tg_scout *scout, const throng_allocator *allocator) {
    TG_RELEASE_ALL(allocator, scout->runs.bytes.items, scout->latest.items, scout->trails.items,
                   scout->leads.items, scout->points.items, scout->corners.items,
                   scout->heap.items);
}

/* Only a way that is too short to come near dear ground is sure to be the cheapest. */
static void read_sectors(search *state, int32_t row) {
    tg_runs *runs = &state->scout->runs;
    tg_runs_read_sectors(runs, row);
    for (int32_t column = runs->sectors.low.x; column <= runs->sectors.high.x; column++) {
        const int32_t sector = row * runs->layer->frame.columns + column;
        if (runs->layer->grounds[sector]->heaviest > TG_PLAIN_WEIGHT) {
            const tg_box box = tg_sector_box(&runs->layer->frame, sector);
            state->limit = tg_min_float(state->limit,
                                        tg_box_distance(box, tg_sleeve_position(state->start)) +
                                            tg_box_distance(box, tg_sleeve_position(state->end)));
        }
    }
}

/* Reads the sectors that one flight could come to from a row, or see from there. */
static void read_around(search *state, int32_t y) {
    const tg_span sectors = state->scout->runs.sectors;
    if (y - TG_FLIGHT_GAPS - 1 < state->top * TG_SECTOR && state->top > sectors.low.y) {
        read_sectors(state, --state->top);
    }
    if (y + TG_FLIGHT_GAPS + 1 >= state->bottom * TG_SECTOR && state->bottom <= sectors.high.y) {
        read_sectors(state, state->bottom++);
    }
}

static inline bool holds(tg_run run, throng_cell cell) {
    return run.y == cell.y && run.west <= cell.x && cell.x < run.east;
}

/* Lists the gaps into the trail's run, and on until it may fork. False if it comes to a dead end.
 */
static bool follow(search *state, tg_trail *trail) {
    const tg_runs runs = state->scout->runs;
    tg_run from = trail->last_run;
    tg_run to = trail->run;
    const int32_t heading = to.y - from.y;
    tg_flight *gaps = &state->gaps;
    gaps->y = tg_max(from.y, to.y);
    gaps->heading = heading;
    gaps->count = 0;
    tg_flight_set(gaps, -1, from.west, from.east);
    for (;;) {
        tg_flight_set(gaps, gaps->count++, tg_max(from.west, to.west), tg_min(from.east, to.east));
        const tg_row behind = tg_runs_row(&runs, from.y);
        if (!tg_is_walled(behind, to.west, from.west) ||
            !tg_is_walled(behind, from.east, to.east) || holds(to, state->end_cell)) {
            break;
        }
        tg_run next = {0};
        if (!tg_find_run(&runs, to.y + heading, to.west, to.east, &next)) {
            return false;
        }
        if (!tg_is_walled(tg_runs_row(&runs, next.y), next.east, to.east) ||
            gaps->count == TG_FLIGHT_GAPS) {
            break;
        }
        from = to;
        to = next;
    }
    tg_flight_set(gaps, gaps->count, to.west, to.east);
    trail->last_run = from;
    trail->run = to;
    return true;
}

static tg_funnel funnel_of(const search *state, const tg_trail *trail) {
    const tg_scout *scout = state->scout;
    tg_sleeve_point *points = scout->points.items;
    return (tg_funnel){points + trail->apex,
                       {points + trail->first_point, points + trail->end_point - 1},
                       state->margin,
                       scout->corners.items + scout->corners.count};
}

/* Takes a copy of the funnel of the trail before through the new gaps. */
static void pull(const search *state, tg_trail *trail) {
    tg_scout *scout = state->scout;
    const tg_trail *before = &scout->trails.items[trail->before];
    const int32_t count = before->end_point - before->first_point;
    tg_sleeve_point *points = scout->points.items;
    tg_sleeve_point *first = points + scout->points.count + (ptrdiff_t)2 * state->gaps.count;
    memcpy(first, points + before->first_point, (size_t)count * sizeof *first);
    trail->first_corner = scout->corners.count;
    tg_sleeve_point *corner = scout->corners.items + trail->first_corner;
    tg_funnel way = {first + (before->apex - before->first_point),
                     {first, first + count - 1},
                     state->margin,
                     corner};
    tg_sleeve_point apex = *way.apex;
    tg_funnel_pass(&way, &state->gaps);
    trail->length = before->length;
    for (; corner < way.corner; corner++) {
        trail->length += tg_sleeve_distance(apex, *corner);
        apex = *corner;
    }
    trail->end_corner = (int32_t)(corner - scout->corners.items);
    trail->first_point = (int32_t)(way.tips[0] - points);
    trail->apex = (int32_t)(way.apex - points);
    trail->end_point = (int32_t)(way.tips[1] - points) + 1;
}

/* A way to an end that lies behind a gap is no shorter than one to its mirror image. */
static tg_sleeve_point end_beyond(const search *state, int32_t from_y, int32_t to_y) {
    const int32_t heading = to_y - from_y;
    const int32_t line = tg_max(from_y, to_y) * TG_SLEEVE_PARTS + heading * state->margin;
    return (tg_sleeve_point){state->end.x, line + heading * abs(state->end.y - line)};
}

static float length_to(const search *state, const tg_trail *trail, tg_sleeve_point point) {
    const tg_funnel way = funnel_of(state, trail);
    return trail->length + tg_funnel_length_to(&way, point);
}

static float length_to_end(const search *state, const tg_trail *trail) {
    return length_to(state, trail, end_beyond(state, trail->last_run.y, trail->run.y));
}

/* A rival that is as good for the end, and for both ends of the run, is all but sure to be as good
 * for any way onwards. */
static bool is_outdone(const search *state, const tg_trail *trail) {
    const tg_trail *trails = state->scout->trails.items;
    const int32_t middle = trail->run.y * TG_SLEEVE_PARTS + TG_SLEEVE_PARTS / 2;
    const tg_sleeve_point west = {trail->run.west * TG_SLEEVE_PARTS + state->margin, middle};
    const tg_sleeve_point east = {trail->run.east * TG_SLEEVE_PARTS - state->margin, middle};
    for (int32_t number = trail->rival; number != 0; number = trails[number].rival) {
        const tg_trail *rival = &trails[number];
        if (rival->run.west == trail->run.west &&
            length_to(state, rival, west) <= length_to(state, trail, west) &&
            length_to(state, rival, east) <= length_to(state, trail, east) &&
            length_to_end(state, rival) <= length_to_end(state, trail)) {
            return true;
        }
    }
    return false;
}

static throng_status make_room(const search *state, int32_t point_count) {
    tg_scout *scout = state->scout;
    const int32_t most_points = point_count + 4 * TG_FLIGHT_GAPS;
    TG_TRY(TG_RESERVE_MORE(state->allocator, &scout->trails, 1));
    TG_TRY(TG_RESERVE_MORE(state->allocator, &scout->points, most_points));
    return TG_RESERVE_MORE(state->allocator, &scout->corners, most_points);
}

/* The least length of a way that goes on from a trail into a run. */
static float length_by(const search *state, const tg_trail *trail, tg_run next) {
    const int32_t margin = state->margin;
    const int32_t heading = next.y - trail->run.y;
    const int32_t line = tg_max(next.y, trail->run.y) * TG_SLEEVE_PARTS - heading * margin;
    const int32_t west = tg_max(next.west, trail->run.west) * TG_SLEEVE_PARTS + margin;
    const int32_t east = tg_min(next.east, trail->run.east) * TG_SLEEVE_PARTS - margin;
    const tg_sleeve_point end = end_beyond(state, trail->run.y, next.y);
    if (next.y == trail->last_run.y) { /* it turns back round the nearer post */
        const tg_sleeve_point post = {next.west > trail->last_run.west ? west : east, line};
        return length_to(state, trail, post) + tg_sleeve_distance(post, end);
    }
    const tg_funnel way = funnel_of(state, trail);
    const tg_sleeve_point posts[2] = {{heading > 0 ? west : east, line},
                                      {heading > 0 ? east : west, line}};
    return trail->length + tg_funnel_length_between(&way, posts, end);
}

static throng_status add_lead(const search *state, tg_lead lead, float length) {
    tg_scout *scout = state->scout;
    if (length > state->limit) {
        return THRONG_OK;
    }
    TG_TRY(TG_RESERVE_MORE(state->allocator, &scout->heap, 1));
    TG_TRY(TG_PUSH(state->allocator, &scout->leads, lead));
    tg_heap_push(&scout->heap, length, (uint32_t)scout->leads.count - 1);
    return THRONG_OK;
}

static throng_status add_trail(search *state, const tg_trail *trail) {
    tg_scout *scout = state->scout;
    const int32_t number = scout->trails.count;
    const tg_run own = trail->run;
    TG_APPEND(&scout->trails, *trail);
    scout->corners.count = trail->end_corner;
    scout->points.count = trail->end_point;
    if (holds(own, state->end_cell)) {
        return add_lead(state, (tg_lead){number, own}, length_to(state, trail, state->end));
    }
    read_around(state, own.y);
    for (int32_t y = own.y - 1; y <= own.y + 1; y += 2) {
        for (tg_run run = {.east = own.west};
             tg_find_run(&scout->runs, y, run.east, own.east, &run);) {
            if (run.y != trail->last_run.y || run.west != trail->last_run.west) {
                TG_TRY(add_lead(state, (tg_lead){number, run}, length_by(state, trail, run)));
            }
        }
    }
    return THRONG_OK;
}

static throng_status take_lead(search *state, tg_lead lead) {
    tg_scout *scout = state->scout;
    const tg_trail *stem = &scout->trails.items[lead.trail];
    tg_trail trail = {lead.trail, lead.run, .last_run = stem->run};
    state->gaps.turns_back = lead.run.y == stem->last_run.y;
    if (!follow(state, &trail)) {
        return THRONG_OK;
    }
    TG_TRY(make_room(state, stem->end_point - stem->first_point));
    pull(state, &trail);
    uint16_t *latest = &scout->latest.items[trail.run.y - scout->runs.sectors.low.y * TG_SECTOR];
    trail.rival = *latest;
    if (is_outdone(state, &trail)) {
        return THRONG_OK;
    }
    *latest = (uint16_t)scout->trails.count;
    return add_trail(state, &trail);
}

static void add_point(tg_waypoints *way, tg_sleeve_point point) {
    TG_APPEND(way, ((throng_waypoint){.position = tg_sleeve_position(point)}));
}

static throng_status read_back(const search *state, int32_t last, tg_waypoints *way) {
    const tg_scout *scout = state->scout;
    TG_TRY(make_room(state,
                     scout->trails.items[last].end_point - scout->trails.items[last].first_point));
    const tg_trail *trails = scout->trails.items;
    tg_funnel funnel = funnel_of(state, &trails[last]);
    tg_funnel_close(&funnel, state->end);
    const tg_trail home = {last, .first_corner = scout->corners.count,
                           .end_corner = (int32_t)(funnel.corner - scout->corners.items)};
    TG_TRY(TG_RESERVE_MORE(state->allocator, way, home.end_corner + 2));
    const int32_t first = way->count;
    add_point(way, state->end);
    for (const tg_trail *trail = &home; trail->before >= 0; trail = &trails[trail->before]) {
        for (int32_t corner = trail->end_corner - 1; corner >= trail->first_corner; corner--) {
            add_point(way, scout->corners.items[corner]);
        }
    }
    add_point(way, state->start);
    tg_waypoints_reverse(way, first);
    return THRONG_OK;
}

/* Those that hold the ellipse in which all ways within the limit lie. */
static tg_span sectors_within(tg_errand errand) {
    const throng_vec2 gap = tg_subtract(errand.end, errand.start);
    const throng_vec2 middle = tg_between(errand.start, errand.end, 0.5F);
    const throng_vec2 half = {sqrtf(errand.limit * errand.limit - gap.y * gap.y) / 2,
                              sqrtf(errand.limit * errand.limit - gap.x * gap.x) / 2};
    const tg_span cells = {tg_layer_cell(errand.layer, tg_subtract(middle, half)),
                           tg_layer_cell(errand.layer, tg_add(middle, half))};
    return tg_sectors_near(&errand.layer->frame, cells, 1);
}

static throng_status begin(search *state, tg_errand errand) {
    tg_scout *scout = state->scout;
    const tg_span sectors = sectors_within(errand);
    const int32_t height = (sectors.high.y - sectors.low.y + 1) * TG_SECTOR;
    TG_TRY(tg_runs_begin(&scout->runs, state->allocator, errand.layer, sectors));
    TG_TRY(TG_RESERVE(state->allocator, &scout->latest, height));
    memset(scout->latest.items, 0, (size_t)height * sizeof *scout->latest.items);
    scout->trails.count = scout->leads.count = scout->heap.count = 0;
    scout->points.count = scout->corners.count = 0;
    TG_TRY(make_room(state, 1));
    const throng_cell cell = tg_cell_of(errand.start);
    state->top = state->bottom = cell.y / TG_SECTOR;
    read_sectors(state, state->bottom++);
    tg_trail first = {.before = -1, .last_run = {.y = NO_ROW}, .end_point = 1};
    tg_find_run(&scout->runs, cell.y, cell.x, cell.x + 1, &first.run);
    TG_APPEND(&scout->points, state->start);
    return add_trail(state, &first);
}

throng_status tg_scout_search(tg_scout *scout, const throng_allocator *allocator, tg_errand errand,
                              tg_waypoints *way) {
    search state = {.scout = scout,
                    .allocator = allocator,
                    .start = tg_sleeve_point_at(errand.start),
                    .end = tg_sleeve_point_at(errand.end),
                    .end_cell = tg_cell_of(errand.end),
                    .margin = tg_sleeve_margin(errand.margin),
                    .limit = errand.limit};
    TG_TRY(begin(&state, errand));
    while (scout->heap.count > 0 && tg_heap_least_priority(&scout->heap) <= state.limit &&
           scout->trails.count < MOST_TRAILS) {
        const tg_lead lead = scout->leads.items[tg_heap_pop(&scout->heap)];
        if (lead.run.y == scout->trails.items[lead.trail].run.y) {
            return read_back(&state, lead.trail, way);
        }
        TG_TRY(take_lead(&state, lead));
    }
    return THRONG_NOT_FOUND;
}
