/* What every call that controls units must withstand: bad arguments, no memory, and hostile saves.
 * The random match spoils the arguments that are not tried here. */
#include "tests/drill.h"
#include "tests/ledger.h"

#include "crowd/crowd.h"

#define REFUSED(call) FAILS(call, THRONG_INVALID_ARGUMENT)

static void refuse_settings(const drill *yard) {
    throng_unit_def good = soldier_of(0);
    good.position = in_world(yard, at(5, 5));
    throng_unit_def bad[] = {good, good, good, good, good, good, good, good};
    bad[0].facing.x = INFINITY;
    bad[1].turn_rate = -1;
    bad[2].collision_layer = THRONG_COLLISION_LAYERS;
    bad[3].priority = THRONG_MAX_UNIT_PRIORITY + 1;
    bad[4].uphill_drag = 1001;
    bad[5].mover.movement_class = THRONG_FLYING_CLASS + 1;
    bad[6].mover.movement_class = THRONG_TEAM_CLASS(1, 0);
    bad[7].mover.movement_class = THRONG_TEAM_CLASS(0, THRONG_MAX_PLAYERS);
    for (int index = 0; index < COUNT(bad); index++) {
        throng_unit unit;
        REFUSED(throng_crowd_add_unit(yard->crowd, &bad[index], &unit));
        REFUSED(throng_crowd_set_unit(yard->crowd, yard->units[0], &bad[index]));
    }
    const float too_fast = (THRONG_MAX_SPEED_CELLS + 1) * yard->cell;
    REFUSED(throng_crowd_set_speeds(yard->crowd, yard->units, (float[]){1, too_fast}, 2));
    REFUSED(throng_crowd_set_speeds(yard->crowd, yard->units, NULL, 2));
    REFUSED(
        throng_crowd_drive(yard->crowd, yard->units, (throng_vec2[]){{1, 0}, {0, too_fast}}, 2));
    REFUSED(throng_crowd_push(yard->crowd, yard->units, NULL, 2));
    REFUSED(throng_crowd_set_positions(yard->crowd, yard->units, NULL, 2));
    const throng_vec2 positions[] = {good.position, in_world(yard, at(-1, 5))};
    FAILS(throng_crowd_set_positions(yard->crowd, yard->units, positions, 2), THRONG_OUT_OF_BOUNDS);
}

static void refuse_orders(const drill *yard) {
    const throng_order_def legs[] = {move_to(yard, at(9, 9)), move_to(yard, at(9, 99))};
    REFUSED(throng_crowd_patrol(yard->crowd, yard->units, 2, legs, 1));
    REFUSED(throng_crowd_patrol(yard->crowd, yard->units, 2, NULL, 2));
    FAILS(throng_crowd_patrol(yard->crowd, yard->units, 2, legs, 2), THRONG_OUT_OF_BOUNDS);
    throng_engage_def def = throng_engage_default_def();
    FAILS(throng_crowd_engage(yard->crowd, yard->units, 2, &def), THRONG_STALE_HANDLE);
    def.target = yard->units[1];
    REFUSED(throng_crowd_engage(yard->crowd, yard->units, 2, &def));
    def.range = INFINITY;
    REFUSED(throng_crowd_engage(yard->crowd, yard->units, 1, &def));
    REFUSED(throng_crowd_engage(yard->crowd, yard->units, 1, NULL));
    REFUSED(throng_crowd_end_crossing(yard->crowd, yard->units, -1));
    FAILS(throng_grid_set_gate(yard->scene.grid, (throng_obstacle){0, 1}, 1, 1),
          THRONG_STALE_HANDLE);
}

static void refuse_questions(const drill *yard) {
    const throng_crowd *crowd = yard->crowd;
    throng_unit_filter filter = throng_unit_default_filter();
    throng_neighbour found;
    throng_path path;
    int32_t count = 0;
    REFUSED(throng_crowd_describe(crowd, yard->units, 1, NULL));
    REFUSED(throng_crowd_find_route(crowd, NULL, yard->units[0], &path));
    REFUSED(throng_crowd_find_nearest(crowd, at(NAN, 0), &filter, &found, 1, &count));
    REFUSED(throng_crowd_find_nearest(crowd, at(0, 0), &filter, NULL, 1, &count));
    REFUSED(throng_crowd_find_enemies(crowd, yard->units, 1, NULL, &found));
    filter.range = NAN;
    REFUSED(throng_crowd_find_enemies(crowd, yard->units, 1, &filter, &found));
    REFUSED(throng_crowd_find_under(crowd, throng_shape_circle(at(0, 0), -1), NULL, 0, &count));
    REFUSED(throng_crowd_events(crowd, NULL, &count));
    throng_placement placement;
    throng_placement_def def = {box_at(yard, 1, 1, 2, 2), {0, 0}, NULL, 1};
    REFUSED(throng_search_check_placement(yard->scene.search, &def, &placement));
    def = (throng_placement_def){def.shape, {THRONG_FLYING_CLASS, 0}, NULL, 0};
    FAILS(throng_search_check_placement(yard->scene.search, &def, &placement), THRONG_NOT_READY);
}

START_TEST(bad_arguments_change_nothing) {
    drill *yard = begin_drill(blank_world(30, 30), _i);
    enrol(yard, 2, at(5, 5), soldier_of(0));
    dispatch(yard, 0, 2, at(20, 20));
    dispatch_later(yard, 0, 2, at(20, 5));
    play_ticks(yard, 5);
    const throng_world live = world_of(yard);
    const world_hashes before = hash_world(&live);
    refuse_settings(yard);
    refuse_orders(yard);
    refuse_questions(yard);
    ck_assert_ptr_null(differing_module(before, hash_world(&live)));
    end_drill(yard);
}
END_TEST

/* Like RETRY, and the first try must leave the world as it was. */
#define RETRY_WHOLE(books, live, call)                                                             \
    do {                                                                                           \
        const world_hashes before = hash_world(live);                                              \
        const throng_status first = (call);                                                        \
        const bool has_failed = first == THRONG_OUT_OF_MEMORY;                                     \
        (books)->errors_seen += has_failed;                                                        \
        REQUIRE(!has_failed || differing_module(before, hash_world(live)) == NULL,                 \
                "%s left a trace", #call);                                                         \
        OK(has_failed ? (call) : first);                                                           \
    } while (0)

static void muster(ledger *books, const throng_world *live, throng_unit units[4]) {
    throng_obstacle gate;
    RETRY(books,
          throng_grid_add_obstacle(live->grid, throng_shape_rectangle(at(8, 0), at(9, 12)), &gate));
    throng_link_def ferry = {{14.5F, 6.5F}, {19.5F, 6.5F}, 1, false, 1, 0.3F, 0, 0};
    throng_link link;
    RETRY(books, throng_grid_add_link(live->grid, &ferry, &link));
    for (int index = 0; index < 4; index++) {
        throng_unit_def def = soldier_of(index == 3);
        def.position = at(index == 3 ? 27 : 4, 4 + index);
        def.mover.movement_class = index == 2 ? THRONG_FLYING_CLASS : 0;
        def.speed = 8;
        RETRY_WHOLE(books, live, throng_crowd_add_unit(live->crowd, &def, &units[index]));
    }
    RETRY_WHOLE(books, live, throng_grid_set_gate(live->grid, gate, 1, 0));
    RETRY_WHOLE(books, live,
                throng_crowd_set_positions(live->crowd, units, &(throng_vec2){3, 3}, 1));
    throng_order_def legs[2] = {throng_order_default_def(), throng_order_default_def()};
    legs[0].goal = throng_goal_point(at(12, 3));
    RETRY_WHOLE(books, live, throng_crowd_move(live->crowd, units, 3, legs));
    const throng_engage_def attack = {units[3], 3, 0, true};
    RETRY_WHOLE(books, live, throng_crowd_engage(live->crowd, units, 3, &attack));
    legs[0].goal = throng_goal_cells((throng_cell[]){{22, 1}, {23, 1}}, 2);
    legs[0].is_queued = true;
    legs[1].goal = throng_goal_cells((throng_cell[]){{22, 10}, {23, 10}}, 2);
    RETRY_WHOLE(books, live, throng_crowd_patrol(live->crowd, units, 3, legs, 2));
}

static void ask(ledger *books, const throng_world *live, throng_unit unit) {
    throng_search *search = NULL;
    RETRY(books, throng_search_create(throng_flow_graph(live->flow), &search));
    throng_path path;
    RETRY(books, throng_crowd_find_route(live->crowd, search, unit, &path));
    const throng_goal places[] = {throng_goal_point(at(2, 2)), throng_goal_point(at(25, 2))};
    const throng_placement_def def = {
        throng_shape_circle(at(14, 6), 2), {THRONG_TEAM_CLASS(0, 0), 0.4F}, places, 2};
    throng_placement placement;
    RETRY(books, throng_search_check_placement(search, &def, &placement));
    ck_assert(placement.cuts_off && path.reaches_goal);
    int32_t count = 0;
    RETRY(books, throng_crowd_find_under(live->crowd, def.shape, NULL, 0, &count));
    const throng_unit_filter filter = throng_unit_default_filter();
    throng_neighbour enemy;
    RETRY(books, throng_crowd_find_enemies(live->crowd, &unit, 1, &filter, &enemy));
    ck_assert(enemy.position.x == 27);
    throng_search_destroy(search);
}

/* No event may be lost to an update that fails and is made again. */
static void campaign(ledger *books) {
    world scene = blank_world(30, 12);
    paint_box(&scene, 16, 0, 2, 12, WALL);
    scene.def.runtime =
        (throng_runtime){.allocator = ledger_allocator(books), .jobs.worker_count = 1};
    throng_world live = {0};
    RETRY(books, throng_grid_create(&scene.def, &live.grid));
    RETRY(books, throng_flow_create(live.grid, &(throng_flow_def){0}, &live.flow));
    RETRY(books, throng_crowd_create(live.flow, NULL, &live.crowd));
    throng_unit units[4];
    muster(books, &live, units);
    int tally[EVENT_KINDS] = {0};
    for (int tick = 0; tick < 140; tick++) {
        REQUIRE(tick != 90 || tally[THRONG_EVENT_WAYPOINT] == 3,
                "refusing allocation %d lost an event", books->fail_at);
        OK(tick == 90 ? throng_crowd_remove_unit(live.crowd, units[3]) : THRONG_OK);
        throng_grid_update(live.grid);
        RETRY(books, throng_flow_update(live.flow, THRONG_NO_BUDGET));
        RETRY(books, throng_crowd_update(live.crowd, TICK));
        const throng_event *events = NULL;
        int32_t count = 0;
        OK(throng_crowd_events(live.crowd, &events, &count));
        while (count > 0) {
            tally[events[--count].kind]++;
        }
        if (tick == 3) {
            ask(books, &live, units[0]);
        }
    }
    REQUIRE(tally[THRONG_EVENT_WAYPOINT] >= 6 && tally[THRONG_EVENT_TARGET_GONE] == 3 &&
                tally[THRONG_EVENT_ENTERED_LINK] == 2 && tally[THRONG_EVENT_LEFT_LINK] == 2,
            "events went astray on refusing allocation %d", books->fail_at);
    throng_world_destroy(&live);
    free(scene.paint);
}

START_TEST(each_allocation_of_a_campaign_may_fail) {
    fail_each_allocation(campaign);
}
END_TEST

/* Returns false once there are no more ways. */
static bool corrupt(throng_crowd *crowd, int way) {
    tg_agent *agent = &crowd->agents.items[0];
    tg_unit *unit = tg_unit_of(crowd, agent);
    tg_brief *brief = &crowd->briefs.items[0];
    float *const numbers[] = {&agent->facing.x,
                              &unit->settings.top_speed,
                              &unit->settings.turn_rate,
                              &unit->settings.uphill_drag,
                              &unit->drive.x,
                              &unit->knock.y,
                              &unit->crossing.exit.x,
                              &unit->crossing.seconds_left,
                              &unit->depth,
                              &unit->closest,
                              &unit->baffled,
                              &tg_order_of(crowd, agent)->pace,
                              &brief->command.move.goal_low.x,
                              &brief->command.move.facing.y};
    uint8_t *const bytes[] = {&agent->collision.layer, &agent->collision.flies, &agent->priority,
                              &agent->turns_slowly,    &agent->feels_ground,    &agent->has_queue,
                              &agent->is_knocked,      &agent->is_crossing,     &agent->mode};
    uint32_t *const words[] = {&brief->command.kind,
                               (uint32_t *)&brief->order,
                               (uint32_t *)&brief->command.team,
                               &brief->command.move.formation,
                               &brief->command.pursuit.is_ranged,
                               &crowd->queues.items[0].items[0]};
    if (way < 2 * COUNT(numbers)) {
        *numbers[way / 2] = way % 2 ? NAN : -1e9F;
    } else if ((way -= 2 * COUNT(numbers)) < COUNT(bytes)) {
        *bytes[way] = 99;
    } else if ((way -= COUNT(bytes)) < COUNT(words)) {
        *words[way] = 99;
    } else {
        return false;
    }
    return true;
}

START_TEST(a_save_with_impossible_controls_is_refused) {
    drill *yard = begin_drill(blank_world(20, 20), 0);
    enrol(yard, 2, at(5, 5), soldier_of(0));
    dispatch(yard, 0, 2, at(15, 15));
    dispatch_later(yard, 0, 2, at(15, 5));
    const throng_world live = world_of(yard);
    for (int way = 0;; way++) {
        throng_world copy = copy_world(&live, NULL);
        if (!corrupt(copy.crowd, way)) {
            throng_world_destroy(&copy);
            break;
        }
        const saved save = save_world(&copy);
        throng_world restored;
        REQUIRE(throng_world_restore(save.bytes, save.size, NULL, &restored, NULL) ==
                    THRONG_BAD_FORMAT,
                "corruption %d was accepted", way);
        free(save.bytes);
        copy.crowd->agents.count = 0; /* so that destroying it does not follow their links */
        throng_world_destroy(&copy);
    }
    end_drill(yard);
}
END_TEST

void add_control_tests(Suite *suite) {
    TCase *group = add_case(suite, "control");
    tcase_add_loop_test(group, bad_arguments_change_nothing, 0, 2);
    tcase_add_test(group, each_allocation_of_a_campaign_may_fail);
    tcase_add_test(group, a_save_with_impossible_controls_is_refused);
}
