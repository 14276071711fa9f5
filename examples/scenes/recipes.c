/* The scenes. Distances and numbers are those at scale 1. */
#include "examples/scenes/draft.h"

#include <math.h>
#include <string.h>

#define EDGE INFINITY
#define SPARSE_REACH 32
#define FULL_TURN 6.283185307179586

static void add_scaled(scene_draft *draft, scene_group group, double x, double y, int32_t columns,
                       int32_t rows) {
    const double zoom = draft->zoom;
    draft_block(draft, group, x * zoom, y * zoom, (int32_t)ceil(columns * zoom - 0.5),
                (int32_t)ceil(rows * zoom - 0.5));
}

static scene_group sent_scaled(const scene_draft *draft, double x, double y) {
    return draft_sent_to(x * draft->zoom, y * draft->zoom);
}

/* A square army that marches along an axis, from `start` to `goal`. */
static void march_across(scene_draft *draft, int32_t side, double start, double goal) {
    add_scaled(draft, sent_scaled(draft, goal, 0), start, 0, side, side);
}

static void march_down(scene_draft *draft, int32_t side, double start, double goal) {
    add_scaled(draft, sent_scaled(draft, 0, goal), 0, start, side, side);
}

/* A wall down the whole map, but for a gap in the middle. */
static void wall_with_gap(scene_draft *draft, double thickness, int32_t gap) {
    const int32_t above = gap / 2;
    draft_wall(draft, (draft_box){-thickness / 2, -EDGE, thickness / 2, -above});
    draft_wall(draft, (draft_box){-thickness / 2, gap - above, thickness / 2, EDGE});
}

static void open_ground(scene_draft *draft, int32_t side) {
    march_across(draft, side, -60, 60);
}

static void head_on(scene_draft *draft, int32_t side) {
    march_across(draft, side, -60, 60);
    march_across(draft, side, 60, -60);
}

static void cross(scene_draft *draft, int32_t side) {
    march_across(draft, side, -60, 60);
    march_down(draft, side, -60, 60);
}

static void four_way(scene_draft *draft, int32_t side) {
    const double kerb = 12 * draft->zoom;
    draft_wall(draft, (draft_box){-EDGE, -EDGE, -kerb, -kerb});
    draft_wall(draft, (draft_box){kerb, -EDGE, EDGE, -kerb});
    draft_wall(draft, (draft_box){-EDGE, kerb, -kerb, EDGE});
    draft_wall(draft, (draft_box){kerb, kerb, EDGE, EDGE});
    march_across(draft, side, -60, 70);
    march_across(draft, side, 60, -70);
    march_down(draft, side, -60, 70);
    march_down(draft, side, 60, -70);
}

static void door(scene_draft *draft, int32_t width) {
    wall_with_gap(draft, 4, width);
    add_scaled(draft, sent_scaled(draft, 50, 0), -30, 0, 25, 20);
}

static void two_way_door(scene_draft *draft, int32_t width) {
    wall_with_gap(draft, 4, width);
    march_across(draft, 15, -30, 50);
    march_across(draft, 15, 30, -50);
}

static void two_doors(scene_draft *draft, int32_t side) {
    draft_wall(draft, (draft_box){-2, -EDGE, 2, -1});
    draft_wall(draft, (draft_box){-2, 2, 2, 30 * draft->zoom});
    draft_wall(draft, (draft_box){-2, 50 * draft->zoom, 2, EDGE});
    march_across(draft, side, -50, 60);
}

static void corridor(scene_draft *draft, int32_t width) {
    wall_with_gap(draft, 60 * draft->zoom, width);
    march_across(draft, 15, -50, 65);
    march_across(draft, 15, 50, -65);
}

static void hairpin(scene_draft *draft, int32_t side) {
    draft_wall(draft, (draft_box){-EDGE, -2, 30 * draft->zoom, 2});
    add_scaled(draft, sent_scaled(draft, -40, 35), -40, -30, side, side);
}

static void idlers(scene_draft *draft, int32_t side) {
    march_across(draft, side, -60, 60);
    add_scaled(draft, (scene_group){.role = SCENE_IDLES, .def = throng_unit_default_def()}, 0, 0,
               15, 30);
}

static void sizes(scene_draft *draft, int32_t side) {
    march_across(draft, side, -60, 60);
    scene_group giants = sent_scaled(draft, -60, 0);
    giants.def.mover.radius = 1.9F;
    add_scaled(draft, giants, 60, 0, 4, 5);
}

/* Places are rounded to hundredths, so that they are the same with any maths library. */
static void add_ring(scene_draft *draft, int32_t count, double radius) {
    for (int32_t index = 0; index < count; index++) {
        const double x = round(100 * radius * cos(FULL_TURN * index / count)) / 100;
        const double y = round(100 * radius * sin(FULL_TURN * index / count)) / 100;
        draft_block(draft, draft_sent_to(-x, -y), x, y, 1, 1);
    }
}

/* Above scale 1 the circle grows with its units, or they would not fit round it. */
static void circle(scene_draft *draft, int32_t count) {
    const double scale = draft->zoom * draft->zoom;
    const double radius = 55 * fmax(draft->zoom, scale);
    draft->reach = radius + 45 * draft->zoom;
    add_ring(draft, (int32_t)round(count * scale), radius);
}

static void ring(scene_draft *draft, int32_t count) {
    draft->reach = SPARSE_REACH;
    add_ring(draft, count, 15);
}

static void pair_crossing(scene_draft *draft, int32_t distance) {
    draft->reach = SPARSE_REACH;
    draft_block(draft, draft_sent_to(distance, 0), -distance, 0, 1, 1);
    draft_block(draft, draft_sent_to(0, distance), 0, -distance, 1, 1);
}

static void overtake(scene_draft *draft, int32_t lead) {
    draft->reach = SPARSE_REACH;
    scene_group slow = draft_sent_to(lead, 0);
    slow.def.speed /= 2;
    draft_block(draft, draft_sent_to(24, 0), -24, 0, 1, 1);
    draft_block(draft, slow, lead - 24, 0, 1, 1);
}

/* A unit somewhere in each of many squares, never touching the next. Those that move go down
 * the map, across the way of a lone unit, which has the longest walk. */
static void lone_unit(scene_draft *draft, int32_t role) {
    const double pitch = role == SCENE_MOVES ? 4 : 3;
    const double play = pitch / 2 - 0.6;
    draft->reach = SPARSE_REACH + 8;
    draft_block(draft, draft_sent_to(24, 0), -24, 0, 1, 1);
    for (int32_t row = -3; row <= 3; row++) {
        for (int32_t column = -4; column <= 4; column++) {
            const double x = column * pitch + play * draft_random(draft);
            const double y = row * pitch + play * draft_random(draft);
            scene_group other = draft_sent_to(x, y + 16);
            other.role = (scene_role)role;
            draft_block(draft, other, x, role == SCENE_MOVES ? y - 20 : y, 1, 1);
        }
    }
}

static const scene_recipe recipes[] = {
    {"open", open_ground, 32, SCENE_STANDARD, "1,024 cross open ground"},
    {"circle", circle, 250, SCENE_STANDARD, "250 on a circle each go to the far side"},
    {"headon", head_on, 30, SCENE_STANDARD, "two armies of 900 change places"},
    {"cross", cross, 30, SCENE_STANDARD, "two armies of 900 cross at right angles"},
    {"fourway", four_way, 20, SCENE_STANDARD, "four armies of 400 meet at a crossroads"},
    {"door", door, 4, SCENE_STANDARD, "500 pass a door 4 wide"},
    {"twodoors", two_doors, 40, SCENE_STANDARD, "1,600 face a narrow door, with a wide one aside"},
    {"corridor", corridor, 6, SCENE_STANDARD, "225 go each way along a corridor 6 wide"},
    {"hairpin", hairpin, 32, SCENE_STANDARD, "1,024 round the end of a wall"},
    {"idle", idlers, 20, SCENE_STANDARD, "400 pass 450 idle friends"},
    {"sizes", sizes, 25, SCENE_STANDARD, "625 small units meet 20 large ones"},
    {"door-twoway", two_way_door, 4, SCENE_TWO_WAY, "225 go each way through a door 4 wide"},
    {"corridor-4", corridor, 4, SCENE_TWO_WAY, "225 go each way along a corridor 4 wide"},
    {"corridor-3", corridor, 3, SCENE_TWO_WAY, "the same, 3 wide"},
    {"pair-headon", ring, 2, SCENE_SPARSE, "two units change places"},
    {"pair-cross", pair_crossing, 15, SCENE_SPARSE, "two units cross at right angles"},
    {"overtake", overtake, 8, SCENE_SPARSE, "a unit passes one of half its speed"},
    {"ring-12", ring, 12, SCENE_SPARSE, "12 on a ring each go to the far side"},
    {"ring-24", ring, 24, SCENE_SPARSE, "the same with 24"},
    {"lone-crowd", lone_unit, SCENE_MOVES, SCENE_SPARSE, "a unit crosses 63 scattered walkers"},
    {"lone-holders", lone_unit, SCENE_HOLDS, SCENE_SPARSE, "a unit passes 63 scattered holders"},
    {"headon-hostile", head_on, 30, SCENE_HOSTILE, "headon, between enemies"},
    {"cross-hostile", cross, 30, SCENE_HOSTILE, "cross, between enemies"},
    {"fourway-hostile", four_way, 20, SCENE_HOSTILE, "fourway, among enemies"},
    {"corridor-hostile", corridor, 6, SCENE_HOSTILE, "corridor, between enemies"},
    {"idle-hostile", idlers, 20, SCENE_HOSTILE, "idle, with enemies standing in the way"},
    {"sizes-hostile", sizes, 25, SCENE_HOSTILE, "sizes, between enemies"},
    {"pair-hostile", ring, 2, SCENE_HOSTILE, "pair-headon, between enemies"},
    {"ring-hostile", ring, 12, SCENE_HOSTILE, "ring-12, among enemies"},
};

const scene_recipe *scene_recipe_at(int32_t index) {
    return (size_t)index < sizeof recipes / sizeof recipes[0] ? &recipes[index] : NULL;
}

const scene_recipe *scene_recipe_named(const char *name) {
    int32_t index = 0;
    while (scene_recipe_at(index) != NULL && strcmp(recipes[index].name, name) != 0) {
        index++;
    }
    return scene_recipe_at(index);
}
