/* kernels/words/word_primitives.h for little-endian AArch64 with PMULL. */
#ifndef GFB_SIMD_NEON_WORDS_H
#define GFB_SIMD_NEON_WORDS_H

#include <arm_neon.h>

#include "algebra/bits.h"

#define WORD_LANES ((size_t)2)
#define WORD_REGISTER "+w"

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

#endif
