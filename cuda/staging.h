/* Runs an operation on host arrays, piece by piece through pinned buffers. Each slot has its own
 * stream, so one piece's copies overlap another's kernels. */
#ifndef GFB_CUDA_STAGING_H
#define GFB_CUDA_STAGING_H

#include "session.h"

/* Returns once the results are in place. Not for GFB_DEVICE_CHECK. */
gfb_status gfb_stage(gfb_device *device, const gfb_device_call *call);

/* The bytes from an operand's start to its end. */
size_t gfb_operand_span(const gfb_device *device, gfb_operand operand);

#endif
