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

GFB_INLINE word_modulus word_modulus_load(const gfb_modulus *modulus, const word_shape shape) {
    word_modulus loaded = {.mask = words_splat(UINT64_MAX >> modulus->shift),
                           .shift = words_count(modulus->shift),
                           .tail = words_splat(modulus->tail[0]),
                           .reciprocal = words_splat(modulus->reciprocal)};
    for (size_t i = 0; i < shape.ups; i++) loaded.up[i] = words_count(modulus->up[i]);
    for (size_t i = 0; i < shape.downs; i++) loaded.down[i] = words_count(modulus->down[i]);
    return loaded;
}

GFB_INLINE gfb_floor mul_word(const gfb_modulus *modulus, gfb_operands arrays,
                              const word_shape shape) {
    const word_modulus loaded = word_modulus_load(modulus, shape);
    FOR_EACH_KIND(mul_word_loop, &loaded, arrays, shape);
    return words_floor();
}

/* A layer of the additive FFT: see kernels/layers.h. */
GFB_INLINE gfb_floor word_layer(const gfb_modulus *modulus, const gfb_layer *given,
                                const bool inverse, const word_shape shape) {
    const word_modulus loaded = word_modulus_load(modulus, shape);
    const gfb_layer layer = *given;
    word_vec twiddle = words_splat(gfb_load_word(layer.twiddle, 8));
    for (size_t block = 0; block < layer.blocks; block++) {
        if (block) twiddle ^= words_splat(gfb_load_word(gfb_step_to(&layer, block), 8));
        const word_vec factor =
            shape.whole ? word_turn(twiddle, shape) : words_up(twiddle, loaded.shift);
        uint8_t *x = layer.x + 2 * layer.half * block;
        for (const uint8_t *end = x + layer.bytes; x < end; x += WORD_BYTES) {
            word_vec u = words_load(x, 8), v = words_load(x + layer.half, 8);
            if (inverse) v ^= u;
            u ^= word_turn(word_reduce(&loaded, wide_clmul(word_turn(v, shape), factor), shape),
                           shape);
            if (!shape.whole && shape.ups) u &= loaded.mask;
            words_store(x, u, 8);
            words_store(x + layer.half, inverse ? v : u ^ v, 8);
        }
    }
    return words_floor();
}

#define DEFINE_WORD_KERNELS(name, ...)                                                             \
    GFB_DEFINE_KERNEL(mul_64_##name, mul_word, (word_shape){8, __VA_ARGS__})                       \
    GFB_DEFINE_LAYER_KERNEL(layer_64_##name, word_layer, (word_shape){8, __VA_ARGS__})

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
DEFINE_WORD_KERNELS(1_1, 1, .downs = 1)
DEFINE_WORD_KERNELS(3_3, 3, .downs = 3)
DEFINE_WORD_KERNELS(dense, .ups = 0)
DEFINE_WORD_KERNELS(factored, 3, 2, true, false, true)
DEFINE_WORD_KERNELS(factored_swapped, 3, 2, true, true, true)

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

typedef struct word_kernels {
    word_shape shape;
    gfb_kernel *product;
    gfb_layer_kernel *layer;
} word_kernels;

static const word_kernels *kernels_for(const gfb_modulus *modulus) {
    static const word_kernels quickest_first[] = {
        {{.size = 1}, mul_8_dense, NULL},
        {{2, 1, .downs = 1}, mul_16_1_1, NULL},
        {{2, 3, 4, .whole = true}, mul_16_3_4_whole, NULL},
        {{2, 3, .downs = 4}, mul_16_3_4, NULL},
        {{2, 5, .downs = 5}, mul_16_5_5, NULL},
        {{.size = 2}, mul_16_dense, NULL},
        {{4, 1, .downs = 1}, mul_32_1_1, NULL},
        {{4, 3, .downs = 3}, mul_32_3_3, NULL},
        {{4, 5, .downs = 5}, mul_32_5_5, NULL},
        {{.size = 4}, mul_32_dense, NULL},
        {{8, 1, .downs = 1}, mul_64_1_1, layer_64_1_1},
        {{8, 3, 2, true, false, true}, mul_64_factored, layer_64_factored},
        {{8, 3, .downs = 3}, mul_64_3_3, layer_64_3_3},
        {{.size = 8}, mul_64_dense, layer_64_dense},
        {{8, 3, 2, true, true, true},
         mul_64_factored_swapped,
         layer_64_factored_swapped}}; /* cmac64 */
    const word_kernels *found = quickest_first;
    while (!shape_serves(found->shape, modulus)) found++;
    return found;
}

static void bind_one_word(gfb_routine *product, const gfb_modulus *modulus) {
    const word_kernels *found = kernels_for(modulus);
    product->kernel = found->product;
    product->grain = found->shape.ups ? WORD_BYTES / modulus->size : WORD_LANES;
}

static gfb_butterflies word_butterflies(const gfb_modulus *modulus) {
    return (gfb_butterflies){kernels_for(modulus)->layer, WORD_LANES};
}

static inline void install_word_kernels(gfb_backend *table) {
    table->bind_one_word = bind_one_word;
    table->word_butterflies = word_butterflies;
    table->bind_nibbles = bind_nibbles;
    table->convolve_nibbles = convolve_nibbles;
}

#endif
