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
    bool factored;     /* the lower terms are (1 + t)(1 + t^up[1]), which takes one shift */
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
        return shape.whole ? rest : words_down(rest, modulus->shift);
    }
    if (shape.factored) {
        quotient ^= words_down(high ^ (high + high), modulus->down[0]);
        const word_vec multiple = quotient ^ (quotient + quotient);
        return wide_low(product) ^ multiple ^ words_up(multiple, modulus->up[1]);
    }
    for (size_t i = 0; i < shape.downs; i++) quotient ^= words_down(high, modulus->down[i]);
    word_vec rest =
        (shape.whole ? wide_low(product) : words_down(wide_low(product), modulus->shift)) ^
        quotient;
    for (size_t i = 0; i < shape.ups; i++) rest ^= words_up(quotient, modulus->up[i]);
    return rest;
}

GFB_INLINE word_vec word_turn(word_vec value, const word_shape shape) {
    return shape.swapped ? words_reverse_bytes(value) : value;
}

GFB_INLINE void mul_word_vector(const word_modulus *modulus, gfb_operands arrays, word_vec factor,
                                size_t at, const word_shape shape) {
    const size_t size = shape.size;
    const bool adding = arrays.factor && arrays.y;
    word_vec x = words_load(arrays.x + at, size);
    word_vec y = arrays.factor ? factor : arrays.y ? words_load(arrays.y + at, size) : x;
    x = word_turn(x, shape), y = word_turn(y, shape);
    if (!shape.whole) x &= modulus->mask, y = words_up(y, modulus->shift);
    word_vec z = word_turn(word_reduce(modulus, wide_clmul(x, y), shape), shape);
    if (adding) z ^= words_load(arrays.y + at, size);
    if (!shape.whole && (adding || shape.ups)) z &= modulus->mask;
    words_store(arrays.z + at, z, size);
}

/* A cache line at a time, so that each is asked for once. */
GFB_INLINE void mul_word_loop(const word_modulus *modulus, gfb_operands arrays,
                              const word_shape shape) {
    const size_t step = WORD_LANES * shape.size, bytes = arrays.count * shape.size;
    const word_vec factor =
        words_splat(arrays.factor ? gfb_load_word(arrays.factor, shape.size) : 0);
    size_t at = 0;
    for (; shape.size == 8 && WORD_LANES > 1 && at + 64 <= bytes; at += 64) {
        prefetch_operands_ahead(arrays, at, 64);
        GFB_UNROLL
        for (size_t i = 0; i < 64; i += step)
            mul_word_vector(modulus, arrays, factor, at + i, shape);
    }
    for (; step < 64 && at < bytes; at += step) mul_word_vector(modulus, arrays, factor, at, shape);
}

GFB_INLINE gfb_floor mul_word(const gfb_modulus *modulus, gfb_operands arrays,
                              const word_shape shape) {
    word_modulus loaded = {.mask = words_splat(UINT64_MAX >> modulus->shift),
                           .shift = words_count(modulus->shift),
                           .tail = words_splat(modulus->tail[0]),
                           .reciprocal = words_splat(modulus->reciprocal)};
    for (size_t i = 0; i < shape.ups; i++) loaded.up[i] = words_count(modulus->up[i]);
    for (size_t i = 0; i < shape.downs; i++) loaded.down[i] = words_count(modulus->down[i]);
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
GFB_DEFINE_KERNEL(mul_64_1_1, mul_word, (word_shape){8, 1, .downs = 1})
GFB_DEFINE_KERNEL(mul_64_3_3, mul_word, (word_shape){8, 3, .downs = 3})
GFB_DEFINE_KERNEL(mul_64_dense, mul_word, (word_shape){.size = 8})
GFB_DEFINE_KERNEL(mul_64_factored, mul_word, (word_shape){8, 3, 2, true, false, true})
GFB_DEFINE_KERNEL(mul_64_factored_swapped, mul_word, (word_shape){8, 3, 2, true, true, true})
GFB_DEFINE_KERNEL(mul_64_dense_swapped, mul_word, (word_shape){8, 0, 0, true, true, false})

/* Spare shifts add nothing: see gfb_modulus_new(). */
static bool shape_serves(word_shape shape, const gfb_modulus *modulus) {
    const bool whole = 64 - modulus->shift == 8 * modulus->size;
    if (shape.size != modulus->size || shape.whole > whole ||
        shape.swapped != (modulus->bit_order != 0))
        return false;
    if (!shape.ups) return true;
    if (!modulus->ups || modulus->ups > shape.ups || modulus->downs > shape.downs) return false;
    /* Below t^32, the lower terms are also those of the reciprocal. */
    return !shape.factored ||
           (modulus->tail[0] == (3 | UINT64_C(3) << modulus->up[1]) && modulus->up[1] < 31);
}

static void bind_one_word(gfb_routine *product, const gfb_modulus *modulus) {
    static const struct {
        word_shape shape;
        gfb_kernel *kernel;
    } quickest_first[] = {{{.size = 1}, mul_8_dense},
                          {{2, 1, .downs = 1}, mul_16_1_1},
                          {{2, 3, 4, .whole = true}, mul_16_3_4_whole},
                          {{2, 3, .downs = 4}, mul_16_3_4},
                          {{2, 5, .downs = 5}, mul_16_5_5},
                          {{.size = 2}, mul_16_dense},
                          {{4, 1, .downs = 1}, mul_32_1_1},
                          {{4, 3, .downs = 3}, mul_32_3_3},
                          {{4, 5, .downs = 5}, mul_32_5_5},
                          {{.size = 4}, mul_32_dense},
                          {{8, 1, .downs = 1}, mul_64_1_1},
                          {{8, 3, 2, true, false, true}, mul_64_factored},
                          {{8, 3, .downs = 3}, mul_64_3_3},
                          {{.size = 8}, mul_64_dense},
                          {{8, 3, 2, true, true, true}, mul_64_factored_swapped},
                          {{8, 0, 0, true, true, false}, mul_64_dense_swapped}};
    size_t i = 0;
    while (!shape_serves(quickest_first[i].shape, modulus)) i++;
    product->kernel = quickest_first[i].kernel;
    product->grain = quickest_first[i].shape.ups ? WORD_BYTES / modulus->size : WORD_LANES;
}

static inline void install_word_kernels(gfb_backend *table) {
    table->bind_one_word = bind_one_word;
    table->bind_nibbles = bind_nibbles;
    table->convolve_nibbles = convolve_nibbles;
}

#endif
