/* For the scenes, in which no call may fail. */
#ifndef TESTS_LOCKSTEP_SURELY_H
#define TESTS_LOCKSTEP_SURELY_H

#include "throng/base.h"

#include <stdio.h>
#include <stdlib.h>

static inline void expect_success(throng_status status, const char *call) {
    if (status != THRONG_OK) {
        (void)fprintf(stderr, "%s: %s\n", call, throng_status_text(status));
        exit(EXIT_FAILURE);
    }
}

#define SURELY(call) expect_success(call, #call)

#endif
