/* The random match, played by twins that differ in all that may not matter. A failure names its
 * seed, which is the number of the loop. */
#include "tests/melee.h"
#include "tests/worlds.h"

enum {
    SEEDS = 4,
    TICKS = 300,
    RECRUITS = 280,
    ROUNDS = 10
};

/* The first plays plainly. The second, if there is one, changes its machine at each restore. */
typedef struct twins {
    melee games[2];
    throng_world stale; /* the second, as it was before its last restore */
    int count;
    int seed, tick;
    int steps; /* each has random numbers of its own */
    int refusals, restores;
} twins;

#define CHECK(pair, condition, format, ...)                                                        \
    REQUIRE(condition, "seed %d, tick %d: " format, (pair)->seed, (pair)->tick, __VA_ARGS__)

/* Starts this step's random numbers, or starts them again for the other twin. */
static void rewind_step(const twins *pair) {
    seed_random((int)(((uint32_t)pair->seed * 1000003U + (uint32_t)pair->steps) & INT32_MAX));
}

static void begin_step(twins *pair) {
    pair->steps++;
    rewind_step(pair);
}

static throng_simd draw_simd(void) {
    throng_grid_def def = throng_grid_default_def();
    def.width = def.height = 1;
    throng_grid *grid = NULL;
    do {
        def.runtime.simd = (throng_simd)(1 + random_below(THRONG_SIMD_NEON));
    } while (throng_grid_create(&def, &grid) == THRONG_UNSUPPORTED);
    throng_grid_destroy(grid);
    return def.runtime.simd;
}

/* Real threads are the rarer choice, since they crawl on a busy machine. */
static throng_restore_def draw_machine(melee *game) {
    throng_restore_def def = throng_restore_default_def();
    def.runtime.allocator = ledger_allocator(&game->books);
    def.runtime.jobs =
        random_below(8) == 0 ? (throng_jobs){.worker_count = 2} : backward_jobs(&game->workers);
    def.runtime.simd = draw_simd();
    def.flow.cache_bytes = (size_t[]){0, 100000, 1 << 20}[random_below(3)];
    return def;
}

static twins *begin_twins(int seed, int count, size_t cache_bytes) {
    twins *pair = allocate(1, sizeof *pair);
    *pair = (twins){.games[1].workers = 3 + seed % 5, .count = count, .seed = seed};
    begin_step(pair);
    const throng_restore_def other = draw_machine(&pair->games[1]);
    const throng_runtime plain = {.allocator = ledger_allocator(&pair->games[0].books),
                                  .jobs.worker_count = 1};
    begin_step(pair);
    melee_begin(&pair->games[0], plain, cache_bytes);
    if (count == 2) {
        rewind_step(pair);
        melee_begin(&pair->games[1], other.runtime, other.flow.cache_bytes);
    }
    return pair;
}

static void end_twins(twins *pair) {
    throng_world_destroy(&pair->stale);
    for (melee *game = pair->games; game < pair->games + pair->count; game++) {
        throng_world_destroy(&game->world);
        CHECK(pair, game->books.live == 0, "%zu bytes leaked", game->books.bytes);
    }
    free(pair);
}

static void require_agreement(twins *pair, const char *after) {
    if (pair->count < 2) {
        return;
    }
    const char *module =
        differing_module(hash_world(&pair->games[0].world), hash_world(&pair->games[1].world));
    CHECK(pair, module == NULL, "the twin's %s differs after %s", module, after);
    begin_step(pair);
    const uint64_t seen = melee_look(&pair->games[0]);
    rewind_step(pair);
    CHECK(pair, melee_look(&pair->games[1]) == seen, "the twin answers otherwise after %s", after);
}

static throng_status make_call(const twins *pair, melee *game, const melee_call *call) {
    rewind_step(pair);
    game->fault_in = random_below(4) == 0 ? 1 + random_below(1 + random_below(12)) : 0;
    game->is_spoilt = false;
    const throng_status status = call->make(game);
    game->fault_in = 0;
    CHECK(pair,
          game->is_spoilt ? status != THRONG_OK : status == THRONG_OK || status == call->excuse,
          "%s gave '%s' for %s arguments", call->name, throng_status_text(status),
          game->is_spoilt ? "spoilt" : "sound");
    return status;
}

/* The twin is spared a refused call, so that a trace which the hashes miss parts them later. */
static void take_step(twins *pair, const melee_call *call) {
    melee *game = &pair->games[0];
    begin_step(pair);
    if (pair->count < 2) {
        (void)make_call(pair, game, call);
        return;
    }
    const world_hashes before = hash_world(&game->world);
    if (make_call(pair, game, call) == THRONG_OK) {
        OK(make_call(pair, &pair->games[1], call));
    } else {
        const char *module = differing_module(before, hash_world(&game->world));
        CHECK(pair, module == NULL, "a refused %s changed the %s", call->name, module);
        pair->refusals++;
    }
    CHECK(pair, memcmp(&game->handles, &pair->games[1].handles, sizeof game->handles) == 0,
          "the twin's handles differ after %s", call->name);
}

static void replace_twin(twins *pair) {
    melee *twin = &pair->games[1];
    CHECK(pair, save_alike(&pair->games[0].world, &twin->world), "%s", "the saves differ");
    begin_step(pair);
    throng_restore_def def = draw_machine(twin);
    def.similar = (const throng_world *[]){NULL, &pair->stale, &twin->world}[random_below(3)];
    const throng_world restored = copy_world(&twin->world, &def);
    throng_world_destroy(&pair->stale);
    pair->stale = twin->world;
    twin->world = restored;
    pair->restores++;
    require_agreement(pair, "a restore");
}

/* As the unit's team finds it, if the grid has had cause to tell the two apart. */
static float clearance_at(const melee *game, const throng_unit_def *def, throng_cell cell) {
    const throng_grid *grid = game->world.grid;
    const int32_t way = def->mover.movement_class;
    throng_cell_info info;
    if (way == THRONG_FLYING_CLASS ||
        throng_grid_describe_cell(grid, THRONG_TEAM_CLASS(way, game->teams[def->player]), cell,
                                  &info) != THRONG_OK) {
        OK(throng_grid_describe_cell(grid, way, cell, &info));
    }
    return info.cost < INFINITY ? info.clearance : -INFINITY;
}

/* Clearance is that of a cell, so a unit within it may have up to a cell more. One that fits
 * nowhere, such as a boat when the water has gone, is excused. */
static void require_clear_of_walls(const twins *pair) {
    const melee *game = &pair->games[0];
    throng_unit units[MELEE_SQUADS * MELEE_SQUAD];
    int32_t count = 0;
    OK(throng_crowd_find_near(game->world.crowd, game->map.origin, INFINITY, units, COUNT(units),
                              &count));

    for (int32_t index = 0; index < count; index++) {
        throng_unit_def def;
        throng_cell cell;
        OK(throng_crowd_get_unit(game->world.crowd, units[index], &def));
        OK(throng_grid_cell_at(game->world.grid, def.position, &cell));
        if (clearance_at(game, &def, cell) + game->map.cell_size < def.mover.radius) {
            /* Only one that is stranded or on a link may be, and it says so. */
            throng_unit_state state;
            OK(throng_crowd_read(game->world.crowd, &units[index], 1, NULL, NULL, &state));
            CHECK(pair, state == THRONG_UNIT_STUCK || state == THRONG_UNIT_CROSSING,
                  "unit %u is in a wall at cell %d, %d", units[index].index, cell.x, cell.y);
        }
    }
}

static void update(twins *pair) {
    begin_step(pair);
    const int32_t budget = (int32_t[]){0, 1, 3, 10, 30, 100, THRONG_NO_BUDGET}[random_below(7)];
    const float seconds = random_below(20) == 0 ? random_between(0.01F, 1) : 0.05F;
    for (int twin = 0; twin < pair->count; twin++) {
        melee_update(&pair->games[twin], budget, seconds);
    }
    if (pair->count == 2 && pair->tick % 7 == 0) {
        throng_flow_trim(pair->games[1].world.flow, 0);
    }
    require_agreement(pair, "the update");
    require_clear_of_walls(pair);
}

/* Calls come in flurries, with lulls in which units can get somewhere. */
static void play(twins *pair, int recruits, int ticks) {
    for (int count = 0; count < recruits; count++) {
        take_step(pair, &melee_recruit);
    }
    for (int count = 0; count < ticks; count++, pair->tick++) {
        begin_step(pair);
        const bool restores = pair->count == 2 && random_below(25) == 0;
        for (int calls = random_below(count % 100 < 50 ? 8 : 2); calls > 0; calls--) {
            begin_step(pair);
            take_step(pair, draw_call());
        }
        if (restores) {
            replace_twin(pair);
        }
        update(pair);
    }
}

/* With everything removed, no field is left, nobody sees, and no ground is dearer than its own. */
static void clear(twins *pair) {
    for (int twin = 0; twin < pair->count; twin++) {
        melee *game = &pair->games[twin];
        melee_clear(game);
        OK(throng_grid_set_water_level(game->world.grid, -INFINITY));
        static const float level[MELEE_WIDTH * MELEE_HEIGHT];
        static const uint8_t plain[MELEE_WIDTH * MELEE_HEIGHT];
        const throng_area all = {0, 0, MELEE_WIDTH, MELEE_HEIGHT};
        OK(throng_grid_set_heights(game->world.grid, all, level));
        OK(throng_grid_set_paint(game->world.grid, all, plain));
        melee_update(game, THRONG_NO_BUDGET, 0.05F);
        melee_update(game, THRONG_NO_BUDGET, 0.05F);
    }
    require_agreement(pair, "clearing");
    const throng_world *left = &pair->games[0].world;
    const throng_flow_info flow = throng_flow_describe(left->flow);
    CHECK(pair, flow.field_count == 0 && flow.tile_count == 0, "%d fields remain",
          flow.field_count);
    for (int index = 0; index < MELEE_WIDTH * MELEE_HEIGHT; index++) {
        const throng_cell cell = {index % MELEE_WIDTH, index / MELEE_WIDTH};
        throng_cell_info info;
        OK(throng_grid_describe_cell(left->grid, 0, cell, &info));
        const uint32_t seers =
            throng_fog_seen_by(left->fog, throng_grid_cell_centre(left->grid, cell));
        CHECK(pair, info.cost == 1 && seers == 0, "cell %d, %d costs %g and is seen by %#x", cell.x,
              cell.y, info.cost, seers);
    }
}

START_TEST(twins_agree_through_a_random_match) {
    twins *pair = begin_twins(_i, 2, throng_flow_default_def().cache_bytes);
    play(pair, _i % 2 == 0 ? RECRUITS : RECRUITS / 5, TICKS);
    ck_assert(pair->refusals > 50 && pair->restores > 2);
    clear(pair);
    end_twins(pair);
}
END_TEST

/* All but what the flow keeps on purpose. */
static size_t bytes_held(const melee *game) {
    const throng_flow_info flow = throng_flow_describe(game->world.flow);
    return game->books.bytes - flow.spare_bytes - flow.cached_bytes;
}

/* Every round makes the same calls, and ends with the world cleared. Once arrays have met their
 * peaks, more rounds must add next to nothing. */
START_TEST(memory_levels_off) {
    twins *pair = begin_twins(_i, 1, 200000);
    size_t bytes[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
        pair->steps = 0;
        play(pair, RECRUITS / 4, 100);
        clear(pair);
        bytes[round] = bytes_held(&pair->games[0]);
    }
    CHECK(pair, bytes[ROUNDS - 1] <= bytes[ROUNDS / 2] + bytes[ROUNDS / 2] / 100,
          "memory grew from %zu to %zu bytes", bytes[ROUNDS / 2], bytes[ROUNDS - 1]);
    end_twins(pair);
}
END_TEST

void add_melee_tests(Suite *suite) {
    TCase *group = add_case(suite, "melee");
    tcase_add_loop_test(group, twins_agree_through_a_random_match, 0, SEEDS * seed_multiple());
    tcase_add_loop_test(group, memory_levels_off, 0, seed_multiple());
}
