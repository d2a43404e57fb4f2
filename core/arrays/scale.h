/* Products by one element, which may be secret. */
#ifndef GFB_ARRAYS_SCALE_H
#define GFB_ARRAYS_SCALE_H

#include "arrays/arithmetic.h"
#include "arrays/maps.h"

/* The routine gives z = s·x + y, where y is optional. It refers to the scaler. */
typedef struct gfb_scaler {
    gfb_routine routine;
    const gfb_arithmetic *arithmetic;
    size_t memory_size; /* what gfb_scaler_set() needs */
    uint8_t *memory;
    gfb_linear_program program; /* if the factor becomes a map */
    size_t copies;              /* otherwise, how often it is repeated */
} gfb_scaler;

/* Choose how to scale about `count` elements. */
void gfb_scaler_plan(gfb_scaler *scaler, const gfb_arithmetic *arithmetic, size_t count);

/* Take the factor, and `memory_size` aligned bytes that the caller wipes afterwards. */
void gfb_scaler_set(gfb_scaler *scaler, const uint8_t *factor, uint8_t *memory);

/* z = factor·x for a few elements. Scratch: `count` elements in `copies`, and the routine's. */
void gfb_scale_few(const gfb_routine *mul, uint8_t *z, const uint8_t *x, const uint8_t *factor,
                   size_t count, uint8_t *copies, uint8_t *scratch);

#endif
