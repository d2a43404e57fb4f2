/* SplitMix64 (Steele, Lea and Flood). Stored operands and plans depend on this exact sequence. */
#ifndef GFB_SUPPORT_RANDOM_H
#define GFB_SUPPORT_RANDOM_H

#include <stdint.h>

typedef struct gfb_rng {
    uint64_t seed, index;
} gfb_rng;

static inline uint64_t gfb_rng_next(gfb_rng *rng) {
    uint64_t word = rng->seed + ++rng->index * UINT64_C(0x9e3779b97f4a7c15);
    word = (word ^ word >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    word = (word ^ word >> 27) * UINT64_C(0x94d049bb133111eb);
    return word ^ word >> 31;
}

static inline unsigned gfb_rng_below(gfb_rng *rng, unsigned bound) {
    return (unsigned)((gfb_rng_next(rng) >> 32) * bound >> 32);
}

#endif
