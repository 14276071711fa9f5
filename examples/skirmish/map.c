/* The map: a stack of valleys, each with a base at either end and a river down the middle. The
 * right half mirrors the left. Whole numbers here are in cells. */
#include "examples/skirmish/rules.h"

#include <stdlib.h>

enum {
    VALLEY_HEIGHT = 100,
    FORD_SPACING = VALLEY_HEIGHT / SKIRMISH_PLAYERS,
    FORD_WIDTH = 24,
    FLANK = 8, /* from the valley's edge */
    /* A base's yard, from the top left of its valley, and the wall round it. */
    YARD_RIGHT = 38,
    YARD_TOP = 23,
    YARD_BOTTOM = 77,
    WALL = 2,
    /* The yard is divided into plots and streets. One plot is just inside the gate. */
    PLOT_COLUMNS = 4,
    PLOT_SIDE = 6,
    PLOT_PITCH = 10,
    GATE_TOP = 47,
    DOOR_X = 29,
    RALLY_X = 54,
    /* Out in the field there may be a rock in each of many squares. */
    ROCK_PITCH = 20,
    FIELD_LEFT = 60
};

int32_t skirmish_base_count(int32_t unit_count) {
    int32_t valleys = 1;
    while (300 * valleys * (valleys + 1) < unit_count) {
        valleys++;
    }
    return valleys * SKIRMISH_PLAYERS;
}

static int32_t map_width(int32_t base_count) {
    return 140 + 20 * base_count;
}

static bool is_wall(int32_t x, int32_t y) {
    const bool is_inside = x < YARD_RIGHT && y >= YARD_TOP && y < YARD_BOTTOM;
    const bool is_gateway = y >= GATE_TOP && y < GATE_TOP + PLOT_SIDE;
    return x < YARD_RIGHT + WALL && y >= YARD_TOP - WALL && y < YARD_BOTTOM + WALL && !is_inside &&
           !is_gateway;
}

static bool is_rock(int32_t x, int32_t y) {
    const uint32_t dice = (uint32_t)(x / ROCK_PITCH * 97 + y / ROCK_PITCH) * 2654435761U;
    const int32_t across = x % ROCK_PITCH - 6 - (int32_t)(dice >> 29);
    const int32_t down = y % ROCK_PITCH - 6 - (int32_t)(dice >> 26 & 7);
    return (dice >> 25 & 1) == 0 && across * across + down * down < 8 + (int32_t)(dice >> 21 & 15);
}

/* The river is a chain of pools, with a ford between each and the next. */
static bool is_river(int32_t from_middle, int32_t y) {
    const int32_t along = abs((y + FORD_SPACING / 2) % FORD_SPACING - FORD_SPACING / 2);
    const int32_t reach = (FORD_SPACING - FORD_WIDTH) / 2;
    return 12 * from_middle * from_middle + along * along < reach * reach;
}

throng_grid *skirmish_make_grid(int32_t base_count, throng_runtime runtime) {
    throng_grid_def def = throng_grid_default_def();
    def.width = map_width(base_count);
    def.height = base_count / SKIRMISH_PLAYERS * VALLEY_HEIGHT;
    def.cell_size = SKIRMISH_CELL_SIZE;
    def.water_level = -0.1F;
    def.runtime = runtime;
    const int32_t cell_count = def.width * def.height;
    float *heights = skirmish_allocate((size_t)cell_count, sizeof *heights);
    uint8_t *paint = skirmish_allocate((size_t)cell_count, sizeof *paint);
    for (int32_t cell = 0; cell < cell_count; cell++) {
        const int32_t from_middle = abs(2 * (cell % def.width) + 1 - def.width) / 2;
        const int32_t x = def.width / 2 - 1 - from_middle;
        const int32_t y = cell / def.width;
        const bool is_field = x >= FIELD_LEFT && from_middle >= ROCK_PITCH / 2;
        if (is_wall(x, y % VALLEY_HEIGHT) || (is_field && is_rock(x, y))) {
            paint[cell] = THRONG_PAINT_BLOCKED;
        }
        heights[cell] = is_river(from_middle, y) ? -0.2F : 0;
    }
    def.heights = heights;
    def.paint = paint;
    throng_grid *grid = NULL;
    skirmish_require(throng_grid_create(&def, &grid));
    free(heights);
    free(paint);
    return grid;
}

static throng_vec2 in_metres(int32_t x, int32_t y) {
    return (throng_vec2){(float)x * SKIRMISH_CELL_SIZE, (float)y * SKIRMISH_CELL_SIZE};
}

/* The area is given as for the first base. */
static skirmish_box box_in_base(const skirmish *game, int32_t base, throng_area area) {
    const int32_t mirrored = map_width(game->state->base_count) - area.x - area.width;
    const int32_t x = skirmish_player(base) == 0 ? area.x : mirrored;
    const int32_t y = base / SKIRMISH_PLAYERS * VALLEY_HEIGHT + area.y;
    return (skirmish_box){in_metres(x, y), in_metres(x + area.width, y + area.height)};
}

skirmish_box skirmish_plot(const skirmish *game, int32_t base, int32_t plot) {
    const int32_t x = YARD_RIGHT - PLOT_SIDE - plot % PLOT_COLUMNS * PLOT_PITCH;
    const int32_t y = GATE_TOP + (plot / PLOT_COLUMNS - 2) * PLOT_PITCH;
    return box_in_base(game, base, (throng_area){x, y, PLOT_SIDE, PLOT_SIDE});
}

/* It runs from the factory out through the gate. */
static throng_vec2 on_main_street(const skirmish *game, int32_t base, int32_t x) {
    return centre_of(box_in_base(game, base, (throng_area){x, GATE_TOP, 0, PLOT_SIDE}));
}

throng_vec2 skirmish_ford(const skirmish *game, int32_t ford) {
    return in_metres(map_width(game->state->base_count) / 2,
                     ford * FORD_SPACING + FORD_SPACING / 2);
}

throng_vec2 skirmish_flank(const skirmish *game, int32_t base) {
    const int32_t y = skirmish_player(base) == 0 ? FLANK : VALLEY_HEIGHT - FLANK;
    return in_metres(map_width(game->state->base_count) / 2,
                     base / SKIRMISH_PLAYERS * VALLEY_HEIGHT + y);
}

void skirmish_raise_building(skirmish *game, skirmish_box box) {
    throng_obstacle building;
    skirmish_require(throng_grid_add_obstacle(game->world.grid, shape_of(box), &building));
}

void skirmish_found_base(skirmish *game, int32_t base) {
    skirmish_base *home = &game->state->bases[base];
    /* Plots count from the wall inwards, in rows from the top. */
    home->mine = skirmish_plot(game, base, 3);
    home->factory = skirmish_plot(game, base, 9);
    home->hall = skirmish_plot(game, base, 14);
    home->gate = box_in_base(game, base, (throng_area){YARD_RIGHT, GATE_TOP, WALL, PLOT_SIDE});
    home->factory_door = on_main_street(game, base, DOOR_X);
    home->rally_point = on_main_street(game, base, RALLY_X);
    skirmish_raise_building(game, home->mine);
    skirmish_raise_building(game, home->factory);
    skirmish_raise_building(game, home->hall);

    throng_grid *grid = game->world.grid;
    throng_obstacle gate;
    skirmish_require(throng_grid_add_obstacle(grid, shape_of(home->gate), &gate));
    skirmish_require(throng_grid_set_gate(grid, gate, 1U << skirmish_player(base), 0));
}
