/* Drivers have miscompiled kernels before, so each operation must give known answers first. */
#ifndef GFB_CUDA_PROOF_H
#define GFB_CUDA_PROOF_H

#include "session.h"

/* Load what the operation needs and test it against the scalar back end, unless that is done. */
gfb_status gfb_prove(gfb_device *device, gfb_device_operation operation);

#endif
