/* Checks a mesh, and makes a grid of its floors. */
#include "spans/spans.h"

#include "grid/grid.h"

/* Some seconds of work, and well within an int32_t. */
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

typedef struct building {
    throng_grid_def def; /* fitted to the mesh, with a resolved runtime */
    tg_floors floors;
    uint8_t *paint;        /* of the ground, whose heights take the place of the floors' bases */
    uint64_t *deck_levels; /* by the ground's sector: the levels that take it, a bit each */
    int32_t sector_columns, sector_count;
    throng_grid *grid;
} building;

static float within_limits(float height) {
    return tg_clamp_float(height, -TG_MOST_HEIGHT, TG_MOST_HEIGHT);
}

static void note_decks(const building *job, throng_cell cell, uint64_t levels) {
    const int32_t left = tg_max(cell.x - TG_DECK_REACH, 0) / TG_SECTOR;
    const int32_t right = tg_min(cell.x + TG_DECK_REACH, job->def.width - 1) / TG_SECTOR;
    const int32_t top = tg_max(cell.y - TG_DECK_REACH, 0) / TG_SECTOR;
    const int32_t bottom = tg_min(cell.y + TG_DECK_REACH, job->def.height - 1) / TG_SECTOR;
    for (int32_t row = top; row <= bottom; row++) {
        job->deck_levels[row * job->sector_columns + left] |= levels;
        job->deck_levels[row * job->sector_columns + right] |= levels;
    }
}

/* Where there is no floor, the ground is the top of the lowest span, which fog takes for a wall's
 * height. Under nothing at all, it is as low as any. */
static void lay_ground(const building *job) {
    const tg_floors floors = job->floors;
    float lowest = TG_MOST_HEIGHT;
    for (int32_t cell = 0; cell < job->def.width * job->def.height; cell++) {
        lowest = tg_min_float(lowest, floors.bases[cell]);
    }
    for (int32_t y = 0, cell = 0; y < job->def.height; y++) {
        const tg_column *row = &floors.columns[tg_column_of(&job->def, 0, y)];
        for (int32_t x = 0; x < job->def.width; x++, cell++) {
            tg_floor_span ground = {floors.bases[cell] < INFINITY ? floors.bases[cell] : lowest,
                                    THRONG_PAINT_BLOCKED, 0};
            uint64_t levels = 0;
            for (int32_t floor = row[x].first; floor < row[x].end; floor++) {
                ground = floors.items[floor].level == 0 ? floors.items[floor] : ground;
                levels |= tg_bit(floors.items[floor].level);
            }
            floors.bases[cell] = within_limits(ground.height);
            job->paint[cell] = ground.paint;
            if (levels > 1) {
                note_decks(job, (throng_cell){x, y}, levels & ~UINT64_C(1));
            }
        }
    }
}

static throng_status lay_stack(const building *job, int32_t home) {
    tg_deck *decks[THRONG_MAX_LEVELS] = {0};
    for (uint64_t levels = job->deck_levels[home]; levels != 0;) {
        const tg_address address = {(uint16_t)home, (uint16_t)tg_take_bit(&levels)};
        TG_TRY(tg_add_deck(job->grid, address));
        decks[address.level] = tg_find_deck(job->grid->decks, address);
    }
    const throng_cell first = tg_key_cell(&job->grid->frame, tg_make_key(home, 1, 1));
    const int32_t width = tg_min(job->def.width - first.x, TG_SECTOR);
    for (int32_t y = 0; y < tg_min(job->def.height - first.y, TG_SECTOR); y++) {
        const tg_column *row = &job->floors.columns[tg_column_of(&job->def, first.x, first.y + y)];
        for (int32_t x = 0; x < width; x++) {
            for (int32_t index = row[x].first; index < row[x].end; index++) {
                const tg_floor_span floor = job->floors.items[index];
                if (decks[floor.level] != NULL) {
                    decks[floor.level]->heights[y][x] = within_limits(floor.height);
                    decks[floor.level]->paint[y][x] = floor.paint;
                }
            }
        }
    }
    return THRONG_OK;
}

/* Triangles that are too steep have made no floor, so no slope counts from here on. */
static throng_status make_grid(building *job) {
    throng_grid_def def = job->def;
    def.heights = job->floors.bases;
    def.paint = job->paint;
    for (int32_t home = 0; home < job->sector_count; home++) {
        def.deck_sectors += tg_count_bits(job->deck_levels[home]);
    }
    for (int32_t index = 0; index < def.class_count; index++) {
        def.classes[index].max_slope = INFINITY;
        def.classes[index].slope_cost = 1;
    }
    return def.deck_sectors <= THRONG_MAX_DECK_SECTORS ? tg_grid_make(&def, &job->grid)
                                                       : THRONG_LIMIT_REACHED;
}

static throng_status lay_floors(building *job) {
    const throng_grid_def *def = &job->def;
    job->sector_columns = (int32_t)tg_divide_up(def->width, TG_SECTOR);
    job->sector_count = job->sector_columns * (int32_t)tg_divide_up(def->height, TG_SECTOR);
    job->paint = tg_allocate(&def->runtime.allocator, (size_t)def->width, (size_t)def->height);
    job->deck_levels =
        tg_allocate_zeroed(&def->runtime.allocator, (size_t)job->sector_count, sizeof(uint64_t));
    TG_TRY(job->paint != NULL && job->deck_levels != NULL ? THRONG_OK : THRONG_OUT_OF_MEMORY);
    lay_ground(job);
    TG_TRY(make_grid(job));
    for (int32_t home = 0; home < job->sector_count; home++) {
        TG_TRY(job->deck_levels[home] != 0 ? lay_stack(job, home) : THRONG_OK);
    }
    return THRONG_OK;
}

static throng_status build(building *job, const throng_mesh *mesh) {
    tg_solids solids = {0};
    throng_status status = tg_rasterise(&job->def, mesh, &solids);
    status = status == THRONG_OK ? tg_find_floors(&job->def, &solids, &job->floors) : status;
    tg_solids_free(&job->def.runtime.allocator, &solids);
    TG_TRY(status);
    TG_TRY(tg_sort_into_levels(&job->def, &job->floors));
    return lay_floors(job);
}

throng_status throng_grid_create_from_mesh(const throng_grid_def *def, const throng_mesh *mesh,
                                           throng_grid **grid) {
    if (def == NULL || grid == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    building job = {.def = *def};
    TG_TRY(fit_to_mesh(&job.def, mesh) == NULL ? tg_runtime_resolve(&job.def.runtime)
                                               : THRONG_INVALID_ARGUMENT);
    const throng_status status = build(&job, mesh);
    TG_RELEASE_ALL(&job.def.runtime.allocator, job.floors.columns, job.floors.items,
                   job.floors.bases, job.paint, job.deck_levels);
    if (status != THRONG_OK) {
        throng_grid_destroy(job.grid);
        return status;
    }
    tg_grid_mark_all(job.grid);
    throng_grid_update(job.grid);
    *grid = job.grid;
    return THRONG_OK;
}
