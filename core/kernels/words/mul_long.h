/* Carry-less products in fields of several words. See kernels/words/word_primitives.h. */
#ifndef GFB_KERNELS_WORDS_MUL_LONG_H
#define GFB_KERNELS_WORDS_MUL_LONG_H

#include "kernels/words/word_primitives.h"

enum { LONGEST_UNROLLED = WORD_LANES > 1 ? 9 : 4 }; /* in words */

/* What the loops branch on. Common shapes are passed as constants, and so compile to straight code.
 */
typedef struct long_shape {
    size_t words;
    unsigned shift, bit_order;
    size_t first, reach; /* the tail is zero but for word 0 and the words from `first` to `reach` */
    bool corrected;      /* the reciprocal is not zero */
} long_shape;

GFB_INLINE long_shape long_shape_of(const gfb_modulus *modulus, size_t words) {
    const uint32_t upper = modulus->nonzero & ~1U;
    return (long_shape){words,
                        modulus->shift,
                        words == 2 ? modulus->bit_order : 0,
                        upper ? (size_t)__builtin_ctz(upper) : 1,
                        (size_t)gfb_degree_var(upper | 1) + 1,
                        modulus->reciprocal != 0};
}

/* Reversing both factors reverses their product. So a bit-reflected layout is multiplied with all
 * 128 bits reversed, and like the big-endian layout needs a byte swap at most. */
GFB_INLINE bool swaps_bytes(unsigned bit_order) {
    return bit_order == GFB_REVERSE_BITS || bit_order == GFB_REVERSE_BYTES;
}

GFB_INLINE void long_swap(word_vec *words) {
    const word_vec low = words_reverse_bytes(words[1]);
    words[1] = words_reverse_bytes(words[0]);
    words[0] = low;
}

/* Times t^shift, for 0 < shift < 64. */
GFB_INLINE void long_shift_up(word_vec *words, const size_t count, unsigned shift) {
    const word_vec up = words_splat(shift), down = words_splat(64 - shift);
    for (size_t i = count - 1; i > 0; i--) words[i] = words[i] << up | words[i - 1] >> down;
    words[0] <<= up;
}

/* The left operand is scaled by t^shift, which also drops its bits above the degree. */
GFB_INLINE void long_load_left(word_vec *left, const uint8_t *x, const long_shape shape) {
    words_gather(left, x, shape.words);
    if (swaps_bytes(shape.bit_order)) long_swap(left);
    if (shape.shift) long_shift_up(left, shape.words, shape.shift);
}

GFB_INLINE void long_load_right(word_vec *right, const uint8_t *y, const long_shape shape) {
    words_gather(right, y, shape.words);
    if (swaps_bytes(shape.bit_order)) long_swap(right);
    if (shape.shift) right[shape.words - 1] &= words_splat(UINT64_MAX >> shape.shift);
}

/* sums[k] = the sum of x_i·y_j over i + j = k, in w(w+1)/2 multiplies for w words, because
 * x_i·y_j + x_j·y_i = (x_i + x_j)(y_i + y_j) + x_i·y_i + x_j·y_j. */
GFB_INLINE void long_product(wide *sums, const word_vec *x, const word_vec *y, const size_t words) {
    wide running = wide_zero();
    for (size_t k = 0; k < words; k++)
        sums[k] = running = wide_xor(running, wide_clmul(x[k], y[k]));
    for (size_t k = words; k < 2 * words - 1; k++) sums[k] = wide_xor(running, sums[k - words]);
    GFB_UNROLL
    for (size_t k = 1; k < 2 * words - 2; k++) {
        wide sum = sums[k];
        for (size_t i = k < words ? 0 : k - words + 1; 2 * i < k; i++)
            sum = wide_xor(sum, wide_clmul(x[i] ^ x[k - i], y[i] ^ y[k - i]));
        sums[k] = sum;
    }
}

/* Word i of the product is the low half of sums[i] plus the high half of sums[i-1]. Cancel the
 * upper words from the top, each by Barrett's quotient times the tail. Then undo the scaling. */
GFB_INLINE void long_reduce(word_vec *result, const gfb_modulus *modulus, wide *sums,
                            const long_shape shape) {
    const size_t words = shape.words;
    GFB_UNROLL
    for (size_t done = 1; done <= words; done++) {
        const size_t i = words - done;
        word_vec quotient = i == words - 1 ? wide_high(sums[words + i - 1])
                                           : wide_join(sums[words + i], sums[words + i - 1]);
        if (shape.corrected)
            quotient ^= wide_high(wide_clmul(quotient, words_splat(modulus->reciprocal)));
        sums[i] = wide_xor(sums[i], wide_clmul(quotient, words_splat(modulus->tail[0])));
        for (size_t j = shape.first; j < shape.reach; j++)
            sums[i + j] =
                wide_xor(sums[i + j], wide_clmul(quotient, words_splat(modulus->tail[j])));
    }
    result[0] = wide_low(sums[0]);
    for (size_t i = 1; i < words; i++) result[i] = wide_join(sums[i], sums[i - 1]);
    if (shape.shift) {
        const word_vec down = words_splat(shape.shift), up = words_splat(64 - shape.shift);
        for (size_t i = 0; i + 1 < words; i++) result[i] = result[i] >> down | result[i + 1] << up;
        result[words - 1] >>= down;
    }
}

/* Montgomery's reduction by the reversed modulus, t^128 + middle·t^64 + 1, which divides by t^128.
 * A reversed product needs t^127, unless its layout carries the last factor. */
GFB_INLINE void long_reduce_reversed(word_vec *result, wide *sums, unsigned bit_order) {
    const word_vec middle = words_splat(0xc200000000000000), first = wide_low(sums[0]);
    sums[1] = wide_xor(sums[1], wide_clmul(first, middle));
    const word_vec second = wide_join(sums[1], sums[0]);
    sums[2] = wide_xor(sums[2], wide_clmul(second, middle));
    result[0] = wide_join(sums[2], sums[1]) ^ first;
    result[1] = wide_high(sums[2]) ^ second;
    if (bit_order & GFB_TIMES_X) return;
    const word_vec carry = result[1] >> 63;
    result[1] =
        (result[1] << 1 | result[0] >> 63) ^ (words_opaque(words_splat(0) - carry) & middle);
    result[0] = result[0] << 1 | carry;
}

GFB_INLINE void long_reduce_and_store(uint8_t *z, const gfb_modulus *modulus, wide *sums,
                                      word_vec *result, const long_shape shape) {
    if (shape.bit_order & GFB_REVERSE_BITS)
        long_reduce_reversed(result, sums, shape.bit_order);
    else
        long_reduce(result, modulus, sums, shape);
    if (swaps_bytes(shape.bit_order)) long_swap(result);
    words_scatter(z, result, shape.words);
}

GFB_INLINE void mul_long_loop(const gfb_modulus *restrict modulus, uint8_t *z, const uint8_t *x,
                              const uint8_t *y, size_t count, const long_shape shape) {
    const size_t size = 8 * shape.words;
    for (size_t at = 0; at < count * size; at += WORD_LANES * size) {
        word_vec left[GFB_MAX_WORDS], right[GFB_MAX_WORDS];
        wide sums[2 * GFB_MAX_WORDS];
        prefetch_operands_ahead(z + at, x + at, y + at, WORD_LANES * size);
        long_load_left(left, x + at, shape);
        long_load_right(right, y + at, shape);
        long_product(sums, left, right, shape.words);
        long_reduce_and_store(z + at, modulus, sums, left, shape);
    }
}

/* A few words stay in registers, if the tail's words are known too: one, two or all of them. */
GFB_INLINE void mul_long_in_registers(const gfb_modulus *modulus, uint8_t *z, const uint8_t *x,
                                      const uint8_t *y, size_t count, const size_t words) {
    const long_shape shape = long_shape_of(modulus, words);
    if (shape.reach == 1)
        mul_long_loop(modulus, z, x, y, count, (long_shape){words, shape.shift, 0, 1, 1, false});
    else if (shape.reach == 2 && words > 2)
        mul_long_loop(modulus, z, x, y, count, (long_shape){words, shape.shift, 0, 1, 2, false});
    else
        mul_long_loop(modulus, z, x, y, count, (long_shape){words, shape.shift, 0, 1, words, true});
}

/* Without scaling, what lies above t^m is folded down twice, by gfb_modulus.short_tail. */
GFB_INLINE void mul_long_folding(const gfb_modulus *modulus, uint8_t *z, const uint8_t *x,
                                 const uint8_t *y, size_t count) {
    const word_vec up = words_splat(modulus->shift), down = words_splat(64 - modulus->shift);
    const word_vec tail = words_splat(modulus->short_tail), mask = words_splat(UINT64_MAX) >> up;
    for (size_t at = 0; at < 16 * count; at += 16 * WORD_LANES) {
        word_vec left[2], right[2];
        wide sums[3];
        words_gather(left, x + at, 2);
        words_gather(right, y + at, 2);
        left[1] &= mask;
        right[1] &= mask;
        long_product(sums, left, right, 2);
        const word_vec second = wide_join(sums[1], sums[0]), third = wide_join(sums[2], sums[1]);
        const wide low = wide_clmul(second >> down | third << up, tail);
        const wide high = wide_clmul(third >> down | wide_high(sums[2]) << up, tail);
        const word_vec middle = wide_join(high, low);
        const wide again = wide_clmul(middle >> down | wide_high(high) << up, tail);
        left[0] = wide_low(wide_xor(wide_xor(sums[0], low), again));
        left[1] = (second ^ middle ^ wide_high(again)) & mask;
        words_scatter(z + at, left, 2);
    }
}

/* The twisted layouts all have the modulus t^128 + t^7 + t^2 + t + 1. */
GFB_INLINE void mul_long_twisted(const gfb_modulus *modulus, uint8_t *z, const uint8_t *x,
                                 const uint8_t *y, size_t count, const unsigned bit_order) {
    mul_long_loop(modulus, z, x, y, count, (long_shape){2, 0, bit_order, 1, 1, false});
}

/* Out of line, so that only these sizes pay for a large frame: see gfb_release_scratch(). */
__attribute__((noinline)) static void mul_long_in_memory(const gfb_modulus *modulus, uint8_t *z,
                                                         const uint8_t *x, const uint8_t *y,
                                                         size_t count) {
    GFB_UNROLL
    for (size_t words = 5; words <= LONGEST_UNROLLED; words++)
        if (modulus->words == words)
            mul_long_loop(modulus, z, x, y, count, long_shape_of(modulus, words));
    if (modulus->words > LONGEST_UNROLLED)
        mul_long_loop(modulus, z, x, y, count, long_shape_of(modulus, modulus->words));
}

static void mul_long(const gfb_modulus *modulus, uint8_t *z, const uint8_t *x, const uint8_t *y,
                     size_t count) {
    const size_t words = modulus->words;
    if (modulus->bit_order == GFB_REVERSE_BITS)
        mul_long_twisted(modulus, z, x, y, count, GFB_REVERSE_BITS);
    else if (modulus->bit_order == GFB_REVERSE_BYTES)
        mul_long_twisted(modulus, z, x, y, count, GFB_REVERSE_BYTES);
    else if (modulus->bit_order)
        mul_long_twisted(modulus, z, x, y, count,
                         GFB_REVERSE_BYTES | GFB_REVERSE_BITS | GFB_TIMES_X);
    else if (modulus->short_tail)
        mul_long_folding(modulus, z, x, y, count);
    else if (words == 2)
        mul_long_in_registers(modulus, z, x, y, count, 2);
    else if (words == 3)
        mul_long_in_registers(modulus, z, x, y, count, 3);
    else if (words == 4)
        mul_long_in_registers(modulus, z, x, y, count, 4);
    else
        mul_long_in_memory(modulus, z, x, y, count);
}

static inline void install_long_kernels(gfb_backend *table) {
    table->mul_long = mul_long;
}

#endif
