/* The ready scenes. Two are the crowd's own test scenes, from examples/scenes. */
#include "examples/scenes/scenes.h"
#include "examples/game/game.h"

#include <string.h>

#define HASTE 1.75F /* the test scenes' units walk, and these run */

static game *create_armies(int32_t unit_count) {
    return game_create_armies(game_generate_highlands(unit_count), unit_count);
}

static void enlist_group(game *match, const scene_layout *layout, int32_t number) {
    static const throng_colour colours[] = {{20, 140, 228, 255}, {228, 92, 28, 255}};
    const scene_group *group = &layout->groups[number];
    squad plan = {.count = group->count, .ends[1] = group->goal};
    for (int32_t index = 0; index < group->count; index++) {
        const throng_vec2 start = layout->units[group->first + index].start;
        match->places[index] = (throng_place){start, 0};
        plan.ends[0].x += start.x / (float)group->count;
        plan.ends[0].y += start.y / (float)group->count;
    }
    throng_unit_def def = group->def;
    def.speed *= HASTE;
    def.acceleration *= HASTE;
    game_enlist(match, plan, def, colours[number % 2]);
}

static game *create_from_recipe(const char *name, double scale) {
    scene_layout layout;
    require(scene_layout_begin(&layout, scene_recipe_named(name), (scene_variation){0, scale}));
    const throng_grid_def def = scene_grid_def(&layout);
    throng_grid *grid = NULL;
    require(throng_grid_create(&def, &grid));
    game *match = game_create(grid, layout.unit_count);
    for (int32_t number = 0; number < layout.group_count; number++) {
        enlist_group(match, &layout, number);
    }
    scene_layout_end(&layout);
    return match;
}

static game *create_two_doors(int32_t unit_count) {
    return create_from_recipe("twodoors", unit_count / 1600.0);
}

static game *create_crossing(int32_t unit_count) {
    return create_from_recipe("cross", unit_count / 1800.0);
}

static const game_scene scenes[] = {{"armies", create_armies, 4000},
                                    {"doors", create_two_doors, 1600},
                                    {"crossing", create_crossing, 1800},
                                    {"bridge", game_create_bridge, 2400},
                                    {"skirmish", game_create_skirmish, 500}};

const game_scene *game_scene_at(int32_t index) {
    return (size_t)index < sizeof scenes / sizeof scenes[0] ? &scenes[index] : NULL;
}

const game_scene *game_scene_named(const char *name) {
    int32_t index = 0;
    while (game_scene_at(index) != NULL && strcmp(scenes[index].name, name) != 0) {
        index++;
    }
    return game_scene_at(index);
}
