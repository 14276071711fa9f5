/* Quick routes: asked for again and again, they lead where a whole-map solver does, as cheaply. */
#include "tests/networks.h"

#include "grid/ray.h"

static throng_vec2 random_centre(const world *twin) {
    return tg_centre_of(tg_cell_of(random_open_point(twin)));
}

/* The share of a segment that lies in a cell, grown by a margin on every side. */
static double share_in_cell(throng_vec2 from, throng_vec2 to, int x, int y, double margin) {
    const double gaps[] = {x + 0.5 - from.x, y + 0.5 - from.y};
    const double changes[] = {(double)to.x - from.x, (double)to.y - from.y};
    double enters = 0;
    double leaves = 1;
    for (int axis = 0; axis < 2; axis++) {
        if (changes[axis] != 0) {
            const double reach = (0.5 + margin) / fabs(changes[axis]);
            enters = fmax(enters, gaps[axis] / changes[axis] - reach);
            leaves = fmin(leaves, gaps[axis] / changes[axis] + reach);
        } else if (fabs(gaps[axis]) > 0.5 + margin) {
            return 0;
        }
    }
    return fmax(leaves - enters, 0);
}

static double cost_by_every_cell(const world *twin, throng_vec2 from, throng_vec2 to,
                                 double margin) {
    double mean = 0;
    for (int y = (int)fminf(from.y, to.y) - 1; y <= (int)fmaxf(from.y, to.y) + 1; y++) {
        for (int x = (int)fminf(from.x, to.x) - 1; x <= (int)fmaxf(from.x, to.x) + 1; x++) {
            const bool is_on_map = x >= 0 && y >= 0 && x < twin->width && y < twin->height;
            const int paint = is_on_map ? twin->paint[y * twin->width + x] : WALL;
            if (paint == WALL && share_in_cell(from, to, x, y, margin) > 0) {
                return INFINITY;
            }
            mean += paint * share_in_cell(from, to, x, y, 0);
        }
    }
    return mean * distance(from, to);
}

/* Long or short, and often level, upright, or very nearly so. */
static throng_vec2 random_end(const world *scene, throng_vec2 from) {
    const float shares[] = {0, 1e-6F, 1e-3F, 0.05F, 0.2F, 0.2F, 1, 1};
    const throng_vec2 far = random_point(scene);
    const float x = tg_mix(from.x, far.x, shares[random_below(COUNT(shares))]);
    return at(x, tg_mix(from.y, far.y, shares[random_below(COUNT(shares))]));
}

/* A line that only just touches a wall may be taken either way. */
START_TEST(line_costs_match_a_test_of_every_cell) {
    seed_random(_i);
    world scene = _i % 2 == 0 ? random_world(163, 127, _i % 4 == 0) : blank_world(150, 100);
    for (int box = 0; _i % 2 == 1 && box < 12; box++) {
        const throng_area area = random_area(&scene, 4);
        paint_box(&scene, tg_max(area.x, 0), tg_max(area.y, 0), area.width, area.height, WALL);
    }
    build_world(&scene);
    tg_network *overlay = add_overlay(&scene, 0.4F);
    surcharge(&scene, overlay,
              _i % 4 == 1 ? (throng_area){49, -1, 52, 52} : random_area(&scene, 30), 2);
    world twin = painted_twin(overlay);
    int blocked = 0;
    for (int trial = 0; trial < 3000; trial++) {
        const throng_vec2 from = random_point(&scene);
        const throng_vec2 to = random_end(&scene, from);
        const float margin = random_between(0.001F, 0.5F);
        const double cost = tg_line_cost(overlay->layer, from, to, margin);
        const bool is_blocked = cost >= TG_UNREACHED;
        const double expected =
            cost_by_every_cell(&twin, from, to, margin + (is_blocked ? 1e-4 : -1e-4));
        REQUIRE(is_blocked ? expected == INFINITY : fabs(cost - expected) <= 0.01 * (1 + cost),
                "%a,%a to %a,%a costs %g, not %g", from.x, from.y, to.x, to.y, cost, expected);
        blocked += is_blocked;
    }
    ck_assert(blocked > 50 && blocked < 2700);
    free_world(&twin);
    free_world(&scene);
}
END_TEST

typedef int pace_table[TG_WINDOW][TG_WINDOW];

static bool relax_by_paces(const world *scene, pace_table paces, int x, int y) {
    const int before = paces[y][x];
    for (int side = 0; is_open(scene, x - 1, y - 1) && side < TG_SIDE_COUNT; side++) {
        const int next_x = x + tg_side_x(side);
        const int next_y = y + tg_side_y(side);
        if (is_open(scene, next_x - 1, y - 1) && is_open(scene, x - 1, next_y - 1)) {
            const int step = next_x != x && next_y != y ? TG_DIAGONAL_PACES : TG_STRAIGHT_PACES;
            paces[y][x] = tg_min(paces[y][x], paces[next_y][next_x] + step);
        }
    }
    return paces[y][x] < before;
}

/* For a map of one sector. */
static void count_paces(const world *scene, const tg_key *seeds, int count, pace_table paces) {
    for (int cell = 0; cell < TG_WINDOW * TG_WINDOW; cell++) {
        paces[cell / TG_WINDOW][cell % TG_WINDOW] = TG_UNPACED;
    }
    for (int seed = 0; seed < count; seed++) {
        paces[tg_key_y(seeds[seed])][tg_key_x(seeds[seed])] = 0;
    }
    for (bool fell = true; fell;) {
        fell = false;
        for (int cell = 0; cell < TG_SECTOR_CELLS; cell++) {
            fell |= relax_by_paces(scene, paces, 1 + cell % TG_SECTOR, 1 + cell / TG_SECTOR);
        }
    }
}

static void check_way_down(const world *scene, const tg_paces *paces, tg_key key) {
    const tg_key turn = tg_paces_next_turn(paces, key);
    const throng_vec2 from = at(tg_key_x(key) - 0.5, tg_key_y(key) - 0.5);
    const throng_vec2 to = at(tg_key_x(turn) - 0.5, tg_key_y(turn) - 0.5);
    const int before = paces->rows[tg_key_y(key)][tg_key_x(key)];
    const int fall = before - paces->rows[tg_key_y(turn)][tg_key_x(turn)];
    REQUIRE((fall > 0 || before == 0) &&
                tg_line_cost(base_of(scene, 0.4F)->layer, from, to, 0.4F) < TG_UNREACHED &&
                fall == (int)lroundf(tg_paced_length(tg_subtract(to, from)) * TG_STRAIGHT_PACES),
            "the way from %f,%f turns at %f,%f", from.x, from.y, to.x, to.y);
}

/* The first map is one winding corridor. */
START_TEST(paces_match_relaxing_every_cell) {
    seed_random(_i);
    world scene = _i == 0 ? blank_world(TG_SECTOR, TG_SECTOR)
                          : random_world(TG_SECTOR, TG_SECTOR - _i % 3, false);
    for (int wall = 0; _i == 0 && wall < TG_SECTOR / 2; wall++) {
        paint_box(&scene, wall % 2, 2 * wall + 1, TG_SECTOR - 1, 1, WALL);
    }
    build_world(&scene);
    const tg_layer *layer = base_of(&scene, 0.4F)->layer;
    tg_key seeds[3];
    const int count = 1 + _i / 3 % COUNT(seeds);
    for (int seed = 0; seed < count; seed++) {
        seeds[seed] = tg_layer_key(layer, random_open_point(&scene));
    }
    pace_table expected;
    count_paces(&scene, seeds, count, expected);
    const throng_simd sets[] = {scene.grid->runtime.simd, THRONG_SIMD_SCALAR, THRONG_SIMD_SSE2};
    tg_paces paces;
    TG_PICK_KERNEL(sets[_i % COUNT(sets)], tg_pace)(&paces, layer->grounds[0]->open, seeds, count);
    for (int cell = 0; cell < TG_SECTOR_CELLS; cell++) {
        const int x = 1 + cell % TG_SECTOR;
        const int y = 1 + cell / TG_SECTOR;
        REQUIRE(paces.rows[y][x] ==
                    (is_open(&scene, x - 1, y - 1) ? expected[y][x] : TG_PACED_WALL),
                "%d,%d has %d paces, not %d", x, y, paces.rows[y][x], expected[y][x]);
        if (tg_is_paced(paces.rows[y][x])) {
            check_way_down(&scene, &paces, tg_make_key(0, x, y));
        }
    }
    free_world(&scene);
}
END_TEST

static int add_links(world *scene, const tg_network *network, reference_link *links) {
    for (int link = 0; link < 3; link++) {
        const throng_vec2 from = random_open_point(scene);
        const throng_vec2 to = random_open_point(scene);
        add_link(scene, from, to, random_between(1, 30), link == 0);
    }
    settle(scene);
    int count = 0;
    for (int index = 0; index < network->jumps.count; index++) {
        const tg_jump jump = network->jumps.items[index];
        if (jump.classes != 0) {
            links[count++] =
                (reference_link){tg_key_centre(&network->layer->frame, jump.from),
                                 tg_key_centre(&network->layer->frame, jump.to), jump.cost};
        }
    }
    return count;
}

START_TEST(replanning_anywhere_arrives_at_near_the_true_cost) {
    static const float radii[] = {0, 0.4F, 0.5F, 0.9F, 1.4F};
    seed_random(_i);
    world scene = random_world(140, 120, _i % 2 == 1);
    build_world(&scene);
    tg_network *network = add_overlay(&scene, radii[_i % COUNT(radii)]);
    for (int box = 0; _i % 3 == 0 && box < 12; box++) {
        surcharge(&scene, network, random_area(&scene, 25), (float)(1 + random_below(8)));
    }
    reference_link links[6];
    const int link_count = _i % 4 >= 2 ? add_links(&scene, network, links) : 0;
    world twin = painted_twin(network);
    const tg_goal goal = point_goal(random_centre(&twin));
    double *truth = reference_costs(&twin, goal.box.low, true, links, link_count);
    double walked = 0;
    double best = 0;
    double expected = 0;
    int detours = 0; /* by way of a portal, from an end in a swamp; one trip in 500 makes one */
    for (int turn = 0; turn < 24; turn++) {
        const traveller unit = {&scene, &twin, network,
                                body_of(&scene, radii[_i % COUNT(radii)]).margin,
                                (float[]){1, 8, 200}[turn % 3]};
        const throng_vec2 start = random_centre(&twin);
        const double cost = truth[(int)start.y * twin.width + (int)start.x];
        const trip made = travel(&unit, start, &goal);
        ck_assert(made.reaches_goal == (cost < INFINITY));
        if (made.reaches_goal) {
            ck_assert(distance(made.end, goal.box.low) == 0);
            detours += made.cost > 1.1 * cost + 1;
            expected += made.first.cost;
            walked += made.cost;
            best += cost;
        }
    }
    REQUIRE(walked <= 1.03 * best, "in all it walks %f, not %f", walked, best);
    REQUIRE(fabs(expected - best) <= 0.15 * best, "it expects %f, not %f", expected, best);
    ck_assert_int_le(detours, 3);
    free(truth);
    free_world(&twin);
    free_world(&scene);
}
END_TEST

/* Both ends are in one sector, which a swamp cuts in two. The way round leaves the sector. */
START_TEST(a_route_leaves_its_sector_to_go_round_a_swamp) {
    world scene = blank_world(150, 150);
    paint_box(&scene, 60, 0, 10, 100 + _i, 254);
    build_world(&scene);
    const tg_network *base = base_of(&scene, 0.4F);
    world twin = painted_twin(base);
    const traveller unit = {&scene, &twin, base, 0.4F, 200};
    for (int goal_y = 55; goal_y < 100; goal_y += 10) {
        const tg_goal goal = point_goal(at(96.5, goal_y + 0.5));
        double *truth = reference_costs(&twin, goal.box.low, true, NULL, 0);
        for (int y = 55; y < 100; y += 4) {
            const trip made = travel(&unit, at(53.5, y + 0.5), &goal);
            ck_assert_double_le(made.cost, 1.1 * truth[y * twin.width + 53]);
        }
        free(truth);
    }
    free_world(&twin);
    free_world(&scene);
}
END_TEST

/* The game's own search is the reference for where each kind of goal, reached or not, ends. */
START_TEST(every_kind_of_goal_ends_as_a_path_does) {
    seed_random(_i);
    world scene = random_world(130, 110, false);
    build_world(&scene);
    const tg_network *base = base_of(&scene, 0.4F);
    world twin = painted_twin(base);
    const traveller unit = {&scene, &twin, base, 0.4F, 30};
    tg_goal goal = {0};
    tg_keys cells = {0};
    for (int turn = 0; turn < 40; turn++) {
        const throng_vec2 place = tg_centre_of(tg_cell_of(random_point(&scene)));
        const throng_cell set[] = {tg_cell_of(place), tg_cell_of(random_point(&scene))};
        const throng_goal kinds[] = {
            throng_goal_point(place), throng_goal_circle(place, random_between(0, 20)),
            throng_goal_rectangle(place, at(place.x + 9, place.y + 4)), throng_goal_cells(set, 2)};
        const throng_vec2 start = random_centre(&twin);
        const throng_path path =
            find_path(&scene, start, kinds[turn % 4], 0.4F, THRONG_PATH_HIERARCHICAL);
        const throng_vec2 end = path.waypoints[path.count - 1].position;
        OK(tg_goal_set(&goal, &scene.def.runtime.allocator, base->layer, kinds[turn % 4]));
        OK(tg_goal_find_cells(&goal, &scene.def.runtime.allocator, base->layer, &cells));
        const trip made = travel(&unit, start, &goal);
        ck_assert(made.reaches_goal == path.reaches_goal);
        ck_assert(made.reaches_goal ? tg_keys_contain(&cells, tg_layer_key(base->layer, made.end))
                                    : distance(made.end, end) == 0);
        REQUIRE(made.cost < 1.15 * path.length + 3, "it walks %f, not %f", made.cost, path.length);
    }
    TG_RELEASE_ALL(&scene.def.runtime.allocator, goal.cells.items, cells.items);
    free_world(&twin);
    free_world(&scene);
}
END_TEST

static tg_quick_route route_between(const world *scene, const tg_network *network,
                                    throng_vec2 start, throng_vec2 end) {
    const tg_goal goal = point_goal(end);
    tg_quick_route route;
    OK(tg_quick_route_find(scene->search, network, 0.4F, on_ground(start), &goal, &route));
    return route;
}

START_TEST(a_start_in_a_wall_is_led_out_first) {
    world scene = blank_world(30, 30);
    paint_box(&scene, 10, 0, 5, 25, WALL);
    build_world(&scene);
    const tg_quick_route route =
        route_between(&scene, base_of(&scene, 0.4F), at(10.2, 5.5), at(20.5, 5.5));
    ck_assert(distance(route.corners[0], at(9.5, 5.5)) == 0 && route.ends && route.count == 4);
    add_box(&scene, 0, 0, 30, 30);
    settle(&scene);
    const tg_goal goal = point_goal(at(3, 3));
    FAILS(tg_quick_route_find(scene.search, base_of(&scene, 0.4F), 0.4F, on_ground(at(5, 5)), &goal,
                              &(tg_quick_route){0}),
          THRONG_NOT_FOUND);
    free_world(&scene);
}
END_TEST

/* The ring of closed cells lies within a sector, astride a border, or on the corner of four. */
START_TEST(an_end_shut_in_by_closed_cells_does_not_flood_the_map) {
    const throng_cell middle = {_i / 2 == 0 ? 525 : 500, _i / 2 == 2 ? 500 : 525};
    world scene = blank_world(1000, 1000);
    build_world(&scene);
    tg_network *overlay = add_overlay(&scene, 0.4F);
    surcharge(&scene, overlay, (throng_area){middle.x - 6, middle.y - 6, 13, 13}, CLOSED);
    surcharge(&scene, overlay, (throng_area){middle.x - 4, middle.y - 4, 9, 9}, 0);
    const throng_vec2 ends[] = {tg_centre_of(middle), at(middle.x + 70, middle.y + 20)};
    route_between(&scene, overlay, ends[_i % 2], ends[1 - _i % 2]); /* pays for the hubs */
    const tg_quick_route route = route_between(&scene, overlay, ends[_i % 2], ends[1 - _i % 2]);
    REQUIRE(route.reaches_goal && fabsf(route.cost - 2 * CLOSED - 72) < 40, "it costs %f",
            route.cost);
    REQUIRE(route.work < 4 * TG_QUICK_WORK_PARTS, "it takes %d of work", route.work);
    free_world(&scene);
}
END_TEST

START_TEST(routes_on_the_public_maps_are_near_their_published_lengths) {
    static const char *const maps[] = {"Aurora", "TheFrozenSea", "64room_000", "random512-40-0"};
    char name[64];
    (void)snprintf(name, sizeof name, "maps/%s.map", maps[_i]);
    world scene = load_world(data_path(name), NULL);
    (void)snprintf(name, sizeof name, "maps/%s.map.scen", maps[_i]);
    throng_scenario rows;
    OK(throng_scenario_read(data_path(name), &rows, &(throng_message){0}));
    world twin = painted_twin(base_of(&scene, 0.4F));
    seed_random(_i);
    for (int turn = 0; turn < 40 * seed_multiple(); turn++) {
        const throng_scenario_row row =
            rows.rows[random_below(rows.count / (turn % 2 == 0 ? 1 : 8))];
        const traveller unit = {&scene, &twin, base_of(&scene, 0.4F), 0.4F,
                                turn % 4 < 2 ? 200 : 10};
        const tg_goal goal = point_goal(tg_centre_of(tg_cell_of(row.goal)));
        const trip made = travel(&unit, tg_centre_of(tg_cell_of(row.start)), &goal);
        REQUIRE(distance(made.end, goal.box.low) == 0 && made.cost < 1.03 * row.length + 1,
                "%s: it walks %f, not %f", name, made.cost, row.length);
    }
    throng_scenario_free(&rows);
    free_world(&twin);
    free_world(&scene);
}
END_TEST

void add_quick_route_tests(Suite *suite) {
    TCase *group = add_case(suite, "quick-route");
    tcase_add_loop_test(group, line_costs_match_a_test_of_every_cell, 0, 8 * seed_multiple());
    tcase_add_loop_test(group, paces_match_relaxing_every_cell, 0, 27 * seed_multiple());
    tcase_add_loop_test(group, replanning_anywhere_arrives_at_near_the_true_cost, 0,
                        12 * seed_multiple());
    tcase_add_loop_test(group, every_kind_of_goal_ends_as_a_path_does, 0, 4 * seed_multiple());
    tcase_add_loop_test(group, a_route_leaves_its_sector_to_go_round_a_swamp, 0, 3);
    tcase_add_test(group, a_start_in_a_wall_is_led_out_first);
    tcase_add_loop_test(group, an_end_shut_in_by_closed_cells_does_not_flood_the_map, 0, 6);
}

void add_quick_route_data_tests(Suite *suite) {
    tcase_add_loop_test(add_case(suite, "quick-route-data"),
                        routes_on_the_public_maps_are_near_their_published_lengths, 0, 4);
}
