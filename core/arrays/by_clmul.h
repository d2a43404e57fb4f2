/* Products by carry-less multiplication, for every field. */
#ifndef GFB_ARRAYS_BY_CLMUL_H
#define GFB_ARRAYS_BY_CLMUL_H

#include "arrays/routine.h"
#include "kernels/backend.h"

gfb_modulus gfb_modulus_new(const gfb_bits *polynomial, unsigned bit_order);

/* z = x·y, on a multiple of GFB_DIRECT_GRAIN. */
static inline void gfb_modulus_mul(const gfb_backend *backend, const gfb_modulus *modulus,
                                   uint8_t *z, const uint8_t *x, const uint8_t *y, size_t count) {
    (modulus->words == 1 ? backend->mul_word : backend->mul_long)(modulus, z, x, y, count);
}

/* Cycles for one product that is not reduced. */
double gfb_term_cycles(const gfb_backend *backend, const gfb_modulus *modulus);

typedef struct gfb_direct {
    const gfb_backend *backend;
    unsigned degree;
    gfb_modulus modulus;
    bool mapped; /* the kernels see elements only through `into` and `from` */
    gfb_transform into, from;
    gfb_transform fold; /* in a tower over gf(2^4), reduces the upper half of a product */
    gfb_routine flat;   /* products as the kernels see them */
    gfb_multiplier multiplier;
} gfb_direct;

/* The result refers to `backend`, and not to `definition`. */
gfb_status gfb_direct_new(gfb_arena *arena, const gfb_direct **direct, const gfb_backend *backend,
                          const gfb_definition *definition);

#endif
