/* kernels/words/word_primitives.h for AVX-512 with VPCLMULQDQ. */
#ifndef GFB_SIMD_AVX512_WORDS_H
#define GFB_SIMD_AVX512_WORDS_H

#include "avx512/vec.h"

#define WORD_LANES ((size_t)8)
#define WORD_REGISTER "+v"
#define WORD_CALL_STACK 0
#define WORD_LANE_SHIFTS 1

typedef uint64_t word_vec __attribute__((vector_size(64)));

typedef struct wide {
    word_vec first, second; /* the even lanes' values, and the odd lanes' */
} wide;

GFB_INLINE word_vec words_splat(uint64_t word) {
    return (word_vec)_mm512_set1_epi64((long long)word);
}

GFB_INLINE word_vec words_load(const uint8_t *elements, size_t size) {
    switch (size) {
    case 1: return (word_vec)_mm512_cvtepu8_epi64(_mm_loadl_epi64((const __m128i_u *)elements));
    case 2: return (word_vec)_mm512_cvtepu16_epi64(_mm_loadu_si128((const __m128i_u *)elements));
    case 4: return (word_vec)_mm512_cvtepu32_epi64(_mm256_loadu_si256((const __m256i_u *)elements));
    default: return (word_vec)vec_load(elements);
    }
}

GFB_INLINE void words_store(uint8_t *elements, word_vec words, size_t size) {
    switch (size) {
    case 1: _mm_storel_epi64((__m128i_u *)elements, _mm512_cvtepi64_epi8((vec)words)); break;
    case 2: _mm_storeu_si128((__m128i_u *)elements, _mm512_cvtepi64_epi16((vec)words)); break;
    case 4: _mm256_storeu_si256((__m256i_u *)elements, _mm512_cvtepi64_epi32((vec)words)); break;
    default: vec_store(elements, (vec)words);
    }
}

/* Two words at a time, so an odd count's last pair overlaps the one before. The even lanes hold
 * elements 0 to 3, and the odd lanes 4 to 7. */
GFB_INLINE void words_gather(word_vec *words, const uint8_t *elements, size_t count) {
    for (size_t next = 0; next < count; next += 2) {
        const size_t i = gfb_min(next, count - 2);
        vec even = vec_load_chunks(elements + 8 * i, 8 * count);
        vec odd = vec_load_chunks(elements + 8 * (4 * count + i), 8 * count);
        words[i] = (word_vec)_mm512_unpacklo_epi64(even, odd);
        words[i + 1] = (word_vec)_mm512_unpackhi_epi64(even, odd);
    }
}

GFB_INLINE void words_scatter(uint8_t *elements, const word_vec *words, size_t count) {
    for (size_t next = 0; next < count; next += 2) {
        const size_t i = gfb_min(next, count - 2);
        const vec low = (vec)words[i], high = (vec)words[i + 1];
        vec_store_chunks(elements + 8 * i, 8 * count, _mm512_unpacklo_epi64(low, high));
        vec_store_chunks(elements + 8 * (4 * count + i), 8 * count,
                         _mm512_unpackhi_epi64(low, high));
    }
}

GFB_INLINE word_vec words_reverse_bytes(word_vec words) {
    return (word_vec)_mm512_shuffle_epi8((vec)words, index_pattern(0x0001020304050607, 8));
}

GFB_INLINE wide wide_clmul(word_vec x, word_vec y) {
    return (wide){(word_vec)_mm512_clmulepi64_epi128((vec)x, (vec)y, 0x00),
                  (word_vec)_mm512_clmulepi64_epi128((vec)x, (vec)y, 0x11)};
}

GFB_INLINE word_vec wide_low(wide value) {
    return (word_vec)_mm512_unpacklo_epi64((vec)value.first, (vec)value.second);
}

GFB_INLINE word_vec wide_high(wide value) {
    return (word_vec)_mm512_unpackhi_epi64((vec)value.first, (vec)value.second);
}

GFB_INLINE wide wide_of(word_vec low, word_vec high) {
    return (wide){wide_low((wide){low, high}), wide_high((wide){low, high})};
}

GFB_INLINE word_vec wide_join(wide low_of, wide high_of) {
    vec crossed = _mm512_alignr_epi8((vec)low_of.second, (vec)high_of.first, 8);
    return (word_vec)(_mm512_mask_blend_epi64(0xaa, (vec)low_of.first, (vec)high_of.second) ^
                      crossed);
}

GFB_INLINE word_vec wide_halves(wide value, const bool upper) {
    const __m512 first = (__m512)value.first, second = (__m512)value.second;
    return (word_vec)(upper ? _mm512_shuffle_ps(first, second, 0xdd)
                            : _mm512_shuffle_ps(first, second, 0x88));
}

GFB_INLINE word_vec quarters_down(word_vec words, word_vec count) {
    return (word_vec)_mm512_srl_epi16((vec)words, _mm512_castsi512_si128((vec)count));
}

GFB_INLINE uint64_t words_total(word_vec words) {
    const __m128i two = vec_total_chunks((vec)words);
    return (uint64_t)_mm_cvtsi128_si64(two ^ _mm_unpackhi_epi64(two, two));
}

#define PAIR_LANES ((size_t)4)
#define PAIR_REGISTER "+v"

typedef word_vec pair_vec;

GFB_INLINE pair_vec pairs_load(const uint8_t *elements) {
    return words_load(elements, 8);
}

GFB_INLINE void pairs_store(uint8_t *elements, pair_vec pairs) {
    words_store(elements, pairs, 8);
}

GFB_INLINE pair_vec pairs_clmul(pair_vec a, pair_vec b, const bool a_high, const bool b_high) {
    const vec x = (vec)a, y = (vec)b;
    if (a_high)
        return (pair_vec)(b_high ? _mm512_clmulepi64_epi128(x, y, 0x11)
                                 : _mm512_clmulepi64_epi128(x, y, 0x01));
    return (pair_vec)(b_high ? _mm512_clmulepi64_epi128(x, y, 0x10)
                             : _mm512_clmulepi64_epi128(x, y, 0x00));
}

GFB_INLINE pair_vec pairs_straddle(pair_vec a, pair_vec b) {
    return (pair_vec)_mm512_alignr_epi8((vec)b, (vec)a, 8);
}

GFB_INLINE pair_vec pairs_blend(pair_vec a, pair_vec b) {
    return (pair_vec)_mm512_mask_blend_epi64(0xaa, (vec)a, (vec)b);
}

GFB_INLINE pair_vec pairs_reverse_bytes(pair_vec pairs) {
    const long long low = 0x08090a0b0c0d0e0f, high = 0x0001020304050607;
    return (pair_vec)_mm512_shuffle_epi8((vec)pairs, _mm512_set4_epi64(high, low, high, low));
}

#define PAIRS_REVERSE_BITS

/* This keeps off the one port that both multiplies and shuffles need. */
GFB_INLINE pair_vec pairs_reverse_bits(pair_vec pairs) {
    return (pair_vec)vec_affine((vec)pairs, vec_matrix(0x8040201008040201));
}

GFB_INLINE pair_vec pairs_splat(uint64_t word) {
    return words_splat(word);
}

GFB_INLINE pair_vec pairs_repeat(const uint8_t *element) {
    return (pair_vec)_mm512_broadcast_i32x4(_mm_loadu_si128((const __m128i_u *)element));
}

/* One element is most often a state that was just stored, which a masked load would wait for. */
GFB_INLINE pair_vec pairs_load_some(const uint8_t *elements, size_t count) {
    if (count == 1) return (pair_vec)vec_of_chunk(_mm_loadu_si128((const __m128i_u *)elements));
    return (pair_vec)_mm512_maskz_loadu_epi64((__mmask8)((1U << 2 * count) - 1), elements);
}

GFB_INLINE void pairs_store_first(uint8_t *element, pair_vec pairs) {
    _mm_storeu_si128((__m128i_u *)element, _mm512_castsi512_si128((vec)pairs));
}

GFB_INLINE pair_vec pairs_total(pair_vec pairs) {
    return (pair_vec)vec_of_chunk(vec_total_chunks((vec)pairs));
}

#endif
