/* A block's step, but for the avoiding: what that reads, the move itself, and how it went. */
#include "crowd/block.h"
#include "crowd/headway.h"

/* In cells per second. A unit at rest ignores a weaker push, unless it is crushed. */
#define LEAST_DRIFT 0.05F
#define ALARM_FADING 1.0F /* per second */
#define NO_WALL 1000.0F   /* as a gap */

_Static_assert(TG_WORD_OF(velocity.y) == TG_WORD_OF(position.x) + 3 &&
                   TG_WORD_OF(crush) == TG_WORD_OF(headway) + 3 &&
                   TG_WORD_OF(alarm) == TG_WORD_OF(pinned_for) + 3,
               "these are stored four floats at a time");

/* The bits of a mask, for the lanes from `first` on that hold a unit. */
TG_ALWAYS_INLINE uint64_t bits_of(const tg_block *block, int32_t first, tg_mask mask) {
    return (mask_bits(mask) << first) & tg_bit_range(0, block->count);
}

/* Moves units at a velocity, as far as the walls let them. */
TG_ALWAYS_INLINE void advance(tg_block *block, int32_t first, tg_units *unit, tg_vectors velocity,
                              tg_lanes overlap, float seconds) {
    const tg_mask is_walled_in = tg_side_is_shut(unit, TG_SIDE_SELF);
    const tg_lanes least =
        lanes_select(mask_or(unit->moves, lanes_above(overlap, TG_TOLERATED_CRUSH)),
                     lanes_all(1e-4F), lanes_all(LEAST_DRIFT));
    const tg_mask halts =
        mask_or(mask_or(lanes_are(unit->mode, TG_HOLDING), is_walled_in),
                lanes_less(vectors_dot(velocity, velocity), lanes_multiply(least, least)));
    const tg_vectors from = unit->position;
    unit->velocity = vectors_without_dust(vectors_select(halts, vectors_all(0), velocity));
    unit->position = vectors_add_scaled(from, unit->velocity, lanes_all(seconds));
    tg_store_words(
        block->units + first, TG_WORD_OF(position.x),
        (const tg_lanes[]){unit->position.x, unit->position.y, unit->velocity.x, unit->velocity.y});

    const tg_vectors old_cell = vectors_truncate(tg_shift_lanes(block->shifts + first, from));
    const tg_vectors new_cell =
        vectors_truncate(tg_shift_lanes(block->shifts + first, unit->position));
    const tg_mask stays =
        mask_and(lanes_equal(old_cell.x, new_cell.x), lanes_equal(old_cell.y, new_cell.y));
    const tg_mask is_safe = mask_or(is_walled_in, mask_and(stays, unit->is_in_the_open));
    float xs[TG_LANES];
    float ys[TG_LANES];
    lanes_store(xs, from.x);
    lanes_store(ys, from.y);
    bool any_slid = false;
    for (uint64_t lanes = bits_of(block, first, mask_not(is_safe)); lanes != 0;) {
        const int32_t lane = tg_take_bit(&lanes);
        any_slid |= tg_unit_mind_walls(block->layers[lane], block->units[lane],
                                       (throng_vec2){xs[lane - first], ys[lane - first]}, seconds);
    }
    if (any_slid) {
        const tg_units slid = tg_load_units(block->units + first);
        unit->position = slid.position;
        unit->velocity = slid.velocity;
    }
}

void TG_KERNEL(tg_coast)(float seconds, tg_block *block) {
    for (int32_t first = 0; first < block->count; first += TG_LANES) {
        tg_units unit = tg_load_units(block->units + first);
        advance(block, first, &unit, unit.velocity, lanes_all(0), seconds);
    }
    for (int32_t lane = 0; lane < TG_BLOCK; lane++) {
        block->units[lane]->coasts = false;
    }
}

TG_ALWAYS_INLINE void measure_wall_gaps(tg_block *block, int32_t first, const tg_units *unit) {
    static const int32_t sides[4] = {TG_SIDE_SELF - 1, TG_SIDE_SELF + 1, TG_SIDE_SELF - 3,
                                     TG_SIDE_SELF + 3};
    const tg_vectors point = tg_shift_lanes(block->shifts + first, unit->position);
    const tg_vectors offset = vectors_subtract(point, vectors_truncate(point));
    const tg_vectors rest = vectors_subtract(vectors_all(1), offset);
    const tg_lanes gaps[4] = {offset.x, rest.x, offset.y, rest.y};
#pragma GCC unroll 4
    for (int32_t wall = 0; wall < 4; wall++) {
        lanes_store(block->wall_gaps[wall] + first,
                    lanes_select(tg_side_is_shut(unit, sides[wall]),
                                 lanes_at_least(lanes_subtract(gaps[wall], unit->margin), 0),
                                 lanes_all(NO_WALL)));
    }
}

void TG_KERNEL(tg_prepare_step)(float seconds, tg_block *restrict block) {
    for (int32_t first = 0; first < TG_BLOCK; first += TG_LANES) {
        const tg_units unit = tg_load_units(block->units + first);
        const tg_lanes calm = lanes_clamp(lanes_linear(unit.headway, -1, 0.75F), 0, 0.3F);
        lanes_store(block->speed + first, unit.speed);
        lanes_store(block->most_change + first, lanes_scale(unit.acceleration, seconds));
        lanes_store(block->calm + first, lanes_select(unit.moves, calm, lanes_all(0.45F)));
        lanes_store(block->side + first, unit.side);
        measure_wall_gaps(block, first, &unit);
    }
}

/* Steady marching among mates, with a view that reaches past the next step. Half of the units take
 * their turn at each step, which keeps ticks even. */
TG_ALWAYS_INLINE tg_mask may_coast(const throng_crowd *crowd, const tg_block *block, int32_t first,
                                   const tg_units *unit, tg_vectors old_velocity, float seconds) {
    uint32_t turns[TG_LANES];
    for (int32_t lane = 0; lane < TG_LANES; lane++) {
        turns[lane] = crowd->ticks + (uint32_t)block->indices[first + lane] / TG_BLOCK;
    }
    const tg_vectors change = vectors_subtract(unit->velocity, old_velocity);
    const tg_lanes trouble = lanes_add(lanes_add(lanes_load(block->meets_traffic + first),
                                                 lanes_load(block->meets_stander + first)),
                                       unit->alarm);
    const tg_mask is_calm = mask_and(lanes_are(unit->mode, TG_MARCHING), lanes_are(trouble, 0));
    const tg_mask is_steady =
        mask_and(lanes_above(unit->headway, 0.8F),
                 lanes_less(vectors_dot(change, change),
                            lanes_multiply(lanes_scale(unit->speed, 0.01F), unit->speed)));
    const tg_mask sees_far =
        lanes_less(lanes_scale(lanes_scale(unit->speed, 2), seconds), unit->range);
    return mask_and(mask_and(lanes_are(lanes_load_bits(turns, 1), 0), is_calm),
                    mask_and(is_steady, sees_far));
}

/* What is done for only a few, and so one by one. */
TG_ALWAYS_INLINE void finish_singly(const throng_crowd *crowd, const tg_block *block, int32_t first,
                                    const tg_units *unit, tg_vectors wish, float seconds) {
    const tg_mask has_left_mark = mask_and(unit->moves, lanes_are(unit->pinned_for, 0));
    for (uint64_t lanes = bits_of(block, first, has_left_mark); lanes != 0;) {
        tg_unit_set_mark(block->units[tg_take_bit(&lanes)]);
    }
    const tg_mask is_free = mask_and(lanes_are(lanes_load(block->meets_stander + first), 0),
                                     lanes_are(unit->patience, 0));
    for (uint64_t lanes = bits_of(block, first, mask_unless(unit->moves, is_free)); lanes != 0;) {
        float headways[TG_LANES];
        lanes_store(headways, tg_headway_of(unit->velocity, wish));
        const int32_t lane = tg_take_bit(&lanes);
        const tg_surroundings around = {headways[lane - first], block->meets_mate[lane] > 0,
                                        block->meets_stander[lane] > 0,
                                        block->meets_traffic[lane] > 0, block->is_barred[lane] > 0};
        tg_unit_mind_arrival(crowd, block->units[lane], around, seconds);
    }
}

static void finish(const throng_crowd *crowd, float seconds, tg_block *block, int32_t first) {
    tg_unit *const *units = block->units + first;
    tg_units unit = tg_load_units(units);
    const tg_vectors old_velocity = unit.velocity;
    unit.side = lanes_load(block->side + first);
    unit.crush = lanes_load(block->overlap + first);
    const tg_lanes faded =
        lanes_at_least(lanes_subtract(unit.alarm, lanes_all(seconds * ALARM_FADING)), 0);
    unit.alarm = lanes_where(unit.moves, lanes_max(faded, lanes_load(block->alarm + first)));
    advance(block, first, &unit, vectors_load(block->velocity_x + first, block->velocity_y + first),
            unit.crush, seconds);
    unit.coasts = may_coast(crowd, block, first, &unit, old_velocity, seconds);
    for (int32_t lane = 0; lane < TG_LANES; lane++) {
        units[lane]->coasts = tg_has_bit(mask_bits(unit.coasts), lane);
    }
    tg_lanes shown[4];
    lanes_load_quads(block->selves + first, offsetof(tg_figure, wish) / sizeof(float), shown);
    const tg_vectors wish = {shown[0], shown[1]};
    tg_judge_rest(&unit, lanes_above(lanes_load(block->meets_traffic + first), 0), seconds);
    tg_judge_headway(&unit, wish, crowd->def.stuck_after, seconds);
    tg_store_words(units, TG_WORD_OF(headway),
                   (const tg_lanes[]){unit.headway, unit.patience, unit.lingering, unit.crush});
    tg_store_words(units, TG_WORD_OF(pinned_for),
                   (const tg_lanes[]){unit.pinned_for, unit.side, unit.range, unit.alarm});
    finish_singly(crowd, block, first, &unit, wish, seconds);
}

void TG_KERNEL(tg_finish_step)(const throng_crowd *crowd, float seconds, tg_block *block) {
    for (int32_t first = 0; first < block->count; first += TG_LANES) {
        finish(crowd, seconds, block, first);
    }
}
