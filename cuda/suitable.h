/* Which kernels suit a call. A tuned module is loaded and tested by the first call that it suits.
 */
#ifndef GFB_CUDA_SUITABLE_H
#define GFB_CUDA_SUITABLE_H

#include "session.h"

enum { GFB_THIN = 16 }; /* a matrix product with a shorter side does not repay evaluation */

/* Whether the call would use this tuned module, given the earlier ones that serve. */
bool gfb_suits(const gfb_device *device, gfb_module tuned, const gfb_device_call *call);

/* The first that suits a matrix product and serves, or else GFB_MODULE_DIRECT. */
gfb_module gfb_matrix_module(const gfb_device *device, const gfb_device_call *call);

#endif
