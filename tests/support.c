#include "tests/support.h"

void require_status(throng_status got, throng_status wanted, const char *call, const char *file,
                    int line) {
    REQUIRE(got == wanted, "%s:%d: %s gave '%s', not '%s'", file, line, call,
            throng_status_text(got), throng_status_text(wanted));
}

void *allocate(size_t count, size_t size) {
    void *block = calloc(count + 1, size);
    REQUIRE(block != NULL, "out of memory");
    return block;
}

static uint64_t random_state;

void seed_random(int seed) {
    random_state = (uint64_t)seed * 0x9e3779b97f4a7c15U + 1;
}

int random_below(int limit) {
    random_state = random_state * 6364136223846793005U + 1442695040888963407U;
    return (int)((random_state >> 32) * (uint64_t)limit >> 32);
}

float random_between(float low, float high) {
    return low + (high - low) * (float)random_below(1 << 16) / (1 << 16);
}

world blank_world(int width, int height) {
    world scene = {.width = width,
                   .height = height,
                   .paint = allocate((size_t)width, (size_t)height),
                   .def = throng_grid_default_def(),
                   .flow_def = throng_flow_default_def()};
    scene.def.width = width;
    scene.def.height = height;
    scene.def.paint = scene.paint;
    return scene;
}

void paint_box(world *scene, int x, int y, int width, int height, int paint) {
    for (int row = y < 0 ? 0 : y; row < y + height && row < scene->height; row++) {
        for (int column = x < 0 ? 0 : x; column < x + width && column < scene->width; column++) {
            scene->paint[row * scene->width + column] = (uint8_t)paint;
        }
    }
}

static void paint_somewhere(world *scene, int longest, int thickest, int paint) {
    const int x = random_below(scene->width);
    const int y = random_below(scene->height);
    const int sides[2] = {1 + random_below(longest), 1 + random_below(thickest)};
    const int turn = random_below(2);
    paint_box(scene, x, y, sides[turn], sides[1 - turn], paint);
}

world random_world(int width, int height, bool weighted) {
    world scene = blank_world(width, height);
    for (int box = 0; weighted && box < width * height / 300; box++) {
        const int heaviest = box % 8 == 0 ? 200 : 6;
        paint_somewhere(&scene, 25, 15, 2 + random_below(heaviest));
    }
    for (int box = 0; box < width * height / 350; box++) {
        paint_somewhere(&scene, 45, 4, WALL);
    }
    for (int cell = random_below(1 + width * height / 30); cell > 0; cell--) {
        paint_somewhere(&scene, 1, 1, WALL);
    }
    for (int cell = random_below(3) == 0 ? 1500 : 0; cell > 0; cell--) {
        const int x = 45 + random_below(65);
        paint_box(&scene, x, random_below(60), 1, 1, WALL);
    }
    return scene;
}

void build_world(world *scene) {
    OK(throng_grid_create(&scene->def, &scene->grid));
    OK(throng_flow_create(scene->grid, &scene->flow_def, &scene->flow));
    OK(throng_search_create(throng_flow_graph(scene->flow), &scene->search));
}

void free_world(world *scene) {
    throng_search_destroy(scene->search);
    throng_flow_destroy(scene->flow);
    throng_grid_destroy(scene->grid);
    free(scene->paint);
}

throng_cell_info cell_info(const world *scene, int x, int y) {
    throng_cell_info info;
    OK(throng_grid_describe_cell(scene->grid, 0, (throng_cell){x, y}, &info));
    return info;
}

bool is_open(const world *scene, int x, int y) {
    return x >= 0 && y >= 0 && x < scene->width && y < scene->height &&
           cell_info(scene, x, y).cost < INFINITY;
}

throng_vec2 random_point(const world *scene) {
    const float x = random_between(0, (float)scene->width);
    return at(x, random_between(0, (float)scene->height));
}

throng_vec2 random_open_point(const world *scene) {
    for (int attempt = 0;; attempt++) {
        REQUIRE(attempt < 100000, "the map has no open cell");
        const throng_vec2 point = random_point(scene);
        if (is_open(scene, (int)point.x, (int)point.y)) {
            return point;
        }
    }
}

throng_obstacle add_box(world *scene, int x, int y, int width, int height) {
    throng_obstacle obstacle;
    OK(throng_grid_add_obstacle(
        scene->grid, throng_shape_rectangle(at(x, y), at(x + width, y + height)), &obstacle));
    return obstacle;
}

throng_link add_link(world *scene, throng_vec2 from, throng_vec2 to, float cost, bool two_way) {
    throng_link_def def = throng_link_default_def();
    def.from = from;
    def.to = to;
    def.cost = cost;
    def.two_way = two_way;
    throng_link link;
    OK(throng_grid_add_link(scene->grid, &def, &link));
    return link;
}

void settle(world *scene) {
    throng_grid_update(scene->grid);
    OK(throng_flow_update(scene->flow, THRONG_NO_BUDGET));
}

throng_field_def field_to(throng_vec2 goal, const throng_vec2 *starts, int count) {
    throng_field_def def = throng_field_default_def();
    def.goal = throng_goal_point(goal);
    def.starts = starts;
    def.start_count = count;
    return def;
}

throng_field solve(world *scene, throng_field_def def) {
    throng_field field;
    OK(throng_flow_request(scene->flow, &def, &field));
    settle(scene);
    return field;
}

throng_field solve_map(world *scene, throng_vec2 goal, throng_solver solver) {
    throng_field_def def = field_to(goal, NULL, 0);
    def.solver = solver;
    def.coverage = THRONG_COVER_MAP;
    return solve(scene, def);
}

float *costs_of(const world *scene, throng_field field) {
    float *costs = allocate((size_t)scene->width * (size_t)scene->height, sizeof *costs);
    OK(throng_flow_copy_costs(scene->flow, field, costs));
    return costs;
}

throng_steer steer_at(const world *scene, throng_field field, throng_vec2 position) {
    throng_steer steer;
    OK(throng_flow_sample(scene->flow, field, position, &steer));
    return steer;
}

throng_field_info poll_field(const world *scene, throng_field field) {
    throng_field_info info;
    OK(throng_flow_describe_field(scene->flow, field, &info));
    return info;
}

throng_path find_path(world *scene, throng_vec2 start, throng_goal goal, float radius,
                      throng_path_method method) {
    const throng_path_def def = {{0, radius}, start, goal, method, 0};
    throng_grid_update(scene->grid);
    OK(throng_graph_prepare(throng_flow_graph(scene->flow), def.mover));
    throng_path path;
    OK(throng_search_find(scene->search, &def, &path));
    return path;
}

world load_world(const char *path, const throng_map_def *def) {
    throng_map map;
    throng_message message;
    REQUIRE(throng_map_read(path, def, &map, &message) == THRONG_OK, "%s", message.text);
    world scene = {.width = map.width,
                   .height = map.height,
                   .def = throng_map_grid_def(&map),
                   .flow_def = throng_flow_default_def()};
    build_world(&scene);
    throng_map_free(&map);
    return scene;
}

static void run_backwards(void *user, throng_task task, void *context, int32_t count) {
    const int32_t workers = *(const int32_t *)user;
    for (int32_t index = count - 1; index >= 0; index--) {
        task(context, index, index % workers);
    }
}

throng_jobs backward_jobs(int32_t *workers) {
    return (throng_jobs){run_backwards, workers, *workers};
}
