/* A minute of the skirmish at 5,000 units, from the time that its armies meet. */
#include "bench/bench.h"

#include "examples/skirmish/skirmish.h"

enum {
    UNITS = 5000,
    OPENING_TICKS = 40 * SKIRMISH_TICKS_PER_SECOND,
    TICKS = 60 * SKIRMISH_TICKS_PER_SECOND
};

typedef struct match {
    skirmish *game;
    int32_t fewest_alive;
} match;

static void play_tick(void *state, int32_t tick) {
    (void)tick;
    skirmish_tick(((match *)state)->game);
}

static void count_living(void *state, int32_t tick) {
    (void)tick;
    match *played = state;
    int32_t alive = 0;
    for (int32_t index = 0; index < UNITS; index++) {
        alive += played->game->state->units[index].task != SKIRMISH_DEAD;
    }
    played->fewest_alive = alive < played->fewest_alive ? alive : played->fewest_alive;
}

result row_match(scene *place, int32_t setting) {
    (void)place, (void)setting;
    match played = {skirmish_create(UNITS, (throng_runtime){.jobs.worker_count = 1}), UNITS};
    const skirmish_state *state = played.game->state;
    insist(state->unit_count == UNITS, "the bases share the units out evenly");
    while (state->tick < OPENING_TICKS) {
        skirmish_tick(played.game);
    }
    result outcome = time_alone((contestant){&played, NULL, play_tick, count_living}, TICKS, 1);
    outcome.shows_worst = true;
    outcome.extra_name = "p99_us";
    outcome.extra = outcome.ours.high;
    outcome.second_name = "fewest_alive";
    outcome.second = played.fewest_alive;
    insist(state->score.recruits_trained > UNITS / 5, "the armies fight, and are reinforced");
    skirmish_destroy(played.game);
    return outcome;
}
