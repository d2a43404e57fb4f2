/* What the host passes to the kernels. Addresses are the device's. */
#ifndef GFB_CUDA_KERNELS_PARAMETERS_H
#define GFB_CUDA_KERNELS_PARAMETERS_H

#include <stdint.h>

enum {
    GFB_CUDA_MAX_DEGREE = 1024,
    GFB_CUDA_THREADS = 128,      /* in a block, except for the next line's kernel */
    GFB_CUDA_TILE_THREADS = 256, /* multiply_lanes: a block computes a square of GFB_CUDA_TILE */
    GFB_CUDA_TILE = 64,
    GFB_CUDA_SLICED_TILE = 1024, /* elements for each warp of a bit-sliced kernel */
    GFB_CUDA_BYTE_RUN = 16,      /* columns for each thread of a product in a field of bytes */
    GFB_CUDA_PAIR_TABLES = 48,   /* bytes of look-up tables for two of its coefficients */
    GFB_CUDA_PANEL = 64,         /* the tensor kernels pad rows, columns and planes to this */
    GFB_CUDA_DEPTH = 256         /* and terms to this, which is what one mma sums */
};

/* Most kernels take this, and read what they need. A linear map is a table of 32 images for each
 * pair of 32-bit words, by output word and then by input word. */
typedef struct gfb_kernel_arguments {
    uint64_t z, x, y;
    uint64_t z_stride, x_stride, y_stride; /* in elements */
    uint64_t rows, inner, count;           /* a matrix has `count` columns */
    uint64_t y_mask;                       /* element i of x meets element i & y_mask of y */
    uint64_t encode[2], decode;            /* maps */
    uint64_t table;                        /* such as a gfb_kernel_byte or gfb_kernel_place array */
    uint64_t first;                        /* column of an array of values, or point of a span */
    uint32_t size, degree;                 /* of an element */
    uint32_t value_size;                   /* bytes of lanes, or of values */
    uint32_t adding;
} gfb_kernel_arguments;

/* Where an operand starts, and the bytes that it moves by for each index. */
typedef struct gfb_kernel_walk {
    uint64_t start, block, row, col, term;
} gfb_kernel_walk;

/* For each row and column, z is the sum of x·y over `terms`; or for the kernel `sums`, the sum of
 * x, under a mask, plus one y. A row lies in block row >> block_shift. z's columns are adjacent. */
typedef struct gfb_kernel_strided {
    gfb_kernel_walk x, y;
    uint64_t z, z_block, z_row, cols;
    uint64_t table; /* a gfb_kernel_modulus; for `sums`, the bits to clear in each word */
    uint32_t rows, terms;
    uint16_t size, degree;
    uint8_t col_shift; /* a row takes 2^col_shift threads, so that finding one needs no division */
    uint8_t block_shift, adding;
    uint8_t wide; /* every element is aligned to 16 bytes */
} gfb_kernel_strided;

/* C = A·B in a field of bytes, from column `first`. A row's address is the start, plus its entry in
 * a list if there is one, and otherwise its index times the pitch. */
typedef struct gfb_kernel_bytes {
    uint64_t c, c_pitch, c_list, b, b_pitch, b_list, tables, first, cols;
    uint32_t rows, inner;
    uint32_t kept; /* the bits of C's words that are added to */
} gfb_kernel_bytes;

/* A plane is one bilinear product of a tensor over GF(2): a matrix of bits. A line is a row of A or
 * a column of B. The first `padding` planes are zero. */
typedef struct gfb_kernel_tensor {
    uint64_t elements, line_step, term_step; /* what is evaluated or interpolated; in bytes */
    uint64_t map, panel[2], sums;
    uint32_t lines, cols, terms, planes, padding, size, degree, adding;
} gfb_kernel_tensor;

/* As gfb_modulus. */
typedef struct gfb_kernel_modulus {
    uint64_t into, from; /* maps to and from the flat form, or 0 */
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
