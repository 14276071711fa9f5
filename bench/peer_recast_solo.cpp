/* Recast's whole build of one mesh from triangles, with the stages and settings of its demo. */
#include "bench/recast.h"

#include <recastnavigation/DetourNavMeshBuilder.h>
#include <recastnavigation/Recast.h>

#include <cmath>

namespace {

constexpr float CELL_HEIGHT = 0.2F;
constexpr int MOST_POLYGONS = 4096;

struct solo_build {
    rcContext context{false};
    rcCompactHeightfield *open = rcAllocCompactHeightfield();
    rcPolyMesh *polygons = rcAllocPolyMesh();
    rcPolyMeshDetail *detail = rcAllocPolyMeshDetail();
};

void find_open_spans(solo_build &job, const throng_mesh *mesh) {
    const int height = static_cast<int>(std::ceil(DEMO_HEIGHT / CELL_HEIGHT));
    const int climb = static_cast<int>(DEMO_CLIMB / CELL_HEIGHT);
    float low[3];
    float high[3];
    int columns = 0;
    int rows = 0;
    rcCalcBounds(mesh->vertices, mesh->vertex_count, low, high);
    rcCalcGridSize(low, high, DEMO_CELL, &columns, &rows);
    rcHeightfield *solid = rcAllocHeightfield();
    std::vector<unsigned char> areas(static_cast<size_t>(mesh->triangle_count));
    rcMarkWalkableTriangles(&job.context, 45, mesh->vertices, mesh->vertex_count, mesh->triangles,
                            mesh->triangle_count, areas.data());
    insist(rcCreateHeightfield(&job.context, *solid, columns, rows, low, high, DEMO_CELL,
                               CELL_HEIGHT) &&
               rcRasterizeTriangles(&job.context, mesh->vertices, mesh->vertex_count,
                                    mesh->triangles, areas.data(), mesh->triangle_count, *solid,
                                    climb),
           "Recast rasterises the mesh");
    rcFilterLowHangingWalkableObstacles(&job.context, climb, *solid);
    rcFilterLedgeSpans(&job.context, height, climb, *solid);
    rcFilterWalkableLowHeightSpans(&job.context, height, *solid);
    insist(rcBuildCompactHeightfield(&job.context, height, climb, *solid, *job.open) &&
               rcErodeWalkableArea(&job.context,
                                   static_cast<int>(std::ceil(DEMO_RADIUS / DEMO_CELL)), *job.open),
           "Recast finds the open spans");
    rcFreeHeightField(solid);
}

void find_polygons(solo_build &job) {
    rcContourSet *contours = rcAllocContourSet();
    insist(rcBuildDistanceField(&job.context, *job.open) &&
               rcBuildRegions(&job.context, *job.open, 0, 8 * 8, 20 * 20) &&
               rcBuildContours(&job.context, *job.open, 1.3F, 40, *contours) &&
               rcBuildPolyMesh(&job.context, *contours, DT_VERTS_PER_POLYGON, *job.polygons) &&
               rcBuildPolyMeshDetail(&job.context, *job.polygons, *job.open, 6 * DEMO_CELL,
                                     CELL_HEIGHT, *job.detail),
           "Recast makes polygons");
    rcFreeContourSet(contours);
}

dtNavMeshCreateParams describe_tile(const rcPolyMesh &polygons, const rcPolyMeshDetail &detail) {
    dtNavMeshCreateParams tile = tile_of(polygons);
    tile.detailMeshes = detail.meshes;
    tile.detailVerts = detail.verts;
    tile.detailVertsCount = detail.nverts;
    tile.detailTris = detail.tris;
    tile.detailTriCount = detail.ntris;
    tile.walkableHeight = DEMO_HEIGHT;
    tile.walkableRadius = DEMO_RADIUS;
    tile.walkableClimb = DEMO_CLIMB;
    tile.cs = DEMO_CELL;
    tile.ch = CELL_HEIGHT;
    tile.buildBvTree = true;
    return tile;
}

void *build_solo(const throng_mesh *mesh) {
    solo_build job;
    find_open_spans(job, mesh);
    find_polygons(job);
    std::fill_n(job.polygons->flags, job.polygons->npolys, 1);
    dtNavMeshCreateParams tile = describe_tile(*job.polygons, *job.detail);
    auto *built = new recast_mesh;
    unsigned char *data = nullptr;
    int size = 0;
    insist(dtCreateNavMeshData(&tile, &data, &size) &&
               dtStatusSucceed(built->mesh.init(data, size, DT_TILE_FREE_DATA)) &&
               dtStatusSucceed(built->query.init(&built->mesh, MOST_POLYGONS)),
           "Detour takes the mesh");
    rcFreeCompactHeightfield(job.open);
    rcFreePolyMesh(job.polygons);
    rcFreePolyMeshDetail(job.detail);
    return built;
}

uint64_t random_state;

float next_random() {
    random_state = random_state * 6364136223846793005U + 1442695040888963407U;
    return static_cast<float>(random_state >> 40) / 16777216.0F;
}

void pick_point(void *mesh, int32_t trial, float point[3]) {
    const auto *built = static_cast<recast_mesh *>(mesh);
    dtPolyRef polygon = 0;
    random_state = static_cast<uint64_t>(trial + 1) * 0x9e3779b97f4a7c15U;
    insist(
        dtStatusSucceed(built->query.findRandomPoint(&built->filter, next_random, &polygon, point)),
        "Detour has ground");
}

float measure_path(void *mesh, const float from[3], const float to[3]) {
    auto *built = static_cast<recast_mesh *>(mesh);
    const float reach[3] = {0.1F, 1, 0.1F};
    dtPolyRef ends[2] = {0, 0};
    int count = 0;
    built->corridor.resize(MOST_POLYGONS);
    built->corners.resize(size_t{3} * MOST_POLYGONS);
    built->query.findNearestPoly(from, reach, &built->filter, &ends[0], nullptr);
    built->query.findNearestPoly(to, reach, &built->filter, &ends[1], nullptr);
    built->query.findPath(ends[0], ends[1], from, to, &built->filter, built->corridor.data(),
                          &count, MOST_POLYGONS);
    if (count == 0 || built->corridor[static_cast<size_t>(count - 1)] != ends[1]) {
        return INFINITY;
    }
    built->query.findStraightPath(from, to, built->corridor.data(), count, built->corners.data(),
                                  nullptr, nullptr, &count, MOST_POLYGONS);
    float length = 0;
    for (const float *corner = built->corners.data(); --count > 0; corner += 3) {
        length += std::hypot(corner[3] - corner[0], corner[5] - corner[2]);
    }
    return length;
}

void close_solo(void *mesh) {
    delete static_cast<recast_mesh *>(mesh);
}

} // namespace

const model_peer *find_model_peer(void) {
    static const model_peer peer = {build_solo, pick_point, measure_path, close_solo};
    return &peer;
}
