/* A plan's three stages, one at a time, on arrays of values as gfbatch.h lays them out. */
#ifndef GFB_ARRAYS_VALUES_H
#define GFB_ARRAYS_VALUES_H

#include "kernels/backend.h"

typedef struct gfb_stages {
    const gfb_backend *backend;
    size_t size; /* of an element */
    gfb_plan_info info;
    gfb_place_info *places;
    unsigned *residue_bits;
    gfb_map encode[2], decode;
    gfb_routine encode_each[2], decode_each; /* the same maps, one element at a time */

    /* These are left to choose/. */
    const gfb_routine **multipliers; /* in each place's residue field */
    size_t least;                    /* fewer elements than this take no block */
    double cycles;                   /* for one element to pass through a map */
} gfb_stages;

/* The stages refer to `backend`, and not to `plan`. */
gfb_status gfb_stages_new(gfb_arena *arena, gfb_stages *stages, const gfb_backend *backend,
                          const gfb_bitplan *plan);

/* The stack that a stage takes for a block. */
size_t gfb_stages_scratch(const gfb_stages *stages);

/* The arguments of any one stage. Arrays start at their element 0, whatever `first` is. */
typedef struct gfb_stage_call {
    const gfb_stages *stages;
    uint8_t *out;
    const uint8_t *in, *right;
    size_t stride, first, count;
    size_t first_place, place_count;
    gfb_side side;
    bool adding;
} gfb_stage_call;

gfb_floor gfb_stages_evaluate(const gfb_stage_call *call);
gfb_floor gfb_stages_multiply(const gfb_stage_call *call);
gfb_floor gfb_stages_interpolate(const gfb_stage_call *call);

#endif
