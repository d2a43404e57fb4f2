/* Each of these is compiled for its own instruction set, so call it only once that is detected. */
#ifndef GFB_SIMD_X86_INSTALLERS_H
#define GFB_SIMD_X86_INSTALLERS_H

#include "kernels/backend.h"

void gfb_install_planes_avx2(gfb_backend *table);
void gfb_install_word_avx2(gfb_backend *table);
void gfb_install_long_avx2(gfb_backend *table);
void gfb_install_word_vpclmul(gfb_backend *table);
void gfb_install_planes_avx512bw(gfb_backend *table);
void gfb_install_word_avx512bw(gfb_backend *table);
void gfb_install_long_avx512bw(gfb_backend *table);
void gfb_install_planes_avx2gfni(gfb_backend *table);

void gfb_install_planes_avx512(gfb_backend *table);
void gfb_install_word_avx512(gfb_backend *table);

#endif
