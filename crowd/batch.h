/* Takes the records of a step into vectors and out again, a vector of agents at a time. For
 * kernels.
 */
#ifndef TG_BATCH_H
#define TG_BATCH_H

#include "crowd/step.h"

#include "base/lanes_maths.h"

/* Loads the quad at an offset, in floats, from each of a run of structs. */
TG_ALWAYS_INLINE void tg_load_run(const void *first, size_t size, int32_t offset,
                                  tg_lanes quads[4]) {
    const float *rows[TG_LANES];
    for (size_t lane = 0; lane < TG_LANES; lane++) {
        rows[lane] = (const float *)first + lane * (size / sizeof(float));
    }
    lanes_load_quads(rows, offset, quads);
}

TG_ALWAYS_INLINE void tg_store_run(void *first, size_t size, int32_t offset,
                                   const tg_lanes quads[4]) {
    float *rows[TG_LANES];
    for (size_t lane = 0; lane < TG_LANES; lane++) {
        rows[lane] = (float *)first + lane * (size / sizeof(float));
    }
    lanes_store_quads(rows, offset, quads);
}

static inline tg_vectors tg_load_column(const tg_column *column, int32_t lane) {
    return vectors_load(column->x + lane, column->y + lane);
}

static inline void tg_store_column(tg_column *column, int32_t lane, tg_vectors value) {
    lanes_store(column->x + lane, value.x);
    lanes_store(column->y + lane, value.y);
}

/* It reads one move beyond each. */
TG_ALWAYS_INLINE tg_vectors tg_load_moves(const throng_vec2 *moves, const int32_t *agents) {
    const float *rows[TG_LANES];
    for (int32_t lane = 0; lane < TG_LANES; lane++) {
        rows[lane] = (const float *)&moves[agents[lane]];
    }
    tg_lanes quads[4];
    lanes_load_quads(rows, 0, quads);
    return (tg_vectors){quads[0], quads[1]};
}

/* Shows a batch's moves to the neighbours, for the first `count` of its agents. */
static inline void tg_publish_moves(const tg_batch *batch, const int32_t *agents, int32_t count,
                                    throng_vec2 *moves) {
    for (int32_t lane = 0; lane < count; lane++) {
        moves[agents[lane]] = (throng_vec2){batch->move.x[lane], batch->move.y[lane]};
    }
}

typedef struct tg_discs {
    tg_vectors position, velocity, heading;
    tg_lanes radius, weight, agent, order, stride, veer, team, priority, squeeze, least_passed;
    tg_mask moves, is_anchored, has_slot, insists, keeps_right, goes_round, digs_in, may_back_off,
        is_by_wall, needs_handling, coasts;
} tg_discs;

TG_ALWAYS_INLINE tg_mask tg_has_trait(tg_lanes traits, int32_t bit) {
    return lanes_above(lanes_bit_field(traits, 0, 1 << bit), 0);
}

TG_ALWAYS_INLINE tg_discs tg_load_discs(const tg_disc *discs, const int32_t *agents) {
    const float *rows[TG_LANES];
    for (int32_t lane = 0; lane < TG_LANES; lane++) {
        rows[lane] = (const float *)&discs[agents[lane]];
    }
    tg_lanes quads[3][4];
    for (int32_t quad = 0; quad < 3; quad++) {
        lanes_load_quads(rows, 4 * quad, quads[quad]);
    }
    const tg_lanes traits = quads[2][3];
    const tg_lanes stance = lanes_bit_field(traits, TG_STANCE_BIT, 3);
    return (tg_discs){
        .position = {quads[0][0], quads[0][1]},
        .velocity = {quads[0][2], quads[0][3]},
        .heading = {quads[1][0], quads[1][1]},
        .radius = quads[1][2],
        .weight = quads[1][3],
        .veer = quads[2][0],
        .order = quads[2][1],
        .stride = quads[2][2],
        .agent = lanes_load_bits((const uint32_t *)agents, INT32_MAX),
        .team = lanes_bit_field(traits, TG_TEAM_BIT, THRONG_MAX_PLAYERS - 1),
        .priority = lanes_bit_field(traits, TG_PRIORITY_BIT, THRONG_MAX_UNIT_PRIORITY),
        .squeeze = lanes_bit_field(traits, TG_SQUEEZE_BIT, 3),
        .least_passed =
            lanes_scale(lanes_bit_field(traits, TG_LEAST_PASSED_BIT, TG_MOST_RADIUS_PARTS),
                        1.0F / TG_RADIUS_PARTS),
        .moves = lanes_are(stance, TG_MOVING),
        .is_anchored = lanes_are(stance, TG_ANCHORED),
        .has_slot = tg_has_trait(traits, TG_HAS_SLOT_BIT),
        .insists = tg_has_trait(traits, TG_INSISTS_BIT),
        .keeps_right = tg_has_trait(traits, TG_KEEPS_RIGHT_BIT),
        .goes_round = tg_has_trait(traits, TG_GOES_ROUND_BIT),
        .digs_in = tg_has_trait(traits, TG_DIGS_IN_BIT),
        .may_back_off = tg_has_trait(traits, TG_BACKS_OFF_BIT),
        .is_by_wall = tg_has_trait(traits, TG_BY_WALL_BIT),
        .coasts = tg_has_trait(traits, TG_COASTS_BIT),
        .needs_handling = tg_has_trait(traits, TG_HANDLED_BIT)};
}

typedef struct tg_intents {
    tg_lanes pace, seconds, speed_change, horizon, side, target, longest_move;
    tg_vectors least_move, most_move, corner_normal;
    tg_lanes corner_room;
} tg_intents;

TG_ALWAYS_INLINE tg_intents tg_load_intents(const tg_intent *first) {
    tg_lanes quads[4][4];
    for (int32_t quad = 0; quad < 4; quad++) {
        tg_load_run(first, sizeof *first, 4 * quad, quads[quad]);
    }
    return (tg_intents){.pace = quads[0][0],
                        .seconds = quads[0][1],
                        .speed_change = quads[0][2],
                        .horizon = quads[0][3],
                        .side = quads[1][0],
                        .target = quads[1][1],
                        .longest_move = quads[1][2],
                        .least_move = {quads[2][0], quads[2][1]},
                        .most_move = {quads[2][2], quads[2][3]},
                        .corner_normal = {quads[3][0], quads[3][1]},
                        .corner_room = quads[3][2]};
}

#endif
