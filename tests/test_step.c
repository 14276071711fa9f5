/* The machinery of a large crowd's step: neighbour lists, reports, and sharing out the work. */
#include "tests/support.h"

#include "crowd/roll.h"

enum {
    HORDE = 5000,
    SQUAD = 125
};

#ifdef __x86_64__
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

/* Squads from packed to scattered, on a map much wider than the lattice's table. */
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

static double gap_between(const tg_unit *one, const tg_unit *other) {
    return distance(one->position, other->position) - one->radius - other->radius;
}

static void check_neighbours(const throng_crowd *crowd, int index, float range,
                             const tg_neighbours *lists) {
    const tg_unit *units = crowd->units.items;
    const int count = lists->counts[tg_place_in_task(index)];
    bool is_listed[HORDE] = {false};
    double furthest = -INFINITY;
    for (int place = 0; place < count; place++) {
        const uint32_t other =
            crowd->lattice.units.items[lists->ranks[tg_place_in_task(index)][place]];
        REQUIRE(other < HORDE && (int)other != index && !is_listed[other],
                "unit %d lists %u wrongly", index, other);
        is_listed[other] = true;
        furthest = fmax(furthest, gap_between(&units[index], &units[other]));
    }
    REQUIRE(furthest < range + 1e-3, "unit %d lists one out of range", index);
    const double horizon = count == TG_NEIGHBOURS ? furthest : range;
    for (int other = 0; other < crowd->units.count; other++) {
        REQUIRE(other == index || is_listed[other] ||
                    fabsf(units[other].position.x - units[index].position.x) > 12 ||
                    gap_between(&units[index], &units[other]) > horizon - 1e-3,
                "unit %d overlooks %d", index, other);
    }
}

START_TEST(each_unit_heeds_the_nearest_within_its_range) {
    horde *host = raise_horde(_i, (throng_runtime){.jobs.worker_count = 1 + 2 * _i});
    for (int done = 0; done < 10; done++) {
        tick(host);
    }
    const throng_crowd *crowd = host->crowd;
    int full = 0;
    for (int task = 0; task < tg_task_count(crowd); task++) {
        tg_roll coasting;
        tg_roll looking;
        tg_neighbours lists;
        float ranges[TG_UNITS_PER_TASK];
        tg_call_rolls(crowd, task, &coasting, &looking);
        for (int place = 0; place < looking.count; place++) {
            ranges[place] = crowd->units.items[looking.indices[place]].range;
        }
        TG_PICK_KERNEL(crowd->grid->runtime.simd, tg_gather_neighbours)(crowd, &looking, &lists);
        for (int place = 0; place < looking.count; place++) {
            check_neighbours(crowd, looking.indices[place], ranges[place], &lists);
            full += lists.counts[tg_place_in_task(looking.indices[place])] == TG_NEIGHBOURS;
        }
    }
    ck_assert_int_gt(full, 100);
    free_horde(host);
}
END_TEST

/* A speck inside nine larger units, each of which is nearer to its centre than its own edge is. */
START_TEST(a_unit_inside_others_heeds_the_nearest) {
    world scene = blank_world(20, 20);
    build_world(&scene);
    throng_crowd *crowd = NULL;
    OK(throng_crowd_create(scene.flow, NULL, &crowd));
    throng_unit_def def = throng_unit_default_def();
    for (int index = 0; index < 10; index++) {
        throng_unit unit;
        def.mover.radius = index < 9 ? 0.7F : 0.1F;
        def.position = at(10.5 - 0.05 * (9 - index), 10.5);
        OK(throng_crowd_add_unit(crowd, &def, &unit));
    }
    OK(tg_lattice_refresh(crowd));
    tg_roll coasting;
    tg_roll looking;
    tg_neighbours lists;
    tg_call_rolls(crowd, 0, &coasting, &looking);
    tg_gather_neighbours_scalar(crowd, &looking, &lists);
    check_neighbours(crowd, 9, 1, &lists);
    throng_crowd_destroy(crowd);
    free_world(&scene);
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

static uint64_t hash_after_meddling(throng_runtime runtime, bool forgets_reports) {
    horde *host = raise_horde(5, runtime);
    for (int round = 0; round < 18; round++) {
        tick(host);
        host->crowd->reports.count = forgets_reports ? 0 : host->crowd->reports.count;
        meddle(host, round % 6);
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
    tcase_add_test(group, a_unit_inside_others_heeds_the_nearest);
    tcase_add_test(group, runs_take_each_task_once);
}
