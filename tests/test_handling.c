/* How single units move: facings, turn rates, direct control, impulses and the ground's drag. */
#include "tests/drill.h"

static throng_unit_def tank_of(float degrees_a_second, float radius) {
    throng_unit_def def = soldier_of(0);
    def.turn_rate = degrees_a_second * DEGREE;
    def.mover.radius = radius;
    def.acceleration = 8;
    return def;
}

static throng_vec2 heading(double degrees) {
    return at(cos(degrees * DEGREE), sin(degrees * DEGREE));
}

static throng_vec2 along(throng_vec2 from, throng_vec2 direction, double length) {
    return at(from.x + direction.x * length, from.y + direction.y * length);
}

static void drive(const drill *yard, int index, throng_vec2 velocity) {
    velocity = along(at(0, 0), velocity, yard->cell);
    OK(throng_crowd_drive(yard->crowd, &yard->units[index], &velocity, 1));
}

static void push(const drill *yard, int index, throng_vec2 impulse) {
    impulse = along(at(0, 0), impulse, yard->cell);
    OK(throng_crowd_push(yard->crowd, &yard->units[index], &impulse, 1));
}

START_TEST(a_tank_turns_and_then_drives_the_way_it_faces) {
    seed_random(_i);
    drill *yard = begin_drill(blank_world(50, 50), _i);
    const float rate = (float[]){20, 90, 400}[_i % 3];
    throng_unit_def def = tank_of(rate, random_between(0.3F, 1.5F));
    def.speed = _i % 5 == 0 ? 25 : 4;
    def.facing = heading(random_between(0, 360));
    enrol(yard, 1, at(25, 25), def);
    const throng_vec2 way = heading(random_between(0, 360));
    const double length = _i % 4 == 0 ? 1.5 : 18;
    throng_order_def order = move_to(yard, along(at(25, 25), way, length));
    order.facing = heading(random_between(0, 360));
    OK(throng_crowd_move(yard->crowd, yard->units, 1, &order));
    const trooper *tank = yard->troops;
    play_through_save(yard, 3);
    double slip = 0;
    while (tank->state == THRONG_UNIT_MOVING && yard->ticks < 2000) {
        play_ticks(yard, 1);
        slip = fmax(slip, speed_of(tank) * sin(angle_between(tank->velocity, tank->info.facing)));
    }
    AT_MOST(slip, 0.01);
    ck_assert(tank->state == THRONG_UNIT_ARRIVED);
    const double driving = fmax(length / def.speed + def.speed / 8, 0);
    AT_MOST((double)yard->ticks * TICK - angle_between(def.facing, way) / def.turn_rate - driving,
            0.5);
    AT_MOST(distance(tank->position, along(at(25, 25), way, length)) / def.mover.radius,
            rate == 20 ? 0.8 : 0.35);
    play_ticks(yard, (int)(180 / rate / TICK) + 5);
    AT_MOST(angle_between(tank->info.facing, order.facing), 1e-3);
    ck_assert(tank->events[THRONG_EVENT_ARRIVED] == 1 && tank->events[THRONG_EVENT_STUCK] == 0);
    end_drill(yard);
}
END_TEST

START_TEST(a_lone_tank_threads_a_maze_and_is_never_stuck) {
    world scene = blank_world(40, 30);
    for (int x = 8; x < 36; x += 7) {
        paint_box(&scene, x, x % 2 * 4, 2, 26, WALL);
    }
    drill *yard = begin_drill(scene, _i);
    const float rate = _i < 4 ? 20 : 120;
    enrol(yard, 1, at(4, 4), tank_of(rate, _i / 2 % 2 ? 0.9F : 0.4F));
    dispatch(yard, 0, 1, at(36, 25));
    AT_MOST(play_to_rest(yard, 200), rate == 20 ? 68 : 41);
    ck_assert(yard->troops[0].state == THRONG_UNIT_ARRIVED &&
              count_events(yard, THRONG_EVENT_STUCK) == 0);
    end_drill(yard);
}
END_TEST

START_TEST(a_group_of_tanks_gets_through_a_door) {
    static const struct {
        float rate, radius;
        int count, door;
        double seconds;
    } cases[] = {{20, 0.9F, 12, 5, 50}, {20, 0.45F, 30, 3, 52},  {20, 0.9F, 5, 3, 50},
                 {60, 0.9F, 20, 5, 31}, {180, 0.45F, 40, 4, 21}, {90, 1.4F, 9, 7, 26}};
    const int door = cases[_i / 2].door;
    world scene = blank_world(70, 50);
    paint_box(&scene, 34, 0, 2, 50, WALL);
    paint_box(&scene, 34, 25, 2, door, 0);
    drill *yard = begin_drill(scene, _i);
    throng_unit_def def = tank_of(cases[_i / 2].rate, cases[_i / 2].radius);
    def.facing = heading(_i * 100);
    enrol(yard, cases[_i / 2].count, at(18, 15 + _i), def);
    dispatch(yard, 0, yard->count, at(55, 12));
    play_through_save(yard, 100);
    const double taken = 5 + play_to_rest(yard, 300);
    AT_MOST(taken, cases[_i / 2].seconds);
    AT_MOST(count_events(yard, THRONG_EVENT_STUCK), 0);
    ck_assert_int_eq(count_in_state(yard, THRONG_UNIT_ARRIVED), yard->count);
    AT_MOST(distance(centre_of(yard, 0, yard->count), at(55, 12)), 2);
    AT_LEAST(least_gap(yard, 0), -0.2 * def.mover.radius);
    end_drill(yard);
}
END_TEST

START_TEST(a_blocked_tank_is_still_reported_stuck) {
    world scene = blank_world(30, 9);
    paint_box(&scene, 14, 0, 2, 9, WALL);
    paint_box(&scene, 14, 4, 2, 1, 0);
    drill *yard = begin_drill(scene, _i);
    enrol(yard, 1, at(10, 4.5), tank_of(_i < 2 ? 30 : 200, 0.4F));
    enrol(yard, 1, at(15, 4.5), soldier_of(1));
    dispatch(yard, 0, 1, at(25, 4.5));
    while (yard->troops[0].state != THRONG_UNIT_STUCK && yard->ticks < 1000) {
        play_ticks(yard, 1);
    }
    WITHIN((double)yard->ticks * TICK - 180.0 / (_i < 2 ? 30 : 200), 5, 14);
    end_drill(yard);
}
END_TEST

START_TEST(a_line_faces_as_it_was_told_and_others_as_they_go) {
    drill *yard = begin_drill(blank_world(60, 40), _i);
    enrol(yard, 8, at(10, 20), _i < 2 ? soldier_of(0) : tank_of(60, 0.6F));
    throng_order_def order = move_to(yard, at(45, 20));
    order.formation = THRONG_FORMATION_LINE;
    order.facing = at(0, -3);
    OK(throng_crowd_move(yard->crowd, yard->units, 8, &order));
    play_ticks(yard, 80);
    EACH_TROOPER(yard, one) {
        AT_MOST(angle_between(one->info.facing, one->velocity), 0.1);
    }
    AT_MOST(play_to_rest(yard, 100), 8);
    play_ticks(yard, 65);
    EACH_TROOPER(yard, one) {
        AT_MOST(angle_between(one->info.facing, order.facing), 1e-3);
        WITHIN(one->position.y, 19.5, 20.5);
    }
    end_drill(yard);
}
END_TEST

START_TEST(a_driven_unit_keeps_its_velocity_and_slides_along_walls) {
    world scene = blank_world(40, 60);
    paint_box(&scene, 20, 0, 1, 60, WALL);
    drill *yard = begin_drill(scene, _i);
    enrol(yard, 1, at(10, 5), soldier_of(0));
    const trooper *hero = yard->troops;
    dispatch(yard, 0, 1, at(2, 2));
    dispatch_later(yard, 0, 1, at(2, 20));
    drive(yard, 0, at(1.5, 2));
    play_through_save(yard, 20);
    AT_MOST(distance(hero->velocity, at(1.5, 2)), 1e-3);
    ck_assert(hero->state == THRONG_UNIT_MOVING && hero->info.queued_count == 0);
    drive(yard, 0, at(40, 30));
    play_ticks(yard, 20);
    AT_MOST(distance(hero->velocity, at(3.2, 2.4)), 1e-3);
    AT_MOST(angle_between(hero->info.facing, at(4, 3)), 1e-3);
    play_ticks(yard, 160);
    AT_MOST(distance(hero->velocity, at(0, 2.4)), 0.01);
    WITHIN(hero->position.x, 19.55, 19.61);
    drive(yard, 0, at(0, 0));
    play_ticks(yard, 5);
    ck_assert(hero->state == THRONG_UNIT_IDLE && speed_of(hero) == 0);
    end_drill(yard);
}
END_TEST

/* A row of units stands from wall to wall, behind the one at x = 10 that is enrolled first. */
static drill *begin_at_a_row(int variant, throng_unit_def first, int player) {
    drill *yard = begin_drill(blank_world(40, 5), variant);
    enrol(yard, 1, at(10, 2.3), first);
    for (int y = 0; y < 5; y++) {
        enrol(yard, 1, at(16, y + 0.5), soldier_of(player));
    }
    return yard;
}

START_TEST(a_driven_unit_gets_past_idle_friends_alone) {
    throng_unit_def hero = soldier_of(0);
    hero.speed = _i % 2 ? 30 : 4;
    const int kind = _i / 2;
    drill *yard = begin_at_a_row(_i, hero, kind == 0);
    OK(throng_crowd_hold(yard->crowd, yard->units + 1, kind == 1 ? 5 : 0));
    drive(yard, 0, at(30, 0));
    for (int tick = 0; tick < 200; tick++) {
        play_ticks(yard, 1);
        AT_LEAST(least_gap(yard, 1), kind == 2 ? -0.4 : -0.13);
    }
    ck_assert((yard->troops[0].position.x > 16) == (kind == 2));
    ck_assert(count_events(yard, THRONG_EVENT_STUCK) == 0);
    end_drill(yard);
}
END_TEST

START_TEST(an_impulse_carries_a_unit_a_quarter_of_a_seconds_worth) {
    seed_random(_i);
    drill *yard = begin_drill(blank_world(60, 60), _i);
    enrol(yard, 1, at(30, 30), _i % 3 == 0 ? tank_of(20, 0.9F) : soldier_of(0));
    const bool holds = _i % 4 >= 2;
    OK(throng_crowd_hold(yard->crowd, yard->units, holds));
    const throng_vec2 way = heading(random_between(0, 360));
    const double speed = (double[]){1, 8, 16, 30, 100}[_i % 5];
    push(yard, 0, along(at(0, 0), way, speed));
    play_through_save(yard, 60);
    const trooper *one = yard->troops;
    AT_MOST(distance(one->position, along(at(30, 30), way, speed / 4)), 0.01);
    ck_assert(speed_of(one) == 0 && one->state == (holds ? THRONG_UNIT_HOLDING : THRONG_UNIT_IDLE));
    AT_MOST(angle_between(one->info.facing, at(1, 0)), 0);
    const throng_vec2 end = one->position;
    enrol(yard, 1, along(end, way, -3), soldier_of(0));
    drive(yard, 1, along(at(0, 0), way, 4));
    play_ticks(yard, holds ? 30 : 0);
    AT_MOST(distance(one->position, end), 0);
    end_drill(yard);
}
END_TEST

START_TEST(no_impulse_passes_a_wall_an_enemy_or_a_holder) {
    const float speed = (float[]){30, 200, THRONG_MAX_SPEED_CELLS - 1}[_i % 3];
    const int kind = _i / 3;
    drill *yard = begin_at_a_row(_i, soldier_of(0), kind == 0);
    OK(throng_crowd_hold(yard->crowd, yard->units + 1, kind == 1 ? 5 : 0));
    throng_obstacle wall;
    OK(kind == 2 ? throng_grid_add_obstacle(yard->scene.grid, box_at(yard, 13, 0, 1, 5), &wall)
                 : THRONG_OK);
    play_ticks(yard, 8 + _i);
    const throng_vec2 row = centre_of(yard, 1, 5);
    push(yard, 0, at(speed, 0));
    for (int tick = 0; tick < 60; tick++) {
        play_ticks(yard, 1);
        AT_LEAST(least_gap(yard, 1), -0.13);
    }
    WITHIN(yard->troops[0].position.x, kind == 2 ? 12.5 : 14.8, kind == 2 ? 12.61 : 15.5);
    AT_MOST(distance(centre_of(yard, 1, 5), row), 0.02);
    end_drill(yard);
}
END_TEST

START_TEST(a_wall_takes_up_a_knock_however_hard) {
    world scene = blank_world(30, 20);
    paint_box(&scene, 20, 0, 2, 20, WALL);
    drill *yard = begin_drill(scene, _i);
    throng_unit_def def = soldier_of(0);
    def.mover.radius = _i >= 2 ? 0.9F : 0.4F;
    enrol(yard, 1, at(17, 10), def);
    push(yard, 0, at(900, 0));
    dispatch(yard, 0, 1, at(12, 10));
    WITHIN(play_to_rest(yard, 30), 1.9, 2.6);
    end_drill(yard);
}
END_TEST

START_TEST(a_blast_leaves_a_group_its_orders) {
    drill *yard = begin_drill(blank_world(60, 40), _i);
    enrol(yard, 40, at(10, 20), soldier_of(0));
    dispatch(yard, 0, 40, at(48, 20));
    play_ticks(yard, 60);
    const throng_vec2 blast = centre_of(yard, 0, 40);
    for (int index = 0; index < 40; index++) {
        push(yard, index, along(at(0, 0), along(yard->troops[index].position, blast, -1), 8));
    }
    play_ticks(yard, 10);
    AT_LEAST(least_gap(yard, 0), 0.3);
    AT_MOST(play_to_rest(yard, 60), 10);
    AT_MOST(distance(centre_of(yard, 0, 40), at(48, 20)), 1);
    end_drill(yard);
}
END_TEST

/* The ground rises at 0.3 along x, and costs 4 from y = 20 on. */
static double speed_on_a_hill(throng_unit_def def, throng_vec2 from, throng_vec2 to, int variant) {
    static float heights[40 * 40];
    world scene = blank_world(40, 40);
    for (int index = 0; index < COUNT(heights); index++) {
        heights[index] = (float)(index % 40) * 0.3F * (variant % 2 == 1 ? 2.5F : 1);
    }
    scene.def.heights = heights;
    scene.def.classes[0].slope_cost = 1;
    paint_box(&scene, 0, 20, 40, 20, 4);
    drill *yard = begin_drill(scene, variant);
    enrol(yard, 1, from, def);
    dispatch(yard, 0, 1, to);
    play_through_save(yard, 30);
    const double speed = speed_of(yard->troops);
    play_to_rest(yard, 60);
    ck_assert(count_events(yard, THRONG_EVENT_STUCK) == 0);
    end_drill(yard);
    return speed;
}

START_TEST(cost_and_climbing_slow_only_those_set_to_feel_them) {
    throng_unit_def def = soldier_of(0);
    WITHIN(speed_on_a_hill(def, at(15, 35), at(25, 35), _i), 3.99, 4.01);
    def.is_slowed_by_cost = true;
    WITHIN(speed_on_a_hill(def, at(15, 35), at(25, 35), _i), 0.99, 1.01);
    WITHIN(speed_on_a_hill(def, at(15, 5), at(25, 5), _i), 3.99, 4.01);
    def.uphill_drag = 10;
    WITHIN(speed_on_a_hill(def, at(15, 35), at(20, 35), _i), 0.24, 0.26);
    WITHIN(speed_on_a_hill(def, at(15, 5), at(25, 5), _i), 0.99, 1.01);
    WITHIN(speed_on_a_hill(def, at(25, 5), at(15, 5), _i), 3.99, 4.01);
    WITHIN(speed_on_a_hill(def, at(15, 2), at(15, 15), _i), 3.99, 4.01);
}
END_TEST

START_TEST(a_marsh_takes_as_long_as_its_cost_says) {
    world scene = blank_world(50, 20);
    paint_box(&scene, 20, 0, 3, 20, _i < 2 ? 5 : 30);
    drill *yard = begin_drill(scene, _i);
    throng_unit_def def = soldier_of(0);
    def.is_slowed_by_cost = true;
    def.acceleration = INFINITY;
    enrol(yard, 1, at(5, 10), def);
    dispatch(yard, 0, 1, at(45, 10));
    WITHIN(play_to_rest(yard, 60) / ((37 + 3 * (_i < 2 ? 5 : 30)) / 4.0), 0.97, 1.03);
    ck_assert(count_events(yard, THRONG_EVENT_STUCK) == 0);
    end_drill(yard);
}
END_TEST

void add_handling_tests(Suite *suite) {
    TCase *group = add_case(suite, "handling");
    tcase_add_loop_test(group, a_tank_turns_and_then_drives_the_way_it_faces, 0,
                        20 * seed_multiple());
    tcase_add_loop_test(group, a_lone_tank_threads_a_maze_and_is_never_stuck, 0, 8);
    tcase_add_loop_test(group, a_group_of_tanks_gets_through_a_door, 0, 12);
    tcase_add_loop_test(group, a_blocked_tank_is_still_reported_stuck, 0, 4);
    tcase_add_loop_test(group, a_line_faces_as_it_was_told_and_others_as_they_go, 0, 4);
    tcase_add_loop_test(group, a_driven_unit_keeps_its_velocity_and_slides_along_walls, 0, 2);
    tcase_add_loop_test(group, a_driven_unit_gets_past_idle_friends_alone, 0, 6);
    tcase_add_loop_test(group, an_impulse_carries_a_unit_a_quarter_of_a_seconds_worth, 0, 12);
    tcase_add_loop_test(group, no_impulse_passes_a_wall_an_enemy_or_a_holder, 0, 9);
    tcase_add_loop_test(group, a_wall_takes_up_a_knock_however_hard, 0, 4);
    tcase_add_loop_test(group, a_blast_leaves_a_group_its_orders, 0, 2);
    tcase_add_loop_test(group, cost_and_climbing_slow_only_those_set_to_feel_them, 0, 2);
    tcase_add_loop_test(group, a_marsh_takes_as_long_as_its_cost_says, 0, 4);
}
