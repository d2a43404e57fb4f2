/* One operation, in the one form that staging, launching and proving all take. */
#ifndef GFB_CUDA_DEVICE_CALL_H
#define GFB_CUDA_DEVICE_CALL_H

#include "support/compiler.h"
#include "support/error.h"

/* A matrix of elements, whose rows lie `stride` elements apart. In an array of values the rows are
 * places instead, and `start` stays at the start of the whole array. */
typedef struct gfb_operand {
    uint8_t *start;
    size_t rows, cols, stride;
    bool values;
    size_t first_place, first; /* of values */
} gfb_operand;

typedef enum gfb_device_operation {
    GFB_DEVICE_MUL,   /* z = x·y */
    GFB_DEVICE_SCALE, /* likewise, for one y */
    GFB_DEVICE_ADD,
    GFB_DEVICE_DOT,
    GFB_DEVICE_MATMUL,
    GFB_DEVICE_EVALUATE,
    GFB_DEVICE_BILINEAR,
    GFB_DEVICE_INTERPOLATE,
    GFB_DEVICE_CHECK, /* *outside = the index of the first x outside the field, or the count */
    GFB_DEVICE_OPERATIONS
} gfb_device_operation;

/* Its arguments have been checked. An operand that the operation lacks has no rows. */
typedef struct gfb_device_call {
    gfb_device_operation operation;
    gfb_operand z, x, y;
    bool adding;
    gfb_side side;
    size_t *outside;
} gfb_device_call;

static inline gfb_operand gfb_elements_at(const void *start, size_t count) {
    return (gfb_operand){.start = (uint8_t *)start, .rows = 1, .cols = count, .stride = count};
}

#endif
