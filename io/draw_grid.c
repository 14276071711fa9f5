/* Views of a grid. */
#include "io/palette.h"

#include "base/hash.h"
#include "base/status.h"

#define STOPS(array) array, sizeof(array) / sizeof((array)[0])

static const throng_colour blocked = {44, 46, 56, 255};
static const throng_colour water = {74, 128, 190, 255};

typedef struct scene {
    const throng_grid *grid;
    throng_grid_info map;
} scene;

/* Lit from the north-west, as if the map were a tenth as tall as it is wide. */
static float light_on(const scene *view, throng_cell cell) {
    const throng_vec2 centre = throng_grid_cell_centre(view->grid, cell);
    const throng_vec2 step = {view->map.cell_size, view->map.cell_size};
    const float rise = throng_grid_height_at(view->grid, tg_add(centre, step)) -
                       throng_grid_height_at(view->grid, tg_subtract(centre, step));
    const float relief = view->map.height_max - view->map.height_min;
    const float side = (float)tg_max(view->map.width, view->map.height);
    return relief > 0 ? 1 + tg_clamp_float(rise / relief * side * 0.013F, -0.3F, 0.3F) : 1;
}

static float height_share(const scene *view, float height) {
    const float range = view->map.height_max - view->map.height_min;
    return range > 0 ? (height - view->map.height_min) / range : 0.75F;
}

static throng_colour terrain_colour(const scene *view, throng_cell cell, throng_cell_info info) {
    static const throng_colour ground[] = {{168, 190, 158, 255}, {240, 234, 216, 255}};
    const bool wet = info.height < view->map.water_level;
    if (info.cost == INFINITY) {
        return wet ? tg_shade(water, 0.7F) : blocked;
    }
    if (wet) {
        return tg_shade(water, 1.4F);
    }
    const throng_colour swamp = {132, 112, 78, 255};
    const throng_colour plain = tg_gradient(STOPS(ground), height_share(view, info.height));
    const float heaviness = tg_max_float(1 - 2 / info.cost, 0);
    return tg_shade(tg_mix_colours(plain, swamp, heaviness), light_on(view, cell));
}

static throng_colour height_colour(const scene *view, throng_cell cell, throng_cell_info info) {
    static const throng_colour stops[] = {{52, 104, 74, 255},
                                          {124, 164, 92, 255},
                                          {214, 196, 130, 255},
                                          {160, 116, 84, 255},
                                          {246, 244, 242, 255}};
    if (info.paint == THRONG_PAINT_BLOCKED) {
        return blocked;
    }
    const throng_colour colour = tg_gradient(STOPS(stops), height_share(view, info.height));
    return tg_shade(info.height < view->map.water_level ? tg_mix_colours(colour, water, 0.8F)
                                                        : colour,
                    light_on(view, cell));
}

static throng_colour open_colour(const scene *view, throng_grid_view kind, throng_cell_info info) {
    static const throng_colour costs[] = {
        {244, 244, 232, 255}, {248, 208, 104, 255}, {226, 112, 60, 255}, {120, 24, 64, 255}};
    static const throng_colour clearances[] = {
        {150, 40, 70, 255}, {240, 170, 80, 255}, {150, 206, 170, 255}, {236, 246, 250, 255}};
    if (kind == THRONG_GRID_VIEW_COST) {
        return tg_gradient(STOPS(costs), 1 - 1 / info.cost);
    }
    if (kind == THRONG_GRID_VIEW_CLEARANCE) {
        return tg_gradient(STOPS(clearances), (info.clearance / view->map.cell_size - 0.5F) / 7);
    }
    const uint64_t luck = tg_hash(0, info.island);
    return tg_shade(tg_hue((float)(luck % 1000) / 1000), 0.85F + (float)(luck >> 62) * 0.15F);
}

static throng_colour colour_of(const scene *view, throng_grid_view kind, throng_cell cell,
                               throng_cell_info info) {
    if (kind == THRONG_GRID_VIEW_TERRAIN) {
        return terrain_colour(view, cell, info);
    }
    if (kind == THRONG_GRID_VIEW_HEIGHT) {
        return height_colour(view, cell, info);
    }
    return info.cost == INFINITY ? blocked : open_colour(view, kind, info);
}

static throng_vec2 corner_at(const throng_grid_info *map, int32_t x, int32_t y) {
    return tg_add(map->origin, tg_scale((throng_vec2){(float)x, (float)y}, map->cell_size));
}

static bool has_floor(const scene *view, throng_cell cell, int32_t level) {
    throng_place place = {throng_grid_cell_centre(view->grid, cell), level};
    return throng_grid_settle(view->grid, &place, 1, NULL) == THRONG_OK && place.level == level;
}

static throng_colour level_colour(int32_t level) {
    return tg_hue((float)((level - 1) * 3 % 8) / 8);
}

/* What lies under a deck shows through it, and a tunnel shows faintly through the ground. */
static throng_colour add_decks(const scene *view, int32_t movement_class, throng_grid_view kind,
                               throng_cell cell, throng_cell_info top) {
    throng_colour colour = colour_of(view, kind, cell, top);
    for (int32_t level = 1; level < view->map.level_count; level++) {
        const throng_place place = {throng_grid_cell_centre(view->grid, cell), level};
        throng_cell_info info;
        if (has_floor(view, cell, level) &&
            throng_grid_describe_place(view->grid, movement_class, place, &info) == THRONG_OK) {
            const bool is_tinted = kind == THRONG_GRID_VIEW_TERRAIN && info.cost < INFINITY;
            const throng_colour own =
                is_tinted ? tg_shade(level_colour(level), 1.3F) : colour_of(view, kind, cell, info);
            colour = tg_mix_colours(colour, own, info.height < top.height ? 0.3F : 0.85F);
            top = info.height < top.height ? top : info;
        }
    }
    return colour;
}

static void outline_deck(const throng_draw *draw, const scene *view, throng_cell cell,
                         int32_t level) {
    static const throng_cell sides[] = {{0, -1}, {1, 0}, {0, 1}, {-1, 0}};
    static const throng_cell corners[] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}};
    for (int32_t side = 0; side < 4; side++) {
        if (!has_floor(view, (throng_cell){cell.x + sides[side].x, cell.y + sides[side].y},
                       level)) {
            draw->line(
                draw->user,
                corner_at(&view->map, cell.x + corners[side].x, cell.y + corners[side].y),
                corner_at(&view->map, cell.x + corners[side + 1].x, cell.y + corners[side + 1].y),
                tg_shade(level_colour(level), 0.55F));
        }
    }
}

static void outline_decks(const throng_draw *draw, const scene *view, throng_area area) {
    for (int32_t level = 1; level < view->map.level_count; level++) {
        for (int32_t index = 0; index < area.width * area.height; index++) {
            const throng_cell cell = {area.x + index % area.width, area.y + index / area.width};
            if (has_floor(view, cell, level)) {
                outline_deck(draw, view, cell, level);
            }
        }
    }
}

static void draw_sectors(const throng_draw *draw, const throng_grid_info *map, throng_area area) {
    const throng_colour colour = {110, 110, 124, 130};
    const int32_t right = area.x + area.width;
    const int32_t bottom = area.y + area.height;
    const int32_t side = THRONG_SECTOR_SIDE;
    for (int32_t x = (area.x / side + 1) * side; x < right; x += side) {
        draw->line(draw->user, corner_at(map, x, area.y), corner_at(map, x, bottom), colour);
    }
    for (int32_t y = (area.y / side + 1) * side; y < bottom; y += side) {
        draw->line(draw->user, corner_at(map, area.x, y), corner_at(map, right, y), colour);
    }
}

throng_status throng_draw_grid(const throng_draw *draw, const throng_grid *grid,
                               int32_t movement_class, throng_grid_view view) {
    if (!tg_can_draw(draw) || grid == NULL || (uint32_t)view > THRONG_GRID_VIEW_SECTORS) {
        return THRONG_INVALID_ARGUMENT;
    }
    const scene whole = {grid, throng_grid_describe(grid)};
    const throng_area area = tg_visible_area(draw, &whole.map);
    if (view == THRONG_GRID_VIEW_SECTORS) {
        draw_sectors(draw, &whole.map, area);
        return THRONG_OK;
    }
    for (int32_t y = area.y; y < area.y + area.height; y++) {
        for (int32_t x = area.x; x < area.x + area.width; x++) {
            const throng_cell cell = {x, y};
            throng_cell_info info;
            TG_TRY(throng_grid_describe_cell(grid, movement_class, cell, &info));
            draw->cell(draw->user, cell, add_decks(&whole, movement_class, view, cell, info));
        }
    }
    outline_decks(draw, &whole, area);
    return THRONG_OK;
}
