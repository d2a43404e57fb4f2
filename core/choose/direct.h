/* A field's routines by carry-less multiplication. */
#ifndef GFB_CHOOSE_DIRECT_H
#define GFB_CHOOSE_DIRECT_H

#include "arrays/arithmetic.h"

/* Sets `direct`, and `mul`, `scale`, `sum` and `square` to routines that use it. */
gfb_status gfb_choose_direct(gfb_arena *arena, gfb_arithmetic *arithmetic,
                             const gfb_definition *definition);

/* Routines that are built on a product as it now stands: its sums, and its products by a factor. */
gfb_status gfb_sum_from_product(gfb_arena *arena, gfb_routine *sum,
                                const gfb_arithmetic *arithmetic);
gfb_status gfb_scale_from_product(gfb_arena *arena, gfb_routine *scale,
                                  const gfb_arithmetic *arithmetic);

#endif
