/* The best small formulas: for the product at one place, which may have a multiplicity.
 *
 * Products are counted in the base field GF(q), which may be smaller than the curve's own. */
#ifndef GFB_CURVE_FORMULAS_H
#define GFB_CURVE_FORMULAS_H

#include "algebra/linear.h"
#include "curve/place.h"

enum { GFB_MAX_MULTIPLICITY = 10 };

/* For GF(2)[z] modulo a power of the modulus of gf(2^degree). Bit i of a form takes the coefficient
 * of z^i, and each coordinate of u·v is a sum of some of the f(u)·f(v). */
typedef struct gfb_formula {
    uint8_t degree, multiplicity, count;
    uint16_t forms[42];
} gfb_formula;

/* In data/small_formulas.c. The last has no degree. */
extern const gfb_formula gfb_binary_formulas[];

/* The products in GF(2^base_bits) at a place whose residue field has `bits`; 0 if we have no rule.
 */
unsigned gfb_local_cost(unsigned base_bits, size_t bits, size_t multiplicity);

/* GF(q) within the curve's field. */
typedef struct gfb_base {
    const gfb_gfq *field;
    uint8_t generator; /* what stands for its a there */
} gfb_base;

/* The map from a value at `thick`, which is `place` with a multiplicity, to its factors of those
 * products. Both are bits. */
gfb_status gfb_local_forms(gfb_arena *arena, gfb_linear *forms, const gfb_gfq *field, gfb_base base,
                           const gfb_place *place, const gfb_place *thick);

#endif
