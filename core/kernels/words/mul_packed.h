/* Carry-less products of elements of two or four bytes, several to a word, for a sparse modulus.
 * Beyond word_primitives.h's list, this needs wide_halves(value, upper): the lower or the upper 32
 * bits of both words of each wide value, side by side in one word. It also needs
 * quarters_down(words, count), which shifts each 16 bits by a count from words_count(). */
#ifndef GFB_KERNELS_WORDS_MUL_PACKED_H
#define GFB_KERNELS_WORDS_MUL_PACKED_H

#include "kernels/words/word_primitives.h"

typedef uint32_t half_vec __attribute__((vector_size(sizeof(word_vec))));
typedef uint16_t quarter_vec __attribute__((vector_size(sizeof(word_vec))));

typedef struct packed_modulus {
    word_vec mask;
    unsigned spare;
    word_vec down[GFB_MAX_SHIFTS];      /* for quarters */
    quarter_vec powers[GFB_MAX_SHIFTS]; /* they shift up by multiplying, which another unit does */
    half_vec spares, ups[GFB_MAX_SHIFTS], downs[GFB_MAX_SHIFTS]; /* for halves */
} packed_modulus;

/* words_count(), for shifts of halves. */
GFB_INLINE half_vec halves_count(uint32_t bits) {
    const half_vec counts = (half_vec){0} + bits;
    return WORD_LANE_SHIFTS && WORD_LANES > 1 ? (half_vec)words_opaque((word_vec)counts) : counts;
}

/* Multiplied apart, the lower halves' product falls in the low word, and the upper halves' in the
 * high. Scaling x cuts each at t^m. The reduction is that of word_reduce(). */
GFB_INLINE word_vec mul_halves(const packed_modulus *modulus, word_vec x, word_vec y,
                               const size_t ups, const size_t downs) {
    const word_vec lower = words_splat(UINT32_MAX), valid = modulus->mask;
    x = (word_vec)((half_vec)x << modulus->spares);
    const wide both = wide_xor(wide_clmul(x & lower, y & (valid & lower)),
                               wide_clmul(x & ~lower, y & (valid & ~lower)));
    const half_vec high = (half_vec)wide_halves(both, true);
    half_vec quotient = high, low = (half_vec)wide_halves(both, false) >> modulus->spares;
    for (size_t i = 0; i < downs; i++) quotient ^= high >> modulus->downs[i];
    low ^= quotient;
    for (size_t i = 0; i < ups; i++) low ^= quotient << modulus->ups[i];
    return (word_vec)low;
}

/* Two elements that lie 32 bits apart share a multiply, as their cross terms fall between their
 * products. The halves of all four products are then regrouped, and reduced together. */
GFB_INLINE word_vec mul_quarters(const packed_modulus *modulus, word_vec x, word_vec y,
                                 const size_t ups, const size_t downs, const bool whole) {
    if (!whole) x = (word_vec)((quarter_vec)x << modulus->spare), y &= modulus->mask;
    const half_vec left = (half_vec)x, right = (half_vec)y;
    const half_vec even = (half_vec)wide_halves(
        wide_clmul((word_vec)(left & 0xffff), (word_vec)(right & 0xffff)), false);
    const half_vec odd = (half_vec)wide_halves(
        wide_clmul((word_vec)(left & 0xffff0000), (word_vec)(right & 0xffff0000)), true);
    const quarter_vec high = (quarter_vec)(even >> 16 | (odd & 0xffff0000));
    quarter_vec quotient = high, low = (quarter_vec)((even & 0xffff) | odd << 16);
    if (!whole) low >>= modulus->spare;
    for (size_t i = 0; i < downs; i++)
        quotient ^= (quarter_vec)quarters_down((word_vec)high, modulus->down[i]);
    low ^= quotient;
    for (size_t i = 0; i < ups; i++) low ^= quotient * modulus->powers[i];
    return (word_vec)low;
}

GFB_INLINE void mul_packed_loop(const packed_modulus *modulus, gfb_operands arrays,
                                const size_t size, const size_t ups, const size_t downs,
                                const bool whole) {
    const word_vec factor =
        words_splat(arrays.factor ? gfb_repeat(gfb_load_word(arrays.factor, size), size) : 0);
    for (size_t at = 0; at < arrays.count * size; at += WORD_BYTES) {
        prefetch_operands_ahead(arrays, at, WORD_BYTES);
        const word_vec x = words_load(arrays.x + at, 8);
        const word_vec y = arrays.factor ? factor : arrays.y ? words_load(arrays.y + at, 8) : x;
        word_vec z = size == 4 ? mul_halves(modulus, x, y, ups, downs)
                               : mul_quarters(modulus, x, y, ups, downs, whole);
        if (arrays.factor && arrays.y) z ^= words_load(arrays.y + at, 8);
        words_store(arrays.z + at, whole ? z : z & modulus->mask, 8);
    }
}

/* `whole`: the degree fills the element. */
GFB_INLINE gfb_floor mul_packed(const gfb_modulus *modulus, gfb_operands arrays, const size_t size,
                                const size_t ups, const size_t downs, const bool whole) {
    packed_modulus loaded;
    loaded.mask = words_splat(gfb_repeat(UINT64_MAX >> modulus->shift, size));
    loaded.spare = modulus->shift - (64 - 8 * (unsigned)size);
    if (size == 4) loaded.spares = halves_count(loaded.spare);
    GFB_UNROLL
    for (size_t i = 0; i < gfb_max(ups, downs); i++) {
        if (size == 2 && i < ups)
            loaded.powers[i] = (quarter_vec){0} + (uint16_t)(1U << modulus->up[i]);
        if (size == 2 && i < downs) loaded.down[i] = words_count(modulus->down[i]);
        if (size == 4 && i < ups) loaded.ups[i] = halves_count(modulus->up[i]);
        if (size == 4 && i < downs) loaded.downs[i] = halves_count(modulus->down[i]);
    }
    FOR_EACH_KIND(mul_packed_loop, &loaded, arrays, size, ups, downs, whole);
    return words_floor();
}

#endif
