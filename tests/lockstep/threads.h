/* A job system of the plainest kind, on the system's own threads. */
#ifndef TESTS_LOCKSTEP_THREADS_H
#define TESTS_LOCKSTEP_THREADS_H

#include "throng/base.h"

enum {
    THREAD_COUNT = 3
};

void run_on_threads(void *user, throng_task task, void *context, int32_t count);

#endif
