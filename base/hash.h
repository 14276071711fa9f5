/* Integer mixing, for seeded noise and for telling whether a list has changed. */
#ifndef TG_HASH_H
#define TG_HASH_H

#include <stdint.h>

/* One step of Steele, Lea and Flood's SplitMix64, over both arguments. */
static inline uint64_t tg_hash(uint64_t state, uint64_t value) {
    uint64_t mixed = state + (value + 1) * UINT64_C(0x9e3779b97f4a7c15);
    mixed = (mixed ^ mixed >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    mixed = (mixed ^ mixed >> 27) * UINT64_C(0x94d049bb133111eb);
    return mixed ^ mixed >> 31;
}

#endif
