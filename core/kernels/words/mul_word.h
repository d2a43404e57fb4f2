/* Carry-less products in fields of one word. See kernels/words/word_primitives.h. */
#ifndef GFB_KERNELS_WORDS_MUL_WORD_H
#define GFB_KERNELS_WORDS_MUL_WORD_H

#include "kernels/words/mul_packed.h"

/* A one-word modulus, in registers. */
typedef struct word_modulus {
    word_vec mask, shift, tail, reciprocal;
    word_vec up[3], down[3];
} word_modulus;

GFB_INLINE word_modulus word_modulus_load(const gfb_modulus *modulus) {
    word_modulus loaded = {.mask = words_splat(UINT64_MAX >> modulus->shift),
                           .shift = words_splat(modulus->shift),
                           .tail = words_splat(modulus->tail[0]),
                           .reciprocal = words_splat(modulus->reciprocal)};
    for (size_t i = 0; i < 3; i++) {
        loaded.up[i] = words_splat(modulus->up[i]);
        loaded.down[i] = words_splat(modulus->down[i]);
    }
    return loaded;
}

/* Reduce a product that was scaled by t^shift, so that its high word is all that lies above t^m.
 * Barrett's quotient is exact for polynomials. For a sparse modulus, both products are a few
 * shifts. */
GFB_INLINE word_vec word_reduce(const word_modulus *modulus, wide product, const size_t terms) {
    const word_vec high = wide_high(product);
    word_vec quotient = high;
    if (terms == 0) {
        quotient ^= wide_high(wide_clmul(high, modulus->reciprocal));
        return wide_low(wide_xor(product, wide_clmul(quotient, modulus->tail))) >> modulus->shift;
    }
    for (size_t i = 0; i < terms; i++) quotient ^= high >> modulus->down[i];
    word_vec multiple = quotient;
    for (size_t i = 0; i < terms; i++) multiple ^= quotient << modulus->up[i];
    return wide_low(product) >> modulus->shift ^ (multiple & modulus->mask);
}

GFB_INLINE void mul_word_loop(const gfb_modulus *modulus, uint8_t *z, const uint8_t *x,
                              const uint8_t *y, size_t count, const size_t size,
                              const size_t terms) {
    size_t at = size == 2 || size == 4 ? mul_packed(modulus, z, x, y, count * size, size) : 0;
    const word_modulus loaded = word_modulus_load(modulus);
    for (; at < count * size; at += WORD_LANES * size) {
        prefetch_operands_ahead(z + at, x + at, y + at, WORD_LANES * size);
        word_vec left = words_load(x + at, size) << loaded.shift;
        word_vec right = words_load(y + at, size) & loaded.mask;
        words_store(z + at, word_reduce(&loaded, wide_clmul(left, right), terms), size);
    }
}

static void mul_word(const gfb_modulus *modulus, uint8_t *z, const uint8_t *x, const uint8_t *y,
                     size_t count) {
    if (modulus->size == 1)
        mul_word_loop(modulus, z, x, y, count, 1, 0);
    else if (modulus->size == 2)
        mul_word_loop(modulus, z, x, y, count, 2, 0);
    else if (modulus->size == 4)
        mul_word_loop(modulus, z, x, y, count, 4, 0);
    else if (modulus->term_count == 1)
        mul_word_loop(modulus, z, x, y, count, 8, 1);
    else if (modulus->term_count == 3)
        mul_word_loop(modulus, z, x, y, count, 8, 3);
    else
        mul_word_loop(modulus, z, x, y, count, 8, 0);
}

/* In each nibble, low + a^2·middle + a^4·high modulo a^4 + a + 1, where `sums` is the sum of all
 * three. Each has three bits, so only the top bit of `middle` joins `high` at a^4. */
GFB_INLINE word_vec combine_nibbles(word_vec low, word_vec sums, word_vec high) {
    word_vec middle = sums ^ low ^ high;
    word_vec overflow = high ^ (middle >> 2 & words_splat(0x1111111111111111));
    return low ^ overflow ^ overflow << 1 ^ (middle << 2 & words_splat(0xcccccccccccccccc));
}

/* Cut each coefficient into two halves of two bits. A product of halves has three bits, so a
 * carry-less multiply convolves whole polynomials with no spill between nibbles, and Karatsuba's
 * rule needs three. Scaling y puts the coefficients past `bits` in the high word. */
static void mul_nibbles(uint8_t *low, uint8_t *high, const uint8_t *x, const uint8_t *y,
                        unsigned bits) {
    const word_vec halves = words_splat(0x3333333333333333), shift = words_splat(64 - bits);
    const word_vec valid_halves = halves >> shift;
    for (size_t at = 0; at < 8 * GFB_BLOCK; at += 8 * WORD_LANES) {
        prefetch_operands_ahead(low + at, x + at, y + at, 8 * WORD_LANES);
        word_vec left = words_load(x + at, 8), right = words_load(y + at, 8) << shift;
        word_vec x0 = left & valid_halves, x1 = left >> 2 & valid_halves;
        word_vec y0 = right & halves, y1 = right >> 2 & halves;
        wide p0 = wide_clmul(x0, y0), p1 = wide_clmul(x1, y1), sums = wide_clmul(x0 ^ x1, y0 ^ y1);
        wide product = {combine_nibbles(p0.first, sums.first, p1.first),
                        combine_nibbles(p0.second, sums.second, p1.second)};
        words_store(low + at, wide_low(product) >> shift, 8);
        words_store(high + at, wide_high(product), 8);
    }
}

static inline void install_word_kernels(gfb_backend *table) {
    table->mul_word = mul_word;
    table->mul_nibbles = mul_nibbles;
}

#endif
