#include "tests/drill.h"

drill *begin_drill(world scene, int variant) {
    drill *yard = allocate(1, sizeof *yard);
    yard->scene = scene;
    yard->scene.def.cell_size = yard->cell = variant % 2 == 1 ? 2.5F : 1;
    yard->scene.def.origin = variant % 2 == 1 ? at(-70, 33) : at(0, 0);
    yard->scene.def.runtime.jobs.worker_count = 1;
    build_world(&yard->scene);
    OK(throng_crowd_create(yard->scene.flow, NULL, &yard->crowd));
    return yard;
}

void end_drill(drill *yard) {
    throng_crowd_destroy(yard->crowd);
    free_world(&yard->scene);
    free(yard);
}

throng_world world_of(const drill *yard) {
    return (throng_world){yard->scene.grid, yard->scene.flow, yard->crowd, NULL};
}

throng_vec2 in_world(const drill *yard, throng_vec2 point) {
    const throng_vec2 origin = yard->scene.def.origin;
    return at(origin.x + point.x * yard->cell, origin.y + point.y * yard->cell);
}

throng_vec2 in_cells(const drill *yard, throng_vec2 point) {
    const throng_vec2 origin = yard->scene.def.origin;
    return at((point.x - origin.x) / yard->cell, (point.y - origin.y) / yard->cell);
}

throng_shape box_at(const drill *yard, double x, double y, double width, double height) {
    return throng_shape_rectangle(in_world(yard, at(x, y)),
                                  in_world(yard, at(x + width, y + height)));
}

static void read_trooper(drill *yard, int index) {
    trooper *one = &yard->troops[index];
    OK(throng_crowd_read(yard->crowd, &yard->units[index], 1, &one->position, &one->velocity,
                         &one->state));
    OK(throng_crowd_describe(yard->crowd, &yard->units[index], 1, &one->info));
    one->position = in_cells(yard, one->position);
    one->velocity = at(one->velocity.x / yard->cell, one->velocity.y / yard->cell);
}

int enrol(drill *yard, int count, throng_vec2 centre, throng_unit_def def) {
    const int first = yard->count;
    REQUIRE(first + count <= DRILL_LIMIT, "too many units");
    throng_unit_def scaled = def;
    scaled.mover.radius *= yard->cell;
    scaled.speed *= yard->cell;
    scaled.acceleration *= yard->cell;
    throng_vec2 places[DRILL_LIMIT];
    OK(throng_crowd_find_room(yard->crowd, scaled.mover, in_world(yard, centre), count, places));
    for (; yard->count < first + count; yard->count++) {
        scaled.position = places[yard->count - first];
        scaled.user = (uint64_t)yard->count << 32;
        OK(throng_crowd_add_unit(yard->crowd, &scaled, &yard->units[yard->count]));
        yard->troops[yard->count] = (trooper){.def = def};
        read_trooper(yard, yard->count);
    }
    return first;
}

throng_unit_def soldier_of(int player) {
    throng_unit_def def = throng_unit_default_def();
    def.player = player;
    return def;
}

void remove_last(drill *yard) {
    OK(throng_crowd_remove_unit(yard->crowd, yard->units[--yard->count]));
}

throng_order_def move_to(const drill *yard, throng_vec2 goal) {
    throng_order_def def = throng_order_default_def();
    def.goal = throng_goal_point(in_world(yard, goal));
    return def;
}

void dispatch(const drill *yard, int first, int count, throng_vec2 goal) {
    const throng_order_def def = move_to(yard, goal);
    OK(throng_crowd_move(yard->crowd, yard->units + first, count, &def));
}

void dispatch_later(const drill *yard, int first, int count, throng_vec2 goal) {
    throng_order_def def = move_to(yard, goal);
    def.is_queued = true;
    OK(throng_crowd_move(yard->crowd, yard->units + first, count, &def));
}

static void update_world(const throng_world *live) {
    throng_grid_update(live->grid);
    OK(throng_flow_update(live->flow, THRONG_NO_BUDGET));
    OK(throng_crowd_update(live->crowd, TICK));
}

static void tally_events(drill *yard) {
    const throng_event *events = NULL;
    int32_t count = 0;
    OK(throng_crowd_events(yard->crowd, &events, &count));
    for (const throng_event *event = events; count > 0; event++, count--) {
        const int index = (int)(event->user >> 32);
        REQUIRE(index < yard->count &&
                    memcmp(&event->unit, &yard->units[index], sizeof event->unit) == 0,
                "an event has the wrong user value");
        yard->troops[index].events[event->kind]++;
    }
}

/* A state that a unit has left and regained within an update is announced again only if it has
 * begun on another order. */
static void check_events(const drill *yard, const trooper *before, const trooper *now) {
    static const throng_unit_state states[] = {THRONG_UNIT_ARRIVED, THRONG_UNIT_NEAREST,
                                               THRONG_UNIT_STUCK};
    int news[EVENT_KINDS];
    for (int kind = 0; kind < EVENT_KINDS; kind++) {
        news[kind] = now->events[kind] - before->events[kind];
    }
    const bool moved_on = before->info.queued_count > 0 && news[THRONG_EVENT_WAYPOINT] > 0;
    for (int kind = 0; kind < COUNT(states); kind++) {
        REQUIRE(news[kind] ==
                    (now->state == states[kind] && (before->state != now->state || moved_on)),
                "tick %d: %d events of kind %d, from state %d to %d", yard->ticks, news[kind], kind,
                before->state, now->state);
    }
    REQUIRE(news[THRONG_EVENT_ENTERED_LINK] - news[THRONG_EVENT_LEFT_LINK] ==
                (now->state == THRONG_UNIT_CROSSING) - (before->state == THRONG_UNIT_CROSSING),
            "tick %d: the events of a link do not pair up", yard->ticks);
}

/* Only painted walls count, since a gate is no wall to some. */
static bool touches_paint(const world *scene, throng_vec2 point, double radius) {
    bool touches = false;
    for (int y = (int)floor(point.y - radius); y <= point.y + radius; y++) {
        for (int x = (int)floor(point.x - radius); x <= point.x + radius; x++) {
            const bool is_wall = x < 0 || y < 0 || x >= scene->width || y >= scene->height ||
                                 scene->paint[y * scene->width + x] == WALL;
            touches |= is_wall && distance(point, at(fmin(fmax(point.x, x), x + 1),
                                                     fmin(fmax(point.y, y), y + 1))) < radius;
        }
    }
    return touches;
}

static void check_motion(const drill *yard, const trooper *before, const trooper *now) {
    const double turn = angle_between(before->info.facing, now->info.facing);
    REQUIRE(now->def.turn_rate == 0 || turn < now->def.turn_rate * TICK * 1.001,
            "tick %d: a unit turned at %g times its rate", yard->ticks,
            turn / TICK / now->def.turn_rate);
    REQUIRE(fabs(distance(now->info.facing, at(0, 0)) - 1) < 1e-5, "a facing is not of length 1");
    REQUIRE(now->def.mover.movement_class == THRONG_FLYING_CLASS ||
                !touches_paint(&yard->scene, now->position, now->def.mover.radius - 0.01),
            "tick %d: a unit at %g, %g is in a wall", yard->ticks, now->position.x,
            now->position.y);
}

void play_ticks(drill *yard, int ticks) {
    static trooper before[DRILL_LIMIT];
    const throng_world live = world_of(yard);
    for (int index = 0; index < yard->count; index++) {
        read_trooper(yard, index);
    }
    for (; ticks > 0; ticks--, yard->ticks++) {
        memcpy(before, yard->troops, (size_t)yard->count * sizeof *before);
        update_world(&live);
        tally_events(yard);
        for (int index = 0; index < yard->count; index++) {
            read_trooper(yard, index);
            check_events(yard, &before[index], &yard->troops[index]);
            check_motion(yard, &before[index], &yard->troops[index]);
        }
    }
}

double play_to_rest(drill *yard, double most_seconds) {
    for (int ticks = 1;; ticks++) {
        play_ticks(yard, 1);
        const int busy = count_in_state(yard, THRONG_UNIT_MOVING) +
                         count_in_state(yard, THRONG_UNIT_STUCK) +
                         count_in_state(yard, THRONG_UNIT_CROSSING);
        if (busy == 0) {
            return (double)ticks * TICK;
        }
        REQUIRE((double)ticks * TICK < most_seconds, "%d units are still on their way after %g s",
                busy, most_seconds);
    }
}

void play_through_save(drill *yard, int ticks) {
    throng_world original = world_of(yard);
    throng_restore_def def = throng_restore_default_def();
    def.runtime.jobs.worker_count = 1;
    const throng_world copy = copy_world(&original, &def);
    throng_search_destroy(yard->scene.search);
    OK(throng_search_create(throng_flow_graph(copy.flow), &yard->scene.search));
    yard->scene.grid = copy.grid;
    yard->scene.flow = copy.flow;
    yard->crowd = copy.crowd;
    play_ticks(yard, ticks);
    for (; ticks > 0; ticks--) {
        update_world(&original);
    }
    const char *module = differing_module(hash_world(&original), hash_world(&copy));
    REQUIRE(module == NULL, "the restored %s has drifted", module);
    throng_world_destroy(&original);
}

int count_in_state(const drill *yard, throng_unit_state state) {
    int count = 0;
    EACH_TROOPER(yard, one) {
        count += one->state == state;
    }
    return count;
}

int count_events(const drill *yard, throng_event_kind kind) {
    int count = 0;
    EACH_TROOPER(yard, one) {
        count += one->events[kind];
    }
    return count;
}

throng_vec2 centre_of(const drill *yard, int first, int count) {
    throng_vec2 sum = {0, 0};
    for (const trooper *one = yard->troops + first; one < yard->troops + first + count; one++) {
        sum = at(sum.x + one->position.x, sum.y + one->position.y);
    }
    return at((double)sum.x / count, (double)sum.y / count);
}

double speed_of(const trooper *one) {
    return distance(one->velocity, at(0, 0));
}

double gap_between(const trooper *one, const trooper *other) {
    return distance(one->position, other->position) - one->def.mover.radius -
           other->def.mover.radius;
}

double least_gap(const drill *yard, int few) {
    double least = INFINITY;
    for (int one = few; one < yard->count; one++) {
        for (int other = 0; other < (few > 0 ? few : one); other++) {
            least = fmin(least, gap_between(&yard->troops[one], &yard->troops[other]));
        }
    }
    return least;
}

double angle_between(throng_vec2 first, throng_vec2 second) {
    return fabs(atan2((double)first.x * second.y - (double)first.y * second.x,
                      (double)first.x * second.x + (double)first.y * second.y));
}

void require_within(double value, double low, double high, const char *what, const char *file,
                    int line) {
    REQUIRE(value >= low && value <= high, "%s:%d: %s is %g, not from %g to %g", file, line, what,
            value, low, high);
}
