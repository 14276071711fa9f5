/* Results on standard output, as text or JSON; complaints and progress on standard error. */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include "throng/io.h"

#include "base/compiler.h"
#include "cli/system.h"

#include <stdio.h>

typedef enum exit_code {
    EXIT_RAN = 0,
    EXIT_EXPECTATION_FAILED = 1,
    EXIT_BAD_INPUT = 2
} exit_code;

TG_PRINTF(1, 2) void print_complaint(const char *format, ...);

/* Gives false, so that a check can read `return fine || complain(...)`. */
#define complain(...) (print_complaint(__VA_ARGS__), false)

/* Has later complaints name a file and line. NULL ends that. */
void complain_about(const char *path, int32_t line);

static inline bool succeeded(throng_status status, const char *task) {
    return status == THRONG_OK || complain("cannot %s: %s", task, throng_status_text(status));
}

static inline bool file_succeeded(throng_status status, const throng_message *message) {
    return status == THRONG_OK || complain("%s", message->text);
}

/* Shown only on a terminal, and wiped when done reaches total. */
void show_progress(const char *task, int64_t done, int64_t total);

/* Named values: one JSON object on a line, or a line of text each. */
typedef struct record {
    bool json;
    FILE *stream; /* NULL for standard output */
    int32_t count;
} record;

void record_key(record *out, const char *key);
void record_text(record *out, const char *key, const char *text);
/* What is not finite is null, or "none". */
void record_number(record *out, const char *key, double number);
void record_pair(record *out, const char *key, double first, double second);
void record_end(record *out);

#endif
