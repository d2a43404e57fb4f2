/* Carry-less kernels are written once, over what an instruction set's own words.h defines first:
 *
 *   word_vec, WORD_LANES   one 64-bit word of each of WORD_LANES elements, with C's bit operators
 *   WORD_REGISTER          the asm constraint for one
 *   words_splat            the same word in every lane
 *   words_load, _store     consecutive elements of 1, 2, 4 or 8 bytes
 *   words_gather, _scatter consecutive elements of several words, to and from one word_vec a word
 *   words_reverse_bytes    within each word
 *   wide                   a 128-bit value in each lane, as two word_vecs in any arrangement
 *   wide_of                from its halves
 *   wide_clmul             the carry-less products
 *   wide_low, wide_high    the halves; wide_join(a, b) is wide_low(a) ^ wide_high(b) */
#ifndef GFB_KERNELS_WORDS_WORD_PRIMITIVES_H
#define GFB_KERNELS_WORDS_WORD_PRIMITIVES_H

#include "kernels/backend.h"

GFB_INLINE wide wide_zero(void) {
    return (wide){words_splat(0), words_splat(0)};
}

GFB_INLINE wide wide_xor(wide a, wide b) {
    return (wide){a.first ^ b.first, a.second ^ b.second};
}

/* Hides a value from the optimiser: a mask stays a mask, and a sum keeps its order. */
GFB_INLINE word_vec words_opaque(word_vec value) {
    __asm__("" : WORD_REGISTER(value));
    return value;
}

/* wide_xor() for a running total, which should stay in its own registers. */
GFB_INLINE wide wide_add(wide total, wide term) {
    return (wide){words_opaque(total.first ^ term.first), words_opaque(total.second ^ term.second)};
}

GFB_INLINE void prefetch_operands_ahead(const uint8_t *z, const uint8_t *x, const uint8_t *y,
                                        size_t bytes) {
    gfb_prefetch_ahead(x, bytes);
    gfb_prefetch_ahead(y, bytes);
    gfb_prefetch_ahead(z, bytes);
}

#endif
