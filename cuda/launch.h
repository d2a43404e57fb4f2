/* Queues an operation's kernels, on arrays in device memory. Its tables must be loaded. */
#ifndef GFB_CUDA_LAUNCH_H
#define GFB_CUDA_LAUNCH_H

#include "launcher.h"

/* Only GFB_DEVICE_CHECK waits for them. */
gfb_status gfb_launch(gfb_device *device, gfb_queue *queue, const gfb_device_call *call);

typedef gfb_status gfb_launch_function(const gfb_launcher *self, const gfb_device_call *call);

/* In launch_arrays.c. */
gfb_launch_function gfb_launch_mul, gfb_launch_add, gfb_launch_sum, gfb_launch_stage,
    gfb_launch_check;

/* z = x·y or z += x·y, for one y or an array. */
gfb_status gfb_launch_products(const gfb_launcher *self, gfb_address z, gfb_address x,
                               gfb_kernel_walk y, size_t count, bool adding);

/* A job of one column, with its terms shared among many threads. */
gfb_status gfb_launch_long_sums(const gfb_launcher *self, gfb_strided_kernel *kernel,
                                gfb_strided job);

/* In launch_matrices.c. */
gfb_launch_function gfb_launch_matmul;

typedef struct gfb_tile_shape {
    size_t rows, inner, cols;
} gfb_tile_shape;

/* The part of a matrix product whose three tiles hold at most `entries` between them. */
gfb_tile_shape gfb_tile_within(size_t entries, const gfb_device_call *call);

/* In launch_chains.c. */
gfb_launch_function gfb_launch_map, gfb_launch_div, gfb_launch_pow, gfb_launch_horner,
    gfb_launch_fft;

#endif
