/* Public polynomials over GF(2), of degree up to GFB_MAX_DEGREE. */
#ifndef GFB_ALGEBRA_GF2X_H
#define GFB_ALGEBRA_GF2X_H

#include "algebra/bits.h"

int gfb_gf2x_degree(const gfb_bits *polynomial);

bool gfb_gf2x_irreducible(const gfb_bits *polynomial);

/* The inverse of a nonzero element, modulo an irreducible polynomial. */
gfb_bits gfb_gf2x_inverse(const gfb_bits *element, const gfb_bits *modulus);

/* The modulus of gf(2^degree). */
gfb_bits gfb_sparse_modulus(unsigned degree);

/* Its middle exponents, for each degree; unused ones are 0. In data/sparse_moduli.c. */
extern const uint16_t gfb_sparse_exponents[GFB_MAX_DEGREE + 1][3];

#endif
