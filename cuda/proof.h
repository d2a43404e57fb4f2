/* Drivers have miscompiled kernels before, so each must give known answers before its first use. */
#ifndef GFB_CUDA_PROOF_H
#define GFB_CUDA_PROOF_H

#include "session.h"

/* Load and test the call's general kernels, and the tuned ones that suit it, unless that is done. A
 * tuned module that fails to load or to pass is set aside, and device->set_aside says why. */
gfb_status gfb_prove(gfb_device *device, const gfb_device_call *call);

/* The same for every operation and shape. */
gfb_status gfb_prove_all(gfb_device *device);

#endif
