/* What kernels/planes/transpose.h needs for AVX2, and what kernels/planes/by_affine.h (with GFNI)
 * or kernels/planes/by_shuffle.h does. */
#ifndef GFB_SIMD_AVX2_VEC_H
#define GFB_SIMD_AVX2_VEC_H

#include <immintrin.h>

#include "algebra/bits.h"

#define VEC_BYTES ((size_t)32)
#define PANEL ((size_t)2)
#define VEC_REGISTER "+x"
#define ROW_VECS ((size_t)2)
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

GFB_INLINE __m128i chunk_load_part(const uint8_t *bytes, size_t count) {
    if (count >= 16) return _mm_loadu_si128((const __m128i_u *)bytes);
    return _mm_set_epi64x(count > 8 ? (long long)gfb_load_some(bytes + 8, count - 8) : 0,
                          (long long)gfb_load_some(bytes, count));
}

GFB_INLINE void chunk_store_part(uint8_t *bytes, __m128i chunk, size_t count) {
    if (count >= 16) {
        _mm_storeu_si128((__m128i_u *)bytes, chunk);
        return;
    }
    gfb_store_some(bytes, (uint64_t)_mm_cvtsi128_si64(chunk), count);
    if (count > 8) gfb_store_some(bytes + 8, (uint64_t)_mm_extract_epi64(chunk, 1), count - 8);
}

GFB_INLINE vec vec_load_part(const uint8_t *bytes, size_t count) {
    if (count >= 32) return vec_load(bytes);
    if (count <= 16) return _mm256_zextsi128_si256(chunk_load_part(bytes, count));
    return _mm256_set_m128i(chunk_load_part(bytes + 16, count - 16), chunk_load_part(bytes, 16));
}

GFB_INLINE void vec_store_part(uint8_t *bytes, vec value, size_t count) {
    if (count >= 32) {
        vec_store(bytes, value);
        return;
    }
    chunk_store_part(bytes, _mm256_castsi256_si128(value), count);
    if (count > 16) chunk_store_part(bytes + 16, _mm256_extracti128_si256(value, 1), count - 16);
}

GFB_INLINE vec vec_repeat(uint64_t word) {
    return _mm256_set1_epi64x((long long)word);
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

GFB_INLINE vec vec_sum_of_matrices(const uint8_t *eight, uint8_t selection) {
    const vec bits = vec_splat(selection);
    const vec low = _mm256_setr_epi64x(1, 2, 4, 8), high = _mm256_setr_epi64x(16, 32, 64, 128);
    vec sum = (vec_load(eight) & _mm256_cmpeq_epi64(bits & low, low)) ^
              (vec_load(eight + 32) & _mm256_cmpeq_epi64(bits & high, high));
    sum ^= _mm256_permute4x64_epi64(sum, 0x4e);
    return sum ^ _mm256_shuffle_epi32(sum, 0x4e);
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

GFB_INLINE void vec_sum_of_tables(vec *tables, const uint8_t *eight, uint8_t selection) {
    vec bits = vec_splat(selection), sum = _mm256_setzero_si256();
    GFB_UNROLL
    for (size_t bit = 8; bit--; bits = _mm256_add_epi8(bits, bits))
        sum ^= vec_load(eight + 32 * bit) & _mm256_cmpgt_epi8(_mm256_setzero_si256(), bits);
    tables[0] = _mm256_permute2x128_si256(sum, sum, 0x00);
    tables[1] = _mm256_permute2x128_si256(sum, sum, 0x11);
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
