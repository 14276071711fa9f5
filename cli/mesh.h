/* The navmesh of a world, for the commands that use one. Both complain before returning false. */
#ifndef CLI_MESH_H
#define CLI_MESH_H

#include "cli/world.h"

bool mesh_create(const world *scene, const options *given, throng_navmesh **navmesh);
/* Writes --out: an OBJ file if it ends in .obj, and else a picture. */
bool mesh_write(const world *scene, const options *given);

#endif
