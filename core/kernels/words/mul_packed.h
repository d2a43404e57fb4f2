/* Carry-less products of elements of two or four bytes, several to a word, for a sparse modulus.
 * See kernels/words/word_primitives.h. */
#ifndef GFB_KERNELS_WORDS_MUL_PACKED_H
#define GFB_KERNELS_WORDS_MUL_PACKED_H

#include "kernels/words/word_primitives.h"

typedef uint32_t half_vec __attribute__((vector_size(sizeof(word_vec))));

typedef struct half_modulus {
    half_vec mask, degree, up[GFB_MAX_SHIFTS], down[GFB_MAX_SHIFTS];
} half_modulus;

/* A shift by a vector of counts is one instruction, so hide that they are all the same. */
GFB_INLINE half_vec halves_splat(uint32_t half) {
    return (half_vec)words_opaque(words_splat(gfb_repeat(half, 4)));
}

/* The lower or the upper 32 bits of both words of each wide value, side by side. */
GFB_INLINE half_vec wide_halves(wide value, const bool upper) {
    const word_vec low = wide_low(value), high = wide_high(value), lower = words_splat(UINT32_MAX);
    return (half_vec)(upper ? low >> 32 | (high & ~lower) : (low & lower) | high << 32);
}

/* Barrett's reduction, as in word_reduce(), of a product that was cut at t^m. */
GFB_INLINE half_vec halves_reduce(const half_modulus *modulus, half_vec low, half_vec high,
                                  const size_t terms) {
    half_vec quotient = high;
    for (size_t i = 0; i < terms; i++) quotient ^= high >> modulus->down[i];
    low ^= quotient;
    for (size_t i = 0; i < terms; i++) low ^= quotient << modulus->up[i];
    return low & modulus->mask;
}

/* Multiplied apart, the lower halves' product falls in the low word, and the upper halves' in the
 * high. Scaling x by t^(32-m) cuts each at t^m. */
GFB_INLINE word_vec mul_pairs(const half_modulus *modulus, word_vec x, word_vec y,
                              const size_t terms) {
    const half_vec shift = 32 - modulus->degree;
    const word_vec lower = words_splat(UINT32_MAX), valid = (word_vec)modulus->mask;
    x = (word_vec)((half_vec)x << shift);
    const wide both = wide_xor(wide_clmul(x & lower, y & (valid & lower)),
                               wide_clmul(x & ~lower, y & (valid & ~lower)));
    return (word_vec)halves_reduce(modulus, wide_halves(both, false) >> shift,
                                   wide_halves(both, true), terms);
}

/* The lower 16 bits of each half. One multiply serves two, as the cross terms fall between them. */
GFB_INLINE half_vec mul_quarters(const half_modulus *modulus, half_vec x, half_vec y,
                                 const size_t terms) {
    const half_vec products = wide_halves(
        wide_clmul((word_vec)(x & modulus->mask), (word_vec)(y & modulus->mask)), false);
    return halves_reduce(modulus, products, products >> modulus->degree, terms);
}

GFB_INLINE void mul_packed_loop(const gfb_modulus *modulus, uint8_t *z, const uint8_t *x,
                                const uint8_t *y, size_t bytes, const size_t size,
                                const size_t terms) {
    half_modulus loaded;
    loaded.mask = halves_splat((uint32_t)(UINT64_MAX >> modulus->shift));
    loaded.degree = halves_splat(64 - modulus->shift);
    for (size_t i = 0; i < terms; i++) {
        loaded.up[i] = halves_splat(modulus->up[i]);
        loaded.down[i] = halves_splat(modulus->down[i]);
    }
    for (size_t at = 0; at < bytes; at += sizeof(word_vec)) {
        prefetch_operands_ahead(z + at, x + at, y + at, sizeof(word_vec));
        const half_vec left = (half_vec)words_load(x + at, 8),
                       right = (half_vec)words_load(y + at, 8);
        words_store(z + at,
                    size == 4
                        ? mul_pairs(&loaded, (word_vec)left, (word_vec)right, terms)
                        : (word_vec)(mul_quarters(&loaded, left, right, terms) |
                                     mul_quarters(&loaded, left >> 16, right >> 16, terms) << 16),
                    8);
    }
}

/* Takes whole vectors only, and returns how many bytes that has done. */
GFB_INLINE size_t mul_packed(const gfb_modulus *modulus, uint8_t *z, const uint8_t *x,
                             const uint8_t *y, size_t bytes, const size_t size) {
    bytes -= bytes % sizeof(word_vec);
    switch (modulus->term_count) {
    case 1: mul_packed_loop(modulus, z, x, y, bytes, size, 1); break;
    case 3: mul_packed_loop(modulus, z, x, y, bytes, size, 3); break;
    case 5: mul_packed_loop(modulus, z, x, y, bytes, size, 5); break;
    default: return 0;
    }
    return bytes;
}

#endif
