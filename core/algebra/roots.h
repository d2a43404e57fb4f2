/* Square roots, and roots of x² + x = y. Both are linear over GF(2). All here is public. */
#ifndef GFB_ALGEBRA_ROOTS_H
#define GFB_ALGEBRA_ROOTS_H

#include "algebra/definition.h"

gfb_status gfb_square_root_map(gfb_arena *arena, gfb_linear *map, const gfb_definition *definition);

/* x² + x = y has roots if y's trace is 0. They differ by the identity, so just one of them has
 * `bit`, the identity's lowest, clear. `solve` gives that root, and the trace in that bit. */
typedef struct gfb_quadratic {
    gfb_linear solve;
    size_t bit;
} gfb_quadratic;

gfb_status gfb_quadratic_new(gfb_arena *arena, gfb_quadratic *quadratic,
                             const gfb_definition *definition);

/* A Cantor basis starts with the identity, and has b[j]² + b[j] = b[j-1]. The longest has as many
 * elements as the largest power of two that divides the degree. */
static inline size_t gfb_cantor_length(size_t degree) {
    return degree & (0 - degree);
}

/* The images of `basis` become the longest one, made of the roots that gfb_quadratic gives. */
gfb_status gfb_cantor_map(gfb_arena *arena, gfb_linear *basis, const gfb_definition *definition);

/* Replace a plain layout by coordinates in that basis. The degree is a power of two. */
gfb_status gfb_define_cantor_basis(gfb_arena *arena, gfb_definition *definition);

#endif
