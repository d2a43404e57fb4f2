/* Products by one element, which may be secret, and what else is built on a plain product. */
#ifndef GFB_ARRAYS_SCALE_H
#define GFB_ARRAYS_SCALE_H

#include "kernels/backend.h"

/* The context of the next two kernels. They take any count. */
typedef struct gfb_products {
    const gfb_backend *backend;
    size_t degree;
    gfb_routine mul;
} gfb_products;

gfb_kernel gfb_scale_by_copies; /* for a product that takes no factor */
gfb_kernel gfb_sum_of_products;

/* A product by s is a linear map, whose cells are in turn linear in s. */
typedef struct gfb_scaling {
    gfb_transform transform; /* without cells */
    gfb_routine apply;       /* takes them as its factor */
    size_t cell_bytes;       /* a multiple of 64 */
    uint8_t *basis;          /* the cells for each bit of s; NULL if they would crowd the cache */
    uint8_t *units;          /* element i is 2^i */
    gfb_routine scale;       /* some other way to multiply by a factor */
} gfb_scaling;

/* For a back end whose apply() takes secret cells. */
gfb_status gfb_scaling_new(gfb_arena *arena, gfb_scaling **scaling, const gfb_backend *backend,
                           size_t degree, const gfb_routine *scale);

gfb_floor gfb_scaling_cells(const gfb_scaling *scaling, uint8_t *cells, const uint8_t *factor);

/* Makes the cells, and applies them. Its context is a gfb_scaling, and its grain that of `apply`.
 */
gfb_kernel gfb_scale_by_map;

/* The same basis, as the kernels for fields of one byte take it. */
gfb_status gfb_byte_field_new(gfb_arena *arena, const gfb_byte_field **field,
                              const gfb_scaling *scaling);

/* The map that takes 2^i to products[i], with its images in `words`. Constant time. */
gfb_linear gfb_linear_of_products(size_t degree, uint64_t *words, const uint8_t *products);

/* The elements 1, 2, 4, ..., in zeroed memory. */
void gfb_list_units(uint8_t *units, size_t degree);

#endif
