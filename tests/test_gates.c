/* Obstacles that some teams or classes pass. */
#include "tests/drill.h"

enum {
    GATES = 8
};

typedef struct gate {
    throng_obstacle obstacle;
    throng_shape shape;
    uint32_t teams, classes;
} gate;

static void change_gate(world *scene, gate *one) {
    const int kind = one->obstacle.generation == 0 ? 0 : 1 + random_below(5);
    if (kind < 2) {
        const throng_vec2 corner = random_point(scene);
        const float size = random_between(1, 12);
        one->shape = random_below(2)
                         ? throng_shape_circle(corner, size)
                         : throng_shape_rectangle(corner, at(corner.x + 3 * size, corner.y + 2));
        OK(kind == 0 ? throng_grid_add_obstacle(scene->grid, one->shape, &one->obstacle)
                     : throng_grid_move_obstacle(scene->grid, one->obstacle, one->shape));
    } else if (kind == 2) {
        OK(throng_grid_remove_obstacle(scene->grid, one->obstacle));
        *one = (gate){0};
    } else {
        one->teams = random_below(9) == 0 ? UINT32_MAX : (uint32_t)random_below(8);
        one->classes = (uint32_t)random_below(2) * (uint32_t)random_below(4);
        OK(throng_grid_set_gate(scene->grid, one->obstacle, one->teams, one->classes));
    }
}

/* Against a fresh grid, with plain obstacles for the gates shut to it. A team of −1 is none. */
static void require_as_if_built(const world *scene, const gate *gates, int way, int team) {
    throng_grid *fresh = NULL;
    OK(throng_grid_create(&scene->def, &fresh));
    for (const gate *one = gates; one < gates + GATES; one++) {
        const bool passes = (one->classes >> way & 1) || one->teams == UINT32_MAX ||
                            (team >= 0 && one->teams >> team & 1);
        throng_obstacle obstacle;
        OK(one->obstacle.generation == 0 || passes
               ? THRONG_OK
               : throng_grid_add_obstacle(fresh, one->shape, &obstacle));
    }
    throng_grid_update(fresh);
    const int number = team >= 0 ? THRONG_TEAM_CLASS(way, team) : way;
    for (int index = 0; index < scene->width * scene->height; index++) {
        const throng_cell cell = {index % scene->width, index / scene->width};
        throng_cell_info infos[2];
        OK(throng_grid_describe_cell(scene->grid, number, cell, &infos[0]));
        OK(throng_grid_describe_cell(fresh, way, cell, &infos[1]));
        REQUIRE(infos[0].cost == infos[1].cost && infos[0].clearance == infos[1].clearance,
                "cell %d, %d differs for class %d of team %d", cell.x, cell.y, way, team);
    }
    throng_class_info counts[2];
    OK(throng_grid_describe_class(scene->grid, number, &counts[0]));
    OK(throng_grid_describe_class(fresh, way, &counts[1]));
    ck_assert_int_eq(counts[0].island_count, counts[1].island_count);
    throng_grid_destroy(fresh);
}

/* A team's class is first asked for in any round, and so with edits pending. */
START_TEST(each_team_finds_the_map_as_if_its_gates_were_not_there) {
    seed_random(_i);
    world scene = random_world(110, 60, true);
    scene.def.class_count = 2;
    scene.def.classes[1] = throng_class_amphibious();
    build_world(&scene);
    gate gates[GATES] = {0};
    for (int round = 0; round < 12; round++) {
        for (int edits = round == 0 ? 25 : random_below(5); edits > 0; edits--) {
            change_gate(&scene, &gates[random_below(GATES)]);
        }
        const int way = random_below(2);
        const int team = random_below(4) - 1;
        OK(throng_graph_prepare(
            throng_flow_graph(scene.flow),
            (throng_mover){team >= 0 ? THRONG_TEAM_CLASS(way, team) : way, 0.9F}));
        settle(&scene);
        require_as_if_built(&scene, gates, way, team);
    }
    free_world(&scene);
}
END_TEST

/* A wall from x = 30 to 32, with a shut gate from y = 18 to 24. */
static drill *begin_at_gate(int variant, throng_obstacle *obstacle) {
    world scene = blank_world(64, 40);
    scene.def.class_count = 2;
    scene.def.classes[1] = throng_class_amphibious();
    paint_box(&scene, 30, 0, 2, 40, WALL);
    paint_box(&scene, 30, 18, 2, 6, 0);
    drill *yard = begin_drill(scene, variant);
    OK(throng_grid_add_obstacle(yard->scene.grid, box_at(yard, 30, 18, 2, 6), obstacle));
    return yard;
}

static void require_group(const drill *yard, int first, int count, bool is_through) {
    for (const trooper *one = yard->troops + first; one < yard->troops + first + count; one++) {
        REQUIRE(one->state == (is_through ? THRONG_UNIT_ARRIVED : THRONG_UNIT_NEAREST) &&
                    (one->position.x > 30) == is_through,
                "a unit at %g, %g is in state %d", one->position.x, one->position.y, one->state);
    }
}

START_TEST(friends_pass_a_gate_at_which_enemies_stop) {
    throng_obstacle door;
    drill *yard = begin_at_gate(_i, &door);
    const int count = _i % 4 < 2 ? 2 : 16;
    throng_unit_def def = soldier_of(4);
    def.mover.radius = _i < 4 ? 0.4F : 0.9F;
    OK(throng_crowd_set_team(yard->crowd, 4, 2));
    OK(throng_grid_set_gate(yard->scene.grid, door, 1 << 2, 0));
    enrol(yard, count, at(18, 20), def);
    enrol(yard, count, at(4, 6), soldier_of(1));
    dispatch(yard, 0, 2 * count, at(50, 10));
    play_through_save(yard, 60);
    AT_MOST(play_to_rest(yard, 60), 11);
    require_group(yard, 0, count, true);
    require_group(yard, count, count, false);

    OK(throng_grid_set_gate(yard->scene.grid, door, UINT32_MAX, 0));
    play_ticks(yard, 6);
    play_to_rest(yard, 30);
    require_group(yard, 0, 2 * count, true);
    end_drill(yard);
}
END_TEST

START_TEST(units_on_their_way_heed_a_change_of_gate_or_team) {
    throng_obstacle door;
    drill *yard = begin_at_gate(_i, &door);
    const int count = _i % 4 < 2 ? 1 : 20;
    enrol(yard, count, at(10, 20), soldier_of(0));
    dispatch(yard, 0, count, at(50, 30));
    play_ticks(yard, _i < 4 ? 20 : 300);
    OK(throng_grid_set_gate(yard->scene.grid, door, 1, 0));
    play_ticks(yard, 6);
    play_to_rest(yard, 30);
    require_group(yard, 0, count, true);

    dispatch(yard, 0, count, at(10, 20));
    play_to_rest(yard, 30);
    dispatch(yard, 0, count, at(50, 30));
    play_ticks(yard, 20);
    OK(throng_crowd_set_team(yard->crowd, 0, 3));
    play_to_rest(yard, 30);
    require_group(yard, 0, count, false);
    OK(throng_crowd_set_team(yard->crowd, 0, 0));
    play_ticks(yard, 6);
    play_to_rest(yard, 30);
    require_group(yard, 0, count, true);
    end_drill(yard);
}
END_TEST

START_TEST(a_gate_may_admit_a_class_of_any_team) {
    throng_obstacle door;
    drill *yard = begin_at_gate(_i, &door);
    OK(throng_grid_set_gate(yard->scene.grid, door, 0, 1 << 1));
    throng_unit_def def = soldier_of(3);
    def.mover.movement_class = 1;
    enrol(yard, 3, at(20, 20), def);
    enrol(yard, 3, at(10, 20), soldier_of(3));
    dispatch(yard, 0, 6, at(50, 5));
    play_to_rest(yard, 30);
    require_group(yard, 0, 3, true);
    require_group(yard, 3, 3, false);
    throng_class_info info;
    FAILS(throng_grid_describe_class(yard->scene.grid, THRONG_TEAM_CLASS(0, 3), &info),
          THRONG_NOT_READY);
    end_drill(yard);
}
END_TEST

START_TEST(a_gate_that_shuts_sets_those_in_it_down_apart) {
    throng_obstacle door;
    drill *yard = begin_at_gate(_i, &door);
    OK(throng_grid_set_gate(yard->scene.grid, door, 1, 0));
    play_ticks(yard, 1);
    throng_unit_def def = soldier_of(0);
    def.mover.movement_class = THRONG_TEAM_CLASS(0, 0);
    enrol(yard, 10, at(31, 21), def);
    OK(throng_crowd_hold(yard->crowd, yard->units, 10));
    play_ticks(yard, 5);
    AT_MOST(distance(yard->troops[0].position, at(31, 21)), 1e-3);
    OK(_i < 2 ? throng_grid_set_gate(yard->scene.grid, door, 0, 0)
              : throng_crowd_set_team(yard->crowd, 0, 1));
    play_ticks(yard, 1);
    EACH_TROOPER(yard, one) {
        WITHIN(fabs(one->position.x - 31.0), 1.39, 5);
    }
    AT_LEAST(least_gap(yard, 0), -0.08);
    end_drill(yard);
}
END_TEST

void add_gates_tests(Suite *suite) {
    TCase *group = add_case(suite, "gates");
    tcase_add_loop_test(group, each_team_finds_the_map_as_if_its_gates_were_not_there, 0,
                        4 * seed_multiple());
    tcase_add_loop_test(group, friends_pass_a_gate_at_which_enemies_stop, 0, 8);
    tcase_add_loop_test(group, units_on_their_way_heed_a_change_of_gate_or_team, 0, 8);
    tcase_add_loop_test(group, a_gate_may_admit_a_class_of_any_team, 0, 2);
    tcase_add_loop_test(group, a_gate_that_shuts_sets_those_in_it_down_apart, 0, 4);
}
