/* Saving and restoring a whole world. */
#include "snapshot/snapshot.h"

#include "crowd/crowd.h"
#include "flowfield/service.h"
#include "fog/fog.h"

static const tg_format format = {"THRONGWD", 2};

void throng_world_destroy(throng_world *world) {
    if (world != NULL) {
        throng_fog_destroy(world->fog);
        throng_crowd_destroy(world->crowd);
        throng_flow_destroy(world->flow);
        throng_grid_destroy(world->grid);
        *world = (throng_world){0};
    }
}

static void stream_world(tg_stream *stream, throng_world *world, const throng_restore_def *def) {
    const throng_world similar = def->similar != NULL ? *def->similar : (throng_world){0};
    const bool reads = tg_stream_reads(stream);
    tg_stream_grid(stream, &world->grid, &def->runtime, similar.grid);
    if (tg_stream_choice(stream, world->flow != NULL) &&
        (!reads ||
         tg_stream_try(stream, throng_flow_create(world->grid, &def->flow, &world->flow)))) {
        tg_stream_flow(stream, world->flow, similar.flow);
    }
    if (tg_stream_choice(stream, world->crowd != NULL) &&
        tg_stream_check(stream, world->flow != NULL) &&
        (!reads || tg_stream_try(stream, throng_crowd_create(world->flow, NULL, &world->crowd)))) {
        tg_stream_crowd(stream, world->crowd);
    }
    if (tg_stream_choice(stream, world->fog != NULL)) {
        tg_stream_fog(stream, &world->fog, world->grid);
    }
}

static bool belongs_together(const throng_world *world) {
    return world != NULL && world->grid != NULL &&
           (world->flow == NULL || world->flow->grid == world->grid) &&
           (world->crowd == NULL || world->crowd->flow == world->flow) &&
           (world->fog == NULL || world->fog->grid == world->grid);
}

throng_status throng_world_save(const throng_world *world, void *bytes, size_t capacity,
                                size_t *size) {
    if (!belongs_together(world) || size == NULL || (bytes == NULL && capacity > 0)) {
        return THRONG_INVALID_ARGUMENT;
    }
    tg_checksum checksum = {0};
    tg_stream stream = {.mode = TG_WRITING,
                        .out = bytes,
                        .size = capacity,
                        .at = TG_ENVELOPE_SIZE,
                        .checksum = &checksum};
    throng_world copy = *world;
    stream_world(&stream, &copy, &(throng_restore_def){0});
    TG_TRY(stream.status);
    *size = stream.at;
    if (bytes == NULL || stream.at > capacity) {
        return THRONG_LIMIT_REACHED;
    }
    tg_envelope_close(&format, &stream);
    return THRONG_OK;
}

throng_restore_def throng_restore_default_def(void) {
    return (throng_restore_def){.flow = throng_flow_default_def()};
}

static throng_status restore(const uint8_t *bytes, size_t size, throng_restore_def def,
                             throng_world *world, const char **problem) {
    if (bytes == NULL || world == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    TG_TRY(tg_runtime_resolve(&def.runtime));
    /* The reader trusts no byte, so the checksum can wait, and be taken as they are read. */
    tg_checksum checksum = {0};
    tg_stream stream = {.mode = TG_READING,
                        .in = bytes,
                        .size = size,
                        .checksum = &checksum,
                        .allocator = &def.runtime.allocator};
    TG_TRY(tg_envelope_open(&format, &stream, problem));
    throng_world made = {0};
    stream_world(&stream, &made, &def);
    throng_status status = tg_envelope_verify(&stream, problem);
    if (status == THRONG_OK && !tg_stream_check(&stream, stream.at == size)) {
        status = stream.status;
        *problem =
            status == THRONG_BAD_FORMAT ? "the data is corrupt: its parts do not agree" : NULL;
    }
    if (status != THRONG_OK) {
        throng_world_destroy(&made);
        return status;
    }
    *world = made;
    return THRONG_OK;
}

throng_status throng_world_restore(const void *bytes, size_t size, const throng_restore_def *def,
                                   throng_world *world, const char **problem) {
    const char *reason = NULL;
    const throng_status status =
        restore(bytes, size, def != NULL ? *def : throng_restore_default_def(), world, &reason);
    if (status != THRONG_OK && problem != NULL) {
        *problem = reason != NULL ? reason : throng_status_text(status);
    }
    return status;
}
