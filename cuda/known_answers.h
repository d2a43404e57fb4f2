/* Runs a small call on the GPU and on the scalar back end, and compares. */
#ifndef GFB_CUDA_KNOWN_ANSWERS_H
#define GFB_CUDA_KNOWN_ANSWERS_H

#include "session.h"

typedef struct gfb_trial {
    gfb_device_operation operation;
    size_t cols, rows, inner; /* the last two only for matrices */
    gfb_side side;
} gfb_trial;

/* A call of this shape, with no arrays. */
gfb_device_call gfb_trial_call(const gfb_device *device, gfb_trial trial);

/* GFB_ERR_DEVICE if the answers differ. */
gfb_status gfb_run_trial(gfb_device *device, gfb_trial trial);

#endif
