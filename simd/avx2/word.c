/* Fields of one word. Shifts and logic outweigh the multiplies, so they get the full width. */
#include <immintrin.h>

#include "algebra/bits.h"

#define WORD_LANES ((size_t)4)

typedef uint64_t word_vec __attribute__((vector_size(32)));

typedef struct wide {
    word_vec first, second; /* the even lanes' values, and the odd lanes' */
} wide;

GFB_INLINE word_vec words_splat(uint64_t word) {
    return (word_vec){word, word, word, word};
}

GFB_INLINE word_vec words_load(const uint8_t *elements, size_t size) {
    if (size == 8) return (word_vec)_mm256_loadu_si256((const __m256i_u *)elements);
    if (size == 4)
        return (word_vec)_mm256_cvtepu32_epi64(_mm_loadu_si128((const __m128i_u *)elements));
    __m128i packed = _mm_cvtsi64_si128((long long)gfb_load_word(elements, 4 * size));
    return (word_vec)(size == 2 ? _mm256_cvtepu16_epi64(packed) : _mm256_cvtepu8_epi64(packed));
}

GFB_INLINE void words_store(uint8_t *elements, word_vec words, size_t size) {
    if (size == 8) {
        _mm256_storeu_si256((__m256i_u *)elements, (__m256i)words);
        return;
    }
    __m128i packed = _mm256_castsi256_si128(
        _mm256_permutevar8x32_epi32((__m256i)words, _mm256_setr_epi32(0, 2, 4, 6, 0, 0, 0, 0)));
    if (size <= 2) packed = _mm_packus_epi32(packed, packed);
    if (size == 1) packed = _mm_packus_epi16(packed, packed);
    memcpy(elements, &packed, 4 * size);
}

GFB_INLINE wide wide_clmul(word_vec x, word_vec y) {
    __m128i x0 = _mm256_castsi256_si128((__m256i)x), x1 = _mm256_extracti128_si256((__m256i)x, 1);
    __m128i y0 = _mm256_castsi256_si128((__m256i)y), y1 = _mm256_extracti128_si256((__m256i)y, 1);
    return (wide){(word_vec)_mm256_set_m128i(_mm_clmulepi64_si128(x1, y1, 0x00),
                                             _mm_clmulepi64_si128(x0, y0, 0x00)),
                  (word_vec)_mm256_set_m128i(_mm_clmulepi64_si128(x1, y1, 0x11),
                                             _mm_clmulepi64_si128(x0, y0, 0x11))};
}

GFB_INLINE word_vec wide_low(wide value) {
    return (word_vec)_mm256_unpacklo_epi64((__m256i)value.first, (__m256i)value.second);
}

GFB_INLINE word_vec wide_high(wide value) {
    return (word_vec)_mm256_unpackhi_epi64((__m256i)value.first, (__m256i)value.second);
}

#include "kernels/mul_word.h"
#include "x86/kernels.h"

void gfb_install_word_avx2(gfb_backend *table) {
    install_word_kernels(table);
}
