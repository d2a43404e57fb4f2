/* Writes the direct method as a kernel with a field's modulus and layout compiled in. The kernel,
 * `products`, takes a gfb_kernel_strided. */
#ifndef GFB_CUDA_FIXED_MODULUS_H
#define GFB_CUDA_FIXED_MODULUS_H

#include "field/field.h"

/* `clmad` is the carry-less instruction of PTX 9.3 and sm_80. *ptx is NULL if the field is too
 * large for a thread's registers, or its maps too long to compile. */
gfb_status gfb_carryless_ptx(gfb_arena *arena, const char **ptx, const gfb_field *field,
                             bool clmad);

#endif
