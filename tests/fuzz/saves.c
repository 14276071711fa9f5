/* The targets for saved state. A save is mostly cells, so the input is not one but a list of
 * patches to one. Its checksum is then put right, and whatever is accepted must be safe to use. */
#include "tests/fuzz/fuzz.h"

#include "base/stream.h"

#include <string.h>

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

static uint8_t *patched(const original *save, const tg_format *format, const uint8_t *data,
                        size_t size) {
    uint8_t *bytes = malloc(save->size);
    must(bytes != NULL && save->place_count > 0);
    memcpy(bytes, save->bytes, save->size);
    for (; size >= PATCH_SIZE; data += PATCH_SIZE, size -= PATCH_SIZE) {
        const uint32_t place = (uint32_t)(data[0] | data[1] << 8 | (data[2] & 63) << 16);
        memcpy(bytes + save->places[place % save->place_count], data + 3,
               (size_t)(data[2] >> 6) + 1);
    }
    tg_envelope_seal(format, bytes, save->size);
    return bytes;
}

/* The fixture's world, with a link, an order and a half-done job added. */
static void make_world_save(original *save) {
    tg_bytes file;
    must(tg_file_read(&(tg_source){.path = getenv("THRONG_FUZZ_SAVE")}, &file) == THRONG_OK);
    size_t start = 0;
    while (memcmp(file.data + start, "THRONGWD", 8) != 0) {
        start++;
    }
    throng_world world;
    must(throng_world_restore(file.data + start, file.size - start, NULL, &world, NULL) ==
         THRONG_OK);
    free(file.data);
    throng_link link;
    throng_entity entity;
    must(throng_grid_add_link(world.grid, &(throng_link_def){{20, 5}, {40, 9}, 2, true, 1},
                              &link) == THRONG_OK);
    must(throng_fog_add_entity(world.fog, &(throng_entity_def){{9, 9}, {1, 1}, false}, &entity) ==
         THRONG_OK);
    throng_grid_update(world.grid);
    must(throng_flow_update(world.flow, 8) == THRONG_OK &&
         throng_crowd_update(world.crowd, 0.05F) == THRONG_OK);
    must(throng_world_save(&world, save->bytes, LARGEST_SAVE, &save->size) == THRONG_OK);
    throng_world_destroy(&world);
    list_places(save);
}

static void play(const throng_world *world) {
    for (int tick = 0; tick < 3; tick++) {
        throng_grid_update(world->grid);
        if (world->flow != NULL) {
            (void)throng_flow_update(world->flow, 1000);
        }
        if (world->crowd != NULL) {
            (void)throng_crowd_update(world->crowd, 0.05F);
        }
        if (world->fog != NULL) {
            throng_fog_update(world->fog);
        }
    }
    size_t size = 0;
    (void)throng_world_save(world, NULL, 0, &size);
}

void fuzz_world(const uint8_t *data, size_t size) {
    static original save;
    if (save.size == 0) {
        make_world_save(&save);
    }
    uint8_t *bytes = patched(&save, &(tg_format){"THRONGWD", 1}, data, size);
    throng_world world;
    if (throng_world_restore(bytes, save.size, NULL, &world, NULL) == THRONG_OK) {
        play(&world);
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
    uint8_t *bytes = patched(save, &(tg_format){"THRONGNM", 1}, data, size);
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
