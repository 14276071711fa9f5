/* What the command needs of the operating system, besides files. */
#ifndef CLI_SYSTEM_H
#define CLI_SYSTEM_H

#include <stdbool.h>
#include <stddef.h>

/* Runs a program whose arguments, and whose output to a console, are UTF-8. */
typedef int main_function(int count, char **arguments);
int run_in_utf8(main_function *program, int count, char **arguments);

/* How much of a path names its folder, with the last separator. */
size_t folder_length(const char *path);
bool is_relative(const char *path);

bool errors_go_to_terminal(void);

/* In seconds. It never goes back. */
double clock_now(void);

#endif
