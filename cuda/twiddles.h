/* What the GPU needs to know of a domain. */
#ifndef GFB_CUDA_TWIDDLES_H
#define GFB_CUDA_TWIDDLES_H

#include "field/field.h"

/* A square of elements, with a row for each layer: the twiddle of its first block, and then what
 * each bit of a block's number adds to that. `host` is the field on a CPU; `shift` may be NULL. */
gfb_status gfb_twiddle_steps(gfb_arena *arena, const uint8_t **steps, const gfb_field *host,
                             const gfb_domain *domain, size_t layers, const uint8_t *shift);

#endif
