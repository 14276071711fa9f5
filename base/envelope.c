/* The first bytes of a saved file, which say what it is and whether it is whole. */
#include "base/stream.h"

#include <string.h>

enum {
    VERSION_AT = 8,
    SIZE_AT = 12,
    CHECKSUM_AT = 20
};

static const char mismatch[] = "the data is corrupt: its checksum does not match";

static uint64_t checksum_of(const uint8_t *bytes, size_t size, tg_checksum *so_far) {
    return tg_checksum_finish(so_far, tg_hash_bytes(0, bytes, CHECKSUM_AT),
                              bytes + TG_ENVELOPE_SIZE, size - TG_ENVELOPE_SIZE);
}

static void seal(const tg_format *format, uint8_t *bytes, size_t size, tg_checksum *so_far) {
    const uint64_t whole_size = size;
    memcpy(bytes, format->letters, VERSION_AT);
    memcpy(bytes + VERSION_AT, &format->version, sizeof format->version);
    memcpy(bytes + SIZE_AT, &whole_size, sizeof whole_size);
    const uint64_t checksum = checksum_of(bytes, size, so_far);
    memcpy(bytes + CHECKSUM_AT, &checksum, sizeof checksum);
}

void tg_envelope_seal(const tg_format *format, uint8_t *bytes, size_t size) {
    seal(format, bytes, size, &(tg_checksum){0});
}

void tg_envelope_close(const tg_format *format, const tg_stream *stream) {
    seal(format, stream->out, stream->at, stream->checksum);
}

static throng_status refuse(const char **problem, throng_status status, const char *reason) {
    *problem = reason;
    return status;
}

throng_status tg_envelope_open(const tg_format *format, tg_stream *stream, const char **problem) {
    const uint8_t *bytes = stream->in;
    const size_t size = stream->size;
    if (memcmp(bytes, format->letters, size < VERSION_AT ? size : VERSION_AT) != 0) {
        return refuse(problem, THRONG_BAD_FORMAT,
                      "this is not saved state of the right kind, or its start is corrupt");
    }
    if (size < TG_ENVELOPE_SIZE) {
        return refuse(problem, THRONG_BAD_FORMAT, "the data is truncated");
    }
    uint32_t version = 0;
    uint64_t whole_size = 0;
    memcpy(&version, bytes + VERSION_AT, sizeof version);
    memcpy(&whole_size, bytes + SIZE_AT, sizeof whole_size);
    if (version > format->version) {
        return refuse(problem, THRONG_UNSUPPORTED,
                      "the data is in a newer format than this release reads");
    }
    if (size < whole_size) {
        return refuse(problem, THRONG_BAD_FORMAT, "the data is truncated");
    }
    if (version == 0 || size > whole_size) {
        return refuse(problem, THRONG_BAD_FORMAT, mismatch);
    }
    stream->version = version;
    stream->at = TG_ENVELOPE_SIZE;
    return stream->checksum != NULL ? THRONG_OK : tg_envelope_verify(stream, problem);
}

throng_status tg_envelope_verify(const tg_stream *stream, const char **problem) {
    tg_checksum so_far = stream->checksum != NULL ? *stream->checksum : (tg_checksum){0};
    uint64_t checksum = 0;
    memcpy(&checksum, stream->in + CHECKSUM_AT, sizeof checksum);
    return checksum == checksum_of(stream->in, stream->size, &so_far)
               ? THRONG_OK
               : refuse(problem, THRONG_BAD_FORMAT, mismatch);
}
