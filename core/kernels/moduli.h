/* Moduli and operands, in the form that the kernels of kernels/words/ take. */
#ifndef GFB_KERNELS_MODULI_H
#define GFB_KERNELS_MODULI_H

#include "algebra/definition.h"

enum {
    GFB_MAX_SHIFTS = 5,
    GFB_WORD_GRAIN = 8, /* a multiple of the words in any back end's vector */
};

/* A binary modulus f of degree m, scaled to F = f·t^shift = t^(64·words) + tail. A product with one
 * factor scaled likewise has all that lies above t^m in whole words. */
typedef struct gfb_modulus {
    size_t size, words;
    unsigned shift;
    unsigned bit_order; /* GFB_REVERSE_BYTES etc., which the kernels undo in registers */
    uint64_t tail[GFB_MAX_WORDS];
    uint32_t nonzero;    /* bit j: tail[j] is not zero */
    uint64_t reciprocal; /* floor(t^128 / (t^64 + tail[words-1])) - t^64 */
    /* For two words, if scaling spreads f's lower terms over both, and they lie below t^(m/2):
     * those terms as they stand. Otherwise 0. */
    uint64_t short_tail;
    /* For a trinomial of several words, the place of its middle term in `tail`, if that is below
     * the top word and starts none. Otherwise 0. */
    unsigned middle_term;
    uint64_t mirrored_tail; /* the middle word of f reversed, if its bit order reflects it */
    /* For one word, products by f and by its reciprocal as sums of shifts: how many go up and how
     * many down, and how far. The counts are 0 where multiplies are the cheaper way. */
    unsigned ups, downs, up[GFB_MAX_SHIFTS], down[GFB_MAX_SHIFTS];
} gfb_modulus;

gfb_modulus gfb_modulus_new(const gfb_bits *polynomial, unsigned bit_order);

/* The field's bit order if the kernels can undo it, and otherwise 0. */
unsigned gfb_kernel_bit_order(const gfb_definition *definition);

/* Whether an element fills two words, and f's lower terms fit in one: see words/mul_pairs.h. */
static inline bool gfb_is_pair_modulus(const gfb_modulus *modulus) {
    return modulus->words == 2 && !modulus->shift && modulus->nonzero == 1;
}

/* A modulus b^n + tail over gf(2^4), with a coefficient to each nibble of one word. `tail`, and
 * `reciprocal` = floor(b^2n / modulus) - b^n, are moved to the top of their words. */
typedef struct gfb_nibble_modulus {
    unsigned bits; /* 4n, above 32 */
    uint64_t tail, reciprocal;
} gfb_nibble_modulus;

gfb_nibble_modulus gfb_nibble_modulus_new(const gfb_ring *ring);

/* A linear map for a few elements at a time. Word w of the image of bit i is at
 * images[w·inputs + i]. */
typedef struct gfb_bit_map {
    size_t input_size, output_size; /* bytes: 1, 2, 4, or a multiple of 8 */
    size_t inputs;                  /* bits, padded to whole bytes */
    uint64_t last_mask;             /* the bits that the last word of a result uses */
    uint8_t *images;                /* little-endian words */
} gfb_bit_map;

/* z = left·right, as matrices whose rows lie a pitch of bytes apart. `left` comes from
 * prepare_words(), and `cols` is a multiple of the grain of bind_word_sum(). */
typedef struct gfb_word_tile {
    uint8_t *z;
    const uint8_t *left, *right;
    size_t z_pitch, left_pitch, right_pitch;
    size_t rows, inner, cols;
} gfb_word_tile;

/* Powers key^count, ..., key^1 in the form that a hash kernel takes, and after each the sums that
 * Karatsuba's rule needs. Both arrays have GFB_WORD_GRAIN elements to spare at the end. */
typedef struct gfb_key_powers {
    const gfb_modulus *modulus;
    size_t count;
    uint8_t *powers, *half_sums;
} gfb_key_powers;

#endif
