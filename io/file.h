/* Whole files in and out, and messages about them. */
#ifndef TG_FILE_H
#define TG_FILE_H

#include "throng/io.h"

#include "base/status.h"

#include <stdio.h>

/* A file being read or written, and where to say what is wrong with it. */
typedef struct tg_source {
    const char *path;
    throng_message *message;
    int32_t line; /* or 0 */
} tg_source;

TG_PRINTF(2, 3) void tg_explain(const tg_source *source, const char *format, ...);

/* These give the status to return. */
#define TG_FAIL(source, status, ...) (tg_explain(source, __VA_ARGS__), (throng_status)(status))
#define TG_BAD_FORMAT(source, ...) TG_FAIL(source, THRONG_BAD_FORMAT, __VA_ARGS__)
#define TG_NO_MEMORY(source) TG_FAIL(source, THRONG_OUT_OF_MEMORY, "out of memory")

static inline tg_source tg_source_of(const char *path, throng_message *message) {
    return (tg_source){path != NULL ? path : "(no path)", message, 0};
}

static inline throng_status tg_check_arguments(const tg_source *source, bool valid) {
    return valid ? THRONG_OK
                 : TG_FAIL(source, THRONG_INVALID_ARGUMENT, "an argument is NULL or out of range");
}

typedef struct tg_bytes {
    uint8_t *data;
    size_t size;
} tg_bytes;

/* The caller frees the data, which has a zero byte after its end. */
throng_status tg_file_read(const tg_source *source, tg_bytes *bytes);
/* The same in two steps. The size is 0 for a pipe, and the caller closes the file. */
throng_status tg_file_begin(const tg_source *source, FILE **file, size_t *size);
throng_status tg_file_read_rest(const tg_source *source, FILE *file, size_t size, tg_bytes *bytes);
throng_status tg_file_write(const tg_source *target, const tg_bytes *pieces, int32_t count);

/* In any letter case. */
bool tg_path_ends_with(const char *path, const char *ending);

throng_status tg_check_map_size(const tg_source *source, int64_t width, int64_t height);

#endif
