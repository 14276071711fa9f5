/* The questions that a game asks of a crowd, against brute force and against what units then do. */
#include "tests/drill.h"

static void scatter(drill *yard, int count) {
    for (int index = 0; index < count; index++) {
        throng_unit_def def = soldier_of(random_below(4));
        def.mover.radius =
            random_below(20) == 0 ? random_between(1, 4) : random_between(0.2F, 0.6F);
        def.mover.movement_class = random_below(8) == 0 ? THRONG_FLYING_CLASS : 0;
        def.collision_layer = random_below(3);
        /* The last player keeps to a corner, so that searches for it are long. */
        enrol(yard, 1, def.player == 3 ? at(5, 5) : random_point(&yard->scene), def);
    }
}

/* Without an update, so that the queries must find units that are not where they were filed. */
static void shuffle(drill *yard) {
    for (int turn = 0; turn < 5; turn++) {
        const int index = random_below(yard->count);
        throng_vec2 position = in_world(yard, random_point(&yard->scene));
        OK(throng_crowd_set_positions(yard->crowd, &yard->units[index], &position, 1));
        OK(throng_crowd_read(yard->crowd, &yard->units[index], 1, &position, NULL, NULL));
        yard->troops[index].position = in_cells(yard, position);
    }
    remove_last(yard);
}

static drill *begin_scattered(int seed) {
    seed_random(seed);
    drill *yard = begin_drill(blank_world(seed % 3 == 0 ? 300 : 90, 70), seed);
    OK(throng_crowd_set_team(yard->crowd, 1, 0));
    scatter(yard, seed % 4 == 3 ? 12 : 390);
    play_ticks(yard, 1);
    shuffle(yard);
    return yard;
}

static int team_of(const trooper *one) {
    return one->def.player == 1 ? 0 : one->def.player;
}

/* Each asker is blind to a different third of the units. */
static bool is_in_view(int asker, const drill *yard, const trooper *one) {
    return (one - yard->troops + asker) % 3 != 0;
}

static bool accepts_those_in_view(void *context, int32_t asker, const throng_neighbour *candidate) {
    const drill *yard = context;
    const trooper *one = &yard->troops[candidate->user >> 32];
    AT_MOST(distance(in_cells(yard, candidate->position), one->position), 1e-3);
    return is_in_view(asker, yard, one);
}

static throng_unit_filter draw_filter(drill *yard) {
    throng_unit_filter filter = throng_unit_default_filter();
    filter.range = random_below(2) ? filter.range : random_between(0, 25) * yard->cell;
    filter.teams = random_below(2) ? filter.teams : (uint32_t)random_below(16);
    filter.layers = random_below(2) ? filter.layers : (uint32_t)random_below(8);
    filter.accepts = random_below(2) ? NULL : accepts_those_in_view;
    filter.context = yard;
    return filter;
}

static int compare_doubles(const void *first, const void *second) {
    return (*(const double *)first > *(const double *)second) -
           (*(const double *)first < *(const double *)second);
}

/* Checks the units that were found from a disc, of the `wanted` that there was room for. */
static void require_nearest(const drill *yard, int asker, const trooper *from,
                            throng_unit_filter filter, const throng_neighbour *found, int count,
                            int wanted) {
    double gaps[DRILL_LIMIT];
    int matches = 0;
    EACH_TROOPER(yard, one) {
        gaps[matches] = gap_between(from, one) * yard->cell;
        matches += (filter.teams >> team_of(one) & 1) &&
                   (filter.layers >> one->def.collision_layer & 1) &&
                   gaps[matches] <= filter.range &&
                   (filter.accepts == NULL || is_in_view(asker, yard, one));
    }
    qsort(gaps, (size_t)matches, sizeof *gaps, compare_doubles);
    ck_assert_int_eq(count, matches < wanted ? matches : wanted);
    for (int rank = 0; rank < count; rank++) {
        const int index = (int)(found[rank].user >> 32);
        const trooper *one = &yard->troops[index];
        REQUIRE(found[rank].unit.index == yard->units[index].index &&
                    fabs(found[rank].gap - gaps[rank]) < 1e-3 &&
                    fabs(gap_between(from, one) * yard->cell - gaps[rank]) < 1e-3 &&
                    distance(in_cells(yard, found[rank].position), one->position) < 1e-3,
                "number %d has a gap of %g, not %g", rank, found[rank].gap, gaps[rank]);
    }
}

START_TEST(the_nearest_units_match_a_search_of_all) {
    drill *yard = begin_scattered(_i);
    for (int trial = 0; trial < 150; trial++) {
        trooper point = {.position = random_point(&yard->scene)};
        point.position.x += trial % 10 == 0 ? random_between(-200, 200) : 0;
        const throng_unit_filter filter = draw_filter(yard);
        throng_neighbour found[DRILL_LIMIT];
        const int wanted = trial % 20 == 0 ? DRILL_LIMIT : random_below(12);
        int32_t count = 0;
        OK(throng_crowd_find_nearest(yard->crowd, in_world(yard, point.position), &filter, found,
                                     wanted, &count));
        require_nearest(yard, 0, &point, filter, found, count, wanted);
    }
    end_drill(yard);
}
END_TEST

START_TEST(the_nearest_enemies_match_a_search_of_all) {
    drill *yard = begin_scattered(_i);
    for (int trial = 0; trial < 10; trial++) {
        const throng_unit_filter filter = draw_filter(yard);
        const int count = trial < 3 ? yard->count : 3;
        throng_neighbour found[DRILL_LIMIT];
        OK(throng_crowd_find_enemies(yard->crowd, yard->units, count, &filter, found));
        for (int index = 0; index < count; index++) {
            throng_unit_filter own = filter;
            own.teams &= ~(1U << team_of(&yard->troops[index]));
            ck_assert((found[index].unit.generation == 0) == (found[index].gap == INFINITY));
            require_nearest(yard, index, &yard->troops[index], own, &found[index],
                            found[index].gap < INFINITY, 1);
        }
    }
    end_drill(yard);
}
END_TEST

START_TEST(the_nearest_of_a_heap_of_enemies_has_the_lowest_handle) {
    drill *yard = begin_drill(blank_world(60, 40), _i);
    enrol(yard, 200, at(12, 20), soldier_of(0));
    enrol(yard, 200, at(45, 20), soldier_of(1));
    const throng_vec2 position = in_world(yard, at(30, 20));
    for (int index = 399; index >= 300; index--) {
        OK(throng_crowd_set_positions(yard->crowd, &yard->units[index], &position, 1));
    }
    const throng_unit_filter filter = throng_unit_default_filter();
    throng_neighbour found[200];
    OK(throng_crowd_find_enemies(yard->crowd, yard->units, 200, &filter, found));
    for (int index = 0; index < 200; index++) {
        ck_assert_uint_eq(found[index].unit.index, yard->units[300].index);
    }
    int32_t count = 0;
    OK(throng_crowd_find_nearest(yard->crowd, position, &filter, found, 50, &count));
    ck_assert_int_eq(count, 50);
    for (int rank = 0; rank < count; rank++) {
        ck_assert_uint_eq(found[rank].unit.index, yard->units[300 + rank].index);
    }
    end_drill(yard);
}
END_TEST

START_TEST(the_units_under_a_shape_are_those_that_it_then_covers) {
    drill *yard = begin_scattered(_i);
    for (int trial = 0; trial < 12; trial++) {
        const throng_vec2 near = yard->troops[random_below(yard->count)].position;
        throng_vec2 corners[4];
        for (int index = 0; index < 4; index++) {
            const float x = near.x + random_between(-14, 14);
            corners[index] = in_world(yard, at(x, near.y + random_between(-14, 14)));
        }
        const throng_shape shapes[] = {throng_shape_polygon(corners, 4),
                                       throng_shape_circle(corners[0], 12 * yard->cell),
                                       box_at(yard, near.x - 3.3, near.y - 8, 9, 12)};
        throng_unit under[DRILL_LIMIT];
        int32_t count = 0;
        OK(throng_crowd_find_under(yard->crowd, shapes[trial % 3], under, DRILL_LIMIT, &count));
        throng_obstacle obstacle;
        OK(throng_grid_add_obstacle(yard->scene.grid, shapes[trial % 3], &obstacle));
        throng_grid_update(yard->scene.grid);
        for (int index = 0, next = 0; index < yard->count; index++) {
            const trooper *one = &yard->troops[index];
            const bool is_listed = next < count && under[next].index == yard->units[index].index;
            const double clear =
                one->def.mover.movement_class == 0
                    ? distance_to_wall(&yard->scene, one->position, 7) / one->def.mover.radius
                    : 2;
            const bool is_at_edge =
                fmin(fminf(one->position.x, one->position.y),
                     fmin(yard->scene.width - (double)one->position.x,
                          yard->scene.height - (double)one->position.y)) < one->def.mover.radius;
            REQUIRE(is_listed ? clear < 1 : clear > 0.98 || is_at_edge, "unit %d is %g radii clear",
                    index, clear);
            next += is_listed;
        }
        OK(throng_grid_remove_obstacle(yard->scene.grid, obstacle));
    }
    end_drill(yard);
}
END_TEST

static double distance_to_route(const throng_vec2 *points, int count, throng_vec2 point) {
    double least = distance(points[0], point);
    for (const throng_vec2 *from = points; from + 1 < points + count; from++) {
        const throng_vec2 leg = at(from[1].x - from->x, from[1].y - from->y);
        const double along = (leg.x * (point.x - from->x) + leg.y * (point.y - from->y)) /
                             (leg.x * leg.x + leg.y * leg.y + 1e-9);
        const double share = fmin(fmax(along, 0), 1);
        least = fmin(least, distance(at(from->x + leg.x * share, from->y + leg.y * share), point));
    }
    return least;
}

/* The first unit must keep within `stray` of its drawn route, and walk about as far. */
static void require_route_is_walked(drill *yard, double stray, bool reaches_goal) {
    throng_path path;
    const uint64_t hash = throng_crowd_hash(yard->crowd);
    OK(throng_crowd_find_route(yard->crowd, yard->scene.search, yard->units[0], &path));
    ck_assert(hash == throng_crowd_hash(yard->crowd) && path.reaches_goal == reaches_goal);
    throng_vec2 points[500] = {0};
    ck_assert(path.count > 0 && path.count <= COUNT(points));
    int jumps = 0;
    for (int index = 0; index < path.count; index++) {
        points[index] = in_cells(yard, path.waypoints[index].position);
        jumps += path.waypoints[index].link.generation != 0;
    }
    const trooper *one = yard->troops;
    AT_MOST(distance(points[0], one->position), 1e-3);
    double walked = 0;
    double furthest = 0;
    while (one->state != THRONG_UNIT_ARRIVED && one->state != THRONG_UNIT_NEAREST &&
           yard->ticks < 3000) {
        play_ticks(yard, 1);
        walked += speed_of(one) * TICK;
        furthest = fmax(furthest, distance_to_route(points, path.count, one->position));
    }
    AT_MOST(furthest, stray);
    AT_MOST(distance(points[path.count - 1], one->position), stray);
    AT_MOST(fabs(path.length / yard->cell - walked), 0.03 * walked + stray);
    ck_assert_int_eq(jumps, one->events[THRONG_EVENT_LEFT_LINK]);
}

static world winding_world(void) {
    world scene = blank_world(130, 70);
    paint_box(&scene, 30, 0, 3, 50, WALL);
    paint_box(&scene, 60, 22, 3, 48, WALL);
    paint_box(&scene, 70, 15, 14, 25, 9);
    paint_box(&scene, 95, 0, 3, 70, WALL);
    return scene;
}

START_TEST(a_unit_walks_the_route_that_is_drawn) {
    drill *yard = begin_drill(winding_world(), _i);
    const bool has_link = _i % 3 > 0;
    throng_link_def link = throng_link_default_def();
    link.from = in_world(yard, at(91.5, 10.5));
    link.to = in_world(yard, at(102.5, 12.5));
    link.seconds = (float)(_i % 3 - 1);
    throng_link handle;
    OK(has_link ? throng_grid_add_link(yard->scene.grid, &link, &handle) : THRONG_OK);
    throng_unit_def def = soldier_of(0);
    def.mover.radius = _i / 2 % 2 ? 0.9F : 0.4F;
    const int count = _i < 6 ? 1 : 16;
    enrol(yard, count, at(12, 12), def);
    dispatch(yard, 0, count, at(120, 55));
    play_ticks(yard, _i == 0 ? 1 : 30 * (1 + _i % 5));
    require_route_is_walked(yard, count == 1 ? 2.5 : 5, has_link);
    end_drill(yard);
}
END_TEST

START_TEST(a_drawn_route_goes_round_guards_and_ends_in_range) {
    world scene = blank_world(60, 50);
    paint_box(&scene, 28, 6, 2, 44, WALL);
    paint_box(&scene, 28, 30, 2, 1, 0);
    drill *yard = begin_drill(scene, _i);
    enrol(yard, 1, at(20, 30.5), soldier_of(0));
    enrol(yard, 1, at(29, 30.5), soldier_of(0));
    enrol(yard, 1, at(50, 30), soldier_of(1));
    OK(throng_crowd_hold(yard->crowd, yard->units + 1, 1));
    OK(throng_crowd_engage(
        yard->crowd, yard->units, 1,
        &(throng_engage_def){.target = yard->units[2], .range = 6 * yard->cell}));
    play_ticks(yard, _i < 2 ? 2 : 250);
    require_route_is_walked(yard, 3, true);
    AT_LEAST((double)yard->ticks * TICK, 12);
    end_drill(yard);
}
END_TEST

/* A lone unit knows only its next few corners, and a group goes by a field. One of a group may also
 * go a few cells further, to its place or to make room. */
START_TEST(the_distance_left_is_about_what_a_unit_then_walks) {
    world scene = blank_world(220, 70);
    for (int wall = 0; wall < 6; wall++) {
        paint_box(&scene, 30 + 30 * wall, wall % 2 * 25, 3, 45, WALL);
    }
    drill *yard = begin_drill(scene, _i);
    const int count = _i / 2 % 2 ? 16 : 1;
    enrol(yard, count, at(12, 12), soldier_of(0));
    enrol(yard, 1, at(210, 55), soldier_of(1));
    const throng_engage_def attack = {.target = yard->units[count], .range = 8 * yard->cell};
    const throng_order_def order = move_to(yard, at(210, 35));
    OK(_i < 4 ? throng_crowd_move(yard->crowd, yard->units, count, &order)
              : throng_crowd_engage(yard->crowd, yard->units, count, &attack));
    play_ticks(yard, 10);
    static double told[3000];
    static double walked[3000];
    const trooper *one = yard->troops;
    int ticks = 0;
    for (walked[0] = 0; one->state != THRONG_UNIT_ARRIVED; ticks++) {
        ck_assert(ticks + 1 < COUNT(told));
        told[ticks] = one->info.distance_left / yard->cell;
        play_ticks(yard, 1);
        walked[ticks + 1] = walked[ticks] + speed_of(one) * TICK;
    }
    for (int tick = 0; tick < ticks; tick++) {
        const double left = walked[ticks] - walked[tick];
        AT_MOST(fabs(told[tick] - left), 0.08 * left + (count == 1 ? 1 : 5));
    }
    ck_assert(walked[ticks] > 200 && one->info.distance_left == 0);
    end_drill(yard);
}
END_TEST

START_TEST(a_unit_is_described_as_it_was_made_and_told) {
    drill *yard = begin_drill(blank_world(40, 40), _i);
    const throng_unit_def made = {in_world(yard, at(7, 9)),
                                  {0, yard->cell / 2},
                                  3 * yard->cell,
                                  16 * yard->cell,
                                  5,
                                  {0, -1},
                                  2,
                                  9,
                                  0x8001,
                                  0x4002,
                                  11,
                                  true,
                                  0.5F,
                                  UINT64_MAX - 1,
                                  0};
    throng_unit unit;
    OK(throng_crowd_add_unit(yard->crowd, &made, &unit));
    throng_unit_def read;
    OK(throng_crowd_get_unit(yard->crowd, unit, &read));
    ck_assert(memcmp(&read, &made, offsetof(throng_unit_def, is_slowed_by_cost) + 1) == 0 &&
              read.uphill_drag == made.uphill_drag && read.user == made.user);
    throng_unit_info info;
    OK(throng_crowd_describe(yard->crowd, &unit, 1, &info));
    ck_assert(info.goal.kind == THRONG_GOAL_POINT && distance(info.goal.low, made.position) == 0 &&
              info.target.generation == 0 && info.user == made.user);
    OK(throng_crowd_remove_unit(yard->crowd, unit));

    enrol(yard, 1, at(5.5, 20.5), soldier_of(0));
    throng_cell cells[] = {{35, 20}, {39, 2}};
    throng_order_def order = throng_order_default_def();
    order.goal = throng_goal_cells(cells, 2);
    OK(throng_crowd_move(yard->crowd, yard->units, 1, &order));
    cells[0].x = 0;
    play_ticks(yard, 2);
    info = yard->troops[0].info;
    ck_assert(info.goal.kind == THRONG_GOAL_CELLS && info.goal.cell_count == 2 &&
              info.goal.cells[0].x == 35);
    AT_MOST(distance(info.preferred_velocity, at(4 * yard->cell, 0)), 0.01);
    end_drill(yard);
}
END_TEST

/* Whatever the rounding on the way to the world's units and back. */
START_TEST(setting_a_unit_to_what_it_is_does_not_disturb_it) {
    drill *yards[2];
    for (int twin = 0; twin < 2; twin++) {
        drill *yard = yards[twin] = begin_drill(winding_world(), _i);
        enrol(yard, 12, at(12, 12), soldier_of(0));
        dispatch(yard, 0, 12, at(50, 30));
        for (int tick = 0; tick < 100; tick++) {
            play_ticks(yard, 1);
            throng_unit_def def;
            OK(throng_crowd_get_unit(yard->crowd, yard->units[tick % 12], &def));
            OK(twin == 1 ? throng_crowd_set_unit(yard->crowd, yard->units[tick % 12], &def)
                         : THRONG_OK);
            throng_vec2 position;
            OK(throng_crowd_read(yard->crowd, &yard->units[tick % 12], 1, &position, NULL, NULL));
            ck_assert(distance(position, def.position) == 0);
        }
    }
    AT_MOST(distance(centre_of(yards[0], 0, 12), centre_of(yards[1], 0, 12)), 0.1);
    end_drill(yards[0]);
    end_drill(yards[1]);
}
END_TEST

void add_crowd_query_tests(Suite *suite) {
    TCase *group = add_case(suite, "crowd_query");
    tcase_add_loop_test(group, the_nearest_units_match_a_search_of_all, 0, 4 * seed_multiple());
    tcase_add_loop_test(group, the_nearest_enemies_match_a_search_of_all, 0, 4 * seed_multiple());
    tcase_add_loop_test(group, the_nearest_of_a_heap_of_enemies_has_the_lowest_handle, 0, 2);
    tcase_add_loop_test(group, the_units_under_a_shape_are_those_that_it_then_covers, 0,
                        4 * seed_multiple());
    tcase_add_loop_test(group, a_unit_walks_the_route_that_is_drawn, 0, 12);
    tcase_add_loop_test(group, a_drawn_route_goes_round_guards_and_ends_in_range, 0, 4);
    tcase_add_loop_test(group, the_distance_left_is_about_what_a_unit_then_walks, 0, 8);
    tcase_add_loop_test(group, a_unit_is_described_as_it_was_made_and_told, 0, 2);
    tcase_add_loop_test(group, setting_a_unit_to_what_it_is_does_not_disturb_it, 0, 2);
}
