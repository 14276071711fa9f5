#include "io/file.h"

#include "io/ascii.h"
#include "io/system.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Above a saved game on the largest map, and within what stb_image can take. */
#define LARGEST_FILE ((size_t)2000 << 20)

void tg_explain(const tg_source *source, const char *format, ...) {
    if (source->message == NULL) {
        return;
    }
    char *text = source->message->text;
    const size_t room = sizeof source->message->text;
    /* A very long path gives up its start, so that the cause still fits. */
    const size_t length = strlen(source->path);
    const char *path = source->path + (length > room / 2 ? length - room / 2 : 0);
    while (path > source->path && (*path & 0xc0) == 0x80) { /* within a letter of UTF-8 */
        path++;
    }
    const int used = source->line > 0 ? snprintf(text, room, "%s:%d: ", path, (int)source->line)
                                      : snprintf(text, room, "%s: ", path);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text + used, room - (size_t)used, format, arguments);
    va_end(arguments);
}

static throng_status system_error(const tg_source *source, const char *verb) {
    return TG_FAIL(source, THRONG_FILE_ERROR, "cannot %s: %s", verb, strerror(errno));
}

static throng_status refuse_size(const tg_source *source) {
    return TG_FAIL(source, THRONG_LIMIT_REACHED, "the file is over 2000 MiB");
}

/* Grows as it goes, since a pipe has no size to ask for. */
static throng_status read_all(const tg_source *source, FILE *file, size_t expected,
                              tg_bytes *bytes) {
    for (size_t room = expected + 4096; bytes->size < LARGEST_FILE;
         room = room < LARGEST_FILE / 2 ? 2 * room : LARGEST_FILE) {
        uint8_t *grown = realloc(bytes->data, room + 1);
        if (grown == NULL) {
            return TG_NO_MEMORY(source);
        }
        bytes->data = grown;
        bytes->size += fread(grown + bytes->size, 1, room - bytes->size, file);
        grown[bytes->size] = 0;
        if (bytes->size < room) {
            return ferror(file) != 0 ? system_error(source, "read") : THRONG_OK;
        }
    }
    return refuse_size(source);
}

throng_status tg_file_begin(const tg_source *source, FILE **file, size_t *size) {
    *file = tg_open_file(source->path, "rb");
    if (*file == NULL) {
        return system_error(source, "open");
    }
    const int64_t whole_size = tg_file_size(*file);
    if (whole_size >= (int64_t)LARGEST_FILE) {
        (void)fclose(*file);
        return refuse_size(source);
    }
    *size = (size_t)whole_size;
    return THRONG_OK;
}

throng_status tg_file_read_rest(const tg_source *source, FILE *file, size_t size, tg_bytes *bytes) {
    *bytes = (tg_bytes){NULL, 0};
    throng_status status = read_all(source, file, size, bytes);
    if (status == THRONG_OK && bytes->size == 0) {
        status = TG_BAD_FORMAT(source, "the file is empty");
    }
    if (status != THRONG_OK) {
        free(bytes->data);
        *bytes = (tg_bytes){NULL, 0};
    }
    return status;
}

throng_status tg_file_read(const tg_source *source, tg_bytes *bytes) {
    *bytes = (tg_bytes){NULL, 0};
    FILE *file = NULL;
    size_t size = 0;
    TG_TRY(tg_file_begin(source, &file, &size));
    const throng_status status = tg_file_read_rest(source, file, size, bytes);
    (void)fclose(file);
    return status;
}

/* Unless it is durable, a crash just after the rename could leave an empty file for the old one. */
static bool write_all(const char *path, const tg_bytes *pieces, int32_t count, bool durably) {
    FILE *file = tg_open_file(path, "wb");
    if (file == NULL) {
        return false;
    }
    bool written = true;
    for (int32_t index = 0; written && index < count; index++) {
        written = pieces[index].size == 0 ||
                  fwrite(pieces[index].data, 1, pieces[index].size, file) == pieces[index].size;
    }
    written = written && (!durably || tg_reach_disk(file));
    return fclose(file) == 0 && written;
}

throng_status tg_file_write(const tg_source *target, const tg_bytes *pieces, int32_t count) {
    if (!tg_can_replace_file(target->path)) {
        return write_all(target->path, pieces, count, false) ? THRONG_OK
                                                             : system_error(target, "write");
    }
    const size_t room = strlen(target->path) + sizeof ".partial";
    char *partial = malloc(room);
    if (partial == NULL) {
        return TG_NO_MEMORY(target);
    }
    (void)snprintf(partial, room, "%s.partial", target->path);
    throng_status status = THRONG_OK;
    if (!write_all(partial, pieces, count, true) || !tg_replace_file(partial, target->path)) {
        status = system_error(target, "write");
        tg_remove_file(partial);
    }
    free(partial);
    return status;
}

bool tg_path_ends_with(const char *path, const char *ending) {
    const size_t length = strlen(path);
    const size_t count = strlen(ending);
    bool same = length >= count;
    for (size_t index = 0; same && index < count; index++) {
        same = tg_lower_case(path[length - count + index]) == ending[index];
    }
    return same;
}

throng_status tg_check_map_size(const tg_source *source, int64_t width, int64_t height) {
    if (width < 1 || height < 1 || width > THRONG_MAX_SIDE || height > THRONG_MAX_SIDE) {
        return TG_BAD_FORMAT(source, "the size is %.0fx%.0f, but each side must be from 1 to %d",
                             (double)width, (double)height, THRONG_MAX_SIDE);
    }
    return THRONG_OK;
}
