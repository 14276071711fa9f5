/* A save is the game's state and then the world's. Handles mean the same after a restore, so the
 * state is copied as it is. */
#include "examples/skirmish/rules.h"

#include <string.h>

void *skirmish_save(const skirmish *game, size_t *size) {
    const size_t state_size = skirmish_state_size(game->state->unit_count);
    size_t world_size = 0;
    (void)throng_world_save(&game->world, NULL, 0, &world_size); /* only measures */
    uint8_t *bytes = skirmish_allocate(state_size + world_size, 1);
    memcpy(bytes, game->state, state_size);
    skirmish_require(throng_world_save(&game->world, bytes + state_size, world_size, &world_size));
    *size = state_size + world_size;
    return bytes;
}

skirmish *skirmish_restore(const void *bytes, size_t size, throng_runtime runtime) {
    const skirmish_state *saved = bytes;
    const size_t state_size = skirmish_state_size(saved->unit_count);
    skirmish_state *state = skirmish_allocate(1, state_size);
    memcpy(state, saved, state_size);

    throng_restore_def def = throng_restore_default_def();
    def.runtime = runtime;
    throng_world world;
    skirmish_require(throng_world_restore((const uint8_t *)bytes + state_size, size - state_size,
                                          &def, &world, NULL));
    return skirmish_assemble(world, state);
}

/* FNV-1a over the state, starting from the world's hashes. */
uint64_t skirmish_hash(const skirmish *game) {
    const throng_world *world = &game->world;
    uint64_t hash = throng_grid_hash(world->grid) ^ throng_flow_hash(world->flow) ^
                    throng_crowd_hash(world->crowd) ^ throng_fog_hash(world->fog);
    const uint8_t *bytes = (const uint8_t *)game->state;
    const size_t size = skirmish_state_size(game->state->unit_count);
    for (size_t index = 0; index < size; index++) {
        hash = (hash ^ bytes[index]) * UINT64_C(0x100000001b3);
    }
    return hash;
}
