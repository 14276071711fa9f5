/* The builder against naive ones: clipping each triangle to each cell, and Recast's rules for
 * floors tried on every pair of spans. */
#include "tests/floors.h"

#include "spans/spans.h"

enum {
    PATCH = 12, /* cells across */
    MOST_CORNERS = 8
};

typedef struct outline {
    double corners[MOST_CORNERS][3];
    int count;
} outline;

/* Keeps the part where a coordinate, times a sign, is at least a bound. */
static outline clip(outline shape, int axis, double sign, double bound) {
    outline kept = {0};
    for (int index = 0; index < shape.count; index++) {
        const double *from = shape.corners[index];
        const double *to = shape.corners[(index + 1) % shape.count];
        const double gaps[2] = {sign * from[axis] - bound, sign * to[axis] - bound};
        if (gaps[0] >= 0) {
            memcpy(kept.corners[kept.count++], from, sizeof kept.corners[0]);
        }
        if ((gaps[0] >= 0) != (gaps[1] >= 0)) {
            for (int other = 0; other < 3; other++) {
                kept.corners[kept.count][other] =
                    from[other] + (to[other] - from[other]) * gaps[0] / (gaps[0] - gaps[1]);
            }
            kept.count++;
        }
    }
    return kept;
}

/* Widens a range of heights to hold a triangle's piece over a cell that is grown by a margin. */
static void add_naive_piece(const float *vertices, throng_cell cell, double margin,
                            double range[2]) {
    outline shape = {.count = 3};
    for (int index = 0; index < 9; index++) {
        shape.corners[index / 3][index % 3] = vertices[index];
    }
    shape = clip(clip(shape, 0, 1, cell.x - margin), 0, -1, -(cell.x + 1 + margin));
    shape = clip(clip(shape, 2, 1, cell.y - margin), 2, -1, -(cell.y + 1 + margin));
    for (int index = 0; index < shape.count; index++) {
        range[0] = fmin(range[0], shape.corners[index][1]);
        range[1] = fmax(range[1], shape.corners[index][1]);
    }
}

/* The headroom is so great that each column has one span. */
static void require_naive_span(const float *vertices, throng_cell cell, const tg_solid *span) {
    double least[2] = {INFINITY, -INFINITY};
    double most[2] = {INFINITY, -INFINITY};
    for (const float *triangle = vertices; triangle < vertices + 18; triangle += 9) {
        add_naive_piece(triangle, cell, -1e-3, least);
        add_naive_piece(triangle, cell, 1e-3, most);
    }
    const double high = span->low < INFINITY ? span->high : -INFINITY;
    REQUIRE(span->above == NULL && span->low <= least[0] + 1e-3 && span->low >= most[0] - 1e-3 &&
                high >= least[1] - 1e-3 && high <= most[1] + 1e-3,
            "cell %d, %d spans %g to %g, not %g to %g", cell.x, cell.y, span->low, high, most[0],
            most[1]);
}

START_TEST(spans_equal_triangles_clipped_to_each_cell) {
    seed_random(_i);
    throng_grid_def def = throng_grid_default_def();
    def.width = PATCH;
    def.height = 2 * PATCH;
    def.headroom = 100;
    def.runtime.jobs.worker_count = 1;
    for (int trial = 0; trial < 100; trial++) {
        float vertices[18];
        for (int index = 0; index < 18; index++) {
            const float place = random_between(0, index % 3 == 0 ? PATCH : 2 * PATCH);
            vertices[index] = trial % 2 == 0 ? place : floorf(place);
        }
        const throng_mesh mesh = {vertices, (const int32_t[]){0, 1, 2, 3, 4, 5}, NULL, 6, 2};
        tg_solids solids = {0};
        OK(tg_rasterise(&def, &mesh, &solids));
        for (int index = 0; index < def.width * def.height; index++) {
            const throng_cell cell = {index % PATCH, index / PATCH};
            require_naive_span(vertices, cell, &solids.lowest[tg_column_of(&def, cell.x, cell.y)]);
        }
        tg_solids_free(&def.runtime.allocator, &solids);
    }
}
END_TEST

/* One cell's quad: flat, or too steep to walk. Heights are in eighths, so nothing is rounded. */
typedef struct tile {
    float low, high;
    bool is_walkable;
} tile;

/* Tiles, and later the spans that they merge into. */
typedef struct yard {
    tile tiles[FLOOR_CELLS][FLOOR_LEVELS];
    int counts[FLOOR_CELLS];
} yard;

static void add_tile(yard *site, int cell, float height, float thickness) {
    const float low = floorf(height * 8) / 8;
    if (site->counts[cell] < FLOOR_LEVELS) {
        site->tiles[cell][site->counts[cell]++] = (tile){low, low + thickness, thickness == 0};
    }
}

static throng_vec2 offset_of(int cell, throng_vec2 centre) {
    const throng_vec2 position = place_of_floor(cell).position;
    return at(position.x - centre.x, position.y - centre.y);
}

static void add_spiral(yard *site) {
    const throng_vec2 centre = at(random_between(25, 95), random_between(25, 95));
    const float inner = random_between(2, 8);
    const float outer = inner + random_between(3, 14);
    const float pitch = random_between(2.2F, 4);
    for (int cell = 0; cell < FLOOR_CELLS; cell++) {
        const throng_vec2 arm = offset_of(cell, centre);
        for (int turn = 0; turn < 3 && hypotf(arm.x, arm.y) > inner && hypotf(arm.x, arm.y) < outer;
             turn++) {
            add_tile(site, cell, pitch * ((float)turn + 0.5F + atan2f(arm.y, arm.x) / 6.2832F), 0);
        }
    }
}

/* A viaduct that comes down at both ends, or a wall, at any angle. */
static void add_strip(yard *site, bool is_wall) {
    const throng_vec2 centre = at(random_between(20, 100), random_between(20, 100));
    const float angle = random_between(0, 6.2832F);
    const float half_length = random_between(10, 50);
    const float half_width = is_wall ? 1 : random_between(2, 9);
    const float top = random_between(1, 7);
    for (int cell = 0; cell < FLOOR_CELLS; cell++) {
        const throng_vec2 arm = offset_of(cell, centre);
        const float from_end = half_length - fabsf(arm.x * cosf(angle) + arm.y * sinf(angle));
        if (from_end > 0 && fabsf(arm.y * cosf(angle) - arm.x * sinf(angle)) < half_width) {
            add_tile(site, cell, is_wall ? top - 1 : fminf(0.35F * from_end, top), is_wall ? 3 : 0);
        }
    }
}

static yard *random_yard(void) {
    yard *site = allocate(1, sizeof *site);
    for (int cell = 0; cell < FLOOR_CELLS; cell++) {
        add_tile(site, cell, 0, 0);
    }
    add_spiral(site);
    for (int strip = 0; strip < 8; strip++) {
        add_strip(site, strip >= 5);
    }
    return site;
}

static world build_yard(const yard *site, int32_t worker_count) {
    float(*vertices)[3] = allocate((size_t)4 * ALL_FLOORS, sizeof *vertices);
    int32_t *triangles = allocate((size_t)6 * ALL_FLOORS, sizeof *triangles);
    throng_mesh mesh = {vertices[0], triangles, NULL, 0, 0};
    for (int cell = 0; cell < FLOOR_CELLS; cell++) {
        const int row = cell / FLOOR_SIDE;
        for (const tile *next = site->tiles[cell]; next < site->tiles[cell] + site->counts[cell];
             next++) {
            for (int corner = 0; corner < 6; corner++) {
                triangles[3 * mesh.triangle_count + corner] =
                    mesh.vertex_count + corner % 3 + corner / 3;
            }
            mesh.triangle_count += 2;
            for (int corner = 0; corner < 4; corner++) {
                float *vertex = vertices[mesh.vertex_count++];
                vertex[0] = (float)(cell % FLOOR_SIDE + corner % 2);
                vertex[1] = corner < 2 ? next->low : next->high;
                vertex[2] = (float)(row + (corner >= 2));
            }
        }
    }
    world scene = {.def = throng_grid_default_def(), .flow_def = throng_flow_default_def()};
    scene.def.runtime.jobs.worker_count = worker_count;
    OK(throng_grid_create_from_mesh(&scene.def, &mesh, &scene.grid));
    OK(throng_flow_create(scene.grid, &scene.flow_def, &scene.flow));
    OK(throng_search_create(throng_flow_graph(scene.flow), &scene.search));
    free(vertices);
    free(triangles);
    return scene;
}

static int compare_tiles(const void *first, const void *second) {
    const float gap = ((const tile *)first)->low - ((const tile *)second)->low;
    return (gap > 0) - (gap < 0);
}

static int merge_tiles(tile *tiles, int count) {
    int spans = 0;
    qsort(tiles, (size_t)count, sizeof *tiles, compare_tiles);
    for (int next = 0; next < count;) {
        tile span = tiles[next];
        float tread = -INFINITY;
        for (; next < count && tiles[next].low - span.high < HEADROOM; next++) {
            span.high = fmaxf(span.high, tiles[next].high);
            tread = tiles[next].is_walkable ? tiles[next].high : tread;
        }
        span.is_walkable = span.high - tread <= CLIMB;
        tiles[spans++] = span;
    }
    return spans;
}

/* The gap over a span, or under them all for an index of -1. */
static tile gap_over(const yard *site, int cell, int index) {
    return (tile){index >= 0 ? site->tiles[cell][index].high : -INFINITY,
                  index + 1 < site->counts[cell] ? site->tiles[cell][index + 1].low : INFINITY,
                  index >= 0 && site->tiles[cell][index].is_walkable};
}

static bool is_naive_floor(const yard *site, int cell, int index) {
    const int x = cell % FLOOR_SIDE;
    const int y = cell / FLOOR_SIDE;
    const int beside[4] = {cell - 1, cell + 1, cell - FLOOR_SIDE, cell + FLOOR_SIDE};
    const tile own = gap_over(site, cell, index);
    bool is_floor = own.is_walkable && x > 0 && y > 0 && x < FLOOR_SIDE - 1 && y < FLOOR_SIDE - 1;
    for (int side = 0; is_floor && side < 4; side++) {
        for (int other = -1; other < site->counts[beside[side]]; other++) {
            const tile gap = gap_over(site, beside[side], other);
            const bool has_room = fminf(own.high, gap.high) - fmaxf(own.low, gap.low) >= HEADROOM;
            const bool is_step = gap.is_walkable && gap.low > own.low && gap.low - own.low <= CLIMB;
            is_floor &= has_room ? own.low - gap.low <= CLIMB : !is_step;
        }
    }
    return is_floor;
}

/* A floor's level here is only its place in its column. */
static floors *naive_floors(yard *site) {
    floors *plan = bare_floors();
    plan->joins_by_height_alone = true;
    for (int cell = 0; cell < FLOOR_CELLS; cell++) {
        site->counts[cell] = merge_tiles(site->tiles[cell], site->counts[cell]);
    }
    for (int floor = 0; floor < ALL_FLOORS; floor++) {
        const int cell = floor % FLOOR_CELLS;
        const int index = floor / FLOOR_CELLS;
        const bool is_floor = index < site->counts[cell] && is_naive_floor(site, cell, index);
        plan->heights[floor] = is_floor ? site->tiles[cell][index].high : NAN;
    }
    return plan;
}

static throng_place built_place(const world *scene, const floors *plan, int floor) {
    throng_place place = {place_of_floor(floor).position, 0};
    for (; place.level < THRONG_MAX_LEVELS; place.level++) {
        const throng_cell_info info = info_at(scene, place);
        if (isfinite(info.cost) && info.height == plan->heights[floor]) {
            OK(throng_grid_settle(scene->grid, &place, 1, NULL));
            return place;
        }
    }
    ck_abort_msg("no floor at %g, %g, %g high", place.position.x, place.position.y,
                 plan->heights[floor]);
    abort();
}

static void require_naive_field(world *scene, const floors *plan, throng_place goal,
                                const double *costs) {
    const throng_field field = solve_floors(scene, goal, THRONG_SOLVER_DIJKSTRA);
    throng_class_info built;
    OK(throng_grid_describe_class(scene->grid, 0, &built));
    for (int floor = 0; floor < ALL_FLOORS; floor++) {
        if (is_walkable(plan, floor)) {
            require_cost(scene, field, goal, built_place(scene, plan, floor), costs[floor]);
            built.passable_count--;
        }
    }
    ck_assert_int_eq(built.passable_count, 0);
}

START_TEST(fields_and_paths_on_a_mesh_match_a_naive_search_over_its_spans) {
    seed_random(_i);
    yard *site = random_yard();
    world scene = build_yard(site, 1 + _i % 2);
    floors *plan = naive_floors(site);
    const int goal = random_floor(plan, _i % 3);
    const throng_place end = built_place(&scene, plan, goal);
    double *costs = naive_floor_costs(plan, goal);
    require_naive_field(&scene, plan, end, costs);
    for (int query = 0; query < 8; query++) {
        const int floor = random_floor(plan, query % FLOOR_LEVELS);
        require_ways(&scene, built_place(&scene, plan, floor), end, 0.3F, costs[floor]);
    }
    free_world(&scene);
    free(costs);
    free(plan);
    free(site);
}
END_TEST

void add_span_tests(Suite *suite) {
    TCase *tests = add_case(suite, "spans");
    tcase_add_loop_test(tests, spans_equal_triangles_clipped_to_each_cell, 0, 2 * seed_multiple());
    tcase_add_loop_test(tests, fields_and_paths_on_a_mesh_match_a_naive_search_over_its_spans, 0,
                        8 * seed_multiple());
}
