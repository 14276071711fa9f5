/* The fuzz targets. THRONG_FUZZ names the one to run, and files go in the current folder. */
#ifndef TESTS_FUZZ_H
#define TESTS_FUZZ_H

#include "throng/throng.h"

#include "io/file.h"

#include <stdlib.h>

typedef void fuzz_target(const uint8_t *data, size_t size);
fuzz_target fuzz_map, fuzz_netpbm, fuzz_raw, fuzz_asc, fuzz_csv, fuzz_chunks, fuzz_tiff, fuzz_world,
    fuzz_navmesh;

/* Writes the bytes to a file, and returns its name. */
const char *as_file(const char *name, const uint8_t *data, size_t size);

static inline void must(bool holds) {
    if (!holds) {
        abort();
    }
}

#endif
