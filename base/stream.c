#include "base/stream.h"

#include <string.h>

enum {
    LONG_RUN = 1024 /* a shorter one is not worth summing as it is copied */
};

const uint8_t *tg_stream_take(tg_stream *stream, size_t size) {
    if (!tg_stream_check(stream, size <= stream->size - stream->at)) {
        return NULL;
    }
    stream->at += size;
    return stream->in + stream->at - size;
}

static void write_bytes(tg_stream *stream, const void *bytes, size_t size) {
    const size_t at = stream->at;
    stream->at += size;
    if (stream->at > stream->size) {
        return;
    }
    if (stream->checksum != NULL && size >= LONG_RUN) {
        tg_checksum_append(stream->checksum, stream->out + TG_ENVELOPE_SIZE, at - TG_ENVELOPE_SIZE,
                           bytes, size);
    } else {
        memcpy(stream->out + at, bytes, size);
    }
}

static void read_bytes(tg_stream *stream, void *bytes, size_t size) {
    const uint8_t *taken = tg_stream_take(stream, size);
    if (taken == NULL) {
        memset(bytes, 0, size);
    } else if (stream->checksum != NULL && size >= LONG_RUN) {
        tg_checksum_extract(stream->checksum, stream->in + TG_ENVELOPE_SIZE,
                            stream->at - size - TG_ENVELOPE_SIZE, bytes, size);
    } else {
        memcpy(bytes, taken, size);
    }
}

void tg_stream_transfer(tg_stream *stream, void *bytes, size_t size) {
    if (size == 0 || bytes == NULL) {
        return;
    }
    if (stream->mode == TG_HASHING) {
        stream->hash = tg_hash_bytes(stream->hash, bytes, size);
    } else if (stream->mode == TG_WRITING) {
        write_bytes(stream, bytes, size);
    } else {
        read_bytes(stream, bytes, size);
    }
}

bool tg_stream_choice(tg_stream *stream, bool value) {
    uint8_t byte = value;
    TG_STREAM(stream, byte);
    return tg_stream_check(stream, byte <= 1) && byte == 1;
}

void tg_stream_flag(tg_stream *stream, bool *flag) {
    const bool value = tg_stream_choice(stream, *flag);
    if (tg_stream_reads(stream)) {
        *flag = value;
    }
}

int32_t tg_stream_index(tg_stream *stream, int32_t value, int32_t end) {
    TG_STREAM(stream, value);
    return tg_stream_check(stream, value >= 0 && value < end) ? value : 0;
}

int32_t tg_stream_count(tg_stream *stream, int32_t value, size_t least_size) {
    value = tg_stream_index(stream, value, INT32_MAX);
    const bool fits =
        !tg_stream_reads(stream) || (size_t)value <= (stream->size - stream->at) / least_size;
    return tg_stream_check(stream, fits) ? value : 0;
}

/* Returns the items, with the count set to 0 on failure. */
static void *make_room(tg_stream *stream, void *items, int32_t *count, int32_t *capacity,
                       size_t item_size, int32_t wanted) {
    const bool has_room =
        wanted <= *capacity ||
        tg_stream_try(stream, tg_array_grow(stream->allocator, items, capacity, wanted, item_size));
    if (tg_stream_reads(stream)) {
        *count = has_room ? wanted : 0;
    }
    void *first = NULL;
    memcpy(&first, items, sizeof first);
    return first;
}

void tg_stream_array(tg_stream *stream, void *items, int32_t *count, int32_t *capacity,
                     size_t item_size) {
    const int32_t wanted = tg_stream_count(stream, *count, item_size);
    void *first = make_room(stream, items, count, capacity, item_size, wanted);
    tg_stream_bytes(stream, first, (size_t)*count * item_size);
}

void tg_stream_make_items(tg_stream *stream, void *items, int32_t *count, int32_t *capacity,
                          size_t item_size, int32_t wanted) {
    void *first = make_room(stream, items, count, capacity, item_size, wanted);
    if (tg_stream_reads(stream) && first != NULL) {
        memset(first, 0, (size_t)*count * item_size);
    }
}

/* Every slot must be either in use or listed, once, as vacant. */
static bool slots_are_sound(tg_slots *slots) {
    int32_t used = 0;
    for (int32_t index = 0; index < slots->generations.count; index++) {
        used += tg_slots_in_use(slots, index);
    }
    int32_t listed = 0;
    for (; listed < slots->vacant.count; listed++) {
        const uint32_t index = slots->vacant.items[listed];
        if (index >= (uint32_t)slots->generations.count || tg_slots_in_use(slots, (int32_t)index)) {
            return false;
        }
        slots->generations.items[index]++;
    }
    for (int32_t index = 0; index < listed; index++) {
        slots->generations.items[slots->vacant.items[index]]--;
    }
    return used + listed == slots->generations.count;
}

void tg_stream_slots(tg_stream *stream, tg_slots *slots) {
    TG_STREAM_ARRAY(stream, &slots->generations);
    TG_STREAM_ARRAY(stream, &slots->vacant);
    if (tg_stream_reads(stream) && tg_stream_check(stream, slots_are_sound(slots))) {
        tg_stream_try(stream,
                      TG_RESERVE(stream->allocator, &slots->vacant, slots->generations.count));
    }
}
