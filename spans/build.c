/* Checks a mesh, and makes a grid of its floors. */
#include "spans/spans.h"

#include "grid/grid.h"

/* A few gigabytes, and within an int32_t. */
#define MOST_PIECES 0x1p28

static const char *content_problem(const throng_mesh *mesh) {
    if (mesh == NULL || mesh->vertices == NULL || mesh->triangles == NULL ||
        mesh->triangle_count < 1) {
        return "the mesh has no triangles";
    }
    for (int64_t index = 0; index < 3 * (int64_t)mesh->triangle_count; index++) {
        if (mesh->triangles[index] < 0 || mesh->triangles[index] >= mesh->vertex_count) {
            return "a triangle names a vertex that the mesh lacks";
        }
        if (!tg_heights_are_valid(mesh->vertices + (ptrdiff_t)mesh->triangles[index] * 3, 3)) {
            return "vertices must be from -1e9 to 1e9";
        }
    }
    return NULL;
}

static throng_vec2 flat_corner(const throng_mesh *mesh, int32_t triangle, int32_t corner) {
    const float *vertex = tg_mesh_corner(mesh, triangle, corner);
    return (throng_vec2){vertex[0], vertex[2]};
}

/* Returns a bound on the cells that the triangles overlap, counted once for each. */
static double measure(const throng_mesh *mesh, double cell_size, tg_box *bounds) {
    *bounds = tg_box_around(flat_corner(mesh, 0, 0), 0);
    double pieces = 0;
    for (int32_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        const throng_vec2 first = flat_corner(mesh, triangle, 0);
        const throng_vec2 second = flat_corner(mesh, triangle, 1);
        const throng_vec2 third = flat_corner(mesh, triangle, 2);
        const tg_box box =
            tg_box_including(tg_box_including(tg_box_around(first, 0), second), third);
        const double area = fabs((double)tg_dot(tg_right_of(tg_subtract(second, first)),
                                                tg_subtract(third, first))) /
                            2;
        const double girth = (double)(box.high.x - box.low.x) + (box.high.y - box.low.y);
        pieces += area / (cell_size * cell_size) + 2 * girth / cell_size + 4;
        *bounds = tg_box_union(*bounds, box);
    }
    return pieces;
}

/* Gives the definition the mesh's place and size, unless it finds a problem. */
static const char *fit_to_mesh(throng_grid_def *def, const throng_mesh *mesh) {
    const int32_t spare_sectors = def->deck_sectors;
    def->width = def->height = 1;
    def->heights = NULL;
    def->paint = NULL;
    def->height_step = 0;
    def->deck_sectors = spare_sectors != 0 ? spare_sectors : 1;
    const char *problem = throng_grid_def_problem(def);
    def->deck_sectors = spare_sectors;
    problem = problem != NULL ? problem : content_problem(mesh);
    for (int32_t index = 0; problem == NULL && index < def->class_count; index++) {
        const float *costs = def->classes[index].paint_costs;
        problem = costs != NULL && costs[THRONG_PAINT_BLOCKED] < INFINITY
                      ? "paint 255 must block every class"
                      : NULL;
    }
    if (problem != NULL) {
        return problem;
    }
    tg_box bounds;
    const double pieces = measure(mesh, def->cell_size, &bounds);
    const throng_vec2 size = tg_subtract(bounds.high, bounds.low);
    if (tg_max_float(size.x, size.y) / def->cell_size > THRONG_MAX_SIDE) {
        return "the mesh is more than 8192 cells across; use a larger cell size";
    }
    def->origin = bounds.low;
    def->width = tg_max(-tg_floor(-size.x / def->cell_size), 1);
    def->height = tg_max(-tg_floor(-size.y / def->cell_size), 1);
    return pieces > MOST_PIECES ? "the triangles cover too many cells; use a larger cell size"
                                : NULL;
}

const char *throng_mesh_problem(const throng_grid_def *def, const throng_mesh *mesh) {
    if (def == NULL) {
        return throng_grid_def_problem(def);
    }
    throng_grid_def fitted = *def;
    return fit_to_mesh(&fitted, mesh);
}

/* The levels above the ground that have a floor in some cells, a bit each. */
static uint64_t decks_in(const tg_columns *columns, tg_span cells) {
    uint64_t levels = 0;
    for (int32_t y = cells.low.y; y <= cells.high.y; y++) {
        for (int32_t x = cells.low.x; x <= cells.high.x; x++) {
            const tg_column_range range = tg_column_at(columns, (throng_cell){x, y});
            for (int32_t index = range.first; index < range.first + range.count; index++) {
                levels |= tg_bit(columns->solids[index].level);
            }
        }
    }
    return levels & ~UINT64_C(1);
}

static tg_span sector_from(int32_t x, int32_t y, int32_t margin) {
    return (tg_span){{x - margin, y - margin},
                     {x + TG_SECTOR - 1 + margin, y + TG_SECTOR - 1 + margin}};
}

static int32_t count_deck_sectors(const tg_columns *columns) {
    int32_t count = 0;
    for (int32_t y = 0; y < columns->def->height; y += TG_SECTOR) {
        for (int32_t x = 0; x < columns->def->width; x += TG_SECTOR) {
            count += tg_count_bits(decks_in(columns, sector_from(x, y, TG_DECK_REACH)));
        }
    }
    return count;
}

/* NULL if the level has none there. */
static const tg_solid *floor_on(const tg_columns *columns, tg_column_range range, int32_t level) {
    for (int32_t index = range.first; index < range.first + range.count; index++) {
        if (columns->solids[index].is_floor && columns->solids[index].level == level) {
            return &columns->solids[index];
        }
    }
    return NULL;
}

/* Where there is no floor, the ground is the top of the lowest span, which fog takes for a wall's
 * height. Under nothing at all, it is as low as any. */
static void lay_ground(const tg_columns *columns, throng_grid *grid) {
    const int32_t cells = grid->frame.width * grid->frame.height;
    float lowest = TG_MOST_HEIGHT;
    for (int32_t cell = 0; cell < cells; cell++) {
        const tg_column_range range = columns->ranges[cell];
        lowest = range.count > 0 ? tg_min_float(lowest, columns->solids[range.first].high) : lowest;
    }
    for (int32_t cell = 0; cell < cells; cell++) {
        const tg_column_range range = columns->ranges[cell];
        const tg_solid *floor = floor_on(columns, range, 0);
        const float bare = range.count > 0 ? columns->solids[range.first].high : lowest;
        grid->heights[cell] =
            tg_clamp_float(floor != NULL ? floor->high : bare, -TG_MOST_HEIGHT, TG_MOST_HEIGHT);
        grid->paint[cell] = floor != NULL ? floor->paint : THRONG_PAINT_BLOCKED;
    }
}

static throng_status lay_deck(const tg_columns *columns, throng_grid *grid, throng_area area,
                              int32_t level) {
    float heights[TG_SECTOR * TG_SECTOR];
    uint8_t paint[TG_SECTOR * TG_SECTOR];
    for (int32_t y = 0, index = 0; y < area.height; y++) {
        for (int32_t x = 0; x < area.width; x++, index++) {
            const tg_solid *floor = floor_on(
                columns, tg_column_at(columns, (throng_cell){area.x + x, area.y + y}), level);
            heights[index] = floor != NULL ? floor->high : NAN;
            paint[index] = floor != NULL ? floor->paint : 0;
        }
    }
    return throng_grid_set_deck(grid, level, area, heights, paint);
}

static throng_status lay_decks(const tg_columns *columns, throng_grid *grid) {
    const tg_frame *frame = &grid->frame;
    for (int32_t y = 0; grid->decks != NULL && y < frame->height; y += TG_SECTOR) {
        for (int32_t x = 0; x < frame->width; x += TG_SECTOR) {
            const throng_area area = {x, y, tg_min(frame->width - x, TG_SECTOR),
                                      tg_min(frame->height - y, TG_SECTOR)};
            for (uint64_t levels = decks_in(columns, sector_from(x, y, 0)); levels != 0;) {
                TG_TRY(lay_deck(columns, grid, area, tg_take_bit(&levels)));
            }
        }
    }
    return THRONG_OK;
}

/* The grid needs destroying even after a failure. */
static throng_status build(tg_columns *columns, const throng_mesh *mesh, throng_grid **grid) {
    TG_TRY(tg_rasterise(columns, mesh));
    tg_find_floors(columns);
    TG_TRY(tg_sort_into_levels(columns));
    throng_grid_def def = *columns->def;
    def.deck_sectors += count_deck_sectors(columns);
    TG_TRY(def.deck_sectors <= THRONG_MAX_DECK_SECTORS ? THRONG_OK : THRONG_LIMIT_REACHED);
    for (int32_t index = 0; index < def.class_count; index++) {
        def.classes[index].max_slope = INFINITY;
        def.classes[index].slope_cost = 1;
    }
    TG_TRY(tg_grid_make(&def, grid));
    lay_ground(columns, *grid);
    TG_TRY(lay_decks(columns, *grid));
    tg_grid_mark_all(*grid);
    throng_grid_update(*grid);
    return THRONG_OK;
}

throng_status throng_grid_create_from_mesh(const throng_grid_def *def, const throng_mesh *mesh,
                                           throng_grid **grid) {
    if (def == NULL || grid == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    throng_grid_def fitted = *def;
    TG_TRY(fit_to_mesh(&fitted, mesh) == NULL ? tg_runtime_resolve(&fitted.runtime)
                                              : THRONG_INVALID_ARGUMENT);
    tg_columns columns = {.def = &fitted};
    throng_grid *made = NULL;
    const throng_status status = build(&columns, mesh, &made);
    TG_RELEASE_ALL(&fitted.runtime.allocator, columns.ranges, columns.solids);
    if (status != THRONG_OK) {
        throng_grid_destroy(made);
        return status;
    }
    *grid = made;
    return THRONG_OK;
}
