#include "tests/lockstep/levels_scene.h"

#include "throng/throng.h"

#include "base/hash.h"
#include "tests/lockstep/surely.h"

enum {
    SQUADS = 4,
    SQUAD = 25,
    UNITS = SQUADS * SQUAD,
    TICKS = 600
};

typedef struct stage {
    throng_world world;
    throng_unit units[UNITS];
    throng_viewer viewers[UNITS];
} stage;

/* A yard, and a slanting viaduct with a ramp at each end. */
static void set_stage(stage *play, throng_runtime runtime) {
    static const float vertices[][3] = {{0, 0, 0},   {0, 0, 60},  {80, 0, 60}, {80, 0, 0},
                                        {8, 0, 20},  {7, 0, 29},  {20, 4, 22}, {19, 4, 31},
                                        {56, 4, 28}, {55, 4, 37}, {68, 0, 30}, {67, 0, 39}};
    static const int32_t triangles[][3] = {{0, 1, 2}, {0, 2, 3}, {4, 5, 6},  {5, 7, 6},
                                           {6, 7, 8}, {7, 9, 8}, {8, 9, 10}, {9, 11, 10}};
    const throng_mesh mesh = {(const float *)vertices, (const int32_t *)triangles, NULL, 12, 8};
    throng_grid_def def = throng_grid_default_def();
    def.cell_size = 0.7F;
    def.runtime = runtime;
    SURELY(throng_grid_create_from_mesh(&def, &mesh, &play->world.grid));
    SURELY(throng_flow_create(play->world.grid, NULL, &play->world.flow));
    SURELY(throng_crowd_create(play->world.flow, NULL, &play->world.crowd));
    SURELY(throng_fog_create(play->world.grid, NULL, &play->world.fog));
}

static throng_place post_of(const stage *play, int32_t number) {
    static const float posts[SQUADS][3] = {{38, 4, 29}, {38, 0, 29}, {4, 0, 24}, {74, 0, 36}};
    const float *post = posts[number % SQUADS];
    throng_place place;
    SURELY(throng_grid_nearest_place(play->world.grid, 0, (throng_vec2){post[0], post[2]}, post[1],
                                     &place));
    return place;
}

static void raise_squad(stage *play, int32_t squad) {
    throng_unit_def def = throng_unit_default_def();
    throng_viewer_def eyes = throng_viewer_default_def();
    throng_place places[SQUAD];
    def.mover.radius = squad == 2 ? 0.6F : 0.3F;
    def.player = eyes.player = squad % 2;
    eyes.range = 9;
    SURELY(throng_crowd_find_room_at(play->world.crowd, def.mover, post_of(play, squad), SQUAD,
                                     places));
    for (int32_t index = 0; index < SQUAD; index++) {
        def.position = eyes.position = places[index].position;
        def.level = places[index].level;
        SURELY(throng_crowd_add_unit(play->world.crowd, &def, &play->units[squad * SQUAD + index]));
        SURELY(
            throng_fog_add_viewer(play->world.fog, &eyes, &play->viewers[squad * SQUAD + index]));
    }
}

/* The last squad chases the first. */
static void give_orders(stage *play, int32_t round) {
    const throng_unit *units = play->units;
    for (int32_t squad = 0; squad < SQUADS - 1; squad++, units += SQUAD) {
        const throng_place post = post_of(play, squad + round + 2);
        throng_order_def order = throng_order_default_def();
        order.goal = throng_goal_point(post.position);
        order.goal.level = post.level;
        order.formation = (throng_formation)squad;
        SURELY(throng_crowd_move(play->world.crowd, units, SQUAD, &order));
    }
    SURELY(throng_crowd_pursue(play->world.crowd, units, SQUAD, play->units[0], 1));
}

static void tick(stage *play) {
    throng_place places[UNITS];
    throng_grid_update(play->world.grid);
    SURELY(throng_flow_update(play->world.flow, 12));
    SURELY(throng_crowd_update(play->world.crowd, 0.1F));
    SURELY(throng_crowd_read_places(play->world.crowd, play->units, UNITS, places, NULL));
    SURELY(throng_fog_move_viewers_at(play->world.fog, play->viewers, places, UNITS));
    throng_fog_update(play->world.fog);
}

static void save_and_restore(throng_world *world, throng_runtime runtime) {
    throng_restore_def def = throng_restore_default_def();
    size_t size = 0;
    def.runtime = runtime;
    (void)throng_world_save(world, NULL, 0, &size);
    void *bytes = malloc(size);
    SURELY(throng_world_save(world, bytes, size, &size));
    throng_world_destroy(world);
    SURELY(throng_world_restore(bytes, size, &def, world, NULL));
    free(bytes);
}

uint64_t play_levels_scene(throng_runtime runtime, bool rewinds) {
    stage play = {0};
    uint64_t hash = 0;
    set_stage(&play, runtime);
    for (int32_t squad = 0; squad < SQUADS; squad++) {
        raise_squad(&play, squad);
    }
    for (int32_t now = 0; now < TICKS; now++) {
        if (now % 200 == 0) {
            give_orders(&play, now / 200);
        }
        if (now == 450) {
            SURELY(throng_grid_set_deck(play.world.grid, 1, (throng_area){45, 20, 12, 45}, NULL,
                                        NULL));
        }
        if (rewinds && now % 45 == 0) {
            save_and_restore(&play.world, runtime);
        }
        tick(&play);
        hash = tg_hash(hash, throng_grid_hash(play.world.grid) ^ throng_flow_hash(play.world.flow) ^
                                 throng_crowd_hash(play.world.crowd) ^
                                 throng_fog_hash(play.world.fog));
    }
    throng_world_destroy(&play.world);
    return hash;
}
