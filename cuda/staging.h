/* Runs an operation on host arrays, piece by piece, through pinned buffers unless they
 * are pinned themselves. Each slot has its own
 * stream, so one piece's copies overlap another's kernels. */
#ifndef GFB_CUDA_STAGING_H
#define GFB_CUDA_STAGING_H

#include "session.h"

/* Returns once the results are in place. Not for GFB_DEVICE_CHECK. */
gfb_status gfb_stage(gfb_device *device, const gfb_device_call *call);

#endif
