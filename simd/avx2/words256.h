/* kernels/words/word_primitives.h at 256 bits. Without VPCLMULQDQ, each half is multiplied on its
 * own. */
#ifndef GFB_SIMD_AVX2_WORDS256_H
#define GFB_SIMD_AVX2_WORDS256_H

#include "algebra/bits.h"
#include "avx2/vec.h"

#define WORD_LANES ((size_t)4)
#define WORD_REGISTER "+v"
#define WORD_CALL_STACK 0
#if defined(__VPCLMULQDQ__) || defined(__AVX512F__)
#define WORD_LANE_SHIFTS 1
#else
#define WORD_LANE_SHIFTS 0 /* they take twice as long on Zen 1 and 2 */
#endif

typedef uint64_t word_vec __attribute__((vector_size(32)));

typedef struct wide {
    word_vec first, second; /* the even lanes' values, and the odd lanes' */
} wide;

GFB_INLINE word_vec words_splat(uint64_t word) {
    return (word_vec){word, word, word, word};
}

GFB_INLINE word_vec words_load(const uint8_t *elements, size_t size) {
    if (size == 8) return (word_vec)vec_load(elements);
    if (size == 4)
        return (word_vec)_mm256_cvtepu32_epi64(_mm_loadu_si128((const __m128i_u *)elements));
    __m128i packed = _mm_cvtsi64_si128((long long)gfb_load_word(elements, 4 * size));
    return (word_vec)(size == 2 ? _mm256_cvtepu16_epi64(packed) : _mm256_cvtepu8_epi64(packed));
}

GFB_INLINE void words_store(uint8_t *elements, word_vec words, size_t size) {
    if (size == 8) {
        vec_store(elements, (vec)words);
        return;
    }
    __m128i packed = _mm256_castsi256_si128(
        _mm256_permutevar8x32_epi32((vec)words, _mm256_setr_epi32(0, 2, 4, 6, 0, 0, 0, 0)));
    if (size <= 2) packed = _mm_packus_epi32(packed, packed);
    if (size == 1) packed = _mm_packus_epi16(packed, packed);
    memcpy(elements, &packed, 4 * size);
}

GFB_INLINE word_vec wide_low(wide value) {
    return (word_vec)_mm256_unpacklo_epi64((vec)value.first, (vec)value.second);
}

GFB_INLINE word_vec wide_high(wide value) {
    return (word_vec)_mm256_unpackhi_epi64((vec)value.first, (vec)value.second);
}

GFB_INLINE wide wide_of(word_vec low, word_vec high) {
    return (wide){wide_low((wide){low, high}), wide_high((wide){low, high})};
}

GFB_INLINE word_vec wide_join(wide low_of, wide high_of) {
    const vec crossed = _mm256_alignr_epi8((vec)low_of.second, (vec)high_of.first, 8);
    return (word_vec)(_mm256_blend_epi32((vec)low_of.first, (vec)high_of.second, 0xcc) ^ crossed);
}

/* Two words at a time, so an odd count's last pair overlaps the one before. */
GFB_INLINE void words_gather(word_vec *words, const uint8_t *elements, size_t count) {
    for (size_t next = 0; next < count; next += 2) {
        const size_t i = gfb_min(next, count - 2);
        const wide pair = {(word_vec)vec_load_row(elements + 8 * i, 8 * count, 0, 2),
                           (word_vec)vec_load_row(elements + 8 * i, 8 * count, 1, 2)};
        words[i] = wide_low(pair);
        words[i + 1] = wide_high(pair);
    }
}

GFB_INLINE void words_scatter(uint8_t *elements, const word_vec *words, size_t count) {
    for (size_t next = 0; next < count; next += 2) {
        const size_t i = gfb_min(next, count - 2);
        const wide pair = wide_of(words[i], words[i + 1]);
        vec_store_row(elements + 8 * i, 8 * count, 0, 2, (vec)pair.first);
        vec_store_row(elements + 8 * i, 8 * count, 1, 2, (vec)pair.second);
    }
}

#if !WORD_LANE_SHIFTS
GFB_INLINE word_vec words_up(word_vec words, word_vec count) {
    return (word_vec)_mm256_sll_epi64((vec)words, _mm256_castsi256_si128((vec)count));
}

GFB_INLINE word_vec words_down(word_vec words, word_vec count) {
    return (word_vec)_mm256_srl_epi64((vec)words, _mm256_castsi256_si128((vec)count));
}
#endif

GFB_INLINE word_vec words_reverse_bytes(word_vec words) {
    const long long low = 0x0001020304050607, high = 0x08090a0b0c0d0e0f;
    return (word_vec)_mm256_shuffle_epi8((vec)words, _mm256_setr_epi64x(low, high, low, high));
}

GFB_INLINE word_vec wide_halves(wide value, const bool upper) {
    const __m256 first = (__m256)value.first, second = (__m256)value.second;
    return (word_vec)(upper ? _mm256_shuffle_ps(first, second, 0xdd)
                            : _mm256_shuffle_ps(first, second, 0x88));
}

GFB_INLINE word_vec quarters_down(word_vec words, word_vec count) {
    return (word_vec)_mm256_srl_epi16((vec)words, _mm256_castsi256_si128((vec)count));
}

GFB_INLINE uint64_t words_total(word_vec words) {
    const __m128i two =
        _mm256_castsi256_si128((vec)words) ^ _mm256_extracti128_si256((vec)words, 1);
    return (uint64_t)_mm_cvtsi128_si64(two ^ _mm_unpackhi_epi64(two, two));
}

#ifdef __VPCLMULQDQ__
GFB_INLINE wide wide_clmul(word_vec x, word_vec y) {
    return (wide){(word_vec)_mm256_clmulepi64_epi128((vec)x, (vec)y, 0x00),
                  (word_vec)_mm256_clmulepi64_epi128((vec)x, (vec)y, 0x11)};
}

#define PAIR_LANES ((size_t)2)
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
        return (pair_vec)(b_high ? _mm256_clmulepi64_epi128(x, y, 0x11)
                                 : _mm256_clmulepi64_epi128(x, y, 0x01));
    return (pair_vec)(b_high ? _mm256_clmulepi64_epi128(x, y, 0x10)
                             : _mm256_clmulepi64_epi128(x, y, 0x00));
}

GFB_INLINE pair_vec pairs_straddle(pair_vec a, pair_vec b) {
    return (pair_vec)_mm256_alignr_epi8((vec)b, (vec)a, 8);
}

GFB_INLINE pair_vec pairs_blend(pair_vec a, pair_vec b) {
    return (pair_vec)_mm256_blend_epi32((vec)a, (vec)b, 0xcc);
}

GFB_INLINE pair_vec pairs_reverse_bytes(pair_vec pairs) {
    const long long low = 0x08090a0b0c0d0e0f, high = 0x0001020304050607;
    return (pair_vec)_mm256_shuffle_epi8((vec)pairs, _mm256_setr_epi64x(low, high, low, high));
}

GFB_INLINE pair_vec pairs_splat(uint64_t word) {
    return words_splat(word);
}

GFB_INLINE pair_vec pairs_repeat(const uint8_t *element) {
    return (pair_vec)_mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i_u *)element));
}

GFB_INLINE pair_vec pairs_load_some(const uint8_t *elements, size_t count) {
    return (pair_vec)vec_load_part(elements, count == 1 ? 16 : 32);
}

GFB_INLINE void pairs_store_first(uint8_t *element, pair_vec pairs) {
    vec_store_part(element, (vec)pairs, 16);
}

GFB_INLINE pair_vec pairs_total(pair_vec pairs) {
    return (pair_vec)_mm256_zextsi128_si256(_mm256_castsi256_si128((vec)pairs) ^
                                            _mm256_extracti128_si256((vec)pairs, 1));
}
#else
/* Written as a copy, so that the half of a value in memory is loaded from there. */
GFB_INLINE __m128i half_of(word_vec words, size_t half) {
    __m128i part;
    memcpy(&part, (const uint8_t *)&words + 16 * half, 16);
    return part;
}

GFB_INLINE wide wide_clmul(word_vec x, word_vec y) {
    const __m128i x0 = half_of(x, 0), x1 = half_of(x, 1), y0 = half_of(y, 0), y1 = half_of(y, 1);
    return (wide){(word_vec)_mm256_set_m128i(_mm_clmulepi64_si128(x1, y1, 0x00),
                                             _mm_clmulepi64_si128(x0, y0, 0x00)),
                  (word_vec)_mm256_set_m128i(_mm_clmulepi64_si128(x1, y1, 0x11),
                                             _mm_clmulepi64_si128(x0, y0, 0x11))};
}
#endif

#endif
