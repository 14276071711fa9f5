/* The quickest walk over a shore, by brute force: every step from every cell at every tick. */
#include "tests/shore.h"

typedef struct tick_search {
    const shore *place;
    int period;
    double tick;
    bool generous;
    int *wet_before; /* by cell, then by tick of a period and one more: how many were wet */
    int *earliest;   /* by cell, then by tick of a period: 1 + the first tick there, or 0 */
    int last_tick;
} tick_search;

/* The lowest or the highest water in a tick. A mark may hold its level for no time at all. */
static double water_in_tick(const tick_search *state, int tick) {
    static const double probes[] = {-0.01, 0.01, 0.99, 1.01};
    const shore *place = state->place;
    const double time = place->walker.start_time + tick * state->tick;
    double lowest = INFINITY;
    double highest = -INFINITY;
    for (int probe = 0; probe < COUNT(probes); probe++) {
        lowest = fmin(lowest, water_at(place, time + probes[probe] * state->tick));
        highest = fmax(highest, water_at(place, time + probes[probe] * state->tick));
    }
    for (int mark = 0; mark < place->mark_count; mark++) {
        const double away = place->marks[mark].time - (time + state->tick / 2);
        if (fabs(remainder(away, period_of(place))) < state->tick) {
            highest = fmax(highest, place->marks[mark].level);
        }
    }
    return state->generous ? lowest : highest;
}

static void count_wet_ticks(tick_search *state) {
    const shore *place = state->place;
    for (int tick = 0; tick < state->period; tick++) {
        const double level = water_in_tick(state, tick);
        for (int cell = 0; cell < place->scene.width * place->scene.height; cell++) {
            int *count = &state->wet_before[cell * (state->period + 1) + tick];
            const double clear = place->heights[cell] - place->walker.margin - level;
            count[1] = count[0] + (place->scene.paint[cell] == WALL ||
                                   clear < (state->generous ? -1e-3 : 1e-3));
        }
    }
}

static bool stays_dry(const tick_search *state, int cell, int first, int last) {
    const int period = state->period;
    const int *wet = &state->wet_before[cell * (period + 1)];
    const int end = last + 1;
    return (end / period - first / period) * wet[period] + wet[end % period] == wet[first % period];
}

static void reach(tick_search *state, int cell, int tick) {
    int *earliest = &state->earliest[cell * state->period + tick % state->period];
    if (*earliest == 0 || tick + 1 < *earliest) {
        *earliest = tick + 1;
        state->last_tick = tick > state->last_tick ? tick : state->last_tick;
    }
}

static void try_moves(tick_search *state, int cell, int tick) {
    const shore *place = state->place;
    const int width = place->scene.width;
    if (stays_dry(state, cell, tick, tick + 1)) {
        reach(state, cell, tick + 1);
    }
    for (int move = 0; move < 9; move++) {
        const int across = move % 3 - 1;
        const int down = move / 3 - 1;
        const int next = cell + down * width + across;
        if (move == 4 || cell % width + across < 0 || cell % width + across >= width || next < 0 ||
            next >= width * place->scene.height) {
            continue;
        }
        const double side = place->scene.def.cell_size;
        const double rise =
            (place->heights[next] - place->heights[cell]) * place->walker.height_scale;
        const double length = sqrt(side * side * (across * across + down * down) + rise * rise);
        const int half = (int)(length / place->walker.speed / state->tick / 2) + !state->generous;
        const int border = tick + half;
        if (stays_dry(state, cell, tick, border) && stays_dry(state, next, border, border + half) &&
            stays_dry(state, cell + across, border, border) &&
            stays_dry(state, cell + down * width, border, border)) {
            reach(state, next, border + half);
        }
    }
}

static int index_under(const shore *place, throng_vec2 position) {
    const throng_cell cell = cell_under(place, position.x, position.y);
    return cell.y * place->scene.width + cell.x;
}

double search_every_tick(const shore *place, int ticks_per_period, bool generous) {
    const int cells = place->scene.width * place->scene.height;
    const size_t states = (size_t)cells * ((size_t)ticks_per_period + 1);
    tick_search state = {.place = place,
                         .period = ticks_per_period,
                         .tick = period_of(place) / ticks_per_period,
                         .generous = generous,
                         .wet_before = allocate(states, sizeof(int)),
                         .earliest = allocate(states, sizeof(int))};
    count_wet_ticks(&state);
    const int start = index_under(place, place->walker.start);
    const int goal = index_under(place, place->walker.goal);
    if (stays_dry(&state, start, 0, 0)) {
        reach(&state, start, 0);
    }
    double duration = INFINITY;
    for (int tick = 0; tick <= state.last_tick && duration == INFINITY; tick++) {
        for (int cell = 0; cell < cells; cell++) {
            if (state.earliest[cell * state.period + tick % state.period] == tick + 1) {
                duration = cell == goal ? tick * state.tick : duration;
                try_moves(&state, cell, tick);
            }
        }
    }
    free(state.wet_before);
    free(state.earliest);
    return duration;
}
