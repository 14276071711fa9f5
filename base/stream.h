/* One description of a module's state serves three ends: it is hashed, written or read by the same
 * function. Only reading changes the state. After a failure, reads give zeros and the status stays.
 *
 * Values go as they lie in memory, so they must have fixed sizes and no padding. */
#ifndef TG_STREAM_H
#define TG_STREAM_H

#include "base/checksum.h"
#include "base/slots.h"

#include <string.h>

typedef enum tg_stream_mode {
    TG_HASHING,
    TG_WRITING,
    TG_READING
} tg_stream_mode;

typedef struct tg_stream {
    tg_stream_mode mode;
    uint32_t version; /* of the data being read; all else is in the newest */
    uint8_t *out;     /* writing past `size` only counts */
    const uint8_t *in;
    size_t size, at;
    uint64_t hash;
    tg_checksum *checksum;             /* optional: of what follows the envelope */
    const throng_allocator *allocator; /* for reading */
    throng_status status;
} tg_stream;

static inline bool tg_stream_reads(const tg_stream *stream) {
    return stream->mode == TG_READING;
}

/* Whether the stream is being read, and was written before this version of its format. */
static inline bool tg_stream_predates(const tg_stream *stream, uint32_t version) {
    return tg_stream_reads(stream) && stream->version < version;
}

/* These two note a failure, and return whether all is still well. */
static inline bool tg_stream_try(tg_stream *stream, throng_status status) {
    stream->status = stream->status == THRONG_OK ? status : stream->status;
    return stream->status == THRONG_OK && status == THRONG_OK;
}

static inline bool tg_stream_check(tg_stream *stream, bool holds) {
    return tg_stream_try(stream, holds ? THRONG_OK : THRONG_BAD_FORMAT) && holds;
}

/* Skips bytes in a stream that is being read, and returns them, or NULL. */
const uint8_t *tg_stream_take(tg_stream *stream, size_t size);

/* What tg_stream_bytes does with all but the smallest values. */
void tg_stream_transfer(tg_stream *stream, void *bytes, size_t size);

/* A number or a small record is copied in line, and the checksum catches up with it later. */
static inline void tg_stream_bytes(tg_stream *stream, void *bytes, size_t size) {
    const bool is_plain =
        size > 0 && size <= 32 && bytes != NULL && stream->at + size <= stream->size;
    if (is_plain && stream->mode == TG_WRITING) {
        memcpy(stream->out + stream->at, bytes, size);
        stream->at += size;
    } else if (is_plain && tg_stream_reads(stream) && stream->status == THRONG_OK) {
        memcpy(bytes, stream->in + stream->at, size);
        stream->at += size;
    } else {
        tg_stream_transfer(stream, bytes, size);
    }
}
#define TG_STREAM(stream, value) tg_stream_bytes(stream, &(value), sizeof(value))

void tg_stream_flag(tg_stream *stream, bool *flag);

/* These three stream a value, and return it or the one read. */
bool tg_stream_choice(tg_stream *stream, bool value);
/* From 0 to below `end`. */
int32_t tg_stream_index(tg_stream *stream, int32_t value, int32_t end);
/* Of items that each take at least `least_size` bytes, so that a bad one cannot exhaust memory. */
int32_t tg_stream_count(tg_stream *stream, int32_t value, size_t least_size);

void tg_stream_array(tg_stream *stream, void *items, int32_t *count, int32_t *capacity,
                     size_t item_size);
#define TG_STREAM_ARRAY(stream, array)                                                             \
    tg_stream_array(stream, &(array)->items, &(array)->count, &(array)->capacity,                  \
                    TG_ITEM_SIZE(array))

/* For items that hold arrays of their own: reading makes `wanted` zeroed ones. */
void tg_stream_make_items(tg_stream *stream, void *items, int32_t *count, int32_t *capacity,
                          size_t item_size, int32_t wanted);
#define TG_STREAM_MAKE_ITEMS(stream, array, wanted)                                                \
    tg_stream_make_items(stream, &(array)->items, &(array)->count, &(array)->capacity,             \
                         TG_ITEM_SIZE(array), wanted)

void tg_stream_slots(tg_stream *stream, tg_slots *slots);

/* An envelope holds eight letters, a version, its whole size and a checksum. */
#define TG_ENVELOPE_SIZE 28

typedef struct tg_format {
    char letters[9];
    uint32_t version; /* the newest; they count from 1 */
} tg_format;

/* Fills in the envelope at the start of the bytes. */
void tg_envelope_seal(const tg_format *format, uint8_t *bytes, size_t size);
/* The same, for a stream that kept a checksum and had room for all that was written. */
void tg_envelope_close(const tg_format *format, const tg_stream *stream);
/* Checks the envelope of a stream that is to be read, and leaves it past that, with its version.
 * If the stream keeps a checksum, the caller must verify it after reading, even after a failure. */
throng_status tg_envelope_open(const tg_format *format, tg_stream *stream, const char **problem);
throng_status tg_envelope_verify(const tg_stream *stream, const char **problem);

#endif
