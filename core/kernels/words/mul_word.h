/* Carry-less products in fields of one word. See word_primitives.h. */
#ifndef GFB_KERNELS_WORDS_MUL_WORD_H
#define GFB_KERNELS_WORDS_MUL_WORD_H

#include "kernels/words/mul_nibbles.h"
#include "kernels/words/mul_packed.h"

typedef struct word_shape {
    size_t size;
    size_t ups, downs; /* as in gfb_modulus */
    bool whole;        /* the degree is 64, so nothing is scaled or masked */
    bool swapped;      /* elements are big-endian */
} word_shape;

/* A one-word modulus, in registers. */
typedef struct word_modulus {
    word_vec mask, shift, tail, reciprocal;
    word_vec up[3], down[3];
} word_modulus;

/* Reduce a product that was scaled by t^shift, so that its high word H is all that lies above t^m.
 * Barrett's quotient, the part of H·reciprocal above t^m, is exact for polynomials, and the product
 * plus the quotient times the modulus is the remainder. Only the lower terms of the modulus matter
 * there, since the rest cancels H. For a sparse modulus, both products are a few shifts. */
GFB_INLINE word_vec word_reduce(const word_modulus *modulus, wide product, const word_shape shape) {
    const word_vec high = wide_high(product);
    word_vec quotient = high;
    if (!shape.ups) {
        quotient ^= wide_high(wide_clmul(high, modulus->reciprocal));
        const word_vec rest = wide_low(wide_xor(product, wide_clmul(quotient, modulus->tail)));
        return shape.whole ? rest : rest >> modulus->shift;
    }
    for (size_t i = 0; i < shape.downs; i++) quotient ^= high >> modulus->down[i];
    word_vec rest =
        (shape.whole ? wide_low(product) : wide_low(product) >> modulus->shift) ^ quotient;
    for (size_t i = 0; i < shape.ups; i++) rest ^= quotient << modulus->up[i];
    return rest;
}

GFB_INLINE word_vec word_turn(word_vec value, const word_shape shape) {
    return shape.swapped ? words_reverse_bytes(value) : value;
}

GFB_INLINE void mul_word_loop(const word_modulus *modulus, gfb_operands arrays,
                              const word_shape shape) {
    const size_t size = shape.size;
    const word_vec factor = words_splat(arrays.factor ? gfb_load_word(arrays.factor, size) : 0);
    const bool adding = arrays.factor && arrays.y;
    for (size_t at = 0; at < arrays.count * size; at += WORD_LANES * size) {
        if (size == 8) prefetch_operands_ahead(arrays, at, WORD_BYTES);
        word_vec x = words_load(arrays.x + at, size);
        word_vec y = arrays.factor ? factor : arrays.y ? words_load(arrays.y + at, size) : x;
        x = word_turn(x, shape), y = word_turn(y, shape);
        if (!shape.whole) x &= modulus->mask, y <<= modulus->shift;
        word_vec z = word_turn(word_reduce(modulus, wide_clmul(x, y), shape), shape);
        if (adding) z ^= words_load(arrays.y + at, size);
        if (!shape.whole && (adding || shape.ups)) z &= modulus->mask;
        words_store(arrays.z + at, z, size);
    }
}

GFB_INLINE gfb_floor mul_word(const gfb_modulus *modulus, gfb_operands arrays,
                              const word_shape shape) {
    word_modulus loaded = {.mask = words_splat(UINT64_MAX >> modulus->shift),
                           .shift = words_splat(modulus->shift),
                           .tail = words_splat(modulus->tail[0]),
                           .reciprocal = words_splat(modulus->reciprocal)};
    for (size_t i = 0; i < shape.ups; i++) loaded.up[i] = words_opaque(words_splat(modulus->up[i]));
    for (size_t i = 0; i < shape.downs; i++)
        loaded.down[i] = words_opaque(words_splat(modulus->down[i]));
    FOR_EACH_KIND(mul_word_loop, &loaded, arrays, shape);
    return words_floor();
}

/* Named by their bits, and then by their shifts up and down. */
GFB_DEFINE_KERNEL(mul_8_dense, mul_word, (word_shape){.size = 1})
GFB_DEFINE_KERNEL(mul_16_dense, mul_word, (word_shape){.size = 2})
GFB_DEFINE_KERNEL(mul_16_1_1, mul_packed, 2, 1, 1, false)
GFB_DEFINE_KERNEL(mul_16_3_4_whole, mul_packed, 2, 3, 4, true)
GFB_DEFINE_KERNEL(mul_16_3_4, mul_packed, 2, 3, 4, false)
GFB_DEFINE_KERNEL(mul_16_5_5, mul_packed, 2, 5, 5, false)
GFB_DEFINE_KERNEL(mul_32_dense, mul_word, (word_shape){.size = 4})
GFB_DEFINE_KERNEL(mul_32_1_1, mul_packed, 4, 1, 1, false)
GFB_DEFINE_KERNEL(mul_32_3_3, mul_packed, 4, 3, 3, false)
GFB_DEFINE_KERNEL(mul_32_5_5, mul_packed, 4, 5, 5, false)
GFB_DEFINE_KERNEL(mul_64_1_1, mul_word, (word_shape){8, 1, 1, false, false})
GFB_DEFINE_KERNEL(mul_64_3_2_whole, mul_word, (word_shape){8, 3, 2, true, false})
GFB_DEFINE_KERNEL(mul_64_3_2_swapped, mul_word, (word_shape){8, 3, 2, true, true})
GFB_DEFINE_KERNEL(mul_64_3_3, mul_word, (word_shape){8, 3, 3, false, false})
GFB_DEFINE_KERNEL(mul_64_dense, mul_word, (word_shape){.size = 8})
GFB_DEFINE_KERNEL(mul_64_dense_swapped, mul_word, (word_shape){8, 0, 0, true, true})

/* The first kernel that has shifts enough. Spare shifts add nothing: see gfb_modulus_new(). */
static void bind_one_word(gfb_routine *product, const gfb_modulus *modulus) {
    static const struct {
        word_shape shape;
        gfb_kernel *kernel;
    } kernels[] = {
        {{1, 0, 0, false, false}, mul_8_dense},      {{2, 1, 1, false, false}, mul_16_1_1},
        {{2, 3, 4, true, false}, mul_16_3_4_whole},  {{2, 3, 4, false, false}, mul_16_3_4},
        {{2, 5, 5, false, false}, mul_16_5_5},       {{2, 0, 0, false, false}, mul_16_dense},
        {{4, 1, 1, false, false}, mul_32_1_1},       {{4, 3, 3, false, false}, mul_32_3_3},
        {{4, 5, 5, false, false}, mul_32_5_5},       {{4, 0, 0, false, false}, mul_32_dense},
        {{8, 1, 1, false, false}, mul_64_1_1},       {{8, 3, 2, true, false}, mul_64_3_2_whole},
        {{8, 3, 3, false, false}, mul_64_3_3},       {{8, 0, 0, false, false}, mul_64_dense},
        {{8, 3, 2, true, true}, mul_64_3_2_swapped}, {{8, 0, 0, true, true}, mul_64_dense_swapped}};
    const bool whole = 64 - modulus->shift == 8 * modulus->size;
    for (size_t i = 0; i < GFB_COUNT(kernels); i++) {
        const word_shape shape = kernels[i].shape;
        if (shape.size != modulus->size || shape.whole > whole ||
            shape.swapped != (modulus->bit_order != 0))
            continue;
        if (shape.ups &&
            (!modulus->ups || modulus->ups > shape.ups || modulus->downs > shape.downs))
            continue;
        product->kernel = kernels[i].kernel;
        product->grain = shape.ups ? WORD_BYTES / shape.size : WORD_LANES;
        return;
    }
}

static inline void install_word_kernels(gfb_backend *table) {
    table->bind_one_word = bind_one_word;
    table->bind_nibbles = bind_nibbles;
    table->convolve_nibbles = convolve_nibbles;
}

#endif
