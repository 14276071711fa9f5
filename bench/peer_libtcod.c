/* libtcod, used as its documentation advises: a TCOD_Map, and a diagonal cost of 1.41. */
#include "bench/peers.h"

#include <libtcod/fov.h>
#include <libtcod/path.h>
#include <math.h>
#include <stdlib.h>

typedef struct tcod_field {
    TCOD_map_t map;
    TCOD_dijkstra_t dijkstra;
} tcod_field;

static TCOD_map_t copy_map(const scene *place) {
    TCOD_map_t map = TCOD_map_new(place->def.width, place->def.height);
    for (int32_t y = 0; y < place->def.height; y++) {
        for (int32_t x = 0; x < place->def.width; x++) {
            const bool is_open = place->is_open[y * place->def.width + x];
            TCOD_map_set_properties(map, x, y, is_open, is_open);
        }
    }
    return map;
}

static void *open_field(const scene *place) {
    tcod_field *field = bench_allocate(1, sizeof *field);
    field->map = copy_map(place);
    field->dijkstra = TCOD_dijkstra_new(field->map, 1.41F);
    return field;
}

static void solve_field(void *state, throng_cell goal) {
    TCOD_dijkstra_compute(((tcod_field *)state)->dijkstra, goal.x, goal.y);
}

static float field_cost(void *state, throng_cell cell) {
    const float cost = TCOD_dijkstra_get_distance(((tcod_field *)state)->dijkstra, cell.x, cell.y);
    return cost < 0 ? INFINITY : cost;
}

static void close_field(void *state) {
    tcod_field *field = state;
    TCOD_dijkstra_delete(field->dijkstra);
    TCOD_map_delete(field->map);
    free(field);
}

const field_peer *find_field_peer(void) {
    static const field_peer peer = {"libtcod Dijkstra", open_field, solve_field, field_cost,
                                    close_field};
    return &peer;
}

/* libtcod clears its whole map for each view, so each viewer gets a map just large enough. */
typedef struct tcod_sight {
    TCOD_map_t whole;
    int range;
    TCOD_map_t windows[PEER_VIEWERS];
} tcod_sight;

static void *open_sight(const scene *place, int32_t range) {
    tcod_sight *sight = bench_allocate(1, sizeof *sight);
    sight->whole = copy_map(place);
    sight->range = range;
    for (int32_t index = 0; index < PEER_VIEWERS; index++) {
        sight->windows[index] = TCOD_map_new(2 * range + 1, 2 * range + 1);
    }
    return sight;
}

static void stand_at(void *state, int32_t window, throng_cell eye) {
    const tcod_sight *sight = state;
    for (int y = 0; y <= 2 * sight->range; y++) {
        for (int x = 0; x <= 2 * sight->range; x++) {
            const bool clear = TCOD_map_is_transparent(sight->whole, eye.x - sight->range + x,
                                                       eye.y - sight->range + y);
            TCOD_map_set_properties(sight->windows[window], x, y, clear, clear);
        }
    }
}

static void look(void *state, int32_t window) {
    const tcod_sight *sight = state;
    TCOD_map_compute_fov(sight->windows[window], sight->range, sight->range, sight->range, true,
                         FOV_SHADOW);
}

static bool sees(void *state, int32_t window, throng_cell offset) {
    const tcod_sight *sight = state;
    return TCOD_map_is_in_fov(sight->windows[window], sight->range + offset.x,
                              sight->range + offset.y);
}

static void close_sight(void *state) {
    tcod_sight *sight = state;
    for (int32_t index = 0; index < PEER_VIEWERS; index++) {
        TCOD_map_delete(sight->windows[index]);
    }
    TCOD_map_delete(sight->whole);
    free(sight);
}

const sight_peer *find_sight_peer(void) {
    static const sight_peer peer = {"libtcod shadowcast", open_sight, stand_at, look, sees,
                                    close_sight};
    return &peer;
}
