#include "tests/lockstep/navmesh_scene.h"

#include "throng/edit.h"
#include "throng/navmesh.h"

#include "base/hash.h"
#include "base/stream.h"
#include "tests/lockstep/surely.h"

#include <stdlib.h>

enum {
    WIDTH = 130,
    HEIGHT = 90,
    SHARDS = 12,
    ROUNDS = 60
};

typedef struct stage {
    throng_grid *grid;
    throng_obstacle boulder;
    throng_navmesh *navmesh;
    throng_navmesh_search *search;
    throng_navmesh_obstacle shards[SHARDS];
    uint64_t dice, hash;
} stage;

#define NOTE(play, items, count)                                                                   \
    ((play)->hash = tg_hash_bytes((play)->hash, items, (size_t)(count) * sizeof *(items)))

static float roll(stage *play, float low, float high) {
    play->dice = tg_hash(play->dice, 0);
    return low + (high - low) * (float)(play->dice >> 48) / 65536;
}

/* The cells are 0.7 across, from (−20, 5). */
static throng_vec2 roll_position(stage *play) {
    const float x = roll(play, -19, 70);
    return (throng_vec2){x, roll(play, 6, 67)};
}

static void set_stage(stage *play, throng_runtime runtime) {
    uint8_t paint[WIDTH * HEIGHT];
    for (int32_t cell = 0; cell < WIDTH * HEIGHT; cell++) {
        const uint64_t block = tg_hash((uint64_t)(cell % WIDTH / 3), (uint64_t)(cell / WIDTH / 3));
        paint[cell] = block % 6 == 0 || roll(play, 0, 1) < 0.02F ? THRONG_PAINT_BLOCKED : 0;
    }
    throng_grid_def map = throng_grid_default_def();
    map.width = WIDTH;
    map.height = HEIGHT;
    map.paint = paint;
    map.origin = (throng_vec2){-20, 5};
    map.cell_size = 0.7F;
    map.runtime = runtime;
    SURELY(throng_grid_create(&map, &play->grid));
    SURELY(
        throng_grid_add_obstacle(play->grid, throng_shape_circle(map.origin, 1), &play->boulder));
    throng_navmesh_def def = throng_navmesh_default_def();
    def.grid = play->grid;
    def.tolerance = 0.8F;
    SURELY(throng_navmesh_create(&def, &play->navmesh));
    SURELY(throng_navmesh_search_create(play->navmesh, &play->search));
}

static void edit(stage *play, int32_t round) {
    const throng_vec2 centre = roll_position(play);
    throng_vec2 points[5];
    for (int32_t index = 0; index < 5; index++) {
        points[index].x = centre.x + roll(play, -6, 6);
        points[index].y = centre.y + roll(play, -6, 6);
    }
    throng_outlines grown;
    SURELY(throng_polygon_offset(throng_polygon_ring(points, 5), (float)(round % 2) / 2, NULL,
                                 &grown));
    throng_navmesh_obstacle *shard = &play->shards[round % SHARDS];
    if (round >= SHARDS && round % 5 == 0) {
        SURELY(throng_navmesh_remove_obstacle(play->navmesh, *shard));
    }
    SURELY(round < SHARDS || round % 5 == 0
               ? throng_navmesh_add_obstacle(play->navmesh, grown.polygon, shard)
               : throng_navmesh_move_obstacle(play->navmesh, *shard, grown.polygon));
    NOTE(play, shard, 1);
    throng_outlines_free(&grown);
    const throng_shape circle = throng_shape_circle(roll_position(play), 4);
    SURELY(throng_grid_move_obstacle(play->grid, play->boulder, circle));
    throng_grid_update(play->grid);
}

static void travel(stage *play, float radius, bool quick) {
    throng_navmesh_path_def def = throng_navmesh_path_default_def();
    def.start = roll_position(play);
    def.goal = roll_position(play);
    def.radius = radius;
    def.quick = quick;
    throng_navmesh_path path;
    SURELY(throng_navmesh_find(play->search, &def, &path));
    NOTE(play, path.waypoints, path.count);
    NOTE(play, &path.length, 1);
    throng_follower unit = {.position = def.start, .radius = radius};
    for (int32_t tick = 0; tick < 10; tick++) {
        SURELY(throng_navmesh_follow(play->search, &path, 1.3F, &unit));
        NOTE(play, &unit, 1);
    }
    throng_navmesh_hit hit;
    SURELY(throng_navmesh_cast_ray(play->search, radius, unit.position, def.goal, &hit));
    throng_vec2 places[4] = {hit.point, hit.normal};
    SURELY(throng_navmesh_slide(play->search, radius, unit.position, def.goal, &places[2]));
    SURELY(throng_navmesh_nearest_free(play->search, radius, def.goal, &places[3]));
    NOTE(play, places, 4);
}

static void save_and_restore(stage *play) {
    size_t size = 0;
    (void)throng_navmesh_save(play->navmesh, NULL, 0, &size);
    uint8_t *bytes = malloc(size);
    SURELY(throng_navmesh_save(play->navmesh, bytes, size, &size));
    NOTE(play, bytes, size);
    throng_navmesh_search_destroy(play->search);
    throng_navmesh_destroy(play->navmesh);
    SURELY(throng_navmesh_restore(bytes, size, play->grid, NULL, &play->navmesh, NULL));
    SURELY(throng_navmesh_search_create(play->navmesh, &play->search));
    free(bytes);
}

uint64_t play_navmesh_scene(throng_runtime runtime) {
    stage play = {0};
    set_stage(&play, runtime);
    for (int32_t round = 0; round < ROUNDS; round++) {
        edit(&play, round);
        if (round == ROUNDS / 2) {
            save_and_restore(&play);
        }
        SURELY(throng_navmesh_update(play.navmesh));
        for (int32_t size = 0; size < 4; size++) {
            travel(&play, 0.35F * (float)size, round % 2 == 0);
        }
        play.hash = tg_hash(play.hash, throng_navmesh_hash(play.navmesh));
    }
    throng_triangulation triangles;
    SURELY(throng_navmesh_triangulation(play.navmesh, &triangles));
    NOTE(&play, triangles.points, triangles.point_count);
    throng_triangulation_free(&triangles);
    throng_navmesh_search_destroy(play.search);
    throng_navmesh_destroy(play.navmesh);
    throng_grid_destroy(play.grid);
    return play.hash;
}
