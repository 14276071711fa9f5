/* The crowd in every scene of examples/scenes, and the scenes and their judge themselves. */
#include "examples/scenes/scenes.h"
#include "tests/command.h"

#define SCALE 0.2
#define VARIATIONS 5

typedef struct bounds {
    const char *scene;
    double slowness; /* the time until nine in ten are home, in free walks */
    double rest;     /* and until all is still */
    double touches, turning, reversals, overlap;
} bounds;

/* Each is a little above the mean of the variations, since any one play is chaotic. */
static const bounds table[] = {
    {"open", 1.05, 1.2, 0.3, 4, 0.005, 0.09},
    {"circle", 1.4, 1.55, 0.5, 28, 0.01, 0.07},
    {"headon", 1.2, 1.35, 0.3, 19, 0.005, 0.11},
    {"cross", 1.6, 1.75, 0.3, 5, 0.005, 0.1},
    {"fourway", 1.85, 2, 0.3, 30, 0.005, 0.18},
    {"door", 1.6, 1.95, 2.1, 40, 0.02, 0.18},
    {"twodoors", 1.85, 2.25, 3.7, 49, 0.02, 0.24},
    {"corridor", 1.55, 1.7, 0.35, 59, 0.015, 0.18},
    {"hairpin", 1.55, 1.7, 0.2, 15, 0.005, 0.09},
    {"idle", 1.15, 1.25, 0.16, 12, 0.005, 0.1},
    {"sizes", 1.3, 1.8, 0.8, 30, 0.02, 0.2},
    {"door-twoway", 2.75, 3.3, 0.6, 113, 0.11, 0.18},
    {"corridor-4", 1.95, 2.2, 0.35, 102, 0.04, 0.15},
    {"corridor-3", 2.2, 2.45, 0.6, 125, 0.085, 0.2},
    {"pair-headon", 1.05, 1.15, 0, 11, 0.005, 0.01},
    {"pair-cross", 1.1, 1.15, 0, 12, 0.005, 0.01},
    {"overtake", 1.05, 1.1, 0, 4, 0.005, 0.01},
    {"ring-12", 1.25, 1.45, 0, 30, 0.005, 0.01},
    {"ring-24", 1.4, 1.6, 0.3, 38, 0.01, 0.04},
    {"lone-crowd", 0.8, 1.15, 0, 2, 0.005, 0.01},
    {"lone-holders", 1.1, 1.15, 0, 22, 0.005, 0.01},
    {"headon-hostile", 1.25, 1.5, 0.6, 25, 0.005, 0.12},
    {"cross-hostile", 1.6, 1.75, 0.3, 5, 0.005, 0.11},
    {"fourway-hostile", 1.95, 2.15, 0.45, 31, 0.005, 0.15},
    {"corridor-hostile", 1.55, 1.7, 0.5, 61, 0.02, 0.15},
    {"idle-hostile", 1.2, 1.3, 0.25, 21, 0.01, 0.1},
    {"sizes-hostile", 1.25, 1.65, 0.85, 25, 0.005, 0.1},
    {"pair-hostile", 1.05, 1.15, 0, 10, 0.005, 0.01},
    {"ring-hostile", 1.25, 1.45, 0, 30, 0.005, 0.01},
};

/* Adds a line to the faults unless the figure is within its bound. */
static void check(char *faults, size_t room, const char *name, double figure, double most) {
    if (!(figure <= most)) {
        const size_t used = strlen(faults);
        (void)snprintf(faults + used, room - used, "\n  %s is %.4g, above %.4g", name, figure,
                       most);
    }
}

static scene_verdict play_out(const scene_recipe *recipe, scene_variation variation) {
    scene_play play;
    OK(scene_play_begin(&play, recipe, variation, (throng_runtime){.jobs.worker_count = 1}));
    do {
        OK(scene_play_tick(&play));
    } while (scene_play_goes_on(&play));
    const scene_verdict verdict = scene_judge_verdict(play.judge);
    scene_play_end(&play);
    return verdict;
}

START_TEST(the_crowd_keeps_within_bounds) {
    const bounds *most = &table[_i];
    bounds mean = {0};
    char faults[2048] = "";
#define CHECK(figure, bound) check(faults, sizeof faults, #figure, figure, bound)
    for (uint32_t seed = 0; seed < VARIATIONS; seed++) {
        const scene_verdict got =
            play_out(scene_recipe_named(most->scene), (scene_variation){seed, SCALE});
        mean.slowness += got.most_home / got.free_walk / VARIATIONS;
        mean.rest += got.still / got.free_walk / VARIATIONS;
        mean.touches += got.touches / VARIATIONS;
        mean.turning += got.turning / VARIATIONS;
        mean.reversals += got.reversals / VARIATIONS;
        mean.overlap += got.worst_overlap / VARIATIONS;
        CHECK(1 - got.placed, 0.01);
        CHECK(got.worst_overlap, 0.35);
        CHECK(got.deep_overlap, 0.001);
        CHECK(got.idlers_moved, 0.1);
        CHECK(got.wall_overlap, 0.001);
        CHECK(got.top_speed, 1.25);
        CHECK(got.stuck, 0);
    }
    CHECK(mean.slowness, most->slowness);
    CHECK(mean.rest, most->rest);
    CHECK(mean.touches, most->touches);
    CHECK(mean.turning, most->turning);
    CHECK(mean.reversals, most->reversals);
    CHECK(mean.overlap, most->overlap);
    REQUIRE(faults[0] == '\0', "throng scene %s --scale %g%s", most->scene, SCALE, faults);
}
END_TEST

START_TEST(every_scene_has_bounds) {
    for (int index = 0; index < COUNT(table); index++) {
        ck_assert(scene_recipe_named(table[index].scene) == scene_recipe_at(index));
    }
    ck_assert(scene_recipe_at(COUNT(table)) == NULL);
}
END_TEST

static void require_clear_starts(const scene_layout *layout) {
    for (int index = 0; index < layout->unit_count; index++) {
        const scene_unit *unit = &layout->units[index];
        const int cell = (int)unit->start.y * layout->side + (int)unit->start.x;
        REQUIRE(fminf(unit->start.x, unit->start.y) > 0 &&
                    fmaxf(unit->start.x, unit->start.y) < (float)layout->side &&
                    (layout->paint == NULL || layout->paint[cell] != WALL),
                "unit %d starts off the ground", index);
        for (const scene_unit *other = layout->units; other < unit; other++) {
            REQUIRE(distance(unit->start, other->start) >
                        layout->groups[unit->group].def.mover.radius +
                            layout->groups[other->group].def.mover.radius,
                    "unit %d starts inside another", index);
        }
    }
}

START_TEST(variations_start_units_apart_and_on_the_ground) {
    for (int index = 0; index < COUNT(table); index++) {
        for (uint32_t seed = 0; seed < 6; seed++) {
            scene_layout layout;
            OK(scene_layout_begin(&layout, scene_recipe_at(index),
                                  (scene_variation){seed, SCENE_LEAST_SCALE * (1 + seed)}));
            require_clear_starts(&layout);
            scene_layout_end(&layout);
        }
    }
}
END_TEST

static scene_judge *judge_pair(scene_layout *layout, throng_vec2 first_start) {
    scene_judge *judge = NULL;
    OK(scene_layout_begin(layout, scene_recipe_named("pair-headon"), (scene_variation){0, 1}));
    layout->units[0].start = first_start;
    OK(scene_judge_begin(&judge, layout));
    return judge;
}

/* Two units 30 cells apart walk straight through each other at 0.2 cells a tick. Then one steps
 * back and is stuck. */
START_TEST(the_judge_measures_a_known_walk) {
    scene_layout layout;
    scene_judge *judge = judge_pair(&layout, at(47, 32));
    const throng_unit_state states[] = {THRONG_UNIT_ARRIVED, THRONG_UNIT_STUCK};
    bool goes_on = true;
    for (int tick = 1; goes_on; tick++) {
        const double walked = 0.2 * fmin(tick, 150);
        const throng_vec2 positions[] = {at(47 - walked, 32),
                                         at(tick < 200 ? 17 + walked : 45, 32)};
        goes_on = scene_judge_watch(judge, positions, states);
    }
    const scene_verdict got = scene_judge_verdict(judge);
    ck_assert_double_eq_tol(got.free_walk, (30 - 1.58) / 4, 1e-3);
    ck_assert_double_eq_tol(got.most_home, 7.15, 1e-3);
    ck_assert_double_eq_tol(got.still, 10, 1e-3);
    ck_assert_double_eq_tol(got.worst_overlap, 1, 1e-3);
    ck_assert_double_eq_tol(got.deep_overlap, 3.0 / 143, 1e-6);
    ck_assert_double_eq_tol(got.top_speed, 10, 1e-3);
    ck_assert(got.placed == 0.5 && got.touches == 1 && got.turning == 0 && got.stuck == 1);
    scene_judge_end(judge);
    scene_layout_end(&layout);
}
END_TEST

/* One unit stands, and the other hops in and out of the map's edge. */
START_TEST(the_judge_sees_jitter_and_walls) {
    scene_layout layout;
    scene_judge *judge = judge_pair(&layout, at(0.5, 5));
    const throng_unit_state states[] = {THRONG_UNIT_MOVING, THRONG_UNIT_MOVING};
    for (int tick = 0; tick < 100; tick++) {
        const throng_vec2 positions[] = {at(tick % 2 == 0 ? 0.3 : 0.5, 5), layout.units[1].start};
        ck_assert(scene_judge_watch(judge, positions, states));
    }
    const scene_verdict got = scene_judge_verdict(judge);
    ck_assert_double_eq_tol(got.reversals, 99 / 5.0, 1e-3);
    ck_assert_double_eq_tol(got.turning, 99 * 180 / 5.0, 0.1);
    ck_assert_double_eq_tol(got.wall_overlap, 0.25, 1e-3);
    ck_assert(got.wall_contact == 0.25 && isinf(got.most_home) && isinf(got.still));
    scene_judge_end(judge);
    scene_layout_end(&layout);
}
END_TEST

START_TEST(the_command_lists_plays_and_draws_scenes) {
    ck_assert(strstr(RUN_WELL("scene"), "\nhairpin ") != NULL);
    const scene_verdict wanted = play_out(scene_recipe_named("door"), (scene_variation){7, 0.05});
    const char *json = RUN_WELL(
        "scene door --variation 7 --scale 0.05 --json --record @door.gif --picture @door.png");
    ck_assert_double_eq_tol(json_number(json, "turning"), wanted.turning, 1e-3);
    char *film = read_whole(scratch_path("door.gif"), NULL);
    char *tracks = read_whole(scratch_path("door.png"), NULL);
    ck_assert(strncmp(film, "GIF89a", 6) == 0 && strncmp(tracks + 1, "PNG", 3) == 0);
    free(film);
    free(tracks);
    ck_assert_int_eq(run_command("scene nowhere").exit_code, 2);
    ck_assert_int_eq(run_command("scene door --scale 0").exit_code, 2);
    ck_assert_int_eq(run_command("scene door --record @door.avi").exit_code, 2);
    ck_assert_int_eq(run_command("scene overtake --picture @missing/door.png").exit_code, 2);
}
END_TEST

void add_scene_tests(Suite *suite) {
    TCase *group = add_case(suite, "scenes");
    tcase_add_loop_test(group, the_crowd_keeps_within_bounds, 0, COUNT(table));
    tcase_add_test(group, every_scene_has_bounds);
    tcase_add_test(group, variations_start_units_apart_and_on_the_ground);
    tcase_add_test(group, the_judge_measures_a_known_walk);
    tcase_add_test(group, the_judge_sees_jitter_and_walls);
    tcase_add_test(group, the_command_lists_plays_and_draws_scenes);
}
