/* Products at places of higher degree, expanded into products in GF(q). */
#ifndef GFB_CURVE_TENSOR_H
#define GFB_CURVE_TENSOR_H

#include "algebra/gfq_matrix.h"

enum { GFB_MAX_PLACE_DEGREE = 8, GFB_MAX_RESIDUE_BITS = 32 };

/* Products in GF(2^k) for one product at a place of this degree; 0 if we have no rule for it. */
unsigned gfb_place_cost(unsigned k, size_t degree);

/* For q >= 4, the rows become as many linear forms f, such that the coefficients of a product of
 * polynomials u and v, of `cols` terms each, are sums of multiples of the f(u)·f(v). */
void gfb_interpolation_forms(const gfb_gfq *field, gfb_mat forms);

/* The same product as `plan`, whose places must all have a cost, with ⊙ entry by entry. */
gfb_status gfb_plan_expand(gfb_arena *arena, gfb_plan *tensor, const gfb_gfq *field,
                           const gfb_plan *plan);

#endif
