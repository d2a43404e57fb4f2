/* Any field as GF(2)[x]/f: the one form that carry-less multiplication and line plans need. */
#ifndef GFB_ALGEBRA_FLAT_H
#define GFB_ALGEBRA_FLAT_H

#include "algebra/linear.h"
#include "algebra/ring.h"

typedef struct gfb_flat {
    gfb_bits modulus;      /* f, with its leading term */
    gfb_linear into, from; /* the isomorphism and its inverse; optional */
} gfb_flat;

/* GFB_ERR_SPEC if the ring is not a field. A binary ring is taken on trust if `known_field`. */
gfb_status gfb_flatten(gfb_arena *arena, gfb_flat *flat, const gfb_ring *ring, bool known_field);

/* Element `index` of a fixed pseudo-random sequence of `degree`-bit vectors. */
gfb_bits gfb_candidate_element(uint64_t index, unsigned degree);

#endif
