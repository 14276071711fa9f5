/* The script commands that give orders. */
#include "cli/sim.h"

#include "io/text.h"

#include <math.h>
#include <string.h>

static bool read_formation(const char *word, throng_formation *formation) {
    static const char *const formations[] = {"patch", "line", "box", "keep"};
    for (*formation = 0; *formation <= THRONG_FORMATION_KEEP; ++*formation) {
        if (tg_word_is(word, formations[*formation])) {
            return true;
        }
    }
    return complain("expected formation=patch|line|box|keep, not '%s'", word);
}

static bool read_order_setting(const sim *run, const char *word, throng_order_def *def) {
    const char *value = setting_of(word, "spacing");
    if (value != NULL) {
        return read_real(value, "spacing", 1, 100, &def->spacing);
    }
    value = setting_of(word, "formation");
    if (value != NULL) {
        return read_formation(value, &def->formation);
    }
    value = setting_of(word, "facing");
    if (value != NULL) {
        return read_direction(value, "facing", &def->facing);
    }
    value = setting_of(word, "level");
    if (value != NULL) {
        return read_level(run, value, &def->goal.level);
    }
    value = setting_of(word, "pace");
    if (value != NULL) {
        def->keeps_pace = true;
        return tg_word_is(value, "slowest") || complain("expected pace=slowest, not '%s'", word);
    }
    value = setting_of(word, "queue");
    return value != NULL ? read_flag(value, "queue", &def->is_queued)
                         : complain("unknown setting '%s'", word);
}

static bool read_order_settings(const sim *run, line given, int32_t first, throng_order_def *def) {
    *def = throng_order_default_def();
    bool fine = true;
    for (int32_t index = first; fine && index < given.count; index++) {
        fine = read_order_setting(run, given.words[index], def);
    }
    return fine;
}

bool do_move(sim *run, line given) {
    group *units = NULL;
    throng_vec2 goal = {0, 0};
    throng_order_def def;
    if (!need_group(run, given.words[0], &units) || !read_place(run, given.words + 1, &goal) ||
        !read_order_settings(run, given, 3, &def)) {
        return false;
    }
    def.goal = goal_at_place((throng_place){goal, def.goal.level});
    return succeeded(throng_crowd_move(run->crowd, units->units, units->count, &def), "move");
}

bool do_patrol(sim *run, line given) {
    int32_t end = 1;
    while (end < given.count && strchr(given.words[end], '=') == NULL) {
        end++;
    }
    group *units = NULL;
    throng_order_def legs[MOST_WORDS / 2];
    bool fine = need_group(run, given.words[0], &units) &&
                ((end >= 5 && end % 2 == 1) ||
                 complain("a patrol needs two or more places, each as X Y")) &&
                read_order_settings(run, given, end, &legs[0]);
    for (int32_t word = 1; fine && word < end; word += 2) {
        throng_vec2 place = {0, 0};
        fine = read_place(run, given.words + word, &place);
        legs[word / 2] = legs[0];
        legs[word / 2].goal = goal_at_place((throng_place){place, legs[0].goal.level});
    }
    return fine &&
           succeeded(throng_crowd_patrol(run->crowd, units->units, units->count, legs, end / 2),
                     "patrol");
}

/* Each length is below 0 until it is given. */
static bool read_pursuit_setting(const char *word, throng_engage_def *def, float *distance) {
    const char *value = setting_of(word, "distance");
    if (value != NULL) {
        return read_real(value, "distance", 0, THRONG_MAX_SIDE, distance);
    }
    value = setting_of(word, "range");
    if (value != NULL) {
        return read_real(value, "range", 0, THRONG_MAX_SIDE, &def->range);
    }
    value = setting_of(word, "queue");
    return value != NULL ? read_flag(value, "queue", &def->is_queued)
                         : complain("unknown setting '%s'", word);
}

bool do_pursue(sim *run, line given) {
    group *units = NULL;
    group *target = NULL;
    throng_engage_def def = throng_engage_default_def();
    float distance = def.range = -1;
    bool fine = need_group(run, given.words[0], &units) &&
                need_group(run, given.words[1], &target) &&
                (units != target || complain("a group cannot pursue itself"));
    for (int32_t index = 2; fine && index < given.count; index++) {
        fine = read_pursuit_setting(given.words[index], &def, &distance);
    }
    if (!fine) {
        return false;
    }
    def.target = target->units[0];
    if (def.range >= 0) {
        return (distance < 0 || complain("give a range or a distance, not both")) &&
               succeeded(throng_crowd_engage(run->crowd, units->units, units->count, &def),
                         "pursue");
    }
    return (!def.is_queued || complain("only a pursuit with a range can be queued")) &&
           succeeded(throng_crowd_pursue(run->crowd, units->units, units->count, def.target,
                                         fmaxf(distance, 0)),
                     "pursue");
}

typedef throng_status velocity_call(throng_crowd *crowd, const throng_unit *units,
                                    const throng_vec2 *velocities, int32_t count);

static bool give_velocity(sim *run, line given, velocity_call *call, const char *what) {
    group *units = NULL;
    throng_vec2 velocity = {0, 0};
    bool fine = need_group(run, given.words[0], &units) &&
                read_real(given.words[1], "VX", -THRONG_MAX_SPEED_CELLS, THRONG_MAX_SPEED_CELLS,
                          &velocity.x) &&
                read_real(given.words[2], "VY", -THRONG_MAX_SPEED_CELLS, THRONG_MAX_SPEED_CELLS,
                          &velocity.y) &&
                (hypotf(velocity.x, velocity.y) <= THRONG_MAX_SPEED_CELLS ||
                 complain("no speed is above %d", THRONG_MAX_SPEED_CELLS));
    for (int32_t index = 0; fine && index < units->count; index++) {
        fine = succeeded(call(run->crowd, &units->units[index], &velocity, 1), what);
    }
    return fine;
}

bool do_push(sim *run, line given) {
    return give_velocity(run, given, throng_crowd_push, "push");
}

bool do_drive(sim *run, line given) {
    return give_velocity(run, given, throng_crowd_drive, "drive");
}

bool do_hold(sim *run, line given) {
    group *units = NULL;
    return need_group(run, given.words[0], &units) &&
           succeeded(throng_crowd_hold(run->crowd, units->units, units->count), "hold");
}

bool do_stop(sim *run, line given) {
    group *units = NULL;
    return need_group(run, given.words[0], &units) &&
           succeeded(throng_crowd_stop(run->crowd, units->units, units->count), "stop");
}
