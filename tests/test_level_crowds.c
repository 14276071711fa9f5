/* Crowds, fog and saves on several levels. */
#include "tests/floors.h"

enum {
    ARMY = 60,
    PATIENCE = 2400
};

static const throng_area span = {30, 45, 60, 10};

typedef struct battle {
    throng_world world;
    throng_unit over[ARMY], under[ARMY];
} battle;

/* A bridge crosses a road and then a river, which has a ford far to the south. */
static battle begin_battle(int32_t worker_count) {
    floors *plan = bare_floors();
    battle made = {0};
    plan_viaduct(plan, 1, span, 3);
    for (int y = 0; y < 105; y++) {
        plan->paint[y * FLOOR_SIDE + 72] = WALL;
    }
    throng_grid_def def = floors_def(plan, NULL);
    const throng_flow_def flow = throng_flow_default_def();
    const throng_crowd_def crowd = throng_crowd_default_def();
    def.runtime.jobs.worker_count = worker_count;
    OK(throng_grid_create(&def, &made.world.grid));
    OK(lay_level(made.world.grid, plan, 1));
    throng_grid_update(made.world.grid);
    OK(throng_flow_create(made.world.grid, &flow, &made.world.flow));
    OK(throng_crowd_create(made.world.flow, &crowd, &made.world.crowd));
    free(plan);
    return made;
}

static void send(battle *fight, throng_unit *units, throng_place from, throng_place to,
                 throng_formation formation) {
    throng_unit_def def = throng_unit_default_def();
    throng_order_def order = throng_order_default_def();
    throng_place places[ARMY];
    def.mover.radius = 0.4F;
    def.speed = 5;
    OK(throng_crowd_find_room_at(fight->world.crowd, def.mover, from, ARMY, places));
    for (int unit = 0; unit < ARMY; unit++) {
        def.position = places[unit].position;
        def.level = places[unit].level;
        OK(throng_crowd_add_unit(fight->world.crowd, &def, &units[unit]));
    }
    order.goal = throng_goal_point(to.position);
    order.goal.level = to.level;
    order.formation = formation;
    OK(throng_crowd_move(fight->world.crowd, units, ARMY, &order));
}

static void send_over(battle *fight) {
    send(fight, fight->over, on_ground(at(15, 50)), on_ground(at(105, 50)), THRONG_FORMATION_PATCH);
}

static void send_under(battle *fight) {
    send(fight, fight->under, on_ground(at(58, 8)), on_ground(at(58, 95)), THRONG_FORMATION_PATCH);
}

static void tick(const throng_world *game, int count) {
    for (int done = 0; done < count; done++) {
        throng_grid_update(game->grid);
        OK(throng_flow_update(game->flow, THRONG_NO_BUDGET));
        OK(throng_crowd_update(game->crowd, 0.05F));
    }
}

static int count_on_level(const battle *fight, const throng_unit *units, int level) {
    throng_place places[ARMY];
    int count = 0;
    OK(throng_crowd_read_places(fight->world.crowd, units, ARMY, places, NULL));
    for (int unit = 0; unit < ARMY; unit++) {
        throng_cell_info info;
        OK(throng_grid_describe_place(fight->world.grid, 0, places[unit], &info));
        REQUIRE(isfinite(info.cost), "unit %d is in a wall", unit);
        count += places[unit].level == level;
    }
    return count;
}

static void run_until_arrived(battle *fight, const throng_unit *units) {
    throng_unit_state states[ARMY];
    for (int ticks = 0, arrived = 0; arrived < ARMY; ticks += 10) {
        REQUIRE(ticks < PATIENCE, "only %d arrived", arrived);
        tick(&fight->world, 10);
        (void)count_on_level(fight, units, 0);
        OK(throng_crowd_read(fight->world.crowd, units, ARMY, NULL, NULL, states));
        arrived = 0;
        for (int unit = 0; unit < ARMY; unit++) {
            arrived += states[unit] == THRONG_UNIT_ARRIVED;
        }
    }
}

static throng_vec2 middle_of(const battle *fight, const throng_unit *units) {
    throng_vec2 positions[ARMY];
    throng_vec2 middle = {0, 0};
    OK(throng_crowd_read(fight->world.crowd, units, ARMY, positions, NULL, NULL));
    for (int unit = 0; unit < ARMY; unit++) {
        middle = at(middle.x + positions[unit].x / ARMY, middle.y + positions[unit].y / ARMY);
    }
    return middle;
}

START_TEST(armies_over_and_under_a_bridge_do_not_slow_each_other) {
    battle fights[3] = {begin_battle(1), begin_battle(1), begin_battle(1)};
    send_over(&fights[0]);
    send_under(&fights[0]);
    send_over(&fights[1]);
    send_under(&fights[2]);
    tick(&fights[0].world, 180);
    ck_assert_double_lt(
        distance(middle_of(&fights[0], fights[0].over), middle_of(&fights[0], fights[0].under)), 4);
    ck_assert_int_eq(count_on_level(&fights[0], fights[0].over, 1), ARMY);
    ck_assert_int_eq(count_on_level(&fights[0], fights[0].under, 0), ARMY);
    tick(&fights[0].world, 100);
    tick(&fights[1].world, 280);
    tick(&fights[2].world, 280);
    ck_assert_float_eq_tol(middle_of(&fights[0], fights[0].over).x,
                           middle_of(&fights[1], fights[1].over).x, 0.1F);
    ck_assert_float_eq_tol(middle_of(&fights[0], fights[0].under).y,
                           middle_of(&fights[2], fights[2].under).y, 0.1F);
    run_until_arrived(&fights[0], fights[0].over);
    for (int index = 0; index < 3; index++) {
        throng_world_destroy(&fights[index].world);
    }
}
END_TEST

START_TEST(an_army_falls_with_its_bridge_and_finds_the_ford) {
    battle fight = begin_battle(1);
    send_over(&fight);
    tick(&fight.world, 200);
    ck_assert_int_eq(count_on_level(&fight, fight.over, 1), ARMY);
    OK(throng_grid_set_deck(fight.world.grid, 1, span, NULL, NULL));
    tick(&fight.world, 1);
    const throng_event *events;
    int32_t count;
    OK(throng_crowd_events(fight.world.crowd, &events, &count));
    int fallen = 0;
    for (int index = 0; index < count; index++) {
        fallen += events[index].kind == THRONG_EVENT_FELL;
    }
    ck_assert_int_eq(fallen, ARMY);
    ck_assert_int_eq(count_on_level(&fight, fight.over, 0), ARMY);
    run_until_arrived(&fight, fight.over);
    ck_assert_double_lt(distance(middle_of(&fight, fight.over), at(105, 50)), 2);
    throng_world_destroy(&fight.world);
}
END_TEST

START_TEST(armies_change_places_between_a_deck_and_the_ground_under_it) {
    battle fight = begin_battle(1);
    const throng_place top = {{55, 50}, 1};
    send(&fight, fight.over, on_ground(top.position), top, (throng_formation)_i);
    send(&fight, fight.under, top, on_ground(top.position), (throng_formation)_i);
    ck_assert_int_eq(count_on_level(&fight, fight.under, 1), ARMY);
    run_until_arrived(&fight, fight.over);
    run_until_arrived(&fight, fight.under);
    ck_assert_int_eq(count_on_level(&fight, fight.over, 1), ARMY);
    ck_assert_int_eq(count_on_level(&fight, fight.under, 0), ARMY);
    throng_world_destroy(&fight.world);
}
END_TEST

static throng_world copy_of(const throng_world *game) {
    const throng_restore_def def = throng_restore_default_def();
    throng_world copy;
    size_t size;
    FAILS(throng_world_save(game, NULL, 0, &size), THRONG_LIMIT_REACHED);
    void *bytes = allocate(size, 1);
    OK(throng_world_save(game, bytes, size, &size));
    OK(throng_world_restore(bytes, size, &def, &copy, NULL));
    free(bytes);
    return copy;
}

START_TEST(a_restored_battle_goes_on_as_the_first_does) {
    battle fight = begin_battle(3);
    send_over(&fight);
    send(&fight, fight.under, on_ground(at(58, 40)), (throng_place){{50, 50}, 1},
         THRONG_FORMATION_BOX);
    tick(&fight.world, 60 + 90 * _i);
    throng_world games[2] = {fight.world, copy_of(&fight.world)};
    for (int round = 0; round < 8; round++) {
        ck_assert(throng_grid_hash(games[0].grid) == throng_grid_hash(games[1].grid));
        ck_assert(throng_flow_hash(games[0].flow) == throng_flow_hash(games[1].flow));
        ck_assert(throng_crowd_hash(games[0].crowd) == throng_crowd_hash(games[1].crowd));
        for (int index = 0; index < 2; index++) {
            if (round == 3) {
                OK(throng_grid_set_deck(games[index].grid, 1, (throng_area){60, 45, 20, 10}, NULL,
                                        NULL));
            }
            tick(&games[index], 15);
        }
    }
    throng_world_destroy(&games[0]);
    throng_world_destroy(&games[1]);
}
END_TEST

START_TEST(a_viewer_on_a_deck_sees_over_a_bank_that_stops_one_under_it) {
    battle fight = begin_battle(1);
    const throng_fog_def def = throng_fog_default_def();
    float bank[40 * 2];
    for (int cell = 0; cell < COUNT(bank); cell++) {
        bank[cell] = 2.5F;
    }
    OK(throng_grid_set_heights(fight.world.grid, (throng_area){30, 40, 40, 2}, bank));
    throng_grid_update(fight.world.grid);
    OK(throng_fog_create(fight.world.grid, &def, &fight.world.fog));
    for (int level = 0; level < 2; level++) {
        const throng_viewer_def eyes = {{50, 50}, 16, 1, level, (throng_sight)_i, 1 - level};
        throng_viewer viewer;
        OK(throng_fog_add_viewer(fight.world.fog, &eyes, &viewer));
        OK(throng_fog_move_viewers_at(fight.world.fog, &viewer, &(throng_place){{50, 50}, level},
                                      1));
    }
    throng_fog_update(fight.world.fog);
    ck_assert_int_ne(throng_fog_at(fight.world.fog, 0, at(50, 36)), THRONG_FOG_VISIBLE);
    ck_assert_int_eq(throng_fog_at(fight.world.fog, 1, at(50, 36)), THRONG_FOG_VISIBLE);
    throng_world copy = copy_of(&fight.world);
    ck_assert(throng_fog_hash(copy.fog) == throng_fog_hash(fight.world.fog));
    throng_world_destroy(&copy);
    throng_world_destroy(&fight.world);
}
END_TEST

/* From the road to the deck straight above it. Without it the way is some 60 cells round. */
START_TEST(a_ladder_takes_an_army_up_to_a_deck) {
    battle fight = begin_battle(1);
    throng_link_def ladder = throng_link_default_def();
    throng_link link;
    ladder.from = ladder.to = at(58.5, 47.5);
    ladder.to_level = 1;
    OK(throng_grid_add_link(fight.world.grid, &ladder, &link));
    send(&fight, fight.under, on_ground(at(58, 30)), (throng_place){{64, 50}, 1},
         THRONG_FORMATION_PATCH);
    for (int second = 0; second < 30; second++) {
        tick(&fight.world, 20);
        ck_assert_float_gt(middle_of(&fight, fight.under).x, 55);
    }
    ck_assert_int_eq(count_on_level(&fight, fight.under, 1), ARMY);
    ck_assert_double_lt(distance(middle_of(&fight, fight.under), at(64, 50)), 1.5);
    throng_world_destroy(&fight.world);
}
END_TEST

/* It admits the army's team, or another. The road under it stays open either way. */
START_TEST(a_gate_on_a_bridge_stops_only_those_on_the_bridge) {
    battle fight = begin_battle(1);
    throng_shape shape = throng_shape_rectangle(at(52, 45), at(64, 55));
    throng_obstacle gate;
    shape.level = 1;
    OK(throng_grid_add_obstacle(fight.world.grid, shape, &gate));
    OK(throng_grid_set_gate(fight.world.grid, gate, 1U << _i, 0));
    throng_grid_update(fight.world.grid);
    send_over(&fight);
    send_under(&fight);
    tick(&fight.world, 180);
    ck_assert_double_lt(distance(middle_of(&fight, fight.under), at(58, 52)), 4);
    tick(&fight.world, 80);
    ck_assert_int_eq(count_on_level(&fight, fight.over, 1), _i == 0 ? ARMY : 0);
    throng_world_destroy(&fight.world);
}
END_TEST

START_TEST(a_unit_that_is_put_elsewhere_keeps_to_its_deck_while_there_is_one) {
    battle fight = begin_battle(1);
    throng_unit_def def = throng_unit_default_def();
    def.position = at(58, 50);
    def.level = 1;
    OK(throng_crowd_add_unit(fight.world.crowd, &def, fight.over));
    const throng_vec2 positions[] = {at(60, 51), at(60, 70), at(60, 51)};
    for (int move = 0; move < COUNT(positions); move++) {
        OK(throng_crowd_set_positions(fight.world.crowd, fight.over, &positions[move], 1));
        OK(throng_crowd_get_unit(fight.world.crowd, fight.over[0], &def));
        ck_assert_int_eq(def.level, move == 0);
    }
    throng_world_destroy(&fight.world);
}
END_TEST

void add_level_crowd_tests(Suite *suite) {
    TCase *tests = add_case(suite, "level-crowds");
    tcase_add_test(tests, a_unit_that_is_put_elsewhere_keeps_to_its_deck_while_there_is_one);
    tcase_add_test(tests, armies_over_and_under_a_bridge_do_not_slow_each_other);
    tcase_add_test(tests, an_army_falls_with_its_bridge_and_finds_the_ford);
    tcase_add_loop_test(tests, armies_change_places_between_a_deck_and_the_ground_under_it, 0, 3);
    tcase_add_test(tests, a_ladder_takes_an_army_up_to_a_deck);
    tcase_add_loop_test(tests, a_gate_on_a_bridge_stops_only_those_on_the_bridge, 0, 2);
    tcase_add_loop_test(tests, a_restored_battle_goes_on_as_the_first_does, 0, 3);
    tcase_add_loop_test(tests, a_viewer_on_a_deck_sees_over_a_bank_that_stops_one_under_it, 0, 2);
}
