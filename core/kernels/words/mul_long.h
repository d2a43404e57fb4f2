/* Carry-less products in fields of several words. See word_primitives.h. */
#ifndef GFB_KERNELS_WORDS_MUL_LONG_H
#define GFB_KERNELS_WORDS_MUL_LONG_H

#include "kernels/words/hash_pairs.h"

/* Unrolling gains nothing where each multiply is a function call. */
#define UNROLLED(words) (WORD_LANES > 1 ? (words) : ANY_WORDS)

/* What the loops branch on. Common shapes are passed as constants, and so compile to straight code.
 */
typedef struct long_shape {
    size_t words;
    unsigned shift;
    size_t first, reach; /* the tail is zero but for word 0 and the words from `first` to `reach` */
    bool corrected;      /* the reciprocal is not zero */
} long_shape;

GFB_INLINE long_shape long_shape_of(const gfb_modulus *modulus, size_t words) {
    const uint32_t upper = modulus->nonzero & ~1U;
    return (long_shape){words, modulus->shift, upper ? (size_t)__builtin_ctz(upper) : 1,
                        (size_t)gfb_degree_var(upper | 1) + 1, modulus->reciprocal != 0};
}

/* Times t^shift, for 0 < shift < 64. */
GFB_INLINE void long_shift_up(word_vec *words, const size_t count, unsigned shift) {
    const word_vec up = words_splat(shift), down = words_splat(64 - shift);
    for (size_t i = count - 1; i > 0; i--) words[i] = words[i] << up | words[i - 1] >> down;
    words[0] <<= up;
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

/* Squaring spreads the bits, so it has no cross terms. Scaling x by t^(shift/2) scales its square
 * by t^shift, bar one odd step that moves no bit out of its word. Overwrites x. */
GFB_INLINE void long_square(wide *sums, word_vec *x, const long_shape shape) {
    if (shape.shift > 1) long_shift_up(x, shape.words, shape.shift / 2);
    for (size_t k = 0; k < shape.words; k++) {
        const wide square = wide_clmul(x[k], x[k]);
        const word_vec odd = words_splat(shape.shift % 2);
        sums[2 * k] = (wide){square.first << odd, square.second << odd};
        if (k) sums[2 * k - 1] = wide_zero();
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

/* The second factor, of one group of elements or as copies of one. */
GFB_INLINE void long_load_right(word_vec *right, gfb_operands arrays, size_t at,
                                const long_shape shape) {
    if (arrays.factor)
        for (size_t i = 0; i < shape.words; i++)
            right[i] = words_splat(gfb_load_word(arrays.factor + 8 * i, 8));
    else
        words_gather(right, (arrays.y ? arrays.y : arrays.x) + at, shape.words);
    right[shape.words - 1] &= words_splat(UINT64_MAX >> shape.shift);
}

/* Adds y, if that is an addend. `spare` has room for it. */
GFB_INLINE void long_store(gfb_operands arrays, size_t at, word_vec *result, word_vec *spare,
                           const long_shape shape) {
    if (arrays.factor && arrays.y) {
        words_gather(spare, arrays.y + at, shape.words);
        spare[shape.words - 1] &= words_splat(UINT64_MAX >> shape.shift);
        for (size_t i = 0; i < shape.words; i++) result[i] ^= spare[i];
    }
    words_scatter(arrays.z + at, result, shape.words);
}

GFB_INLINE void mul_long_loop(const gfb_modulus *restrict modulus, gfb_operands arrays,
                              const long_shape shape, const bool squaring) {
    const size_t size = 8 * shape.words;
    for (size_t at = 0; at < arrays.count * size; at += WORD_LANES * size) {
        word_vec left[GFB_MAX_WORDS], right[GFB_MAX_WORDS];
        wide sums[2 * GFB_MAX_WORDS];
        prefetch_operands_ahead(arrays, at, WORD_LANES * size);
        long_load_right(right, arrays, at, shape);
        if (squaring) {
            long_square(sums, right, shape);
        } else {
            /* Scaling x also drops its bits above the degree. */
            words_gather(left, arrays.x + at, shape.words);
            if (shape.shift) long_shift_up(left, shape.words, shape.shift);
            long_product(sums, left, right, shape.words);
        }
        long_reduce(left, modulus, sums, shape);
        long_store(arrays, at, left, right, shape);
    }
}

enum { ANY_WORDS = 0, ANY_REACH = 0 };

/* A few words stay in registers, if the words of the tail are known too. */
GFB_INLINE gfb_floor mul_long(const gfb_modulus *modulus, gfb_operands arrays, const size_t words,
                              const size_t reach) {
    long_shape shape = long_shape_of(modulus, words ? words : modulus->words);
    if (reach) shape = (long_shape){words, shape.shift, 1, reach, reach == words};
    if (!arrays.factor && !arrays.y)
        mul_long_loop(modulus, arrays, shape, true);
    else if (reach && !arrays.factor)
        mul_long_loop(modulus, (gfb_operands){arrays.z, arrays.x, arrays.y, arrays.count, NULL},
                      shape, false);
    else
        mul_long_loop(modulus, arrays, shape, false);
    return words_floor();
}

/* Without scaling, what lies above t^m is folded down twice, by gfb_modulus.short_tail. */
GFB_INLINE void fold_twice_loop(const gfb_modulus *modulus, gfb_operands arrays,
                                const size_t words) {
    const long_shape shape = {.words = words, .shift = modulus->shift};
    const word_vec up = words_splat(shape.shift), down = words_splat(64 - shape.shift);
    const word_vec tail = words_splat(modulus->short_tail), mask = words_splat(UINT64_MAX) >> up;
    for (size_t at = 0; at < 16 * arrays.count; at += 16 * WORD_LANES) {
        word_vec left[2], right[2];
        wide sums[3];
        long_load_right(right, arrays, at, shape);
        if (!arrays.factor && !arrays.y) {
            long_square(sums, right, (long_shape){.words = 2});
        } else {
            words_gather(left, arrays.x + at, 2);
            left[1] &= mask;
            long_product(sums, left, right, 2);
        }
        const word_vec second = wide_join(sums[1], sums[0]), third = wide_join(sums[2], sums[1]);
        const wide low = wide_clmul(second >> down | third << up, tail);
        const wide high = wide_clmul(third >> down | wide_high(sums[2]) << up, tail);
        const word_vec middle = wide_join(high, low);
        const wide again = wide_clmul(middle >> down | wide_high(high) << up, tail);
        left[0] = wide_low(wide_xor(wide_xor(sums[0], low), again));
        left[1] = (second ^ middle ^ wide_high(again)) & mask;
        long_store(arrays, at, left, right, shape);
    }
}

GFB_INLINE gfb_floor fold_twice(const gfb_modulus *modulus, gfb_operands arrays,
                                const size_t words) {
    FOR_EACH_KIND(fold_twice_loop, modulus, arrays, words);
    return words_floor();
}

/* words[0] and words[1] += value·t^bits, where `down` is 64 - bits. */
GFB_INLINE void add_shifted(word_vec *words, word_vec value, word_vec up, word_vec down) {
    words[0] ^= words_up(value, up);
    words[1] ^= words_down(value, down);
}

/* A trinomial needs no scaling, and no multiplies to reduce. Since t^(64·words) is its tail, each
 * upper word folds down as two shifted copies. The bits above t^m in the last word go likewise. */
GFB_INLINE void mul_trinomial_loop(const gfb_modulus *restrict modulus, gfb_operands arrays,
                                   const size_t words, const size_t middle, const bool squaring) {
    const long_shape shape = {.words = words, .shift = modulus->shift};
    const word_vec up = words_count(shape.shift), down = words_count(64 - shape.shift);
    const word_vec middle_up = words_count(modulus->middle_term % 64),
                   middle_down = words_count(64 - modulus->middle_term % 64);
    const word_vec mask = words_splat(UINT64_MAX >> shape.shift);
    for (size_t at = 0; at < arrays.count * 8 * words; at += WORD_BYTES * words) {
        word_vec left[GFB_MAX_WORDS], right[GFB_MAX_WORDS], product[2 * GFB_MAX_WORDS];
        prefetch_operands_ahead(arrays, at, WORD_BYTES * words);
        long_load_right(right, arrays, at, shape);
        if (squaring) {
            for (size_t i = 0; i < words; i++) {
                const wide square = wide_clmul(right[i], right[i]);
                product[2 * i] = wide_low(square), product[2 * i + 1] = wide_high(square);
            }
        } else {
            wide sums[2 * GFB_MAX_WORDS];
            words_gather(left, arrays.x + at, words);
            left[words - 1] &= mask;
            long_product(sums, left, right, words);
            product[0] = wide_low(sums[0]), product[2 * words - 1] = wide_high(sums[2 * words - 2]);
            for (size_t i = 1; i < 2 * words - 1; i++) product[i] = wide_join(sums[i], sums[i - 1]);
        }
        GFB_UNROLL
        for (size_t done = 1; done <= words; done++) {
            const word_vec upper = product[2 * words - done];
            add_shifted(product + words - done, upper, up, down);
            add_shifted(product + words - done + middle, upper, middle_up, middle_down);
        }
        const word_vec excess = product[words - 1] & ~mask;
        product[words - 1] &= mask;
        product[0] ^= words_down(excess, down);
        product[middle] ^= words_down(excess, middle_down);
        if (middle) product[middle - 1] ^= words_up(excess, middle_up);
        long_store(arrays, at, product, right, shape);
    }
}

/* `reach` words of the tail are not zero. */
GFB_INLINE gfb_floor mul_trinomial(const gfb_modulus *modulus, gfb_operands arrays,
                                   const size_t words, const size_t reach) {
    const size_t middle = reach - 1;
    if (!arrays.factor && !arrays.y)
        mul_trinomial_loop(modulus, arrays, words, middle, true);
    else
        mul_trinomial_loop(modulus, arrays, words, middle, false);
    return words_floor();
}

/* Named by their words, and by the words that the tail reaches. */
GFB_DEFINE_KERNEL(mul_2_folded, fold_twice, 2)
GFB_DEFINE_KERNEL(mul_2_1, mul_long, 2, 1)
GFB_DEFINE_KERNEL(mul_2_2, mul_long, 2, 2)
GFB_DEFINE_KERNEL(mul_3_1, mul_long, 3, 1)
GFB_DEFINE_KERNEL(mul_3_2, mul_long, 3, 2)
GFB_DEFINE_KERNEL(mul_3_3, mul_long, 3, 3)
GFB_DEFINE_KERNEL(mul_4_1, mul_long, 4, 1)
GFB_DEFINE_KERNEL(mul_4_2, mul_long, 4, 2)
GFB_DEFINE_KERNEL(mul_4_4, mul_long, 4, 4)
GFB_DEFINE_KERNEL(mul_5, mul_long, UNROLLED(5), ANY_REACH)
GFB_DEFINE_KERNEL(mul_6, mul_long, UNROLLED(6), ANY_REACH)
GFB_DEFINE_KERNEL(mul_7, mul_long, UNROLLED(7), ANY_REACH)
GFB_DEFINE_KERNEL(mul_8, mul_long, UNROLLED(8), ANY_REACH)
GFB_DEFINE_KERNEL(mul_9, mul_long, UNROLLED(9), ANY_REACH)
GFB_DEFINE_KERNEL(mul_any, mul_long, ANY_WORDS, ANY_REACH)
GFB_DEFINE_KERNEL(trinomial_2_1, mul_trinomial, 2, 1)
GFB_DEFINE_KERNEL(trinomial_3_1, mul_trinomial, 3, 1)
GFB_DEFINE_KERNEL(trinomial_3_2, mul_trinomial, 3, 2)
GFB_DEFINE_KERNEL(trinomial_4_1, mul_trinomial, 4, 1)
GFB_DEFINE_KERNEL(trinomial_4_2, mul_trinomial, 4, 2)

static void bind_many_words(gfb_routine *product, const gfb_modulus *modulus) {
    static gfb_kernel *const in_registers[3][3] = {
        {mul_2_1, mul_2_2, mul_2_2}, {mul_3_1, mul_3_2, mul_3_3}, {mul_4_1, mul_4_2, mul_4_4}};
    static gfb_kernel *const in_memory[] = {mul_5, mul_6, mul_7, mul_8, mul_9, mul_any};
    static gfb_kernel *const trinomials[3][2] = {
        {trinomial_2_1}, {trinomial_3_1, trinomial_3_2}, {trinomial_4_1, trinomial_4_2}};
    const size_t words = modulus->words, reach = long_shape_of(modulus, words).reach;
    product->grain = WORD_LANES;
    if (gfb_is_pair_modulus(modulus))
        bind_pairs(product, modulus);
    else if (modulus->middle_term && words <= 4 && reach <= 2)
        product->kernel = trinomials[words - 2][reach - 1];
    else if (modulus->short_tail)
        product->kernel = mul_2_folded;
    else if (words <= 4)
        product->kernel = in_registers[words - 2][gfb_min(reach, 3) - 1];
    else
        product->kernel = in_memory[gfb_min(words, 10) - 5];
}

static inline void install_long_kernels(gfb_backend *table) {
    table->bind_many_words = bind_many_words;
    table->pair_butterflies = pair_butterflies;
    table->prepare_powers = prepare_powers;
    table->hash_kernel = hash_kernel;
}

#endif
