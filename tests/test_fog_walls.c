/* Viewers inside obstacles and against them, over many shapes, angles and scales. */
#include "tests/support.h"

enum {
    SIDE = 72,
    ANYWHERE = 150 /* a range that covers the map */
};

static const int scales[] = {1, 2, 3, 4, 5, 8, 16};

static world open_map(void) {
    world scene = blank_world(SIDE, SIDE);
    build_world(&scene);
    return scene;
}

static throng_obstacle add_screen(world *scene, throng_shape shape) {
    throng_obstacle obstacle;
    OK(throng_grid_add_obstacle(scene->grid, shape, &obstacle));
    OK(throng_grid_set_obstacle_opaque(scene->grid, obstacle, true));
    return obstacle;
}

typedef struct lookout {
    throng_fog *fog;
    throng_viewer viewer;
} lookout;

static lookout look_from(world *scene, int scale, throng_vec2 position, float range,
                         throng_sight sight) {
    lookout made;
    throng_grid_update(scene->grid);
    OK(throng_fog_create(scene->grid, &(throng_fog_def){1, scale, true}, &made.fog));
    OK(throng_fog_add_viewer(made.fog, &(throng_viewer_def){position, range, 2, 0, sight, 0},
                             &made.viewer));
    throng_fog_update(made.fog);
    return made;
}

static bool sees(const throng_fog *fog, double x, double y) {
    return throng_fog_at(fog, 0, at(x, y)) == THRONG_FOG_VISIBLE;
}

/* So far ahead of a point, and so far to the side. */
static throng_vec2 ahead_of(throng_vec2 point, double angle, double ahead, double aside) {
    return at(point.x + ahead * cos(angle) - aside * sin(angle),
              point.y + ahead * sin(angle) + aside * cos(angle));
}

/* A wall right across the map, whose near face passes through a point. */
static throng_shape wall_from(throng_vec2 face, double angle, double thickness,
                              throng_vec2 corners[4]) {
    for (int index = 0; index < 4; index++) {
        corners[index] =
            ahead_of(face, angle, index < 2 ? 0 : thickness, index % 3 == 0 ? -200 : 200);
    }
    return throng_shape_polygon(corners, 4);
}

/* A box, a circle, or a star, which holds all within half its size of the centre. */
static throng_shape tower_at(throng_vec2 centre, float size, throng_vec2 corners[10]) {
    const double turn = random_between(0, 7);
    for (int index = 0; index < 10; index++) {
        corners[index] = ahead_of(centre, turn + index * 0.6283, size * (index % 2 ? 1 : 0.6), 0);
    }
    const throng_shape shapes[] = {throng_shape_rectangle(at(centre.x - size, centre.y - size / 2),
                                                          at(centre.x + size, centre.y + size / 2)),
                                   throng_shape_circle(centre, size),
                                   throng_shape_polygon(corners, 10)};
    return shapes[random_below(3)];
}

static throng_vec2 near_the_middle(void) {
    return at(random_between(28, 44), random_between(28, 44));
}

static bool sees_part_of(const throng_fog *fog, int scale, int x, int y) {
    bool seen = false;
    for (int part = 0; part < scale * scale; part++) {
        const int row = part / scale;
        seen |= sees(fog, x + part % scale, y + row);
    }
    return seen;
}

/* The twin map has the same walls, some of which overlap the towers, but no towers. */
START_TEST(a_tower_sees_as_if_it_were_not_there) {
    for (int seed = 0; seed < 126 * seed_multiple(); seed++) {
        seed_random(seed);
        world scenes[2] = {open_map(), open_map()};
        const int scale = scales[seed % COUNT(scales)];
        const throng_sight sight = (throng_sight)(seed % 3);
        const throng_vec2 centre = near_the_middle();
        const float size = random_between(0.2F, seed % 2 ? 3 : 14);
        const throng_vec2 eye =
            ahead_of(centre, random_between(0, 7), random_between(0, 0.4F) * size, 0);
        throng_vec2 corners[10];
        for (int tower = random_below(2); tower < 2; tower++) {
            add_screen(&scenes[0], tower_at(centre, size, corners));
        }
        for (int wall = random_below(4); wall > 0; wall--) {
            const double angle = random_between(0, 7);
            const throng_vec2 face = ahead_of(eye, angle, 1.5 + random_between(0, 2) * size, 0);
            const throng_shape shape = wall % 2
                                           ? wall_from(face, angle, 1, corners)
                                           : throng_shape_circle(ahead_of(face, angle, 2, 0), 2);
            add_screen(&scenes[0], shape);
            add_screen(&scenes[1], shape);
        }
        throng_fog *fog = look_from(&scenes[0], scale, eye, ANYWHERE, sight).fog;
        throng_fog *twin = look_from(&scenes[1], 1, eye, ANYWHERE, sight).fog;
        for (int y = 0; y < SIDE; y += scale) {
            for (int x = 0; x < SIDE; x += scale) {
                REQUIRE(sees(fog, x, y) == sees_part_of(twin, scale, x, y), "seed %d: cell %d,%d",
                        seed, x, y);
            }
        }
        throng_fog_destroy(fog);
        throng_fog_destroy(twin);
        free_world(&scenes[0]);
        free_world(&scenes[1]);
    }
}
END_TEST

/* A fog cell that lies wholly beyond the wall's first cells must be hidden. One that is clear of
 * them on the near side must be seen if it is in range. The cells of a slanting wall form steps,
 * and one beside the eye hides from straight lines up to an eighth of a turn. */
static void check_sides(const throng_fog *fog, throng_vec2 eye, float range, throng_vec2 face,
                        double angle, double shadow, int seed) {
    const int scale = throng_fog_describe(fog).scale;
    const double slant = fabs(cos(angle)) + fabs(sin(angle));
    for (int y = 0; y + scale <= SIDE; y += scale) {
        for (int x = 0; x + scale <= SIDE; x += scale) {
            const throng_vec2 middle = at(x + scale / 2.0, y + scale / 2.0);
            const double depth =
                (middle.x - face.x) * cos(angle) + (middle.y - face.y) * sin(angle);
            const bool is_in_range = distance(middle, eye) < range - (float)scale;
            REQUIRE(sees(fog, x, y)
                        ? depth < slant * (scale / 2.0 + 0.01)
                        : !is_in_range || depth > -2 * slant - shadow * distance(middle, eye),
                    "seed %d: cell %d,%d, at a depth of %f", seed, x, y, depth);
        }
    }
}

START_TEST(a_viewer_against_a_wall_sees_only_its_own_side) {
    for (int seed = 0; seed < 420 * seed_multiple(); seed++) {
        seed_random(seed);
        world scene = open_map();
        const bool is_square = seed % 3 == 0;
        const double angle = is_square ? random_below(4) * acos(0) : random_between(0, 7);
        const throng_vec2 position = near_the_middle();
        const throng_vec2 face = is_square ? at(floorf(position.x), floorf(position.y)) : position;
        throng_vec2 corners[4];
        if (is_square && seed % 5 < 2) {
            for (int along = -SIDE; along < SIDE; along++) {
                const throng_vec2 cell = ahead_of(face, angle, 0.5, along + 0.5);
                if (fminf(cell.x, cell.y) > 0 && fmaxf(cell.x, cell.y) < SIDE) {
                    OK(throng_grid_set_paint(scene.grid,
                                             (throng_area){(int)cell.x, (int)cell.y, 1, 1},
                                             &(uint8_t){WALL}));
                }
            }
        } else {
            add_screen(&scene,
                       wall_from(face, angle, random_between(0.1F, seed % 5 ? 1 : 9), corners));
        }
        const float range = random_between(10, 70);
        const lookout watch =
            look_from(&scene, scales[seed % COUNT(scales)], ahead_of(face, angle, 0.05, 0.5), range,
                      (throng_sight)(seed % 2));
        for (int move = 0; move < 4; move++) {
            const throng_vec2 eye = ahead_of(face, angle, move % 2 ? -random_between(0, 1) : 0,
                                             move == 0 ? 0.5 : random_between(-1, 1));
            OK(throng_fog_move_viewers(watch.fog, &watch.viewer, &eye, 1));
            throng_fog_update(watch.fog);
            check_sides(watch.fog, eye, range, face, angle, seed % 2 && !is_square ? sqrt(0.5) : 0,
                        seed);
        }
        throng_fog_destroy(watch.fog);
        free_world(&scene);
    }
}
END_TEST

START_TEST(a_viewer_against_a_round_tower_does_not_see_behind_it) {
    for (int seed = 0; seed < 56 * seed_multiple(); seed++) {
        seed_random(seed);
        world scene = open_map();
        const throng_vec2 centre = near_the_middle();
        const float radius = random_between(5, 9);
        const double angle = random_between(0, 7);
        add_screen(&scene, throng_shape_circle(centre, radius));
        throng_fog *fog = look_from(&scene, scales[seed % 5], ahead_of(centre, angle, -radius, 0),
                                    ANYWHERE, THRONG_SIGHT_LINES)
                              .fog;
        const throng_vec2 behind = ahead_of(centre, angle, 16, 0);
        const throng_vec2 before = ahead_of(centre, angle, -20, 0);
        REQUIRE(!sees(fog, behind.x, behind.y) && sees(fog, before.x, before.y), "seed %d", seed);
        throng_fog_destroy(fog);
        free_world(&scene);
    }
}
END_TEST

/* No cell changes, in what blocks it or in how many obstacles do. */
START_TEST(a_viewer_notices_when_its_hall_is_rebuilt_in_two) {
    world scene = open_map();
    const throng_obstacle hall =
        add_screen(&scene, throng_shape_rectangle(at(20, 0), at(40, SIDE)));
    throng_fog *fog = look_from(&scene, scales[_i], at(24, 30), ANYWHERE, THRONG_SIGHT_FLOOD).fog;
    ck_assert(sees(fog, 2, 30) && sees(fog, 60, 30));
    OK(throng_grid_move_obstacle(scene.grid, hall,
                                 throng_shape_rectangle(at(20, 0), at(30, SIDE))));
    add_screen(&scene, throng_shape_rectangle(at(30, 0), at(40, SIDE)));
    throng_grid_update(scene.grid);
    throng_fog_update(fog);
    ck_assert(sees(fog, 2, 30) && !sees(fog, 60, 30));
    throng_fog_destroy(fog);
    free_world(&scene);
}
END_TEST

START_TEST(a_viewer_in_a_crack_sees_through_neither_side) {
    world scene = open_map();
    add_screen(&scene, throng_shape_rectangle(at(31, 0), at(31.3, SIDE)));
    add_screen(&scene, throng_shape_rectangle(at(31.7, 0), at(32, SIDE)));
    throng_fog *fog = look_from(&scene, 1, at(31.5, 30), 20, (throng_sight)_i).fog;
    ck_assert(sees(fog, 31, 30) && !sees(fog, 30, 30) && !sees(fog, 32, 30));
    throng_fog_destroy(fog);
    free_world(&scene);
}
END_TEST

/* It is saved with an edit waiting, which the fog's own copy of the walls must not show yet. */
START_TEST(a_restored_viewer_still_knows_its_side_of_a_wall) {
    world scene = open_map();
    const throng_obstacle wall =
        add_screen(&scene, throng_shape_rectangle(at(33, 0), at(34, SIDE)));
    const lookout watch = look_from(&scene, scales[_i], at(32.5, 30), ANYWHERE, THRONG_SIGHT_FLOOD);
    OK(throng_grid_remove_obstacle(scene.grid, wall));
    throng_world worlds[2] = {{.grid = scene.grid, .fog = watch.fog}};
    static uint8_t bytes[1 << 18];
    size_t size = 0;
    OK(throng_world_save(&worlds[0], bytes, sizeof bytes, &size));
    OK(throng_world_restore(bytes, size, NULL, &worlds[1], NULL));
    for (int index = 0; index < 2; index++) {
        throng_fog *fog = worlds[index].fog;
        OK(throng_fog_move_viewers(fog, &watch.viewer, &(throng_vec2){34.5F, 30}, 1));
        throng_fog_update(fog);
        ck_assert(!sees(fog, 2, 30) && sees(fog, 60, 30));
        throng_grid_update(worlds[index].grid);
        throng_fog_update(fog);
        ck_assert(sees(fog, 2, 30) && sees(fog, 60, 30));
    }
    ck_assert(throng_fog_hash(worlds[0].fog) == throng_fog_hash(worlds[1].fog));
    throng_world_destroy(&worlds[1]);
    throng_fog_destroy(watch.fog);
    free_world(&scene);
}
END_TEST

void add_fog_wall_tests(Suite *suite) {
    TCase *group = add_case(suite, "fog-walls");
    tcase_add_test(group, a_tower_sees_as_if_it_were_not_there);
    tcase_add_test(group, a_viewer_against_a_wall_sees_only_its_own_side);
    tcase_add_test(group, a_viewer_against_a_round_tower_does_not_see_behind_it);
    tcase_add_loop_test(group, a_viewer_notices_when_its_hall_is_rebuilt_in_two, 0, COUNT(scales));
    tcase_add_loop_test(group, a_viewer_in_a_crack_sees_through_neither_side, 0, 2);
    tcase_add_loop_test(group, a_restored_viewer_still_knows_its_side_of_a_wall, 0, COUNT(scales));
}
