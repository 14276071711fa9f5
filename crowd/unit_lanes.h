/* Units as vectors, one to a lane. For kernels, which pay only for the fields that they use. */
#ifndef TG_UNIT_LANES_H
#define TG_UNIT_LANES_H

#include "crowd/crowd.h"

#include "base/lanes_maths.h"

/* As tg_unit, but with every number a float. */
typedef struct tg_units {
    tg_vectors position, velocity;
    tg_lanes radius, speed, acceleration, margin, network, mode, site;
    tg_lanes lane, lead, station, progress;
    tg_lanes headway, patience, lingering, crush, pinned_for, side, range, alarm;
    tg_vectors mark;
    tg_mask moves, is_loose, coasts, slips, is_in_the_open;
    tg_lanes sides; /* the bits of `open`, for tg_side_is_shut */
} tg_units;

enum {
    TG_UNIT_WORDS = sizeof(tg_unit) / sizeof(float)
};

#define TG_WORD_OF(field) ((int32_t)(offsetof(tg_unit, field) / sizeof(float)))
#define TG_SHIFT_OF(field) ((int32_t)(offsetof(tg_unit, field) % sizeof(float) * 8))
#define TG_WHOLE_IN(words, field, bits)                                                            \
    lanes_bit_field((words)[TG_WORD_OF(field)], TG_SHIFT_OF(field), bits)
#define TG_FLAG_IN(words, field) lanes_above(TG_WHOLE_IN(words, field, UINT8_MAX), 0)

TG_ALWAYS_INLINE void tg_load_words(tg_unit *const *units, tg_lanes words[TG_UNIT_WORDS]) {
    const float *rows[TG_LANES];
#pragma GCC unroll 8
    for (int32_t row = 0; row < TG_LANES; row++) {
        rows[row] = &units[row]->position.x;
    }
#pragma GCC unroll 8
    for (int32_t word = 0; word < TG_UNIT_WORDS; word += 4) {
        lanes_load_quads(rows, word, words + word);
    }
}

TG_ALWAYS_INLINE tg_units tg_load_units(tg_unit *const *units) {
    tg_lanes words[TG_UNIT_WORDS];
    tg_load_words(units, words);
    const tg_lanes mode = TG_WHOLE_IN(words, mode, UINT8_MAX);
    return (tg_units){
        .position = {words[TG_WORD_OF(position.x)], words[TG_WORD_OF(position.y)]},
        .velocity = {words[TG_WORD_OF(velocity.x)], words[TG_WORD_OF(velocity.y)]},
        .radius = words[TG_WORD_OF(radius)],
        .speed = words[TG_WORD_OF(speed)],
        .acceleration = words[TG_WORD_OF(acceleration)],
        .margin = words[TG_WORD_OF(margin)],
        .network = TG_WHOLE_IN(words, network, INT32_MAX),
        .mode = mode,
        .site = TG_WHOLE_IN(words, site, INT32_MAX),
        .lane = words[TG_WORD_OF(lane)],
        .lead = words[TG_WORD_OF(lead)],
        .station = TG_WHOLE_IN(words, station, INT32_MAX),
        .progress = words[TG_WORD_OF(progress)],
        .headway = words[TG_WORD_OF(headway)],
        .patience = words[TG_WORD_OF(patience)],
        .lingering = words[TG_WORD_OF(lingering)],
        .crush = words[TG_WORD_OF(crush)],
        .pinned_for = words[TG_WORD_OF(pinned_for)],
        .side = words[TG_WORD_OF(side)],
        .range = words[TG_WORD_OF(range)],
        .alarm = words[TG_WORD_OF(alarm)],
        .mark = {TG_WHOLE_IN(words, mark[0], UINT8_MAX), TG_WHOLE_IN(words, mark[1], UINT8_MAX)},
        .moves = mask_or(lanes_are(mode, TG_MARCHING), lanes_are(mode, TG_SETTLING)),
        .is_loose = TG_FLAG_IN(words, is_loose),
        .coasts = TG_FLAG_IN(words, coasts),
        .slips = TG_FLAG_IN(words, slips),
        .is_in_the_open = lanes_are(TG_WHOLE_IN(words, open, UINT16_MAX), TG_ALL_SIDES),
        .sides = words[TG_WORD_OF(open)]};
}

TG_ALWAYS_INLINE tg_mask tg_side_is_shut(const tg_units *units, int32_t side) {
    return lanes_are(lanes_bit_field(units->sides, TG_SHIFT_OF(open) + side, 1), 0);
}

/* As tg_shift, given each lane's layer's shift. */
TG_ALWAYS_INLINE tg_vectors tg_shift_lanes(const float *shifts, tg_vectors position) {
    return vectors_add(position, vectors_load(shifts, shifts));
}

/* Writes four floats that follow one another in each unit. */
TG_ALWAYS_INLINE void tg_store_words(tg_unit *const *units, int32_t first,
                                     const tg_lanes words[4]) {
    float *rows[TG_LANES];
#pragma GCC unroll 8
    for (int32_t row = 0; row < TG_LANES; row++) {
        rows[row] = &units[row]->position.x;
    }
    lanes_store_quads(rows, first, words);
}

#endif
