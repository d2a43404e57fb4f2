/* A plan's three stages, one at a time, on arrays of values as gfbatch.h lays them out. */
#ifndef GFB_ARRAYS_VALUES_H
#define GFB_ARRAYS_VALUES_H

#include "arrays/routine.h"
#include "kernels/backend.h"

typedef struct gfb_stages {
    const gfb_backend *backend;
    size_t size; /* of an element */
    gfb_plan_info info;
    gfb_place_info *places;
    const gfb_routine **multipliers; /* in each place's residue field */
    unsigned *residue_bits;
    size_t bilinear_scratch;
    gfb_map encode[2], decode;
} gfb_stages;

/* The stages refer to `backend`, and not to `plan`. */
gfb_status gfb_stages_new(gfb_arena *arena, gfb_stages *stages, const gfb_backend *backend,
                          const gfb_bitplan *plan);

/* Elements `first` to `first + count` of an array of values with this stride. */
typedef struct gfb_columns {
    size_t stride, first, count;
} gfb_columns;

/* In these three, x and z hold all the elements, from index 0. */
void gfb_stages_evaluate(const gfb_stages *stages, uint8_t *values, gfb_columns columns,
                         const uint8_t *x, gfb_side side);
void gfb_stages_multiply(const gfb_stages *stages, uint8_t *products, const uint8_t *left,
                         const uint8_t *right, gfb_columns columns, size_t first_place,
                         size_t place_count, gfb_mode mode);
void gfb_stages_interpolate(const gfb_stages *stages, uint8_t *z, const uint8_t *products,
                            gfb_columns columns);

#endif
