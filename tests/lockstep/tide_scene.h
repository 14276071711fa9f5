/* Varied tide routes, which every build must plan alike. */
#ifndef TESTS_TIDE_SCENE_H
#define TESTS_TIDE_SCENE_H

#include "throng/base.h"

/* A hash of every bit of the results. It aborts if a call fails. */
uint64_t play_tide_scene(throng_runtime runtime);

#endif
