/* Crowds, paths and fog on a map of several levels that is built from triangles. */
#ifndef TESTS_LOCKSTEP_LEVELS_SCENE_H
#define TESTS_LOCKSTEP_LEVELS_SCENE_H

#include "throng/base.h"

/* With `rewinds`, the world is saved and restored now and then, which must change nothing. */
uint64_t play_levels_scene(throng_runtime runtime, bool rewinds);

#endif
