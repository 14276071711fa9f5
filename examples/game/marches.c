/* Squads keep marching until the user takes their units over, so a scene never stands still. */
#include "examples/game/game.h"

#include <math.h>

/* In radians. All roamers go the same way round, so they seldom meet head on. */
#define TURN_PER_MARCH 0.9F

enum {
    CANDIDATES = 24,
    /* A squad sets off again while so many are still on their way. */
    PERCENT_LATE = 10,
    PERCENT_LATE_ROAMING = 75
};

/* From a seed rather than a generator, so that there is no state to save. */
static throng_vec2 scatter(const game *match, uint64_t seed, orbit near) {
    uint64_t bits = (seed + 1) * UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ bits >> 31) * UINT64_C(0xd6e8feb86659fd93);
    const float angle = near.bearing + 0.3F * ((float)(bits >> 48) / 65536 - 0.5F);
    const float reach = near.reach + 0.08F * ((float)(bits >> 32 & 65535) / 65536 - 0.5F);
    return (throng_vec2){
        (0.5F + reach * cosf(angle)) * (float)match->map.width * match->map.cell_size,
        (0.5F + reach * sinf(angle)) * (float)match->map.height * match->map.cell_size};
}

/* It prefers the island on which most of the candidates fall, and then room to spare. */
throng_vec2 game_random_place(const game *match, uint32_t seed, orbit near) {
    throng_place places[CANDIDATES];
    throng_cell_info cells[CANDIDATES];
    for (uint32_t index = 0; index < CANDIDATES; index++) {
        places[index] =
            (throng_place){scatter(match, (uint64_t)seed * CANDIDATES + index, near), 0};
        require(throng_grid_describe_place(match->world.grid, 0, places[index], &cells[index]));
    }
    int32_t best = 0;
    float best_score = 0;
    for (int32_t index = 0; index < CANDIDATES; index++) {
        float score = fminf(cells[index].clearance / match->map.cell_size, 7) / 8;
        for (int32_t other = 0; cells[index].island != 0 && other < CANDIDATES; other++) {
            score += cells[other].island == cells[index].island ? 1.0F : 0;
        }
        best = score > best_score ? index : best;
        best_score = fmaxf(score, best_score);
    }
    return places[best].position;
}

/* Lists the units that still march with a squad, and returns how many; or 0 if they are busy. */
static int32_t list_if_rested(game *match, const squad *group) {
    int32_t count = 0;
    int32_t moving = 0;
    for (int32_t index = group->first; index < group->first + group->count; index++) {
        const member *unit = &match->members[index];
        if (!unit->is_led) {
            match->listed[count++] = match->units[index];
            moving += unit->state == THRONG_UNIT_MOVING;
        }
    }
    return 100 * moving <= (group->roams ? PERCENT_LATE_ROAMING : PERCENT_LATE) * count ? count : 0;
}

/* One squad has its turn in each tick, which spreads the cost of the orders. */
void game_march(game *match) {
    const int32_t turn = match->squad_count > 0 ? match->now.tick % match->squad_count : 0;
    const squad *group = &match->squads[turn];
    const int32_t count = list_if_rested(match, group);
    if (count == 0) {
        return;
    }
    const int32_t marches = ++match->now.marches[turn];
    const orbit near = {group->start.bearing + (float)marches * TURN_PER_MARCH, group->start.reach};
    throng_order_def order = throng_order_default_def();
    order.goal =
        throng_goal_point(group->roams ? game_random_place(match, (uint32_t)match->now.tick, near)
                                       : group->ends[marches % 2]);
    require(throng_crowd_move(match->world.crowd, match->listed, count, &order));
    if (turn == 0 && !match->now.is_users_goal) {
        match->now.goal = order.goal;
    }
}
