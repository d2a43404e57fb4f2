/* What the array operations need of a field: its routines, which choose/ picks once, at open. */
#ifndef GFB_ARRAYS_ARITHMETIC_H
#define GFB_ARRAYS_ARITHMETIC_H

#include "arrays/by_clmul.h"
#include "arrays/scale.h"

typedef enum gfb_method { GFB_AUTO, GFB_CHUDNOVSKY, GFB_DIRECT } gfb_method;

/* The form in which long chains of products run: the field's own, or else the flat one. */
typedef struct gfb_chain {
    const gfb_routine *mul, *square, *scale;
    const uint8_t *one;
    const gfb_routine *into, *from; /* NULL for the field's own form */
} gfb_chain;

typedef struct gfb_arithmetic {
    const gfb_backend *backend;
    size_t degree, size;
    gfb_routine add, mul, scale, sum;
    gfb_routine square; /* takes no y, as it may be a map */
    const uint8_t *one;
    gfb_chain chain;
    size_t chain_scratch; /* the stack that inverses may take, besides their products' own */

    gfb_method method;           /* as asked for */
    const gfb_direct *direct;    /* NULL for GFB_CHUDNOVSKY */
    const gfb_byte_field *bytes; /* NULL unless the kernels for fields of one byte may serve */
    const uint8_t *inverses;     /* of all 256 bytes, for a field of one byte; otherwise NULL */
    const gfb_scaling *scaling;  /* NULL unless a factor is worth turning into a map */
    gfb_kernel *hash;            /* NULL unless Horner's rule has a kernel of its own */
    size_t hash_by_scaling;      /* the least count for which Horner's rule uses `scaling` */
    size_t most_powers;          /* of a key that are worth keeping: a power of two */
    size_t powers_per_run;       /* that could be made in the time that one more run takes */
    const struct gfb_costs *costs;
} gfb_arithmetic;

#endif
