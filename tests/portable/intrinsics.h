/* Included ahead of the newer x86 kernels, so that their source runs on any CPU with AVX2: SIMDe
 * stands in for the instructions. The library is then for tests alone. */
#ifndef GFB_TESTS_PORTABLE_INTRINSICS_H
#define GFB_TESTS_PORTABLE_INTRINSICS_H

#define SIMDE_ENABLE_NATIVE_ALIASES
#include <immintrin.h>
#include <simde/x86/avx512.h>
#include <simde/x86/clmul.h>
#include <simde/x86/gfni.h>
#include <string.h>

#include "support/stack.h" /* before __asm__ is taken away */

/* The kernels choose their code by these, which SIMDe must not see. */
#ifdef WITH_GFNI
#define __GFNI__ 1
#endif
#define __VPCLMULQDQ__ 1

/* Their barriers ask for registers of 512 bits. */
#define __asm__(...)

/* What SIMDe 0.7 lacks. Eight or sixteen integers of `from` bytes become ones of `to` bytes. */
static inline __m512i resized(const void *source, size_t from, size_t to) {
    __m512i result = {0};
    for (size_t i = 0; i < 64 / (from > to ? from : to); i++)
        memcpy((char *)&result + i * to, (const char *)source + i * from, from < to ? from : to);
    return result;
}

static inline __m512i joined_words(__m512i high, __m512i low) {
    return (__m512i){low[1], high[0], low[3], high[2], low[5], high[4], low[7], high[6]};
}

/* The kernels' masks select the first few bytes. */
static inline __m512i loaded_part(uint64_t mask, const void *source) {
    __m512i result = {0};
    memcpy(&result, source, (size_t)__builtin_popcountll(mask));
    return result;
}

#define _mm512_maskz_loadu_epi8(mask, source) loaded_part(mask, source)
#define _mm512_maskz_loadu_epi64(mask, source)                                                     \
    loaded_part(UINT64_MAX >> (64 - 8 * __builtin_popcount(mask)), source)
#define _mm512_mask_storeu_epi8(target, mask, v)                                                   \
    memcpy(target, (__m512i[]){v}, (size_t)__builtin_popcountll(mask))
#undef _mm512_alignr_epi8
#define _mm512_alignr_epi8(high, low, bytes)                                                       \
    ((bytes) == 8 ? joined_words(high, low) : (abort(), low))
#define _mm512_zextsi128_si512(v) loaded_part(0xffff, (__m128i[]){v})
#define _mm512_cvtepu8_epi32(v) resized((__m128i[]){v}, 1, 4)
#define _mm512_cvtepu8_epi64(v) resized((__m128i[]){v}, 1, 8)
#define _mm512_cvtepu16_epi64(v) resized((__m128i[]){v}, 2, 8)
#define _mm512_cvtepu32_epi64(v) resized((__m256i[]){v}, 4, 8)
#define _mm512_cvtepi64_epi8(v) _mm512_castsi512_si128(resized((__m512i[]){v}, 8, 1))
#define _mm512_cvtepi64_epi16(v) _mm512_castsi512_si128(resized((__m512i[]){v}, 8, 2))

#endif
