#include "hpa/scout.h"

#include "hpa/funnel.h"

#include <stdlib.h>

enum {
    STRIDE = 8,        /* a trail that does not fork is measured after this many rows */
    MOST_TRAILS = 1000 /* past this, a search by cells is quicker */
};

typedef struct search {
    tg_scout *scout;
    const throng_allocator *allocator;
    const tg_sleeve *sleeve;
    int32_t last_run; /* the one that holds the end */
    float limit;
} search;

void tg_scout_free(tg_scout *scout, const throng_allocator *allocator) {
    TG_RELEASE_ALL(allocator, scout->runs.all.items, scout->runs.rows.items, scout->trails.items,
                   scout->gaps.items, scout->points.items, scout->corners.items, scout->heap.items);
}

static inline tg_run_range runs_beside(tg_runs *runs, int32_t run, int32_t heading) {
    const tg_run *own = &runs->all.items[run];
    return tg_runs_touching(runs, own->y + heading, own->west, own->east);
}

/* Adds the gaps into the trail's run, and on until it forks. False if it comes to a dead end. */
static bool follow(const search *state, tg_trail *trail, int32_t heading) {
    tg_runs *runs = &state->scout->runs;
    for (;;) {
        const tg_run *from = &runs->all.items[trail->last_run];
        const tg_run *to = &runs->all.items[trail->run];
        const int32_t y = to->y + (heading < 0);
        state->scout->gaps.items[trail->end_gap++] =
            (tg_gap){y, y, tg_max(from->west, to->west), tg_min(from->east, to->east), heading};
        const tg_run_range behind = runs_beside(runs, trail->run, -heading);
        if (trail->run == state->last_run || behind.end - behind.first > 1) {
            return true;
        }
        const tg_run_range ahead = runs_beside(runs, trail->run, heading);
        if (ahead.end - ahead.first != 1 || trail->end_gap - trail->first_gap == STRIDE) {
            return ahead.end > ahead.first;
        }
        trail->last_run = trail->run;
        trail->run = ahead.first;
    }
}

/* Takes a copy of the funnel of the trail before through the new gaps. */
static tg_funnel pull(const search *state, tg_trail *trail) {
    tg_scout *scout = state->scout;
    const tg_trail *before = &scout->trails.items[trail->before];
    const int32_t gap_count = trail->end_gap - trail->first_gap;
    const int32_t count = before->end_point - before->first_point;
    tg_sleeve_point *points = scout->points.items;
    tg_sleeve_point *first = points + scout->points.count + (ptrdiff_t)2 * gap_count;
    memcpy(first, points + before->first_point, (size_t)count * sizeof *first);
    tg_funnel way = {first + (before->apex - before->first_point),
                     {first, first + count - 1},
                     state->sleeve->margin,
                     scout->corners.items};
    throng_vec2 apex = tg_sleeve_position(*way.apex);
    tg_funnel_pass_gaps(&way, scout->gaps.items + trail->first_gap, gap_count);
    trail->length = before->length;
    for (const throng_waypoint *corner = scout->corners.items; corner < way.corner; corner++) {
        trail->length += tg_distance(apex, corner->position);
        apex = corner->position;
    }
    trail->first_point = (int32_t)(way.tips[0] - points);
    trail->apex = (int32_t)(way.apex - points);
    trail->end_point = (int32_t)(way.tips[1] - points) + 1;
    return way;
}

static void measure(const search *state, const tg_funnel *way, tg_trail *trail) {
    const tg_run *run = &state->scout->runs.all.items[trail->run];
    const tg_gap *gap = &state->scout->gaps.items[trail->end_gap - 1];
    const int32_t line = gap->y * TG_SLEEVE_PARTS + gap->heading * way->margin;
    /* A way to an end that lies behind the gap is no shorter than one to its mirror image. */
    const tg_sleeve_point end = {state->sleeve->end.x,
                                 line + gap->heading * abs(state->sleeve->end.y - line)};
    const int32_t middle = run->y * TG_SLEEVE_PARTS + TG_SLEEVE_PARTS / 2;
    const tg_sleeve_point west = {run->west * TG_SLEEVE_PARTS + way->margin, middle};
    const tg_sleeve_point east = {run->east * TG_SLEEVE_PARTS - way->margin, middle};
    trail->to_end = trail->length + tg_funnel_length_to(way, end);
    trail->to_west = trail->length + tg_funnel_length_to(way, west);
    trail->to_east = trail->length + tg_funnel_length_to(way, east);
}

/* A rival that is as good for these three is all but sure to be as good for any way onwards. */
static bool is_outdone(const tg_scout *scout, const tg_trail *trail) {
    for (int32_t number = trail->rival; number != 0; number = scout->trails.items[number].rival) {
        const tg_trail *rival = &scout->trails.items[number];
        if (rival->to_end <= trail->to_end && rival->to_west <= trail->to_west &&
            rival->to_east <= trail->to_east) {
            return true;
        }
    }
    return false;
}

static throng_status make_room(const search *state, int32_t point_count) {
    tg_scout *scout = state->scout;
    TG_TRY(TG_RESERVE_MORE(state->allocator, &scout->trails, 1));
    TG_TRY(TG_RESERVE_MORE(state->allocator, &scout->heap, 1));
    TG_TRY(TG_RESERVE_MORE(state->allocator, &scout->gaps, STRIDE));
    TG_TRY(TG_RESERVE_MORE(state->allocator, &scout->points, point_count + 4 * STRIDE));
    return TG_RESERVE(state->allocator, &scout->corners, point_count + 4 * STRIDE);
}

static throng_status branch(const search *state, int32_t before, int32_t run, int32_t heading) {
    tg_scout *scout = state->scout;
    const tg_trail stem = scout->trails.items[before];
    TG_TRY(make_room(state, stem.end_point - stem.first_point));
    tg_trail trail = {before, run, stem.run, .first_gap = scout->gaps.count,
                      .end_gap = scout->gaps.count};
    if (!follow(state, &trail, heading)) {
        return THRONG_OK;
    }
    const tg_funnel way = pull(state, &trail);
    measure(state, &way, &trail);
    trail.rival = scout->runs.all.items[trail.run].note;
    if (trail.to_end <= state->limit && !is_outdone(scout, &trail)) {
        scout->runs.all.items[trail.run].note = scout->trails.count;
        scout->gaps.count = trail.end_gap;
        scout->points.count = trail.end_point;
        tg_heap_push(&scout->heap, trail.to_end, (uint32_t)scout->trails.count);
        TG_APPEND(&scout->trails, trail);
    }
    return THRONG_OK;
}

static throng_status expand(const search *state, int32_t number) {
    const tg_trail trail = state->scout->trails.items[number];
    for (int32_t heading = -1; heading <= 1; heading += 2) {
        const tg_run_range next = runs_beside(&state->scout->runs, trail.run, heading);
        for (int32_t run = next.first; run < next.end; run++) {
            TG_TRY(run != trail.last_run ? branch(state, number, run, heading) : THRONG_OK);
        }
    }
    return THRONG_OK;
}

static throng_status read_back(const search *state, int32_t last, tg_sleeve *sleeve) {
    const tg_trail *trails = state->scout->trails.items;
    int32_t count = 0;
    for (int32_t trail = last; trail > 0; trail = trails[trail].before) {
        count += trails[trail].end_gap - trails[trail].first_gap;
    }
    TG_TRY(TG_RESERVE(state->allocator, &sleeve->gaps, count));
    sleeve->gaps.count = count;
    for (int32_t trail = last; trail > 0; trail = trails[trail].before) {
        for (int32_t gap = trails[trail].end_gap; gap > trails[trail].first_gap;) {
            sleeve->gaps.items[--count] = state->scout->gaps.items[--gap];
        }
    }
    return THRONG_OK;
}

/* The bounds of the ellipse in which all ways within the limit lie. */
static tg_span box_within(const tg_layer *layer, throng_vec2 start, throng_vec2 end, float limit) {
    const throng_vec2 gap = tg_subtract(end, start);
    const throng_vec2 middle = tg_between(start, end, 0.5F);
    const throng_vec2 half = {sqrtf(limit * limit - gap.y * gap.y) / 2,
                              sqrtf(limit * limit - gap.x * gap.x) / 2};
    return (tg_span){tg_layer_cell(layer, tg_subtract(middle, half)),
                     tg_layer_cell(layer, tg_add(middle, half))};
}

/* Of no meaning if its row is cut short. */
static int32_t run_at(tg_runs *runs, throng_vec2 point) {
    const throng_cell cell = tg_cell_of(point);
    return tg_runs_touching(runs, cell.y, cell.x, cell.x + 1).first;
}

static throng_status begin(search *state, const tg_layer *layer) {
    tg_scout *scout = state->scout;
    const throng_vec2 start = tg_sleeve_position(state->sleeve->start);
    const throng_vec2 end = tg_sleeve_position(state->sleeve->end);
    if (tg_distance(start, end) >= state->limit) {
        return THRONG_NOT_FOUND;
    }
    TG_TRY(tg_runs_begin(&scout->runs, state->allocator, layer,
                         box_within(layer, start, end, state->limit)));
    scout->trails.count = scout->gaps.count = scout->points.count = scout->heap.count = 0;
    TG_TRY(make_room(state, 1));
    state->last_run = run_at(&scout->runs, end);
    TG_APPEND(&scout->points, state->sleeve->start);
    TG_APPEND(&scout->trails, ((tg_trail){-1, run_at(&scout->runs, start), -1, .end_point = 1}));
    tg_heap_push(&scout->heap, 0, 0);
    return THRONG_OK;
}

throng_status tg_scout_search(tg_scout *scout, const throng_allocator *allocator,
                              const tg_layer *layer, float limit, tg_sleeve *sleeve) {
    search state = {scout, allocator, sleeve, .limit = limit};
    TG_TRY(begin(&state, layer));
    while (scout->heap.count > 0 && scout->runs.is_whole && scout->trails.count < MOST_TRAILS) {
        const int32_t trail = (int32_t)tg_heap_pop(&scout->heap);
        if (scout->trails.items[trail].run == state.last_run) {
            return read_back(&state, trail, sleeve);
        }
        TG_TRY(expand(&state, trail));
    }
    return THRONG_NOT_FOUND;
}
