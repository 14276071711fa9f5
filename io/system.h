/* What the operating system does with files. Paths are UTF-8 everywhere. A failure sets errno. */
#ifndef TG_SYSTEM_H
#define TG_SYSTEM_H

#include "base/compiler.h"

#include <stdio.h>

/* As fopen. */
FILE *tg_open_file(const char *path, const char *mode);

/* 0 for a pipe, or if the system will not say. */
int64_t tg_file_size(FILE *file);

/* Waits until what was written would outlast a crash. */
bool tg_reach_disk(FILE *file);

/* False for a device, a pipe or a link, which must be written through. */
bool tg_can_replace_file(const char *path);
bool tg_replace_file(const char *from, const char *to);
void tg_remove_file(const char *path);

/* True too if it is there already. */
bool tg_make_folder(const char *path);

#endif
