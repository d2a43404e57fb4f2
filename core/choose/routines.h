/* Chooses how a field multiplies. */
#ifndef GFB_CHOOSE_ROUTINES_H
#define GFB_CHOOSE_ROUTINES_H

#include "arrays/by_clmul.h"

/* The faster of `direct` and the line plan, for products and for their sums. */
gfb_status gfb_fastest_multiplier(gfb_arena *arena, gfb_multiplier *fastest,
                                  const gfb_direct *direct, const gfb_definition *definition);

#endif
