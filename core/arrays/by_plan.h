/* Products by a plan: evaluate, multiply lane by lane and interpolate, one block at a time. */
#ifndef GFB_ARRAYS_BY_PLAN_H
#define GFB_ARRAYS_BY_PLAN_H

#include "arrays/routine.h"
#include "kernels/backend.h"

/* The multiplier refers to `backend`, and not to `plan`. */
gfb_status gfb_chudnovsky_new(gfb_arena *arena, gfb_multiplier *multiplier,
                              const gfb_backend *backend, const gfb_bitplan *plan);

/* Cycles for a product, or a term of a sum, by the line plan of this degree, which must have one.
 */
double gfb_line_cycles(const gfb_backend *backend, unsigned degree, bool summing);

#endif
