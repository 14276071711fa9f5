/* Placement checks, against really adding the obstacle. */
#include "tests/drill.h"

enum {
    WIDTH = 108,
    HEIGHT = 58,
    CELLS = WIDTH * HEIGHT,
    LINKS = 3,
    PLACES = 3
};

typedef struct site {
    drill *yard;
    int size;                            /* of the mover, in cells */
    int links[LINKS][2], places[PLACES]; /* cells */
} site;

/* Rooms with doors of many widths. Some walls lie on the sectors' borders. */
static world rooms(void) {
    world scene = blank_world(WIDTH, HEIGHT);
    for (int x = 24 + random_below(2); x < WIDTH - 5; x += 25) {
        paint_box(&scene, x, 0, 1 + random_below(2), HEIGHT, WALL);
        const int y = random_below(2) ? 44 + random_below(7) : random_below(HEIGHT - 8);
        paint_box(&scene, x, y, 2, 3 + random_below(7), 0);
    }
    for (int count = 0; count < 25; count++) {
        const throng_vec2 corner = random_point(&scene);
        paint_box(&scene, (int)corner.x, (int)corner.y, 1 + count % 3, 1 + count % 2,
                  count % 4 ? WALL : 7);
    }
    return scene;
}

/* A mover of even size stands on a cell's top-left corner, and one of odd size on its middle. */
static throng_vec2 stand_at(const site *job, int cell) {
    const double middle = job->size % 2 / 2.0;
    return at(cell % WIDTH + middle, floor((double)cell / WIDTH) + middle);
}

static throng_mover mover_of(const site *job) {
    return (throng_mover){0, ((float)job->size - 0.1F) / 2 * job->yard->cell};
}

/* It asks the library where the mover fits, which test_grid.c checks. */
static bool fits(const site *job, int cell) {
    const throng_vec2 wanted = in_world(job->yard, stand_at(job, cell));
    if (!is_open(&job->yard->scene, cell % WIDTH, cell / WIDTH)) {
        return false;
    }
    throng_vec2 nearest;
    OK(throng_graph_nearest_free(throng_flow_graph(job->yard->scene.flow), mover_of(job), wanted,
                                 &nearest));
    return distance(nearest, wanted) < 0.1;
}

static int draw_cell(const site *job) {
    int cell = 0;
    do {
        cell = random_below(CELLS);
    } while (!fits(job, cell));
    return cell;
}

static void flood(const site *job, const bool *is_free, int cell, bool *is_reached) {
    static int stack[5 * CELLS];
    int count = 0;
    for (stack[count++] = cell; count > 0;) {
        cell = stack[--count];
        if (cell < 0 || cell >= CELLS || !is_free[cell] || is_reached[cell]) {
            continue;
        }
        is_reached[cell] = true;
        stack[count++] = cell - WIDTH;
        stack[count++] = cell + WIDTH;
        stack[count++] = cell % WIDTH > 0 ? cell - 1 : -1;
        stack[count++] = cell % WIDTH < WIDTH - 1 ? cell + 1 : -1;
        for (int link = 0; link < LINKS; link++) {
            stack[count] = job->links[link][1];
            count += job->links[link][0] == cell;
        }
    }
}

/* A bit for each trip from one place to another that can be made. */
static int find_trips(const site *job) {
    static bool is_free[CELLS];
    for (int cell = 0; cell < CELLS; cell++) {
        is_free[cell] = fits(job, cell);
    }
    int trips = 0;
    for (int from = 0; from < PLACES; from++) {
        bool is_reached[CELLS] = {false};
        flood(job, is_free, job->places[from], is_reached);
        for (int to = 0; to < PLACES; to++) {
            trips |= (to != from && is_reached[job->places[to]]) << (from * PLACES + to);
        }
    }
    return trips;
}

static site make_site(int seed) {
    seed_random(seed);
    site job = {begin_drill(rooms(), seed / 5), 1 + seed % 5, {{0}}, {0}};
    OK(throng_graph_prepare(throng_flow_graph(job.yard->scene.flow), mover_of(&job)));
    for (int link = 0; link < LINKS; link++) {
        int *ends = job.links[link];
        ends[0] = draw_cell(&job);
        ends[1] = draw_cell(&job);
        add_link(&job.yard->scene, in_world(job.yard, stand_at(&job, ends[0])),
                 in_world(job.yard, stand_at(&job, ends[1])), 1, false);
    }
    for (int place = 0; place < PLACES; place++) {
        job.places[place] = draw_cell(&job);
    }
    settle(&job.yard->scene);
    return job;
}

/* Mostly by a door, a place or a link's end, where it may only just matter. */
static throng_shape draw_building(const site *job, throng_vec2 corners[3]) {
    const drill *yard = job->yard;
    throng_vec2 near = stand_at(
        job, random_below(2) ? job->places[0] : job->links[random_below(LINKS)][random_below(2)]);
    if (random_below(3) > 0) {
        do {
            const int x = 25 * (1 + random_below(4));
            near = at(x, random_below(HEIGHT));
        } while (!is_open(&yard->scene, (int)near.x, (int)near.y));
    }
    for (int index = 0; index < 3; index++) {
        const float x = near.x + random_between(-6, 6);
        corners[index] = in_world(yard, at(x, near.y + random_between(-6, 6)));
    }
    const throng_vec2 low = in_cells(yard, corners[0]);
    const float size = random_between(0.3F, 5);
    const throng_shape shapes[] = {throng_shape_polygon(corners, 3),
                                   throng_shape_circle(corners[0], size * yard->cell),
                                   box_at(yard, low.x, low.y - size, size, 2 * size)};
    return shapes[random_below(3)];
}

START_TEST(a_building_cuts_places_off_just_when_it_was_said_to) {
    const site job = make_site(_i);
    world *scene = &job.yard->scene;
    throng_goal places[PLACES];
    for (int place = 0; place < PLACES; place++) {
        places[place] = throng_goal_point(in_world(job.yard, stand_at(&job, job.places[place])));
    }
    const int trips = find_trips(&job);
    int cuts = 0;
    for (int trial = 0; trial < 30; trial++) {
        throng_vec2 corners[3];
        const throng_placement_def def = {draw_building(&job, corners), mover_of(&job), places,
                                          PLACES};
        throng_placement placement;
        OK(throng_search_check_placement(scene->search, &def, &placement));
        throng_obstacle obstacle;
        OK(throng_grid_add_obstacle(scene->grid, def.shape, &obstacle));
        settle(scene);
        REQUIRE(placement.cuts_off == (find_trips(&job) != trips), "trial %d was wrongly said %d",
                trial, placement.cuts_off);
        cuts += placement.cuts_off;
        OK(throng_grid_remove_obstacle(scene->grid, obstacle));
        settle(scene);
    }
    AT_LEAST(cuts, _i < 10); /* so that the usual seeds prove something */
    end_drill(job.yard);
}
END_TEST

static int count_open(const throng_grid *grid) {
    throng_class_info info;
    OK(throng_grid_describe_class(grid, 0, &info));
    return info.passable_count;
}

static int cells_lost_to(throng_grid *grid, throng_shape shape) {
    const int before = count_open(grid);
    throng_obstacle obstacle;
    OK(throng_grid_add_obstacle(grid, shape, &obstacle));
    throng_grid_update(grid);
    const int after = count_open(grid);
    OK(throng_grid_remove_obstacle(grid, obstacle));
    throng_grid_update(grid);
    return before - after;
}

static throng_placement check(const drill *yard, throng_placement_def def) {
    throng_placement placement;
    OK(throng_graph_prepare(throng_flow_graph(yard->scene.flow), def.mover));
    OK(throng_search_check_placement(yard->scene.search, &def, &placement));
    return placement;
}

/* It is free if it would block as many cells as on an empty map that reaches further all round. */
START_TEST(ground_is_free_where_a_building_would_block_only_open_cells) {
    const site job = make_site(_i * 6);
    world *scene = &job.yard->scene;
    throng_grid_def def = scene->def;
    def.paint = NULL;
    def.width += 40;
    def.height += 40;
    def.origin = in_world(job.yard, at(-20, -20));
    throng_grid *empty = NULL;
    OK(throng_grid_create(&def, &empty));
    int free_count = 0;
    for (int trial = 0; trial < 150; trial++) {
        throng_vec2 corners[3];
        const throng_shape shape = draw_building(&job, corners);
        const bool is_free = cells_lost_to(scene->grid, shape) == cells_lost_to(empty, shape);
        settle(scene);
        ck_assert(check(job.yard, (throng_placement_def){.shape = shape}).is_free == is_free);
        free_count += is_free;
    }
    WITHIN(free_count, 10, 100);
    throng_grid_destroy(empty);
    end_drill(job.yard);
}
END_TEST

START_TEST(buildings_gates_and_teams_count) {
    world scene = blank_world(60, 30);
    paint_box(&scene, 30, 4, 1, 22, WALL);
    paint_box(&scene, 8, 12, 4, 4, WALL);
    drill *yard = begin_drill(scene, _i);
    const throng_shape base = box_at(yard, 8, 12, 4, 4);
    const throng_goal places[] = {throng_goal_rectangle(base.low, base.high),
                                  throng_goal_circle(in_world(yard, at(50, 15)), 3 * yard->cell)};
    throng_placement_def def = {box_at(yard, 30, 0, 1, 4), {0, 0.4F * yard->cell}, places, 2};
    ck_assert(check(yard, def).is_free && !check(yard, def).cuts_off);
    throng_obstacle gate;
    OK(throng_grid_add_obstacle(yard->scene.grid, box_at(yard, 30, 26, 1, 4), &gate));
    ck_assert(!check(yard, (throng_placement_def){.shape = box_at(yard, 29, 27, 2, 2)}).is_free);
    OK(throng_grid_set_gate(yard->scene.grid, gate, 1 << 2, 0));
    settle(&yard->scene);
    ck_assert(check(yard, def).cuts_off);
    def.mover.movement_class = THRONG_TEAM_CLASS(0, 2);
    ck_assert(!check(yard, def).cuts_off);
    def.shape = box_at(yard, 29, 27, 2, 2);
    ck_assert(!check(yard, def).is_free);
    def.shape = box_at(yard, 12, 10, 3, 8);
    ck_assert(check(yard, def).is_free && !check(yard, def).cuts_off);
    def.shape = box_at(yard, 40, 0, 1, 30);
    ck_assert(check(yard, def).cuts_off);
    def.mover.movement_class = THRONG_FLYING_CLASS;
    ck_assert(!check(yard, def).cuts_off);
    end_drill(yard);
}
END_TEST

void add_placement_tests(Suite *suite) {
    TCase *group = add_case(suite, "placement");
    tcase_add_loop_test(group, a_building_cuts_places_off_just_when_it_was_said_to, 0,
                        10 * seed_multiple());
    tcase_add_loop_test(group, ground_is_free_where_a_building_would_block_only_open_cells, 0,
                        2 * seed_multiple());
    tcase_add_loop_test(group, buildings_gates_and_teams_count, 0, 2);
}
