#include "cli/report.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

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
    if (!moved || !errors_go_to_terminal()) {
        return;
    }
    if (done < total) {
        (void)fprintf(stderr, "%s: %d%%\r", task, (int)(done * 100 / total));
    } else {
        (void)fputs("\033[K", stderr);
    }
}

/* A failed write shows when the stream is flushed or closed. */
TG_PRINTF(2, 3) static void put(const record *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vfprintf(out->stream != NULL ? out->stream : stdout, format, arguments);
    va_end(arguments);
}

void record_key(record *out, const char *key) {
    if (out->json) {
        put(out, "%s\"%s\": ", out->count > 0 ? ", " : "{", key);
    } else {
        put(out, "%s%-16s", out->count > 0 ? "\n" : "", key);
    }
    out->count++;
}

void record_text(record *out, const char *key, const char *text) {
    record_key(out, key);
    if (text == NULL || !out->json) {
        put(out, "%s", text != NULL ? text : out->json ? "null" : "none");
        return;
    }
    put(out, "\"");
    for (const unsigned char *at = (const unsigned char *)text; *at != '\0'; at++) {
        put(out, *at < ' ' ? "\\u%04x" : *at == '"' || *at == '\\' ? "\\%c" : "%c", *at);
    }
    put(out, "\"");
}

static void print_number(const record *out, double number) {
    if (!(fabs(number) < HUGE_VAL)) {
        put(out, "%s", out->json ? "null" : "none");
    } else {
        put(out, number == floor(number) && fabs(number) < 1e15 ? "%.0f" : "%.7g", number);
    }
}

void record_number(record *out, const char *key, double number) {
    record_key(out, key);
    print_number(out, number);
}

void record_pair(record *out, const char *key, double first, double second) {
    record_key(out, key);
    put(out, "%s", out->json ? "[" : "");
    print_number(out, first);
    put(out, "%s", out->json ? ", " : ",");
    print_number(out, second);
    put(out, "%s", out->json ? "]" : "");
}

void record_end(record *out) {
    put(out, "%s\n", out->json ? "}" : "");
    out->count = 0;
}
