/* Products by carry-less multiplication, for every field: the method "direct".
 *
 * The kernels multiply polynomials over GF(2). That is a field's flat form, and a field in any
 * other form, such as a tower or a normal basis, passes through a linear map each way. */
#ifndef GFB_ARRAYS_BY_CLMUL_H
#define GFB_ARRAYS_BY_CLMUL_H

#include "kernels/backend.h"

typedef struct gfb_direct {
    const gfb_backend *backend;
    gfb_modulus modulus;
    gfb_routine flat, flat_sum;
    bool mapped; /* the field's own form is not the flat one */
    gfb_routine into, from;
    /* One-word towers over gf(2^4), the paper's among them, can be multiplied as they stand. That
     * leaves one linear map, which reduces the upper half of a product, in place of three. */
    gfb_nibble_modulus tower;
    gfb_routine reduce_upper;
} gfb_direct;

/* The context of these four is a gfb_direct. The first two take any count. */
gfb_kernel gfb_mul_mapped, gfb_sum_mapped;
gfb_kernel gfb_mul_nibble_blocks; /* with no factor */
gfb_kernel gfb_sum_nibble_blocks;

#endif
