/* Writes the three stages as bit-sliced kernels, with a field's plan compiled in.
 *
 * evaluate_left, evaluate_right, bilinear and interpolate take gfb_kernel_arguments, for whole
 * tiles of GFB_CUDA_SLICED_TILE elements. bilinear takes the places from `rows` up to `inner`. Each
 * row of elements or values is aligned to four of its items, or to 16 bytes if that is less. */
#ifndef GFB_CUDA_SLICED_STAGES_H
#define GFB_CUDA_SLICED_STAGES_H

#include "field/field.h"

/* *ptx is NULL if the elements or the plan are too large for a thread's registers. */
gfb_status gfb_sliced_stages_ptx(gfb_arena *arena, const char **ptx, const gfb_field *field);

#endif
