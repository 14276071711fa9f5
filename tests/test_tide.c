/* Tide routes on random maps, against a replay and a search of every tick. */
#include "tests/shore.h"

enum {
    TICKS = 1600,
    BEATS = 16 /* marks and start times fall on these parts of a period */
};

static throng_vec2 random_spot(const shore *place, bool centred) {
    const throng_grid_def *map = &place->scene.def;
    const float shares[] = {0.5F, 0, random_between(0.05F, 0.95F), 0.5F + 0x1p-12F, 0.9F};
    const float x = (float)random_below(map->width) + shares[centred ? 0 : random_below(5)];
    const float y = (float)random_below(map->height) + shares[centred ? 0 : random_below(5)];
    return at(map->origin.x + x * map->cell_size, map->origin.y + y * map->cell_size);
}

/* With several tides to a period, and sometimes with pauses and jumps. */
static void set_random_marks(shore *place, double period) {
    const double first = random_below(2 * BEATS) - BEATS;
    place->mark_count = 3 + random_below(MOST_MARKS - 2);
    for (int mark = 0, beat = 0; mark < place->mark_count; mark++) {
        const bool closes = mark == place->mark_count - 1;
        const float level = closes                             ? place->marks[0].level
                            : mark > 0 && random_below(6) == 0 ? place->marks[mark - 1].level
                                                               : random_between(-1.2F, 0.9F);
        place->marks[mark] =
            (throng_tide_mark){(first + (closes ? BEATS : beat)) * period / BEATS, level};
        beat += random_below((BEATS - beat) / 2 + 1);
    }
}

static shore random_shore(int seed, int longest_side, bool centred) {
    seed_random(seed);
    const int width = 2 + random_below(longest_side - 1);
    shore place = blank_shore(width, 1 + random_below(longest_side));
    const bool terraced = random_below(4) == 0;
    for (int cell = 0; cell < width * place.scene.height; cell++) {
        place.heights[cell] =
            terraced ? (float)random_below(6) * 0.4F - 0.95F : random_between(-1.1F, 1.2F);
        place.scene.paint[cell] = random_below(16) == 0 ? WALL : 0;
    }
    const double period = 3 + random_below(12);
    set_triangle(&place, -1, 1, 4 / period);
    if (random_below(2) == 0) {
        set_random_marks(&place, period);
    }
    place.scene.def.cell_size = 0.75F + 0.25F * (float)random_below(4);
    place.scene.def.origin = at(random_below(2) * -3, random_below(2) * 40);
    place.walker.start = random_spot(&place, centred);
    place.walker.goal = random_spot(&place, centred);
    place.walker.start_time = (random_below(4 * BEATS) - BEATS) * period / BEATS;
    place.walker.speed = random_between(0.8F, 2.5F);
    place.walker.height_scale = (float)random_below(3);
    place.walker.margin = (float)random_below(2) * 0.1F;
    place.walker.never_stops = random_below(2) == 0;
    if (random_below(3) > 0) {
        const throng_cell start = cell_under(&place, place.walker.start.x, place.walker.start.y);
        place.heights[start.y * width + start.x] = 1.2F;
    }
    build_shore(&place);
    return place;
}

START_TEST(the_reference_hills_drown_nobody) {
    int reached = 0;
    const int seeds = 1000 * seed_multiple();
    for (int seed = 1; seed <= seeds; seed++) {
        shore place = blank_shore(64, 64);
        raise_hills(&place, seed, 64.0F / 6);
        set_triangle(&place, -7.5F, 7.5F, 1.5);
        place.scene.def.cell_size = 100.0F / 64;
        place.walker.start = at(0, 0);
        place.walker.goal = at(99.9, 99.9);
        place.walker.speed = 2;
        place.walker.never_stops = true;
        build_shore(&place);
        const throng_tide_route route = plan_route(&place);
        if (route.outcome != THRONG_TIDE_NO_ROUTE) {
            replay_route(&place, route);
            reached++;
        }
        free_shore(&place);
    }
    ck_assert_int_gt(reached, 30);
}
END_TEST

START_TEST(arrivals_agree_with_a_search_of_every_tick) {
    int close = 0;
    int impossible = 0;
    int undecided = 0;
    const int seeds = 300 * seed_multiple();
    for (int seed = 0; seed < seeds; seed++) {
        shore place = random_shore(seed, 8, true);
        const double taken = arrival_of(plan_route(&place)) - place.walker.start_time;
        const double least = search_every_tick(&place, TICKS, true);
        const double most = search_every_tick(&place, TICKS, false);
        REQUIRE(least <= taken && taken <= most + 1e-4, "seed %d: %g is not from %g to %g", seed,
                taken, least, most);
        close += most < INFINITY && most <= least * 1.05;
        impossible += least == INFINITY;
        undecided += least < INFINITY && !(most <= least * 1.05);
        free_shore(&place);
    }
    /* The bounds must be near enough to mean something. */
    ck_assert(close > seeds / 3 && impossible > seeds / 10 && undecided < seeds / 20);
}
END_TEST

START_TEST(any_walker_is_dry_and_keeps_its_speed) {
    int reached = 0;
    for (int seed = 0; seed < 1500 * seed_multiple(); seed++) {
        shore place = random_shore(seed, 14, false);
        const throng_tide_route route = plan_route(&place);
        const double arrival = arrival_of(route);
        if (route.outcome == THRONG_TIDE_REACHED) {
            replay_route(&place, route);
            reached++;
        }
        place.walker.never_stops = !place.walker.never_stops;
        REQUIRE(arrival_of(plan_route(&place)) == arrival, "seed %d: circling costs time", seed);
        free_shore(&place);
    }
    ck_assert_int_gt(reached, 500);
}
END_TEST

START_TEST(a_late_start_gives_the_same_walk) {
    for (int seed = 0; seed < 600 * seed_multiple(); seed++) {
        shore place = random_shore(seed, 10, true);
        place.walker.start_time += 0.03125; /* clear of any jump */
        const double taken = arrival_of(plan_route(&place)) - place.walker.start_time;
        place.walker.start_time += period_of(&place) * (seed % 2 == 0 ? 1e8 : -1e8);
        const throng_tide_route late = plan_route(&place);
        REQUIRE((late.count > 0) == (taken < INFINITY), "seed %d: the outcome changed", seed);
        if (late.count > 0) {
            replay_route(&place, late);
            ck_assert_double_eq_tol(arrival_of(late) - place.walker.start_time, taken, 1e-4);
        }
        free_shore(&place);
    }
}
END_TEST

static double any_size(int least_power, int most_power) {
    return ldexp(random_between(1, 2), least_power + random_below(most_power - least_power));
}

/* Rounding may swallow a step or a whole period here, so only order and finiteness are asked. */
START_TEST(the_search_ends_at_any_scale) {
    int reached = 0;
    for (int seed = 0; seed < 1000 * seed_multiple(); seed++) {
        shore place = random_shore(seed, 14, false);
        const double stretch = any_size(-20, 33);
        for (int mark = 0; mark < place.mark_count; mark++) {
            place.marks[mark].time *= stretch;
        }
        throng_tide_destroy(place.tide);
        OK(throng_tide_create(place.scene.grid, &(throng_tide_def){place.marks, place.mark_count},
                              &place.tide));
        place.walker.speed =
            (float)(seed % 4 == 0 ? any_size(-125, 126) : any_size(-6, 12) / stretch);
        place.walker.start_time = any_size(-10, 38);
        place.walker.flood_cost = seed % 3 == 0 ? 1000 : 1;
        place.walker.never_stops &= place.walker.speed * stretch < 1e4;
        const throng_tide_route route = plan_route(&place);
        REQUIRE(route.work < 20 * 14 * 14, "seed %d took %d visits", seed, (int)route.work);
        for (const throng_tide_point *to = route.points; to - route.points < route.count; to++) {
            const double before = to > route.points ? to[-1].time : place.walker.start_time;
            REQUIRE(isfinite(to->time) && to->time >= before, "seed %d: time runs back", seed);
            REQUIRE(isfinite(height_under(&place, to->x, to->y)), "seed %d: lost", seed);
        }
        reached += route.count > 0;
        free_shore(&place);
    }
    ck_assert_int_gt(reached, 200);
}
END_TEST

/* The seconds that a route spends walking from cell to cell on ground that floods. */
static double exposure_of(const shore *place, throng_tide_route route) {
    float highest = -INFINITY;
    for (int mark = 0; mark < place->mark_count; mark++) {
        highest = fmaxf(highest, place->marks[mark].level);
    }
    double exposure = 0;
    for (const throng_tide_point *to = route.points + 1; to < route.points + route.count; to++) {
        for (const throng_tide_point *end = to - 1; end <= to; end++) {
            const bool floods =
                height_under(place, end->x, end->y) - place->walker.margin < highest;
            exposure += floods && (to->x != to[-1].x || to->y != to[-1].y)
                            ? (to->time - to[-1].time) / 2
                            : 0;
        }
    }
    return exposure;
}

START_TEST(a_flood_cost_trades_time_for_safety_and_loses_no_route) {
    int safer = 0;
    for (int seed = 0; seed < 800 * seed_multiple(); seed++) {
        shore place = random_shore(seed, 14, true);
        place.walker.never_stops = false;
        const throng_tide_route earliest = plan_route(&place);
        const double arrival = arrival_of(earliest);
        const double exposure = earliest.count > 0 ? exposure_of(&place, earliest) : 0;
        place.walker.flood_cost = random_between(1.5F, 30);
        const throng_tide_route careful = plan_route(&place);
        REQUIRE(careful.outcome == earliest.outcome, "seed %d: the outcome changed", seed);
        if (careful.count > 0) {
            replay_route(&place, careful);
            const double spared = exposure - exposure_of(&place, careful);
            const double delay = arrival_of(careful) - arrival;
            REQUIRE(delay > -1e-4 && spared * (place.walker.flood_cost - 1) > delay - 1e-3,
                    "seed %d: %g s later, to spare %g s", seed, delay, spared);
            safer += spared > 0.1;
        }
        free_shore(&place);
    }
    ck_assert_int_gt(safer, 40);
}
END_TEST

void add_tide_tests(Suite *suite) {
    TCase *group = add_case(suite, "tide");
    tcase_add_test(group, the_reference_hills_drown_nobody);
    tcase_add_test(group, arrivals_agree_with_a_search_of_every_tick);
    tcase_add_test(group, any_walker_is_dry_and_keeps_its_speed);
    tcase_add_test(group, a_late_start_gives_the_same_walk);
    tcase_add_test(group, the_search_ends_at_any_scale);
    tcase_add_test(group, a_flood_cost_trades_time_for_safety_and_loses_no_route);
    add_tide_case_tests(suite);
    add_tide_command_tests(suite);
}
