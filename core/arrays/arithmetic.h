/* What the array operations need of a field: its routines, chosen once at open. */
#ifndef GFB_ARRAYS_ARITHMETIC_H
#define GFB_ARRAYS_ARITHMETIC_H

#include "arrays/by_clmul.h"

typedef enum gfb_method { GFB_AUTO, GFB_CHUDNOVSKY, GFB_DIRECT } gfb_method;

/* The form in which long chains of products run. */
typedef struct gfb_chain {
    const gfb_routine *mul, *square; /* `square` takes no y if it is not `mul` */
    const uint8_t *one;
    gfb_routine into, from; /* these have no kernels if the form is the field's own */
} gfb_chain;

typedef struct gfb_arithmetic {
    const gfb_backend *backend;
    size_t degree, size;
    gfb_method method;        /* as asked for */
    const gfb_direct *direct; /* NULL for GFB_CHUDNOVSKY */
    gfb_multiplier multiplier;
    const gfb_routine *square; /* as in gfb_chain */
    const uint8_t *one;
    const uint8_t *units; /* element i is 2^i; NULL where a product by a constant is never a map */
    gfb_chain chain;
} gfb_arithmetic;

/* `plan` is for GFB_CHUDNOVSKY alone. The result refers to `backend` and to itself. */
gfb_status gfb_arithmetic_new(gfb_arena *arena, gfb_arithmetic *arithmetic,
                              const gfb_backend *backend, const gfb_definition *definition,
                              gfb_method method, const gfb_bitplan *plan);

/* The map that takes units[i] to products[i], in `words` for each. Constant time. */
gfb_linear gfb_linear_of_products(const gfb_arithmetic *arithmetic, uint64_t *words,
                                  const uint8_t *products);

#endif
