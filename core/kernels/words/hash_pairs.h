/* Horner's rule in the fields of mul_pairs.h, such as GHASH and POLYVAL.
 *
 * After n blocks the state is (state + x_0)·key^n + x_1·key^(n-1) + ... + x_(n-1)·key. With those
 * powers in a table, a block takes three multiplies, and a whole run shares one reduction. Beyond
 * mul_pairs.h's list, this needs:
 *
 *   pairs_load_some    1 to PAIR_LANES elements, and then zeros
 *   pairs_total        the sum of the elements, and then zeros
 *   pairs_store_first  one element */
#ifndef GFB_KERNELS_WORDS_HASH_PAIRS_H
#define GFB_KERNELS_WORDS_HASH_PAIRS_H

#include "kernels/words/mul_pairs.h"

/* Karatsuba's three products, each summed over a run. */
typedef struct pair_sums {
    pair_vec low, crossed, high;
} pair_sums;

GFB_INLINE void add_to_sum(pair_vec *sum, pair_vec first, pair_vec second) {
    *sum ^= first ^ second;
    __asm__("" : PAIR_REGISTER(*sum)); /* keeps it in its own register */
}

/* The half sums of a vector of powers are stored beside those of the next vector. */
GFB_INLINE pair_sums hash_vector(pair_vec x, const uint8_t *powers, const uint8_t *half_sums) {
    const pair_vec power = pairs_load(powers);
    return (pair_sums){pairs_clmul(x, power, false, false),
                       pairs_clmul(x ^ pairs_straddle(x, x), pairs_load(half_sums), false, false),
                       pairs_clmul(x, power, true, true)};
}

GFB_INLINE void hash_two_vectors(pair_sums *sums, pair_vec a, pair_vec b, const uint8_t *powers,
                                 const uint8_t *half_sums) {
    const pair_vec for_a = pairs_load(powers), for_b = pairs_load(powers + PAIR_BYTES);
    const pair_vec ours = pairs_half_sums(a, b), theirs = pairs_load(half_sums);
    add_to_sum(&sums->low, pairs_clmul(a, for_a, false, false),
               pairs_clmul(b, for_b, false, false));
    add_to_sum(&sums->high, pairs_clmul(a, for_a, true, true), pairs_clmul(b, for_b, true, true));
    add_to_sum(&sums->crossed, pairs_clmul(ours, theirs, false, false),
               pairs_clmul(ours, theirs, true, true));
}

/* A run of `bytes`, with its own end of the tables. The state comes in last, so that the rest of
 * this run need not wait for the reduction of the one before. */
GFB_INLINE pair_sums hash_run(pair_vec state, const uint8_t *x, const uint8_t *powers,
                              const uint8_t *half_sums, size_t bytes, const unsigned order) {
    pair_sums sums = {pairs_splat(0), pairs_splat(0), pairs_splat(0)};
    size_t at = PAIR_BYTES;
    for (; at + 2 * PAIR_BYTES <= bytes; at += 2 * PAIR_BYTES)
        hash_two_vectors(&sums, pairs_turn(pairs_load(x + at), order),
                         pairs_turn(pairs_load(x + at + PAIR_BYTES), order), powers + at,
                         half_sums + at);
    for (; at < bytes; at += PAIR_BYTES) {
        const pair_vec some = pairs_load_some(x + at, gfb_min(bytes - at, PAIR_BYTES) / 16);
        const pair_sums more = hash_vector(pairs_turn(some, order), powers + at, half_sums + at);
        sums = (pair_sums){sums.low ^ more.low, sums.crossed ^ more.crossed, sums.high ^ more.high};
    }
    const pair_vec first = pairs_turn(pairs_load_some(x, gfb_min(bytes, PAIR_BYTES) / 16), order);
    const pair_sums more = hash_vector(first ^ state, powers, half_sums);
    return (pair_sums){sums.low ^ more.low, sums.crossed ^ more.crossed, sums.high ^ more.high};
}

GFB_INLINE gfb_floor hash_pairs(const gfb_key_powers *key, gfb_operands arrays,
                                const unsigned order) {
    const pair_vec tail = pairs_tail(key->modulus, order);
    const size_t longest = 16 * key->count;
    pair_vec state = pairs_turn(pairs_load_some(arrays.z, 1), order);
    for (size_t left = 16 * arrays.count, bytes = 0; left; left -= bytes, arrays.x += bytes) {
        bytes = gfb_min(left, longest);
        const pair_sums sums = hash_run(state, arrays.x, key->powers + longest - bytes,
                                        key->half_sums + longest - bytes, bytes, order);
        state = pairs_total(
            pairs_reduce(sums.low, sums.crossed ^ sums.low ^ sums.high, sums.high, tail, order));
    }
    pairs_store_first(arrays.z, pairs_turn(state, order));
    return words_floor();
}

DEFINE_FOR_EACH_ORDER(gfb_kernel, GFB_DEFINE_KERNEL, pair_hashes, hash_pairs)

static gfb_kernel *hash_kernel(const gfb_modulus *modulus) {
    return pair_hashes[modulus->bit_order];
}

/* From the end, so that each vector of powers meets the next one in its finished form. */
static gfb_floor prepare_powers(const gfb_key_powers *key) {
    const unsigned order = key->modulus->bit_order;
    const pair_vec tail = pairs_tail(key->modulus, order);
    pair_vec next = pairs_splat(0);
    size_t at = gfb_round_up(16 * key->count, PAIR_BYTES);
    pairs_store(key->powers + at, next);
    pairs_store(key->half_sums + at, next);
    while (at) {
        at -= PAIR_BYTES;
        pair_vec powers =
            pairs_load_some(key->powers + at, gfb_min(key->count - at / 16, PAIR_LANES));
        powers = pairs_correct(pairs_turn(powers, order), tail, order);
        pairs_store(key->powers + at, powers);
        pairs_store(key->half_sums + at, pairs_half_sums(powers, next));
        next = powers;
    }
    return words_floor();
}

#endif
