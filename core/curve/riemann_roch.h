/* Riemann-Roch spaces by linear algebra.
 *
 * For D a sum of split places over distinct polynomials, with product r of degree d, the functions
 * of L(D) are (u + v·w)/r with deg u <= d and deg v < d - genus, so that infinity is no pole, and
 * whose numerator vanishes at the conjugate of each place of D. On the line there is no v.
 * A function is a row: the coefficients of u, then those of v. */
#ifndef GFB_CURVE_RIEMANN_ROCH_H
#define GFB_CURVE_RIEMANN_ROCH_H

#include "algebra/gfq_matrix.h"
#include "curve/place.h"

typedef struct gfb_space {
    const gfb_curve *curve;
    size_t degree; /* d */
    gfb_poly den;  /* r; or zero, for functions whose poles are all at infinity */
    gfb_mat functions;
} gfb_space;

size_t gfb_row_length(const gfb_space *space);

/* The matrix that takes any row to its value at `place`, which must not lie over a factor of r. */
gfb_status gfb_row_values(gfb_arena *arena, gfb_mat *map, const gfb_space *space,
                          const gfb_place *place);

/* The basis of L(pole) whose function j takes the value b^j at q. GFB_ERR_PLAN if there is none. */
gfb_status gfb_space_of_pole(gfb_arena *arena, gfb_space *space, const gfb_curve *curve,
                             const gfb_place *pole, const gfb_place *q);

/* A basis of L(D1 + D2): that of L(D1), that of L(D2) without its constant, and then `genus`
 * functions that vanish at q. */
gfb_status gfb_space_of_sum(gfb_arena *arena, gfb_space *sum, const gfb_space spaces[2],
                            const gfb_place *const poles[2], const gfb_place *q);

/* Column j holds the value of function j at such a place. */
gfb_status gfb_space_values(gfb_arena *arena, gfb_mat *values, const gfb_space *space,
                            const gfb_place *place);

/* `count` functions from `first`, in the public form. */
gfb_status gfb_space_publish(gfb_arena *arena, gfb_basis *basis, const gfb_space *space,
                             size_t first, size_t count);

#endif
