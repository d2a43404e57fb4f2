/* Follows a recipe on a curve, and gives a tensor for a field as its user wrote it.
 *
 * An operand is the value at a point Q of one function u + v·w that vanishes at a place E. Q has
 * its coordinates in the user's own field, and E a degree that no evaluation uses. So neither takes
 * a place from the recipe. The weights of the products are solved from random pairs. */
#ifndef GFB_CURVE_FOLLOW_H
#define GFB_CURVE_FOLLOW_H

#include "algebra/subfield.h"
#include "curve/recipe.h"

/* x·y = decode(encode[0](x) ⊙ encode[1](y)), as maps on bits. ⊙ is `count` products in GF(q). */
typedef struct gfb_tensor {
    size_t count;
    gfb_linear encode[2], decode;
} gfb_tensor;

/* GF(q) is `base`: GF(2), or the ring's own base. The curve's field lies between that and the ring.
 * GFB_ERR_PLAN if no draw works. The result is right but for very bad luck, so prove it. */
gfb_status gfb_follow_recipe(gfb_arena *arena, gfb_tensor *tensor, const gfb_ring *ring,
                             const gfb_gfq *base, const gfb_curve *curve, const gfb_recipe *recipe,
                             uint64_t seed);

#endif
