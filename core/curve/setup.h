/* The paper's Algorithm 1, for places that have been chosen. */
#ifndef GFB_CURVE_SETUP_H
#define GFB_CURVE_SETUP_H

#include "curve/place.h"

/* Q has degree n, and D1 and D2 degree n+genus-1; all three are split, over distinct polynomials.
 * The evaluation places lie over other polynomials, and their degrees sum to 2n+genus-1. */
typedef struct gfb_choice {
    const gfb_curve *curve;
    gfb_place q, d1, d2;
    const gfb_place **places;
    size_t place_count;
} gfb_choice;

/* GFB_ERR_PLAN, with the cause, if this choice gives no algorithm. */
gfb_status gfb_set_up(const gfb_construction **construction, const gfb_choice *choice);

/* What gfb_construction_free() frees. It lies in its own arena. */
typedef struct gfb_owned_construction {
    gfb_construction contents; /* first, so that the public pointer is this struct's */
    gfb_arena arena;
} gfb_owned_construction;

#endif
