/* Sums of carry-less products, reduced once at the end. See kernels/words/word_primitives.h. */
#ifndef GFB_KERNELS_WORDS_SUM_LONG_H
#define GFB_KERNELS_WORDS_SUM_LONG_H

#include "kernels/words/mul_long.h"

enum { FEW_WORDS = 4 };

typedef struct sum_shape {
    size_t words, size;
    bool swapped; /* the bytes of each operand are reversed on the way in */
} sum_shape;

/* Totals of x_i·y_i, and then of (x_i + x_j)(y_i + y_j) by i + j: see long_product(). */
GFB_INLINE size_t total_count(size_t words) {
    return words == 1 ? 1 : 3 * words - 3;
}

GFB_INLINE void sum_load(word_vec *words, const uint8_t *elements, word_vec mask,
                         const sum_shape shape) {
    if (shape.words == 1)
        words[0] = words_load(elements, shape.size);
    else
        words_gather(words, elements, shape.words);
    if (shape.swapped)
        long_swap(words);
    else
        words[shape.words - 1] &= mask;
}

GFB_INLINE void sum_add(wide *totals, const word_vec *x, const word_vec *y, const size_t words) {
    for (size_t i = 0; i < words; i++) totals[i] = wide_add(totals[i], wide_clmul(x[i], y[i]));
    GFB_UNROLL
    for (size_t k = 1; k < 2 * words - 2; k++) {
        wide total = totals[words + k - 1];
        for (size_t i = k < words ? 0 : k - words + 1; 2 * i < k; i++)
            total = wide_add(total, wide_clmul(x[i] ^ x[k - i], y[i] ^ y[k - i]));
        totals[words + k - 1] = total;
    }
}

/* Times t^shift, as if the left operands had been scaled. */
GFB_INLINE void sum_scale(wide *sums, word_vec *product, const long_shape shape) {
    sums[2 * shape.words - 1] = wide_zero();
    product[0] = wide_low(sums[0]);
    for (size_t i = 1; i < 2 * shape.words; i++) product[i] = wide_join(sums[i], sums[i - 1]);
    long_shift_up(product, 2 * shape.words, shape.shift);
    for (size_t i = 0; i < 2 * shape.words; i += 2) {
        sums[i] = wide_of(product[i], product[i + 1]);
        sums[i + 1] = wide_zero();
    }
}

GFB_INLINE void sum_finish_long(uint8_t *z, const gfb_modulus *modulus, const wide *totals,
                                wide *sums, word_vec *product, const size_t words) {
    const long_shape shape = long_shape_of(modulus, words);
    wide running = wide_zero();
    for (size_t k = 0; k < words; k++) sums[k] = running = wide_xor(running, totals[k]);
    for (size_t k = words; k < 2 * words - 1; k++) sums[k] = wide_xor(running, sums[k - words]);
    for (size_t k = 1; k < 2 * words - 2; k++) sums[k] = wide_xor(sums[k], totals[words + k - 1]);
    if (shape.shift) sum_scale(sums, product, shape);
    long_reduce_and_store(z, modulus, sums, product, shape);
}

__attribute__((noinline)) static void sum_finish_few(uint8_t *z, const gfb_modulus *modulus,
                                                     const wide *totals) {
    wide sums[2 * FEW_WORDS];
    word_vec product[2 * FEW_WORDS];
    GFB_UNROLL
    for (size_t words = 2; words <= FEW_WORDS; words++)
        if (modulus->words == words) sum_finish_long(z, modulus, totals, sums, product, words);
}

__attribute__((noinline)) static void sum_finish_many(uint8_t *z, const gfb_modulus *modulus,
                                                      const wide *totals) {
    wide sums[2 * GFB_MAX_WORDS];
    word_vec product[2 * GFB_MAX_WORDS];
    if (modulus->words > FEW_WORDS)
        sum_finish_long(z, modulus, totals, sums, product, modulus->words);
}

/* Reduce the totals to WORD_LANES elements. */
GFB_INLINE void sum_finish(uint8_t *z, const gfb_modulus *modulus, const wide *totals,
                           const sum_shape shape) {
    if (shape.words > FEW_WORDS) {
        sum_finish_many(z, modulus, totals);
        return;
    }
    if (shape.words > 1) {
        wide copy[3 * FEW_WORDS]; /* lets the totals themselves stay in registers */
        for (size_t i = 0; i < total_count(shape.words); i++) copy[i] = totals[i];
        sum_finish_few(z, modulus, copy);
        return;
    }
    const word_vec low = wide_low(totals[0]), shift = words_splat(modulus->shift);
    word_vec quotient = wide_high(totals[0]) << shift | low >> 1 >> (words_splat(63) - shift);
    quotient ^= wide_high(wide_clmul(quotient, words_splat(modulus->reciprocal)));
    const word_vec multiple = wide_low(wide_clmul(quotient, words_splat(modulus->tail[0])));
    words_store(z, (low << shift ^ multiple) >> shift, shape.size);
}

GFB_INLINE void dot_shaped(const gfb_modulus *modulus, uint8_t *z, const uint8_t *x,
                           const uint8_t *y, size_t count, wide *totals, const sum_shape shape) {
    const word_vec mask = words_splat(UINT64_MAX >> modulus->shift);
    uint8_t lanes[WORD_LANES * GFB_MAX_ELEMENT_SIZE];
    for (size_t i = 0; i < total_count(shape.words); i++) totals[i] = wide_zero();
    for (size_t at = 0; at < count * shape.size; at += WORD_LANES * shape.size) {
        word_vec left[GFB_MAX_WORDS], right[GFB_MAX_WORDS];
        if (shape.words <= 2) {
            gfb_prefetch_ahead(x + at, WORD_LANES * shape.size);
            gfb_prefetch_ahead(y + at, WORD_LANES * shape.size);
        }
        sum_load(left, x + at, mask, shape);
        sum_load(right, y + at, mask, shape);
        sum_add(totals, left, right, shape.words);
    }
    sum_finish(lanes, modulus, totals, shape);
    for (size_t i = 0; i < WORD_LANES; i++) gfb_add_bytes(z, z, lanes + i * shape.size, shape.size);
}

GFB_INLINE void prepare_shaped(const gfb_modulus *modulus, uint8_t *prepared, const uint8_t *x,
                               size_t count, const sum_shape shape) {
    for (size_t i = 0; i < count; i += WORD_LANES) {
        word_vec words[GFB_MAX_WORDS];
        sum_load(words, x + i * shape.size, words_splat(UINT64_MAX >> modulus->shift), shape);
        if (shape.words == 1)
            words_store(prepared + 8 * i, words[0], 8);
        else
            words_scatter(prepared + 8 * i * shape.words, words, shape.words);
    }
}

/* `rows` rows from `row`, at the WORD_LANES columns that start `at` bytes in. */
GFB_INLINE void combine_strip(const gfb_modulus *modulus, const gfb_word_tile *tile, size_t row,
                              size_t at, wide *totals, const size_t rows, const sum_shape shape) {
    const size_t words = shape.words, each = total_count(words), left_pitch = tile->left_pitch;
    const word_vec mask = words_splat(UINT64_MAX >> modulus->shift);
    const uint8_t *left = tile->left + row * left_pitch, *right = tile->right + at;
    for (size_t i = 0; i < rows * each; i++) totals[i] = wide_zero();
    for (size_t k = tile->inner; k--; left += 8 * words, right += tile->right_pitch) {
        word_vec x[GFB_MAX_WORDS], y[GFB_MAX_WORDS];
        if (rows == 1 && words == 1) gfb_prefetch_ahead(right, WORD_LANES * shape.size);
        sum_load(y, right, mask, shape);
        GFB_UNROLL
        for (size_t r = 0; r < rows; r++) {
            for (size_t i = 0; i < words; i++)
                x[i] = words_splat(gfb_load_word(left + r * left_pitch + 8 * i, 8));
            sum_add(totals + r * each, x, y, words);
        }
    }
    GFB_UNROLL
    for (size_t r = 0; r < rows; r++)
        sum_finish(tile->z + (row + r) * tile->z_pitch + at, modulus, totals + r * each, shape);
}

GFB_INLINE void combine_shaped(const gfb_modulus *modulus, const gfb_word_tile *tile, wide *totals,
                               const size_t together, const sum_shape shape) {
    for (size_t at = 0; at < tile->cols * shape.size; at += WORD_LANES * shape.size) {
        size_t row = 0;
        for (; together > 1 && row + together <= tile->rows; row += together)
            combine_strip(modulus, tile, row, at, totals, together, shape);
        for (; row < tile->rows; row++) combine_strip(modulus, tile, row, at, totals, 1, shape);
    }
}

/* Call `CALL(together, shape)` with constants, so that common shapes compile to straight code.
 * Longer elements are left to `OTHERWISE`, out of line, which alone has a large frame. */
#define FOR_SUM_SHAPE(modulus, CALL, OTHERWISE)                                                    \
    switch ((modulus)->size) {                                                                     \
    case 1: CALL(4, ((sum_shape){1, 1, false})); break;                                            \
    case 2: CALL(4, ((sum_shape){1, 2, false})); break;                                            \
    case 4: CALL(4, ((sum_shape){1, 4, false})); break;                                            \
    case 8: CALL(4, ((sum_shape){1, 8, false})); break;                                            \
    case 16:                                                                                       \
        if (swaps_bytes((modulus)->bit_order))                                                     \
            CALL(2, ((sum_shape){2, 16, true}));                                                   \
        else                                                                                       \
            CALL(2, ((sum_shape){2, 16, false}));                                                  \
        break;                                                                                     \
    case 24: CALL(1, ((sum_shape){3, 24, false})); break;                                          \
    case 32: CALL(1, ((sum_shape){4, 32, false})); break;                                          \
    default: (OTHERWISE);                                                                          \
    }

GFB_INLINE sum_shape shape_of_many(const gfb_modulus *modulus) {
    if (modulus->words <= FEW_WORDS || modulus->words > GFB_MAX_WORDS) __builtin_unreachable();
    return (sum_shape){modulus->words, modulus->size, false};
}

__attribute__((noinline)) static void dot_many(const gfb_modulus *modulus, uint8_t *z,
                                               const uint8_t *x, const uint8_t *y, size_t count) {
    wide totals[3 * GFB_MAX_WORDS];
    dot_shaped(modulus, z, x, y, count, totals, shape_of_many(modulus));
}

static void dot_words(const gfb_modulus *modulus, uint8_t *z, const uint8_t *x, const uint8_t *y,
                      size_t count) {
    wide totals[3 * FEW_WORDS];
#define DOT(together, shape) dot_shaped(modulus, z, x, y, count, totals, shape)
    FOR_SUM_SHAPE(modulus, DOT, dot_many(modulus, z, x, y, count))
}

static void prepare_words(const gfb_modulus *modulus, uint8_t *prepared, const uint8_t *x,
                          size_t count) {
#define PREPARE(together, shape) prepare_shaped(modulus, prepared, x, count, shape)
    FOR_SUM_SHAPE(modulus, PREPARE, PREPARE(1, shape_of_many(modulus)))
}

__attribute__((noinline)) static void combine_many(const gfb_modulus *modulus, gfb_word_tile tile) {
    wide totals[3 * GFB_MAX_WORDS];
    combine_shaped(modulus, &tile, totals, 1, shape_of_many(modulus));
}

static void combine_words(const gfb_modulus *modulus, gfb_word_tile tile) {
    wide totals[3 * FEW_WORDS];
#define COMBINE(together, shape) combine_shaped(modulus, &tile, totals, together, shape)
    FOR_SUM_SHAPE(modulus, COMBINE, combine_many(modulus, tile))
}

static inline void install_sum_kernels(gfb_backend *table) {
    table->dot_words = dot_words;
    table->prepare_words = prepare_words;
    table->combine_words = combine_words;
}

#endif
