#define _POSIX_C_SOURCE 200809L /* NOLINT: the standard way to ask for isatty and the clock */

#include "cli/report.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

static const char *subject_path;
static int32_t subject_line;

void complain_about(const char *path, int32_t line) {
    subject_path = path;
    subject_line = line;
}

void print_complaint(const char *format, ...) {
    (void)fflush(stdout);
    (void)fputs("throng: ", stderr);
    if (subject_path != NULL) {
        (void)fprintf(stderr, "%s:%d: ", subject_path, (int)subject_line);
    }
    va_list arguments;
    va_start(arguments, format);
    (void)vfprintf(stderr, format, arguments);
    va_end(arguments);
    (void)fputc('\n', stderr);
}

void show_progress(const char *task, int64_t done, int64_t total) {
    const bool moved = done == total || done * 100 / total != (done - 1) * 100 / total;
    if (!moved || !isatty(STDERR_FILENO)) {
        return;
    }
    if (done < total) {
        (void)fprintf(stderr, "%s: %d%%\r", task, (int)(done * 100 / total));
    } else {
        (void)fputs("\033[K", stderr);
    }
}

void record_key(record *out, const char *key) {
    if (out->json) {
        printf("%s\"%s\": ", out->count > 0 ? ", " : "{", key);
    } else {
        printf("%s%-16s", out->count > 0 ? "\n" : "", key);
    }
    out->count++;
}

void record_text(record *out, const char *key, const char *text) {
    record_key(out, key);
    if (text == NULL || !out->json) {
        printf("%s", text != NULL ? text : out->json ? "null" : "none");
        return;
    }
    putchar('"');
    for (const unsigned char *at = (const unsigned char *)text; *at != '\0'; at++) {
        printf(*at < ' ' ? "\\u%04x" : *at == '"' || *at == '\\' ? "\\%c" : "%c", *at);
    }
    putchar('"');
}

static void print_number(const record *out, double number) {
    if (!isfinite(number)) {
        printf("%s", out->json ? "null" : "none");
    } else {
        printf(number == floor(number) && fabs(number) < 1e15 ? "%.0f" : "%.7g", number);
    }
}

void record_number(record *out, const char *key, double number) {
    record_key(out, key);
    print_number(out, number);
}

void record_pair(record *out, const char *key, double first, double second) {
    record_key(out, key);
    printf("%s", out->json ? "[" : "");
    print_number(out, first);
    printf("%s", out->json ? ", " : ",");
    print_number(out, second);
    printf("%s", out->json ? "]" : "");
}

void record_end(record *out) {
    printf("%s\n", out->json ? "}" : "");
    out->count = 0;
}

double clock_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}
