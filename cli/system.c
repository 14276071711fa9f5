#define _POSIX_C_SOURCE 200809L /* NOLINT: the standard way to ask for isatty and the clock */

#include "cli/system.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32

#include <io.h>
#include <windows.h>

static const char separators[] = "/\\:";

static char *narrow(const wchar_t *wide) {
    const int size = WideCharToMultiByte(CP_UTF8, 0, wide, -1, NULL, 0, NULL, NULL);
    char *text = calloc((size_t)size + 1, 1);
    if (text != NULL) {
        (void)WideCharToMultiByte(CP_UTF8, 0, wide, -1, text, size, NULL, NULL);
    }
    return text;
}

static int run_with_utf8_console(main_function *program, int count, char **arguments) {
    const UINT page = GetConsoleOutputCP();
    (void)SetConsoleOutputCP(CP_UTF8);
    const int code = program(count, arguments);
    (void)SetConsoleOutputCP(page);
    return code;
}

/* The arguments of main have lost whatever letters the system's code page lacks, so they serve only
 * if memory runs out. */
int run_in_utf8(main_function *program, int narrow_count, char **narrow_arguments) {
    int count = narrow_count;
    wchar_t **wide = CommandLineToArgvW(GetCommandLineW(), &count);
    char **arguments = wide != NULL ? calloc((size_t)count + 1, sizeof *arguments) : NULL;
    int made = 0;
    while (arguments != NULL && made < count && (arguments[made] = narrow(wide[made])) != NULL) {
        made++;
    }
    const int code = made == count ? run_with_utf8_console(program, count, arguments)
                                   : program(narrow_count, narrow_arguments);
    while (made > 0) {
        free(arguments[--made]);
    }
    free(arguments);
    (void)LocalFree(wide);
    return code;
}

bool errors_go_to_terminal(void) {
    return _isatty(_fileno(stderr)) != 0;
}

double clock_now(void) {
    LARGE_INTEGER count, frequency;
    (void)QueryPerformanceCounter(&count);
    (void)QueryPerformanceFrequency(&frequency);
    return (double)count.QuadPart / (double)frequency.QuadPart;
}

#else

#include <time.h>
#include <unistd.h>

static const char separators[] = "/";

int run_in_utf8(main_function *program, int count, char **arguments) {
    return program(count, arguments);
}

bool errors_go_to_terminal(void) {
    return isatty(STDERR_FILENO) != 0;
}

double clock_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

#endif

size_t folder_length(const char *path) {
    size_t length = strlen(path);
    while (length > 0 && strchr(separators, path[length - 1]) == NULL) {
        length--;
    }
    return length;
}

bool is_relative(const char *path) {
    return strspn(path, separators) == 0 && (path[0] == '\0' || path[1] != ':');
}
