/* The targets for saved state. A save is mostly cells, so the input is not one but a list of
 * patches to one. Its checksum is then put right, and whatever is accepted must be safe to use. */
#include "tests/fuzz/fuzz.h"

#include "tests/fixtures.h"

#include <math.h>
#include <stdio.h>

enum {
    PATCH_SIZE = 7, /* three bytes of place, and four of value */
    STRETCH = 32,
    LARGEST_SAVE = 1 << 20
};

typedef struct original {
    uint8_t bytes[LARGEST_SAVE];
    size_t size;
    uint32_t places[LARGEST_SAVE]; /* the bytes that are worth a patch */
    uint32_t place_count;
} original;

/* A stretch that only repeats the one before it is cells. */
static void list_places(original *save) {
    for (uint32_t at = TG_ENVELOPE_SIZE; at + 4 <= save->size; at++) {
        const size_t length = save->size - at < STRETCH ? save->size - at : STRETCH;
        if (at < STRETCH || memcmp(save->bytes + at - STRETCH, save->bytes + at - STRETCH + 4,
                                   STRETCH + length - 4) != 0) {
            save->places[save->place_count++] = at;
        }
    }
}

static uint8_t *patched(const original *save, const uint8_t *data, size_t size) {
    uint8_t *bytes = malloc(save->size);
    must(bytes != NULL && save->place_count > 0);
    memcpy(bytes, save->bytes, save->size);
    for (; size >= PATCH_SIZE; data += PATCH_SIZE, size -= PATCH_SIZE) {
        const uint32_t place = (uint32_t)(data[0] | data[1] << 8 | (data[2] & 63) << 16);
        memcpy(bytes + save->places[place % save->place_count], data + 3,
               (size_t)(data[2] >> 6) + 1);
    }
    reseal(bytes, save->size, version_of(bytes));
    return bytes;
}

static void read_fixture(original *save, const char *name) {
    char path[4096];
    (void)snprintf(path, sizeof path, "%s/%s.world", getenv("THRONG_FIXTURES"), name);
    tg_bytes file;
    must(tg_file_read(&(tg_source){.path = path}, &file) == THRONG_OK);
    save->size = file.size;
    must(save->size <= LARGEST_SAVE);
    memcpy(save->bytes, file.data, save->size);
    free(file.data);
}

static void play(const throng_world *world, int ticks, int32_t budget) {
    for (int tick = 0; tick < ticks; tick++) {
        throng_grid_update(world->grid);
        if (world->flow != NULL) {
            (void)throng_flow_update(world->flow, budget);
        }
        if (world->crowd != NULL) {
            (void)throng_crowd_update(world->crowd, 0.05F);
        }
        if (world->fog != NULL) {
            throng_fog_update(world->fog);
        }
    }
}

/* Gives a world the state that no fixture has yet: a gate, a flyer that turns slowly, queues, a
 * range, a knock, and a link that takes time. */
static void add_controls(const throng_world *world) {
    throng_unit units[6];
    throng_unit_def def;
    int32_t count = 0;
    if (throng_crowd_find_near(world->crowd, (throng_vec2){0, 0}, INFINITY, units, 6, &count) !=
            THRONG_OK ||
        count < 6) {
        return;
    }
    throng_vec2 places[6];
    must(throng_crowd_read(world->crowd, units, 6, places, NULL, NULL) == THRONG_OK);
    must(throng_crowd_get_unit(world->crowd, units[5], &def) == THRONG_OK);
    def.mover.movement_class = THRONG_FLYING_CLASS;
    def.turn_rate = def.uphill_drag = 1;
    throng_order_def legs[2] = {throng_order_default_def(), throng_order_default_def()};
    legs[0].goal = throng_goal_point(throng_grid_describe(world->grid).origin);
    legs[1].goal = throng_goal_point(places[1]);
    legs[0].keeps_pace = true;
    throng_link link;
    throng_obstacle gate;
    must(throng_crowd_set_unit(world->crowd, units[5], &def) == THRONG_OK &&
         throng_crowd_patrol(world->crowd, units, 3, legs, 2) == THRONG_OK &&
         throng_crowd_engage(world->crowd, units + 4, 2,
                             &(throng_engage_def){units[0], 3, 0, false}) == THRONG_OK &&
         throng_crowd_drive(world->crowd, units + 3, &(throng_vec2){1, 1}, 1) == THRONG_OK &&
         throng_crowd_push(world->crowd, units + 4, &(throng_vec2){9, 0}, 1) == THRONG_OK &&
         throng_grid_add_link(
             world->grid,
             &(throng_link_def){places[0], legs[0].goal.low, 1, true, UINT32_MAX, 0.2F, 0, 0},
             &link) == THRONG_OK &&
         throng_grid_add_obstacle(world->grid, throng_shape_circle(places[5], 1), &gate) ==
             THRONG_OK &&
         throng_grid_set_gate(world->grid, gate, 1, 0) == THRONG_OK);
}

/* Plays a little first, so that the state is today's own, with jobs left half done. */
static void save_anew(original *save) {
    throng_world world;
    must(throng_world_restore(save->bytes, save->size, NULL, &world, NULL) == THRONG_OK);
    add_controls(&world);
    play(&world, 3, 2);
    must(throng_world_save(&world, save->bytes, LARGEST_SAVE, &save->size) == THRONG_OK);
    throng_world_destroy(&world);
}

/* Each fixture as it was written, and in today's format. */
static const original *choose_world(uint8_t choice) {
    static const char *const names[] = {FIXTURE_NAMES};
    enum {
        COUNT = sizeof names / sizeof names[0]
    };
    static original saves[COUNT][2];
    const int fixture = choice / 2 % COUNT;
    original *save = &saves[fixture][choice % 2];
    if (save->size == 0) {
        read_fixture(save, names[fixture]);
        if (choice % 2 == 1) {
            save_anew(save);
        }
        list_places(save);
    }
    return save;
}

void fuzz_world(const uint8_t *data, size_t size) {
    if (size == 0) {
        return;
    }
    const original *save = choose_world(data[0]);
    uint8_t *bytes = patched(save, data + 1, size - 1);
    throng_world world;
    if (throng_world_restore(bytes, save->size, NULL, &world, NULL) == THRONG_OK) {
        play(&world, 3, 1000);
        size_t needed = 0;
        (void)throng_world_save(&world, NULL, 0, &needed);
        throng_world_destroy(&world);
    }
    free(bytes);
}

static bool is_outside_pond(void *user, throng_vec2 position) {
    (void)user;
    return (position.x - 20) * (position.x - 20) + (position.y - 9) * (position.y - 9) > 30;
}

static void make_navmesh_save(original *save, bool from_cells) {
    static const throng_vec2 ground[] = {{0, 0}, {40, 0}, {40, 20}, {20, 12}, {0, 20}};
    static const throng_vec2 house[] = {{5, 3}, {12, 5}, {9, 25}, {8, 4}, {30, 2}, {15, 9}};
    throng_navmesh_def def = throng_navmesh_default_def();
    if (from_cells) {
        def.sampler = (throng_sampler){is_outside_pond, NULL, 40, 20, {0, 0}, 1, 4};
        def.tolerance = 1;
    } else {
        def.boundary = throng_polygon_ring(ground, 5);
    }
    throng_navmesh *navmesh = NULL;
    must(throng_navmesh_create(&def, &navmesh) == THRONG_OK);
    for (int first = 0; first < 4; first++) {
        throng_navmesh_obstacle obstacle;
        must(throng_navmesh_add_obstacle(navmesh, throng_polygon_ring(house + first, 3),
                                         &obstacle) == THRONG_OK);
    }
    must(throng_navmesh_save(navmesh, save->bytes, LARGEST_SAVE, &save->size) == THRONG_OK);
    throng_navmesh_destroy(navmesh);
    list_places(save);
}

void fuzz_navmesh(const uint8_t *data, size_t size) {
    static original saves[2];
    original *save = &saves[size % 2];
    if (save->size == 0) {
        make_navmesh_save(save, size % 2 == 1);
    }
    uint8_t *bytes = patched(save, data, size);
    throng_navmesh *navmesh = NULL;
    throng_navmesh_search *search = NULL;
    if (throng_navmesh_restore(bytes, save->size, NULL, NULL, &navmesh, NULL) == THRONG_OK) {
        must(throng_navmesh_search_create(navmesh, &search) == THRONG_OK);
        const throng_navmesh_path_def def = {{1, 1}, {38, 15}, (float)(size % 3) / 2, false, 3};
        throng_navmesh_path path;
        (void)throng_navmesh_find(search, &def, &path);
    }
    throng_navmesh_search_destroy(search);
    throng_navmesh_destroy(navmesh);
    free(bytes);
}
