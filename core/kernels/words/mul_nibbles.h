/* Carry-less products in one-word towers over gf(2^4), the paper's GF(16^13) among them.
 * See word_primitives.h. */
#ifndef GFB_KERNELS_WORDS_MUL_NIBBLES_H
#define GFB_KERNELS_WORDS_MUL_NIBBLES_H

#include "kernels/words/word_primitives.h"

/* In each nibble, low + a^2·middle + a^4·high modulo a^4 + a + 1, where `sums` is the sum of all
 * three. Each has three bits, so only the top bit of `middle` joins `high` at a^4. */
GFB_INLINE word_vec combine_nibbles(word_vec low, word_vec sums, word_vec high) {
    word_vec middle = sums ^ low ^ high;
    word_vec overflow = high ^ (middle >> 2 & words_splat(0x1111111111111111));
    return low ^ overflow ^ overflow << 1 ^ (middle << 2 & words_splat(0xcccccccccccccccc));
}

/* The product of two polynomials over gf(2^4). Cut each coefficient into two halves of two bits. A
 * product of halves has three bits, so a carry-less multiply convolves whole polynomials with no
 * spill between nibbles, and Karatsuba's rule needs three. `valid` has the bits of x that count. */
GFB_INLINE wide convolve(word_vec x, word_vec y, word_vec valid) {
    const word_vec halves = words_splat(0x3333333333333333);
    const word_vec x0 = x & (halves & valid), x1 = x >> 2 & (halves & valid);
    const word_vec y0 = y & halves, y1 = y >> 2 & halves;
    const wide p0 = wide_clmul(x0, y0), p1 = wide_clmul(x1, y1);
    const wide sums = wide_clmul(x0 ^ x1, y0 ^ y1);
    return (wide){combine_nibbles(p0.first, sums.first, p1.first),
                  combine_nibbles(p0.second, sums.second, p1.second)};
}

/* Scaling y puts the coefficients past `bits` in the high word. */
static gfb_floor convolve_nibbles(uint8_t *low, uint8_t *high, const uint8_t *x, const uint8_t *y,
                                  unsigned bits) {
    const word_vec shift = words_splat(64 - bits), valid = words_splat(UINT64_MAX) >> shift;
    for (size_t at = 0; at < 8 * GFB_BLOCK; at += WORD_BYTES) {
        prefetch_operands_ahead((gfb_operands){.z = low, .x = x, .y = y}, at, WORD_BYTES);
        const wide product = convolve(words_load(x + at, 8), words_load(y + at, 8) << shift, valid);
        words_store(low + at, wide_low(product) >> shift, 8);
        words_store(high + at, wide_high(product), 8);
    }
    return words_floor();
}

/* Barrett's reduction takes two more such products, but needs no tables and no whole block. */
static gfb_floor mul_nibbles(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                             size_t count, const uint8_t *factor) {
    const gfb_nibble_modulus modulus = *(const gfb_nibble_modulus *)context;
    const word_vec shift = words_splat(64 - modulus.bits), all = words_splat(UINT64_MAX);
    for (size_t at = 0; at < 8 * count; at += WORD_BYTES) {
        const word_vec right =
            factor ? words_splat(gfb_load_word(factor, 8)) : words_load((y ? y : x) + at, 8);
        const wide product = convolve(words_load(x + at, 8), right << shift, all >> shift);
        word_vec quotient = wide_high(product);
        quotient ^= wide_high(convolve(quotient, words_splat(modulus.reciprocal), all));
        word_vec rest =
            wide_low(wide_xor(product, convolve(quotient, words_splat(modulus.tail), all)));
        if (factor && y) rest ^= words_load(y + at, 8) << shift;
        words_store(z + at, rest >> shift, 8);
    }
    return words_floor();
}

static void bind_nibbles(gfb_routine *product) {
    product->kernel = mul_nibbles;
    product->grain = WORD_LANES;
}

#endif
