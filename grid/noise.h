/* Seeded gradient noise, after Perlin. */
#ifndef TG_NOISE_H
#define TG_NOISE_H

#include "base/hash.h"
#include "base/maths.h"

static inline uint64_t tg_hash_cell(uint64_t seed, throng_cell cell) {
    return tg_hash(seed, (uint64_t)(uint32_t)cell.x << 32 | (uint32_t)cell.y);
}

/* From −1 to 1, with features about one unit apart. */
float tg_noise(uint64_t seed, throng_vec2 point);

/* Layers of noise, each twice as fine as the last and `persistence` times as strong. */
float tg_layered_noise(uint64_t seed, throng_vec2 point, int32_t octaves, float persistence);

#endif
