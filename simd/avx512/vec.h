/* What kernels/planes/transpose.h needs for AVX-512, and what kernels/planes/by_affine.h (with VBMI
 * and GFNI) or kernels/planes/by_shuffle.h does. */
#ifndef GFB_SIMD_AVX512_VEC_H
#define GFB_SIMD_AVX512_VEC_H

#include <immintrin.h>

#include "support/compiler.h"

#define VEC_BYTES ((size_t)64)
#define PANEL ((size_t)8)
#define VEC_REGISTER "+v"
#define ROW_VECS ((size_t)4)
#define TILE_STEP ((size_t)2)
#ifdef __GFNI__
#define REGISTER_BYTES ((size_t)8)
#define ZIPS_IN_CHUNKS 0
#else
#define REGISTER_BYTES ((size_t)4)
#define ZIPS_IN_CHUNKS 1
#endif

typedef __m512i vec;

GFB_INLINE vec vec_load(const uint8_t *bytes) {
    return _mm512_loadu_si512(bytes);
}

GFB_INLINE void vec_store(uint8_t *bytes, vec value) {
    _mm512_storeu_si512(bytes, value);
}

GFB_INLINE __mmask64 first_bytes(size_t count) {
    return count < 64 ? (UINT64_C(1) << count) - 1 : UINT64_MAX;
}

GFB_INLINE vec vec_load_part(const uint8_t *bytes, size_t count) {
    return _mm512_maskz_loadu_epi8(first_bytes(count), bytes);
}

GFB_INLINE void vec_store_part(uint8_t *bytes, vec value, size_t count) {
    _mm512_mask_storeu_epi8(bytes, first_bytes(count), value);
}

GFB_INLINE vec vec_repeat(uint64_t word) {
    return _mm512_set1_epi64((long long)word);
}

/* 16 bytes, and then zeros. */
GFB_INLINE vec vec_of_chunk(__m128i chunk) {
    return _mm512_zextsi128_si512(chunk);
}

GFB_INLINE __m128i vec_total_chunks(vec value) {
    const __m256i half = _mm512_castsi512_si256(value) ^ _mm512_extracti64x4_epi64(value, 1);
    return _mm256_castsi256_si128(half) ^ _mm256_extracti128_si256(half, 1);
}

GFB_INLINE vec vec_xor3(vec a, vec b, vec c) {
    return _mm512_ternarylogic_epi64(a, b, c, 0x96);
}

/* Four chunks of 16 bytes, `pitch` apart. */
GFB_INLINE vec vec_load_chunks(const uint8_t *chunks, size_t pitch) {
    if (__builtin_constant_p(pitch) && pitch == 16) return vec_load(chunks);
    vec value = _mm512_castsi128_si512(_mm_loadu_si128((const __m128i_u *)chunks));
    value = _mm512_inserti32x4(value, _mm_loadu_si128((const __m128i_u *)(chunks + pitch)), 1);
    value = _mm512_inserti32x4(value, _mm_loadu_si128((const __m128i_u *)(chunks + 2 * pitch)), 2);
    return _mm512_inserti32x4(value, _mm_loadu_si128((const __m128i_u *)(chunks + 3 * pitch)), 3);
}

GFB_INLINE void vec_store_chunks(uint8_t *chunks, size_t pitch, vec value) {
    if (__builtin_constant_p(pitch) && pitch == 16) {
        vec_store(chunks, value);
        return;
    }
    _mm_storeu_si128((__m128i_u *)chunks, _mm512_castsi512_si128(value));
    _mm_storeu_si128((__m128i_u *)(chunks + pitch), _mm512_extracti32x4_epi32(value, 1));
    _mm_storeu_si128((__m128i_u *)(chunks + 2 * pitch), _mm512_extracti32x4_epi32(value, 2));
    _mm_storeu_si128((__m128i_u *)(chunks + 3 * pitch), _mm512_extracti32x4_epi32(value, 3));
}

GFB_INLINE vec vec_splat(uint8_t byte) {
    return _mm512_set1_epi8((char)byte);
}

GFB_INLINE vec vec_shift_up(vec bytes) {
    return _mm512_slli_epi16(bytes, 4);
}

GFB_INLINE vec vec_shift_down(vec bytes) {
    return _mm512_srli_epi16(bytes, 4);
}

#ifdef __GFNI__
GFB_INLINE vec vec_load_row(const uint8_t *chunks, size_t pitch, size_t i, size_t n) {
    (void)n;
    return vec_load_chunks(chunks + 4 * i * pitch, pitch);
}

GFB_INLINE void vec_store_row(uint8_t *chunks, size_t pitch, size_t i, size_t n, vec value) {
    (void)n;
    vec_store_chunks(chunks + 4 * i * pitch, pitch, value);
}

/* Byte indices whose word w is first + w·step. */
GFB_INLINE vec index_pattern(long long first, long long step) {
    step *= 0x0101010101010101;
    return _mm512_set_epi64(first + 7 * step, first + 6 * step, first + 5 * step, first + 4 * step,
                            first + 3 * step, first + 2 * step, first + step, first);
}

GFB_INLINE void vec_unzip(vec *even, vec *odd, vec a, vec b) {
    *even = _mm512_permutex2var_epi8(a, index_pattern(0x0e0c0a0806040200, 16), b);
    *odd = _mm512_permutex2var_epi8(a, index_pattern(0x0f0d0b0907050301, 16), b);
}

GFB_INLINE void vec_zip(vec *a, vec *b, vec even, vec odd) {
    *a = _mm512_permutex2var_epi8(even, index_pattern(0x4303420241014000, 4), odd);
    *b = _mm512_permutex2var_epi8(even, index_pattern(0x6323622261216020, 4), odd);
}

/* The barrier keeps the matrix out of GF2P8AFFINEQB's memory operand: some assemblers scale the
 * displacement of its broadcast form wrongly. */
GFB_INLINE vec vec_matrix(uint64_t rows) {
    vec matrix = _mm512_set1_epi64((long long)rows);
#ifdef __clang__
    __asm__("" : "+v"(matrix));
#endif
    return matrix;
}

GFB_INLINE vec vec_sum_of_matrices(const uint8_t *eight, uint8_t selection) {
    vec sum = vec_load(eight);
    __asm__("" : "+v"(sum)); /* so that the secret mask is not applied to the load */
    sum = _mm512_maskz_mov_epi64(selection, sum);
    sum ^= _mm512_shuffle_i32x4(sum, sum, 0x4e);
    sum ^= _mm512_shuffle_i32x4(sum, sum, 0xb1);
    return sum ^ _mm512_alignr_epi8(sum, sum, 8);
}

GFB_INLINE vec vec_affine(vec bytes, vec matrix) {
    return _mm512_gf2p8affine_epi64_epi8(bytes, matrix, 0);
}

GFB_INLINE vec vec_aes_mul(vec a, vec b) {
    return _mm512_gf2p8mul_epi8(a, b);
}
#else
/* Shuffles stay within 16 bytes, so each quarter of the vectors takes n consecutive chunks. */
GFB_INLINE vec vec_load_row(const uint8_t *chunks, size_t pitch, size_t i, size_t n) {
    return vec_load_chunks(chunks + i * pitch, n * pitch);
}

GFB_INLINE void vec_store_row(uint8_t *chunks, size_t pitch, size_t i, size_t n, vec value) {
    vec_store_chunks(chunks + i * pitch, n * pitch, value);
}

GFB_INLINE void vec_unzip(vec *even, vec *odd, vec a, vec b) {
    const vec low = _mm512_set1_epi16(0xff);
    *even = _mm512_packus_epi16(a & low, b & low);
    *odd = _mm512_packus_epi16(_mm512_srli_epi16(a, 8), _mm512_srli_epi16(b, 8));
}

GFB_INLINE void vec_zip(vec *a, vec *b, vec even, vec odd) {
    *a = _mm512_unpacklo_epi8(even, odd);
    *b = _mm512_unpackhi_epi8(even, odd);
}

GFB_INLINE vec vec_table(const uint8_t *table) {
    return _mm512_broadcast_i32x4(_mm_loadu_si128((const __m128i_u *)table));
}

GFB_INLINE vec vec_deal(vec bytes) {
    static const uint8_t turned[16] = {0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15};
    return _mm512_permutexvar_epi32(
        _mm512_cvtepu8_epi32(_mm_loadu_si128((const __m128i_u *)turned)),
        _mm512_shuffle_epi8(bytes, vec_table(turned)));
}

GFB_INLINE vec vec_lookup(vec table, vec indices) {
    return _mm512_shuffle_epi8(table, indices);
}

GFB_INLINE vec vec_where_top(vec a, vec b) {
    return _mm512_maskz_mov_epi8(_mm512_movepi8_mask(b), a);
}

GFB_INLINE void vec_sum_of_tables(vec *tables, const uint8_t *eight, uint8_t selection) {
    __m256i bits = _mm256_set1_epi8((char)selection), sum = _mm256_setzero_si256();
    GFB_UNROLL
    for (size_t bit = 8; bit--; bits = _mm256_add_epi8(bits, bits))
        sum ^= _mm256_blendv_epi8(_mm256_setzero_si256(),
                                  _mm256_loadu_si256((const __m256i_u *)eight + bit), bits);
    tables[0] = _mm512_broadcast_i32x4(_mm256_castsi256_si128(sum));
    tables[1] = _mm512_broadcast_i32x4(_mm256_extracti128_si256(sum, 1));
}

GFB_INLINE vec vec_add(vec a, vec b) {
    return _mm512_add_epi8(a, b);
}

GFB_INLINE vec vec_add_saturating(vec a, vec b) {
    return _mm512_adds_epu8(a, b);
}

GFB_INLINE vec vec_subtract(vec a, vec b) {
    return _mm512_sub_epi8(a, b);
}

GFB_INLINE vec vec_min(vec a, vec b) {
    return _mm512_min_epu8(a, b);
}
#endif

#endif
