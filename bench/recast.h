/* A Recast mesh of a scene, for the peers that are written in C++. */
#ifndef BENCH_RECAST_H
#define BENCH_RECAST_H

extern "C" {
#include "bench/peers.h"
}

#include <recastnavigation/DetourNavMesh.h>
#include <recastnavigation/DetourNavMeshBuilder.h>
#include <recastnavigation/DetourNavMeshQuery.h>
#include <recastnavigation/Recast.h>

#include <vector>

struct recast_mesh {
    const scene *place = nullptr;
    throng_area building = {};
    dtNavMesh mesh;
    dtNavMeshQuery query;
    dtQueryFilter filter;
    std::vector<dtPolyRef> corridor;
    std::vector<float> corners;
};

/* A point on the mesh. Detour's ground is the plane of x and z. */
struct mesh_point {
    dtPolyRef polygon;
    float position[3];
};

mesh_point nearest_on_mesh(const recast_mesh *built, throng_vec2 point);

/* Detour's description of some polygons, without the scales and the walker. */
inline dtNavMeshCreateParams tile_of(const rcPolyMesh &polygons) {
    dtNavMeshCreateParams tile = {};
    tile.verts = polygons.verts;
    tile.vertCount = polygons.nverts;
    tile.polys = polygons.polys;
    tile.polyFlags = polygons.flags;
    tile.polyAreas = polygons.areas;
    tile.polyCount = polygons.npolys;
    tile.nvp = polygons.nvp;
    rcVcopy(tile.bmin, polygons.bmin);
    rcVcopy(tile.bmax, polygons.bmax);
    return tile;
}

#endif
