/* Products by a plan, the method "chudnovsky": evaluate, multiply lane by lane, and interpolate. */
#ifndef GFB_ARRAYS_BY_PLAN_H
#define GFB_ARRAYS_BY_PLAN_H

#include "kernels/backend.h"

typedef struct gfb_compiled_plan {
    const gfb_backend *backend;
    gfb_lanes lanes;
    gfb_routine mul;        /* with no factor */
    gfb_routine sum;        /* it has no kernel if the back end cannot sum its lanes */
    gfb_routine decode_one; /* from the lanes of one sum */
} gfb_compiled_plan;

/* The result refers to `backend`, and not to `plan`. */
gfb_status gfb_plan_compile(gfb_arena *arena, gfb_compiled_plan **compiled,
                            const gfb_backend *backend, const gfb_bitplan *plan);

#endif
