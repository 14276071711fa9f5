/* The example game, played with no window. */
#include "tests/support.h"

#include "examples/skirmish/rules.h"

enum {
    UNITS = 500
};

/* What is seen over a game. The first three add up units over ticks. */
typedef struct watch {
    int alive, stuck, flying_over_walls;
    int fewest_alive;
    double farthest_rallied; /* from the rally point */
    skirmish_task tasks[UNITS];
} watch;

static bool is_blocked(const skirmish *game, const skirmish_unit *unit) {
    throng_cell cell;
    throng_cell_info ground;
    OK(throng_grid_cell_at(game->world.grid, unit->position, &cell));
    OK(throng_grid_describe_cell(game->world.grid,
                                 THRONG_TEAM_CLASS(0, skirmish_player(unit->base)), cell, &ground));
    return ground.cost == INFINITY;
}

static bool is_behind_gate(const skirmish *game, const skirmish_unit *unit, int32_t base) {
    const skirmish_base *home = &game->state->bases[base];
    const throng_vec2 gate = centre_of(home->gate);
    return (unit->position.x - gate.x) * (home->rally_point.x - gate.x) < 0 &&
           fabsf(unit->position.y - gate.y) < 27 * SKIRMISH_CELL_SIZE;
}

static void watch_unit(const skirmish *game, int index, watch *seen) {
    const skirmish_unit *unit = &game->state->units[index];
    throng_unit_state state = THRONG_UNIT_IDLE;
    OK(throng_crowd_read(game->world.crowd, &unit->handle, 1, NULL, NULL, &state));
    seen->alive++;
    seen->stuck += state == THRONG_UNIT_STUCK;
    if (unit->kind == SKIRMISH_FLYER) {
        seen->flying_over_walls += is_blocked(game, unit);
    } else {
        REQUIRE(!is_blocked(game, unit), "unit %d is in a wall", index);
        REQUIRE(!is_behind_gate(game, unit, unit->base ^ 1), "unit %d passed a gate", index);
    }
    if (seen->tasks[index] == SKIRMISH_RALLYING && unit->task == SKIRMISH_WAITING) {
        seen->farthest_rallied =
            fmax(seen->farthest_rallied,
                 distance(unit->position, game->state->bases[unit->base].rally_point));
    }
    if (unit->reloaded_at == game->state->tick - 1 + skirmish_types[unit->kind].reload_ticks) {
        REQUIRE(throng_fog_at(game->world.fog, skirmish_player(unit->base), unit->aim) ==
                    THRONG_FOG_VISIBLE,
                "unit %d shot into the fog", index);
    }
}

static void watch_tick(skirmish *game, watch *seen) {
    const int before = seen->alive;
    skirmish_tick(game);
    for (int index = 0; index < UNITS; index++) {
        if (game->state->units[index].task != SKIRMISH_DEAD) {
            watch_unit(game, index, seen);
        }
        seen->tasks[index] = game->state->units[index].task;
    }
    seen->fewest_alive = (int)fmin(seen->fewest_alive, seen->alive - before);
}

static void check_workshops(const skirmish *game, int32_t base) {
    const skirmish_base *home = &game->state->bases[base];
    ck_assert_int_ge(home->workshop_count, 9);
    throng_path_def def = throng_path_default_def();
    def.mover = skirmish_mover(SKIRMISH_TANK, skirmish_player(base));
    def.start = home->rally_point;
    def.goal = goal_at(home->factory);
    throng_path path;
    OK(throng_search_find(game->search, &def, &path));
    ck_assert_msg(path.reaches_goal, "base %d has walled itself in", (int)base);
}

/* A battle is chaotic: these are a little under the least in six games of 492 to 512 units. */
static void check_score(const skirmish_score *score) {
    static const int32_t kills[SKIRMISH_KINDS] = {10, 320, 200, 220, 110};
    static const int32_t deaths[SKIRMISH_KINDS] = {85, 560, 135, 18, 70};
    ck_assert_int_ge(score->ore_harvested, 2700);
    ck_assert_int_ge(score->workshops_built, 22);
    ck_assert_int_ge(score->workshops_refused, 2);
    ck_assert_int_ge(score->recruits_trained, 900);
    ck_assert_int_ge(score->recruits_rallied, 720);
    for (int kind = 0; kind < SKIRMISH_KINDS; kind++) {
        ck_assert_int_ge(score->kills[kind], kills[kind]);
        ck_assert_int_ge(score->deaths[kind], deaths[kind]);
    }
}

START_TEST(two_minutes_see_harvests_buildings_recruits_and_a_battle) {
    skirmish *game = skirmish_create(UNITS, (throng_runtime){.jobs.worker_count = 1});
    watch seen = {.fewest_alive = UNITS};
    while (game->state->tick < 120 * SECOND) {
        watch_tick(game, &seen);
    }
    check_score(&game->state->score);
    ck_assert_int_ge(seen.fewest_alive, 380);
    ck_assert_int_le(seen.stuck, seen.alive / 2000);
    ck_assert_int_ge(seen.flying_over_walls, 7000);
    ck_assert_double_lt(seen.farthest_rallied, 16);
    for (int32_t base = 0; base < game->state->base_count; base++) {
        check_workshops(game, base);
    }
    skirmish_destroy(game);
}
END_TEST

static int32_t count_deaths(const skirmish *game) {
    int32_t deaths = 0;
    for (int kind = 0; kind < SKIRMISH_KINDS; kind++) {
        deaths += game->state->score.deaths[kind];
    }
    return deaths;
}

static skirmish *copy_through_save(const skirmish *game, throng_runtime runtime) {
    size_t size = 0;
    void *bytes = skirmish_save(game, &size);
    skirmish *copy = skirmish_restore(bytes, size, runtime);
    free(bytes);
    return copy;
}

/* The twin is itself saved and restored every so often, at a different point of each second. */
START_TEST(a_game_restored_in_mid_battle_goes_on_with_equal_hashes) {
    int32_t workers = 3;
    const throng_runtime other = {.jobs = backward_jobs(&workers), .simd = THRONG_SIMD_SCALAR};
    skirmish *game = skirmish_create(UNITS, (throng_runtime){.jobs.worker_count = 1});
    while (count_deaths(game) < 45 && game->state->tick < 30 * SECOND) {
        skirmish_tick(game);
    }
    const int32_t deaths = count_deaths(game);
    skirmish *twin = copy_through_save(game, other);
    for (int tick = 1; tick <= 20 * SECOND; tick++) {
        REQUIRE(skirmish_hash(game) == skirmish_hash(twin), "they part after %d ticks", tick - 1);
        skirmish_tick(game);
        skirmish_tick(twin);
        if (tick % 23 == 0) {
            skirmish *next = copy_through_save(twin, other);
            skirmish_destroy(twin);
            twin = next;
        }
    }
    ck_assert(deaths >= 45 && count_deaths(game) >= deaths + 180);
    skirmish_destroy(twin);
    skirmish_destroy(game);
}
END_TEST

/* Drawing asks for routes, as one player's interface might. */
START_TEST(drawing_every_route_changes_no_hash) {
    skirmish *game = skirmish_create(200, (throng_runtime){.jobs.worker_count = 1});
    skirmish *drawn = skirmish_create(200, (throng_runtime){.jobs.worker_count = 1});
    throng_image *image = NULL;
    OK(throng_image_create(drawn->world.grid, 1, &image));
    const throng_draw draw = throng_image_draw(image);
    for (int tick = 0; tick < 40 * SECOND; tick++) {
        skirmish_tick(game);
        skirmish_tick(drawn);
        for (int index = tick % SECOND; index < drawn->state->unit_count; index += SECOND) {
            const skirmish_unit *unit = &drawn->state->units[index];
            OK(throng_draw_routes(&draw, drawn->world.crowd, drawn->search, &unit->handle,
                                  unit->task != SKIRMISH_DEAD, skirmish_colour(unit)));
        }
    }
    ck_assert_uint_eq(skirmish_hash(game), skirmish_hash(drawn));
    throng_image_destroy(image);
    skirmish_destroy(drawn);
    skirmish_destroy(game);
}
END_TEST

START_TEST(the_map_grows_with_the_unit_count) {
    const throng_runtime runtime = {.jobs.worker_count = 1};
    ck_assert_ptr_null(skirmish_create(SKIRMISH_FEWEST_UNITS - 1, runtime));
    ck_assert_ptr_null(skirmish_create(SKIRMISH_MOST_UNITS + 1, runtime));
    ck_assert_int_le(skirmish_base_count(SKIRMISH_MOST_UNITS), SKIRMISH_MOST_BASES);
    skirmish *game = skirmish_create(703, runtime);
    ck_assert(game->state->base_count == 4 && game->state->unit_count == 700);
    while (game->state->tick < 15 * SECOND) {
        skirmish_tick(game);
    }
    for (int32_t base = 0; base < game->state->base_count; base++) {
        const skirmish_base *home = &game->state->bases[base];
        REQUIRE(home->ore > 0 && home->companies_sent > 0, "base %d is idle", (int)base);
    }
    skirmish_destroy(game);
}
END_TEST

void add_skirmish_tests(Suite *suite) {
    TCase *group = add_case(suite, "skirmish");
    tcase_add_test(group, two_minutes_see_harvests_buildings_recruits_and_a_battle);
    tcase_add_test(group, a_game_restored_in_mid_battle_goes_on_with_equal_hashes);
    tcase_add_test(group, drawing_every_route_changes_no_hash);
    tcase_add_test(group, the_map_grows_with_the_unit_count);
}
