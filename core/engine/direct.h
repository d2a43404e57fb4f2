/* Products by carry-less multiplication, for every field. */
#ifndef GFB_ENGINE_DIRECT_H
#define GFB_ENGINE_DIRECT_H

#include "engine/backend.h"
#include "engine/routine.h"

gfb_modulus gfb_modulus_new(const gfb_bits *polynomial, unsigned twist);

/* z = x·y, on a multiple of GFB_DIRECT_GRAIN. */
static inline void gfb_modulus_mul(const gfb_backend *backend, const gfb_modulus *modulus,
                                   uint8_t *z, const uint8_t *x, const uint8_t *y, size_t count) {
    (modulus->words == 1 ? backend->mul_word : backend->mul_long)(modulus, z, x, y, count);
}

/* The routine refers to `backend`, and not to `definition`. */
gfb_status gfb_direct_new(gfb_arena *arena, gfb_routine *routine, const gfb_backend *backend,
                          const gfb_definition *definition);

#endif
