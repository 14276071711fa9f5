/* The draw interface, and images. */
#include "tests/army.h"

typedef struct tally {
    int cells, lines;
    throng_vec2 first_line; /* from its start to its end */
} tally;

static void tally_cell(void *user, throng_cell cell, throng_colour colour) {
    (void)cell, (void)colour;
    ((tally *)user)->cells++;
}

static void tally_line(void *user, throng_vec2 from, throng_vec2 to, throng_colour colour) {
    (void)colour;
    tally *seen = user;
    seen->first_line = seen->lines++ == 0 ? at(to.x - from.x, to.y - from.y) : seen->first_line;
}

START_TEST(a_game_is_asked_to_draw_only_its_area) {
    world scene = blank_world(120, 60);
    build_world(&scene);
    tally seen = {0};
    throng_draw draw = {tally_cell, tally_line, &seen, {110, -5, 30, 8}, 0};
    OK(throng_draw_grid(&draw, scene.grid, 0, THRONG_GRID_VIEW_COST));
    ck_assert_int_eq(seen.cells, 30);
    const throng_field field = solve_map(&scene, at(5.5, 0.5), THRONG_SOLVER_EIKONAL);
    OK(throng_draw_field(&draw, scene.grid, scene.flow, field, THRONG_FIELD_VIEW_ARROWS));
    ck_assert(seen.lines == 3 * 30 && seen.first_line.x < -0.5F && seen.first_line.y == 0);
    seen.lines = 0;
    draw.area = (throng_area){0};
    OK(throng_draw_grid(&draw, scene.grid, 0, THRONG_GRID_VIEW_SECTORS));
    ck_assert_int_eq(seen.lines, 3);
    FAILS(throng_draw_grid(&draw, scene.grid, 1, THRONG_GRID_VIEW_COST), THRONG_INVALID_ARGUMENT);
    free_world(&scene);
}
END_TEST

START_TEST(an_image_puts_cells_and_lines_where_they_belong) {
    world scene = blank_world(30, 20);
    scene.def.origin = at(100, 200);
    scene.def.cell_size = 2;
    paint_box(&scene, 27, 3, 1, 1, WALL);
    build_world(&scene);
    throng_image *image = NULL;
    FAILS(throng_image_create(scene.grid, 600, &image), THRONG_LIMIT_REACHED);
    OK(throng_image_create(scene.grid, 3, &image));
    const throng_draw draw = throng_image_draw(image);
    OK(throng_draw_grid(&draw, scene.grid, 0, THRONG_GRID_VIEW_COST));
    const throng_waypoint line[2] = {{.position = {90, 231}}, {.position = {120, 231}}};
    OK(throng_draw_waypoints(&draw, line, 2, (throng_colour){0, 0, 0, 255}));
    OK(throng_image_write(scratch_path("picture.png"), image, NULL));

    const throng_map_def def = {THRONG_ENCODING_GREY, .has_height_range = true, .height_high = 255};
    throng_map picture;
    OK(throng_map_read(scratch_path("picture.png"), &def, &picture, NULL));
    ck_assert(picture.width == 90 && picture.height == 60);
    for (int pixel = 0; pixel < 90 * 60; pixel++) {
        const int x = pixel % 90;
        const int y = pixel / 90;
        const bool dark = (x / 3 == 27 && y / 3 == 3) || (y == 46 && x < 30);
        REQUIRE(dark == (picture.heights[pixel] < 128), "pixel %d,%d", x, y);
    }
    throng_map_free(&picture);
    throng_image_destroy(image);
    free_world(&scene);
}
END_TEST

enum {
    MOST_LINES = 200
};

typedef struct sketch {
    int count;
    throng_vec2 from[MOST_LINES], to[MOST_LINES];
} sketch;

static void sketch_line(void *user, throng_vec2 from, throng_vec2 to, throng_colour colour) {
    (void)colour;
    sketch *lines = user;
    ck_assert_int_lt(lines->count, MOST_LINES);
    lines->from[lines->count] = from;
    lines->to[lines->count++] = to;
}

static const throng_colour ink = {0, 0, 200, 255};

START_TEST(a_unit_at_rest_has_a_spoke_the_way_that_it_faces) {
    world scene = blank_world(20, 20);
    scene.def.cell_size = 2;
    army *host = raise_army(scene);
    throng_unit_def def = throng_unit_default_def();
    def.position = at(20, 20);
    def.mover.radius = 1.5F;
    def.facing = at(-3, 4);
    throng_unit unit;
    OK(throng_crowd_add_unit(host->crowd, &def, &unit));
    sketch lines = {0};
    const throng_draw draw = {tally_cell, sketch_line, &lines, {0}, 0};
    OK(throng_draw_units(&draw, host->crowd, &unit, 1, ink));
    ck_assert_double_lt(distance(lines.from[lines.count - 1], def.position), 1e-4);
    ck_assert_double_lt(distance(lines.to[lines.count - 1], at(19.1, 21.2)), 1e-4);
    disband(host);
}
END_TEST

START_TEST(a_route_is_drawn_from_the_unit_round_a_wall_to_its_goal) {
    world scene = blank_world(60, 40);
    paint_box(&scene, 30, 0, 1, 30, WALL);
    army *host = raise_army(scene);
    recruit(host, 1, at(10.5, 5.5), 0.4F, 0);
    recruit(host, 1, at(10.5, 35.5), 0.4F, 0); /* idle, and so with no route */
    order_to(host, 0, 1, at(50.5, 5.5), THRONG_FORMATION_PATCH);
    run_ticks(host, 10);
    sketch lines = {0};
    const throng_draw draw = {tally_cell, sketch_line, &lines, {0}, 0};
    OK(throng_draw_routes(&draw, host->crowd, host->scene.search, host->units, 2, ink));
    ck_assert_int_ge(lines.count, 2);
    throng_vec2 end = host->positions[0];
    for (int line = 0; line < lines.count; line++) {
        throng_ray_hit hit;
        OK(throng_grid_cast_ray(host->scene.grid, 0, lines.from[line], lines.to[line], &hit));
        REQUIRE(!hit.blocked && distance(lines.from[line], end) < 1e-4, "line %d", line);
        end = lines.to[line];
    }
    ck_assert_double_lt(distance(end, at(50.5, 5.5)), 0.1);
    disband(host);
}
END_TEST

START_TEST(no_route_is_drawn_for_bad_arguments) {
    army *host = raise_army(blank_world(40, 40));
    recruit(host, 2, at(10, 10), 0.4F, 0);
    order_to(host, 0, 2, at(30, 30), THRONG_FORMATION_PATCH);
    run_ticks(host, 2);
    OK(throng_crowd_remove_unit(host->crowd, host->units[1]));
    sketch lines = {0};
    const throng_draw draw = {tally_cell, sketch_line, &lines, {0}, 0};
    const throng_crowd *crowd = host->crowd;
    throng_search *search = host->scene.search;
    FAILS(throng_draw_routes(&draw, crowd, search, host->units, 2, ink), THRONG_STALE_HANDLE);
    FAILS(throng_draw_routes(NULL, crowd, search, host->units, 1, ink), THRONG_INVALID_ARGUMENT);
    FAILS(throng_draw_routes(&draw, NULL, search, host->units, 1, ink), THRONG_INVALID_ARGUMENT);
    FAILS(throng_draw_routes(&draw, crowd, NULL, host->units, 1, ink), THRONG_INVALID_ARGUMENT);
    FAILS(throng_draw_routes(&draw, crowd, search, NULL, 1, ink), THRONG_INVALID_ARGUMENT);
    FAILS(throng_draw_routes(&draw, crowd, search, host->units, -1, ink), THRONG_INVALID_ARGUMENT);
    ck_assert_int_eq(lines.count, 0);
    disband(host);
}
END_TEST

void add_draw_tests(Suite *suite) {
    TCase *group = add_case(suite, "draw");
    tcase_add_test(group, a_game_is_asked_to_draw_only_its_area);
    tcase_add_test(group, an_image_puts_cells_and_lines_where_they_belong);
    tcase_add_test(group, a_unit_at_rest_has_a_spoke_the_way_that_it_faces);
    tcase_add_test(group, a_route_is_drawn_from_the_unit_round_a_wall_to_its_goal);
    tcase_add_test(group, no_route_is_drawn_for_bad_arguments);
}
