#include "cli/places.h"

#include <math.h>

static uint32_t island_at(const places *picker, throng_cell cell) {
    throng_cell_info info;
    return throng_grid_describe_cell(picker->grid, 0, cell, &info) == THRONG_OK ? info.island : 0;
}

float places_random(places *picker) {
    picker->random = picker->random * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (float)(picker->random >> 40) * 0x1p-24F;
}

static throng_cell cell_number(const places *picker, int32_t number) {
    return (throng_cell){number % picker->width, number / picker->width};
}

bool places_begin(places *picker, const throng_grid *grid, uint64_t seed) {
    enum {
        SAMPLES = 256
    };
    const throng_grid_info map = throng_grid_describe(grid);
    *picker = (places){grid, map.width, map.height, 0, seed};
    const int32_t cells = map.width * map.height;
    uint32_t islands[SAMPLES];
    int32_t best_count = 0;
    for (int32_t sample = 0; sample < SAMPLES; sample++) {
        const int32_t number = (int32_t)((double)places_random(picker) * cells);
        islands[sample] = island_at(picker, cell_number(picker, number));
        int32_t count = 0;
        for (int32_t earlier = 0; islands[sample] != 0 && earlier <= sample; earlier++) {
            count += islands[earlier] == islands[sample];
        }
        picker->island = count > best_count ? islands[sample] : picker->island;
        best_count = count > best_count ? count : best_count;
    }
    for (int32_t number = 0; picker->island == 0 && number < cells; number++) {
        picker->island = island_at(picker, cell_number(picker, number));
    }
    return picker->island != 0;
}

throng_vec2 places_nearest(const places *picker, float across, float down) {
    const throng_cell wanted = {(int32_t)(across * (float)picker->width),
                                (int32_t)(down * (float)picker->height)};
    /* Square rings are near enough to round. The island has a cell, so one of them holds it. */
    for (int32_t ring = 0;; ring++) {
        for (int32_t y = -ring; y <= ring; y++) {
            for (int32_t x = -ring; x <= ring; x += y == -ring || y == ring ? 1 : 2 * ring) {
                const throng_cell cell = {wanted.x + x, wanted.y + y};
                if (island_at(picker, cell) == picker->island) {
                    return throng_grid_cell_centre(picker->grid, cell);
                }
            }
        }
    }
}

throng_vec2 places_near(places *picker, throng_vec2 centre, float reach) {
    for (int32_t attempt = 0; attempt < 1000; attempt++) {
        const float x = 2 * places_random(picker) - 1;
        const float y = 2 * places_random(picker) - 1;
        const throng_vec2 point = {centre.x + x * reach, centre.y + y * reach};
        throng_cell cell;
        if (x * x + y * y <= 1 && throng_grid_cell_at(picker->grid, point, &cell) == THRONG_OK &&
            island_at(picker, cell) == picker->island) {
            return point;
        }
    }
    return centre;
}
