/* Tells host memory from device memory, so that a mistaken pointer is an error and not a crash. */
#ifndef GFB_CUDA_RESIDENCE_H
#define GFB_CUDA_RESIDENCE_H

#include "session.h"

gfb_status gfb_check_residence(gfb_device *device, const uint8_t *start, size_t bytes,
                               bool on_device);

/* Whether the driver can copy these bytes as they lie. */
gfb_status gfb_is_pinned(gfb_device *device, bool *pinned, const uint8_t *start, size_t bytes);

#endif
