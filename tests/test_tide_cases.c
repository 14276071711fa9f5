/* Tide routes that can be worked out by hand, and calls that must fail. Unless a test says so, the
 * water is at −1 at time 0, at 1 at time 10, and back at −1 at time 20. */
#include "tests/ledger.h"
#include "tests/shore.h"

#define HIGH 1.0F

/* Slopes do not count, so each straight step takes a second. */
static shore level_walk(int width, int height, const float *heights) {
    shore place = blank_shore(width, height);
    memcpy(place.heights, heights, (size_t)width * (size_t)height * sizeof *heights);
    place.walker.height_scale = 0;
    return place;
}

static shore causeway(void) {
    static const float heights[] = {HIGH, HIGH, 0, -0.4F, -0.4F, 0, HIGH};
    return level_walk(COUNT(heights), 1, heights);
}

static throng_tide_route require_arrival(shore *place, double time) {
    const throng_tide_route route = plan_route(place);
    ck_assert_double_eq_tol(arrival_of(route), time, 1e-3);
    replay_route(place, route);
    return route;
}

/* The low cells are dry from 17 to 23, and the first is entered 2.5 seconds after setting off. */
START_TEST(a_walker_waits_on_high_ground_for_the_ebb) {
    shore place = causeway();
    build_shore(&place);
    throng_tide_route route = require_arrival(&place, 20.5);
    ck_assert(route.count == 8 && route.goal_dry_until == INFINITY);
    ck_assert(throng_tide_position_at(&route, 12).x == 1.5F);
    ck_assert(throng_tide_position_at(&route, -5).x == 0.5F);
    ck_assert(throng_tide_position_at(&route, INFINITY).x == 6.5F);
    ck_assert(isnan(throng_tide_position_at(&route, NAN).x));
    place.walker.start_time = -2;
    ck_assert_int_eq(require_arrival(&place, 4).count, 7);
    place.walker.start_time = 0;
    place.walker.never_stops = true;
    route = require_arrival(&place, 20.5);
    ck_assert_int_eq((int)throng_tide_position_at(&route, 12).x, 1);
    place.walker.speed = 0.33F;
    ck_assert_int_eq(plan_route(&place).outcome, THRONG_TIDE_NO_ROUTE);
    free_shore(&place);
}
END_TEST

/* Setting off at once reaches the causeway while it is dry, but too late to get across. */
START_TEST(a_place_reached_too_late_is_tried_again_a_tide_later) {
    shore place = causeway();
    place.walker.start = at(2.5, 0.5);
    place.walker.start_time = 1;
    build_shore(&place);
    const throng_tide_route route = require_arrival(&place, 20.5);
    ck_assert(throng_tide_position_at(&route, 10).x == 1.5F);
    free_shore(&place);
}
END_TEST

START_TEST(the_shortest_waits_are_circled_at_full_speed) {
    shore place = causeway();
    place.walker.never_stops = true;
    build_shore(&place);
    for (int late = 0; late < 2; late++) {
        place.walker.start_time = late * 1e9;
        const double arrival = arrival_of(plan_route(&place));
        for (int halvings = 0; halvings < 40; halvings++) {
            place.walker.start_time = arrival - 6 - ldexp(1, -halvings);
            require_arrival(&place, arrival);
        }
    }
    free_shore(&place);
}
END_TEST

START_TEST(slopes_lengthen_a_step_and_can_block_it) {
    shore place = level_walk(2, 1, (const float[]){2, 6});
    place.scene.def.cell_size = 3;
    place.scene.def.classes[1] = throng_class_land();
    place.scene.def.class_count = 2;
    place.walker.start = at(1.5, 1.5);
    place.walker.goal = at(4.5, 1.5);
    place.walker.speed = 2;
    build_shore(&place);
    require_arrival(&place, 1.5);
    place.walker.height_scale = 1;
    require_arrival(&place, 2.5);
    place.walker.movement_class = 1;
    ck_assert_int_eq(plan_route(&place).outcome, THRONG_TIDE_NO_ROUTE);
    free_shore(&place);
}
END_TEST

START_TEST(a_diagonal_step_needs_both_side_cells) {
    shore place = level_walk(2, 2, (const float[]){HIGH, HIGH, 0, HIGH});
    build_shore(&place);
    require_arrival(&place, sqrt(2));
    place.walker.start_time = 8;
    require_arrival(&place, 10);
    place.walker.start_time = 14;
    require_arrival(&place, 15 + sqrt(0.5));
    place.walker.start_time = 0;
    add_box(&place.scene, 0, 1, 1, 1);
    throng_grid_update(place.scene.grid);
    require_arrival(&place, 2);
    OK(throng_grid_set_heights(place.scene.grid, (throng_area){1, 0, 1, 1}, &(float){-2}));
    throng_grid_update(place.scene.grid);
    ck_assert_int_eq(plan_route(&place).outcome, THRONG_TIDE_NO_ROUTE);
    free_shore(&place);
}
END_TEST

START_TEST(the_ends_may_flood) {
    shore place = causeway();
    place.walker.goal = at(3.5, 0.5);
    place.walker.start_time = 5;
    build_shore(&place);
    ck_assert_double_eq_tol(require_arrival(&place, 17.5).goal_dry_until, 23, 1e-3);
    place.walker.start = place.walker.goal;
    ck_assert_int_eq(plan_route(&place).outcome, THRONG_TIDE_WET_START);
    place.walker.start_time = 2;
    ck_assert_int_eq(require_arrival(&place, 2).count, 1);
    place.walker.margin = 0.3F;
    ck_assert_int_eq(plan_route(&place).outcome, THRONG_TIDE_WET_START);
    place.walker.margin = 0;
    place.walker.start = at(2.5, 0.5);
    place.walker.start_time = 15; /* the very instant that the water leaves */
    require_arrival(&place, 17.5);
    place.walker.start_time = 4.6; /* too late to climb out */
    ck_assert_int_eq(plan_route(&place).outcome, THRONG_TIDE_NO_ROUTE);
    free_shore(&place);
}
END_TEST

START_TEST(water_may_stand_still_or_jump) {
    shore place = causeway();
    place.marks[0].level = -0.4F;
    place.mark_count = 1;
    build_shore(&place);
    require_arrival(&place, 6);
    ck_assert(throng_tide_level_at(place.tide, -123.4) == -0.4F);
    free_shore(&place);

    place = causeway();
    const throng_tide_mark sluice[] = {{3, 1}, {9, 1}, {9, -1}, {15, -1}, {15, 1}};
    memcpy(place.marks, sluice, sizeof sluice);
    place.mark_count = COUNT(sluice);
    build_shore(&place);
    require_arrival(&place, 13.5);
    ck_assert(throng_tide_wet_share(place.tide, 0) == 0.5F);
    free_shore(&place);
}
END_TEST

START_TEST(the_level_can_be_asked_for) {
    shore place = causeway();
    build_shore(&place);
    for (int step = -50; step < 50; step++) {
        const double time = step * (step % 2 == 0 ? 1.3 : 1234567.89);
        ck_assert_double_eq_tol(throng_tide_level_at(place.tide, time), water_at(&place, time),
                                1e-6);
    }
    ck_assert(isnan(throng_tide_level_at(place.tide, INFINITY)));
    ck_assert(throng_tide_wet_share(place.tide, 0.5F) == 0.25F);
    ck_assert(throng_tide_wet_share(place.tide, 1) == 0 &&
              throng_tide_wet_share(place.tide, -2) == 1);
    free_shore(&place);
}
END_TEST

START_TEST(a_flood_cost_takes_the_long_way_round) {
    shore place = blank_shore(5, 4);
    for (int cell = 0; cell < 20; cell++) {
        place.heights[cell] = cell % 5 == 0 || cell % 5 == 4 || cell >= 15 ? HIGH : 0.9F;
    }
    place.walker.goal = at(4.5, 0.5);
    place.walker.height_scale = 0;
    build_shore(&place);
    const int64_t work = require_arrival(&place, 4).work;
    place.walker.flood_cost = 2;
    require_arrival(&place, 4);
    place.walker.flood_cost = 10;
    require_arrival(&place, 6 + 2 * sqrt(2));
    place.walker.work_limit = work + 1;
    require_arrival(&place, 4);
    free_shore(&place);
}
END_TEST

START_TEST(running_out_of_work_is_not_finding_no_route) {
    shore place = causeway();
    build_shore(&place);
    for (int slow = 0; slow < 2; slow++) {
        place.walker.speed = slow ? 0.1F : 1;
        place.walker.work_limit = 0;
        const throng_tide_route whole = plan_route(&place);
        ck_assert_int_eq(whole.outcome, slow ? THRONG_TIDE_NO_ROUTE : THRONG_TIDE_REACHED);
        place.walker.work_limit = whole.work;
        ck_assert_int_eq(plan_route(&place).outcome, whole.outcome);
        place.walker.work_limit--;
        const throng_tide_route cut_short = plan_route(&place);
        ck_assert(cut_short.outcome == THRONG_TIDE_OUT_OF_WORK && cut_short.work == whole.work - 1);
    }
    free_shore(&place);
}
END_TEST

START_TEST(bad_schedules_are_refused) {
    shore place = causeway();
    build_shore(&place);
    const throng_tide_mark bad[][3] = {{{0, 0}, {1, 1}, {2, 1}},   {{0, 0}, {3, 1}, {2, 0}},
                                       {{0, 0}, {0, 1}, {0, 0}},   {{0, 0}, {1, NAN}, {2, 0}},
                                       {{0, 0}, {NAN, 1}, {2, 0}}, {{0, 0}, {1, 1}, {1e13, 0}}};
    throng_tide *tide = NULL;
    throng_tide_def def = throng_tide_default_def();
    for (int index = 0; index <= COUNT(bad); index++) {
        FAILS(throng_tide_create(place.scene.grid, &def, &tide), THRONG_INVALID_ARGUMENT);
        ck_assert(throng_tide_def_problem(&def) != NULL && tide == NULL);
        def = (throng_tide_def){bad[index % COUNT(bad)], 3};
    }
    FAILS(throng_tide_create(place.scene.grid, NULL, &tide), THRONG_INVALID_ARGUMENT);
    free_shore(&place);
}
END_TEST

START_TEST(a_failed_call_leaves_the_last_route) {
    shore place = causeway();
    set_triangle(&place, -1, 1, 1e-7);
    place.walker.start_time = 1e7;
    build_shore(&place);
    throng_tide_route route = plan_route(&place);
    throng_tide_route_def bad[10];
    for (int index = 0; index < COUNT(bad); index++) {
        bad[index] = place.walker;
    }
    bad[0].goal.x = 7;
    bad[1].never_stops = true;
    bad[2].start.y = NAN;
    bad[3].speed = 0;
    bad[4].margin = -1;
    bad[5].flood_cost = 0.5F;
    bad[6].start_time = INFINITY;
    bad[7].movement_class = 1;
    bad[8].work_limit = -1;
    bad[9].height_scale = NAN;
    const throng_status special[] = {THRONG_OUT_OF_BOUNDS, THRONG_LIMIT_REACHED};
    for (int index = 0; index < COUNT(bad); index++) {
        FAILS(throng_tide_find(place.tide, &bad[index], &route),
              index < COUNT(special) ? special[index] : THRONG_INVALID_ARGUMENT);
    }
    FAILS(throng_tide_find(place.tide, NULL, &route), THRONG_INVALID_ARGUMENT);
    replay_route(&place, route);
    free_shore(&place);
}
END_TEST

static void plan_twice(ledger *books) {
    shore place = blank_shore(90, 90);
    raise_hills(&place, 5, 12);
    set_triangle(&place, -7, 2, 0.5);
    place.scene.def.runtime.allocator = ledger_allocator(books);
    place.walker.goal = at(3.5, 3.5);
    const throng_tide_def def = {place.marks, place.mark_count};
    throng_tide_route route = {0};
    RETRY(books, throng_grid_create(&place.scene.def, &place.scene.grid));
    RETRY(books, throng_tide_create(place.scene.grid, &def, &place.tide));
    RETRY(books, throng_tide_find(place.tide, &place.walker, &route));
    throng_tide_route_def far = place.walker;
    far.goal = at(89.5, 89.5);
    far.flood_cost = 1.1F;
    if (throng_tide_find(place.tide, &far, &route) == THRONG_OUT_OF_MEMORY) {
        books->errors_seen++;
        replay_route(&place, route);
        OK(throng_tide_find(place.tide, &far, &route));
    }
    place.walker = far;
    replay_route(&place, route);
    free_shore(&place);
}

START_TEST(running_out_of_memory_changes_nothing) {
    fail_each_allocation(plan_twice);
}
END_TEST

void add_tide_case_tests(Suite *suite) {
    TCase *group = add_case(suite, "tide-cases");
    tcase_add_test(group, a_walker_waits_on_high_ground_for_the_ebb);
    tcase_add_test(group, a_place_reached_too_late_is_tried_again_a_tide_later);
    tcase_add_test(group, the_shortest_waits_are_circled_at_full_speed);
    tcase_add_test(group, slopes_lengthen_a_step_and_can_block_it);
    tcase_add_test(group, a_diagonal_step_needs_both_side_cells);
    tcase_add_test(group, the_ends_may_flood);
    tcase_add_test(group, water_may_stand_still_or_jump);
    tcase_add_test(group, the_level_can_be_asked_for);
    tcase_add_test(group, a_flood_cost_takes_the_long_way_round);
    tcase_add_test(group, running_out_of_work_is_not_finding_no_route);
    tcase_add_test(group, bad_schedules_are_refused);
    tcase_add_test(group, a_failed_call_leaves_the_last_route);
    tcase_add_test(group, running_out_of_memory_changes_nothing);
}
