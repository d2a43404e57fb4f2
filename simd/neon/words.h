/* kernels/words/word_primitives.h for little-endian AArch64 with PMULL. */
#ifndef GFB_SIMD_NEON_WORDS_H
#define GFB_SIMD_NEON_WORDS_H

#include <arm_neon.h>

#include "algebra/bits.h"

#define WORD_LANES ((size_t)2)
#define WORD_REGISTER "+w"
#define WORD_CALL_STACK 0
#define WORD_LANE_SHIFTS 1

typedef uint64x2_t word_vec;

typedef struct wide {
    word_vec first, second; /* the two lanes' values */
} wide;

GFB_INLINE word_vec words_splat(uint64_t word) {
    return vdupq_n_u64(word);
}

GFB_INLINE word_vec words_load(const uint8_t *elements, size_t size) {
    if (size == 8) return vreinterpretq_u64_u8(vld1q_u8(elements));
    return (word_vec){gfb_load_word(elements, size), gfb_load_word(elements + size, size)};
}

GFB_INLINE void words_store(uint8_t *elements, word_vec words, size_t size) {
    if (size == 8) {
        vst1q_u8(elements, vreinterpretq_u8_u64(words));
        return;
    }
    gfb_store_word(elements, words[0], size);
    gfb_store_word(elements + size, words[1], size);
}

GFB_INLINE word_vec wide_low(wide value) {
    return vzip1q_u64(value.first, value.second);
}

GFB_INLINE word_vec wide_high(wide value) {
    return vzip2q_u64(value.first, value.second);
}

GFB_INLINE wide wide_of(word_vec low, word_vec high) {
    return (wide){vzip1q_u64(low, high), vzip2q_u64(low, high)};
}

GFB_INLINE word_vec wide_join(wide low_of, wide high_of) {
    return wide_low(low_of) ^ wide_high(high_of);
}

/* Two words at a time, so an odd count's last pair overlaps the one before. */
GFB_INLINE void words_gather(word_vec *words, const uint8_t *elements, size_t count) {
    for (size_t next = 0; next < count; next += 2) {
        const size_t i = gfb_min(next, count - 2);
        const wide pair = {words_load(elements + 8 * i, 8),
                           words_load(elements + 8 * (count + i), 8)};
        words[i] = wide_low(pair);
        words[i + 1] = wide_high(pair);
    }
}

GFB_INLINE void words_scatter(uint8_t *elements, const word_vec *words, size_t count) {
    for (size_t next = 0; next < count; next += 2) {
        const size_t i = gfb_min(next, count - 2);
        const wide pair = wide_of(words[i], words[i + 1]);
        words_store(elements + 8 * i, pair.first, 8);
        words_store(elements + 8 * (count + i), pair.second, 8);
    }
}

GFB_INLINE word_vec words_reverse_bytes(word_vec words) {
    return vreinterpretq_u64_u8(vrev64q_u8(vreinterpretq_u8_u64(words)));
}

GFB_INLINE wide wide_clmul(word_vec x, word_vec y) {
    const poly64x2_t left = vreinterpretq_p64_u64(x), right = vreinterpretq_p64_u64(y);
    return (wide){
        vreinterpretq_u64_p128(vmull_p64(vgetq_lane_p64(left, 0), vgetq_lane_p64(right, 0))),
        vreinterpretq_u64_p128(vmull_high_p64(left, right))};
}

GFB_INLINE word_vec wide_halves(wide value, const bool upper) {
    const uint32x4_t first = (uint32x4_t)value.first, second = (uint32x4_t)value.second;
    return (word_vec)(upper ? vuzp2q_u32(first, second) : vuzp1q_u32(first, second));
}

GFB_INLINE word_vec quarters_down(word_vec words, word_vec count) {
    return (word_vec)vshlq_u16((uint16x8_t)words, vdupq_n_s16((int16_t)(0 - count[0])));
}

GFB_INLINE uint64_t words_total(word_vec words) {
    return words[0] ^ words[1];
}

#define PAIR_LANES ((size_t)1)
#define PAIR_REGISTER "+w"

typedef word_vec pair_vec;

GFB_INLINE pair_vec pairs_load(const uint8_t *elements) {
    return words_load(elements, 8);
}

GFB_INLINE void pairs_store(uint8_t *elements, pair_vec pairs) {
    words_store(elements, pairs, 8);
}

GFB_INLINE pair_vec pairs_straddle(pair_vec a, pair_vec b) {
    return vextq_u64(a, b, 1);
}

GFB_INLINE pair_vec pairs_blend(pair_vec a, pair_vec b) {
    return vcopyq_laneq_u64(a, 1, b, 1);
}

/* PMULL takes both low words or both high ones. */
GFB_INLINE pair_vec pairs_clmul(pair_vec a, pair_vec b, const bool a_high, const bool b_high) {
    const wide products = wide_clmul(a, a_high == b_high ? b : pairs_straddle(b, b));
    return a_high ? products.second : products.first;
}

GFB_INLINE pair_vec pairs_reverse_bytes(pair_vec pair) {
    return words_reverse_bytes(pairs_straddle(pair, pair));
}

#define PAIRS_REVERSE_BITS

GFB_INLINE pair_vec pairs_reverse_bits(pair_vec pair) {
    return vreinterpretq_u64_u8(vrbitq_u8(vreinterpretq_u8_u64(pair)));
}

#include "kernels/words/single_pair.h"

#endif
