/* kernels/words/word_primitives.h in portable C, one element at a time. */
#ifndef GFB_SCALAR_WORDS_H
#define GFB_SCALAR_WORDS_H

#include "algebra/bits.h"

#define WORD_LANES ((size_t)1)
#define WORD_REGISTER "+r"
#define WORD_CALL_STACK 256 /* for gfb_clmul_scalar() */
#define WORD_LANE_SHIFTS 1

typedef uint64_t word_vec;

typedef struct wide {
    word_vec first, second; /* low and high */
} wide;

GFB_INLINE word_vec words_splat(uint64_t word) {
    return word;
}

GFB_INLINE word_vec words_load(const uint8_t *elements, size_t size) {
    return gfb_load_word(elements, size);
}

GFB_INLINE void words_store(uint8_t *elements, word_vec words, size_t size) {
    gfb_store_word(elements, words, size);
}

GFB_INLINE void words_gather(word_vec *words, const uint8_t *elements, size_t count) {
    for (size_t i = 0; i < count; i++) words[i] = gfb_load_word(elements + 8 * i, 8);
}

GFB_INLINE void words_scatter(uint8_t *elements, const word_vec *words, size_t count) {
    for (size_t i = 0; i < count; i++) gfb_store_word(elements + 8 * i, words[i], 8);
}

GFB_INLINE word_vec words_reverse_bytes(word_vec word) {
    return __builtin_bswap64(word);
}

wide gfb_clmul_scalar(uint64_t x, uint64_t y);

GFB_INLINE wide wide_clmul(word_vec x, word_vec y) {
    return gfb_clmul_scalar(x, y);
}

GFB_INLINE wide wide_of(word_vec low, word_vec high) {
    return (wide){low, high};
}

GFB_INLINE word_vec wide_low(wide value) {
    return value.first;
}

GFB_INLINE word_vec wide_high(wide value) {
    return value.second;
}

GFB_INLINE word_vec wide_join(wide low_of, wide high_of) {
    return low_of.first ^ high_of.second;
}

GFB_INLINE word_vec wide_halves(wide value, const bool upper) {
    return upper ? value.first >> 32 | value.second >> 32 << 32
                 : (value.first & UINT32_MAX) | value.second << 32;
}

GFB_INLINE word_vec quarters_down(word_vec words, word_vec count) {
    return words >> count & gfb_repeat(0xffff >> count, 2);
}

GFB_INLINE uint64_t words_total(word_vec word) {
    return word;
}

#define PAIR_LANES ((size_t)1)
#define PAIR_REGISTER "+m"

typedef uint64_t pair_vec __attribute__((vector_size(16)));

GFB_INLINE pair_vec pairs_load(const uint8_t *elements) {
    return (pair_vec){gfb_load_word(elements, 8), gfb_load_word(elements + 8, 8)};
}

GFB_INLINE void pairs_store(uint8_t *elements, pair_vec pair) {
    gfb_store_word(elements, pair[0], 8);
    gfb_store_word(elements + 8, pair[1], 8);
}

GFB_INLINE pair_vec pairs_clmul(pair_vec a, pair_vec b, const bool a_high, const bool b_high) {
    const wide product = gfb_clmul_scalar(a[a_high], b[b_high]);
    return (pair_vec){product.first, product.second};
}

GFB_INLINE pair_vec pairs_straddle(pair_vec a, pair_vec b) {
    return (pair_vec){a[1], b[0]};
}

GFB_INLINE pair_vec pairs_blend(pair_vec a, pair_vec b) {
    return (pair_vec){a[0], b[1]};
}

GFB_INLINE pair_vec pairs_reverse_bytes(pair_vec pair) {
    return (pair_vec){__builtin_bswap64(pair[1]), __builtin_bswap64(pair[0])};
}

#include "kernels/words/single_pair.h"

#endif
