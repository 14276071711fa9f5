/* Reading a map file with the command's options. */
#ifndef CLI_MAP_H
#define CLI_MAP_H

#include "cli/options.h"

/* Both complain before returning false. Reading also prints the reader's notes. */
bool map_def_of(const options *given, throng_map_def *def);
bool map_read(const char *path, const throng_map_def *def, throng_map *map);

/* As --walls spells it, or "listed". */
const char *walls_name(throng_walls walls);

#endif
