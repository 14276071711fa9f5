/* The script commands that lay decks and take them away. */
#include "cli/sim.h"

#include <stdlib.h>

static bool read_deck(const sim *run, line given, int32_t *level, throng_area *area) {
    const throng_map *map = &run->scene->map;
    int32_t right = 0;
    int32_t bottom = 0;
    const bool fine = read_whole(given.words[0], "LEVEL", 1, THRONG_MAX_LEVELS - 1, level) &&
                      read_whole(given.words[1], "X0", 0, map->width - 1, &area->x) &&
                      read_whole(given.words[2], "Y0", 0, map->height - 1, &area->y) &&
                      read_whole(given.words[3], "X1", area->x + 1, map->width, &right) &&
                      read_whole(given.words[4], "Y1", area->y + 1, map->height, &bottom);
    area->width = right - area->x;
    area->height = bottom - area->y;
    return fine;
}

static bool set_deck(const sim *run, int32_t level, throng_area area, const float *heights) {
    const throng_status status = throng_grid_set_deck(run->scene->grid, level, area, heights, NULL);
    throng_grid_update(run->scene->grid);
    return status == THRONG_LIMIT_REACHED
               ? complain("the map has no room for this deck; give it more with decks=N after "
                          "terrain, or --decks N after map")
               : succeeded(status, "change the deck");
}

static bool read_rise(const char *word, throng_vec2 *rise) {
    const char *east = setting_of(word, "east");
    const char *south = setting_of(word, "south");
    return east != NULL    ? read_real(east, "east", -1e3, 1e3, &rise->x)
           : south != NULL ? read_real(south, "south", -1e3, 1e3, &rise->y)
                           : complain("unknown setting '%s'", word);
}

bool do_deck(sim *run, line given) {
    int32_t level = 0;
    throng_area area = {0};
    throng_vec2 rise = {0, 0};
    float first = 0;
    float *heights = NULL;
    bool fine = read_deck(run, given, &level, &area) &&
                read_real(given.words[5], "HEIGHT", -1e6, 1e6, &first);
    for (int32_t index = 6; fine && index < given.count; index++) {
        fine = read_rise(given.words[index], &rise);
    }
    fine = fine && resize(&heights, (int64_t)area.width * area.height, sizeof *heights);
    for (int32_t y = 0; fine && y < area.height; y++) {
        for (int32_t x = 0; x < area.width; x++) {
            heights[y * area.width + x] = first + rise.x * (float)x + rise.y * (float)y;
        }
    }
    fine = fine && set_deck(run, level, area, heights);
    free(heights);
    return fine;
}

bool do_undeck(sim *run, line given) {
    int32_t level = 0;
    throng_area area = {0};
    return read_deck(run, given, &level, &area) && set_deck(run, level, area, NULL);
}
