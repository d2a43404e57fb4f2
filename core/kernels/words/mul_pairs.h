/* Carry-less products modulo t^128 + r, where r fits in a word, in any bit order.
 *
 * Each element stays where it was loaded, as a pair of words, so nothing is transposed. Beyond
 * word_primitives.h's list, this needs:
 *
 *   pair_vec, PAIR_LANES     that many elements, with C's operators on their words
 *   pairs_load, _store       consecutive elements
 *   pairs_repeat, _splat     one element, or one word, in every place
 *   pairs_clmul              (a, b, a's high word?, b's high word?)
 *   pairs_straddle(a, b)     a's high word and then b's low word
 *   pairs_blend(a, b)        a's low word and then b's high word
 *   pairs_reverse_bytes      within each element
 *   pairs_reverse_bits       within each byte; optional, with PAIRS_REVERSE_BITS */
#ifndef GFB_KERNELS_WORDS_MUL_PAIRS_H
#define GFB_KERNELS_WORDS_MUL_PAIRS_H

#include "kernels/words/word_primitives.h"

#define PAIR_BYTES (16 * PAIR_LANES)

enum { POLYVAL_ORDER = GFB_REVERSE_BYTES | GFB_REVERSE_BITS | GFB_TIMES_X };

/* Reversing all 128 bits of both factors reverses their 255-bit product. A mirrored layout is
 * multiplied as it stands, modulo the reversed modulus, and its low words are the ones to cancel:
 * that is Montgomery's reduction, which divides by t^128. */
GFB_INLINE bool is_mirrored(const unsigned order) {
#ifdef PAIRS_REVERSE_BITS
    if (order == GFB_REVERSE_BITS) return false;
#endif
    return order & GFB_REVERSE_BITS;
}

/* Between the layout in memory and the one that is multiplied, in either direction. */
GFB_INLINE pair_vec pairs_turn(pair_vec value, const unsigned order) {
    if (!order || order == POLYVAL_ORDER) return value;
#ifdef PAIRS_REVERSE_BITS
    if (order == GFB_REVERSE_BITS) return pairs_reverse_bits(value);
#endif
    return pairs_reverse_bytes(value);
}

/* r; or for the reversed modulus t^128 + middle·t^64 + 1, its middle word. */
GFB_INLINE pair_vec pairs_tail(const gfb_modulus *modulus, const unsigned order) {
    return pairs_splat(is_mirrored(order) ? modulus->mirrored_tail : modulus->tail[0]);
}

/* A mirrored product needs dividing by t^127, so it is multiplied by t once, unless its layout
 * carries that factor. The bit that leaves the top comes back as the modulus. */
GFB_INLINE pair_vec pairs_correct(pair_vec value, pair_vec tail, const unsigned order) {
    if (!is_mirrored(order) || order & GFB_TIMES_X) return value;
    const pair_vec tops = value >> 63, zero = pairs_splat(0);
    pair_vec carried = zero - tops;
    __asm__("" : PAIR_REGISTER(carried));
    return (value + value) ^ pairs_straddle(tops, tops) ^ (carried & pairs_blend(zero, tail));
}

/* Three words become two: lower + upper·t^64, or if mirrored lower/t^64 + upper. */
GFB_INLINE pair_vec pairs_fold(pair_vec lower, pair_vec upper, pair_vec tail,
                               const unsigned order) {
    if (is_mirrored(order))
        return upper ^ pairs_straddle(lower, lower) ^ pairs_clmul(lower, tail, false, false);
    return lower ^ pairs_straddle(pairs_splat(0), upper) ^ pairs_clmul(upper, tail, true, false);
}

/* low + middle·t^64 + high·t^128. */
GFB_INLINE pair_vec pairs_reduce(pair_vec low, pair_vec middle, pair_vec high, pair_vec tail,
                                 const unsigned order) {
    if (is_mirrored(order))
        return pairs_fold(pairs_fold(low, middle, tail, order), high, tail, order);
    return pairs_fold(low, pairs_fold(middle, high, tail, order), tail, order);
}

/* The sum of a's two words, and then that of b's. */
GFB_INLINE pair_vec pairs_half_sums(pair_vec a, pair_vec b) {
    return pairs_straddle(a, b) ^ pairs_blend(a, b);
}

/* Karatsuba's rule: the middle term is (x0 + x1)(y0 + y1) + x0·y0 + x1·y1. */
GFB_INLINE pair_vec pairs_product(pair_vec x, pair_vec y, pair_vec tail, const unsigned order,
                                  const bool squaring) {
    const pair_vec low = pairs_clmul(x, y, false, false), high = pairs_clmul(x, y, true, true);
    const pair_vec sums = pairs_half_sums(x, y);
    const pair_vec middle =
        squaring ? pairs_splat(0) : pairs_clmul(sums, sums, false, true) ^ low ^ high;
    return pairs_correct(pairs_reduce(low, middle, high, tail, order), tail, order);
}

GFB_INLINE pair_vec pairs_low_times_high(pair_vec value) {
    return pairs_clmul(value, value, false, true);
}

/* With the factor moved by one word beforehand, each word of x meets a reduced multiple of it. The
 * product then has three words, and one fold is enough. Its two sums x0·a + x1·b take three
 * multiplies, since each is (x0 + b)(x1 + a) + x0·x1 + a·b, and a·b is known. */
typedef struct pair_factor {
    pair_vec lows, highs, known;
} pair_factor;

GFB_INLINE pair_factor pair_factor_of(pair_vec stored, pair_vec tail, const unsigned order) {
    const pair_vec zero = pairs_splat(0);
    const pair_vec factor = pairs_correct(pairs_turn(stored, order), tail, order);
    const bool mirrored = is_mirrored(order);
    const pair_vec a = mirrored ? pairs_fold(factor, zero, tail, order) : factor;
    const pair_vec b = mirrored ? factor : pairs_fold(zero, factor, tail, order);
    const pair_vec lows = pairs_blend(b, pairs_straddle(a, a)),
                   highs = pairs_blend(pairs_straddle(b, b), a);
    return (pair_factor){
        lows, highs,
        pairs_fold(pairs_low_times_high(lows), pairs_low_times_high(highs), tail, order)};
}

/* From and to the layout in memory. */
GFB_INLINE pair_vec pairs_scaled(pair_vec stored, pair_factor factor, pair_vec tail,
                                 const unsigned order) {
    const pair_vec x = pairs_turn(stored, order), shared = pairs_low_times_high(x);
    const pair_vec lower = pairs_low_times_high(x ^ factor.lows) ^ shared;
    const pair_vec upper = pairs_low_times_high(x ^ factor.highs) ^ shared;
    return pairs_turn(pairs_fold(lower, upper, tail, order) ^ factor.known, order);
}

GFB_INLINE void scale_pairs_loop(gfb_operands arrays, pair_vec tail, const unsigned order) {
    const pair_factor factor = pair_factor_of(pairs_repeat(arrays.factor), tail, order);
    for (size_t at = 0; at < 16 * arrays.count; at += PAIR_BYTES) {
        prefetch_operands_ahead(arrays, at, PAIR_BYTES);
        const pair_vec product = pairs_scaled(pairs_load(arrays.x + at), factor, tail, order);
        pairs_store(arrays.z + at, arrays.y ? product ^ pairs_load(arrays.y + at) : product);
    }
}

GFB_INLINE void mul_pairs_loop(const gfb_modulus *modulus, gfb_operands arrays,
                               const unsigned order) {
    const pair_vec tail = pairs_tail(modulus, order);
    if (arrays.factor) {
        scale_pairs_loop(arrays, tail, order);
        return;
    }
    for (size_t at = 0; at < 16 * arrays.count; at += PAIR_BYTES) {
        prefetch_operands_ahead(arrays, at, PAIR_BYTES);
        const pair_vec x = pairs_turn(pairs_load(arrays.x + at), order);
        const pair_vec y = arrays.y ? pairs_turn(pairs_load(arrays.y + at), order) : x;
        pairs_store(arrays.z + at, pairs_turn(pairs_product(x, y, tail, order, !arrays.y), order));
    }
}

GFB_INLINE gfb_floor mul_pairs(const gfb_modulus *modulus, gfb_operands arrays,
                               const unsigned order) {
    FOR_EACH_KIND(mul_pairs_loop, modulus, arrays, order);
    return words_floor();
}

/* A layer of the additive FFT: see kernels/layers.h. Short blocks do not repay a pair_factor. */
GFB_INLINE void pair_layer_loop(gfb_layer layer, pair_vec tail, const bool inverse,
                                const unsigned order, const bool prepared) {
    pair_vec twiddle = pairs_repeat(layer.twiddle);
    for (size_t block = 0; block < layer.blocks; block++) {
        if (block) twiddle ^= pairs_repeat(gfb_step_to(&layer, block));
        const pair_factor factor = prepared ? pair_factor_of(twiddle, tail, order)
                                            : (pair_factor){.lows = pairs_turn(twiddle, order)};
        uint8_t *x = layer.x + 2 * layer.half * block;
        for (const uint8_t *end = x + layer.bytes; x < end; x += PAIR_BYTES) {
            pair_vec u = pairs_load(x), v = pairs_load(x + layer.half);
            if (inverse) v ^= u;
            u ^= prepared ? pairs_scaled(v, factor, tail, order)
                          : pairs_turn(pairs_product(pairs_turn(v, order), factor.lows, tail, order,
                                                     false),
                                       order);
            pairs_store(x, u);
            pairs_store(x + layer.half, inverse ? v : u ^ v);
        }
    }
}

GFB_INLINE gfb_floor pair_layer(const gfb_modulus *modulus, const gfb_layer *layer,
                                const bool inverse, const unsigned order) {
    if (layer->bytes > 4 * PAIR_BYTES)
        pair_layer_loop(*layer, pairs_tail(modulus, order), inverse, order, true);
    else
        pair_layer_loop(*layer, pairs_tail(modulus, order), inverse, order, false);
    return words_floor();
}

/* Defines `name`, which lists a `type` made from `body` for each bit order. */
#define DEFINE_FOR_EACH_ORDER(type, DEFINE, name, body)                                            \
    DEFINE(name##_plain, body, 0)                                                                  \
    DEFINE(name##_big_endian, body, GFB_REVERSE_BYTES)                                             \
    DEFINE(name##_reflected, body, GFB_REVERSE_BITS)                                               \
    DEFINE(name##_polyval, body, POLYVAL_ORDER)                                                    \
    static __typeof__(type) *const name[] = {name##_plain, name##_big_endian,                      \
                                             name##_reflected, [POLYVAL_ORDER] = name##_polyval};

DEFINE_FOR_EACH_ORDER(gfb_kernel, GFB_DEFINE_KERNEL, pair_products, mul_pairs)
DEFINE_FOR_EACH_ORDER(gfb_layer_kernel, GFB_DEFINE_LAYER_KERNEL, pair_layers, pair_layer)

static void bind_pairs(gfb_routine *product, const gfb_modulus *modulus) {
    product->kernel = pair_products[modulus->bit_order];
    product->grain = PAIR_LANES;
}

static gfb_butterflies pair_butterflies(const gfb_modulus *modulus) {
    return (gfb_butterflies){pair_layers[modulus->bit_order], PAIR_LANES};
}

#endif
