#define _POSIX_C_SOURCE 200809L /* NOLINT: the standard way to ask for lstat */

#include "io/system.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

#ifdef _WIN32

#define WIN32_LEAN_AND_MEAN
#include <direct.h>
#include <io.h>
#include <windows.h>

/* The caller frees it. What is not UTF-8 is taken to be in the system's code page, as fopen would
 * take it. */
static wchar_t *widen(const char *text) {
    const bool is_utf8 = MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, text, -1, NULL, 0) > 0;
    const UINT page = is_utf8 ? CP_UTF8 : CP_ACP;
    const int length = MultiByteToWideChar(page, 0, text, -1, NULL, 0);
    wchar_t *wide = calloc((size_t)length + 1, sizeof *wide);
    if (wide != NULL) {
        (void)MultiByteToWideChar(page, 0, text, -1, wide, length);
    }
    return wide;
}

FILE *tg_open_file(const char *path, const char *mode) {
    wchar_t *wide_path = widen(path);
    wchar_t *wide_mode = widen(mode);
    FILE *file = wide_path != NULL && wide_mode != NULL ? _wfopen(wide_path, wide_mode) : NULL;
    free(wide_path);
    free(wide_mode);
    return file;
}

int64_t tg_file_size(FILE *file) {
    struct _stat64 facts;
    return _fstat64(_fileno(file), &facts) == 0 ? facts.st_size : 0;
}

bool tg_reach_disk(FILE *file) {
    return fflush(file) == 0 && _commit(_fileno(file)) == 0;
}

bool tg_can_replace_file(const char *path) {
    wchar_t *wide = widen(path);
    struct _stat64 facts;
    const bool exists = wide != NULL && _wstat64(wide, &facts) == 0;
    free(wide);
    return !exists || (facts.st_mode & _S_IFMT) == _S_IFREG;
}

bool tg_replace_file(const char *from, const char *to) {
    wchar_t *wide_from = widen(from);
    wchar_t *wide_to = widen(to);
    const bool replaced = wide_from != NULL && wide_to != NULL &&
                          MoveFileExW(wide_from, wide_to, MOVEFILE_REPLACE_EXISTING) != 0;
    free(wide_from);
    free(wide_to);
    if (!replaced) {
        errno = EACCES;
    }
    return replaced;
}

void tg_remove_file(const char *path) {
    wchar_t *wide = widen(path);
    if (wide != NULL) {
        (void)_wremove(wide);
    }
    free(wide);
}

bool tg_make_folder(const char *path) {
    wchar_t *wide = widen(path);
    const bool made = wide != NULL && (_wmkdir(wide) == 0 || errno == EEXIST);
    free(wide);
    return made;
}

#else

#include <unistd.h>

FILE *tg_open_file(const char *path, const char *mode) {
    return fopen(path, mode);
}

int64_t tg_file_size(FILE *file) {
    struct stat facts;
    return fstat(fileno(file), &facts) == 0 && S_ISREG(facts.st_mode) ? facts.st_size : 0;
}

bool tg_reach_disk(FILE *file) {
    return fflush(file) == 0 && (fsync(fileno(file)) == 0 || errno == EINVAL);
}

bool tg_can_replace_file(const char *path) {
    struct stat facts;
    return lstat(path, &facts) != 0 || S_ISREG(facts.st_mode);
}

bool tg_replace_file(const char *from, const char *to) {
    return rename(from, to) == 0;
}

void tg_remove_file(const char *path) {
    (void)remove(path);
}

bool tg_make_folder(const char *path) {
    return mkdir(path, 0777) == 0 || errno == EEXIST;
}

#endif
