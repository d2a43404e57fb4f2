/* What the host passes to the kernels. Addresses are the device's. */
#ifndef GFB_CUDA_KERNELS_PARAMETERS_H
#define GFB_CUDA_KERNELS_PARAMETERS_H

#include <stdint.h>

enum {
    GFB_CUDA_MAX_DEGREE = 1024,
    GFB_CUDA_THREADS = 128,      /* in a block, except for the next line's kernel */
    GFB_CUDA_TILE_THREADS = 256, /* multiply_lanes: a block computes a square of GFB_CUDA_TILE */
    GFB_CUDA_TILE = 64,
    GFB_CUDA_SLICED_TILE = 1024 /* elements for each warp of a bit-sliced kernel */
};

/* Every kernel takes this, and reads what it needs. A linear map is a table of 32 images for each
 * pair of 32-bit words, by output word and then by input word. */
typedef struct gfb_kernel_arguments {
    uint64_t z, x, y;
    uint64_t z_stride, x_stride, y_stride; /* in elements */
    uint64_t rows, inner, count;           /* a matrix has `count` columns */
    uint64_t y_mask;                       /* element i of x meets element i & y_mask of y */
    uint64_t encode[2], decode; /* maps; for the direct method, to and from the flat form, or 0 */
    uint64_t table;        /* a gfb_kernel_modulus, gfb_kernel_byte or gfb_kernel_place array */
    uint64_t first;        /* column of an array of values */
    uint32_t size, degree; /* of an element */
    uint32_t value_size;   /* bytes of lanes, or of values */
    uint32_t adding;
} gfb_kernel_arguments;

/* As gfb_modulus. */
typedef struct gfb_kernel_modulus {
    uint64_t tail[GFB_CUDA_MAX_DEGREE / 64], reciprocal;
    uint32_t shift, bit_order;
} gfb_kernel_modulus;

/* Where one byte of an element's values lies. */
typedef struct gfb_kernel_byte {
    uint32_t offset, size, index; /* of its place; within the value */
} gfb_kernel_byte;

typedef struct gfb_kernel_place {
    uint32_t offset, size, bits;
    uint32_t
        products; /* bytes from this struct to the products of all pairs of bits, a word each */
} gfb_kernel_place;

#endif
