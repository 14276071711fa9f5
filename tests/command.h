/* Running the throng command. */
#ifndef TESTS_COMMAND_H
#define TESTS_COMMAND_H

#include "base/compiler.h"
#include "tests/support.h"

/* Both texts last until the next run. */
typedef struct run {
    int exit_code;
    const char *output, *errors;
} run;

/* Arguments are parted by spaces. A leading '@' stands for the scratch folder. */
TG_PRINTF(1, 2) run run_command(const char *format, ...);

#define RUN_WELL(...) require_success(run_command(__VA_ARGS__))
const char *require_success(run result);

/* The number after the first "key": in some JSON. */
double json_number(const char *json, const char *key);

#endif
