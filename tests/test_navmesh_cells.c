/* Meshes of cells: tracing, simplifying, following a grid, and sampling a function. */
#include "tests/meshes.h"

static throng_navmesh_location locate(const meshed *place, throng_vec2 position) {
    throng_navmesh_location location;
    OK(throng_navmesh_locate(place->navmesh, position, &location));
    return location;
}

static void check_cells(const meshed *place, const world *scene) {
    for (int cell = 0; cell < scene->width * scene->height; cell++) {
        const throng_cell each = {cell % scene->width, cell / scene->width};
        REQUIRE(locate(place, throng_grid_cell_centre(scene->grid, each)).blocked !=
                    is_open(scene, each.x, each.y),
                "cell %d,%d differs", each.x, each.y);
    }
}

START_TEST(a_mesh_follows_its_grid) {
    for (int seed = 0; seed < 12 * seed_multiple(); seed++) {
        seed_random(seed);
        const int width = 1 + random_below(130);
        world scene = random_world(width, 1 + random_below(110), true);
        scene.def.cell_size = seed % 3 == 0 ? 0.3F : 1;
        scene.def.origin = seed % 3 == 0 ? at(-7.1, 900) : at(0, 0);
        build_world(&scene);
        const float tolerance = seed % 2 == 0 ? 0 : random_between(0.2F, 4);
        meshed place = mesh_of_world(&scene, tolerance);
        throng_obstacle obstacle = {0, 0};
        for (int edit = 0; edit < 10; edit++) {
            const throng_vec2 centre = random_position(&place);
            const throng_shape shape = throng_shape_circle(centre, random_between(0, 9));
            OK(edit % 3 == 0 ? throng_grid_add_obstacle(scene.grid, shape, &obstacle)
                             : throng_grid_move_obstacle(scene.grid, obstacle, shape));
            throng_grid_update(scene.grid);
            OK(edit % 4 == 0 ? THRONG_OK : throng_navmesh_update(place.navmesh));
            check_mesh(place.navmesh);
        }
        meshed fresh = mesh_of_world(&scene, tolerance);
        check_same_mesh(place.navmesh, fresh.navmesh);
        ck_assert(throng_navmesh_hash(place.navmesh) == throng_navmesh_hash(fresh.navmesh));
        if (tolerance == 0) {
            check_cells(&place, &scene);
        }
        free_mesh(&fresh);
        free_mesh(&place);
        free_world(&scene);
    }
}
END_TEST

static int ring_count(const meshed *place) {
    throng_outlines outlines;
    OK(throng_navmesh_outlines(place->navmesh, &outlines));
    const int count = outlines.polygon.ring_count;
    throng_outlines_free(&outlines);
    return count;
}

/* Such a corner may border two islands. */
static bool is_pinch(const meshed *exact, site corner) {
    int fences = 0;
    for (int index = 0; index < 2 * exact->land.count; index++) {
        const fence each = exact->land.fences[index / 2];
        const site end = index % 2 == 0 ? each.from : each.to;
        fences += end.x == corner.x && end.y == corner.y;
    }
    return fences > 2;
}

/* Each corner of a simplified outline is one of the exact outline, and borders the same island. */
static void check_passages(const meshed *simple, const meshed *exact) {
    for (int trip = 0; trip < 30; trip++) {
        const site from = simple->land.fences[random_below(simple->land.count)].from;
        const site to = simple->land.fences[random_below(simple->land.count)].from;
        const throng_vec2 start = at(from.x, from.y);
        const throng_vec2 goal = at(to.x, to.y);
        REQUIRE(clearance_in(&exact->land, from, from) == 0, "a corner has moved");
        const bool is_joined = path_across(exact, start, goal, 0).reaches_goal;
        const throng_navmesh_path path = path_across(simple, start, goal, 0);
        REQUIRE(path.reaches_goal == is_joined || is_pinch(exact, from) || is_pinch(exact, to),
                "the way from %f,%f to %f,%f has changed", from.x, from.y, to.x, to.y);
    }
}

/* Wherever a point can go between two roomy places, so can a unit one cell wide. */
static void check_widths(const meshed *simple) {
    throng_vec2 start;
    throng_vec2 goal;
    for (int trip = 0;
         trip < 10 && random_room(simple, 0.5F, &start) && random_room(simple, 0.5F, &goal);
         trip++) {
        const bool is_joined = path_across(simple, start, goal, 0).reaches_goal;
        REQUIRE(path_across(simple, start, goal, 0.5F).reaches_goal == is_joined,
                "the way from %f,%f to %f,%f has narrowed", start.x, start.y, goal.x, goal.y);
    }
}

START_TEST(simplifying_neither_opens_nor_closes_a_passage) {
    int exact_total = 0;
    int simple_total = 0;
    for (int seed = 0; seed < 16 * seed_multiple(); seed++) {
        seed_random(seed);
        world scene = random_world(70, 60, false);
        for (int cell = 0; cell < 70 * 60; cell++) {
            scene.paint[cell] = random_below(100) < seed % 4 * 12 ? WALL : scene.paint[cell];
        }
        scene.paint[0] = 0;
        build_world(&scene);
        const float tolerance = seed % 5 == 0 ? 60 : random_between(0.7F, 3);
        meshed exact = mesh_of_world(&scene, 0);
        meshed simple = mesh_of_world(&scene, tolerance);
        ck_assert_int_eq(ring_count(&simple), ring_count(&exact));
        for (int index = 0; index < exact.land.count; index++) {
            const site corner = exact.land.fences[index].from;
            REQUIRE(clearance_in(&simple.land, corner, corner) <= tolerance + 1e-9,
                    "seed %d: %f,%f is left too far away", seed, corner.x, corner.y);
        }
        check_passages(&simple, &exact);
        check_widths(&simple);
        exact_total += throng_navmesh_describe(exact.navmesh).vertex_count;
        simple_total += throng_navmesh_describe(simple.navmesh).vertex_count;
        free_mesh(&exact);
        free_mesh(&simple);
        free_world(&scene);
    }
    ck_assert_int_lt(simple_total, exact_total * 9 / 10);
}
END_TEST

START_TEST(a_mesh_has_its_class_and_the_grids_heights) {
    float heights[40 * 10];
    for (int cell = 0; cell < COUNT(heights); cell++) {
        heights[cell] = (float)(cell % 40) * 0.1F;
    }
    world scene = blank_world(40, 10);
    scene.def.heights = heights;
    scene.def.water_level = 1.95F;
    scene.def.class_count = 2;
    scene.def.classes[1] = throng_class_naval(0);
    build_world(&scene);
    throng_navmesh_def def = throng_navmesh_default_def();
    def.grid = scene.grid;
    def.movement_class = 2;
    ck_assert(strstr(throng_navmesh_def_problem(&def), "class") != NULL);
    def.movement_class = 1;
    meshed sea = mesh_from(def);
    ck_assert(!locate(&sea, at(19.5, 5)).blocked && locate(&sea, at(20.5, 5)).blocked);
    ck_assert_float_eq_tol(locate(&sea, at(11, 5)).height, 1.05F, 1e-6F);
    OK(throng_grid_set_water_level(scene.grid, 2.95F));
    throng_grid_update(scene.grid);
    OK(throng_navmesh_update(sea.navmesh));
    ck_assert(!locate(&sea, at(29.5, 5)).blocked && locate(&sea, at(30.5, 5)).blocked);
    free_mesh(&sea);
    free_world(&scene);
}
END_TEST

/* A lake, with a pier far thinner than the sampler's spacing. */
static bool is_water(void *calls, throng_vec2 position) {
    ++*(int *)calls;
    return hypotf(position.x, position.y) < 90 &&
           !(position.x > -20 && fabsf(position.y - 0.3F * position.x) < 0.3F);
}

START_TEST(a_function_is_sampled_only_near_its_outline) {
    int calls = 0;
    throng_navmesh_def def = throng_navmesh_default_def();
    def.sampler = (throng_sampler){is_water, &calls, 800, 800, {-100, -100}, 0.25F, 40};
    meshed place = mesh_from(def);
    ck_assert_int_lt(calls, 800 * 800 / 30);
    for (int cell = 0; cell < 800 * 800; cell++) {
        const int row = cell / 800;
        const throng_vec2 centre = at(cell % 800 * 0.25 - 99.875, row * 0.25 - 99.875);
        REQUIRE(locate(&place, centre).blocked != is_water(&calls, centre), "%f,%f differs",
                centre.x, centre.y);
    }
    const double round_the_pier =
        distance(at(50, 0), at(-20, -6)) + distance(at(-20, -6), at(50, 30));
    def.tolerance = 0.3F;
    meshed simple = mesh_from(def);
    ck_assert_double_eq_tol(path_across(&simple, at(50, 0), at(50, 30), 0).length, round_the_pier,
                            1);
    ck_assert_int_lt(throng_navmesh_describe(simple.navmesh).vertex_count,
                     throng_navmesh_describe(place.navmesh).vertex_count / 4);
    def.sampler.cell_size = 0;
    ck_assert(strstr(throng_navmesh_def_problem(&def), "size") != NULL);
    free_mesh(&simple);
    free_mesh(&place);
}
END_TEST

void add_navmesh_cell_tests(Suite *suite) {
    TCase *group = add_case(suite, "navmesh-cells");
    tcase_add_test(group, a_mesh_follows_its_grid);
    tcase_add_test(group, simplifying_neither_opens_nor_closes_a_passage);
    tcase_add_test(group, a_mesh_has_its_class_and_the_grids_heights);
    tcase_add_test(group, a_function_is_sampled_only_near_its_outline);
}
