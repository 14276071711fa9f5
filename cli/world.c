#include "cli/world.h"

#include "cli/map.h"

#include <math.h>

#define RADIANS_PER_DEGREE (3.14159265358979323846 / 180)

static bool suits_mesh(const options *given) {
    static const option_name others[] = {OPTION_COSTS, OPTION_WALLS, OPTION_SIGNED, OPTION_UNSIGNED,
                                         OPTION_NO_DATA};
    for (size_t index = 0; index < sizeof others / sizeof others[0]; index++) {
        if (option_given(given, others[index])) {
            return complain("%s does not go with a mesh", option_spelling(others[index]));
        }
    }
    return true;
}

bool world_read_map(world *scene, const options *given, const char *path) {
    if (is_model_path(path)) {
        const double cell_size = option_number(given, OPTION_CELL_SIZE, 0.3);
        scene->map = (throng_map){.format = "obj", .cell_size = (float)cell_size};
        return suits_mesh(given) && model_read(&scene->shape, path, cell_size);
    }
    throng_map_def def;
    return map_def_of(given, &def) && map_read(path, &def, &scene->map);
}

static throng_class choose_class(world *scene, const options *given) {
    const throng_class classes[] = {throng_class_land(), throng_class_amphibious(),
                                    throng_class_naval(0)};
    throng_class rules = classes[option_choice(given, OPTION_CLASS)];
    scene->max_slope = option_number(given, OPTION_MAX_SLOPE, is_model(&scene->shape) ? 45 : 35);
    if (option_given(given, OPTION_MAX_SLOPE) || is_model(&scene->shape)) {
        rules.max_slope = (float)tan(scene->max_slope * RADIANS_PER_DEGREE);
    }
    rules.max_slope *= scene->map.cell_size;
    rules.slope_cost = (float)option_number(given, OPTION_SLOPE_COST, rules.slope_cost);
    return rules;
}

throng_runtime runtime_of(const options *given) {
    return (throng_runtime){.jobs.worker_count = (int32_t)option_number(given, OPTION_THREADS, 0),
                            .simd = (throng_simd)option_choice(given, OPTION_SIMD)};
}

throng_grid_def world_grid_def(world *scene, const options *given) {
    scene->rules = choose_class(scene, given);
    throng_grid_def def = throng_map_grid_def(&scene->map);
    def.cell_size = 1;
    def.classes[0] = scene->rules;
    def.water_level = (float)option_number(given, OPTION_WATER_LEVEL, -INFINITY);
    def.runtime = runtime_of(given);
    def.headroom = (float)option_number(given, OPTION_UNIT_HEIGHT, 2);
    def.climb = (float)option_number(given, OPTION_CLIMB, 0.45 * def.headroom);
    def.deck_sectors = (int32_t)option_number(given, OPTION_DECKS, 0);
    return def;
}

static bool make_grid(world *scene, const throng_grid_def *def) {
    const throng_mesh *mesh = is_model(&scene->shape) ? &scene->shape.mesh : NULL;
    const char *problem =
        mesh != NULL ? throng_mesh_problem(def, mesh) : throng_grid_def_problem(def);
    if (problem != NULL) {
        return complain("cannot make the grid: %s", problem);
    }
    const throng_status status = mesh != NULL
                                     ? throng_grid_create_from_mesh(def, mesh, &scene->grid)
                                     : throng_grid_create(def, &scene->grid);
    if (status == THRONG_LIMIT_REACHED) {
        return complain("cannot make the grid: the mesh has too many floors for this --cell-size");
    }
    if (!succeeded(status, status == THRONG_UNSUPPORTED ? "use that --simd" : "make the grid")) {
        return false;
    }
    const throng_grid_info made = throng_grid_describe(scene->grid);
    scene->map.width = made.width;
    scene->map.height = made.height;
    return true;
}

bool world_build(world *scene, const options *given) {
    scene->mover = (throng_mover){0, (float)option_number(given, OPTION_RADIUS, 0)};
    scene->solver = (throng_solver)option_choice(given, OPTION_SOLVER);
    const throng_grid_def def = world_grid_def(scene, given);
    return make_grid(scene, &def) &&
           succeeded(throng_flow_create(scene->grid, NULL, &scene->flow), "make the flow");
}

bool world_open(world *scene, const options *given, const char *path) {
    return world_read_map(scene, given, path) && world_build(scene, given);
}

void world_close(world *scene) {
    throng_flow_destroy(scene->flow);
    throng_grid_destroy(scene->grid);
    throng_map_free(&scene->map);
    throng_mesh_free(&scene->shape.mesh);
    *scene = (world){0};
}

bool world_holds(const world *scene, const char *what, throng_vec2 point) {
    throng_cell cell;
    return throng_grid_cell_at(scene->grid, point, &cell) == THRONG_OK ||
           complain("%s %g,%g is outside the map, which is %dx%d", what, (double)point.x,
                    (double)point.y, (int)scene->map.width, (int)scene->map.height);
}

bool world_place(const world *scene, const options *given, option_name name, throng_place *place) {
    const option_value *value = &given->values[name];
    const char *what = option_spelling(name);
    if (value->has_third != is_model(&scene->shape)) {
        return complain("%s needs %s, not '%s'", what, value->has_third ? "X,Y" : "X,Y,Z on a mesh",
                        value->text);
    }
    if (!value->has_third) {
        *place = (throng_place){option_point(given, name), 0};
        return world_holds(scene, what, place->position);
    }
    const throng_vec2 point = model_to_cells(&scene->shape, value->first, value->third);
    if (point.x < -1 || point.y < -1 || point.x > (float)scene->map.width + 1 ||
        point.y > (float)scene->map.height + 1) {
        return complain("%s %s is outside the mesh", what, value->text);
    }
    const throng_status status =
        throng_grid_nearest_place(scene->grid, 0, point, (float)value->second, place);
    return status == THRONG_NOT_FOUND ? complain("the mesh has no floor to stand on")
                                      : succeeded(status, "find the nearest floor");
}

bool world_prepare_portals(const world *scene) {
    return succeeded(throng_graph_prepare(throng_flow_graph(scene->flow), scene->mover),
                     "build the portals");
}

bool world_solve(const world *scene, throng_field_def def, throng_field *field) {
    def.mover = scene->mover;
    def.solver = scene->solver;
    return succeeded(throng_flow_request(scene->flow, &def, field), "request a field") &&
           succeeded(throng_flow_update(scene->flow, THRONG_NO_BUDGET), "solve a field");
}

bool world_solve_map(const world *scene, const options *given, throng_coverage coverage,
                     throng_field *field) {
    throng_place place;
    if (!options_require(given, WITH(GOAL)) || !world_place(scene, given, OPTION_GOAL, &place)) {
        return false;
    }
    const throng_vec2 goal = place.position;
    throng_field_def def = throng_field_default_def();
    def.goal = goal_at_place(place);
    def.coverage = coverage;
    throng_field_info info;
    if (!world_solve(scene, def, field) ||
        !succeeded(throng_flow_describe_field(scene->flow, *field, &info), "poll the field")) {
        return false;
    }
    if (info.reaches_goal) {
        return true;
    }
    if (is_model(&scene->shape)) {
        return complain("--goal %s has no room for that --radius", given->values[OPTION_GOAL].text);
    }
    throng_vec2 open;
    if (!world_prepare_portals(scene) ||
        throng_graph_nearest_free(throng_flow_graph(scene->flow), scene->mover, goal, &open) !=
            THRONG_OK) {
        return complain("--goal %g,%g is blocked, like the rest of the map", (double)goal.x,
                        (double)goal.y);
    }
    return complain("--goal %g,%g is blocked; the nearest open place is %.2f,%.2f", (double)goal.x,
                    (double)goal.y, (double)open.x, (double)open.y);
}

bool picture_begin(picture *canvas, const throng_grid *grid, int32_t scale, throng_grid_view view) {
    canvas->image = NULL;
    const throng_status status = throng_image_create(grid, scale, &canvas->image);
    if (status == THRONG_LIMIT_REACHED) {
        return complain("--scale %d makes the picture more than %d pixels across", (int)scale,
                        THRONG_MAX_IMAGE_SIDE);
    }
    if (!succeeded(status, "make the picture")) {
        return false;
    }
    canvas->draw = throng_image_draw(canvas->image);
    return succeeded(throng_draw_grid(&canvas->draw, grid, 0, view), "draw the grid");
}

bool picture_end(picture *canvas, const char *path, bool drawn) {
    throng_message message;
    drawn = drawn && file_succeeded(throng_image_write(path, canvas->image, &message), &message);
    throng_image_destroy(canvas->image);
    canvas->image = NULL;
    return drawn;
}

int32_t picture_usual_scale(const world *scene) {
    const int32_t side =
        scene->map.width > scene->map.height ? scene->map.width : scene->map.height;
    return side < 1100 ? 1100 / side : 1;
}
