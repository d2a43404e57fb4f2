/* A field's tensor over GF(2), as the tiles that kernels/tensor.cu loads. */
#ifndef GFB_CUDA_TENSOR_MAPS_H
#define GFB_CUDA_TENSOR_MAPS_H

#include "field/field.h"

typedef struct gfb_tensor_maps {
    size_t products;
    uint32_t *words[3]; /* to evaluate A and B, and to interpolate */
    size_t bytes[3];
} gfb_tensor_maps;

/* For m from 2 to GFB_MAX_FEWEST_N. */
gfb_status gfb_make_tensor_maps(gfb_arena *arena, gfb_tensor_maps *maps, const gfb_field *field);

#endif
