/* What kernels/planes/transpose.h needs for AVX2, and what kernels/planes/by_affine.h (with GFNI)
 * or kernels/planes/by_shuffle.h does. */
#ifndef GFB_SIMD_AVX2_VEC_H
#define GFB_SIMD_AVX2_VEC_H

#include <immintrin.h>

#include "support/compiler.h"

#define VEC_BYTES ((size_t)32)
#define PANEL ((size_t)2)
#define VEC_REGISTER "+x"
#define TILE_STEP ((size_t)1)
#define ZIPS_IN_CHUNKS 1
#ifdef __GFNI__
#define REGISTER_BYTES ((size_t)4)
#else
#define REGISTER_BYTES ((size_t)2)
#endif

typedef __m256i vec;

GFB_INLINE vec vec_load(const uint8_t *bytes) {
    return _mm256_loadu_si256((const __m256i_u *)bytes);
}

GFB_INLINE void vec_store(uint8_t *bytes, vec value) {
    _mm256_storeu_si256((__m256i_u *)bytes, value);
}

/* The barrier keeps long sums in their written order, which is the one that needs no spills. */
GFB_INLINE vec vec_xor3(vec a, vec b, vec c) {
    vec sum = a ^ b ^ c;
    __asm__("" : "+x"(sum));
    return sum;
}

/* Shuffles stay within a 128-bit half, so the lower halves take the first n chunks. */
GFB_INLINE vec vec_load_row(const uint8_t *chunks, size_t pitch, size_t i, size_t n) {
    return _mm256_loadu2_m128i((const __m128i_u *)(chunks + (n + i) * pitch),
                               (const __m128i_u *)(chunks + i * pitch));
}

GFB_INLINE void vec_store_row(uint8_t *chunks, size_t pitch, size_t i, size_t n, vec value) {
    _mm256_storeu2_m128i((__m128i_u *)(chunks + (n + i) * pitch), (__m128i_u *)(chunks + i * pitch),
                         value);
}

GFB_INLINE void vec_unzip(vec *even, vec *odd, vec a, vec b) {
    const vec low = _mm256_set1_epi16(0xff);
    *even = _mm256_packus_epi16(a & low, b & low);
    *odd = _mm256_packus_epi16(_mm256_srli_epi16(a, 8), _mm256_srli_epi16(b, 8));
}

GFB_INLINE void vec_zip(vec *a, vec *b, vec even, vec odd) {
    *a = _mm256_unpacklo_epi8(even, odd);
    *b = _mm256_unpackhi_epi8(even, odd);
}

GFB_INLINE vec vec_splat(uint8_t byte) {
    return _mm256_set1_epi8((char)byte);
}

GFB_INLINE vec vec_shift_up(vec bytes) {
    return _mm256_slli_epi16(bytes, 4);
}

GFB_INLINE vec vec_shift_down(vec bytes) {
    return _mm256_srli_epi16(bytes, 4);
}

#ifdef __GFNI__
GFB_INLINE vec vec_matrix(uint64_t rows) {
    return _mm256_set1_epi64x((long long)rows);
}

GFB_INLINE vec vec_affine(vec bytes, vec matrix) {
    return _mm256_gf2p8affine_epi64_epi8(bytes, matrix, 0);
}

GFB_INLINE vec vec_aes_mul(vec a, vec b) {
    return _mm256_gf2p8mul_epi8(a, b);
}
#else
GFB_INLINE vec vec_table(const uint8_t *table) {
    return _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i_u *)table));
}

GFB_INLINE vec vec_deal(vec bytes) {
    static const uint8_t grouped[16] = {0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15};
    return _mm256_permute4x64_epi64(_mm256_shuffle_epi8(bytes, vec_table(grouped)), 0xd8);
}

GFB_INLINE vec vec_lookup(vec table, vec indices) {
    return _mm256_shuffle_epi8(table, indices);
}

GFB_INLINE vec vec_where_top(vec a, vec b) {
    return _mm256_blendv_epi8(_mm256_setzero_si256(), a, b);
}

GFB_INLINE vec vec_add(vec a, vec b) {
    return _mm256_add_epi8(a, b);
}

GFB_INLINE vec vec_add_saturating(vec a, vec b) {
    return _mm256_adds_epu8(a, b);
}

GFB_INLINE vec vec_subtract(vec a, vec b) {
    return _mm256_sub_epi8(a, b);
}

GFB_INLINE vec vec_min(vec a, vec b) {
    return _mm256_min_epu8(a, b);
}
#endif

#endif
