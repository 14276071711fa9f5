/* throng route */
#include "cli/commands.h"
#include "cli/mesh.h"
#include "cli/track.h"

#include <math.h>
#include <stdlib.h>

/* In the order of --method's choices. */
typedef enum method {
    METHOD_FLOW,
    METHOD_HPA,
    METHOD_ASTAR,
    METHOD_NAVMESH
} method;

typedef struct router {
    const world *scene;
    method planner;
    bool json;
    throng_search *search;
    throng_navmesh *navmesh;
    throng_navmesh_search *mesh_search;
    track trail;
    picture canvas;
} router;

/* A path with no waypoints means that there is none. */
static bool follow_field(router *job, throng_place start, throng_place goal, throng_path *path) {
    throng_field_def def = throng_field_default_def();
    def.goal = goal_at_place(goal);
    def.mover = job->scene->mover;
    def.solver = job->scene->solver;
    throng_flow *flow = job->scene->flow;
    throng_field field;
    if (!succeeded(throng_flow_request(flow, &def, &field), "request a field") ||
        !succeeded(throng_flow_extend_at(flow, field, &start, 1), "give the field its start") ||
        !succeeded(throng_flow_update(flow, THRONG_NO_BUDGET), "solve a field") ||
        !track_follow(&job->trail, job->scene, field, start)) {
        return false;
    }
    const throng_steer_state end = job->trail.end;
    const bool ended = end == THRONG_STEER_ARRIVED || end == THRONG_STEER_NEAREST;
    *path = (throng_path){.waypoints = job->trail.waypoints,
                          .count = ended ? job->trail.count : 0,
                          .reaches_goal = end == THRONG_STEER_ARRIVED};
    return succeeded(throng_flow_release(flow, field), "release the field");
}

static bool find_path(router *job, throng_place start, throng_place goal, throng_path *path) {
    throng_path_def def = throng_path_default_def();
    def.mover = job->scene->mover;
    def.start = start.position;
    def.start_level = start.level;
    def.goal = goal_at_place(goal);
    def.method = job->planner == METHOD_HPA ? THRONG_PATH_HIERARCHICAL : THRONG_PATH_GRID;
    const throng_status status = throng_search_find(job->search, &def, path);
    return status == THRONG_NOT_FOUND || succeeded(status, "find a path");
}

static bool cross_mesh(router *job, throng_place start, throng_place goal, throng_path *path) {
    if (start.level != 0 || goal.level != 0) {
        return complain("a navmesh covers only the lowest floor");
    }
    throng_navmesh_path_def def = throng_navmesh_path_default_def();
    def.start = start.position;
    def.goal = goal.position;
    def.radius = job->scene->mover.radius;
    def.max_spare = 0;
    throng_navmesh_path found;
    const throng_status status = throng_navmesh_find(job->mesh_search, &def, &found);
    if (status != THRONG_OK) {
        return status == THRONG_NOT_FOUND || succeeded(status, "find a path");
    }
    throng_waypoint *waypoints =
        realloc(job->trail.waypoints, (size_t)found.count * sizeof *waypoints);
    if (waypoints == NULL) {
        return complain("out of memory");
    }
    job->trail.waypoints = waypoints;
    for (int32_t index = 0; index < found.count; index++) {
        waypoints[index] = (throng_waypoint){.position = found.waypoints[index].position};
    }
    *path = (throng_path){waypoints, found.count, found.length, found.reaches_goal};
    return true;
}

/* In a mesh's own three coordinates, or else in cells. */
typedef struct point {
    double axes[3];
    int32_t count;
} point;

static point point_at(const world *scene, throng_place place) {
    point made = {{place.position.x, place.position.y, 0}, is_model(&scene->shape) ? 3 : 2};
    if (is_model(&scene->shape)) {
        model_from_cells(&scene->shape, scene->grid, place, made.axes);
    }
    return made;
}

static void print_point(const world *scene, throng_place place, bool json) {
    const point shown = point_at(scene, place);
    for (int32_t axis = 0; axis < shown.count; axis++) {
        printf(json ? "%s%.8g" : "%s%g", axis == 0 ? "" : json ? ", " : ",", shown.axes[axis]);
    }
}

static double length_of(const world *scene, const throng_path *path) {
    double length = 0;
    for (int32_t index = 1; index < path->count; index++) {
        const point from = point_at(scene, place_of_waypoint(&path->waypoints[index - 1]));
        const point to = point_at(scene, place_of_waypoint(&path->waypoints[index]));
        length += hypot(hypot(to.axes[0] - from.axes[0], to.axes[1] - from.axes[1]),
                        to.axes[2] - from.axes[2]);
    }
    return length;
}

static void print_path(const router *job, throng_place start, const throng_path *path) {
    const char *status = path->count == 0 ? "none" : path->reaches_goal ? "reached" : "nearest";
    const world *scene = job->scene;
    if (!job->json) {
        printf("%-7s  ", status);
        print_point(scene, start, false);
        printf(" to ");
        print_point(scene,
                    path->count > 0 ? place_of_waypoint(&path->waypoints[path->count - 1]) : start,
                    false);
        printf("  length %.3f  points %d\n", length_of(scene, path), (int)path->count);
        return;
    }
    record out = {.json = true};
    record_text(&out, "status", status);
    record_number(&out, "length", length_of(scene, path));
    record_key(&out, "points");
    printf("[[");
    print_point(scene, start, true);
    for (int32_t index = 1; index < path->count; index++) {
        printf("], [");
        print_point(scene, place_of_waypoint(&path->waypoints[index]), true);
    }
    printf("]]");
    record_end(&out);
}

static bool route_between(router *job, throng_place start, throng_place goal) {
    throng_path path = {0};
    if (!(job->planner == METHOD_FLOW      ? follow_field
          : job->planner == METHOD_NAVMESH ? cross_mesh
                                           : find_path)(job, start, goal, &path)) {
        return false;
    }
    print_path(job, start, &path);
    return job->canvas.image == NULL ||
           succeeded(throng_draw_waypoints(&job->canvas.draw, path.waypoints, path.count,
                                           (throng_colour){204, 40, 30, 255}),
                     "draw the route");
}

static bool prepare_planner(router *job, const options *given) {
    const world *scene = job->scene;
    if (job->planner == METHOD_NAVMESH) {
        return mesh_create(scene, given, &job->navmesh) &&
               succeeded(throng_navmesh_search_create(job->navmesh, &job->mesh_search), "search");
    }
    return world_prepare_portals(scene) &&
           succeeded(throng_search_create(throng_flow_graph(scene->flow), &job->search), "search");
}

static bool route_rows(const options *given, const world *scene, throng_scenario rows,
                       const int32_t levels[2]) {
    router job = {.scene = scene,
                  .planner = (method)option_choice(given, OPTION_METHOD),
                  .json = option_given(given, OPTION_JSON)};
    const char *picture_path = given->values[OPTION_PICTURE].text;
    const int32_t scale = (int32_t)option_number(given, OPTION_SCALE, 1);
    bool routed = prepare_planner(&job, given) &&
                  (picture_path == NULL ||
                   picture_begin(&job.canvas, scene->grid, scale, THRONG_GRID_VIEW_TERRAIN));
    for (int32_t index = 0; routed && index < rows.count; index++) {
        routed = route_between(&job, (throng_place){rows.rows[index].start, levels[0]},
                               (throng_place){rows.rows[index].goal, levels[1]});
        show_progress("routing", index + 1, rows.count);
    }
    throng_search_destroy(job.search);
    throng_navmesh_search_destroy(job.mesh_search);
    throng_navmesh_destroy(job.navmesh);
    free(job.trail.waypoints);
    return picture_path != NULL ? picture_end(&job.canvas, picture_path, routed) : routed;
}

/* Checks every row before any is routed. */
static bool place_rows(const options *given, const world *scene, throng_scenario rows) {
    const float offset = option_given(given, OPTION_CORNERS) ? 0 : 0.5F;
    bool placed = true;
    if (rows.count > 0 && (rows.rows[0].map_width != scene->map.width ||
                           rows.rows[0].map_height != scene->map.height)) {
        print_complaint("warning: %s is for a map of %gx%g, and this one is %dx%d",
                        given->values[OPTION_SCEN].text, rows.rows[0].map_width,
                        rows.rows[0].map_height, (int)scene->map.width, (int)scene->map.height);
    }
    for (int32_t index = 0; placed && index < rows.count; index++) {
        throng_scenario_row *row = &rows.rows[index];
        complain_about(given->values[OPTION_SCEN].text, row->line);
        placed = world_holds(scene, "the start", row->start) &&
                 world_holds(scene, "the goal", row->goal);
        row->start = (throng_vec2){row->start.x + offset, row->start.y + offset};
        row->goal = (throng_vec2){row->goal.x + offset, row->goal.y + offset};
    }
    complain_about(NULL, 0);
    return placed;
}

static bool route_scenario(const options *given, world *scene) {
    if (option_given(given, OPTION_FROM) || option_given(given, OPTION_TO)) {
        return complain("give either --scen, or --from and --to");
    }
    throng_scenario rows = {0};
    throng_message message;
    const bool routed =
        file_succeeded(throng_scenario_read(given->values[OPTION_SCEN].text, &rows, &message),
                       &message) &&
        world_open(scene, given, given->operands[0]) && place_rows(given, scene, rows) &&
        route_rows(given, scene, rows, (int32_t[]){0, 0});
    throng_scenario_free(&rows);
    return routed;
}

static bool route_pair(const options *given, const world *scene, throng_place from,
                       throng_place to) {
    throng_scenario_row row = {.start = from.position, .goal = to.position};
    return route_rows(given, scene, (throng_scenario){&row, 1}, (int32_t[]){from.level, to.level});
}

exit_code run_route(const options *given, world *scene) {
    if (option_given(given, OPTION_TOLERANCE) &&
        option_choice(given, OPTION_METHOD) != METHOD_NAVMESH) {
        return exit_for(complain("--tolerance goes with --method navmesh"));
    }
    if (option_given(given, OPTION_SCEN)) {
        return exit_for(route_scenario(given, scene));
    }
    if (option_given(given, OPTION_CORNERS)) {
        return exit_for(complain("--corners goes with --scen"));
    }
    throng_place from;
    throng_place to;
    return exit_for(options_require(given, WITH(FROM) | WITH(TO)) &&
                    world_open(scene, given, given->operands[0]) &&
                    world_place(scene, given, OPTION_FROM, &from) &&
                    world_place(scene, given, OPTION_TO, &to) &&
                    route_pair(given, scene, from, to));
}
