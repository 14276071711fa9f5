#define _POSIX_C_SOURCE 200809L /* NOLINT: the standard way to ask for fork and strdup */

#include "tests/command.h"

#include <stdarg.h>
#include <sys/wait.h>
#include <unistd.h>

static void become_command(char *line) {
    const char *command = getenv("THRONG_COMMAND");
    char *arguments[32] = {strdup(command != NULL ? command : "build/throng")};
    int count = 1;
    for (char *word = strtok(line, " "); word != NULL && count < 31; word = strtok(NULL, " ")) {
        arguments[count++] = word[0] == '@' ? strdup(scratch_path(word + 1)) : word;
    }
    if (freopen(scratch_path("stdout"), "w", stdout) != NULL &&
        freopen(scratch_path("stderr"), "w", stderr) != NULL) {
        execv(arguments[0], arguments);
    }
    _exit(127);
}

run run_command(const char *format, ...) {
    static char *output;
    static char *errors;
    char line[2048];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    const pid_t child = fork();
    if (child == 0) {
        become_command(line);
    }
    int status = 0;
    REQUIRE(child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status), "'%s' died",
            line);
    free(output);
    free(errors);
    output = read_whole(scratch_path("stdout"), NULL);
    errors = read_whole(scratch_path("stderr"), NULL);
    return (run){WEXITSTATUS(status), output, errors};
}

const char *require_success(run result) {
    REQUIRE(result.exit_code == 0, "exit code %d: %.900s", result.exit_code, result.errors);
    return result.output;
}

double json_number(const char *json, const char *key) {
    char quoted[64];
    (void)snprintf(quoted, sizeof quoted, "\"%s\": ", key);
    const char *found = strstr(json, quoted);
    REQUIRE(found != NULL, "no %s in %.200s", key, json);
    return strtod(found + strlen(quoted), NULL);
}
