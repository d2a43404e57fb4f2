/* Queues an operation's kernels, on arrays in device memory. Its tables must be loaded. */
#ifndef GFB_CUDA_LAUNCH_H
#define GFB_CUDA_LAUNCH_H

#include "session.h"

typedef struct gfb_tile_shape {
    size_t rows, inner, cols;
} gfb_tile_shape;

/* The part of a matrix product whose three tiles hold at most `entries` between them. */
gfb_tile_shape gfb_tile_within(size_t entries, const gfb_device_call *call);

/* Only GFB_DEVICE_CHECK waits for them. */
gfb_status gfb_launch(gfb_device *device, gfb_queue *queue, const gfb_device_call *call);

#endif
