/* A short, busy scene on a navmesh, which every platform must play alike. */
#ifndef TESTS_LOCKSTEP_NAVMESH_SCENE_H
#define TESTS_LOCKSTEP_NAVMESH_SCENE_H

#include "throng/base.h"

/* Returns a hash of every result. A failed call ends the program. */
uint64_t play_navmesh_scene(throng_runtime runtime);

#endif
