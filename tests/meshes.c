#include "tests/meshes.h"

#include "navmesh/navmesh.h"

#define FULL_TURN 6.283185307179586

throng_polygon polygon_of(const figure *shape) {
    return shape->ring_sizes[0] > 0
               ? (throng_polygon){shape->points, shape->count, shape->ring_sizes, 2}
               : throng_polygon_ring(shape->points, shape->count);
}

figure box_figure(double x, double y, double width, double height) {
    return (figure){{at(x, y), at(x + width, y), at(x + width, y + height), at(x, y + height)},
                    .count = 4};
}

figure turned_box(throng_vec2 centre, double width, double height, double angle) {
    figure shape = box_figure(-width / 2, -height / 2, width, height);
    for (int index = 0; index < shape.count; index++) {
        const throng_vec2 arm = shape.points[index];
        shape.points[index] = at(centre.x + arm.x * cos(angle) - arm.y * sin(angle),
                                 centre.y + arm.x * sin(angle) + arm.y * cos(angle));
    }
    return shape;
}

static void add_star(figure *shape, throng_vec2 centre, int count, float least, float most) {
    const double first = random_between(0, 7);
    for (int index = 0; index < count; index++) {
        const double angle = first + FULL_TURN * index / count;
        const double reach = random_between(least, most);
        shape->points[shape->count++] =
            at(centre.x + reach * cos(angle), centre.y + reach * sin(angle));
    }
}

figure random_figure(throng_vec2 centre, float size) {
    const int kind = random_below(5);
    figure shape = {0};
    if (kind < 2) {
        const float width = random_between(0.2F, 2) * size;
        const float height = random_between(0.01F, kind == 0 ? 1 : 0.05F) * size;
        return turned_box(centre, width, height, random_between(0, 7));
    }
    add_star(&shape, centre, 3 + random_below(6), size / 3, size);
    if (kind == 3) {
        shape.ring_sizes[0] = shape.count;
        shape.ring_sizes[1] = 4;
        add_star(&shape, centre, 4, size / 4, size / 2);
    } else if (kind == 4) {
        TG_SWAP(throng_vec2, shape.points[0], shape.points[shape.count / 2]);
    }
    return shape;
}

meshed mesh_from(throng_navmesh_def def) {
    meshed place = {0};
    OK(throng_navmesh_create(&def, &place.navmesh));
    OK(throng_navmesh_search_create(place.navmesh, &place.search));
    place.step = throng_navmesh_describe(place.navmesh).step;
    return place;
}

meshed mesh_of_polygon(throng_polygon boundary) {
    throng_navmesh_def def = throng_navmesh_default_def();
    def.boundary = boundary;
    meshed place = mesh_from(def);
    add_to_scenery(&place.land, boundary);
    return place;
}

meshed mesh_of_world(const world *scene, float tolerance) {
    throng_navmesh_def def = throng_navmesh_default_def();
    def.grid = scene->grid;
    def.tolerance = tolerance;
    meshed place = mesh_from(def);
    if (tolerance == 0) {
        place.land = scenery_of_cells(scene);
        return place;
    }
    throng_outlines outlines;
    OK(throng_navmesh_outlines(place.navmesh, &outlines));
    add_to_scenery(&place.land, outlines.polygon);
    throng_outlines_free(&outlines);
    return place;
}

meshed random_mesh(int obstacle_count) {
    figure ground = {0};
    add_star(&ground, at(20, -10), 5 + random_below(8), 40, 65);
    meshed place = mesh_of_polygon(polygon_of(&ground));
    const float size = 60 / sqrtf((float)obstacle_count + 4);
    for (int index = 0; index < obstacle_count; index++) {
        const throng_vec2 centre = random_position(&place);
        add_figure(&place, random_figure(centre, random_between(0.05F, 1) * size));
    }
    return place;
}

meshed varied_mesh(int seed, int detail, world *scene) {
    seed_random(seed);
    *scene = blank_world(8 + random_below(detail), 8 + random_below(detail));
    const int percent = 2 + random_below(seed % 2 == 0 ? 35 : 8);
    for (int cell = 0; cell < scene->width * scene->height; cell++) {
        scene->paint[cell] = random_below(100) < percent ? WALL : 0;
    }
    build_world(scene);
    return seed % 3 == 0 ? random_mesh(1 + random_below(2 * detail))
                         : mesh_of_world(scene, seed % 3 == 1 ? 0 : 1.5F);
}

throng_navmesh_obstacle add_figure(meshed *place, figure shape) {
    throng_navmesh_obstacle obstacle;
    OK(throng_navmesh_add_obstacle(place->navmesh, polygon_of(&shape), &obstacle));
    add_to_scenery(&place->land, polygon_of(&shape));
    return obstacle;
}

void free_mesh(meshed *place) {
    throng_navmesh_search_destroy(place->search);
    throng_navmesh_destroy(place->navmesh);
    free(place->land.fences);
}

throng_vec2 random_position(const meshed *place) {
    const throng_navmesh_info info = throng_navmesh_describe(place->navmesh);
    const double x = random_between(info.low.x, info.high.x);
    const double y = random_between(info.low.y, info.high.y);
    return at(floor(x / place->step + 0.5) * place->step,
              floor(y / place->step + 0.5) * place->step);
}

bool random_room(const meshed *place, float radius, throng_vec2 *position) {
    for (int attempt = 0; attempt < 200; attempt++) {
        *position = random_position(place);
        const site centre = site_of(*position);
        if (is_free_in(&place->land, centre) &&
            clearance_in(&place->land, centre, centre) > radius + 8 * place->step) {
            return true;
        }
    }
    return false;
}

throng_navmesh_path path_across(const meshed *place, throng_vec2 start, throng_vec2 goal,
                                float radius) {
    throng_navmesh_path_def def = throng_navmesh_path_default_def();
    def.start = start;
    def.goal = goal;
    def.radius = radius;
    throng_navmesh_path path;
    OK(throng_navmesh_find(place->search, &def, &path));
    return path;
}

__extension__ typedef __int128 wide;

/* Positive if the last point is inside the circle through the others. */
static wide circle_test(const tg_point points[4]) {
    wide total = 0;
    for (int index = 0; index < 3; index++) {
        total += (wide)tg_squared_distance(points[3], points[index]) *
                 tg_leftness(points[3], points[(index + 1) % 3], points[(index + 2) % 3]);
    }
    return total;
}

static void check_edge(const tg_mesh *mesh, tg_edge edge) {
    const tg_edge twin = tg_twin(mesh, edge);
    const uint64_t cover = mesh->paints.items[tg_triangle_of(edge)].cover;
    const uint64_t beyond = mesh->paints.items[tg_triangle_of(twin)].cover;
    const tg_point points[4] = {tg_tail(mesh, edge), tg_head(mesh, edge), tg_apex(mesh, edge),
                                tg_apex(mesh, twin)};
    REQUIRE(tg_twin(mesh, twin) == edge &&
                tg_origin(mesh, twin) == tg_origin(mesh, tg_next_edge(edge)) &&
                tg_origin(mesh, mesh->vertices.items[tg_origin(mesh, edge)].edge) ==
                    tg_origin(mesh, edge),
            "a link is broken");
    REQUIRE(tg_leftness(points[0], points[1], points[2]) > 0, "a triangle is flat or inside out");
    REQUIRE(tg_constraint(mesh, edge) == (cover ^ beyond) &&
                tg_is_wall(mesh, edge) == (beyond != 0) &&
                tg_face(mesh, edge)->blocked == (cover != 0),
            "a cover is wrong");
    REQUIRE(cover != beyond || circle_test(points) <= 0, "an edge is not Delaunay");
}

void check_mesh(const throng_navmesh *navmesh) {
    const tg_mesh *mesh = &navmesh->layout.mesh;
    int count = 0;
    for (int triangle = 1; triangle < mesh->triangles.count; triangle++) {
        for (int side = 0; side < 3 && mesh->triangles.items[triangle].corners[0] >= 0; side++) {
            check_edge(mesh, tg_edge_of(triangle, side));
            count += side == 0;
        }
    }
    REQUIRE(count == 2 * mesh->vertex_count + 1, "Euler's formula fails");
}

void check_blocking(const meshed *place) {
    throng_triangulation mesh;
    OK(throng_navmesh_triangulation(place->navmesh, &mesh));
    for (int index = 0; index < mesh.triangle_count; index++) {
        site centre = {0, 0};
        for (int corner = 0; corner < 3; corner++) {
            centre.x += mesh.points[mesh.triangles[index].corners[corner]].x / 3.0;
            centre.y += mesh.points[mesh.triangles[index].corners[corner]].y / 3.0;
        }
        REQUIRE(mesh.triangles[index].blocked != is_free_in(&place->land, centre) ||
                    clearance_in(&place->land, centre, centre) < 2 * place->step,
                "the triangle at %f,%f is wrongly marked", centre.x, centre.y);
    }
    throng_triangulation_free(&mesh);
}

void check_same_mesh(const throng_navmesh *first, const throng_navmesh *second) {
    throng_triangulation one;
    throng_triangulation other;
    OK(throng_navmesh_triangulation(first, &one));
    OK(throng_navmesh_triangulation(second, &other));
    REQUIRE(one.point_count == other.point_count && one.triangle_count == other.triangle_count &&
                memcmp(one.points, other.points, (size_t)one.point_count * sizeof *one.points) ==
                    0 &&
                memcmp(one.triangles, other.triangles,
                       (size_t)one.triangle_count * sizeof *one.triangles) == 0,
            "the meshes differ: %d and %d points", one.point_count, other.point_count);
    throng_triangulation_free(&one);
    throng_triangulation_free(&other);
}

/* The promise is three steps from the rounded walls, which may be 1.5 from the true ones. A point
 * may touch walls, so it is only sampled. */
void check_clearance(const meshed *place, throng_vec2 from, throng_vec2 to, float radius) {
    const double slack = 4.5 * place->step;
    const double clearance = clearance_in(&place->land, site_of(from), site_of(to));
    REQUIRE(clearance >= radius - slack, "%f,%f to %f,%f clears %f, not %f", from.x, from.y, to.x,
            to.y, clearance, radius);
    const int samples = clearance > 0 ? 1 : 16;
    for (int sample = 0; sample < samples; sample++) {
        const double share = (sample + 0.5) / samples;
        const site point = {from.x + ((double)to.x - from.x) * share,
                            from.y + ((double)to.y - from.y) * share};
        REQUIRE(is_free_in(&place->land, point) || clearance_in(&place->land, point, point) < slack,
                "%f,%f to %f,%f is inside a wall", from.x, from.y, to.x, to.y);
    }
}

void check_path(const meshed *place, throng_navmesh_path path, float radius) {
    double length = 0;
    for (int index = 1; index < path.count; index++) {
        const throng_vec2 from = path.waypoints[index - 1].position;
        check_clearance(place, from, path.waypoints[index].position, radius);
        length += distance(from, path.waypoints[index].position);
    }
    REQUIRE(fabs(length - path.length) <= 1e-6 * length + 2 * place->step, "the length is wrong");
}

void add_navmesh_tests(Suite *suite) {
    add_navmesh_edit_tests(suite);
    add_navmesh_cell_tests(suite);
    add_navmesh_path_tests(suite);
    add_navmesh_motion_tests(suite);
    add_navmesh_polygon_tests(suite);
    add_navmesh_state_tests(suite);
    add_navmesh_memory_tests(suite);
    add_navmesh_command_tests(suite);
    add_navmesh_data_tests(suite);
}
