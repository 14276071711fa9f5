/* The machinery of a large crowd's step: neighbour lists and sharing out the work. */
#include "tests/support.h"

#include "crowd/crowd.h"

enum {
    HORDE = 5000,
    SQUAD = 125
};

#ifdef TG_X86_64
#define FOUR_LANES THRONG_SIMD_SSE2
#else
#define FOUR_LANES THRONG_SIMD_BEST
#endif

typedef struct horde {
    world scene;
    throng_crowd *crowd;
    throng_unit units[HORDE];
} horde;

static void send_squad(const horde *host, int squad) {
    throng_order_def def = throng_order_default_def();
    def.goal = throng_goal_point(random_open_point(&host->scene));
    OK(throng_crowd_move(host->crowd, host->units + squad * SQUAD, SQUAD, &def));
}

static void add_unit(horde *host, int index, throng_vec2 position) {
    throng_unit_def def = throng_unit_default_def();
    def.position = at(fmin(fmax(position.x, 1), host->scene.width - 1),
                      fmin(fmax(position.y, 1), host->scene.height - 1));
    def.mover.radius = index % 2000 == 7 ? 3.5F
                       : index % 40 == 0 ? 1.2F
                                         : 0.3F + 0.1F * (float)(index % 2);
    def.player = index / SQUAD % 2;
    OK(throng_crowd_add_unit(host->crowd, &def, &host->units[index]));
}

/* Squads from packed to scattered, on a map much wider than the spatial hash's table. */
static horde *raise_horde(int seed, throng_runtime runtime) {
    seed_random(seed);
    horde *host = allocate(1, sizeof *host);
    host->scene = blank_world(330, 120);
    host->scene.def.runtime = runtime;
    for (int box = 0; box < 30; box++) {
        const int x = random_below(330);
        paint_box(&host->scene, x, random_below(120), 6, 3, WALL);
    }
    build_world(&host->scene);
    OK(throng_crowd_create(host->scene.flow, NULL, &host->crowd));
    for (int squad = 0; squad < HORDE / SQUAD; squad++) {
        const throng_vec2 camp = random_open_point(&host->scene);
        const float spread = 3 + (float)(squad * squad) / 40;
        for (int index = squad * SQUAD; index < (squad + 1) * SQUAD; index++) {
            const float x = camp.x + random_between(-spread, spread);
            add_unit(host, index, at(x, camp.y + random_between(-spread, spread)));
        }
        send_squad(host, squad);
    }
    return host;
}

static void free_horde(horde *host) {
    throng_crowd_destroy(host->crowd);
    free_world(&host->scene);
    free(host);
}

static void tick(horde *host) {
    settle(&host->scene);
    OK(throng_crowd_update(host->crowd, 0.05F));
}

static double gap_between(const tg_agent *one, const tg_agent *other) {
    return distance(one->position, other->position) - one->radius - other->radius;
}

/* At the edge of a group it sees those with other orders from further off. */
static double sight_of(const tg_agent *agent, const tg_agent *other, double range) {
    return agent->is_exposed && other->order != agent->order ? fmax(range, TG_QUIET_GAP) : range;
}

/* It lists all in its sight, or else none is left out that is nearer by more than a stride.
 * Returns whether the list was full. */
static bool check_neighbours(const throng_crowd *crowd, int index, double range,
                             const tg_neighbours *lists) {
    const tg_agent *agents = crowd->agents.items;
    bool is_listed[HORDE] = {false};
    double furthest = -INFINITY;
    int count = 0;
    for (; count < lists->most && lists->agents[count][index % TG_BATCH] != HORDE; count++) {
        const int other = lists->agents[count][index % TG_BATCH];
        REQUIRE(other < HORDE && other != index && !is_listed[other], "%d lists %d", index, other);
        is_listed[other] = true;
        const double gap = gap_between(&agents[index], &agents[other]);
        REQUIRE(gap < sight_of(&agents[index], &agents[other], range) + 1e-3,
                "%d lists one out of sight", index);
        furthest = fmax(furthest, gap);
    }
    const bool is_full = count == TG_MOST_NEIGHBOURS;
    const double limit = is_full ? furthest - crowd->step.discs.items[index].stride : INFINITY;
    for (int other = 0; other < HORDE; other++) {
        const double horizon = fmin(limit, sight_of(&agents[index], &agents[other], range));
        REQUIRE(other == index || is_listed[other] ||
                    fabsf(agents[other].position.x - agents[index].position.x) > 12 ||
                    gap_between(&agents[index], &agents[other]) > horizon - 1e-3,
                "%d overlooks %d", index, other);
    }
    return is_full;
}

START_TEST(each_unit_heeds_the_nearest_within_its_range) {
    horde *host = raise_horde(_i, (throng_runtime){.jobs.worker_count = 1 + 2 * _i});
    for (int done = 0; done < 10; done++) {
        tick(host);
    }
    throng_crowd *crowd = host->crowd;
    for (int index = 0; index < HORDE; index++) {
        crowd->agents.items[index].coasting = 0;
    }
    for (int first = 0; first < HORDE; first += TG_AGENTS_PER_TASK) {
        tg_prefer(crowd, 0.05F, first, tg_min(first + TG_AGENTS_PER_TASK, HORDE));
    }
    int full = 0;
    for (int first = 0; first < HORDE; first += TG_BATCH) {
        const float range = 0.5F + 0.5F * (float)(first / TG_BATCH % 7);
        for (int index = first; index < first + TG_BATCH; index++) {
            crowd->step.intents.items[index].range = range;
        }
        tg_neighbours lists;
        TG_PICK_KERNEL(crowd->grid->runtime.simd, tg_find_neighbours)(crowd, first, &lists);
        for (int index = first; index < first + TG_BATCH; index++) {
            full += tg_is_moving(&crowd->agents.items[index]) &&
                    check_neighbours(crowd, index, range, &lists);
        }
    }
    ck_assert(full > 100 && full < HORDE - 1000);
    free_horde(host);
}
END_TEST

/* One of each kind of call that changes units between ticks. */
static void meddle(horde *host, int kind) {
    const int squad = random_below(HORDE / SQUAD);
    const int index = squad * SQUAD + random_below(SQUAD - 9);
    throng_unit_def def;
    OK(throng_crowd_get_unit(host->crowd, host->units[index], &def));
    if (kind == 0) {
        send_squad(host, squad);
    } else if (kind == 1) {
        OK(throng_crowd_stop(host->crowd, host->units + index, 9));
    } else if (kind == 2) {
        OK(throng_crowd_hold(host->crowd, host->units + index, 9));
    } else if (kind == 3) {
        OK(throng_crowd_pursue(host->crowd, host->units + index + 1, 8, host->units[index], 0));
    } else if (kind == 4) {
        def.mover.radius += 0.01F;
        OK(throng_crowd_set_unit(host->crowd, host->units[index], &def));
    } else {
        OK(throng_crowd_remove_unit(host->crowd, host->units[index]));
        tick(host);
        add_unit(host, index, def.position);
    }
}

static uint64_t hash_after_meddling(throng_runtime runtime, bool sorts_often) {
    horde *host = raise_horde(5, runtime);
    for (int round = 0; round < 18; round++) {
        tick(host);
        meddle(host, round % 6);
        if (sorts_often) {
            tg_hash_rebuild(host->crowd);
        }
    }
    const uint64_t hash = throng_crowd_hash(host->crowd);
    free_horde(host);
    return hash;
}

START_TEST(a_large_crowd_is_the_same_however_its_work_is_done) {
    const throng_runtime runtimes[] = {{.jobs.worker_count = 1},
                                       {.jobs.worker_count = 2},
                                       {.jobs = backward_jobs(&(int32_t){3})},
                                       {.jobs = backward_jobs(&(int32_t){40})},
                                       {.jobs.worker_count = 1, .simd = THRONG_SIMD_SCALAR},
                                       {.jobs.worker_count = 1, .simd = FOUR_LANES}};
    const uint64_t afresh = hash_after_meddling(runtimes[0], true);
    for (int index = 0; index < COUNT(runtimes); index++) {
        REQUIRE(hash_after_meddling(runtimes[index], false) == afresh, "runtime %d differs", index);
    }
}
END_TEST

static void count_call(void *context, int32_t index, int32_t worker) {
    (void)worker;
    ((int *)context)[index]++;
}

START_TEST(runs_take_each_task_once) {
    for (int count = 0; count < 400; count++) {
        const throng_runtime runtime = {.jobs = backward_jobs(&(int32_t){1 + count % 7})};
        int calls[401] = {0};
        tg_parallel_runs(&runtime, count_call, calls, count);
        for (int index = 0; index <= 400; index++) {
            REQUIRE(calls[index] == (index < count), "task %d of %d", index, count);
        }
    }
}
END_TEST

void add_step_tests(Suite *suite) {
    TCase *group = add_case(suite, "step");
    tcase_add_loop_test(group, each_unit_heeds_the_nearest_within_its_range, 0, 2);
    tcase_add_test(group, a_large_crowd_is_the_same_however_its_work_is_done);
    tcase_add_test(group, runs_take_each_task_once);
}
