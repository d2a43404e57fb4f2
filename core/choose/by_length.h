/* Routines that know their costs, and the choice between two of them by the length of a call. */
#ifndef GFB_CHOOSE_BY_LENGTH_H
#define GFB_CHOOSE_BY_LENGTH_H

#include "choose/costs.h"

static inline gfb_routine gfb_costing(gfb_routine routine, double overhead, double cycles) {
    routine.overhead = GFB_CALL_CYCLES + overhead;
    routine.cycles = cycles;
    return routine;
}

/* `routine` keeps the calls that are too short for `rival` to win, which may be all of them. */
gfb_status gfb_offer(gfb_arena *arena, gfb_routine *routine, gfb_routine rival);

/* gfb_transform_routine(), with its costs. */
gfb_routine gfb_costed_transform(const gfb_costs *costs, const gfb_transform *transform);

/* A public linear map between elements of one size, for calls of any length. Its callers keep up to
 * `blocks_held` blocks of elements on the stack. */
gfb_status gfb_choose_map(gfb_arena *arena, gfb_routine *routine, const gfb_costs *costs,
                          const gfb_linear *linear, size_t blocks_held);

#endif
