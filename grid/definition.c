/* Defaults and checks for grids and movement classes. */
#include "grid/grid.h"

throng_class throng_class_land(void) {
    return (throng_class){.max_slope = 0.7F, /* 35° */
                          .slope_cost = 2,
                          .min_depth = -INFINITY,
                          .max_depth = 0,
                          .water_cost = 1};
}

throng_class throng_class_amphibious(void) {
    throng_class rules = throng_class_land();
    rules.max_depth = INFINITY;
    rules.water_cost = 2;
    rules.swims = true;
    return rules;
}

throng_class throng_class_naval(float min_depth) {
    throng_class rules = throng_class_amphibious();
    /* Even the shallowest boat needs some water. */
    rules.min_depth = min_depth <= 0 ? 0x1p-100F : min_depth;
    rules.water_cost = 1;
    return rules;
}

throng_grid_def throng_grid_default_def(void) {
    return (throng_grid_def){.water_level = -INFINITY,
                             .cell_size = 1,
                             .class_count = 1,
                             .classes = {throng_class_land()},
                             .climb = 0.5F,
                             .headroom = 2};
}

bool tg_heights_are_valid(const float *heights, int32_t count) {
    int32_t invalid = 0;
    for (int32_t index = 0; index < count; index++) {
        invalid |= !(fabsf(heights[index]) <= TG_MOST_HEIGHT);
    }
    return invalid == 0;
}

static const char *class_problem(const throng_class *rules) {
    if (!(rules->max_slope >= 0)) {
        return "a class's max_slope must be 0 or more";
    }
    if (!tg_within(rules->slope_cost, 1, THRONG_MAX_COST) ||
        !tg_within(rules->water_cost, 1, THRONG_MAX_COST)) {
        return "a class's slope_cost and water_cost must be from 1 to 255";
    }
    if (!(rules->min_depth <= rules->max_depth)) {
        return "a class's min_depth must not be above its max_depth";
    }
    for (int32_t paint = 0; rules->paint_costs != NULL && paint < 256; paint++) {
        if (!(rules->paint_costs[paint] >= 1)) {
            return "a class's paint_costs must all be 1 or more";
        }
    }
    return NULL;
}

static const char *map_problem(const throng_grid_def *def) {
    if (def->width < 1 || def->height < 1 || def->width > THRONG_MAX_SIDE ||
        def->height > THRONG_MAX_SIDE) {
        return "width and height must be from 1 to 8192";
    }
    if (!tg_within(def->cell_size, 1e-6F, 1e6F)) {
        return "cell_size must be from 1e-6 to 1e6";
    }
    if (!tg_is_finite(def->origin)) {
        return "origin must be finite";
    }
    if (!tg_within(def->height_step, 0, 1e9F)) {
        return "height_step must be from 0 to 1e9";
    }
    if (!(def->water_level < INFINITY)) {
        return "water_level must be finite, or -INFINITY";
    }
    if (def->heights != NULL && !tg_heights_are_valid(def->heights, def->width * def->height)) {
        return "heights must be from -1e9 to 1e9";
    }
    if (def->deck_sectors < 0 || def->deck_sectors > THRONG_MAX_DECK_SECTORS) {
        return "deck_sectors must be from 0 to 32768";
    }
    if (def->deck_sectors > 0 &&
        !(def->climb >= 0 && def->climb < def->headroom && def->headroom <= TG_MOST_HEIGHT)) {
        return "climb must be 0 or more, and headroom above that and at most 1e9";
    }
    return NULL;
}

const char *throng_grid_def_problem(const throng_grid_def *def) {
    if (def == NULL) {
        return "the definition is NULL";
    }
    if (def->class_count < 1 || def->class_count > THRONG_MAX_CLASSES) {
        return "class_count must be from 1 to 16";
    }
    throng_runtime runtime = def->runtime;
    if (tg_runtime_resolve(&runtime) == THRONG_INVALID_ARGUMENT) {
        return "the runtime needs both allocator functions or neither, and up to 256 workers";
    }
    const char *problem = map_problem(def);
    for (int32_t index = 0; problem == NULL && index < def->class_count; index++) {
        problem = class_problem(&def->classes[index]);
    }
    return problem;
}
