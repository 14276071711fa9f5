#include "bench/bench.h"

#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

static jmp_buf way_out;
static const char *failed_claim;

void insist(bool condition, const char *claim) {
    if (!condition) {
        failed_claim = claim;
        longjmp(way_out, 1);
    }
}

const char *try_out(void (*work)(void *state), void *state) {
    if (setjmp(way_out) != 0) {
        return failed_claim;
    }
    work(state);
    return NULL;
}

void *bench_allocate(size_t count, size_t size) {
    void *block = calloc(count, size);
    if (block == NULL) {
        print_complaint("out of memory");
        exit(EXIT_BAD_INPUT);
    }
    return block;
}

static void *count_allocation(void *user, size_t bytes) {
    size_t *block = bench_allocate(1, bytes + sizeof bytes);
    *block = bytes;
    *(size_t *)user += bytes;
    return block + 1;
}

static void count_release(void *user, void *block) {
    size_t *header = (size_t *)block - 1;
    *(size_t *)user -= *header;
    free(header);
}

throng_allocator counting_allocator(size_t *bytes) {
    return (throng_allocator){count_allocation, count_release, bytes};
}

static double run_trial(contestant side, int32_t trial) {
    if (side.before != NULL) {
        side.before(side.state, trial);
    }
    const double start = clock_now();
    side.run(side.state, trial);
    const double seconds = clock_now() - start;
    if (side.after != NULL) {
        side.after(side.state, trial);
    }
    return seconds * 1e6;
}

static int compare_times(const void *first, const void *second) {
    const double difference = *(const double *)first - *(const double *)second;
    return (difference > 0) - (difference < 0);
}

static timing summarise(double *times, int32_t count, double per_trial) {
    qsort(times, (size_t)count, sizeof *times, compare_times);
    const double median = times[count / 2];
    double total = 0;
    for (int32_t index = 0; index < count; index++) {
        total += times[index];
    }
    return (timing){median / per_trial,
                    median > 0 ? (times[count * 3 / 4] - times[count / 4]) / median : 0,
                    times[count * 99 / 100] / per_trial, times[count - 1] / per_trial,
                    total / count / per_trial};
}

result race(contestant ours, contestant theirs, int32_t trials, double per_trial) {
    double *our_times = bench_allocate((size_t)trials + 1, sizeof(double));
    double *their_times = bench_allocate((size_t)trials + 1, sizeof(double));
    for (int32_t trial = 0; trial <= trials; trial++) {
        our_times[trial] = run_trial(ours, trial);
        their_times[trial] = theirs.run != NULL ? run_trial(theirs, trial) : 0;
    }
    const result outcome = {.ours = summarise(our_times + 1, trials, per_trial),
                            .theirs = summarise(their_times + 1, trials, per_trial)};
    free(our_times);
    free(their_times);
    return outcome;
}

result race_peer(contestant ours, const char *peer, contestant theirs, int32_t trials) {
    result outcome = race(ours, theirs.state != NULL ? theirs : (contestant){0}, trials, 1);
    outcome.peer = theirs.state != NULL ? peer : NULL;
    return outcome;
}
