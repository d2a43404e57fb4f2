/* Horner's rule, on many interleaved sums at once. */
#ifndef GFB_ARRAYS_HASH_H
#define GFB_ARRAYS_HASH_H

#include "arrays/arithmetic.h"

/* For each i < count, which is not 0: state = (state + x[i])·key. */
void gfb_horner_run(const gfb_arithmetic *arithmetic, uint8_t *state, const uint8_t *x,
                    const uint8_t *key, size_t count);

#endif
