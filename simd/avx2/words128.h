/* kernels/words/word_primitives.h at the 128-bit width of PCLMUL. */
#ifndef GFB_SIMD_AVX2_WORDS128_H
#define GFB_SIMD_AVX2_WORDS128_H

#include <immintrin.h>

#include "algebra/bits.h"

#define WORD_LANES ((size_t)2)
#define WORD_REGISTER "+v"
#define WORD_CALL_STACK 0
#define WORD_LANE_SHIFTS 0

typedef uint64_t word_vec __attribute__((vector_size(16)));

typedef struct wide {
    word_vec first, second; /* the two lanes' values */
} wide;

GFB_INLINE word_vec words_splat(uint64_t word) {
    return (word_vec){word, word};
}

GFB_INLINE word_vec words_load(const uint8_t *elements, size_t size) {
    if (size == 8) return (word_vec)_mm_loadu_si128((const __m128i_u *)elements);
    const __m128i packed = _mm_cvtsi64_si128((long long)gfb_load_word(elements, 2 * size));
    if (size == 4) return (word_vec)_mm_cvtepu32_epi64(packed);
    return (word_vec)(size == 2 ? _mm_cvtepu16_epi64(packed) : _mm_cvtepu8_epi64(packed));
}

GFB_INLINE void words_store(uint8_t *elements, word_vec words, size_t size) {
    if (size == 8) {
        _mm_storeu_si128((__m128i_u *)elements, (__m128i)words);
        return;
    }
    gfb_store_word(elements, words[0], size);
    gfb_store_word(elements + size, words[1], size);
}

/* The low word of one and the high word of the other, which any vector port can do. */
GFB_INLINE word_vec words_blend(__m128i low, __m128i high) {
    return (word_vec)_mm_blend_epi32(low, high, 0xc);
}

GFB_INLINE void words_gather(word_vec *words, const uint8_t *elements, size_t count) {
    for (size_t i = 0; i < count; i++)
        words[i] =
            words_blend(_mm_loadu_si128((const __m128i_u *)(elements + 8 * i)),
                        _mm_loadu_si128((const __m128i_u *)(elements + 8 * (count + i - 1))));
}

/* Two words at a time, so an odd count's last pair overlaps the one before. */
GFB_INLINE void words_scatter(uint8_t *elements, const word_vec *words, size_t count) {
    for (size_t next = 0; next < count; next += 2) {
        const size_t i = gfb_min(next, count - 2);
        const __m128i low = (__m128i)words[i], high = (__m128i)words[i + 1];
        words_store(elements + 8 * i, (word_vec)_mm_unpacklo_epi64(low, high), 8);
        words_store(elements + 8 * (count + i), (word_vec)_mm_unpackhi_epi64(low, high), 8);
    }
}

GFB_INLINE word_vec words_up(word_vec words, word_vec count) {
    return (word_vec)_mm_sll_epi64((__m128i)words, (__m128i)count);
}

GFB_INLINE word_vec words_down(word_vec words, word_vec count) {
    return (word_vec)_mm_srl_epi64((__m128i)words, (__m128i)count);
}

GFB_INLINE word_vec words_reverse_bytes(word_vec words) {
    return (word_vec)_mm_shuffle_epi8((__m128i)words,
                                      _mm_set_epi64x(0x08090a0b0c0d0e0f, 0x0001020304050607));
}

GFB_INLINE wide wide_clmul(word_vec x, word_vec y) {
    return (wide){(word_vec)_mm_clmulepi64_si128((__m128i)x, (__m128i)y, 0x00),
                  (word_vec)_mm_clmulepi64_si128((__m128i)x, (__m128i)y, 0x11)};
}

GFB_INLINE word_vec wide_low(wide value) {
    return (word_vec)_mm_unpacklo_epi64((__m128i)value.first, (__m128i)value.second);
}

GFB_INLINE word_vec wide_high(wide value) {
    return (word_vec)_mm_unpackhi_epi64((__m128i)value.first, (__m128i)value.second);
}

GFB_INLINE wide wide_of(word_vec low, word_vec high) {
    return (wide){wide_low((wide){low, high}), wide_high((wide){low, high})};
}

GFB_INLINE word_vec wide_join(wide low_of, wide high_of) {
    return words_blend((__m128i)low_of.first, (__m128i)high_of.second) ^
           (word_vec)_mm_alignr_epi8((__m128i)low_of.second, (__m128i)high_of.first, 8);
}

#define PAIR_LANES ((size_t)1)
#define PAIR_REGISTER "+v"

typedef word_vec pair_vec;

GFB_INLINE pair_vec pairs_load(const uint8_t *elements) {
    return words_load(elements, 8);
}

GFB_INLINE void pairs_store(uint8_t *elements, pair_vec pairs) {
    words_store(elements, pairs, 8);
}

GFB_INLINE pair_vec pairs_clmul(pair_vec a, pair_vec b, const bool a_high, const bool b_high) {
    const __m128i x = (__m128i)a, y = (__m128i)b;
    if (a_high)
        return (pair_vec)(b_high ? _mm_clmulepi64_si128(x, y, 0x11)
                                 : _mm_clmulepi64_si128(x, y, 0x01));
    return (pair_vec)(b_high ? _mm_clmulepi64_si128(x, y, 0x10) : _mm_clmulepi64_si128(x, y, 0x00));
}

GFB_INLINE pair_vec pairs_straddle(pair_vec a, pair_vec b) {
    return (pair_vec)_mm_alignr_epi8((__m128i)b, (__m128i)a, 8);
}

GFB_INLINE pair_vec pairs_blend(pair_vec a, pair_vec b) {
    return words_blend((__m128i)a, (__m128i)b);
}

GFB_INLINE pair_vec pairs_reverse_bytes(pair_vec pairs) {
    const long long low = 0x08090a0b0c0d0e0f, high = 0x0001020304050607;
    return (pair_vec)_mm_shuffle_epi8((__m128i)pairs, _mm_set_epi64x(high, low));
}

#include "kernels/words/single_pair.h"

#endif
