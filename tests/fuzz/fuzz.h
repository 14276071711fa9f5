/* The fuzz targets. THRONG_FUZZ names the one to run, and files go in the current folder. */
#ifndef TESTS_FUZZ_H
#define TESTS_FUZZ_H

#include "throng/throng.h"

#include "io/file.h"

#include <stdlib.h>

typedef void fuzz_target(const uint8_t *data, size_t size);
fuzz_target fuzz_world, fuzz_navmesh;

static inline void must(bool holds) {
    if (!holds) {
        abort();
    }
}

#endif
