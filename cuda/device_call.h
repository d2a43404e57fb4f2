/* One operation, in the one form that staging, launching and proving all take. */
#ifndef GFB_CUDA_DEVICE_CALL_H
#define GFB_CUDA_DEVICE_CALL_H

#include "kernels/backend.h"

/* A matrix of elements, whose rows lie `stride` elements apart. In an array of values the rows are
 * places instead, and `start` stays at the start of the whole array. With listed rows, `start`
 * is an offset into each. */
typedef struct gfb_operand {
    uint8_t *start;
    size_t rows, cols, stride;
    bool values;
    size_t first_place, first; /* of values */
    void *const *listed;       /* in host memory */
} gfb_operand;

/* Those from GFB_DEVICE_MUL on have products of elements. */
typedef enum gfb_device_operation {
    GFB_DEVICE_ADD,
    GFB_DEVICE_SUM,
    GFB_DEVICE_MAP,
    GFB_DEVICE_CHECK, /* *outside = the index of the first x outside the field, or the count */
    GFB_DEVICE_EVALUATE,
    GFB_DEVICE_BILINEAR,
    GFB_DEVICE_INTERPOLATE,
    GFB_DEVICE_MUL,   /* z = x·y */
    GFB_DEVICE_SCALE, /* likewise, for one y */
    GFB_DEVICE_DOT,
    GFB_DEVICE_DIV, /* z = y/x, or with no y, 1/x */
    GFB_DEVICE_POW,
    GFB_DEVICE_HORNER, /* z is the state, and y the key */
    GFB_DEVICE_MATMUL,
    GFB_DEVICE_FFT,
    GFB_DEVICE_OPERATIONS
} gfb_device_operation;

static inline bool gfb_is_stage(gfb_device_operation operation) {
    return operation >= GFB_DEVICE_EVALUATE && operation <= GFB_DEVICE_INTERPOLATE;
}

/* Whether its products are all those of an element-wise gfb_mul() or gfb_axpy(). */
static inline bool gfb_is_chain(gfb_device_operation operation) {
    return operation >= GFB_DEVICE_MUL && operation < GFB_DEVICE_MATMUL &&
           operation != GFB_DEVICE_DOT;
}

/* Linear maps of elements. After the square come its powers that an inverse needs. */
enum { GFB_MAP_CONVERSION, GFB_MAP_SQUARE_ROOT, GFB_MAP_TRACE, GFB_MAP_SQUARE };

/* Its arguments have been checked. An operand that the operation lacks has no rows. */
typedef struct gfb_device_call {
    gfb_device_operation operation;
    gfb_operand z, x, y;
    bool adding; /* or in any other way, z is read */
    gfb_side side;
    size_t *outside;
    size_t map;
    const uint8_t *exponent; /* in host memory */
    size_t exponent_size;
    const uint8_t *steps; /* likewise, from gfb_twiddle_steps() */
    bool inverse;
} gfb_device_call;

static inline gfb_operand gfb_matrix_at(const void *start, size_t rows, size_t cols,
                                        size_t stride) {
    return (gfb_operand){.start = (uint8_t *)start, .rows = rows, .cols = cols, .stride = stride};
}

static inline gfb_operand gfb_elements_at(const void *start, size_t count) {
    return gfb_matrix_at(start, 1, count, count);
}

static inline bool gfb_gives_one(gfb_device_operation operation) {
    return operation == GFB_DEVICE_SUM || operation == GFB_DEVICE_DOT ||
           operation == GFB_DEVICE_HORNER;
}

static inline bool gfb_takes_one(gfb_device_operation operation) {
    return operation == GFB_DEVICE_SCALE || operation == GFB_DEVICE_HORNER;
}

static inline gfb_device_call gfb_call_on_arrays(gfb_device_operation operation,
                                                 gfb_operands arrays) {
    const size_t count = arrays.count;
    gfb_device_call call = {
        operation, gfb_elements_at(arrays.z, gfb_gives_one(operation) ? 1 : count),
        gfb_elements_at(arrays.x, count), .adding = operation == GFB_DEVICE_HORNER};
    if (operation == GFB_DEVICE_ADD ||
        (operation >= GFB_DEVICE_MUL && operation < GFB_DEVICE_MATMUL &&
         operation != GFB_DEVICE_POW))
        call.y = gfb_elements_at(arrays.y, gfb_takes_one(operation) ? 1 : count);
    return call;
}

#endif
