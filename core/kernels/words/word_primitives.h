/* The kernels in this folder work on 64-bit words. They are written once, over what an instruction
 * set's own words.h defines first. All of them need:
 *
 *   word_vec, WORD_LANES   one word of each of WORD_LANES elements, with C's bit operators
 *   WORD_REGISTER          the asm constraint for one
 *   WORD_CALL_STACK        the stack that a primitive takes, if one is a function of its own
 *   WORD_LANE_SHIFTS       1 if C's shifts, with a count for each lane, are the quickest kind
 *   words_up, _down        otherwise: shifts by the count in the first lane
 *   words_splat            the same word in every lane
 *   words_load, _store     consecutive elements of 1, 2, 4 or 8 bytes
 *   words_gather, _scatter consecutive elements of several words, to and from one word_vec a word
 *   words_reverse_bytes    within each word
 *   words_total            the XOR of the lanes
 *   wide                   a 128-bit value in each lane, as two word_vecs in any arrangement
 *   wide_of                from its halves
 *   wide_clmul             the carry-less products
 *   wide_low, wide_high    the halves; wide_join(a, b) is wide_low(a) ^ wide_high(b)
 *
 * A file that needs more lists it at its top. */
#ifndef GFB_KERNELS_WORDS_WORD_PRIMITIVES_H
#define GFB_KERNELS_WORDS_WORD_PRIMITIVES_H

#include "kernels/backend.h"

#define WORD_BYTES (8 * WORD_LANES)

GFB_INLINE gfb_floor words_floor(void) {
    return gfb_floor_here(WORD_CALL_STACK);
}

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

/* A count for the next two, which stays in a vector. */
GFB_INLINE word_vec words_count(unsigned bits) {
    return words_opaque(words_splat(bits));
}

#if WORD_LANE_SHIFTS
GFB_INLINE word_vec words_up(word_vec words, word_vec count) {
    return words << count;
}

GFB_INLINE word_vec words_down(word_vec words, word_vec count) {
    return words >> count;
}
#endif

/* wide_xor() for a running total, which should stay in its own registers. */
GFB_INLINE wide wide_add(wide total, wide term) {
    return (wide){words_opaque(total.first ^ term.first), words_opaque(total.second ^ term.second)};
}

GFB_INLINE void prefetch_operands_ahead(gfb_operands arrays, size_t at, size_t bytes) {
    gfb_prefetch_ahead(arrays.x + at, bytes);
    if (arrays.y && !arrays.factor) gfb_prefetch_ahead(arrays.y + at, bytes);
    gfb_prefetch_ahead(arrays.z + at, bytes);
}

/* Run `loop(modulus, arrays, constants...)` in a copy of its own for each kind of product. */
#define FOR_EACH_KIND(loop, modulus, arrays, ...)                                                  \
    do {                                                                                           \
        const gfb_operands all = (arrays);                                                         \
        if (!all.factor && all.y)                                                                  \
            loop(modulus, (gfb_operands){all.z, all.x, all.y, all.count, NULL}, __VA_ARGS__);      \
        else if (!all.factor)                                                                      \
            loop(modulus, (gfb_operands){all.z, all.x, NULL, all.count, NULL}, __VA_ARGS__);       \
        else if (all.y)                                                                            \
            loop(modulus, all, __VA_ARGS__);                                                       \
        else                                                                                       \
            loop(modulus, (gfb_operands){all.z, all.x, NULL, all.count, all.factor}, __VA_ARGS__); \
    } while (0)

#endif
