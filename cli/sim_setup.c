/* The script commands that begin a map, and add and remove its units. */
#include "cli/sim.h"

#include "io/text.h"

#include <stdlib.h>

enum {
    GHOST_LAYER = 1
};

static bool populate(sim *run) {
    return succeeded(throng_crowd_create(run->scene->flow, NULL, &run->crowd), "make the crowd");
}

bool do_map(sim *run, line given) {
    options settings;
    if (!options_parse(&settings, WITH_TERRAIN, given.words, given.count)) {
        return false;
    }
    if (settings.operand_count != 1) {
        return complain("usage: map PATH [terrain options]");
    }
    settings.values[OPTION_THREADS] = run->given->values[OPTION_THREADS];
    settings.values[OPTION_SIMD] = run->given->values[OPTION_SIMD];
    if (option_given(&settings, OPTION_COSTS)) {
        settings.values[OPTION_COSTS].text =
            script_relative(run, settings.values[OPTION_COSTS].text);
    }
    sim_forget(run);
    return world_open(run->scene, &settings, script_relative(run, settings.operands[0])) &&
           populate(run);
}

static bool read_terrain_settings(line given, int32_t *seed, option_value *decks) {
    bool fine = true;
    for (int32_t index = 3; fine && index < given.count; index++) {
        const char *seed_text = setting_of(given.words[index], "seed");
        const char *decks_text = setting_of(given.words[index], "decks");
        if (decks_text != NULL) {
            int32_t count = 0;
            fine = read_whole(decks_text, "decks", 0, THRONG_MAX_DECK_SECTORS, &count);
            *decks = (option_value){.text = decks_text, .first = count};
        } else {
            fine = seed_text != NULL ? read_whole(seed_text, "seed", 0, INT32_MAX, seed)
                                     : complain("unknown setting '%s'", given.words[index]);
        }
    }
    return fine;
}

bool do_terrain(sim *run, line given) {
    static const char *const styles[] = {"hills", "cliffs", "maze", "flat"};
    throng_terrain_def def = throng_terrain_default_def();
    int32_t style = 0;
    while (style < 4 && !tg_word_is(given.words[0], styles[style])) {
        style++;
    }
    options settings = *run->given;
    int32_t seed = 1;
    if (!(style < 4 || complain("unknown style '%s'", given.words[0])) ||

        !read_whole(given.words[1], "WIDTH", 1, THRONG_MAX_SIDE, &def.width) ||
        !read_whole(given.words[2], "HEIGHT", 1, THRONG_MAX_SIDE, &def.height) ||
        !read_terrain_settings(given, &seed, &settings.values[OPTION_DECKS])) {
        return false;
    }
    def.seed = (uint64_t)seed;
    def.style = (throng_terrain_style)(style % 3);
    def.relief = style == 3 ? 0 : def.relief;
    sim_forget(run);
    return generate_map(run->scene, &def) && world_build(run->scene, &settings) && populate(run);
}

static bool read_control_setting(const char *word, throng_unit_def *def) {
    bool is_set = false;
    const char *value = setting_of(word, "turn");
    if (value != NULL) {
        const bool fine = read_real(value, "turn", 0, 1e6, &def->turn_rate);
        def->turn_rate /= DEGREES_IN_RADIAN;
        return fine;
    }
    value = setting_of(word, "flies");
    if (value != NULL) {
        const bool fine = read_flag(value, "flies", &is_set);
        def->mover.movement_class = is_set ? THRONG_FLYING_CLASS : 0;
        return fine;
    }
    value = setting_of(word, "ghost");
    if (value != NULL) {
        const bool fine = read_flag(value, "ghost", &is_set);
        def->collision_layer = is_set ? GHOST_LAYER : 0;
        def->passes_friends = (uint32_t)is_set << GHOST_LAYER;
        return fine;
    }
    value = setting_of(word, "priority");
    if (value != NULL) {
        return read_whole(value, "priority", 0, THRONG_MAX_UNIT_PRIORITY, &def->priority);
    }
    value = setting_of(word, "facing");
    return value != NULL ? read_direction(value, "facing", &def->facing)
                         : complain("unknown setting '%s'", word);
}

static bool read_unit_setting(const sim *run, const char *word, throng_unit_def *def) {
    const char *value = setting_of(word, "radius");
    if (value != NULL) {
        return read_real(value, "radius", 0.01, THRONG_MAX_RADIUS_CELLS, &def->mover.radius);
    }
    value = setting_of(word, "speed");
    if (value != NULL) {
        return read_real(value, "speed", 0, THRONG_MAX_SPEED_CELLS, &def->speed);
    }
    value = setting_of(word, "acceleration");
    if (value != NULL) {
        return read_real(value, "acceleration", 1e-3, 1e9, &def->acceleration);
    }
    value = setting_of(word, "player");
    if (value != NULL) {
        return read_whole(value, "player", 0, THRONG_MAX_PLAYERS - 1, &def->player);
    }
    value = setting_of(word, "slowed");
    if (value != NULL) {
        return read_flag(value, "slowed", &def->is_slowed_by_cost);
    }
    value = setting_of(word, "uphill");
    if (value != NULL) {
        return read_real(value, "uphill", 0, 1000, &def->uphill_drag);
    }
    value = setting_of(word, "level");
    return value != NULL ? read_level(run, value, &def->level) : read_control_setting(word, def);
}

/* Spawning into a group that exists adds to it. */
static group *provide_group(sim *run, const char *word) {
    group *found = find_group(run, word);
    name title;
    if (found != NULL || !read_name(word, &title) ||
        !resize(&run->groups, run->group_count + 1, sizeof *run->groups)) {
        return found;
    }
    run->groups[run->group_count] = (group){.title = title};
    return &run->groups[run->group_count++];
}

static bool add_units(sim *run, group *units, throng_unit_def def, throng_viewer_def eyes,
                      throng_place *places, int32_t count) {
    const throng_status status = throng_crowd_find_room_at(
        run->crowd, def.mover, (throng_place){def.position, def.level}, count, places);
    if (status == THRONG_NOT_FOUND) {
        return complain("there is no room for %d units around %g,%g", (int)count,
                        (double)def.position.x, (double)def.position.y);
    }
    bool fine = succeeded(status, "find room") &&
                resize(&units->units, units->count + count, sizeof *units->units) &&
                resize(&units->members, units->count + count, sizeof *units->members);
    for (int32_t index = 0; fine && index < count; index++) {
        def.position = places[index].position;
        def.level = places[index].level;
        fine = succeeded(throng_crowd_add_unit(run->crowd, &def, &units->units[units->count]),
                         "add a unit");
        units->members[units->count] =
            (member){.number = run->spawned++, .radius = def.mover.radius};
        eyes.position = def.position;
        eyes.player = def.player;
        eyes.level = def.level;
        fine =
            fine &&
            (eyes.range == 0 ||
             succeeded(throng_fog_add_viewer(run->fog, &eyes, &units->members[units->count].viewer),
                       "add a viewer"));
        units->count += fine;
    }
    return fine;
}

bool do_spawn(sim *run, line given) {
    throng_unit_def def = throng_unit_default_def();
    throng_viewer_def eyes = throng_viewer_default_def();
    def.acceleration = 0;
    int32_t count = 0;
    bool fine = read_whole(given.words[1], "COUNT", 1, THRONG_MAX_UNITS, &count) &&
                read_place(run, given.words + 2, &def.position);
    for (int32_t index = 4; fine && index < given.count; index++) {
        const char *word = given.words[index];
        fine = is_sight_setting(word) ? read_sight_setting(word, &eyes)
                                      : read_unit_setting(run, word, &def);
    }
    /* Unless told otherwise, a unit reaches its speed in a sixth of a second. */
    def.acceleration = def.acceleration > 0 ? def.acceleration : 6 * def.speed + 1e-3F;
    group *units = fine ? provide_group(run, given.words[0]) : NULL;
    throng_place *places = NULL;
    fine = units != NULL && (eyes.range == 0 || provide_fog(run)) &&
           resize(&places, count, sizeof *places) &&
           add_units(run, units, def, eyes, places, count);
    free(places);
    return fine;
}

bool do_remove(sim *run, line given) {
    group *units = NULL;
    bool fine = need_group(run, given.words[0], &units);
    while (fine && units->count > 0) {
        const throng_viewer viewer = units->members[--units->count].viewer;
        fine = succeeded(throng_crowd_remove_unit(run->crowd, units->units[units->count]),
                         "remove a unit") &&
               (viewer.generation == 0 ||
                succeeded(throng_fog_remove_viewer(run->fog, viewer), "remove a viewer"));
    }
    return fine;
}
