/* Sums of carry-less products, reduced once at the end. See word_primitives.h. */
#ifndef GFB_KERNELS_WORDS_SUM_LONG_H
#define GFB_KERNELS_WORDS_SUM_LONG_H

#include "kernels/words/mul_long.h"

enum { FEW_WORDS = 4 };

/* Reversing both factors reverses their product. So a bit-reflected layout is multiplied with all
 * its bits reversed, and like the big-endian layout needs a byte swap at most. */
GFB_INLINE bool swaps_bytes(unsigned bit_order) {
    return bit_order == GFB_REVERSE_BITS || bit_order == GFB_REVERSE_BYTES;
}

typedef struct sum_shape {
    size_t words, size;
    bool swapped; /* the bytes of each operand are reversed on the way in */
} sum_shape;

/* Totals of x_i·y_i, and then of (x_i + x_j)(y_i + y_j) by i + j: see long_product(). */
GFB_INLINE size_t total_count(size_t words) {
    return words == 1 ? 1 : 3 * words - 3;
}

/* Reverse the bytes of an element of one or two words. */
GFB_INLINE void sum_swap(word_vec *words, const size_t count) {
    const word_vec low = words_reverse_bytes(words[count - 1]);
    words[count - 1] = words_reverse_bytes(words[0]);
    words[0] = low;
}

GFB_INLINE void sum_load(word_vec *words, const uint8_t *elements, word_vec mask,
                         const sum_shape shape) {
    if (shape.words == 1)
        words[0] = words_load(elements, shape.size);
    else
        words_gather(words, elements, shape.words);
    if (shape.swapped)
        sum_swap(words, shape.words);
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

/* Montgomery's reduction as in mul_pairs.h, by t^128 + middle·t^64 + 1, which divides by t^128.
 * A reversed product needs t^127, unless its layout carries the last factor. */
GFB_INLINE void sum_reduce_reversed(word_vec *result, wide *sums, const gfb_modulus *modulus) {
    const word_vec middle = words_splat(modulus->mirrored_tail), first = wide_low(sums[0]);
    sums[1] = wide_xor(sums[1], wide_clmul(first, middle));
    const word_vec second = wide_join(sums[1], sums[0]);
    sums[2] = wide_xor(sums[2], wide_clmul(second, middle));
    result[0] = wide_join(sums[2], sums[1]) ^ first;
    result[1] = wide_high(sums[2]) ^ second;
    if (modulus->bit_order & GFB_TIMES_X) return;
    const word_vec carry = result[1] >> 63;
    result[1] =
        (result[1] << 1 | result[0] >> 63) ^ (words_opaque(words_splat(0) - carry) & middle);
    result[0] = result[0] << 1 | carry;
}

GFB_INLINE void sum_finish_long(uint8_t *z, const gfb_modulus *modulus, const wide *totals,
                                wide *sums, word_vec *product, const size_t words) {
    const long_shape shape = long_shape_of(modulus, words);
    wide running = wide_zero();
    for (size_t k = 0; k < words; k++) sums[k] = running = wide_xor(running, totals[k]);
    for (size_t k = words; k < 2 * words - 1; k++) sums[k] = wide_xor(running, sums[k - words]);
    for (size_t k = 1; k < 2 * words - 2; k++) sums[k] = wide_xor(sums[k], totals[words + k - 1]);
    if (shape.shift) sum_scale(sums, product, shape);
    if (words == 2 && modulus->bit_order & GFB_REVERSE_BITS)
        sum_reduce_reversed(product, sums, modulus);
    else
        long_reduce(product, modulus, sums, shape);
    if (words == 2 && swaps_bytes(modulus->bit_order)) sum_swap(product, 2);
    words_scatter(z, product, words);
}

__attribute__((noinline)) static gfb_floor sum_finish_few(uint8_t *z, const gfb_modulus *modulus,
                                                          const wide *totals) {
    wide sums[2 * FEW_WORDS];
    word_vec product[2 * FEW_WORDS];
    GFB_UNROLL
    for (size_t words = 2; words <= FEW_WORDS; words++)
        if (modulus->words == words) sum_finish_long(z, modulus, totals, sums, product, words);
    return words_floor();
}

__attribute__((noinline)) static gfb_floor sum_finish_many(uint8_t *z, const gfb_modulus *modulus,
                                                           const wide *totals) {
    const size_t words = modulus->words;
    wide sums[2 * words];
    word_vec product[2 * words];
    if (words > FEW_WORDS) sum_finish_long(z, modulus, totals, sums, product, words);
    return words_floor();
}

/* Reduce the totals to WORD_LANES elements. */
GFB_INLINE gfb_floor sum_finish(uint8_t *z, const gfb_modulus *modulus, const wide *totals,
                                const sum_shape shape) {
    if (shape.words > FEW_WORDS) return sum_finish_many(z, modulus, totals);
    if (shape.words > 1) {
        wide copy[3 * FEW_WORDS]; /* lets the totals themselves stay in registers */
        for (size_t i = 0; i < total_count(shape.words); i++) copy[i] = totals[i];
        return sum_finish_few(z, modulus, copy);
    }
    const word_vec low = wide_low(totals[0]), shift = words_splat(modulus->shift);
    word_vec quotient = wide_high(totals[0]) << shift | low >> 1 >> (words_splat(63) - shift);
    quotient ^= wide_high(wide_clmul(quotient, words_splat(modulus->reciprocal)));
    const word_vec multiple = wide_low(wide_clmul(quotient, words_splat(modulus->tail[0])));
    word_vec sum = (low << shift ^ multiple) >> shift;
    if (shape.swapped) sum_swap(&sum, 1);
    words_store(z, sum, shape.size);
    return words_floor();
}

GFB_INLINE void dot_vector(wide *totals, gfb_operands arrays, size_t at, word_vec mask,
                           const sum_shape shape) {
    word_vec left[GFB_MAX_WORDS], right[GFB_MAX_WORDS];
    sum_load(left, arrays.x + at, mask, shape);
    sum_load(right, arrays.y + at, mask, shape);
    sum_add(totals, left, right, shape.words);
}

GFB_INLINE gfb_floor dot_shaped(const gfb_modulus *modulus, gfb_operands arrays, wide *totals,
                                uint8_t *lanes, const sum_shape shape) {
    const word_vec mask = words_splat(UINT64_MAX >> modulus->shift);
    const size_t size = shape.size, width = gfb_min(size, 8), step = WORD_LANES * size;
    const size_t line = gfb_max(step, 64), bytes = arrays.count * size;
    const size_t in_lines = WORD_LANES > 1 && (size == 8 || size == 16) ? bytes / line * line : 0;
    size_t done = 0;
    for (size_t i = 0; i < total_count(shape.words); i++) totals[i] = wide_zero();
    for (; done < in_lines; done += line) {
        gfb_prefetch_ahead(arrays.x + done, line);
        gfb_prefetch_ahead(arrays.y + done, line);
        GFB_UNROLL
        for (size_t i = 0; i < line; i += step) dot_vector(totals, arrays, done + i, mask, shape);
    }
    for (; done < bytes; done += step) dot_vector(totals, arrays, done, mask, shape);
    const gfb_floor floor = sum_finish(lanes, modulus, totals, shape);
    for (size_t at = 0; at < size; at += 8) {
        uint64_t sum = gfb_load_word(arrays.z + at, width);
        for (size_t i = 0; i < WORD_LANES; i++) sum ^= gfb_load_word(lanes + i * size + at, width);
        gfb_store_word(arrays.z + at, sum, width);
    }
    return floor;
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
GFB_INLINE gfb_floor combine_strip(const gfb_modulus *modulus, const gfb_word_tile *tile,
                                   size_t row, size_t at, wide *totals, const size_t rows,
                                   const sum_shape shape) {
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
    gfb_floor floor = GFB_NOTHING_TO_WIPE; /* it is the same for each row */
    GFB_UNROLL
    for (size_t r = 0; r < rows; r++)
        floor =
            sum_finish(tile->z + (row + r) * tile->z_pitch + at, modulus, totals + r * each, shape);
    return floor;
}

GFB_INLINE gfb_floor combine_shaped(const gfb_modulus *modulus, const gfb_word_tile tile,
                                    wide *totals, const size_t together, const sum_shape shape) {
    gfb_floor floor = GFB_NOTHING_TO_WIPE;
    for (size_t at = 0; at < tile.cols * shape.size; at += WORD_LANES * shape.size) {
        size_t row = 0;
        for (; together > 1 && row + together <= tile.rows; row += together)
            floor = combine_strip(modulus, &tile, row, at, totals, together, shape);
        for (; row < tile.rows; row++)
            floor = combine_strip(modulus, &tile, row, at, totals, 1, shape);
    }
    return floor;
}

/* The three kernels of one shape, whose constants make them straight code. A matrix product works
 * on `together` rows at once. */
typedef struct sum_kernels {
    gfb_kernel *dot;
    gfb_floor (*prepare)(const gfb_modulus *, uint8_t *, const uint8_t *, size_t);
    gfb_floor (*combine)(const gfb_modulus *, const gfb_word_tile *);
} sum_kernels;

#define DEFINE_SUM_KERNELS(name, together, most_words, shape)                                      \
    static gfb_floor dot_##name(const void *context, uint8_t *z, const uint8_t *x,                 \
                                const uint8_t *y, size_t count, const uint8_t *factor) {           \
        const gfb_modulus *modulus = context;                                                      \
        wide totals[3 * (most_words)];                                                             \
        uint8_t lanes[WORD_BYTES * (most_words)];                                                  \
        return dot_shaped(modulus, (gfb_operands){z, x, y, count, factor}, totals, lanes, shape);  \
    }                                                                                              \
    static gfb_floor prepare_##name(const gfb_modulus *modulus, uint8_t *prepared,                 \
                                    const uint8_t *x, size_t count) {                              \
        prepare_shaped(modulus, prepared, x, count, shape);                                        \
        return words_floor();                                                                      \
    }                                                                                              \
    static gfb_floor combine_##name(const gfb_modulus *modulus, const gfb_word_tile *tile) {       \
        wide totals[3 * (together) * (most_words)];                                                \
        return combine_shaped(modulus, *tile, totals, together, shape);                            \
    }                                                                                              \
    static const sum_kernels sums_##name = {dot_##name, prepare_##name, combine_##name};

GFB_INLINE sum_shape shape_of_many(const gfb_modulus *modulus) {
    if (modulus->words <= FEW_WORDS || modulus->words > GFB_MAX_WORDS) __builtin_unreachable();
    return (sum_shape){modulus->words, modulus->size, false};
}

DEFINE_SUM_KERNELS(1, 4, 1, ((sum_shape){1, 1, false}))
DEFINE_SUM_KERNELS(2, 4, 1, ((sum_shape){1, 2, false}))
DEFINE_SUM_KERNELS(4, 4, 1, ((sum_shape){1, 4, false}))
DEFINE_SUM_KERNELS(8, 4, 1, ((sum_shape){1, 8, false}))
DEFINE_SUM_KERNELS(8_swapped, 4, 1, ((sum_shape){1, 8, true}))
DEFINE_SUM_KERNELS(16, 2, 2, ((sum_shape){2, 16, false}))
DEFINE_SUM_KERNELS(16_swapped, 2, 2, ((sum_shape){2, 16, true}))
DEFINE_SUM_KERNELS(24, 1, 3, ((sum_shape){3, 24, false}))
DEFINE_SUM_KERNELS(32, 1, 4, ((sum_shape){4, 32, false}))
DEFINE_SUM_KERNELS(many, 1, modulus->words, shape_of_many(modulus))

static const sum_kernels *sum_kernels_for(const gfb_modulus *modulus) {
    switch (modulus->size) {
    case 1: return &sums_1;
    case 2: return &sums_2;
    case 4: return &sums_4;
    case 8: return swaps_bytes(modulus->bit_order) ? &sums_8_swapped : &sums_8;
    case 16: return swaps_bytes(modulus->bit_order) ? &sums_16_swapped : &sums_16;
    case 24: return &sums_24;
    case 32: return &sums_32;
    default: return &sums_many;
    }
}

static void bind_word_sum(gfb_routine *sum, const gfb_modulus *modulus) {
    sum->kernel = sum_kernels_for(modulus)->dot;
    sum->grain = WORD_LANES;
}

static gfb_floor prepare_words(const gfb_modulus *modulus, uint8_t *prepared, const uint8_t *x,
                               size_t count) {
    return sum_kernels_for(modulus)->prepare(modulus, prepared, x, count);
}

static gfb_floor combine_words(const gfb_modulus *modulus, const gfb_word_tile *tile) {
    return sum_kernels_for(modulus)->combine(modulus, tile);
}

static inline void install_sum_kernels(gfb_backend *table) {
    table->bind_word_sum = bind_word_sum;
    table->prepare_words = prepare_words;
    table->combine_words = combine_words;
}

#endif
