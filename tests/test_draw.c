/* The draw interface, and images. */
#include "tests/support.h"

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

void add_draw_tests(Suite *suite) {
    TCase *group = add_case(suite, "draw");
    tcase_add_test(group, a_game_is_asked_to_draw_only_its_area);
    tcase_add_test(group, an_image_puts_cells_and_lines_where_they_belong);
}
