#include "tests/lockstep/threads.h"

#include <stdlib.h>

typedef struct share {
    throng_task task;
    void *context;
    int32_t count, worker;
} share;

static void run_share(const share *part) {
    for (int32_t index = part->count - 1 - part->worker; index >= 0; index -= THREAD_COUNT) {
        part->task(part->context, index, part->worker);
    }
}

#ifdef _WIN32

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

typedef HANDLE thread;

static DWORD WINAPI enter(void *part) {
    run_share(part);
    return 0;
}

static bool start(thread *started, share *part) {
    *started = CreateThread(NULL, 0, enter, part, 0, NULL);
    return *started != NULL;
}

static void join(thread started) {
    WaitForSingleObject(started, INFINITE);
    CloseHandle(started);
}

#else

#include <pthread.h>

typedef pthread_t thread;

static void *enter(void *part) {
    run_share(part);
    return NULL;
}

static bool start(thread *started, share *part) {
    return pthread_create(started, NULL, enter, part) == 0;
}

static void join(thread started) {
    pthread_join(started, NULL);
}

#endif

void run_on_threads(void *user, throng_task task, void *context, int32_t count) {
    (void)user;
    thread threads[THREAD_COUNT];
    share shares[THREAD_COUNT];
    for (int32_t worker = 0; worker < THREAD_COUNT; worker++) {
        shares[worker] = (share){task, context, count, worker};
        if (worker > 0 && !start(&threads[worker], &shares[worker])) {
            abort();
        }
    }
    run_share(&shares[0]);
    for (int32_t worker = 1; worker < THREAD_COUNT; worker++) {
        join(threads[worker]);
    }
}
