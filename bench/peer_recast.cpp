/* Recast and Detour, with the settings of their tiled sample: watershed regions, an error of 1.3
 * cells, edges of up to 40 and polygons of six corners. A grid spares Recast some work: open cells
 * go in as spans, with nothing to rasterise, filter or erode, and flat ground needs no detail. */
#include "bench/recast.h"

#include <recastnavigation/DetourNavMeshBuilder.h>
#include <recastnavigation/Recast.h>

#include <algorithm>
#include <cmath>
#include <memory>

namespace {

constexpr int TILE = 50;
constexpr int BORDER = 3;
constexpr int MOST_POLYGONS = 16384;

template <typename part>
std::unique_ptr<part, void (*)(part *)> own(part *made, void (*end)(part *)) {
    insist(made != nullptr, "Recast has memory");
    return {made, end};
}

bool is_walkable(const recast_mesh *built, int x, int y) {
    const throng_grid_def &map = built->place->def;
    const throng_area &building = built->building;
    const bool is_built_on = x >= building.x && x < building.x + building.width &&
                             y >= building.y && y < building.y + building.height;
    return x >= 0 && y >= 0 && x < map.width && y < map.height && !is_built_on &&
           built->place->is_open[y * map.width + x];
}

void lay_ground(const recast_mesh *built, int column, int row, rcCompactHeightfield &ground) {
    constexpr int side = TILE + 2 * BORDER;
    const int left = column * TILE - BORDER;
    const int top = row * TILE - BORDER;
    const float low[3] = {float(left), 0, float(top)};
    const float high[3] = {float(left + side), 4, float(top + side)};
    rcContext context(false);
    const auto spans = own(rcAllocHeightfield(), rcFreeHeightField);
    bool went_well = rcCreateHeightfield(&context, *spans, side, side, low, high, 1, 1);
    for (int y = 0; y < side; y++) {
        for (int x = 0; x < side; x++) {
            if (is_walkable(built, left + x, top + y)) {
                went_well =
                    went_well && rcAddSpan(&context, *spans, x, y, 0, 1, RC_WALKABLE_AREA, 1);
            }
        }
    }
    insist(went_well && rcBuildCompactHeightfield(&context, 3, 1, *spans, ground),
           "Recast takes the ground");
}

void add_tile(recast_mesh *built, int column, int row, rcPolyMesh &polygons) {
    std::fill_n(polygons.flags, polygons.npolys, 1);
    dtNavMeshCreateParams tile = tile_of(polygons);
    tile.tileX = column;
    tile.tileY = row;
    tile.walkableHeight = 3;
    tile.walkableClimb = 1;
    tile.cs = 1;
    tile.ch = 1;
    tile.buildBvTree = true;
    unsigned char *bytes = nullptr;
    int size = 0;
    insist(dtCreateNavMeshData(&tile, &bytes, &size) &&
               dtStatusSucceed(built->mesh.addTile(bytes, size, DT_TILE_FREE_DATA, 0, nullptr)),
           "Detour takes the tile");
}

void build_tile(recast_mesh *built, int column, int row) {
    const auto ground = own(rcAllocCompactHeightfield(), rcFreeCompactHeightfield);
    const auto contours = own(rcAllocContourSet(), rcFreeContourSet);
    const auto polygons = own(rcAllocPolyMesh(), rcFreePolyMesh);
    built->mesh.removeTile(built->mesh.getTileRefAt(column, row, 0), nullptr, nullptr);
    lay_ground(built, column, row, *ground);
    if (ground->spanCount == 0) {
        return;
    }
    rcContext context(false);
    insist(rcBuildDistanceField(&context, *ground) &&
               rcBuildRegions(&context, *ground, BORDER, 8 * 8, 20 * 20) &&
               rcBuildContours(&context, *ground, 1.3F, 40, *contours) &&
               rcBuildPolyMesh(&context, *contours, 6, *polygons),
           "Recast builds the tile");
    if (polygons->npolys > 0) {
        add_tile(built, column, row, *polygons);
    }
}

void *build_mesh(const scene *place) {
    auto *built = new recast_mesh;
    built->place = place;
    const int columns = (place->def.width + TILE - 1) / TILE;
    const int rows = (place->def.height + TILE - 1) / TILE;
    /* A reference has 22 bits to share between its tile and its polygon. */
    const int tile_bits = int(std::ceil(std::log2(columns * rows)));
    const dtNavMeshParams shape = {{0, 0, 0}, TILE, TILE, 1 << tile_bits, 1 << (22 - tile_bits)};
    insist(dtStatusSucceed(built->mesh.init(&shape)) &&
               dtStatusSucceed(built->query.init(&built->mesh, 65535)),
           "Detour takes a map of this size");
    for (int tile = 0; tile < columns * rows; tile++) {
        build_tile(built, tile % columns, tile / columns);
    }
    built->corridor.resize(MOST_POLYGONS);
    built->corners.resize(3 * MOST_POLYGONS);
    return built;
}

void close_mesh(void *state) {
    delete static_cast<recast_mesh *>(state);
}

void rebuild_tile(void *state, throng_cell within, throng_area building) {
    auto *built = static_cast<recast_mesh *>(state);
    built->building = building;
    build_tile(built, within.x / TILE, within.y / TILE);
}

float distance_to_mesh(void *state, throng_vec2 point) {
    const mesh_point near = nearest_on_mesh(static_cast<recast_mesh *>(state), point);
    return near.polygon == 0 ? INFINITY
                             : std::hypot(near.position[0] - point.x, near.position[2] - point.y);
}

/* Returns the number of polygons, or 0 if they fall short of the goal. */
int search_between(recast_mesh *built, const mesh_point &start, const mesh_point &goal) {
    int count = 0;
    built->query.findPath(start.polygon, goal.polygon, start.position, goal.position,
                          &built->filter, built->corridor.data(), &count, MOST_POLYGONS);
    return count > 0 && built->corridor[size_t(count) - 1] == goal.polygon ? count : 0;
}

bool find_corridor(void *state, throng_vec2 from, throng_vec2 to) {
    auto *built = static_cast<recast_mesh *>(state);
    return search_between(built, nearest_on_mesh(built, from), nearest_on_mesh(built, to)) > 0;
}

float find_path(void *state, throng_vec2 from, throng_vec2 to) {
    auto *built = static_cast<recast_mesh *>(state);
    const mesh_point start = nearest_on_mesh(built, from);
    const mesh_point goal = nearest_on_mesh(built, to);
    const int polygons = search_between(built, start, goal);
    if (polygons == 0) {
        return INFINITY;
    }
    int count = 0;
    const float *corners = built->corners.data();
    built->query.findStraightPath(start.position, goal.position, built->corridor.data(), polygons,
                                  built->corners.data(), nullptr, nullptr, &count, MOST_POLYGONS);
    float length = 0;
    for (int index = 1; index < count; index++) {
        length += rcVdist(corners + 3 * (index - 1), corners + 3 * index);
    }
    return length;
}

} // namespace

mesh_point nearest_on_mesh(const recast_mesh *built, throng_vec2 point) {
    const float centre[3] = {point.x, 1, point.y};
    const float reach[3] = {2, 4, 2};
    mesh_point near = {};
    built->query.findNearestPoly(centre, reach, &built->filter, &near.polygon, near.position);
    return near;
}

const mesh_peer *find_mesh_peer(void) {
    static const mesh_peer peer = {build_mesh,    rebuild_tile, distance_to_mesh,
                                   find_corridor, find_path,    close_mesh};
    return &peer;
}
