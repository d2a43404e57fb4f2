/* Compiled with the crypto extension, so call these only once PMULL is detected. */
#ifndef GFB_SIMD_NEON_INSTALLERS_H
#define GFB_SIMD_NEON_INSTALLERS_H

#include "kernels/backend.h"

void gfb_install_planes_neon(gfb_backend *table);
void gfb_install_word_neon(gfb_backend *table);

#endif
