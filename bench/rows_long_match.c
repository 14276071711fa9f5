/* An hour of a match, to show that memory levels off: 420 units that are ordered about, die and
 * respawn, among buildings that go up and down. */
#include "bench/bench.h"

#include "base/hash.h"
#include "flowfield/tile.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    SIDE = 300,
    SQUADS = 14,
    SQUAD = 30,
    UNITS = SQUADS * SQUAD,
    BUILDINGS = 16,
    BUDGET = 100,
    TICKS = 60 * 60 * 20,
    INTERVAL = TICKS / SERIES_LENGTH
};

typedef struct long_match {
    const scene *place;
    throng_crowd *crowd;
    throng_unit units[UNITS];
    throng_obstacle buildings[BUILDINGS];
    uint32_t rolls;
    size_t bytes, map_bytes;
    double peaks[SERIES_LENGTH]; /* of the kilobytes outside tiles, by interval */
} long_match;

static int32_t roll(long_match *game, int32_t limit) {
    return (int32_t)(tg_hash(1, game->rolls++) % (uint32_t)limit);
}

static throng_vec2 somewhere(long_match *game) {
    return scene_position(game->place, roll(game, INT32_MAX));
}

/* Each squad has a camp. */
static void spawn(long_match *game, int32_t index) {
    throng_unit_def def = throng_unit_default_def();
    def.mover.radius = index % 10 == 0 ? 0.9F : 0.4F;
    def.player = index / SQUAD % 2;
    MUST(throng_crowd_find_room(game->crowd, def.mover, scene_position(game->place, index / SQUAD),
                                1, &def.position));
    MUST(throng_crowd_add_unit(game->crowd, &def, &game->units[index]));
}

/* To part of a squad, or to several. A third of the moves go to a camp, so fields are shared. */
static void give_order(long_match *game) {
    const int32_t count = 1 + roll(game, roll(game, 8) == 0 ? 4 * SQUAD : SQUAD);
    const int32_t first = roll(game, UNITS - count);
    const throng_unit *units = &game->units[first];
    const int32_t kind = roll(game, 8);
    throng_order_def def = throng_order_default_def();
    def.goal = throng_goal_point(roll(game, 3) == 0 ? scene_position(game->place, roll(game, 2))
                                                    : somewhere(game));
    def.formation = (throng_formation)(kind % 4);
    if (kind < 6) {
        MUST(throng_crowd_move(game->crowd, units, count, &def));
    } else if (kind == 6) {
        const throng_unit target = game->units[(first + count + roll(game, UNITS - count)) % UNITS];
        MUST(throng_crowd_pursue(game->crowd, units, count, target, (float)roll(game, 2) * 3));
    } else {
        MUST(throng_crowd_hold(game->crowd, units, count));
    }
}

static throng_shape building_site(long_match *game) {
    const throng_vec2 low = somewhere(game);
    return throng_shape_rectangle(low, (throng_vec2){low.x + 4, low.y + 4});
}

/* An order every two seconds, a death every second, and a building every ten. */
static void act(void *state, int32_t tick) {
    long_match *game = state;
    if (tick % 40 == 0) {
        give_order(game);
    }
    if (tick % 20 == 7) {
        const int32_t index = roll(game, UNITS);
        MUST(throng_crowd_remove_unit(game->crowd, game->units[index]));
        spawn(game, index);
    }
    if (tick % 200 == 13) {
        MUST(throng_grid_move_obstacle(
            game->place->stage.grid, game->buildings[tick / 200 % BUILDINGS], building_site(game)));
    }
}

static void update(void *state, int32_t tick) {
    (void)tick;
    const long_match *game = state;
    throng_grid_update(game->place->stage.grid);
    MUST(throng_flow_update(game->place->stage.flow, BUDGET));
    MUST(throng_crowd_update(game->crowd, 0.05F));
}

/* Tiles come and go with the orders. The scene has no cache, so each is live or spare. */
static void weigh(void *state, int32_t tick) {
    long_match *game = state;
    if (tick % 20 == 0 && tick < TICKS) {
        const throng_flow_info flow = throng_flow_describe(game->place->stage.flow);
        const size_t tiles = (size_t)flow.tile_count * sizeof(tg_tile) + flow.spare_bytes;
        double *peak = &game->peaks[tick / INTERVAL];
        *peak = fmax(*peak, (double)(game->bytes - game->map_bytes - tiles) / 1000);
    }
}

result row_long_match(scene *place, int32_t setting) {
    (void)setting;
    long_match *game = bench_allocate(1, sizeof *game);
    game->place = place;
    open_counted_scene(place, SIDE, &game->bytes);
    game->map_bytes = game->bytes;
    MUST(throng_crowd_create(place->stage.flow, NULL, &game->crowd));
    for (int32_t index = 0; index < UNITS; index++) {
        spawn(game, index);
    }
    for (int32_t index = 0; index < BUILDINGS; index++) {
        MUST(throng_grid_add_obstacle(place->stage.grid, building_site(game),
                                      &game->buildings[index]));
    }
    result outcome = time_alone((contestant){game, act, update, weigh}, TICKS, 1);
    outcome.series_name = "kilobytes_outside_tiles";
    memcpy(outcome.series, game->peaks, sizeof outcome.series);
    throng_crowd_destroy(game->crowd);
    world_close(&place->stage); /* while its count still exists */
    free(game);
    return outcome;
}
