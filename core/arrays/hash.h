/* Horner's rule: for each x[i] in turn, state = (state + x[i])·key.
 *
 * After n elements that is state·key^n plus the dot product of x and key^n, ..., key^1. So a table
 * of the key's powers turns a chain of dependent products into a few sums. */
#ifndef GFB_ARRAYS_HASH_H
#define GFB_ARRAYS_HASH_H

#include "arrays/arithmetic.h"

typedef struct gfb_hash_key {
    gfb_key_powers table; /* as plain elements, unless the field has a kernel for the rule */
    const gfb_arithmetic *arithmetic;
} gfb_hash_key;

/* The size of table that suits a key used once: with p powers, `count` elements take count/p runs.
 */
static inline size_t gfb_hash_powers_for(const gfb_arithmetic *arithmetic, size_t count) {
    const size_t most = gfb_min(count, arithmetic->most_powers);
    size_t powers = 1;
    while (powers < most &&
           2 * powers * powers < arithmetic->powers_per_run * gfb_min(count, 1 << 20))
        powers *= 2;
    return powers;
}

/* The memory for a table of `powers`. */
size_t gfb_hash_key_bytes(const gfb_arithmetic *arithmetic, size_t powers);

/* `powers` is a power of two. `memory` is aligned to 64, and the caller wipes it afterwards. */
gfb_floor gfb_hash_key_fill(gfb_hash_key *self, const gfb_arithmetic *arithmetic,
                            const uint8_t *key, size_t powers, uint8_t *memory);

/* The rule for a field that has no kernel for it. The context is a gfb_hash_key. */
gfb_kernel gfb_hash_by_sums;

/* For `count` > 0 elements. */
GFB_INLINE gfb_floor gfb_hash_run(const gfb_hash_key *key, uint8_t *state, const uint8_t *x,
                                  size_t count) {
    gfb_kernel *kernel = key->arithmetic->hash ? key->arithmetic->hash : gfb_hash_by_sums;
    return kernel(key, state, x, NULL, count, NULL);
}

#endif
