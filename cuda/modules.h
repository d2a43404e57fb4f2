/* The PTX that the build embeds. Each is empty if it had no CUDA toolkit. */
#ifndef GFB_CUDA_MODULES_H
#define GFB_CUDA_MODULES_H

extern const char gfb_ptx_basics[], gfb_ptx_plans[], gfb_ptx_direct[], gfb_ptx_bytes[],
    gfb_ptx_lanes[], gfb_ptx_tensor_b1[], gfb_ptx_tensor_u8[];

#endif
