/* The script's `expect` lines. One that fails is reported, and the script goes on. */
#include "cli/sim.h"

#include "io/text.h"

#include <math.h>
#include <stdlib.h>

#define EXPECT(run, holds, ...)                                                                    \
    ((holds) || (print_complaint(__VA_ARGS__), ++(run)->failed_expectations > 0))

static bool expect_arrived(sim *run, line given) {
    group *units = NULL;
    float percent = 100;
    if (!need_group(run, given.words[0], &units) || !read_group(run, units) ||
        (given.count > 1 && !read_real(given.words[1], "PERCENT", 0, 100, &percent))) {
        return false;
    }
    int32_t counts[THRONG_UNIT_CROSSING + 1] = {0};
    for (int32_t index = 0; index < units->count; index++) {
        counts[run->states[index]]++;
    }
    return EXPECT(run, counts[THRONG_UNIT_ARRIVED] * 100.0 >= (double)percent * units->count - 1e-3,
                  "expected %g%% of '%s' to have arrived, but %d of %d have; %d are moving, %d "
                  "stuck and %d stopped short",
                  (double)percent, units->title.text, (int)counts[THRONG_UNIT_ARRIVED],
                  (int)units->count, (int)counts[THRONG_UNIT_MOVING],
                  (int)counts[THRONG_UNIT_STUCK], (int)counts[THRONG_UNIT_NEAREST]);
}

static bool expect_still(sim *run, line given) {
    group *units = NULL;
    if (!need_group(run, given.words[0], &units) || !read_group(run, units)) {
        return false;
    }
    int32_t moving = 0;
    for (int32_t index = 0; index < units->count; index++) {
        moving += run->velocities[index].x != 0 || run->velocities[index].y != 0;
    }
    return EXPECT(run, moving == 0, "expected '%s' to be still, but %d are not", units->title.text,
                  (int)moving);
}

static bool expect_within(sim *run, line given) {
    group *units = NULL;
    throng_vec2 centre = {0, 0};
    float limit = 0;
    if (!need_group(run, given.words[0], &units) || !read_place(run, given.words + 1, &centre) ||
        !read_real(given.words[3], "DISTANCE", 0, 1e9, &limit) || !read_group(run, units)) {
        return false;
    }
    float furthest = 0;
    for (int32_t index = 0; index < units->count; index++) {
        furthest = fmaxf(furthest, hypotf(run->positions[index].x - centre.x,
                                          run->positions[index].y - centre.y));
    }
    return EXPECT(run, furthest <= limit, "expected '%s' within %g of %g,%g, but one is %g away",
                  units->title.text, (double)limit, (double)centre.x, (double)centre.y,
                  (double)furthest);
}

/* Whether a step from one to the other would come to the other's floor. */
static bool share_floor(const sim *run, const throng_unit_def *one, const throng_unit_def *other) {
    throng_place reached = {other->position, one->level};
    return one->level == other->level ||
           (throng_grid_settle(run->scene->grid, &reached, 1, NULL) == THRONG_OK &&
            reached.level == other->level);
}

/* A script's units pass only through friends. */
static bool can_touch(const sim *run, const throng_unit_def *one, const throng_unit_def *other) {
    const bool are_friends = (team_of(run, one->player) >> other->player & 1) != 0;
    return one->mover.movement_class == other->mover.movement_class &&
           share_floor(run, one, other) &&
           !(are_friends && (one->passes_friends >> other->collision_layer & 1) != 0);
}

/* A unit's worst overlap with any other that it can touch, as a share of their two radii. */
static float worst_overlap(const sim *run, throng_unit unit, throng_vec2 position, float radius) {
    enum {
        MOST_TOUCHING = 256
    };
    throng_unit near[MOST_TOUCHING];
    int32_t count = 0;
    (void)throng_crowd_find_near(run->crowd, position, radius, near, MOST_TOUCHING, &count);
    throng_unit_def own = throng_unit_default_def();
    (void)throng_crowd_get_unit(run->crowd, unit, &own);
    float worst = 0;
    for (int32_t index = 0; index < count && index < MOST_TOUCHING; index++) {
        throng_unit_def other;
        if (near[index].index != unit.index &&
            throng_crowd_get_unit(run->crowd, near[index], &other) == THRONG_OK &&
            can_touch(run, &own, &other)) {
            const float distance =
                hypotf(other.position.x - position.x, other.position.y - position.y);
            worst = fmaxf(worst, 1 - distance / (radius + other.mover.radius));
        }
    }
    return worst;
}

static bool expect_apart(sim *run, line given) {
    group *units = NULL;
    float percent = 10;
    if (!need_group(run, given.words[0], &units) || !read_group(run, units) ||
        (given.count > 1 && !read_real(given.words[1], "PERCENT", 0, 100, &percent))) {
        return false;
    }
    float worst = 0;
    for (int32_t index = 0; index < units->count; index++) {
        worst = fmaxf(worst, worst_overlap(run, units->units[index], run->positions[index],
                                           units->members[index].radius));
    }
    return EXPECT(run, worst * 100 <= percent,
                  "expected no overlap above %g%% in '%s', but there is one of %.1f%%",
                  (double)percent, units->title.text, (double)worst * 100);
}

static bool expect_fog(sim *run, line given, throng_visibility wanted) {
    static const char *const words[] = {"hidden", "explored", "visible"};
    int32_t player = 0;
    throng_vec2 place = {0, 0};
    if (!read_whole(given.words[0], "PLAYER", 0, THRONG_MAX_PLAYERS - 1, &player) ||
        !read_place(run, given.words + 1, &place)) {
        return false;
    }
    const throng_visibility found =
        run->fog != NULL ? throng_fog_at(run->fog, player, place) : THRONG_FOG_HIDDEN;
    return EXPECT(run, found == wanted, "expected %g,%g to be %s for player %d, but it is %s",
                  (double)place.x, (double)place.y, words[wanted], (int)player, words[found]);
}

static bool expect_visible(sim *run, line given) {
    return expect_fog(run, given, THRONG_FOG_VISIBLE);
}

static bool expect_explored(sim *run, line given) {
    return expect_fog(run, given, THRONG_FOG_EXPLORED);
}

static bool expect_hidden(sim *run, line given) {
    return expect_fog(run, given, THRONG_FOG_HIDDEN);
}

typedef struct expectation {
    const char *word;
    script_command *check;
    int32_t least, most;
    const char *usage;
} expectation;

static const expectation expectations[] = {
    {"arrived", expect_arrived, 1, 2, "GROUP [PERCENT]"},
    {"visible", expect_visible, 3, 3, "PLAYER X Y"},
    {"explored", expect_explored, 3, 3, "PLAYER X Y"},
    {"hidden", expect_hidden, 3, 3, "PLAYER X Y"},
    {"still", expect_still, 1, 1, "GROUP"},
    {"within", expect_within, 4, 4, "GROUP X Y DISTANCE"},
    {"apart", expect_apart, 1, 2, "GROUP [PERCENT]"},
};

bool do_expect(sim *run, line given) {
    for (size_t index = 0; index < sizeof expectations / sizeof expectations[0]; index++) {
        const expectation *known = &expectations[index];
        if (tg_word_is(given.words[0], known->word)) {
            const line rest = {given.words + 1, given.count - 1};
            return rest.count >= known->least && rest.count <= known->most
                       ? known->check(run, rest)
                       : complain("usage: expect %s %s", known->word, known->usage);
        }
    }
    return complain("unknown expectation '%s'", given.words[0]);
}
