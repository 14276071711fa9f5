/* throng terrain */
#include "cli/commands.h"
#include "cli/map.h"

#include <stdlib.h>

bool generate_map(world *scene, const throng_terrain_def *def) {
    scene->map =
        (throng_map){.width = def->width,
                     .height = def->height,
                     .heights = malloc((size_t)def->width * (size_t)def->height * sizeof(float)),
                     .format = "generated",
                     .bits = 32,
                     .height_high = def->relief,
                     .cell_size = 1};
    return (scene->map.heights != NULL || complain("out of memory")) &&
           succeeded(throng_terrain_generate(def, scene->map.heights), "generate the terrain");
}

/* Stretches the image's heights to run from 0 to 1. */
static bool read_base(const char *path, throng_map *base) {
    throng_map_def def = throng_map_default_def();
    def.encoding = THRONG_ENCODING_GREY;
    if (!map_read(path, &def, base)) {
        return false;
    }
    if (base->heights == NULL) {
        return complain("%s: --base needs a heightmap", path);
    }
    float low = base->heights[0];
    float high = low;
    for (int32_t index = 0; index < base->width * base->height; index++) {
        low = base->heights[index] < low ? base->heights[index] : low;
        high = base->heights[index] > high ? base->heights[index] : high;
    }
    for (int32_t index = 0; index < base->width * base->height; index++) {
        base->heights[index] = high > low ? (base->heights[index] - low) / (high - low) : 0.5F;
    }
    return true;
}

static throng_terrain_def terrain_def(const options *given, const throng_map *base) {
    throng_terrain_def def = throng_terrain_default_def();
    if (option_given(given, OPTION_TERRAIN_SIZE)) {
        def.width = (int32_t)given->values[OPTION_TERRAIN_SIZE].first;
        def.height = (int32_t)given->values[OPTION_TERRAIN_SIZE].second;
    }
    def.seed = option_given(given, OPTION_SEED) ? given->values[OPTION_SEED].whole : def.seed;
    def.style = (throng_terrain_style)option_choice(given, OPTION_STYLE);
    def.octaves = (int32_t)option_number(given, OPTION_OCTAVES, def.octaves);
    def.feature_size = (float)option_number(given, OPTION_FEATURE_SIZE, def.feature_size);
    def.base = base->heights;
    def.base_width = base->width;
    def.base_height = base->height;
    return def;
}

exit_code run_terrain(const options *given, world *scene) {
    const char *path = given->values[OPTION_OUT].text;
    const char *base_path = given->values[OPTION_BASE].text;
    throng_map base = {0};
    bool made = base_path == NULL || read_base(base_path, &base);
    const throng_terrain_def def = terrain_def(given, &base);
    made = made && generate_map(scene, &def);
    throng_map_free(&base);
    throng_message message;
    if (!made || !file_succeeded(throng_map_write(path, &scene->map, &message), &message)) {
        return EXIT_BAD_INPUT;
    }
    record out = {.json = option_given(given, OPTION_JSON)};
    record_text(&out, "out", path);
    record_number(&out, "width", def.width);
    record_number(&out, "height", def.height);
    record_pair(&out, "height_range", 0, def.relief);
    record_end(&out);
    return EXIT_RAN;
}
