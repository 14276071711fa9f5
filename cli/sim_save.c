/* The script's hash, save and load. A saved file is an envelope around the script's own names and
 * counters, and then the library's snapshot. */
#include "cli/sim.h"

#include "base/hash.h"
#include "base/stream.h"
#include "io/text.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(member) == 24 && sizeof(block) == 76, "these are saved whole");

static const tg_format format = {"THRONGSM", 2};

static throng_world world_of(const sim *run) {
    return (throng_world){run->scene->grid, run->scene->flow, run->crowd, run->fog};
}

bool do_hash(sim *run, line given) {
    static const char *const names[] = {"hash", "grid", "flow", "crowd", "fog"};
    if (given.count > 0 && !tg_word_is(given.words[0], "modules")) {
        return complain("usage: hash [modules]");
    }
    uint64_t hashes[] = {0, throng_grid_hash(run->scene->grid), throng_flow_hash(run->scene->flow),
                         throng_crowd_hash(run->crowd),
                         run->fog != NULL ? throng_fog_hash(run->fog) : 0};
    for (int32_t index = 1; index < 5; index++) {
        hashes[0] = tg_hash(hashes[0], hashes[index]);
    }
    record out = {.json = option_given(run->given, OPTION_JSON)};
    if (out.json) {
        record_number(&out, "tick", (double)run->tick);
    }
    for (int32_t index = 0; index < (given.count > 0 ? 5 : 1); index++) {
        char digits[17];
        (void)snprintf(digits, sizeof digits, "%016" PRIx64, hashes[index]);
        if (out.json) {
            record_text(&out, names[index], digits);
        } else {
            printf("%s %" PRId64 " %s\n", names[index], run->tick, digits);
        }
    }
    if (out.json) {
        record_end(&out);
    }
    return true;
}

/* When reading, it allocates zeroed items. */
static void stream_length(tg_stream *stream, void *items, int32_t *count, size_t item_size) {
    const int32_t wanted = tg_stream_count(stream, *count, 8);
    if (tg_stream_reads(stream)) {
        void *made = calloc((size_t)wanted + 1, item_size);
        memcpy(items, &made, sizeof made);
        *count =
            tg_stream_try(stream, made != NULL ? THRONG_OK : THRONG_OUT_OF_MEMORY) ? wanted : 0;
    }
}

static void stream_group(tg_stream *stream, group *units) {
    TG_STREAM(stream, units->title);
    int32_t member_count = units->count;
    stream_length(stream, &units->units, &units->count, sizeof *units->units);
    tg_stream_bytes(stream, units->units, (size_t)units->count * sizeof *units->units);
    stream_length(stream, &units->members, &member_count, sizeof *units->members);
    tg_stream_bytes(stream, units->members, (size_t)member_count * sizeof *units->members);
    tg_stream_check(stream,
                    member_count == units->count && units->title.text[LONGEST_NAME] == '\0');
}

static void stream_block(tg_stream *stream, block *wall) {
    const bool has_owner = !tg_stream_predates(stream, 2);
    tg_stream_bytes(stream, wall, has_owner ? sizeof *wall : offsetof(block, owner));
    wall->owner = has_owner ? wall->owner : NO_PLAYER;
    tg_stream_check(stream, wall->title.text[LONGEST_NAME] == '\0' && wall->owner >= NO_PLAYER &&
                                wall->owner < THRONG_MAX_PLAYERS);
}

static void stream_names(tg_stream *stream, sim *run) {
    TG_STREAM(stream, run->tick);
    TG_STREAM(stream, run->spawned);
    TG_STREAM(stream, run->allies);
    stream_length(stream, &run->groups, &run->group_count, sizeof *run->groups);
    for (int32_t index = 0; index < run->group_count; index++) {
        stream_group(stream, &run->groups[index]);
    }
    stream_length(stream, &run->blocks, &run->block_count, sizeof *run->blocks);
    for (int32_t index = 0; index < run->block_count; index++) {
        stream_block(stream, &run->blocks[index]);
    }
}

bool do_save(sim *run, line given) {
    const throng_world state = world_of(run);
    tg_stream stream = {.mode = TG_WRITING, .at = TG_ENVELOPE_SIZE};
    stream_names(&stream, run);
    size_t size = 0;
    (void)throng_world_save(&state, NULL, 0, &size);
    tg_bytes bytes = {NULL, stream.at + size};
    if (!resize(&bytes.data, (int64_t)bytes.size, 1)) {
        return false;
    }
    stream = (tg_stream){
        .mode = TG_WRITING, .out = bytes.data, .size = bytes.size, .at = TG_ENVELOPE_SIZE};
    stream_names(&stream, run);
    bool fine = succeeded(throng_world_save(&state, bytes.data + stream.at, size, &size), "save");
    if (fine) {
        tg_envelope_seal(&format, bytes.data, bytes.size);
        throng_message message;
        const tg_source target = tg_source_of(script_relative(run, given.words[0]), &message);
        fine = file_succeeded(tg_file_write(&target, &bytes, 1), &message);
    }
    free(bytes.data);
    return fine;
}

/* Returns the reason for failing, or NULL. */
static const char *read_state(sim *loaded, tg_bytes bytes) {
    const char *problem = NULL;
    tg_stream stream = {.mode = TG_READING, .in = bytes.data, .size = bytes.size};
    if (tg_envelope_open(&format, &stream, &problem) != THRONG_OK) {
        return problem;
    }
    stream_names(&stream, loaded);
    if (stream.status != THRONG_OK) {
        return throng_status_text(stream.status);
    }
    throng_restore_def def = throng_restore_default_def();
    def.runtime = runtime_of(loaded->given);
    throng_world state = {0};
    if (throng_world_restore(bytes.data + stream.at, bytes.size - stream.at, &def, &state,
                             &problem) != THRONG_OK) {
        return problem;
    }
    const throng_grid_info map = throng_grid_describe(state.grid);
    *loaded->scene = (world){
        .map = {.width = map.width, .height = map.height}, .grid = state.grid, .flow = state.flow};
    loaded->crowd = state.crowd;
    loaded->fog = state.fog;
    return state.crowd != NULL ? NULL : "it holds no crowd";
}

bool do_load(sim *run, line given) {
    throng_message message;
    const tg_source source = tg_source_of(script_relative(run, given.words[0]), &message);
    tg_bytes bytes;
    if (!file_succeeded(tg_file_read(&source, &bytes), &message)) {
        return false;
    }
    sim_forget(run);
    const char *problem = read_state(run, bytes);
    free(bytes.data);
    return problem == NULL || complain("%s: cannot load: %s", source.path, problem);
}
