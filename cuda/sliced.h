/* Writes a bit-sliced product kernel with a field's plan compiled in.
 *
 * A thread turns 32 elements into one register for each of their bits. The three maps are then
 * networks of XORs, and a place's product a few dozen gates. The kernel, sliced_mul, takes
 * gfb_kernel_arguments for whole tiles of GFB_CUDA_SLICED_TILE elements, one for each warp. Its
 * arrays are aligned to 8 bytes, and y_mask applies to the index at which a tile starts.
 * With `summing` it is sliced_sums, which adds `inner` such arrays of products into z. */
#ifndef GFB_CUDA_SLICED_H
#define GFB_CUDA_SLICED_H

#include "field/field.h"

/* *ptx is NULL if the elements or the plan are too large for a thread's registers. */
gfb_status gfb_sliced_ptx(gfb_arena *arena, const char **ptx, const gfb_field *field, bool summing);

#endif
