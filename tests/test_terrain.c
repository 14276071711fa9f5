/* Generated terrain. */
#include "tests/support.h"

enum {
    SIDE = 300
};

static float *generate(throng_terrain_def def) {
    def.width = SIDE;
    def.height = SIDE;
    float *heights = allocate((size_t)SIDE * SIDE, sizeof *heights);
    OK(throng_terrain_generate(&def, heights));
    return heights;
}

static world terrain_world(throng_terrain_style style, int seed) {
    throng_terrain_def def = throng_terrain_default_def();
    def.style = style;
    def.seed = (uint64_t)seed;
    float *heights = generate(def);
    world scene = blank_world(SIDE, SIDE);
    scene.def.heights = heights;
    build_world(&scene);
    free(heights);
    return scene;
}

START_TEST(the_seed_decides_the_terrain) {
    throng_terrain_def def = throng_terrain_default_def();
    def.style = (throng_terrain_style)_i;
    float *first = generate(def);
    float *again = generate(def);
    def.seed++;
    float *other = generate(def);
    int differences = 0;
    for (int cell = 0; cell < SIDE * SIDE; cell++) {
        REQUIRE(first[cell] == again[cell] && first[cell] >= 0 && first[cell] <= def.relief, "%d",
                cell);
        differences += first[cell] != other[cell];
    }
    ck_assert_int_gt(differences, 1000);
    free(first);
    free(again);
    free(other);
}
END_TEST

START_TEST(a_base_image_gives_the_broad_shape) {
    const float base[2] = {0, 1};
    throng_terrain_def def = throng_terrain_default_def();
    def.base = base;
    def.base_width = 2;
    def.base_height = 1;
    def.base_share = 0.75F;
    float *heights = generate(def);
    for (ptrdiff_t row = 0; row < SIDE; row++) {
        REQUIRE(heights[row * SIDE] <= 10 && heights[row * SIDE + SIDE - 1] >= 30, "row %d",
                (int)row);
    }
    def.base_height = 0;
    FAILS(throng_terrain_generate(&def, heights), THRONG_INVALID_ARGUMENT);
    free(heights);
}
END_TEST

START_TEST(ramps_join_plateaus_that_cliffs_part) {
    world scene = terrain_world(THRONG_TERRAIN_CLIFFS, _i);
    int joined = 0;
    int cliffs = 0;
    for (int cell = 0; cell < SIDE * SIDE; cell++) {
        const int x = cell % SIDE;
        const int y = cell / SIDE;
        if (is_open(&scene, x, y) && !is_open(&scene, x + 1, y) && is_open(&scene, x + 3, y)) {
            const throng_cell_info near = cell_info(&scene, x, y);
            const throng_cell_info far = cell_info(&scene, x + 3, y);
            const bool cliff = fabsf(near.height - far.height) > 10;
            cliffs += cliff;
            joined += cliff && near.island == far.island;
        }
    }
    ck_assert(cliffs > 100 && joined > cliffs / 2);
    free_world(&scene);
}
END_TEST

START_TEST(the_maze_has_wide_ways_and_narrow_short_cuts) {
    world scene = terrain_world(THRONG_TERRAIN_MAZE, _i);
    throng_class_info info;
    OK(throng_grid_describe_class(scene.grid, 0, &info));
    ck_assert_int_eq(info.island_count, 1);
    double lengths[2] = {0, 0};
    for (int trial = 0; trial < 8; trial++) {
        const throng_vec2 room = at(30 + 240 * (trial >> 1 & 1), 30 + 240 * (trial >> 2));
        const throng_path path = find_path(&scene, room, throng_goal_point(at(150, 150)),
                                           trial % 2 ? 4 : 1.4F, THRONG_PATH_HIERARCHICAL);
        ck_assert(path.reaches_goal);
        lengths[trial % 2] += path.length;
    }
    ck_assert_double_gt(lengths[1], lengths[0] + 20); /* a room at least */
    free_world(&scene);
}
END_TEST

void add_terrain_tests(Suite *suite) {
    TCase *group = add_case(suite, "terrain");
    tcase_add_loop_test(group, the_seed_decides_the_terrain, 0, 3);
    tcase_add_test(group, a_base_image_gives_the_broad_shape);
    tcase_add_loop_test(group, ramps_join_plateaus_that_cliffs_part, 1, 4);
    tcase_add_loop_test(group, the_maze_has_wide_ways_and_narrow_short_cuts, 1, 4);
}
